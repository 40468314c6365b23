#include "lib/fuzzy/norms.h"

static inline __attribute__((always_inline)) double apply(ef_norm norm, double a, double b) {
    /* A sum or a large weight can pass 1, where the later formulas have poles. */
    if (norm >= EF_NORM_ASUM && norm < EF_NORM_SUM) {
        a = ef_lesser(a, 1);
        b = ef_lesser(b, 1);
    }
    switch (norm) {
    case EF_NORM_MIN:
        return ef_lesser(a, b);
    case EF_NORM_MAX:
        return ef_greater(a, b);
    case EF_NORM_PROD:
        return a * b;
    case EF_NORM_ASUM:
        return a + b * (1 - a);
    case EF_NORM_BDIF:
        return ef_greater(a + b - 1, 0);
    case EF_NORM_BSUM:
        return ef_lesser(a + b, 1);
    case EF_NORM_EPROD:
        return a * b / (2 - (a + b - a * b));
    case EF_NORM_ESUM:
        return (a + b) / (1 + a * b);
    case EF_NORM_HPROD:
        return a * b == 0 ? 0 : a * b / (a + b - a * b);
    case EF_NORM_HSUM:
        return a >= 1 || b >= 1 ? 1 : (a * (1 - b) + b * (1 - a)) / (1 - a * b);
    case EF_NORM_DPROD:
        return ef_greater(a, b) >= 1 ? ef_lesser(a, b) : 0;
    case EF_NORM_DSUM:
        return ef_lesser(a, b) <= 0 ? ef_greater(a, b) : 1;
    case EF_NORM_NMIN:
        return a + b > 1 ? ef_lesser(a, b) : 0;
    case EF_NORM_NMAX:
        return a + b < 1 ? ef_greater(a, b) : 1;
    default:
        return a + b;
    }
}

double ef_norm_apply_any(ef_norm norm, double a, double b) {
    return apply(norm, a, b);
}

/* With a constant for the operator, this compiles to vector instructions. */
static inline __attribute__((always_inline)) void
apply_to_each(ef_norm norm, double *restrict a, const double *restrict b, size_t count) {
    for (size_t i = 0; i < count; i++) {
        a[i] = apply(norm, a[i], b[i]);
    }
}

void ef_norm_apply_each(ef_norm norm, double *a, const double *b, size_t count) {
    switch (norm) {
    case EF_NORM_MIN:
        apply_to_each(EF_NORM_MIN, a, b, count);
        break;
    case EF_NORM_MAX:
        apply_to_each(EF_NORM_MAX, a, b, count);
        break;
    case EF_NORM_PROD:
        apply_to_each(EF_NORM_PROD, a, b, count);
        break;
    case EF_NORM_ASUM:
        apply_to_each(EF_NORM_ASUM, a, b, count);
        break;
    case EF_NORM_BSUM:
        apply_to_each(EF_NORM_BSUM, a, b, count);
        break;
    case EF_NORM_EPROD:
        apply_to_each(EF_NORM_EPROD, a, b, count);
        break;
    case EF_NORM_ESUM:
        apply_to_each(EF_NORM_ESUM, a, b, count);
        break;
    case EF_NORM_SUM:
    case EF_NORM_NSUM:
        apply_to_each(EF_NORM_SUM, a, b, count);
        break;
    default:
        apply_to_each(norm, a, b, count);
    }
}

double ef_hedge_apply(ef_hedge hedge, double degree) {
    double m = ef_as_degree(degree);
    switch (hedge) {
    case EF_HEDGE_VERY:
        return m * m;
    case EF_HEDGE_SOMEWHAT:
        return sqrt(m);
    case EF_HEDGE_EXTREMELY:
        return m <= 0.5 ? 2 * m * m : 1 - 2 * (1 - m) * (1 - m);
    case EF_HEDGE_SELDOM:
        return m <= 0.5 ? sqrt(m / 2) : 1 - sqrt((1 - m) / 2);
    default:
        return 1 - m;
    }
}
