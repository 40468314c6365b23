#include "lib/geo/band.h"

#include <math.h>
#include <stdlib.h>

#include "lib/geo/guard.h"

double ef_band_nodata(GDALRasterBandH band) {
    int has_nodata = 0;
    double nodata = GDALGetRasterNoDataValue(band, &has_nodata);
    if (GDALGetRasterDataType(band) == GDT_Float32) {
        nodata = GDALAdjustValueToDataType(GDT_Float32, nodata, NULL, NULL);
    }
    return has_nodata ? nodata : NAN;
}

/* A mosaic may pass over a part that it cannot open, so any error counts. */
static bool fetch(GDALRasterBandH band, const char *path, ef_window window, double *values,
                  size_t stride, ef_error *error) {
    CPLErrorReset();
    return (GDALRasterIOEx(band, GF_Read, window.column, window.row, window.columns, window.rows,
                           values, window.columns, window.rows, GDT_Float64, 0,
                           (GSpacing)stride * (GSpacing)sizeof *values, NULL) == CE_None &&
            !ef_gdal_failed()) ||
           ef_bad_input(error,
                        "%s: cannot read rows %d to %d: %s; is the file cut short, or one that it "
                        "names missing?",
                        path, window.row, window.row + window.rows - 1, ef_gdal_cause());
}

static bool apply_mask(GDALRasterBandH band, const char *path, ef_window window, double *values,
                       size_t stride, ef_error *error) {
    size_t columns = (size_t)window.columns;
    double *mask = malloc(columns * (size_t)window.rows * sizeof *mask);
    bool ok = mask != NULL ? fetch(GDALGetMaskBand(band), path, window, mask, columns, error)
                           : ef_out_of_memory(error);
    for (size_t i = 0; ok && i < columns * (size_t)window.rows; i++) {
        if (mask[i] == 0.0) {
            values[i / columns * stride + i % columns] = NAN;
        }
    }
    free(mask);
    return ok;
}

bool ef_band_read(GDALRasterBandH band, const char *path, ef_window window, double *values,
                  size_t stride, ef_error *error) {
    return fetch(band, path, window, values, stride, error) &&
           ((GDALGetMaskFlags(band) & GMF_PER_DATASET) == 0 ||
            apply_mask(band, path, window, values, stride, error));
}
