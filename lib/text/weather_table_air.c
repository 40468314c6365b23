/* The columns of a weather table that dead fuel moisture follows. */
#include "lib/text/ascii.h"
#include "lib/text/weather_table.h"

enum {
    HOUR_S = 3600,
    LIKELY_FAHRENHEIT = 45,
    MOST_CELSIUS = 60,
    MOST_RAIN_MM = 2000,
};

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

bool ef_weather_table_read_air(const reading *self, json_t *weather, ef_error *error) {
    return air_unused(self) == NULL ? read_air(self, weather, error)
                                    : warn_of_unused_air(self, error);
}
