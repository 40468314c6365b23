/* Warnings that need the whole function block: it reads, but would not answer as its author
 * expects. Each stands at the declaration of the variable that it is about. */
#include "lib/fuzzy/fcl/reader.h"

typedef struct {
    ef_fcl_reader *reader;
    bool doubted[EF_FIS_MAX_VARIABLES];      /* its value has had a warning */
    bool begun[EF_FIS_MAX_VARIABLES];        /* a rule so far concludes it */
    bool concluded[EF_FIS_MAX_TERMS];        /* by a rule so far */
    const ef_rule *tester[EF_FIS_MAX_TERMS]; /* a rule so far that tests it */
} survey;

/* Inputs and constants come first, then steps and then outputs, each in the order declared. */
static size_t turn_of(const ef_fis *fis, size_t index) {
    const ef_variable *variable = &fis->variables.items[index];
    if (!variable->concluded) {
        return 0;
    }
    return 1 + index + (variable->role == EF_ROLE_OUTPUT ? EF_FIS_MAX_VARIABLES : 0);
}

static void check_constant(survey *self, size_t index) {
    const ef_variable *used = &self->reader->fis->variables.items[index];
    if (used->role == EF_ROLE_LOCAL && !used->concluded && isnan(used->initial) &&
        !self->doubted[index]) {
        self->doubted[index] = true;
        ef_fcl_warn(self->reader, self->reader->notes[index].declaration,
                    "nothing gives %s a value, so it is 0; add := and a number, or move it to "
                    "VAR_INPUT",
                    used->name);
    }
}

static void check_use(survey *self, const ef_term *term, size_t index) {
    const ef_fis *fis = self->reader->fis;
    const ef_variable *used = &fis->variables.items[index];
    check_constant(self, index);
    if (used->concluded && !used->keeps_last && !self->doubted[index] &&
        turn_of(fis, index) >= turn_of(fis, term->variable)) {
        self->doubted[index] = true;
        ef_fcl_warn(self->reader, self->reader->notes[index].declaration,
                    "the term %s of %s uses %s before that is worked out, and so gets its "
                    "default; only an output that is declared later can use it",
                    term->name, fis->variables.items[term->variable].name, used->name);
    }
}

static void check_uses(survey *self, const ef_term *term) {
    for (size_t i = 0; i < term->binding_count; i++) {
        check_use(self, term, term->bindings[i].variable);
    }
    for (size_t i = 0; i < term->formula.count; i++) {
        if (term->formula.steps[i].kind == EF_STEP_VARIABLE) {
            check_use(self, term, term->formula.steps[i].variable);
        }
    }
}

/* For a straight term. */
static bool has_area(const ef_term *term, double low, double high) {
    for (size_t i = 0; i <= term->point_count; i++) {
        double end = i < term->point_count ? fmin(term->points[i].x, high) : high;
        if (end > low && ef_term_degree(term, NULL, low / 2 + end / 2) > 0) {
            return true;
        }
        low = fmax(low, end);
    }
    return false;
}

static void check_area(const survey *self, const ef_term *term) {
    const ef_fis *fis = self->reader->fis;
    const ef_variable *variable = &fis->variables.items[term->variable];
    ef_token place = self->reader->notes[term->variable].declaration;
    if (!ef_shape_is_straight(term->shape) || term->binding_count > 0 ||
        (variable->method != EF_METHOD_COG && variable->method != EF_METHOD_COA)) {
        return;
    }
    double low = 0;
    double high = 0;
    ef_fis_range(fis, variable, &low, &high);
    if (term->shape == EF_SHAPE_POINTS && term->parameter_count == 2) {
        ef_fcl_warn(self->reader, place,
                    "the term %s of %s has one point, and so is level over the whole range; for a "
                    "single value, write only the number",
                    term->name, variable->name);
    } else if (isfinite(high - low) && !has_area(term, low, high)) {
        ef_fcl_warn(self->reader, place,
                    "the term %s of %s has no area in the range, so its rules count for nothing; "
                    "widen the term or the RANGE",
                    term->name, variable->name);
    }
}

static void check_condition(survey *self, const ef_rule *rule) {
    for (size_t i = 0; i < rule->clause_count; i++) {
        if (rule->clauses[i].kind == EF_CLAUSE_TERM) {
            size_t term = rule->clauses[i].index;
            size_t variable = self->reader->fis->terms.items[term].variable;
            check_constant(self, variable);
            /* A test before any conclusion has had its warning. */
            self->tester[term] = self->begun[variable] ? rule : NULL;
        }
    }
}

static void check_conclusion(survey *self, const ef_rule *rule, const ef_conclusion *conclusion) {
    const ef_fis *fis = self->reader->fis;
    const ef_term *term = &fis->terms.items[conclusion->term];
    const ef_rule *tester = self->tester[conclusion->term];
    if (conclusion->weight_variable != EF_NO_INDEX) {
        check_constant(self, conclusion->weight_variable);
    }
    if (!self->concluded[conclusion->term]) {
        check_area(self, term);
    }
    if (tester != NULL && tester != rule) {
        ef_fcl_warn(self->reader, self->reader->notes[term->variable].declaration,
                    "rule %s tests %s before rule %s has concluded on it; rules fire in order, so "
                    "move the test down",
                    tester->label, fis->variables.items[term->variable].name, rule->label);
    }
    self->tester[conclusion->term] = NULL;
    self->concluded[conclusion->term] = true;
    self->begun[term->variable] = true;
}

void ef_fcl_warn_of_doubts(ef_fcl_reader *self) {
    const ef_fis *fis = self->fis;
    survey found = {.reader = self};
    for (size_t i = 0; i < fis->terms.count; i++) {
        check_uses(&found, &fis->terms.items[i]);
    }
    for (size_t i = 0; i < fis->rules.count; i++) {
        const ef_rule *rule = &fis->rules.items[i];
        check_condition(&found, rule);
        for (size_t j = 0; j < rule->conclusion_count; j++) {
            check_conclusion(&found, rule, &rule->conclusions[j]);
        }
    }
}
