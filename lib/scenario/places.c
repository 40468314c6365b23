/* Points of interest. Each becomes the cells in which fire counts as having come to it: those of
 * its own that can burn, and those that can burn beside any of its own that cannot. */
#include <math.h>
#include <stdlib.h>

#include "emberfed/fuel.h"
#include "lib/scenario/ground.h"
#include "lib/scenario/topics.h"

enum {
    PLACE_LIMIT = 1000,
    CELL_LIMIT = 1000000, /* of all places together */
    DESCRIBED_LIMIT = 20,
};

const ef_setting ef_place_settings[] = {
    {"name", ef_read_name, .required = true, .example = "\"village\""},
    {.members = ef_position_settings},
    {"radius", ef_read_quantity, .dimension = EF_LENGTH, .most = 1e5},
    {"file", .read = ef_read_path},
    {.members = ef_feature_settings},
    {"value", ef_read_quantity, .most = 1e15},
    {0},
};

typedef EF_LIST(uint32_t) cell_list;

typedef struct {
    ef_loader *loader;
    const ef_grid *grid;
    const char *path;
    size_t room; /* how many more cells places may have */
    cell_list own;
    cell_list beside;
    cell_list watched;
} place;

static int by_number(const void *left, const void *right) {
    const uint32_t *cells[] = {left, right};
    return (*cells[0] > *cells[1]) - (*cells[0] < *cells[1]);
}

static void make_set(cell_list *list) {
    if (list->count == 0) {
        return;
    }
    qsort(list->items, list->count, sizeof *list->items, by_number);
    size_t last = 0;
    for (size_t i = 1; i < list->count; i++) {
        last += list->items[i] != list->items[last];
        list->items[last] = list->items[i];
    }
    list->count = last + 1;
}

static void add_cell(place *self, cell_list *list, int64_t column, int64_t row) {
    if (column >= 0 && row >= 0 && column < self->grid->columns && row < self->grid->rows) {
        ef_allocated(self->loader, EF_PUSH(*list, (uint32_t)(row * self->grid->columns + column)));
    }
}

static bool watch_if_burnable(place *self, uint32_t cell, const ef_ground *ground) {
    bool burns = ef_fuel_unburnable(ground->fuel) == NULL && !ef_is_barrier(self->loader, cell);
    return burns && ef_allocated(self->loader, EF_PUSH(self->watched, cell));
}

static void visit_own(void *context, uint32_t cell, const ef_ground *ground) {
    place *self = context;
    if (watch_if_burnable(self, cell, ground)) {
        return;
    }
    int64_t column = cell % (uint32_t)self->grid->columns;
    int64_t row = cell / (uint32_t)self->grid->columns;
    for (int64_t south = -1; south <= 1; south++) {
        for (int64_t east = -1; east <= 1; east++) {
            add_cell(self, &self->beside, column + east, row + south);
        }
    }
}

static void visit_beside(void *context, uint32_t cell, const ef_ground *ground) {
    watch_if_burnable(context, cell, ground);
}

static bool find_watched(place *self) {
    make_set(&self->own);
    if (!ef_visit_cells(self->loader, self->own.items, self->own.count, visit_own, self)) {
        return false;
    }
    make_set(&self->beside);
    if (!ef_visit_cells(self->loader, self->beside.items, self->beside.count, visit_beside, self)) {
        return false;
    }
    make_set(&self->watched);
    return true;
}

/* The point's own cell, and each whose centre is within the radius. It stops once over the limit.
 */
static void add_disc(place *self, ef_spot spot, double radius_m) {
    const ef_grid *grid = self->grid;
    double east = (spot.x_m - grid->west_m) / grid->cell_m - 0.5;
    double south = (grid->north_m - spot.y_m) / grid->cell_m - 0.5;
    double radius = radius_m / grid->cell_m;
    ef_allocated(self->loader, EF_PUSH(self->own, spot.cell));
    int64_t last_row = (int64_t)fmin(floor(south + radius), grid->rows - 1);
    for (int64_t row = (int64_t)fmax(ceil(south - radius), 0.0);
         row <= last_row && self->own.count <= self->room; row++) {
        double half = sqrt(fmax(radius * radius - pow((double)row - south, 2.0), 0.0));
        int64_t last = (int64_t)fmin(floor(east + half), grid->columns - 1);
        for (int64_t column = (int64_t)fmax(ceil(east - half), 0.0); column <= last; column++) {
            add_cell(self, &self->own, column, row);
        }
    }
}

/* These two find the place's own cells, and return its description or NULL. */
static const char *locate_point(place *self, json_t *given) {
    ef_spot spot;
    if (!ef_find_position(self->loader, given, self->path, &spot)) {
        return NULL;
    }
    if (!spot.on_map) {
        ef_fault(self->loader, self->path, "%s; move the place onto it",
                 ef_off_map_phrase(self->loader, spot));
        return NULL;
    }
    double radius_m = fmax(ef_number_in(given, "radius"), 0.0);
    add_disc(self, spot, radius_m);
    return ef_phrase(self->loader, "%s%s", ef_spot_phrase(self->loader, spot),
                     radius_m > 0.0 ? ef_phrase(self->loader, ", radius %.10g m", radius_m) : "");
}

static const char *locate_file(place *self, const json_t *given) {
    const char *file = ef_text_in(given, "file");
    if (ef_has_position(given) || json_object_get(given, "radius") != NULL) {
        ef_fault(self->loader, self->path, "has a file, and a position or radius; remove one");
        return NULL;
    }
    size_t count = 0;
    uint32_t *cells =
        ef_cells_of_file(self->loader, given, ef_member_path(self->loader, self->path, "file"),
                         EF_BY_OVERLAP, &count);
    self->own = cells != NULL ? (cell_list){cells, count, count} : (cell_list){0};
    return cells != NULL ? ef_short_path(self->loader, file) : NULL;
}

static const char *resolve(place *self, json_t *given) {
    const char *where = ef_has_file(self->loader, given, self->path) ? locate_file(self, given)
                                                                     : locate_point(self, given);
    if (where != NULL && self->own.count > self->room) {
        ef_fault(self->loader, self->path, "takes the places over %d cells; make them smaller",
                 CELL_LIMIT);
        return NULL;
    }
    if (where == NULL || !find_watched(self)) {
        return NULL;
    }
    if (self->watched.count == 0) {
        ef_fault(self->loader, self->path,
                 "nothing in or beside it can burn, so no fire could be seen to reach it; give a "
                 "radius or a file that reaches the fuel around it");
        return NULL;
    }
    return where;
}

static void check_name(ef_loader *loader, json_t *taken, const char *name, const char *path) {
    if (json_object_get(taken, name) != NULL) {
        ef_fault(loader, ef_member_path(loader, path, "name"),
                 "\"%s\" is taken by %s; choose another", name, ef_text_in(taken, name));
    }
    ef_put(loader, taken, name, json_string(path));
}

void ef_expand_places(ef_loader *loader) {
    const json_t *places = json_object_get(loader->settings, "places");
    json_t *recorder = ef_federate_settings(loader, "recorder");
    size_t count = json_array_size(places);
    if (count > PLACE_LIMIT) {
        ef_fault(loader, "places", "has %zu places, and the most is %d", count, PLACE_LIMIT);
    }
    if (count == 0 || count > PLACE_LIMIT || recorder == NULL) {
        return;
    }
    json_t *expanded = json_array();
    json_t *taken = json_object();
    size_t room = CELL_LIMIT;
    for (size_t i = 0; i < count; i++) {
        json_t *given = json_array_get(places, i);
        const char *name = ef_text_in(given, "name");
        place self = {loader, ef_landscape_grid(loader->landscape),
                      ef_item_path(loader, "places", i), .room = room};
        const char *where = ef_is_sound(given) ? resolve(&self, given) : NULL;
        if (where != NULL) {
            room -= self.own.count;
            check_name(loader, taken, name, self.path);
            ef_append(loader, expanded,
                      json_pack("{ssso}", "name", name, "cells",
                                ef_cells_to_json(loader, self.watched.items, self.watched.count)));
        }
        if (where != NULL && i < DESCRIBED_LIMIT) {
            ef_describe(loader, i == 0 ? "Places" : "", "%s: %s; reached through %zu cell%s", name,
                        where, self.watched.count, self.watched.count == 1 ? "" : "s");
        }
        free(self.own.items);
        free(self.beside.items);
        free(self.watched.items);
    }
    if (count > DESCRIBED_LIMIT) {
        ef_describe(loader, "", "and %zu more", count - DESCRIBED_LIMIT);
    }
    json_decref(taken);
    ef_put(loader, recorder, "places", expanded);
}
