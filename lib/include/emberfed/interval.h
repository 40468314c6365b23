/* Trapezoidal fuzzy intervals. An operation's support and core are exactly the values that it takes
 * over its operands' supports and cores; the flanks between them are taken as straight. */
#ifndef EMBERFED_INTERVAL_H
#define EMBERFED_INTERVAL_H

#include <stdbool.h>
#include <stddef.h>

#include "emberfed/error.h"

/* Membership rises from 0 at `low` to 1 over the core, and falls to 0 at `high`. */
typedef struct {
    double low;
    double core_low;
    double core_high;
    double high;
} ef_interval;

typedef enum {
    EF_DEFUZZIFY_EEM,
    EF_DEFUZZIFY_EEM_FLANKS,
    EF_DEFUZZIFY_CENTROID,
    EF_DEFUZZIFY_MEAN_OF_CORE,
} ef_defuzzifier;

static inline ef_interval ef_crisp(double value) {
    return (ef_interval){value, value, value, value};
}

static inline bool ef_interval_is_crisp(ef_interval self) {
    return self.low == self.high;
}

/* False for NaN too. */
static inline bool ef_interval_is_ordered(ef_interval self) {
    return self.low <= self.core_low && self.core_low <= self.core_high &&
           self.core_high <= self.high;
}

static inline ef_interval ef_interval_add(ef_interval a, ef_interval b) {
    return (ef_interval){a.low + b.low, a.core_low + b.core_low, a.core_high + b.core_high,
                         a.high + b.high};
}

/* The least interval that holds both. */
ef_interval ef_interval_hull(ef_interval a, ef_interval b);

double ef_interval_membership(ef_interval self, double value);

/* One number for a finite interval. `confidence`, from 0 to 1, steers the two EEM methods. */
double ef_interval_defuzzify(ef_interval self, ef_defuzzifier method, double confidence);

/* The triangle from `low` to `high` that peaks midway. */
ef_interval ef_interval_between(double low, double high);

/* The triangle that peaks at `value` and reaches `margin` to each side. */
ef_interval ef_interval_around(double value, double margin);

/* "About": the same with a margin that is a share of the value, such as 0.1. */
ef_interval ef_interval_about(double value, double share);

typedef struct {
    double least;
    double most;
} ef_cut;

/* The values whose membership is `alpha` or more; at 0, the support. */
ef_cut ef_interval_cut(ef_interval self, double alpha);

/* The support is widened, if need be, to hold the core. */
ef_interval ef_interval_from_cuts(ef_cut support, ef_cut core);

typedef struct {
    const char *label;
    ef_interval interval;
} ef_labelled_interval;

/* The entry with this label, in any case, or NULL. */
const ef_labelled_interval *ef_interval_labelled(const ef_labelled_interval *labels, size_t count,
                                                 const char *label);

/* The greatest membership that one value has in both. */
double ef_interval_possibility(ef_interval a, ef_interval b);

/* The first entry that `self` most possibly is, or NULL if it can be none. */
const ef_labelled_interval *
ef_interval_best_label(ef_interval self, const ef_labelled_interval *labels, size_t count);

/* Operands vary independently, so x - x is not 0. An end may be infinite; 0 times that is 0. */
ef_interval ef_interval_negate(ef_interval self);
ef_interval ef_interval_subtract(ef_interval a, ef_interval b);
ef_interval ef_interval_multiply(ef_interval a, ef_interval b);
ef_interval ef_interval_scale(ef_interval self, double factor);
ef_interval ef_interval_exp(ef_interval self);
ef_interval ef_interval_sin(ef_interval radians);
ef_interval ef_interval_cos(ef_interval radians);

/* These fail, as bad input, if an operand is unordered or its support holds a value for which the
 * function is not defined. A base may be negative only under a crisp whole exponent. */
bool ef_interval_divide(ef_interval a, ef_interval b, ef_interval *result, ef_error *error);
bool ef_interval_sqrt(ef_interval self, ef_interval *result, ef_error *error);
bool ef_interval_ln(ef_interval self, ef_interval *result, ef_error *error);
bool ef_interval_pow(ef_interval base, ef_interval exponent, ef_interval *result, ef_error *error);
bool ef_interval_tan(ef_interval radians, ef_interval *result, ef_error *error);

enum {
    EF_VERTEX_LIMIT = 16 /* operands */
};

typedef struct {
    double (*at)(const double *arguments, void *data);
    void *data;
    const ef_interval *operands;
    size_t count;
} ef_vertex_function;

/* The vertex method: the extremes of a function over the corners of its operands' cuts. They are
 * its true extremes only if it is monotone in each argument while the others are held. Fails if
 * the function gives NaN. */
bool ef_interval_vertex(const ef_vertex_function *function, ef_interval *result, ef_error *error);
bool ef_interval_vertex_cut(const ef_vertex_function *function, double alpha, ef_cut *result,
                            ef_error *error);

#endif
