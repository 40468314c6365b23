/* The exact outline of straight terms. */
#include "lib/fuzzy/sweep.h"

/* Lines that cross within this share of a stretch from its start are taken to cross there. */
static const double hair = 1e-12;

enum {
    MOST_FACTORS = 256
};

typedef struct {
    const ef_outline *outline;
    ef_piece_visitor *visit;
    void *state;
} walk;

static bool all_stay_straight(const ef_outline *self) {
    for (size_t i = 0; i < self->count; i++) {
        const ef_activation *set = &self->activations[i];
        if (!ef_shape_is_straight(set->term->shape) || set->activation == EF_NORM_EPROD ||
            set->activation == EF_NORM_HPROD) {
            return false;
        }
    }
    return true;
}

static bool all_join_by(const ef_outline *self, ef_norm norm) {
    for (size_t i = 1; i < self->count; i++) {
        if (self->activations[i].accumulation != norm) {
            return false;
        }
    }
    return true;
}

bool ef_outline_is_straight(const ef_outline *self) {
    for (size_t i = 1; i < self->count; i++) {
        ef_norm norm = self->activations[i].accumulation;
        if (norm == EF_NORM_ASUM || norm == EF_NORM_ESUM || norm == EF_NORM_HSUM) {
            return false;
        }
    }
    return all_stay_straight(self);
}

static inline void visit_line(const walk *self, ef_point a, ef_point b) {
    if (a.y > 0 || b.y > 0) {
        self->visit(self->state, &(ef_piece){a.x, b.x, a.y, (a.y + b.y) / 2, b.y});
    }
}

/* Follows the highest line, and changes to another where the first one overtakes it. */
static void visit_highest(const walk *self, double x0, double x1) {
    ef_activation *first = self->outline->activations;
    ef_activation *end = first + self->outline->count;
    const ef_activation *top = first;
    double highest_right = 0;
    for (ef_activation *set = first; set < end; set++) {
        set->left = ef_sweep_height(set, x0);
        set->right = ef_sweep_height(set, x1);
        top = set->left > top->left ? set : top;
        highest_right = ef_greater(highest_right, set->right);
    }
    ef_point from = {x0, top->left};
    while (top->right < highest_right) {
        const ef_activation *rival = NULL;
        double share = INFINITY;
        for (const ef_activation *set = first; set < end; set++) {
            double lead = top->left - set->left;
            double gain = set->right - top->right;
            if (gain > 0 && lead / (lead + gain) < share) {
                share = lead / (lead + gain);
                rival = set;
            }
        }
        if (rival == NULL) {
            break;
        }
        ef_point to = {x0 + share * (x1 - x0), top->left + share * (top->right - top->left)};
        if (to.x > from.x && to.x <= x1) {
            visit_line(self, from, to);
            from = to;
        }
        top = rival;
    }
    visit_line(self, from, (ef_point){x1, top->right});
}

/* Ends the line from a to b early, where something that goes from `first` to `last` passes 0. */
static inline void stop_at_zero(double first, double last, ef_point a, ef_point *b) {
    if ((first < 0) == (last < 0)) {
        return;
    }
    double share = first / (first - last);
    ef_point stop = {a.x + share * (b->x - a.x), a.y + share * (b->y - a.y)};
    if (share > hair && stop.x > a.x && stop.x < b->x) {
        *b = stop;
    }
}

/* Joins a set to the line from a to b, as far as the result is one line. */
static void join(const ef_activation *set, ef_norm norm, ef_point *a, ef_point *b) {
    double left = ef_sweep_height(set, a->x);
    if (norm == EF_NORM_MAX || norm == EF_NORM_NMAX) {
        stop_at_zero(a->y - left, b->y - ef_sweep_height(set, b->x), *a, b);
    }
    if (norm != EF_NORM_MAX && norm < EF_NORM_SUM) {
        stop_at_zero(a->y + left - 1, b->y + ef_sweep_height(set, b->x) - 1, *a, b);
    }
    double right = ef_sweep_height(set, b->x);
    if (!ef_norm_jumps(norm)) {
        a->y = ef_norm_apply(norm, a->y, left);
        b->y = ef_norm_apply(norm, b->y, right);
    } else if (ef_norm_apply(norm, (a->y + b->y) / 2, (left + right) / 2) >= 1) {
        a->y = b->y = 1;
    } else {
        a->y = ef_greater(a->y, left);
        b->y = ef_greater(b->y, right);
    }
}

/* Returns how far it came. */
static double visit_joined(const walk *self, double x0, double x1) {
    ef_point a = {x0, 0};
    ef_point b = {x1, 0};
    for (size_t i = 0; i < self->outline->count; i++) {
        const ef_activation *set = &self->outline->activations[i];
        if (set->from.y > 0 || set->slope != 0) {
            join(set, set->accumulation, &a, &b);
        }
    }
    visit_line(self, a, b);
    return b.x;
}

void ef_sweep_straight(const ef_outline *outline, ef_piece_visitor *visit, void *state) {
    const walk self = {outline, visit, state};
    bool by_maximum =
        outline->activations[0].accumulation == EF_NORM_MAX && all_join_by(outline, EF_NORM_MAX);
    ef_sweep_start(outline);
    for (double x = outline->low; x < outline->high;) {
        double corner = ef_sweep_next_corner(outline, x);
        if (by_maximum) {
            visit_highest(&self, x, corner);
            x = corner;
        } else {
            x = visit_joined(&self, x, corner);
        }
    }
}

/* Between two corners, the algebraic sum of lines is a polynomial. In Bernstein's form, its
 * coefficients stay from 0 to 1, so nothing cancels. */
static bool add_algebraic(const ef_outline *self, double x0, double x1, ef_totals *totals) {
    double heights[MOST_FACTORS + 1];
    size_t order = 0;
    heights[0] = 0;
    for (size_t i = 0; i < self->count; i++) {
        double left = ef_sweep_height(&self->activations[i], x0);
        double right = ef_sweep_height(&self->activations[i], x1);
        if (left <= 0 && right <= 0) {
            continue;
        }
        if (order++ == MOST_FACTORS || self->activations[i].degree > 1) {
            return false;
        }
        heights[order] = 0;
        for (size_t k = order; k > 0; k--) {
            double share = (double)k / (double)order;
            heights[k] = (1 - share) * (heights[k] + left * (1 - heights[k])) +
                         share * (heights[k - 1] + right * (1 - heights[k - 1]));
        }
        heights[0] += left * (1 - heights[0]);
    }
    for (size_t k = 0; k <= order; k++) {
        double area = heights[k] * (x1 - x0) / (double)(order + 1);
        totals->area += area;
        totals->moment += area * (x0 + (x1 - x0) * (double)(k + 1) / (double)(order + 2));
    }
    return true;
}

bool ef_outline_algebraic_totals(const ef_outline *self, ef_totals *totals) {
    if (self->count < 2 || !all_join_by(self, EF_NORM_ASUM) || !all_stay_straight(self)) {
        return false;
    }
    ef_totals sum = {0};
    ef_sweep_start(self);
    for (double x = self->low; x < self->high;) {
        double corner = ef_sweep_next_corner(self, x);
        if (!add_algebraic(self, x, corner, &sum)) {
            return false;
        }
        x = corner;
    }
    *totals = sum;
    return true;
}
