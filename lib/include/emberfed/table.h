/* Users' tables, as spreadsheets and people save them. docs/weather.md lists the forms. */
#ifndef EMBERFED_TABLE_H
#define EMBERFED_TABLE_H

#include <stddef.h>
#include <stdint.h>

#include "emberfed/error.h"
#include "emberfed/memory.h"
#include "emberfed/units.h"

enum {
    EF_TABLE_ROW_LIMIT = 5000000,
    EF_TABLE_COLUMN_LIMIT = 1000,
    EF_TABLE_CELL_LIMIT = 50000000,
    EF_TABLE_TITLE_LIMIT = 100, /* the header is among this many first lines, empty ones aside */
};

#define EF_TABLE_ABSENT SIZE_MAX

/* A column that the caller wants. Its header may have any case, spacing and unit. */
typedef struct {
    const char *name;
    const char *aliases; /* other names, parted by spaces; may be NULL */
    ef_dimension dimension;
    bool required;
    bool is_time; /* for ef_table_times(); its header may hold a date format */
    double least; /* the range of its values in the base unit, unless both are 0 */
    double most;
    /* Percentages with no unit that are all under this may be fractions, which is an error. */
    double fraction_below;
} ef_column;

/* ---- Reading ----
 * A `column` is an index among those wanted, and a `place` is one among the file's own. Rows count
 * from 0 under the header. Errors name the file, the line and the column. */

typedef struct ef_table ef_table;

/* `columns` must outlive the table. It may have no rows. */
ef_table *ef_table_read(const char *path, const ef_column *columns, size_t count, ef_error *error);

/* The same for text from ef_text_read() or ef_text_decode(); `name` is for errors. */
ef_table *ef_table_parse(const char *name, const char *text, const ef_column *columns, size_t count,
                         ef_error *error);

void ef_table_free(ef_table *self);

size_t ef_table_row_count(const ef_table *self);
size_t ef_table_place_count(const ef_table *self);

/* Each is EF_TABLE_ABSENT if there is none. */
size_t ef_table_place_of(const ef_table *self, size_t column);
size_t ef_table_column_at(const ef_table *self, size_t place);

/* The absent column that an unwanted header is likely a slip for, or EF_TABLE_ABSENT. */
size_t ef_table_slip_at(const ef_table *self, size_t place);

/* Text without its quotes and outer spaces. It lasts as long as the table. */
const char *ef_table_header(const ef_table *self, size_t place);
const char *ef_table_cell(const ef_table *self, size_t row, size_t place);

/* Whether a place has neither a header nor a value, as after a trailing separator. */
bool ef_table_is_blank(const ef_table *self, size_t place);

/* Whether the header, or a row of units, gives a unit to a column that is there. */
bool ef_table_has_unit(const ef_table *self, size_t column);

size_t ef_table_line(const ef_table *self, size_t row);

/* A cell of a column that is there, in its base unit. An empty one is an error. */
bool ef_table_number(const ef_table *self, size_t row, size_t column, double *value,
                     ef_error *error);

typedef enum {
    EF_TIMES_ELAPSED, /* durations */
    EF_TIMES_CLOCK,   /* such as 13:30, with no date: seconds from 0:00 */
    EF_TIMES_DATED,   /* seconds since 1970, as from ef_date_parse() */
} ef_times_form;

typedef struct {
    ef_times_form form;
    bool bare;     /* elapsed, and taken for seconds because no unit was given */
    bool zoned;    /* a time zone was given; every time is on the first row's clock */
    double zone_s; /* how far that clock is ahead of UTC */
} ef_times;

/* Fills `seconds`, one for each row, from a column of times, one of dates, or both. One of the two
 * may be absent, or EF_TABLE_ABSENT. */
bool ef_table_times(const ef_table *self, size_t time_column, size_t date_column, double *seconds,
                    ef_times *times, ef_error *error);

/* Puts a cell's place before the error's message, or with EF_TABLE_ABSENT for `row`, a header's. */
void ef_table_locate(const ef_table *self, size_t row, size_t place, ef_error *error);

/* Sets bad input at such a place, and is false. */
#define ef_table_fail(self, row, place, error, ...)                                                \
    (ef_error_set(error, EF_BAD_INPUT, __VA_ARGS__), ef_table_locate(self, row, place, error),     \
     ef_false())

/* ---- Writing ---- */

/* Comma-separated text under construction. Start it zeroed; the owner checks `buffer.failed` and
 * frees `buffer.text`. */
typedef struct {
    ef_buffer buffer;
    bool in_row;
} ef_csv;

/* Adds a cell. Text that a spreadsheet would run as a formula gets an apostrophe before it. */
void ef_csv_text(ef_csv *self, const char *text);

/* Adds a cell, with `digits` as for ef_number_print(). */
void ef_csv_number(ef_csv *self, double value, int digits);

void ef_csv_end_row(ef_csv *self);

#endif
