/* Places a weather table's rows on the run's clock. */
#include <stdlib.h>

#include "emberfed/text.h"
#include "lib/text/ascii.h"
#include "lib/text/date.h"
#include "lib/text/weather_table.h"

enum {
    HOLE_STEPS = 4,    /* a gap of more steps than this is a hole in a record */
    SHORT_STEP_S = 24, /* bare times that are this close may be meant as hours */
    PACKED_HOUR = 100, /* from 1200 to 1300 */
    MOMENT_SIZE = 2 * EF_DATE_SIZE,
};

/* The table's time of the run's start. */
static bool find_origin(const reading *self, double *origin_s, ef_error *error) {
    *origin_s = 0;
    if (self->times.form == EF_TIMES_ELAPSED) {
        return true;
    }
    bool from_zero = self->times.form == EF_TIMES_CLOCK && self->seconds[0] == 0;
    if (isnan(self->start_s)) {
        char first[EF_DATE_SIZE] = "2026-08-01T12:00";
        if (self->times.form == EF_TIMES_DATED) {
            ef_date_print(first, self->seconds[0]);
        }
        return from_zero ||
               ef_table_fail(self->table, 0, self->time_place, error,
                             "these times need the run's start; add one to the scenario, as in "
                             "start = \"%s\";",
                             first);
    }
    *origin_s = self->start_s;
    if (self->times.form == EF_TIMES_CLOCK) {
        *origin_s -= floor(self->start_s / EF_DAY_S) * EF_DAY_S;
    }
    return !from_zero || *origin_s == 0 ||
           ef_table_fail(self->table, 0, self->time_place, error,
                         "0:00 may be midnight or the run's start; add the dates, or write "
                         "durations such as \"90 min\"");
}

/* Beside a column of days, 1300 is a time of day and not seconds. */
static bool check_no_days(const reading *self, ef_error *error) {
    for (size_t place = 0; self->times.bare && place < ef_table_place_count(self->table); place++) {
        if (strcasecmp(ef_table_header(self->table, place), "day") == 0) {
            return ef_table_fail(self->table, EF_TABLE_ABSENT, place, error,
                                 "dates in parts are not read; put each in one cell, as in "
                                 "2026-08-01T13:00, or if this is FARSITE's stream, end its name "
                                 "with .wxs");
        }
    }
    return true;
}

bool ef_weather_table_read_times(reading *self, ef_error *error) {
    self->time_place = ef_table_place_of(self->table, has(self, TIME) ? TIME : DATE);
    self->seconds = calloc(self->count, sizeof *self->seconds);
    if (self->seconds == NULL) {
        return ef_out_of_memory(error);
    }
    double origin_s = 0;
    ef_times times;
    if (!ef_table_times(self->table, TIME, DATE, self->seconds, &times, error)) {
        return false;
    }
    self->times = times;
    if (!check_no_days(self, error) || !find_origin(self, &origin_s, error)) {
        return false;
    }
    for (size_t row = 0; row < self->count; row++) {
        self->seconds[row] -= origin_s;
        if (row > 0 && self->seconds[row] <= self->seconds[row - 1]) {
            return ef_table_fail(self->table, row, self->time_place, error,
                                 "\"%.*s\" is not after the time on line %zu; put the rows in "
                                 "order of time, one for each%s",
                                 EF_QUOTED(ef_table_cell(self->table, row, self->time_place)),
                                 ef_table_line(self->table, row - 1),
                                 times.form == EF_TIMES_CLOCK ? ", with dates past midnight" : "");
        }
    }
    return true;
}

/* A time from the run's start, in the table's own terms. */
static char *print_moment(const reading *self, char text[MOMENT_SIZE], double time_s) {
    if (self->times.form != EF_TIMES_ELAPSED && !isnan(self->start_s)) {
        return ef_date_print(text, self->start_s + time_s);
    }
    memcpy(text + strlen(ef_number_print(text, time_s, 0)), " s", sizeof " s");
    return text;
}

static double step_before(const reading *self, size_t row) {
    return row > 0 ? self->seconds[row] - self->seconds[row - 1] : 0;
}

/* Times from the start are a script, whose last row holds to the end. Times on the calendar are a
 * record, whose last row speaks for one more step. */
static bool check_cover(const reading *self, ef_error *error) {
    char from[MOMENT_SIZE];
    char to[MOMENT_SIZE];
    if (self->seconds[0] > 0) {
        return ef_table_fail(self->table, 0, self->time_place, error,
                             "the weather does not cover the run: it begins at %s, and the run "
                             "starts at %s; add a row for the start%s",
                             print_moment(self, from, self->seconds[0]), print_moment(self, to, 0),
                             self->times.bare
                                 ? ". A plain number counts as seconds from the start, so save "
                                   "dates as text, as in 2026-08-01T13:30"
                                 : "");
    }
    size_t last = self->count - 1;
    bool is_script = self->times.form == EF_TIMES_ELAPSED || isnan(self->start_s);
    return is_script ||
           self->seconds[last] + fmin(step_before(self, last), EF_DAY_S) >= self->duration_s ||
           ef_table_fail(self->table, last, self->time_place, error,
                         "the weather does not cover the run: its last row is at %s, and the run "
                         "ends at %s; shorten the run or add rows, if only one for its end",
                         print_moment(self, from, self->seconds[last]),
                         print_moment(self, to, self->duration_s));
}

static bool check_fresh(const reading *self, ef_error *error) {
    size_t row = 0;
    while (row + 1 < self->count && self->seconds[row + 1] <= 0) {
        row++;
    }
    char start[MOMENT_SIZE];
    return self->times.form != EF_TIMES_DATED || self->seconds[row] >= -EF_DAY_S ||
           ef_table_fail(self->table, row, self->time_place, error,
                         "the weather does not cover the run: it starts at %s, over a day after "
                         "this row and before the next; check start, or add rows",
                         print_moment(self, start, 0));
}

bool ef_weather_table_check_cover(const reading *self, ef_error *error) {
    return check_cover(self, error) && check_fresh(self, error);
}

/* Warns of the first row that holds far longer than the table's mean step, within the run. */
static bool warn_of_hole(const reading *self, ef_error *error) {
    size_t last = self->count - 1;
    double span_s = self->seconds[last] - self->seconds[0];
    for (size_t row = 0; row <= last && last >= 2 && self->seconds[row] < self->duration_s; row++) {
        double end_s = row < last ? self->seconds[row + 1] : self->duration_s;
        double held_s = end_s - self->seconds[row];
        double step_s = row < last ? (span_s - held_s) / (double)(last - 1) : span_s / (double)last;
        if (end_s > 0 && held_s > HOLE_STEPS * step_s) {
            char until[MOMENT_SIZE];
            ef_error note;
            ef_error_set(&note, EF_OK,
                         "this row holds until %s, far longer than the others; are rows missing?",
                         print_moment(self, until, end_s));
            return warn(self, row, self->time_place, &note, error);
        }
    }
    return true;
}

bool ef_weather_table_warn_of_times(const reading *self, ef_error *error) {
    ef_error note;
    size_t last = self->count - 1;
    if (self->times.bare && last > 0 && self->seconds[last] < self->duration_s / 2 &&
        self->seconds[last] - self->seconds[0] <= SHORT_STEP_S * (double)last) {
        ef_error_set(&note, EF_OK,
                     "read as seconds; if these are hours, name the column \"time (h)\"");
        return warn(self, EF_TABLE_ABSENT, self->time_place, &note, error);
    }
    if (self->times.bare && last > 1 && self->seconds[last] < self->duration_s &&
        self->seconds[last] - self->seconds[0] == PACKED_HOUR * (double)last) {
        ef_error_set(&note, EF_OK,
                     "read as seconds; if these are times of day, write 100 as 01:00");
        return warn(self, EF_TABLE_ABSENT, self->time_place, &note, error);
    }
    if (self->times.zoned) {
        int minutes = (int)fabs(self->times.zone_s / 60);
        ef_error_set(&note, EF_OK,
                     "the scenario's start is taken to be in this zone, UTC%c%02d:%02d",
                     self->times.zone_s < 0 ? '-' : '+', minutes / 60, minutes % 60);
        if (!warn(self, 0, self->time_place, &note, error)) {
            return false;
        }
    }
    return warn_of_hole(self, error);
}
