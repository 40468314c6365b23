/* pyfuzzy's set classes, which give centres and widths, as the shapes that give corners. */
#include <string.h>

#include "lib/fuzzy/fcl/reader.h"

enum {
    MOST_NUMBERS = 6
};

typedef struct {
    const char *name;
    const char *parameters;
    ef_shape shape;
    size_t count;
    double defaults[MOST_NUMBERS];
} set_class;

static const set_class classes[] = {
    {"Triangle", "m, alpha, beta, y_max, y_min", EF_SHAPE_TRIANGLE, 5, {0, 1, 1, 1, 0}},
    {"Trapez",
     "m1, m2, alpha, beta, y_max, y_min",
     EF_SHAPE_TRAPEZOID,
     6,
     {-0.5, 0.5, 0.5, 0.5, 1, 0}},
    {"SFunction", "a, delta", EF_SHAPE_S, 2, {0, 1}},
    {"ZFunction", "a, delta", EF_SHAPE_Z, 2, {0, 1}},
    {"PiFunction", "a, delta", EF_SHAPE_PI, 2, {0, 1}},
};

static const set_class *find_class(ef_token word) {
    for (size_t i = 0; i < EF_COUNT(classes); i++) {
        if (ef_token_is(word, classes[i].name)) {
            return &classes[i];
        }
    }
    return NULL;
}

bool ef_fcl_is_set_class(ef_token word) {
    return find_class(word) != NULL;
}

static bool take(ef_fcl_reader *self, ef_term *term, ef_shape shape, const double *numbers,
                 size_t count) {
    if (!EF_RESERVE(self->parameters, count)) {
        return ef_out_of_memory(self->error);
    }
    memcpy(self->parameters.items, numbers, count * sizeof *numbers);
    self->parameters.count = count;
    term->shape = shape;
    return true;
}

/* The numbers are the two ends of the top, the widths of the sides, and the two heights. */
static bool take_polygon(ef_fcl_reader *self, ef_token name, const double *n, ef_term *term) {
    if (n[0] > n[1] || n[2] < 0 || n[3] < 0 || ef_as_degree(n[4]) != n[4] ||
        ef_as_degree(n[5]) != n[5]) {
        return ef_fcl_fail(self, name,
                           "%.*s takes its top from left to right, then widths that are not "
                           "negative, then heights from 0 to 1",
                           EF_FCL_SHOW(name));
    }
    const double points[] = {n[0] - n[2], n[5], n[0], n[4], n[1], n[4], n[1] + n[3], n[5]};
    return take(self, term, EF_SHAPE_POINTS, points, EF_COUNT(points));
}

bool ef_fcl_convert_set(ef_fcl_reader *self, ef_token name, ef_term *term) {
    const set_class *form = find_class(name);
    if (self->parameters.count > form->count || self->bindings.count > 0) {
        return ef_fcl_fail(self, name, "%s takes at most %zu numbers (%s), and no variable",
                           form->name, form->count, form->parameters);
    }
    double n[MOST_NUMBERS] = {0};
    for (size_t i = 0; i < form->count; i++) {
        n[i] = i < self->parameters.count ? self->parameters.items[i] : form->defaults[i];
    }
    switch (form->shape) {
    case EF_SHAPE_TRIANGLE:
        return take_polygon(self, name, (double[]){n[0], n[0], n[1], n[2], n[3], n[4]}, term);
    case EF_SHAPE_TRAPEZOID:
        return take_polygon(self, name, n, term);
    case EF_SHAPE_PI:
        return take(self, term, form->shape, (double[]){n[0] - n[1], n[0], n[0], n[0] + n[1]}, 4);
    default:
        return take(self, term, form->shape, (double[]){n[0] - n[1], n[0] + n[1]}, 2);
    }
}
