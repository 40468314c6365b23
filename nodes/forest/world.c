#include "nodes/forest/world.h"

#include <stdlib.h>

#include "emberfed/memory.h"

#define DEFAULT_BATCH_S 600.0
#define LEAST_BATCH_S 0.001

typedef EF_LIST(uint32_t) cell_list;
typedef EF_LIST(ef_fuel_model) fuel_list;

typedef struct {
    json_t *landscape;
    json_t *checksum;
    json_t *custom_fuels;
    json_t *ignitions;
    json_t *barriers;
    json_t *expert;
    json_t *tile;
    json_t *wind_grids;
    int alone;
    int rounds;
    int neighbours;
    int wind_limit;
    double threshold_kw_m;
    double confidence;
} settings;

static bool check_list(const json_t *list, const char *name, ef_error *error) {
    return list == NULL || json_is_array(list) || ef_bad_input(error, "%s: give a list", name);
}

static bool read_cells(const json_t *list, const char *name, cell_list *cells, ef_error *error) {
    if (!check_list(list, name, error)) {
        return false;
    }
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        json_int_t cell = json_integer_value(item);
        if (!json_is_integer(item) || cell < 0 || cell > UINT32_MAX) {
            return ef_bad_input(error, "%s[%zu]: give a cell's number", name, i);
        }
        if (!EF_PUSH(*cells, (uint32_t)cell)) {
            return ef_out_of_memory(error);
        }
    }
    return true;
}

static bool read_fuel(json_t *object, ef_fuel_model *model, ef_error *error) {
    int dynamic = 0;
    bool ok = ef_settings_unpack(
        object, error, "{s:i, s?b, s:F, s:F, s:F, s:F, s:F, s:F, s:F, s:F, s:F, s:F, s:F, s:F}",
        "number", &model->number, "dynamic", &dynamic, "load_1h_lb_ft2", &model->load_1h_lb_ft2,
        "load_10h_lb_ft2", &model->load_10h_lb_ft2, "load_100h_lb_ft2", &model->load_100h_lb_ft2,
        "load_herb_lb_ft2", &model->load_herb_lb_ft2, "load_woody_lb_ft2",
        &model->load_woody_lb_ft2, "sav_1h_per_ft", &model->sav_1h_per_ft, "sav_herb_per_ft",
        &model->sav_herb_per_ft, "sav_woody_per_ft", &model->sav_woody_per_ft, "depth_ft",
        &model->depth_ft, "dead_extinction_percent", &model->dead_extinction_percent,
        "heat_dead_btu_lb", &model->heat_dead_btu_lb, "heat_live_btu_lb", &model->heat_live_btu_lb);
    model->dynamic = dynamic != 0;
    return ok && ef_fuel_check(model, error);
}

static bool read_fuels(const json_t *list, fuel_list *fuels, ef_error *error) {
    if (!check_list(list, "custom_fuels", error)) {
        return false;
    }
    for (size_t i = 0; i < json_array_size(list); i++) {
        ef_fuel_model model = {0};
        if (!read_fuel(json_array_get(list, i), &model, error)) {
            ef_error_prefix(error, "custom_fuels[%zu]", i);
            return false;
        }
        if (!EF_PUSH(*fuels, model)) {
            return ef_out_of_memory(error);
        }
    }
    return true;
}

static bool check_landscape(ef_landscape *landscape, const json_t *expected, ef_error *error) {
    uint32_t checksum = 0;
    if (expected == NULL) {
        return true;
    }
    if (!json_is_integer(expected)) {
        return ef_bad_input(error, "landscape_checksum: give a whole number");
    }
    if (!ef_landscape_checksum(landscape, &checksum, error)) {
        return false;
    }
    return checksum == json_integer_value(expected) ||
           ef_bad_input(error,
                        "the landscape on this host is not the scenario's: its checksum is %u, "
                        "not %" JSON_INTEGER_FORMAT "; copy the same files to every host",
                        checksum, json_integer_value(expected));
}

static bool read_block(void *source, ef_window window, ef_ground *cells, ef_error *error) {
    forest_world *self = source;
    if (self->context != NULL) {
        ef_keep_alive(self->context);
    }
    return ef_landscape_read(self->landscape, window, cells, error);
}

static int32_t share_of(int32_t cells, int part, int parts) {
    return (int32_t)((int64_t)cells * part / parts);
}

static bool read_tile(forest_world *self, json_t *tile, ef_window *window, ef_error *error) {
    const ef_grid *grid = ef_landscape_grid(self->landscape);
    int columns = 0;
    int rows = 0;
    int alone = 0;
    if (!ef_settings_unpack(tile, error, "{s:i, s:i, s:i, s?b !}", "number", &self->tile, "columns",
                            &columns, "rows", &rows, "alone", &alone)) {
        return false;
    }
    int64_t count = (int64_t)columns * rows;
    if (columns < 1 || rows < 1 || columns > grid->columns || rows > grid->rows ||
        count > INT16_MAX || self->tile < 0 || self->tile >= count) {
        return ef_bad_input(error, "tile: %d of %d by %d is not on the map; give one that is",
                            self->tile, columns, rows);
    }
    self->tile_count = (int)count;
    self->is_alone = alone != 0;
    self->has_rounds = true;
    window->column = share_of(grid->columns, self->tile % columns, columns);
    window->columns = share_of(grid->columns, self->tile % columns + 1, columns) - window->column;
    window->row = share_of(grid->rows, self->tile / columns, rows);
    window->rows = share_of(grid->rows, self->tile / columns + 1, rows) - window->row;
    return true;
}

static bool make_fire(forest_world *self, const settings *given, ef_error *error) {
    fuel_list fuels = {0};
    cell_list barriers = {0};
    ef_window tile = {0};
    self->tile_count = 1;
    self->has_rounds = given->rounds != 0;
    self->is_unwatched = given->alone != 0 && given->tile == NULL;
    if ((given->tile == NULL || read_tile(self, given->tile, &tile, error)) &&
        read_fuels(given->custom_fuels, &fuels, error) &&
        read_cells(given->barriers, "barriers", &barriers, error) &&
        (given->expert == NULL ||
         expert_open(&self->expert, given->expert, fuels.items, fuels.count, error))) {
        self->options = (ef_fire_options){
            .grid = *ef_landscape_grid(self->landscape),
            .read = read_block,
            .source = self,
            .custom_fuels = fuels.items,
            .custom_fuel_count = fuels.count,
            .barriers = barriers.items,
            .barrier_count = barriers.count,
            .threshold_kw_m = given->threshold_kw_m,
            .eight_neighbours = given->neighbours != 0,
            .wind_limit = given->wind_limit != 0,
            .confidence = given->confidence,
            .expert_length_to_width = self->expert.length_to_width,
            .tile = tile,
            .tile_has_work = !self->is_alone,
        };
        self->fire = ef_fire_new(&self->options, error);
    } else {
        free(fuels.items);
        free(barriers.items);
    }
    return self->fire != NULL;
}

static bool plan_ignition(ef_fire *fire, json_t *ignition, double start_s, ef_error *error) {
    json_t *list = NULL;
    ef_interval time_s = ef_crisp(start_s);
    if (!ef_settings_unpack(ignition, error, "{s:o}", "cells", &list) ||
        !ef_settings_interval(ignition, "time_s", &time_s, error)) {
        return false;
    }
    cell_list cells = {0};
    bool ok = read_cells(list, "cells", &cells, error);
    for (size_t i = 0; ok && i < cells.count; i++) {
        ok = ef_fire_ignite_fuzzy(fire, cells.items[i], time_s, error);
    }
    free(cells.items);
    return ok;
}

static bool plan_ignitions(ef_fire *fire, const json_t *list, double start_s, ef_error *error) {
    if (!check_list(list, "ignitions", error) || !ef_fire_run(fire, start_s, error)) {
        return false;
    }
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (!plan_ignition(fire, json_array_get(list, i), start_s, error)) {
            ef_error_prefix(error, "ignitions[%zu]", i);
            return false;
        }
    }
    return true;
}

bool forest_world_open(forest_world *self, const ef_setup *setup, ef_error *error) {
    settings given = {.wind_limit = true, .confidence = setup->confidence};
    self->batch_s = DEFAULT_BATCH_S;
    if (!ef_settings_unpack(
            setup->settings, error,
            "{s:o, s?o, s?o, s?o, s?o, s?i, s?b, s?F, s?F, s?o, s?o, s?b, s?o, s?b !}", "landscape",
            &given.landscape, "landscape_checksum", &given.checksum, "custom_fuels",
            &given.custom_fuels, "ignitions", &given.ignitions, "barriers", &given.barriers,
            "neighbours", &given.neighbours, "wind_limit", &given.wind_limit,
            "ignition_threshold_kw_m", &given.threshold_kw_m, "batch_s", &self->batch_s, "expert",
            &given.expert, "tile", &given.tile, "rounds", &given.rounds, "wind_grids",
            &given.wind_grids, "alone", &given.alone)) {
        return false;
    }
    if (given.neighbours != 0 && given.neighbours != 8) {
        return ef_bad_input(error, "neighbours is %d; give 8, or 0 for adaptive directions",
                            given.neighbours);
    }
    if (!(self->batch_s >= LEAST_BATCH_S)) {
        return ef_bad_input(error, "batch_s is %g; give at least %g", self->batch_s, LEAST_BATCH_S);
    }
    self->landscape = ef_landscape_open(given.landscape, error);
    return self->landscape != NULL && check_landscape(self->landscape, given.checksum, error) &&
           forest_winds_open(&self->winds, self->landscape, given.wind_grids, error) &&
           make_fire(self, &given, error) &&
           plan_ignitions(self->fire, given.ignitions, setup->start_s, error);
}

void forest_world_close(forest_world *self) {
    ef_fire_free(self->fire);
    free((void *)self->options.custom_fuels);
    free((void *)self->options.barriers);
    expert_close(&self->expert);
    forest_winds_close(&self->winds);
    ef_arena_free(&self->weather_memory);
    if (self->landscape != NULL) {
        ef_landscape_free(self->landscape);
    }
}
