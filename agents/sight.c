#include "agents/sight.h"

#include <stdlib.h>

enum {
    BLOCK = 16,
    WIDEST_ENCLOSURE = 50000 /* cells; more ground than this is worth defending anyway */
};

bool sight_open(sight *self, const ef_grid *grid, double radius_m) {
    *self = (sight){.grid = *grid, .radius_m = radius_m, .look = 1};
    self->blocks_across = (size_t)grid->columns / BLOCK + 1;
    self->block_count = self->blocks_across * ((size_t)grid->rows / BLOCK + 1);
    self->blocks = calloc(self->block_count, sizeof *self->blocks);
    return self->blocks != NULL;
}

void sight_close(sight *self) {
    for (size_t i = 0; self->blocks != NULL && i < self->block_count; i++) {
        free(self->blocks[i]);
    }
    free(self->blocks);
    free(self->burning.items);
    free(self->near.items);
    free(self->flooded.items);
}

static sight_cell **block_of(const sight *self, uint32_t cell, size_t *within) {
    size_t column = cell % (uint32_t)self->grid.columns;
    size_t row = cell / (uint32_t)self->grid.columns;
    *within = row % BLOCK * BLOCK + column % BLOCK;
    return &self->blocks[row / BLOCK * self->blocks_across + column / BLOCK];
}

sight_cell *sight_find(const sight *self, uint32_t cell) {
    size_t within = 0;
    sight_cell *block = *block_of(self, cell, &within);
    return block != NULL && block[within].kind != SIGHT_UNKNOWN ? &block[within] : NULL;
}

sight_kind sight_kind_of(const sight *self, uint32_t cell) {
    const sight_cell *known = sight_find(self, cell);
    return known != NULL ? known->kind : SIGHT_UNKNOWN;
}

bool sight_carries(const sight *self, uint32_t cell) {
    sight_kind kind = sight_kind_of(self, cell);
    return kind == SIGHT_UNKNOWN || kind == SIGHT_FUEL || kind == SIGHT_BURNING;
}

static sight_kind kind_in(const Emberfed__CellState *state) {
    switch (state->phase) {
    case EMBERFED__PHASE__PHASE_UNBURNED:
    case EMBERFED__PHASE__PHASE_UNBURNED_WET:
        return SIGHT_FUEL;
    case EMBERFED__PHASE__PHASE_BURNING:
    case EMBERFED__PHASE__PHASE_BURNING_WET:
        return SIGHT_BURNING;
    case EMBERFED__PHASE__PHASE_BURNED:
    case EMBERFED__PHASE__PHASE_BURNED_WET:
        return SIGHT_BURNED;
    case EMBERFED__PHASE__PHASE_LINE:
        return SIGHT_LINE;
    default:
        return state->fuel == EF_FUEL_WATER ? SIGHT_WATER : SIGHT_BARE;
    }
}

void sight_move(sight *self, ef_point at, uint32_t cell) {
    self->at = at;
    self->cell = cell;
}

void sight_learn(sight *self, const Emberfed__CellState *state) {
    if (state->cell / (uint32_t)self->grid.columns >= (uint32_t)self->grid.rows) {
        return;
    }
    size_t within = 0;
    sight_cell **block = block_of(self, state->cell, &within);
    if (*block == NULL) {
        *block = calloc((size_t)BLOCK * BLOCK, sizeof **block);
    }
    if (*block == NULL) {
        self->failed = true;
        return;
    }
    sight_cell *cell = &(*block)[within];
    sight_kind kind = kind_in(state);
    if (kind == SIGHT_BURNING && cell->kind != SIGHT_BURNING) {
        self->failed |= !EF_PUSH(self->burning, state->cell);
    }
    double ratio = fmax(state->length_to_width, 1.0);
    double eccentricity = sqrt(1.0 - 1.0 / (ratio * ratio));
    cell->kind = kind;
    cell->fuel = state->fuel;
    cell->elevation_m = (float)state->elevation_m;
    cell->slope_deg = (float)state->slope_deg;
    cell->fuel_load_t_ha = (float)state->fuel_load_t_ha;
    /* Rounding must not carry a flame across the limit. */
    cell->flame_m =
        (float)(state->flame_m < EF_FLAME_LIMIT_M ? fmin(state->flame_m, EF_FLAME_LIMIT_M - 1e-6)
                                                  : state->flame_m);
    cell->head_rate_m_s = (float)state->head_rate_m_s;
    cell->head_flame_m = (float)state->head_flame_m;
    cell->eccentricity = (float)eccentricity;
    cell->lean_east = (float)(eccentricity * sin(state->head_deg * EF_RAD_PER_DEG));
    cell->lean_north = (float)(eccentricity * cos(state->head_deg * EF_RAD_PER_DEG));
    cell->arrival_s = state->arrival_s;
}

void sight_look(sight *self, double now_s) {
    self->now_s = now_s;
    self->look++;
    self->near.count = 0;
    size_t kept = 0;
    for (size_t i = 0; i < self->burning.count; i++) {
        uint32_t cell = self->burning.items[i];
        sight_cell *known = sight_find(self, cell);
        if (known == NULL || known->kind != SIGHT_BURNING) {
            continue;
        }
        self->burning.items[kept++] = cell;
        if (sight_sees(self, cell)) {
            known->seen_s = now_s;
            self->failed |= !EF_PUSH(self->near, cell);
        }
    }
    self->burning.count = kept;
}

double sight_distance_m(const sight *self, uint32_t cell) {
    return ef_distance_m(self->at, ef_centre_of(&self->grid, cell));
}

bool sight_sees(const sight *self, uint32_t cell) {
    return sight_distance_m(self, cell) <= self->radius_m;
}

bool sight_beside(const sight *self, uint32_t cell, int32_t east, int32_t south, uint32_t *other) {
    int64_t column = (int64_t)(cell % (uint32_t)self->grid.columns) + east;
    int64_t row = (int64_t)(cell / (uint32_t)self->grid.columns) + south;
    *other = (uint32_t)(row * self->grid.columns + column);
    return column >= 0 && column < self->grid.columns && row >= 0 && row < self->grid.rows;
}

ef_window sight_around(const sight *self, uint32_t cell, int32_t reach) {
    int32_t column = (int32_t)(cell % (uint32_t)self->grid.columns);
    int32_t row = (int32_t)(cell / (uint32_t)self->grid.columns);
    ef_window window = {column > reach ? column - reach : 0, row > reach ? row - reach : 0, 0, 0};
    window.columns = (int32_t)fmin(column + reach + 1, self->grid.columns) - window.column;
    window.rows = (int32_t)fmin(row + reach + 1, self->grid.rows) - window.row;
    return window;
}

uint32_t sight_window_cell(const sight *self, ef_window window, int32_t index) {
    return (uint32_t)(window.row + index / window.columns) * (uint32_t)self->grid.columns +
           (uint32_t)(window.column + index % window.columns);
}

/* False if the flood has got out. */
static bool flood_into(sight *self, uint32_t cell) {
    sight_cell *known = sight_find(self, cell);
    if (known == NULL) {
        return false;
    }
    if ((known->kind == SIGHT_FUEL || known->kind == SIGHT_BURNING) && !known->enclosed &&
        known->flood != self->flood) {
        known->flood = self->flood;
        self->failed |= !EF_PUSH(self->flooded, cell);
    }
    return self->flooded.count < WIDEST_ENCLOSURE;
}

/* Fire cannot pass between cells that meet at a corner, so the flood goes by sides. Fuel never
 * comes back, so what is enclosed stays so. */
bool sight_is_open(sight *self, uint32_t cell) {
    static const int32_t SIDES[][2] = {{0, -1}, {1, 0}, {0, 1}, {-1, 0}};
    self->flood++;
    self->flooded.count = 0;
    if (!flood_into(self, cell)) {
        return true;
    }
    for (size_t i = 0; i < self->flooded.count; i++) {
        for (size_t side = 0; side < EF_COUNT(SIDES); side++) {
            uint32_t next = 0;
            if (!sight_beside(self, self->flooded.items[i], SIDES[side][0], SIDES[side][1],
                              &next) ||
                !flood_into(self, next)) {
                return true;
            }
        }
    }
    for (size_t i = 0; i < self->flooded.count; i++) {
        sight_cell *known = sight_find(self, self->flooded.items[i]);
        if (known != NULL) {
            known->enclosed = true;
        }
    }
    return false;
}
