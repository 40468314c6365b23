#include "nodes/manager/bulletin.h"

#include <string.h>

#include "emberfed/payload.h"
#include "emberfed/simulator.h"
#include "nodes/forest/wire.h"
#include "nodes/weather/weather.h"

static const size_t MEMBERS[] = {
    offsetof(ef_fuzzy_weather, wind_m_s),          offsetof(ef_fuzzy_weather, wind_from_deg),
    offsetof(ef_fuzzy_weather, dead_1h_percent),   offsetof(ef_fuzzy_weather, dead_10h_percent),
    offsetof(ef_fuzzy_weather, dead_100h_percent), offsetof(ef_fuzzy_weather, herb_percent),
    offsetof(ef_fuzzy_weather, woody_percent),
};

static ef_interval *member(ef_fuzzy_weather *weather, size_t index) {
    return (ef_interval *)((char *)weather + MEMBERS[index]);
}

static bool add_row(void *host, const ef_message *message, ef_error *error) {
    bulletin *self = host;
    Emberfed__Weather *wire = emberfed__weather__unpack(NULL, message->size, message->payload);
    if (wire == NULL) {
        return ef_out_of_memory(error);
    }
    bulletin_row row = {message->stamp.time_s, forest_weather_from_wire(wire)};
    row.weather.is_last = false;
    emberfed__weather__free_unpacked(wire, NULL);
    return EF_PUSH(*self, row) || ef_out_of_memory(error);
}

bool bulletin_read(bulletin *self, const ef_setup *setup, double until_s, ef_error *error) {
    ef_setup source = *setup;
    source.name = "weather"; /* a generator's random stream goes by it */
    source.settings = json_object_get(setup->settings, "forecast");
    source.end_s = until_s;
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

ef_fuzzy_weather bulletin_middle(ef_fuzzy_weather weather) {
    for (size_t i = 0; i < EF_COUNT(MEMBERS); i++) {
        ef_interval *value = member(&weather, i);
        *value = ef_crisp((value->core_low + value->core_high) / 2.0);
    }
    return weather;
}

bool bulletin_differs(ef_fuzzy_weather a, ef_fuzzy_weather b) {
    bool different = false;
    for (size_t i = 0; i < EF_COUNT(MEMBERS); i++) {
        for (ef_band end = 0; end < EF_BAND_COUNT; end++) {
            different |= ef_band_of(*member(&a, i), end) != ef_band_of(*member(&b, i), end);
        }
    }
    return different;
}

bool bulletin_observe(bulletin *self, double now_s, ef_fuzzy_weather weather, bool *surprise,
                      ef_error *error) {
    size_t row = bulletin_row_at(self, now_s);
    if (self->count > 0 && !bulletin_differs(self->items[row].weather, weather)) {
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
    weather.is_last = false;
    self->items[row] = (bulletin_row){now_s, weather};
    return true;
}

ef_fuzzy_weather bulletin_hull(const bulletin *self, double from_s, double to_s) {
    size_t first = bulletin_row_at(self, from_s);
    ef_fuzzy_weather hull = self->items[first].weather;
    for (size_t row = first + 1; row < self->count && self->items[row].time_s < to_s; row++) {
        ef_fuzzy_weather next = self->items[row].weather;
        double turns = round((hull.wind_from_deg.low + hull.wind_from_deg.high -
                              next.wind_from_deg.low - next.wind_from_deg.high) /
                             720.0);
        next.wind_from_deg = ef_interval_add(next.wind_from_deg, ef_crisp(360.0 * turns));
        for (size_t i = 0; i < EF_COUNT(MEMBERS); i++) {
            *member(&hull, i) = ef_interval_hull(*member(&hull, i), *member(&next, i));
        }
    }
    if (hull.wind_from_deg.high - hull.wind_from_deg.low > 360.0) {
        hull.wind_from_deg = ef_interval_between(0.0, 360.0);
    }
    return hull;
}
