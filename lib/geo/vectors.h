/* The shapes of a vector file, brought onto a landscape's map. */
#ifndef LIB_GEO_VECTORS_H
#define LIB_GEO_VECTORS_H

#include <gdal.h>
#include <ogr_api.h>

#include "lib/geo/source.h"

/* The shape has straight sides and closed rings, in the grid's metres. */
typedef bool ef_shape_visitor(void *context, OGRGeometryH shape, ef_error *error);

/* Visits each feature's shape. A file with none is bad input. Errors gain the file's name. */
bool ef_visit_shapes(const ef_landscape *landscape, const ef_shapes *shapes,
                     ef_shape_visitor *visit, void *context, ef_error *error);

/* point_table.c: opens a table of points, with columns lon and lat, or x and y. `*dataset` is left
 * NULL if the file is not a table, or holds its shapes as WKT. */
bool ef_open_point_table(const char *path, GDALDatasetH *dataset, ef_error *error);

#endif
