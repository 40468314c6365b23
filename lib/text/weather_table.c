/* Weather from a CSV table: its columns, and the wind and moistures of its rows. */
#include "lib/text/weather_table.h"

#include <stdlib.h>

#include "lib/text/ascii.h"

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

static bool set_number(json_t *object, const char *key, double value) {
    return json_object_set_new(object, key, json_real(value)) == 0;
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
    bool ok = check_columns(self, error) && ef_weather_table_read_times(self, error);
    for (size_t row = 0; row < self->count && ok; row++) {
        ok = read_row(self, row, weather, error);
    }
    return ok && ef_weather_table_read_air(self, weather, error) &&
           ef_weather_table_check_cover(self, error) && check_wind_unit(self, error) &&
           ef_weather_table_warn_of_times(self, error) && note_form(self, weather, error);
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
