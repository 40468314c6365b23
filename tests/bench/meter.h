/* What one whole run of the `emberfed` program costs, over all its processes. */
#ifndef TESTS_BENCH_METER_H
#define TESTS_BENCH_METER_H

#include <stdbool.h>
#include <sys/types.h>

typedef enum {
    METER_FEDERATED,
    METER_IN_PROCESS,
    METER_WATCHED, /* federated, and looked at every few milliseconds */
} meter_way;

typedef struct {
    double cpu_s;
    double wall_s;
    double burned_cells;
    double reached_cells; /* by the earliest front, if the inputs are fuzzy */

    /* Only of a run that is watched. */
    double wall_after_check_s; /* from when the scenario has been read and checked */
    double private_bytes;      /* the most that the processes held at one time */
} meter;

/* Runs a scenario, and removes its results. */
meter meter_run(const char *scenario, meter_way way);

/* Runs it once more, and keeps the least of each time. `self` may be zeroed. */
void meter_again(meter *self, const char *scenario, meter_way way);

/* What a process holds of its own, which leaves out libraries' code and the files' cache. */
double meter_private_bytes(pid_t pid);

/* Waits a few milliseconds. False if that child has ended. */
bool meter_nap_while_running(pid_t pid);

typedef enum {
    BENCH_FULL,
    BENCH_QUICK,
    BENCH_TINY, /* only shows that the rows work */
    BENCH_SIZES,
} bench_size;

/* Reads `[--quick | --tiny] CASE`. With anything else, it prints the usage and exits. */
bench_size bench_parse(int argc, char **argv, const char *const *cases, int *chosen);

#endif
