#include "agents/job.h"

static bool add_segment(job_list *jobs, const ef_grid *grid, ef_point from, ef_point to) {
    ef_segment segment;
    ef_piece piece;
    (void)ef_segment_start(&segment, grid, from, to);
    while (ef_segment_next(&segment, &piece)) {
        job next = {piece.cell, ef_between(from, to, piece.from), ef_between(from, to, piece.to),
                    ef_distance_m(from, to) * (piece.to - piece.from), false};
        job *last = jobs->count > 0 ? &jobs->items[jobs->count - 1] : NULL;
        if (last != NULL && last->cell == next.cell) {
            last->to = next.to;
            last->length_m += next.length_m;
        } else if (!EF_PUSH(*jobs, next)) {
            return false;
        }
    }
    return true;
}

bool job_list_along(job_list *jobs, const ef_grid *grid, const mission_path *path, size_t share,
                    size_t shares) {
    jobs->count = 0;
    for (size_t i = 1; i < path->count; i++) {
        if (mission_is_place(path->items[i - 1]) && mission_is_place(path->items[i]) &&
            !add_segment(jobs, grid, path->items[i - 1], path->items[i])) {
            return false;
        }
    }
    double whole_m = 0.0;
    for (size_t i = 0; i < jobs->count; i++) {
        whole_m += jobs->items[i].length_m;
    }
    size_t kept = 0;
    double before_m = 0.0;
    for (size_t i = 0; i < jobs->count; i++) {
        job next = jobs->items[i];
        double owner = whole_m > 0.0 ? floor(before_m / whole_m * (double)shares) : 0.0;
        if ((size_t)fmin(owner, (double)shares - 1.0) == share) {
            jobs->items[kept++] = next;
        }
        before_m += next.length_m;
    }
    jobs->count = kept;
    return true;
}

ef_point job_inside(const job *self, const ef_grid *grid, ef_point point) {
    ef_point centre = ef_centre_of(grid, self->cell);
    double reach_m = 0.4999 * grid->cell_m;
    return (ef_point){fmin(fmax(point.x_m, centre.x_m - reach_m), centre.x_m + reach_m),
                      fmin(fmax(point.y_m, centre.y_m - reach_m), centre.y_m + reach_m)};
}
