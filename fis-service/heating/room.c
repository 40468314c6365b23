/* A first-order room. It runs two trials from the same temperature, and in each step of them:
 *
 *   ASKING --error sent--> WAITING --thermostat received--> HEATING --a step later--> ASKING
 *
 * It stands still while it waits, so a switch can pause it between the trials. */
#include "fis-service/heating/room.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/payload.h"
#include "fis-service/heating/response.h"
#include "fis-service/tuning/kinds.h"
#include "inference.pb-c.h"

/* The heater is at full power at 0, and off here. */
static const double thermostat_off = 8;

static const ef_port inputs[] = {{.name = "answer", .type = "emberfed.InferenceAnswer"}};
static const ef_port outputs[] = {{.name = "ask", .type = "emberfed.InferenceRequest"}};

typedef struct {
    char *rules;
    char *out_folder;
    double start_c;
    double outside_c;
    double heater_rise_c;
    double time_constant_s;

    enum {
        ASKING,
        WAITING,
        HEATING,
        ENDED
    } phase;
    size_t trial;
    size_t step;
    double temperature_c;
    response record;
} room;

static ef_advance time_advance(const void *state) {
    const room *self = state;
    if (self->phase == HEATING) {
        return ef_after(self->record.step_s);
    }
    return self->phase == ASKING ? ef_after(0) : ef_never();
}

static void output(const void *state, ef_context *context) {
    const room *self = state;
    if (self->phase != ASKING) {
        return;
    }
    Emberfed__InferenceRequest request = EMBERFED__INFERENCE_REQUEST__INIT;
    request.id = self->trial * self->record.steps + self->step;
    request.rules = self->rules;
    request.n_inputs = 1;
    request.inputs = (char *[]){"error"};
    request.n_values = 1;
    request.values = (double[]){self->record.set_point_c - self->temperature_c};
    ef_send_payload(context, 0, EF_WHOLE, &request.base);
}

/* The exact solution over a step in which the thermostat stays as it is. */
static double temperature_after_step(const room *self) {
    double thermostat = self->record.thermostats[self->trial][self->step];
    double power = fmin(fmax(1 - thermostat / thermostat_off, 0), 1);
    double resting_c = self->outside_c + power * self->heater_rise_c;
    return resting_c +
           (self->temperature_c - resting_c) * exp(-self->record.step_s / self->time_constant_s);
}

static void delta_int(void *state, ef_context *context) {
    (void)context;
    room *self = state;
    if (self->phase == ASKING) {
        self->phase = WAITING;
        return;
    }
    self->temperature_c = temperature_after_step(self);
    if (++self->step == self->record.steps) {
        self->step = 0;
        self->trial++;
        self->temperature_c = self->start_c;
    }
    self->phase = self->trial < TRIALS ? ASKING : ENDED;
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    room *self = state;
    ef_error *error = ef_context_error(context);
    const char *source = bag->messages->source;
    const Emberfed__InferenceAnswer *answer =
        ef_read_payload(context, bag->messages, &emberfed__inference_answer__descriptor);
    if (answer == NULL) {
        return;
    }
    if (self->phase != WAITING || bag->count > 1) {
        ef_error_set(error, EF_BAD_INPUT,
                     "%s sent an answer that was not asked for; check the couplings", source);
    } else if (answer->n_values != 1 || !isfinite(answer->values[0])) {
        ef_error_set(error, EF_BAD_INPUT,
                     "%s gave no single thermostat setting at %g degrees; the "
                     "rules need one output, with a DEFAULT",
                     source, self->temperature_c);
    } else {
        self->record.temperatures_c[self->trial][self->step] = self->temperature_c;
        self->record.thermostats[self->trial][self->step] = answer->values[0];
        self->phase = HEATING;
    }
}

static void finish(void *state, ef_context *context, const ef_ending *ending) {
    (void)ending;
    const room *self = state;
    const response *record = &self->record;
    if (response_write(record, self->out_folder, ef_context_error(context))) {
        tuning_report(context, json_pack("{soso}", "settled_before_s",
                                         tuning_number(response_settled_s(record, TRIAL_BEFORE)),
                                         "settled_after_s",
                                         tuning_number(response_settled_s(record, TRIAL_AFTER))));
    }
}

static void room_free(void *state) {
    room *self = state;
    free(self->rules);
    free(self->out_folder);
    free(self->record.minutes);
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
    .free = room_free,
};

static bool configure(room *self, const ef_setup *setup, ef_error *error) {
    response *record = &self->record;
    const char *rules = NULL;
    double steps = 0;
    if (!ef_settings_unpack(
            setup->settings, error, "{sssFsFsFsFsFsFsFsF}", "controller", &rules, "set_point_c",
            &record->set_point_c, "tolerance_c", &record->tolerance_c, "start_c", &self->start_c,
            "outside_c", &self->outside_c, "heater_rise_c", &self->heater_rise_c, "time_constant_s",
            &self->time_constant_s, "step_s", &record->step_s, "steps", &steps)) {
        return false;
    }
    record->steps = (size_t)fmax(steps, 1);
    self->temperature_c = self->start_c;
    self->rules = strdup(rules);
    self->out_folder = strdup(setup->out_folder);
    return ((self->rules != NULL && self->out_folder != NULL) || ef_out_of_memory(error)) &&
           response_start(record, error);
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    room *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    if (!configure(self, setup, error)) {
        room_free(self);
        return NULL;
    }
    return ef_atomic_new(setup->name, &type, self, error);
}

const ef_kind room_kind = {"room", create};
