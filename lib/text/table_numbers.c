/* Reads a table's numbers, whichever marks they use for decimals and thousands. */
#include <math.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/text/ascii.h"
#include "lib/text/table_parts.h"

enum {
    GROUP = 3,
    PLAIN_SIZE = 128,
};

/* How the number at the start of a cell is written. */
typedef struct {
    const char *digits; /* its first */
    const char *end;    /* of its whole part */
    char thousands;     /* the first byte of the mark between groups of digits, or 0 */
    char decimal;       /* or 0 */
    bool doubtful;      /* its one mark, given as `thousands`, may be a decimal mark */
} shape;

static size_t count_digits(const char *text) {
    size_t count = 0;
    while (ef_is_digit(text[count])) {
        count++;
    }
    return count;
}

static shape shape_of(const char *cell) {
    size_t sign = ef_after_prefix(cell, "−") != NULL ? strlen("−") : *cell == '-' || *cell == '+';
    shape found = {.digits = cell + sign};
    size_t leading = count_digits(found.digits);
    const char *at = found.digits + leading;
    size_t groups = 0;
    while (leading > 0 && leading <= GROUP && *found.digits != '0') {
        size_t mark = *at == '.' || *at == ',' || *at == '\'' ? 1 : ef_space_size(at);
        if (mark == 0 || (groups > 0 && *at != found.thousands) ||
            count_digits(at + mark) != GROUP || ef_lower(at[mark + GROUP]) == 'e') {
            break;
        }
        found.thousands = *at;
        at += mark + GROUP;
        groups++;
    }
    found.end = at;
    if (*at == '.' || *at == ',') {
        found.decimal = *at;
    }
    found.doubtful =
        groups == 1 && found.decimal == 0 && (found.thousands == '.' || found.thousands == ',');
    return found;
}

static void settle_marks(ef_table *self) {
    bool points = false;
    bool commas = false;
    for (size_t i = 0; i < self->cells.count; i++) {
        const char *cell = self->store + self->cells.items[i];
        if (points && strchr(cell, ',') == NULL) {
            continue;
        }
        shape found = shape_of(cell);
        size_t decimals = found.decimal != 0 ? count_digits(found.end + 1) : 0;
        /* A date or a remark that starts like a number proves nothing. */
        if (decimals > 0 && found.decimal != found.thousands &&
            (found.end[1 + decimals] == '\0' ||
             (found.end[1 + decimals] != found.decimal &&
              ef_table_column_at(self, i % self->width) != EF_TABLE_ABSENT))) {
            points = points || found.decimal == '.';
            commas = commas || found.decimal == ',';
        }
    }
    /* Where decimal commas are the custom, tables are saved with semicolons or tabs. */
    bool point_is_usual = self->separator != ';' && self->separator != '\t';
    if (points && !commas) {
        self->point = EF_MARK_DECIMAL;
        self->comma = EF_MARK_THOUSANDS;
    } else if (commas && !points) {
        self->point = point_is_usual ? EF_MARK_UNSETTLED : EF_MARK_THOUSANDS;
        self->comma = EF_MARK_DECIMAL;
    } else if (!commas && point_is_usual) {
        self->point = EF_MARK_DECIMAL;
    }
}

/* Copies a cell without the marks between its thousands. */
static void ungroup(const char *cell, shape found, char plain[PLAIN_SIZE]) {
    for (; *cell != '\0'; cell++) {
        if (cell < found.digits || cell >= found.end || ef_is_digit(*cell)) {
            *plain++ = *cell;
        }
    }
    *plain = '\0';
}

static bool parse_cell(const ef_table *self, const char *cell, size_t column, double *value,
                       ef_error *error) {
    const ef_binding *binding = &self->bindings[column];
    ef_dimension dimension = self->columns[column].dimension;
    if (binding->unit == NULL) {
        return ef_unit_convert(binding->note, dimension, value, error);
    }
    if (self->point == EF_MARK_DECIMAL) {
        const char *rest = ef_number_scan(cell, value);
        if (rest != NULL && *rest == '\0') {
            *value = ef_unit_to_base(binding->unit, *value);
            return isfinite(*value) || ef_bad_input(error, "the number is too large");
        }
    }
    if (*cell == '\0') {
        return ef_bad_input(error, "the cell is empty; fill it in, or remove the row");
    }
    shape found = shape_of(cell);
    if (found.doubtful) {
        ef_mark_use use = found.thousands == '.' ? self->point : self->comma;
        if (use == EF_MARK_UNSETTLED) {
            return ef_bad_input(error,
                                "in \"%.*s\", the \"%c\" may mark decimals or thousands; add a 0 "
                                "after the decimals, or write thousands with no mark",
                                EF_QUOTED(cell), found.thousands);
        }
        if (use == EF_MARK_DECIMAL) {
            found = (shape){.decimal = found.thousands};
        }
    }
    char plain[PLAIN_SIZE];
    if (found.thousands != 0 && found.thousands != found.decimal && strlen(cell) < PLAIN_SIZE) {
        ungroup(cell, found, plain);
        cell = plain;
    }
    return ef_quantity_parse_as(cell, dimension, found.decimal == ',' ? ',' : '.', binding->unit,
                                value, error);
}

bool ef_table_number(const ef_table *self, size_t row, size_t column, double *value,
                     ef_error *error) {
    const ef_column *wanted = &self->columns[column];
    size_t place = self->bindings[column].place;
    const char *cell = ef_table_cell(self, row, place);
    if (!parse_cell(self, cell, column, value, error)) {
        ef_table_locate(self, row, place, error);
        return false;
    }
    if (wanted->least == wanted->most || (*value >= wanted->least && *value <= wanted->most)) {
        return true;
    }
    char least[EF_NUMBER_SIZE];
    char most[EF_NUMBER_SIZE];
    const char *unit = ef_base_unit_name(wanted->dimension);
    return ef_table_fail(self, row, place, error,
                         "%.*s is out of range; it must be from %s to %s%s%s", EF_QUOTED(cell),
                         ef_number_print(least, wanted->least, 0),
                         ef_number_print(most, wanted->most, 0), *unit != '\0' ? " " : "", unit);
}

bool ef_table_has_unit(const ef_table *self, size_t column) {
    return *self->bindings[column].note != '\0';
}

static bool check_not_fractions(const ef_table *self, size_t column, ef_error *error) {
    const ef_column *wanted = &self->columns[column];
    const ef_binding *binding = &self->bindings[column];
    if (wanted->fraction_below == 0 || binding->place == EF_TABLE_ABSENT || *binding->note != 0) {
        return true;
    }
    double largest = 0;
    for (size_t row = 0; row < self->lines.count && largest < wanted->fraction_below; row++) {
        const char *cell = ef_table_cell(self, row, binding->place);
        double value = 0;
        if (!parse_cell(self, cell, column, &value, error)) {
            ef_table_locate(self, row, binding->place, error);
            return false;
        }
        largest = strchr(cell, '%') != NULL ? INFINITY : fmax(largest, value);
    }
    return largest == 0 || largest >= wanted->fraction_below ||
           ef_table_fail(self, EF_TABLE_ABSENT, binding->place, error,
                         "the values are so small that they may be fractions, not percentages; "
                         "name the column \"%s (fraction)\" or \"%s (%%)\"",
                         wanted->name, wanted->name);
}

bool ef_table_settle_numbers(ef_table *self, ef_error *error) {
    settle_marks(self);
    for (size_t column = 0; column < self->column_count; column++) {
        if (!check_not_fractions(self, column, error)) {
            return false;
        }
    }
    return true;
}
