/* The centroid, the bisector and the maxima of an outline. */
#include "lib/fuzzy/outline.h"

/* Heights, or areas, that differ by less than this share differ only by rounding. */
static const double straight_tie = 1e-12;
static const double curved_tie = 1e-14;

/* A curved piece whose known heights are under this share of the peak cannot hold the peak. */
static const double contender = 0.9;

enum {
    BISECTIONS = 56,
    NEWTON_STEPS = 2,
    SUMMIT_STEPS = 48,
};

static void add_piece(void *state, const ef_piece *piece) {
    ef_totals *sum = state;
    ef_totals added = ef_piece_totals(piece);
    sum->area += added.area;
    sum->moment += added.moment;
}

bool ef_outline_centroid(const ef_outline *self, double *x) {
    ef_totals sum = {0};
    if (!ef_outline_algebraic_totals(self, &sum)) {
        ef_outline_walk(self, add_piece, &sum);
    }
    *x = sum.area > 0 ? sum.moment / sum.area : NAN;
    return sum.area > 0;
}

/* Where the area from the piece's left end reaches `area`. */
static double place_of_area(const ef_piece *p, double area) {
    double width = p->x1 - p->x0;
    double linear = 4 * p->middle - 3 * p->y0 - p->y1;
    double square = 2 * (p->y0 + p->y1) - 4 * p->middle;
    double low = 0;
    double high = 1;
    for (int i = 0; i < BISECTIONS; i++) {
        double t = (low + high) / 2;
        bool is_short = width * t * (p->y0 + t * (linear / 2 + t * square / 3)) < area;
        *(is_short ? &low : &high) = t;
    }
    return p->x0 + width * high;
}

/* The places with a hair under and a hair over half of the area on their left. They differ only
 * across a gap, any point of which halves the area. */
typedef struct {
    double wanted[2];
    double places[2];
    size_t found;
    double passed;
} halving;

static void seek_half(void *state, const ef_piece *piece) {
    halving *search = state;
    double area = ef_piece_totals(piece).area;
    for (; search->found < 2 && search->passed + area >= search->wanted[search->found];
         search->found++) {
        search->places[search->found] =
            place_of_area(piece, search->wanted[search->found] - search->passed);
    }
    search->passed += area;
}

/* Newton's method on the exact area, where there is one, from a place that is already near. */
static double polish_bisector(const ef_outline *self, double x) {
    ef_totals whole = {0};
    ef_totals passed = {0};
    ef_outline left = *self;
    bool exact = ef_outline_algebraic_totals(self, &whole);
    for (int i = 0; exact && i < NEWTON_STEPS; i++) {
        left.high = x;
        exact = ef_outline_algebraic_totals(&left, &passed);
        double step = (whole.area / 2 - passed.area) / ef_outline_height(self, x);
        x += exact && fabs(step) < 1e-4 * (self->high - self->low) ? step : 0;
    }
    return x;
}

bool ef_outline_bisector(const ef_outline *self, double *x) {
    ef_totals sum = {0};
    ef_outline_walk(self, add_piece, &sum);
    double half = sum.area / 2;
    halving search = {.wanted = {half * (1 - straight_tie), half * (1 + straight_tie)}};
    ef_outline_walk(self, seek_half, &search);
    *x = polish_bisector(self, (search.places[0] + search.places[1]) / 2);
    return sum.area > 0 && search.found == 2;
}

typedef struct {
    const ef_outline *outline;
    bool straight;
    double peak;
    double level; /* what counts as the peak */
    ef_maxima maxima;
    double length; /* of the plateaus */
    double moment;
    double place_sum; /* of the separate stretches and points at the peak */
    size_t place_count;
} climb;

static ef_point higher(ef_point a, ef_point b) {
    return b.y > a.y ? b : a;
}

static ef_point point_at(const climb *self, double x) {
    return (ef_point){x, ef_outline_height(self->outline, x)};
}

/* The highest point of a piece; on a curve, by golden section. */
static ef_point summit_of(const climb *self, const ef_piece *p) {
    ef_point best = higher((ef_point){p->x0, p->y0}, (ef_point){p->x1, p->y1});
    if (self->straight || (p->y0 == p->middle && p->middle == p->y1)) {
        return best;
    }
    best = higher(best, (ef_point){(p->x0 + p->x1) / 2, p->middle});
    if (best.y < contender * self->peak) {
        return best;
    }
    const double golden = (sqrt(5) - 1) / 2;
    double low = p->x0;
    double high = p->x1;
    ef_point a = point_at(self, high - golden * (high - low));
    ef_point b = point_at(self, low + golden * (high - low));
    for (int i = 0; i < SUMMIT_STEPS; i++) {
        if (a.y < b.y) {
            low = a.x;
            a = b;
            b = point_at(self, low + golden * (high - low));
        } else {
            high = b.x;
            b = a;
            a = point_at(self, high - golden * (high - low));
        }
    }
    return higher(best, higher(a, b));
}

static void raise_to_samples(void *state, const ef_piece *p) {
    climb *self = state;
    self->peak = ef_greater(self->peak, ef_greater(p->middle, ef_greater(p->y0, p->y1)));
}

static void raise_to_summit(void *state, const ef_piece *piece) {
    climb *self = state;
    self->peak = ef_greater(self->peak, summit_of(self, piece).y);
}

/* How far the top reaches from `inside` towards an end of its piece. */
static double edge_of_top(const climb *self, double inside, ef_point end) {
    if (end.y >= self->level) {
        return end.x;
    }
    double outside = end.x;
    for (int i = 0; !self->straight && i < BISECTIONS; i++) {
        double x = (inside + outside) / 2;
        *(point_at(self, x).y >= self->level ? &inside : &outside) = x;
    }
    return inside;
}

static void add_top(void *state, const ef_piece *piece) {
    climb *self = state;
    ef_point summit = summit_of(self, piece);
    if (!(summit.y >= self->level)) {
        return;
    }
    double left = edge_of_top(self, summit.x, (ef_point){piece->x0, piece->y0});
    double right = edge_of_top(self, summit.x, (ef_point){piece->x1, piece->y1});
    if (self->place_count == 0) {
        self->maxima.least = left;
    }
    if (self->place_count == 0 || left > self->maxima.greatest) {
        self->place_sum += left;
        self->place_count++;
    }
    self->maxima.greatest = right;
    self->length += right - left;
    self->moment += (right - left) * (left + right) / 2;
}

bool ef_outline_maxima(const ef_outline *self, ef_maxima *maxima) {
    climb top = {.outline = self, .straight = ef_outline_is_straight(self)};
    ef_outline_walk(self, raise_to_samples, &top);
    if (!(top.peak > 0)) {
        return false;
    }
    if (!top.straight) {
        ef_outline_walk(self, raise_to_summit, &top);
    }
    top.level = top.peak * (1 - (top.straight ? straight_tie : curved_tie));
    ef_outline_walk(self, add_top, &top);
    if (top.place_count == 0) {
        return false;
    }
    /* Rounding gives a pointed top a sliver of width, which must not outweigh another point. */
    bool has_plateau = top.length > sqrt(straight_tie) * (self->high - self->low);
    *maxima = top.maxima;
    maxima->peak = top.peak;
    maxima->mean = has_plateau ? top.moment / top.length : top.place_sum / (double)top.place_count;
    return true;
}
