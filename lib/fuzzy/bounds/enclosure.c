#include "lib/fuzzy/bounds/enclosure.h"

#include <stdlib.h>

static ef_span joined(ef_norm norm, ef_span a, ef_span b) {
    return (ef_span){ef_norm_apply(norm, a.low, b.low), ef_norm_apply(norm, a.high, b.high)};
}

static ef_span hedged(ef_hedge hedge, ef_span degree) {
    return ef_span_with(ef_span_at(ef_hedge_apply(hedge, degree.low)),
                        ef_hedge_apply(hedge, degree.high));
}

static ef_span clamped(const ef_variable *variable, ef_span value) {
    if (!variable->clamped) {
        return value;
    }
    return (ef_span){ef_lesser(variable->high, ef_greater(variable->low, value.low)),
                     ef_lesser(variable->high, ef_greater(variable->low, value.high))};
}

/* Terms that follow variables see the middle of each. */
static void set_value(ef_enclosure *self, size_t variable, ef_span value) {
    self->values[variable] = value;
    self->fis->values[variable] = ef_span_middle(value);
}

static void follow(ef_enclosure *self, const ef_variable *variable) {
    for (size_t i = 0; i < variable->terms.count; i++) {
        ef_term *term = &self->fis->terms.items[variable->terms.items[i]];
        if (term->binding_count > 0) {
            ef_term_follow(term, self->fis->values);
        }
    }
}

static void fuzzify(ef_enclosure *self, const ef_span *inputs) {
    ef_fis *fis = self->fis;
    ef_fis_reset(fis);
    ef_fis_restore(fis, self->memory);
    for (size_t i = 0; i < fis->variables.count; i++) {
        self->values[i] = ef_span_at(fis->values[i]);
    }
    for (size_t i = 0; i < fis->inputs.count; i++) {
        size_t index = fis->inputs.items[i];
        set_value(self, index, clamped(&fis->variables.items[index], inputs[i]));
    }
    for (size_t i = 0; i < fis->terms.count; i++) {
        self->degrees[i] = ef_span_at(0);
    }
    for (size_t i = 0; i < fis->given.count; i++) {
        const ef_variable *given = &fis->variables.items[fis->given.items[i]];
        ef_span value = self->values[fis->given.items[i]];
        follow(self, given);
        for (size_t j = 0; j < given->terms.count; j++) {
            size_t term = given->terms.items[j];
            self->degrees[term] = ef_term_degree_span(&fis->terms.items[term], self->values, value);
        }
        if (given->itself != EF_NO_INDEX) {
            self->degrees[given->itself] = ef_span_as_degree(value);
        }
    }
    for (size_t i = 0; i < fis->terms.count; i++) {
        fis->degrees[i] = self->degrees[i].high;
    }
}

static ef_span strength_of(const ef_enclosure *self, const ef_rule *rule) {
    const ef_rule_block *block = &self->fis->blocks.items[rule->block];
    ef_span stack[EF_POSTFIX_DEPTH];
    size_t depth = 0;
    ef_span top = {0};
    for (size_t i = 0; i < rule->clause_count; i++) {
        ef_clause clause = rule->clauses[i];
        if (clause.kind == EF_CLAUSE_TERM || clause.kind == EF_CLAUSE_ANY) {
            stack[depth++] = top;
            top = clause.kind == EF_CLAUSE_ANY ? ef_span_at(1)
                                               : ef_span_as_degree(self->degrees[clause.index]);
        } else if (clause.kind == EF_CLAUSE_HEDGE) {
            top = hedged((ef_hedge)clause.index, top);
        } else if (depth > 0) {
            top = joined(ef_clause_norm(clause, block), stack[--depth], top);
        }
    }
    return top;
}

static ef_span degree_of(const ef_enclosure *self, const ef_conclusion *conclusion,
                         ef_span strength) {
    ef_span weighted = {strength.low * conclusion->weight, strength.high * conclusion->weight};
    ef_span degree = weighted;
    if (conclusion->weight_variable != EF_NO_INDEX) {
        degree = joined(EF_NORM_PROD, degree,
                        ef_span_as_degree(self->values[conclusion->weight_variable]));
    }
    for (size_t i = conclusion->hedge_count; i > 0 && weighted.high > 0; i--) {
        degree = hedged(conclusion->hedges[i - 1], degree);
    }
    return weighted.low > 0 ? degree : ef_span_with(degree, 0);
}

static void fire(ef_enclosure *self, const ef_rule *rule) {
    const ef_fis *fis = self->fis;
    ef_span strength = strength_of(self, rule);
    for (size_t i = 0; i < rule->conclusion_count; i++) {
        const ef_conclusion *conclusion = &rule->conclusions[i];
        ef_firing firing = {&fis->terms.items[conclusion->term],
                            degree_of(self, conclusion, strength),
                            fis->blocks.items[rule->block].activation, conclusion->accumulation};
        const ef_variable *variable = &fis->variables.items[firing.term->variable];
        if (firing.degree.high > 0 && !variable->disabled) {
            ef_span *total = &self->degrees[conclusion->term];
            *total = joined(firing.accumulation, *total, firing.degree);
            if (variable->keeps_activations && ef_shape_has_width(firing.term->shape)) {
                self->failed |= !EF_PUSH(self->firings, firing);
            }
        }
    }
}

static void list_own(ef_enclosure *self, size_t index) {
    const ef_variable *variable = &self->fis->variables.items[index];
    self->own.count = 0;
    for (size_t i = 0; i < self->firings.count; i++) {
        if (self->firings.items[i].term->variable == index) {
            self->failed |= !EF_PUSH(self->own, self->firings.items[i]);
        }
    }
    for (size_t i = 0; i < variable->terms.count; i++) {
        size_t term = variable->terms.items[i];
        ef_firing merged = {&self->fis->terms.items[term], self->degrees[term], variable->merged_by,
                            EF_NORM_MAX};
        if (merged.degree.high > 0 &&
            !(variable->keeps_activations && ef_shape_has_width(merged.term->shape))) {
            self->failed |= !EF_PUSH(self->own, merged);
        }
    }
}

static ef_span conclude(ef_enclosure *self, size_t index) {
    const ef_variable *variable = &self->fis->variables.items[index];
    follow(self, variable);
    list_own(self, index);
    ef_verdict verdict = {EF_SPAN_NONE, false};
    if (variable->itself != EF_NO_INDEX) {
        ef_span degree = ef_span_as_degree(self->degrees[variable->itself]);
        verdict = (ef_verdict){degree.high > 0 ? degree : EF_SPAN_NONE, degree.low > 0};
    } else if (self->own.count > 0) {
        verdict = variable->has_outline ? ef_enclose_outline(self, variable)
                                        : ef_enclose_masses(self, variable);
    }
    ef_span value =
        verdict.certain ? verdict.span : ef_span_with(verdict.span, self->values[index].low);
    return value.low <= value.high ? clamped(variable, value) : EF_SPAN_NONE;
}

bool ef_enclose(ef_enclosure *self, const ef_span *inputs, ef_span *outputs) {
    ef_fis *fis = self->fis;
    if (self->values == NULL) {
        self->values = calloc(fis->variables.count + fis->terms.count + 1, sizeof *self->values);
        if (self->values == NULL) {
            return false;
        }
        self->degrees = self->values + fis->variables.count;
    }
    self->firings.count = 0;
    fuzzify(self, inputs);
    ef_fis_find_live_rules(fis);
    for (size_t i = 0; i < fis->rules.count; i++) {
        if (ef_fis_is_live(fis, i)) {
            fire(self, &fis->rules.items[i]);
        }
    }
    for (size_t i = 0; i < fis->concluded.count; i++) {
        set_value(self, fis->concluded.items[i], conclude(self, fis->concluded.items[i]));
    }
    for (size_t i = 0; i < fis->outputs.count; i++) {
        outputs[i] = self->values[fis->outputs.items[i]];
    }
    return !self->failed && !self->least.failed && !self->greatest.failed;
}

void ef_enclosure_free(ef_enclosure *self) {
    free(self->values);
    free(self->firings.items);
    free(self->own.items);
    free(self->sets.items);
    free(self->masses.items);
    free(self->least.pieces.items);
    free(self->greatest.pieces.items);
}
