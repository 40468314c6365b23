/* A benchmark's result, as one line of JSON. */
#ifndef TESTS_BENCH_FIGURE_H
#define TESTS_BENCH_FIGURE_H

#include <stdbool.h>

typedef struct {
    const char *name;
    double ours;
    const char *beside;
    double theirs; /* NAN if the peer is absent */
    const char *unit;
    double limit; /* of ours over theirs; NAN in a row that is not judged */
    bool at_most; /* or else at least */
    const char *note;
} figure;

void figure_print(figure self);

/* Whether the only argument is --quick. With any other, it prints the usage and exits. */
bool figure_is_quick(int argc, char **argv);

#endif
