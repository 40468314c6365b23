/* What one front knows of one cell. Zeroed, it is ground that fire cannot enter. */
#ifndef LIB_FIRE_CELL_H
#define LIB_FIRE_CELL_H

#include <stdint.h>

enum {
    EF_CELL_FUEL = 1,     /* it could burn before any work was done */
    EF_CELL_TARGET = 2,   /* it can still ignite */
    EF_CELL_REACHED = 4,  /* it has ignited */
    EF_CELL_WORKED = 8,   /* the terrain has marks for it */
    EF_CELL_CARRIED = 16, /* its crossings have been carried through a change of weather */
    EF_CELL_CHANGED = 32, /* it is in the front's list of changes, or is another tile's */
    EF_CELL_WATCHED = 64,
    EF_CELL_GHOST = 128, /* another tile says when it ignites; see region.h */
};

typedef struct {
    double time_s; /* its arrival; for a target, that of its best crossing, or INFINITY */
    uint32_t card; /* see cards.h; 0 if it has none */
    uint16_t step; /* that crossing's; for an ignition, EF_STEP_COUNT plus 100 times its heading */
    uint8_t flags;
    uint8_t pending; /* it burns while a bit is set: one for each neighbour that it may yet reach */
} ef_cell;

#endif
