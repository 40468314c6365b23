/* How stamps pass along a chain of events. */
#ifndef LIB_DEVS_STAMP_H
#define LIB_DEVS_STAMP_H

#include "emberfed/devs.h"

/* The stamp of an event that ends a fuzzy lifespan, which was scheduled as `scheduled_s`. */
ef_stamp ef_stamp_after_fuzzy(const ef_stamp *began, ef_interval lifespan_s, double scheduled_s);

/* Whether it is ef_stamp_crisp(time_s). */
static inline bool ef_stamp_is_plain(const ef_stamp *self, double time_s) {
    return self->time_s == time_s && self->interval_s.low == time_s &&
           self->interval_s.high == time_s && self->validity == 1.0 && self->fuzzy_steps == 0;
}

/* Joins the stamps of simultaneous events: the hull of the intervals, and the lower validity. The
 * order of joining makes no difference. */
static inline void ef_stamp_join(ef_stamp *self, const ef_stamp *other) {
    if (!ef_interval_is_crisp(self->interval_s) || !ef_interval_is_crisp(other->interval_s) ||
        self->interval_s.low != other->interval_s.low) {
        self->interval_s = ef_interval_hull(self->interval_s, other->interval_s);
    }
    if (other->validity < self->validity ||
        (other->validity == self->validity && other->fuzzy_steps > self->fuzzy_steps)) {
        self->validity = other->validity;
        self->fuzzy_steps = other->fuzzy_steps;
    }
}

#endif
