/* Where and when the fire starts. */
#include <math.h>
#include <stdlib.h>

#include "emberfed/fuel.h"
#include "lib/scenario/fuels.h"
#include "lib/scenario/fuzzy.h"
#include "lib/scenario/ground.h"
#include "lib/scenario/topics.h"

enum {
    FIRST_RADIUS = 8,
    DESCRIBED_LIMIT = 20,
};

const ef_setting ef_ignition_settings[] = {
    {.members = ef_position_settings},
    {"file", .read = ef_read_path},
    {.members = ef_feature_settings},
    {"time", ef_read_fuzzy, "time_s", EF_A_TIME, .fallback = "0"},
    {0},
};

static bool can_burn(const ef_loader *loader, uint32_t cell, int32_t fuel) {
    return ef_fuel_unburnable(fuel) == NULL && !ef_is_barrier(loader, cell);
}

static void keep_fuel(void *context, uint32_t cell, const ef_ground *ground) {
    (void)cell;
    *(int32_t *)context = ground->fuel;
}

static ef_window window_of_cell(const ef_loader *loader, uint32_t cell) {
    uint32_t columns = (uint32_t)ef_landscape_grid(loader->landscape)->columns;
    return (ef_window){(int32_t)(cell % columns), (int32_t)(cell / columns), 1, 1};
}

/* ---- The nearest burnable point ---- */

typedef struct {
    const ef_loader *loader;
    ef_spot from;
    double distance_m;
    double x_m;
    double y_m;
} search;

static void consider(void *context, uint32_t cell, const ef_ground *ground) {
    search *self = context;
    if (!can_burn(self->loader, cell, ground->fuel)) {
        return;
    }
    double x_m = 0.0;
    double y_m = 0.0;
    ef_grid_centre(ef_landscape_grid(self->loader->landscape), cell, &x_m, &y_m);
    double distance_m = hypot(x_m - self->from.x_m, y_m - self->from.y_m);
    if (distance_m < self->distance_m) {
        *self = (search){self->loader, self->from, distance_m, x_m, y_m};
    }
}

/* Searches ever larger squares about the map's closest point, until no cell outside can be nearer.
 */
static const char *nearest_burnable(ef_loader *loader, ef_spot from) {
    const ef_grid *grid = ef_landscape_grid(loader->landscape);
    double east = (from.x_m - grid->west_m) / grid->cell_m;
    double south = (grid->north_m - from.y_m) / grid->cell_m;
    double column = fmin(fmax(east, 0.0), grid->columns);
    double row = fmin(fmax(south, 0.0), grid->rows);
    double outside = hypot(east - column, south - row);
    search self = {.loader = loader, .from = from, .distance_m = INFINITY};
    bool unread = loader->faults_shown < loader->fault_count; /* this fault will only be counted */
    bool done = unread || !loader->anything_burns;
    for (int64_t radius = FIRST_RADIUS; !done; radius *= 2) {
        double reach = (double)radius;
        ef_window square = {(int32_t)fmax(column - reach, 0.0), (int32_t)fmax(row - reach, 0.0), 0,
                            0};
        square.columns = (int32_t)fmin(ceil(column + reach), grid->columns) - square.column;
        square.rows = (int32_t)fmin(ceil(row + reach), grid->rows) - square.row;
        done = !ef_visit_ground(loader, square, consider, &self) ||
               self.distance_m <= hypot(reach, outside) * grid->cell_m ||
               (square.columns == grid->columns && square.rows == grid->rows);
    }
    if (isinf(self.distance_m)) {
        return "nothing on this landscape can burn, so check its fuels";
    }
    ef_written_point point = ef_as_written(loader, self.x_m, self.y_m);
    return ef_phrase(loader, "the nearest burnable point is x = %.10g; y = %.10g; (%.0f m away)",
                     point.x, point.y, self.distance_m);
}

/* ---- Points and files. Each adds its cells, and returns its description or NULL. ---- */

static const char *ignite_point(ef_loader *loader, json_t *ignition, const char *path,
                                json_t *cells) {
    ef_spot spot;
    if (!ef_find_position(loader, ignition, path, &spot)) {
        return NULL;
    }
    if (!spot.on_map) {
        ef_fault(loader, path, "%s; %s", ef_off_map_phrase(loader, spot),
                 nearest_burnable(loader, spot));
        return NULL;
    }
    ef_window window = window_of_cell(loader, spot.cell);
    int32_t fuel = 0;
    if (!ef_visit_ground(loader, window, keep_fuel, &fuel)) {
        return NULL;
    }
    const char *where = ef_phrase(loader, "%s (row %d, column %d)", ef_spot_phrase(loader, spot),
                                  window.row, window.column);
    if (!can_burn(loader, spot.cell, fuel)) {
        const char *title = ef_fuel_unburnable(fuel);
        ef_fault(loader, path, "%s is on %s, which cannot burn; %s", where,
                 title != NULL ? ef_phrase(loader, "fuel %d (%s)", fuel, title) : "a barrier",
                 nearest_burnable(loader, spot));
        return NULL;
    }
    ef_append(loader, cells, json_integer(spot.cell));
    return ef_phrase(loader, "%s, on fuel %d", where, fuel);
}

typedef struct {
    ef_loader *loader;
    json_t *cells;
} sieve;

static void keep_if_burnable(void *context, uint32_t cell, const ef_ground *ground) {
    sieve *self = context;
    if (can_burn(self->loader, cell, ground->fuel)) {
        ef_append(self->loader, self->cells, json_integer(cell));
    }
}

static const char *ignite_file(ef_loader *loader, const json_t *ignition, const char *path,
                               json_t *cells) {
    size_t count = 0;
    uint32_t *under = ef_cells_of_file(loader, ignition, path, EF_BY_CENTRES, &count);
    if (under == NULL) {
        return NULL;
    }
    ef_spot first = {0};
    ef_grid_centre(ef_landscape_grid(loader->landscape), under[0], &first.x_m, &first.y_m);
    bool ok = ef_visit_cells(loader, under, count, keep_if_burnable, &(sieve){loader, cells});
    free(under);
    size_t burnable = json_array_size(cells);
    const char *file = ef_short_path(loader, ef_text_in(ignition, "file"));
    if (ok && burnable == 0) {
        ef_fault(loader, path, "all of %s is on ground or barriers that cannot burn; %s", file,
                 nearest_burnable(loader, first));
    } else if (ok && burnable < count) {
        ef_warn(loader, path, "%zu of the %zu cells under %s cannot burn, and are not lit",
                count - burnable, count, file);
    }
    return ef_phrase(loader, "%s, %zu cell%s", file, burnable, burnable == 1 ? "" : "s");
}

static const char *ignite(ef_loader *loader, json_t *ignition, const char *path, json_t *cells) {
    json_t *file = json_object_get(ignition, "file");
    if (ef_has_file(loader, ignition, path) == ef_has_position(ignition)) {
        ef_fault(loader, path, "has %s; give x and y, or lon and lat, or file",
                 file != NULL ? "both a file and a position" : "no place");
        return NULL;
    }
    if (file == NULL) {
        return ignite_point(loader, ignition, path, cells);
    }
    if (loader->landscape == NULL || !ef_is_sound(file)) {
        return NULL;
    }
    return ignite_file(loader, ignition, ef_member_path(loader, path, "file"), cells);
}

void ef_expand_ignitions(ef_loader *loader) {
    const json_t *ignitions = json_object_get(loader->settings, "ignitions");
    size_t count = json_array_size(ignitions);
    json_t *expanded = json_array();
    for (size_t i = 0; i < count; i++) {
        json_t *ignition = json_array_get(ignitions, i);
        const char *path = ef_item_path(loader, "ignitions", i);
        if (!json_is_object(ignition)) {
            continue;
        }
        ef_interval time_s = ef_interval_in(ignition, "time_s");
        if (time_s.high > ef_run_duration_s(loader)) {
            ef_fault(loader, ef_member_path(loader, path, "time"),
                     "%s is after the end of the run, at %s; light it sooner, or run for longer",
                     ef_duration_phrase(loader, time_s.high),
                     ef_duration_phrase(loader, ef_run_duration_s(loader)));
        }
        json_t *cells = json_array();
        const char *where = ignite(loader, ignition, path, cells);
        if (where != NULL && i < DESCRIBED_LIMIT) {
            ef_describe(loader, i == 0 ? "Ignitions" : "", "at %s: %s",
                        ef_fuzzy_duration_phrase(loader, time_s), where);
        }
        ef_append(
            loader, expanded,
            json_pack("{sOso}", "time_s", json_object_get(ignition, "time_s"), "cells", cells));
    }
    if (count == 0) {
        ef_describe(loader, "Ignitions", "none");
    } else if (count > DESCRIBED_LIMIT) {
        ef_describe(loader, "", "and %zu more", count - DESCRIBED_LIMIT);
    }
    ef_put(loader, ef_federate_settings(loader, "forest"), "ignitions", expanded);
}
