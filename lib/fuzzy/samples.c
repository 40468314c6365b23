#include "lib/fuzzy/samples.h"

#include <string.h>

/* Cut lower than this, a term's shoulders are too steep for the cells. */
static const double least_degree = 0.02;

enum {
    CELLS_IN_RANGE = 128,
    CELLS_IN_PART = 8, /* between two neighbouring points of a term */
    MOST_NUMBERS = 1 << 19,
};

/* Each cell has a node at its middle, and shares one with the next. A vertical edge is a cell with
 * no width. */
struct ef_samples {
    const ef_term *terms;
    const size_t *members;
    size_t count;
    size_t capacity; /* of nodes */

    size_t revisions; /* the terms' total when they were tabulated */
    double low;
    double high;
    size_t nodes;
    double *x;
    double *heights;
    double *activated;
    double *degrees; /* term after term */
};

static const ef_term *member(const ef_samples *self, size_t index) {
    return &self->terms[self->members[index]];
}

bool ef_samples_plan(ef_samples **self, ef_arena *arena, const ef_term *terms,
                     const size_t *members, size_t count) {
    *self = NULL;
    ef_samples made = {terms, members, count, .low = NAN};
    size_t points = 1;
    bool curved = false;
    for (size_t i = 0; i < count; i++) {
        const ef_term *term = member(&made, i);
        if (term->binding_count > 0 || term->shape >= EF_SHAPE_CURVE) {
            return true;
        }
        curved = curved || !ef_shape_is_straight(term->shape);
        points += ef_term_point_capacity(term);
    }
    made.capacity = 2 * ((CELLS_IN_PART + 2) * points + CELLS_IN_RANGE) + 2;
    if (!curved || made.capacity * count > MOST_NUMBERS) {
        return true;
    }
    made.x = ef_arena_take(arena, made.capacity * (count + 3) * sizeof(double));
    if (made.x == NULL) {
        return false;
    }
    made.heights = made.x + made.capacity;
    made.activated = made.heights + made.capacity;
    made.degrees = made.activated + made.capacity;
    *self = ef_arena_copy(arena, &made, sizeof made);
    return *self != NULL;
}

/* The next point of any term after x, and the widest that cells may be until then. */
static double next_part(const ef_samples *self, double x, double *widest, bool *upright) {
    double end = self->high;
    *widest = (self->high - self->low) / CELLS_IN_RANGE;
    *upright = false;
    for (size_t i = 0; i < self->count; i++) {
        const ef_term *term = member(self, i);
        const ef_point *points = term->points;
        size_t next = 0;
        for (; next < term->point_count && points[next].x <= x; next++) {
            *upright = *upright || (next > 0 && points[next - 1].x == x);
        }
        if (next < term->point_count) {
            end = ef_lesser(end, points[next].x);
            double part = next > 0 ? points[next].x - points[next - 1].x : INFINITY;
            *widest = ef_lesser(*widest, part / CELLS_IN_PART);
        }
    }
    return end;
}

static bool place_nodes(ef_samples *self) {
    double *x = self->x;
    size_t count = 1;
    x[0] = nextafter(self->low, self->high);
    for (double from = self->low; from < self->high;) {
        double widest = 0;
        bool upright = false;
        double to = next_part(self, from, &widest, &upright);
        double steps = 2 * ceil((to - from) / widest);
        if (!(steps + 2 + (double)count < (double)self->capacity)) {
            return false;
        }
        if (upright && count > 1) {
            x[count - 1] = nextafter(from, self->low);
            x[count++] = from;
            x[count++] = nextafter(from, self->high);
        }
        for (size_t i = 1; i < (size_t)steps; i++) {
            x[count++] = from + (to - from) * (double)i / steps;
        }
        x[count++] = from = to;
    }
    x[count - 1] = nextafter(self->high, self->low);
    self->nodes = count;
    return true;
}

static void refresh(ef_samples *self, const ef_outline *outline) {
    size_t revisions = 0;
    for (size_t i = 0; i < self->count; i++) {
        revisions += member(self, i)->revision;
    }
    if (revisions == self->revisions && outline->low == self->low && outline->high == self->high) {
        return;
    }
    self->revisions = revisions;
    self->low = outline->low;
    self->high = outline->high;
    self->nodes = 0;
    if (!place_nodes(self)) {
        return;
    }
    for (size_t i = 0; i < self->count; i++) {
        for (size_t j = 0; j < self->nodes; j++) {
            self->degrees[i * self->nodes + j] = ef_term_degree(member(self, i), NULL, self->x[j]);
        }
    }
}

static void add_set(ef_samples *self, const ef_activation *set) {
    size_t index = 0;
    while (member(self, index) != set->term) {
        index++;
    }
    for (size_t i = 0; i < self->nodes; i++) {
        self->activated[i] = set->degree;
    }
    ef_norm_apply_each(set->activation, self->activated, self->degrees + index * self->nodes,
                       self->nodes);
    ef_norm_apply_each(set->accumulation, self->heights, self->activated, self->nodes);
}

bool ef_samples_walk(ef_samples *self, const ef_outline *outline, ef_piece_visitor *visit,
                     void *state) {
    bool fine = false;
    for (size_t i = 0; i < outline->count; i++) {
        const ef_activation *set = &outline->activations[i];
        if (ef_norm_jumps(set->activation) || ef_norm_jumps(set->accumulation) ||
            set->activation == EF_NORM_BDIF) {
            return false;
        }
        fine = fine || set->degree >= least_degree || set->activation == EF_NORM_PROD;
    }
    refresh(self, outline);
    if (!fine || self->nodes == 0) {
        return false;
    }
    const double *x = self->x;
    const double *y = self->heights;
    memset(self->heights, 0, self->nodes * sizeof(double));
    for (size_t i = 0; i < outline->count; i++) {
        add_set(self, &outline->activations[i]);
    }
    for (size_t i = 0; i + 2 < self->nodes; i += 2) {
        visit(state, &(ef_piece){x[i], x[i + 2], y[i], y[i + 1], y[i + 2]});
    }
    return true;
}
