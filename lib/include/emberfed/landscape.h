/* Landscapes: files that GDAL reads, plain grids, and generated hills. */
#ifndef EMBERFED_LANDSCAPE_H
#define EMBERFED_LANDSCAPE_H

#include <jansson.h>

#include "emberfed/error.h"
#include "emberfed/grid.h"
#include "emberfed/memory.h"

typedef struct ef_landscape ef_landscape;

/* Opens a landscape as docs/federates.md describes it, and reads none of its cells yet. */
ef_landscape *ef_landscape_open(json_t *settings, ef_error *error);
void ef_landscape_free(ef_landscape *self);

const ef_grid *ef_landscape_grid(const ef_landscape *self);

/* The projection as WKT; "" if there is none. */
const char *ef_landscape_projection(const ef_landscape *self);

/* The true bearing of the grid's north at its centre, from -180 to 180; 0 with no projection. */
double ef_landscape_north_deg(const ef_landscape *self);

/* Its layers, their units and its projection, as lines of text for people. */
const char *ef_landscape_description(const ef_landscape *self);

/* What the user should know of it, from opening it and from the reads so far; "" if nothing. */
const char *ef_landscape_warnings(const ef_landscape *self);

/* Fills `cells`, row by row, with a window that lies within the grid. A value that cannot be right
 * is bad input, with its file, row and column. Fuel codes are not checked. */
bool ef_landscape_read(ef_landscape *self, ef_window window, ef_ground *cells, ef_error *error);

/* The same, for one strip of a pass from north to south. What is left behind is not kept. It
 * shrinks GDAL's cache meanwhile, which only the main thread may do. */
bool ef_landscape_scan(ef_landscape *self, ef_window window, ef_ground *cells, ef_error *error);

/* For a landscape from files: the same checks and warnings, faster, and only the fuel codes. */
bool ef_landscape_check(ef_landscape *self, ef_window window, int32_t *fuels, ef_error *error);

/* A checksum of its grid and of its files' bytes, by which two hosts know that they read the same
 * landscape. */
bool ef_landscape_checksum(ef_landscape *self, uint32_t *checksum, ef_error *error);

/* Map coordinates for a WGS 84 longitude and latitude. */
bool ef_landscape_locate(const ef_landscape *self, double lon_deg, double lat_deg, double *x_m,
                         double *y_m, ef_error *error);

/* Whether the grid is a conversion of the files' own: in another projection or unit, or with its
 * cells made square and north up. */
bool ef_landscape_is_converted(const ef_landscape *self);

/* Converts a point in place, from the coordinates of the landscape's files to the grid's metres,
 * and back. The two are the same unless the projection or its unit was converted. */
bool ef_landscape_from_own(const ef_landscape *self, double *x, double *y, ef_error *error);
bool ef_landscape_to_own(const ef_landscape *self, double *x, double *y, ef_error *error);

/* The points, lines and polygons of a vector file, in any format and projection. */
typedef struct {
    const char *path;
    const char *layer;   /* NULL for all */
    const char *where;   /* a condition on attributes, in OGR's SQL; NULL for every feature */
    ef_buffer *warnings; /* gains whole lines; may be NULL */
} ef_shapes;

enum {
    EF_SHAPE_CELL_LIMIT = 5000000,
    EF_ROUTE_POINT_LIMIT = 200000,
};

/* The cells that a polygon takes. */
typedef enum {
    EF_BY_OVERLAP,
    EF_BY_CENTRES, /* and by overlap, where it is too thin to hold any */
} ef_polygon_rule;

/* The cells under shapes, in rising order; at least one. A line's cells have no gaps. The caller
 * frees `*cells`. */
bool ef_landscape_cells_under(const ef_landscape *self, const ef_shapes *shapes,
                              ef_polygon_rule rule, uint32_t **cells, size_t *count,
                              ef_error *error);

/* The vertices of their lines and rings or, if there are none, their points: in the file's order,
 * as x and y on the map. A point of two NANs parts one line from the next. The caller frees
 * `*points`. */
bool ef_landscape_lines_in(const ef_landscape *self, const ef_shapes *shapes, double **points,
                           size_t *count, ef_error *error);

/* The number of bands of a raster file; 0 if the file is anything else. */
int ef_raster_band_count(const char *path);

typedef struct {
    uint32_t cell;
    double value;
} ef_cell_value;

/* The cells above 0, in rising order, of a raster of one band. On another grid, its values are
 * moved to the cells under them, and keep their sum. A value below 0, or more than `most` such
 * cells, is bad input. The caller frees `*values`. */
bool ef_landscape_values_in(const ef_landscape *self, const char *path, size_t most,
                            ef_cell_value **values, size_t *count, ef_error *error);

#endif
