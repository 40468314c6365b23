#include "nodes/recorder/layer.h"

#include <stdlib.h>

static size_t slot_count(const layer *self) {
    return (size_t)self->tile_columns * (size_t)self->tile_rows;
}

bool layer_init(layer *self, const ef_grid *grid, ef_error *error) {
    *self = (layer){.grid = *grid,
                    .tile_columns = (grid->columns - 1) / EF_TILE_SIDE + 1,
                    .tile_rows = (grid->rows - 1) / EF_TILE_SIDE + 1};
    self->tiles = calloc(slot_count(self), sizeof *self->tiles);
    return self->tiles != NULL || ef_out_of_memory(error);
}

void layer_free(layer *self) {
    for (size_t i = 0; self->tiles != NULL && i < slot_count(self); i++) {
        free(self->tiles[i]);
    }
    free(self->tiles);
}

bool layer_set(layer *self, uint32_t cell, float value) {
    uint32_t row = cell / (uint32_t)self->grid.columns;
    uint32_t column = cell % (uint32_t)self->grid.columns;
    float **slot = &self->tiles[(size_t)(row / EF_TILE_SIDE) * (size_t)self->tile_columns +
                                column / EF_TILE_SIDE];
    if (*slot == NULL) {
        *slot = malloc(EF_TILE_CELLS * sizeof **slot);
        if (*slot == NULL) {
            return false;
        }
        for (size_t i = 0; i < EF_TILE_CELLS; i++) {
            (*slot)[i] = EF_NODATA;
        }
    }
    float *held = &(*slot)[row % EF_TILE_SIDE * EF_TILE_SIDE + column % EF_TILE_SIDE];
    self->count += *held < 0.0F;
    *held = value;
    return true;
}
