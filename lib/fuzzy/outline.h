/* The accumulated fuzzy set of an output, as pieces from left to right. Nothing is stored. */
#ifndef LIB_FUZZY_OUTLINE_H
#define LIB_FUZZY_OUTLINE_H

#include "lib/fuzzy/norms.h"
#include "lib/fuzzy/term.h"

/* A term, as far as a rule concludes it. */
typedef struct {
    const ef_term *term;
    double degree;
    ef_norm activation;
    ef_norm accumulation; /* how it joins those before it */

    /* A walk's place: the next of the term's points, and the straight stretch in hand. */
    size_t next;
    ef_point from;
    double slope;
    double until;
    double left; /* its heights at the ends of the part in hand */
    double right;
} ef_activation;

typedef struct ef_samples ef_samples;

typedef struct {
    ef_activation *activations;
    size_t count; /* at least 1 */
    const double *values;
    double low;
    double high;
    ef_samples *samples; /* or NULL */
    bool rough;          /* straight terms may be fitted as loosely as curves */
} ef_outline;

/* The parabola through three heights: at x0, half way, and at x1. */
typedef struct {
    double x0;
    double x1;
    double y0;
    double middle;
    double y1;
} ef_piece;

typedef struct {
    double area;
    double moment;
} ef_totals;

/* Simpson's rule, which is exact for a parabola and for its moment. */
static inline ef_totals ef_piece_totals(const ef_piece *p) {
    double sixth = (p->x1 - p->x0) * (1.0 / 6);
    double area = sixth * (p->y0 + 4 * p->middle + p->y1);
    return (ef_totals){area, p->x0 * area + sixth * (p->x1 - p->x0) * (2 * p->middle + p->y1)};
}

typedef void ef_piece_visitor(void *state, const ef_piece *piece);

/* Whether the pieces will be straight and exact. */
bool ef_outline_is_straight(const ef_outline *self);

/* Visits the pieces in order. Those of no height may be left out. */
void ef_outline_walk(const ef_outline *self, ef_piece_visitor *visit, void *state);

/* The exact totals of straight terms under the algebraic sum. False for any other outline. */
bool ef_outline_algebraic_totals(const ef_outline *self, ef_totals *totals);

double ef_outline_height(const ef_outline *self, double x);

/* The defuzzifiers. Each is false if the set is empty. */
bool ef_outline_centroid(const ef_outline *self, double *x);
bool ef_outline_bisector(const ef_outline *self, double *x);

typedef struct {
    double least;
    double mean;
    double greatest;
    double peak; /* the height there */
} ef_maxima;

bool ef_outline_maxima(const ef_outline *self, ef_maxima *maxima);

#endif
