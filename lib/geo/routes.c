/* The vertices of a vector file, for a path to follow. */
#include <math.h>
#include <stdlib.h>

#include "lib/geo/vectors.h"

typedef EF_LIST(double) vertex_list;

typedef struct {
    vertex_list lines;
    vertex_list points;
} route;

static bool add_vertex(vertex_list *list, double x_m, double y_m, ef_error *error) {
    if (list->count == 2 * (size_t)EF_ROUTE_POINT_LIMIT) {
        return ef_bad_input(error,
                            "has over %d points, which is the limit for a path; thin them with "
                            "ogr2ogr -simplify",
                            EF_ROUTE_POINT_LIMIT);
    }
    return (EF_PUSH(*list, x_m) && EF_PUSH(*list, y_m)) || ef_out_of_memory(error);
}

static bool take_vertices(void *context, OGRGeometryH shape, ef_error *error) {
    route *self = context;
    bool ok = true;
    for (int i = 0; ok && i < OGR_G_GetGeometryCount(shape); i++) {
        ok = take_vertices(self, OGR_G_GetGeometryRef(shape, i), error);
    }
    OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(shape));
    if (!ok || (type != wkbLineString && type != wkbPoint) || OGR_G_IsEmpty(shape)) {
        return ok;
    }
    bool is_line = OGR_G_GetPointCount(shape) > 1;
    vertex_list *list = is_line ? &self->lines : &self->points;
    ok = !is_line || list->count == 0 || add_vertex(list, NAN, NAN, error);
    for (int i = 0; ok && i < OGR_G_GetPointCount(shape); i++) {
        double x_m = OGR_G_GetX(shape, i);
        double y_m = OGR_G_GetY(shape, i);
        ok = isfinite(x_m) && isfinite(y_m) ? add_vertex(list, x_m, y_m, error)
                                            : ef_bad_input(error, "a coordinate is not a number");
    }
    return ok;
}

bool ef_landscape_lines_in(const ef_landscape *self, const ef_shapes *shapes, double **points,
                           size_t *count, ef_error *error) {
    route found = {0};
    bool ok = ef_visit_shapes(self, shapes, take_vertices, &found, error);
    vertex_list *taken = found.lines.count > 0 ? &found.lines : &found.points;
    *points = ok ? taken->items : NULL;
    *count = ok ? taken->count / 2 : 0;
    if (ok) {
        taken->items = NULL;
    }
    free(found.lines.items);
    free(found.points.items);
    return ok;
}
