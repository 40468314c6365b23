/* Crews' ways over the sheet. A way enters no cell that it could not escape from in time. */
#ifndef NODES_MANAGER_WAYS_H
#define NODES_MANAGER_WAYS_H

#include "nodes/manager/roster.h"
#include "nodes/manager/sheet.h"

/* The quickest for a crew that sets off at a time, to one cell or with EF_NO_GOAL to all. NULL if
 * the crew is off the sheet or memory ran out. */
ef_routes *ways_from(sheet *map, const unit *crew, double start_s, uint32_t goal);

/* Replaces `way` with the turning points of the way to a cell, the cell last, between which the
 * straight lines are safe too. False if there is no way. */
bool ways_plot(sheet *map, const unit *crew, double start_s, uint32_t goal, waypoint_list *way);

/* Whether what is left of a crew's way is safe by a later forecast. */
bool ways_still_hold(const sheet *map, const unit *crew);

/* The cell under a straight line that must be left first. Both ends are on the sheet. */
uint32_t ways_first_to_leave(const sheet *map, ef_point from, ef_point to);

#endif
