#include "lib/fuzzy/term.h"

#include "emberfed/memory.h"
#include "lib/fuzzy/norms.h"

/* Where a curve without ends is taken to end, in its own scale, as jFuzzyLogic has it. */
static const double gaussian_reach = 4;
static const double exponential_reach = 9;
static const double bell_odds = 999;

/* Where such a curve is cut into parts, on each side of its centre and in its own scale. */
static const double cuts[] = {1.5, 4, 10, 40};

enum {
    MOST_CURVE_POINTS = 2 * (2 * EF_COUNT(cuts) + 1)
};

bool ef_shape_is_monotone(ef_shape shape) {
    return shape == EF_SHAPE_RAMP || shape == EF_SHAPE_SIGMOID || shape == EF_SHAPE_S ||
           shape == EF_SHAPE_Z || shape == EF_SHAPE_CONCAVE;
}

static bool is_list(ef_shape shape) {
    return shape == EF_SHAPE_POINTS || shape == EF_SHAPE_SINGLETONS;
}

size_t ef_term_point_capacity(const ef_term *self) {
    return is_list(self->shape) ? self->parameter_count / 2 : MOST_CURVE_POINTS;
}

static bool is_descending_somewhere(const double *p, size_t count) {
    for (size_t i = 1; i < count; i++) {
        if (p[i] < p[i - 1]) {
            return true;
        }
    }
    return false;
}

/* A bound parameter is NaN until the first inference, so it fails none of these comparisons. */
const char *ef_term_fault(const ef_term *self) {
    const double *p = self->parameters;
    const char *no_width = "its width must be above 0";
    switch (self->shape) {
    case EF_SHAPE_TRIANGLE:
    case EF_SHAPE_TRAPEZOID:
    case EF_SHAPE_RECTANGLE:
    case EF_SHAPE_S:
    case EF_SHAPE_Z:
    case EF_SHAPE_PI:
        return is_descending_somewhere(p, self->parameter_count)
                   ? "its numbers must go from the least to the greatest"
                   : NULL;
    case EF_SHAPE_GAUSSIAN:
    case EF_SHAPE_BELL:
    case EF_SHAPE_SPIKE:
        return p[1] == 0 ? no_width : NULL;
    case EF_SHAPE_COSINE:
    case EF_SHAPE_HALF_COSINE:
        return p[1] <= 0 ? no_width : NULL;
    case EF_SHAPE_GAUSSIAN_PRODUCT:
        return p[1] == 0 || p[3] == 0 ? no_width : NULL;
    default:
        return NULL;
    }
}

void ef_points_sort(ef_point *points, size_t count) {
    for (size_t i = 1; i < count; i++) {
        ef_point point = points[i];
        size_t at = i;
        for (; at > 0 && points[at - 1].x > point.x; at--) {
            points[at] = points[at - 1];
        }
        points[at] = point;
    }
}

/* A point at infinity is left out, so that the degree stays at its neighbour's. */
static void add_point(ef_term *self, double x, double y) {
    if (isfinite(x)) {
        self->points[self->point_count++] = (ef_point){x, ef_as_degree(y) * self->height};
        self->low = ef_lesser(self->low, x);
        self->high = ef_greater(self->high, x);
    }
}

static void add_trapezoid(ef_term *self, double a, double b, double c, double d) {
    add_point(self, a, 0);
    add_point(self, b, 1);
    if (c != b) {
        add_point(self, c, 1);
    }
    add_point(self, d, 0);
    if (self->point_count == 0) {
        self->points[self->point_count++] = (ef_point){0, a < d ? self->height : 0};
    }
}

static void add_endless(ef_term *self, double centre, double scale, double reach) {
    double low = self->low;
    double high = self->high;
    scale = isfinite(scale) ? fabs(scale) : 0;
    add_point(self, centre, 0);
    for (size_t i = 0; i < EF_COUNT(cuts); i++) {
        add_point(self, centre - cuts[i] * scale, 0);
        add_point(self, centre + cuts[i] * scale, 0);
    }
    self->low = ef_lesser(centre - reach * scale, low);
    self->high = ef_greater(centre + reach * scale, high);
}

static void add_halves(ef_term *self, double from, double to) {
    add_point(self, from, 0);
    add_point(self, (from + to) / 2, 0);
    add_point(self, to, 0);
}

static void add_curve_points(ef_term *self, const double *p) {
    switch (self->shape) {
    case EF_SHAPE_GAUSSIAN:
    case EF_SHAPE_GAUSSIAN_PRODUCT:
        for (size_t i = 0; i < self->parameter_count; i += 2) {
            add_endless(self, p[i], p[i + 1], gaussian_reach);
        }
        break;
    case EF_SHAPE_BELL:
        add_endless(self, p[0], p[1], p[2] == 0 ? 1 : pow(bell_odds, 0.5 / fabs(p[2])));
        break;
    case EF_SHAPE_SIGMOID_DIFFERENCE:
    case EF_SHAPE_SIGMOID_EXCESS:
    case EF_SHAPE_SIGMOID_PRODUCT:
        add_endless(self, p[3], 1 / p[2], exponential_reach);
        /* fall through */
    case EF_SHAPE_SIGMOID:
        add_endless(self, p[0], 1 / p[1], exponential_reach);
        break;
    case EF_SHAPE_S:
    case EF_SHAPE_Z:
    case EF_SHAPE_PI:
        for (size_t i = 0; i < self->parameter_count; i += 2) {
            add_halves(self, p[i], p[i + 1]);
        }
        break;
    case EF_SHAPE_COSINE:
        add_halves(self, p[0] - p[1] / 2, p[0] + p[1] / 2);
        break;
    case EF_SHAPE_HALF_COSINE:
        add_halves(self, p[0] - p[1], p[0] + p[1]);
        break;
    case EF_SHAPE_CONCAVE:
        add_endless(self, p[1], p[1] - p[0], exponential_reach);
        break;
    case EF_SHAPE_SPIKE:
        add_endless(self, p[0], p[1] / 10, exponential_reach);
        break;
    default:
        break;
    }
}

void ef_term_prepare(ef_term *self) {
    const double *p = self->parameters;
    self->revision++;
    self->point_count = 0;
    self->low = INFINITY;
    self->high = -INFINITY;
    switch (self->shape) {
    case EF_SHAPE_POINTS:
    case EF_SHAPE_SINGLETONS:
        for (size_t i = 0; i < self->parameter_count; i += 2) {
            add_point(self, p[i], p[i + 1]);
        }
        break;
    case EF_SHAPE_SINGLETON:
        add_point(self, p[0], 1);
        break;
    case EF_SHAPE_TRIANGLE:
        add_trapezoid(self, p[0], p[1], p[1], p[2]);
        break;
    case EF_SHAPE_TRAPEZOID:
        add_trapezoid(self, p[0], p[1], p[2], p[3]);
        break;
    case EF_SHAPE_RECTANGLE:
        add_trapezoid(self, p[0], p[0], p[1], p[1]);
        break;
    case EF_SHAPE_RAMP:
        add_point(self, p[0], 0);
        add_point(self, p[1], p[0] != p[1]);
        break;
    case EF_SHAPE_BINARY:
        add_point(self, p[0], p[1] < p[0]);
        add_point(self, p[0], p[1] > p[0]);
        break;
    default:
        add_curve_points(self, p);
    }
    ef_points_sort(self->points, self->point_count);
}

void ef_term_follow(ef_term *self, const double *values) {
    for (size_t i = 0; i < self->binding_count; i++) {
        self->parameters[self->bindings[i].parameter] = values[self->bindings[i].variable];
    }
    ef_term_prepare(self);
}

static double highest_at(const ef_point *point, const ef_point *end, double x) {
    double degree = 0;
    for (; point < end && point->x <= x; point++) {
        degree = point->x == x ? ef_greater(degree, point->y) : degree;
    }
    return degree;
}

static double straight_degree(const ef_point *first, size_t count, double x) {
    const ef_point *end = first + count;
    const ef_point *next = first;
    while (next < end && next->x < x) {
        next++;
    }
    if (next == end) {
        return count > 0 ? end[-1].y : 0;
    }
    if (next->x == x) {
        return highest_at(next, end, x);
    }
    if (next == first) {
        return first->y;
    }
    const ef_point *last = next - 1;
    return last->y + (next->y - last->y) * (x - last->x) / (next->x - last->x);
}

static double gaussian(double x, double mean, double deviation) {
    double z = (x - mean) / deviation;
    return exp(-z * z / 2);
}

static double sigmoid(double x, double centre, double slope) {
    return 1 / (1 + exp(-slope * (x - centre)));
}

static double s_curve(double x, double from, double to) {
    if (x >= to || x <= from) {
        return x >= to;
    }
    return ef_hedge_apply(EF_HEDGE_EXTREMELY, (x - from) / (to - from));
}

static double cosine(double x, double centre, double half_width) {
    return fabs(x - centre) < half_width ? (1 + cos(M_PI * (x - centre) / half_width)) / 2 : 0;
}

static double concave(double x, double inflection, double end) {
    bool on_slope = inflection <= end ? x < end : x > end;
    return on_slope ? (end - inflection) / (2 * end - inflection - x) : 1;
}

static double curve_degree(ef_shape shape, const double *p, double x) {
    switch (shape) {
    case EF_SHAPE_GAUSSIAN:
        return gaussian(x, p[0], p[1]);
    case EF_SHAPE_GAUSSIAN_PRODUCT:
        return (x < p[0] ? gaussian(x, p[0], p[1]) : 1) * (x > p[2] ? gaussian(x, p[2], p[3]) : 1);
    case EF_SHAPE_BELL:
        return 1 / (1 + pow(fabs((x - p[0]) / p[1]), 2 * p[2]));
    case EF_SHAPE_SIGMOID:
        return sigmoid(x, p[0], p[1]);
    case EF_SHAPE_SIGMOID_DIFFERENCE:
        return fabs(sigmoid(x, p[0], p[1]) - sigmoid(x, p[3], p[2]));
    case EF_SHAPE_SIGMOID_EXCESS:
        return sigmoid(x, p[0], p[1]) - sigmoid(x, p[3], p[2]);
    case EF_SHAPE_SIGMOID_PRODUCT:
        return sigmoid(x, p[0], p[1]) * sigmoid(x, p[3], p[2]);
    case EF_SHAPE_S:
        return s_curve(x, p[0], p[1]);
    case EF_SHAPE_Z:
        return s_curve(-x, -p[1], -p[0]);
    case EF_SHAPE_PI:
        return s_curve(x, p[0], p[1]) * s_curve(-x, -p[3], -p[2]);
    case EF_SHAPE_COSINE:
        return cosine(x, p[0], p[1] / 2);
    case EF_SHAPE_HALF_COSINE:
        return cosine(x, p[0], p[1]);
    case EF_SHAPE_CONCAVE:
        return concave(x, p[0], p[1]);
    case EF_SHAPE_SPIKE:
        return exp(-fabs(10 * (x - p[0]) / p[1]));
    default:
        return x;
    }
}

double ef_term_degree(const ef_term *self, const double *values, double x) {
    if (ef_shape_is_straight(self->shape)) {
        return straight_degree(self->points, self->point_count, x);
    }
    if (self->shape == EF_SHAPE_SINGLETON || self->shape == EF_SHAPE_SINGLETONS) {
        return highest_at(self->points, self->points + self->point_count, x);
    }
    if (self->formula.count > 0) {
        return ef_as_degree(ef_formula_evaluate(self->formula, values, x));
    }
    return ef_as_degree(curve_degree(self->shape, self->parameters, x)) * self->height;
}
