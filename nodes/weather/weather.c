/* Weather is sent at the start and at each change. The model has no inputs. */
#include "nodes/weather/weather.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "emberfed/payload.h"
#include "fire.pb-c.h"
#include "nodes/weather/source.h"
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

    source source;
    uncertainty uncertainty;

    moment due;
    bool is_news;
    moment following;
} weather;

static void move_on(weather *self) {
    self->due = self->following;
    self->following = source_take(&self->source);
}

static bool is_over(const weather *self) {
    return self->due.given.time_s > self->end_s || isinf(self->due.given.time_s);
}

static ef_advance time_advance(const void *state) {
    const weather *self = state;
    return is_over(self) ? ef_never() : ef_at(self->due.given.time_s);
}

static void resolve(const weather *self, const fuel_moistures *fuel,
                    Emberfed__Interval wire[CONDITION_COUNT]) {
    conditions sent =
        uncertainty_apply(&self->uncertainty, source_resolve(&self->source, &self->due, fuel));
    for (size_t i = 0; i < CONDITION_COUNT; i++) {
        wire[i] = ef_interval_to_wire(sent.values[i]);
    }
}

typedef struct {
    Emberfed__FuelMoisture message;
    Emberfed__Interval values[CONDITION_COUNT];
} fuel_space;

static bool add_fuels(const weather *self, ef_context *context, Emberfed__Weather *message) {
    size_t count = self->source.fuels.count;
    if (count == 0) {
        return true;
    }
    fuel_space *spaces = ef_scratch(context, count * sizeof *spaces);
    message->fuels = ef_scratch(context, count * sizeof *message->fuels);
    for (size_t i = 0; spaces != NULL && message->fuels != NULL && i < count; i++) {
        Emberfed__FuelMoisture *fuel = &spaces[i].message;
        Emberfed__Interval *wire = spaces[i].values;
        resolve(self, &self->source.fuels.items[i], wire);
        emberfed__fuel_moisture__init(fuel);
        fuel->fuel = (uint32_t)self->source.fuels.items[i].fuel;
        fuel->dead_1h_percent = &wire[DEAD_1H_PERCENT];
        fuel->dead_10h_percent = &wire[DEAD_10H_PERCENT];
        fuel->dead_100h_percent = &wire[DEAD_100H_PERCENT];
        fuel->herb_percent = &wire[HERB_PERCENT];
        fuel->woody_percent = &wire[WOODY_PERCENT];
        message->fuels[message->n_fuels++] = fuel;
    }
    return message->n_fuels == count;
}

static void output(const void *state, ef_context *context) {
    const weather *self = state;
    if (!self->is_news) {
        return;
    }
    Emberfed__Interval wire[CONDITION_COUNT];
    resolve(self, NULL, wire);
    Emberfed__Weather message = EMBERFED__WEATHER__INIT;
    message.wind_height = self->wind_height;
    message.wind_speed_m_s = &wire[WIND_SPEED_M_S];
    message.wind_from_deg = &wire[WIND_FROM_DEG];
    message.dead_1h_percent = &wire[DEAD_1H_PERCENT];
    message.dead_10h_percent = &wire[DEAD_10H_PERCENT];
    message.dead_100h_percent = &wire[DEAD_100H_PERCENT];
    message.herb_percent = &wire[HERB_PERCENT];
    message.woody_percent = &wire[WOODY_PERCENT];
    message.last = self->source.is_constant;

    const uncertainty *margins = &self->uncertainty;
    Emberfed__Interval share =
        ef_interval_to_wire(ef_interval_add(margins->times[WIND_SPEED_M_S], ef_crisp(-1)));
    Emberfed__Interval offset = ef_interval_to_wire(margins->plus[WIND_SPEED_M_S]);
    Emberfed__Interval turn = ef_interval_to_wire(margins->plus[WIND_FROM_DEG]);
    Emberfed__WindGrid grid = EMBERFED__WIND_GRID__INIT;
    grid.number = self->due.wind_grid;
    grid.speed_share = &share;
    grid.speed_offset_m_s = &offset;
    grid.turn_deg = &turn;
    message.wind_grid = grid.number != 0 ? &grid : NULL;
    if (add_fuels(self, context, &message)) {
        ef_send_payload(context, OUT_WEATHER, EF_WHOLE, &message.base);
    }
}

static void delta_int(void *state, ef_context *context) {
    (void)context;
    weather *self = state;
    moment sent = self->due;
    self->is_news = false;
    for (int step = 0; step < MOST_QUIET_STEPS && !self->is_news && !is_over(self); step++) {
        move_on(self);
        self->is_news = !source_same(&self->source, &sent, &self->due);
    }
}

static void weather_free(void *state) {
    weather *self = state;
    source_close(&self->source);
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

static bool read_settings(weather *self, const ef_setup *setup, ef_error *error) {
    const char *wind_height = "20ft";
    json_t *margins = NULL;
    json_t *other = NULL;
    return ef_settings_unpack(setup->settings, error, "{s?s, s?o, s?o, s?o, s?o, s?o, s?o !}",
                              "wind_height", &wind_height, "uncertainty", &margins, "base", &other,
                              "rows", &other, "air", &other, "generate", &other, "fuels", &other) &&
           uncertainty_read(&self->uncertainty, margins, error) &&
           read_wind_height(self, wind_height, error) && source_open(&self->source, setup, error);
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
    self->following = source_take(&self->source);
    do {
        move_on(self);
    } while (self->following.given.time_s <= setup->start_s);
    self->due.given.time_s = setup->start_s;
    self->is_news = true;
    return ef_atomic_new(setup->name, &weather_type, self, error);
}

const ef_kind weather_kind = {"weather", weather_create};
