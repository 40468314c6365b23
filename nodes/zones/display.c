/* The display is passive. It keeps what it hears, and writes the results at the end. */
#include <stdlib.h>
#include <string.h>

#include "emberfed/files.h"
#include "nodes/zones/picture.h"
#include "nodes/zones/zones.h"

enum {
    IN_GROUND,
    IN_LEG,
    IN_HALT
};
enum {
    ZONES_FORMAT = 1
};

static const ef_port inputs[] = {{"ground", "emberfed.ZoneGround", false},
                                 {"leg", "emberfed.ZoneLeg", false},
                                 {"halt", "emberfed.ZoneHalt", false}};

typedef struct {
    const char *folder;
    double end_s;
    zone_story story;
    ef_arena arena;
} display;

static ef_advance time_advance(const void *state) {
    (void)state;
    return ef_never();
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    display *self = state;
    zone_story *story = &self->story;
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        if (message->port == IN_GROUND) {
            story->ground = zone_payload_once(context, message, &self->arena,
                                              &emberfed__zone_ground__descriptor, story->ground);
        } else if (message->port == IN_HALT) {
            story->halt = zone_payload_once(context, message, &self->arena,
                                            &emberfed__zone_halt__descriptor, story->halt);
        } else {
            zone_arrival arrival = {
                zone_payload_keep(context, message, &self->arena, &emberfed__zone_leg__descriptor),
                message->stamp};
            if (arrival.leg != NULL && !EF_PUSH(story->arrivals, arrival)) {
                (void)ef_out_of_memory(ef_context_error(context));
            }
        }
    }
}

static json_t *four(ef_interval value, double unit) {
    return json_pack("[ffff]", value.low / unit, value.core_low / unit, value.core_high / unit,
                     value.high / unit);
}

static json_t *leg_to_json(const zone_arrival *arrival) {
    const Emberfed__ZoneLeg *leg = arrival->leg;
    return json_pack("{s:i, s:o, s:o, s:o, s:o, s:o, s:f, s:f, s:o, s:f, s:f}", "format",
                     ZONES_FORMAT, "zones", zone_names_to_json(leg->zones, leg->n_zones), "x",
                     four(ef_interval_from_wire(leg->x_m), ZONE_KM_M), "y",
                     four(ef_interval_from_wire(leg->y_m), ZONE_KM_M), "distance",
                     four(ef_interval_from_wire(leg->distance_m), ZONE_KM_M), "time",
                     four(ef_interval_from_wire(leg->time_s), ZONE_HOUR_S), "scheduled",
                     leg->scheduled_s / ZONE_HOUR_S, "membership", leg->membership, "arrival",
                     four(arrival->stamp.interval_s, ZONE_HOUR_S), "scheduled_arrival",
                     arrival->stamp.time_s / ZONE_HOUR_S, "validity", arrival->stamp.validity);
}

static bool write_legs(const display *self, ef_error *error) {
    json_t *legs = json_array();
    bool ok = legs != NULL;
    for (size_t i = 0; ok && i < self->story.arrivals.count; i++) {
        ok = json_array_append_new(legs, leg_to_json(&self->story.arrivals.items[i])) == 0;
    }
    char *text = ok ? json_dumps(legs, JSON_INDENT(2) | JSON_REAL_PRECISION(12)) : NULL;
    json_decref(legs);
    if (text == NULL) {
        return ef_out_of_memory(error);
    }
    size_t length = strlen(text);
    text[length] = '\n';
    ok = ef_write_file(self->folder, "zones.json", text, length + 1, error);
    free(text);
    return ok;
}

static void report(const zone_story *story, ef_context *context) {
    const Emberfed__ZoneHalt *halt = story->halt;
    json_t *members = json_pack(
        "{s:I, s:s, s:o}", "zone_legs", (json_int_t)story->arrivals.count, "zone_front",
        halt != NULL ? halt->cause : "is under way", "zones_unfollowed",
        halt != NULL ? zone_names_to_json(halt->unfollowed, halt->n_unfollowed) : json_array());
    char *text = json_dumps(members, 0);
    if (text != NULL || ef_out_of_memory(ef_context_error(context))) {
        ef_report(context, text);
    }
    free(text);
    json_decref(members);
}

static void finish(void *state, ef_context *context, const ef_ending *ending) {
    const display *self = state;
    ef_error *error = ef_context_error(context);
    if (self->story.ground == NULL) {
        zone_input_missing(context, ending, inputs[IN_GROUND].name);
    } else if (self->story.halt == NULL && ending->simulated_s < self->end_s) {
        zone_input_missing(context, ending, inputs[IN_HALT].name);
    }
    if (self->story.ground != NULL && error->status == EF_OK &&
        ef_make_folder(self->folder, error) && write_legs(self, error) &&
        zone_story_draw(&self->story, self->folder, error)) {
        report(&self->story, context);
    }
}

static void display_free(void *state) {
    display *self = state;
    free(self->story.arrivals.items);
    ef_arena_free(&self->arena);
    free(self);
}

static const ef_atomic_type type = {
    .inputs = inputs,
    .input_count = EF_COUNT(inputs),
    .time_advance = time_advance,
    .delta_ext = delta_ext,
    .finish = finish,
    .free = display_free,
};

static ef_model *create(const ef_setup *setup, ef_error *error) {
    display *self = zone_state_new(sizeof *self, error);
    if (self == NULL) {
        return NULL;
    }
    self->end_s = setup->end_s;
    self->folder = ef_arena_text(&self->arena, setup->out_folder);
    if (self->folder == NULL) {
        display_free(self);
        (void)ef_out_of_memory(error);
        return NULL;
    }
    return ef_atomic_new(setup->name, &type, self, error);
}

const ef_kind zone_display_kind = {"zone-display", create};
