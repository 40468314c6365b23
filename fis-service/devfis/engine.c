/* The inference engine's three parts. The rules pick those of theirs that may fire; the operators
 * give each a strength by AND and OR; the inference method activates and accumulates. */
#include "fis-service/devfis/part.h"

typedef Emberfed__DevfisRule wire_rule;
typedef Emberfed__DevfisConclusion wire_conclusion;

/* ---- Rules ---- */

static wire_conclusion *pack_conclusion(devfis_part *self, const ef_conclusion *conclusion) {
    wire_conclusion *wire = devfis_part_take(self, 1, sizeof *wire);
    uint32_t *hedges = devfis_part_take(self, conclusion->hedge_count, sizeof *hedges);
    if (wire == NULL || hedges == NULL) {
        return NULL;
    }
    emberfed__devfis_conclusion__init(wire);
    wire->term = (uint32_t)conclusion->term;
    wire->weight = conclusion->weight;
    wire->weight_variable =
        conclusion->weight_variable == EF_NO_INDEX ? -1 : (int32_t)conclusion->weight_variable;
    wire->hedges = hedges;
    for (size_t i = 0; i < conclusion->hedge_count; i++) {
        hedges[wire->n_hedges++] = conclusion->hedges[i];
    }
    return wire;
}

static wire_rule *pack_rule(devfis_part *self, const ef_rule *rule) {
    wire_rule *wire = devfis_part_take(self, 1, sizeof *wire);
    uint32_t *condition = devfis_part_take(self, 2 * rule->clause_count, sizeof *condition);
    wire_conclusion **conclusions =
        devfis_part_take(self, rule->conclusion_count, sizeof(wire_conclusion *));
    if (wire == NULL || condition == NULL || conclusions == NULL) {
        return NULL;
    }
    emberfed__devfis_rule__init(wire);
    wire->block = (uint32_t)rule->block;
    wire->condition = condition;
    wire->conclusions = conclusions;
    for (size_t i = 0; i < rule->clause_count; i++) {
        condition[wire->n_condition++] = rule->clauses[i].kind;
        condition[wire->n_condition++] = rule->clauses[i].index;
    }
    for (size_t i = 0; i < rule->conclusion_count; i++) {
        conclusions[wire->n_conclusions++] = pack_conclusion(self, &rule->conclusions[i]);
        if (conclusions[i] == NULL) {
            return NULL;
        }
    }
    return wire;
}

static void take_degrees(ef_fis *fis, const devfis_case *row) {
    for (size_t i = 0; i < row->n_degrees; i++) {
        fis->degrees[i] = row->degrees[i];
    }
}

static bool pick_rules(devfis_part *self, devfis_case *row) {
    ef_fis *fis = self->fis;
    take_degrees(fis, row);
    for (size_t i = fis->inputs.count; i < fis->given.count; i++) {
        ef_fis_fuzzify(fis, fis->given.items[i]); /* constants have no fuzzifier */
    }
    ef_fis_find_live_rules(fis);
    row->degrees = ef_arena_copy(&self->arena, fis->degrees, row->n_degrees * sizeof(double));
    row->rules = devfis_part_take(self, fis->rules.count, sizeof(wire_rule *));
    bool ok = row->degrees != NULL && row->rules != NULL;
    for (size_t i = 0; ok && i < fis->rules.count; i++) {
        if (ef_fis_is_live(fis, i)) {
            row->rules[row->n_rules] = pack_rule(self, &fis->rules.items[i]);
            ok = row->rules[row->n_rules++] != NULL;
        }
    }
    return ok;
}

/* Each fuzzifier gives 0 for the other inputs' terms. */
static void add_degrees(devfis_batch *whole, const devfis_batch *share) {
    for (size_t i = 0; i < whole->n_cases; i++) {
        for (size_t j = 0; j < whole->cases[i]->n_degrees; j++) {
            whole->cases[i]->degrees[j] += share->cases[i]->degrees[j];
        }
    }
}

/* The fuzzifiers all send the same batches, in the same order and microstep. */
static bool join_fuzzifiers(devfis_part *self, ef_context *context, const ef_bag *bag) {
    ef_stamp *stamps = devfis_part_take(self, bag->count, sizeof *stamps);
    devfis_batch **batches = devfis_part_take(self, bag->count, sizeof(devfis_batch *));
    if (stamps == NULL || batches == NULL) {
        return ef_out_of_memory(ef_context_error(context));
    }
    size_t seen[EF_FIS_MAX_VARIABLES] = {0};
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        if (message->port != DEVFIS_IN) {
            continue;
        }
        devfis_batch *share = devfis_part_open(self, context, message);
        if (share == NULL) {
            return false;
        }
        size_t place = seen[message->part]++;
        if (batches[place] == NULL) {
            batches[place] = share;
            stamps[place] = message->stamp;
        } else {
            add_degrees(batches[place], share);
        }
    }
    bool ok = true;
    for (size_t i = 0; ok && i < seen[0]; i++) {
        ok = devfis_part_pass(self, context, batches[i], stamps[i]);
    }
    return ok;
}

const devfis_role devfis_rules = {DEVFIS_BATCH, DEVFIS_BATCH, join_fuzzifiers, pick_rules};

/* ---- Operators ---- */

static bool work_out_strength(devfis_part *self, wire_rule *wire) {
    ef_rule rule = {.block = wire->block, .clause_count = wire->n_condition / 2};
    ef_clause *clauses = devfis_part_take(self, rule.clause_count, sizeof *clauses);
    if (clauses == NULL) {
        return false;
    }
    for (size_t i = 0; i < rule.clause_count; i++) {
        clauses[i] = (ef_clause){wire->condition[2 * i], wire->condition[2 * i + 1]};
    }
    rule.clauses = clauses;
    wire->strength = ef_fis_strength(self->fis, &rule);
    wire->n_condition = 0;
    return true;
}

/* Writes in the block's AND and OR. True if the condition tests what other rules conclude. */
static bool name_operators(const ef_fis *fis, wire_rule *wire) {
    const ef_rule_block *block = &fis->blocks.items[wire->block];
    bool chained = false;
    for (uint32_t *at = wire->condition; at < wire->condition + wire->n_condition; at += 2) {
        if (at[0] == EF_CLAUSE_AND || at[0] == EF_CLAUSE_OR) {
            at[1] = at[0] == EF_CLAUSE_AND ? block->conjunction : block->disjunction;
            at[0] = EF_CLAUSE_NORM;
        } else if (at[0] == EF_CLAUSE_TERM) {
            chained = chained || fis->variables.items[fis->terms.items[at[1]].variable].concluded;
        }
    }
    return chained;
}

/* A chained rule is left for the inference method, which knows what has been accumulated. */
static bool apply_operators(devfis_part *self, devfis_case *row) {
    take_degrees(self->fis, row);
    bool ok = true;
    for (size_t i = 0; ok && i < row->n_rules; i++) {
        ok = name_operators(self->fis, row->rules[i]) || work_out_strength(self, row->rules[i]);
    }
    return ok;
}

const devfis_role devfis_operators = {DEVFIS_BATCH, DEVFIS_BATCH, devfis_part_take_batches,
                                      apply_operators};

/* ---- The inference method ---- */

static double degree_of(const ef_fis *fis, const wire_conclusion *wire, double strength) {
    ef_hedge hedges[EF_POSTFIX_DEPTH] = {0};
    for (size_t i = 0; i < wire->n_hedges; i++) {
        hedges[i] = (ef_hedge)wire->hedges[i];
    }
    ef_conclusion conclusion = {
        .weight = wire->weight,
        .weight_variable = wire->weight_variable < 0 ? EF_NO_INDEX : (size_t)wire->weight_variable,
        .hedges = hedges,
        .hedge_count = wire->n_hedges,
    };
    return ef_fis_concluded_degree(fis, &conclusion, strength);
}

static bool activate(devfis_part *self, devfis_case *row, const wire_rule *rule) {
    ef_fis *fis = self->fis;
    const ef_rule_block *block = &fis->blocks.items[rule->block];
    for (size_t i = 0; i < rule->n_conclusions; i++) {
        size_t term = rule->conclusions[i]->term;
        double degree = degree_of(fis, rule->conclusions[i], rule->strength);
        if (!(degree > 0) || fis->variables.items[fis->terms.items[term].variable].disabled) {
            continue;
        }
        Emberfed__DevfisActivation *set = devfis_part_take(self, 1, sizeof *set);
        if (set == NULL) {
            return false;
        }
        ef_norm accumulation = ef_fis_accumulation(fis, block, term);
        fis->degrees[term] = ef_norm_apply(accumulation, fis->degrees[term], degree);
        emberfed__devfis_activation__init(set);
        set->term = (uint32_t)term;
        set->degree = degree;
        set->activation = block->activation;
        set->accumulation = accumulation;
        row->activations[row->n_activations++] = set;
    }
    return true;
}

static bool infer(devfis_part *self, devfis_case *row) {
    take_degrees(self->fis, row);
    size_t most = 0;
    for (size_t i = 0; i < row->n_rules; i++) {
        most += row->rules[i]->n_conclusions;
    }
    row->activations = devfis_part_take(self, most, sizeof(Emberfed__DevfisActivation *));
    bool ok = row->activations != NULL;
    for (size_t i = 0; ok && i < row->n_rules; i++) {
        wire_rule *rule = row->rules[i];
        ok = (rule->n_condition == 0 || work_out_strength(self, rule)) && activate(self, row, rule);
    }
    row->n_rules = 0;
    row->n_degrees = 0;
    return ok;
}

const devfis_role devfis_inference = {DEVFIS_BATCH, DEVFIS_BATCH, devfis_part_take_batches, infer};
