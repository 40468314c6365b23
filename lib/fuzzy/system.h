/* What an inference system is made of, and the stages of an inference.
 *
 * The reader fills in the variables, terms, blocks and rules as the file has them, and
 * ef_fis_plan() works out the rest. An inference is then: ef_fis_begin(); ef_fis_fuzzify() on each
 * given variable; ef_fis_strength() and ef_fis_accumulate() on each rule, in order; and
 * ef_fis_defuzzify() on each concluded variable. */
#ifndef LIB_FUZZY_SYSTEM_H
#define LIB_FUZZY_SYSTEM_H

#include <stdint.h>

#include "emberfed/fis.h"
#include "emberfed/memory.h"
#include "lib/fuzzy/norms.h"
#include "lib/fuzzy/outline.h"
#include "lib/fuzzy/term.h"

#define EF_NO_INDEX SIZE_MAX

typedef EF_LIST(size_t) ef_indexes;

typedef enum {
    EF_ROLE_INPUT,
    EF_ROLE_OUTPUT,
    EF_ROLE_LOCAL,
} ef_role;

typedef enum {
    EF_METHOD_COG,
    EF_METHOD_COGS,
    EF_METHOD_COGSS, /* the weighted sum */
    EF_METHOD_COA,
    EF_METHOD_LM,
    EF_METHOD_RM,
    EF_METHOD_MM,
    EF_METHOD_DICT,
} ef_method;

typedef struct {
    const char *name;
    ef_role role;
    ef_indexes terms;
    size_t itself;  /* its term of the shape EF_SHAPE_ITSELF, or EF_NO_INDEX */
    double initial; /* NaN if it has none */
    double low;     /* an end of the range that is not given is infinite */
    double high;
    bool clamped;
    bool disabled;

    bool concluded; /* the rules give its value */
    ef_method method;
    ef_norm accumulation;
    double fallback;
    bool keeps_last;

    /* The plan. */
    bool has_outline;       /* it is defuzzified from the area or the top of its terms */
    ef_norm merged_by;      /* if each term needs only its strongest rule: the activation */
    bool keeps_activations; /* otherwise, where each rule's own degree matters */
    ef_activation *activations;
    size_t activation_count;
    ef_point *masses;
    ef_samples *samples; /* or NULL */
} ef_variable;

/* One step of a condition, in postfix order. */
typedef struct {
    enum {
        EF_CLAUSE_TERM,
        EF_CLAUSE_ANY, /* always 1; its index is a variable's */
        EF_CLAUSE_HEDGE,
        EF_CLAUSE_AND,
        EF_CLAUSE_OR,
        EF_CLAUSE_NORM,
    } kind;
    uint32_t index; /* of the term, or the hedge, or the norm */
} ef_clause;

typedef struct {
    size_t term;
    double weight;
    size_t weight_variable; /* or EF_NO_INDEX */
    const ef_hedge *hedges; /* as written; they apply to the rule's degree, the last first */
    size_t hedge_count;
    ef_norm accumulation; /* the plan's */
} ef_conclusion;

typedef struct {
    const char *label;
    size_t block;
    const ef_clause *clauses;
    size_t clause_count;
    ef_conclusion *conclusions;
    size_t conclusion_count;
    bool is_plain; /* the plan's: only given variables' terms, joined by AND from left to right */
} ef_rule;

typedef struct {
    const char *name;
    ef_norm conjunction;
    ef_norm disjunction;
    ef_norm activation;
    ef_norm accumulation; /* may be absent */
    bool disabled;
} ef_rule_block;

struct ef_fis {
    ef_arena arena;
    const char *name;
    ef_buffer warnings;
    EF_LIST(ef_variable) variables;
    EF_LIST(ef_term) terms;
    EF_LIST(ef_rule_block) blocks;
    EF_LIST(ef_rule) rules;
    ef_indexes inputs;
    ef_indexes outputs;

    /* The plan. A set of rules is a bit for each, in `rule_words` words. */
    ef_indexes given;
    ef_indexes concluded; /* in the order that they are defuzzified */
    size_t rule_words;
    uint64_t *enabled_rules;
    uint64_t **rules_needing; /* by term: the rules that cannot fire without it, or NULL */

    /* The inference in hand. */
    double *values;  /* by variable */
    double *degrees; /* by term */
    uint64_t *live_rules;
};

/* Call this once, when the system is complete. False if memory ran out. */
bool ef_fis_plan(ef_fis *self);

/* Zeroed memory that lasts as long as the system; NULL if there is none. */
void *ef_fis_take(ef_fis *self, size_t count, size_t size);

/* Whether `name` is these bytes, if the case of ASCII letters is ignored, in any locale. */
bool ef_same_word(const char *name, const char *bytes, size_t size);

/* Takes the inputs, and forgets what the last inference accumulated. */
void ef_fis_begin(ef_fis *self, const double *inputs);

/* Sets the degrees of a given variable's terms from its value. */
void ef_fis_fuzzify(ef_fis *self, size_t variable);

/* Leaves in `live_rules` those that no term of degree 0 rules out. */
void ef_fis_find_live_rules(ef_fis *self);

static inline bool ef_fis_is_live(const ef_fis *self, size_t rule) {
    return (self->live_rules[rule / 64] >> (rule % 64)) & 1;
}

/* The operator of a clause that joins two degrees. */
static inline ef_norm ef_clause_norm(ef_clause clause, const ef_rule_block *block) {
    if (clause.kind == EF_CLAUSE_NORM) {
        return (ef_norm)clause.index;
    }
    return clause.kind == EF_CLAUSE_AND ? block->conjunction : block->disjunction;
}

/* The degree of a rule's condition, before any weight. */
double ef_fis_strength(const ef_fis *self, const ef_rule *rule);

/* A rule's strength, after a conclusion's weights and hedges. */
double ef_fis_concluded_degree(const ef_fis *self, const ef_conclusion *conclusion,
                               double strength);

/* How a block's conclusions on a term are accumulated. */
ef_norm ef_fis_accumulation(const ef_fis *self, const ef_rule_block *block, size_t term);

/* Adds a rule's conclusions. Call it at most once for each rule after ef_fis_begin(). */
void ef_fis_accumulate(ef_fis *self, const ef_rule *rule, double strength);

/* A variable's range, with the span of its terms for an end that is not given. */
void ef_fis_range(const ef_fis *self, const ef_variable *variable, double *low, double *high);

/* Of a term with no width, other than a list of singletons. */
double ef_fis_term_value(const ef_fis *self, const ef_term *term);

/* Tsukamoto's conclusion: where a monotone term reaches a rule's degree. */
double ef_place_of_degree(const ef_variable *variable, const ef_term *term, double degree);

/* Sets and returns a concluded variable's value. */
double ef_fis_defuzzify(ef_fis *self, size_t variable);

/* The same from activations that were made elsewhere, whose order is changed. `masses` has room
 * for `count` and for the points of the variable's terms. */
double ef_fis_defuzzify_given(ef_fis *self, size_t variable, ef_activation *activations,
                              size_t count, ef_point *masses);

#endif
