/* The order of a run, to half a microstep.
 *
 * In Parallel DEVS a model gives its output before it sees that microstep's inputs. Counting the
 * two halves apart turns every dependence into one rule: what is done in a half can affect others
 * from the next half on. */
#ifndef LIB_BUS_MOMENT_H
#define LIB_BUS_MOMENT_H

#include <float.h>

#include "emberfed/simulator.h"

typedef struct {
    double time_s;
    uint32_t half; /* 2n: the outputs of microstep n; 2n + 1: its transitions */
} ef_moment;

/* The least time from a cause to its effect. `halves` counts only where `seconds` is 0. */
typedef struct {
    double seconds;
    uint32_t halves;
} ef_lag;

#define EF_MOMENT_NEVER ((ef_moment){INFINITY, 0})
#define EF_MOMENT_BEFORE_ALL ((ef_moment){-INFINITY, 0})
#define EF_LAG_NEVER ((ef_lag){INFINITY, 0})

static inline ef_moment ef_output_half(ef_tag tag) {
    return (ef_moment){tag.time_s, 2 * tag.microstep};
}

static inline ef_moment ef_transition_half(ef_tag tag) {
    return (ef_moment){tag.time_s, 2 * tag.microstep + 1};
}

static inline ef_tag ef_moment_tag(ef_moment self) {
    return (ef_tag){self.time_s, self.half / 2};
}

static inline bool ef_moment_is_transition(ef_moment self) {
    return self.half % 2 == 1;
}

static inline bool ef_moment_before(ef_moment a, ef_moment b) {
    return a.time_s < b.time_s || (a.time_s == b.time_s && a.half < b.half);
}

static inline bool ef_moment_equal(ef_moment a, ef_moment b) {
    return a.time_s == b.time_s && a.half == b.half;
}

static inline ef_moment ef_moment_min(ef_moment a, ef_moment b) {
    return ef_moment_before(b, a) ? b : a;
}

static inline ef_moment ef_moment_max(ef_moment a, ef_moment b) {
    return ef_moment_before(a, b) ? b : a;
}

static inline ef_moment ef_moment_later(ef_moment self, uint32_t halves) {
    return isinf(self.time_s) ? self : (ef_moment){self.time_s, self.half + halves};
}

/* No effect of something done at `self` comes before this. A sum of delays rounds differently from
 * the chain of events that it stands for, so the result errs early. */
static inline ef_moment ef_moment_after(ef_moment self, ef_lag lag) {
    if (lag.seconds == 0.0) {
        return ef_moment_later(self, lag.halves);
    }
    double time_s = (self.time_s + lag.seconds) * (1.0 - 1024.0 * DBL_EPSILON);
    return time_s > self.time_s ? (ef_moment){time_s, 0} : ef_moment_later(self, 1);
}

static inline ef_lag ef_lag_add(ef_lag a, ef_lag b) {
    double seconds = a.seconds + b.seconds;
    return (ef_lag){seconds, seconds == 0.0 ? a.halves + b.halves : 0};
}

static inline bool ef_lag_less(ef_lag a, ef_lag b) {
    return a.seconds < b.seconds || (a.seconds == b.seconds && a.halves < b.halves);
}

#endif
