#include "lib/fire/queue.h"

#include <math.h>
#include <stdlib.h>

#define LEAST_SPAN_S 1e-6

enum {
    SAMPLES = 15,
    ROOMY_HEAP = 256,
};

static bool is_before(const ef_due *a, const ef_due *b) {
    return (a->time_s < b->time_s) | ((a->time_s == b->time_s) & (a->place < b->place));
}

static bool is_current(const ef_due *due, const ef_cell *cells) {
    const ef_cell *cell = &cells[due->place];
    return (cell->time_s == due->time_s) & ((cell->flags & EF_CELL_TARGET) != 0);
}

void ef_queue_close(ef_queue *self) {
    free(self->heap.items);
    free(self->spare.items);
    for (size_t i = 0; i <= EF_BUCKETS; i++) {
        free(self->buckets[i].items);
    }
}

static void sift_up(ef_due *heap, size_t hole, ef_due due) {
    for (; hole > 0 && is_before(&due, &heap[(hole - 1) / 2]); hole = (hole - 1) / 2) {
        heap[hole] = heap[(hole - 1) / 2];
    }
    heap[hole] = due;
}

void ef_queue_add_to_heap(ef_queue *self, ef_due due) {
    if (!EF_RESERVE(self->heap, self->heap.count + 1)) {
        self->failed = true;
        return;
    }
    sift_up(self->heap.items, self->heap.count++, due);
}

/* The hole sinks to the bottom first, which needs no branch that is hard to predict. */
void ef_queue_remove_first(ef_queue *self) {
    ef_due *heap = self->heap.items;
    size_t count = --self->heap.count;
    size_t hole = 0;
    for (size_t child = 1; child < count; child = 2 * hole + 1) {
        child += is_before(&heap[child + 1], &heap[child]);
        heap[hole] = heap[child];
        hole = child;
    }
    sift_up(heap, hole, heap[count]);
}

/* Empties a list into `spare`, less what is out of date. */
static void gather(ef_queue *self, ef_due_list *list, const ef_cell *cells) {
    if (list->count == 0) {
        return;
    }
    if (!EF_RESERVE(self->spare, self->spare.count + list->count)) {
        self->failed = true;
        return;
    }
    ef_due *kept = self->spare.items + self->spare.count;
    for (const ef_due *due = list->items, *end = due + list->count; due < end; due++) {
        *kept = *due;
        kept += is_current(due, cells);
    }
    self->spare.count = (size_t)(kept - self->spare.items);
    list->count = 0;
}

static void gather_all(ef_queue *self, const ef_cell *cells) {
    self->spare.count = 0;
    gather(self, &self->heap, cells);
    for (size_t i = self->opened; i <= EF_BUCKETS; i++) {
        gather(self, &self->buckets[i], cells);
    }
}

static double sample_median_s(const ef_due_list *list) {
    double sorted_s[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++) {
        double time_s = list->items[i * list->count / SAMPLES].time_s;
        size_t hole = i;
        for (; hole > 0 && time_s < sorted_s[hole - 1]; hole--) {
            sorted_s[hole] = sorted_s[hole - 1];
        }
        sorted_s[hole] = time_s;
    }
    return sorted_s[SAMPLES / 2];
}

/* Lays the buckets anew, with about half the entries in the first half of them. */
static void lay_buckets(ef_queue *self, const ef_cell *cells) {
    gather_all(self, cells);
    const ef_due_list *all = &self->spare;
    if (all->count == 0) {
        return;
    }
    self->start_s = INFINITY;
    for (size_t i = 0; i < all->count; i++) {
        self->start_s = all->items[i].time_s < self->start_s ? all->items[i].time_s : self->start_s;
    }
    self->buckets_per_s =
        EF_BUCKETS / fmax(2.0 * (sample_median_s(all) - self->start_s), LEAST_SPAN_S);
    self->opened = 1;
    for (size_t i = 0; i < all->count; i++) {
        ef_queue_add(self, all->items[i]);
    }
    self->crowded = 2 * self->heap.count + all->count / 4 + ROOMY_HEAP;
}

static void open_bucket(ef_queue *self, const ef_cell *cells) {
    self->spare.count = 0;
    gather(self, &self->buckets[self->opened++], cells);
    for (size_t i = 0; i < self->spare.count; i++) {
        ef_queue_add_to_heap(self, self->spare.items[i]);
    }
}

const ef_due *ef_queue_first(ef_queue *self, const ef_cell *cells) {
    while (!self->failed) {
        if (self->heap.count > 0 && self->heap.count <= self->crowded) {
            if (is_current(self->heap.items, cells)) {
                return self->heap.items;
            }
            ef_queue_remove_first(self);
        } else if (self->heap.count == 0 && self->opened > 0 && self->opened < EF_BUCKETS) {
            if (self->buckets[self->opened].count > 0) {
                open_bucket(self, cells);
            } else {
                self->opened++;
            }
        } else {
            lay_buckets(self, cells);
            if (self->heap.count == 0) {
                break;
            }
        }
    }
    return NULL;
}

/* Moves a list's entries before a time to `spare`. */
static void take_from(ef_queue *self, ef_due_list *list, double limit_s) {
    if (!EF_RESERVE(self->spare, self->spare.count + list->count + 1)) {
        self->failed = true;
        return;
    }
    ef_due *taken = self->spare.items + self->spare.count;
    size_t kept = 0;
    for (size_t i = 0, count = list->count; i < count; i++) {
        ef_due due = list->items[i];
        *taken = list->items[kept] = due;
        taken += due.time_s < limit_s;
        kept += due.time_s >= limit_s;
    }
    self->spare.count = (size_t)(taken - self->spare.items);
    list->count = kept;
}

const ef_due_list *ef_queue_take_before(ef_queue *self, double limit_s) {
    double position = (limit_s - self->start_s) * self->buckets_per_s;
    self->spare.count = 0;
    take_from(self, &self->heap, limit_s);
    for (size_t i = 1; i < self->heap.count; i++) {
        sift_up(self->heap.items, i, self->heap.items[i]);
    }
    for (size_t i = self->opened; i <= EF_BUCKETS && (double)i <= position; i++) {
        take_from(self, &self->buckets[i], limit_s);
    }
    return &self->spare;
}

void ef_queue_reset(ef_queue *self, ef_cell *cells) {
    gather_all(self, cells);
    for (size_t i = 0; i < self->spare.count; i++) {
        cells[self->spare.items[i].place].time_s = INFINITY;
    }
    self->opened = 0;
    self->buckets_per_s = 0.0;
}
