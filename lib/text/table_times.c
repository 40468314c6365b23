/* Reads a table's times: durations, times of day, or dates in one order throughout. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/text/ascii.h"
#include "lib/text/date.h"
#include "lib/text/table_parts.h"

enum {
    LAST_HOUR = 24,
    PACKED_DIGITS = 4,
};

typedef struct {
    const ef_table *table;
    size_t column;      /* that holds the dates, or else the times */
    size_t place;       /* of that column */
    size_t clock_place; /* where times of day stand apart from their dates, or EF_TABLE_ABSENT */
    bool is_packed;     /* those times are as 1330 */
} time_source;

/* The seconds from 0:00 of a time such as 1330, 0930 or 930; otherwise NAN. */
static double packed_clock_s(const char *cell) {
    size_t digits = strspn(cell, "0123456789");
    if (digits == 0 || digits > PACKED_DIGITS || cell[digits] != '\0') {
        return NAN;
    }
    ldiv_t clock = ldiv(strtol(cell, NULL, 10), 100);
    double clock_s = (double)(clock.quot * 3600 + clock.rem * 60);
    return clock.rem < 60 && clock_s <= EF_DAY_S ? clock_s : NAN;
}

/* Whether a column with no unit has only such times, which cannot all be whole hours. */
static bool is_packed(const ef_table *table, size_t column) {
    size_t place = ef_table_place_of(table, column);
    if (place == EF_TABLE_ABSENT ||
        (ef_table_has_unit(table, column) && table->bindings[column].unit != NULL)) {
        return false;
    }
    bool any_late = false;
    for (size_t row = 0; row < ef_table_row_count(table); row++) {
        double clock_s = packed_clock_s(ef_table_cell(table, row, place));
        if (isnan(clock_s)) {
            return false;
        }
        any_late |= clock_s > LAST_HOUR * 60;
    }
    return any_late;
}

static bool scan_cell(const ef_table *table, size_t row, size_t place, bool dated, ef_date *date,
                      ef_error *error) {
    const char *cell = ef_table_cell(table, row, place);
    if (*cell == '\0') {
        return ef_table_fail(table, row, place, error,
                             "the cell is empty; fill it in, or remove the row");
    }
    return (ef_date_scan(cell, date) && date->has_date == dated) ||
           ef_table_fail(table, row, place, error, "\"%.*s\" is not %s", EF_QUOTED(cell),
                         dated ? "a date in a known form, such as 2026-08-01T13:30"
                               : "a time of day, such as 13:30");
}

static bool scan_row(const time_source *source, size_t row, bool dated, ef_date *date,
                     ef_error *error) {
    if (!scan_cell(source->table, row, source->place, dated, date, error)) {
        return false;
    }
    if (source->clock_place == EF_TABLE_ABSENT) {
        return true;
    }
    ef_date clock = {.clock_s =
                         packed_clock_s(ef_table_cell(source->table, row, source->clock_place))};
    if (!source->is_packed &&
        !scan_cell(source->table, row, source->clock_place, false, &clock, error)) {
        return false;
    }
    if (clock.clock_s > EF_DAY_S || (date->clock_s != 0 && date->clock_s != clock.clock_s)) {
        return ef_table_fail(source->table, row, source->clock_place, error,
                             "this time of day does not fit the date in column %zu",
                             source->place + 1);
    }
    date->clock_s = clock.clock_s;
    date->has_zone = clock.has_zone;
    date->zone_s = clock.zone_s;
    return true;
}

/* From a header such as "time (dd/mm/yyyy)" or "date (m/d/y)". */
static bool order_in_note(const char *note, ef_date_order *order) {
    char letters[EF_NOTE_SIZE] = "";
    size_t count = 0;
    for (; *note != '\0'; note++) {
        if (ef_is_letter(*note) && (count == 0 || letters[count - 1] != ef_lower(*note))) {
            letters[count++] = ef_lower(*note);
        }
    }
    *order = ef_after_prefix(letters, "mdy") != NULL ? EF_MONTH_FIRST : EF_DAY_FIRST;
    return *order == EF_MONTH_FIRST || ef_after_prefix(letters, "dmy") != NULL;
}

static bool settle_order(const time_source *source, ef_date_order *order, ef_error *error) {
    const ef_table *table = source->table;
    if (order_in_note(table->bindings[source->column].note, order)) {
        return true;
    }
    size_t doubtful = EF_TABLE_ABSENT;
    for (size_t row = 0; row < ef_table_row_count(table); row++) {
        ef_date date;
        if (!scan_cell(table, row, source->place, true, &date, error)) {
            return false;
        }
        if (isnan(date.day_s[EF_DAY_FIRST]) || isnan(date.day_s[EF_MONTH_FIRST])) {
            *order = isnan(date.day_s[EF_DAY_FIRST]) ? EF_MONTH_FIRST : EF_DAY_FIRST;
            if (isnan(date.day_s[*order])) {
                return ef_table_fail(table, row, source->place, error,
                                     "\"%.*s\" is not a day of the calendar",
                                     EF_QUOTED(ef_table_cell(table, row, source->place)));
            }
            return true;
        }
        if (doubtful == EF_TABLE_ABSENT && date.day_s[0] != date.day_s[1]) {
            doubtful = row;
        }
    }
    const char *name = table->columns[source->column].name;
    return doubtful == EF_TABLE_ABSENT ||
           ef_table_fail(table, doubtful, source->place, error,
                         "\"%.*s\" is ambiguous: day and month cannot be told apart; name the "
                         "column \"%s (dd/mm/yyyy)\" or \"%s (mm/dd/yyyy)\", or write ISO dates "
                         "such as 2026-08-01T13:30",
                         EF_QUOTED(ef_table_cell(table, doubtful, source->place)), name, name);
}

/* As in "time (UTC)", but not "time (UTC-7)", which is a local clock. */
static bool names_utc(const char *header) {
    const char *name = strcasestr(header, "utc");
    name = name != NULL ? name : strcasestr(header, "gmt");
    return name != NULL && strpbrk(name, "123456789") == NULL;
}

static bool read_dates(const time_source *source, double *seconds, ef_times *times,
                       ef_error *error) {
    const ef_table *table = source->table;
    bool dated = times->form == EF_TIMES_DATED;
    ef_date_order order = EF_DAY_FIRST;
    if (dated && !settle_order(source, &order, error)) {
        return false;
    }
    for (size_t row = 0; row < ef_table_row_count(table); row++) {
        ef_date date;
        if (!scan_row(source, row, dated, &date, error)) {
            return false;
        }
        if (isnan(date.day_s[order])) {
            const char *how = order == EF_DAY_FIRST ? ", with the day first as in this column"
                                                    : ", with the month first as in this column";
            return ef_table_fail(
                table, row, source->place, error, "\"%.*s\" is not a day of the calendar%s",
                EF_QUOTED(ef_table_cell(table, row, source->place)), date.year_first ? "" : how);
        }
        if (row == 0) {
            times->zoned = date.has_zone;
            times->zone_s = date.zone_s;
        } else if (date.has_zone != times->zoned) {
            return ef_table_fail(table, row, source->place, error,
                                 "only some times have a zone; give one to all, or to none");
        }
        seconds[row] = date.day_s[order] + date.clock_s - date.zone_s + times->zone_s;
    }
    size_t place = source->clock_place != EF_TABLE_ABSENT ? source->clock_place : source->place;
    const char *header = ef_table_header(table, place);
    times->zoned = times->zoned || names_utc(header);
    return true;
}

static bool read_durations(const time_source *source, double *seconds, ef_times *times,
                           ef_error *error) {
    const ef_table *table = source->table;
    times->bare = *table->bindings[source->column].note == '\0';
    for (size_t row = 0; row < ef_table_row_count(table); row++) {
        const char *cell = ef_table_cell(table, row, source->place);
        size_t length = strlen(cell);
        if (source->is_packed && *cell == '0' && length == PACKED_DIGITS) {
            return ef_table_fail(table, row, source->place, error,
                                 "%s may be a time of day, or seconds; write it as %.2s:%s, add a "
                                 "column of dates, or name the column \"time (s)\"",
                                 cell, cell, cell + 2);
        }
        times->bare = times->bare && length > 0 && ef_is_digit(cell[length - 1]);
        if (ef_table_number(table, row, source->column, &seconds[row], error)) {
            continue;
        }
        return length > 0 && strpbrk(cell + 1, "-/:") != NULL
                   ? ef_table_fail(table, row, source->place, error,
                                   "\"%.*s\" is not a time that can be read here; write every time "
                                   "as a duration, or every one as in 2026-08-01T13:30",
                                   EF_QUOTED(cell))
                   : false;
    }
    return true;
}

bool ef_table_times(const ef_table *self, size_t time_column, size_t date_column, double *seconds,
                    ef_times *times, ef_error *error) {
    *times = (ef_times){.form = EF_TIMES_ELAPSED};
    size_t time_place = ef_table_place_of(self, time_column);
    size_t date_place = ef_table_place_of(self, date_column);
    if (ef_table_row_count(self) == 0) {
        return true;
    }
    time_source source = {self, time_column, time_place, EF_TABLE_ABSENT,
                          is_packed(self, time_column)};
    ef_date first;
    if (time_place != EF_TABLE_ABSENT && ef_date_scan(ef_table_cell(self, 0, time_place), &first)) {
        times->form = first.has_date ? EF_TIMES_DATED : EF_TIMES_CLOCK;
    }
    if (date_place != EF_TABLE_ABSENT && times->form != EF_TIMES_DATED) {
        source = (time_source){self, date_column, date_place, time_place, source.is_packed};
        times->form = EF_TIMES_DATED;
    }
    return times->form == EF_TIMES_ELAPSED ? read_durations(&source, seconds, times, error)
                                           : read_dates(&source, seconds, times, error);
}
