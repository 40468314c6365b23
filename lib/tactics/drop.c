#include "emberfed/tactics.h"

bool ef_drop_read(json_t *settings, ef_drop *drop, ef_error *error) {
    if (!ef_settings_unpack(settings, error, "{s:F, s:F, s:F, s:F, s:F}", "load_l", &drop->load_l,
                            "drop_length_m", &drop->length_m, "drop_width_m", &drop->width_m,
                            "holds_kw_m", &drop->holds_kw_m, "dries_s", &drop->dries_s)) {
        return false;
    }
    return (drop->load_l > 0.0 && drop->length_m >= 1.0 && drop->width_m >= 1.0 &&
            drop->holds_kw_m > 0.0 && drop->dries_s > 0.0) ||
           ef_bad_input(error, "give a load_l, holds_kw_m and dries_s above 0, and a "
                               "drop_length_m and drop_width_m of 1 or more");
}

double ef_drop_holds_kw_m(const ef_drop *self) {
    return self->holds_kw_m * self->load_l / (self->length_m * self->width_m);
}

static bool is_in_strip(ef_point point, ef_point from, ef_point to, double width_m) {
    double length_m = ef_distance_m(from, to);
    double east = (to.x_m - from.x_m) / length_m;
    double north = (to.y_m - from.y_m) / length_m;
    double along_m = (point.x_m - from.x_m) * east + (point.y_m - from.y_m) * north;
    double across_m = (point.x_m - from.x_m) * north - (point.y_m - from.y_m) * east;
    return along_m >= 0.0 && along_m <= length_m && fabs(across_m) <= width_m / 2.0;
}

static uint32_t index_at(double offset_m, double cell_m, int32_t count) {
    return (uint32_t)fmin(fmax(floor(offset_m / cell_m), 0.0), count - 1.0);
}

bool ef_drop_cells(const ef_grid *grid, ef_point from, ef_point to, double width_m,
                   ef_cells *cells) {
    ef_segment segment;
    ef_piece piece;
    (void)ef_segment_start(&segment, grid, from, to);
    while (ef_segment_next(&segment, &piece)) {
        if (!is_in_strip(ef_centre_of(grid, piece.cell), from, to, width_m) &&
            !EF_PUSH(*cells, piece.cell)) {
            return false;
        }
    }
    ef_point middle = ef_between(from, to, 0.5);
    double across_m = fabs(to.x_m - from.x_m) / 2.0 + width_m;
    double down_m = fabs(to.y_m - from.y_m) / 2.0 + width_m;
    uint32_t west = index_at(middle.x_m - across_m - grid->west_m, grid->cell_m, grid->columns);
    uint32_t east = index_at(middle.x_m + across_m - grid->west_m, grid->cell_m, grid->columns);
    uint32_t north = index_at(grid->north_m - middle.y_m - down_m, grid->cell_m, grid->rows);
    uint32_t south = index_at(grid->north_m - middle.y_m + down_m, grid->cell_m, grid->rows);
    for (uint32_t row = north; row <= south; row++) {
        for (uint32_t column = west; column <= east; column++) {
            uint32_t cell = row * (uint32_t)grid->columns + column;
            if (is_in_strip(ef_centre_of(grid, cell), from, to, width_m) &&
                !EF_PUSH(*cells, cell)) {
                return false;
            }
        }
    }
    return true;
}
