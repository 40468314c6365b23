#include "fis-service/tuning/partition.h"

#include <stdlib.h>

/* No shape, overlap or distance between cores shrinks below this share of the range. */
static const double least_share = 0.01;
/* A curve's feet and core are where it passes these shares of its height. */
static const double foot_degree = 0.05;
static const double core_degree = 0.99;

enum {
    CURVE_STEPS = 400
};

/* What each number of a curve is: a place, a width, a slope, or none of them. */
static const char *const curve_numbers[] = {
    [EF_SHAPE_GAUSSIAN] = "pw",
    [EF_SHAPE_GAUSSIAN_PRODUCT] = "pwpw",
    [EF_SHAPE_BELL] = "pw-",
    [EF_SHAPE_SIGMOID] = "ps",
    [EF_SHAPE_SIGMOID_DIFFERENCE] = "pssp",
    [EF_SHAPE_SIGMOID_EXCESS] = "pssp",
    [EF_SHAPE_SIGMOID_PRODUCT] = "pssp",
    [EF_SHAPE_S] = "pp",
    [EF_SHAPE_Z] = "pp",
    [EF_SHAPE_PI] = "pppp",
    [EF_SHAPE_COSINE] = "pw",
    [EF_SHAPE_HALF_COSINE] = "pw",
    [EF_SHAPE_CONCAVE] = "pp",
    [EF_SHAPE_SPIKE] = "pw",
};

void curve_place(ef_term *term, double low, double high) {
    double stretch = (high - low) / (term->high - term->low);
    for (size_t i = 0; i < term->parameter_count; i++) {
        char kind = curve_numbers[term->shape][i];
        double *number = &term->parameters[i];
        if (kind == 'p') {
            *number = low + (*number - term->low) * stretch;
        } else if (kind != '-') {
            *number *= kind == 'w' ? stretch : 1 / stretch;
        }
    }
    ef_term_prepare(term);
}

size_t corner_stride(const ef_term *term) {
    return term->shape == EF_SHAPE_POINTS || term->shape == EF_SHAPE_BINARY ? 2 : 1;
}

size_t corner_count(const ef_term *term) {
    return term->parameter_count / corner_stride(term);
}

double corner_degree(const ef_term *term, size_t corner) {
    switch (term->shape) {
    case EF_SHAPE_POINTS:
        return term->parameters[2 * corner + 1];
    case EF_SHAPE_TRIANGLE:
    case EF_SHAPE_TRAPEZOID:
        return corner > 0 && corner + 1 < term->parameter_count;
    case EF_SHAPE_RAMP:
        return (double)corner;
    default:
        return 1;
    }
}

/* ---- Profiles ---- */

static bool has_ends(const ef_term *term) {
    return ef_shape_is_straight(term->shape) ||
           (term->shape >= EF_SHAPE_S && term->shape <= EF_SHAPE_HALF_COSINE);
}

static profile profile_of_points(const ef_point *points, size_t count, double foot, double core) {
    double peak = 0;
    for (size_t i = 0; i < count; i++) {
        peak = ef_greater(peak, points[i].y);
    }
    profile found = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        if (points[i].y > foot * peak) {
            found.left = ef_lesser(found.left, i > 0 ? points[i - 1].x : -INFINITY);
            found.right = i + 1 < count ? points[i + 1].x : INFINITY;
        }
        if (points[i].y >= core * peak) {
            found.core_left = ef_lesser(found.core_left, i > 0 ? points[i].x : -INFINITY);
            found.core_right = i + 1 < count ? points[i].x : INFINITY;
        }
    }
    return found;
}

static profile shares_of_curve(const ef_term *term) {
    ef_point points[CURVE_STEPS + 1];
    for (size_t i = 0; i <= CURVE_STEPS; i++) {
        double share = (double)i / CURVE_STEPS;
        double x = term->low + share * (term->high - term->low);
        points[i] = (ef_point){share, ef_term_degree(term, NULL, x)};
    }
    return has_ends(term) ? profile_of_points(points, EF_COUNT(points), 1e-12, 1 - 1e-12)
                          : profile_of_points(points, EF_COUNT(points), foot_degree, core_degree);
}

static profile profile_of(const partition_member *member) {
    const ef_term *term = member->term;
    if (ef_shape_is_straight(term->shape)) {
        return profile_of_points(term->points, term->point_count, 0, 1);
    }
    double span = term->high - term->low;
    profile shares = member->shares;
    return (profile){term->low + shares.left * span, term->low + shares.core_left * span,
                     term->low + shares.core_right * span, term->low + shares.right * span};
}

static double within(const partition *self, double x) {
    return ef_lesser(ef_greater(x, self->low), self->high);
}

static double middle(const partition *self, profile shape) {
    return (within(self, shape.core_left) + within(self, shape.core_right)) / 2;
}

static double cover_at(const partition *self, double x) {
    double degree = 0;
    for (size_t i = 0; i < self->count; i++) {
        degree = ef_greater(degree, ef_term_degree(self->members[i].term, NULL, x));
    }
    return degree;
}

/* ---- Constraints ---- */

/* A distance that was positive stays so, and one that was not does not fall. */
static bool keeps(const partition *self, double now, double first) {
    return isnan(first) || now >= ef_lesser(first, least_share * (self->high - self->low));
}

static bool keeps_sign(double now, double first) {
    return !(first >= 0) || !(now < 0);
}

static bool member_holds(const partition *self, const partition_member *member) {
    const ef_term *term = member->term;
    size_t stride = corner_stride(term);
    for (size_t i = 1; ef_shape_is_straight(term->shape) && i < corner_count(term); i++) {
        double rise = term->parameters[i * stride] - term->parameters[(i - 1) * stride];
        if ((member->descends ? -rise : rise) < 0 || (rise == 0 && term->shape == EF_SHAPE_RAMP)) {
            return false;
        }
    }
    profile now = profile_of(member);
    profile first = member->first;
    bool ends_inside = keeps_sign(now.left - self->low, first.left - self->low) &&
                       keeps_sign(self->high - now.right, self->high - first.right);
    return (ends_inside || !has_ends(term)) &&
           keeps(self, within(self, now.right) - within(self, now.left),
                 within(self, first.right) - within(self, first.left)) &&
           keeps_sign(now.core_right - self->low, first.core_right - self->low) &&
           keeps_sign(self->high - now.core_left, self->high - first.core_left);
}

static bool neighbours_hold(const partition *self, const partition_member *pair) {
    profile a = profile_of(&pair[0]);
    profile b = profile_of(&pair[1]);
    profile was_a = pair[0].first;
    profile was_b = pair[1].first;
    bool ordered =
        keeps(self, middle(self, b) - middle(self, a), middle(self, was_b) - middle(self, was_a)) &&
        keeps(self, b.core_left - a.core_right, was_b.core_left - was_a.core_right) &&
        (!has_ends(pair[0].term) || !has_ends(pair[1].term) ||
         (keeps_sign(b.left - a.left, was_b.left - was_a.left) &&
          keeps_sign(b.right - a.right, was_b.right - was_a.right)));
    return ordered && keeps(self, a.right - b.left, was_a.right - was_b.left);
}

bool partition_settle(partition *self) {
    for (size_t i = 0; self->strong && i + 1 < self->count; i++) {
        ef_term *left = self->members[i].term;
        double *right = self->members[i + 1].term->parameters;
        right[0] = left->parameters[left->parameter_count - 4];
        left->parameters[left->parameter_count - 2] = right[2];
    }
    bool holds = true;
    for (size_t i = 0; i < self->count; i++) {
        ef_term_prepare(self->members[i].term);
        holds = holds && member_holds(self, &self->members[i]) &&
                (i == 0 || neighbours_hold(self, &self->members[i - 1]));
    }
    return holds &&
           (self->variable->concluded || (cover_at(self, self->low) >= self->cover[0] / 2 &&
                                          cover_at(self, self->high) >= self->cover[1] / 2));
}

/* ---- Starting ---- */

static void take_as_first(partition *self) {
    for (size_t i = 0; i < self->count; i++) {
        partition_member *member = &self->members[i];
        const ef_term *term = member->term;
        if (!ef_shape_is_straight(term->shape)) {
            member->shares = shares_of_curve(term);
        }
        member->first = profile_of(member);
        member->descends =
            term->shape == EF_SHAPE_RAMP && term->parameters[1] < term->parameters[0];
        member->key = middle(self, member->first);
    }
    self->cover[0] = cover_at(self, self->low);
    self->cover[1] = cover_at(self, self->high);
}

static int by_place(const void *first, const void *second) {
    const partition_member *a = first;
    const partition_member *b = second;
    if (a->key != b->key) {
        return a->key < b->key ? -1 : 1;
    }
    return (a->term > b->term) - (a->term < b->term); /* both lie in the system's one list */
}

static bool can_move(ef_term *term) {
    if (term->shape >= EF_SHAPE_CURVE || term->binding_count > 0 || !(term->low < term->high)) {
        return false;
    }
    if (term->shape == EF_SHAPE_POINTS && term->point_count == corner_count(term)) {
        for (size_t i = 0; i < term->point_count; i++) {
            term->parameters[2 * i] = term->points[i].x;
            term->parameters[2 * i + 1] = term->points[i].y;
        }
    }
    return isfinite(term->high - term->low) &&
           (term->shape != EF_SHAPE_POINTS || term->point_count == corner_count(term));
}

bool partition_start(partition *self, ef_fis *fis, ef_variable *variable, column_summary seen,
                     ef_error *error) {
    *self = (partition){.variable = variable, .low = INFINITY, .high = -INFINITY};
    self->members = calloc(variable->terms.count + 1, sizeof *self->members);
    if (self->members == NULL) {
        return ef_out_of_memory(error);
    }
    bool follows = false;
    size_t count = 0;
    for (size_t i = 0; i < variable->terms.count; i++) {
        ef_term *term = &fis->terms.items[variable->terms.items[i]];
        follows |= term->binding_count > 0;
        self->low = fmin(self->low, term->low);
        self->high = fmax(self->high, term->high);
        if (can_move(term)) {
            self->members[count++].term = term;
        }
    }
    if (!variable->concluded) {
        self->low = fmin(self->low, seen.least);
        self->high = fmax(self->high, seen.most);
    }
    self->low = isfinite(variable->low) ? variable->low : self->low;
    self->high = isfinite(variable->high) ? variable->high : self->high;
    self->count = self->low < self->high && isfinite(self->high - self->low) ? count : 0;
    /* An output's shoulders run to the ends of its range, which must not move with its terms. */
    if (self->count > 0 && variable->has_outline && !variable->clamped && !follows) {
        variable->low = self->low;
        variable->high = self->high;
    }
    take_as_first(self);
    qsort(self->members, self->count, sizeof *self->members, by_place);
    return true;
}

/* The two ends of a member's core in a strong partition. */
static ef_point strong_core(const partition *self, size_t index) {
    const partition_member *member = &self->members[index];
    ef_point core = {within(self, member->first.core_left), within(self, member->first.core_right)};
    bool is_clear = (index == 0 || within(self, member[-1].first.core_right) < core.x) &&
                    (index + 1 == self->count || core.y < within(self, member[1].first.core_left));
    bool is_flat = ef_shape_is_straight(member->term->shape) || member->term->shape == EF_SHAPE_PI;
    return is_clear && is_flat ? core : (ef_point){member->key, member->key};
}

bool partition_make_strong(partition *self, ef_fis *fis, const double *centres, ef_error *error) {
    const char *name = self->variable->name;
    if (self->count < 2 || self->count < self->variable->terms.count ||
        (self->variable->concluded && !self->variable->has_outline)) {
        return ef_bad_input(error,
                            "the terms of %s cannot be made to sum to 1; that takes two or "
                            "more, each a fixed shape with a width",
                            name);
    }
    double last = -INFINITY;
    for (size_t i = 0; i < self->count; i++) {
        ef_term *term = self->members[i].term;
        ef_point core = centres != NULL ? (ef_point){centres[i], centres[i]} : strong_core(self, i);
        if (!(core.x > last)) {
            return ef_bad_input(error,
                                "the terms of %s cannot be made to sum to 1, because %s "
                                "peaks where the term before it does; move one",
                                name, term->name);
        }
        last = core.y;
        double points[] = {core.x, 0, core.x, 1, core.y, 1, core.y, 0};
        size_t from = i == 0 ? 4 : 0;
        size_t to = i + 1 == self->count ? 4 : 8;
        if (to - from == 8 && core.x == core.y) {
            points[5] = 0;
            to = 6;
        }
        term->height = 1;
        if (!ef_fis_reshape(fis, term, EF_SHAPE_POINTS, points + from, to - from)) {
            return ef_out_of_memory(error);
        }
    }
    self->strong = true;
    partition_settle(self);
    take_as_first(self);
    return true;
}

bool partition_open_cores(partition *self, ef_fis *fis) {
    for (size_t i = 0; i < self->count; i++) {
        ef_term *term = self->members[i].term;
        const double *p = term->parameters;
        bool ok = true;
        if (term->shape == EF_SHAPE_TRIANGLE) {
            ok = ef_fis_reshape(fis, term, EF_SHAPE_TRAPEZOID, (double[]){p[0], p[1], p[1], p[2]},
                                4);
        } else if (term->shape == EF_SHAPE_POINTS && corner_count(term) == 3 && p[3] > p[1] &&
                   p[3] > p[5]) {
            double points[] = {p[0], p[1], p[2], p[3], p[2], p[3], p[4], p[5]};
            ok = ef_fis_reshape(fis, term, EF_SHAPE_POINTS, points, EF_COUNT(points));
        }
        if (!ok) {
            return false;
        }
    }
    return true;
}
