#include "nodes/weather/air.h"

#include <math.h>

#include "emberfed/kind.h"

#define MOST_CELSIUS 60.0

static bool read_row(air *self, json_t *object, ef_error *error) {
    air_row row = {0};
    double temperature_c = 0;
    double humidity_percent = 0;
    if (!ef_settings_unpack(object, error, "{s:F, s:F, s:F, s?F !}", "time_s", &row.time_s,
                            "temperature_c", &temperature_c, "humidity_percent", &humidity_percent,
                            "rain_mm_h", &row.rain_mm_h)) {
        return false;
    }
    size_t count = self->rows.count;
    if (!(count == 0 ? row.time_s <= 0 : row.time_s > self->rows.items[count - 1].time_s)) {
        return ef_bad_input(error, "bad settings: time_s must rise from 0 or before");
    }
    if (fabs(temperature_c) > MOST_CELSIUS + 1e-9 || humidity_percent < 0 ||
        humidity_percent > 100 + 1e-9 || row.rain_mm_h < 0) {
        return ef_bad_input(error, "bad settings: give a temperature_c from -60 to 60, a "
                                   "humidity_percent from 0 to 100 and a rain_mm_h of 0 or more");
    }
    row.equilibrium_percent = dead_fuel_equilibrium_percent(temperature_c, humidity_percent);
    return EF_PUSH(self->rows, row) || ef_out_of_memory(error);
}

bool air_read(air *self, json_t *settings, ef_error *error) {
    json_t *rows = NULL;
    if (!ef_settings_unpack(settings, error, "{s:F, s:o !}", "step_s", &self->step_s, "rows",
                            &rows)) {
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

static double end_of(const air *self, size_t row) {
    return row + 1 < self->rows.count ? self->rows.items[row + 1].time_s : INFINITY;
}

double air_start_percent(const air *self, size_t size_class) {
    const air_row *rows = self->rows.items;
    size_t last = self->rows.count - 1;
    double until_s = fmin(rows[0].time_s + dead_fuel_lags_s[size_class], rows[last].time_s);
    double sum = 0;
    for (size_t i = 0; i < last && rows[i].time_s < until_s; i++) {
        sum += rows[i].equilibrium_percent * (fmin(end_of(self, i), until_s) - rows[i].time_s);
    }
    return last > 0 ? sum / (until_s - rows[0].time_s) : rows[0].equilibrium_percent;
}

void air_run(air *self, double until_s) {
    while (self->time_s < until_s) {
        const air_row *row = &self->rows.items[self->row];
        double end_s = fmin(end_of(self, self->row), until_s);
        dead_fuel_expose(&self->fuel, row->equilibrium_percent, row->rain_mm_h,
                         end_s - self->time_s);
        self->time_s = end_s;
        self->row += end_s == end_of(self, self->row);
    }
}
