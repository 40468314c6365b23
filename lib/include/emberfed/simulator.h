/* Runs one model, atomic or coupled, a microstep at a time. */
#ifndef EMBERFED_SIMULATOR_H
#define EMBERFED_SIMULATOR_H

#include "emberfed/devs.h"

/* A point in superdense time. */
typedef struct {
    double time_s;
    uint32_t microstep;
} ef_tag;

#define EF_TAG_NEVER ((ef_tag){INFINITY, 0})

/* This many microsteps at one time are taken for a zero-delay loop. */
enum {
    EF_MICROSTEP_LIMIT = 10000
};

static inline bool ef_tag_before(ef_tag a, ef_tag b) {
    return a.time_s < b.time_s || (a.time_s == b.time_s && a.microstep < b.microstep);
}

static inline bool ef_tag_equal(ef_tag a, ef_tag b) {
    return a.time_s == b.time_s && a.microstep == b.microstep;
}

typedef enum {
    EF_ADD_COUPLING,
    EF_REMOVE_COUPLING,
    EF_ADD_MODEL,
    EF_REMOVE_MODEL,
} ef_change_kind;

typedef struct {
    ef_change_kind change;
    ef_address from; /* of a coupling */
    ef_address to;
    const char *name; /* of a model */
    const char *kind;
    const char *settings;
} ef_change;

/* Zeroed options start at time 0, defuzzify by EEM at confidence 0, and drop every output. A hook
 * that returns false has set `error`, and stops the simulation. */
typedef struct {
    ef_tag start; /* where a first time advance of 0 leads */
    ef_defuzzifier defuzzifier;
    double confidence;

    void *host; /* passed to the hooks */
    /* A message left the top model. Its `port` is an index among that model's outputs. */
    bool (*on_output)(void *host, const ef_message *message, ef_error *error);
    /* The top model, as an executive, asked for a change to what is around it. */
    bool (*on_change)(void *host, const ef_change *change, ef_error *error);
    /* Makes a model that an executive within the top model asked for. */
    ef_model *(*create)(void *host, const ef_change *change, ef_error *error);
    bool (*on_report)(void *host, const char *json, ef_error *error);
    void (*on_keep_alive)(void *host);
    void (*on_leave)(void *host);
} ef_simulator_options;

typedef struct ef_simulator ef_simulator;

/* Takes `model`, even on failure. */
ef_simulator *ef_simulator_new(ef_model *model, const ef_simulator_options *options,
                               ef_error *error);
void ef_simulator_free(ef_simulator *self);

/* The next internal event, or EF_TAG_NEVER; and that event's stamp. */
ef_tag ef_simulator_next(const ef_simulator *self);
ef_stamp ef_simulator_next_stamp(const ef_simulator *self);

/* The stamp of the latest transition; where a microstep had several, their hull. */
ef_stamp ef_simulator_last_stamp(const ef_simulator *self);

/* No output comes before this tag unless an input or a change of couplings comes first. */
ef_tag ef_simulator_quiet_until(const ef_simulator *self);

/* The first half of the next event's microstep: the imminent models give their output. */
bool ef_simulator_output(ef_simulator *self, ef_error *error);

/* Whether that half is done and the second is not. */
bool ef_simulator_output_given(const ef_simulator *self);

/* Completes the microstep at `tag`, with these messages for the top model's inputs (or NULL).
 * `tag` lies after the last one and not after the next event, whose output is given if need be. */
bool ef_simulator_step(ef_simulator *self, ef_tag tag, const ef_bag *inputs, ef_error *error);

/* Runs every event up to and including `until_s`. */
bool ef_simulator_run(ef_simulator *self, double until_s, ef_error *error);

/* Tells the top model that an output's part gained its first coupling or lost its last. */
bool ef_simulator_set_coupled(ef_simulator *self, size_t port, ef_part part, bool coupled,
                              ef_error *error);

/* Calls `finish` on every atomic model. */
bool ef_simulator_finish(ef_simulator *self, const ef_ending *ending, ef_error *error);

/* What a host needs to know of a model. */
const ef_port *ef_model_input(const ef_model *self, size_t index);  /* NULL past the last */
const ef_port *ef_model_output(const ef_model *self, size_t index); /* NULL past the last */
double ef_model_delay_s(const ef_model *self, size_t input, size_t output);
bool ef_model_is_executive(const ef_model *self);
bool ef_model_watches_couplings(const ef_model *self);

#endif
