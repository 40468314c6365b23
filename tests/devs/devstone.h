/* DEVStone, the synthetic models of Glinsky and Wainer, with no work in the transitions.
 *
 * A level holds the next level and width - 1 atomic models; the innermost holds one atomic model.
 * Each sends a number, with no delay, after any input. In LI the level's input goes to all of them.
 * HI also chains them. HO feeds them from a second input, and takes theirs to a second output. */
#ifndef TESTS_DEVS_DEVSTONE_H
#define TESTS_DEVS_DEVSTONE_H

#include "emberfed/simulator.h"

typedef enum {
    DEVSTONE_LI,
    DEVSTONE_HI,
    DEVSTONE_HO,
    DEVSTONE_KINDS
} devstone_kind;

typedef struct {
    devstone_kind kind;
    size_t width;
    size_t depth;
} devstone;

typedef struct {
    uint64_t internal;
    uint64_t external;
    uint64_t messages; /* received */
} devstone_counts;

/* With a model that sends once to each input. The atomic models add to `counts`. */
ef_simulator *devstone_new(devstone shape, devstone_counts *counts);

/* Runs it to the end, and fails unless each count is that of the closed form. */
void devstone_run(ef_simulator *simulator, devstone shape, const devstone_counts *counts);

#endif
