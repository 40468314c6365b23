/* Turns the units' work into orders. An order for line is safe by itself: its deadline is the first
 * time at which any of its cells must be left, so a job may take several, and it has a way out of
 * each cell on its route. */
#ifndef NODES_MANAGER_ORDERS_H
#define NODES_MANAGER_ORDERS_H

#include "nodes/manager/board.h"
#include "orders.pb-c.h"

typedef struct {
    size_t unit;
    Emberfed__Order *order;
} outgoing;

/* Zeroed, it is empty. */
typedef struct {
    ef_arena arena;
    EF_LIST(outgoing) waiting;
    uint64_t last_id;
    bool failed; /* memory ran out */
} orders;

/* Forgets the orders that have been sent. */
void orders_clear(orders *self);
void orders_free(orders *self);

/* Gives each unit its posting. A crew that has none is stopped, and moved if it is not safe. */
void orders_issue(orders *self, board *plan, roster *units, const char *occasion);

/* Orders the next stretch of a crew's job. If there is none that is safe, it drops the job and is
 * false, and withdraws the crew if it may not stay until `stay_s`. */
bool orders_carry_on(orders *self, sheet *map, roster *units, size_t crew, double now_s,
                     double stay_s);

/* Stops every crew that has an order. */
void orders_stand_down(orders *self, roster *units, const char *reason);

#endif
