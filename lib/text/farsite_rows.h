/* What FARSITE's text files have in common: a few lines of heading, one of which may name the
 * units, and then rows of fields in a fixed order. */
#ifndef LIB_TEXT_FARSITE_ROWS_H
#define LIB_TEXT_FARSITE_ROWS_H

#include <stddef.h>

#include "emberfed/units.h"

enum {
    EF_MOST_FIELDS = 64
};

typedef enum {
    EF_ENGLISH,
    EF_METRIC,
    EF_UNITS_UNTOLD,
} ef_unit_system;

typedef struct {
    const char *name;
    const char *headings; /* that a line of column names may give it, in lower case */
    double least;         /* once it is converted */
    double most;
    bool is_whole;
    const char *units[2]; /* by system, if it is converted */
    double scales[2];
    double english_offset; /* added before the scale */
} ef_field;

typedef struct {
    size_t line;
    size_t count; /* 0 after the last row */
    char *fields[EF_MOST_FIELDS];
    bool has_hole;    /* an empty cell before the last field */
    bool has_tab_run; /* which may be such a cell, or only line the fields up */
} ef_fields;

typedef struct {
    const char *path;
    char *text;
    char *at;
    size_t line;
    size_t rows_taken;
    size_t row_limit;

    ef_unit_system system;
    bool is_stream;       /* its heading has RAWS_ keys */
    double declared_rows; /* by "RAWS:", or NAN */
    ef_fields headings;   /* the last line of the heading that could name the columns */
    ef_fields row;
} ef_farsite_rows;

/* Whether the first lines name a system of units or hold a RAWS key, as no table's do. */
bool ef_farsite_is_marked(const char *text);

/* Reads the heading and the first row, which must be there. Close it even after a failure. */
bool ef_farsite_open(ef_farsite_rows *self, const char *path, const char *text, size_t row_limit,
                     ef_error *error);
void ef_farsite_close(ef_farsite_rows *self);

bool ef_farsite_next(ef_farsite_rows *self, ef_error *error);

/* Fails if a line of column names puts one of `fields` in another place. */
bool ef_farsite_check_headings(const ef_farsite_rows *self, const ef_field *const *fields,
                               size_t count, ef_error *error);

/* Fails, and lists the fields, unless the row has from `least` to `count` of them. */
bool ef_farsite_check_count(const ef_farsite_rows *self, const ef_field *const *fields,
                            size_t least, size_t count, ef_error *error);

bool ef_farsite_is_number(const char *field, double *value);

/* Reads `count` fields of the row from `first` on, converted and within their ranges. */
bool ef_farsite_numbers(const ef_farsite_rows *self, size_t first, const ef_field *const *fields,
                        size_t count, double *values, ef_error *error);

/* Joins fields of the row with spaces, in the place of the first, which it returns. Control
 * characters become spaces too. */
const char *ef_farsite_join(ef_farsite_rows *self, size_t first, size_t end);

/* Sets bad input at a line, and is false. */
#define ef_farsite_fail(self, line, error, ...)                                                    \
    (ef_error_set(error, EF_BAD_INPUT, __VA_ARGS__),                                               \
     ef_error_prefix(error, "%s:%zu", (self)->path, (size_t)(line)), ef_false())

#endif
