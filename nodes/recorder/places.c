#include "nodes/recorder/places.h"

#include <math.h>

bool places_check(const json_t *places, const ef_grid *grid, ef_error *error) {
    bool ok = places == NULL || json_is_array(places);
    for (size_t i = 0; ok && i < json_array_size(places); i++) {
        const json_t *place = json_array_get(places, i);
        const json_t *cells = json_object_get(place, "cells");
        ok = json_is_string(json_object_get(place, "name")) && json_array_size(cells) > 0;
        for (size_t j = 0; ok && j < json_array_size(cells); j++) {
            const json_t *cell = json_array_get(cells, j);
            ok = json_is_integer(cell) && json_integer_value(cell) >= 0 &&
                 json_integer_value(cell) < (json_int_t)grid->columns * grid->rows;
        }
    }
    return ok || ef_bad_input(error, "places: give each a name, and cells that are in the grid");
}

typedef struct {
    float time_s; /* INFINITY if the front has not come */
    int32_t column;
    int32_t row;
} contact;

/* A NULL front stands for the working one. */
static contact first_contact(const json_t *place, const record *run, const layer *front) {
    const json_t *cells = json_object_get(place, "cells");
    contact first = {.time_s = INFINITY};
    for (size_t i = 0; i < json_array_size(cells); i++) {
        json_int_t cell = json_integer_value(json_array_get(cells, i));
        int32_t column = (int32_t)(cell % run->cells.grid.columns);
        int32_t row = (int32_t)(cell / run->cells.grid.columns);
        float time_s = front != NULL ? layer_at(front, column, row)
                                     : cell_map_arrival_s(&run->cells, column, row);
        if (time_s >= 0.0F && time_s < first.time_s) {
            first = (contact){time_s, column, row};
        }
    }
    return first;
}

float place_arrival_s(const json_t *place, const record *run) {
    return first_contact(place, run, NULL).time_s;
}

static json_t *number_or_null(double value, double steps) {
    return isfinite(value) ? json_real(round(value * steps) / steps) : json_null();
}

static double validity_of(const record *run, contact expected) {
    if (isinf(expected.time_s)) {
        return NAN;
    }
    const layer *validities = &run->envelope.layers[ENVELOPE_VALIDITY];
    float validity =
        run->envelope.is_fuzzy ? layer_at(validities, expected.column, expected.row) : EF_NODATA;
    return validity >= 0.0F ? validity : 1.0;
}

static json_t *place_to_json(const json_t *place, const record *run) {
    enum {
        WORKING = -1
    };
    static const struct {
        const char *name;
        const char *key;
        int front;
    } times[] = {
        {"earliest", "earliest_s", ENVELOPE_EARLIEST},
        {"core_start", "core_start_s", ENVELOPE_CORE_START},
        {"expected", "expected_s", WORKING},
        {"core_end", "core_end_s", ENVELOPE_CORE_END},
        {"latest", "latest_s", ENVELOPE_LATEST},
    };
    const envelope *fronts = &run->envelope;
    contact expected = first_contact(place, run, NULL);
    /* The working front is never ahead of the earliest. */
    bool is_out_of_reach =
        fronts->died_out[ENVELOPE_EARLIEST] &&
        isinf(first_contact(place, run, &fronts->layers[ENVELOPE_EARLIEST]).time_s);
    json_t *result = json_pack("{sO}", "name", json_object_get(place, "name"));
    json_t *never = json_array();
    int failures = 0;
    for (size_t i = 0; i < EF_COUNT(times); i++) {
        int front = fronts->is_fuzzy ? times[i].front : WORKING;
        float time_s = front == WORKING ? expected.time_s
                                        : first_contact(place, run, &fronts->layers[front]).time_s;
        failures += json_object_set_new(result, times[i].key, number_or_null(time_s, 100.0));
        bool died_out =
            front != WORKING ? fronts->died_out[front] : run->contained || is_out_of_reach;
        if (isinf(time_s) && died_out) {
            failures += json_array_append_new(never, json_string(times[i].name));
        }
    }
    failures += json_object_set_new(result, "never", never);
    failures +=
        json_object_set_new(result, "validity", number_or_null(validity_of(run, expected), 1e4));
    if (failures != 0) {
        json_decref(result);
        return NULL;
    }
    return result;
}

json_t *places_to_json(const json_t *places, const record *run) {
    json_t *list = json_array();
    for (size_t i = 0; i < json_array_size(places); i++) {
        if (json_array_append_new(list, place_to_json(json_array_get(places, i), run)) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}
