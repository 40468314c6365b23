/* Keeps GDAL quiet and off the network, and turns its errors into ours. */
#ifndef LIB_GEO_GUARD_H
#define LIB_GEO_GUARD_H

#include <gdal.h>

#include "emberfed/error.h"

/* Every use of GDAL lies between these two. They nest. */
void ef_gdal_enter(void);
void ef_gdal_leave(void);

/* Whether GDAL failed since the last ef_gdal_enter(), and its own words for the cause. */
bool ef_gdal_failed(void);
const char *ef_gdal_cause(void);

/* Each opens a local file, in a format that cannot refer to anything remote. */
GDALDatasetH ef_gdal_open_raster(const char *path, ef_error *error);
GDALDatasetH ef_gdal_open_vector(const char *path, ef_error *error);

/* Fails unless a raster has one band, apart from one of transparency. */
bool ef_gdal_has_one_band(GDALDatasetH dataset, const char *path, ef_error *error);

/* Whether it is an uncompressed file of this driver, with rows so long that a window is better read
 * straight from the file than through GDAL's cache of whole rows. */
bool ef_gdal_has_long_rows(GDALDatasetH dataset, const char *driver);

#endif
