/* Where a raster lies: its projection and its cells. */
#ifndef LIB_GEO_FRAME_H
#define LIB_GEO_FRAME_H

#include <gdal.h>
#include <ogr_srs_api.h>

#include "lib/geo/source.h"

/* The places in a GDAL geotransform. */
enum {
    EF_WEST,
    EF_CELL_WIDTH,
    EF_ROW_SKEW,
    EF_NORTH,
    EF_COLUMN_SKEW,
    EF_CELL_HEIGHT,
    EF_TRANSFORM_SIZE,
};

/* How far any cell may lie from where a grid puts it, and still be on that grid. */
#define EF_SLACK_CELLS 0.01

/* A map in feet or the like is restated in metres, so `map` and `transform` are in metres or
 * degrees. */
typedef struct {
    OGRSpatialReferenceH map; /* NULL if it has none */
    double transform[EF_TRANSFORM_SIZE];
    int32_t columns;
    int32_t rows;
    double unit_m;       /* of the file's own coordinates; 1 if they are degrees */
    bool taken_as_wgs84; /* it has no projection, but can only be in degrees */
} ef_frame;

/* A raster with no projection is in that of `landscape`'s files, unless that is NULL. The caller
 * closes the frame even if this fails. */
bool ef_frame_read(ef_frame *self, GDALDatasetH dataset, const char *path,
                   const ef_landscape *landscape, ef_error *error);
void ef_frame_close(ef_frame *self);

/* From columns and rows, which need not be whole, to the map. */
void ef_frame_point(const ef_frame *self, double column, double row, double *x, double *y);

/* How a frame lies on the globe, at its centre. */
typedef struct {
    bool known;
    double lon_deg;
    double lat_deg;
    double north_deg; /* the true bearing of the map's north */
    double stretch;   /* a length on the map over that on the ground, less 1; the worse axis's */
} ef_placement;

ef_placement ef_frame_place(const ef_frame *self);

#endif
