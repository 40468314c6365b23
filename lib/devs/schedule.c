#include "lib/devs/schedule.h"

#include <stdlib.h>

bool ef_schedule_reserve(ef_schedule *self, size_t models) {
    return EF_RESERVE(self->heap, models) && EF_RESERVE(self->soon, models);
}

void ef_schedule_free(ef_schedule *self) {
    free(self->heap.items);
    free(self->soon.items);
}

static bool comes_first(const ef_model *a, const ef_model *b) {
    return a->next.time_s < b->next.time_s ||
           (a->next.time_s == b->next.time_s && a->rank < b->rank);
}

static void place(ef_schedule *self, size_t index, ef_model *model) {
    self->heap.items[index] = model;
    model->heap_index = index;
}

/* Puts `model` in the heap, starting from a free slot. */
static void settle(ef_schedule *self, size_t index, ef_model *model) {
    ef_model **heap = self->heap.items;
    while (index > 0 && comes_first(model, heap[(index - 1) / 2])) {
        place(self, index, heap[(index - 1) / 2]);
        index = (index - 1) / 2;
    }
    for (size_t child = 2 * index + 1; child < self->heap.count; child = 2 * index + 1) {
        if (child + 1 < self->heap.count && comes_first(heap[child + 1], heap[child])) {
            child++;
        }
        if (!comes_first(heap[child], model)) {
            break;
        }
        place(self, index, heap[child]);
        index = child;
    }
    place(self, index, model);
}

static void leave_heap(ef_schedule *self, ef_model *model) {
    size_t index = model->heap_index;
    if (index == EF_NOT_IN_HEAP) {
        return;
    }
    model->heap_index = EF_NOT_IN_HEAP;
    ef_model *last = self->heap.items[--self->heap.count];
    if (last != model) {
        settle(self, index, last);
    }
}

void ef_schedule_put(ef_schedule *self, ef_model *model) {
    if (model->next.microstep > 0) {
        leave_heap(self, model);
        self->soon.items[self->soon.count++] = model;
    } else if (isinf(model->next.time_s)) {
        leave_heap(self, model);
    } else {
        bool is_new = model->heap_index == EF_NOT_IN_HEAP;
        settle(self, is_new ? self->heap.count++ : model->heap_index, model);
    }
}

void ef_schedule_remove(ef_schedule *self, ef_model *model) {
    leave_heap(self, model);
    size_t kept = 0;
    for (size_t i = 0; i < self->soon.count; i++) {
        if (self->soon.items[i] != model) {
            self->soon.items[kept++] = self->soon.items[i];
        }
    }
    self->soon.count = kept;
}

static int compare_ranks(const void *a, const void *b) {
    size_t first = (*(ef_model *const *)a)->rank;
    size_t second = (*(ef_model *const *)b)->rank;
    return (first > second) - (first < second);
}

static void take_soon(ef_schedule *self, ef_model_list *imminent) {
    ef_model_list spare = *imminent;
    *imminent = self->soon;
    self->soon = spare;
    for (size_t i = 1; i < imminent->count; i++) {
        if (imminent->items[i - 1]->rank > imminent->items[i]->rank) {
            qsort(imminent->items, imminent->count, sizeof *imminent->items, compare_ranks);
            return;
        }
    }
}

void ef_schedule_take_imminent(ef_schedule *self, ef_model_list *imminent) {
    imminent->count = 0;
    if (self->soon.count > 0) {
        take_soon(self, imminent);
        return;
    }
    double time_s = self->heap.count > 0 ? self->heap.items[0]->next.time_s : INFINITY;
    while (self->heap.count > 0 && self->heap.items[0]->next.time_s == time_s) {
        ef_model *model = self->heap.items[0];
        leave_heap(self, model);
        imminent->items[imminent->count++] = model;
    }
}
