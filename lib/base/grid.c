#include "emberfed/grid.h"

#include <math.h>

bool ef_grid_cell_at(const ef_grid *self, double x_m, double y_m, uint32_t *cell) {
    double east = (x_m - self->west_m) / self->cell_m;
    double south = (self->north_m - y_m) / self->cell_m;
    double east_m = self->west_m + self->columns * self->cell_m;
    double south_m = self->north_m - self->rows * self->cell_m;
    if (!(x_m >= self->west_m && x_m <= east_m && y_m >= south_m && y_m <= self->north_m)) {
        return false;
    }
    double column = fmin(floor(east), self->columns - 1);
    double row = fmin(fmax(ceil(south) - 1.0, 0.0), self->rows - 1);
    *cell = (uint32_t)row * (uint32_t)self->columns + (uint32_t)column;
    return true;
}

void ef_grid_centre(const ef_grid *self, uint32_t cell, double *x_m, double *y_m) {
    uint32_t row = cell / (uint32_t)self->columns;
    uint32_t column = cell % (uint32_t)self->columns;
    *x_m = self->west_m + (column + 0.5) * self->cell_m;
    *y_m = self->north_m - (row + 0.5) * self->cell_m;
}
