/* The cells under points, lines and polygons. */
#include <gdal_alg.h>
#include <math.h>
#include <ogr_api.h>
#include <stdlib.h>

#include "lib/geo/guard.h"
#include "lib/geo/vectors.h"

enum {
    MOST_CELLS_AT_ONCE = 1 << 22
};

typedef EF_LIST(uint32_t) cell_list;

typedef struct {
    const ef_grid *grid;
    cell_list cells;  /* under points and lines */
    cell_list rings;  /* under polygons' edges */
    cell_list filled; /* whose centres are in polygons */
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

static int compare_cells(const void *a, const void *b) {
    uint32_t first = *(const uint32_t *)a;
    uint32_t second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

/* Leaves each cell once, in rising order. */
static bool make_set(stencil *self, cell_list *list) {
    size_t sorted = 1;
    while (sorted < list->count && list->items[sorted - 1] <= list->items[sorted]) {
        sorted++;
    }
    if (sorted < list->count) {
        qsort(list->items, list->count, sizeof *list->items, compare_cells);
    }
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (kept == 0 || list->items[i] != list->items[kept - 1]) {
            list->items[kept++] = list->items[i];
        }
    }
    list->count = kept;
    return kept <= EF_SHAPE_CELL_LIMIT ||
           ef_bad_input(self->error,
                        "its shapes cover over %d cells, which is the limit; clip them, or use "
                        "larger cells",
                        EF_SHAPE_CELL_LIMIT);
}

static bool add(stencil *self, cell_list *list, uint32_t cell) {
    return (list->count < 2 * (size_t)EF_SHAPE_CELL_LIMIT || make_set(self, list)) &&
           (EF_PUSH(*list, cell) || ef_out_of_memory(self->error));
}

static bool mark(stencil *self, cell_list *list, int32_t column, int32_t row) {
    return add(self, list, (uint32_t)row * (uint32_t)self->grid->columns + (uint32_t)column);
}

static spot to_spot(const ef_grid *grid, double x_m, double y_m) {
    return (spot){(x_m - grid->west_m) / grid->cell_m, (grid->north_m - y_m) / grid->cell_m};
}

/* The cells, of `count`, whose inside lies between two places. */
static span between(double a, double b, int32_t count) {
    return (span){(int32_t)fmin(fmax(floor(fmin(a, b)), 0.0), count),
                  (int32_t)fmax(fmin(ceil(fmax(a, b)), count), 0.0) - 1};
}

static bool mark_segment(stencil *self, cell_list *list, spot a, spot b) {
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
            if (!mark(self, list, column, row)) {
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
            !add(self, &self->cells, cell)) {
            return false;
        }
        spot from = last;
        spot to = last = to_spot(self->grid, x_m, y_m);
        if (!is_ring) {
            leave_border(self->grid, &from, &to);
        }
        if (i > 0 && !mark_segment(self, is_ring ? &self->rings : &self->cells, from, to)) {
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
            ok = marks[column] == 0 ||
                 mark(self, &self->filled, window.column + column, window.row + row);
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

static bool mark_shape(void *context, OGRGeometryH shape, ef_error *error) {
    stencil *self = context;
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
        ok = mark_shape(self, OGR_G_GetGeometryRef(shape, i), error);
    }
    return ok;
}

static bool is_filled(const stencil *self, int64_t column, int64_t row) {
    uint32_t cell = (uint32_t)(row * self->grid->columns + column);
    return column >= 0 && column < self->grid->columns && row >= 0 && row < self->grid->rows &&
           self->filled.count > 0 &&
           bsearch(&cell, self->filled.items, self->filled.count, sizeof cell, compare_cells) !=
               NULL;
}

static bool is_near_filled(const stencil *self, uint32_t cell) {
    uint32_t columns = (uint32_t)self->grid->columns;
    for (int64_t south = -1; south <= 1; south++) {
        for (int64_t east = -1; east <= 1; east++) {
            if (is_filled(self, cell % columns + east, cell / columns + south)) {
                return true;
            }
        }
    }
    return false;
}

/* Gathers all in `cells`. By centres, a ring counts only where its polygon is too thin for them. */
static bool gather(stencil *self, ef_polygon_rule rule) {
    bool ok = make_set(self, &self->filled) && make_set(self, &self->rings);
    for (size_t i = 0; ok && i < self->rings.count; i++) {
        uint32_t cell = self->rings.items[i];
        ok = (rule == EF_BY_CENTRES && is_near_filled(self, cell)) || add(self, &self->cells, cell);
    }
    for (size_t i = 0; ok && i < self->filled.count; i++) {
        ok = add(self, &self->cells, self->filled.items[i]);
    }
    return ok && make_set(self, &self->cells) &&
           (self->cells.count > 0 ||
            ef_bad_input(self->error, "none of its shapes lies on the landscape; check its place "
                                      "and its projection"));
}

bool ef_landscape_cells_under(const ef_landscape *self, const ef_shapes *shapes,
                              ef_polygon_rule rule, uint32_t **cells, size_t *count,
                              ef_error *error) {
    stencil marks = {.grid = &self->grid, .error = error};
    bool ok = ef_visit_shapes(self, shapes, mark_shape, &marks, error);
    if (ok && !gather(&marks, rule)) {
        ef_error_prefix(error, "%s", shapes->path);
        ok = false;
    }
    free(marks.rings.items);
    free(marks.filled.items);
    if (!ok) {
        free(marks.cells.items);
    }
    *cells = ok ? marks.cells.items : NULL;
    *count = ok ? marks.cells.count : 0;
    return ok;
}
