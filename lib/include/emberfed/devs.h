/* Parallel DEVS models: what a model's author needs. simulator.h runs them.
 *
 * Time is (seconds, microstep). In each microstep the imminent models give their output, the
 * messages are delivered in bags, and every imminent or receiving model makes one transition. A
 * time advance of 0 leads to the next microstep. Structure changes apply between microsteps. */
#ifndef EMBERFED_DEVS_H
#define EMBERFED_DEVS_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#include "emberfed/error.h"
#include "emberfed/interval.h"

/* ---- Stamps and messages ---- */

typedef struct {
    double time_s;
    ef_interval interval_s;
    double validity;      /* the mean membership of the defuzzified lifespans that led here */
    uint32_t fuzzy_steps; /* how many there were; with none, the validity is 1 */
} ef_stamp;

static inline ef_stamp ef_stamp_crisp(double time_s) {
    return (ef_stamp){time_s, ef_crisp(time_s), 1.0, 0};
}

/* A part of a model, such as one cell or one crew: a number from 0, or EF_WHOLE. */
typedef int64_t ef_part;
enum {
    EF_WHOLE = -1
};

/* It and its payload last until the transition that receives it returns. */
typedef struct {
    size_t port;        /* index among the receiver's inputs */
    ef_part part;       /* the receiver's part */
    const char *source; /* the federate that sent it or, within a federate, the atomic model */
    ef_part source_part;
    ef_stamp stamp;
    const void *payload;
    size_t size;
} ef_message;

/* The order of a bag is the same on every layout of processes. */
typedef struct {
    const ef_message *messages;
    size_t count;
} ef_bag;

typedef struct {
    const char *name;
    const char *type; /* the payload's protobuf name, such as "emberfed.Position" */
    bool bulk;        /* an output whose payloads the journal keeps only as checksums */
} ef_port;

/* One end of a coupling. As a source, EF_WHOLE matches every part. As a destination, it keeps the
 * part that the message has. Within a coupled model, a NULL `model` is the coupled model itself. */
typedef struct {
    const char *model;
    const char *port;
    ef_part part;
} ef_address;

/* ---- Time advances ---- */

typedef struct {
    ef_interval seconds;
    bool absolute;
} ef_advance;

static inline ef_advance ef_after(double seconds) {
    return (ef_advance){ef_crisp(seconds), false};
}

/* The simulator schedules the defuzzified value, and adds the interval to the stamp. */
static inline ef_advance ef_after_fuzzy(ef_interval seconds) {
    return (ef_advance){seconds, false};
}

/* At exactly this time on the clock, with a crisp stamp. The present time is the next microstep. */
static inline ef_advance ef_at(double time_s) {
    return (ef_advance){ef_crisp(time_s), true};
}

static inline ef_advance ef_never(void) {
    return ef_after(INFINITY);
}

/* ---- Atomic models ---- */

typedef struct ef_model ef_model;

/* A model's view of the simulator, valid during the call that it is passed to. */
typedef struct ef_context ef_context;

typedef struct {
    ef_status status; /* EF_OK if the run is complete, EF_INTERRUPTED, or a failure */
    double simulated_s;
    const char *summary; /* a JSON object: what the coordinator knows of the run */
} ef_ending;

/* Only `time_advance` is required. */
typedef struct {
    const ef_port *inputs;
    size_t input_count;
    const ef_port *outputs;
    size_t output_count;

    ef_advance (*time_advance)(const void *state);
    void (*output)(const void *state, ef_context *context);
    void (*delta_int)(void *state, ef_context *context);
    void (*delta_ext)(void *state, ef_context *context, double elapsed_s, const ef_bag *bag);
    /* By default delta_int, then delta_ext with no time elapsed. */
    void (*delta_con)(void *state, ef_context *context, const ef_bag *bag);

    /* For a federate's top model: a promise to send nothing before this time unless an input or a
     * change of couplings comes first. By default, the time of its next event. */
    double (*quiet_until_s)(const void *state);
    /* For a federate's top model: an output's part (or EF_WHOLE) gained its first coupling or lost
     * its last. It is told between microsteps, and must not change its time advance. */
    void (*coupling_changed)(void *state, ef_context *context, size_t port, ef_part part,
                             bool coupled);

    /* The run is over, or the model was removed. It can send nothing more. */
    void (*finish)(void *state, ef_context *context, const ef_ending *ending);
    void (*free)(void *state);
} ef_atomic_type;

/* The model owns `state`, and frees it even on failure. `type` must outlive the model. */
ef_model *ef_atomic_new(const char *name, const ef_atomic_type *type, void *state, ef_error *error);

/* ---- Coupled models ---- */

ef_model *ef_coupled_new(const char *name, ef_error *error);

/* Takes `child`, even on failure. A NULL child fails and leaves `error` as it is. */
bool ef_coupled_add(ef_model *self, ef_model *child, ef_error *error);

/* Fails on an unknown model or port, on payload types that differ, and on a direct loop. */
bool ef_coupled_couple(ef_model *self, ef_address from, ef_address to, ef_error *error);

/* ---- Either kind, before it is simulated ---- */

/* Ports are numbered in the order that they were added, after those of an atomic model's type. */
bool ef_model_add_input(ef_model *self, ef_port port, ef_error *error);
bool ef_model_add_output(ef_model *self, ef_port port, ef_error *error);

/* Lets an atomic model change the structure of the coupled model that it is in or, as a federate's
 * top model, of the federation. */
void ef_model_make_executive(ef_model *self);

/* For a federate's top model: promises that nothing on `input` causes anything on `output` within
 * this time, which may be INFINITY. It is 0 unless set. Longer delays give wider windows. */
bool ef_model_set_delay(ef_model *self, size_t input, size_t output, double least_s,
                        ef_error *error);

/* For a federate's top model: promises that it sends only at `ef_at(n * period_s)` for a whole n,
 * in the first microstep, and that no input brings an output forward. Federates that send to each
 * other at the same times then need one round a step, and not two. */
bool ef_model_set_period(ef_model *self, double period_s, ef_error *error);

const char *ef_model_name(const ef_model *self);
void ef_model_free(ef_model *self);

/* ---- What a model can do. A mistake or a failure here ends the run, with the model named. ---- */

double ef_now_s(const ef_context *context);

/* The stamp of the event in hand: the model's own, a message's, or the hull of several. */
const ef_stamp *ef_now_stamp(const ef_context *context);

/* In `output`: sends a copy of the payload. A message that no coupling carries is dropped. */
void ef_send(ef_context *context, size_t port, ef_part part, const void *payload, size_t size);

/* Like ef_send, but returns the payload's memory for the caller to fill; NULL on failure. */
void *ef_send_space(ef_context *context, size_t port, ef_part part, size_t size);

/* In `output`: the messages sent after this carry `stamp`, at the present crisp time. */
void ef_restamp(ef_context *context, const ef_stamp *stamp);

/* In `delta_ext`: the model only resumes its countdown. Its next event keeps its time and stamp,
 * and `time_advance` is not asked. */
void ef_resume(ef_context *context);

/* Memory that lasts until the end of the microstep; NULL on failure. */
void *ef_scratch(ef_context *context, size_t size);

/* Where a model reports its failure: `ef_fail(ef_context_error(context), ...)`. */
ef_error *ef_context_error(ef_context *context);

/* Call this every second or so in long work, so that the federate is not taken for stuck. */
void ef_keep_alive(ef_context *context);

/* In `finish`: a JSON object whose members join the run's summary. */
void ef_report(ef_context *context, const char *json);

/* In a transition: the federate leaves the run after this microstep, if the scenario lets it. */
void ef_leave(ef_context *context);

/* In an executive's transition. The changes apply in order, before the next microstep. Adding a
 * coupling that exists, or removing one that does not, is an error. A removed model's couplings
 * go with it. `settings` is a JSON object. */
void ef_add_coupling(ef_context *context, ef_address from, ef_address to);
void ef_remove_coupling(ef_context *context, ef_address from, ef_address to);
void ef_add_model(ef_context *context, const char *name, const char *kind, const char *settings);
void ef_remove_model(ef_context *context, const char *name);

#endif
