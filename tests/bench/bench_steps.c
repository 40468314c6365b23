/* Time steps a second of a ring of federates, each a process in C, beside HELICS. This program is
 * also each federate. */
#include <stdlib.h>

#include "tests/bench/clocks.h"
#include "tests/bench/figure.h"
#include "tests/bench/helics_ring.h"
#include "tests/federation/ring.h"

#define LEAST_RATIO 3.0

enum {
    SENDS = 5000, /* by all federates together */
    QUICK_SENDS = 800,
    REPEATS = 3
};

static ring_outcome our_ring(int count, int steps, double period_s) {
    const char *command[] = {test_program("../tests/bin/bench_steps"), NULL};
    ef_error error = {0};
    federation_link *link = link_launching_new(test_program(""), (ef_access){0}, &error);
    assert_ok(link, error);
    ring_outcome outcome = ring_run(
        (ring){count, WARM_STEPS + steps, WARM_STEPS, 1.0, period_s, .command = command}, link);
    assert_ok(outcome.error.status == EF_OK, outcome.error);
    return outcome;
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
    double unpromised = steps / our_ring(count, steps, 0.0).wall_s;
    double our_cpu_s = INFINITY;
    double their_cpu_s = INFINITY;
    double theirs = NAN;
    double rounds = 0.0;
    for (int i = 0; i < (quick ? 1 : REPEATS); i++) {
        double began_s = all_cpu_s();
        ring_outcome outcome = our_ring(count, steps, 1.0);
        double between_s = all_cpu_s();
        theirs = fmax(theirs, steps / helics_ring_s(count, steps, &peer));
        their_cpu_s = fmin(their_cpu_s, all_cpu_s() - between_s);
        our_cpu_s = fmin(our_cpu_s, between_s - began_s);
        ours = fmax(ours, steps / outcome.wall_s);
        rounds = outcome.rounds;
    }
    const char *of_peer = isnan(theirs)
                              ? ""
                              : test_format(" HELICS takes %.1f times the CPU, start-up included.",
                                            their_cpu_s / our_cpu_s);
    figure_print((figure){
        .name = test_format("A time step of %d federates", count),
        .ours = ours,
        .beside = peer,
        .theirs = theirs,
        .unit = "steps a second",
        .limit = LEAST_RATIO,
        .note = test_format("Both declare a period. We take %.2f rounds a step; with no period, we "
                            "do %.0f steps a second.%s",
                            rounds, unpromised, of_peer),
    });
}

int main(int argc, char **argv) {
    if (getenv("EMBERFED_LAUNCHED") != NULL) {
        return ef_node_main(argc, argv, (const ef_kind *const[]){&stepper_kind}, 1);
    }
    bool quick = figure_is_quick(argc, argv);
    compare(2, quick);
    compare(RING_LIMIT, quick);
    return 0;
}
