#include "lib/geo/alignment.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <math.h>
#include <ogr_srs_api.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The places in a GDAL geotransform. */
enum {
    WEST,
    WIDTH,
    ROW_SKEW,
    NORTH,
    COLUMN_SKEW,
    HEIGHT,
    TRANSFORM_SIZE,
};

static const double slack_cells = 0.01; /* how far any cell may lie from where the grid puts it */
static const double notable_stretch = 0.02;
static const double most_stretch = 0.05;

/* How the map lies on the globe, at its centre. */
typedef struct {
    bool known;
    double lon_deg;
    double lat_deg;
    double north_deg; /* the true bearing of the grid's north */
    double stretch;   /* a length on the map over that on the ground, less 1; the worse axis's */
} placement;

static placement place(GDALDatasetH dataset, const double *transform) {
    OGRSpatialReferenceH map = GDALGetSpatialRef(dataset);
    if (map == NULL || !(OSRIsProjected(map) || OSRIsGeographic(map))) {
        return (placement){0};
    }
    const double step = OSRIsGeographic(map) ? 1e-4 : 10.0;
    double column = GDALGetRasterXSize(dataset) / 2.0;
    double row = GDALGetRasterYSize(dataset) / 2.0;
    double east = transform[WEST] + column * transform[WIDTH] + row * transform[ROW_SKEW];
    double north = transform[NORTH] + column * transform[COLUMN_SKEW] + row * transform[HEIGHT];
    double x[] = {east, east, east + step};
    double y[] = {north, north + step, north};
    OGRSpatialReferenceH globe = OSRCloneGeogCS(map);
    if (globe == NULL) {
        return (placement){0};
    }
    OSRSetAxisMappingStrategy(globe, OAMS_TRADITIONAL_GIS_ORDER);
    OGRCoordinateTransformationH way = OCTNewCoordinateTransformation(map, globe);
    bool known = way != NULL && OCTTransform(way, 3, x, y, NULL) && isfinite(x[0] + x[1] + x[2]);
    double unit_rad = OSRGetAngularUnits(globe, NULL);
    double major_m = OSRGetSemiMajor(globe, NULL);
    double eccentricity2 = 1.0 - pow(OSRGetSemiMinor(globe, NULL) / major_m, 2.0);
    OCTDestroyCoordinateTransformation(way);
    OSRRelease(globe);
    if (!known) {
        return (placement){0};
    }
    double bulge = 1.0 - eccentricity2 * pow(sin(y[0] * unit_rad), 2.0);
    double lon_m = unit_rad * major_m / sqrt(bulge) * cos(y[0] * unit_rad);
    double lat_m = unit_rad * major_m * (1.0 - eccentricity2) / pow(bulge, 1.5);
    double up = step / hypot((x[1] - x[0]) * lon_m, (y[1] - y[0]) * lat_m) - 1.0;
    double across = step / hypot((x[2] - x[0]) * lon_m, (y[2] - y[0]) * lat_m) - 1.0;
    return (placement){true, x[0] * unit_rad / EF_RAD_PER_DEG, y[0] * unit_rad / EF_RAD_PER_DEG,
                       atan2((x[1] - x[0]) * lon_m, (y[1] - y[0]) * lat_m) / EF_RAD_PER_DEG,
                       fabs(up) > fabs(across) ? up : across};
}

static int utm_code(const placement *where) {
    int zone = (int)floor(fmod(where->lon_deg + 540.0, 360.0) / 6.0) + 1;
    return (where->lat_deg >= 0.0 ? 32600 : 32700) + zone;
}

/* Adds a word as a shell would need it. */
static void add_quoted(ef_buffer *text, const char *word) {
    ef_buffer_print(text, " '");
    for (; *word != '\0'; word++) {
        ef_buffer_add(text, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    }
    ef_buffer_print(text, "'");
}

/* Fails with a cause, and the command that mends it. Frees `options`. */
static bool refuse(const char *path, const char *cause, ef_buffer *options, ef_error *error) {
    add_quoted(options, path);
    if (options->failed) {
        (void)ef_out_of_memory(error);
    } else {
        ef_error_set(error, EF_BAD_INPUT,
                     "%s: %s; convert it with: gdalwarp -r near%s converted.tif", path, cause,
                     options->text);
    }
    free(options->text);
    return false;
}

/* Why lengths on this map are not metres on the ground, or NULL. */
static const char *unit_fault(GDALDatasetH dataset, const placement *where) {
    OGRSpatialReferenceH map = GDALGetSpatialRef(dataset);
    if (map != NULL && OSRIsGeographic(map)) {
        return "its map units are degrees, not metres";
    }
    const char *header = GDALGetMetadataItem(dataset, "LINEAR_UNIT", NULL);
    if (map != NULL ? fabs(OSRGetLinearUnits(map, NULL) - 1.0) > 1e-9
                    : header != NULL && strcasecmp(header, "Meters") != 0) {
        return "its map units are feet or the like, not metres";
    }
    return fabs(where->stretch) > most_stretch
               ? "its projection stretches lengths here by more than 5 %"
               : NULL;
}

static const char *shape_fault(GDALDatasetH dataset, const double *transform) {
    double side = fmax(GDALGetRasterXSize(dataset), GDALGetRasterYSize(dataset));
    double slack = slack_cells * hypot(transform[WIDTH], transform[COLUMN_SKEW]) / side;
    if (fabs(transform[ROW_SKEW]) > slack || fabs(transform[COLUMN_SKEW]) > slack) {
        return "its grid is rotated";
    }
    if (transform[HEIGHT] > 0.0 || transform[WIDTH] < 0.0) {
        return "its rows run from the south, or its columns from the east";
    }
    return fabs(transform[WIDTH] + transform[HEIGHT]) > slack ? "its cells are not square" : NULL;
}

static bool read_transform(GDALDatasetH dataset, const char *path, double *transform,
                           ef_error *error) {
    bool ok = GDALGetGeoTransform(dataset, transform) == CE_None;
    for (size_t i = 0; ok && i < TRANSFORM_SIZE; i++) {
        ok = isfinite(transform[i]);
    }
    return ok || ef_bad_input(error,
                              "%s: it does not say where it lies or how large its cells are; give "
                              "its corners with gdal_translate -a_ullr WEST NORTH EAST SOUTH",
                              path);
}

static bool check_usable(GDALDatasetH dataset, const char *path, const double *transform,
                         const placement *where, ef_error *error) {
    ef_buffer options = {0};
    double cell = hypot(transform[WIDTH], transform[COLUMN_SKEW]);
    const char *fault = unit_fault(dataset, where);
    if (fault == NULL && GDALGetSpatialRef(dataset) == NULL && cell < 0.01) {
        fault = "it has no projection, and cells so small that its map units must be degrees";
    }
    if (fault != NULL) {
        if (where->known) {
            ef_buffer_print(&options, " -t_srs EPSG:%d", utm_code(where));
        } else {
            ef_buffer_print(&options, " -s_srs ITS_PROJECTION -t_srs A_PROJECTION_IN_METRES");
        }
        return refuse(path, fault, &options, error);
    }
    fault = shape_fault(dataset, transform);
    if (fault != NULL) {
        cell = fmin(cell, hypot(transform[ROW_SKEW], transform[HEIGHT]));
        ef_buffer_print(&options, " -tr %.10g %.10g", cell, cell);
        return refuse(path, fault, &options, error);
    }
    return true;
}

static void describe(ef_landscape *self, OGRSpatialReferenceH map, const char *path,
                     const placement *where) {
    if (!where->known) {
        ef_buffer_print(&self->description, "projection: none\n");
        ef_buffer_print(&self->warnings,
                        "%s: has no projection that places it on Earth, so its coordinates are "
                        "taken as metres and the results have none; is its .prj file missing?\n",
                        path);
        return;
    }
    const char *name = OSRGetName(map);
    ef_buffer_print(&self->description, "projection: %s\n", name != NULL ? name : "unnamed");
    ef_buffer_print(&self->description,
                    "directions: from the grid's north, which is %.1f degrees %s of true north\n",
                    fabs(where->north_deg), where->north_deg < 0.0 ? "west" : "east");
    if (fabs(where->stretch) > notable_stretch) {
        ef_buffer_print(&self->warnings,
                        "%s: its projection changes lengths here by %+.1f %%, and the fire's run "
                        "with them; EPSG:%d would not\n",
                        path, 100.0 * where->stretch, utm_code(where));
    }
}

bool ef_align_first(ef_landscape *self, GDALDatasetH dataset, const char *path, ef_error *error) {
    double transform[TRANSFORM_SIZE];
    if (!read_transform(dataset, path, transform, error)) {
        return false;
    }
    placement where = place(dataset, transform);
    if (!check_usable(dataset, path, transform, &where, error)) {
        return false;
    }
    if (!ef_landscape_set_size(self, GDALGetRasterXSize(dataset), GDALGetRasterYSize(dataset),
                               transform[WIDTH], error)) {
        ef_error_prefix(error, "%s", path);
        return false;
    }
    self->grid.west_m = transform[WEST];
    self->grid.north_m = transform[NORTH];
    if (where.known) {
        ef_buffer_print(&self->projection, "%s", GDALGetProjectionRef(dataset));
    }
    describe(self, GDALGetSpatialRef(dataset), path, &where);
    return true;
}

static bool on_grid(const ef_grid *grid, GDALDatasetH dataset, const double *transform) {
    double slack_m = slack_cells * grid->cell_m;
    return GDALGetRasterXSize(dataset) == grid->columns &&
           GDALGetRasterYSize(dataset) == grid->rows && shape_fault(dataset, transform) == NULL &&
           fabs(transform[WEST] - grid->west_m) <= slack_m &&
           fabs(transform[NORTH] - grid->north_m) <= slack_m &&
           fabs(transform[WIDTH] - grid->cell_m) * fmax(grid->columns, grid->rows) <= slack_m;
}

/* One projection has many spellings, so two that differ are judged by where they put the grid. */
static bool same_projection(const ef_grid *grid, OGRSpatialReferenceH first,
                            OGRSpatialReferenceH other) {
    if (first == NULL || other == NULL || OSRIsSame(first, other)) {
        return true;
    }
    const double x_m[] = {grid->west_m, grid->west_m + grid->columns * grid->cell_m};
    const double y_m[] = {grid->north_m, grid->north_m - grid->rows * grid->cell_m};
    double x[] = {x_m[0], x_m[1]};
    double y[] = {y_m[0], y_m[1]};
    OGRCoordinateTransformationH way = OCTNewCoordinateTransformation(first, other);
    bool same = way != NULL && OCTTransform(way, 2, x, y, NULL);
    OCTDestroyCoordinateTransformation(way);
    for (size_t i = 0; same && i < EF_COUNT(x); i++) {
        same = hypot(x[i] - x_m[i], y[i] - y_m[i]) <= grid->cell_m / 4.0;
    }
    return same;
}

static void add_target_projection(ef_buffer *options, OGRSpatialReferenceH map) {
    const char *authority = OSRGetAuthorityName(map, NULL);
    const char *code = OSRGetAuthorityCode(map, NULL);
    char *text = NULL;
    ef_buffer_print(options, " -t_srs");
    if (authority != NULL && code != NULL) {
        add_quoted(options, CPLSPrintf("%s:%s", authority, code));
    } else {
        OSRExportToProj4(map, &text);
        add_quoted(options, text != NULL ? text : "");
    }
    CPLFree(text);
}

static bool align_to(const ef_landscape *self, OGRSpatialReferenceH map, const char *first_path,
                     GDALDatasetH dataset, const char *path, ef_error *error) {
    const ef_grid *grid = &self->grid;
    double transform[TRANSFORM_SIZE];
    if (!read_transform(dataset, path, transform, error)) {
        return false;
    }
    bool same = same_projection(grid, map, GDALGetSpatialRef(dataset));
    if (same && on_grid(grid, dataset, transform)) {
        return true;
    }
    ef_buffer options = {0};
    if (!same) {
        add_target_projection(&options, map);
    }
    ef_buffer_print(&options, " -te %.12g %.12g %.12g %.12g -ts %d %d", grid->west_m,
                    grid->north_m - grid->rows * grid->cell_m,
                    grid->west_m + grid->columns * grid->cell_m, grid->north_m, grid->columns,
                    grid->rows);
    char cause[EF_ERROR_SIZE / 2];
    snprintf(cause, sizeof cause, "its %s not that of the fuel layer, %s",
             same ? "grid (extent or cell size) is" : "projection is", first_path);
    return refuse(path, cause, &options, error);
}

bool ef_align_next(const ef_landscape *self, GDALDatasetH first, const char *first_path,
                   GDALDatasetH dataset, const char *path, ef_error *error) {
    return align_to(self, GDALGetSpatialRef(first), first_path, dataset, path, error);
}

bool ef_align_other(const ef_landscape *self, GDALDatasetH dataset, const char *path,
                    ef_error *error) {
    const char *wkt = ef_landscape_projection(self);
    OGRSpatialReferenceH map = *wkt != '\0' ? OSRNewSpatialReference(wkt) : NULL;
    if (map != NULL) {
        OSRSetAxisMappingStrategy(map, OAMS_TRADITIONAL_GIS_ORDER);
    }
    bool ok = align_to(self, map, "the landscape's", dataset, path, error);
    OSRDestroySpatialReference(map);
    return ok;
}
