/* Where a landscape's rasters lie. Every raster passes through here before a cell of it is read,
 * and one that is not on a north-up grid of square cells in metres is refused. */
#ifndef LIB_GEO_ALIGNMENT_H
#define LIB_GEO_ALIGNMENT_H

#include <gdal.h>

#include "lib/geo/source.h"

/* Takes the grid and the projection from the raster that holds the fuels, and describes them. */
bool ef_align_first(ef_landscape *self, GDALDatasetH dataset, const char *path, ef_error *error);

/* Checks that another raster lies on that grid. */
bool ef_align_next(const ef_landscape *self, GDALDatasetH first, const char *first_path,
                   GDALDatasetH dataset, const char *path, ef_error *error);

/* The same for a raster that is not one of the landscape's layers. */
bool ef_align_other(const ef_landscape *self, GDALDatasetH dataset, const char *path,
                    ef_error *error);

#endif
