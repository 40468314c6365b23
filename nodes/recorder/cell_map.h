/* The last known state of each cell. Only the tiles in which a cell changed take memory. */
#ifndef NODES_RECORDER_CELL_MAP_H
#define NODES_RECORDER_CELL_MAP_H

#include "emberfed/geotiff.h"

/* As the rasters hold them, so that a tile is written without a copy. */
typedef struct {
    float arrival_s[EF_TILE_CELLS]; /* these three are EF_NODATA where the fire has not come */
    float flame_m[EF_TILE_CELLS];
    float intensity_kw_m[EF_TILE_CELLS];
    uint8_t phases[EF_TILE_CELLS]; /* EF_NODATA_CLASS where nothing changed */
} cell_tile;

typedef struct {
    uint32_t cell;
    float arrival_s; /* negative if the fire has not come */
    float flame_m;
    float intensity_kw_m;
    uint8_t phase;
} cell_change;

typedef struct {
    ef_grid grid;
    int32_t tile_columns;
    int32_t tile_rows;
    cell_tile **tiles; /* row by row; NULL where nothing changed */
    size_t tile_count; /* of those that exist */
    uint64_t burned_cells;
    bool reached_edge; /* the fire is in a cell at the map's edge */
    float last_arrival_s;
    float most_flame_m;
    float most_intensity_kw_m;
} cell_map;

bool cell_map_init(cell_map *self, const ef_grid *grid, ef_error *error);
void cell_map_free(cell_map *self);

/* Makes changes in order. Their cells must lie in the grid. False if memory ran out. */
bool cell_map_set_all(cell_map *self, const cell_change *changes, size_t count);

static inline bool cell_map_set(cell_map *self, cell_change change) {
    return cell_map_set_all(self, &change, 1);
}

static inline const cell_tile *cell_map_tile(const cell_map *self, int32_t tile_column,
                                             int32_t tile_row) {
    return self->tiles[(size_t)tile_row * (size_t)self->tile_columns + (size_t)tile_column];
}

/* Negative where the fire has not come, and off the grid. */
static inline float cell_map_arrival_s(const cell_map *self, int32_t column, int32_t row) {
    if (column < 0 || row < 0 || column >= self->grid.columns || row >= self->grid.rows) {
        return EF_NODATA;
    }
    const cell_tile *tile = cell_map_tile(self, column / EF_TILE_SIDE, row / EF_TILE_SIDE);
    return tile != NULL ? tile->arrival_s[row % EF_TILE_SIDE * EF_TILE_SIDE + column % EF_TILE_SIDE]
                        : EF_NODATA;
}

/* The area of so many cells on the map. */
double cell_map_hectares(const cell_map *self, uint64_t cells);

#endif
