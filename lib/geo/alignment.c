#include "lib/geo/alignment.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/geo/guard.h"
#include "lib/geo/reference.h"

enum {
    PROBE_STEPS = 16,
    MARGIN_CELLS = 2,
    SMALL_WINDOW = 128, /* columns and rows together; its edges stay nearly straight */
};

static const double most_fineness = 1000.0;

static bool carry(OGRCoordinateTransformationH way, double *x, double *y) {
    return (way == NULL || OCTTransform(way, 1, x, y, NULL)) && isfinite(*x + *y);
}

static bool to_raster_map(const ef_alignment *self, double column, double row, double *x,
                          double *y) {
    *x = self->grid.west_m + column * self->grid.cell_m;
    *y = self->grid.north_m - row * self->grid.cell_m;
    return carry(self->to_raster, x, y);
}

bool ef_alignment_to_raster(const ef_alignment *self, double *column, double *row) {
    double x = 0.0;
    double y = 0.0;
    if (!to_raster_map(self, *column, *row, &x, &y)) {
        return false;
    }
    if (!isnan(self->middle_lon)) {
        x -= 360.0 * round((x - self->middle_lon) / 360.0);
    }
    GDALApplyGeoTransform((double *)self->inverse, x, y, column, row);
    return true;
}

bool ef_alignment_to_grid(const ef_alignment *self, double *column, double *row) {
    double x = 0.0;
    double y = 0.0;
    ef_frame_point(&self->frame, *column, *row, &x, &y);
    bool ok = carry(self->to_grid, &x, &y);
    *column = (x - self->grid.west_m) / self->grid.cell_m;
    *row = (self->grid.north_m - y) / self->grid.cell_m;
    return ok;
}

static int32_t clamp(double value, int32_t most) {
    return (int32_t)fmin(fmax(value, 0.0), most);
}

ef_window ef_alignment_under(const ef_alignment *self, ef_window window) {
    const int steps = window.columns + window.rows > SMALL_WINDOW ? PROBE_STEPS : 2;
    double west = INFINITY;
    double east = -INFINITY;
    double north = INFINITY;
    double south = -INFINITY;
    for (int i = 0; i <= steps; i++) {
        for (int j = 0; j <= steps; j++) {
            double column = window.column + (double)window.columns * i / steps;
            double row = window.row + (double)window.rows * j / steps;
            if (ef_alignment_to_raster(self, &column, &row)) {
                west = fmin(west, column);
                east = fmax(east, column);
                north = fmin(north, row);
                south = fmax(south, row);
            }
        }
    }
    const ef_frame *frame = &self->frame;
    ef_window under = {clamp(floor(west) - MARGIN_CELLS, frame->columns),
                       clamp(floor(north) - MARGIN_CELLS, frame->rows), 0, 0};
    under.columns = clamp(ceil(east) + MARGIN_CELLS, frame->columns) - under.column;
    under.rows = clamp(ceil(south) + MARGIN_CELLS, frame->rows) - under.row;
    return under.columns > 0 && under.rows > 0 ? under : (ef_window){0};
}

double ef_alignment_north_deg(const ef_alignment *self, double column, double row) {
    double x[2];
    double y[2];
    if (self->to_raster == NULL || !to_raster_map(self, column, row, x, y)) {
        return 0.0;
    }
    x[1] = x[0];
    y[1] = y[0] + (isnan(self->middle_lon) ? 10.0 : 1e-4);
    return carry(self->to_grid, &x[0], &y[0]) && carry(self->to_grid, &x[1], &y[1])
               ? atan2(x[1] - x[0], y[1] - y[0]) / EF_RAD_PER_DEG
               : 0.0;
}

static void forget_ways(ef_alignment *self) {
    OCTDestroyCoordinateTransformation(self->to_raster);
    OCTDestroyCoordinateTransformation(self->to_grid);
    self->to_raster = self->to_grid = NULL;
}

/* One projection has many spellings, so two that differ are judged by where they put the grid. */
static bool moves_the_grid(const ef_alignment *self) {
    const ef_grid *grid = &self->grid;
    for (int corner = 0; corner < 2; corner++) {
        double column = corner * grid->columns;
        double row = corner * grid->rows;
        double x = 0.0;
        double y = 0.0;
        if (!to_raster_map(self, column, row, &x, &y) ||
            hypot(x - grid->west_m - column * grid->cell_m,
                  y - grid->north_m + row * grid->cell_m) > grid->cell_m / 4.0) {
            return true;
        }
    }
    return false;
}

static bool find_ways(ef_alignment *self, const ef_landscape *landscape, ef_error *error) {
    const char *wkt = ef_landscape_projection(landscape);
    OGRSpatialReferenceH own = self->frame.map;
    if (own != NULL && OSRIsGeographic(own)) {
        ef_frame_point(&self->frame, self->frame.columns / 2.0, self->frame.rows / 2.0,
                       &self->middle_lon, &(double){0.0});
        if (*wkt == '\0') {
            return ef_bad_input(error, "it is in degrees, and the landscape has no projection to "
                                       "put it in; is the fuel layer's .prj file missing?");
        }
    }
    if (own == NULL || *wkt == '\0') {
        return true;
    }
    OGRSpatialReferenceH map = ef_reference_from_wkt(wkt, error);
    bool ok = map != NULL;
    if (ok && !OSRIsSame(map, own)) {
        self->to_raster = OCTNewCoordinateTransformation(map, own);
        self->to_grid = OCTNewCoordinateTransformation(own, map);
        ok = (self->to_raster != NULL && self->to_grid != NULL) ||
             ef_bad_input(error, "its projection cannot be converted: %s", ef_gdal_cause());
        if (ok && !moves_the_grid(self)) {
            forget_ways(self);
        }
    }
    ef_reference_free(map);
    return ok;
}

static bool is_within(double column, double row, int32_t columns, int32_t rows) {
    return column >= 0.0 && column < columns && row >= 0.0 && row < rows;
}

/* Finds a place of the grid that the raster covers, by a lattice of points on each. */
static bool find_shared_place(const ef_alignment *self, double *column, double *row) {
    const ef_grid *grid = &self->grid;
    const ef_frame *frame = &self->frame;
    for (int i = 0; i < (PROBE_STEPS + 1) * (PROBE_STEPS + 1); i++) {
        /* From the middle on, and just inside the edges. */
        int probe =
            (i + PROBE_STEPS * (PROBE_STEPS / 2 + 1)) % ((PROBE_STEPS + 1) * (PROBE_STEPS + 1));
        int line = probe / (PROBE_STEPS + 1);
        double east = (double)(probe % (PROBE_STEPS + 1)) / PROBE_STEPS;
        double south = (double)line / PROBE_STEPS;
        double x = *column = 0.5 + east * (grid->columns - 1);
        double y = *row = 0.5 + south * (grid->rows - 1);
        if (ef_alignment_to_raster(self, &x, &y) && is_within(x, y, frame->columns, frame->rows)) {
            return true;
        }
        *column = 0.5 + east * (frame->columns - 1);
        *row = 0.5 + south * (frame->rows - 1);
        if (ef_alignment_to_grid(self, column, row) &&
            is_within(*column, *row, grid->columns, grid->rows)) {
            return true;
        }
    }
    return false;
}

static bool measure_cells(ef_alignment *self, ef_error *error) {
    double column = 0.0;
    double row = 0.0;
    bool ok = find_shared_place(self, &column, &row);
    double x[] = {column, column + 1.0, column};
    double y[] = {row, row, row + 1.0};
    for (size_t i = 0; ok && i < EF_COUNT(x); i++) {
        ok = ef_alignment_to_raster(self, &x[i], &y[i]);
    }
    if (!ok) {
        return ef_bad_input(error, "it lies wholly off the landscape's fuel layer; check its "
                                   "place and its projection");
    }
    double across = hypot(x[1] - x[0], x[2] - x[0]);
    double down = hypot(y[1] - y[0], y[2] - y[0]);
    self->fineness = fmax(across, down);
    self->coarseness = 1.0 / fmin(across, down);
    return self->fineness <= most_fineness ||
           ef_bad_input(error,
                        "its cells are over %g times finer than the landscape's; make them larger "
                        "with gdalwarp -tr",
                        most_fineness);
}

/* Where its first cell and the ends of its first row and column are, tells how it lies. */
static void compare_cells(ef_alignment *self) {
    const ef_frame *frame = &self->frame;
    double x[] = {0.0, frame->columns, 0.0};
    double y[] = {0.0, 0.0, frame->rows};
    bool whole = self->to_grid == NULL;
    for (size_t i = 0; whole && i < EF_COUNT(x); i++) {
        whole = ef_alignment_to_grid(self, &x[i], &y[i]) &&
                fmax(fabs(x[i] - round(x[i])), fabs(y[i] - round(y[i]))) <= 2.0 * EF_SLACK_CELLS;
        x[i] = round(x[i]);
        y[i] = round(y[i]);
    }
    self->is_cell_for_cell = whole && fabs(x[1] - x[0]) == frame->columns && y[1] == y[0] &&
                             fabs(y[2] - y[0]) == frame->rows && x[2] == x[0];
    self->is_on_grid = self->is_cell_for_cell && x[0] == 0.0 && y[0] == 0.0 &&
                       x[1] == self->grid.columns && y[2] == self->grid.rows;
}

static void tell_difference(ef_alignment *self) {
    const double alike = 1.001;
    int length = snprintf(self->difference, sizeof self->difference, "%s",
                          self->to_grid != NULL ? "other projection" : "other extent");
    if (self->fineness > alike || self->coarseness > alike) {
        snprintf(self->difference + length, sizeof self->difference - (size_t)length,
                 ", cells of %.4g m", self->grid.cell_m * sqrt(self->coarseness / self->fineness));
    }
}

ef_alignment *ef_alignment_new(const ef_landscape *landscape, GDALDatasetH dataset,
                               const char *path, ef_error *error) {
    ef_alignment *self = malloc(sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    *self = (ef_alignment){.grid = landscape->grid, .middle_lon = NAN};
    bool ok = ef_frame_read(&self->frame, dataset, path, landscape, error);
    if (ok) {
        (void)!GDALInvGeoTransform(self->frame.transform, self->inverse);
        ok = find_ways(self, landscape, error) && measure_cells(self, error);
        if (!ok) {
            ef_error_prefix(error, "%s", path);
        }
    }
    if (!ok) {
        ef_alignment_free(self);
        return NULL;
    }
    compare_cells(self);
    if (!self->is_on_grid) {
        tell_difference(self);
    }
    return self;
}

void ef_alignment_free(ef_alignment *self) {
    if (self != NULL) {
        forget_ways(self);
        ef_frame_close(&self->frame);
        free(self);
    }
}

bool ef_is_laid_like(GDALDatasetH first, GDALDatasetH second) {
    double transforms[2][EF_TRANSFORM_SIZE];
    OGRSpatialReferenceH maps[] = {GDALGetSpatialRef(first), GDALGetSpatialRef(second)};
    bool same = GDALGetRasterXSize(first) == GDALGetRasterXSize(second) &&
                GDALGetRasterYSize(first) == GDALGetRasterYSize(second) &&
                GDALGetGeoTransform(first, transforms[0]) == CE_None &&
                GDALGetGeoTransform(second, transforms[1]) == CE_None &&
                (maps[0] == NULL || maps[1] == NULL || OSRIsSame(maps[0], maps[1]));
    for (size_t i = 0; same && i < EF_TRANSFORM_SIZE; i++) {
        same = transforms[0][i] == transforms[1][i];
    }
    return same;
}
