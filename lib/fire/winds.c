#include "lib/fire/winds.h"

#include <stdlib.h>

struct ef_winds {
    ef_terrain *terrain;
    ef_wind_grid grid;
    ef_wind **blocks; /* each NULL until it is read */
    EF_LIST(ef_wind *) read;
};

ef_winds *ef_winds_new(ef_terrain *terrain, const ef_wind_grid *grid) {
    ef_winds *self = malloc(sizeof *self);
    ef_wind **blocks = calloc(terrain->block_count, sizeof *blocks);
    if (self == NULL || blocks == NULL) {
        free(self);
        free(blocks);
        return NULL;
    }
    *self = (ef_winds){.terrain = terrain, .grid = *grid, .blocks = blocks};
    return self;
}

void ef_winds_free(ef_winds *self) {
    if (self == NULL) {
        return;
    }
    for (size_t i = 0; i < self->read.count; i++) {
        free(self->read.items[i]);
    }
    free(self->read.items);
    free(self->blocks);
    free(self);
}

static bool is_sound(ef_wind wind) {
    return wind.speed_m_s >= 0.0F && wind.speed_m_s <= EF_MOST_WIND_M_S &&
           fabsf(wind.from_deg) <= EF_MOST_DEG;
}

static bool read_block(ef_winds *self, uint32_t block, ef_error *error) {
    ef_wind *kept = calloc(EF_BLOCK_CELLS, sizeof *kept);
    if (kept == NULL || !EF_PUSH(self->read, kept)) {
        free(kept);
        return ef_out_of_memory(error);
    }
    ef_window window = ef_terrain_window(self->terrain, block);
    ef_wind cells[EF_BLOCK_CELLS];
    if (!self->grid.read(self->grid.source, window, cells, error)) {
        return false;
    }
    for (int32_t row = 0; row < window.rows; row++) {
        for (int32_t column = 0; column < window.columns; column++) {
            ef_wind wind = cells[row * window.columns + column];
            int32_t within = row * EF_BLOCK + column;
            if (!is_sound(wind) && self->terrain->blocks[block]->fuels[within] != EF_NO_FUEL) {
                return ef_bad_input(error,
                                    "row %d, column %d of the wind: %g m/s from %g degrees; give "
                                    "each cell with fuel a direction, and a speed from 0 to %g m/s",
                                    window.row + row, window.column + column, wind.speed_m_s,
                                    wind.from_deg, EF_MOST_WIND_M_S);
            }
            kept[within] = wind;
        }
    }
    self->blocks[block] = kept;
    return true;
}

ef_wind ef_winds_at(ef_winds *self, ef_spot spot) {
    ef_terrain *terrain = self->terrain;
    if (self->blocks[spot.block] == NULL &&
        (terrain->has_failed || !read_block(self, spot.block, &terrain->failure))) {
        terrain->has_failed = true;
        return (ef_wind){0};
    }
    return self->blocks[spot.block][spot.within];
}
