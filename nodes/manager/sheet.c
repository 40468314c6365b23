#include "nodes/manager/sheet.h"

#include <stdlib.h>

static const double M2_PER_HA = 1e4;

void *sheet_layer(sheet *self, size_t item_size) {
    void *layer = calloc(self->count, item_size);
    self->failed |= layer == NULL;
    return layer;
}

static uint32_t within_rim(const sheet *self, int64_t column, int64_t row) {
    bool within = column >= SHEET_RIM && column < self->grid.columns - SHEET_RIM &&
                  row >= SHEET_RIM && row < self->grid.rows - SHEET_RIM;
    return within ? (uint32_t)(row * self->grid.columns + column) : SHEET_NOWHERE;
}

uint32_t sheet_of_map_cell(const sheet *self, uint32_t map_cell) {
    uint32_t columns = (uint32_t)self->map.columns;
    return within_rim(self, (int64_t)(map_cell % columns) - self->first_column,
                      (int64_t)(map_cell / columns) - self->first_row);
}

uint32_t sheet_at(const sheet *self, ef_point point) {
    uint32_t map_cell = 0;
    return ef_grid_cell_at(&self->map, point.x_m, point.y_m, &map_cell)
               ? sheet_of_map_cell(self, map_cell)
               : SHEET_NOWHERE;
}

uint32_t sheet_to_map_cell(const sheet *self, uint32_t cell) {
    uint32_t columns = (uint32_t)self->grid.columns;
    return (cell / columns + (uint32_t)self->first_row) * (uint32_t)self->map.columns +
           cell % columns + (uint32_t)self->first_column;
}

double sheet_walk_s(const sheet *self, uint32_t from, uint32_t to, double run_m, double speed_m_s) {
    const sheet_cell *here = &self->cells[from];
    const sheet_cell *there = &self->cells[to];
    bool surveyed = here->fuel != EF_FUEL_NODATA && there->fuel != EF_FUEL_NODATA;
    double grade = surveyed ? (there->elevation_m - here->elevation_m) / run_m : 0.0;
    grade = grade > 1.0 ? 1.0 : (grade < -1.0 ? -1.0 : grade);
    return run_m / (speed_m_s * ef_travel_share(grade));
}

static void describe(const sheet *self, sheet_cell *cell, const picture *seen,
                     const picture_cell *found) {
    cell->fuel = found->ground.fuel;
    cell->elevation_m = found->ground.elevation_m;
    if (found->barrier || cell->fuel == EF_FUEL_NODATA || ef_fuel_unburnable(cell->fuel) != NULL) {
        cell->kind = cell->fuel == EF_FUEL_WATER ? SHEET_WATER : SHEET_BARE;
        return;
    }
    cell->kind = SHEET_FUEL;
    cell->value = self->land_value;
    const ef_known_cell *known = found->known != 0 ? &seen->known.items[found->known - 1] : NULL;
    if (known == NULL) {
        return;
    }
    cell->wet = known->wet_until_s > self->now_s;
    if (known->phase == EF_LINE) {
        cell->kind = SHEET_LINE;
    } else if (known->phase == EF_BURNING || known->phase == EF_BURNED) {
        cell->kind = known->phase == EF_BURNING ? SHEET_BURNING : SHEET_BURNED;
        cell->tall =
            known->phase == EF_BURNING && ef_flame_m(known->intensity_kw_m) >= EF_FLAME_LIMIT_M;
        for (scenario front = 0; front < SCENARIO_COUNT; front++) {
            cell->arrival_s[front] = known->arrival_s;
        }
    }
}

/* What stands on ground that cannot burn, as a village may, is lost with the fuel beside it. */
static void add_asset(sheet *self, uint32_t cell, double value) {
    if (self->cells[cell].kind > SHEET_BARE) {
        self->cells[cell].value += value;
        return;
    }
    int beside = 0;
    for (int way = 0; way < SHEET_WAYS; way++) {
        beside += self->cells[sheet_beside(self, cell, way)].kind > SHEET_BARE;
    }
    for (int way = 0; beside > 0 && way < SHEET_WAYS; way++) {
        sheet_cell *other = &self->cells[sheet_beside(self, cell, way)];
        other->value += other->kind > SHEET_BARE ? value / beside : 0.0;
    }
}

static void mark_outside(sheet *self) {
    uint32_t *stack = sheet_layer(self, sizeof *stack);
    size_t count = 0;
    if (stack != NULL) {
        stack[count++] = (uint32_t)self->grid.columns + 1;
        self->cells[stack[0]].outside = true;
    }
    while (count > 0) {
        uint32_t cell = stack[--count];
        for (int way = 0; way < SHEET_WAYS; way += 2) {
            uint32_t next = sheet_beside(self, cell, way);
            sheet_cell *there = &self->cells[next];
            if (!there->outside && there->kind != SHEET_EDGE && !sheet_is_scar(there)) {
                there->outside = true;
                stack[count] = next;
                count += there->kind != SHEET_LINE;
            }
        }
    }
    free(stack);
}

static void set_grid(sheet *self, const ef_grid *map, ef_window window) {
    self->map = *map;
    self->first_column = window.column - SHEET_RIM;
    self->first_row = window.row - SHEET_RIM;
    int32_t columns = window.columns + 2 * SHEET_RIM;
    self->grid = (ef_grid){columns, window.rows + 2 * SHEET_RIM, map->cell_m,
                           map->west_m + self->first_column * map->cell_m,
                           map->north_m - self->first_row * map->cell_m};
    self->count = (uint32_t)columns * (uint32_t)self->grid.rows;
    const int32_t steps[] = {-columns, 1 - columns, 1,  columns + 1,
                             columns,  columns - 1, -1, -columns - 1};
    for (int way = 0; way < SHEET_WAYS; way++) {
        self->steps[way] = steps[way];
    }
}

bool sheet_lay_out(sheet *self, picture *seen, ef_window window, ef_error *error) {
    set_grid(self, &seen->grid, window);
    self->land_value = seen->land_value_per_ha * self->grid.cell_m * self->grid.cell_m / M2_PER_HA;
    self->cells = sheet_layer(self, sizeof *self->cells);
    if (self->cells == NULL) {
        return ef_out_of_memory(error);
    }
    for (uint32_t i = 0; i < self->count; i++) {
        int32_t column = (int32_t)(i % (uint32_t)self->grid.columns);
        int32_t row = (int32_t)(i / (uint32_t)self->grid.columns);
        bool edge = column == 0 || row == 0 || column == self->grid.columns - 1 ||
                    row == self->grid.rows - 1;
        self->cells[i] = (sheet_cell){.arrival_s = {INFINITY, INFINITY, INFINITY},
                                      .leave_s = INFINITY,
                                      .onward = SHEET_NOWHERE,
                                      .kind = edge ? SHEET_EDGE : SHEET_OFF_MAP};
        if (within_rim(self, column, row) != SHEET_NOWHERE) {
            const picture_cell *found = picture_at(seen, sheet_to_map_cell(self, i), error);
            if (found == NULL) {
                return false;
            }
            describe(self, &self->cells[i], seen, found);
        }
    }
    for (size_t i = 0; i < seen->assets.count; i++) {
        uint32_t cell = sheet_of_map_cell(self, seen->assets.items[i].cell);
        if (cell != SHEET_NOWHERE) {
            add_asset(self, cell, seen->assets.items[i].value);
        }
    }
    for (size_t i = 0; i < seen->wettings.count; i++) {
        const ef_work *wetting = &seen->wettings.items[i];
        uint32_t cell = sheet_of_map_cell(self, wetting->cell);
        if (cell != SHEET_NOWHERE && wetting->time_s + wetting->dries_s > self->now_s) {
            self->cells[cell].wet = true;
        }
    }
    mark_outside(self);
    return !self->failed || ef_out_of_memory(error);
}

void sheet_free(sheet *self) {
    free(self->cells);
    free(self->frontier.items);
    *self = (sheet){0};
}
