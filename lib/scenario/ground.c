#include "lib/scenario/ground.h"

#include <math.h>
#include <stdlib.h>

enum {
    STRIP_CELLS = 1 << 18
};

#define A_COORDINATE .dimension = EF_LENGTH, .least = -1e9, .most = 1e9

const ef_setting ef_position_settings[] = {
    {"x", ef_read_quantity, A_COORDINATE},
    {"y", ef_read_quantity, A_COORDINATE},
    {"lon", ef_read_quantity, .dimension = EF_ANGLE, .least = -180, .most = 180},
    {"lat", ef_read_quantity, .dimension = EF_ANGLE, .least = -90, .most = 90},
    {0},
};

const ef_setting ef_feature_settings[] = {
    {"layer", .read = ef_read_text},
    {"where", .read = ef_read_text},
    {0},
};

static int count_given(const json_t *group, const char *first, const char *second) {
    return (json_object_get(group, first) != NULL) + (json_object_get(group, second) != NULL);
}

bool ef_has_position(const json_t *group) {
    return count_given(group, "x", "y") + count_given(group, "lon", "lat") > 0;
}

bool ef_find_position(ef_loader *loader, json_t *group, const char *path, ef_spot *spot) {
    int on_map = count_given(group, "x", "y");
    int on_globe = count_given(group, "lon", "lat");
    if (on_map + on_globe != 2 || on_map == 1) {
        ef_fault(loader, path, "has %s; give x and y, or lon and lat",
                 on_map + on_globe == 0   ? "no position"
                 : on_map + on_globe == 1 ? "half a position"
                                          : "two kinds of position");
        return false;
    }
    double east = ef_number_in(group, on_map > 0 ? "x" : "lon");
    double north = ef_number_in(group, on_map > 0 ? "y" : "lat");
    if (loader->landscape == NULL || isnan(east) || isnan(north)) {
        return false;
    }
    *spot = (ef_spot){.x_m = east, .y_m = north};
    spot->degrees = on_globe > 0 ? ef_phrase(loader, "lon %.10g, lat %.10g: ", east, north) : "";
    ef_error error = {0};
    if (!(on_globe > 0
              ? ef_landscape_locate(loader->landscape, east, north, &spot->x_m, &spot->y_m, &error)
              : ef_landscape_from_own(loader->landscape, &spot->x_m, &spot->y_m, &error))) {
        ef_fault_from(loader, path, &error);
        return false;
    }
    spot->on_map =
        ef_grid_cell_at(ef_landscape_grid(loader->landscape), spot->x_m, spot->y_m, &spot->cell);
    return true;
}

ef_written_point ef_as_written(const ef_loader *loader, double x_m, double y_m) {
    ef_written_point point = {x_m, y_m};
    ef_error error = {0};
    return ef_landscape_to_own(loader->landscape, &point.x, &point.y, &error)
               ? point
               : (ef_written_point){NAN, NAN};
}

const char *ef_spot_phrase(ef_loader *loader, ef_spot spot) {
    ef_written_point point = ef_as_written(loader, spot.x_m, spot.y_m);
    return ef_phrase(loader, "%sx %.10g, y %.10g", spot.degrees, point.x, point.y);
}

const char *ef_extent_phrase(ef_loader *loader) {
    const ef_grid *grid = ef_landscape_grid(loader->landscape);
    ef_written_point least =
        ef_as_written(loader, grid->west_m, grid->north_m - grid->rows * grid->cell_m);
    ef_written_point most =
        ef_as_written(loader, grid->west_m + grid->columns * grid->cell_m, grid->north_m);
    return ef_phrase(loader, "x %.10g to %.10g, y %.10g to %.10g", least.x, most.x, least.y,
                     most.y);
}

const char *ef_off_map_phrase(ef_loader *loader, ef_spot spot) {
    const ef_grid *grid = ef_landscape_grid(loader->landscape);
    bool projected = *ef_landscape_projection(loader->landscape) != '\0';
    ef_written_point given = ef_as_written(loader, spot.x_m, spot.y_m);
    ef_written_point swapped = {given.y, given.x};
    ef_error error = {0};
    uint32_t cell = 0;
    const char *slip = "";
    if (ef_grid_cell_at(grid, given.x, given.y, &cell)) {
        slip = " (x and y go in the coordinates of the landscape's files, not of the results)";
    } else if (ef_landscape_from_own(loader->landscape, &swapped.x, &swapped.y, &error) &&
               ef_grid_cell_at(grid, swapped.x, swapped.y, &cell)) {
        slip = " (are x and y swapped?)";
    } else if (projected && *spot.degrees == '\0' && fabs(given.x) <= 180.0 &&
               fabs(given.y) <= 180.0) {
        slip = " (degrees go in lon and lat)";
    }
    return ef_phrase(loader, "%s is off the map, which spans %s%s", ef_spot_phrase(loader, spot),
                     ef_extent_phrase(loader), slip);
}

static void visit_strip(ef_window strip, uint32_t grid_columns, const ef_ground *cells,
                        ef_ground_visitor *visit, void *context) {
    for (int32_t row = strip.row; row < strip.row + strip.rows; row++) {
        uint32_t first = (uint32_t)row * grid_columns + (uint32_t)strip.column;
        for (uint32_t i = 0; i < (uint32_t)strip.columns; i++) {
            visit(context, first + i, cells++);
        }
    }
}

bool ef_visit_ground(ef_loader *loader, ef_window window, ef_ground_visitor *visit, void *context) {
    uint32_t grid_columns = (uint32_t)ef_landscape_grid(loader->landscape)->columns;
    int32_t height = STRIP_CELLS / window.columns + 1;
    height = height < window.rows ? height : window.rows;
    ef_ground *cells = calloc((size_t)height * (size_t)window.columns, sizeof *cells);
    if (cells == NULL) {
        return ef_allocated(loader, false);
    }
    ef_error error = {0};
    bool ok = true;
    for (int32_t done = 0; ok && done < window.rows; done += height) {
        ef_window strip = {window.column, window.row + done, window.columns,
                           window.rows - done < height ? window.rows - done : height};
        ok = ef_landscape_read(loader->landscape, strip, cells, &error);
        if (ok) {
            visit_strip(strip, grid_columns, cells, visit, context);
        } else {
            ef_fault_from(loader, "landscape", &error);
        }
    }
    free(cells);
    return ok;
}

/* Reads the cells a run at a time. */
bool ef_visit_cells(ef_loader *loader, const uint32_t *cells, size_t count,
                    ef_ground_visitor *visit, void *context) {
    int32_t columns = ef_landscape_grid(loader->landscape)->columns;
    bool ok = true;
    for (size_t i = 0; ok && i < count;) {
        ef_window run = {(int32_t)(cells[i] % (uint32_t)columns),
                         (int32_t)(cells[i] / (uint32_t)columns), 1, 1};
        for (i++; i < count && cells[i] == cells[i - 1] + 1 && run.column + run.columns < columns;
             i++) {
            run.columns++;
        }
        ok = ef_visit_ground(loader, run, visit, context);
    }
    return ok;
}

ef_shapes ef_shapes_in(const json_t *group, ef_buffer *warnings) {
    return (ef_shapes){ef_text_in(group, "file"),
                       json_string_value(json_object_get(group, "layer")),
                       json_string_value(json_object_get(group, "where")), warnings};
}

void ef_pass_on_warnings(ef_loader *loader, const char *path, ef_buffer *warnings) {
    if (warnings->text != NULL) {
        ef_warn(loader, path, "%s", warnings->text);
    }
    free(warnings->text);
}

bool ef_has_file(ef_loader *loader, const json_t *group, const char *path) {
    bool has_file = json_object_get(group, "file") != NULL;
    if (!has_file && count_given(group, "layer", "where") > 0) {
        ef_fault(loader, path, "has layer or where, which pick from a file; remove them");
    }
    return has_file;
}

uint32_t *ef_cells_of_file(ef_loader *loader, const json_t *group, const char *path,
                           ef_polygon_rule rule, size_t *count) {
    uint32_t *cells = NULL;
    ef_error error = {0};
    ef_buffer warnings = {0};
    ef_shapes shapes = ef_shapes_in(group, &warnings);
    if (!ef_landscape_cells_under(loader->landscape, &shapes, rule, &cells, count, &error)) {
        ef_fault_from(loader, path, &error);
    } else if ((loader->shape_cell_count += *count) > EF_SHAPE_CELL_LIMIT) {
        ef_fault(loader, path,
                 "takes the shapes of all files over %d cells, which is the limit; clip them, or "
                 "use larger cells",
                 EF_SHAPE_CELL_LIMIT);
        free(cells);
        cells = NULL;
    }
    ef_pass_on_warnings(loader, path, &warnings);
    return cells;
}

json_t *ef_cells_to_json(ef_loader *loader, const uint32_t *cells, size_t count) {
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        ef_append(loader, list, json_integer(cells[i]));
    }
    return list;
}
