/* The cells under points, lines and polygons. */
#include <gdal_alg.h>
#include <math.h>
#include <ogr_api.h>
#include <stdlib.h>

#include "lib/geo/guard.h"
#include "lib/geo/reference.h"
#include "lib/geo/source.h"

enum {
    MOST_CELLS_AT_ONCE = 1 << 22
};

typedef struct {
    const ef_grid *grid;
    EF_LIST(uint32_t) cells;
    bool takes_vertices; /* instead of cells */
    EF_LIST(double) vertices;
    size_t shapes;
    ef_error *error;
} stencil;

/* A point, in cells from the north-west corner. */
typedef struct {
    double east;
    double south;
} spot;

/* Columns or rows, both ends included. */
typedef struct {
    int32_t first;
    int32_t last;
} span;

static bool mark(stencil *self, int32_t column, int32_t row) {
    return EF_PUSH(self->cells, (uint32_t)row * (uint32_t)self->grid->columns + (uint32_t)column) ||
           ef_out_of_memory(self->error);
}

static spot to_spot(const ef_grid *grid, double x_m, double y_m) {
    return (spot){(x_m - grid->west_m) / grid->cell_m, (grid->north_m - y_m) / grid->cell_m};
}

/* The cells, of `count`, whose inside lies between two places. */
static span between(double a, double b, int32_t count) {
    return (span){(int32_t)fmin(fmax(floor(fmin(a, b)), 0.0), count),
                  (int32_t)fmax(fmin(ceil(fmax(a, b)), count), 0.0) - 1};
}

static bool mark_segment(stencil *self, spot a, spot b) {
    span columns = between(a.east, b.east, self->grid->columns);
    for (int32_t column = columns.first; column <= columns.last; column++) {
        double enters = a.south;
        double leaves = b.south;
        if (a.east != b.east) {
            double slope = (b.south - a.south) / (b.east - a.east);
            enters = a.south + slope * (fmax(column, fmin(a.east, b.east)) - a.east);
            leaves = a.south + slope * (fmin(column + 1, fmax(a.east, b.east)) - a.east);
        }
        span rows = between(enters, leaves, self->grid->rows);
        for (int32_t row = rows.first; row <= rows.last; row++) {
            if (!mark(self, column, row)) {
                return false;
            }
        }
    }
    return true;
}

/* A line along a border takes the cells east or north of it, as a point does. */
static void leave_border(const ef_grid *grid, spot *a, spot *b) {
    if (a->east == b->east && a->east == floor(a->east)) {
        a->east = b->east = a->east + (a->east == grid->columns ? -0.5 : 0.5);
    }
    if (a->south == b->south && a->south == floor(a->south)) {
        a->south = b->south = a->south + (a->south == 0.0 ? 0.5 : -0.5);
    }
}

static bool mark_path(stencil *self, OGRGeometryH path, bool is_ring) {
    spot last = {0};
    for (int i = 0; i < OGR_G_GetPointCount(path); i++) {
        double x_m = OGR_G_GetX(path, i);
        double y_m = OGR_G_GetY(path, i);
        if (!isfinite(x_m) || !isfinite(y_m)) {
            return ef_bad_input(self->error, "a coordinate is not a number");
        }
        uint32_t cell = 0;
        if (!is_ring && ef_grid_cell_at(self->grid, x_m, y_m, &cell) &&
            !EF_PUSH(self->cells, cell)) {
            return ef_out_of_memory(self->error);
        }
        spot from = last;
        spot to = last = to_spot(self->grid, x_m, y_m);
        if (!is_ring) {
            leave_border(self->grid, &from, &to);
        }
        if (i > 0 && !mark_segment(self, from, to)) {
            return false;
        }
    }
    return true;
}

static bool fill_window(stencil *self, OGRGeometryH polygon, ef_window window) {
    const ef_grid *grid = self->grid;
    double transform[] = {grid->west_m + window.column * grid->cell_m, grid->cell_m, 0.0,
                          grid->north_m - window.row * grid->cell_m,   0.0,          -grid->cell_m};
    int band = 1;
    double inside = 1.0;
    uint8_t *marks = malloc((size_t)window.columns);
    GDALDatasetH canvas =
        GDALCreate(GDALGetDriverByName("MEM"), "", window.columns, window.rows, 1, GDT_Byte, NULL);
    bool ok =
        (marks != NULL && canvas != NULL && GDALSetGeoTransform(canvas, transform) == CE_None &&
         GDALRasterizeGeometries(canvas, 1, &band, 1, &polygon, NULL, NULL, &inside, NULL, NULL,
                                 NULL) == CE_None) ||
        ef_fail(self->error, "cannot fill a polygon: %s", ef_gdal_cause());
    for (int32_t row = 0; ok && row < window.rows; row++) {
        ok = GDALRasterIO(GDALGetRasterBand(canvas, band), GF_Read, 0, row, window.columns, 1,
                          marks, window.columns, 1, GDT_Byte, 0, 0) == CE_None ||
             ef_fail(self->error, "cannot fill a polygon: %s", ef_gdal_cause());
        for (int32_t column = 0; ok && column < window.columns; column++) {
            ok = marks[column] == 0 || mark(self, window.column + column, window.row + row);
        }
    }
    if (canvas != NULL) {
        GDALClose(canvas);
    }
    free(marks);
    return ok;
}

/* The rings are marked too, so that a polygon narrower than a cell leaves no gaps. */
static bool mark_polygon(stencil *self, OGRGeometryH polygon) {
    bool ok = true;
    for (int i = 0; ok && i < OGR_G_GetGeometryCount(polygon); i++) {
        ok = mark_path(self, OGR_G_GetGeometryRef(polygon, i), true);
    }
    OGREnvelope box;
    OGR_G_GetEnvelope(polygon, &box);
    spot least = to_spot(self->grid, box.MinX, box.MaxY);
    spot most = to_spot(self->grid, box.MaxX, box.MinY);
    span columns = between(least.east, most.east, self->grid->columns);
    span rows = between(least.south, most.south, self->grid->rows);
    ef_window window = {columns.first, rows.first, columns.last - columns.first + 1, 0};
    for (; ok && window.columns > 0 && window.row <= rows.last; window.row += window.rows) {
        window.rows =
            (int32_t)fmin(rows.last - window.row + 1, (double)MOST_CELLS_AT_ONCE / window.columns);
        ok = fill_window(self, polygon, window);
    }
    return ok;
}

static bool add_vertex(stencil *self, double x_m, double y_m) {
    return (EF_PUSH(self->vertices, x_m) && EF_PUSH(self->vertices, y_m)) ||
           ef_out_of_memory(self->error);
}

static bool take_vertices(stencil *self, OGRGeometryH shape) {
    bool ok = true;
    for (int i = 0; ok && i < OGR_G_GetGeometryCount(shape); i++) {
        ok = take_vertices(self, OGR_G_GetGeometryRef(shape, i));
    }
    if (wkbFlatten(OGR_G_GetGeometryType(shape)) != wkbLineString ||
        OGR_G_GetPointCount(shape) < 2) {
        return ok;
    }
    ok = self->vertices.count == 0 || add_vertex(self, NAN, NAN);
    for (int i = 0; ok && i < OGR_G_GetPointCount(shape); i++) {
        double x_m = OGR_G_GetX(shape, i);
        double y_m = OGR_G_GetY(shape, i);
        ok = isfinite(x_m) && isfinite(y_m)
                 ? add_vertex(self, x_m, y_m)
                 : ef_bad_input(self->error, "a coordinate is not a number");
    }
    return ok;
}

static bool mark_shape(stencil *self, OGRGeometryH shape) {
    OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(shape));
    if (OGR_G_IsEmpty(shape)) {
        return true;
    }
    if (type == wkbPoint || type == wkbLineString) {
        return mark_path(self, shape, false);
    }
    if (type == wkbPolygon || type == wkbTriangle) {
        return mark_polygon(self, shape);
    }
    bool ok = true;
    for (int i = 0; ok && i < OGR_G_GetGeometryCount(shape); i++) {
        ok = mark_shape(self, OGR_G_GetGeometryRef(shape, i));
    }
    return ok;
}

static bool mark_feature(stencil *self, OGRFeatureH feature, OGRCoordinateTransformationH way) {
    OGRGeometryH stored = OGR_F_GetGeometryRef(feature);
    if (stored == NULL) {
        return true;
    }
    self->shapes++;
    OGRGeometryH shape = OGR_G_GetLinearGeometry(stored, 0.0, NULL);
    bool ok =
        (shape != NULL && (way == NULL || OGR_G_Transform(shape, way) == OGRERR_NONE)) ||
        ef_bad_input(self->error,
                     "feature %lld cannot be put in the landscape's projection: %s; check "
                     "the projection that the file states (GeoJSON's is longitude and latitude)",
                     OGR_F_GetFID(feature), ef_gdal_cause());
    if (ok) {
        OGR_G_CloseRings(shape);
        OGR_G_AssignSpatialReference(shape, NULL);
        ok = self->takes_vertices ? take_vertices(self, shape) : mark_shape(self, shape);
    }
    OGR_G_DestroyGeometry(shape);
    return ok;
}

/* Where the layer or the landscape has no projection, coordinates are taken as they are. */
static bool mark_layer(stencil *self, OGRLayerH layer, OGRSpatialReferenceH map) {
    OGRSpatialReferenceH own = OGR_L_GetSpatialRef(layer);
    OGRCoordinateTransformationH way = NULL;
    if (map != NULL && own != NULL && !OSRIsLocal(own)) {
        way = OCTNewCoordinateTransformation(own, map);
        if (way == NULL) {
            return ef_bad_input(self->error, "its projection cannot be converted: %s",
                                ef_gdal_cause());
        }
    }
    bool ok = true;
    for (bool more = true; ok && more;) {
        CPLErrorReset();
        OGRFeatureH feature = OGR_L_GetNextFeature(layer);
        more = feature != NULL;
        ok = ef_gdal_failed() ? ef_bad_input(self->error, "cannot read it: %s", ef_gdal_cause())
                              : !more || mark_feature(self, feature, way);
        OGR_F_Destroy(feature);
    }
    OCTDestroyCoordinateTransformation(way);
    return ok;
}

static bool mark_dataset(stencil *self, GDALDatasetH dataset, const char *wkt) {
    if (ef_gdal_failed()) {
        return ef_bad_input(self->error, "cannot read it: %s", ef_gdal_cause());
    }
    OGRSpatialReferenceH map = wkt[0] != '\0' ? ef_reference_from_wkt(wkt, self->error) : NULL;
    bool ok = wkt[0] == '\0' || map != NULL;
    for (int i = 0; ok && i < GDALDatasetGetLayerCount(dataset); i++) {
        ok = mark_layer(self, GDALDatasetGetLayer(dataset, i), map);
    }
    if (map != NULL) {
        OSRRelease(map);
    }
    if (ok && self->takes_vertices) {
        return self->vertices.count > 0 || ef_bad_input(self->error, "has no lines or polygons");
    }
    if (ok && self->cells.count == 0) {
        return ef_bad_input(self->error, "%s",
                            self->shapes == 0 ? "has no points, lines or polygons"
                                              : "none of its shapes lies on the landscape; check "
                                                "its place and its projection");
    }
    return ok;
}

static int compare_cells(const void *a, const void *b) {
    uint32_t first = *(const uint32_t *)a;
    uint32_t second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

static size_t sort_distinct(uint32_t *cells, size_t count) {
    qsort(cells, count, sizeof *cells, compare_cells);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept == 0 || cells[i] != cells[kept - 1]) {
            cells[kept++] = cells[i];
        }
    }
    return kept;
}

static bool mark_file(stencil *marks, const ef_landscape *self, const char *path) {
    ef_gdal_enter();
    GDALDatasetH dataset = ef_gdal_open_vector(path, marks->error);
    bool ok = dataset != NULL && mark_dataset(marks, dataset, ef_landscape_projection(self));
    if (dataset != NULL) {
        GDALClose(dataset);
        if (!ok) {
            ef_error_prefix(marks->error, "%s", path);
        }
    }
    ef_gdal_leave();
    return ok;
}

bool ef_landscape_lines_in(const ef_landscape *self, const char *path, double **points,
                           size_t *count, ef_error *error) {
    stencil marks = {.grid = &self->grid, .takes_vertices = true, .error = error};
    bool ok = mark_file(&marks, self, path);
    *points = ok ? marks.vertices.items : NULL;
    *count = ok ? marks.vertices.count / 2 : 0;
    if (!ok) {
        free(marks.vertices.items);
    }
    return ok;
}

bool ef_landscape_cells_under(const ef_landscape *self, const char *path, uint32_t **cells,
                              size_t *count, ef_error *error) {
    stencil marks = {.grid = &self->grid, .error = error};
    *cells = NULL;
    *count = 0;
    if (!mark_file(&marks, self, path)) {
        free(marks.cells.items);
        return false;
    }
    *cells = marks.cells.items;
    *count = sort_distinct(marks.cells.items, marks.cells.count);
    return true;
}
