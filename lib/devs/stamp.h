/* How stamps pass along a chain of events. */
#ifndef LIB_DEVS_STAMP_H
#define LIB_DEVS_STAMP_H

#include "emberfed/devs.h"

/* The stamp of an event that ends a fuzzy lifespan, which was scheduled as `scheduled_s`. */
ef_stamp ef_stamp_after_fuzzy(const ef_stamp *began, ef_interval lifespan_s, double scheduled_s);

/* Joins the stamps of simultaneous events: the hull of the intervals, and the lower validity. The
 * order of joining makes no difference. */
void ef_stamp_join(ef_stamp *self, const ef_stamp *other);

#endif
