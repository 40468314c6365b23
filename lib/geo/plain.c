/* A plain grid: one fuel on one plane. */
#include <math.h>
#include <stdlib.h>

#include "lib/geo/source.h"
#include "lib/geo/terrain.h"

typedef struct {
    double fuel;
    double slope_deg;
    double aspect_deg;
    double cover_percent;
    double height_m;
} plain;

static bool read_plain(ef_landscape *self, ef_window window, ef_ground *cells, ef_error *error) {
    (void)error;
    const plain *state = self->state;
    const ef_grid *grid = &self->grid;
    double fall_m = tan(state->slope_deg * EF_RAD_PER_DEG) * grid->cell_m;
    double east_m = -fall_m * sin(state->aspect_deg * EF_RAD_PER_DEG);
    double south_m = fall_m * cos(state->aspect_deg * EF_RAD_PER_DEG);
    double lowest_m =
        fmin(0.0, east_m * (grid->columns - 1)) + fmin(0.0, south_m * (grid->rows - 1));
    ef_ground ground = {
        .fuel = (int32_t)state->fuel,
        .slope_deg = (float)state->slope_deg,
        .aspect_deg = (float)state->aspect_deg,
        .canopy_cover = (float)(state->cover_percent / 100.0),
        .canopy_height_m = (float)state->height_m,
    };
    for (int32_t row = window.row; row < window.row + window.rows; row++) {
        for (int32_t column = window.column; column < window.column + window.columns; column++) {
            ground.elevation_m = (float)(east_m * column + south_m * row - lowest_m);
            *cells++ = ground;
        }
    }
    return true;
}

static bool sum_plain(const ef_landscape *self, uint32_t *checksum, ef_error *error) {
    (void)error;
    const plain *state = self->state;
    const double numbers[] = {state->fuel, state->slope_deg, state->aspect_deg,
                              state->cover_percent, state->height_m};
    ef_checksum_numbers(checksum, numbers, EF_COUNT(numbers));
    return true;
}

static bool within(const char *name, double value, double most, ef_error *error) {
    return (value >= 0.0 && value <= most) ||
           ef_bad_input(error, "%s must be from 0 to %g, not %g", name, most, value);
}

static bool check(const plain *state, ef_error *error) {
    return within("fuel", state->fuel, INT32_MAX, error) &&
           (state->fuel == floor(state->fuel) ||
            ef_bad_input(error, "fuel must be a whole number, not %g", state->fuel)) &&
           within("slope", state->slope_deg, EF_STEEPEST_DEG, error) &&
           within("canopy cover", state->cover_percent, 100.0, error) &&
           within("canopy height", state->height_m, EF_TALLEST_CANOPY_M, error);
}

bool ef_plain_open(ef_landscape *self, json_t *settings, ef_error *error) {
    plain *state = calloc(1, sizeof *state);
    if (state == NULL) {
        return ef_out_of_memory(error);
    }
    *self = (ef_landscape){.state = state, .read = read_plain, .sum = sum_plain, .free = free};
    double columns = 0.0;
    double rows = 0.0;
    double cell_m = 0.0;
    if (!ef_landscape_unpack(settings, error, "{s:F, s:F, s:F, s:F, s?F, s?F, s?F, s?F !}",
                             "columns", &columns, "rows", &rows, "cell_m", &cell_m, "fuel",
                             &state->fuel, "slope_deg", &state->slope_deg, "aspect_deg",
                             &state->aspect_deg, "canopy_cover_percent", &state->cover_percent,
                             "canopy_height_m", &state->height_m)) {
        return false;
    }
    if (!ef_landscape_set_size(self, columns, rows, cell_m, error) || !check(state, error)) {
        ef_error_prefix(error, "landscape");
        return false;
    }
    state->aspect_deg = state->slope_deg > 0.0 ? ef_compass_deg(state->aspect_deg) : 0.0;
    ef_buffer_print(&self->description, "a plain grid of fuel %.0f, with no projection\n",
                    state->fuel);
    if (state->slope_deg > 0.0) {
        ef_buffer_print(&self->description, "slope: %g degrees, downhill towards %g\n",
                        state->slope_deg, state->aspect_deg);
    }
    if (state->cover_percent > 0.0 && json_object_get(settings, "canopy_height_m") == NULL) {
        state->height_m = EF_USUAL_CANOPY_M;
    }
    if (state->cover_percent > 0.0) {
        ef_buffer_print(&self->description, "canopy: %g %% cover, %g m high\n",
                        state->cover_percent, state->height_m);
    }
    return true;
}
