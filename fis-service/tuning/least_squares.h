/* Linear least squares, by the normal equations. */
#ifndef FIS_SERVICE_TUNING_LEAST_SQUARES_H
#define FIS_SERVICE_TUNING_LEAST_SQUARES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t count;     /* of unknowns */
    double *products; /* the lower triangle, in rows of `count` */
    double *right;
    double *factor;
} least_squares;

/* False if memory ran out. Free it in either case. */
bool least_squares_start(least_squares *self, size_t count);
void least_squares_free(least_squares *self);

/* Adds the equation: the sum of `slopes` times the unknowns is `wanted`. */
void least_squares_add(least_squares *self, const double *slopes, double wanted);

/* Adds `weight` times the square of an unknown's distance from `value` to what is minimised. */
void least_squares_pull(least_squares *self, size_t unknown, double value, double weight);

/* False if the equations do not settle every unknown. */
bool least_squares_solve(least_squares *self, double *unknowns);

#endif
