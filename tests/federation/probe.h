/* Random models for testing the kernel and the coordinator. A probe folds everything that happens
 * to it into a hash, which steers what it does next and is its report. So two runs give the same
 * reports only if every event, bag, order and stamp was the same. */
#ifndef TESTS_FEDERATION_PROBE_H
#define TESTS_FEDERATION_PROBE_H

#include "emberfed/kind.h"

typedef enum {
    PROBE_PLAIN,     /* ties, zero delays, fuzzy lifespans and resumed countdowns */
    PROBE_SLOW,      /* declares a delay from its inputs to its outputs */
    PROBE_QUIET,     /* has silent events, and promises to be quiet through them */
    PROBE_WATCHER,   /* sends only on coupled parts, as the forest does */
    PROBE_NESTED,    /* a coupled model of two plain ones */
    PROBE_SINK,      /* has no outputs */
    PROBE_EXECUTIVE, /* adds and removes couplings and models */
} probe_style;

enum {
    PROBE_PORTS = 2,
    PROBE_PARTS = 3,
};

/* Settings: `style`; `id`, which names its report; `peers`, the number of models "m0", "m1", ...
 * that an executive may couple; and `alone`, false where it is not a federate's top model. */
extern const ef_kind probe_kind;

extern const ef_port probe_inputs[PROBE_PORTS];
extern const ef_port probe_outputs[PROBE_PORTS];

#endif
