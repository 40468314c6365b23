#include "lib/geo/band.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "lib/geo/guard.h"

/* Before 3.7, GDAL gives signed bytes as unsigned, with this note. */
static bool has_signed_bytes(GDALRasterBandH band) {
    const char *type = GDALGetRasterDataType(band) == GDT_Byte
                           ? GDALGetMetadataItem(band, "PIXELTYPE", "IMAGE_STRUCTURE")
                           : NULL;
    return type != NULL && EQUAL(type, "SIGNEDBYTE");
}

static double as_signed(double byte) {
    return byte > INT8_MAX ? byte - (UINT8_MAX + 1) : byte;
}

double ef_band_nodata(GDALRasterBandH band) {
    int has_nodata = 0;
    double nodata = GDALGetRasterNoDataValue(band, &has_nodata);
    if (GDALGetRasterDataType(band) == GDT_Float32) {
        nodata = GDALAdjustValueToDataType(GDT_Float32, nodata, NULL, NULL);
    } else if (has_signed_bytes(band)) {
        nodata = as_signed(nodata);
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
    if (!fetch(band, path, window, values, stride, error)) {
        return false;
    }
    for (size_t row = has_signed_bytes(band) ? (size_t)window.rows : 0; row-- > 0;) {
        for (double *at = values + row * stride; at < values + row * stride + window.columns;
             at++) {
            *at = as_signed(*at);
        }
    }
    return (GDALGetMaskFlags(band) & GMF_PER_DATASET) == 0 ||
           apply_mask(band, path, window, values, stride, error);
}
