/* Wind that differs from cell to cell: pairs of rasters, and FARSITE's winds up and down slopes.
 * The forest gets the list of grids, and each row of the weather names one by its number. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emberfed/fuel.h"
#include "emberfed/raster.h"
#include "lib/scenario/topics.h"
#include "lib/scenario/weather.h"

#define MOST_SPEED_M_S 100.0
#define MOST_BARE_PERCENT 5.0 /* of the map that may burn and have no wind */

enum {
    GRID_LIMIT = 2000,
    STRIP_CELLS = 1 << 18,
    SPEED = 0,
    DIRECTION = 1,
};

static json_t *read_speed_unit(ef_loader *loader, const ef_setting *setting, json_t *written,
                               const char *path) {
    json_t *unit = ef_read_text(loader, setting, written, path);
    double one = 1;
    ef_error error = {0};
    if (json_is_string(unit) && !ef_unit_convert(json_string_value(unit), EF_SPEED, &one, &error)) {
        json_decref(unit);
        return ef_fault_from(loader, path, &error);
    }
    return unit;
}

const ef_setting ef_wind_grid_settings[] = {
    {"time", ef_read_quantity, "time_s", EF_A_TIME, .fallback = "0"},
    {"speed", ef_read_path, .required = true, .example = "\"wind_vel.asc\""},
    {"direction", ef_read_path, .required = true, .example = "\"wind_ang.asc\""},
    {"speed_unit", read_speed_unit, .required = true, .example = "\"mph\""},
    {0},
};

/* ---- One pass over a pair of rasters ---- */

typedef struct {
    ef_landscape *landscape;
    const char *files[2];
    const char *unit;
    double m_s_per_unit;
    ef_raster *rasters[2];

    uint64_t cells; /* that have a wind */
    double sum_m_s;
    double east;
    double north;
    double least_m_s;
    double most_m_s;
    uint64_t bare_cells; /* that can burn and have none */
    uint64_t first_bare;
} survey;

typedef struct {
    ef_window window;
    double *values[2];
    ef_ground *ground;
    bool has_ground;
} strip;

static bool survey_cell(survey *self, strip *part, size_t i, ef_error *error) {
    double speed_m_s = part->values[SPEED][i] * self->m_s_per_unit;
    double from_rad = part->values[DIRECTION][i] * EF_RAD_PER_DEG;
    uint64_t columns = (uint64_t)part->window.columns;
    uint64_t cell = (uint64_t)part->window.row * columns + i;
    if (isnan(speed_m_s) || isnan(from_rad)) {
        if (!part->has_ground &&
            !ef_landscape_read(self->landscape, part->window, part->ground, error)) {
            return false;
        }
        part->has_ground = true;
        if (ef_fuel_unburnable(part->ground[i].fuel) == NULL && self->bare_cells++ == 0) {
            self->first_bare = cell;
        }
        return true;
    }
    if (speed_m_s < 0 || speed_m_s > MOST_SPEED_M_S) {
        return ef_bad_input(error,
                            "%s: the speed at row %" PRIu64 ", column %" PRIu64
                            " of the landscape is %g %s; check its unit and its nodata value",
                            self->files[SPEED], cell / columns, cell % columns,
                            part->values[SPEED][i], self->unit);
    }
    self->cells++;
    self->sum_m_s += speed_m_s;
    self->east += sin(from_rad);
    self->north += cos(from_rad);
    self->least_m_s = fmin(self->least_m_s, speed_m_s);
    self->most_m_s = fmax(self->most_m_s, speed_m_s);
    return true;
}

static bool survey_cells(survey *self, ef_error *error) {
    const ef_grid *grid = ef_landscape_grid(self->landscape);
    int32_t rows = (int32_t)fmin(fmax(floor((double)STRIP_CELLS / grid->columns), 1), grid->rows);
    size_t room = (size_t)rows * (size_t)grid->columns;
    strip part = {.values = {calloc(room, sizeof(double)), calloc(room, sizeof(double))},
                  .ground = calloc(room, sizeof(ef_ground))};
    bool ok =
        (part.values[SPEED] != NULL && part.values[DIRECTION] != NULL && part.ground != NULL) ||
        ef_out_of_memory(error);
    for (int32_t row = 0; ok && row < grid->rows; row += rows) {
        part.window = (ef_window){0, row, grid->columns, (int32_t)fmin(rows, grid->rows - row)};
        part.has_ground = false;
        ok = ef_raster_read(self->rasters[SPEED], part.window, part.values[SPEED], error) &&
             ef_raster_read(self->rasters[DIRECTION], part.window, part.values[DIRECTION], error);
        for (size_t i = 0; ok && i < (size_t)part.window.rows * (size_t)grid->columns; i++) {
            ok = survey_cell(self, &part, i, error);
        }
    }
    free(part.values[SPEED]);
    free(part.values[DIRECTION]);
    free(part.ground);
    return ok;
}

static const char *bare_phrase(ef_loader *loader, const survey *self) {
    uint64_t columns = (uint64_t)ef_landscape_grid(self->landscape)->columns;
    return ef_phrase(loader,
                     "%s and %s give no wind to %" PRIu64 " cells that can burn, first at row "
                     "%" PRIu64 ", column %" PRIu64,
                     ef_short_path(loader, self->files[SPEED]),
                     ef_short_path(loader, self->files[DIRECTION]), self->bare_cells,
                     self->first_bare / columns, self->first_bare % columns);
}

static bool run_survey(ef_loader *loader, survey *self, uint32_t checksums[2], ef_error *error) {
    static const ef_resampling methods[] = {EF_RESAMPLE_SMOOTH, EF_RESAMPLE_DIRECTION};
    if (strcasestr(self->files[SPEED], "_ang.") != NULL ||
        strcasestr(self->files[DIRECTION], "_vel.") != NULL) {
        return ef_bad_input(error, "WindNinja's _vel is the speed and its _ang the direction; "
                                   "give them that way round");
    }
    for (size_t i = 0; i < 2; i++) {
        self->rasters[i] = ef_raster_open(self->landscape, self->files[i], methods[i], error);
        if (self->rasters[i] == NULL ||
            !ef_raster_checksum(self->rasters[i], &checksums[i], error)) {
            return false;
        }
    }
    if (!ef_unit_convert(self->unit, EF_SPEED, &self->m_s_per_unit, error) ||
        !survey_cells(self, error)) {
        return false;
    }
    const ef_grid *grid = ef_landscape_grid(self->landscape);
    double bare_percent = 100.0 * (double)self->bare_cells / grid->columns / grid->rows;
    return (self->cells > 0 && bare_percent <= MOST_BARE_PERCENT) ||
           ef_bad_input(error, "%s; make the winds for the whole landscape, or cut it down",
                        bare_phrase(loader, self));
}

/* ---- The list of grids ---- */

/* What the pairs of one setting have in common, to be said once. */
typedef struct {
    ef_weather_draft *draft;
    json_t *rows;
    double least_m_s;
    double most_m_s;
    const char *difference;
    bool warned;
} series;

static json_int_t number_of(ef_weather_draft *self, json_t *grid) {
    if (self->wind_grids == NULL) {
        self->wind_grids = json_array();
    }
    size_t index = 0;
    while (index < json_array_size(self->wind_grids) &&
           !json_equal(json_array_get(self->wind_grids, index), grid)) {
        index++;
    }
    if (index == json_array_size(self->wind_grids)) {
        ef_append(self->loader, self->wind_grids, json_incref(grid));
    }
    json_decref(grid);
    return (json_int_t)index + 1;
}

/* As cells hold it, so that the mean of one wind is that wind. */
static double to_single(double value) {
    return (float)value;
}

static void add_row(series *self, const survey *found, const uint32_t checksums[2], double time_s) {
    ef_loader *loader = self->draft->loader;
    double speed_m_s = to_single(found->sum_m_s / (double)found->cells);
    double from_deg =
        fmod(to_single(atan2(-found->east, -found->north) / EF_RAD_PER_DEG + 180), 360);
    json_int_t number = number_of(
        self->draft,
        json_pack("{sssssfs[II]sfsf}", "speed", found->files[SPEED], "direction",
                  found->files[DIRECTION], "m_s_per_unit", found->m_s_per_unit, "checksums",
                  (json_int_t)checksums[SPEED], (json_int_t)checksums[DIRECTION], "speed_m_s",
                  speed_m_s, "from_deg", from_deg));
    ef_append(loader, self->rows,
              json_pack("{sfsfsfsI}", "time_s", time_s, "wind_speed_m_s", speed_m_s,
                        "wind_from_deg", from_deg, "wind_grid", number));
    self->least_m_s = fmin(self->least_m_s, found->least_m_s);
    self->most_m_s = fmax(self->most_m_s, found->most_m_s);
    if (*self->difference == '\0') {
        self->difference = ef_phrase(loader, "%s", ef_raster_difference(found->rasters[SPEED]));
    }
}

/* `pair` has `time_s`, `speed` and `direction`. `place` leads a fault's cause. */
static bool add_pair(series *self, const json_t *pair, const char *unit, const char *path,
                     const char *place) {
    ef_loader *loader = self->draft->loader;
    survey found = {.landscape = loader->landscape,
                    .files = {ef_text_in(pair, "speed"), ef_text_in(pair, "direction")},
                    .unit = unit,
                    .m_s_per_unit = 1,
                    .least_m_s = INFINITY};
    uint32_t checksums[2] = {0};
    ef_error error = {0};
    bool ok = json_array_size(self->rows) < GRID_LIMIT
                  ? run_survey(loader, &found, checksums, &error)
                  : ef_bad_input(&error, "a run may have at most %d wind grids; thin them out",
                                 GRID_LIMIT);
    if (ok) {
        add_row(self, &found, checksums, ef_number_in(pair, "time_s"));
    } else {
        ef_error_set(&error, error.status, "%s%s", place, error.message);
        ef_fault_from(loader, path, &error);
    }
    if (ok && found.bare_cells > 0 && !self->warned) {
        ef_warn(loader, path, "%s; such cells get the grid's mean wind",
                bare_phrase(loader, &found));
        self->warned = true;
    }
    ef_raster_free(found.rasters[SPEED]);
    ef_raster_free(found.rasters[DIRECTION]);
    return ok;
}

static series start_series(ef_weather_draft *draft) {
    return (series){draft, json_array(), INFINITY, 0, "", false};
}

static json_t *finish_series(series *self, bool ok) {
    size_t count = json_array_size(self->rows);
    if (!ok || count == 0) {
        json_decref(self->rows);
        return NULL;
    }
    self->draft->sources = ef_phrase(
        self->draft->loader, "%s%zu wind grid%s of %.4g to %.4g m/s%s%s\n", self->draft->sources,
        count, count == 1 ? "" : "s", self->least_m_s, self->most_m_s,
        *self->difference != '\0' ? ", aligned to the landscape: " : "", self->difference);
    return self->rows;
}

json_t *ef_rows_of_listed_grids(ef_weather_draft *self) {
    ef_loader *loader = self->loader;
    json_t *list = json_object_get(self->given, "wind_grids");
    bool ok = ef_is_sound(list) && loader->landscape != NULL;
    if (ok && json_array_size(list) == 0) {
        ef_fault(loader, "weather.wind_grids", "is empty; add a pair of rasters, or remove it");
    }
    series all = start_series(self);
    for (size_t i = 0; ok && i < json_array_size(list); i++) {
        const json_t *pair = json_array_get(list, i);
        const char *path = ef_item_path(loader, "weather.wind_grids", i);
        double time_s = ef_number_in(pair, "time_s");
        ok = i == 0 ? time_s == 0 : time_s > ef_number_in(json_array_get(list, i - 1), "time_s");
        if (!ok) {
            ef_fault(loader, ef_member_path(loader, path, "time"), "%s",
                     i == 0 ? "the winds do not cover the run; give the first grid the time 0"
                            : "is not after that of the grid before it; give each a later time");
        }
        ok = ok && (time_s > ef_run_duration_s(loader) ||
                    add_pair(&all, pair, ef_text_in(pair, "speed_unit"), path, ""));
    }
    return finish_series(&all, ok);
}

/* A name is from the list's folder. A list that was made on another machine may still have its
 * rasters beside it. */
static bool find_raster(ef_loader *loader, json_t *pair, const char *key, const char *list,
                        const char *path, const char *place) {
    char *name = ef_arena_text(&loader->arena, ef_text_in(pair, key));
    if (!ef_allocated(loader, name != NULL) || name == NULL) {
        return false;
    }
    for (char *slash = strchr(name, '\\'); slash != NULL; slash = strchr(slash, '\\')) {
        *slash = '/';
    }
    int folder_size = (int)(strrchr(list, '/') - list);
    const char *last = strrchr(name, '/');
    const char *file = *name == '/' ? name : ef_phrase(loader, "%.*s/%s", folder_size, list, name);
    if (access(file, R_OK) != 0 && last != NULL) {
        file = ef_phrase(loader, "%.*s%s", folder_size, list, last);
    }
    if (access(file, R_OK) != 0) {
        ef_fault(loader, path, "%scannot read %s; put it beside this file, or correct its name",
                 place, name);
        return false;
    }
    ef_put(loader, pair, key, json_string(file));
    return ef_allocated(loader, EF_PUSH(loader->files, file));
}

json_t *ef_rows_of_filed_grids(ef_weather_draft *self, const json_t *parsed, const char *file,
                               const char *path) {
    ef_loader *loader = self->loader;
    const json_t *list = json_object_get(parsed, "grids");
    bool ok = loader->landscape != NULL;
    series all = start_series(self);
    for (size_t i = 0; ok && i < json_array_size(list); i++) {
        json_t *pair = json_array_get(list, i);
        const char *place = ef_phrase(loader, "%s:%.0f: ", file, ef_number_in(pair, "line"));
        ok = find_raster(loader, pair, "speed", file, path, place) &&
             find_raster(loader, pair, "direction", file, path, place) &&
             add_pair(&all, pair, ef_text_in(parsed, "speed_unit"), path, place);
    }
    return finish_series(&all, ok);
}

static void add_slope_winds(ef_weather_draft *self) {
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(self->rows); i++) {
        json_t *row = json_array_get(self->rows, i);
        if (json_array_size(self->wind_grids) > GRID_LIMIT) {
            ef_fault(self->loader, "weather", "its slope winds have over %d speeds; round them",
                     GRID_LIMIT);
            return;
        }
        if (json_object_get(row, "slope_wind") != NULL) {
            json_t *grid = json_pack("{sssf}", "slope", ef_text_in(row, "slope_wind"), "speed_m_s",
                                     ef_number_in(row, "wind_speed_m_s"));
            ef_put(self->loader, row, "wind_grid", json_integer(number_of(self, grid)));
            json_object_del(row, "slope_wind");
            count++;
        }
    }
    if (count > 0) {
        self->sources =
            ef_phrase(self->loader,
                      "%sin %zu of the rows, shown as from 0 degrees, the wind blows up "
                      "or down each cell's slope\n",
                      self->sources, count);
    }
}

void ef_finish_wind_grids(ef_weather_draft *self) {
    ef_loader *loader = self->loader;
    json_t *forest = json_object_get(loader->settings, "forest");
    add_slope_winds(self);
    if (self->wind_grids == NULL || !json_is_object(forest)) {
        return;
    }
    ef_put(loader, forest, "wind_grids", json_incref(self->wind_grids));
    if (strcmp(ef_text_in(forest, "spread"), "expert") == 0) {
        ef_fault(loader, "forest.spread",
                 "expert spread takes one wind for the whole map, and this weather's differs from "
                 "cell to cell; set spread = \"rothermel\", or give one wind");
    }
}
