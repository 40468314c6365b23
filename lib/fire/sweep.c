#include <stdlib.h>

#include "lib/fire/front.h"

#define LEAST_SPAN_S 1e-3

enum {
    FEW_REPEATS = 24, /* arrivals for each */
    MANY_REPEATS = 10,
    GRACE = 256, /* repeats that never cut a round short */
};

void ef_front_close_sweep(ef_front *self) {
    ef_sweep *sweep = &self->sweep;
    for (size_t i = 0; i < sweep->areas.count; i++) {
        free(sweep->areas.items[i].entries.items);
    }
    for (size_t i = 0; i < EF_SLICES; i++) {
        free(sweep->slices[i].items);
    }
    free(sweep->areas.items);
    free(sweep->indices);
    free(sweep->taken.items);
    free(sweep->reached.items);
}

static uint32_t area_of(const ef_front *self, uint32_t place) {
    uint32_t row = ef_divide(place, self->terrain->by_stride);
    return row / EF_AREA * self->sweep.areas_across +
           (place - row * self->terrain->stride) / EF_AREA;
}

static bool add_to_area(ef_sweep *self, uint32_t number, ef_due due) {
    if (self->indices[number] == 0) {
        if (self->busy == self->areas.count && !EF_PUSH(self->areas, (ef_area){0})) {
            return false;
        }
        self->areas.items[self->busy].first_s = INFINITY;
        self->areas.items[self->busy].number = number;
        self->indices[number] = (uint32_t)++self->busy;
    }
    ef_area *area = &self->areas.items[self->indices[number] - 1];
    area->first_s = due.time_s < area->first_s ? due.time_s : area->first_s;
    return EF_PUSH(area->entries, due);
}

static inline bool add_to_slice(ef_sweep *self, ef_due due) {
    double position = (due.time_s - self->start_s) * self->slices_per_s;
    int slice = position < EF_SLICES - 1 ? (int)position : EF_SLICES - 1;
    self->filled |= UINT64_C(1) << slice;
    return EF_PUSH(self->slices[slice], due);
}

void ef_front_add_to_sweep(ef_front *self, ef_due due) {
    ef_sweep *sweep = &self->sweep;
    uint32_t number = area_of(self, due.place);
    bool is_near = number == sweep->present && due.time_s < sweep->end_s;
    self->failed |= !(is_near ? add_to_slice(sweep, due) : add_to_area(sweep, number, due));
}

static bool is_current(const ef_front *self, const ef_due *due) {
    const ef_cell *cell = &self->cells[due->place];
    return (cell->time_s == due->time_s) & (due->is_repeat | ((cell->flags & EF_CELL_TARGET) != 0));
}

/* Moves the entries of this round to the slices, and asks for the cells that they will touch. */
static void slice_area(ef_front *self, ef_area *area) {
    ef_sweep *sweep = &self->sweep;
    size_t kept = 0;
    size_t count = 0;
    double first_s = INFINITY;
    ef_due *entries = area->entries.items;
    if (!EF_RESERVE(sweep->taken, area->entries.count + 1)) {
        self->failed = true;
        return;
    }
    ef_due *taken = sweep->taken.items;
    const double end_s = sweep->end_s;
    for (size_t i = 0, all = area->entries.count; i < all; i++) {
        ef_due due = entries[i];
        bool is_later = due.time_s >= end_s;
        double later_s = is_later ? due.time_s : INFINITY;
        first_s = later_s < first_s ? later_s : first_s;
        taken[count] = entries[kept] = due;
        kept += is_later;
        count += !is_later;
    }
    size_t current = 0;
    for (size_t i = 0; i < count; i++) {
        taken[current] = taken[i];
        current += is_current(self, &taken[i]);
    }
    for (size_t i = 0; i < current; i++) {
        ef_front_fetch_around(self, taken[i].place);
        if (self->intensities_kw_m != NULL) {
            __builtin_prefetch(&self->intensities_kw_m[taken[i].place]);
        }
        self->failed |= !add_to_slice(sweep, taken[i]);
    }
    area->entries.count = kept;
    area->first_s = first_s;
    sweep->present = area->number;
}

static bool run_slices(ef_front *self, ef_error *error) {
    ef_sweep *sweep = &self->sweep;
    while (sweep->filled != 0) {
        int first = __builtin_ctzll(sweep->filled);
        ef_due_list *slice = &sweep->slices[first];
        for (size_t i = 0; i < slice->count; i++) {
            ef_due due = slice->items[i];
            if (!is_current(self, &due)) {
                continue;
            }
            sweep->repeats += due.is_repeat;
            sweep->arrivals += !due.is_repeat;
            self->failed |= !due.is_repeat && !EF_PUSH(sweep->reached, due.place);
            self->now_s = due.time_s;
            if (!ef_front_arrive(self, due.place, error)) {
                return false;
            }
        }
        slice->count = 0;
        sweep->filled &= ~(UINT64_C(1) << first);
    }
    return true;
}

static int by_first_time(const void *first, const void *second) {
    double a_s = ((const ef_area *)first)->first_s;
    double b_s = ((const ef_area *)second)->first_s;
    return (a_s > b_s) - (a_s < b_s);
}

/* Fire mostly runs from an area that is due sooner to one that is due later. Empty ones go spare.
 */
static void order_areas(ef_sweep *self) {
    ef_area *areas = self->areas.items;
    if (self->busy > 1) {
        qsort(areas, self->busy, sizeof *areas, by_first_time);
    }
    while (self->busy > 0 && areas[self->busy - 1].entries.count == 0) {
        self->indices[areas[--self->busy].number] = 0;
    }
    for (size_t i = 0; i < self->busy; i++) {
        self->indices[areas[i].number] = (uint32_t)i + 1;
    }
}

static bool is_round_wasteful(const ef_sweep *self) {
    return self->repeats > self->arrivals + GRACE;
}

static bool run_round(ef_front *self, ef_error *error) {
    ef_sweep *sweep = &self->sweep;
    double start_s = sweep->start_s = sweep->areas.items[0].first_s;
    sweep->end_s =
        fmin(fmax(start_s + sweep->span_s, nextafter(start_s, INFINITY)), sweep->limit_s);
    sweep->slices_per_s = EF_SLICES / fmax(sweep->end_s - start_s, LEAST_SPAN_S);
    sweep->arrivals = sweep->repeats = 0;
    do {
        for (size_t i = 0; i < sweep->busy && !is_round_wasteful(sweep); i++) {
            if (sweep->areas.items[i].first_s < sweep->end_s) {
                slice_area(self, &sweep->areas.items[i]);
                if (!run_slices(self, error)) {
                    return false;
                }
            }
        }
        order_areas(sweep);
    } while (sweep->busy > 0 && sweep->areas.items[0].first_s < sweep->end_s &&
             !is_round_wasteful(sweep) && !self->failed);
    double span_s = sweep->end_s - start_s;
    if (sweep->repeats * MANY_REPEATS > sweep->arrivals) {
        sweep->span_s = fmax(span_s * (is_round_wasteful(sweep) ? 0.25 : 0.75), LEAST_SPAN_S);
    } else if (sweep->repeats * FEW_REPEATS < sweep->arrivals) {
        sweep->span_s = fmax(sweep->span_s, 1.5 * span_s);
    }
    return true;
}

/* Takes the queue's entries that are due before the limit. */
static bool begin(ef_front *self, double limit_s, double first_span_s) {
    ef_sweep *sweep = &self->sweep;
    const ef_terrain *terrain = self->terrain;
    if (sweep->indices == NULL) {
        sweep->areas_across = terrain->stride / EF_AREA + 1;
        size_t down = terrain->place_count / terrain->stride / EF_AREA + 1;
        sweep->indices = calloc(sweep->areas_across * down, sizeof *sweep->indices);
        sweep->span_s = fmax(first_span_s, LEAST_SPAN_S);
    }
    const ef_due_list *taken = ef_queue_take_before(&self->queue, limit_s);
    if (sweep->indices == NULL) {
        return false;
    }
    bool ok = true;
    for (size_t i = 0; ok && i < taken->count; i++) {
        ok = add_to_area(sweep, area_of(self, taken->items[i].place), taken->items[i]);
    }
    order_areas(sweep);
    sweep->limit_s = limit_s;
    sweep->reached.count = 0;
    return ok;
}

bool ef_front_sweep(ef_front *self, double limit_s, double first_span_s, ef_error *error) {
    ef_sweep *sweep = &self->sweep;
    double latest_s = self->now_s;
    self->failed |= !begin(self, limit_s, first_span_s);
    while (sweep->busy > 0 && !self->failed) {
        if (!run_round(self, error)) {
            return false;
        }
    }
    sweep->limit_s = 0.0;
    for (size_t i = 0; i < sweep->reached.count; i++) {
        double time_s = self->cells[sweep->reached.items[i]].time_s;
        latest_s = time_s > latest_s ? time_s : latest_s;
    }
    for (size_t i = 0; self->has_chains && !self->failed && i < sweep->reached.count; i++) {
        ef_front_join_chain(self, sweep->reached.items[i]);
    }
    self->now_s = latest_s;
    return true;
}
