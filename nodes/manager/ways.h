/* Crews' ways over the sheet. A way enters no cell that it could not escape from in time. */
#ifndef NODES_MANAGER_WAYS_H
#define NODES_MANAGER_WAYS_H

#include "nodes/manager/roster.h"
#include "nodes/manager/sheet.h"

/* The quickest for a crew that sets off at a time, to one cell or with EF_NO_GOAL to all. NULL if
 * the crew is off the sheet or memory ran out. */
ef_routes *ways_from(sheet *map, const unit *crew, double start_s, uint32_t goal);

/* Replaces the crew's `way` with one to a point, and times each stride as the crew will walk it.
 * False if there is no way. */
bool ways_plot(sheet *map, unit *crew, double start_s, ef_point goal);

/* Whether what is left of a crew's way is safe by a later forecast. */
bool ways_still_hold(const sheet *map, const unit *crew);

/* Of the cells that a stride touches, the one that must be left first. Both ends are on the sheet.
 */
uint32_t ways_first_to_leave(const sheet *map, ef_point from, ef_point to);

/* Adds those of the cells under a straight line that are not in the list yet. */
void ways_add_cells(sheet *map, ef_point from, ef_point to, ef_cells *cells);

/* Replaces `turns` with the cells where a cell's way out starts, turns and ends. It must have one.
 */
void ways_out_of(sheet *map, uint32_t cell, ef_cells *turns);

#endif
