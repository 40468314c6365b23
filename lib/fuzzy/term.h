/* A linguistic term: a shape, its parameters, and what is worked out from them. */
#ifndef LIB_FUZZY_TERM_H
#define LIB_FUZZY_TERM_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/fuzzy/formula.h"

/* A named shape's parameters are in fuzzylite's order. */
typedef enum {
    /* Straight between corners. */
    EF_SHAPE_POINTS,
    EF_SHAPE_TRIANGLE,
    EF_SHAPE_TRAPEZOID,
    EF_SHAPE_RECTANGLE,
    EF_SHAPE_RAMP,
    EF_SHAPE_BINARY,
    /* Curved. */
    EF_SHAPE_GAUSSIAN,
    EF_SHAPE_GAUSSIAN_PRODUCT,
    EF_SHAPE_BELL,
    EF_SHAPE_SIGMOID,
    EF_SHAPE_SIGMOID_DIFFERENCE,
    EF_SHAPE_SIGMOID_EXCESS, /* jFuzzyLogic's DSIGM: 0 where the difference is negative */
    EF_SHAPE_SIGMOID_PRODUCT,
    EF_SHAPE_S,
    EF_SHAPE_Z,
    EF_SHAPE_PI,
    EF_SHAPE_COSINE,
    EF_SHAPE_HALF_COSINE, /* jFuzzyLogic's COSINE: the centre, and half of the width */
    EF_SHAPE_CONCAVE,
    EF_SHAPE_SPIKE,
    EF_SHAPE_CURVE, /* a formula that gives the degree */
    /* With no width. */
    EF_SHAPE_SINGLETON,
    EF_SHAPE_SINGLETONS,
    EF_SHAPE_LINEAR,  /* a coefficient for each input, then a constant */
    EF_SHAPE_FORMULA, /* a formula that gives the value */
    EF_SHAPE_ITSELF,  /* of a variable that a rule names with no term: its value is a degree */
} ef_shape;

typedef struct {
    double x;
    double y;
} ef_point;

/* A parameter that follows a variable. */
typedef struct {
    size_t parameter;
    size_t variable;
} ef_binding;

typedef struct {
    const char *name;
    size_t variable;
    ef_shape shape;
    double *parameters; /* of a point list: x, y, x, y... */
    size_t parameter_count;
    double height;
    const ef_binding *bindings;
    size_t binding_count;
    ef_formula formula;

    /* Set by ef_term_prepare(). The points, in order of x, are the corners of a straight shape, or
     * the singletons, or places between which a curve is smooth and hides no narrow feature. */
    ef_point *points;
    size_t point_count;
    double low; /* the span; low > high if the term has none */
    double high;
    size_t revision; /* how often it has been prepared */
} ef_term;

static inline bool ef_shape_is_straight(ef_shape shape) {
    return shape < EF_SHAPE_GAUSSIAN;
}

static inline bool ef_shape_has_width(ef_shape shape) {
    return shape < EF_SHAPE_SINGLETON;
}

/* Whether it only rises or only falls, so that a degree has one value. */
bool ef_shape_is_monotone(ef_shape shape);

/* How many points the term must have room for. */
size_t ef_term_point_capacity(const ef_term *self);

/* Why the parameters make no shape, or NULL if they do. */
const char *ef_term_fault(const ef_term *self);

/* Call this after any change to the parameters. */
void ef_term_prepare(ef_term *self);

/* Gives the bound parameters their variables' values, and prepares the term. */
void ef_term_follow(ef_term *self, const double *values);

/* On a vertical edge, the higher degree. `values` are those of the system's variables. */
double ef_term_degree(const ef_term *self, const double *values, double x);

/* Sorts by x, keeping the order of equals. */
void ef_points_sort(ef_point *points, size_t count);

#endif
