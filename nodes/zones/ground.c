/* The ground tells the zones' shapes and coefficients, once. If a coefficient is not given, it
 * first waits for the winds, asks the rules, and waits for their answer. */
#include <stdlib.h>
#include <string.h>

#include "inference.pb-c.h"
#include "nodes/zones/shared.h"
#include "nodes/zones/zones.h"

enum {
    IN_WINDS,
    IN_ANSWER
};
enum {
    OUT_GROUND,
    OUT_ASK
};

static const ef_port inputs[] = {{"winds", "emberfed.ZoneWinds", false},
                                 {"answer", "emberfed.InferenceAnswer", false}};
static const ef_port outputs[] = {{"ground", "emberfed.ZoneGround", false},
                                  {"ask", "emberfed.InferenceRequest", false}};

/* The rules' inputs: a zone's traits, which are its settings of the same names, and its wind. */
static char *const columns[] = {"flammability", "vegetation_height", "upkeep", "slope", "wind"};

/* Rules need not be monotone in the wind, so they are asked across its support, then its core. */
enum {
    TRAITS = EF_COUNT(columns) - 1,
    SAMPLES = 33,
    ROWS_PER_ZONE = 2 * SAMPLES,
};

typedef struct {
    Emberfed__ZoneShape wire;
    Emberfed__Interval coefficient;
    bool by_rules;
    double traits[TRAITS];
} zone;

typedef struct {
    enum {
        AWAITING_WINDS,
        ASKING,
        AWAITING_ANSWER,
        TELLING,
        DONE
    } phase;
    zone *zones;
    size_t count;
    Emberfed__ZoneGround message;
    char *rules;
    EF_LIST(double) cases;
    ef_arena arena;
} ground;

static ef_advance time_advance(const void *state) {
    const ground *self = state;
    return self->phase == ASKING || self->phase == TELLING ? ef_after(0) : ef_never();
}

static void output(const void *state, ef_context *context) {
    const ground *self = state;
    if (self->phase == TELLING) {
        ef_send_payload(context, OUT_GROUND, EF_WHOLE, &self->message.base);
        return;
    }
    Emberfed__InferenceRequest request = EMBERFED__INFERENCE_REQUEST__INIT;
    request.rules = self->rules;
    request.inputs = (char **)columns;
    request.n_inputs = EF_COUNT(columns);
    request.values = self->cases.items;
    request.n_values = self->cases.count;
    ef_send_payload(context, OUT_ASK, EF_WHOLE, &request.base);
}

static void delta_int(void *state, ef_context *context) {
    (void)context;
    ground *self = state;
    self->phase = self->phase == ASKING ? AWAITING_ANSWER : DONE;
}

static bool add_cases(ground *self, const zone *asked, const Emberfed__ZoneWinds *winds,
                      ef_error *error) {
    const Emberfed__ZoneWind *wind = zone_wind_find(winds, asked->wire.name, error);
    if (wind == NULL) {
        return false;
    }
    if (!EF_RESERVE(self->cases, self->cases.count + ROWS_PER_ZONE * EF_COUNT(columns))) {
        return ef_out_of_memory(error);
    }
    ef_interval km_h =
        ef_interval_scale(ef_interval_from_wire(wind->speed_m_s), ZONE_HOUR_S / ZONE_KM_M);
    for (size_t i = 0; i < ROWS_PER_ZONE; i++) {
        ef_cut cut = ef_interval_cut(km_h, i < SAMPLES ? 0.0 : 1.0);
        double *row = self->cases.items + self->cases.count;
        memcpy(row, asked->traits, sizeof asked->traits);
        row[TRAITS] = cut.least + (cut.most - cut.least) * (double)(i % SAMPLES) / (SAMPLES - 1);
        self->cases.count += EF_COUNT(columns);
    }
    return true;
}

static bool take_winds(ground *self, ef_context *context, const ef_message *message) {
    const Emberfed__ZoneWinds *winds =
        ef_read_payload(context, message, &emberfed__zone_winds__descriptor);
    bool ok = winds != NULL;
    for (size_t i = 0; ok && i < self->count; i++) {
        ok = !self->zones[i].by_rules ||
             add_cases(self, &self->zones[i], winds, ef_context_error(context));
    }
    self->phase = ASKING;
    return ok;
}

/* `values` are one column of the zone's rows, `stride` apart. */
static bool set_coefficient(zone *asked, const double *values, size_t stride, ef_error *error) {
    ef_cut cuts[2] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    for (size_t i = 0; i < ROWS_PER_ZONE; i++) {
        double value = values[i * stride];
        if (!(value > 0.0 && isfinite(value))) {
            return ef_bad_input(error,
                                "the rules give the zone \"%s\" a coefficient of %g; make them "
                                "give one above 0 for all of its winds",
                                asked->wire.name, value);
        }
        ef_cut *cut = &cuts[i / SAMPLES];
        *cut = (ef_cut){fmin(cut->least, value), fmax(cut->most, value)};
    }
    asked->coefficient = ef_interval_to_wire(ef_interval_from_cuts(cuts[0], cuts[1]));
    return true;
}

static bool take_answer(ground *self, ef_context *context, const ef_message *message) {
    ef_error *error = ef_context_error(context);
    const Emberfed__InferenceAnswer *answer =
        ef_read_payload(context, message, &emberfed__inference_answer__descriptor);
    if (answer == NULL) {
        return false;
    }
    size_t width = answer->n_outputs;
    size_t at = 0;
    while (at < width && strcasecmp(answer->outputs[at], "coefficient") != 0) {
        at++;
    }
    if (at == width) {
        return ef_bad_input(error,
                            "the rules '%s' lack the output that a zone needs; name an "
                            "output coefficient",
                            self->rules);
    }
    if (answer->n_values != self->cases.count / EF_COUNT(columns) * width) {
        return ef_fail(error, "%s did not answer every case that it was asked", message->source);
    }
    for (size_t i = 0; i < self->count; i++) {
        if (self->zones[i].by_rules) {
            if (!set_coefficient(&self->zones[i], answer->values + at, width, error)) {
                return false;
            }
            at += ROWS_PER_ZONE * width;
        }
    }
    self->phase = TELLING;
    return true;
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    ground *self = state;
    bool ok = true;
    for (size_t i = 0; ok && i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        if (message->port == IN_WINDS && self->phase == AWAITING_WINDS) {
            ok = take_winds(self, context, message);
        } else if (message->port == IN_ANSWER && self->phase == AWAITING_ANSWER) {
            ok = take_answer(self, context, message);
        }
    }
}

static void finish(void *state, ef_context *context, const ef_ending *ending) {
    const ground *self = state;
    if (self->phase != DONE) {
        zone_input_missing(context, ending,
                           inputs[self->phase == AWAITING_WINDS ? IN_WINDS : IN_ANSWER].name);
    }
}

static void ground_free(void *state) {
    ground *self = state;
    free(self->cases.items);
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
    .free = ground_free,
};

static bool read_zone(ground *self, zone *made, json_t *settings, ef_error *error) {
    const char *name = NULL;
    json_t *corners = NULL;
    ef_interval coefficient = ef_crisp(NAN);
    if (!ef_settings_unpack(settings, error, "{s:s, s:o}", "name", &name, "corners_m", &corners) ||
        !ef_settings_interval(settings, "coefficient", &coefficient, error)) {
        return false;
    }
    *made = (zone){EMBERFED__ZONE_SHAPE__INIT, ef_interval_to_wire(coefficient),
                   .by_rules = isnan(coefficient.low)};
    Emberfed__ZoneShape *wire = &made->wire;
    wire->coefficient = &made->coefficient;
    wire->name = ef_arena_text(&self->arena, name);
    wire->n_corners_m = json_array_size(corners);
    wire->corners_m = ef_arena_take(&self->arena, wire->n_corners_m * sizeof(double));
    if (wire->name == NULL || wire->corners_m == NULL) {
        return ef_out_of_memory(error);
    }
    for (size_t i = 0; i < wire->n_corners_m; i++) {
        wire->corners_m[i] = json_number_value(json_array_get(corners, i));
    }
    for (size_t i = 0; made->by_rules && i < TRAITS; i++) {
        if (!ef_settings_unpack(settings, error, "{s:F}", columns[i], &made->traits[i])) {
            return false;
        }
    }
    return true;
}

static bool read_settings(ground *self, json_t *settings, ef_error *error) {
    json_t *zones = NULL;
    const char *rules = "";
    if (!ef_settings_unpack(settings, error, "{s:o, s?s}", "zones", &zones, "rules", &rules)) {
        return false;
    }
    emberfed__zone_ground__init(&self->message);
    self->count = self->message.n_zones = json_array_size(zones);
    self->rules = ef_arena_text(&self->arena, rules);
    self->zones = ef_arena_take(&self->arena, self->count * sizeof *self->zones);
    self->message.zones = ef_arena_take(&self->arena, self->count * sizeof *self->message.zones);
    if (self->rules == NULL || self->zones == NULL || self->message.zones == NULL) {
        return ef_out_of_memory(error);
    }
    self->phase = TELLING;
    for (size_t i = 0; i < self->count; i++) {
        if (!read_zone(self, &self->zones[i], json_array_get(zones, i), error)) {
            return false;
        }
        self->message.zones[i] = &self->zones[i].wire;
        self->phase = self->zones[i].by_rules ? AWAITING_WINDS : self->phase;
    }
    return true;
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    ground *self = zone_state_new(sizeof *self, error);
    if (self == NULL) {
        return NULL;
    }
    if (!read_settings(self, setup->settings, error)) {
        ground_free(self);
        return NULL;
    }
    return ef_atomic_new(setup->name, &type, self, error);
}

const ef_kind zone_ground_kind = {"zone-ground", create};
