#include "nodes/manager/ways.h"

#include <stdlib.h>

/* No short cut is looked for over more cells than this. */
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
    double there_s = self->start_s + after_s + walk_s;
    double through_s = there_s + 0.5 * walk_s;
    return there_s <= map->cells[from].leave_s && through_s <= map->horizon_s - map->margin_s &&
                   may_enter(map, from, to, through_s)
               ? walk_s
               : INFINITY;
}

ef_routes *ways_from(sheet *map, const unit *crew, double start_s, uint32_t goal) {
    walker ground = {map, crew->speed_m_s, start_s + sheet_centring_s(map, crew->speed_m_s)};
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

/* ---- Strides ---- */

typedef struct {
    uint32_t items[4];
} touched;

/* The cells of its two ends, and those beside them if they lie corner to corner. */
static touched touched_by(const sheet *map, ef_point from, ef_point to) {
    return (touched){{sheet_at(map, from), sheet_at(map, to),
                      sheet_at(map, (ef_point){from.x_m, to.y_m}),
                      sheet_at(map, (ef_point){to.x_m, from.y_m})}};
}

uint32_t ways_first_to_leave(const sheet *map, ef_point from, ef_point to) {
    touched cells = touched_by(map, from, to);
    uint32_t first = cells.items[0];
    for (size_t i = 1; i < EF_COUNT(cells.items); i++) {
        uint32_t cell = cells.items[i];
        first = map->cells[cell].leave_s < map->cells[first].leave_s ? cell : first;
    }
    return first;
}

static double stride_s(const sheet *map, ef_point from, ef_point to, double speed_m_s) {
    uint32_t left = sheet_at(map, from);
    uint32_t entered = sheet_at(map, to);
    double run_m =
        fmax(ef_distance_m(sheet_centre(map, left), sheet_centre(map, entered)), map->grid.cell_m);
    return sheet_walk_s(map, left, entered, run_m, speed_m_s) * ef_distance_m(from, to) / run_m;
}

/* Adds the strides to a point, unless one is not safe or they would end after `due_s`. */
static bool walk_straight(sheet *map, unit *crew, ef_point aim, double due_s) {
    waypoint_list *way = &crew->way;
    size_t before = way->count;
    bool safe = true;
    for (waypoint last = way->items[before - 1]; safe && (way->count == before || !last.turns);) {
        ef_point to = ef_stride(&map->grid, last.at, aim);
        waypoint next = {to, last.time_s + stride_s(map, last.at, to, crew->speed_m_s),
                         ef_distance_m(to, aim) == 0.0};
        touched cells = touched_by(map, last.at, to);
        map->failed |= !EF_PUSH(*way, next);
        safe = !map->failed && next.time_s <= due_s;
        for (size_t i = 0; i < EF_COUNT(cells.items); i++) {
            safe = safe && may_enter(map, cells.items[0], cells.items[i], next.time_s);
        }
        last = next;
    }
    way->count = safe ? way->count : before;
    return safe;
}

/* `marks` are the centres of a route's cells and then its goal, the last first, each with the time
 * at which the crew is there at the latest. A short cut may take no longer than that. */
static bool walk_route(sheet *map, unit *crew, const waypoint *marks, size_t count) {
    for (size_t left = count; left > 0;) {
        size_t aim = left > LONGEST_LEG_CELLS ? left - LONGEST_LEG_CELLS : 0;
        while (!walk_straight(map, crew, marks[aim].at,
                              aim + 1 < left ? marks[aim].time_s : INFINITY)) {
            if (++aim == left) {
                return false;
            }
        }
        left = aim;
    }
    return true;
}

/* A crew on the move may be anywhere in its cell, so it goes to the centre first. */
bool ways_plot(sheet *map, unit *crew, double start_s, ef_point goal) {
    uint32_t start = sheet_at(map, crew->at);
    uint32_t cell = sheet_at(map, goal);
    ef_routes *routes = ways_from(map, crew, start_s, cell);
    crew->way.count = 0;
    if (routes == NULL || ef_routes_time_s(routes, cell) == INFINITY) {
        ef_routes_free(routes);
        return false;
    }
    double centring_s = sheet_centring_s(map, crew->speed_m_s);
    waypoint_list marks = {0};
    waypoint mark = {goal, .time_s = start_s + ef_routes_time_s(routes, cell) + 2.0 * centring_s};
    map->failed |= !EF_PUSH(marks, mark);
    for (bool more = true; more; cell = ef_routes_previous(routes, cell)) {
        mark = (waypoint){sheet_centre(map, cell),
                          start_s + centring_s + ef_routes_time_s(routes, cell), true};
        map->failed |= !EF_PUSH(marks, mark);
        more = cell != start;
    }
    ef_routes_free(routes);
    bool is_placed = !crew->moves || crew->at_s == start_s;
    map->failed |= !EF_PUSH(crew->way, is_placed ? (waypoint){crew->at, .time_s = start_s} : mark);
    bool found = !map->failed && walk_route(map, crew, marks.items, marks.count - !is_placed);
    free(marks.items);
    return found;
}

bool ways_still_hold(const sheet *map, const unit *crew) {
    for (size_t i = 1; i < crew->way.count; i++) {
        const waypoint *next = &crew->way.items[i];
        if (next->time_s >= map->now_s &&
            (sheet_at(map, next[-1].at) == SHEET_NOWHERE ||
             sheet_at(map, next->at) == SHEET_NOWHERE ||
             map->cells[ways_first_to_leave(map, next[-1].at, next->at)].leave_s < next->time_s)) {
            return false;
        }
    }
    return true;
}

/* ---- Ways out ---- */

void ways_add_cells(sheet *map, ef_point from, ef_point to, ef_cells *cells) {
    ef_segment segment;
    ef_piece part;
    (void)ef_segment_start(&segment, &map->map, from, to);
    while (ef_segment_next(&segment, &part)) {
        uint32_t cell = sheet_of_map_cell(map, part.cell);
        bool listed = cell == SHEET_NOWHERE;
        for (size_t i = cells->count; !listed && i-- > 0;) {
            listed = cells->items[i] == cell;
        }
        map->failed |= !listed && !EF_PUSH(*cells, cell);
    }
}

void ways_out_of(sheet *map, uint32_t cell, ef_cells *turns) {
    turns->count = 0;
    for (uint32_t before = cell;; before = cell, cell = map->cells[cell].onward) {
        uint32_t next = map->cells[cell].onward;
        map->failed |= (next == cell || next - cell != cell - before) && !EF_PUSH(*turns, cell);
        if (next == cell) {
            return;
        }
    }
}
