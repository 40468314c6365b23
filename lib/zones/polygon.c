#include "lib/zones/polygon.h"

#include <math.h>

/* A corner that misses a border by less than this share of a zone's size was meant to be on it. */
static const double SLIVER_SHARE = 5e-4;

double ef_xy_distance(ef_xy a, ef_xy b) {
    ef_xy gap = ef_xy_minus(a, b);
    return sqrt(gap.x * gap.x + gap.y * gap.y);
}

double ef_segment_share(ef_segment self, ef_xy point) {
    ef_xy way = ef_segment_way(self);
    ef_xy offset = ef_xy_minus(point, self.from);
    double square = way.x * way.x + way.y * way.y;
    double along = offset.x * way.x + offset.y * way.y;
    return along <= 0.0 ? 0.0 : along >= square ? 1.0 : along / square;
}

static ef_xy nearest_on(ef_segment self, ef_xy point) {
    return ef_segment_at(self, ef_segment_share(self, point));
}

bool ef_segment_touch(ef_segment self, ef_segment other, ef_segment *shared) {
    const ef_xy ends[] = {self.from, self.to, other.from, other.to};
    double least = INFINITY;
    double most = -INFINITY;
    for (size_t i = 0; i < 4; i++) {
        if (ef_xy_distance(nearest_on(i < 2 ? other : self, ends[i]), ends[i]) <= EF_TOUCH_M) {
            least = fmin(least, ef_segment_share(self, ends[i]));
            most = fmax(most, ef_segment_share(self, ends[i]));
        }
    }
    if (least <= most) {
        *shared = (ef_segment){ef_segment_at(self, least), ef_segment_at(self, most)};
    }
    return least <= most;
}

static bool crosses(ef_segment a, ef_segment b, ef_xy *point) {
    ef_xy offset = ef_xy_minus(b.from, a.from);
    double turn = ef_xy_cross(ef_segment_way(a), ef_segment_way(b));
    if (turn == 0.0) {
        return false;
    }
    double on_a = ef_xy_cross(offset, ef_segment_way(b)) / turn;
    double on_b = ef_xy_cross(offset, ef_segment_way(a)) / turn;
    *point = ef_segment_at(a, on_a);
    return on_a > 0.0 && on_a < 1.0 && on_b > 0.0 && on_b < 1.0 &&
           ef_xy_distance(nearest_on(b, *point), *point) <= EF_TOUCH_M;
}

static ef_xy nearest_on_border(const ef_polygon *self, ef_xy point) {
    ef_xy nearest = self->corners[0];
    for (size_t i = 0; i < self->count; i++) {
        ef_xy found = nearest_on(ef_polygon_edge(self, i), point);
        nearest = ef_xy_distance(found, point) < ef_xy_distance(nearest, point) ? found : nearest;
    }
    return nearest;
}

static double border_distance(const ef_polygon *self, ef_xy point) {
    return ef_xy_distance(nearest_on_border(self, point), point);
}

static bool encloses(const ef_polygon *self, ef_xy point) {
    bool inside = false;
    for (size_t i = 0; i < self->count; i++) {
        ef_segment edge = ef_polygon_edge(self, i);
        if ((edge.from.y > point.y) != (edge.to.y > point.y)) {
            double share = (point.y - edge.from.y) / (edge.to.y - edge.from.y);
            inside ^= ef_segment_at(edge, share).x > point.x;
        }
    }
    return inside;
}

bool ef_polygon_holds(const ef_polygon *self, ef_xy point) {
    return encloses(self, point) || border_distance(self, point) <= EF_TOUCH_M;
}

double ef_polygon_depth_m(const ef_polygon *self, ef_xy point) {
    return encloses(self, point) ? border_distance(self, point) : -border_distance(self, point);
}

ef_segment ef_polygon_diagonal(const ef_polygon *self) {
    ef_segment box = {self->corners[0], self->corners[0]};
    for (size_t i = 1; i < self->count; i++) {
        ef_xy corner = self->corners[i];
        box.from = (ef_xy){fmin(box.from.x, corner.x), fmin(box.from.y, corner.y)};
        box.to = (ef_xy){fmax(box.to.x, corner.x), fmax(box.to.y, corner.y)};
    }
    return box;
}

static bool check_simple(const ef_polygon *self, ef_error *error) {
    for (size_t i = 0; i < self->count; i++) {
        for (size_t j = i + 1; j < self->count; j++) {
            ef_segment a = ef_polygon_edge(self, i);
            ef_segment b = ef_polygon_edge(self, j);
            bool adjacent = j == i + 1 || j + 1 == i + self->count;
            ef_segment shared = {0};
            bool meet = ef_segment_touch(a, b, &shared) || crosses(a, b, &shared.from);
            if (meet && (!adjacent || ef_xy_distance(shared.from, shared.to) > EF_TOUCH_M)) {
                return ef_bad_input(error,
                                    "its border meets itself at (%.10g, %.10g) m; list the corners "
                                    "in order around the zone",
                                    shared.from.x, shared.from.y);
            }
        }
    }
    return true;
}

bool ef_polygon_make(ef_polygon *self, const double *numbers, size_t count, ef_error *error) {
    self->count = 0;
    for (size_t i = 0; i + 1 < count; i += 2) {
        ef_xy corner = {numbers[i], numbers[i + 1]};
        if (!isfinite(corner.x) || !isfinite(corner.y)) {
            return ef_bad_input(error, "corner %zu is not finite", i / 2 + 1);
        }
        if (self->count > 0 &&
            (ef_xy_distance(corner, self->corners[self->count - 1]) <= EF_TOUCH_M ||
             (i + 2 == count && ef_xy_distance(corner, self->corners[0]) <= EF_TOUCH_M))) {
            continue;
        }
        if (self->count == EF_CORNER_LIMIT) {
            return ef_bad_input(error, "has more than %d corners; simplify its border",
                                EF_CORNER_LIMIT);
        }
        self->corners[self->count++] = corner;
    }
    if (self->count < 3) {
        return ef_bad_input(error, "has %zu different corners; give at least 3", self->count);
    }
    return check_simple(self, error);
}

static bool check_sliver(const ef_polygon *a, const ef_polygon *b, double sliver_m,
                         ef_error *error) {
    for (size_t i = 0; i < a->count; i++) {
        ef_xy corner = a->corners[i];
        ef_xy nearest = nearest_on_border(b, corner);
        double miss_m = ef_xy_distance(corner, nearest);
        if (miss_m > EF_TOUCH_M && miss_m < sliver_m && border_distance(a, nearest) > EF_TOUCH_M) {
            return ef_bad_input(error,
                                "the corner at (%.10g, %.10g) m misses the other's border by %.3g "
                                "m; give both zones that corner",
                                corner.x, corner.y, miss_m);
        }
    }
    return true;
}

static bool is_well_inside(const ef_polygon *self, ef_xy point) {
    return encloses(self, point) && border_distance(self, point) > EF_TOUCH_M;
}

/* The next share of `edge`, after `share`, at which the border of `other` meets it. */
static double next_meeting(ef_segment edge, double share, const ef_polygon *other) {
    double next = 1.0;
    for (size_t i = 0; i < other->count; i++) {
        ef_segment border = ef_polygon_edge(other, i);
        ef_xy point = border.from;
        if (ef_xy_distance(nearest_on(edge, point), point) <= EF_TOUCH_M ||
            crosses(edge, border, &point)) {
            double found = ef_segment_share(edge, point);
            next = found > share ? fmin(next, found) : next;
        }
    }
    return next;
}

/* Looks to both sides of each stretch of a's border, between its meetings with b's. */
static bool check_overlap(const ef_polygon *a, const ef_polygon *b, ef_error *error) {
    for (size_t i = 0; i < a->count; i++) {
        ef_segment edge = ef_polygon_edge(a, i);
        ef_xy across = {edge.from.y - edge.to.y, edge.to.x - edge.from.x};
        double step = 10.0 * EF_TOUCH_M / ef_xy_distance(edge.from, edge.to);
        double share = 0.0;
        while (share < 1.0) {
            double next = next_meeting(edge, share, b);
            ef_xy middle = ef_segment_at(edge, (share + next) / 2.0);
            for (int side = -1; side <= 1; side += 2) {
                ef_xy point = ef_xy_moved(middle, across, side * step);
                if (is_well_inside(b, point) && is_well_inside(a, point)) {
                    return ef_bad_input(error,
                                        "they overlap at (%.10g, %.10g) m; let them share only a "
                                        "border",
                                        middle.x, middle.y);
                }
            }
            share = next;
        }
    }
    return true;
}

bool ef_polygon_check_pair(const ef_polygon *a, const ef_polygon *b, ef_error *error) {
    ef_segment one = ef_polygon_diagonal(a);
    ef_segment two = ef_polygon_diagonal(b);
    double sliver_m =
        SLIVER_SHARE * fmin(ef_xy_distance(one.from, one.to), ef_xy_distance(two.from, two.to));
    double apart_m = fmax(fmax(one.from.x - two.to.x, two.from.x - one.to.x),
                          fmax(one.from.y - two.to.y, two.from.y - one.to.y));
    return apart_m > sliver_m ||
           (check_sliver(a, b, sliver_m, error) && check_sliver(b, a, sliver_m, error) &&
            check_overlap(a, b, error) && check_overlap(b, a, error));
}
