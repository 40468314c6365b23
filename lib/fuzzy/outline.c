/* A walk sweeps from corner to corner of the activated terms. Between two corners each straight
 * term is a line, so their maximum or sum is known exactly. Anything else is halved until
 * parabolas fit it. */
#include "lib/fuzzy/outline.h"

/* The most that a parabola may miss by, times its width, as a share of the whole area. */
static const double curved_tolerance = 2e-5;
static const double polynomial_tolerance = 1e-8;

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

static bool stays_straight(const ef_activation *set) {
    return ef_shape_is_straight(set->term->shape) &&
           (set->activation == EF_NORM_MIN || set->activation == EF_NORM_PROD);
}

static bool all_stay_straight(const ef_outline *self) {
    for (size_t i = 0; i < self->count; i++) {
        if (!stays_straight(&self->activations[i])) {
            return false;
        }
    }
    return true;
}

bool ef_outline_is_straight(const ef_outline *self) {
    ef_norm norm = self->activations[0].accumulation;
    for (size_t i = 1; i < self->count; i++) {
        if (self->activations[i].accumulation != norm) {
            return false;
        }
    }
    return all_stay_straight(self) && (norm == EF_NORM_MAX || norm == EF_NORM_BSUM ||
                                       norm == EF_NORM_SUM || norm == EF_NORM_NSUM);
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

/* Narrows the stretch from a to b to the side of the cut at `level` that x is on. */
static inline void cut_at(double level, double x, ef_point *a, ef_point *b) {
    if ((a->y < level && b->y > level) || (a->y > level && b->y < level)) {
        ef_point cut = {a->x + (b->x - a->x) * (level - a->y) / (b->y - a->y), level};
        if (x < cut.x) {
            *b = cut;
        } else {
            *a = cut;
        }
    }
    a->y = ef_lesser(a->y, level);
    b->y = ef_lesser(b->y, level);
}

/* Moves on to the stretch that runs to the right from x. */
static inline void advance(ef_activation *set, double x) {
    const ef_point *points = set->term->points;
    size_t count = set->term->point_count;
    while (set->next < count && points[set->next].x <= x) {
        set->next++;
    }
    bool has_next = set->next < count;
    ef_point a = {x, has_next ? points[0].y : 0};
    a = set->next > 0 ? points[set->next - 1] : a;
    ef_point b = has_next ? points[set->next] : (ef_point){INFINITY, a.y};
    if (set->activation == EF_NORM_MIN) {
        cut_at(set->degree, x, &a, &b);
    } else {
        a.y *= set->degree;
        b.y *= set->degree;
    }
    set->from = a;
    set->slope = a.y == b.y ? 0 : (b.y - a.y) / (b.x - a.x);
    set->until = b.x;
}

static void start(const ef_outline *self) {
    for (size_t i = 0; i < self->count; i++) {
        self->activations[i].next = 0;
        self->activations[i].until = -INFINITY;
    }
}

static inline double next_corner(const ef_outline *self, double x) {
    double corner = self->high;
    for (size_t i = 0; i < self->count; i++) {
        ef_activation *set = &self->activations[i];
        if (set->until <= x) {
            advance(set, x);
        }
        corner = ef_lesser(set->until, corner);
    }
    return corner > x ? corner : self->high;
}

static inline double height_on_stretch(const ef_activation *set, double x) {
    return set->from.y + set->slope * (x - set->from.x);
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
        set->left = height_on_stretch(set, x0);
        set->right = height_on_stretch(set, x1);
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

static void visit_sum(const walk *self, double x0, double x1, double bound) {
    ef_point a = {x0, 0};
    ef_point b = {x1, 0};
    for (size_t i = 0; i < self->outline->count; i++) {
        a.y += height_on_stretch(&self->outline->activations[i], x0);
        b.y += height_on_stretch(&self->outline->activations[i], x1);
    }
    ef_point from = a;
    ef_point to = b;
    cut_at(bound, x0, &from, &to);
    visit_line(self, from, to);
    if (to.x < x1) {
        visit_line(self, to, (ef_point){x1, ef_lesser(b.y, bound)});
    }
}

static void walk_straight(const walk *self) {
    const ef_outline *outline = self->outline;
    ef_norm norm = outline->activations[0].accumulation;
    start(outline);
    for (double x = outline->low; x < outline->high;) {
        double corner = next_corner(outline, x);
        if (norm == EF_NORM_MAX) {
            visit_highest(self, x, corner);
        } else {
            visit_sum(self, x, corner, norm == EF_NORM_BSUM ? 1 : INFINITY);
        }
        x = corner;
    }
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
    start(outline);
    for (double x = outline->low; x < outline->high;) {
        double corner = next_corner(outline, x);
        corner = x + widest > x ? ef_lesser(corner, x + widest) : corner;
        act(self, x, corner);
        x = corner;
    }
}

void ef_outline_walk(const ef_outline *self, ef_piece_visitor *visit, void *state) {
    walk whole = {self, visit, state, 0, 0};
    if (ef_outline_is_straight(self)) {
        walk_straight(&whole);
        return;
    }
    whole.tolerance = all_stay_straight(self) ? polynomial_tolerance : curved_tolerance;
    on_each_part(&whole, add_rough_area);
    on_each_part(&whole, fit_part);
}
