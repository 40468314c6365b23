/* The stochastic dispatch, as a mixed-integer programme for CBC.
 *
 *   maximise    sum of worth(p) saved(p)  +  sum of worth(t) chosen(t)  -  sum of cost(o) sent(o)
 *   such that   saved(p) <= the sum of chosen(t) over the tactics that save parcel p
 *               the sum of sent(o) over the offers for a task = chosen(its tactic)
 *               the sum of sent(o) over a unit's offers <= 1
 *
 * with every variable from 0 to 1, and `chosen` whole. */
#ifndef NODES_MANAGER_DISPATCH_H
#define NODES_MANAGER_DISPATCH_H

#include "nodes/manager/tactics.h"

/* Ground that the same tactics would save, with its value weighed over the scenarios. */
typedef struct {
    uint64_t savers; /* a bit for each tactic */
    double worth;
} parcel;

/* A unit that could do a task. The offers for one task follow each other. */
typedef struct {
    size_t tactic;
    size_t task;
    size_t unit;
    double cost;
    bool sent; /* the answer */
} offer;

/* The owner frees the lists. */
typedef struct {
    size_t tactic_count;
    size_t unit_count;
    double worth[MOST_TACTICS]; /* of choosing each, beside its parcels */
    EF_LIST(parcel) parcels;
    EF_LIST(offer) offers;
} dispatch;

/* Sets `sent` in the best dispatch that is found within so many nodes, or in no offer if none is.
 * False if memory ran out. */
bool dispatch_solve(dispatch *self, int most_nodes);

#endif
