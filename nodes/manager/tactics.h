/* The tactics that `optimise` chooses from. Each is whole, since line saves little until it is
 * anchored or closes a way. */
#ifndef NODES_MANAGER_TACTICS_H
#define NODES_MANAGER_TACTICS_H

#include "nodes/manager/ring.h"
#include "nodes/manager/trial.h"

enum {
    MOST_TACTICS = 64 /* so that a set of them is the bits of a word */
};

typedef struct {
    tactic items[MOST_TACTICS];
    size_t count;
} tactic_list;

/* Takes the tactic, and frees it if it is empty, is there already or has no room. */
void tactics_add(tactic_list *self, tactic *added);
void tactics_free(tactic_list *self);

/* Adds the free crews' jobs, as one tactic. */
void tactics_in_hand(tactic_list *self, board *plan);

/* lines.c: adds line round each target for the free crews. */
void tactics_of_line(tactic_list *self, board *plan, const target_list *targets, bool every_style);

/* Adds drops for the free aircraft, across the ways that lead the expected fire to most value. */
void tactics_of_drops(tactic_list *self, trial *fire);

#endif
