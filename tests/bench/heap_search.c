#include "tests/bench/heap_search.h"

#include <math.h>
#include <stdlib.h>

#include "emberfed/memory.h"
#include "tests/support/support.h"

enum {
    REACH = 3,
    DIRECTIONS = 32
};

typedef struct {
    float time;
    int cell;
} entry;

typedef EF_LIST(entry) entry_heap;

static void push(entry_heap *heap, entry added) {
    require(EF_PUSH(*heap, added));
    size_t index = heap->count - 1;
    for (; index > 0 && added.time < heap->items[(index - 1) / 2].time; index = (index - 1) / 2) {
        heap->items[index] = heap->items[(index - 1) / 2];
    }
    heap->items[index] = added;
}

static entry pop(entry_heap *heap) {
    entry first = heap->items[0];
    entry last = heap->items[--heap->count];
    size_t index = 0;
    for (size_t child = 1; child < heap->count; child = 2 * index + 1) {
        if (child + 1 < heap->count && heap->items[child + 1].time < heap->items[child].time) {
            child++;
        }
        if (heap->items[child].time >= last.time) {
            break;
        }
        heap->items[index] = heap->items[child];
        index = child;
    }
    heap->items[index] = last;
    return first;
}

/* The offsets up to REACH that are not multiples of shorter ones. */
static void make_steps(int width, entry *steps) {
    for (int down = -REACH; down <= REACH; down++) {
        for (int east = -REACH; east <= REACH; east++) {
            if ((down % 2 != 0 || east % 2 != 0) && (down % 3 != 0 || east % 3 != 0)) {
                *steps++ = (entry){(float)hypot(down, east), down * width + east};
            }
        }
    }
}

size_t heap_search(int side) {
    /* A margin of cells at time 0 is never entered, which saves checking the edges. */
    int width = side + 2 * REACH;
    float *times = calloc((size_t)width * (size_t)width, sizeof *times);
    require(times != NULL);
    for (int row = REACH; row < REACH + side; row++) {
        for (int column = REACH; column < REACH + side; column++) {
            times[row * width + column] = INFINITY;
        }
    }
    entry steps[DIRECTIONS] = {0};
    make_steps(width, steps);
    entry_heap heap = {0};
    entry start = {0.0F, width / 2 * width + width / 2};
    times[start.cell] = 0.0F;
    push(&heap, start);
    size_t reached = 0;
    while (heap.count > 0) {
        entry from = pop(&heap);
        if (from.time > times[from.cell]) {
            continue;
        }
        reached++;
        for (size_t i = 0; i < DIRECTIONS; i++) {
            entry to = {from.time + steps[i].time, from.cell + steps[i].cell};
            if (to.time < times[to.cell]) {
                times[to.cell] = to.time;
                push(&heap, to);
            }
        }
    }
    free(heap.items);
    free(times);
    return reached;
}
