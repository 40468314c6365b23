/* Weather is sent at the start and at each change. The model has no inputs. */
#include "nodes/weather/weather.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "emberfed/payload.h"
#include "fire.pb-c.h"
#include "nodes/weather/generator.h"
#include "nodes/weather/uncertainty.h"

enum {
    OUT_WEATHER
};

/* After this many steps with no change the model wakes anyway, so that no search is endless. */
enum {
    MOST_QUIET_STEPS = 100000
};

typedef struct {
    Emberfed__WindHeight wind_height;
    double end_s;

    bool is_constant; /* a table is not, since its rows after the run's end are left out */
    bool generated;
    generator generator;
    EF_LIST(conditions) rows;
    size_t rows_taken;
    uncertainty uncertainty;

    conditions due;
    bool is_news;
    conditions following;
} weather;

/* The next weather of the source; after its last, one at an infinite time. */
static conditions take(weather *self) {
    if (self->generated) {
        return generator_take(&self->generator);
    }
    return self->rows_taken < self->rows.count ? self->rows.items[self->rows_taken++]
                                               : (conditions){.time_s = INFINITY};
}

static void move_on(weather *self) {
    self->due = self->following;
    self->following = take(self);
}

static bool is_over(const weather *self) {
    return self->due.time_s > self->end_s || isinf(self->due.time_s);
}

static ef_advance time_advance(const void *state) {
    const weather *self = state;
    return is_over(self) ? ef_never() : ef_at(self->due.time_s);
}

static void output(const void *state, ef_context *context) {
    const weather *self = state;
    if (!self->is_news) {
        return;
    }
    conditions sent = uncertainty_apply(&self->uncertainty, self->due);
    Emberfed__Interval wire[CONDITION_COUNT];
    for (size_t i = 0; i < CONDITION_COUNT; i++) {
        wire[i] = ef_interval_to_wire(sent.values[i]);
    }
    Emberfed__Weather message = EMBERFED__WEATHER__INIT;
    message.wind_height = self->wind_height;
    message.wind_speed_m_s = &wire[WIND_SPEED_M_S];
    message.wind_from_deg = &wire[WIND_FROM_DEG];
    message.dead_1h_percent = &wire[DEAD_1H_PERCENT];
    message.dead_10h_percent = &wire[DEAD_10H_PERCENT];
    message.dead_100h_percent = &wire[DEAD_100H_PERCENT];
    message.herb_percent = &wire[HERB_PERCENT];
    message.woody_percent = &wire[WOODY_PERCENT];
    message.last = self->is_constant;
    ef_send_payload(context, OUT_WEATHER, EF_WHOLE, &message.base);
}

static void delta_int(void *state, ef_context *context) {
    (void)context;
    weather *self = state;
    conditions sent = self->due;
    self->is_news = false;
    for (int step = 0; step < MOST_QUIET_STEPS && !self->is_news && !is_over(self); step++) {
        move_on(self);
        self->is_news = !conditions_equal(&sent, &self->due);
    }
}

static void weather_free(void *state) {
    weather *self = state;
    free(self->rows.items);
    free(self);
}

static const ef_port outputs[] = {[OUT_WEATHER] = {"weather", "emberfed.Weather", false}};

static const ef_atomic_type weather_type = {
    .outputs = outputs,
    .output_count = EF_COUNT(outputs),
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .free = weather_free,
};

static bool read_wind_height(weather *self, const char *name, ef_error *error) {
    static const char *const names[] = {
        [EMBERFED__WIND_HEIGHT__WIND_HEIGHT_20FT] = "20ft",
        [EMBERFED__WIND_HEIGHT__WIND_HEIGHT_10M] = "10m",
        [EMBERFED__WIND_HEIGHT__WIND_HEIGHT_MIDFLAME] = "midflame",
    };
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        if (strcmp(name, names[i]) == 0) {
            self->wind_height = (Emberfed__WindHeight)i;
            return true;
        }
    }
    return ef_bad_input(error, "bad settings: wind_height must be 20ft, 10m or midflame");
}

static bool add_row(weather *self, const conditions *row, ef_error *error) {
    size_t count = self->rows.count;
    if (!(count == 0 ? row->time_s <= 0 : row->time_s > self->rows.items[count - 1].time_s)) {
        return ef_bad_input(error, "bad settings: time_s must rise from 0 or before");
    }
    return conditions_check_whole(row, error) &&
           (EF_PUSH(self->rows, *row) || ef_out_of_memory(error));
}

static bool read_rows(weather *self, json_t *rows, const conditions *base, ef_error *error) {
    if (json_array_size(rows) == 0) {
        return ef_bad_input(error, "bad settings: rows must be a list of one row or more");
    }
    for (size_t i = 0; i < json_array_size(rows); i++) {
        conditions row = *base;
        row.time_s = NAN;
        if (!conditions_read(&row, json_array_get(rows, i), error) || !add_row(self, &row, error)) {
            ef_error_prefix(error, "row %zu", i + 1);
            return false;
        }
    }
    return true;
}

static bool read_settings(weather *self, const ef_setup *setup, ef_error *error) {
    const char *wind_height = "20ft";
    json_t *given = NULL;
    json_t *rows = NULL;
    json_t *generate = NULL;
    json_t *margins = NULL;
    conditions base = conditions_unknown();
    if (!ef_settings_unpack(setup->settings, error, "{s?s, s?o, s?o, s?o, s?o !}", "wind_height",
                            &wind_height, "base", &given, "rows", &rows, "generate", &generate,
                            "uncertainty", &margins) ||
        !uncertainty_read(&self->uncertainty, margins, error) ||
        !read_wind_height(self, wind_height, error) ||
        (given != NULL && !conditions_read(&base, given, error))) {
        return false;
    }
    if (rows != NULL) {
        return generate == NULL
                   ? read_rows(self, rows, &base, error)
                   : ef_bad_input(error, "bad settings: give rows or generate, not both");
    }
    self->generated = generate != NULL;
    self->is_constant = !self->generated;
    return self->generated ? generator_start(&self->generator, generate, &base,
                                             ef_random_stream(setup->seed, setup->name), error)
                           : add_row(self, &base, error);
}

static ef_model *weather_create(const ef_setup *setup, ef_error *error) {
    weather *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    if (!read_settings(self, setup, error)) {
        weather_free(self);
        return NULL;
    }
    self->end_s = setup->end_s;
    /* A model that joins late goes through the same weather, and starts with what then holds. */
    self->following = take(self);
    do {
        move_on(self);
    } while (self->following.time_s <= setup->start_s);
    self->due.time_s = setup->start_s;
    self->is_news = true;
    return ef_atomic_new(setup->name, &weather_type, self, error);
}

const ef_kind weather_kind = {"weather", weather_create};
