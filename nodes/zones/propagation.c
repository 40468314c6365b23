/* The propagation waits for the ground and the winds. It is then crossing, a leg at a time, each
 * with a fuzzy lifespan, until the front's core can go no further; it says why, and is done. */
#include <stdlib.h>

#include "nodes/zones/front.h"
#include "nodes/zones/shared.h"
#include "nodes/zones/zones.h"

enum {
    IN_GROUND,
    IN_WINDS
};
enum {
    OUT_LEG,
    OUT_HALT
};
enum {
    LEG_LIMIT = 1000
};

static const ef_port inputs[] = {{"ground", "emberfed.ZoneGround", false},
                                 {"winds", "emberfed.ZoneWinds", false}};
static const ef_port outputs[] = {{"leg", "emberfed.ZoneLeg", false},
                                  {"halt", "emberfed.ZoneHalt", false}};

typedef struct {
    enum {
        WAITING,
        CROSSING,
        HALTING,
        DONE
    } phase;
    ef_xy start_m;
    ef_interval share_percent;
    ef_defuzzifier defuzzifier;
    double confidence;

    const Emberfed__ZoneGround *ground;
    const Emberfed__ZoneWinds *winds;
    zone_field *zones;
    size_t count;
    ef_arena arena;

    zone_front support;
    zone_front core;
    size_t legs;
    char *cause; /* of the halt */
} propagation;

static ef_interval leg_time_s(const propagation *self) {
    return ef_interval_from_cuts(self->support.time_s, self->core.time_s);
}

static ef_advance time_advance(const void *state) {
    const propagation *self = state;
    if (self->phase == CROSSING) {
        return ef_after_fuzzy(leg_time_s(self));
    }
    return self->phase == HALTING ? ef_after(0) : ef_never();
}

static size_t name_crossed(const propagation *self, char *names[EF_ZONE_LIMIT]) {
    size_t count = 0;
    for (size_t i = 0; i < self->count; i++) {
        if (self->support.crossed[i] || self->core.crossed[i]) {
            names[count++] = self->zones[i].name;
        }
    }
    return count;
}

static void send_leg(const propagation *self, ef_context *context) {
    const zone_front *support = &self->support;
    const zone_front *core = &self->core;
    ef_interval time_s = leg_time_s(self);
    Emberfed__Interval values[] = {
        ef_interval_to_wire(ef_interval_from_cuts(support->x_m, core->x_m)),
        ef_interval_to_wire(ef_interval_from_cuts(support->y_m, core->y_m)),
        ef_interval_to_wire(ef_interval_from_cuts(support->distance_m, core->distance_m)),
        ef_interval_to_wire(time_s),
    };
    char *names[EF_ZONE_LIMIT];
    Emberfed__ZoneLeg leg = EMBERFED__ZONE_LEG__INIT;
    leg.zones = names;
    leg.n_zones = name_crossed(self, names);
    leg.x_m = &values[0];
    leg.y_m = &values[1];
    leg.distance_m = &values[2];
    leg.time_s = &values[3];
    leg.scheduled_s = ef_interval_defuzzify(time_s, self->defuzzifier, self->confidence);
    leg.membership = ef_interval_membership(time_s, leg.scheduled_s);
    leg.support_fan_m = support->fan_m.items;
    leg.n_support_fan_m = support->fan_m.count;
    leg.core_fan_m = core->fan_m.items;
    leg.n_core_fan_m = core->fan_m.count;
    ef_send_payload(context, OUT_LEG, EF_WHOLE, &leg.base);
}

static void output(const void *state, ef_context *context) {
    const propagation *self = state;
    if (self->phase == CROSSING) {
        send_leg(self, context);
        return;
    }
    char *names[EF_ZONE_LIMIT];
    Emberfed__ZoneHalt halt = EMBERFED__ZONE_HALT__INIT;
    halt.cause = self->cause;
    halt.unfollowed = names;
    halt.n_unfollowed = name_crossed(self, names);
    ef_send_payload(context, OUT_HALT, EF_WHOLE, &halt.base);
}

static bool begin_leg(propagation *self, ef_context *context) {
    ef_error *error = ef_context_error(context);
    self->cause = self->core.pieces.count == 0 ? "left the map" : "stalled";
    if (!zone_front_cross(&self->support, self->zones, self->count, context) ||
        !zone_front_cross(&self->core, self->zones, self->count, context)) {
        return ef_out_of_memory(error);
    }
    self->phase = self->core.moved ? CROSSING : HALTING;
    return self->phase == HALTING || ++self->legs <= LEG_LIMIT ||
           ef_bad_input(error,
                        "the winds carry the front round and round, over %d borders; change them, "
                        "or shorten the run",
                        LEG_LIMIT);
}

static void delta_int(void *state, ef_context *context) {
    propagation *self = state;
    if (self->phase == CROSSING) {
        begin_leg(self, context);
    } else {
        self->phase = DONE;
    }
}

static bool is_usable(ef_interval value, double above) {
    return ef_interval_is_ordered(value) && value.low > above && isfinite(value.high);
}

static bool add_zone(propagation *self, const Emberfed__ZoneShape *shape, ef_error *error) {
    const Emberfed__ZoneWind *wind = zone_wind_find(self->winds, shape->name, error);
    if (wind == NULL) {
        return false;
    }
    ef_interval speed_m_s = ef_interval_from_wire(wind->speed_m_s);
    ef_interval heading_deg = ef_interval_from_wire(wind->heading_deg);
    ef_interval coefficient = ef_interval_from_wire(shape->coefficient);
    zone_field *zone = &self->zones[self->count++];
    zone->name = shape->name;
    zone->heading_rad = ef_interval_scale(heading_deg, M_PI / 180.0);
    zone->rate_m_s = ef_interval_multiply(ef_interval_multiply(speed_m_s, coefficient),
                                          ef_interval_scale(self->share_percent, 0.01));
    bool ok = ef_polygon_make(&zone->shape, shape->corners_m, shape->n_corners_m, error) &&
              ((is_usable(speed_m_s, 0.0) && is_usable(coefficient, 0.0) &&
                is_usable(zone->rate_m_s, 0.0) && is_usable(heading_deg, -INFINITY)) ||
               ef_bad_input(error, "needs a heading, and a wind speed and coefficient above 0"));
    if (!ok) {
        ef_error_prefix(error, "the zone \"%s\"", shape->name);
    }
    return ok;
}

static bool ignite(propagation *self, ef_context *context) {
    ef_error *error = ef_context_error(context);
    if (self->ground->n_zones > EF_ZONE_LIMIT) {
        return ef_bad_input(error, "takes at most %d zones; join some", EF_ZONE_LIMIT);
    }
    self->zones = ef_arena_take(&self->arena, self->ground->n_zones * sizeof *self->zones);
    if (self->zones == NULL) {
        return ef_out_of_memory(error);
    }
    for (size_t i = 0; i < self->ground->n_zones; i++) {
        if (!add_zone(self, self->ground->zones[i], error)) {
            return false;
        }
    }
    if (!zone_front_start(&self->support, self->zones, self->count, self->start_m) ||
        !zone_front_start(&self->core, self->zones, self->count, self->start_m)) {
        return ef_out_of_memory(error);
    }
    if (self->core.pieces.count == 0) {
        return ef_bad_input(error, "its start is in no zone; move it into one");
    }
    return begin_leg(self, context);
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    propagation *self = state;
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        if (message->port == IN_GROUND) {
            self->ground = zone_payload_once(context, message, &self->arena,
                                             &emberfed__zone_ground__descriptor, self->ground);
        } else {
            self->winds = zone_payload_once(context, message, &self->arena,
                                            &emberfed__zone_winds__descriptor, self->winds);
        }
    }
    if (ef_context_error(context)->status == EF_OK && self->ground != NULL && self->winds != NULL) {
        ignite(self, context);
    }
}

static void finish(void *state, ef_context *context, const ef_ending *ending) {
    const propagation *self = state;
    if (self->phase == WAITING) {
        zone_input_missing(context, ending,
                           inputs[self->winds == NULL ? IN_WINDS : IN_GROUND].name);
    }
}

static void propagation_free(void *state) {
    propagation *self = state;
    zone_front_clear(&self->support);
    zone_front_clear(&self->core);
    ef_arena_free(&self->arena);
    free(self);
}

static const ef_atomic_type type = {
    .inputs = inputs,
    .input_count = EF_COUNT(inputs),
    .outputs = outputs,
    .output_count = EF_COUNT(outputs),
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .delta_ext = delta_ext,
    .finish = finish,
    .free = propagation_free,
};

static ef_model *create(const ef_setup *setup, ef_error *error) {
    propagation *self = zone_state_new(sizeof *self, error);
    if (self == NULL) {
        return NULL;
    }
    self->defuzzifier = setup->defuzzifier;
    self->confidence = setup->confidence;
    self->core.alpha = 1.0;
    if (!ef_settings_unpack(setup->settings, error, "{s:F, s:F}", "x_m", &self->start_m.x, "y_m",
                            &self->start_m.y) ||
        !ef_settings_interval(setup->settings, "share_percent", &self->share_percent, error)) {
        propagation_free(self);
        return NULL;
    }
    return ef_atomic_new(setup->name, &type, self, error);
}

const ef_kind zone_propagation_kind = {"zone-propagation", create};
