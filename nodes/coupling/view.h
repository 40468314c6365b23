/* The cells that an agent is coupled to. */
#ifndef NODES_COUPLING_VIEW_H
#define NODES_COUPLING_VIEW_H

#include "emberfed/devs.h"
#include "emberfed/grid.h"
#include "emberfed/memory.h"

enum {
    VIEW_CELL_LIMIT = 100000
};

typedef struct {
    uint32_t cell;
    bool shared;  /* with the view that this one was last matched with */
    bool queried; /* in the next microstep */
    ef_part slot; /* of the port `query` */
} view_cell;

/* In the order of their numbers. The owner frees `items`. */
typedef EF_LIST(view_cell) view;

/* Becomes the cell `own`, which holds the point, and those whose centres are within the radius. */
bool view_around(view *self, const ef_grid *grid, uint32_t own, double x_m, double y_m,
                 double radius_m, ef_error *error);

/* Marks the cells that both have as shared. In `self` they take over what `before` knew. */
void view_match(view *self, view *before);

#endif
