#include "lib/geo/conversion.h"

#include <cpl_string.h>
#include <math.h>
#include <string.h>

#include "lib/geo/frame.h"
#include "lib/geo/guard.h"
#include "lib/geo/reference.h"

enum {
    EDGE_STEPS = 32
};

static const double notable_stretch = 0.02;
static const double most_stretch = 0.05;
static const double most_half_width_m = 1.25e6; /* where a transverse Mercator stretches by 2 % */
static const double most_cells = 1e9;

typedef struct {
    double west_m;
    double east_m;
    double south_m;
    double north_m;
    double cell_m;
} extent;

/* Why lengths on this map are not lengths on the ground, or NULL. */
static const char *projection_fault(const ef_frame *frame, const ef_placement *where) {
    if (!where->known) {
        return NULL;
    }
    if (OSRIsGeographic(frame->map)) {
        return "is in degrees";
    }
    const char *method = OSRGetAttrValue(frame->map, "PROJECTION", 0);
    bool is_mercator = method != NULL && STARTS_WITH_CI(method, "Mercator");
    return is_mercator || fabs(where->stretch) > most_stretch
               ? "is in a projection that stretches the ground"
               : NULL;
}

static const char *shape_fault(const ef_frame *frame) {
    const double *transform = frame->transform;
    double slack = EF_SLACK_CELLS * hypot(transform[EF_CELL_WIDTH], transform[EF_COLUMN_SKEW]) /
                   fmax(frame->columns, frame->rows);
    if (fabs(transform[EF_ROW_SKEW]) > slack || fabs(transform[EF_COLUMN_SKEW]) > slack) {
        return "has a rotated grid";
    }
    if (transform[EF_CELL_HEIGHT] > 0.0 || transform[EF_CELL_WIDTH] < 0.0) {
        return "runs from the south or the east";
    }
    return fabs(transform[EF_CELL_WIDTH] + transform[EF_CELL_HEIGHT]) > slack
               ? "has cells that are not square"
               : NULL;
}

/* A transverse Mercator about the map's centre: there, lengths are true and north is true north. */
static OGRSpatialReferenceH local_map(const ef_frame *frame, const ef_placement *where) {
    const double origin_m = 500000.0;
    double lon_deg = round(where->lon_deg * 100.0) / 100.0;
    double lat_deg = round(where->lat_deg * 100.0) / 100.0;
    OGRSpatialReferenceH map = OSRNewSpatialReference(NULL);
    OSRSetProjCS(map, CPLSPrintf("Transverse Mercator about lon %.2f, lat %.2f", lon_deg, lat_deg));
    OSRCopyGeogCSFrom(map, frame->map);
    OSRSetTM(map, lat_deg, lon_deg, 1.0, origin_m, origin_m);
    OSRSetLinearUnits(map, SRS_UL_METER, 1.0);
    OSRSetAxisMappingStrategy(map, OAMS_TRADITIONAL_GIS_ORDER);
    return map;
}

static bool carry(const ef_frame *frame, OGRCoordinateTransformationH way, double column,
                  double row, double *x_m, double *y_m) {
    ef_frame_point(frame, column, row, x_m, y_m);
    return (way == NULL || OCTTransform(way, 1, x_m, y_m, NULL)) && isfinite(*x_m + *y_m);
}

/* The box about a frame's edges, and the shorter side of its middle cell, so that none is lost. */
static bool measure(const ef_frame *frame, OGRCoordinateTransformationH way, extent *box) {
    *box = (extent){INFINITY, -INFINITY, INFINITY, -INFINITY, 0.0};
    double x_m[3];
    double y_m[3];
    for (int i = 0; i <= EDGE_STEPS; i++) {
        for (int j = 0; j <= EDGE_STEPS; j += i % EDGE_STEPS == 0 ? 1 : EDGE_STEPS) {
            if (!carry(frame, way, (double)frame->columns * i / EDGE_STEPS,
                       (double)frame->rows * j / EDGE_STEPS, x_m, y_m)) {
                return false;
            }
            *box = (extent){fmin(box->west_m, *x_m), fmax(box->east_m, *x_m),
                            fmin(box->south_m, *y_m), fmax(box->north_m, *y_m), 0.0};
        }
    }
    if (way == NULL) {
        box->cell_m = fmin(hypot(frame->transform[EF_CELL_WIDTH], frame->transform[EF_COLUMN_SKEW]),
                           hypot(frame->transform[EF_ROW_SKEW], frame->transform[EF_CELL_HEIGHT]));
        return true;
    }
    for (int i = 0; i < 3; i++) {
        if (!carry(frame, way, frame->columns / 2.0 + (i == 1), frame->rows / 2.0 + (i == 2),
                   &x_m[i], &y_m[i])) {
            return false;
        }
    }
    box->cell_m =
        fmin(hypot(x_m[1] - x_m[0], y_m[1] - y_m[0]), hypot(x_m[2] - x_m[0], y_m[2] - y_m[0]));
    /* The edges of a map of the whole Earth meet, so its cells are counted too. */
    return box->cell_m > 0.0 &&
           fmax(box->east_m - box->west_m, box->cell_m * frame->columns) <= 2.0 * most_half_width_m;
}

/* Round figures, which every host arrives at whatever the last digits of its projections. */
static void round_off(extent *box) {
    double per_digit = pow(10.0, 2.0 - floor(log10(box->cell_m)));
    box->cell_m = floor(box->cell_m * per_digit + 0.01) / per_digit;
    box->west_m = round(box->west_m);
    box->north_m = round(box->north_m);
}

static bool set_grid(ef_landscape *self, const ef_frame *frame, ef_error *error) {
    const double *transform = frame->transform;
    double columns = frame->columns;
    double rows = frame->rows;
    extent box = {.west_m = transform[EF_WEST],
                  .north_m = transform[EF_NORTH],
                  .cell_m = transform[EF_CELL_WIDTH]};
    if (self->from_own != NULL || shape_fault(frame) != NULL) {
        if (!measure(frame, self->from_own, &box)) {
            return ef_bad_input(error,
                                "it spans too much of the Earth for one flat map, or its "
                                "coordinates are not in its projection; crop it to under %g km "
                                "wide, or check its projection",
                                2.0 * most_half_width_m / 1000.0);
        }
        if (self->from_own != NULL) {
            round_off(&box);
        }
        columns = fmax(round((box.east_m - box.west_m) / box.cell_m), 1.0);
        rows = fmax(round((box.north_m - box.south_m) / box.cell_m), 1.0);
    }
    if (columns * rows > most_cells) {
        return ef_bad_input(error,
                            "a grid of %.0f x %.0f cells is too large: the limit for a file is "
                            "%.0f cells; crop it with gdal_translate -projwin, or use larger cells",
                            columns, rows, most_cells);
    }
    if (!ef_landscape_set_size(self, columns, rows, box.cell_m, error)) {
        return false;
    }
    self->grid.west_m = box.west_m;
    self->grid.north_m = box.north_m;
    return true;
}

static void print_wkt(ef_buffer *text, OGRSpatialReferenceH map) {
    char *wkt = NULL;
    if (OSRExportToWkt(map, &wkt) != OGRERR_NONE) {
        CPLFree(wkt);
        OSRExportToWktEx(map, &wkt, (const char *const[]){"FORMAT=WKT2", NULL});
    }
    ef_buffer_print(text, "%s", wkt != NULL ? wkt : "");
    CPLFree(wkt);
}

static void describe(ef_landscape *self, OGRSpatialReferenceH map, const char *path,
                     const ef_placement *where) {
    if (!where->known) {
        ef_buffer_print(&self->description, "projection: none\n");
        ef_buffer_print(&self->warnings,
                        "%s: has no projection that places it on Earth, so its coordinates are "
                        "taken as %s and the results have none; is its .prj file missing?\n",
                        path, self->own_unit_m == 1.0 ? "metres" : "its header says");
        return;
    }
    const char *name = OSRGetName(map);
    ef_buffer_print(&self->description, "projection: %s\n", name != NULL ? name : "unnamed");
    ef_buffer_print(&self->description,
                    "directions: from the grid's north, which is %.1f degrees %s of true north\n",
                    fabs(where->north_deg), where->north_deg < 0.0 ? "west" : "east");
    if (fabs(where->stretch) > notable_stretch) {
        int zone = (int)floor(fmod(where->lon_deg + 540.0, 360.0) / 6.0) + 1;
        ef_buffer_print(&self->warnings,
                        "%s: its projection changes lengths here by %+.1f %%, and the fire's run "
                        "with them; EPSG:%d would not\n",
                        path, 100.0 * where->stretch,
                        (where->lat_deg >= 0.0 ? 32600 : 32700) + zone);
    }
}

static void tell_conversion(ef_landscape *self, const ef_frame *frame, const char *path,
                            const char *fault) {
    if (frame->taken_as_wgs84) {
        ef_buffer_print(&self->warnings,
                        "%s: has no projection, and is taken as WGS 84 longitude and latitude; is "
                        "its .prj file missing?\n",
                        path);
    }
    if (fault != NULL) {
        bool moved = self->from_own != NULL || self->own_unit_m != 1.0;
        ef_buffer_print(&self->warnings,
                        "%s: %s, so it is converted to square cells of %.10g m, north up, and the "
                        "results are on that grid%s\n",
                        path, fault, self->grid.cell_m,
                        moved ? "; x and y in the scenario stay in the file's own coordinates"
                              : "");
    }
}

static bool choose(ef_landscape *self, const ef_frame *frame, const char *path, ef_error *error) {
    ef_placement where = ef_frame_place(frame);
    const char *fault = projection_fault(frame, &where);
    OGRSpatialReferenceH local = fault != NULL ? local_map(frame, &where) : NULL;
    bool ok = where.known || frame->map == NULL ||
              ef_bad_input(error, "its coordinates are no place in its projection; check both");
    if (local != NULL) {
        self->from_own = OCTNewCoordinateTransformation(frame->map, local);
        self->to_own = OCTNewCoordinateTransformation(local, frame->map);
        ok = (self->from_own != NULL && self->to_own != NULL) ||
             ef_bad_input(error, "its projection cannot be converted: %s", ef_gdal_cause());
        print_wkt(&self->own_projection, frame->map);
        where.north_deg = where.stretch = 0.0;
    }
    fault = fault != NULL ? fault : shape_fault(frame);
    if (fault == NULL && frame->unit_m != 1.0) {
        fault = frame->unit_m < 1.0 ? "is in feet" : "is not in metres";
    }
    self->is_converted = fault != NULL;
    self->own_unit_m = frame->unit_m;
    ok = ok && set_grid(self, frame, error);
    if (ok) {
        if (where.known) {
            print_wkt(&self->projection, local != NULL ? local : frame->map);
            self->north_deg = where.north_deg;
        }
        describe(self, local != NULL ? local : frame->map, path, &where);
        tell_conversion(self, frame, path, fault);
    } else {
        ef_error_prefix(error, "%s", path);
    }
    ef_reference_free(local);
    return ok;
}

bool ef_choose_grid(ef_landscape *self, GDALDatasetH dataset, const char *path, ef_error *error) {
    ef_frame frame;
    bool ok =
        ef_frame_read(&frame, dataset, path, NULL, error) && choose(self, &frame, path, error);
    ef_frame_close(&frame);
    return ok;
}
