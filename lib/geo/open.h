/* Opens users' rasters and vectors, in every local format that GDAL reads. Call these between
 * ef_gdal_enter() and ef_gdal_leave(). */
#ifndef LIB_GEO_OPEN_H
#define LIB_GEO_OPEN_H

#include <gdal.h>

#include "emberfed/error.h"

GDALDatasetH ef_gdal_open_raster(const char *path, ef_error *error);
GDALDatasetH ef_gdal_open_vector(const char *path, ef_error *error);

/* Fails unless a raster has one band, apart from one of transparency. */
bool ef_gdal_has_one_band(GDALDatasetH dataset, const char *path, ef_error *error);

/* Whether it is an uncompressed file of this driver, with rows so long that a window is better read
 * straight from the file than through GDAL's cache of whole rows. */
bool ef_gdal_has_long_rows(GDALDatasetH dataset, const char *driver);

#endif
