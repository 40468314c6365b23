/* A* search, which without a goal is Dijkstra's. */
#include <stdlib.h>

#include "emberfed/tactics.h"

enum {
    WAYS = 8
};

/* Clockwise from north, so that a diagonal lies between its two sides. */
static const int32_t EAST[WAYS] = {0, 1, 1, 1, 0, -1, -1, -1};
static const int32_t SOUTH[WAYS] = {-1, -1, 0, 1, 1, 1, 0, -1};

typedef struct {
    double time_s;
    uint32_t previous;
    bool reached;
    bool settled;
} node;

typedef struct {
    double rank_s;
    uint32_t cell;
} entry;

struct ef_routes {
    ef_route_search search;
    node *nodes;
    EF_LIST(entry) heap;
};

static node *node_at(const ef_routes *self, int64_t column, int64_t row) {
    const ef_window *window = &self->search.window;
    column -= window->column;
    row -= window->row;
    bool inside = column >= 0 && column < window->columns && row >= 0 && row < window->rows;
    return inside ? &self->nodes[row * window->columns + column] : NULL;
}

static node *node_of(const ef_routes *self, uint32_t cell) {
    uint32_t columns = (uint32_t)self->search.grid.columns;
    return node_at(self, cell % columns, cell / columns);
}

static bool precedes(entry a, entry b) {
    return a.rank_s < b.rank_s || (a.rank_s == b.rank_s && a.cell < b.cell);
}

static bool push(ef_routes *self, entry added) {
    if (!EF_PUSH(self->heap, added)) {
        return false;
    }
    entry *heap = self->heap.items;
    size_t at = self->heap.count - 1;
    for (; at > 0 && precedes(added, heap[(at - 1) / 2]); at = (at - 1) / 2) {
        heap[at] = heap[(at - 1) / 2];
    }
    heap[at] = added;
    return true;
}

static uint32_t pop(ef_routes *self) {
    entry *heap = self->heap.items;
    uint32_t first = heap[0].cell;
    entry last = heap[--self->heap.count];
    size_t at = 0;
    for (size_t child = 1; child < self->heap.count; child = 2 * at + 1) {
        child += child + 1 < self->heap.count && precedes(heap[child + 1], heap[child]);
        if (!precedes(heap[child], last)) {
            break;
        }
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = last;
    return first;
}

static bool offer(ef_routes *self, uint32_t cell, uint32_t previous, double time_s) {
    const ef_route_search *search = &self->search;
    node *known = time_s < INFINITY ? node_of(self, cell) : NULL;
    if (known == NULL || known->settled || (known->reached && known->time_s <= time_s)) {
        return true;
    }
    *known = (node){time_s, previous, .reached = true};
    double rest_s = 0.0;
    if (search->goal != EF_NO_GOAL) {
        rest_s = ef_distance_m(ef_centre_of(&search->grid, cell),
                               ef_centre_of(&search->grid, search->goal)) /
                 search->top_speed_m_s;
    }
    return push(self, (entry){time_s + rest_s, cell});
}

static bool expand(ef_routes *self, uint32_t cell, double time_s) {
    const ef_route_search *search = &self->search;
    int64_t columns = search->grid.columns;
    uint32_t next[WAYS];
    double steps_s[WAYS];
    for (size_t way = 0; way < WAYS; way++) {
        int64_t column = cell % columns + EAST[way];
        int64_t row = cell / columns + SOUTH[way];
        double run_m = search->grid.cell_m * (way % 2 == 0 ? 1.0 : sqrt(2.0));
        next[way] = (uint32_t)(row * columns + column);
        steps_s[way] = node_at(self, column, row) == NULL
                           ? INFINITY
                           : search->step_s(search->ground, cell, next[way], run_m, time_s);
    }
    for (size_t way = 0; way < WAYS; way++) {
        bool open =
            way % 2 == 0 || (steps_s[way - 1] < INFINITY && steps_s[(way + 1) % WAYS] < INFINITY);
        if (open && !offer(self, next[way], cell, time_s + steps_s[way])) {
            return false;
        }
    }
    return true;
}

static void cut(int32_t *first, int32_t *count, int32_t limit) {
    int64_t end = (int64_t)*first + *count;
    *first = *first < 0 ? 0 : *first;
    end = end > limit ? limit : end;
    *count = end > *first ? (int32_t)(end - *first) : 0;
}

static bool run(ef_routes *self) {
    ef_route_search *search = &self->search;
    ef_window *window = &search->window;
    cut(&window->column, &window->columns, search->grid.columns);
    cut(&window->row, &window->rows, search->grid.rows);
    self->nodes = calloc((size_t)window->columns * (size_t)window->rows + 1, sizeof *self->nodes);
    bool ok = self->nodes != NULL && offer(self, search->start, search->start, 0.0);
    while (ok && self->heap.count > 0) {
        uint32_t cell = pop(self);
        node *here = node_of(self, cell);
        if (cell == search->goal) {
            break;
        }
        if (here != NULL && !here->settled) {
            here->settled = true;
            ok = expand(self, cell, here->time_s);
        }
    }
    return ok;
}

ef_routes *ef_routes_find(const ef_route_search *search, ef_error *error) {
    ef_routes *self = calloc(1, sizeof *self);
    if (self != NULL) {
        self->search = *search;
    }
    if (self == NULL || !run(self)) {
        ef_routes_free(self);
        (void)ef_out_of_memory(error);
        return NULL;
    }
    return self;
}

void ef_routes_free(ef_routes *self) {
    if (self != NULL) {
        free(self->nodes);
        free(self->heap.items);
        free(self);
    }
}

double ef_routes_time_s(const ef_routes *self, uint32_t cell) {
    const node *known = node_of(self, cell);
    return known != NULL && known->reached ? known->time_s : INFINITY;
}

uint32_t ef_routes_previous(const ef_routes *self, uint32_t cell) {
    const node *known = node_of(self, cell);
    return known != NULL && known->reached ? known->previous : self->search.start;
}
