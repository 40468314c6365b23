#include "emberfed/projection.h"

#include <math.h>
#include <stdlib.h>

#include "lib/geo/guard.h"
#include "lib/geo/reference.h"

struct ef_projection {
    OGRCoordinateTransformationH transformation;
};

static bool connect_to_wgs84(ef_projection *self, const char *wkt, ef_projection_way way,
                             ef_error *error) {
    OGRSpatialReferenceH map = ef_reference_from_wkt(wkt, error);
    if (map == NULL) {
        return false;
    }
    OGRSpatialReferenceH globe = ef_reference_from_wkt(SRS_WKT_WGS84_LAT_LONG, error);
    if (globe != NULL) {
        self->transformation = way == EF_TO_MAP ? OCTNewCoordinateTransformation(globe, map)
                                                : OCTNewCoordinateTransformation(map, globe);
        OSRRelease(globe);
    }
    OSRRelease(map);
    return self->transformation != NULL ||
           ef_bad_input(error, "the projection has no longitude and latitude: %s", ef_gdal_cause());
}

ef_projection *ef_projection_new(const char *wkt, ef_projection_way way, ef_error *error) {
    ef_projection *self = calloc(1, sizeof *self);
    ef_gdal_enter();
    bool ok = self != NULL ? connect_to_wgs84(self, wkt, way, error) : ef_out_of_memory(error);
    ef_gdal_leave();
    if (!ok) {
        free(self);
        return NULL;
    }
    return self;
}

void ef_projection_free(ef_projection *self) {
    if (self != NULL) {
        OCTDestroyCoordinateTransformation(self->transformation);
        free(self);
    }
}

bool ef_projection_apply(ef_projection *self, double *x, double *y, size_t count, ef_error *error) {
    const size_t most_at_once = 65536;
    bool ok = true;
    ef_gdal_enter();
    for (size_t done = 0; ok && done < count; done += most_at_once) {
        size_t part = count - done < most_at_once ? count - done : most_at_once;
        ok = OCTTransform(self->transformation, (int)part, x + done, y + done, NULL) != 0;
    }
    ef_gdal_leave();
    for (size_t i = 0; ok && i < count; i++) {
        ok = isfinite(x[i]) && isfinite(y[i]);
    }
    return ok || ef_bad_input(error, "a point lies outside what the map's projection covers");
}
