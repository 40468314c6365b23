/* An ensemble's report, drawn from the maps that were just written. */
#include <gdal.h>
#include <stdlib.h>

#include "cli/ensemble.h"
#include "emberfed/page.h"
#include "lib/geo/guard.h"

/* A band, read a row at a time as it is sampled. */
typedef struct {
    GDALRasterBandH band;
    ef_window window;
    float *values;
    int32_t row;
    bool failed;
} band_reader;

static const struct {
    const char *file;
    ef_page_layer layer;
    int band;
} sources[] = {
    {"burn_probability.tif", EF_PAGE_PROBABILITY, 1},
    {"arrival_percentiles.tif", EF_PAGE_EARLIEST, 1},
    {"arrival_percentiles.tif", EF_PAGE_ARRIVAL, ENSEMBLE_PERCENTILES / 2 + 1},
    {"arrival_percentiles.tif", EF_PAGE_LATEST, ENSEMBLE_PERCENTILES},
};

static float value_at(void *user, int32_t column, int32_t row) {
    band_reader *self = user;
    int32_t count = self->window.columns;
    if (row != self->row && !self->failed) {
        self->row = row;
        self->failed = GDALRasterIO(self->band, GF_Read, self->window.column, row, count, 1,
                                    self->values, count, 1, GDT_Float32, 0, 0) != CE_None;
    }
    return self->values[column - self->window.column];
}

static bool add_layer(ef_page *page, const char *folder, size_t index, ef_error *error) {
    char *path = ef_format("%s%s/%s", folder[0] == '/' ? "" : "./", folder, sources[index].file);
    band_reader reader = {.window = page->window,
                          .values = calloc((size_t)page->window.columns, sizeof(float)),
                          .row = -1};
    bool ok = (path != NULL && reader.values != NULL) || ef_out_of_memory(error);
    ef_gdal_enter();
    GDALDatasetH file =
        ok ? GDALOpenEx(path, GDAL_OF_RASTER, (const char *const[]){"GTiff", NULL}, NULL, NULL)
           : NULL;
    reader.band = file != NULL ? GDALGetRasterBand(file, sources[index].band) : NULL;
    reader.failed = reader.band == NULL;
    ok = ok && ef_page_sample(page, sources[index].layer, value_at, &reader, error) &&
         (!reader.failed || ef_fail(error, "%s: cannot read it back: %s", path, ef_gdal_cause()));
    if (file != NULL) {
        GDALClose(file);
    }
    ef_gdal_leave();
    free(reader.values);
    free(path);
    return ok;
}

bool ensemble_write_report(const ensemble *self, const json_t *summary, ef_window burned,
                           ef_error *error) {
    ef_page *page = ef_page_new("ensemble", summary, self->about, error);
    if (page == NULL) {
        return false;
    }
    ef_page_frame(page, &self->grid, burned, ef_scenario_plan(self->scenario)->duration_s,
                  EF_PAGE_CELLS);
    bool ok = true;
    for (size_t i = 0; ok && i < EF_COUNT(sources); i++) {
        ok = add_layer(page, self->folder, i, error);
    }
    ef_page_ground ground = {.settings = json_object_get(self->recorder, "landscape"),
                             .on_main_thread = true};
    ok = ok && ef_page_add_ground(page, &ground, error) &&
         ef_page_add_places(page, json_object_get(self->recorder, "places"), error) &&
         ef_page_attach(page, self->folder, "members.csv", error) &&
         ef_page_write(page, self->folder, error);
    ef_landscape_free(ground.opened);
    ef_page_free(page);
    return ok;
}
