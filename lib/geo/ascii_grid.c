#include "lib/geo/ascii_grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "emberfed/text.h"

enum {
    WORD_SIZE = 128,
    WHOLE_DIGITS = 9,
    DOS_END_OF_FILE = 0x1A,
};

/* What a header's line gives. */
typedef enum {
    COLUMNS,
    ROWS,
    WEST,
    SOUTH,
    CELL_WIDTH,
    CELL_HEIGHT,
    NODATA,
    MULTIPLIER,
    REMARK,
    FACT_COUNT,
} fact;

static const char *const fact_names[] = {"ncols",     "nrows",    "xllcorner",
                                         "yllcorner", "cellsize", "dy"};

static const struct {
    const char *name;
    fact gives;
} keys[] = {
    {"ncols", COLUMNS},
    {"nrows", ROWS},
    {"xllcorner", WEST},
    {"yllcorner", SOUTH},
    {"xllcenter", WEST},
    {"yllcenter", SOUTH},
    {"cellsize", CELL_WIDTH},
    {"dx", CELL_WIDTH},
    {"dy", CELL_HEIGHT},
    {"nodata_value", NODATA},
    {"byteorder", REMARK},
    {"cols:", COLUMNS},
    {"rows:", ROWS},
    {"west:", WEST},
    {"south:", SOUTH},
    {"east:", CELL_WIDTH},
    {"north:", CELL_HEIGHT},
    {"null:", NODATA},
    {"multiplier:", MULTIPLIER},
    {"type:", REMARK},
};

typedef struct {
    FILE *file;
    const char *name;
    ef_ascii_grid *grid;
    ef_error *error;

    char word[WORD_SIZE]; /* empty at the end */
    int next;             /* the character after it */
    size_t line;
    bool starts_line;
    bool is_indented;

    const char *given[FACT_COUNT]; /* the keys that gave each */
    double facts[FACT_COUNT];
    size_t unclear_comma_line; /* the first with a comma that may part thousands */
    bool has_decimal_comma;
} scanner;

static bool is_space(int c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

/* A longer word than there is room for ends in a "?", so it is no number. */
static void take_word(scanner *self) {
    int c = self->next;
    self->starts_line = self->is_indented = false;
    for (int last = 0; is_space(c); last = c, c = getc_unlocked(self->file)) {
        self->is_indented = c != '\n' && c != '\r';
        if (!self->is_indented) {
            self->starts_line = true;
            self->line += !(c == '\n' && last == '\r');
        }
    }
    size_t length = 0;
    for (; c != EOF && c != DOS_END_OF_FILE && !is_space(c); c = getc_unlocked(self->file)) {
        if (length == WORD_SIZE - 1) {
            self->word[length - 1] = '?';
            break;
        }
        self->word[length++] = (char)(c > ' ' && c < 0x7F ? c : '?');
    }
    self->word[length] = '\0';
    self->next = c;
}

static const char *after_digits(const char *at) {
    while (*at >= '0' && *at <= '9') {
        at++;
    }
    return at;
}

static bool is_missing_mark(scanner *self) {
    const char *word = self->word;
    if (strcmp(word, "*") == 0 || strcasecmp(word + (*word == '-'), "nan") == 0 ||
        strcasecmp(word, "null") == 0) {
        self->grid->is_tidy = false;
        return true;
    }
    return false;
}

/* Whether the word is a number, and `*is_whole` unless it needs more than an integer. */
static bool is_number(scanner *self, bool *is_whole) {
    const char *first = self->word + (*self->word == '-' || *self->word == '+');
    const char *mark = after_digits(first);
    if (*mark == '\0') {
        *is_whole = *is_whole && mark - first <= WHOLE_DIGITS;
        return mark > first;
    }
    *is_whole = false;
    const char *end = *mark == '.' || *mark == ',' ? after_digits(mark + 1) : mark;
    if (mark == first && end <= mark + 1) {
        return false;
    }
    if (*mark == ',') {
        bool unclear = mark > first && mark - first <= 3 && *first != '0' && end - mark == 4;
        self->has_decimal_comma |= !unclear;
        if (unclear && self->unclear_comma_line == 0) {
            self->unclear_comma_line = self->line;
        }
    }
    if (*end == 'e' || *end == 'E') {
        const char *power = end + 1 + (end[1] == '-' || end[1] == '+');
        end = after_digits(power);
        return end > power && *end == '\0';
    }
    return *end == '\0';
}

static bool take_number(scanner *self, bool *is_whole) {
    return is_number(self, is_whole) || is_missing_mark(self) ||
           ef_bad_input(self->error, "%s:%zu: \"%.40s\" is not a number; %s", self->name,
                        self->line, self->word,
                        strpbrk(self->word, ",;") != NULL
                            ? "part the values with spaces, and write no thousands separators"
                            : "write the header's NODATA_value where there is no data");
}

static bool refuse_key(scanner *self) {
    const char *names[EF_COUNT(keys)];
    for (size_t i = 0; i < EF_COUNT(keys); i++) {
        names[i] = keys[i].name;
    }
    const char *nearest = ef_nearest_name(self->word, names, EF_COUNT(names));
    return ef_bad_input(self->error, "%s:%zu: \"%.40s\" has no place in a grid's header; %s%s%s",
                        self->name, self->line, self->word,
                        nearest != NULL ? "did you mean "
                                        : "part each name from its value with a space",
                        nearest != NULL ? nearest : "", nearest != NULL ? "?" : "");
}

static bool take_header_line(scanner *self) {
    size_t key = 0;
    while (key < EF_COUNT(keys) && strcasecmp(keys[key].name, self->word) != 0) {
        key++;
    }
    if (key == EF_COUNT(keys)) {
        return refuse_key(self);
    }
    fact gives = keys[key].gives;
    size_t line = self->line;
    self->grid->is_tidy &= !self->is_indented;
    take_word(self);
    if (self->given[gives] != NULL || self->starts_line || *self->word == '\0') {
        return ef_bad_input(self->error, "%s:%zu: %s %s", self->name, line, keys[key].name,
                            self->given[gives] != NULL ? "repeats an earlier line; keep one"
                                                       : "has no value");
    }
    self->given[gives] = keys[key].name;
    if (gives != REMARK &&
        !take_number(self, gives == NODATA ? &self->grid->is_whole : &(bool){true})) {
        return false;
    }
    if (ef_number_scan_marked(self->word, strchr(self->word, ',') != NULL ? ',' : '.',
                              &self->facts[gives]) == NULL) {
        self->facts[gives] = NAN;
    }
    take_word(self);
    return self->starts_line || *self->word == '\0' ||
           ef_bad_input(self->error, "%s:%zu: %s has more than one value", self->name, line,
                        keys[key].name);
}

static bool check_header(scanner *self) {
    const char *const *given = self->given;
    bool has_one_size = given[CELL_WIDTH] != NULL && strcmp(given[CELL_WIDTH], "cellsize") == 0;
    for (fact i = 0; i <= (has_one_size ? CELL_WIDTH : CELL_HEIGHT); i++) {
        if (given[i] == NULL || isnan(self->facts[i])) {
            return ef_bad_input(self->error, "%s: its header gives no %s", self->name,
                                fact_names[i]);
        }
        if (i <= ROWS && (self->facts[i] < 1.0 || self->facts[i] != floor(self->facts[i]))) {
            return ef_bad_input(self->error, "%s: its %s must be a whole number from 1", self->name,
                                given[i]);
        }
    }
    if ((strstr(given[WEST], "center") == NULL) != (strstr(given[SOUTH], "center") == NULL)) {
        return ef_bad_input(self->error,
                            "%s: its header has %s with %s; give two corners or two centres",
                            self->name, given[WEST], given[SOUTH]);
    }
    return given[MULTIPLIER] == NULL || self->facts[MULTIPLIER] == 1.0 ||
           ef_bad_input(self->error, "%s: its multiplier is not read; export it without one",
                        self->name);
}

static bool take_header(scanner *self) {
    take_word(self);
    self->grid->is_tidy = self->line == 1;
    while (((*self->word | ' ') >= 'a' && (*self->word | ' ') <= 'z') && !is_missing_mark(self)) {
        if (!take_header_line(self)) {
            return false;
        }
    }
    return check_header(self);
}

typedef struct {
    double values;
    double lines;
    size_t odd_line; /* the first that does not hold one row */
    double odd_count;
} tally;

/* A row may run over several lines, so a line's length counts only where there is other evidence.
 */
static bool check_tally(const scanner *self, const tally *seen) {
    double columns = self->facts[COLUMNS];
    double rows = self->facts[ROWS];
    if (seen->odd_line > 0 && seen->lines == rows) {
        return ef_bad_input(self->error,
                            "%s:%zu: this row has %.0f values, and the header says %.0f",
                            self->name, seen->odd_line, seen->odd_count, columns);
    }
    if (seen->values != columns * rows) {
        return ef_bad_input(self->error,
                            "%s: has %.0f values, and its header needs %.15g x %.15g; is it cut "
                            "short, or the header wrong?",
                            self->name, seen->values, columns, rows);
    }
    if (seen->odd_count == rows && seen->lines == columns && rows > 1.0) {
        return ef_bad_input(self->error,
                            "%s: has %.0f rows of %.0f values; are ncols and nrows swapped?",
                            self->name, columns, rows);
    }
    return self->unclear_comma_line == 0 || self->has_decimal_comma ||
           ef_bad_input(self->error,
                        "%s:%zu: its commas may mark decimals or thousands; write decimal points, "
                        "and no thousands separators",
                        self->name, self->unclear_comma_line);
}

static bool take_values(scanner *self) {
    tally seen = {0};
    while (*self->word != '\0') {
        size_t line = self->line;
        size_t count = 0;
        do {
            if (!take_number(self, &self->grid->is_whole)) {
                return false;
            }
            count++;
            take_word(self);
        } while (*self->word != '\0' && !self->starts_line);
        seen.values += (double)count;
        seen.lines++;
        if ((double)count != self->facts[COLUMNS] && seen.odd_line == 0) {
            seen.odd_line = line;
            seen.odd_count = (double)count;
        }
    }
    return check_tally(self, &seen);
}

bool ef_is_ascii_grid(const char *text) {
    text += strspn(text, " \t\r\n");
    for (size_t i = 0; i < EF_COUNT(keys); i++) {
        size_t length = strlen(keys[i].name);
        if (keys[i].gives < NODATA && strncasecmp(text, keys[i].name, length) == 0 &&
            (length > 2 || is_space(text[length]))) {
            return true;
        }
    }
    return false;
}

bool ef_ascii_grid_check(FILE *file, const char *name, ef_ascii_grid *grid, ef_error *error) {
    *grid = (ef_ascii_grid){.is_whole = true};
    scanner self = {file, name, grid, error, .next = getc_unlocked(file), .line = 1};
    return take_header(&self) && take_values(&self);
}

char *ef_ascii_grid_tidy(const char *text) {
    ef_buffer tidy = {0};
    ef_buffer_add(&tidy, "", 0);
    for (text += strspn(text, " \t\n\v\f"); *text != '\0';) {
        size_t length = strcspn(text, " \t\n\v\f");
        size_t gap = strspn(text + length, " \t\n\v\f");
        bool is_missing = *text == '*' || strncasecmp(text + (*text == '-'), "nan", 3) == 0 ||
                          (length == 4 && strncasecmp(text, "null", 4) == 0);
        ef_buffer_add(&tidy, is_missing ? "-9999" : text, is_missing ? strlen("-9999") : length);
        ef_buffer_add(&tidy, memchr(text + length, '\n', gap) != NULL ? "\n" : " ", 1);
        text += length + gap;
    }
    if (tidy.failed) {
        free(tidy.text);
        return NULL;
    }
    return tidy.text;
}
