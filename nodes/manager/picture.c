#include "nodes/manager/picture.h"

#include <stdlib.h>

enum {
    TILE_SIDE = 64
};

static bool read_assets(picture *self, const json_t *assets, ef_error *error) {
    for (size_t i = 0; i < json_array_size(assets); i++) {
        json_t *cells = NULL;
        double value = 0.0;
        if (!ef_settings_unpack(json_array_get(assets, i), error, "{s:o, s:F !}", "cells", &cells,
                                "value", &value)) {
            return false;
        }
        for (size_t j = 0; j < json_array_size(cells); j++) {
            json_int_t cell = json_integer_value(json_array_get(cells, j));
            if (cell < 0 || cell >= (json_int_t)self->grid.columns * self->grid.rows ||
                value < 0.0) {
                return ef_bad_input(error,
                                    "assets[%zu]: give cells on the map, and a value of 0 "
                                    "or more",
                                    i);
            }
            if (!EF_PUSH(self->assets, (ef_cell_value){(uint32_t)cell, value})) {
                return ef_out_of_memory(error);
            }
        }
    }
    return true;
}

bool picture_open(picture *self, const ef_setup *setup, ef_error *error) {
    ef_setup forest = *setup;
    json_t *assets = NULL;
    self->land_value_per_ha = 1.0;
    if (!ef_settings_unpack(setup->settings, error, "{s:o, s?o, s?F}", "forest", &forest.settings,
                            "assets", &assets, "land_value_per_ha", &self->land_value_per_ha) ||
        !forest_world_open(&self->world, &forest, error)) {
        return false;
    }
    self->grid = *ef_landscape_grid(self->world.landscape);
    self->tiles_across = ((size_t)self->grid.columns + TILE_SIDE - 1) / TILE_SIDE;
    self->tile_count = self->tiles_across * (((size_t)self->grid.rows + TILE_SIDE - 1) / TILE_SIDE);
    self->tiles = calloc(self->tile_count, sizeof *self->tiles);
    return (self->tiles != NULL || ef_out_of_memory(error)) && read_assets(self, assets, error);
}

void picture_close(picture *self) {
    for (size_t i = 0; self->tiles != NULL && i < self->tile_count; i++) {
        free(self->tiles[i]);
    }
    free(self->tiles);
    free(self->assets.items);
    free(self->known.items);
    free(self->wettings.items);
    bulletin_free(&self->gauged_weather);
    forest_world_close(&self->world);
}

static void mark_barriers(const picture *self, ef_window window, picture_cell *tile) {
    const ef_fire_options *options = &self->world.options;
    for (size_t i = 0; i < options->barrier_count; i++) {
        int64_t column = (int64_t)(options->barriers[i] % (uint32_t)self->grid.columns);
        int64_t row = (int64_t)(options->barriers[i] / (uint32_t)self->grid.columns);
        column -= window.column;
        row -= window.row;
        if (column >= 0 && column < window.columns && row >= 0 && row < window.rows) {
            tile[row * TILE_SIDE + column].barrier = true;
        }
    }
}

static picture_cell *read_tile(picture *self, int32_t column, int32_t row, ef_error *error) {
    ef_window window = {column, row, (int32_t)fmin(TILE_SIDE, self->grid.columns - column),
                        (int32_t)fmin(TILE_SIDE, self->grid.rows - row)};
    picture_cell *tile = calloc((size_t)TILE_SIDE * TILE_SIDE, sizeof *tile);
    ef_ground *ground = calloc((size_t)TILE_SIDE * TILE_SIDE, sizeof *ground);
    if (((tile == NULL || ground == NULL) && !ef_out_of_memory(error)) ||
        !ef_landscape_read(self->world.landscape, window, ground, error)) {
        free(tile);
        free(ground);
        return NULL;
    }
    for (int32_t i = 0; i < window.columns * window.rows; i++) {
        tile[i / window.columns * TILE_SIDE + i % window.columns].ground = ground[i];
    }
    free(ground);
    mark_barriers(self, window, tile);
    return tile;
}

picture_cell *picture_at(picture *self, uint32_t cell, ef_error *error) {
    uint32_t column = cell % (uint32_t)self->grid.columns;
    uint32_t row = cell / (uint32_t)self->grid.columns;
    if (row >= (uint32_t)self->grid.rows) {
        (void)ef_bad_input(error, "cell %u is off the map", cell);
        return NULL;
    }
    picture_cell **tile = &self->tiles[row / TILE_SIDE * self->tiles_across + column / TILE_SIDE];
    if (*tile == NULL) {
        *tile = read_tile(self, (int32_t)(column - column % TILE_SIDE),
                          (int32_t)(row - row % TILE_SIDE), error);
    }
    return *tile != NULL ? &(*tile)[row % TILE_SIDE * TILE_SIDE + column % TILE_SIDE] : NULL;
}

static ef_known_cell *known_at(picture *self, uint32_t cell, ef_error *error) {
    picture_cell *found = picture_at(self, cell, error);
    if (found != NULL && found->known == 0) {
        if (!EF_PUSH(self->known, (ef_known_cell){.cell = cell, .phase = EF_UNBURNED})) {
            (void)ef_out_of_memory(error);
            return NULL;
        }
        found->known = (uint32_t)self->known.count;
    }
    return found != NULL ? &self->known.items[found->known - 1] : NULL;
}

/* A batch does not say how wet a cell is, so that is taken from the reports of drops alone. */
static ef_phase dry_phase(uint8_t phase) {
    bool wet = phase >= EF_UNBURNED_WET && phase <= EF_BURNED_WET;
    return (ef_phase)(wet ? phase - (EF_UNBURNED_WET - EF_UNBURNED) : phase);
}

bool picture_is_alight(uint8_t phase) {
    return dry_phase(phase) == EF_BURNING || dry_phase(phase) == EF_BURNED;
}

/* A drop joins the known state only when the fire is known up to its time. */
static bool settle_wettings(picture *self, ef_error *error) {
    size_t kept = 0;
    for (size_t i = 0; i < self->wettings.count; i++) {
        ef_work wetting = self->wettings.items[i];
        if (wetting.time_s > self->time_s) {
            self->wettings.items[kept++] = wetting;
            continue;
        }
        ef_known_cell *known = known_at(self, wetting.cell, error);
        if (known == NULL) {
            return false;
        }
        if (known->wet_until_s <= wetting.time_s || known->holds_kw_m <= wetting.holds_kw_m) {
            known->holds_kw_m = wetting.holds_kw_m;
            known->wet_until_s = wetting.time_s + wetting.dries_s;
        }
    }
    self->wettings.count = kept;
    return true;
}

bool picture_take_batch(picture *self, const Emberfed__CellBatch *batch, ef_error *error) {
    size_t count = batch->n_cells;
    if (batch->phases.len != count || batch->n_arrival_s != count ||
        batch->n_intensity_kw_m != count) {
        return ef_bad_input(error, "the lists of a batch are not of one length");
    }
    for (size_t i = 0; i < count; i++) {
        ef_known_cell *known = known_at(self, batch->cells[i], error);
        if (known == NULL) {
            return false;
        }
        self->burning_count -= known->phase == EF_BURNING;
        known->phase = dry_phase(batch->phases.data[i]);
        self->burning_count += known->phase == EF_BURNING;
        known->arrival_s = batch->arrival_s[i];
        known->intensity_kw_m = batch->intensity_kw_m[i];
    }
    self->time_s = fmax(self->time_s, batch->time_s);
    self->burns = batch->closes ? self->burning_count > 0 : self->burns;
    return settle_wettings(self, error);
}

static bool take_drop(picture *self, const Emberfed__Stretch *drop, double now_s, ef_error *error) {
    ef_point from = {drop->from_x_m, drop->from_y_m};
    ef_point to = {drop->to_x_m, drop->to_y_m};
    ef_cells cells = {0};
    bool ok = !ef_segment_start(&(ef_segment){0}, &self->grid, from, to) ||
              ef_drop_cells(&self->grid, from, to, drop->width_m, &cells) ||
              ef_out_of_memory(error);
    for (size_t i = 0; ok && i < cells.count; i++) {
        ef_work wetting = {.action = EF_WET,
                           .cell = cells.items[i],
                           .time_s = now_s,
                           .holds_kw_m = drop->holds_kw_m,
                           .dries_s = drop->dries_s};
        ok = EF_PUSH(self->wettings, wetting) || ef_out_of_memory(error);
    }
    free(cells.items);
    return ok;
}

bool picture_take_report(picture *self, const Emberfed__AgentReport *report, double now_s,
                         ef_error *error) {
    if (report->line != NULL) {
        ef_known_cell *known = known_at(self, report->line->cell, error);
        if (known == NULL) {
            return false;
        }
        /* A crew that works on a path reports no cell that the fire was first to. */
        if (known->phase == EF_UNBURNED &&
            report->activity == EMBERFED__ACTIVITY__ACTIVITY_BUILDING_LINE) {
            known->phase = EF_LINE;
        }
    }
    return report->drop == NULL || take_drop(self, report->drop, now_s, error);
}

static bool read_ground(void *source, ef_window window, ef_ground *cells, ef_error *error) {
    picture *self = source;
    if (self->world.context != NULL) {
        ef_keep_alive(self->world.context);
    }
    for (int32_t row = window.row; row < window.row + window.rows; row++) {
        const picture_cell *found = NULL;
        for (int32_t column = window.column; column < window.column + window.columns; column++) {
            uint32_t cell = (uint32_t)row * (uint32_t)self->grid.columns + (uint32_t)column;
            found = found == NULL || column % TILE_SIDE == 0 ? picture_at(self, cell, error)
                                                             : found + 1;
            if (found == NULL) {
                return false;
            }
            *cells++ = found->ground;
        }
    }
    return true;
}

ef_fire *picture_new_fire(picture *self, ef_error *error) {
    ef_fire_options options = self->world.options;
    options.read = read_ground;
    options.source = self;
    return ef_fire_new(&options, error);
}
