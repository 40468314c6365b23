/* The orders of a run, and what became of each. */
#ifndef NODES_RECORDER_ORDER_LOG_H
#define NODES_RECORDER_ORDER_LOG_H

#include "emberfed/memory.h"
#include "orders.pb-c.h"

typedef struct {
    uint64_t id;
    double time_s;
    const char *agent;
    const char *task; /* in lower case */
    const char *reason;
    double (*path)[2]; /* or, without one, the way to withdraw by or the escape */
    size_t point_count;
    double deadline_s; /* NAN for none */

    const char *outcome; /* "under way", "done", "replaced", "abandoned" or "refused" */
    const char *detail;
    double ended_s; /* NAN while it is under way */
    double done_m;
} logged_order;

/* Zeroed, it is empty. */
typedef struct {
    ef_arena arena;
    EF_LIST(logged_order) orders;
} order_log;

void order_log_free(order_log *self);

/* Both are false if memory ran out. The status of an order that is not in the log is passed over.
 */
bool order_log_add(order_log *self, const Emberfed__Order *order, double time_s);
bool order_log_add_status(order_log *self, const Emberfed__OrderStatus *status, double time_s);

#endif
