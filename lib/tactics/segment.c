#include <stdlib.h>

#include "emberfed/tactics.h"

double ef_distance_m(ef_point a, ef_point b) {
    return hypot(b.x_m - a.x_m, b.y_m - a.y_m);
}

ef_point ef_between(ef_point a, ef_point b, double share) {
    if (share == 1.0) {
        return b;
    }
    return (ef_point){a.x_m + share * (b.x_m - a.x_m), a.y_m + share * (b.y_m - a.y_m)};
}

ef_point ef_centre_of(const ef_grid *grid, uint32_t cell) {
    ef_point centre;
    ef_grid_centre(grid, cell, &centre.x_m, &centre.y_m);
    return centre;
}

ef_point ef_stride(const ef_grid *grid, ef_point from, ef_point aim) {
    double cells = fmax(fabs(aim.x_m - from.x_m), fabs(aim.y_m - from.y_m)) / grid->cell_m;
    return ef_between(from, aim, 1.0 / fmax(ceil(cells - 1e-6), 1.0));
}

/* `from` and `span` are in cells, east or south. */
static void start_axis(ef_segment *self, size_t axis, double from, double span) {
    if (self->at[axis] == self->end[axis]) {
        self->next[axis] = INFINITY;
        return;
    }
    double border = self->at[axis] + (self->end[axis] > self->at[axis] ? 1.0 : 0.0);
    self->next[axis] = fabs((border - from) / span);
    self->stride[axis] = fabs(1.0 / span);
}

bool ef_segment_start(ef_segment *self, const ef_grid *grid, ef_point from, ef_point to) {
    uint32_t first = 0;
    uint32_t last = 0;
    if (!ef_grid_cell_at(grid, from.x_m, from.y_m, &first) ||
        !ef_grid_cell_at(grid, to.x_m, to.y_m, &last)) {
        *self = (ef_segment){.ended = true};
        return false;
    }
    uint32_t columns = (uint32_t)grid->columns;
    *self = (ef_segment){.columns = grid->columns,
                         .at = {(int32_t)(first % columns), (int32_t)(first / columns)},
                         .end = {(int32_t)(last % columns), (int32_t)(last / columns)}};
    double cell_m = grid->cell_m;
    start_axis(self, 0, (from.x_m - grid->west_m) / cell_m, (to.x_m - from.x_m) / cell_m);
    start_axis(self, 1, (grid->north_m - from.y_m) / cell_m, (from.y_m - to.y_m) / cell_m);
    return true;
}

/* Cells are counted in whole numbers, so rounding can never miss the last one. */
bool ef_segment_next(ef_segment *self, ef_piece *piece) {
    if (self->ended) {
        return false;
    }
    size_t axis = self->next[1] < self->next[0] ? 1 : 0;
    *piece = (ef_piece){(uint32_t)self->at[1] * (uint32_t)self->columns + (uint32_t)self->at[0],
                        self->share, fmin(self->next[axis], 1.0)};
    self->share = piece->to;
    self->ended = self->at[axis] == self->end[axis];
    if (!self->ended) {
        self->at[axis] += self->end[axis] > self->at[axis] ? 1 : -1;
        self->next[axis] =
            self->at[axis] == self->end[axis] ? INFINITY : self->next[axis] + self->stride[axis];
    }
    return true;
}
