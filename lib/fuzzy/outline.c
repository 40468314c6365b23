/* An outline that is neither straight nor tabulated is halved, between the corners of its terms,
 * until parabolas fit it. */
#include "lib/fuzzy/outline.h"

#include "lib/fuzzy/samples.h"
#include "lib/fuzzy/sweep.h"

/* The most that a parabola may miss by, times its width, as a share of the whole area. */
static const double curved_tolerance = 2e-5;
static const double smooth_tolerance = 1e-8;

enum {
    MOST_HALVINGS = 16,
    FORMULA_PARTS = 128, /* nothing is known of where a formula's features lie */
};

typedef struct {
    const ef_outline *outline;
    ef_piece_visitor *visit;
    void *state;
    double tolerance;
    double area;
} walk;

static bool has_curves(const ef_outline *self) {
    for (size_t i = 0; i < self->count; i++) {
        if (!ef_shape_is_straight(self->activations[i].term->shape)) {
            return true;
        }
    }
    return false;
}

double ef_outline_height(const ef_outline *self, double x) {
    double height = 0;
    for (size_t i = 0; i < self->count; i++) {
        const ef_activation *set = &self->activations[i];
        if (set->accumulation == EF_NORM_MAX && set->degree <= height) {
            continue; /* no activation rises above its degree */
        }
        double degree = ef_term_degree(set->term, self->values, x);
        height = ef_norm_apply(set->accumulation, height,
                               ef_norm_apply(set->activation, set->degree, degree));
    }
    return height;
}

static void refine(const walk *self, ef_piece p, int halvings) {
    double width = p.x1 - p.x0;
    double x = p.x0 + width / 2;
    ef_piece left = {p.x0, x, p.y0, ef_outline_height(self->outline, x - width / 4), p.middle};
    ef_piece right = {x, p.x1, p.middle, ef_outline_height(self->outline, x + width / 4), p.y1};
    double miss = ef_greater(fabs(left.middle - (3 * p.y0 + 6 * p.middle - p.y1) / 8),
                             fabs(right.middle - (3 * p.y1 + 6 * p.middle - p.y0) / 8));
    double area = ef_greater(self->area, width * ef_greater(p.y0, p.y1));
    if (halvings < MOST_HALVINGS && miss * width > self->tolerance * area) {
        refine(self, left, halvings + 1);
        refine(self, right, halvings + 1);
    } else {
        self->visit(self->state, &left);
        self->visit(self->state, &right);
    }
}

static void add_rough_area(walk *self, double x0, double x1) {
    self->area += (x1 - x0) * ef_outline_height(self->outline, (x0 + x1) / 2);
}

/* The ends are taken from just inside, since there may be a vertical edge at either. */
static void fit_part(walk *self, double x0, double x1) {
    const ef_outline *outline = self->outline;
    ef_piece whole = {x0, x1, ef_outline_height(outline, nextafter(x0, x1)),
                      ef_outline_height(outline, (x0 + x1) / 2),
                      ef_outline_height(outline, nextafter(x1, x0))};
    refine(self, whole, 0);
}

static void on_each_part(walk *self, void (*act)(walk *, double, double)) {
    const ef_outline *outline = self->outline;
    double widest = INFINITY;
    for (size_t i = 0; i < outline->count; i++) {
        if (outline->activations[i].term->shape == EF_SHAPE_CURVE) {
            widest = (outline->high - outline->low) / FORMULA_PARTS;
        }
    }
    ef_sweep_start(outline);
    for (double x = outline->low; x < outline->high;) {
        double corner = ef_sweep_next_corner(outline, x);
        corner = x + widest > x ? ef_lesser(corner, x + widest) : corner;
        act(self, x, corner);
        x = corner;
    }
}

void ef_outline_walk(const ef_outline *self, ef_piece_visitor *visit, void *state) {
    walk whole = {self, visit, state, 0, 0};
    if (ef_outline_is_straight(self)) {
        ef_sweep_straight(self, visit, state);
        return;
    }
    bool curved = has_curves(self);
    if (curved && self->samples != NULL && ef_samples_walk(self->samples, self, visit, state)) {
        return;
    }
    whole.tolerance = curved || self->rough ? curved_tolerance : smooth_tolerance;
    on_each_part(&whole, add_rough_area);
    on_each_part(&whole, fit_part);
}
