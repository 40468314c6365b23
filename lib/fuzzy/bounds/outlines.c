/* Bounds on a variable that is defuzzified from the area or the top of its terms. */
#include "lib/fuzzy/bounds/enclosure.h"

/* Shares of the range, for the error of integration and of rounding. */
static const double curved_slack = 1e-3;
static const double straight_slack = 1e-9;

static const double faint = 1e-12;
static const double nearly = 1 - 1e-9;

enum {
    BISECTIONS = 32
};

static ef_activation activation_of(const ef_firing *firing, double degree) {
    return (ef_activation){.term = firing->term,
                           .degree = degree,
                           .activation = firing->activation,
                           .accumulation = firing->accumulation};
}

/* The least or the greatest set. It lasts until the next call, and may have no activations. */
static ef_outline outline_of(ef_enclosure *self, const ef_variable *variable, ef_span range,
                             bool greatest) {
    self->sets.count = 0;
    for (size_t i = 0; i < self->own.count; i++) {
        const ef_firing *firing = &self->own.items[i];
        double degree = greatest ? firing->degree.high : firing->degree.low;
        self->failed |= degree > 0 && !EF_PUSH(self->sets, activation_of(firing, degree));
    }
    return (ef_outline){.activations = self->sets.items,
                        .count = self->sets.count,
                        .values = self->fis->values,
                        .low = range.low,
                        .high = range.high,
                        .samples = variable->samples,
                        .rough = true};
}

static void keep_piece(void *state, const ef_piece *piece) {
    ef_profile *profile = state;
    double scale = profile->scale;
    ef_piece scaled = {piece->x0, piece->x1, piece->y0 * scale, piece->middle * scale,
                       piece->y1 * scale};
    profile->failed |= !EF_PUSH(profile->pieces, (ef_placed_piece){.piece = scaled});
}

static ef_totals sum_of(ef_totals a, ef_totals b) {
    return (ef_totals){a.area + b.area, a.moment + b.moment};
}

/* Summing from both ends keeps a faint tail from being lost beside a strong term. */
static double take_profile(ef_profile *profile, ef_outline outline, double scale) {
    profile->pieces.count = 0;
    profile->scale = scale;
    if (outline.count > 0) {
        ef_outline_walk(&outline, keep_piece, profile);
    }
    ef_totals before = {0};
    ef_totals after = {0};
    for (size_t i = 0; i < profile->pieces.count; i++) {
        ef_placed_piece *first = &profile->pieces.items[i];
        ef_placed_piece *last = &profile->pieces.items[profile->pieces.count - 1 - i];
        first->before = before;
        last->after = after;
        before = sum_of(before, ef_piece_totals(&first->piece));
        after = sum_of(after, ef_piece_totals(&last->piece));
    }
    return before.area;
}

static double height_in(const ef_piece *p, double x) {
    double t = p->x1 > p->x0 ? (x - p->x0) / (p->x1 - p->x0) : 0;
    return ef_greater(0, p->y0 * (1 - t) * (1 - 2 * t) + 4 * p->middle * t * (1 - t) +
                             p->y1 * t * (2 * t - 1));
}

/* Of all that lies on one side of x. */
static ef_totals totals_beside(const ef_profile *profile, double x, bool left) {
    if (profile->pieces.count == 0) {
        return (ef_totals){0};
    }
    size_t first = 0;
    for (size_t last = profile->pieces.count - 1; first < last;) {
        size_t middle = (first + last) / 2;
        if (profile->pieces.items[middle].piece.x1 < x) {
            first = middle + 1;
        } else {
            last = middle;
        }
    }
    const ef_placed_piece *at = &profile->pieces.items[first];
    const ef_piece *p = &at->piece;
    x = ef_lesser(ef_greater(x, p->x0), p->x1);
    double x0 = left ? p->x0 : x;
    double x1 = left ? x : p->x1;
    ef_piece part = {x0, x1, height_in(p, x0), height_in(p, (x0 + x1) / 2), height_in(p, x1)};
    return sum_of(left ? at->before : at->after, ef_piece_totals(&part));
}

/* Whether the centre can lie beyond x, towards the left or the right. It goes farthest with the
 * greatest set on that side, and the least on the other. */
static bool can_pass(const ef_enclosure *self, ef_method method, double x, bool left) {
    ef_totals near = totals_beside(&self->greatest, x, left);
    ef_totals far = totals_beside(&self->least, x, !left);
    if (method == EF_METHOD_COA) {
        return near.area > 0 && near.area >= far.area * nearly;
    }
    return near.area > 0 && fabs(near.moment - x * near.area) >= fabs(far.moment - x * far.area);
}

static double farthest_centre(const ef_enclosure *self, ef_method method, ef_span range,
                              bool left) {
    double outside = left ? range.low : range.high;
    double inside = left ? range.high : range.low;
    for (int i = 0; i < BISECTIONS; i++) {
        double x = (inside + outside) / 2;
        *(can_pass(self, method, x, left) ? &inside : &outside) = x;
    }
    return outside;
}

static ef_span possible_centres(const ef_enclosure *self, ef_method method, ef_span range) {
    return (ef_span){farthest_centre(self, method, range, true),
                     farthest_centre(self, method, range, false)};
}

/* Where every rule may fade to nothing, the least set is empty and bounds nothing. But a centre
 * does not depend on scale. Divided by the degree of its strongest term, a set of cut terms lies
 * under 1 wherever any term is above 0, and over that term as it is when cut highest. */
static ef_span fading_centres(ef_enclosure *self, ef_method method, ef_outline outline) {
    ef_span range = {outline.low, outline.high};
    for (size_t i = 0; i < outline.count; i++) {
        ef_activation *set = &outline.activations[i];
        if (set->activation != EF_NORM_MIN || set->accumulation != EF_NORM_MAX) {
            return range;
        }
        set->degree = faint;
    }
    take_profile(&self->greatest, outline, 1 / faint);
    ef_span span = EF_SPAN_NONE;
    outline.count = 1;
    for (size_t i = 0; i < self->own.count; i++) {
        const ef_firing *firing = &self->own.items[i];
        outline.activations[0] = activation_of(firing, ef_greater(firing->degree.high, faint));
        take_profile(&self->least, outline, 1 / outline.activations[0].degree);
        span = ef_span_hull(span, possible_centres(self, method, range));
    }
    return span;
}

static double peak_of(const ef_profile *profile) {
    double peak = 0;
    for (size_t i = 0; i < profile->pieces.count; i++) {
        const ef_piece *p = &profile->pieces.items[i].piece;
        peak = ef_greater(ef_greater(peak, p->middle), ef_greater(p->y0, p->y1));
    }
    return peak;
}

/* Wherever the greatest set reaches the peak of the least. */
static ef_span possible_tops(const ef_enclosure *self, bool straight) {
    double level = peak_of(&self->least) * nearly;
    ef_span span = EF_SPAN_NONE;
    for (size_t i = 0; i < self->greatest.pieces.count; i++) {
        const ef_piece *p = &self->greatest.pieces.items[i].piece;
        double top = ef_greater(p->middle, ef_greater(p->y0, p->y1));
        double bottom = ef_lesser(p->middle, ef_lesser(p->y0, p->y1));
        if (top > 0 && (straight ? top : 2 * top - bottom) >= level) {
            double cut = p->x0 + (p->x1 - p->x0) * (level - p->y0) / (p->y1 - p->y0);
            span = ef_span_with(span, straight && p->y0 < level ? cut : p->x0);
            span = ef_span_with(span, straight && p->y1 < level ? cut : p->x1);
        }
    }
    return span;
}

static bool has_one_hill(const ef_term *term) {
    if (!ef_shape_is_straight(term->shape)) {
        return term->shape == EF_SHAPE_GAUSSIAN || term->shape == EF_SHAPE_SIGMOID ||
               (term->shape >= EF_SHAPE_S && term->shape <= EF_SHAPE_SPIKE);
    }
    bool fell = false;
    for (size_t i = 1; i < term->point_count; i++) {
        if (fell && term->points[i].y > term->points[i - 1].y) {
            return false;
        }
        fell = fell || term->points[i].y < term->points[i - 1].y;
    }
    return true;
}

/* The top of one term, which only narrows as its degree rises. */
static ef_span top_of_term(const ef_enclosure *self, const ef_firing *firing, ef_method method,
                           ef_span range, double level) {
    ef_activation set = activation_of(firing, firing->degree.high);
    ef_outline alone = {&set, 1, self->fis->values, range.low, range.high, NULL, true};
    ef_maxima narrow = {0};
    if (!ef_outline_maxima(&alone, &narrow) || narrow.peak < level) {
        return EF_SPAN_NONE;
    }
    set.degree = ef_greater(firing->degree.low, level);
    ef_maxima wide = {.least = range.low, .greatest = range.high};
    if (set.degree > 0 && !ef_outline_maxima(&alone, &wide)) {
        return range;
    }
    ef_span left = ef_span_with(ef_span_at(wide.least), narrow.least);
    ef_span right = ef_span_with(ef_span_at(wide.greatest), narrow.greatest);
    if (method != EF_METHOD_MM) {
        return method == EF_METHOD_LM ? left : right;
    }
    return (ef_span){(left.low + right.low) / 2, (left.high + right.high) / 2};
}

/* Under MAX, the top of the whole is the top of one term or of a few that tie. */
static ef_span enclose_maxima(const ef_enclosure *self, ef_method method, ef_span range,
                              bool straight) {
    ef_span anywhere = possible_tops(self, straight);
    double level = peak_of(&self->least) * nearly;
    ef_span span = EF_SPAN_NONE;
    for (size_t i = 0; i < self->own.count; i++) {
        const ef_firing *firing = &self->own.items[i];
        if (firing->accumulation != EF_NORM_MAX || !has_one_hill(firing->term) ||
            (firing->activation != EF_NORM_MIN && firing->activation != EF_NORM_PROD)) {
            return anywhere;
        }
        span = ef_span_hull(span, top_of_term(self, firing, method, range, level));
    }
    return (ef_span){ef_greater(span.low, anywhere.low), ef_lesser(span.high, anywhere.high)};
}

ef_verdict ef_enclose_outline(ef_enclosure *self, const ef_variable *variable) {
    ef_span range = {0};
    ef_fis_range(self->fis, variable, &range.low, &range.high);
    for (size_t i = 0; i < variable->terms.count; i++) {
        if (ef_term_varies(&self->fis->terms.items[variable->terms.items[i]], self->values)) {
            return (ef_verdict){{variable->low, variable->high}, false};
        }
    }
    ef_outline greatest = outline_of(self, variable, range, true);
    if (!isfinite(range.high - range.low) || !(take_profile(&self->greatest, greatest, 1) > 0)) {
        return (ef_verdict){EF_SPAN_NONE, false};
    }
    bool straight = ef_outline_is_straight(&greatest);
    bool certain = take_profile(&self->least, outline_of(self, variable, range, false), 1) > 0;
    ef_method method = variable->method;
    bool by_area = method == EF_METHOD_COG || method == EF_METHOD_COA;
    ef_span span = by_area ? possible_centres(self, method, range)
                           : enclose_maxima(self, method, range, straight);
    if (by_area && straight && !certain) {
        ef_span faded = fading_centres(self, method, outline_of(self, variable, range, true));
        span = (ef_span){ef_greater(span.low, faded.low), ef_lesser(span.high, faded.high)};
    }
    double slack = (straight ? straight_slack : curved_slack) * (range.high - range.low);
    self->slack[variable - self->fis->variables.items] = slack;
    return (ef_verdict){
        {ef_greater(span.low - slack, range.low), ef_lesser(span.high + slack, range.high)},
        certain};
}
