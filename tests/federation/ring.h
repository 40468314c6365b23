/* A ring of time-stepped federates. At every step each sends its neighbour one more than it last
 * got, and at the end it fails unless its value is the number of steps. */
#ifndef TESTS_FEDERATION_RING_H
#define TESTS_FEDERATION_RING_H

#include "tests/federation/harness.h"

enum {
    RING_LIMIT = 8
};

extern const ef_kind stepper_kind;

typedef struct {
    int federates;
    int steps;
    int warm_steps; /* the first of them, which are not timed */
    double step_s;
    double period_s;            /* that each promises, or 0 */
    const char *const *command; /* or NULL */
    bool lockstep;
} ring;

typedef struct {
    ef_error error;
    const char *folder;
    double rounds; /* for each federate and step */
    double wall_s; /* of the slowest federate */
} ring_outcome;

/* Takes the link. */
ring_outcome ring_run(ring shape, federation_link *link);

#endif
