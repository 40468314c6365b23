/* A number for each cell. Only the tiles in which one was set take memory. */
#ifndef NODES_RECORDER_LAYER_H
#define NODES_RECORDER_LAYER_H

#include "emberfed/geotiff.h"

typedef struct {
    ef_grid grid;
    int32_t tile_columns;
    int32_t tile_rows;
    float **tiles;  /* row by row; each is NULL or EF_TILE_CELLS values, EF_NODATA where unset */
    uint64_t count; /* of cells that are set */
} layer;

bool layer_init(layer *self, const ef_grid *grid, ef_error *error);
void layer_free(layer *self);

/* The cell must lie in the grid, and the value must not be negative. False if memory ran out. */
bool layer_set(layer *self, uint32_t cell, float value);

static inline const float *layer_tile(const layer *self, int32_t tile_column, int32_t tile_row) {
    return self->tiles[(size_t)tile_row * (size_t)self->tile_columns + (size_t)tile_column];
}

/* EF_NODATA where it is unset, and off the grid. */
static inline float layer_at(const layer *self, int32_t column, int32_t row) {
    if (column < 0 || row < 0 || column >= self->grid.columns || row >= self->grid.rows) {
        return EF_NODATA;
    }
    const float *tile = layer_tile(self, column / EF_TILE_SIDE, row / EF_TILE_SIDE);
    return tile != NULL ? tile[row % EF_TILE_SIDE * EF_TILE_SIDE + column % EF_TILE_SIDE]
                        : EF_NODATA;
}

#endif
