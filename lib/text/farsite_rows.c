#include "lib/text/farsite_rows.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "emberfed/memory.h"
#include "emberfed/text.h"
#include "lib/text/ascii.h"

enum {
    HEADING_LIMIT = 100, /* lines, empty ones aside */
    LEAST_NUMBERS = 3,   /* in any row of any of the files */
    MARK_SEARCH_SIZE = 4096,
    WORD_SIZE = 32,
};

/* ---- Lines ---- */

/* A row starts with a whole number, so what follows that tells how the line is parted. Spaces
 * stand for any white space. */
static char separator_of(const char *line) {
    const char *at = ef_skip_spaces(line);
    while (*at != '\0' && ef_space_size(at) == 0 && strchr(",;|", *at) == NULL) {
        at++;
    }
    at += strspn(at, " ");
    return (char)(*at != '\0' && strchr(",;|", *at) != NULL ? *at : ' ');
}

/* Ends the field that starts at `*at`, and moves past its separator. */
static char *cut_field(char **at, char separator) {
    bool quoted = **at == '"' && strchr(*at + 1, '"') != NULL;
    char *field = *at + quoted;
    char *end = quoted ? strchr(field, '"') : field;
    char *next = end + quoted;
    while (*next != '\0' && (separator == ' ' ? ef_space_size(next) == 0 : *next != separator)) {
        size_t space = ef_space_size(next);
        next += space > 0 ? space : 1;
        end = quoted || space > 0 ? end : next;
    }
    *at = next + (*next == '\0' ? 0 : separator == ' ' ? ef_space_size(next) : 1);
    /* A spreadsheet pads a row that it took for one cell. */
    while (!quoted && end > field && (end[-1] == ',' || end[-1] == ';')) {
        end--;
    }
    *end = '\0';
    return field;
}

static void split(char *line, ef_fields *fields) {
    char separator = separator_of(line);
    bool passed_empty = false;
    fields->count = 0;
    const char *tabs = strstr(ef_skip_spaces(line), "\t\t");
    fields->has_tab_run = tabs != NULL && *ef_skip_spaces(tabs) != '\0';
    fields->has_hole = false;
    for (char *at = line; fields->count < EF_MOST_FIELDS;) {
        const char *start = ef_skip_spaces(at);
        if (*start == '\0' || *start == '#') {
            return;
        }
        at += start - at;
        char *field = cut_field(&at, separator);
        if (*field == '\0') {
            passed_empty = fields->count > 0;
        } else {
            fields->has_hole |= passed_empty;
            fields->fields[fields->count++] = field;
        }
    }
}

static void cut_line(ef_farsite_rows *self) {
    char *line = self->at;
    char *end = strchrnul(line, '\n');
    self->at = end + (*end != '\0');
    *end = '\0';
    self->row.line = ++self->line;
    split(line, &self->row);
}

bool ef_farsite_is_number(const char *field, double *value) {
    const char *rest = ef_number_scan_marked(field, strchr(field, ',') != NULL ? ',' : '.', value);
    return rest != NULL && *rest == '\0';
}

/* A row with a slip in it must not pass for a title. */
static bool is_row(const ef_fields *line) {
    size_t numbers = 0;
    double value = 0;
    for (size_t i = 0; i < line->count; i++) {
        numbers += ef_farsite_is_number(line->fields[i], &value);
    }
    return (numbers >= LEAST_NUMBERS && 2 * numbers >= line->count) ||
           (numbers >= 2 && ef_farsite_is_number(line->fields[0], &value));
}

/* ---- The heading ---- */

/* The letters and digits at the start of a text, in lower case. Returns what follows them. */
static const char *take_word(const char *text, char word[WORD_SIZE]) {
    size_t length = 0;
    for (; ef_is_letter(*text) || ef_is_digit(*text) || *text == '_' || *text == '-'; text++) {
        if (length + 1 < WORD_SIZE && *text != '_' && *text != '-') {
            word[length++] = ef_lower(*text);
        }
    }
    word[length] = '\0';
    return text;
}

static const char *skip_marks(const char *text) {
    while (*text != '\0' && *text != '\n' && !ef_is_letter(*text) && !ef_is_digit(*text)) {
        text++;
    }
    return text;
}

static ef_unit_system system_named(const char *word) {
    return strcmp(word, "english") == 0  ? EF_ENGLISH
           : strcmp(word, "metric") == 0 ? EF_METRIC
                                         : EF_UNITS_UNTOLD;
}

typedef struct {
    ef_unit_system system;
    bool is_stream;
    double declared_rows;
} heading_line;

static heading_line read_heading_line(const char *line) {
    char key[WORD_SIZE];
    char value[WORD_SIZE];
    const char *after_key = take_word(line + strspn(line, " \t\",;"), key);
    const char *rest = skip_marks(take_word(skip_marks(after_key), value));
    heading_line found = {EF_UNITS_UNTOLD, false, NAN};
    if (*value == '\0' || strcmp(value, "units") == 0) {
        found.system = *rest == '\0' || *rest == '\n' ? system_named(key) : EF_UNITS_UNTOLD;
    } else if (strcmp(key, "rawsunits") == 0) {
        found.system = system_named(value);
    } else if (strcmp(key, "raws") == 0 && *after_key == ':') {
        found.is_stream = ef_farsite_is_number(value, &found.declared_rows);
    }
    found.is_stream |= ef_is_among(key, "rawsunits rawselevation rawswinds");
    return found;
}

bool ef_farsite_is_marked(const char *text) {
    for (const char *at = text; *at != '\0' && at - text < MARK_SEARCH_SIZE;) {
        heading_line found = read_heading_line(at);
        if (found.is_stream || found.system != EF_UNITS_UNTOLD) {
            return true;
        }
        at = strchrnul(at, '\n');
        at += *at != '\0';
    }
    return false;
}

static bool note_heading_line(ef_farsite_rows *self, ef_error *error) {
    heading_line found = read_heading_line(self->at);
    self->is_stream |= found.is_stream;
    self->declared_rows = isnan(found.declared_rows) ? self->declared_rows : found.declared_rows;
    if (found.system == EF_UNITS_UNTOLD) {
        return true;
    }
    if (self->system != EF_UNITS_UNTOLD && self->system != found.system) {
        return ef_farsite_fail(self, self->line + 1, error,
                               "the file names both English and metric units; keep one");
    }
    self->system = found.system;
    return true;
}

static bool check_row(ef_farsite_rows *self, ef_error *error) {
    if (self->row.count > 0 && ++self->rows_taken > self->row_limit) {
        return ef_farsite_fail(self, self->row.line, error,
                               "such a file may have at most %zu rows; remove those not needed",
                               self->row_limit);
    }
    return self->row.count == 0 || !self->row.has_hole ||
           ef_farsite_fail(self, self->row.line, error,
                           "a cell is empty; fill it in, or remove the row");
}

bool ef_farsite_open(ef_farsite_rows *self, const char *path, const char *text, size_t row_limit,
                     ef_error *error) {
    *self = (ef_farsite_rows){.path = path,
                              .text = strdup(text),
                              .row_limit = row_limit,
                              .system = EF_UNITS_UNTOLD,
                              .declared_rows = NAN};
    if (self->text == NULL) {
        return ef_out_of_memory(error);
    }
    self->at = self->text;
    for (size_t lines = 0; lines < HEADING_LIMIT && *self->at != '\0';) {
        if (!note_heading_line(self, error)) {
            return false;
        }
        cut_line(self);
        if (self->row.count > 0 && is_row(&self->row)) {
            return check_row(self, error);
        }
        if (self->row.count > LEAST_NUMBERS) {
            self->headings = self->row;
        }
        lines += self->row.count > 0;
    }
    return ef_bad_input(error, "%s: there are no rows of numbers in its first %d lines", path,
                        HEADING_LIMIT);
}

void ef_farsite_close(ef_farsite_rows *self) {
    free(self->text);
}

bool ef_farsite_next(ef_farsite_rows *self, ef_error *error) {
    self->row.count = 0;
    while (self->row.count == 0 && *self->at != '\0') {
        cut_line(self);
    }
    return check_row(self, error);
}

/* ---- Fields ---- */

static bool is_heading_of(const ef_field *field, const char *heading) {
    char word[WORD_SIZE];
    take_word(heading, word);
    return field->headings != NULL && ef_is_among(word, field->headings);
}

bool ef_farsite_check_headings(const ef_farsite_rows *self, const ef_field *const *fields,
                               size_t count, ef_error *error) {
    const ef_fields *names = &self->headings;
    size_t known = 0;
    size_t stray = SIZE_MAX;
    size_t proper = 0;
    for (size_t place = 0; place < names->count; place++) {
        size_t i = 0;
        while (i < count && !is_heading_of(fields[i], names->fields[place])) {
            i++;
        }
        known += i < count;
        bool in_place = place < count && is_heading_of(fields[place], names->fields[place]);
        if (i < count && !in_place && stray == SIZE_MAX) {
            stray = place;
            proper = i;
        }
    }
    /* A title has few of the names, and names with spaces in them cannot be counted off. */
    bool names_columns = 2 * known > names->count && names->count <= self->row.count;
    return !names_columns || stray == SIZE_MAX ||
           ef_farsite_fail(self, names->line, error,
                           "%.*s is column %zu, and FARSITE has the %s in column %zu; put the "
                           "columns in its order",
                           EF_QUOTED(names->fields[stray]), stray + 1, fields[proper]->name,
                           proper + 1);
}

bool ef_farsite_check_count(const ef_farsite_rows *self, const ef_field *const *fields,
                            size_t least, size_t count, ef_error *error) {
    size_t found = self->row.count;
    if (found < count && self->row.has_tab_run) {
        return ef_farsite_fail(self, self->row.line, error,
                               "a cell is empty; fill it in, or put one tab between fields");
    }
    if (found >= least && found <= count) {
        return true;
    }
    ef_error_set(error, EF_BAD_INPUT, "the row has %zu field%s; give", found,
                 found == 1 ? "" : "s");
    for (size_t i = 0; i < count; i++) {
        ef_error_set(error, EF_BAD_INPUT, "%s%s %s", error->message,
                     i == 0       ? ""
                     : i == least ? ", and perhaps"
                                  : ",",
                     fields[i]->name);
    }
    ef_error_prefix(error, "%s:%zu", self->path, self->row.line);
    return false;
}

static bool read_number(const ef_farsite_rows *self, size_t place, const ef_field *field,
                        double *value, ef_error *error) {
    const char *text = self->row.fields[place];
    if (!ef_farsite_is_number(text, value) || (field->is_whole && *value != floor(*value))) {
        return ef_farsite_fail(self, self->row.line, error,
                               "field %zu (%s): \"%.*s\" is not a%s number", place + 1, field->name,
                               EF_QUOTED(text), field->is_whole ? " whole" : "");
    }
    bool is_english = self->system != EF_METRIC;
    const char *unit = field->units[is_english ? EF_ENGLISH : EF_METRIC];
    double scale = unit != NULL ? field->scales[is_english ? EF_ENGLISH : EF_METRIC] : 1;
    double offset = is_english ? field->english_offset : 0;
    *value = (*value + offset) * scale;
    if (*value >= field->least && *value <= field->most) {
        return true;
    }
    char least[EF_NUMBER_SIZE];
    char most[EF_NUMBER_SIZE];
    return ef_farsite_fail(
        self, self->row.line, error,
        "field %zu (%s): %.*s is out of range; it must be from %s to %s%s%s%s", place + 1,
        field->name, EF_QUOTED(text), ef_number_print(least, field->least / scale - offset, 5),
        ef_number_print(most, field->most / scale - offset, 5), unit != NULL ? " " : "",
        unit != NULL ? unit : "",
        unit == NULL ? ""
        : is_english ? ", unless the file is metric and should say so"
                     : ", unless the file is in English units and should say so");
}

bool ef_farsite_numbers(const ef_farsite_rows *self, size_t first, const ef_field *const *fields,
                        size_t count, double *values, ef_error *error) {
    for (size_t i = 0; i < count; i++) {
        if (!read_number(self, first + i, fields[i], &values[i], error)) {
            return false;
        }
    }
    return true;
}

const char *ef_farsite_join(ef_farsite_rows *self, size_t first, size_t end) {
    char *joined = self->row.fields[first];
    char *at = joined + strlen(joined);
    for (size_t i = first + 1; i < end; i++) {
        size_t length = strlen(self->row.fields[i]);
        *at++ = ' ';
        memmove(at, self->row.fields[i], length + 1);
        at += length;
    }
    for (at = joined; *at != '\0'; at++) {
        *at = (char)((unsigned char)*at < ' ' || *at == '\x7F' ? ' ' : *at);
    }
    return joined;
}
