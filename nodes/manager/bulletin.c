#include "nodes/manager/bulletin.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/payload.h"
#include "emberfed/simulator.h"
#include "nodes/forest/wire.h"
#include "nodes/weather/weather.h"

/* ---- A weather's intervals, by number: its own, and then five for each listed fuel ---- */

static const size_t MEMBERS[] = {
    offsetof(ef_fuzzy_weather, dead_1h_percent),
    offsetof(ef_fuzzy_weather, dead_10h_percent),
    offsetof(ef_fuzzy_weather, dead_100h_percent),
    offsetof(ef_fuzzy_weather, herb_percent),
    offsetof(ef_fuzzy_weather, woody_percent),
    offsetof(ef_fuzzy_weather, wind_m_s),
    offsetof(ef_fuzzy_weather, wind_from_deg),
    offsetof(ef_fuzzy_weather, wind_grid.speed_share),
    offsetof(ef_fuzzy_weather, wind_grid.speed_offset_m_s),
    offsetof(ef_fuzzy_weather, wind_grid.turn_deg),
};

/* In the order of the first five above. */
static const size_t MOISTURES[] = {
    offsetof(ef_fuel_moisture, dead_1h_percent),   offsetof(ef_fuel_moisture, dead_10h_percent),
    offsetof(ef_fuel_moisture, dead_100h_percent), offsetof(ef_fuel_moisture, herb_percent),
    offsetof(ef_fuel_moisture, woody_percent),
};

static ef_interval *moisture(const ef_fuel_moisture *fuel, size_t index) {
    return (ef_interval *)((char *)fuel + MOISTURES[index]);
}

static size_t member_count(const ef_fuzzy_weather *weather) {
    return EF_COUNT(MEMBERS) + weather->fuel_moisture_count * EF_COUNT(MOISTURES);
}

static ef_interval *member(const ef_fuzzy_weather *weather, size_t index) {
    if (index < EF_COUNT(MEMBERS)) {
        return (ef_interval *)((char *)weather + MEMBERS[index]);
    }
    index -= EF_COUNT(MEMBERS);
    return moisture(&weather->fuel_moistures[index / EF_COUNT(MOISTURES)],
                    index % EF_COUNT(MOISTURES));
}

static bool differs(const ef_fuzzy_weather *a, const ef_fuzzy_weather *b) {
    bool different = a->wind_grid.source != b->wind_grid.source ||
                     a->fuel_moisture_count != b->fuel_moisture_count;
    for (size_t i = 0; !different && i < a->fuel_moisture_count; i++) {
        different = a->fuel_moistures[i].fuel != b->fuel_moistures[i].fuel;
    }
    for (size_t i = 0; !different && i < member_count(a); i++) {
        for (ef_band end = 0; end < EF_BAND_COUNT; end++) {
            different |= ef_band_of(*member(a, i), end) != ef_band_of(*member(b, i), end);
        }
    }
    return different;
}

/* Gives a weather a list of its own, with room for more. */
static bool own_list(ef_fuzzy_weather *weather, size_t more, ef_arena *memory, ef_error *error) {
    size_t count = weather->fuel_moisture_count;
    if (count + more == 0) {
        return true;
    }
    ef_fuel_moisture *list = ef_arena_take(memory, (count + more) * sizeof *list);
    if (list == NULL) {
        return ef_out_of_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        list[i] = weather->fuel_moistures[i];
    }
    weather->fuel_moistures = list;
    return true;
}

/* ---- Rows ---- */

void bulletin_free(bulletin *self) {
    free(self->items);
    ef_arena_free(&self->memory);
}

static bool read_row(bulletin *self, double time_s, const Emberfed__Weather *wire,
                     bulletin_row *row, ef_error *error) {
    row->time_s = time_s;
    if (!forest_weather_from_wire(wire, self->winds, &self->memory, &row->weather, error)) {
        return false;
    }
    row->weather.is_last = false;
    row->middle = row->weather;
    if (!own_list(&row->middle, 0, &self->memory, error)) {
        return false;
    }
    for (size_t i = 0; i < member_count(&row->middle); i++) {
        ef_interval *value = member(&row->middle, i);
        *value = ef_crisp((value->core_low + value->core_high) / 2.0);
    }
    return true;
}

static bool add_row(void *host, const ef_message *message, ef_error *error) {
    bulletin *self = host;
    Emberfed__Weather *wire = emberfed__weather__unpack(NULL, message->size, message->payload);
    if (wire == NULL) {
        return ef_out_of_memory(error);
    }
    bulletin_row row;
    bool ok = read_row(self, message->stamp.time_s, wire, &row, error);
    emberfed__weather__free_unpacked(wire, NULL);
    return ok && (EF_PUSH(*self, row) || ef_out_of_memory(error));
}

bool bulletin_read(bulletin *self, const ef_setup *setup, const forest_winds *winds, double until_s,
                   ef_error *error) {
    ef_setup source = *setup;
    source.name = "weather"; /* a generator's random stream goes by it */
    source.settings = json_object_get(setup->settings, "forecast");
    source.end_s = until_s;
    self->winds = winds;
    if (source.settings == NULL) {
        return true;
    }
    ef_simulator_options options = {
        .start = {setup->start_s, 0}, .host = self, .on_output = add_row};
    ef_model *model = weather_kind.create(&source, error);
    ef_simulator *simulator = model != NULL ? ef_simulator_new(model, &options, error) : NULL;
    bool ok = simulator != NULL && ef_simulator_run(simulator, until_s, error);
    ef_simulator_free(simulator);
    if (!ok) {
        ef_error_prefix(error, "forecast");
    }
    return ok;
}

size_t bulletin_row_at(const bulletin *self, double time_s) {
    size_t row = 0;
    while (row + 1 < self->count && self->items[row + 1].time_s <= time_s) {
        row++;
    }
    return row;
}

bool bulletin_differs(const bulletin *a, const bulletin *b) {
    bool different = a->count != b->count;
    for (size_t i = 0; !different && i < a->count; i++) {
        different = differs(&a->items[i].weather, &b->items[i].weather);
    }
    return different;
}

bool bulletin_observe(bulletin *self, double now_s, const Emberfed__Weather *observed,
                      bool *surprise, ef_error *error) {
    bulletin_row seen;
    size_t row = bulletin_row_at(self, now_s);
    if (!read_row(self, now_s, observed, &seen, error)) {
        return false;
    }
    if (self->count > 0 && !differs(&self->items[row].weather, &seen.weather)) {
        return true;
    }
    *surprise = true;
    if (self->count == 0 || self->items[row].time_s < now_s) {
        row += self->count > 0;
        if (!EF_RESERVE(*self, self->count + 1)) {
            return ef_out_of_memory(error);
        }
        memmove(self->items + row + 1, self->items + row,
                (self->count++ - row) * sizeof *self->items);
    }
    self->items[row] = seen;
    return true;
}

/* ---- Hulls ---- */

static const ef_fuel_moisture *find_fuel(const ef_fuzzy_weather *weather, int32_t fuel) {
    for (size_t i = 0; i < weather->fuel_moisture_count; i++) {
        if (weather->fuel_moistures[i].fuel == fuel) {
            return &weather->fuel_moistures[i];
        }
    }
    return NULL;
}

/* A fuel that one of the two does not list has that weather's general moistures. */
static bool widen_fuels(ef_fuzzy_weather *hull, const ef_fuzzy_weather *next, ef_arena *memory,
                        ef_error *error) {
    for (size_t i = 0; i < next->fuel_moisture_count; i++) {
        ef_fuel_moisture added = {.fuel = next->fuel_moistures[i].fuel};
        if (find_fuel(hull, added.fuel) != NULL) {
            continue;
        }
        if (!own_list(hull, 1, memory, error)) {
            return false;
        }
        for (size_t j = 0; j < EF_COUNT(MOISTURES); j++) {
            *moisture(&added, j) = *member(hull, j);
        }
        ((ef_fuel_moisture *)hull->fuel_moistures)[hull->fuel_moisture_count++] = added;
    }
    for (size_t i = 0; i < hull->fuel_moisture_count; i++) {
        const ef_fuel_moisture *wide = &hull->fuel_moistures[i];
        const ef_fuel_moisture *own = find_fuel(next, wide->fuel);
        for (size_t j = 0; j < EF_COUNT(MOISTURES); j++) {
            *moisture(wide, j) = ef_interval_hull(
                *moisture(wide, j), own != NULL ? *moisture(own, j) : *member(next, j));
        }
    }
    return true;
}

static bool widen(ef_fuzzy_weather *hull, ef_fuzzy_weather next, ef_arena *memory,
                  ef_error *error) {
    if (!widen_fuels(hull, &next, memory, error)) {
        return false;
    }
    double turns = round((hull->wind_from_deg.low + hull->wind_from_deg.high -
                          next.wind_from_deg.low - next.wind_from_deg.high) /
                         720.0);
    next.wind_from_deg = ef_interval_add(next.wind_from_deg, ef_crisp(360.0 * turns));
    for (size_t i = 0; i < EF_COUNT(MEMBERS); i++) {
        *member(hull, i) = ef_interval_hull(*member(hull, i), *member(&next, i));
    }
    return true;
}

static bool add_to_hulls(bulletin *hulls, const bulletin_row *row, ef_error *error) {
    for (size_t i = 0; i < hulls->count; i++) {
        if (hulls->items[i].weather.wind_grid.source == row->weather.wind_grid.source) {
            return widen(&hulls->items[i].weather, row->weather, &hulls->memory, error);
        }
    }
    bulletin_row first = {.weather = row->weather};
    return own_list(&first.weather, 0, &hulls->memory, error) &&
           (EF_PUSH(*hulls, first) || ef_out_of_memory(error));
}

bool bulletin_hulls(const bulletin *self, double from_s, double to_s, bulletin *hulls,
                    ef_error *error) {
    size_t row = bulletin_row_at(self, from_s);
    do {
        if (!add_to_hulls(hulls, &self->items[row], error)) {
            return false;
        }
    } while (++row < self->count && self->items[row].time_s < to_s);
    for (size_t i = 0; i < hulls->count; i++) {
        ef_interval *from_deg = &hulls->items[i].weather.wind_from_deg;
        if (from_deg->high - from_deg->low > 360.0) {
            *from_deg = ef_interval_between(0.0, 360.0);
        }
    }
    return true;
}
