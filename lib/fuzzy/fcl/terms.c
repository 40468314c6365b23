/* TERM statements. */
#include "lib/fuzzy/fcl/reader.h"

enum {
    MOST_SHAPE_PARAMETERS = 4
};

typedef struct {
    const char *name;
    const char *parameters;
    size_t count;
    ef_shape shape;
    bool takes_height;                          /* fuzzylite's shapes may have one more number */
    unsigned char order[MOST_SHAPE_PARAMETERS]; /* where each number goes in the term */
} spelling;

static const spelling spellings[] = {
    {"TRIAN", "left peak right", 3, EF_SHAPE_TRIANGLE, false, {0, 1, 2}},
    {"TRAPE", "left top top right", 4, EF_SHAPE_TRAPEZOID, false, {0, 1, 2, 3}},
    {"GAUSS", "mean sd", 2, EF_SHAPE_GAUSSIAN, false, {0, 1}},
    {"GAUSS2", "mean sd mean sd", 4, EF_SHAPE_GAUSSIAN_PRODUCT, false, {0, 1, 2, 3}},
    {"GBELL", "width slope centre", 3, EF_SHAPE_BELL, false, {1, 2, 0}},
    {"SIGM", "slope centre", 2, EF_SHAPE_SIGMOID, false, {1, 0}},
    {"DSIGM", "slope centre slope centre", 4, EF_SHAPE_SIGMOID_EXCESS, false, {1, 0, 2, 3}},
    {"COSINE", "half-width centre", 2, EF_SHAPE_HALF_COSINE, false, {1, 0}},
    {"Singleton", "value", 1, EF_SHAPE_SINGLETON, false, {0}},
    {"Triangle", "left peak right", 3, EF_SHAPE_TRIANGLE, true, {0, 1, 2}},
    {"Trapezoid", "left top top right", 4, EF_SHAPE_TRAPEZOID, true, {0, 1, 2, 3}},
    {"Rectangle", "left right", 2, EF_SHAPE_RECTANGLE, true, {0, 1}},
    {"Ramp", "from to", 2, EF_SHAPE_RAMP, true, {0, 1}},
    {"Binary", "start direction", 2, EF_SHAPE_BINARY, true, {0, 1}},
    {"Gaussian", "mean sd", 2, EF_SHAPE_GAUSSIAN, true, {0, 1}},
    {"GaussianProduct", "mean sd mean sd", 4, EF_SHAPE_GAUSSIAN_PRODUCT, true, {0, 1, 2, 3}},
    {"Bell", "centre width slope", 3, EF_SHAPE_BELL, true, {0, 1, 2}},
    {"Sigmoid", "centre slope", 2, EF_SHAPE_SIGMOID, true, {0, 1}},
    {"SigmoidDifference",
     "centre slope slope centre",
     4,
     EF_SHAPE_SIGMOID_DIFFERENCE,
     true,
     {0, 1, 2, 3}},
    {"SigmoidProduct",
     "centre slope slope centre",
     4,
     EF_SHAPE_SIGMOID_PRODUCT,
     true,
     {0, 1, 2, 3}},
    {"SShape", "from to", 2, EF_SHAPE_S, true, {0, 1}},
    {"ZShape", "from to", 2, EF_SHAPE_Z, true, {0, 1}},
    {"PiShape", "left top top right", 4, EF_SHAPE_PI, true, {0, 1, 2, 3}},
    {"Cosine", "centre width", 2, EF_SHAPE_COSINE, true, {0, 1}},
    {"Concave", "inflection end", 2, EF_SHAPE_CONCAVE, true, {0, 1}},
    {"Spike", "centre width", 2, EF_SHAPE_SPIKE, true, {0, 1}},
};

/* Only its case tells fuzzylite's Cosine from jFuzzyLogic's COSINE. */
static const spelling *find_spelling(ef_token word) {
    const spelling *found = NULL;
    for (size_t i = 0; i < EF_COUNT(spellings); i++) {
        if (ef_token_is_exactly(word, spellings[i].name) ||
            (found == NULL && ef_token_is(word, spellings[i].name))) {
            found = &spellings[i];
        }
    }
    return found;
}

static bool unknown_shape(ef_fcl_reader *self) {
    const char *names[EF_COUNT(spellings) + 3] = {"FUNCTION", "Linear", "SINGLETONS"};
    for (size_t i = 0; i < EF_COUNT(spellings); i++) {
        names[i + 3] = spellings[i].name;
    }
    ef_fcl_report(self, self->token, "'%.*s' is neither a shape nor a declared variable",
                  EF_FCL_SHOW(self->token));
    ef_fcl_suggest(self, self->token, names, EF_COUNT(names));
    return false;
}

static bool add_parameter(ef_fcl_reader *self, double value) {
    if (self->parameters.count > 2 * (size_t)EF_FIS_MAX_POINTS) {
        return ef_fcl_fail(self, self->token, "a term has more points than the limit of %d",
                           EF_FIS_MAX_POINTS);
    }
    return EF_PUSH(self->parameters, value) || ef_out_of_memory(self->error);
}

/* A number, or a variable that gives it at each inference. */
static bool read_parameter(ef_fcl_reader *self) {
    ef_token start = self->token;
    double value = NAN;
    if (start.kind == EF_TOKEN_WORD && !ef_fcl_at_number(self)) {
        ef_binding binding = {.parameter = self->parameters.count};
        return ef_fcl_read_variable(self, &binding.variable) &&
               (EF_PUSH(self->bindings, binding) || ef_out_of_memory(self->error)) &&
               add_parameter(self, value);
    }
    if (!ef_fcl_read_number(self, &value)) {
        return false;
    }
    return isnan(value) ? ef_fcl_fail(self, start, "a term cannot be made from nan; give a number")
                        : add_parameter(self, value);
}

/* Commas count only within brackets, so that a decimal comma is never taken for one. */
static bool read_parameters(ef_fcl_reader *self) {
    bool bracketed = ef_fcl_accept(self, "(");
    while (!ef_fcl_at_statement_end(self) && !ef_token_is(self->token, ")")) {
        if (!read_parameter(self)) {
            return false;
        }
        if (bracketed) {
            ef_fcl_accept(self, ",");
        }
    }
    return !bracketed || ef_fcl_expect(self, ")");
}

static bool read_point(ef_fcl_reader *self) {
    if (!ef_fcl_expect(self, "(") || !read_parameter(self) || !ef_fcl_expect(self, ",")) {
        return false;
    }
    ef_token place = self->token;
    if (!read_parameter(self)) {
        return false;
    }
    double degree = self->parameters.items[self->parameters.count - 1];
    if (degree < 0 || degree > 1) {
        return ef_fcl_fail(self, place, "a degree must be from 0 to 1; a point is (value, degree)");
    }
    return ef_fcl_expect(self, ")");
}

static bool read_points(ef_fcl_reader *self) {
    bool warned = false;
    do {
        ef_token start = self->token;
        if (!read_point(self)) {
            return false;
        }
        const double *numbers = self->parameters.items;
        size_t count = self->parameters.count;
        if (!warned && count > 2 && numbers[count - 2] < numbers[count - 4]) {
            ef_fcl_warn(self, start, "this point lies left of the last, so the points are sorted");
            warned = true;
        }
        ef_fcl_accept(self, ",");
    } while (ef_token_is(self->token, "("));
    return true;
}

/* Both fuzzylite and pyfuzzy have `Triangle(a, b, c)`. It is pyfuzzy's only if it cannot be the
 * other's. */
static bool are_corners(ef_fcl_reader *self, ef_token start) {
    const double *p = self->parameters.items;
    size_t count = self->parameters.count;
    bool corners = (count == 3 || count == 4) && !(p[0] > p[1]) && !(p[1] > p[2]);
    ef_fcl_warn(self, start, "%s",
                corners ? "these are taken for the corners, as in fuzzylite; pyfuzzy takes them "
                          "for the peak and the widths of its sides"
                        : "these are taken for the peak and the widths of its sides, as in "
                          "pyfuzzy; for corners, write TRIAN left peak right");
    return corners;
}

static bool read_shape(ef_fcl_reader *self, const spelling *form, ef_term *term) {
    ef_token start = self->token;
    ef_fcl_advance(self);
    bool ambiguous = ef_token_is(start, "Triangle") && ef_token_is(self->token, "(");
    if (!read_parameters(self)) {
        return false;
    }
    if (ambiguous && !are_corners(self, start)) {
        return ef_fcl_convert_set(self, start, term);
    }
    double *numbers = self->parameters.items;
    if (form->takes_height && self->parameters.count == form->count + 1) {
        term->height = numbers[--self->parameters.count];
        if (!(term->height >= 0 && term->height <= 1)) {
            return ef_fcl_fail(self, start, "%s takes %s, and then only a height from 0 to 1",
                               form->name, form->parameters);
        }
    }
    if (self->parameters.count != form->count) {
        return ef_fcl_fail(self, start, "%s takes %zu numbers (%s), but has %zu", form->name,
                           form->count, form->parameters, self->parameters.count);
    }
    double ordered[MOST_SHAPE_PARAMETERS] = {0};
    for (size_t i = 0; i < form->count; i++) {
        ordered[form->order[i]] = numbers[i];
    }
    for (size_t i = 0; i < form->count; i++) {
        numbers[i] = ordered[i];
    }
    for (size_t i = 0; i < self->bindings.count; i++) {
        self->bindings.items[i].parameter = form->order[self->bindings.items[i].parameter];
    }
    term->shape = form->shape;
    return true;
}

static bool read_linear(ef_fcl_reader *self, ef_token start, ef_term *term) {
    size_t inputs = self->fis->inputs.count;
    term->shape = EF_SHAPE_LINEAR;
    if (self->fis->variables.items[term->variable].role == EF_ROLE_INPUT) {
        return ef_fcl_fail(self, start, "Linear gives a value, so only an output can have it");
    }
    if (!read_parameters(self) || (self->parameters.count == inputs && !add_parameter(self, 0))) {
        return false;
    }
    return self->parameters.count == inputs + 1 ||
           ef_fcl_fail(self, start,
                       "Linear takes %zu numbers (one for each input, then a "
                       "constant), but has %zu",
                       inputs + 1, self->parameters.count);
}

/* A formula gives a degree if it is an input's or if it uses x; otherwise it gives a value. */
static bool read_function(ef_fcl_reader *self, ef_token start, ef_term *term) {
    if (!ef_fcl_read_formula(self, !ef_token_is_exactly(start, "Function"))) {
        return false;
    }
    bool is_curve = self->fis->variables.items[term->variable].role == EF_ROLE_INPUT;
    for (size_t i = 0; i < self->steps.count; i++) {
        is_curve |= self->steps.items[i].kind == EF_STEP_X;
    }
    term->shape = is_curve ? EF_SHAPE_CURVE : EF_SHAPE_FORMULA;
    term->formula.count = self->steps.count;
    term->formula.steps = ef_fcl_keep(self, self->steps.items, self->steps.count, sizeof(ef_step));
    return term->formula.steps != NULL;
}

static bool read_membership(ef_fcl_reader *self, ef_term *term) {
    ef_token start = self->token;
    bool alone = ef_token_is(ef_token_next(start), ";");
    if (ef_fcl_at_number(self) || (alone && ef_fcl_find_variable(self, start) != EF_NO_INDEX)) {
        term->shape = EF_SHAPE_SINGLETON;
        return read_parameter(self);
    }
    if (ef_fcl_accept(self, "FUNCTION") || ef_fcl_accept(self, "Constant")) {
        return read_function(self, start, term);
    }
    if (ef_fcl_accept(self, "Linear")) {
        return read_linear(self, start, term);
    }
    if (ef_fcl_accept(self, "SINGLETONS")) {
        term->shape = EF_SHAPE_SINGLETONS;
        return read_points(self);
    }
    term->shape = EF_SHAPE_POINTS;
    if (ef_token_is(start, "(") || ef_fcl_accept(self, "Discrete")) {
        return read_points(self);
    }
    if (start.kind != EF_TOKEN_WORD) {
        return ef_fcl_expected(self, "points, a number or a shape");
    }
    const spelling *form = find_spelling(start);
    if (form == NULL && ef_fcl_is_set_class(start)) {
        ef_fcl_advance(self);
        return read_parameters(self) && ef_fcl_convert_set(self, start, term);
    }
    return form != NULL ? read_shape(self, form, term) : unknown_shape(self);
}

static bool append_term(ef_fcl_reader *self, ef_token at, const ef_term *term) {
    if (self->fis->terms.count == EF_FIS_MAX_TERMS) {
        return ef_fcl_fail(self, at, "there are more terms than the limit of %d", EF_FIS_MAX_TERMS);
    }
    return EF_PUSH(self->fis->terms, *term) || ef_out_of_memory(self->error);
}

/* Completes a term with the parameters in hand, and gives it to its variable. */
static bool add_term(ef_fcl_reader *self, ef_token name, ef_term *term) {
    ef_fis *fis = self->fis;
    term->name = ef_fcl_keep_name(self, name);
    term->parameter_count = self->parameters.count;
    term->parameters =
        ef_fcl_keep(self, self->parameters.items, term->parameter_count, sizeof(double));
    term->binding_count = self->bindings.count;
    term->bindings =
        ef_fcl_keep(self, self->bindings.items, term->binding_count, sizeof(ef_binding));
    term->points = ef_fis_take(fis, ef_term_point_capacity(term), sizeof *term->points);
    if (term->name == NULL || term->parameters == NULL || term->bindings == NULL ||
        term->points == NULL) {
        return ef_out_of_memory(self->error);
    }
    const char *fault = ef_term_fault(term);
    if (fault != NULL) {
        return ef_fcl_fail(self, name, "the term %s: %s", term->name, fault);
    }
    ef_term_prepare(term);

    ef_variable *variable = &fis->variables.items[term->variable];
    size_t same = ef_fcl_find_term(self, term->variable, name);
    if (same != EF_NO_INDEX && ef_token_is_exactly(name, fis->terms.items[same].name)) {
        ef_fcl_warn(self, name, "%s already has a term %s, which this one replaces", variable->name,
                    term->name);
        fis->terms.items[same] = *term;
        return true;
    }
    return append_term(self, name, term) &&
           (EF_PUSH(variable->terms, fis->terms.count - 1) || ef_out_of_memory(self->error));
}

bool ef_fcl_add_label(ef_fcl_reader *self, size_t variable, ef_token name) {
    ef_term term = {.variable = variable, .shape = EF_SHAPE_SINGLETON, .height = 1};
    self->parameters.count = 0;
    self->bindings.count = 0;
    return add_parameter(self, (double)self->fis->variables.items[variable].terms.count) &&
           add_term(self, name, &term);
}

bool ef_fcl_add_itself(ef_fcl_reader *self, size_t variable, ef_token at) {
    ef_variable *owner = &self->fis->variables.items[variable];
    if (owner->itself != EF_NO_INDEX) {
        return true;
    }
    owner->itself = self->fis->terms.count;
    ef_term term = {.name = "", .variable = variable, .shape = EF_SHAPE_ITSELF, .height = 1};
    return append_term(self, at, &term);
}

bool ef_fcl_read_term(ef_fcl_reader *self, size_t variable) {
    ef_token name;
    if (!ef_fcl_read_name(self, "the term's name", &name) ||
        !(ef_token_is(self->token, ";") || ef_fcl_expect(self, ":="))) {
        return false;
    }
    if (ef_token_is(self->token, ";")) {
        return ef_fcl_add_label(self, variable, name) && ef_fcl_end_statement(self);
    }
    ef_term term = {.variable = variable, .height = 1};
    self->parameters.count = 0;
    self->bindings.count = 0;
    return read_membership(self, &term) && ef_fcl_end_statement(self) &&
           add_term(self, name, &term);
}
