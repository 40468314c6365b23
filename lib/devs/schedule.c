#include "lib/devs/schedule.h"

#include <stdlib.h>
#include <string.h>

enum {
    WORD_BITS = 64,
    SHORT_LIST = 16
};

static void place(ef_schedule *self, size_t index, ef_entry entry) {
    self->heap.items[index] = entry;
    self->places.items[entry.rank] = (uint32_t)index;
}

bool ef_schedule_renumber(ef_schedule *self, size_t models, const ef_rank *new_ranks) {
    size_t words = (models + WORD_BITS - 1) / WORD_BITS;
    if (!EF_RESERVE(self->heap, models) || !EF_RESERVE(self->places, models) ||
        !EF_RESERVE(self->soon, models) || !EF_RESERVE(self->marks, words)) {
        return false;
    }
    self->marks.count = words;
    memset(self->marks.items, 0, words * sizeof *self->marks.items);
    for (size_t i = 0; i < models; i++) {
        self->places.items[i] = EF_NOT_IN_HEAP;
    }
    for (size_t i = 0; i < self->heap.count; i++) {
        ef_entry entry = self->heap.items[i];
        place(self, i, (ef_entry){entry.time_s, new_ranks[entry.rank]});
    }
    for (size_t i = 0; i < self->soon.count; i++) {
        self->soon.items[i] = new_ranks[self->soon.items[i]];
    }
    return true;
}

void ef_schedule_free(ef_schedule *self) {
    free(self->heap.items);
    free(self->places.items);
    free(self->soon.items);
    free(self->marks.items);
}

static bool comes_first(ef_entry a, ef_entry b) {
    return a.time_s < b.time_s || (a.time_s == b.time_s && a.rank < b.rank);
}

/* Puts `entry` in the heap, starting from a free slot. */
static void settle(ef_schedule *self, size_t index, ef_entry entry) {
    const ef_entry *heap = self->heap.items;
    while (index > 0 && comes_first(entry, heap[(index - 1) / 2])) {
        place(self, index, heap[(index - 1) / 2]);
        index = (index - 1) / 2;
    }
    for (size_t child = 2 * index + 1; child < self->heap.count; child = 2 * index + 1) {
        if (child + 1 < self->heap.count && comes_first(heap[child + 1], heap[child])) {
            child++;
        }
        if (!comes_first(heap[child], entry)) {
            break;
        }
        place(self, index, heap[child]);
        index = child;
    }
    place(self, index, entry);
}

void ef_schedule_move(ef_schedule *self, ef_rank rank, double time_s) {
    uint32_t index = self->places.items[rank];
    if (time_s < INFINITY) {
        settle(self, index == EF_NOT_IN_HEAP ? self->heap.count++ : index,
               (ef_entry){time_s, rank});
    } else if (index != EF_NOT_IN_HEAP) {
        self->places.items[rank] = EF_NOT_IN_HEAP;
        ef_entry last = self->heap.items[--self->heap.count];
        if (last.rank != rank) {
            settle(self, index, last);
        }
    }
}

void ef_schedule_remove(ef_schedule *self, ef_rank rank) {
    ef_schedule_move(self, rank, INFINITY);
    size_t kept = 0;
    for (size_t i = 0; i < self->soon.count; i++) {
        if (self->soon.items[i] != rank) {
            self->soon.items[kept++] = self->soon.items[i];
        }
    }
    self->soon.count = kept;
}

static bool is_sorted(const ef_rank_list *ranks) {
    for (size_t i = 1; i < ranks->count; i++) {
        if (ranks->items[i - 1] > ranks->items[i]) {
            return false;
        }
    }
    return true;
}

static void sort_by_insertion(const ef_rank_list *ranks, ef_rank_list *sorted) {
    for (size_t i = 0; i < ranks->count; i++) {
        size_t index = sorted->count++;
        for (; index > 0 && sorted->items[index - 1] > ranks->items[i]; index--) {
            sorted->items[index] = sorted->items[index - 1];
        }
        sorted->items[index] = ranks->items[i];
    }
}

static void sort_by_marks(const ef_rank_list *ranks, uint64_t *marks, ef_rank_list *sorted) {
    ef_rank least = EF_NO_RANK;
    for (size_t i = 0; i < ranks->count; i++) {
        ef_rank rank = ranks->items[i];
        marks[rank / WORD_BITS] |= UINT64_C(1) << (rank % WORD_BITS);
        least = rank < least ? rank : least;
    }
    size_t count = 0;
    for (ef_rank word = least / WORD_BITS; count < ranks->count; word++) {
        for (uint64_t bits = marks[word]; bits != 0; bits &= bits - 1) {
            sorted->items[count++] = word * WORD_BITS + (ef_rank)__builtin_ctzll(bits);
        }
        marks[word] = 0;
    }
    sorted->count = count;
}

void ef_schedule_take_imminent(ef_schedule *self, ef_rank_list *imminent) {
    imminent->count = 0;
    if (self->soon.count > 0 && is_sorted(&self->soon)) {
        ef_rank_list spare = *imminent;
        *imminent = self->soon;
        self->soon = spare;
    } else if (self->soon.count > SHORT_LIST) {
        sort_by_marks(&self->soon, self->marks.items, imminent);
    } else if (self->soon.count > 0) {
        sort_by_insertion(&self->soon, imminent);
    } else if (self->heap.count > 0) {
        double time_s = self->heap.items[0].time_s;
        while (self->heap.count > 0 && self->heap.items[0].time_s == time_s) {
            imminent->items[imminent->count++] = self->heap.items[0].rank;
            ef_schedule_move(self, self->heap.items[0].rank, INFINITY);
        }
    }
    self->soon.count = 0;
}
