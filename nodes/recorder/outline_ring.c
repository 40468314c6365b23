#include "nodes/recorder/outline_ring.h"

#include <math.h>

enum {
    REACH = 4,             /* of the smoothing, in sides each way */
    LEAST_SMOOTHED = 12,   /* shorter rings would only shrink */
    LONGEST_STRAIGHT = 16, /* a long straight edge would bend in another projection */
};

static const double most_slide = 0.4;

/* In cells from the grid's north-west corner. */
typedef struct {
    double east;
    double south;
} spot;

static spot middle_of(outline_side side) {
    return (spot){side.column + 0.5 * (1 + side.east), side.row + 0.5 * (1 + side.south)};
}

static bool faces_out_of(const ef_grid *grid, outline_side side) {
    int32_t column = side.column + side.east;
    int32_t row = side.row + side.south;
    return column < 0 || row < 0 || column >= grid->columns || row >= grid->rows;
}

/* How far outwards the vertex must move to lie on a parabola fitted to its neighbours (Savitzky and
 * Golay's filter, which unlike a mean does not shrink curves). */
static double slide(const outline_side *sides, size_t count, size_t at) {
    static const double weights[REACH + 1] = {0.0, 54.0 / 231, 39.0 / 231, 14.0 / 231, -21.0 / 231};
    spot here = middle_of(sides[at]);
    spot shift = {0};
    spot along = {0};
    for (size_t i = 1; i <= REACH; i++) {
        spot ahead = middle_of(sides[at + i < count ? at + i : at + i - count]);
        spot behind = middle_of(sides[at >= i ? at - i : at + count - i]);
        shift.east += weights[i] * (ahead.east + behind.east - 2.0 * here.east);
        shift.south += weights[i] * (ahead.south + behind.south - 2.0 * here.south);
        along.east += ahead.east - behind.east;
        along.south += ahead.south - behind.south;
    }
    double gain = sides[at].south * along.east - sides[at].east * along.south;
    double wanted = shift.south * along.east - shift.east * along.south;
    if (fabs(wanted) >= most_slide * fabs(gain)) {
        return gain * wanted == 0.0 ? 0.0 : copysign(most_slide, gain * wanted);
    }
    return wanted / gain;
}

static spot vertex(const ef_grid *grid, const outline_side *sides, size_t count, size_t at) {
    spot point = middle_of(sides[at]);
    if (count >= LEAST_SMOOTHED && !faces_out_of(grid, sides[at])) {
        double outwards = slide(sides, count, at);
        point.east += outwards * sides[at].east;
        point.south += outwards * sides[at].south;
    }
    return point;
}

static void add_point(outline *self, const ef_grid *grid, spot point) {
    self->x_m.items[self->x_m.count++] = grid->west_m + point.east * grid->cell_m;
    self->y_m.items[self->y_m.count++] = grid->north_m - point.south * grid->cell_m;
}

bool outline_add_ring(outline *self, const ef_grid *grid, const outline_side *sides, size_t count,
                      size_t polygon) {
    size_t first = self->x_m.count;
    if (!EF_RESERVE(self->x_m, first + count + 1) || !EF_RESERVE(self->y_m, first + count + 1)) {
        return false;
    }
    spot here = vertex(grid, sides, count, 0);
    spot last_step = {0};
    for (size_t i = 0; i < count; i++) {
        spot next = vertex(grid, sides, count, i + 1 < count ? i + 1 : 0);
        spot step = {next.east - here.east, next.south - here.south};
        if (i % LONGEST_STRAIGHT == 0 || step.east != last_step.east ||
            step.south != last_step.south) {
            add_point(self, grid, here);
        }
        self->length_m += grid->cell_m * sqrt(step.east * step.east + step.south * step.south);
        here = next;
        last_step = step;
    }
    add_point(self, grid, here);
    return EF_PUSH(self->rings, (outline_ring){first, self->x_m.count - first, polygon});
}
