#include "nodes/forest/winds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/kind.h"
#include "emberfed/raster.h"

enum {
    SPEED = 0,
    DIRECTION = 1,
    MOST_OPEN = 16, /* pairs of rasters; a forecast goes through several at a time */
};

struct forest_wind {
    forest_winds *owner;
    const char *slope; /* "up" or "down", for a wind that follows the ground; otherwise NULL */
    double speed_m_s;  /* of such a wind, or of a cell that the rasters do not cover */
    double from_deg;

    const char *files[2];
    json_int_t checksums[2];
    double m_s_per_unit;
    ef_raster *rasters[2];
    bool is_checked;
    uint64_t last_read;
};

static bool read_settings(forest_wind *self, json_t *settings, ef_error *error) {
    if (json_object_get(settings, "slope") != NULL) {
        return ef_settings_unpack(settings, error, "{s:s, s:F !}", "slope", &self->slope,
                                  "speed_m_s", &self->speed_m_s) &&
               (strcmp(self->slope, "up") == 0 || strcmp(self->slope, "down") == 0 ||
                ef_bad_input(error, "slope must be up or down"));
    }
    return ef_settings_unpack(settings, error, "{s:s, s:s, s:F, s:[II!], s:F, s:F !}", "speed",
                              &self->files[SPEED], "direction", &self->files[DIRECTION],
                              "m_s_per_unit", &self->m_s_per_unit, "checksums",
                              &self->checksums[SPEED], &self->checksums[DIRECTION], "speed_m_s",
                              &self->speed_m_s, "from_deg", &self->from_deg);
}

bool forest_winds_open(forest_winds *self, ef_landscape *landscape, json_t *settings,
                       ef_error *error) {
    size_t count = json_array_size(settings);
    *self = (forest_winds){.landscape = landscape, .settings = json_incref(settings)};
    if (settings != NULL && !json_is_array(settings)) {
        return ef_bad_input(error, "wind_grids: give a list");
    }
    self->grids = calloc(count + 1, sizeof *self->grids);
    if (self->grids == NULL) {
        return ef_out_of_memory(error);
    }
    for (; self->count < count; self->count++) {
        forest_wind *grid = &self->grids[self->count];
        grid->owner = self;
        if (!read_settings(grid, json_array_get(settings, self->count), error)) {
            ef_error_prefix(error, "wind_grids[%zu]", self->count);
            return false;
        }
    }
    return true;
}

static void close_rasters(forest_wind *self) {
    for (size_t i = 0; i < 2; i++) {
        ef_raster_free(self->rasters[i]);
        self->rasters[i] = NULL;
    }
}

void forest_winds_close(forest_winds *self) {
    for (size_t i = 0; i < self->count; i++) {
        close_rasters(&self->grids[i]);
    }
    free(self->grids);
    json_decref(self->settings);
}

static void make_room(forest_winds *self) {
    forest_wind *oldest = NULL;
    size_t open = 0;
    for (forest_wind *grid = self->grids; grid < self->grids + self->count; grid++) {
        if (grid->rasters[SPEED] != NULL) {
            open++;
            oldest = oldest == NULL || grid->last_read < oldest->last_read ? grid : oldest;
        }
    }
    if (open >= MOST_OPEN) {
        close_rasters(oldest);
    }
}

static bool check_raster(const forest_wind *self, size_t which, ef_error *error) {
    uint32_t checksum = 0;
    return ef_raster_checksum(self->rasters[which], &checksum, error) &&
           (checksum == self->checksums[which] ||
            ef_bad_input(error,
                         "%s on this host is not the file that the run began with; copy the same "
                         "files to every host",
                         self->files[which]));
}

static bool open_rasters(forest_wind *self, ef_error *error) {
    static const ef_resampling methods[] = {EF_RESAMPLE_SMOOTH, EF_RESAMPLE_DIRECTION};
    make_room(self->owner);
    for (size_t i = 0; i < 2; i++) {
        self->rasters[i] =
            ef_raster_open(self->owner->landscape, self->files[i], methods[i], error);
        if (self->rasters[i] == NULL || (!self->is_checked && !check_raster(self, i, error))) {
            close_rasters(self);
            return false;
        }
    }
    self->is_checked = true;
    return true;
}

static size_t size_of(ef_window window) {
    return (size_t)window.columns * (size_t)window.rows;
}

static bool read_rasters(void *source, ef_window window, ef_wind *cells, ef_error *error) {
    forest_wind *self = source;
    size_t count = size_of(window);
    self->last_read = ++self->owner->reads;
    double *values = calloc(2 * count, sizeof *values);
    if (values == NULL) {
        return ef_out_of_memory(error);
    }
    bool ok = (self->rasters[SPEED] != NULL || open_rasters(self, error)) &&
              ef_raster_read(self->rasters[SPEED], window, values, error) &&
              ef_raster_read(self->rasters[DIRECTION], window, values + count, error);
    for (size_t i = 0; ok && i < count; i++) {
        bool is_bare = isnan(values[i]) || isnan(values[count + i]);
        cells[i].speed_m_s = (float)(is_bare ? self->speed_m_s : values[i] * self->m_s_per_unit);
        cells[i].from_deg = (float)(is_bare ? self->from_deg : values[count + i]);
    }
    free(values);
    return ok;
}

/* An aspect points downhill, which is where a wind up the slope comes from. Flat ground is calm. */
static bool read_slopes(void *source, ef_window window, ef_wind *cells, ef_error *error) {
    const forest_wind *self = source;
    ef_ground *ground = calloc(size_of(window), sizeof *ground);
    if (ground == NULL) {
        return ef_out_of_memory(error);
    }
    bool ok = ef_landscape_read(self->owner->landscape, window, ground, error);
    float turn_deg = strcmp(self->slope, "up") == 0 ? 0.0F : 180.0F;
    for (size_t i = 0; ok && i < size_of(window); i++) {
        cells[i].speed_m_s = ground[i].slope_deg > 0 ? (float)self->speed_m_s : 0.0F;
        cells[i].from_deg = fmodf(ground[i].aspect_deg + turn_deg, 360.0F);
    }
    free(ground);
    return ok;
}

bool forest_winds_find(const forest_winds *self, uint32_t number, ef_wind_grid *grid,
                       ef_error *error) {
    if (number < 1 || number > self->count) {
        return ef_bad_input(error,
                            "wind_grid is number %u, and the forest has %zu; give one of "
                            "those, from 1",
                            number, self->count);
    }
    forest_wind *found = &self->grids[number - 1];
    grid->read = found->slope != NULL ? read_slopes : read_rasters;
    grid->source = found;
    return true;
}
