#include "emberfed/table.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/text/ascii.h"
#include "lib/text/table_parts.h"

/* "#1,5" and "#N/A" are rows, whose faults must show. */
static bool skip_comment(ef_splitter *splitter) {
    const char *at = splitter->at;
    if (*at != '#') {
        return false;
    }
    const char *end = strchrnul(at, '\n');
    bool one_cell =
        splitter->separator != '\n' && memchr(at, splitter->separator, (size_t)(end - at)) == NULL;
    if (at[1] != ' ' && !one_cell) {
        return false;
    }
    splitter->at = end + (*end != '\0');
    splitter->line++;
    return true;
}

static bool add_row(ef_table *self, const ef_record *record, ef_error *error) {
    if (record->filled > self->width) {
        return ef_bad_input(
            error, "%s:%zu: column %zu: the row has %zu cells, but the header has %zu; %s",
            self->name, record->line, record->filled, record->filled, self->width,
            self->separator == ',' ? "name every column, and put quotes around a decimal comma"
                                   : "name every column");
    }
    if (self->lines.count == EF_TABLE_ROW_LIMIT ||
        self->cells.count + self->width > EF_TABLE_CELL_LIMIT) {
        return ef_bad_input(error,
                            "%s:%zu: a table may have at most %d rows and %d cells; split it",
                            self->name, record->line, EF_TABLE_ROW_LIMIT, EF_TABLE_CELL_LIMIT);
    }
    if (!EF_PUSH(self->lines, (uint32_t)record->line) ||
        !EF_RESERVE(self->cells, self->cells.count + self->width)) {
        return ef_out_of_memory(error);
    }
    for (size_t place = 0; place < self->width; place++) {
        self->cells.items[self->cells.count++] =
            place < record->count ? (uint32_t)(record->cells[place] - self->store) : 0;
    }
    return true;
}

/* A row may stop short of a column of remarks. If it stops short of one of numbers, it may as well
 * have lost a cell in its middle. */
static bool check_short_row(const ef_table *self, size_t line, size_t count, ef_error *error) {
    for (size_t place = count; place < self->width; place++) {
        bool wanted = ef_table_column_at(self, place) != EF_TABLE_ABSENT;
        for (size_t row = 0; row < self->lines.count && !wanted; row++) {
            double number = 0;
            const char *rest = ef_number_scan(ef_table_cell(self, row, place), &number);
            if (rest != NULL && (*rest == '\0' || *rest == ',')) {
                return ef_bad_input(error,
                                    "%s:%zu: column %zu: the row has %zu cells, but the header has "
                                    "%zu; give it a cell for each column",
                                    self->name, line, count + 1, count, self->width);
            }
        }
    }
    return true;
}

static bool take_rows(ef_table *self, ef_splitter *splitter, ef_error *error) {
    size_t fewest = self->width;
    size_t fewest_line = 0;
    bool first = true;
    ef_record record;
    while (*splitter->at != '\0') {
        if (skip_comment(splitter)) {
            continue;
        }
        const char *fault = ef_record_take(&record, splitter);
        if (fault != NULL) {
            return ef_bad_input(error, "%s:%zu: column %zu: %s", self->name, record.line,
                                record.count + 1, fault);
        }
        if (record.filled == 0 || ef_table_is_header(self, &record)) {
            continue;
        }
        bool units = false;
        if (first && !ef_table_take_units(self, &record, &units, error)) {
            return false;
        }
        first = false;
        if (!units && !add_row(self, &record, error)) {
            return false;
        }
        if (!units && record.count < fewest) {
            fewest = record.count;
            fewest_line = record.line;
        }
    }
    return check_short_row(self, fewest_line, fewest, error);
}

ef_table *ef_table_parse(const char *name, const char *text, const ef_column *columns, size_t count,
                         ef_error *error) {
    ef_table *self = calloc(1, sizeof *self);
    if (self != NULL) {
        self->name = strdup(name);
        self->store = calloc(strlen(text) + 2, 1);
        self->bindings = calloc(count + 1, sizeof *self->bindings);
    }
    if (self == NULL || self->name == NULL || self->store == NULL || self->bindings == NULL) {
        (void)ef_out_of_memory(error);
        ef_table_free(self);
        return NULL;
    }
    self->columns = columns;
    self->column_count = count;
    for (size_t column = 0; column < count; column++) {
        self->bindings[column].place = EF_TABLE_ABSENT;
    }
    ef_splitter splitter = {.at = text};
    if (!ef_table_take_header(self, &splitter, error) || !take_rows(self, &splitter, error) ||
        !ef_table_settle_numbers(self, error)) {
        ef_table_free(self);
        return NULL;
    }
    return self;
}

ef_table *ef_table_read(const char *path, const ef_column *columns, size_t count, ef_error *error) {
    char *text = ef_text_read(path, error);
    ef_table *self = text != NULL ? ef_table_parse(path, text, columns, count, error) : NULL;
    free(text);
    return self;
}

void ef_table_free(ef_table *self) {
    if (self != NULL) {
        free(self->name);
        free(self->bindings);
        free(self->store);
        free(self->cells.items);
        free(self->lines.items);
        free(self);
    }
}

size_t ef_table_row_count(const ef_table *self) {
    return self->lines.count;
}

size_t ef_table_place_count(const ef_table *self) {
    return self->width;
}

size_t ef_table_place_of(const ef_table *self, size_t column) {
    return column < self->column_count ? self->bindings[column].place : EF_TABLE_ABSENT;
}

size_t ef_table_column_at(const ef_table *self, size_t place) {
    for (size_t column = 0; column < self->column_count; column++) {
        if (self->bindings[column].place == place) {
            return column;
        }
    }
    return EF_TABLE_ABSENT;
}

const char *ef_table_header(const ef_table *self, size_t place) {
    return self->header.cells[place];
}

const char *ef_table_cell(const ef_table *self, size_t row, size_t place) {
    return self->store + self->cells.items[row * self->width + place];
}

bool ef_table_is_blank(const ef_table *self, size_t place) {
    bool blank = *ef_table_header(self, place) == '\0';
    for (size_t row = 0; row < self->lines.count && blank; row++) {
        blank = *ef_table_cell(self, row, place) == '\0';
    }
    return blank;
}

size_t ef_table_line(const ef_table *self, size_t row) {
    return row == EF_TABLE_ABSENT ? self->header.line : self->lines.items[row];
}

void ef_table_locate(const ef_table *self, size_t row, size_t place, ef_error *error) {
    ef_error_prefix(error, "%s:%zu: column %zu (%.*s)", self->name, ef_table_line(self, row),
                    place + 1, EF_QUOTED(ef_table_header(self, place)));
}
