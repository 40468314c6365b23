/* The coordinator's state, and how its parts fit. docs/protocol.md has the federate's view.
 *
 * The coordinator never runs a model. It keeps, for each federate, the earliest moment at which it
 * could send anything, and an inbox of what has been sent to it.
 *
 *   reach.c       how soon something done at each port can affect each federate
 *   windows.c     from those, each federate's horizon, and the grants
 *   outputs.c     takes a done: checks it, and routes its messages into inboxes
 *   structure.c   holds an executive's changes until everyone has passed them
 *   couplings.c   adds and removes couplings
 *   membership.c  hello, i, stop and bye
 *   liveness.c    names whoever is missing, dead or stuck
 *   conclude.c    ends the run, however it went, and writes the summary */
#ifndef COORDINATOR_FEDERATION_H
#define COORDINATOR_FEDERATION_H

#include "coordinator/coordinator.h"
#include "coordinator/journal.h"
#include "lib/devs/fanout.h"

/* For how many microsteps before the limit a loop is watched, to learn who is in it. */
enum {
    LOOP_WATCH = 64
};

typedef struct member member;

typedef struct {
    member *owner;
    uint32_t index;
    const char *name;
    const char *type;
    ef_moment earliest; /* of the messages that wait for it */
    size_t waiting;
    ef_lag *reach; /* by member number: from a message arriving here to an input of that member */
} input_port;

/* The couplings from one output to one input, whatever their parts. */
typedef struct {
    input_port *to;
    size_t couplings;
    bool in_reach; /* it had couplings when the reach was worked out */
} port_edge;

typedef struct {
    member *owner;
    uint32_t index;
    const char *name;
    const char *type;
    bool bulk;
    bool looping;
    ef_fanout links; /* to input_ports */
    EF_LIST(port_edge) edges;
    ef_lag *reach; /* by member number: from sending here to an input of that member */
} output_port;

/* A message, at a transition half, or a watch, at an output half. */
typedef struct {
    ef_moment at;
    uint32_t port; /* the receiver's input or, in a watch, its output */
    ef_part part;
    bool coupled;
    const output_port *source; /* NULL in a watch */
    ef_part source_part;
    ef_stamp stamp;
    size_t size;
    uint8_t payload[];
} delivery;

/* In the order of delivery, which depends only on moments, names, ports and parts. */
typedef struct {
    EF_LIST(delivery *) list;
    size_t first; /* those before it are gone */
    size_t bytes;
    ef_moment earliest_message;
    ef_moment earliest_watch;
} inbox;

typedef enum {
    MEMBER_EXPECTED, /* no hello yet */
    MEMBER_STARTING, /* owes the answer to i */
    MEMBER_IDLE,
    MEMBER_BUSY,     /* owes the answer to * */
    MEMBER_FAILED,   /* reported a failure, and waits for stop */
    MEMBER_STOPPING, /* owes bye */
    MEMBER_GONE,
} member_state;

struct member {
    uint32_t number;
    const char *name;
    const char *kind;
    const char *settings;
    bool executive;
    bool removed;
    ef_moment start;

    member_state state;
    ef_peer peer;
    const char *host; /* NULL before hello */
    int64_t pid;
    const char *report;
    double silent_s;      /* wall time for which it has owed something and sent nothing */
    unsigned unreachable; /* ticks since a frame could not be sent to it */

    input_port *inputs;
    size_t input_count;
    output_port *outputs;
    size_t output_count;
    double *delays_s; /* [input * output_count + output] */
    bool watches;
    bool echoes_stale;
    ef_lag *reach; /* by member number: from sending on any output */

    ef_moment next;
    ef_moment quiet_until;
    ef_moment reached;
    ef_stamp last_stamp;
    ef_moment horizon;    /* of its last grant */
    size_t inputs_given;  /* how many x went with that grant */
    size_t inputs_wanted; /* how many may go with the next */
    inbox inbox;
    size_t bytes_waiting; /* of its own messages, in others' inboxes */
    size_t held;          /* how many of its y are held */
};

/* An executive's y, from its first change on. */
typedef struct {
    member *executive;
    ef_moment at;
    Emberfed__Outputs *outputs;
    size_t applied; /* changes */
} held_outputs;

typedef struct {
    const ef_plan *plan;
    const coordinator_options *options;
    federation_link *link;
    journal *journal;
    ef_builder kept; /* members, with their names and ports */
    ef_builder builder;

    EF_LIST(member *) members;  /* by number; removed ones stay */
    size_t changing;            /* members on their way in or out; time stands still for them */
    bool coupled;               /* the plan's couplings are made */
    EF_LIST(held_outputs) held; /* by moment, then name */
    ef_arena held_memory;
    EF_LIST(ef_lag) reach_table;
    bool reach_stale;
    size_t edges_changed;
    EF_LIST(Emberfed__JournalTarget *) targets;

    ef_moment end; /* the first moment after the run */
    uint64_t rounds;
    uint64_t unsettled; /* journal records since the last mark */
    double ticked_s;
    unsigned ticks;
    ef_error error; /* the first failure; with one, the run winds down */
} federation;

/* A function here that returns false and takes no ef_error has recorded the cause. */

/* Records a failure, unless one came before. */
void federation_record(federation *self, const ef_error *error);
void federation_set_error(federation *self, ef_status status, const char *format, ...)
    EF_PRINTF(3, 4);
#define federation_fail(self, ...) (federation_set_error(self, EF_FAILED, __VA_ARGS__), ef_false())
#define federation_out_of_memory(self) federation_fail(self, "the coordinator ran out of memory")

/* ---- coordinator.c ---- */

/* Waits up to a tick for one frame, and deals with it. */
void federation_listen(federation *self);
bool federation_journal(federation *self, const Emberfed__JournalRecord *record);

/* ---- membership.c ---- */

member *federation_find(const federation *self, const char *name);
bool federation_expect(federation *self, const ef_plan_federate *federate, ef_moment start,
                       ef_error *error);
void federation_greet(federation *self, const ef_peer *peer, const Emberfed__Hello *hello);
bool federation_declare(federation *self, member *who, const Emberfed__Frame *frame);
void federation_send(federation *self, member *who, const Emberfed__Frame *frame);
void federation_stop(federation *self, member *who, Emberfed__Stop *stop);
void federation_take_bye(federation *self, member *who, const Emberfed__Bye *bye);
void member_free(member *self);

/* ---- inbox.c ---- */

void inbox_init(inbox *self);
void inbox_free(inbox *self);

/* Takes `item`, even on failure. Fails if it lies in the receiver's past. */
bool federation_deliver(federation *self, member *to, delivery *item);

/* Puts the inputs before `*horizon` into a frame. If they are too many, moves the horizon up. */
void inbox_build(member *who, ef_builder *builder, ef_moment *horizon, Emberfed__Frame *frame);

/* Drops the inputs of this many moments. */
void inbox_drop(member *who, size_t moments);

/* ---- couplings.c ---- */

/* Adds or removes one coupling, or removes all of a member's. Watches go at `from_moment`. */
bool federation_change_coupling(federation *self, const ef_change *change, ef_moment from_moment,
                                ef_error *error);
bool federation_isolate(federation *self, const member *who, ef_moment from_moment);

/* ---- reach.c ---- */

bool federation_update_reach(federation *self);
ef_lag member_delay(const member *self, size_t input, size_t output);

/* ---- windows.c ---- */

/* The earliest moment at which it has something to do, could send unprovoked, could send at all,
 * or (as an executive) could change the structure. */
ef_moment member_next_work(const member *self);
ef_moment member_next_own_send(const member *self);
ef_moment member_next_send(const member *self);
ef_moment member_next_change(const member *self);

/* It has no outputs, so nobody waits for it. */
bool member_is_sink(const member *self);

/* Grants a window to each idle member that can use one. False if then nobody is at work. */
bool federation_grant(federation *self);

/* Nothing before this remains to be sent. */
ef_moment federation_floor(const federation *self);

/* ---- outputs.c ---- */

bool federation_take_done(federation *self, member *who, const Emberfed__Frame *frame);
bool federation_route(federation *self, member *who, const Emberfed__Outputs *outputs);

/* ---- structure.c ---- */

bool federation_hold(federation *self, member *who, const Emberfed__Outputs *outputs);

/* Applies the held changes that everyone has passed, and routes what followed them. */
bool federation_release(federation *self);

/* ---- liveness.c ---- */

/* Call it often; it does its work once a tick. */
void federation_tick(federation *self);

/* ---- conclude.c ---- */

/* Returns the summary, or NULL if memory ran out. */
json_t *federation_conclude(federation *self);

#endif
