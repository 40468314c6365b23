#include "nodes/weather/source.h"

#include <math.h>
#include <stdlib.h>

/* ---- Settings ---- */

static bool add_row(source *self, const source_row *row, ef_error *error) {
    size_t count = self->rows.count;
    double time_s = row->given.time_s;
    if (!(count == 0 ? time_s <= 0 : time_s > self->rows.items[count - 1].given.time_s)) {
        return ef_bad_input(error, "bad settings: time_s must rise from 0 or before");
    }
    return conditions_check_whole(&row->given, error) &&
           (EF_PUSH(self->rows, *row) || ef_out_of_memory(error));
}

static bool read_rows(source *self, json_t *rows, const conditions *base, ef_error *error) {
    if (json_array_size(rows) == 0) {
        return ef_bad_input(error, "bad settings: rows must be a list of one row or more");
    }
    for (size_t i = 0; i < json_array_size(rows); i++) {
        json_t *object = json_array_get(rows, i);
        source_row row = {.given = *base};
        row.given.time_s = NAN;
        int grid = 0;
        bool ok = conditions_read(&row.given, object, "wind_grid", error) &&
                  ef_settings_unpack(object, error, "{s?i}", "wind_grid", &grid) &&
                  (grid >= 0 || ef_bad_input(error, "bad settings: wind_grid is negative"));
        row.wind_grid = (uint32_t)grid;
        if (!ok || !add_row(self, &row, error)) {
            ef_error_prefix(error, "row %zu", i + 1);
            return false;
        }
    }
    return true;
}

static bool read_fuels(source *self, json_t *fuels, ef_error *error) {
    for (size_t i = 0; i < json_array_size(fuels); i++) {
        json_t *object = json_array_get(fuels, i);
        fuel_moistures entry = {.own = conditions_unknown()};
        if (!conditions_read(&entry.own, object, "fuel", error) ||
            !ef_settings_unpack(object, error, "{s:i}", "fuel", &entry.fuel)) {
            ef_error_prefix(error, "fuels[%zu]", i);
            return false;
        }
        if (!isnan(entry.own.values[WIND_SPEED_M_S].low) ||
            !isnan(entry.own.values[WIND_FROM_DEG].low)) {
            return ef_bad_input(error, "bad settings: fuels[%zu] may have only moistures", i);
        }
        if (!EF_PUSH(self->fuels, entry)) {
            return ef_out_of_memory(error);
        }
    }
    return true;
}

/* A class follows the air unless the rows give it. */
static void start_following(source *self, const json_t *rows, conditions *base) {
    for (size_t i = 0; i < DEAD_FUEL_CLASSES; i++) {
        condition which = (condition)(DEAD_1H_PERCENT + i);
        self->follows_air[i] =
            json_object_get(json_array_get(rows, 0), conditions_key(which)) == NULL;
        if (self->follows_air[i] && isnan(base->values[which].low)) {
            base->values[which] = ef_crisp(air_start_percent(&self->air, i));
        }
    }
}

bool source_open(source *self, const ef_setup *setup, ef_error *error) {
    json_t *given = json_object_get(setup->settings, "base");
    json_t *rows = json_object_get(setup->settings, "rows");
    json_t *record = json_object_get(setup->settings, "air");
    json_t *generate = json_object_get(setup->settings, "generate");
    conditions base = conditions_unknown();
    if ((given != NULL && !conditions_read(&base, given, NULL, error)) ||
        (record != NULL && !air_read(&self->air, record, error)) ||
        !read_fuels(self, json_object_get(setup->settings, "fuels"), error)) {
        return false;
    }
    self->generated = generate != NULL;
    self->is_constant = rows == NULL && record == NULL && generate == NULL;
    if (self->generated) {
        for (size_t i = 0; i < DEAD_FUEL_CLASSES; i++) {
            self->follows_air[i] = true;
        }
        return rows == NULL && record == NULL
                   ? generator_start(&self->generator, generate, &base,
                                     ef_random_stream(setup->seed, setup->name), error)
                   : ef_bad_input(error, "bad settings: give rows or generate, not both");
    }
    if (record != NULL) {
        start_following(self, rows, &base);
    }
    return rows != NULL ? read_rows(self, rows, &base, error)
                        : add_row(self, &(source_row){.given = base}, error);
}

void source_close(source *self) {
    free(self->rows.items);
    air_close(&self->air);
    free(self->fuels.items);
}

/* ---- Moments ---- */

moment source_take(source *self) {
    moment next = {0};
    if (self->generated) {
        next.fuel = self->generator.fuel;
        next.given = generator_take(&self->generator);
        return next;
    }
    bool has_air = self->air.rows.count > 0;
    double row_s = self->rows_taken < self->rows.count
                       ? self->rows.items[self->rows_taken].given.time_s
                       : INFINITY;
    double step_s = has_air ? (double)self->steps_taken * self->air.step_s : INFINITY;
    double time_s = fmin(row_s, step_s);
    if (!isinf(time_s)) {
        self->rows_taken += row_s == time_s;
        self->steps_taken += step_s == time_s;
    }
    if (has_air) {
        air_run(&self->air, time_s);
    }
    const source_row *row = &self->rows.items[self->rows_taken - 1];
    next = (moment){row->given, row->wind_grid, self->air.fuel};
    next.given.time_s = time_s;
    return next;
}

/* To hundredths, so that a moisture which has all but settled is no longer news. */
static double follow(const moment *now, size_t size_class, double start_percent) {
    return round(dead_fuel_percent(&now->fuel, size_class, start_percent) * 100) / 100;
}

conditions source_resolve(const source *self, const moment *now, const fuel_moistures *fuel) {
    conditions found = now->given;
    for (size_t i = 0; fuel != NULL && i < CONDITION_COUNT; i++) {
        if (!isnan(fuel->own.values[i].low)) {
            found.values[i] = fuel->own.values[i];
        }
    }
    for (size_t i = 0; i < DEAD_FUEL_CLASSES; i++) {
        ef_interval *dead = &found.values[DEAD_1H_PERCENT + i];
        if (self->follows_air[i]) {
            *dead = (ef_interval){follow(now, i, dead->low), follow(now, i, dead->core_low),
                                  follow(now, i, dead->core_high), follow(now, i, dead->high)};
        }
    }
    return found;
}

bool source_same(const source *self, const moment *a, const moment *b) {
    bool same = a->wind_grid == b->wind_grid;
    for (size_t i = 0; same && i <= self->fuels.count; i++) {
        const fuel_moistures *fuel = i > 0 ? &self->fuels.items[i - 1] : NULL;
        conditions first = source_resolve(self, a, fuel);
        conditions second = source_resolve(self, b, fuel);
        same = conditions_equal(&first, &second);
    }
    return same;
}
