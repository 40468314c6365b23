/* The fire's outline at regular times, from the arrival times.
 *
 * A ring crosses each segment that joins the centre of a burned cell to that of an unburned
 * neighbour, once. Wherever on those segments its vertices lie, rings are simple and never touch,
 * and they hold exactly the centres of the burned cells. So the vertices are free to slide along
 * them, which takes the staircase out of both the shape and its length. */
#ifndef NODES_RECORDER_OUTLINE_H
#define NODES_RECORDER_OUTLINE_H

#include "emberfed/memory.h"
#include "nodes/recorder/cell_map.h"
#include "nodes/recorder/layer.h"

/* Closed: its last point is its first. The burned side is on its left. */
typedef struct {
    size_t first; /* among the outline's points */
    size_t count;
    size_t polygon; /* the same for an outer ring and its holes */
} outline_ring;

typedef struct {
    double time_s;
    uint64_t burned_cells;
    double length_m;             /* of all rings */
    EF_LIST(outline_ring) rings; /* polygon by polygon, the outer ring first */
    EF_LIST(double) x_m;
    EF_LIST(double) y_m;
} outline;

typedef bool (*outline_visitor)(void *user, const outline *shape, ef_error *error);

/* Visits the outline at 0, at each multiple of `step_s` before `end_s`, and at `end_s`. The work is
 * one pass over the tiles, and then follows the outlines' length. */
bool outline_each(const cell_map *cells, double step_s, double end_s, outline_visitor visit,
                  void *user, ef_error *error);

/* The same for the arrival times of a front of the envelope. */
bool outline_each_of(const layer *cells, double step_s, double end_s, outline_visitor visit,
                     void *user, ef_error *error);

#endif
