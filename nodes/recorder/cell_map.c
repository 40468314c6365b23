#include "nodes/recorder/cell_map.h"

#include <stdlib.h>
#include <string.h>

enum {
    CHANGES_AT_ONCE = 32 /* about as many cells as memory can be fetching together */
};

typedef struct {
    cell_tile *tile;
    uint32_t at;
    bool at_edge;
} cell_place;

static size_t slot_count(const cell_map *self) {
    return (size_t)self->tile_columns * (size_t)self->tile_rows;
}

bool cell_map_init(cell_map *self, const ef_grid *grid, ef_error *error) {
    *self = (cell_map){.grid = *grid,
                       .tile_columns = (grid->columns - 1) / EF_TILE_SIDE + 1,
                       .tile_rows = (grid->rows - 1) / EF_TILE_SIDE + 1};
    self->tiles = calloc(slot_count(self), sizeof *self->tiles);
    return self->tiles != NULL || ef_out_of_memory(error);
}

void cell_map_free(cell_map *self) {
    for (size_t i = 0; self->tiles != NULL && i < slot_count(self); i++) {
        free(self->tiles[i]);
    }
    free(self->tiles);
}

static cell_tile *new_tile(void) {
    cell_tile *tile = malloc(sizeof *tile);
    if (tile != NULL) {
        for (size_t i = 0; i < EF_TILE_CELLS; i++) {
            tile->arrival_s[i] = tile->flame_m[i] = tile->intensity_kw_m[i] = EF_NODATA;
        }
        memset(tile->phases, EF_NODATA_CLASS, sizeof tile->phases);
    }
    return tile;
}

static float larger(float a, float b) {
    return a > b ? a : b;
}

/* Makes the cell's tile if need be, and starts to fetch the cell. False if memory ran out. */
static bool find(cell_map *self, uint32_t cell, cell_place *place) {
    uint32_t row = cell / (uint32_t)self->grid.columns;
    uint32_t column = cell % (uint32_t)self->grid.columns;
    cell_tile **slot = &self->tiles[(size_t)(row / EF_TILE_SIDE) * (size_t)self->tile_columns +
                                    column / EF_TILE_SIDE];
    if (*slot == NULL) {
        *slot = new_tile();
        if (*slot == NULL) {
            return false;
        }
        self->tile_count++;
    }
    cell_tile *tile = *slot;
    uint32_t at = row % EF_TILE_SIDE * EF_TILE_SIDE + column % EF_TILE_SIDE;
    __builtin_prefetch(&tile->arrival_s[at], 1);
    __builtin_prefetch(&tile->flame_m[at], 1);
    __builtin_prefetch(&tile->intensity_kw_m[at], 1);
    __builtin_prefetch(&tile->phases[at], 1);
    *place = (cell_place){tile, at,
                          row == 0 || column == 0 || row + 1 == (uint32_t)self->grid.rows ||
                              column + 1 == (uint32_t)self->grid.columns};
    return true;
}

static void store(cell_map *self, cell_place place, cell_change change) {
    cell_tile *tile = place.tile;
    if (change.arrival_s < 0.0F) {
        change.arrival_s = change.flame_m = change.intensity_kw_m = EF_NODATA;
    }
    self->burned_cells += change.arrival_s >= 0.0F;
    self->burned_cells -= tile->arrival_s[place.at] >= 0.0F;
    self->reached_edge |= place.at_edge && change.arrival_s >= 0.0F;
    self->last_arrival_s = larger(self->last_arrival_s, change.arrival_s);
    self->most_flame_m = larger(self->most_flame_m, change.flame_m);
    self->most_intensity_kw_m = larger(self->most_intensity_kw_m, change.intensity_kw_m);
    tile->arrival_s[place.at] = change.arrival_s;
    tile->flame_m[place.at] = change.flame_m;
    tile->intensity_kw_m[place.at] = change.intensity_kw_m;
    tile->phases[place.at] = change.phase;
}

/* Changes come in order of time, from all round the fire, so nearly each is a miss of the cache. */
bool cell_map_set_all(cell_map *self, const cell_change *changes, size_t count) {
    cell_map map = *self; /* a copy, whose totals can stay in registers */
    bool ok = true;
    for (size_t done = 0; ok && done < count; done += CHANGES_AT_ONCE) {
        cell_place places[CHANGES_AT_ONCE];
        size_t found = 0;
        while (ok && found < CHANGES_AT_ONCE && done + found < count) {
            ok = find(&map, changes[done + found].cell, &places[found]);
            found += ok;
        }
        for (size_t i = 0; i < found; i++) {
            store(&map, places[i], changes[done + i]);
        }
    }
    *self = map;
    return ok;
}

double cell_map_hectares(const cell_map *self, uint64_t cells) {
    return (double)cells * self->grid.cell_m * self->grid.cell_m / 1e4;
}
