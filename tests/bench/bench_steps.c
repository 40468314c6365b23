/* Time steps a second of a ring of federates, each a process in C, beside HELICS. At every step
 * each sends its neighbour one more than it last got, so the last value counts the steps. This
 * program is also each federate. */
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "tests/bench/clocks.h"
#include "tests/bench/figure.h"
#include "tests/bench/ring.h"
#include "tests/federation/harness.h"

#define LEAST_RATIO 3.0

enum {
    MOST_FEDERATES = 8,
    SENDS = 8000, /* by all federates together */
    QUICK_SENDS = 800,
    REPEATS = 3
};

static const ef_port input = {"in", "test.Number", false};
static const ef_port output_port = {"out", "test.Number", false};

typedef struct {
    char *key;
    double value;
    int step;
    double began_s;
    double ended_s;
} stepper;

static ef_advance time_advance(const void *state) {
    return ef_at(((const stepper *)state)->step + 1.0);
}

static void output(const void *state, ef_context *context) {
    double value = ((const stepper *)state)->value + 1.0;
    ef_send(context, 0, EF_WHOLE, &value, sizeof value);
}

static void delta_con(void *state, ef_context *context, const ef_bag *bag) {
    (void)context;
    stepper *self = state;
    memcpy(&self->value, bag->messages[0].payload, sizeof self->value);
    self->ended_s = wall_s();
    if (++self->step == WARM_STEPS) {
        self->began_s = self->ended_s;
    }
}

static void finish(void *state, ef_context *context, const ef_ending *ending) {
    const stepper *self = state;
    if (self->value != ending->simulated_s) {
        ef_fail(ef_context_error(context), "a value was not passed on at every step");
    }
    ef_report(context, test_format("{\"%s\": %.9f}", self->key, self->ended_s - self->began_s));
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    static const ef_atomic_type type = {
        .inputs = &input,
        .input_count = 1,
        .outputs = &output_port,
        .output_count = 1,
        .time_advance = time_advance,
        .output = output,
        .delta_con = delta_con,
        .finish = finish,
    };
    static stepper self;
    self.key = (char *)test_format("%s", setup->name);
    return ef_atomic_new(setup->name, &type, &self, error);
}

static double our_ring_s(int count, int steps, double *rounds) {
    const char *command[] = {test_program("../tests/bin/bench_steps"), NULL};
    ef_plan_federate federates[MOST_FEDERATES];
    ef_plan_coupling couplings[MOST_FEDERATES];
    for (int i = 0; i < count; i++) {
        federates[i] =
            (ef_plan_federate){test_format("f%d", i), "stepper", "{}", .command = command};
        couplings[i] = (ef_plan_coupling){{test_format("f%d", (i + 1) % count), "out", EF_WHOLE},
                                          .to = {federates[i].name, "in", EF_WHOLE}};
    }
    ef_plan plan = {
        .name = "ring",
        .duration_s = WARM_STEPS + steps,
        .timeout_s = 60.0,
        .federates = federates,
        .federate_count = (size_t)count,
        .couplings = couplings,
        .coupling_count = (size_t)count,
    };
    ef_error error = {0};
    harness_outcome outcome =
        harness_run(&plan, link_launching_new(test_program(""), (ef_access){0}, &error), false);
    assert_ok(outcome.error.status == EF_OK, outcome.error);
    double slowest_s = 0.0;
    for (int i = 0; i < count; i++) {
        slowest_s =
            fmax(slowest_s, json_number_value(json_object_get(outcome.summary, federates[i].name)));
    }
    *rounds =
        json_number_value(json_object_get(outcome.summary, "rounds")) / count / plan.duration_s;
    json_decref(outcome.summary);
    return slowest_s;
}

/* NAN if it is absent. */
static double helics_ring_s(int count, int steps, const char **name) {
    test_result result = test_wait(test_start(
        (const char *const[]){test_program("../tests/bin/helics_ring"), test_format("%d", count),
                              test_format("%d", steps), NULL}));
    if (result.status == STATUS_NO_HELICS) {
        *name = test_format("HELICS, which is absent (%s)", result.err);
        return NAN;
    }
    assert_status(result, 0);
    char *version = NULL;
    double seconds = strtod(result.out, &version);
    *name = test_format("HELICS%s, on its ZeroMQ core", version);
    return seconds;
}

static void compare(int count, bool quick) {
    int steps = (quick ? QUICK_SENDS : SENDS) / count;
    const char *peer = NULL;
    double ours = NAN;
    double theirs = NAN;
    double rounds = 0.0;
    for (int i = 0; i < (quick ? 1 : REPEATS); i++) {
        ours = fmax(ours, steps / our_ring_s(count, steps, &rounds));
        theirs = fmax(theirs, steps / helics_ring_s(count, steps, &peer));
    }
    figure_print((figure){
        .name = test_format("A time step of %d federates", count),
        .ours = ours,
        .beside = peer,
        .theirs = theirs,
        .unit = "steps a second",
        .limit = LEAST_RATIO,
        .note = test_format("A ring, in C on both sides; start-up is not counted. Ours takes %.2f "
                            "rounds a federate and step, over ipc, and writes its journal. HELICS "
                            "uses TCP on loopback, with a period and no interruptions.",
                            rounds),
    });
}

int main(int argc, char **argv) {
    static const ef_kind kind = {"stepper", create};
    if (getenv("EMBERFED_LAUNCHED") != NULL) {
        return ef_node_main(argc, argv, (const ef_kind *const[]){&kind}, 1);
    }
    bool quick = figure_is_quick(argc, argv);
    compare(2, quick);
    compare(MOST_FEDERATES, quick);
    return 0;
}
