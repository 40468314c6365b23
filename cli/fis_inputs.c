#include "cli/fis_inputs.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "cli/command.h"
#include "emberfed/text.h"

static const double about_share = 0.1;

static bool looks_fuzzy(const char *cell) {
    return *cell == '[' ||
           (*cell >= 'A' && (strncasecmp(cell, "between ", strlen("between ")) == 0 ||
                             strncasecmp(cell, "about ", strlen("about ")) == 0));
}

/* Reads up to four numbers, and returns what follows them. */
static const char *scan_numbers(const char *text, double numbers[4], size_t *count) {
    for (const char *next = NULL; *count < 4; text = next, ++*count) {
        const char *start = text + strspn(text, " ");
        start += *count > 0 && (*start == ',' || *start == ';');
        next = *count > 0 && start == text
                   ? NULL
                   : ef_number_scan(start + strspn(start, " "), &numbers[*count]);
        if (next == NULL) {
            break;
        }
    }
    return text + strspn(text, " ");
}

static bool parse_fuzzy(const char *cell, ef_interval *value) {
    double n[4] = {0};
    size_t count = 0;
    const char *rest = scan_numbers(*cell == '[' ? cell + 1 : strchr(cell, ' '), n, &count);
    if (*cell == '[') {
        *value = count == 3 ? (ef_interval){n[0], n[1], n[1], n[2]}
                            : (ef_interval){n[0], n[1], n[2], n[3]};
        return count >= 3 && strcmp(rest, "]") == 0;
    }
    if (*cell == 'a' || *cell == 'A') {
        double reach = fabs(n[0]) * about_share;
        *value = (ef_interval){n[0] - reach, n[0], n[0], n[0] + reach};
        return count == 1 && *rest == '\0';
    }
    if (count != 1 || strncasecmp(rest, "and", strlen("and")) != 0) {
        return false;
    }
    rest = scan_numbers(rest + strlen("and"), n, &count);
    *value = (ef_interval){n[0], n[0] / 2 + n[1] / 2, n[0] / 2 + n[1] / 2, n[1]};
    return count == 2 && *rest == '\0';
}

/* Other engines write these, so their results can be read back. */
static bool parse_special(const char *cell, double *value) {
    static const struct {
        const char *word;
        double value;
    } specials[] = {{"nan", NAN}, {"inf", INFINITY}, {"+inf", INFINITY}, {"-inf", -INFINITY}};
    for (size_t i = 0; i < EF_COUNT(specials); i++) {
        if (strcasecmp(cell, specials[i].word) == 0) {
            *value = specials[i].value;
            return true;
        }
    }
    return false;
}

static bool read_cell(const fis_inputs *self, size_t row, size_t input, ef_interval *value,
                      ef_error *error) {
    const ef_table *table = self->table;
    size_t place = ef_table_place_of(table, input);
    if (place == EF_TABLE_ABSENT) {
        *value = ef_crisp(ef_fis_input_initial(self->fis, input));
        return true;
    }
    const char *cell = ef_table_cell(table, row, place);
    if (!self->any_fuzzy || !looks_fuzzy(cell)) {
        double number = 0;
        bool has_word = *cell != '\0' && cell[1] >= 'A';
        bool ok = (has_word && parse_special(cell, &number)) ||
                  ef_table_number(table, row, input, &number, error);
        *value = ef_crisp(number);
        return ok;
    }
    if (!parse_fuzzy(cell, value)) {
        return ef_table_fail(table, row, place, error,
                             "this is not a fuzzy value; write [1 2 3], [1 2 3 4], between 1 and "
                             "3, or about 2, with points for decimals");
    }
    return (ef_interval_is_ordered(*value) && isfinite(value->high - value->low)) ||
           ef_table_fail(table, row, place, error,
                         "a fuzzy value's numbers must be finite, and go from least to greatest");
}

bool fis_inputs_row(const fis_inputs *self, size_t row, ef_interval *values, ef_error *error) {
    for (size_t i = 0; i < self->count; i++) {
        if (!read_cell(self, row, i, &values[i], error)) {
            return false;
        }
    }
    return true;
}

/* A misspelt header must not quietly leave an input at its declared value. */
static void warn_of_slip(const fis_inputs *self, size_t place) {
    size_t input = ef_table_slip_at(self->table, place);
    if (input != EF_TABLE_ABSENT) {
        ef_error warning = {0};
        (void)ef_table_fail(self->table, EF_TABLE_ABSENT, place, &warning,
                            "this column is ignored, and %s keeps its declared value; is it meant "
                            "for that?",
                            self->columns[input].name);
        command_warn(warning.message);
    }
}

bool fis_inputs_open(fis_inputs *self, const ef_fis *fis, const char *path, ef_error *error) {
    *self = (fis_inputs){.fis = fis, .count = ef_fis_input_count(fis)};
    for (size_t i = 0; i < self->count; i++) {
        self->columns[i] = (ef_column){.name = ef_fis_input_name(fis, i),
                                       .required = isnan(ef_fis_input_initial(fis, i))};
    }
    self->table = ef_table_read(path, self->columns, self->count, error);
    if (self->table == NULL) {
        return false;
    }
    size_t rows = ef_table_row_count(self->table);
    for (size_t place = 0; place < ef_table_place_count(self->table); place++) {
        warn_of_slip(self, place);
        bool wanted = ef_table_column_at(self->table, place) != EF_TABLE_ABSENT;
        for (size_t row = 0; wanted && !self->any_fuzzy && row < rows; row++) {
            self->any_fuzzy = looks_fuzzy(ef_table_cell(self->table, row, place));
        }
    }
    return true;
}
