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
 *   membership.c  members' lives; greeting.c answers hello, and declaration.c takes their ports
 *   guests.c      joining and leaving in mid-run
 *   liveness.c    names whoever is missing or stuck, and restarts the dead
 *   replay.c      rebuilds a restarted federate from the journal
 *   recording.c   writes the journal
 *   status.c      tells people how things stand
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
typedef struct replay replay;

/* A process that said hello. */
typedef struct {
    bool present;
    ef_peer peer;
    char host[EF_NAME_LIMIT + 1];
    int64_t pid;
} caller;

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
    MEMBER_EXPECTED,  /* no hello yet */
    MEMBER_STARTING,  /* owes the answer to i */
    MEMBER_REPLAYING, /* is being rebuilt */
    MEMBER_IDLE,
    MEMBER_BUSY,     /* owes the answer to * */
    MEMBER_FAILED,   /* reported a failure, and waits for stop */
    MEMBER_STOPPING, /* owes bye */
    MEMBER_GONE,
} member_state;

struct member {
    uint32_t number;
    ef_plan_federate plan;
    const char *name;
    bool executive;
    bool declared;
    bool uncoupled; /* the plan's couplings for it are still to be made */
    bool removed;
    ef_moment start;
    ef_moment last; /* never, unless it leaves: it does nothing after this */

    member_state state;
    ef_peer peer;
    const char *host; /* NULL before hello */
    int64_t pid;
    int64_t child;      /* the process that the link started for it, or 0 */
    int64_t dead_child; /* the one before, whose hello may still be on the way */
    caller rival;       /* another that claims its name */
    unsigned rival_ticks;
    Emberfed__Stop *stop; /* once it has been told to */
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

    ledger sent;
    const ledger *expected; /* what it sent before, if this is a replay */
    unsigned restarts;
    const char *loss; /* how it last died */
    replay *replay;
    member *original; /* of a replay's stand-in */

    uint64_t rounds;
    uint64_t messages;
    double asked_s;
    double busy_s;
};

/* An executive's y, from its first change on. */
typedef struct {
    member *executive;
    ef_moment at;
    Emberfed__Outputs *outputs;
    size_t applied; /* changes */
} held_outputs;

/* A guest's coming, or a member's going. */
typedef struct {
    const ef_plan_federate *joiner;
    caller caller;
    member *leaver;
    double time_s; /* infinite until it is chosen */
    bool journalled;
} visit;

typedef struct {
    const ef_plan *plan;
    const coordinator_options *options;
    federation_link *link;
    journal *journal;
    ef_builder kept; /* members, with their names and ports */
    ef_builder builder;

    EF_LIST(member *) members; /* by number; removed ones stay */
    EF_LIST(visit) visits;
    double last_visit_s;
    bool started;     /* the first members are coupled */
    bool catching_up; /* with the journal of the run that is resumed */
    bool can_restart;
    size_t guest_count;         /* in the plan */
    double gathered_s;          /* when the wait for them ends; 0 until it begins */
    EF_LIST(held_outputs) held; /* by moment, then name */
    ef_arena held_memory;
    EF_LIST(ef_lag) reach_table;
    bool reach_stale;
    size_t edges_changed;
    EF_LIST(Emberfed__JournalTarget *) targets;

    ef_moment end;   /* the first moment after the run */
    ef_moment clock; /* of a paced run: nothing is granted past it */
    uint64_t rounds;
    uint64_t unsettled; /* journal records since the last mark */
    double began_s;
    double ticked_s;
    bool status_stale;
    unsigned ticks;
    ef_error error; /* the first failure; with one, the run winds down */
} federation;

/* A function here that returns false and takes no ef_error has recorded the cause. */

/* These record a failure, unless one came before. */
void federation_set_failure(federation *self, const ef_error *error);
#define federation_record(self, error) (federation_set_failure(self, error), ef_false())
void federation_set_error(federation *self, ef_status status, const char *format, ...)
    EF_PRINTF(3, 4);
#define federation_fail(self, ...) (federation_set_error(self, EF_FAILED, __VA_ARGS__), ef_false())
#define federation_out_of_memory(self) federation_fail(self, "the coordinator ran out of memory")

/* ---- coordinator.c ---- */

/* Waits up to a tick for one frame, and deals with it. */
void federation_listen(federation *self);
void federation_notice(const federation *self, const char *format, ...) EF_PRINTF(2, 3);

/* ---- membership.c ---- */

/* Whether text is short, not empty, and fit for JSON. */
bool text_is_name(const char *text, size_t limit);

void member_init(member *self, const ef_plan_federate *federate, ef_moment start);
void member_free(member *self);
bool member_is_leaving(const member *self);
bool member_owes_answer(const member *self);

member *federation_find(const federation *self, const char *name);
bool federation_has(const federation *self, member_state state);

/* Someone is on the way in or out, or being rebuilt, and time stands still. */
bool federation_is_settling(const federation *self);

/* Adds a member and starts it. A `planned` one gets the plan's couplings. */
member *federation_expect(federation *self, const ef_plan_federate *federate, ef_moment start,
                          bool planned, ef_error *error);

/* Whether the link starts it, and not users; and does so, if it does. */
bool federation_starts(const federation *self, const member *who);
bool federation_start(federation *self, member *who, ef_error *error);

/* Sends a frame that needs an answer. */
void federation_ask(federation *self, member *who, const Emberfed__Frame *frame);

/* `stop` must last as long as the federation. */
void federation_stop(federation *self, member *who, Emberfed__Stop *stop);
void federation_stop_early(federation *self, member *who, double time_s);
void federation_take_bye(federation *self, member *who, const Emberfed__Bye *bye);

/* ---- greeting.c and declaration.c ---- */

/* The member whose process, started by the link, has yet to say hello and is this peer; or NULL. */
member *federation_awaited_child(const federation *self, const ef_peer *peer);
void federation_greet(federation *self, const ef_peer *peer, const Emberfed__Hello *hello);
bool federation_admit(federation *self, const char *name, const caller *from, ef_error *error);
bool member_is_taken(const member *self, ef_error *error);
void federation_accept(federation *self, member *who, const caller *from);
void federation_refuse(federation *self, const ef_peer *peer, ef_error *error);
Emberfed__Init federation_init_for(const federation *self, const ef_plan_federate *federate);
bool federation_declare(federation *self, member *who, const Emberfed__Frame *frame);

/* ---- inbox.c ---- */

void inbox_init(inbox *self);

ef_moment inbox_earliest(const inbox *self);

/* A message that was sent at `at`, with room for `size` bytes, of which the event's are copied.
 * Both return NULL if memory ran out. */
delivery *delivery_new(const output_port *source, ef_moment at, const Emberfed__Event *event,
                       size_t size, const Emberfed__JournalTarget *target);
delivery *delivery_new_watch(ef_moment at, uint32_t port, ef_part part, bool coupled);

/* Takes `item`, even on failure. Fails if it lies in the receiver's past. */
bool federation_deliver(federation *self, member *to, delivery *item);

/* Puts the inputs before `*horizon` into a frame. If they are too many, moves the horizon up. */
void inbox_build(member *who, ef_builder *builder, ef_moment *horizon, Emberfed__Frame *frame);

/* Drops the inputs of this many moments, or all that there are. */
void inbox_drop(member *who, size_t moments);

/* ---- couplings.c ---- */

/* Adds or removes one coupling, or removes all of a member's. Watches go at `from_moment`. */
bool federation_change_coupling(federation *self, const ef_change *change, ef_moment from_moment,
                                ef_error *error);
bool federation_isolate(federation *self, const member *who, ef_moment from_moment);

/* Makes the plan's couplings for the members that have just come. */
bool federation_couple_newcomers(federation *self);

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

/* Those that it declared itself. */
size_t member_own_outputs(const member *self);

/* It has no outputs, so nobody waits for it. */
bool member_is_sink(const member *self);

/* Grants a window to each idle member that can use one. False if then nobody is at work. */
bool federation_grant(federation *self);
void federation_grant_window(federation *self, member *who, ef_moment horizon);

/* Nothing before this remains to be done, even by a sink. */
ef_moment federation_next_work(const federation *self);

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

/* Call it often; it does its work once a tick. While `idle`, it also looks for ended processes. */
void federation_tick(federation *self, bool idle);

/* How far the whole run has come. */
double federation_time_s(const federation *self);

/* ---- replay.c ---- */

bool federation_begin_replay(federation *self, member *who);
bool federation_take_replayed(federation *self, member *who, const Emberfed__Frame *frame);
void member_end_replay(member *self);

/* ---- guests.c ---- */

/* It comes and goes when it chooses. */
bool member_is_guest(const member *self);
const ef_plan_federate *federation_planned_guest(const federation *self, const char *name);

/* When resuming: plans the journalled joins, and one member's leave. */
bool federation_recall_visits(federation *self);
bool federation_recall_leave(federation *self, member *who, const history_stay *stay);

bool federation_invite(federation *self, const ef_plan_federate *guest, const caller *from,
                       ef_error *error);
bool federation_let_leave(federation *self, member *who);

/* Times can be chosen only while nobody is at work. */
bool federation_has_untimed_visit(const federation *self);
bool federation_time_visits(federation *self);
ef_moment federation_next_visit(const federation *self);

/* Carries out the next visit if it is due, and says whether it was. */
bool federation_hold_visit(federation *self);
void federation_turn_away_guests(federation *self);

/* The latest time that anyone has reached. */
double federation_latest_s(const federation *self);

/* ---- recording.c ---- */

bool federation_open_journal(federation *self);
const char *federation_journal_name(const federation *self);
bool federation_journal_join(federation *self, const member *who,
                             Emberfed__Declaration *declaration);

/* A message's receivers are in `targets`. These two also enter what was sent in the ledger. */
bool federation_journal_message(federation *self, const output_port *port, Emberfed__Moment *at,
                                Emberfed__Event event);
bool federation_journal_change(federation *self, member *who, Emberfed__Moment *at,
                               Emberfed__Change *change);

/* Enters a y in the ledger alone. */
bool federation_note_outputs(federation *self, member *who, const Emberfed__Outputs *outputs,
                             size_t first_change);
bool federation_fail_replay(federation *self, const member *who, ef_moment at);

bool federation_journal_watch(federation *self, const member *who, const delivery *item);
bool federation_journal_leave(federation *self, const member *who, double time_s);
bool federation_mark_settled(federation *self);
bool federation_flush_journal(federation *self);

/* When resuming, puts the new journal in place of the old once it holds all that the old did. */
bool federation_check_caught_up(federation *self, bool at_end);
void federation_close_journal(federation *self, Emberfed__Stop *end);

/* ---- status.c ---- */

/* The summary's `federates`. */
json_t *federation_describe(const federation *self);
bool federation_write_json(federation *self, const char *name, const json_t *value);
void federation_write_status(federation *self);
void federation_remove_status(const federation *self);

/* ---- conclude.c ---- */

/* Returns the summary, or NULL if memory ran out. */
json_t *federation_conclude(federation *self);

#endif
