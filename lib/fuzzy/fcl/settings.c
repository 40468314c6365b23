/* The one-line statements of a block: ranges, methods, defaults and operators. */
#include <string.h>

#include "lib/fuzzy/fcl/reader.h"

/* The standard's names come first, since a message lists the first few. */
static const ef_fcl_keyword methods[] = {
    {"COG", EF_METHOD_COG},
    {"COGS", EF_METHOD_COGS},
    {"COA", EF_METHOD_COA},
    {"LM", EF_METHOD_LM},
    {"RM", EF_METHOD_RM},
    {"MM", EF_METHOD_MM},
    {"MoM", EF_METHOD_MM},
    {"COGF", EF_METHOD_COGS},
    {"COGSS", EF_METHOD_COGSS},
    {"Dict", EF_METHOD_DICT},
    {"Centroid", EF_METHOD_COG},
    {"Bisector", EF_METHOD_COA},
    {"SmallestOfMaximum", EF_METHOD_LM},
    {"LargestOfMaximum", EF_METHOD_RM},
    {"MeanOfMaximum", EF_METHOD_MM},
    {"WeightedAverage", EF_METHOD_COGS},
    {"WeightedSum", EF_METHOD_COGSS},
    {"MaxLeft", EF_METHOD_LM},
    {"MaxRight", EF_METHOD_RM},
    {NULL, 0},
};

static const ef_fcl_keyword conjunctions[] = {
    {"MIN", EF_NORM_MIN},
    {"PROD", EF_NORM_PROD},
    {"BDIF", EF_NORM_BDIF},
    {"EPROD", EF_NORM_EPROD},
    {"HPROD", EF_NORM_HPROD},
    {"DPROD", EF_NORM_DPROD},
    {"NMIN", EF_NORM_NMIN},
    {"HAMACHER", EF_NORM_HPROD},
    {"DMIN", EF_NORM_DPROD},
    {"NIPMIN", EF_NORM_NMIN},
    {"Minimum", EF_NORM_MIN},
    {"AlgebraicProduct", EF_NORM_PROD},
    {"BoundedDifference", EF_NORM_BDIF},
    {"EinsteinProduct", EF_NORM_EPROD},
    {"HamacherProduct", EF_NORM_HPROD},
    {"DrasticProduct", EF_NORM_DPROD},
    {"NilpotentMinimum", EF_NORM_NMIN},
    {NULL, 0},
};

static const ef_fcl_keyword disjunctions[] = {
    {"MAX", EF_NORM_MAX},
    {"ASUM", EF_NORM_ASUM},
    {"BSUM", EF_NORM_BSUM},
    {"NSUM", EF_NORM_NSUM},
    {"SUM", EF_NORM_SUM},
    {"PROBOR", EF_NORM_ASUM},
    {"ESUM", EF_NORM_ESUM},
    {"HSUM", EF_NORM_HSUM},
    {"DSUM", EF_NORM_DSUM},
    {"NMAX", EF_NORM_NMAX},
    {"EINSTEIN", EF_NORM_ESUM},
    {"DMAX", EF_NORM_DSUM},
    {"NIPMAX", EF_NORM_NMAX},
    {"Maximum", EF_NORM_MAX},
    {"AlgebraicSum", EF_NORM_ASUM},
    {"BoundedSum", EF_NORM_BSUM},
    {"NormalizedSum", EF_NORM_NSUM},
    {"UnboundedSum", EF_NORM_SUM},
    {"EinsteinSum", EF_NORM_ESUM},
    {"HamacherSum", EF_NORM_HSUM},
    {"DrasticSum", EF_NORM_DSUM},
    {"NilpotentMaximum", EF_NORM_NMAX},
    {NULL, 0},
};

/* The standard puts ":" after some keywords and ":=" after others, and people mix them up. */
static bool read_sign(ef_fcl_reader *self, const char *usual) {
    return ef_fcl_accept(self, ":") || ef_fcl_accept(self, ":=") || ef_fcl_expect(self, usual);
}

/* fuzzylite writes an empty value, or NONE, for what is not set. */
static bool read_choice(ef_fcl_reader *self, const ef_fcl_keyword *table, const char *what,
                        int *value) {
    return read_sign(self, ":") &&
           (ef_token_is(self->token, ";") || ef_fcl_accept(self, "NONE") ||
            ef_fcl_read_keyword(self, table, what, value)) &&
           ef_fcl_end_statement(self);
}

ef_norm ef_fcl_find_norm(ef_token token) {
    const ef_fcl_keyword *found = ef_fcl_find_keyword(conjunctions, token);
    found = found != NULL ? found : ef_fcl_find_keyword(disjunctions, token);
    return found != NULL ? (ef_norm)found->value : EF_NORM_ABSENT;
}

bool ef_fcl_read_norm(ef_fcl_reader *self, bool is_and, ef_norm *norm) {
    int value = (int)*norm;
    bool read = is_and ? read_choice(self, conjunctions, "an operator such as MIN", &value)
                       : read_choice(self, disjunctions, "an operator such as MAX", &value);
    *norm = (ef_norm)value;
    return read;
}

bool ef_fcl_read_method(ef_fcl_reader *self, ef_variable *variable) {
    int value = (int)variable->method;
    bool read = read_choice(self, methods, "a defuzzification method", &value);
    variable->method = (ef_method)value;
    return read;
}

bool ef_fcl_read_enabled(ef_fcl_reader *self, bool *disabled) {
    static const ef_fcl_keyword truths[] = {{"TRUE", 1}, {"FALSE", 0}, {NULL, 0}};
    int value = 1;
    bool read = read_choice(self, truths, "TRUE or FALSE", &value);
    *disabled = value == 0;
    return read;
}

static bool read_bounds(ef_fcl_reader *self, double *low, double *high) {
    return ef_fcl_expect(self, "(") && ef_fcl_read_number(self, low) &&
           (ef_fcl_accept(self, ",") || ef_fcl_expect(self, "..")) &&
           ef_fcl_read_number(self, high) && ef_fcl_expect(self, ")");
}

bool ef_fcl_read_range(ef_fcl_reader *self, ef_variable *variable) {
    if (!ef_token_is(self->token, "(") && !read_sign(self, ":=")) {
        return false;
    }
    ef_token start = self->token;
    double low = 0;
    double high = 0;
    if (!read_bounds(self, &low, &high)) {
        return false;
    }
    if (low > high) {
        return ef_fcl_fail(self, start, "the range of %s runs backwards; put the lower end first",
                           variable->name);
    }
    variable->low = isnan(low) ? -INFINITY : low;
    variable->high = isnan(high) ? INFINITY : high;
    return ef_fcl_end_statement(self);
}

void ef_fcl_read_range_comment(ef_fcl_reader *self, ef_token last, ef_variable *variable) {
    const char *at = last.text + last.size;
    while (*at == ' ' || *at == '\t' || *at == ';') {
        at++;
    }
    if (strncmp(at, "(*", 2) != 0 || !ef_token_is(ef_token_first(at + 2), "RANGE")) {
        return;
    }
    /* It is only a comment, so whatever does not read as a range is no error. */
    ef_token resume = self->token;
    ef_error *error = self->error;
    const char *text = self->text;
    ef_error ignored = {0};
    self->error = &ignored;
    self->text = at;
    self->token = ef_token_next(ef_token_first(at + 2));
    ef_fcl_accept(self, ":=");
    double low = 0;
    double high = 0;
    if (read_bounds(self, &low, &high) && low < high) {
        variable->low = low;
        variable->high = high;
    }
    self->token = resume;
    self->error = error;
    self->text = text;
}

bool ef_fcl_read_default(ef_fcl_reader *self, size_t variable) {
    ef_variable *output = &self->fis->variables.items[variable];
    if (!read_sign(self, ":=")) {
        return false;
    }
    if (ef_fcl_accept(self, "NC")) {
        output->keeps_last = true;
        return ef_fcl_end_statement(self);
    }
    if (!ef_fcl_at_number(self)) {
        return ef_fcl_expected(self, "a number or NC");
    }
    self->notes[variable].has_default = true;
    if (!ef_fcl_read_number(self, &output->fallback)) {
        return false;
    }
    if (ef_fcl_accept(self, "|")) {
        output->keeps_last = true;
        return ef_fcl_expect(self, "NC") && ef_fcl_end_statement(self);
    }
    return ef_fcl_end_statement(self);
}

bool ef_fcl_read_lock(ef_fcl_reader *self, ef_variable *variable) {
    static const ef_fcl_keyword locks[] = {{"RANGE", 1}, {"PREVIOUS", 0}, {"VALID", 0}, {NULL, 0}};
    if (!read_sign(self, ":")) {
        return false;
    }
    do {
        int is_range = 0;
        if (!ef_fcl_read_keyword(self, locks, "RANGE or PREVIOUS", &is_range)) {
            return false;
        }
        variable->clamped |= is_range != 0;
        variable->keeps_last |= is_range == 0 && variable->role != EF_ROLE_INPUT;
    } while (ef_fcl_accept(self, "|"));
    return ef_fcl_end_statement(self);
}
