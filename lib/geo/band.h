/* The stored values of one band of a raster file. */
#ifndef LIB_GEO_BAND_H
#define LIB_GEO_BAND_H

#include <gdal.h>

#include "emberfed/error.h"
#include "emberfed/grid.h"

/* It marks missing data even in files that do not say so. */
#define EF_USUAL_NODATA (-9999.0)

/* The declared value for no data, as ef_band_read() gives it; NAN if there is none. */
double ef_band_nodata(GDALRasterBandH band);

/* Reads a window into rows of `stride` values, with NAN where a mask hides a cell. */
bool ef_band_read(GDALRasterBandH band, const char *path, ef_window window, double *values,
                  size_t stride, ef_error *error);

#endif
