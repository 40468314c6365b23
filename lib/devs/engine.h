/* The simulator's state, shared by simulator.c, context.c, roster.c and structure.c.
 *
 * A large model's speed is set by the memory that a microstep touches. Most stamps are plain, which
 * is to say ef_stamp_crisp() of their event's time, and those are neither stored nor copied. */
#ifndef LIB_DEVS_ENGINE_H
#define LIB_DEVS_ENGINE_H

#include <stdalign.h>

#include "lib/devs/schedule.h"
#include "lib/devs/wiring.h"

enum {
    EF_CACHE_LINE = 64
};

/* What a microstep needs of an atomic model, in one cache line. */
typedef struct {
    alignas(EF_CACHE_LINE) const ef_atomic_type *type;
    void *state;
    const char *name;
    double last_s;
    double next_s;
    uint32_t next_microstep;
    uint32_t first_output; /* its number in the wiring */
    uint32_t output_count;
    uint32_t bag_count;
    uint32_t last_delivery; /* with a bag */
    bool next_is_plain;
    bool looping;
} ef_runner;

/* What it seldom needs. */
typedef struct {
    ef_model *model;
    ef_stamp next_stamp; /* unless that is plain */
} ef_dossier;

/* A message in scratch memory, shared by all who get it. Its payload follows it. */
typedef struct {
    alignas(max_align_t) const char *source;
    ef_part source_part;
    size_t size;
    /* NULL, or the whole message in its place, where its stamp is not plain or it is an input. */
    const ef_message *whole;
} ef_letter;

/* A letter in a bag. */
typedef struct {
    const ef_letter *letter;
    ef_part part;
    uint32_t port;
    uint32_t previous; /* in the same bag */
} ef_delivery;

/* Which of a model's functions is running. */
typedef enum {
    EF_IN_OUTPUT,
    EF_IN_DELTA, /* delta_int or delta_con */
    EF_IN_DELTA_EXT,
    EF_IN_OTHER,
} ef_calling;

struct ef_context {
    ef_simulator *simulator;
    ef_rank rank;
    ef_calling calling;
    bool resumed;
    bool is_plain; /* true only if `stamp` is */
    ef_stamp stamp;
};

typedef struct {
    ef_change change; /* its text is in scratch memory */
    ef_model *executive;
} ef_asked_change;

struct ef_simulator {
    ef_model *top;
    ef_simulator_options options;
    ef_context context;
    ef_runner *runners;   /* by rank */
    ef_dossier *dossiers; /* likewise */
    size_t runner_count;
    ef_wiring wiring;
    ef_schedule schedule;
    ef_tag now;     /* the microstep in hand, or the last one */
    ef_tag soonest; /* the first that may still happen */
    bool output_given;
    ef_stamp last_stamp;
    ef_rank_list imminent;
    EF_LIST(bool) imminent_now; /* by rank */
    ef_rank_list receivers;     /* those with a bag that are not imminent */
    EF_LIST(ef_delivery) deliveries;
    EF_LIST(ef_message) bag; /* of the transition in hand */
    EF_LIST(ef_message) outgoing;
    EF_LIST(ef_asked_change) changes;
    ef_arena scratch;
    unsigned char *spare; /* taken from it, and not yet used */
    size_t spare_size;
    ef_error error; /* once set, the simulation is over */
};

static inline ef_model *ef_context_model(const ef_context *context) {
    return context->simulator->dossiers[context->rank].model;
}

/* Writes out the message of a delivery that is made at `time_s`. */
static inline void ef_delivery_open(const ef_delivery *self, double time_s, ef_message *message) {
    const ef_letter *letter = self->letter;
    if (letter->whole != NULL) {
        *message = *letter->whole;
    } else {
        message->source = letter->source;
        message->source_part = letter->source_part;
        message->stamp = ef_stamp_crisp(time_s);
        message->payload = letter + 1;
        message->size = letter->size;
    }
    message->port = self->port;
    message->part = self->part;
}

/* Carries a message for one of the top model's inputs into bags. It must outlast the step. */
void ef_simulator_route_input(ef_simulator *self, const ef_message *message);

/* After models have come or gone: ranks those in the tree anew. False if memory ran out. */
bool ef_simulator_enrol(ef_simulator *self);

/* Schedules the first events of a model that has just joined the tree. */
bool ef_simulator_admit(ef_simulator *self, ef_model *model);

/* Calls `finish` on the atomic models within `model`. */
bool ef_simulator_dismiss(ef_simulator *self, ef_model *model, const ef_ending *ending);

/* Applies the changes that executives asked for in this microstep. */
bool ef_simulator_restructure(ef_simulator *self);

#endif
