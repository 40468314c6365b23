#include "lib/geo/frame.h"

#include <cpl_string.h>
#include <math.h>
#include <string.h>

#include "lib/geo/reference.h"

#define FOOT_M 0.3048

static bool read_transform(ef_frame *self, GDALDatasetH dataset, const char *path,
                           ef_error *error) {
    double inverse[EF_TRANSFORM_SIZE];
    bool ok = GDALGetGeoTransform(dataset, self->transform) == CE_None;
    for (size_t i = 0; ok && i < EF_TRANSFORM_SIZE; i++) {
        ok = isfinite(self->transform[i]);
    }
    /* Some formats give this for a picture that lies nowhere. */
    ok = ok && !(self->transform[EF_WEST] == 0.0 && self->transform[EF_NORTH] == 0.0 &&
                 self->transform[EF_CELL_WIDTH] == 1.0 && self->transform[EF_CELL_HEIGHT] == 1.0);
    return (ok && GDALInvGeoTransform(self->transform, inverse)) ||
           ef_bad_input(error,
                        "%s: it does not say where it lies or how large its cells are; give "
                        "its corners with gdal_translate -a_ullr WEST NORTH EAST SOUTH",
                        path);
}

/* Cells of under a centimetre, within the range of longitudes and latitudes. */
static bool must_be_degrees(const ef_frame *self) {
    double x = 0.0;
    double y = 0.0;
    ef_frame_point(self, self->columns / 2.0, self->rows / 2.0, &x, &y);
    return hypot(self->transform[EF_CELL_WIDTH], self->transform[EF_COLUMN_SKEW]) < 0.01 &&
           fabs(x) <= 360.0 && fabs(y) <= 90.0;
}

/* GDAL names the metres and feet of an .lcp header, and is silent on its kilometres. */
static double header_unit_m(GDALDatasetH dataset) {
    const char *unit = GDALGetMetadataItem(dataset, "LINEAR_UNIT", NULL);
    if (unit == NULL) {
        return EQUAL(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "LCP") ? 1000.0 : 1.0;
    }
    return EQUAL(unit, "Feet") ? FOOT_M : 1.0;
}

static void restate_in_metres(ef_frame *self) {
    if (OSRIsGeographic(self->map)) {
        return;
    }
    self->unit_m = OSRGetLinearUnits(self->map, NULL);
    if (!OSRIsProjected(self->map)) {
        ef_frame_close(self);
    } else if (self->unit_m != 1.0) {
        const char *own = OSRGetName(self->map);
        char *name = CPLStrdup(CPLSPrintf("%.200s, in metres", own != NULL ? own : "unnamed"));
        OSRSetLinearUnitsAndUpdateParameters(self->map, SRS_UL_METER, 1.0);
        OSRSetProjCS(self->map, name);
        CPLFree(name);
    }
}

static bool assume_map(ef_frame *self, GDALDatasetH dataset, const ef_landscape *landscape,
                       ef_error *error) {
    const char *wkt = landscape != NULL ? ef_landscape_own_projection(landscape) : "";
    self->unit_m = landscape != NULL ? landscape->own_unit_m : header_unit_m(dataset);
    if (*wkt != '\0' && (self->map = ef_reference_from_wkt(wkt, error)) == NULL) {
        return false;
    }
    if (must_be_degrees(self) && (self->map == NULL || !OSRIsGeographic(self->map))) {
        ef_frame_close(self);
        self->unit_m = 1.0;
        self->taken_as_wgs84 = true;
        self->map = ef_reference_from_wkt(SRS_WKT_WGS84_LAT_LONG, error);
        return self->map != NULL;
    }
    return true;
}

bool ef_frame_read(ef_frame *self, GDALDatasetH dataset, const char *path,
                   const ef_landscape *landscape, ef_error *error) {
    *self = (ef_frame){
        .columns = GDALGetRasterXSize(dataset), .rows = GDALGetRasterYSize(dataset), .unit_m = 1.0};
    if (!read_transform(self, dataset, path, error) ||
        !ef_reference_of_file(GDALGetSpatialRef(dataset), path, &self->map, error)) {
        return false;
    }
    if (self->map != NULL) {
        restate_in_metres(self);
    } else if (!assume_map(self, dataset, landscape, error)) {
        return false;
    }
    for (size_t i = 0; i < EF_TRANSFORM_SIZE; i++) {
        self->transform[i] *= self->unit_m;
    }
    return true;
}

void ef_frame_close(ef_frame *self) {
    ef_reference_free(self->map);
    self->map = NULL;
}

void ef_frame_point(const ef_frame *self, double column, double row, double *x, double *y) {
    const double *transform = self->transform;
    *x = transform[EF_WEST] + column * transform[EF_CELL_WIDTH] + row * transform[EF_ROW_SKEW];
    *y = transform[EF_NORTH] + column * transform[EF_COLUMN_SKEW] + row * transform[EF_CELL_HEIGHT];
}

ef_placement ef_frame_place(const ef_frame *self) {
    OGRSpatialReferenceH globe = self->map != NULL ? OSRCloneGeogCS(self->map) : NULL;
    if (globe == NULL) {
        return (ef_placement){0};
    }
    const double step = OSRIsGeographic(self->map) ? 1e-4 : 10.0;
    double east = 0.0;
    double north = 0.0;
    ef_frame_point(self, self->columns / 2.0, self->rows / 2.0, &east, &north);
    double x[] = {east, east, east + step};
    double y[] = {north, north + step, north};
    OSRSetAxisMappingStrategy(globe, OAMS_TRADITIONAL_GIS_ORDER);
    OGRCoordinateTransformationH way = OCTNewCoordinateTransformation(self->map, globe);
    bool known = way != NULL && OCTTransform(way, 3, x, y, NULL) && isfinite(x[0] + x[1] + x[2]);
    double unit_rad = OSRGetAngularUnits(globe, NULL);
    double major_m = OSRGetSemiMajor(globe, NULL);
    double eccentricity2 = 1.0 - pow(OSRGetSemiMinor(globe, NULL) / major_m, 2.0);
    OCTDestroyCoordinateTransformation(way);
    OSRRelease(globe);
    if (!known) {
        return (ef_placement){0};
    }
    double bulge = 1.0 - eccentricity2 * pow(sin(y[0] * unit_rad), 2.0);
    double lon_m = major_m / sqrt(bulge) * cos(y[0] * unit_rad);
    double lat_m = major_m * (1.0 - eccentricity2) / pow(bulge, 1.5);
    double east_m[3];
    double north_m[3];
    for (size_t i = 1; i < 3; i++) {
        east_m[i] = remainder((x[i] - x[0]) * unit_rad, 2.0 * EF_PI) * lon_m;
        north_m[i] = (y[i] - y[0]) * unit_rad * lat_m;
    }
    double up = step / hypot(east_m[1], north_m[1]) - 1.0;
    double across = step / hypot(east_m[2], north_m[2]) - 1.0;
    return (ef_placement){
        true, remainder(x[0] * unit_rad / EF_RAD_PER_DEG, 360.0), y[0] * unit_rad / EF_RAD_PER_DEG,
        atan2(east_m[1], north_m[1]) / EF_RAD_PER_DEG, fabs(up) > fabs(across) ? up : across};
}
