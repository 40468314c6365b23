/* Between the coordinates of a landscape's files and those of its grid. */
#include <math.h>

#include "lib/geo/guard.h"
#include "lib/geo/reference.h"
#include "lib/geo/source.h"

bool ef_landscape_is_converted(const ef_landscape *self) {
    return self->is_converted;
}

static bool apply(void *way, double *x, double *y, ef_error *error) {
    if (way == NULL) {
        return true;
    }
    double given[] = {*x, *y};
    ef_gdal_enter();
    bool ok = OCTTransform(way, 1, x, y, NULL) && isfinite(*x + *y);
    ef_gdal_leave();
    return ok || ef_bad_input(error,
                              "x %.10g, y %.10g is no place in the projection of the landscape's "
                              "files; give it in their coordinates, or give lon and lat",
                              given[0], given[1]);
}

bool ef_landscape_from_own(const ef_landscape *self, double *x, double *y, ef_error *error) {
    *x *= self->own_unit_m;
    *y *= self->own_unit_m;
    return apply(self->from_own, x, y, error);
}

bool ef_landscape_to_own(const ef_landscape *self, double *x, double *y, ef_error *error) {
    bool ok = apply(self->to_own, x, y, error);
    *x /= self->own_unit_m;
    *y /= self->own_unit_m;
    return ok;
}
