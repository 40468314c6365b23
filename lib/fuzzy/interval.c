#include "emberfed/interval.h"

#include <math.h>
#include <strings.h>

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
        return isinf(self.low) ? 1.0 : (value - self.low) / (self.core_low - self.low);
    }
    return isinf(self.high) ? 1.0 : (self.high - value) / (self.high - self.core_high);
}

ef_interval ef_interval_between(double low, double high) {
    double peak = low == high ? low : low / 2.0 + high / 2.0;
    return (ef_interval){low, peak, peak, high};
}

ef_interval ef_interval_around(double value, double margin) {
    return (ef_interval){value - fabs(margin), value, value, value + fabs(margin)};
}

ef_interval ef_interval_about(double value, double share) {
    return ef_interval_around(value, value * share);
}

static double along_flank(double foot, double top, double alpha) {
    if (alpha >= 1.0) {
        return top;
    }
    if (alpha <= 0.0 || isinf(foot)) {
        return foot;
    }
    double value = foot + alpha * (top - foot);
    return foot < top ? fmin(value, top) : fmax(value, top);
}

ef_cut ef_interval_cut(ef_interval self, double alpha) {
    return (ef_cut){along_flank(self.low, self.core_low, alpha),
                    along_flank(self.high, self.core_high, alpha)};
}

ef_interval ef_interval_from_cuts(ef_cut support, ef_cut core) {
    return (ef_interval){fmin(support.least, core.least), core.least, core.most,
                         fmax(support.most, core.most)};
}

const ef_labelled_interval *ef_interval_labelled(const ef_labelled_interval *labels, size_t count,
                                                 const char *label) {
    for (size_t i = 0; i < count; i++) {
        if (labels[i].label != NULL && strcasecmp(labels[i].label, label) == 0) {
            return &labels[i];
        }
    }
    return NULL;
}

double ef_interval_possibility(ef_interval a, ef_interval b) {
    if (b.core_high < a.core_low) {
        return ef_interval_possibility(b, a);
    }
    double gap = b.core_low - a.core_high;
    if (gap <= 0.0) {
        return 1.0;
    }
    return a.high > b.low ? 1.0 - gap / (a.high - b.low + gap) : 0.0;
}

const ef_labelled_interval *
ef_interval_best_label(ef_interval self, const ef_labelled_interval *labels, size_t count) {
    const ef_labelled_interval *best = NULL;
    double greatest = 0.0;
    for (size_t i = 0; i < count; i++) {
        double possibility = ef_interval_possibility(self, labels[i].interval);
        if (possibility > greatest) {
            greatest = possibility;
            best = &labels[i];
        }
    }
    return best;
}

/* The point with the share `confidence` of the area on its left. */
/* Unlike fmin(), it needs no call. A fuzzy fire defuzzifies every step that it tries. */
static double lesser(double a, double b) {
    return a < b ? a : b;
}

static double eem(ef_interval self, double confidence) {
    double rise = self.core_low - self.low;
    double core = self.core_high - self.core_low;
    double fall = self.high - self.core_high;
    double area = rise / 2.0 + core + fall / 2.0;
    double left = confidence * area;
    if (left <= rise / 2.0) {
        return lesser(self.low + sqrt(2.0 * left * rise), self.core_low);
    }
    if (left <= rise / 2.0 + core) {
        return lesser(self.core_low + (left - rise / 2.0), self.core_high);
    }
    double point = self.high - sqrt(2.0 * (area - left) * fall);
    return point > self.core_high ? point : self.core_high;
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
