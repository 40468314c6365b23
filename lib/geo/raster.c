#include "lib/geo/raster.h"

#include <cpl_conv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/geo/band.h"
#include "lib/geo/checksum.h"
#include "lib/geo/guard.h"
#include "lib/geo/open.h"

bool ef_raster_read_own(void *source, ef_window window, double *values, size_t stride,
                        ef_error *error) {
    const ef_raster *self = source;
    GDALRasterBandH band = GDALGetRasterBand(self->dataset, 1);
    if (!ef_band_read(band, self->path, window, values, stride, error)) {
        return false;
    }
    double nodata = ef_band_nodata(band);
    double scale = GDALGetRasterScale(band, NULL);
    double offset = GDALGetRasterOffset(band, NULL);
    for (int32_t row = 0; row < window.rows; row++, values += stride) {
        for (int32_t i = 0; i < window.columns; i++) {
            bool missing = values[i] == nodata || values[i] == EF_USUAL_NODATA;
            values[i] = missing ? NAN : values[i] * scale + offset;
            if (self->is_direction && (values[i] < 0.0 || values[i] > 360.0)) {
                return ef_bad_input(error,
                                    "%s: row %d, column %d: a direction of %g cannot be right; "
                                    "give compass degrees from 0 to 360",
                                    self->path, window.row + row, window.column + i, values[i]);
            }
        }
    }
    return true;
}

static bool open_raster(ef_raster *self, const ef_landscape *landscape, ef_resampling resampling,
                        ef_error *error) {
    self->is_direction = resampling == EF_RESAMPLE_DIRECTION;
    self->dataset = ef_gdal_open_raster(self->path, error);
    if (self->dataset == NULL || !ef_gdal_has_one_band(self->dataset, self->path, error)) {
        return false;
    }
    self->alignment = ef_alignment_new(landscape, self->dataset, self->path, error);
    if (self->alignment == NULL || self->alignment->is_on_grid) {
        return self->alignment != NULL;
    }
    bool blends = resampling != EF_RESAMPLE_NEAREST;
    self->warp = ef_warp_new(self->alignment, (ef_warp_rule){blends, blends, self->is_direction},
                             ef_raster_read_own, self, error);
    return self->warp != NULL;
}

ef_raster *ef_raster_open(const ef_landscape *landscape, const char *path, ef_resampling resampling,
                          ef_error *error) {
    ef_raster *self = calloc(1, sizeof *self);
    ef_gdal_enter();
    bool ok = self != NULL && (self->path = strdup(path)) != NULL
                  ? open_raster(self, landscape, resampling, error)
                  : ef_out_of_memory(error);
    ef_gdal_leave();
    if (!ok) {
        ef_raster_free(self);
        return NULL;
    }
    return self;
}

void ef_raster_free(ef_raster *self) {
    if (self == NULL) {
        return;
    }
    ef_gdal_enter();
    ef_warp_free(self->warp);
    ef_alignment_free(self->alignment);
    if (self->dataset != NULL) {
        GDALClose(self->dataset);
    }
    ef_gdal_leave();
    free(self->path);
    free(self);
}

bool ef_raster_read(ef_raster *self, ef_window window, double *values, ef_error *error) {
    if (!ef_check_window(&self->alignment->grid, window, error)) {
        return false;
    }
    size_t columns = (size_t)window.columns;
    size_t count = columns * (size_t)window.rows;
    ef_gdal_enter();
    bool ok = count == 0 ||
              (self->warp != NULL ? ef_warp_read(self->warp, window, values, columns, error)
                                  : ef_raster_read_own(self, window, values, columns, error));
    ef_gdal_leave();
    /* Where opposite directions cancel, any is as good as another. */
    for (size_t i = 0; ok && self->is_direction && i < count; i++) {
        values[i] = values[i] < 0.0 || values[i] == 360.0 ? 0.0 : values[i];
    }
    return ok;
}

int ef_raster_band_count(const char *path) {
    ef_error error = {0};
    ef_gdal_enter();
    GDALDatasetH dataset = ef_gdal_open_raster(path, &error);
    int count = 0;
    if (dataset != NULL) {
        /* A table of points may pass for a grid. */
        bool is_table = EQUAL(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "XYZ") &&
                        !EQUAL(CPLGetExtension(path), "xyz");
        count = is_table ? 0 : GDALGetRasterCount(dataset);
        GDALClose(dataset);
    }
    ef_gdal_leave();
    return count;
}

const char *ef_raster_difference(const ef_raster *self) {
    return self->alignment->difference;
}

bool ef_raster_checksum(const ef_raster *self, uint32_t *checksum, ef_error *error) {
    *checksum = 0;
    return ef_checksum_dataset(self->dataset, checksum, error);
}
