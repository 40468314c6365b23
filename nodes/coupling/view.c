#include "nodes/coupling/view.h"

/* The row or column at this distance from the map's corner, or the nearest one on the map. */
static uint32_t index_at(double offset_m, double cell_m, int32_t count) {
    return (uint32_t)fmin(fmax(floor(offset_m / cell_m), 0.0), count - 1.0);
}

static bool add(view *self, uint32_t cell, ef_error *error) {
    if (self->count == VIEW_CELL_LIMIT) {
        return ef_bad_input(error, "its radius takes in more than %d cells; give a smaller one",
                            VIEW_CELL_LIMIT);
    }
    return EF_PUSH(*self, (view_cell){.cell = cell}) || ef_out_of_memory(error);
}

bool view_around(view *self, const ef_grid *grid, uint32_t own, double x_m, double y_m,
                 double radius_m, ef_error *error) {
    self->count = 0;
    if (radius_m == 0.0) {
        return add(self, own, error);
    }
    double reach_m = radius_m + grid->cell_m;
    uint32_t west = index_at(x_m - grid->west_m - reach_m, grid->cell_m, grid->columns);
    uint32_t east = index_at(x_m - grid->west_m + reach_m, grid->cell_m, grid->columns);
    uint32_t north = index_at(grid->north_m - y_m - reach_m, grid->cell_m, grid->rows);
    uint32_t south = index_at(grid->north_m - y_m + reach_m, grid->cell_m, grid->rows);
    for (uint32_t row = north; row <= south; row++) {
        for (uint32_t column = west; column <= east; column++) {
            uint32_t cell = row * (uint32_t)grid->columns + column;
            double centre_x_m = 0.0;
            double centre_y_m = 0.0;
            ef_grid_centre(grid, cell, &centre_x_m, &centre_y_m);
            bool within = cell == own || hypot(centre_x_m - x_m, centre_y_m - y_m) <= radius_m;
            if (within && !add(self, cell, error)) {
                return false;
            }
        }
    }
    return true;
}

void view_match(view *self, view *before) {
    size_t next = 0;
    for (size_t i = 0; i < before->count; i++) {
        view_cell *old = &before->items[i];
        while (next < self->count && self->items[next].cell < old->cell) {
            next++;
        }
        old->shared = next < self->count && self->items[next].cell == old->cell;
        if (old->shared) {
            self->items[next] = *old;
        }
    }
}
