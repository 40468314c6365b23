#include "agents/edge.h"

#include "agents/outlook.h"

enum {
    WAYS = 8,
    BAY_CELLS = 3,     /* the line cuts across a bay that is no wider than this */
    TIE_IN_STEPS = 24, /* a new chain goes back this far to join line that is there */
};

/* Clockwise from north. */
static const edge_spot STEPS[WAYS] = {{0, -1}, {1, -1}, {1, 0},  {1, 1},
                                      {0, 1},  {-1, 1}, {-1, 0}, {-1, -1}};

/* Ground is yielded before the crew would have to flee it, by this many margins. */
static const double YIELD_MARGINS = 1.5;

/* The least line that a cell stands for, where the chain doubles back. */
static const double LEAST_SHARE = 0.6;

static edge_spot stepped(edge_spot spot, int way, int32_t times) {
    edge_spot step = STEPS[(way + 2 * WAYS) % WAYS];
    return (edge_spot){spot.column + times * step.column, spot.row + times * step.row};
}

static int way_between(edge_spot from, edge_spot to) {
    int way = 0;
    while (way < WAYS - 1 &&
           (STEPS[way].column != to.column - from.column || STEPS[way].row != to.row - from.row)) {
        way++;
    }
    return way;
}

static edge_spot spot_of(const edge *self, uint32_t cell) {
    uint32_t columns = (uint32_t)self->seen->grid.columns;
    return (edge_spot){(int32_t)(cell % columns), (int32_t)(cell / columns)};
}

static ef_point centre_of(const edge *self, edge_spot spot) {
    const ef_grid *grid = &self->seen->grid;
    return (ef_point){grid->west_m + (spot.column + 0.5) * grid->cell_m,
                      grid->north_m - (spot.row + 0.5) * grid->cell_m};
}

/* NULL off the map, and where it has not seen. */
static sight_cell *known_at(const edge *self, edge_spot spot, uint32_t *cell) {
    return sight_beside(self->seen, 0, spot.column, spot.row, cell) ? sight_find(self->seen, *cell)
                                                                    : NULL;
}

static sight_kind kind_at(const edge *self, edge_spot spot) {
    uint32_t cell = 0;
    const sight_cell *known = known_at(self, spot, &cell);
    return known != NULL ? known->kind : SIGHT_UNKNOWN;
}

/* ---- What the crew yields ---- */

/* How many steps away the fire is, over fuel; more than a bay's width if it is not there. */
static int32_t steps_to_fire(const edge *self, edge_spot spot, int way) {
    for (int32_t steps = 1; steps <= BAY_CELLS; steps++) {
        sight_kind kind = kind_at(self, stepped(spot, way, steps));
        if (kind != SIGHT_FUEL) {
            return kind == SIGHT_BURNING ? steps : BAY_CELLS + 1;
        }
    }
    return BAY_CELLS + 1;
}

static bool is_in_bay(const edge *self, edge_spot spot) {
    for (int way = 0; way < WAYS / 2; way++) {
        if (steps_to_fire(self, spot, way) + steps_to_fire(self, spot, way + WAYS / 2) <=
            BAY_CELLS + 1) {
            return true;
        }
    }
    return false;
}

/* What it has yielded stays so, or the hand could lose its hold. */
static bool yields(edge *self, edge_spot spot) {
    uint32_t cell = 0;
    sight_cell *known = known_at(self, spot, &cell);
    if (known == NULL || known->kind != SIGHT_FUEL) {
        return known != NULL && (known->kind == SIGHT_BURNING || known->kind == SIGHT_BURNED);
    }
    if (known->yielded_attack == self->attack) {
        return true;
    }
    sight_outlook outlook = outlook_at(self->seen, cell);
    double cleared_s = self->seen->now_s + self->effort * self->seen->grid.cell_m /
                                               ef_line_rate(self->rates, (int32_t)known->fuel).m_s;
    known->yielded_to_flames =
        outlook.scorched || outlook.overrun_s < cleared_s + YIELD_MARGINS * self->margin_s;
    if (known->yielded_to_flames || outlook.reached_s < cleared_s ||
        outlook.nearest_m < self->offset_m || is_in_bay(self, spot)) {
        known->yielded_attack = self->attack;
    }
    return known->yielded_attack == self->attack;
}

static bool is_live(edge *self, edge_spot spot) {
    return kind_at(self, spot) != SIGHT_BURNED && yields(self, spot);
}

static bool carries(const edge *self, edge_spot spot) {
    uint32_t cell = 0;
    return known_at(self, spot, &cell) != NULL && sight_carries(self->seen, cell);
}

/* Fire that meets the cell only at a closed corner does not count. */
static bool needs_work(edge *self, edge_spot spot) {
    uint32_t cell = 0;
    const sight_cell *known = known_at(self, spot, &cell);
    bool exposed = false;
    for (int way = 0; known != NULL && known->kind == SIGHT_FUEL && way < WAYS; way++) {
        bool open = way % 2 == 0 || carries(self, stepped(spot, way - 1, 1)) ||
                    carries(self, stepped(spot, way + 1, 1));
        exposed = exposed || (open && is_live(self, stepped(spot, way, 1)));
    }
    return exposed && sight_is_open(self->seen, cell);
}

/* ---- Tracing ---- */

/* Sweeps from the hand away from the fire, to the first side that is not yielded. */
static bool trace(edge *self, edge_grip from, bool anticlockwise, edge_grip *to) {
    int first = way_between(from.tip, from.hand);
    edge_spot hand = from.hand;
    for (int turned = 1; turned < WAYS; turned++) {
        int way = first + (anticlockwise ? turned : -turned);
        edge_spot spot = stepped(from.tip, way, 1);
        if (yields(self, spot)) {
            hand = spot;
        } else if (way % 2 == 0) {
            *to = (edge_grip){spot, hand};
            return true;
        }
    }
    return false;
}

/* Notes the grip, and tells whether it is new since the last job. */
static bool is_new_grip(edge *self, edge_grip grip) {
    uint32_t cell = 0;
    sight_cell *hand = known_at(self, grip.hand, &cell);
    if (hand == NULL) {
        return false;
    }
    unsigned side = 1U << way_between(grip.hand, grip.tip);
    unsigned before = hand->passed_lap == self->lap ? hand->passed_sides : 0;
    hand->passed_lap = self->lap;
    hand->passed_sides = (uint8_t)(before | side);
    return (before & side) == 0;
}

static void move_tip(edge *self) {
    self->fresh = false;
    self->grip = self->coming;
    self->trail[self->steps++ % EDGE_CHORD] = self->grip.tip;
}

void edge_advance(edge *self) {
    move_tip(self);
    self->lap++;
}

/* A chord over the last steps leaves out the staircase. Two crews share an anchor's cell. */
static double length_m(const edge *self, edge_spot to) {
    size_t steps = self->steps < EDGE_CHORD ? self->steps : EDGE_CHORD;
    if (steps == 0) {
        return self->seen->grid.cell_m / 2.0;
    }
    edge_spot from = self->trail[(self->steps - steps) % EDGE_CHORD];
    double chord = hypot(to.column - from.column, to.row - from.row);
    return self->seen->grid.cell_m * fmax(chord / (double)steps, LEAST_SHARE);
}

static job job_ahead(const edge *self) {
    uint32_t cell = 0;
    const sight_cell *hand = known_at(self, self->coming.hand, &cell);
    bool indirect = self->offset_m > 0.0 || (hand != NULL && hand->yielded_to_flames);
    (void)known_at(self, self->coming.tip, &cell);
    return (job){cell, centre_of(self, self->grip.tip), centre_of(self, self->coming.tip),
                 length_m(self, self->coming.tip), indirect};
}

/* The crew must see the fire beyond a cell to judge it. Where there is line, it keeps to that. */
static bool is_far(const edge *self, edge_spot spot) {
    const sight *seen = self->seen;
    double spare_m = kind_at(self, spot) == SIGHT_LINE ? 0.0 : seen->radius_m - self->offset_m;
    double reach_m = fmax(spare_m / 2.0, 2.5 * seen->grid.cell_m);
    return ef_distance_m(seen->at, centre_of(self, spot)) > reach_m;
}

edge_finding edge_next(edge *self, job *next) {
    for (;;) {
        edge_grip grip = self->coming = self->grip;
        if (is_far(self, grip.tip)) {
            sight_kind kind = kind_at(self, grip.tip);
            bool walkable = kind != SIGHT_UNKNOWN && kind != SIGHT_WATER;
            next->to = centre_of(self, walkable ? grip.tip : grip.hand);
            return EDGE_FAR;
        }
        if (self->fresh ? yields(self, grip.tip)
                        : !trace(self, grip, self->anticlockwise, &self->coming)) {
            self->anchored = false;
            return EDGE_LOST;
        }
        if (needs_work(self, self->coming.tip)) {
            *next = job_ahead(self);
            return EDGE_JOB;
        }
        if (!is_new_grip(self, self->coming)) {
            self->anchored = false;
            return EDGE_CLOSED;
        }
        move_tip(self);
    }
}

/* ---- Anchors ---- */

static bool grip_at(edge *self, edge_spot spot, edge_grip *grip) {
    if (kind_at(self, spot) != SIGHT_FUEL || yields(self, spot)) {
        return false;
    }
    for (int way = 0; way < WAYS; way += 2) {
        *grip = (edge_grip){spot, stepped(spot, way, 1)};
        if (is_live(self, grip->hand)) {
            return needs_work(self, spot);
        }
    }
    return false;
}

static void tie_in(edge *self) {
    edge_grip back = self->grip;
    for (int step = 0; step < TIE_IN_STEPS && trace(self, back, !self->anticlockwise, &back) &&
                       kind_at(self, back.tip) != SIGHT_UNKNOWN;
         step++) {
        if (kind_at(self, back.tip) == SIGHT_LINE) {
            self->grip = back;
            return;
        }
    }
}

bool edge_anchor(edge *self, ef_point near) {
    const sight *seen = self->seen;
    self->attack++;
    self->lap++;
    self->steps = 0;
    self->fresh = true;
    ef_window window =
        sight_around(seen, seen->cell, (int32_t)(seen->radius_m / seen->grid.cell_m));
    double nearest_m = INFINITY;
    for (int32_t i = 0; seen->near.count > 0 && i < window.columns * window.rows; i++) {
        uint32_t cell = sight_window_cell(seen, window, i);
        double distance_m = ef_distance_m(near, ef_centre_of(&seen->grid, cell));
        edge_grip grip;
        if (distance_m < nearest_m && sight_sees(seen, cell) &&
            grip_at(self, spot_of(self, cell), &grip)) {
            nearest_m = distance_m;
            self->grip = grip;
        }
    }
    self->anchored = nearest_m < INFINITY;
    if (self->anchored) {
        tie_in(self);
    }
    return self->anchored;
}
