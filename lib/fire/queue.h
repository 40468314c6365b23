/* The targets of a front, by time and then by place.
 *
 * Most entries are bettered before their time comes. So they wait unsorted, in buckets of equal
 * length or beyond the last of those. Only the present bucket is a heap, and what is out of date
 * by then never enters it. The order does not depend on the buckets' length. */
#ifndef LIB_FIRE_QUEUE_H
#define LIB_FIRE_QUEUE_H

#include "emberfed/memory.h"
#include "lib/fire/cell.h"

enum {
    EF_BUCKETS = 256
};

/* It is out of date unless its cell is a target with this time. */
typedef struct {
    double time_s;
    uint32_t place;
    bool is_repeat; /* only in a sweep: its cell has ignited, and need not be a target */
} ef_due;

typedef EF_LIST(ef_due) ef_due_list;

/* Zeroed, it is empty. */
typedef struct {
    ef_due_list heap;                    /* the entries of the buckets that have been opened */
    ef_due_list buckets[EF_BUCKETS + 1]; /* the last holds all that is later */
    ef_due_list spare;
    size_t opened;
    double start_s;
    double buckets_per_s;
    size_t crowded; /* a heap of this size calls for shorter buckets */
    bool failed;    /* memory ran out */
} ef_queue;

void ef_queue_close(ef_queue *self);

void ef_queue_add_to_heap(ef_queue *self, ef_due due);

static inline void ef_queue_add(ef_queue *self, ef_due due) {
    double position = (due.time_s - self->start_s) * self->buckets_per_s;
    if (position < (double)(int)self->opened) {
        ef_queue_add_to_heap(self, due);
        return;
    }
    ef_due_list *bucket = &self->buckets[(int)(position < EF_BUCKETS ? position : EF_BUCKETS)];
    if (!EF_PUSH(*bucket, due)) {
        self->failed = true;
    }
}

/* The first entry that is not out of date, or NULL. */
const ef_due *ef_queue_first(ef_queue *self, const ef_cell *cells);
void ef_queue_remove_first(ef_queue *self);

/* Removes the entries before a time, whether or not they are out of date. The list lasts until the
 * queue is next read. */
const ef_due_list *ef_queue_take_before(ef_queue *self, double limit_s);

/* Empties it, and leaves its targets with no time. */
void ef_queue_reset(ef_queue *self, ef_cell *cells);

#endif
