/* The inside of an ef_raster. */
#ifndef LIB_GEO_RASTER_H
#define LIB_GEO_RASTER_H

#include "emberfed/raster.h"
#include "lib/geo/warp.h"

struct ef_raster {
    char *path;
    GDALDatasetH dataset;
    bool is_direction;
    ef_alignment *alignment;
    ef_warp *warp; /* NULL if it lies on the grid */
};

/* Reads an ef_raster's own cells. */
ef_cell_reader ef_raster_read_own;

#endif
