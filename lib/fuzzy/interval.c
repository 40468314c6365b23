#include "emberfed/interval.h"

#include <math.h>

ef_interval ef_interval_hull(ef_interval a, ef_interval b) {
    return (ef_interval){fmin(a.low, b.low), fmin(a.core_low, b.core_low),
                         fmax(a.core_high, b.core_high), fmax(a.high, b.high)};
}

double ef_interval_membership(ef_interval self, double value) {
    if (value >= self.core_low && value <= self.core_high) {
        return 1.0;
    }
    if (!(value > self.low && value < self.high)) {
        return 0.0;
    }
    if (value < self.core_low) {
        return (value - self.low) / (self.core_low - self.low);
    }
    return (self.high - value) / (self.high - self.core_high);
}

/* The point with the share `confidence` of the area on its left. */
static double eem(ef_interval self, double confidence) {
    double rise = self.core_low - self.low;
    double core = self.core_high - self.core_low;
    double fall = self.high - self.core_high;
    double area = rise / 2.0 + core + fall / 2.0;
    double left = confidence * area;
    if (left <= rise / 2.0) {
        return fmin(self.low + sqrt(2.0 * left * rise), self.core_low);
    }
    if (left <= rise / 2.0 + core) {
        return fmin(self.core_low + (left - rise / 2.0), self.core_high);
    }
    return fmax(self.high - sqrt(2.0 * (area - left) * fall), self.core_high);
}

/* With u the share of the support left of the point, and k = fall / (rise + fall), solves
 * k u^2 + (1 - k)(2u - u^2) = confidence. Two upright flanks count as equal ones. */
static double eem_flanks(ef_interval self, double confidence) {
    double rise = self.core_low - self.low;
    double fall = self.high - self.core_high;
    double k = rise + fall > 0.0 ? fall / (rise + fall) : 0.5;
    double root = sqrt(fmax((1.0 - k) * (1.0 - k) + (2.0 * k - 1.0) * confidence, 0.0));
    double share = confidence > 0.0 ? confidence / (1.0 - k + root) : 0.0;
    return fmin(self.low + share * (self.high - self.low), self.high);
}

static double centroid(ef_interval self) {
    double rise = self.core_low - self.low;
    double core = self.core_high - self.core_low;
    double fall = self.high - self.core_high;
    double moment =
        rise * rise / 3.0 + core * (rise + core / 2.0) + fall / 2.0 * (rise + core + fall / 3.0);
    return self.low + moment / (rise / 2.0 + core + fall / 2.0);
}

double ef_interval_defuzzify(ef_interval self, ef_defuzzifier method, double confidence) {
    if (ef_interval_is_crisp(self)) {
        return self.low;
    }
    switch (method) {
    case EF_DEFUZZIFY_EEM_FLANKS:
        return eem_flanks(self, confidence);
    case EF_DEFUZZIFY_CENTROID:
        return centroid(self);
    case EF_DEFUZZIFY_MEAN_OF_CORE:
        return (self.core_low + self.core_high) / 2.0;
    case EF_DEFUZZIFY_EEM:
    default:
        return eem(self, confidence);
    }
}
