/* From a walk along cell borders to a smooth ring. */
#ifndef NODES_RECORDER_OUTLINE_RING_H
#define NODES_RECORDER_OUTLINE_RING_H

#include "nodes/recorder/outline.h"

/* The side of a burned cell that faces an unburned one, which lies `east` and `south` of it. */
typedef struct {
    int32_t column;
    int32_t row;
    int32_t east;
    int32_t south;
} outline_side;

/* Adds the ring through these sides to an outline. False if memory ran out. */
bool outline_add_ring(outline *self, const ef_grid *grid, const outline_side *sides, size_t count,
                      size_t polygon);

#endif
