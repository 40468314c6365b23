#include "lib/fire/agenda.h"

#include <stdlib.h>
#include <string.h>

/* Ties are broken by what the tasks are, never by when they were added. */
static bool is_before(const ef_task *a, const ef_task *b) {
    const double keys[][2] = {
        {a->work.time_s, b->work.time_s}, {a->kind, b->kind},
        {a->work.action, b->work.action}, {a->work.cell, b->work.cell},
        {a->work.line_m, b->work.line_m}, {b->chain.mean_membership, a->chain.mean_membership},
    };
    for (size_t i = 0; i < EF_COUNT(keys); i++) {
        if (keys[i][0] != keys[i][1]) {
            return keys[i][0] < keys[i][1];
        }
    }
    return a->agent != NULL && b->agent != NULL && strcmp(a->agent, b->agent) < 0;
}

bool ef_agenda_add(ef_agenda *self, ef_task task) {
    if (!EF_RESERVE(*self, self->count + 1)) {
        free(task.agent);
        return false;
    }
    size_t hole = self->count++;
    for (; hole > 0 && is_before(&task, &self->items[(hole - 1) / 2]); hole = (hole - 1) / 2) {
        self->items[hole] = self->items[(hole - 1) / 2];
    }
    self->items[hole] = task;
    return true;
}

ef_task ef_agenda_take(ef_agenda *self) {
    ef_task *heap = self->items;
    ef_task first = heap[0];
    const ef_task *last = &heap[--self->count];
    size_t hole = 0;
    for (size_t child = 1; child < self->count; child = 2 * hole + 1) {
        child += is_before(&heap[child + 1], &heap[child]);
        if (!is_before(&heap[child], last)) {
            break;
        }
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = *last;
    return first;
}

void ef_agenda_close(ef_agenda *self) {
    for (size_t i = 0; i < self->count; i++) {
        free(self->items[i].agent);
    }
    free(self->items);
}
