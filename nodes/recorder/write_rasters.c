#include <stdlib.h>

#include "nodes/recorder/results.h"

/* In the order of the phases' numbers. */
static const ef_raster_class phases[] = {
    {"unburnable", 190, 190, 190},    {"unburned", 120, 170, 90},
    {"burning", 240, 80, 20},         {"burned", 70, 55, 50},
    {"unburned, wet", 110, 190, 230}, {"burning, wet", 200, 110, 200},
    {"burned, wet", 50, 80, 130},     {"line", 250, 220, 40},
};

typedef struct {
    const char *file;
    size_t offset; /* of its first band in a cell_tile; further bands of floats follow it */
    ef_raster_form form;
} raster;

static const raster rasters[] = {
    {"arrival.tif",
     offsetof(cell_tile, arrival_s),
     {(const char *const[]){"arrival time"}, 1, "s", NULL, 0}},
    {"flame.tif",
     offsetof(cell_tile, flame_m),
     {(const char *const[]){"flame length"}, 1, "m", NULL, 0}},
    {"intensity.tif",
     offsetof(cell_tile, intensity_kw_m),
     {(const char *const[]){"fireline intensity"}, 1, "kW/m", NULL, 0}},
    {"state.tif",
     offsetof(cell_tile, phases),
     {(const char *const[]){"state"}, 1, "", phases, EF_COUNT(phases)}},
};

static bool note_number(ef_geotiff *file, const char *key, double value, ef_error *error) {
    ef_buffer text = {0};
    results_add_number(&text, value, 3);
    if (!text.failed) {
        ef_geotiff_note(file, key, text.text);
    }
    free(text.text);
    return !text.failed || ef_out_of_memory(error);
}

static bool add_notes(const results *self, ef_geotiff *file, ef_error *error) {
    ef_geotiff_note(file, "SCENARIO", self->settings->name);
    if (self->settings->start != NULL) {
        ef_geotiff_note(file, "START", self->settings->start);
    }
    return note_number(file, "EMBERFED_FORMAT", RESULTS_FORMAT, error) &&
           note_number(file, "SIMULATED_S", self->record->time_s, error);
}

static const raster envelope_raster = {
    "envelope.tif",
    0,
    {(const char *const[]){"earliest", "core start", "core end", "latest"}, ENVELOPE_FRONTS, "s",
     NULL, 0}};

/* NULL if it holds nothing. */
static const void *tile_of(const record *run, const raster *kind, size_t band, int32_t column,
                           int32_t row) {
    if (kind == &envelope_raster) {
        return layer_tile(&run->envelope.layers[band], column, row);
    }
    const char *tile = (const char *)cell_map_tile(&run->cells, column, row);
    return tile != NULL ? tile + kind->offset + band * EF_TILE_CELLS * sizeof(float) : NULL;
}

static bool add_band(const results *self, ef_geotiff *file, const raster *kind, size_t band,
                     ef_error *error) {
    const cell_map *cells = &self->record->cells;
    for (int32_t row = 0; row < cells->tile_rows; row++) {
        for (int32_t column = 0; column < cells->tile_columns; column++) {
            const void *tile = tile_of(self->record, kind, band, column, row);
            if (tile != NULL && !ef_geotiff_put(file, band, column, row, tile, error)) {
                return false;
            }
        }
        ef_keep_alive(self->context);
    }
    return true;
}

static bool write_raster(const results *self, const raster *kind, ef_error *error) {
    char *path = ef_format("%s/%s", self->settings->folder, kind->file);
    if (path == NULL) {
        return ef_out_of_memory(error);
    }
    ef_geotiff *file = ef_geotiff_new(path, &self->record->cells.grid, self->settings->projection,
                                      &kind->form, error);
    bool ok = file != NULL && add_notes(self, file, error);
    for (size_t band = 0; ok && band < kind->form.band_count; band++) {
        ok = add_band(self, file, kind, band, error);
    }
    ok = ok && ef_geotiff_finish(file, error);
    ef_geotiff_free(file);
    free(path);
    return ok;
}

bool results_write_rasters(results *self, ef_error *error) {
    ef_error later = {0};
    bool ok = true;
    for (size_t i = 0; i < EF_COUNT(rasters); i++) {
        ok = write_raster(self, &rasters[i], ok ? error : &later) && ok;
    }
    if (self->record->envelope.is_fuzzy) {
        ok = write_raster(self, &envelope_raster, ok ? error : &later) && ok;
    }
    return ok;
}
