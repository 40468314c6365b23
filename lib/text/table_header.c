/* Finds a table's header, and matches its cells to the wanted columns. */
#include <stdlib.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/text/ascii.h"
#include "lib/text/table_parts.h"

enum {
    SEARCH_SIZE = 1 << 18, /* bytes in which the header is sought */
    RANK_NONE = 0,
    RANK_ALIAS = 1,
    RANK_NAME = 2,
    RANK_EXACT = 3,
};

typedef struct {
    size_t column;
    int rank;
    char note[EF_NOTE_SIZE];
} match;

static const char *skip_joints(const char *text) {
    text = ef_skip_spaces(text);
    while (*text != '\0' && strchr("_-./,:#*", *text) != NULL) {
        text = ef_skip_spaces(text + 1);
    }
    return text;
}

/* What follows the first `size` bytes of `name` in a header, whatever its case and spacing. */
static const char *after_name(const char *header, const char *name, size_t size) {
    for (size_t i = 0; i < size; i++) {
        if (strchr("_-. ", name[i]) != NULL) {
            continue;
        }
        header = skip_joints(header);
        if (ef_lower(*header++) != ef_lower(name[i])) {
            return NULL;
        }
    }
    return header;
}

/* Copies "(km/h)", "[km/h]", "in km/h" or "_kmh" without what is around the unit. Returns whether
 * it was in brackets. */
static bool copy_note(const char *text, char note[EF_NOTE_SIZE]) {
    text = skip_joints(text);
    size_t length = strlen(text);
    bool bracketed = length >= 2 && strchr("([", *text) && strchr(")]", text[length - 1]);
    const char *end = text + length - bracketed;
    text = ef_skip_spaces(text + bracketed);
    if (ef_after_prefix(text, "in ") != NULL || ef_after_prefix(text, "in_") != NULL) {
        text += 3;
    }
    length = end - text < EF_NOTE_SIZE ? (size_t)(end - text) : (size_t)ef_quoted_size(text);
    memcpy(note, text, length);
    note[length] = '\0';
    return bracketed;
}

static bool is_named(const ef_column *column, const char *header, const char *name, size_t size,
                     char note[EF_NOTE_SIZE]) {
    const char *rest = after_name(header, name, size);
    if (rest == NULL) {
        return false;
    }
    bool word_goes_on = ef_is_digit(*rest) || (ef_is_letter(*rest) && ef_lower(*rest) == *rest);
    if (word_goes_on && column->dimension != EF_SPEED) {
        return false;
    }
    return copy_note(rest, note) || ef_unit_find(note, column->dimension) != NULL;
}

static int rank_of(const ef_column *column, const char *header, char note[EF_NOTE_SIZE]) {
    if (is_named(column, header, column->name, strlen(column->name), note)) {
        return strcmp(header, column->name) == 0 ? RANK_EXACT : RANK_NAME;
    }
    for (const char *alias = column->aliases; alias != NULL && *alias != '\0';) {
        size_t size = strcspn(alias, " ");
        if (is_named(column, header, alias, size, note)) {
            return RANK_ALIAS;
        }
        alias += size + (alias[size] == ' ');
    }
    return RANK_NONE;
}

static match match_header(const ef_table *self, const char *header) {
    match best = {.column = EF_TABLE_ABSENT};
    for (size_t column = 0; column < self->column_count && *header != '\0'; column++) {
        match next = {.column = column};
        next.rank = rank_of(&self->columns[column], header, next.note);
        if (next.rank > best.rank) {
            best = next;
        }
    }
    return best;
}

typedef struct {
    size_t offset;
    size_t line;
    char separator;
    size_t matches;
    size_t cells;
} candidate;

static bool is_better(candidate a, candidate b) {
    /* A title is words that spaces part, so spaces are the last resort. */
    if (a.matches > 0 && b.matches > 0 && (a.separator == ' ') != (b.separator == ' ')) {
        return b.separator == ' ';
    }
    if (a.matches != b.matches) {
        return a.matches > b.matches;
    }
    return a.cells > b.cells && a.separator != ' ' &&
           (a.line == b.line || a.matches == 0 || b.cells == 1);
}

/* The line and separator that give the most wanted columns. */
static candidate find_header(ef_table *self, const char *text) {
    candidate best = {0};
    size_t tried = 0;
    size_t line = 1;
    for (const char *at = text; *at != '\0' && tried < EF_TABLE_TITLE_LIMIT; line++) {
        bool empty = at[strspn(at, ",;\t| ")] == '\n';
        tried += !empty;
        for (const char *separator = ",;\t| "; *separator != '\0' && !empty; separator++) {
            ef_splitter splitter = {at, line, *separator, self->store + 1};
            ef_record *record = &self->header;
            bool whole = ef_record_take(record, &splitter) == NULL;
            candidate next = {(size_t)(at - text), line, *separator, 0, record->count + !whole};
            for (size_t place = 0; place < record->filled; place++) {
                next.matches += match_header(self, record->cells[place]).rank != RANK_NONE;
            }
            best = is_better(next, best) ? next : best;
        }
        at = strchrnul(at, '\n');
        at += *at != '\0';
    }
    return best;
}

static bool bind_unit(ef_table *self, size_t column, ef_error *error) {
    const ef_column *wanted = &self->columns[column];
    ef_binding *binding = &self->bindings[column];
    /* A plain number's unit is the user's own affair. */
    const char *unit = wanted->dimension == EF_NUMBER ? "" : binding->note;
    binding->unit = ef_unit_find(unit, wanted->dimension);
    double unused = 0;
    if (wanted->is_time || ef_unit_convert(unit, wanted->dimension, &unused, error)) {
        return true;
    }
    ef_table_locate(self, EF_TABLE_ABSENT, binding->place, error);
    return false;
}

static bool bind_place(ef_table *self, size_t place, ef_error *error) {
    match found = match_header(self, self->header.cells[place]);
    if (found.rank == RANK_NONE) {
        return true;
    }
    ef_binding *binding = &self->bindings[found.column];
    if (binding->rank != RANK_NONE && (binding->rank == RANK_ALIAS) == (found.rank == RANK_ALIAS)) {
        return ef_table_fail(self, EF_TABLE_ABSENT, place, error,
                             "column %zu is %s too; remove or rename one of the two",
                             binding->place + 1, self->columns[found.column].name);
    }
    if (found.rank > binding->rank) {
        binding->place = place;
        binding->rank = found.rank;
        memcpy(binding->note, found.note, sizeof binding->note);
    }
    return true;
}

size_t ef_table_slip_at(const ef_table *self, size_t place) {
    if (ef_table_column_at(self, place) != EF_TABLE_ABSENT) {
        return EF_TABLE_ABSENT;
    }
    const char *header = self->header.cells[place];
    char word[EF_NOTE_SIZE] = "";
    size_t length = strcspn(header, "([");
    memcpy(word, header, length < sizeof word ? length : sizeof word - 1);
    const char *nearest = NULL;
    size_t slip = EF_TABLE_ABSENT;
    for (size_t column = 0; column < self->column_count; column++) {
        const char *const pair[] = {self->columns[column].name, nearest};
        if (self->bindings[column].place == EF_TABLE_ABSENT &&
            ef_nearest_name(word, pair, nearest != NULL ? 2 : 1) == pair[0]) {
            nearest = pair[0];
            slip = column;
        }
    }
    return slip;
}

static bool check_required(const ef_table *self, ef_error *error) {
    for (size_t column = 0; column < self->column_count; column++) {
        const char *name = self->columns[column].name;
        if (!self->columns[column].required || self->bindings[column].place != EF_TABLE_ABSENT) {
            continue;
        }
        for (size_t place = 0; place < self->width; place++) {
            if (ef_table_slip_at(self, place) == column) {
                return ef_table_fail(self, EF_TABLE_ABSENT, place, error,
                                     "unknown column; did you mean %s?", name);
            }
        }
        return ef_bad_input(error, "%s:%zu: the header has no column %s; add it", self->name,
                            self->header.line, name);
    }
    return true;
}

static bool fail_without_header(const ef_table *self, ef_error *error) {
    ef_error_set(error, EF_BAD_INPUT,
                 "%s:1: there is no header; put a row above the values that names their columns",
                 self->name);
    for (size_t column = 0; column < self->column_count; column++) {
        ef_error_set(error, EF_BAD_INPUT, "%s%s%s", error->message, column == 0 ? ": " : ", ",
                     self->columns[column].name);
    }
    return false;
}

bool ef_table_take_header(ef_table *self, ef_splitter *splitter, ef_error *error) {
    char *top = strndup(splitter->at, SEARCH_SIZE);
    if (top == NULL) {
        return ef_out_of_memory(error);
    }
    candidate found = find_header(self, top);
    free(top);
    if (found.cells == 0) {
        return ef_bad_input(error, "%s: the file is empty", self->name);
    }
    self->separator = (char)(found.cells > 1 ? found.separator : '\n');
    *splitter =
        (ef_splitter){splitter->at + found.offset, found.line, self->separator, self->store + 1};
    const char *fault = ef_record_take(&self->header, splitter);
    if (fault != NULL) {
        return ef_bad_input(error, "%s:%zu: column %zu: %s", self->name, found.line,
                            self->header.count + 1, fault);
    }
    /* With commas, a cell under no name may be the tail of a number with a decimal comma. */
    bool named_only = self->separator == ',' || self->separator == ' ';
    self->width = named_only ? self->header.filled : self->header.count;
    for (size_t place = 0; place < self->width; place++) {
        if (!bind_place(self, place, error)) {
            return false;
        }
    }
    bool known = found.matches > 0 || self->column_count == 0;
    for (size_t place = 0; place < self->width && !known; place++) {
        known = ef_table_slip_at(self, place) != EF_TABLE_ABSENT;
    }
    for (size_t column = 0; column < self->column_count; column++) {
        if (self->bindings[column].place != EF_TABLE_ABSENT && !bind_unit(self, column, error)) {
            return false;
        }
    }
    return known ? check_required(self, error) : fail_without_header(self, error);
}

bool ef_table_is_header(const ef_table *self, const ef_record *record) {
    if (record->filled != self->header.filled) {
        return false;
    }
    for (size_t place = 0; place < record->filled; place++) {
        if (strcmp(record->cells[place], self->header.cells[place]) != 0) {
            return false;
        }
    }
    return true;
}

static bool is_units(const ef_table *self, const ef_record *record) {
    bool any = false;
    size_t dashes = 0;
    for (size_t place = 0; place < record->filled; place++) {
        char note[EF_NOTE_SIZE];
        const char *cell = record->cells[place];
        bool bracketed = copy_note(cell, note);
        double number = 0;
        if (ef_number_scan(note, &number) != NULL) {
            return false;
        }
        dashes += *cell == '-' && *note == '\0';
        size_t column = ef_table_column_at(self, place);
        if (column != EF_TABLE_ABSENT && *note != '\0') {
            any = any || bracketed || ef_unit_find(note, self->columns[column].dimension) != NULL;
        }
    }
    /* A dash stands for no unit; alone, it is more likely a missing value. */
    size_t used = 0;
    for (size_t place = 0; place < record->filled; place++) {
        used += *record->cells[place] != '\0';
    }
    return any || (dashes > 1 && dashes == used);
}

bool ef_table_take_units(ef_table *self, const ef_record *record, bool *taken, ef_error *error) {
    *taken = is_units(self, record);
    for (size_t column = 0; column < self->column_count && *taken; column++) {
        ef_binding *binding = &self->bindings[column];
        char note[EF_NOTE_SIZE];
        copy_note(binding->place < record->count ? record->cells[binding->place] : "", note);
        if (*note == '\0') {
            continue;
        }
        const ef_unit *above = *binding->note != '\0' ? binding->unit : NULL;
        memcpy(binding->note, note, sizeof note);
        if (!bind_unit(self, column, error)) {
            return false;
        }
        if (above != NULL && above != binding->unit) {
            return ef_table_fail(self, EF_TABLE_ABSENT, binding->place, error,
                                 "line %zu gives it another unit; keep one", record->line);
        }
    }
    return true;
}
