/* `emberfed conform` runs a program under the real coordinator several times, so that it is judged
 * by the rules of a real run. A tap on the link varies what it is sent, and watches its answers. */
#ifndef CLI_CONFORM_H
#define CLI_CONFORM_H

#include "coordinator/coordinator.h"

#define CONFORM_SUBJECT "subject"

/* ---- conform_trial.c ---- */

typedef struct {
    const char *title;
    const char *if_different; /* what it means if the outputs are not those of the first trial */
    bool lockstep;
    bool short_echoes;
    bool pings;
} conform_trial;

typedef struct {
    ef_moment at;
    uint32_t checksum;
} conform_output;

/* What the subject did in one trial. Zeroed, it is ready. */
typedef struct {
    ef_arena memory;
    const Emberfed__Declaration *declaration;
    EF_LIST(conform_output) outputs;
    size_t windows;
    size_t inputs_taken;
    size_t inputs_left;
} conform_record;

void conform_record_free(conform_record *self);

/* Runs the plan with `subject`, one of its federates, as a process, and the built-in ones in this
 * one. `folder` must exist and be empty. */
bool conform_try(const conform_trial *trial, const ef_plan *plan, const char *subject,
                 const char *folder, conform_record *record, ef_error *error);

/* ---- conform_stage.c ---- */

/* A small fire with one of each built-in federate, written in `folder`, and an agent named
 * CONFORM_SUBJECT if `with_agent`. Returns the path, which the caller frees. */
char *conform_write_fire(const char *folder, bool with_agent, ef_error *error);

/* Sends empty payloads to the subject's inputs, or listens to its outputs. */
extern const ef_kind conform_feeder_kind;

/* Makes `plan` hold only the subject and, given its ports, feeders. */
bool conform_isolate(ef_plan *plan, const ef_plan_federate *subject,
                     const Emberfed__Declaration *ports, ef_builder *memory, ef_error *error);

#endif
