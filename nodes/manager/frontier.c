#include "nodes/manager/frontier.h"

static bool goes_first(const frontier_entry *a, const frontier_entry *b) {
    return a->key != b->key ? a->key < b->key : a->cell < b->cell;
}

static void rise(frontier *self, size_t hole, frontier_entry entry) {
    while (hole > 0 && goes_first(&entry, &self->items[(hole - 1) / 2])) {
        self->items[hole] = self->items[(hole - 1) / 2];
        hole = (hole - 1) / 2;
    }
    self->items[hole] = entry;
}

bool frontier_add(frontier *self, double key, uint32_t cell) {
    if (!EF_RESERVE(*self, self->count + 1)) {
        return false;
    }
    rise(self, self->count++, (frontier_entry){key, cell});
    return true;
}

/* The hole sinks to a leaf, where the last entry most often belongs. */
frontier_entry frontier_take(frontier *self) {
    frontier_entry first = self->items[0];
    size_t hole = 0;
    self->count--;
    while (2 * hole + 2 <= self->count) {
        size_t left = 2 * hole + 1;
        size_t child = left + goes_first(&self->items[left + 1], &self->items[left]);
        self->items[hole] = self->items[child];
        hole = child;
    }
    rise(self, hole, self->items[self->count]);
    return first;
}
