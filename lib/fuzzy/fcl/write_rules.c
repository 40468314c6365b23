/* Writes rule blocks. Three rewritings let fuzzylite give the same answers: NOT goes down to the
 * terms, weighted or hedged conclusions get a rule each, and the rules that accumulate on one
 * single value are joined by OR. */
#include <stdlib.h>

#include "lib/fuzzy/fcl/writer.h"

static const char *const hedge_names[] = {
    [EF_HEDGE_NOT] = "not",           [EF_HEDGE_VERY] = "very",
    [EF_HEDGE_SOMEWHAT] = "somewhat", [EF_HEDGE_EXTREMELY] = "extremely",
    [EF_HEDGE_SELDOM] = "seldom",
};

enum {
    LEVEL_OR,
    LEVEL_AND
};

static bool is_statement(ef_clause clause) {
    return clause.kind == EF_CLAUSE_TERM || clause.kind == EF_CLAUSE_ANY;
}

static const ef_variable *subject(const ef_fis *fis, ef_clause clause) {
    bool is_any = clause.kind == EF_CLAUSE_ANY;
    return &fis->variables.items[is_any ? clause.index : fis->terms.items[clause.index].variable];
}

static bool tests_a_conclusion(const ef_fis *fis, const ef_rule *rule) {
    for (size_t i = 0; i < rule->clause_count; i++) {
        if (is_statement(rule->clauses[i]) && subject(fis, rule->clauses[i])->concluded) {
            return true;
        }
    }
    return false;
}

/* ---- Conditions ---- */

static bool obeys_de_morgan(const ef_fis *fis, const ef_rule *rule) {
    const ef_rule_block *block = &fis->blocks.items[rule->block];
    bool obeys = block->disjunction == ef_norm_dual(block->conjunction);
    for (size_t i = 0; i < rule->clause_count; i++) {
        ef_clause clause = rule->clauses[i];
        obeys &=
            is_statement(clause) ? !subject(fis, clause)->disabled : clause.kind != EF_CLAUSE_NORM;
    }
    return obeys;
}

/* Marks the clauses that stand under an odd number of NOTs of compound conditions. */
static void mark_negated(const ef_rule *rule, bool *negated) {
    bool pending[EF_POSTFIX_DEPTH] = {false};
    size_t depth = 1;
    for (size_t end = rule->clause_count; end > 0 && depth > 0;) {
        size_t at = end - 1;
        while (at > 0 && rule->clauses[at].kind == EF_CLAUSE_HEDGE) {
            at--;
        }
        negated[at] = pending[--depth];
        if (!is_statement(rule->clauses[at])) {
            negated[at] ^= (end - 1 - at) % 2 == 1;
            pending[depth++] = negated[at];
            pending[depth++] = negated[at];
        }
        end = at;
    }
}

static void negate(ef_fcl_writer *self, ef_fcl_phrase *phrase) {
    ef_fcl_obstacle(self, "NOT of a whole condition under these operators");
    ef_fcl_phrase_call(phrase, "not ", NULL);
}

/* A statement, and the hedges that follow it. */
static ef_fcl_phrase statement(ef_fcl_writer *self, const ef_clause *clauses, size_t hedges,
                               bool negated) {
    const ef_variable *variable = subject(self->fis, clauses[0]);
    const char *term =
        clauses->kind == EF_CLAUSE_ANY ? "any" : self->fis->terms.items[clauses->index].name;
    bool is_lone = *term == '\0';
    size_t inner = is_lone ? 0 : hedges;
    inner = variable->disabled && inner > 0 ? 1 : inner;
    ef_fcl_phrase phrase = {.level = EF_FCL_TIGHTEST};
    ef_buffer_print(&phrase.text, "%s", variable->name);
    if (!is_lone) {
        ef_buffer_print(&phrase.text, " is %s", negated ? "not " : "");
        for (size_t i = inner; i > 0; i--) {
            ef_buffer_print(&phrase.text, "%s ", hedge_names[clauses[i].index]);
        }
        ef_buffer_print(&phrase.text, "%s", term);
    }
    for (size_t i = inner; i < hedges + (is_lone && negated); i++) {
        negate(self, &phrase);
    }
    return phrase;
}

static void combine(ef_fcl_writer *self, ef_fcl_phrase *left, ef_clause clause, bool negated) {
    if (clause.kind == EF_CLAUSE_NORM) {
        ef_fcl_obstacle(self, "an operator that a condition names for itself");
        ef_fcl_phrase_call(left, ef_fcl_norm_name((ef_norm)clause.index), left + 1);
    } else if ((clause.kind == EF_CLAUSE_AND) != negated) {
        ef_fcl_phrase_join(left, "and", LEVEL_AND, left + 1);
    } else {
        /* Brackets that precedence does not need, for jFuzzyLogic, which has none. */
        for (ef_fcl_phrase *side = left; side <= left + 1; side++) {
            if (side->level == LEVEL_AND) {
                ef_fcl_phrase_call(side, "", NULL);
            }
        }
        ef_fcl_phrase_join(left, "or", LEVEL_OR, left + 1);
    }
}

static ef_fcl_phrase condition(ef_fcl_writer *self, const ef_rule *rule) {
    bool *negated = calloc(rule->clause_count, sizeof *negated);
    if (negated == NULL) {
        return (ef_fcl_phrase){.text.failed = true};
    }
    bool pushes_down = obeys_de_morgan(self->fis, rule);
    if (pushes_down) {
        mark_negated(rule, negated);
    }
    ef_fcl_phrase stack[EF_POSTFIX_DEPTH] = {0};
    size_t depth = 0;
    for (size_t at = 0, hedges = 0; at < rule->clause_count; at += hedges + 1) {
        const ef_clause *clause = &rule->clauses[at];
        hedges = 0;
        while (at + hedges + 1 < rule->clause_count && clause[hedges + 1].kind == EF_CLAUSE_HEDGE) {
            hedges++;
        }
        if (is_statement(*clause)) {
            stack[depth++] = statement(self, clause, hedges, negated[at]);
        } else if (depth > 1) {
            depth--;
            combine(self, &stack[depth - 1], *clause, negated[at]);
            for (size_t i = 0; !pushes_down && i < hedges; i++) {
                negate(self, &stack[depth - 1]);
            }
        }
    }
    free(negated);
    return stack[0];
}

/* ---- Conclusions ---- */

/* The conclusions that name one term. */
typedef struct {
    size_t count;
    const ef_conclusion *first;
    size_t block;
    bool apart;  /* they cannot be joined in one rule */
    bool joined; /* they are to be */
} term_use;

static bool is_bare(const ef_conclusion *conclusion) {
    return conclusion->weight == 1 && conclusion->weight_variable == EF_NO_INDEX &&
           conclusion->hedge_count == 0;
}

/* A block that has no use for its own OR is given its ACCU, so that its rules can be joined. */
static ef_norm disjunction_of(const ef_fis *fis, size_t block) {
    ef_norm norm = fis->blocks.items[block].disjunction;
    for (size_t i = 0; i < fis->rules.count; i++) {
        const ef_rule *rule = &fis->rules.items[i];
        for (size_t j = 1; rule->block == block && j < rule->clause_count; j++) {
            if (rule->clauses[j].kind == EF_CLAUSE_OR ||
                (rule->clauses[j].kind == EF_CLAUSE_HEDGE &&
                 rule->clauses[j - 1].kind == EF_CLAUSE_AND)) {
                return fis->blocks.items[block].disjunction;
            }
        }
        if (rule->block == block && rule->conclusions->accumulation < EF_NORM_SUM &&
            !ef_shape_has_width(fis->terms.items[rule->conclusions->term].shape)) {
            norm = rule->conclusions->accumulation;
        }
    }
    return norm;
}

/* fuzzylite counts every rule on a single value, whatever ACCU says. */
static void plan_joins(ef_fcl_writer *self, term_use *uses) {
    const ef_fis *fis = self->fis;
    bool order_matters = false;
    ef_norm disjunction = EF_NORM_ABSENT;
    for (size_t i = 0; i < fis->rules.count; i++) {
        const ef_rule *rule = &fis->rules.items[i];
        if (i == 0 || rule->block != rule[-1].block) {
            disjunction = disjunction_of(fis, rule->block);
        }
        order_matters |= tests_a_conclusion(fis, rule);
        for (size_t j = 0; j < rule->conclusion_count; j++) {
            const ef_conclusion *conclusion = &rule->conclusions[j];
            term_use *use = &uses[conclusion->term];
            if (use->count++ == 0) {
                use->first = conclusion;
                use->block = rule->block;
            }
            use->apart |= !is_bare(conclusion) || use->block != rule->block ||
                          conclusion->accumulation != disjunction;
        }
    }
    for (size_t i = 0; i < fis->terms.count; i++) {
        const ef_term *term = &fis->terms.items[i];
        const ef_variable *variable = &fis->variables.items[term->variable];
        if (uses[i].count < 2 || uses[i].first->accumulation >= EF_NORM_SUM ||
            ef_shape_has_width(term->shape) || variable->method > EF_METHOD_COGSS) {
            continue;
        }
        uses[i].joined = !uses[i].apart && !order_matters;
        if (!uses[i].joined) {
            ef_fcl_obstacle(self, "ACCU %s of several rules on one single value of %s",
                            ef_fcl_norm_name(uses[i].first->accumulation), variable->name);
        }
    }
}

static ef_fcl_phrase joined_condition(ef_fcl_writer *self, size_t term) {
    ef_fcl_phrase parts[2] = {0};
    size_t count = 0;
    for (size_t i = 0; i < self->fis->rules.count; i++) {
        const ef_rule *rule = &self->fis->rules.items[i];
        for (size_t j = 0; j < rule->conclusion_count; j++) {
            if (rule->conclusions[j].term != term) {
                continue;
            }
            parts[count > 0] = condition(self, rule);
            if (count++ > 0) {
                combine(self, parts, (ef_clause){.kind = EF_CLAUSE_OR}, false);
            }
        }
    }
    return parts[0];
}

static void write_conclusion(ef_fcl_writer *self, const ef_conclusion *conclusion) {
    const ef_term *term = &self->fis->terms.items[conclusion->term];
    const ef_variable *variables = self->fis->variables.items;
    ef_buffer_print(&self->text, "%s%s", variables[term->variable].name, *term->name ? " is " : "");
    for (size_t i = 0; i < conclusion->hedge_count; i++) {
        ef_buffer_print(&self->text, "%s ", hedge_names[conclusion->hedges[i]]);
    }
    ef_buffer_print(&self->text, "%s", term->name);
    if (conclusion->weight_variable != EF_NO_INDEX) {
        const char *name = variables[conclusion->weight_variable].name;
        ef_fcl_obstacle(self, "the variable %s as a weight", name);
        ef_buffer_print(&self->text, " with %s", name);
    } else if (conclusion->weight != 1) {
        ef_buffer_print(&self->text, " with ");
        ef_fcl_write_number(&self->text, conclusion->weight);
    }
}

static void write_rule(ef_fcl_writer *self, const ef_rule *rule, const term_use *uses) {
    bool splits = false;
    for (size_t i = 0; !self->keeps_rules && i < rule->conclusion_count; i++) {
        splits |= !is_bare(&rule->conclusions[i]) || uses[rule->conclusions[i].term].joined;
    }
    if (splits && rule->conclusion_count > 1 && tests_a_conclusion(self->fis, rule)) {
        ef_fcl_obstacle(self, "weights or hedges on several conclusions of rule %s", rule->label);
        splits = false;
    }
    size_t written = 0;
    for (size_t i = 0; i < rule->conclusion_count; i++) {
        const ef_conclusion *conclusion = &rule->conclusions[i];
        const term_use *use = &uses[conclusion->term];
        if (use->joined && use->first != conclusion) {
            continue;
        }
        if (written == 0 || splits) {
            ef_fcl_phrase phrase =
                use->joined ? joined_condition(self, conclusion->term) : condition(self, rule);
            ef_buffer_print(&self->text, "%s    RULE %s : if ", written > 0 ? ";\n" : "",
                            rule->label);
            ef_fcl_phrase_move(&self->text, &phrase, 0);
        }
        ef_buffer_print(&self->text, " %s ", written++ == 0 || splits ? "then" : "and");
        write_conclusion(self, conclusion);
    }
    ef_buffer_print(&self->text, "%s", written > 0 ? ";\n" : "");
}

void ef_fcl_write_rule_blocks(ef_fcl_writer *self) {
    const ef_fis *fis = self->fis;
    term_use *uses = calloc(fis->terms.count + 1, sizeof *uses);
    if (uses == NULL) {
        self->text.failed = true;
        return;
    }
    if (!self->keeps_rules) {
        plan_joins(self, uses);
    }
    for (size_t i = 0, rule = 0; i < fis->blocks.count; i++) {
        const ef_rule_block *block = &fis->blocks.items[i];
        ef_buffer_print(&self->text, "\nRULEBLOCK%s%s\n%s", *block->name ? " " : "", block->name,
                        block->disabled ? "    ENABLED : FALSE;\n" : "");
        ef_buffer_print(&self->text, "    AND : %s;\n    OR : %s;\n    ACT : %s;\n",
                        ef_fcl_norm_name(block->conjunction),
                        ef_fcl_norm_name(disjunction_of(fis, i)),
                        ef_fcl_norm_name(block->activation));
        if (self->accumulates_by_block && block->accumulation != EF_NORM_ABSENT) {
            ef_buffer_print(&self->text, "    ACCU : %s;\n", ef_fcl_norm_name(block->accumulation));
        }
        for (; rule < fis->rules.count && fis->rules.items[rule].block == i; rule++) {
            write_rule(self, &fis->rules.items[rule], uses);
        }
        ef_buffer_print(&self->text, "END_RULEBLOCK\n");
    }
    free(uses);
}
