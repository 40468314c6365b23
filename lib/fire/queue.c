#include "lib/fire/queue.h"

#include <math.h>
#include <stdlib.h>

enum {
    SAMPLES = 32,
    SAMPLES_NEAR = 4, /* so about an eighth of the far entries come near at a time */
    ROOMY_HEAP = 256,
};

static bool is_before(const ef_due *a, const ef_due *b) {
    return (a->time_s < b->time_s) | ((a->time_s == b->time_s) & (a->place < b->place));
}

static bool is_current(const ef_due *due, const ef_cell *cells) {
    const ef_cell *cell = &cells[due->place];
    return cell->time_s == due->time_s && (cell->flags & EF_CELL_TARGET) != 0;
}

void ef_queue_close(ef_queue *self) {
    free(self->near.items);
    free(self->far.items);
}

static void sift_up(ef_due *heap, size_t hole, ef_due due) {
    for (; hole > 0 && is_before(&due, &heap[(hole - 1) / 2]); hole = (hole - 1) / 2) {
        heap[hole] = heap[(hole - 1) / 2];
    }
    heap[hole] = due;
}

void ef_queue_add_near(ef_queue *self, ef_due due) {
    if (!EF_RESERVE(self->near, self->near.count + 1)) {
        self->failed = true;
        return;
    }
    sift_up(self->near.items, self->near.count++, due);
}

/* The hole sinks to the bottom first, which needs no branch that is hard to predict. */
void ef_queue_remove_first(ef_queue *self) {
    ef_due *heap = self->near.items;
    size_t count = --self->near.count;
    size_t hole = 0;
    for (size_t child = 1; child < count; child = 2 * hole + 1) {
        child += is_before(&heap[child + 1], &heap[child]);
        heap[hole] = heap[child];
        hole = child;
    }
    sift_up(heap, hole, heap[count]);
}

static double choose_horizon_s(const ef_queue *self) {
    double least_s[SAMPLES_NEAR] = {INFINITY, INFINITY, INFINITY, INFINITY};
    for (size_t i = 0; i < SAMPLES; i++) {
        double time_s = self->far.items[i * self->far.count / SAMPLES].time_s;
        for (size_t rank = 0; rank < SAMPLES_NEAR; rank++) {
            double held_s = least_s[rank];
            least_s[rank] = time_s < held_s ? time_s : held_s;
            time_s = time_s < held_s ? held_s : time_s;
        }
    }
    return least_s[SAMPLES_NEAR - 1];
}

static void move_horizon(ef_queue *self, const ef_cell *cells) {
    if (!EF_RESERVE(self->far, self->far.count + self->near.count) ||
        !EF_RESERVE(self->near, self->far.count + self->near.count)) {
        self->failed = true;
        return;
    }
    ef_due *far = self->far.items;
    ef_due *near = self->near.items;
    while (self->near.count > 0) {
        far[self->far.count++] = near[--self->near.count];
    }
    double horizon_s = choose_horizon_s(self);
    size_t far_count = 0;
    size_t candidates = 0;
    for (size_t i = 0; i < self->far.count; i++) {
        ef_due due = far[i];
        far[far_count] = near[candidates] = due;
        far_count += due.time_s > horizon_s;
        candidates += due.time_s <= horizon_s;
    }
    for (size_t i = 0; i < candidates; i++) {
        if (is_current(&near[i], cells)) {
            sift_up(near, self->near.count++, near[i]);
        }
    }
    self->far.count = far_count;
    self->horizon_s = horizon_s;
    self->crowded = 2 * self->near.count + far_count / 4 + ROOMY_HEAP;
}

const ef_due *ef_queue_first(ef_queue *self, const ef_cell *cells) {
    while (!self->failed && self->near.count + self->far.count > 0) {
        if (self->near.count == 0 || self->near.count > self->crowded) {
            move_horizon(self, cells);
        } else if (is_current(self->near.items, cells)) {
            return self->near.items;
        } else {
            ef_queue_remove_first(self);
        }
    }
    return NULL;
}

static void forget(const ef_due *entries, size_t count, ef_cell *cells) {
    for (size_t i = 0; i < count; i++) {
        if (is_current(&entries[i], cells)) {
            cells[entries[i].place].time_s = INFINITY;
        }
    }
}

void ef_queue_reset(ef_queue *self, ef_cell *cells) {
    forget(self->near.items, self->near.count, cells);
    forget(self->far.items, self->far.count, cells);
    self->near.count = 0;
    self->far.count = 0;
    self->horizon_s = 0.0;
}
