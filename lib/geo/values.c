/* A raster of values on a landscape's grid. */
#include <math.h>
#include <stdlib.h>

#include "lib/geo/alignment.h"
#include "lib/geo/guard.h"

static const double MOST_VALUE = 1e15;

typedef struct {
    const char *path;
    size_t most;
    GDALRasterBandH band;
    EF_LIST(ef_cell_value) found;
} reader;

static bool take_value(reader *self, int32_t row, int32_t column, ef_cell_value stored,
                       ef_error *error) {
    stored.value =
        stored.value * GDALGetRasterScale(self->band, NULL) + GDALGetRasterOffset(self->band, NULL);
    if (stored.value < 0.0 || stored.value > MOST_VALUE) {
        return ef_bad_input(
            error,
            "%s: row %d, column %d: a value of %g cannot be right; give 0 to %g, or "
            "if it marks missing data, declare it with gdal_translate -a_nodata",
            self->path, row, column, stored.value, MOST_VALUE);
    }
    if (stored.value > 0.0 && self->found.count == self->most) {
        return ef_bad_input(error, "%s: has over %zu cells above 0; set the least of them to 0",
                            self->path, self->most);
    }
    return !(stored.value > 0.0) || EF_PUSH(self->found, stored) || ef_out_of_memory(error);
}

static bool read_rows(reader *self, const ef_grid *grid, ef_error *error) {
    int columns = grid->columns;
    double *values = calloc(2 * (size_t)columns, sizeof *values);
    if (values == NULL) {
        return ef_out_of_memory(error);
    }
    double *mask = values + columns;
    bool ok = true;
    for (int32_t row = 0; ok && row < grid->rows; row++) {
        ok = (GDALRasterIO(self->band, GF_Read, 0, row, columns, 1, values, columns, 1, GDT_Float64,
                           0, 0) == CE_None &&
              GDALRasterIO(GDALGetMaskBand(self->band), GF_Read, 0, row, columns, 1, mask, columns,
                           1, GDT_Float64, 0, 0) == CE_None) ||
             ef_bad_input(error, "%s: cannot read row %d: %s; is the file cut short?", self->path,
                          row, ef_gdal_cause());
        for (int32_t column = 0; ok && column < columns; column++) {
            ef_cell_value stored = {(uint32_t)row * (uint32_t)columns + (uint32_t)column,
                                    values[column]};
            ok = mask[column] == 0.0 || take_value(self, row, column, stored, error);
        }
    }
    free(values);
    return ok;
}

bool ef_landscape_values_in(const ef_landscape *self, const char *path, size_t most,
                            ef_cell_value **values, size_t *count, ef_error *error) {
    reader raster = {.path = path, .most = most};
    ef_gdal_enter();
    GDALDatasetH dataset = ef_gdal_open_raster(path, error);
    bool ok = dataset != NULL &&
              (GDALGetRasterCount(dataset) == 1 ||
               ef_bad_input(error, "%s: has %d bands; take out the values with gdal_translate -b",
                            path, GDALGetRasterCount(dataset))) &&
              ef_align_other(self, dataset, path, error);
    if (ok) {
        raster.band = GDALGetRasterBand(dataset, 1);
        ok = read_rows(&raster, &self->grid, error);
    }
    if (dataset != NULL) {
        GDALClose(dataset);
    }
    ef_gdal_leave();
    if (!ok) {
        free(raster.found.items);
    }
    *values = ok ? raster.found.items : NULL;
    *count = ok ? raster.found.count : 0;
    return ok;
}
