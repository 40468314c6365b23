/* What bench_steps and helics_ring agree on. */
#ifndef TESTS_BENCH_HELICS_RING_H
#define TESTS_BENCH_HELICS_RING_H

enum {
    WARM_STEPS = 20, /* that are not timed */
    STATUS_NO_HELICS = 3
};

#endif
