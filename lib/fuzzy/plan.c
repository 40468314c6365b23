/* Works out, once, all that an inference can know beforehand, and takes all of its memory. */
#include "lib/fuzzy/samples.h"
#include "lib/fuzzy/system.h"

static void add_rule(uint64_t *set, size_t rule) {
    set[rule / 64] |= UINT64_C(1) << (rule % 64);
}

static ef_variable *owner(const ef_fis *self, size_t term) {
    return &self->variables.items[self->terms.items[term].variable];
}

static bool is_plain(const ef_fis *self, const ef_rule *rule) {
    for (size_t i = 0; i < rule->clause_count; i++) {
        ef_clause clause = rule->clauses[i];
        bool fits = i > 0 && i % 2 == 0
                        ? clause.kind == EF_CLAUSE_AND
                        : clause.kind == EF_CLAUSE_TERM && !owner(self, clause.index)->concluded;
        if (!fits) {
            return false;
        }
    }
    return true;
}

static bool note_need(ef_fis *self, size_t term, size_t rule) {
    uint64_t **set = &self->rules_needing[term];
    if (*set == NULL) {
        *set = ef_fis_take(self, self->rule_words, sizeof **set);
    }
    if (*set != NULL) {
        add_rule(*set, rule);
    }
    return *set != NULL;
}

/* Walks down from the root of a condition. A part is needed if the whole is 0 whenever it is. */
static bool note_needs(ef_fis *self, size_t index) {
    const ef_rule *rule = &self->rules.items[index];
    bool pending[EF_POSTFIX_DEPTH] = {true};
    size_t depth = 1;
    for (size_t i = rule->clause_count; i > 0 && depth > 0; i--) {
        ef_clause clause = rule->clauses[i - 1];
        bool needed = pending[--depth];
        if (clause.kind == EF_CLAUSE_TERM) {
            if (needed && !note_need(self, clause.index, index)) {
                return false;
            }
        } else if (clause.kind == EF_CLAUSE_HEDGE) {
            pending[depth++] = needed && clause.index != EF_HEDGE_NOT;
        } else if (clause.kind != EF_CLAUSE_ANY) {
            pending[depth++] = needed && clause.kind == EF_CLAUSE_AND;
            pending[depth++] = needed && clause.kind == EF_CLAUSE_AND;
        }
    }
    return true;
}

/* As the block says or, failing that, as the variable does. */
ef_norm ef_fis_accumulation(const ef_fis *self, const ef_rule_block *block, size_t term) {
    const ef_variable *variable = owner(self, term);
    ef_norm norm =
        block->accumulation != EF_NORM_ABSENT ? block->accumulation : variable->accumulation;
    if (norm == EF_NORM_ABSENT) {
        bool gives_degree = variable->method == EF_METHOD_DICT || variable->terms.count == 0;
        norm = gives_degree ? EF_NORM_MAX : EF_NORM_SUM;
    }
    return norm;
}

static void plan_conclusion(ef_fis *self, const ef_rule_block *block, ef_conclusion *conclusion) {
    ef_variable *variable = owner(self, conclusion->term);
    ef_norm norm = ef_fis_accumulation(self, block, conclusion->term);
    conclusion->accumulation = norm;

    ef_shape shape = self->terms.items[conclusion->term].shape;
    if (variable->activation_count++ == 0) {
        variable->merged_by = block->activation;
    }
    if (!ef_shape_has_width(shape) || variable->method == EF_METHOD_DICT) {
        return;
    }
    variable->has_outline =
        variable->method != EF_METHOD_COGS && variable->method != EF_METHOD_COGSS;
    variable->keeps_activations |=
        !variable->has_outline || norm != EF_NORM_MAX || block->activation != variable->merged_by;
}

static bool plan_rules(ef_fis *self) {
    for (size_t i = 0; i < self->rules.count; i++) {
        ef_rule *rule = &self->rules.items[i];
        const ef_rule_block *block = &self->blocks.items[rule->block];
        rule->is_plain = is_plain(self, rule);
        if (!block->disabled) {
            add_rule(self->enabled_rules, i);
        }
        for (size_t j = 0; j < rule->conclusion_count; j++) {
            plan_conclusion(self, block, &rule->conclusions[j]);
        }
        if (!note_needs(self, i)) {
            return false;
        }
    }
    return true;
}

/* Until now, `activation_count` has counted the conclusions on the variable. */
static bool take_working_memory(ef_fis *self, ef_variable *variable) {
    size_t activations =
        variable->keeps_activations ? variable->activation_count : variable->terms.count;
    size_t masses = activations;
    for (size_t i = 0; i < variable->terms.count; i++) {
        masses += ef_term_point_capacity(&self->terms.items[variable->terms.items[i]]);
    }
    variable->activation_count = 0;
    variable->activations = ef_fis_take(self, activations, sizeof *variable->activations);
    variable->masses = ef_fis_take(self, masses, sizeof *variable->masses);
    bool has_area = variable->has_outline &&
                    (variable->method == EF_METHOD_COG || variable->method == EF_METHOD_COA);
    return variable->activations != NULL && variable->masses != NULL &&
           (!has_area || ef_samples_plan(&variable->samples, &self->arena, self->terms.items,
                                         variable->terms.items, variable->terms.count));
}

/* Local variables come before outputs, whose formulas may use them. */
static bool plan_variables(ef_fis *self) {
    static const ef_role order[] = {EF_ROLE_INPUT, EF_ROLE_LOCAL, EF_ROLE_OUTPUT};
    for (size_t turn = 0; turn < EF_COUNT(order); turn++) {
        for (size_t i = 0; i < self->variables.count; i++) {
            ef_variable *variable = &self->variables.items[i];
            if (variable->role != order[turn]) {
                continue;
            }
            ef_indexes *list = variable->concluded ? &self->concluded : &self->given;
            if (!EF_PUSH(*list, i) ||
                (variable->concluded && !take_working_memory(self, variable))) {
                return false;
            }
        }
    }
    return true;
}

bool ef_fis_plan(ef_fis *self) {
    self->rule_words = (self->rules.count + 63) / 64;
    self->enabled_rules = ef_fis_take(self, self->rule_words, sizeof *self->enabled_rules);
    self->live_rules = ef_fis_take(self, self->rule_words, sizeof *self->live_rules);
    self->rules_needing = ef_fis_take(self, self->terms.count, sizeof *self->rules_needing);
    self->values = ef_fis_take(self, self->variables.count, sizeof *self->values);
    self->degrees = ef_fis_take(self, self->terms.count, sizeof *self->degrees);
    if (self->enabled_rules == NULL || self->live_rules == NULL || self->rules_needing == NULL ||
        self->values == NULL || self->degrees == NULL || !plan_rules(self) ||
        !plan_variables(self)) {
        return false;
    }
    ef_fis_reset(self);
    return true;
}
