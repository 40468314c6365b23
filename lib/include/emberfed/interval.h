/* Trapezoidal fuzzy intervals. */
#ifndef EMBERFED_INTERVAL_H
#define EMBERFED_INTERVAL_H

#include <stdbool.h>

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

#endif
