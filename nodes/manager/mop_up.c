/* Fire inside a closed line still creeps through pockets of fuel, and is not contained while it
 * does. A crew with no other work clears the fuel at their edges, a cell at a time. */
#include <stdlib.h>

#include "nodes/manager/board.h"

static bool carries(const sheet *map, uint32_t cell) {
    return map->cells[cell].kind >= SHEET_FUEL && !map->cells[cell].claimed;
}

/* Whether fire is beside the cell, or will be before anyone could stop it by `done_s`. */
static bool is_at_fire(const sheet *map, uint32_t cell, double done_s) {
    for (int way = 0; way < SHEET_WAYS; way++) {
        uint32_t next = sheet_beside(map, cell, way);
        const sheet_cell *there = &map->cells[next];
        bool burns =
            there->kind == SHEET_BURNING ||
            (there->kind == SHEET_FUEL && !there->claimed && there->arrival_s[EARLY] < INFINITY &&
             board_due_s(map, next, EXPECTED) < done_s);
        if (burns && (way % 2 == 0 || carries(map, sheet_beside(map, cell, way - 1)) ||
                      carries(map, sheet_beside(map, cell, way + 1)))) {
            return true;
        }
    }
    return false;
}

/* Line straight through a cell, away from where the crew comes from. */
static piece piece_through(const sheet *map, uint32_t cell, ef_point from) {
    ef_point centre = sheet_centre(map, cell);
    double east_m = centre.x_m - from.x_m;
    double north_m = centre.y_m - from.y_m;
    double half_m = PIECE_TO_BORDER * map->grid.cell_m;
    ef_point half = fabs(east_m) > fabs(north_m) ? (ef_point){copysign(half_m, east_m), 0.0}
                                                 : (ef_point){0.0, copysign(half_m, north_m)};
    return (piece){{centre.x_m - half.x_m, centre.y_m - half.y_m},
                   centre,
                   {centre.x_m + half.x_m, centre.y_m + half.y_m},
                   INFINITY};
}

/* Of the cells that need clearing, the one that the crew would finish first. */
static piece next_piece(const board *self, size_t crew, const ef_cells *cells, const piece *last) {
    const sheet *map = self->sheet;
    ef_point from = last != NULL ? last->exit : self->roster->units.items[crew].at;
    piece best = {.done_s = INFINITY};
    for (size_t i = 0; i < cells->count; i++) {
        uint32_t cell = cells->items[i];
        if (map->now_s + ef_routes_time_s(self->postings[crew].routes, cell) >= best.done_s) {
            continue;
        }
        piece next = piece_through(map, cell, from);
        next.done_s = board_piece_s(self, crew, last, &next);
        if (!map->cells[cell].claimed && next.done_s < best.done_s &&
            next.done_s <= board_due_s(map, cell, EXPECTED) && is_at_fire(map, cell, next.done_s)) {
            best = next;
        }
    }
    return best;
}

/* A job is short, so that the crew is soon free for better work. */
static void post_crew(board *self, size_t crew, const ef_cells *cells) {
    sheet *map = self->sheet;
    task work = {.unit = crew};
    piece next = next_piece(self, crew, cells, NULL);
    double until_s = next.done_s + self->replan_s / 2.0;
    while (next.done_s < until_s && !map->failed) {
        piece last = next;
        map->failed |= !EF_PUSH(work.line, last);
        map->cells[sheet_at(map, last.centre)].claimed = true;
        next = next_piece(self, crew, cells, &last);
    }
    if (work.line.count > 0) {
        board_post(self, crew, &work, false,
                   "no open edge needs it, so it mops up fuel that the fire can still creep into");
    }
    free(work.line.items);
}

void post_to_mop_up(board *self) {
    sheet *map = self->sheet;
    ef_cells cells = {0};
    bool listed = false;
    for (size_t i = 0; i < self->roster->units.count; i++) {
        if (!board_is_free(self, i, false)) {
            continue;
        }
        for (uint32_t cell = 0; !listed && cell < map->count; cell++) {
            const sheet_cell *here = &map->cells[cell];
            map->failed |= here->kind == SHEET_FUEL && here->beside[EARLY] && !EF_PUSH(cells, cell);
        }
        listed = true;
        post_crew(self, i, &cells);
    }
    free(cells.items);
}
