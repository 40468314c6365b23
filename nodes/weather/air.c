#include "nodes/weather/air.h"

#include <math.h>
#include <stdlib.h>

#include "emberfed/kind.h"

#define MOST_CELSIUS 60.0
#define EARLIEST_S (-1e9)
#define SUN_STEP_S 300.0

static bool read_row(air *self, json_t *object, ef_error *error) {
    air_row row = {0};
    if (!ef_settings_unpack(object, error, "{s:F, s:F, s:F, s?F !}", "time_s", &row.time_s,
                            "temperature_c", &row.temperature_c, "humidity_percent",
                            &row.humidity_percent, "rain_mm_h", &row.rain_mm_h)) {
        return false;
    }
    size_t count = self->rows.count;
    if (!(count == 0 ? row.time_s <= 0 && row.time_s >= EARLIEST_S
                     : row.time_s > self->rows.items[count - 1].time_s)) {
        return ef_bad_input(error, "bad settings: time_s must rise from 0, or up to 1e9 s before");
    }
    if (fabs(row.temperature_c) > MOST_CELSIUS + 1e-9 || row.humidity_percent < 0 ||
        row.humidity_percent > 100 + 1e-9 || row.rain_mm_h < 0) {
        return ef_bad_input(error, "bad settings: give a temperature_c from -60 to 60, a "
                                   "humidity_percent from 0 to 100 and a rain_mm_h of 0 or more");
    }
    return EF_PUSH(self->rows, row) || ef_out_of_memory(error);
}

bool air_read(air *self, json_t *settings, ef_error *error) {
    json_t *rows = NULL;
    json_t *shine = NULL;
    if (!ef_settings_unpack(settings, error, "{s:F, s:o, s?o !}", "step_s", &self->step_s, "rows",
                            &rows, "sun", &shine) ||
        (shine != NULL && !sun_read(&self->sun, shine, error))) {
        return false;
    }
    for (size_t i = 0; i < json_array_size(rows); i++) {
        if (!read_row(self, json_array_get(rows, i), error)) {
            ef_error_prefix(error, "air row %zu", i + 1);
            return false;
        }
    }
    if (self->rows.count == 0 || !(self->step_s >= 1)) {
        return ef_bad_input(error, "bad settings: air needs rows, and a step_s of 1 or more");
    }
    self->time_s = self->rows.items[0].time_s;
    self->fuel = dead_fuel_unchanged();
    return true;
}

void air_close(air *self) {
    free(self->rows.items);
    free(self->sun.clouds.items);
}

static double end_of(const air *self, size_t row) {
    return row + 1 < self->rows.count ? self->rows.items[row + 1].time_s : INFINITY;
}

/* The air and the sun are taken as steady from a time in a row until this one. */
static double steady_until_s(const air *self, size_t row, double from_s) {
    double sun_s = self->sun.shines ? (floor(from_s / SUN_STEP_S) + 1) * SUN_STEP_S : INFINITY;
    return fmin(end_of(self, row), sun_s);
}

static dead_fuel_air air_at(const air *self, size_t row, double time_s) {
    air_row open = self->rows.items[row];
    double shaded = dead_fuel_equilibrium_percent(open.temperature_c, open.humidity_percent);
    sun_warm(&self->sun, time_s, &open.temperature_c, &open.humidity_percent);
    double sunlit = dead_fuel_equilibrium_percent(open.temperature_c, open.humidity_percent);
    return (dead_fuel_air){{sunlit, sunlit, shaded}, open.rain_mm_h};
}

double air_start_percent(const air *self, size_t size_class) {
    const air_row *rows = self->rows.items;
    size_t last = self->rows.count - 1;
    double first_s = rows[0].time_s;
    double until_s = fmin(first_s + dead_fuel_lags_s[size_class], rows[last].time_s);
    double sum = 0;
    double from_s = first_s;
    for (size_t row = 0; from_s < until_s; row += from_s == end_of(self, row)) {
        double end_s = fmin(steady_until_s(self, row, from_s), until_s);
        sum += air_at(self, row, (from_s + end_s) / 2).equilibrium_percent[size_class] *
               (end_s - from_s);
        from_s = end_s;
    }
    return last > 0 ? sum / (until_s - first_s)
                    : air_at(self, 0, first_s).equilibrium_percent[size_class];
}

void air_run(air *self, double until_s) {
    while (self->time_s < until_s) {
        double end_s = fmin(steady_until_s(self, self->row, self->time_s), until_s);
        dead_fuel_expose(&self->fuel, air_at(self, self->row, (self->time_s + end_s) / 2),
                         end_s - self->time_s);
        self->time_s = end_s;
        self->row += end_s == end_of(self, self->row);
    }
}
