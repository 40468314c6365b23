#include "nodes/manager/ways.h"

#include <stdlib.h>

/* A longer straight line could climb what the way goes round, and so take longer than planned. */
enum {
    LONGEST_LEG_CELLS = 8
};

typedef struct {
    const sheet *map;
    double speed_m_s;
    double start_s;
} walker;

static bool burns_at(const sheet_cell *cell, double time_s) {
    return cell->kind != SHEET_BURNED && cell->arrival_s[EXPECTED] <= time_s;
}

/* Crews walk out through low flames, but not into them from unburned ground. */
static bool may_enter(const sheet *map, uint32_t from, uint32_t to, double time_s) {
    const sheet_cell *there = &map->cells[to];
    return sheet_is_walkable(there) && time_s <= there->leave_s &&
           (!burns_at(there, time_s) || map->cells[from].arrival_s[EXPECTED] <= time_s);
}

static double step_s(void *ground, uint32_t from, uint32_t to, double run_m, double after_s) {
    const walker *self = ground;
    const sheet *map = self->map;
    double walk_s = sheet_walk_s(map, from, to, run_m, self->speed_m_s);
    double through_s = self->start_s + after_s + 1.5 * walk_s;
    return through_s <= map->horizon_s - map->margin_s && may_enter(map, from, to, through_s)
               ? walk_s
               : INFINITY;
}

ef_routes *ways_from(sheet *map, const unit *crew, double start_s, uint32_t goal) {
    walker ground = {map, crew->speed_m_s, start_s};
    ef_route_search search = {.grid = map->grid,
                              .window = {0, 0, map->grid.columns, map->grid.rows},
                              .step_s = step_s,
                              .ground = &ground,
                              .start = sheet_at(map, crew->at),
                              .goal = goal,
                              .top_speed_m_s = crew->speed_m_s};
    if (search.start == SHEET_NOWHERE) {
        return NULL;
    }
    ef_error error = {0};
    ef_routes *routes = ef_routes_find(&search, &error);
    map->failed |= routes == NULL;
    return routes;
}

static bool is_clear(const sheet *map, uint32_t from, uint32_t to, double time_s) {
    ef_segment segment;
    ef_piece part;
    bool clear =
        ef_segment_start(&segment, &map->grid, sheet_centre(map, from), sheet_centre(map, to));
    while (clear && ef_segment_next(&segment, &part)) {
        clear = may_enter(map, from, part.cell, time_s);
    }
    return clear;
}

bool ways_plot(sheet *map, const unit *crew, double start_s, uint32_t goal, waypoint_list *way) {
    ef_routes *routes = ways_from(map, crew, start_s, goal);
    bool found = routes != NULL && ef_routes_time_s(routes, goal) < INFINITY;
    uint32_t start = sheet_at(map, crew->at);
    way->count = 0;
    for (uint32_t cell = goal; found && (cell != start || way->count == 0) && !map->failed;) {
        double time_s = start_s + ef_routes_time_s(routes, cell);
        map->failed |= !EF_PUSH(*way, (waypoint){sheet_centre(map, cell), time_s});
        uint32_t from = ef_routes_previous(routes, cell);
        for (int cells = 1; cells < LONGEST_LEG_CELLS &&
                            is_clear(map, ef_routes_previous(routes, from), cell, time_s);
             cells++) {
            from = ef_routes_previous(routes, from);
        }
        cell = from;
    }
    ef_routes_free(routes);
    for (size_t i = 0; i < way->count / 2; i++) {
        waypoint swapped = way->items[i];
        way->items[i] = way->items[way->count - 1 - i];
        way->items[way->count - 1 - i] = swapped;
    }
    return found && way->count > 0;
}

uint32_t ways_first_to_leave(const sheet *map, ef_point from, ef_point to) {
    ef_segment segment;
    ef_piece part;
    uint32_t first = sheet_at(map, from);
    (void)ef_segment_start(&segment, &map->grid, from, to);
    while (ef_segment_next(&segment, &part)) {
        first = map->cells[part.cell].leave_s < map->cells[first].leave_s ? part.cell : first;
    }
    return first;
}

bool ways_still_hold(const sheet *map, const unit *crew) {
    ef_point from = crew->at;
    for (size_t i = 0; i < crew->way.count; i++) {
        const waypoint *next = &crew->way.items[i];
        if (next->time_s < map->now_s) {
            continue;
        }
        if (sheet_at(map, next->at) == SHEET_NOWHERE ||
            map->cells[ways_first_to_leave(map, from, next->at)].leave_s < next->time_s) {
            return false;
        }
        from = next->at;
    }
    return true;
}
