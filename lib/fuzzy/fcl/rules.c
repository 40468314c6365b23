/* RULE statements. NOT binds most tightly, then AND, then OR. */
#include <string.h>

#include "lib/fuzzy/fcl/reader.h"

static const ef_fcl_keyword hedges[] = {
    {"not", EF_HEDGE_NOT},           {"very", EF_HEDGE_VERY},
    {"somewhat", EF_HEDGE_SOMEWHAT}, {"extremely", EF_HEDGE_EXTREMELY},
    {"seldom", EF_HEDGE_SELDOM},     {NULL, 0},
};

/* A variable and one of its terms, as in `x IS very hot`. */
typedef struct {
    ef_token place;
    size_t variable;
    size_t term; /* EF_NO_INDEX for `any` */
    ef_hedge hedges[EF_FIS_MAX_NESTING];
    size_t hedge_count;
} statement;

/* A hedge's name may also be a term's. It is the term if no name follows. */
static const ef_fcl_keyword *hedge_ahead(const ef_fcl_reader *self, size_t variable) {
    static const char *const joints[] = {"AND", "OR", "THEN", "WITH", "RULE", NULL};
    const ef_fcl_keyword *hedge = ef_fcl_find_keyword(hedges, self->token);
    if (hedge == NULL || ef_fcl_find_term(self, variable, self->token) == EF_NO_INDEX) {
        return hedge;
    }
    ef_token next = ef_token_next(self->token);
    bool is_last =
        next.kind == EF_TOKEN_SYMBOL || ef_fcl_is_boundary(next) || ef_token_is_any(next, joints);
    return is_last ? NULL : hedge;
}

static bool read_hedged_term(ef_fcl_reader *self, statement *said) {
    for (const ef_fcl_keyword *hedge; (hedge = hedge_ahead(self, said->variable)) != NULL;) {
        if (said->hedge_count == EF_COUNT(said->hedges)) {
            return ef_fcl_fail(self, self->token, "a term has more hedges than the limit of %d",
                               EF_FIS_MAX_NESTING);
        }
        said->hedges[said->hedge_count++] = (ef_hedge)hedge->value;
        ef_fcl_advance(self);
    }
    ef_token name;
    if (!ef_fcl_read_name(self, "a term", &name)) {
        return false;
    }
    said->term = ef_fcl_find_term(self, said->variable, name);
    return said->term != EF_NO_INDEX || ef_token_is(name, "any") ||
           ef_fcl_unknown_term(self, said->variable, name);
}

/* pyfuzzy's `variable.term`. */
static bool resolve_dotted(ef_fcl_reader *self, ef_token name, const char *dot, statement *said) {
    ef_token variable = name;
    ef_token term = name;
    variable.size = (size_t)(dot - name.text);
    term.text = dot + 1;
    term.size = name.size - variable.size - 1;
    said->variable = ef_fcl_find_variable(self, variable);
    if (said->variable == EF_NO_INDEX) {
        return ef_fcl_unknown_variable(self, variable);
    }
    said->term = ef_fcl_find_term(self, said->variable, term);
    return said->term != EF_NO_INDEX || ef_fcl_unknown_term(self, said->variable, term);
}

/* A name with no IS after it. In FFLL it is a term of the variable whose turn it is, `implied`; in
 * the standard it is a variable whose value is a degree. */
static bool resolve_lone(ef_fcl_reader *self, ef_token name, size_t implied, statement *said) {
    said->variable = implied;
    said->term = implied != EF_NO_INDEX ? ef_fcl_find_term(self, implied, name) : EF_NO_INDEX;
    if (said->term != EF_NO_INDEX) {
        return true;
    }
    said->variable = ef_fcl_find_variable(self, name);
    const char *dot = memchr(name.text, '.', name.size);
    if (said->variable == EF_NO_INDEX && dot != NULL) {
        return resolve_dotted(self, name, dot, said);
    }
    if (said->variable == EF_NO_INDEX) {
        bool has_terms =
            implied != EF_NO_INDEX && self->fis->variables.items[implied].terms.count > 0;
        return has_terms ? ef_fcl_unknown_term(self, implied, name)
                         : ef_fcl_unknown_variable(self, name);
    }
    const ef_variable *variable = &self->fis->variables.items[said->variable];
    if (variable->terms.count > 0) {
        return ef_fcl_expected(self, "IS");
    }
    bool added = ef_fcl_add_itself(self, said->variable, name);
    said->term = variable->itself;
    return added;
}

static bool read_statement(ef_fcl_reader *self, const ef_indexes *turns, size_t turn,
                           statement *said) {
    said->place = self->token;
    said->hedge_count = 0;
    ef_token next = ef_token_next(self->token);
    if (ef_token_is(next, "IS") || ef_token_is(next, "=")) {
        return ef_fcl_read_variable(self, &said->variable) &&
               (ef_fcl_accept(self, "=") || ef_fcl_expect(self, "IS")) &&
               read_hedged_term(self, said);
    }
    ef_token name;
    return ef_fcl_read_name(self, "a variable", &name) &&
           resolve_lone(self, name, turn < turns->count ? turns->items[turn] : EF_NO_INDEX, said);
}

/* ---- Conditions. `turn` counts the statements so far. ---- */

static bool read_disjunction(ef_fcl_reader *self, size_t *turn);

static bool add_clause(ef_fcl_reader *self, ef_clause clause) {
    return EF_PUSH(self->clauses, clause) || ef_out_of_memory(self->error);
}

static bool read_test(ef_fcl_reader *self, size_t *turn) {
    statement said = {0};
    if (!read_statement(self, &self->fis->inputs, (*turn)++, &said)) {
        return false;
    }
    const ef_variable *variable = &self->fis->variables.items[said.variable];
    if (variable->concluded && !self->notes[said.variable].in_conclusion) {
        ef_fcl_warn(self, said.place, "no earlier rule concludes %s, so its degree here is 0",
                    variable->name);
    }
    if (variable->disabled) {
        /* As in fuzzylite, nothing is true of it, whatever the hedges. */
        said.term = EF_NO_INDEX;
        said.hedges[0] = EF_HEDGE_NOT;
        said.hedge_count = 1;
    }
    bool added = said.term == EF_NO_INDEX
                     ? add_clause(self, (ef_clause){EF_CLAUSE_ANY, (uint32_t)said.variable})
                     : add_clause(self, (ef_clause){EF_CLAUSE_TERM, (uint32_t)said.term});
    for (size_t i = said.hedge_count; added && i > 0; i--) {
        added = add_clause(self, (ef_clause){EF_CLAUSE_HEDGE, said.hedges[i - 1]});
    }
    return added;
}

static bool read_nested(ef_fcl_reader *self, size_t *turn, const char *close) {
    return ef_fcl_enter(self) && ef_fcl_leave(self, read_disjunction(self, turn)) &&
           ef_fcl_expect(self, close);
}

static bool read_operand(ef_fcl_reader *self, size_t *turn) {
    ef_token next = ef_token_next(self->token);
    if (ef_fcl_accept(self, "(")) {
        return read_nested(self, turn, ")");
    }
    if (!ef_token_is(next, "IS") && ef_fcl_accept(self, "NOT")) {
        return ef_fcl_enter(self) && ef_fcl_leave(self, read_operand(self, turn)) &&
               add_clause(self, (ef_clause){EF_CLAUSE_HEDGE, EF_HEDGE_NOT});
    }
    /* pyfuzzy's `AlgebraicProduct(a IS b, c IS d)`. */
    ef_norm norm = ef_token_is(next, "(") ? ef_fcl_find_norm(self->token) : EF_NORM_ABSENT;
    if (norm != EF_NORM_ABSENT) {
        self->token = ef_token_next(next);
        return read_nested(self, turn, ",") && read_nested(self, turn, ")") &&
               add_clause(self, (ef_clause){EF_CLAUSE_NORM, norm});
    }
    return read_test(self, turn);
}

static bool read_conjunction(ef_fcl_reader *self, size_t *turn) {
    bool read = read_operand(self, turn);
    while (read && ef_fcl_accept(self, "AND")) {
        read = read_operand(self, turn) && add_clause(self, (ef_clause){EF_CLAUSE_AND, 0});
    }
    return read;
}

static bool read_disjunction(ef_fcl_reader *self, size_t *turn) {
    bool read = read_conjunction(self, turn);
    while (read && ef_fcl_accept(self, "OR")) {
        read = read_conjunction(self, turn) && add_clause(self, (ef_clause){EF_CLAUSE_OR, 0});
    }
    return read;
}

/* ---- Conclusions ---- */

/* Fails if the variable's method can make nothing of the term. */
static bool check_method(ef_fcl_reader *self, const statement *said) {
    const ef_variable *variable = &self->fis->variables.items[said->variable];
    ef_fcl_notes *notes = &self->notes[said->variable];
    if (notes->first_concluded == EF_NO_INDEX) {
        notes->first_concluded = said->term;
    }
    const ef_term *term = &self->fis->terms.items[said->term];
    const ef_term *first = &self->fis->terms.items[notes->first_concluded];
    bool is_wide = ef_shape_has_width(term->shape);
    if (variable->method == EF_METHOD_DICT) {
        return true;
    }
    if (variable->method == EF_METHOD_COGS || variable->method == EF_METHOD_COGSS) {
        return !is_wide || ef_shape_is_monotone(term->shape) ||
               ef_fcl_fail(self, said->place,
                           "the METHOD of %s weighs single values, but its "
                           "term %s is a shape; use METHOD : COG",
                           variable->name, term->name);
    }
    if (is_wide != ef_shape_has_width(first->shape)) {
        return ef_fcl_fail(self, said->place,
                           "the term %s of %s is a single value, which has no "
                           "area beside the shape %s; make both values or both shapes",
                           is_wide ? first->name : term->name, variable->name,
                           is_wide ? term->name : first->name);
    }
    bool has_span = term->low <= term->high || term->binding_count > 0;
    return !is_wide || has_span || isfinite(variable->high - variable->low) ||
           ef_fcl_fail(self, said->place, "the term %s has no ends; give %s a RANGE", term->name,
                       variable->name);
}

static bool check_conclusion(ef_fcl_reader *self, const statement *said) {
    ef_variable *variable = &self->fis->variables.items[said->variable];
    if (variable->role == EF_ROLE_INPUT) {
        return ef_fcl_fail(self, said->place, "%s is an input, so no rule can conclude it",
                           variable->name);
    }
    if (said->term == EF_NO_INDEX) {
        return ef_fcl_fail(self, said->place, "a conclusion needs a term of %s, not 'any'",
                           variable->name);
    }
    variable->concluded = true;
    self->notes[said->variable].in_conclusion = true;
    return check_method(self, said);
}

static bool read_weight(ef_fcl_reader *self, ef_conclusion *conclusion) {
    ef_token start = self->token;
    if (start.kind == EF_TOKEN_WORD && !ef_fcl_at_number(self)) {
        if (!ef_fcl_read_variable(self, &conclusion->weight_variable)) {
            return false;
        }
        return !self->fis->variables.items[conclusion->weight_variable].concluded ||
               ef_fcl_fail(self, start, "a weight must be a number or an input, not an output");
    }
    if (!ef_fcl_read_number(self, &conclusion->weight)) {
        return false;
    }
    if (!isfinite(conclusion->weight) || conclusion->weight < 0) {
        return ef_fcl_fail(self, start, "a weight must be from 0 to 1");
    }
    if (conclusion->weight > 1) {
        ef_fcl_warn(self, start, "this weight is above the standard's 1; it is used as it is");
    }
    return true;
}

/* The conclusions of a rule, so far. Brackets may hold one of them or several. */
typedef struct {
    size_t open_brackets;
    size_t weights;
} tally;

static void close_brackets(ef_fcl_reader *self, tally *so_far) {
    while (so_far->open_brackets > 0 && ef_fcl_accept(self, ")")) {
        so_far->open_brackets--;
    }
}

static bool read_with(ef_fcl_reader *self, tally *so_far, ef_conclusion *conclusion) {
    close_brackets(self, so_far);
    ef_token with = self->token;
    if (!ef_fcl_accept(self, "WITH")) {
        return true;
    }
    if (!read_weight(self, conclusion)) {
        return false;
    }
    close_brackets(self, so_far);
    bool is_last_of_several = self->conclusions.count > 0 && ef_fcl_at_statement_end(self);
    bool matters = conclusion->weight != 1 || conclusion->weight_variable != EF_NO_INDEX;
    if (++so_far->weights == 1 && is_last_of_several && matters) {
        ef_fcl_warn(self, with,
                    "WITH weights only the last conclusion, as the standard says; jFuzzyLogic and "
                    "fuzzylite weight them all. Give each its own WITH");
    }
    return true;
}

static bool read_conclusion(ef_fcl_reader *self, tally *so_far) {
    while (so_far->open_brackets < EF_FIS_MAX_NESTING && ef_fcl_accept(self, "(")) {
        so_far->open_brackets++;
    }
    statement said = {0};
    if (!read_statement(self, &self->fis->outputs, self->conclusions.count, &said) ||
        !check_conclusion(self, &said)) {
        return false;
    }
    size_t earlier = self->conclusions.count;
    if (earlier > 0 && self->conclusions.items[earlier - 1].hedge_count > 0) {
        ef_fcl_warn(self, said.place,
                    "the hedge before this conclusion does not apply to it, though fuzzylite "
                    "carries it over");
    }
    ef_conclusion conclusion = {
        .term = said.term,
        .weight = 1,
        .weight_variable = EF_NO_INDEX,
        .hedges = ef_fcl_keep(self, said.hedges, said.hedge_count, sizeof *said.hedges),
        .hedge_count = said.hedge_count,
    };
    return conclusion.hedges != NULL && read_with(self, so_far, &conclusion) &&
           (EF_PUSH(self->conclusions, conclusion) || ef_out_of_memory(self->error));
}

static bool read_conclusions(ef_fcl_reader *self) {
    tally so_far = {0};
    do {
        if (!read_conclusion(self, &so_far)) {
            return false;
        }
    } while (!ef_fcl_at_statement_end(self) &&
             (ef_fcl_accept(self, ",") || ef_fcl_accept(self, "AND")));
    return so_far.open_brackets == 0 || ef_fcl_expected(self, "')'");
}

bool ef_fcl_read_rule(ef_fcl_reader *self) {
    ef_fis *fis = self->fis;
    if (fis->rules.count == EF_FIS_MAX_RULES) {
        return ef_fcl_fail(self, self->token, "there are more rules than the limit of %d",
                           EF_FIS_MAX_RULES);
    }
    ef_token label = {.text = self->token.text};
    if (!ef_token_is(self->token, ":") && !ef_token_is(self->token, "IF") &&
        !ef_fcl_read_name(self, "the rule's number", &label)) {
        return false;
    }
    ef_fcl_accept(self, ":");
    self->clauses.count = 0;
    self->conclusions.count = 0;
    size_t turn = 0;
    if (!ef_fcl_expect(self, "IF") || !read_disjunction(self, &turn) ||
        !(ef_fcl_accept(self, "THEN") || ef_fcl_expected(self, "AND, OR or THEN")) ||
        !read_conclusions(self) || !ef_fcl_end_statement(self)) {
        return false;
    }
    ef_rule rule = {
        .label = ef_fcl_keep_name(self, label),
        .block = fis->blocks.count - 1,
        .clauses = ef_fcl_keep(self, self->clauses.items, self->clauses.count, sizeof(ef_clause)),
        .clause_count = self->clauses.count,
        .conclusions = ef_fcl_keep(self, self->conclusions.items, self->conclusions.count,
                                   sizeof(ef_conclusion)),
        .conclusion_count = self->conclusions.count,
    };
    return (rule.label != NULL && rule.clauses != NULL && rule.conclusions != NULL &&
            EF_PUSH(fis->rules, rule)) ||
           ef_out_of_memory(self->error);
}
