/* Where line could go: the cheapest chain of cells round a fire, or round something of value, that
 * crews can clear in time. It ties in to whatever cannot burn, since that needs no work. */
#ifndef NODES_MANAGER_RING_H
#define NODES_MANAGER_RING_H

#include "nodes/manager/board.h"

/* What a ring goes round. */
typedef struct {
    ef_point centre;   /* within it */
    ef_point head;     /* the middle of what is forecast to burn, for a fire */
    float *distance_m; /* of each cell from it */
    double value;      /* of an asset; 0 for a fire */
} target;

typedef EF_LIST(target) target_list;

/* targets.c: adds the fires that still burn, the largest first, and then the most valuable groups
 * of assets that the early front comes to. */
void targets_find(sheet *map, size_t most_fires, size_t most_assets, target_list *targets);
void targets_free(target_list *self);

typedef struct {
    const target *round;
    uint32_t anchor;
    scenario front;   /* that the line must be ahead of */
    double start_s;   /* no cell is done before this */
    const unit *pace; /* whose line rates count */
    double crews;     /* on each arm from the anchor; INFINITY if all of it is built at once */
    double hug_m;     /* a way that is this far out costs as much again as its line */
    double until_s;   /* nor after this */
    bool thrifty;     /* what that front does not reach by the horizon needs no line */
} ring_request;

/* The cells, clockwise from the anchor and back to it. If no ring closes, they are the two arms
 * that get furthest round. The owner frees `cells.items`. */
typedef struct {
    ef_cells cells;
    bool closed;
    size_t clockwise_count; /* of the first arm */
} ring;

void ring_find(sheet *map, const ring_request *request, ring *found);

bool ring_needs_work(const sheet *map, const ring_request *request, uint32_t cell);

/* The line through one of the cells, for a crew that goes with their order or against it. */
piece ring_piece(const ring *self, const sheet *map, size_t index, bool backwards);

#endif
