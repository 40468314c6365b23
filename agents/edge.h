/* Following the fire's edge with line.
 *
 * The crew yields to the fire what has burned, what will burn before it could be cleared, what lies
 * within its offset, and what tall flames make unsafe. Its line is the chain of cells round all
 * that, traced with one hand on it. Each cell shares a side with the last, so the chain has no
 * gaps; those that cannot burn are passed for nothing, which ties the line in to them. */
#ifndef AGENTS_EDGE_H
#define AGENTS_EDGE_H

#include "agents/job.h"
#include "agents/sight.h"

enum {
    EDGE_CHORD = 8
};

/* It may be just off the map, where nothing burns. */
typedef struct {
    int32_t column;
    int32_t row;
} edge_spot;

typedef struct {
    edge_spot tip;  /* of the chain */
    edge_spot hand; /* the yielded cell that it touches */
} edge_grip;

/* The owner sets the members down to `margin_s`. */
typedef struct {
    sight *seen;
    const ef_line_rates *rates;
    double effort; /* the last that it knew of */
    bool anticlockwise;
    double offset_m;
    double margin_s;

    bool anchored;
    bool fresh; /* the tip itself is still to be worked */
    edge_grip grip;
    edge_grip coming; /* once the job in hand is done */
    edge_spot trail[EDGE_CHORD];
    size_t steps;
    uint32_t attack;
    uint32_t lap;
} edge;

typedef enum {
    EDGE_JOB,
    EDGE_FAR,    /* the chain goes on out of sight: go towards the job's `to` */
    EDGE_LOST,   /* the fire has the tip, and a new anchor is needed */
    EDGE_CLOSED, /* it has come round with nothing to do, and needs a new anchor too */
} edge_finding;

/* Starts a chain at the open edge in sight that is nearest to a point; false if there is none. */
bool edge_anchor(edge *self, ef_point near);

/* Passes what needs no work. A job stays the next one until edge_advance(), if the fire allows. */
edge_finding edge_next(edge *self, job *next);
void edge_advance(edge *self);

#endif
