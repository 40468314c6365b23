#include "lib/geo/vectors.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/geo/guard.h"
#include "lib/geo/open.h"
#include "lib/geo/reference.h"

typedef struct {
    const ef_landscape *landscape;
    const ef_shapes *shapes;
    ef_shape_visitor *visit;
    void *context;
    ef_error *error;

    OGRSpatialReferenceH map;         /* NULL if the landscape has none */
    OGRSpatialReferenceH beside;      /* the projection in the file's .prj, once it was needed */
    OGRCoordinateTransformationH way; /* from the layer in hand; NULL if none is needed */
    double unit_m;                    /* by which its coordinates are multiplied first */
    bool is_geojson;                  /* which claims degrees whatever it holds */
    size_t count;                     /* of shapes so far */
    size_t shapeless;                 /* features with none */
} walk;

static void scale(OGRGeometryH shape, double factor) {
    for (int i = 0; i < OGR_G_GetGeometryCount(shape); i++) {
        scale(OGR_G_GetGeometryRef(shape, i), factor);
    }
    int count = OGR_G_GetDimension(shape) < 2 && OGR_G_GetGeometryCount(shape) == 0
                    ? OGR_G_GetPointCount(shape)
                    : 0;
    for (int i = 0; i < count; i++) {
        OGR_G_SetPoint_2D(shape, i, OGR_G_GetX(shape, i) * factor, OGR_G_GetY(shape, i) * factor);
    }
}

static bool visit_feature(walk *self, OGRFeatureH feature) {
    OGRGeometryH stored = OGR_F_GetGeometryRef(feature);
    if (stored == NULL || OGR_G_IsEmpty(stored)) {
        self->shapeless++;
        return true;
    }
    self->count++;
    OGRGeometryH shape = OGR_G_GetLinearGeometry(stored, 0.0, NULL);
    if (shape != NULL) {
        OGR_G_FlattenTo2D(shape);
        OGR_G_CloseRings(shape);
        if (self->unit_m != 1.0) {
            scale(shape, self->unit_m);
        }
    }
    bool ok =
        (shape != NULL &&
         (self->way == NULL || OGR_G_Transform(shape, self->way) == OGRERR_NONE)) ||
        ef_bad_input(self->error,
                     "feature %lld cannot be put in the landscape's projection: %s; check "
                     "the projection that the file states (GeoJSON's is longitude and latitude)",
                     OGR_F_GetFID(feature), ef_gdal_cause());
    if (ok) {
        OGR_G_AssignSpatialReference(shape, NULL);
        ok = self->visit(self->context, shape, self->error);
    }
    OGR_G_DestroyGeometry(shape);
    return ok;
}

/* Whether a layer that states no projection is far off the map, and within the range of degrees. */
static bool must_be_degrees(const walk *self, OGRLayerH layer) {
    OGREnvelope box;
    if (OGR_L_GetExtent(layer, &box, TRUE) != OGRERR_NONE || fmax(-box.MinX, box.MaxX) > 360.0 ||
        fmax(-box.MinY, box.MaxY) > 90.0) {
        return false;
    }
    const double far_m = 1e5;
    const ef_grid *grid = &self->landscape->grid;
    double x_m = (box.MinX + box.MaxX) / 2.0;
    double y_m = (box.MinY + box.MaxY) / 2.0;
    ef_error error = {0};
    return ef_landscape_from_own(self->landscape, &x_m, &y_m, &error) &&
           hypot(x_m - grid->west_m, y_m - grid->north_m) >
               far_m + hypot(grid->columns, grid->rows) * grid->cell_m;
}

/* The projection to take a layer in, which the caller frees. One that states none is in the
 * coordinates of the landscape's files. */
static OGRSpatialReferenceH projection_of(walk *self, OGRLayerH layer,
                                          OGRSpatialReferenceH stated) {
    if (stated != NULL) {
        return OSRClone(stated);
    }
    if (self->beside != NULL) {
        return OSRClone(self->beside);
    }
    const char *own = ef_landscape_own_projection(self->landscape);
    if (!must_be_degrees(self, layer) || strncmp(own, "GEOG", strlen("GEOG")) == 0) {
        self->unit_m = self->landscape->own_unit_m;
        return ef_reference_from_wkt(own, self->error);
    }
    if (self->shapes->warnings != NULL) {
        ef_buffer_print(self->shapes->warnings,
                        "%s: has no projection, and is taken as WGS 84 longitude and latitude\n",
                        self->shapes->path);
    }
    return ef_reference_from_wkt(SRS_WKT_WGS84_LAT_LONG, self->error);
}

/* A GeoPackage says that it has no projection by naming an undefined one. */
static OGRSpatialReferenceH stated_by(OGRLayerH layer) {
    OGRSpatialReferenceH stated = OGR_L_GetSpatialRef(layer);
    const char *name = stated != NULL ? OSRGetName(stated) : NULL;
    return name == NULL || OSRIsLocal(stated) || STARTS_WITH_CI(name, "Undefined") ? NULL : stated;
}

static bool find_way(walk *self, OGRLayerH layer) {
    self->way = NULL;
    self->unit_m = self->map != NULL ? 1.0 : self->landscape->own_unit_m;
    OGRSpatialReferenceH stated = stated_by(layer);
    if (self->map == NULL) {
        return stated == NULL || !OSRIsGeographic(stated) || self->is_geojson ||
               ef_bad_input(self->error,
                            "it is in longitude and latitude, and the landscape has no projection "
                            "to put it in; give it in x and y, or add the landscape's .prj file");
    }
    if (stated == NULL && self->beside == NULL &&
        !ef_reference_of_file(NULL, self->shapes->path, &self->beside, self->error)) {
        return false;
    }
    OGRSpatialReferenceH own = projection_of(self, layer, stated);
    if (own == NULL) {
        return false;
    }
    self->way = OCTNewCoordinateTransformation(own, self->map);
    OSRRelease(own);
    return self->way != NULL ||
           ef_bad_input(self->error, "its projection cannot be converted: %s", ef_gdal_cause());
}

static bool visit_layer(walk *self, OGRLayerH layer) {
    const char *where = self->shapes->where;
    bool ok = find_way(self, layer);
    CPLErrorReset();
    if (ok && where != NULL &&
        (OGR_L_SetAttributeFilter(layer, where) != OGRERR_NONE || ef_gdal_failed())) {
        ok = ef_bad_input(self->error, "cannot pick features of layer \"%s\" where %s: %.*s",
                          OGR_L_GetName(layer), where, (int)strcspn(ef_gdal_cause(), "\n"),
                          ef_gdal_cause());
    }
    OGR_L_ResetReading(layer);
    for (bool more = true; ok && more;) {
        CPLErrorReset();
        OGRFeatureH feature = OGR_L_GetNextFeature(layer);
        more = feature != NULL;
        ok = ef_gdal_failed() ? ef_bad_input(self->error, "cannot read it: %s", ef_gdal_cause())
                              : !more || visit_feature(self, feature);
        OGR_F_Destroy(feature);
    }
    OCTDestroyCoordinateTransformation(self->way);
    return ok;
}

/* GPX gives the points of its routes and tracks a second time, as layers. */
static bool is_wanted(const walk *self, GDALDatasetH dataset, OGRLayerH layer) {
    const char *name = OGR_L_GetName(layer);
    if (self->shapes->layer != NULL) {
        return EQUAL(name, self->shapes->layer);
    }
    return OGR_L_GetGeomType(layer) != wkbNone &&
           !(EQUAL(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "GPX") &&
             strstr(name, "_points") != NULL);
}

static void add_name(ef_buffer *names, OGRLayerH layer) {
    const size_t most_length = 300;
    if (names->length < most_length) {
        ef_buffer_print(names, "%s\"%.60s\"", names->length > 0 ? ", " : "", OGR_L_GetName(layer));
    }
}

static bool visit_layers(walk *self, GDALDatasetH dataset) {
    const ef_shapes *shapes = self->shapes;
    ef_buffer all = {0};
    ef_buffer used = {0};
    size_t wanted_count = 0;
    size_t used_count = 0;
    bool ok = true;
    for (int i = 0; ok && i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        size_t before = self->count;
        add_name(&all, layer);
        if (is_wanted(self, dataset, layer)) {
            wanted_count++;
            ok = visit_layer(self, layer);
        }
        if (self->count > before) {
            used_count++;
            add_name(&used, layer);
        }
    }
    if (ok && wanted_count == 0 && shapes->layer != NULL) {
        ok = ef_bad_input(self->error, "has no layer \"%s\"; it has %s", shapes->layer,
                          all.text != NULL ? all.text : "none");
    } else if (ok && self->count == 0) {
        ok = ef_bad_input(self->error, "has no points, lines or polygons%s%s",
                          shapes->where != NULL ? " where " : "",
                          shapes->where != NULL ? shapes->where : "");
    } else if (ok && used_count > 1 && used.text != NULL && shapes->warnings != NULL) {
        ef_buffer_print(shapes->warnings,
                        "%s: all of its layers are used (%s); set layer to pick one\n",
                        shapes->path, used.text);
    }
    free(all.text);
    free(used.text);
    return ok;
}

static bool visit_dataset(walk *self, GDALDatasetH dataset) {
    if (ef_gdal_failed()) {
        return ef_bad_input(self->error, "cannot read it: %s", ef_gdal_cause());
    }
    self->is_geojson =
        STARTS_WITH(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "GeoJSON");
    const char *wkt = ef_landscape_projection(self->landscape);
    self->map = *wkt != '\0' ? ef_reference_from_wkt(wkt, self->error) : NULL;
    bool ok = (*wkt == '\0' || self->map != NULL) && visit_layers(self, dataset);
    if (ok && self->shapeless > 0 && self->shapes->warnings != NULL) {
        ef_buffer_print(
            self->shapes->warnings,
            "%s: %zu of its %zu features have no shape that can be read, and are left out\n",
            self->shapes->path, self->shapeless, self->shapeless + self->count);
    }
    ef_reference_free(self->map);
    ef_reference_free(self->beside);
    return ok;
}

bool ef_visit_shapes(const ef_landscape *landscape, const ef_shapes *shapes,
                     ef_shape_visitor *visit, void *context, ef_error *error) {
    walk self = {landscape, shapes, visit, context, .error = error};
    GDALDatasetH dataset = NULL;
    ef_gdal_enter();
    bool ok = ef_open_point_table(shapes->path, &dataset, error) &&
              (dataset != NULL || (dataset = ef_gdal_open_vector(shapes->path, error)) != NULL) &&
              visit_dataset(&self, dataset);
    if (dataset != NULL) {
        GDALClose(dataset);
        if (!ok) {
            ef_error_prefix(error, "%s", shapes->path);
        }
    }
    ef_gdal_leave();
    return ok;
}
