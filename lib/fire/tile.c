/* What tiles tell each other. A crossing's arrival depends only on its source's and on the cells
 * along it, so a tile that knows those works out the same time, to the last bit. */
#include "emberfed/tile.h"

#include "lib/fire/fire.h"

/* ---- Cells ---- */

void ef_front_mark_border(ef_front *self, ef_window window) {
    const ef_terrain *terrain = self->terrain;
    for (int32_t row = window.row; row < window.row + window.rows; row++) {
        for (int32_t column = window.column; column < window.column + window.columns; column++) {
            int32_t distance = ef_window_distance(self->region.own, (ef_window){column, row, 1, 1});
            ef_cell *cell = &self->cells[(size_t)(row + EF_BLOCK) * terrain->stride +
                                         (size_t)(column + EF_BLOCK)];
            if (distance > self->region.border) {
                *cell = (ef_cell){0};
            } else if (distance > 0) {
                cell->flags |= EF_CELL_CHANGED | (distance > EF_CORE_CELLS ? EF_CELL_GHOST : 0);
            }
        }
    }
}

void ef_front_count_in_tile(ef_front *self, uint32_t place) {
    const ef_window own = self->region.own;
    const ef_grid *grid = &self->terrain->grid;
    const int32_t border = self->region.border;
    ef_window at = ef_place_window(self->terrain, place);
    if (ef_window_distance(own, at) > 0) {
        return;
    }
    self->reached_count++;
    int32_t east = own.column + own.columns;
    int32_t south = own.row + own.rows;
    if ((own.column > 0 && at.column - own.column < border) ||
        (own.row > 0 && at.row - own.row < border) ||
        (east < grid->columns && east - at.column <= border) ||
        (south < grid->rows && south - at.row <= border)) {
        self->failed |= !EF_PUSH(self->untold, place);
    }
}

bool ef_fire_owns(const ef_fire *self, uint32_t cell) {
    return ef_front_owns(self->fronts, ef_terrain_place(&self->terrain, cell));
}

/* ---- Arrivals ---- */

static uint32_t roles_of(const ef_fire *self, const ef_front *front) {
    uint32_t roles = 0;
    for (size_t role = 0; role < EF_ROLE_COUNT; role++) {
        roles |= (uint32_t)(self->roles[role] == front) << role;
    }
    return roles;
}

bool ef_fire_tell(ef_fire *self, const ef_arrival **arrivals, size_t *count, ef_error *error) {
    self->told.count = 0;
    for (ef_front *front = self->fronts; front < self->fronts + self->front_count; front++) {
        uint32_t roles = roles_of(self, front);
        for (size_t i = 0; i < front->untold.count; i++) {
            uint32_t place = front->untold.items[i];
            ef_chain chain =
                front->has_chains && front->chains != NULL ? front->chains[place] : (ef_chain){0};
            ef_arrival arrival = {.time_s = front->cells[place].time_s,
                                  .cell = ef_terrain_cell(&self->terrain, place),
                                  .fronts = roles,
                                  .step = front->cells[place].step,
                                  .fuzzy_steps = chain.count,
                                  .validity = chain.mean_membership};
            if (!EF_PUSH(self->told, arrival)) {
                return ef_out_of_memory(error);
            }
        }
        front->untold.count = 0;
    }
    *arrivals = self->told.items;
    *count = self->told.count;
    return true;
}

static bool fail_to_agree(double time_s, ef_error *error) {
    return ef_fail(error, "the tiles disagree about the fire at %.17g s; run with tiles = [1, 1]",
                   time_s);
}

static bool hear_on(ef_fire *self, ef_front *front, uint32_t place, const ef_arrival *arrival,
                    ef_error *error) {
    if (!ef_front_has(front, place, EF_CELL_GHOST) || ef_front_has(front, place, EF_CELL_REACHED)) {
        return ef_front_arrival_s(front, place) == arrival->time_s ||
               fail_to_agree(arrival->time_s, error);
    }
    if (front->chains != NULL && arrival->fuzzy_steps > 0) {
        front->has_chains = true;
        front->chains[place] = (ef_chain){arrival->validity, arrival->fuzzy_steps};
    }
    front->cells[place].step = (uint16_t)arrival->step;
    if (!ef_front_ignite_ghost(front, place, arrival->time_s, error)) {
        return false;
    }
    if (front == self->fronts && self->idle_s < INFINITY && ef_front_threatens(front, place)) {
        self->idle_s = INFINITY;
    }
    return true;
}

static bool hear(ef_fire *self, const ef_arrival *arrival, ef_error *error) {
    if (!ef_terrain_has(&self->terrain, arrival->cell) || !isfinite(arrival->time_s)) {
        return ef_fail(error, "an arrival is off the map, or has no time");
    }
    uint32_t place = ef_terrain_place(&self->terrain, arrival->cell);
    const ef_region *region = &self->fronts->region;
    if (ef_region_distance(region, &self->terrain, place) > region->border) {
        return true;
    }
    /* Work out of this tile's sight may have parted two fronts. */
    double keys[EF_ROLE_COUNT];
    for (size_t role = 0; role < EF_ROLE_COUNT; role++) {
        keys[role] = arrival->fronts >> role & 1;
    }
    bool ok = ef_fire_find(self, arrival->cell, &place, error) && ef_fire_split(self, keys, error);
    for (size_t i = 0; ok && i < self->front_count; i++) {
        ok = (roles_of(self, &self->fronts[i]) & arrival->fronts) == 0 ||
             hear_on(self, &self->fronts[i], place, arrival, error);
    }
    return ok;
}

bool ef_fire_hear(ef_fire *self, const ef_arrival *arrivals, size_t count, ef_error *error) {
    for (size_t i = 0; i < count; i++) {
        if (!hear(self, &arrivals[i], error)) {
            return false;
        }
    }
    for (ef_front *front = self->fronts; front < self->fronts + self->front_count; front++) {
        if (!ef_front_run_before(front, -INFINITY, error)) {
            return false;
        }
        if (front->next_s < self->now_s) {
            return fail_to_agree(front->next_s, error);
        }
        self->next_s = fmin(self->next_s, front->next_s);
    }
    self->next_working_s = fmin(self->next_working_s, self->fronts->next_s);
    return true;
}

/* ---- Lookahead ---- */

/* The two columns or rows that meet at one side of the core, and the way into it. */
typedef struct {
    ef_window cells;
    double east;
    double north;
} strip;

/* The least time that any step would take to gain a cell inwards, at one place's pace. */
static double least_inwards_s(ef_front *front, uint32_t place, const strip *side) {
    const ef_steps *steps = front->terrain->steps;
    const ef_pace *pace = ef_front_pace(front, place);
    double least_s = INFINITY;
    for (const ef_step *step = steps->all; step < steps->all + steps->count; step++) {
        double gain = step->east * side->east + step->north * side->north;
        double time_s = gain > 0.0 ? ef_step_time_s(step, pace) : INFINITY;
        least_s = time_s < least_s * gain ? time_s / gain : least_s;
    }
    return least_s;
}

/* A crossing from a ghost to the core gains a whole cell inwards within one of the strips. */
static bool cross_strip(ef_fire *self, const strip *side, double *least_s, ef_error *error) {
    const ef_grid *grid = &self->terrain.grid;
    const ef_ground *last = NULL;
    for (int32_t i = 0; i < side->cells.columns * side->cells.rows; i++) {
        int32_t column = side->cells.column + i % side->cells.columns;
        int32_t row = side->cells.row + i / side->cells.columns;
        uint32_t place = 0;
        if (column < 0 || row < 0 || column >= grid->columns || row >= grid->rows) {
            continue;
        }
        if (!ef_fire_find(self, (uint32_t)row * (uint32_t)grid->columns + (uint32_t)column, &place,
                          error)) {
            return false;
        }
        const ef_ground *ground =
            ef_terrain_ground(&self->terrain, ef_terrain_spot(&self->terrain, place));
        if (!ef_front_has(self->fronts, place, EF_CELL_FUEL) ||
            (last != NULL && ef_ground_burns_alike(ground, last))) {
            continue;
        }
        last = self->weather.wind_grid.read == NULL ? ground : NULL;
        for (size_t j = 0; j < self->front_count; j++) {
            *least_s = fmin(*least_s, least_inwards_s(&self->fronts[j], place, side));
        }
    }
    return true;
}

bool ef_fire_lookahead_s(ef_fire *self, double *least_s, ef_error *error) {
    const ef_window own = self->fronts->region.own;
    const int32_t west = own.column - EF_SOURCE_CELLS;
    const int32_t north = own.row - EF_SOURCE_CELLS;
    const int32_t columns = own.columns + 2 * EF_SOURCE_CELLS;
    const int32_t rows = own.rows + 2 * EF_SOURCE_CELLS;
    const strip sides[] = {
        {{own.column - 2, north, 2, rows}, 1.0, 0.0},
        {{own.column + own.columns, north, 2, rows}, -1.0, 0.0},
        {{west, own.row - 2, columns, 2}, 0.0, -1.0},
        {{west, own.row + own.rows, columns, 2}, 0.0, 1.0},
    };
    *least_s = INFINITY;
    bool ok = true;
    for (size_t i = 0; ok && i < EF_COUNT(sides); i++) {
        ok = cross_strip(self, &sides[i], least_s, error);
    }
    return ok && ef_front_check(self->fronts, error);
}
