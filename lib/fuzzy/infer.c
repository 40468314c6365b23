/* An inference, from the inputs to the accumulated conclusions. */
#include <string.h>

#include "lib/fuzzy/system.h"

void ef_fis_begin(ef_fis *self, const double *inputs) {
    for (size_t i = 0; i < self->inputs.count; i++) {
        const ef_variable *input = &self->variables.items[self->inputs.items[i]];
        self->values[self->inputs.items[i]] =
            input->clamped ? ef_lesser(input->high, ef_greater(input->low, inputs[i])) : inputs[i];
    }
    for (size_t i = 0; i < self->concluded.count; i++) {
        ef_variable *variable = &self->variables.items[self->concluded.items[i]];
        variable->activation_count = 0;
        if (!variable->keeps_last) {
            self->values[self->concluded.items[i]] = variable->fallback;
        }
    }
    memset(self->degrees, 0, self->terms.count * sizeof *self->degrees);
}

void ef_fis_fuzzify(ef_fis *self, size_t variable) {
    const ef_variable *given = &self->variables.items[variable];
    double value = self->values[variable];
    for (size_t i = 0; i < given->terms.count; i++) {
        ef_term *term = &self->terms.items[given->terms.items[i]];
        if (term->binding_count > 0) {
            ef_term_follow(term, self->values);
        }
        self->degrees[given->terms.items[i]] = ef_term_degree(term, self->values, value);
    }
    if (given->itself != EF_NO_INDEX) {
        self->degrees[given->itself] = ef_as_degree(value);
    }
}

static inline double plain_strength(const double *degrees, const ef_rule *rule, ef_norm norm) {
    double strength = degrees[rule->clauses[0].index];
    for (size_t i = 1; i < rule->clause_count; i += 2) {
        strength = ef_norm_apply(norm, strength, degrees[rule->clauses[i].index]);
    }
    return strength;
}

static double any_strength(const double *degrees, const ef_rule *rule, const ef_rule_block *block) {
    double stack[EF_POSTFIX_DEPTH];
    size_t depth = 0;
    double top = 0;
    for (size_t i = 0; i < rule->clause_count; i++) {
        ef_clause clause = rule->clauses[i];
        if (clause.kind == EF_CLAUSE_TERM || clause.kind == EF_CLAUSE_ANY) {
            stack[depth++] = top;
            top = clause.kind == EF_CLAUSE_ANY ? 1 : ef_lesser(degrees[clause.index], 1);
        } else if (clause.kind == EF_CLAUSE_HEDGE) {
            top = ef_hedge_apply((ef_hedge)clause.index, top);
        } else if (depth > 0) {
            top = ef_norm_apply(ef_clause_norm(clause, block), stack[--depth], top);
        }
    }
    return top;
}

double ef_fis_strength(const ef_fis *self, const ef_rule *rule) {
    const ef_rule_block *block = &self->blocks.items[rule->block];
    if (!rule->is_plain) {
        return any_strength(self->degrees, rule, block);
    }
    /* With the commonest operator as a constant, the loop has no call in it. */
    return block->conjunction == EF_NORM_MIN
               ? plain_strength(self->degrees, rule, EF_NORM_MIN)
               : plain_strength(self->degrees, rule, block->conjunction);
}

double ef_fis_concluded_degree(const ef_fis *self, const ef_conclusion *conclusion,
                               double strength) {
    double degree = strength * conclusion->weight;
    if (conclusion->weight_variable != EF_NO_INDEX) {
        degree *= ef_as_degree(self->values[conclusion->weight_variable]);
    }
    for (size_t i = conclusion->hedge_count; i > 0 && strength * conclusion->weight > 0; i--) {
        degree = ef_hedge_apply(conclusion->hedges[i - 1], degree);
    }
    return degree;
}

void ef_fis_accumulate(ef_fis *self, const ef_rule *rule, double strength) {
    for (size_t i = 0; i < rule->conclusion_count; i++) {
        const ef_conclusion *conclusion = &rule->conclusions[i];
        const ef_term *term = &self->terms.items[conclusion->term];
        ef_variable *variable = &self->variables.items[term->variable];
        double degree = ef_fis_concluded_degree(self, conclusion, strength);
        if (!(degree > 0) || variable->disabled) {
            continue;
        }
        double *total = &self->degrees[conclusion->term];
        *total = ef_norm_apply(conclusion->accumulation, *total, degree);
        if (variable->keeps_activations && ef_shape_has_width(term->shape)) {
            variable->activations[variable->activation_count++] = (ef_activation){
                .term = term,
                .degree = degree,
                .activation = self->blocks.items[rule->block].activation,
                .accumulation = conclusion->accumulation,
            };
        }
    }
}

void ef_fis_find_live_rules(ef_fis *self) {
    size_t words = self->rule_words;
    uint64_t *live = self->live_rules;
    memcpy(live, self->enabled_rules, words * sizeof *live);
    for (size_t i = 0; i < self->given.count; i++) {
        const ef_indexes *terms = &self->variables.items[self->given.items[i]].terms;
        for (size_t j = 0; j < terms->count; j++) {
            const uint64_t *needing = self->rules_needing[terms->items[j]];
            if (needing != NULL && self->degrees[terms->items[j]] == 0) {
                for (size_t word = 0; word < words; word++) {
                    live[word] &= ~needing[word];
                }
            }
        }
    }
}

static void fire_rules(ef_fis *self) {
    ef_fis_find_live_rules(self);
    for (size_t word = 0; word < self->rule_words; word++) {
        for (uint64_t bits = self->live_rules[word]; bits != 0; bits &= bits - 1) {
            const ef_rule *rule = &self->rules.items[word * 64 + (size_t)__builtin_ctzll(bits)];
            ef_fis_accumulate(self, rule, ef_fis_strength(self, rule));
        }
    }
}

/* False if an input is NaN. Taking its degrees for 0 would fire every rule that says IS NOT. */
static bool take_inputs(ef_fis *self, const double *inputs, const double *const *possibilities) {
    ef_fis_begin(self, inputs);
    for (size_t i = 0; i < self->given.count; i++) {
        ef_fis_fuzzify(self, self->given.items[i]);
    }
    for (size_t i = 0; i < self->inputs.count; i++) {
        const ef_indexes *terms = &self->variables.items[self->inputs.items[i]].terms;
        if (possibilities != NULL && possibilities[i] != NULL) {
            for (size_t j = 0; j < terms->count; j++) {
                self->degrees[terms->items[j]] = ef_as_degree(possibilities[i][j]);
            }
        } else if (isnan(inputs[i])) {
            return false;
        }
    }
    return true;
}

void ef_fis_evaluate_possibilities(ef_fis *self, const double *inputs,
                                   const double *const *possibilities, double *outputs) {
    bool known = take_inputs(self, inputs, possibilities);
    if (known) {
        fire_rules(self);
        for (size_t i = 0; i < self->concluded.count; i++) {
            ef_fis_defuzzify(self, self->concluded.items[i]);
        }
    }
    for (size_t i = 0; i < self->outputs.count; i++) {
        outputs[i] = known ? self->values[self->outputs.items[i]] : NAN;
    }
}

void ef_fis_evaluate(ef_fis *self, const double *inputs, double *outputs) {
    ef_fis_evaluate_possibilities(self, inputs, NULL, outputs);
}
