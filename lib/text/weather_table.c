/* Weather from a CSV table. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/table.h"
#include "emberfed/text.h"
#include "lib/text/ascii.h"
#include "lib/text/date.h"
#include "lib/text/weather_parts.h"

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
    TEMPERATURE,
    HUMIDITY,
    RAIN,
    CLOUD,
    COLUMN_COUNT
};

enum {
    HOLE_STEPS = 4,    /* a gap of more steps than this is a hole in a record */
    SHORT_STEP_S = 24, /* bare times that are this close may be meant as hours */
    HOUR_S = 3600,
    PACKED_HOUR = 100, /* from 1200 to 1300 */
    LIKELY_FAHRENHEIT = 45,
    MOST_CELSIUS = 60,
    MOST_RAIN_MM = 2000,
    MOMENT_SIZE = 2 * EF_DATE_SIZE,
};

#define TIME_NAMES "date_time timestamp elapsed elapsed_time"
#define DEAD .dimension = EF_PERCENT, .least = 1, .most = 100, .fraction_below = 1
#define LIVE .dimension = EF_PERCENT, .least = 5, .most = 500, .fraction_below = 3

static const ef_column columns[COLUMN_COUNT] = {
    [TIME] = {"time", TIME_NAMES, EF_DURATION, .is_time = true},
    [DATE] = {"date", NULL, EF_DURATION, .is_time = true},
    [WIND_SPEED] = {"wind_speed", "wind_spd wspd ws speed wind_speed_10m wind_speed_set_1",
                    EF_SPEED, .most = 100},
    [WIND_FROM] =
        {"wind_from",
         "wind_direction wind_dir wdir wd direction wind_direction_10m wind_direction_set_1",
         EF_DIRECTION, .most = 360},
    [DEAD_1H] = {"dead_1h", "dead_1hr m1h fm1 1h 1hr", DEAD},
    [DEAD_10H] = {"dead_10h", "dead_10hr m10h fm10 10h 10hr", DEAD},
    [DEAD_100H] = {"dead_100h", "dead_100hr m100h fm100 100h 100hr", DEAD},
    [HERB] = {"herb", "live_herb herbaceous live_herbaceous mherb", LIVE},
    [WOODY] = {"woody", "live_woody mwoody", LIVE},
    [TEMPERATURE] = {"temperature", "air_temperature air_temp temp temperature_2m air_temp_set_1",
                     .dimension = EF_TEMPERATURE},
    [HUMIDITY] =
        {"humidity",
         "relative_humidity rel_humidity rel_hum rh relative_humidity_2m relative_humidity_set_1",
         EF_PERCENT, .most = 100},
    [RAIN] = {"rain", "precipitation precip rainfall hrlypcp", .dimension = EF_LENGTH},
    [CLOUD] = {"cloud", "cloud_cover cloudcov", EF_PERCENT, .most = 100},
};

static const char *const members[COLUMN_COUNT] = {
    [WIND_SPEED] = "wind_speed_m_s",   [WIND_FROM] = "wind_from_deg",
    [DEAD_1H] = "dead_1h_percent",     [DEAD_10H] = "dead_10h_percent",
    [DEAD_100H] = "dead_100h_percent", [HERB] = "herb_percent",
    [WOODY] = "woody_percent",
};

typedef struct {
    const char *path;
    const char *text;
    double start_s;
    double duration_s;
    const ef_weather_request *request;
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
    return ef_weather_warn(self->request, note, error);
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
    static const char known[] = "wind_speed, wind_from, dead_1h, dead_10h, dead_100h, herb, woody, "
                                "temperature, humidity, rain, cloud";
    bool any = has(self, TEMPERATURE) && has(self, HUMIDITY);
    for (size_t place = 0; place < ef_table_place_count(self->table); place++) {
        size_t column = ef_table_column_at(self->table, place);
        if (column != EF_TABLE_ABSENT || ef_table_is_blank(self->table, place)) {
            any = any || (column != EF_TABLE_ABSENT && column > DATE && column <= WOODY);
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

static bool warn_of_times(const reading *self, ef_error *error) {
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

static bool set_number(json_t *object, const char *key, double value) {
    return json_object_set_new(object, key, json_real(value)) == 0;
}

static double until_s(const reading *self, size_t row) {
    return row + 1 < self->count ? self->seconds[row + 1] : INFINITY;
}

static bool fail_at(const reading *self, size_t row, ef_error *error) {
    ef_table_locate(self->table, row, self->time_place, error);
    return false;
}

/* Checks a row's values, and adds it to `weather` if it bears on the run. */
static bool read_row(const reading *self, size_t row, json_t *weather, ef_error *error) {
    double values[COLUMN_COUNT] = {0};
    bool any = false;
    for (size_t column = WIND_SPEED; column <= WOODY; column++) {
        any = any || has(self, column);
        if (has(self, column) &&
            !ef_table_number(self->table, row, column, &values[column], error)) {
            return false;
        }
    }
    if (!any || !ef_weather_bears(self->request, self->seconds[row], until_s(self, row))) {
        return true;
    }
    json_t *object = json_object();
    if (!ef_weather_add(weather, "rows", object, error)) {
        return fail_at(self, row, error);
    }
    bool ok = set_number(object, "time_s", self->seconds[row]);
    for (size_t column = WIND_SPEED; column <= WOODY && ok; column++) {
        ok = !has(self, column) || set_number(object, members[column], values[column]);
    }
    return ok || ef_out_of_memory(error);
}

/* ---- The wind's unit ---- */

static bool is_bare(const reading *self, size_t row, size_t column) {
    const char *cell = ef_table_cell(self->table, row, ef_table_place_of(self->table, column));
    return !ef_table_has_unit(self->table, column) && cell[strspn(cell, "0123456789.,+- ")] == '\0';
}

/* Whether a title, a header, or the first row has a word that goes with winds in another unit. */
static bool hints_at_other_unit(const reading *self) {
    size_t line = 1;
    for (const char *at = self->text; *at != '\0' && line <= ef_table_line(self->table, 0);) {
        char word[sizeof "fahrenheit" + 1] = "";
        size_t length = 0;
        for (; ef_is_letter(*at) || (*at == '/' && length > 0); at++, length++) {
            if (length + 1 < sizeof word) {
                word[length] = ef_lower(*at);
            }
        }
        if (ef_is_among(word, "mph mi/h miles/hour km/h km/hr kmh kph kmph knots kt kts")) {
            return true;
        }
        line += length == 0 && *at++ == '\n';
    }
    return false;
}

/* A bare speed is in m/s, which few stations use. */
static bool check_wind_unit(const reading *self, ef_error *error) {
    if (!has(self, WIND_SPEED) || !is_bare(self, 0, WIND_SPEED)) {
        return true;
    }
    size_t place = ef_table_place_of(self->table, WIND_SPEED);
    if (hints_at_other_unit(self)) {
        return ef_table_fail(self->table, EF_TABLE_ABSENT, place, error,
                             "the column has no unit, and the table speaks of one that is not "
                             "m/s; name it as in \"wind_speed (mph)\" or \"wind_speed (m/s)\"");
    }
    bool is_own = strcmp(ef_table_header(self->table, place), columns[WIND_SPEED].name) == 0;
    ef_error note;
    ef_error_set(&note, EF_OK, "read as m/s; give it its unit, as in \"wind_speed (mph)\"");
    return (is_own && !has(self, TEMPERATURE)) || warn(self, EF_TABLE_ABSENT, place, &note, error);
}

/* ---- The air ---- */

static bool read_rain(const reading *self, size_t row, double *rain_mm, ef_error *error) {
    *rain_mm = 0;
    if (!has(self, RAIN) || row == self->count) {
        return true;
    }
    if (!ef_table_number(self->table, row, RAIN, rain_mm, error)) {
        return false;
    }
    size_t place = ef_table_place_of(self->table, RAIN);
    *rain_mm *= 1000;
    if (*rain_mm != 0 && is_bare(self, row, RAIN)) {
        return ef_table_fail(self->table, row, place, error,
                             "rain needs its unit; name the column \"rain (mm)\" or \"rain (in)\"");
    }
    return (*rain_mm >= 0 && *rain_mm <= MOST_RAIN_MM) ||
           ef_table_fail(self->table, row, place, error,
                         "%.*s is out of range; it must be from 0 to %d mm",
                         EF_QUOTED(ef_table_cell(self->table, row, place)), MOST_RAIN_MM);
}

static bool read_temperature(const reading *self, size_t row, double *celsius, ef_error *error) {
    if (!ef_table_number(self->table, row, TEMPERATURE, celsius, error)) {
        return false;
    }
    size_t place = ef_table_place_of(self->table, TEMPERATURE);
    const char *cell = ef_table_cell(self->table, row, place);
    if (*celsius > LIKELY_FAHRENHEIT && is_bare(self, row, TEMPERATURE)) {
        return ef_table_fail(self->table, row, place, error,
                             "%.*s may be in Fahrenheit; name the column \"temperature (F)\" or "
                             "\"temperature (C)\"",
                             EF_QUOTED(cell));
    }
    return fabs(*celsius) <= MOST_CELSIUS ||
           ef_table_fail(self->table, row, place, error,
                         "%.*s is out of range; it must be from -%d to %d C", EF_QUOTED(cell),
                         MOST_CELSIUS, MOST_CELSIUS);
}

/* A row's rain fell since the row before it. */
static bool read_air(const reading *self, json_t *weather, ef_error *error) {
    ef_rain_total total = {0};
    bool may_be_fractions = true;
    for (size_t row = 0; row < self->count; row++) {
        ef_air air = {.time_s = self->seconds[row]};
        double rain_mm = 0;
        double cloud_percent = 0;
        if (!read_temperature(self, row, &air.temperature_c, error) ||
            !ef_table_number(self->table, row, HUMIDITY, &air.humidity_percent, error) ||
            (has(self, CLOUD) &&
             !ef_table_number(self->table, row, CLOUD, &cloud_percent, error)) ||
            !read_rain(self, row + 1, &rain_mm, error)) {
            return false;
        }
        if (row + 1 < self->count) {
            ef_rain_total_add(&total, rain_mm);
        }
        may_be_fractions &= air.humidity_percent <= 1 && is_bare(self, row, HUMIDITY);
        air.rain_mm_h = rain_mm * HOUR_S / (until_s(self, row) - air.time_s);
        if (ef_air_bears(self->request, air.time_s, until_s(self, row)) &&
            (!ef_weather_add_air(weather, self->request, air, error) ||
             (has(self, CLOUD) &&
              !ef_weather_add_cloud(weather, self->request, air.time_s, until_s(self, row),
                                    cloud_percent, error)))) {
            return fail_at(self, row, error);
        }
    }
    if (may_be_fractions) {
        return ef_table_fail(self->table, EF_TABLE_ABSENT, ef_table_place_of(self->table, HUMIDITY),
                             error,
                             "the values are so small that they may be fractions; name the column "
                             "\"humidity (fraction)\" or \"humidity (%%)\"");
    }
    ef_error note;
    ef_error_set(&note, EF_OK, EF_RAIN_TOTAL_NOTE);
    return !ef_rain_is_total(total) ||
           warn(self, EF_TABLE_ABSENT, ef_table_place_of(self->table, RAIN), &note, error);
}

/* Why the columns of the air have no part in the run; NULL if they do. */
static const char *air_unused(const reading *self) {
    return !self->request->wants_air ? "dead moisture does not follow the air"
           : has(self, DEAD_1H) && has(self, DEAD_10H) && has(self, DEAD_100H)
               ? "the table gives all three dead moistures"
           : !has(self, TEMPERATURE) || !has(self, HUMIDITY)
               ? "dead moisture follows the air only with both temperature and humidity"
               : NULL;
}

static bool warn_of_unused_air(const reading *self, ef_error *error) {
    for (size_t column = TEMPERATURE; column <= CLOUD && self->request->wants_air; column++) {
        ef_error note;
        ef_error_set(&note, EF_OK, "ignored, because %s", air_unused(self));
        if (has(self, column) &&
            !warn(self, EF_TABLE_ABSENT, ef_table_place_of(self->table, column), &note, error)) {
            return false;
        }
    }
    return true;
}

/* ---- The table ---- */

static bool note_form(const reading *self, json_t *weather, ef_error *error) {
    size_t place = ef_table_place_of(self->table, WIND_SPEED);
    bool is_at_10m =
        has(self, WIND_SPEED) && strcasestr(ef_table_header(self->table, place), "10") != NULL;
    bool is_in_utc = self->times.zoned && self->times.zone_s == 0;
    return ((!is_at_10m || json_object_set_new(weather, "wind_height", json_string("10m")) == 0) &&
            (!is_in_utc || json_object_set_new(weather, "is_in_utc", json_true()) == 0)) ||
           ef_out_of_memory(error);
}

static bool read_rows(reading *self, json_t *weather, ef_error *error) {
    self->count = ef_table_row_count(self->table);
    bool ok = check_columns(self, error) && read_times(self, error);
    for (size_t row = 0; row < self->count && ok; row++) {
        ok = read_row(self, row, weather, error);
    }
    return ok &&
           (air_unused(self) == NULL ? read_air(self, weather, error)
                                     : warn_of_unused_air(self, error)) &&
           check_cover(self, error) && check_fresh(self, error) && check_wind_unit(self, error) &&
           warn_of_times(self, error) && note_form(self, weather, error);
}

bool ef_is_weather_table(const char *text) {
    static const ef_column signs[] = {
        {"year", .dimension = EF_NUMBER},
        {"month", "mth", .dimension = EF_NUMBER},
        {"time", TIME_NAMES, EF_DURATION, .is_time = true},
        {"date", NULL, EF_DURATION, .is_time = true},
    };
    ef_error unused;
    ef_table *table = ef_table_parse("", text, signs, EF_COUNT(signs), &unused);
    bool found[EF_COUNT(signs)] = {0};
    for (size_t i = 0; table != NULL && i < EF_COUNT(signs); i++) {
        found[i] = ef_table_place_of(table, i) != EF_TABLE_ABSENT;
    }
    ef_table_free(table);
    return !found[0] && !found[1] && (found[2] || found[3]);
}

bool ef_weather_table_read(const char *path, const char *text, const ef_weather_request *request,
                           json_t *weather, ef_error *error) {
    reading self = {.path = path,
                    .text = text,
                    .request = request,
                    .start_s = request->start_s,
                    .duration_s = request->duration_s};
    self.table = ef_table_parse(path, text, columns, COLUMN_COUNT, error);
    bool ok = self.table != NULL && read_rows(&self, weather, error);
    free(self.seconds);
    ef_table_free(self.table);
    return ok;
}
