/* A search for cheapest ways spreads from the anchor, and each way counts how often it has crossed
 * due south of the centre. Where two ways with different counts touch, they close a ring. */
#include "nodes/manager/ring.h"

#include <stdlib.h>

/* What a metre that needs no work costs, beside 1 for line. */
static const double FREE_COST = 0.03;

typedef struct {
    double cost;
    double clock_s;
    uint32_t previous;
    int16_t turns;
    bool reached;
    bool settled;
} node;

typedef struct {
    sheet *map;
    const ring_request *request;
    node *nodes;
    uint32_t centre_column;
    uint32_t centre;
    uint32_t tips[2]; /* of the clockwise arm and the other */
    double tip_rad[2];
    double ring_cost; /* INFINITY until one closes */
} search;

bool ring_needs_work(const sheet *map, const ring_request *request, uint32_t cell) {
    const sheet_cell *here = &map->cells[cell];
    return here->kind == SHEET_FUEL && !here->claimed &&
           (!request->thrifty || here->arrival_s[request->front] < INFINITY);
}

static bool is_inside(const search *self, uint32_t cell) {
    return sheet_is_scar(&self->map->cells[cell]) || self->request->round->distance_m[cell] == 0.0F;
}

/* Clockwise is westwards there. */
static int crossing(const search *self, uint32_t from, int way) {
    uint32_t column = from % (uint32_t)self->map->grid.columns;
    uint32_t to = sheet_beside(self->map, from, way);
    if (way > 4 && column == self->centre_column) {
        return from > self->centre;
    }
    return -(way > 0 && way < 4 && column + 1 == self->centre_column && to > self->centre);
}

static void relax(search *self, uint32_t cell, int way, int turns) {
    const ring_request *request = self->request;
    sheet *map = self->map;
    uint32_t next = sheet_beside(map, cell, way);
    double run_m = sheet_run_m(map, way);
    if (map->cells[next].kind == SHEET_FUEL && !map->cells[next].beside[request->front] &&
        !map->cells[next].claimed) {
        return;
    }
    bool work = ring_needs_work(map, request, next);
    node offered = {
        self->nodes[cell].cost +
            run_m * ((work ? 1.0 : FREE_COST) + request->round->distance_m[next] / request->hug_m),
        self->nodes[cell].clock_s, cell, (int16_t)turns, .reached = true};
    if (self->nodes[next].reached && self->nodes[next].cost <= offered.cost) {
        return;
    }
    if (work) {
        offered.clock_s +=
            unit_line_s(request->pace, map->cells[next].fuel, run_m) / request->crews;
        if (offered.clock_s > request->until_s ||
            offered.clock_s > board_due_s(map, next, request->front)) {
            return;
        }
    }
    self->nodes[next] = offered;
    sheet_offer(map, offered.cost, next);
}

static void note_tip(search *self, uint32_t cell) {
    ef_point at = sheet_centre(self->map, cell);
    ef_point centre = self->request->round->centre;
    double round_rad =
        atan2(at.x_m - centre.x_m, at.y_m - centre.y_m) + 2.0 * EF_PI * self->nodes[cell].turns;
    for (size_t arm = 0; arm < 2; arm++) {
        double ahead_rad = arm == 0 ? round_rad : -round_rad;
        if (ahead_rad > self->tip_rad[arm]) {
            self->tip_rad[arm] = ahead_rad;
            self->tips[arm] = cell;
        }
    }
}

static void expand(search *self, uint32_t cell) {
    const sheet *map = self->map;
    node *here = &self->nodes[cell];
    here->settled = true;
    if (self->ring_cost == INFINITY && ring_needs_work(map, self->request, cell)) {
        note_tip(self, cell);
    }
    for (int way = 0; way < SHEET_WAYS; way++) {
        uint32_t next = sheet_beside(map, cell, way);
        if (map->cells[next].kind == SHEET_EDGE || is_inside(self, next) ||
            (way % 2 == 1 && is_inside(self, sheet_beside(map, cell, way - 1)) &&
             is_inside(self, sheet_beside(map, cell, way + 1)))) {
            continue;
        }
        const node *there = &self->nodes[next];
        int turns = here->turns + crossing(self, cell, way);
        if (!there->settled) {
            relax(self, cell, way, turns);
        } else if (there->turns != turns && here->cost + there->cost < self->ring_cost) {
            self->ring_cost = here->cost + there->cost;
            self->tips[turns > there->turns ? 0 : 1] = cell;
            self->tips[turns > there->turns ? 1 : 0] = next;
        }
    }
}

/* What the two arms share leads nowhere, so the ring starts where they part. */
static void trace(const search *self, ring *found) {
    sheet *map = self->map;
    ef_cells arms[2] = {{0}, {0}};
    for (size_t arm = 0; arm < 2; arm++) {
        for (uint32_t cell = self->tips[arm]; cell != SHEET_NOWHERE;
             cell = self->nodes[cell].previous) {
            map->failed |= !EF_PUSH(arms[arm], cell);
        }
    }
    while (arms[0].count > 1 && arms[1].count > 1 &&
           arms[0].items[arms[0].count - 2] == arms[1].items[arms[1].count - 2]) {
        arms[0].count--;
        arms[1].count--;
    }
    for (size_t i = arms[0].count; i-- > 0;) {
        map->failed |= !EF_PUSH(found->cells, arms[0].items[i]);
    }
    found->clockwise_count = found->cells.count;
    for (size_t i = 0; i + 1 < arms[1].count; i++) {
        map->failed |= !EF_PUSH(found->cells, arms[1].items[i]);
    }
    found->closed = self->ring_cost < INFINITY;
    free(arms[0].items);
    free(arms[1].items);
}

void ring_find(sheet *map, const ring_request *request, ring *found) {
    uint32_t centre = sheet_at(map, request->round->centre);
    search self = {.map = map,
                   .request = request,
                   .nodes = sheet_layer(map, sizeof(node)),
                   .centre_column = centre % (uint32_t)map->grid.columns,
                   .centre = centre,
                   .tips = {request->anchor, request->anchor},
                   .tip_rad = {-INFINITY, -INFINITY},
                   .ring_cost = INFINITY};
    *found = (ring){0};
    if (self.nodes == NULL) {
        return;
    }
    self.nodes[request->anchor] = (node){0.0, request->start_s, SHEET_NOWHERE, .reached = true};
    map->frontier.count = 0;
    sheet_offer(map, 0.0, request->anchor);
    while (map->frontier.count > 0) {
        frontier_entry next = frontier_take(&map->frontier);
        /* Arms of unequal cost may still meet, but seldom for less. */
        if (next.key > 0.6 * self.ring_cost) {
            break;
        }
        if (!self.nodes[next.cell].settled) {
            expand(&self, next.cell);
        }
    }
    trace(&self, found);
    free(self.nodes);
}

static ef_point border_towards(const sheet *map, ef_point centre, uint32_t other, double side) {
    ef_point there = sheet_centre(map, other);
    double apart = ef_distance_m(centre, there) / map->grid.cell_m;
    return apart > 0.5 && apart < 1.5
               ? ef_between(centre, there, PIECE_TO_BORDER)
               : (ef_point){centre.x_m + side * PIECE_TO_BORDER * map->grid.cell_m, centre.y_m};
}

piece ring_piece(const ring *self, const sheet *map, size_t index, bool backwards) {
    size_t count = self->cells.count;
    ef_point centre = sheet_centre(map, self->cells.items[index]);
    ef_point before =
        border_towards(map, centre, self->cells.items[(index + count - 1) % count], -1);
    ef_point after = border_towards(map, centre, self->cells.items[(index + 1) % count], 1);
    return (piece){backwards ? after : before, centre, backwards ? before : after, INFINITY};
}
