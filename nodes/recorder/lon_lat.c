/* The map is cut into square patches. On each, a surface of the second degree each way is fitted to
 * nine points and tried on four more. Where that fails, as at a pole, the date line or the edge of
 * a projection, every point is projected. */
#include "nodes/recorder/lon_lat.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

enum {
    KEPT_SIDE = 64, /* in patches */
    FITTED = 9,
    TRIED = 4,
};

static const double patch_m = 1024.0;
static const double farthest_m = 1e9;
static const double most_error_deg = 2e-10;

typedef struct lon_lat_patch {
    int32_t column;
    int32_t row;
    bool known;
    bool fits;
    double lon_deg[FITTED + TRIED];
    double lat_deg[FITTED + TRIED];
} patch;

/* East and north, as shares of the patch. A fit is worst at about a fifth from each end. */
static const double spots[FITTED + TRIED][2] = {
    {0, 0},   {0.5, 0}, {1, 0},     {0, 0.5},   {0.5, 0.5}, {1, 0.5},   {0, 1},
    {0.5, 1}, {1, 1},   {0.2, 0.2}, {0.8, 0.2}, {0.2, 0.8}, {0.8, 0.8},
};

void lon_lat_free(lon_lat *self) {
    free(self->patches);
}

static double parabola(double start, double middle, double end, double share) {
    return start + share * (end - start + (1.0 - share) * (4.0 * middle - 2.0 * (start + end)));
}

static double fitted(const double *values, double east, double north) {
    return parabola(parabola(values[0], values[1], values[2], east),
                    parabola(values[3], values[4], values[5], east),
                    parabola(values[6], values[7], values[8], east), north);
}

static void fit(patch *self, ef_projection *exact) {
    for (size_t i = 0; i < FITTED + TRIED; i++) {
        self->lon_deg[i] = (self->column + spots[i][0]) * patch_m;
        self->lat_deg[i] = (self->row + spots[i][1]) * patch_m;
    }
    self->fits =
        ef_projection_apply(exact, self->lon_deg, self->lat_deg, FITTED + TRIED, &(ef_error){0});
    for (size_t i = FITTED; self->fits && i < FITTED + TRIED; i++) {
        double lon_deg = fitted(self->lon_deg, spots[i][0], spots[i][1]);
        double lat_deg = fitted(self->lat_deg, spots[i][0], spots[i][1]);
        self->fits = fabs(lon_deg - self->lon_deg[i]) <= most_error_deg &&
                     fabs(lat_deg - self->lat_deg[i]) <= most_error_deg;
    }
}

/* NULL where no fit will do. */
static const patch *patch_at(lon_lat *self, double x_m, double y_m) {
    if (!(fabs(x_m) < farthest_m && fabs(y_m) < farthest_m)) {
        return NULL;
    }
    int32_t column = (int32_t)floor(x_m / patch_m);
    int32_t row = (int32_t)floor(y_m / patch_m);
    patch *kept =
        &self->patches[(uint32_t)row % KEPT_SIDE * KEPT_SIDE + (uint32_t)column % KEPT_SIDE];
    if (!kept->known || kept->column != column || kept->row != row) {
        *kept = (patch){.column = column, .row = row, .known = true};
        fit(kept, self->exact);
    }
    return kept->fits ? kept : NULL;
}

bool lon_lat_apply(lon_lat *self, double *x, double *y, size_t count, ef_error *error) {
    if (self->patches == NULL) {
        self->patches = calloc((size_t)KEPT_SIDE * KEPT_SIDE, sizeof *self->patches);
    }
    if (self->patches == NULL) {
        return ef_out_of_memory(error);
    }
    for (size_t i = 0; i < count;) {
        size_t unfit = 0;
        const patch *near = NULL;
        while (i + unfit < count && (near = patch_at(self, x[i + unfit], y[i + unfit])) == NULL) {
            unfit++;
        }
        if (unfit > 0 && !ef_projection_apply(self->exact, x + i, y + i, unfit, error)) {
            return false;
        }
        i += unfit;
        if (near != NULL) {
            double east = x[i] / patch_m - near->column;
            double north = y[i] / patch_m - near->row;
            x[i] = fitted(near->lon_deg, east, north);
            y[i++] = fitted(near->lat_deg, east, north);
        }
    }
    return true;
}
