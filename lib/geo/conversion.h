/* The grid of a landscape from rasters: the fuel layer's own, or one that it is converted to. */
#ifndef LIB_GEO_CONVERSION_H
#define LIB_GEO_CONVERSION_H

#include <gdal.h>

#include "lib/geo/source.h"

/* Sets the grid and the projections from the raster that holds the fuels, and describes them. */
bool ef_choose_grid(ef_landscape *self, GDALDatasetH dataset, const char *path, ef_error *error);

#endif
