/* The operators on degrees: t-norms, their duals, and hedges. */
#ifndef LIB_FUZZY_NORMS_H
#define LIB_FUZZY_NORMS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* Each t-norm is followed by its dual. */
typedef enum {
    EF_NORM_ABSENT,
    EF_NORM_MIN,
    EF_NORM_MAX,
    EF_NORM_PROD,
    EF_NORM_ASUM,
    EF_NORM_BDIF,
    EF_NORM_BSUM,
    EF_NORM_EPROD,
    EF_NORM_ESUM,
    EF_NORM_HPROD,
    EF_NORM_HSUM,
    EF_NORM_DPROD,
    EF_NORM_DSUM,
    EF_NORM_NMIN,
    EF_NORM_NMAX,
    EF_NORM_SUM,
    EF_NORM_NSUM, /* a plain sum, until the whole is divided by its peak */
} ef_norm;

typedef enum {
    EF_HEDGE_NOT,
    EF_HEDGE_VERY,
    EF_HEDGE_SOMEWHAT,
    EF_HEDGE_EXTREMELY,
    EF_HEDGE_SELDOM,
} ef_hedge;

static inline bool ef_norm_is_and(ef_norm norm) {
    return norm < EF_NORM_SUM && norm % 2 == 1;
}

static inline ef_norm ef_norm_dual(ef_norm norm) {
    if (norm >= EF_NORM_SUM) {
        return EF_NORM_BDIF;
    }
    return ef_norm_is_and(norm) ? norm + 1 : norm - 1;
}

static inline bool ef_norm_jumps(ef_norm norm) {
    return norm >= EF_NORM_DPROD && norm <= EF_NORM_NMAX;
}

/* Unlike fmin() and fmax(), these compile to one instruction. */
static inline double ef_lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double ef_greater(double a, double b) {
    return a > b ? a : b;
}

/* The nearest number from 0 to 1; 0 for NaN. */
static inline double ef_as_degree(double value) {
    return ef_lesser(ef_greater(value, 0), 1);
}

double ef_norm_apply_any(ef_norm norm, double a, double b);

static inline double ef_norm_apply(ef_norm norm, double a, double b) {
    if (norm == EF_NORM_MIN) {
        return ef_lesser(a, b);
    }
    if (norm == EF_NORM_PROD) {
        return a * b;
    }
    return norm == EF_NORM_MAX ? ef_greater(a, b) : ef_norm_apply_any(norm, a, b);
}

/* Joins each of `b` into the same of `a`. */
void ef_norm_apply_each(ef_norm norm, double *a, const double *b, size_t count);

double ef_hedge_apply(ef_hedge hedge, double degree);

#endif
