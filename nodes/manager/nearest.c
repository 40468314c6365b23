/* The baseline. A unit keeps its job while that is safe. A free one goes to the nearest open edge
 * that nobody has, and works along it. Nothing is weighed against anything else. */
#include <stdio.h>
#include <stdlib.h>

#include "nodes/manager/ring.h"

enum {
    MOST_FIRES = 16,
    LOOK_CELLS = 8, /* either way along the edge, for where to start */
};

static const double HUG_M = 100.0;
static const double SHIFT_S = 3600.0; /* of line in one job */

/* A drop falls on ground that the fire is to reach within this time. */
static const double DROP_LEAD_S = 1200.0;

static double done_at(const board *self, size_t crew, uint32_t cell) {
    const sheet *map = self->sheet;
    return map->now_s + ef_routes_time_s(self->postings[crew].routes, cell) +
           unit_line_s(&self->roster->units.items[crew], map->cells[cell].fuel,
                       sheet_run_m(map, 1));
}

/* The edge is as near to the fire as the crew could clear a cell in time. */
static bool is_open_edge(const sheet *map, uint32_t cell, double done_s) {
    const sheet_cell *here = &map->cells[cell];
    if (here->claimed || !here->outside || done_s > board_due_s(map, cell, EXPECTED)) {
        return false;
    }
    bool edge = false;
    for (int way = 0; way < SHEET_WAYS; way += 2) {
        uint32_t next = sheet_beside(map, cell, way);
        const sheet_cell *there = &map->cells[next];
        edge |= there->kind == SHEET_BURNING ||
                (there->kind == SHEET_FUEL && there->arrival_s[EARLY] < INFINITY &&
                 !there->claimed && !there->shunned && board_due_s(map, next, EXPECTED) < done_s);
    }
    return edge;
}

static uint32_t nearest_edge(const board *self, size_t crew) {
    const sheet *map = self->sheet;
    uint32_t nearest = SHEET_NOWHERE;
    double soonest_s = INFINITY;
    for (uint32_t cell = 0; cell < map->count; cell++) {
        if (map->cells[cell].kind != SHEET_FUEL) {
            continue;
        }
        double walk_s = ef_routes_time_s(self->postings[crew].routes, cell);
        if (walk_s < soonest_s && is_open_edge(map, cell, done_at(self, crew, cell))) {
            nearest = cell;
            soonest_s = walk_s;
        }
    }
    return nearest;
}

static size_t index_from(const ring *edge, size_t first, size_t steps, bool backwards) {
    size_t count = edge->cells.count;
    return (first + (backwards ? count - steps % count : steps)) % count;
}

/* How many cells need work, one way from the anchor, before one does not. */
static size_t open_run(const sheet *map, const ring_request *request, const ring *edge,
                       bool backwards) {
    size_t run = 0;
    while (
        run < LOOK_CELLS &&
        ring_needs_work(map, request, edge->cells.items[index_from(edge, 0, run + 1, backwards)])) {
        run++;
    }
    return run;
}

/* It starts from line or bare ground if there is some close by, and works away from that. */
static task follow(board *self, size_t crew, const ring_request *request, const ring *edge) {
    sheet *map = self->sheet;
    const size_t runs[] = {open_run(map, request, edge, false), open_run(map, request, edge, true)};
    bool backwards = runs[0] == runs[1] ? crew % 2 == 1 : runs[1] > runs[0];
    size_t behind = runs[!backwards];
    size_t first = index_from(edge, 0, behind < LOOK_CELLS ? behind : 0, !backwards);
    task work = {.unit = crew};
    for (size_t step = 0; step < edge->cells.count; step++) {
        size_t index = index_from(edge, first, step, backwards);
        uint32_t cell = edge->cells.items[index];
        if (!ring_needs_work(map, request, cell)) {
            continue;
        }
        const piece *last = work.line.count > 0 ? &work.line.items[work.line.count - 1] : NULL;
        piece next = ring_piece(edge, map, index, backwards);
        next.done_s = board_piece_s(self, crew, last, &next);
        bool in_time = next.done_s <= board_due_s(map, cell, EXPECTED);
        if (last != NULL && (!in_time || next.done_s > work.line.items[0].done_s + SHIFT_S)) {
            break;
        }
        map->failed |= in_time && !EF_PUSH(work.line, next);
    }
    return work;
}

static void post_crew(board *self, size_t crew, const target_list *fires, const char *why) {
    uint32_t anchor = nearest_edge(self, crew);
    if (anchor == SHEET_NOWHERE || fires->count == 0) {
        return;
    }
    const target *fire = fires->items;
    for (size_t i = 1; i < fires->count; i++) {
        fire =
            fires->items[i].distance_m[anchor] < fire->distance_m[anchor] ? &fires->items[i] : fire;
    }
    ring_request request = {fire,
                            anchor,
                            EXPECTED,
                            done_at(self, crew, anchor),
                            &self->roster->units.items[crew],
                            .crews = 1.0,
                            .hug_m = HUG_M};
    request.until_s = request.start_s + SHIFT_S;
    ring edge;
    ring_find(self->sheet, &request, &edge);
    task work = edge.cells.count > 0 ? follow(self, crew, &request, &edge) : (task){0};
    if (work.line.count > 0) {
        char purpose[REASON_SIZE];
        snprintf(purpose, sizeof purpose, "%sthe nearest open edge that it can work safely", why);
        board_post(self, crew, &work, false, purpose);
    }
    free(work.line.items);
    free(edge.cells.items);
}

static void post_aircraft(board *self, size_t aircraft) {
    const sheet *map = self->sheet;
    uint32_t nearest = SHEET_NOWHERE;
    double soonest_s = INFINITY;
    for (uint32_t cell = 0; cell < map->count; cell++) {
        const sheet_cell *here = &map->cells[cell];
        if (here->kind != SHEET_FUEL || here->arrival_s[EXPECTED] == INFINITY || here->wet ||
            here->claimed || !here->outside) {
            continue;
        }
        double drop_s = board_flight_s(self, aircraft, cell);
        double lead_s = here->arrival_s[EXPECTED] - drop_s;
        if (drop_s < soonest_s && lead_s > BOARD_SLACK_S && lead_s < DROP_LEAD_S) {
            nearest = cell;
            soonest_s = drop_s;
        }
    }
    task drop;
    if (nearest != SHEET_NOWHERE && board_drop_at(self, aircraft, nearest, &drop)) {
        board_post(self, aircraft, &drop, false, "the nearest dry edge that is spreading");
    }
}

void post_to_nearest(board *self, const char *why) {
    target_list fires = {0};
    for (size_t i = 0; i < self->roster->units.count; i++) {
        if (board_is_free(self, i, false)) {
            if (fires.count == 0) {
                targets_find(self->sheet, MOST_FIRES, 0, &fires);
            }
            post_crew(self, i, &fires, why);
        }
    }
    targets_free(&fires);
    post_to_mop_up(self);
}

void plan_nearest(board *self) {
    size_t count = self->roster->units.count;
    for (size_t i = 0; i < count; i++) {
        task rest = board_is_free(self, i, false) ? board_job_in_hand(self, i) : (task){0};
        if (rest.line.count > 0) {
            board_post(self, i, &rest, true, "");
        }
        free(rest.line.items);
    }
    post_to_nearest(self, "");
    for (size_t i = 0; i < count; i++) {
        if (board_is_free(self, i, true)) {
            post_aircraft(self, i);
        }
    }
}
