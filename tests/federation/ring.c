#include "tests/federation/ring.h"

#include <stdlib.h>
#include <string.h>

static const ef_port input_port = {"in", "test.Number", false};
static const ef_port output_port = {"out", "test.Number", false};

typedef struct {
    const char *name;
    ring shape;
    int step;
    double value;
    double began_s;
    double ended_s;
} stepper;

static ef_advance time_advance(const void *state) {
    const stepper *self = state;
    return ef_at((self->step + 1) * self->shape.step_s);
}

static void output(const void *state, ef_context *context) {
    double value = ((const stepper *)state)->value + 1.0;
    ef_send(context, 0, EF_WHOLE, &value, sizeof value);
}

static void delta_con(void *state, ef_context *context, const ef_bag *bag) {
    (void)context;
    stepper *self = state;
    memcpy(&self->value, bag->messages[0].payload, sizeof self->value);
    self->ended_s = ef_fine_wall_s();
    if (++self->step == self->shape.warm_steps) {
        self->began_s = self->ended_s;
    }
}

static void finish(void *state, ef_context *context, const ef_ending *ending) {
    const stepper *self = state;
    if (ending->status == EF_OK && self->value != self->shape.steps) {
        ef_fail(ef_context_error(context), "a value was not passed on at every step");
    }
    ef_report(context, test_format("{\"%s\": %.9f}", self->name, self->ended_s - self->began_s));
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    static const ef_atomic_type type = {
        .inputs = &input_port,
        .input_count = 1,
        .outputs = &output_port,
        .output_count = 1,
        .time_advance = time_advance,
        .output = output,
        .delta_con = delta_con,
        .finish = finish,
        .free = free,
    };
    ring shape = {0};
    if (!ef_settings_unpack(setup->settings, error, "{s:i, s:i, s:F, s:F}", "steps", &shape.steps,
                            "warm_steps", &shape.warm_steps, "step_s", &shape.step_s, "period_s",
                            &shape.period_s)) {
        return NULL;
    }
    stepper *self = malloc(sizeof *self);
    require(self != NULL);
    *self = (stepper){.name = test_format("%s", setup->name), .shape = shape};
    ef_model *model = ef_atomic_new(setup->name, &type, self, error);
    if (model != NULL && shape.period_s != 0.0 &&
        !ef_model_set_period(model, shape.period_s, error)) {
        ef_model_free(model);
        return NULL;
    }
    return model;
}

const ef_kind stepper_kind = {"stepper", create};

ring_outcome ring_run(ring shape, federation_link *link) {
    require(shape.federates <= RING_LIMIT);
    const char *settings =
        test_format("{\"steps\": %d, \"warm_steps\": %d, \"step_s\": %.17g, \"period_s\": %.17g}",
                    shape.steps, shape.warm_steps, shape.step_s, shape.period_s);
    ef_plan_federate federates[RING_LIMIT];
    ef_plan_coupling couplings[RING_LIMIT];
    for (int i = 0; i < shape.federates; i++) {
        const char *name = test_format("f%d", i);
        const char *neighbour = test_format("f%d", (i + 1) % shape.federates);
        federates[i] = (ef_plan_federate){name, "stepper", settings, .command = shape.command};
        couplings[i] =
            (ef_plan_coupling){{neighbour, "out", EF_WHOLE}, {name, "in", EF_WHOLE}, NULL};
    }
    ef_plan plan = {
        .name = "ring",
        .duration_s = shape.steps * shape.step_s,
        .timeout_s = 60.0,
        .restarts = 4,
        .federates = federates,
        .federate_count = (size_t)shape.federates,
        .couplings = couplings,
        .coupling_count = (size_t)shape.federates,
    };
    harness_outcome run = harness_run(&plan, link, shape.lockstep);
    double rounds = json_number_value(json_object_get(run.summary, "rounds"));
    ring_outcome outcome = {run.error, run.folder, rounds / shape.federates / shape.steps, 0.0};
    for (int i = 0; i < shape.federates; i++) {
        const json_t *seconds = json_object_get(run.summary, test_format("f%d", i));
        outcome.wall_s = fmax(outcome.wall_s, json_number_value(seconds));
    }
    json_decref(run.summary);
    return outcome;
}
