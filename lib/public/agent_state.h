/* The agent layer's state. docs/plug-ins.md specifies every step, since the Python layer must do
 * the same.
 *
 *   AWAY --entry--> LOOKING --its cell's state--> IDLE --decide--> WALKING, ATTACKING, WAITING
 *   WALKING, ATTACKING, WAITING --time is up, or stopped--> LOOKING
 *   IDLE --decide--> ASKING --answer--> IDLE --decide--> LEAVING */
#ifndef LIB_PUBLIC_AGENT_STATE_H
#define LIB_PUBLIC_AGENT_STATE_H

#include "agents/outbox.h"
#include "emberfed/agent.h"
#include "emberfed/tactics.h"
#include "fire.pb-c.h"
#include "inference.pb-c.h"
#include "lib/public/host.h"
#include "orders.pb-c.h"

enum {
    AGENT_POSITION,
    AGENT_FF_ACTION,
    AGENT_WORK,
    AGENT_REPORT,
    AGENT_ASK,
    AGENT_STATUS
};

typedef enum {
    AGENT_STARTING,
    AGENT_AWAY,
    AGENT_LOOKING,
    AGENT_IDLE,
    AGENT_WALKING,
    AGENT_ATTACKING,
    AGENT_WAITING,
    AGENT_ASKING,
    AGENT_LEAVING,
} agent_phase;

typedef struct {
    ef_point from;
    ef_point to;
    double length_m;
    double began_s;
    double duration_s;
    Emberfed__FireFight work; /* on each cell; its action is unspecified for none */
    EF_LIST(ef_piece) pieces;
    size_t passed; /* pieces that are behind it */
    size_t coming; /* the piece of the next step, or their count for the last */
} agent_walk;

struct ef_agent {
    ef_host host;
    const ef_agent_type *type;
    ef_grid grid;
    ef_agent_map map;
    bool flies;

    agent_phase phase;
    double next_s;
    unsigned lag; /* microsteps until the answer to its query can come */
    bool deciding;
    bool stopping;
    outbox outbox;

    ef_point at;
    uint32_t own;
    double sight_m;
    double told_sight_m;
    EF_LIST(ef_agent_cell) cells; /* in the order of their numbers */
    agent_walk walk;
    bool has_lined;
    uint32_t lined; /* the cell of its last line */

    uint64_t question;
    ef_arena answer_memory;
    const Emberfed__InferenceAnswer *answer;

    Emberfed__Activity activity;
    Emberfed__Activity reported_activity;
    bool reported_overrun;
};

/* agent_view.c. Tells where it is; looking also asks for its cell's state, and waits for that. */
void ef_agent_tell(ef_agent *self, bool query);
void ef_agent_look(ef_agent *self);

/* Stores a cell's state. False if the cell is not in view. */
bool ef_agent_see(ef_agent *self, const Emberfed__CellState *state);

/* NULL if it is not stored. */
const ef_agent_cell *ef_agent_find_cell(const ef_agent *self, uint32_t number);

/* agent_actions.c: a walk's next step, and its end before it arrives. */
void ef_agent_step(ef_agent *self);
void ef_agent_halt(ef_agent *self);

/* agent.c. `line` and `drop` may be NULL. */
void ef_agent_send_report(ef_agent *self, Emberfed__Stretch *line, Emberfed__Stretch *drop);

#endif
