#include "emberfed/weather_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/table.h"
#include "emberfed/text.h"
#include "lib/text/ascii.h"
#include "lib/text/date.h"

enum {
    TIME,
    DATE,
    WIND_SPEED,
    WIND_FROM,
    DEAD_1H,
    DEAD_10H,
    DEAD_100H,
    HERB,
    WOODY,
    COLUMN_COUNT
};

enum {
    HOLE_STEPS = 4,    /* a gap of more steps than this is a hole in a record */
    SHORT_STEP_S = 24, /* bare times that are this close may be meant as hours */
    MOMENT_SIZE = 2 * EF_DATE_SIZE,
};

#define DEAD .dimension = EF_PERCENT, .least = 1, .most = 100, .fraction_below = 1
#define LIVE .dimension = EF_PERCENT, .least = 5, .most = 500, .fraction_below = 3

static const ef_column columns[COLUMN_COUNT] = {
    [TIME] = {"time", "date_time timestamp elapsed elapsed_time", EF_DURATION, .is_time = true},
    [DATE] = {"date", NULL, EF_DURATION, .is_time = true},
    [WIND_SPEED] = {"wind_speed", "wind_spd wspd ws speed", EF_SPEED, .most = 100},
    [WIND_FROM] = {"wind_from", "wind_direction wind_dir wdir wd direction", EF_DIRECTION,
                   .most = 360},
    [DEAD_1H] = {"dead_1h", "dead_1hr m1h fm1 1h 1hr", DEAD},
    [DEAD_10H] = {"dead_10h", "dead_10hr m10h fm10 10h 10hr", DEAD},
    [DEAD_100H] = {"dead_100h", "dead_100hr m100h fm100 100h 100hr", DEAD},
    [HERB] = {"herb", "live_herb herbaceous live_herbaceous mherb", LIVE},
    [WOODY] = {"woody", "live_woody mwoody", LIVE},
};

static const char *const members[COLUMN_COUNT] = {
    [WIND_SPEED] = "wind_speed_m_s",   [WIND_FROM] = "wind_from_deg",
    [DEAD_1H] = "dead_1h_percent",     [DEAD_10H] = "dead_10h_percent",
    [DEAD_100H] = "dead_100h_percent", [HERB] = "herb_percent",
    [WOODY] = "woody_percent",
};

typedef struct {
    const char *path;
    double start_s;
    double duration_s;
    json_t *warnings;
    ef_table *table;
    size_t count; /* of rows */
    size_t time_place;
    ef_times times;
    double *seconds; /* of each row, from the run's start */
} reading;

static bool has(const reading *self, size_t column) {
    return ef_table_place_of(self->table, column) != EF_TABLE_ABSENT;
}

/* Moves a message that was made as an error to the warnings. */
static bool warn(const reading *self, size_t row, size_t place, ef_error *note, ef_error *error) {
    ef_table_locate(self->table, row, place, note);
    /* A path need not be UTF-8. */
    char *text = ef_text_decode(self->path, note->message, strlen(note->message), error);
    if (text == NULL) {
        return false;
    }
    json_t *line = json_stringn(text, strlen(text) - 1);
    free(text);
    return json_array_append_new(self->warnings, line) == 0 || ef_out_of_memory(error);
}

/* The absent column that an unknown one may be meant for. */
static size_t meant_for(const reading *self, size_t place) {
    const char *header = ef_table_header(self->table, place);
    if (strstr(header, "1000") != NULL || strcasestr(header, "gust") != NULL) {
        return EF_TABLE_ABSENT;
    }
    size_t slip = ef_table_slip_at(self->table, place);
    if (slip != EF_TABLE_ABSENT && (slip > DATE || (!has(self, TIME) && !has(self, DATE)))) {
        return slip;
    }
    static const struct {
        const char *part;
        size_t column;
    } parts[] = {{"dir", WIND_FROM}, {"wind", WIND_SPEED}, {"wind", WIND_FROM}, {"100h", DEAD_100H},
                 {"10h", DEAD_10H},  {"1h", DEAD_1H},      {"herb", HERB},      {"wood", WOODY}};
    bool is_rain = strcasestr(header, "rain") != NULL || strcasestr(header, "precip") != NULL;
    for (size_t i = 0; i < EF_COUNT(parts) && !is_rain; i++) {
        if (!has(self, parts[i].column) && strcasestr(header, parts[i].part) != NULL) {
            return parts[i].column;
        }
    }
    return EF_TABLE_ABSENT;
}

static bool check_columns(const reading *self, ef_error *error) {
    static const char known[] = "wind_speed, wind_from, dead_1h, dead_10h, dead_100h, herb, woody";
    bool any = false;
    for (size_t place = 0; place < ef_table_place_count(self->table); place++) {
        size_t column = ef_table_column_at(self->table, place);
        if (column != EF_TABLE_ABSENT || ef_table_is_blank(self->table, place)) {
            any = any || (column != EF_TABLE_ABSENT && column > DATE);
            continue;
        }
        size_t meant = meant_for(self, place);
        if (meant != EF_TABLE_ABSENT) {
            return ef_table_fail(self->table, EF_TABLE_ABSENT, place, error,
                                 "unknown column; did you mean %s? If not, remove it or give it a "
                                 "name less like that",
                                 columns[meant].name);
        }
        ef_error note;
        ef_error_set(&note, EF_OK, "ignored; the columns that are read are time, %s", known);
        if (!warn(self, EF_TABLE_ABSENT, place, &note, error)) {
            return false;
        }
    }
    size_t line = ef_table_line(self->table, EF_TABLE_ABSENT);
    if (!has(self, TIME) && !has(self, DATE)) {
        return ef_bad_input(error, "%s:%zu: the header has no column time; add it", self->path,
                            line);
    }
    if (!any) {
        return ef_bad_input(error, "%s:%zu: the header names no weather; add any of %s", self->path,
                            line, known);
    }
    return self->count > 0 ||
           ef_bad_input(error, "%s:%zu: there are no rows under the header", self->path, line);
}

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

static bool read_times(reading *self, ef_error *error) {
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
    if (!find_origin(self, &origin_s, error)) {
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

/* Warns of the first row that holds far longer than the table's mean step, within the run. */
static bool warn_of_hole(const reading *self, ef_error *error) {
    size_t last = self->count - 1;
    double span_s = self->seconds[last] - self->seconds[0];
    for (size_t row = 0; row <= last && last >= 2 && self->seconds[row] < self->duration_s; row++) {
        double until_s = row < last ? self->seconds[row + 1] : self->duration_s;
        double held_s = until_s - self->seconds[row];
        double step_s = row < last ? (span_s - held_s) / (double)(last - 1) : span_s / (double)last;
        if (until_s > 0 && held_s > HOLE_STEPS * step_s) {
            char until[MOMENT_SIZE];
            ef_error note;
            ef_error_set(&note, EF_OK,
                         "this row holds until %s, far longer than the others; are rows missing?",
                         print_moment(self, until, until_s));
            return warn(self, row, self->time_place, &note, error);
        }
    }
    return true;
}

static bool warn_of_times(const reading *self, ef_error *error) {
    ef_error note;
    size_t last = self->count - 1;
    if (self->times.bare && last > 0 && self->seconds[last] < self->duration_s / 2 &&
        self->seconds[last] - self->seconds[0] <= SHORT_STEP_S * (double)last) {
        ef_error_set(&note, EF_OK,
                     "read as seconds; if these are hours, name the column \"time (h)\"");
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

static bool set_number(json_t *object, const char *key, double value) {
    return json_object_set_new(object, key, json_real(value)) == 0;
}

/* Checks a row's values, and adds it to `rows` if it bears on the run. */
static bool read_row(const reading *self, size_t row, json_t *rows, ef_error *error) {
    double values[COLUMN_COUNT] = {0};
    for (size_t column = WIND_SPEED; column < COLUMN_COUNT; column++) {
        if (has(self, column) &&
            !ef_table_number(self->table, row, column, &values[column], error)) {
            return false;
        }
    }
    if (self->seconds[row] > self->duration_s ||
        (row + 1 < self->count && self->seconds[row + 1] <= 0)) {
        return true;
    }
    if (json_array_size(rows) == EF_WEATHER_ROW_LIMIT) {
        return ef_table_fail(self->table, row, self->time_place, error,
                             "at most %d rows may fall within a run; thin them out",
                             EF_WEATHER_ROW_LIMIT);
    }
    json_t *object = json_object();
    bool ok = json_array_append_new(rows, object) == 0 &&
              set_number(object, "time_s", self->seconds[row]);
    for (size_t column = WIND_SPEED; column < COLUMN_COUNT && ok; column++) {
        ok = !has(self, column) || set_number(object, members[column], values[column]);
    }
    return ok || ef_out_of_memory(error);
}

static json_t *read_rows(reading *self, ef_error *error) {
    self->count = ef_table_row_count(self->table);
    json_t *rows = json_array();
    bool ok = (rows != NULL || ef_out_of_memory(error)) && check_columns(self, error) &&
              read_times(self, error);
    for (size_t row = 0; row < self->count && ok; row++) {
        ok = read_row(self, row, rows, error);
    }
    if (!ok || !check_cover(self, error) || !warn_of_times(self, error)) {
        json_decref(rows);
        return NULL;
    }
    return rows;
}

static bool is_farsite(const char *path, const char *text) {
    static const char *const endings[] = {".raws", ".wxs", ".wtr", ".wnd", ".fms", ".fmd", ".atm"};
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; i < EF_COUNT(endings) && ending != NULL; i++) {
        const char *rest = ef_after_prefix(ending, endings[i]);
        if (rest != NULL && *rest == '\0') {
            return true;
        }
    }
    text = ef_skip_spaces(text);
    return ef_after_prefix(text, "raws") != NULL || ef_after_prefix(text, "english\n") != NULL ||
           ef_after_prefix(text, "metric\n") != NULL;
}

json_t *ef_weather_file_read(const char *path, double start_s, double duration_s, json_t *warnings,
                             ef_error *error) {
    char *text = ef_text_read(path, error);
    if (text == NULL) {
        return NULL;
    }
    reading self = {
        .path = path, .start_s = start_s, .duration_s = duration_s, .warnings = warnings};
    self.table = ef_table_parse(path, text, columns, COLUMN_COUNT, error);
    bool timed = self.table != NULL && (has(&self, TIME) || has(&self, DATE));
    json_t *rows = NULL;
    if (is_farsite(path, text) && (!timed || strstr(text, "RAWS_UNITS") != NULL)) {
        ef_error_set(error, EF_BAD_INPUT,
                     "%s: FARSITE's weather files are not read; give a CSV table with the columns "
                     "time, wind_speed and wind_from, and units in its header",
                     path);
    } else if (self.table != NULL) {
        rows = read_rows(&self, error);
    }
    free(self.seconds);
    ef_table_free(self.table);
    free(text);
    return rows;
}
