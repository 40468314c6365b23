#include "lib/scenario/points.h"

#include <math.h>
#include <stdlib.h>

#include "lib/scenario/ground.h"

static const ef_setting file_settings[] = {
    {"file", ef_read_path, .required = true, .example = "\"line.shp\""},
    {.members = ef_feature_settings},
    {0},
};

json_t *ef_read_point(ef_loader *loader, const ef_setting *setting, json_t *written,
                      const char *path) {
    if (json_is_object(written)) {
        return ef_read_members(loader, ef_position_settings, written, path);
    }
    if (json_array_size(written) != 2) {
        return ef_wrong_type(loader, setting, written, path,
                             "a point: [x, y], or { lon = ...; lat = ...; }");
    }
    json_t *group =
        json_pack("{sOsO}", "x", json_array_get(written, 0), "y", json_array_get(written, 1));
    json_t *normal =
        group != NULL ? ef_read_members(loader, ef_position_settings, group, path) : NULL;
    json_decref(group);
    return normal;
}

json_t *ef_read_points(ef_loader *loader, const ef_setting *setting, json_t *written,
                       const char *path) {
    const json_t *first = json_array_get(written, 0);
    if (json_is_array(first) || json_is_object(first)) {
        ef_setting items = *setting;
        items.read_item = ef_read_point;
        return ef_read_list(loader, &items, written, path);
    }
    json_t *one = ef_read_point(loader, setting, written, path);
    return json_is_object(one) ? json_pack("[o]", one) : one;
}

json_t *ef_read_route(ef_loader *loader, const ef_setting *setting, json_t *written,
                      const char *path) {
    if (json_is_string(written)) {
        json_t *file = ef_read_path(loader, setting, written, path);
        return json_is_string(file) ? json_pack("{so}", "file", file) : file;
    }
    if (json_is_object(written)) {
        return ef_read_members(loader, file_settings, written, path);
    }
    if (json_array_size(written) < 2 || json_is_number(json_array_get(written, 0))) {
        return ef_wrong_type(loader, setting, written, path,
                             "two points or more, or a file's name");
    }
    return ef_read_points(loader, setting, written, path);
}

static json_t *placed(ef_loader *loader, json_t *point, const char *path, ef_whereabouts where) {
    if (json_is_array(point)) {
        json_t *list = json_array();
        for (size_t i = 0; i < json_array_size(point); i++) {
            ef_append(
                loader, list,
                placed(loader, json_array_get(point, i), ef_item_path(loader, path, i), where));
        }
        return list;
    }
    ef_spot spot;
    if (!ef_find_position(loader, point, path, &spot)) {
        return json_null();
    }
    if (!spot.on_map && where == EF_ON_MAP) {
        return ef_fault(loader, path, "%s; move the point onto it",
                        ef_off_map_phrase(loader, spot));
    }
    return json_pack("[ff]", spot.x_m, spot.y_m);
}

void ef_place_points(ef_loader *loader, json_t *group, const char *name, const char *path,
                     ef_whereabouts where) {
    json_t *given = json_object_get(group, name);
    if (ef_is_sound(given)) {
        ef_put(loader, group, name,
               placed(loader, given, ef_member_path(loader, path, name), where));
    }
}

static json_t *route_in(ef_loader *loader, const json_t *group, const char *path) {
    double *points = NULL;
    size_t count = 0;
    ef_error error = {0};
    ef_buffer warnings = {0};
    ef_shapes shapes = ef_shapes_in(group, &warnings);
    bool ok = ef_landscape_lines_in(loader->landscape, &shapes, &points, &count, &error);
    ef_pass_on_warnings(loader, path, &warnings);
    if (!ok) {
        return ef_fault_from(loader, path, &error);
    }
    json_t *route = json_array();
    for (size_t i = 0; i < count && json_is_array(route); i++) {
        ef_spot spot = {points[2 * i], points[2 * i + 1], .degrees = ""};
        if (isnan(spot.x_m)) {
            ef_append(loader, route, json_null());
        } else if (ef_grid_cell_at(ef_landscape_grid(loader->landscape), spot.x_m, spot.y_m,
                                   &spot.cell)) {
            ef_append(loader, route, json_pack("[ff]", spot.x_m, spot.y_m));
        } else {
            json_decref(route);
            route = ef_fault(loader, path, "%s: %s; clip the line, or check the file's projection",
                             ef_short_path(loader, shapes.path), ef_off_map_phrase(loader, spot));
        }
    }
    free(points);
    return route;
}

void ef_place_route(ef_loader *loader, json_t *group, const char *name, const char *path) {
    json_t *given = json_object_get(group, name);
    const char *own = ef_member_path(loader, path, name);
    if (json_is_object(given) && ef_is_sound(given)) {
        ef_put(loader, group, name, route_in(loader, given, own));
    } else {
        ef_place_points(loader, group, name, path, EF_ON_MAP);
    }
    json_t *route = json_object_get(group, name);
    if (ef_is_sound(route) && ef_route_length_m(route) == 0.0) {
        ef_fault(loader, own, "has no length; give points that differ");
    }
}

static double coordinate_m(const json_t *route, size_t index, size_t axis) {
    const json_t *number = json_array_get(json_array_get(route, index), axis);
    return json_is_number(number) ? json_number_value(number) : NAN;
}

double ef_route_length_m(const json_t *route) {
    double length_m = 0.0;
    for (size_t i = 1; i < json_array_size(route); i++) {
        double step_m = hypot(coordinate_m(route, i, 0) - coordinate_m(route, i - 1, 0),
                              coordinate_m(route, i, 1) - coordinate_m(route, i - 1, 1));
        length_m += isnan(step_m) ? 0.0 : step_m;
    }
    return length_m;
}
