/* The targets of a front, by time and then by place.
 *
 * Most entries are bettered before their time comes. So only the near future is kept in a heap; the
 * rest waits unsorted, and what is out of date by then never enters the heap. */
#ifndef LIB_FIRE_QUEUE_H
#define LIB_FIRE_QUEUE_H

#include "emberfed/memory.h"
#include "lib/fire/cell.h"

/* It is out of date unless its cell is a target with this time. */
typedef struct {
    double time_s;
    uint32_t place;
} ef_due;

/* Zeroed, it is empty. */
typedef struct {
    EF_LIST(ef_due) near; /* a binary heap of the entries up to `horizon_s` */
    EF_LIST(ef_due) far;
    double horizon_s;
    size_t crowded; /* a heap of this size calls for a nearer horizon */
    bool failed;    /* memory ran out */
} ef_queue;

void ef_queue_close(ef_queue *self);

void ef_queue_add_near(ef_queue *self, ef_due due);

static inline void ef_queue_add(ef_queue *self, ef_due due) {
    if (due.time_s <= self->horizon_s) {
        ef_queue_add_near(self, due);
    } else if (!EF_PUSH(self->far, due)) {
        self->failed = true;
    }
}

/* The first entry that is not out of date, or NULL. */
const ef_due *ef_queue_first(ef_queue *self, const ef_cell *cells);
void ef_queue_remove_first(ef_queue *self);

/* Empties it, and leaves its targets with no time. */
void ef_queue_reset(ef_queue *self, ef_cell *cells);

#endif
