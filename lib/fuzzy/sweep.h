/* A sweep from corner to corner of an outline's activated terms. Between two corners, each
 * straight term is a line. */
#ifndef LIB_FUZZY_SWEEP_H
#define LIB_FUZZY_SWEEP_H

#include "lib/fuzzy/outline.h"

/* Narrows the stretch from a to b to the side of the cut at `level` that x is on. */
static inline void ef_sweep_cut_at(double level, double x, ef_point *a, ef_point *b) {
    if ((a->y < level && b->y > level) || (a->y > level && b->y < level)) {
        ef_point cut = {a->x + (b->x - a->x) * (level - a->y) / (b->y - a->y), level};
        if (x < cut.x) {
            *b = cut;
        } else {
            *a = cut;
        }
    }
}

/* The stretch of an activated term that runs to the right from x. */
static inline void ef_sweep_activate(const ef_activation *set, double x, ef_point *a, ef_point *b) {
    ef_norm norm = set->activation;
    double degree =
        norm == EF_NORM_MIN || norm == EF_NORM_PROD ? set->degree : ef_lesser(set->degree, 1);
    bool is_out = false;
    if (norm == EF_NORM_BDIF || norm == EF_NORM_NMIN) {
        ef_sweep_cut_at(1 - degree, x, a, b);
        is_out = ef_greater(a->y, b->y) <= 1 - degree;
    } else if (norm == EF_NORM_DPROD) {
        is_out = degree < 1 && ef_lesser(a->y, b->y) < 1;
    }
    if (is_out) {
        a->y = b->y = 0;
    } else if (norm == EF_NORM_PROD || norm == EF_NORM_BDIF) {
        a->y = ef_norm_apply(norm, degree, a->y);
        b->y = ef_norm_apply(norm, degree, b->y);
    } else {
        ef_sweep_cut_at(degree, x, a, b);
        a->y = ef_lesser(a->y, degree);
        b->y = ef_lesser(b->y, degree);
    }
}

/* Moves on to the stretch that runs to the right from x. */
static inline void ef_sweep_advance(ef_activation *set, double x) {
    const ef_point *points = set->term->points;
    size_t count = set->term->point_count;
    while (set->next < count && points[set->next].x <= x) {
        set->next++;
    }
    bool has_next = set->next < count;
    ef_point a = {x, has_next ? points[0].y : 0};
    a = set->next > 0 ? points[set->next - 1] : a;
    ef_point b = has_next ? points[set->next] : (ef_point){INFINITY, a.y};
    ef_sweep_activate(set, x, &a, &b);
    set->from = a;
    set->slope = a.y == b.y ? 0 : (b.y - a.y) / (b.x - a.x);
    set->until = b.x;
}

static inline void ef_sweep_start(const ef_outline *self) {
    for (size_t i = 0; i < self->count; i++) {
        self->activations[i].next = 0;
        self->activations[i].until = -INFINITY;
    }
}

static inline double ef_sweep_next_corner(const ef_outline *self, double x) {
    double corner = self->high;
    for (size_t i = 0; i < self->count; i++) {
        ef_activation *set = &self->activations[i];
        if (set->until <= x) {
            ef_sweep_advance(set, x);
        }
        corner = ef_lesser(set->until, corner);
    }
    return corner > x ? corner : self->high;
}

static inline double ef_sweep_height(const ef_activation *set, double x) {
    return set->from.y + set->slope * (x - set->from.x);
}

/* Visits the exact pieces of an outline that is straight. */
void ef_sweep_straight(const ef_outline *outline, ef_piece_visitor *visit, void *state);

#endif
