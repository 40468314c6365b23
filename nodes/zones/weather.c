/* The weather tells each zone's wind at the start, and is then passive. */
#include <stdlib.h>

#include "nodes/zones/shared.h"
#include "nodes/zones/zones.h"

/* A wind from this compass direction blows along the x axis. */
#define WEST_DEG 270.0

static const ef_port outputs[] = {{"winds", "emberfed.ZoneWinds", false}};

typedef struct {
    Emberfed__ZoneWind wire;
    Emberfed__Interval speed_m_s;
    Emberfed__Interval heading_deg;
} wind;

typedef struct {
    bool told;
    Emberfed__ZoneWinds message;
    ef_arena arena;
} weather;

static ef_advance time_advance(const void *state) {
    const weather *self = state;
    return self->told ? ef_never() : ef_after(0);
}

static void output(const void *state, ef_context *context) {
    const weather *self = state;
    ef_send_payload(context, 0, EF_WHOLE, &self->message.base);
}

static void delta_int(void *state, ef_context *context) {
    (void)context;
    ((weather *)state)->told = true;
}

static void weather_free(void *state) {
    weather *self = state;
    ef_arena_free(&self->arena);
    free(self);
}

static const ef_atomic_type type = {
    .outputs = outputs,
    .output_count = EF_COUNT(outputs),
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .free = weather_free,
};

static bool add_wind(weather *self, json_t *settings, ef_error *error) {
    const char *zone = NULL;
    ef_interval speed = ef_crisp(NAN);
    ef_interval from = ef_crisp(NAN);
    if (!ef_settings_unpack(settings, error, "{s:s}", "zone", &zone) ||
        !ef_settings_interval(settings, "speed_m_s", &speed, error) ||
        !ef_settings_interval(settings, "wind_from_deg", &from, error)) {
        return false;
    }
    ef_interval heading = ef_interval_subtract(ef_crisp(WEST_DEG), from);
    if (!ef_settings_interval(settings, "heading_deg", &heading, error)) {
        return false;
    }
    wind *made = ef_arena_take(&self->arena, sizeof *made);
    char *name = ef_arena_text(&self->arena, zone);
    if (made == NULL || name == NULL) {
        return ef_out_of_memory(error);
    }
    *made =
        (wind){EMBERFED__ZONE_WIND__INIT, ef_interval_to_wire(speed), ef_interval_to_wire(heading)};
    made->wire.zone = name;
    made->wire.speed_m_s = &made->speed_m_s;
    made->wire.heading_deg = &made->heading_deg;
    self->message.winds[self->message.n_winds++] = &made->wire;
    return true;
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    weather *self = zone_state_new(sizeof *self, error);
    if (self == NULL) {
        return NULL;
    }
    const json_t *winds = json_object_get(setup->settings, "winds");
    emberfed__zone_winds__init(&self->message);
    self->message.winds =
        ef_arena_take(&self->arena, json_array_size(winds) * sizeof *self->message.winds);
    bool ok = self->message.winds != NULL || ef_out_of_memory(error);
    for (size_t i = 0; ok && i < json_array_size(winds); i++) {
        ok = add_wind(self, json_array_get(winds, i), error);
    }
    if (!ok) {
        weather_free(self);
        return NULL;
    }
    return ef_atomic_new(setup->name, &type, self, error);
}

const ef_kind zone_weather_kind = {"zone-weather", create};
