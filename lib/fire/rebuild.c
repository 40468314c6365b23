#include "lib/fire/front.h"

enum {
    LEAST_FRESH = 1024,
    WORD_BITS = 64,
    FETCH_AHEAD = 4,      /* cells */
    SOURCES_AT_ONCE = 64, /* whose cells and cards stay in the cache */
};

static void drop_spent_fresh(ef_front *self) {
    size_t count = 0;
    for (size_t i = 0; i < self->fresh.count; i++) {
        ef_fresh fresh = self->fresh.items[i];
        self->fresh.items[count] = fresh;
        count += fresh.until_s >= self->now_s;
    }
    self->fresh.count = count;
}

void ef_front_list_fresh(ef_front *self, uint32_t place, double until_s) {
    if (self->fresh.count == self->fresh.capacity) {
        drop_spent_fresh(self);
        if (!EF_RESERVE(self->fresh, 2 * self->fresh.count + LEAST_FRESH)) {
            self->failed = true;
            return;
        }
    }
    self->fresh.items[self->fresh.count++] = (ef_fresh){until_s, place};
}

/* ---- A change of weather ---- */

/* A radix sort, a byte at a time. It leaves them where they were, since a place has four. */
static void sort_fresh(ef_front *self) {
    size_t count = self->fresh.count;
    if (!EF_RESERVE(self->fresh, 2 * count)) {
        self->failed = true;
        return;
    }
    ef_fresh *lists[] = {self->fresh.items, self->fresh.items + count};
    for (unsigned byte = 0; byte < sizeof(uint32_t); byte++) {
        const ef_fresh *from = lists[byte % 2];
        size_t starts[UINT8_MAX + 2] = {0};
        for (size_t i = 0; i < count; i++) {
            starts[(from[i].place >> 8 * byte & UINT8_MAX) + 1]++;
        }
        for (size_t value = 0; value < UINT8_MAX; value++) {
            starts[value + 1] += starts[value];
        }
        for (size_t i = 0; i < count; i++) {
            lists[1 - byte % 2][starts[from[i].place >> 8 * byte & UINT8_MAX]++] = from[i];
        }
    }
}

/* Adds the crossings of a cell's fan that lead to targets, but for the steps in `omitted`. */
static void add_fan(ef_front *self, ef_crossing_list *list, uint32_t source,
                    const uint64_t *omitted) {
    ef_fan fan;
    ef_front_open_fan(self, source, &fan);
    if (!EF_RESERVE(*list, list->count + fan.count + 1)) {
        self->failed = true;
        return;
    }
    size_t count = list->count;
    for (size_t i = 0; i < fan.count; i++) {
        uint16_t step = fan.steps[i];
        list->items[count] = (ef_crossing){.source = source, .step = step};
        count += ~omitted[step / WORD_BITS] >> step % WORD_BITS & 1;
    }
    list->count = count;
}

static const uint64_t no_steps[EF_STEP_COUNT / WORD_BITS];

/* Moves the crossings of `carried` from `index` to `settled`, while their sources are below
 * `limit`. */
static size_t take_carried(ef_front *self, size_t index, uint32_t limit) {
    for (; index < self->carried.count && self->carried.items[index].source < limit; index++) {
        self->failed |= !EF_PUSH(self->settled, self->carried.items[index]);
    }
    return index;
}

/* Lists every crossing under way in `settled`, by rising source. */
static void settle_all(ef_front *self) {
    drop_spent_fresh(self);
    if (self->fresh.count > 0) {
        sort_fresh(self);
    }
    self->carried.count =
        ef_crossings_move_on(self, self->carried.items, self->carried.count, self->weather_s);
    ef_crossing_list *settled = &self->settled;
    settled->count = 0;
    size_t index = 0;
    for (size_t i = 0; i < self->fresh.count && !self->failed; i++) {
        if (i + FETCH_AHEAD < self->fresh.count) {
            ef_front_fetch_around(self, self->fresh.items[i + FETCH_AHEAD].place);
        }
        uint32_t place = self->fresh.items[i].place;
        if (!ef_front_has(self, place, EF_CELL_CARRIED)) {
            self->cells[place].flags |= EF_CELL_CARRIED;
            index = take_carried(self, index, place);
            size_t first = settled->count;
            add_fan(self, settled, place, no_steps);
            settled->count =
                first + ef_crossings_move_on(self, settled->items + first, settled->count - first,
                                             self->cells[place].time_s);
        }
    }
    take_carried(self, index, UINT32_MAX);
    self->fresh.count = 0;
    self->carried.count = 0;
}

/* Carries on the crossings of the source at `index` of `settled`, and returns the index after them.
 * A step that is under way already need not start again: the later one could never overtake. */
static size_t carry_source(ef_front *self, size_t index) {
    uint32_t source = self->settled.items[index].source;
    uint64_t under_way[EF_STEP_COUNT / WORD_BITS] = {(1U << EF_RING) - 1};
    for (; index < self->settled.count && self->settled.items[index].source == source; index++) {
        ef_crossing crossing = self->settled.items[index];
        under_way[crossing.step / WORD_BITS] |= UINT64_C(1) << crossing.step % WORD_BITS;
        self->failed |= !EF_PUSH(self->carried, crossing);
    }
    if (self->cells[source].pending != 0) {
        add_fan(self, &self->carried, source, under_way);
    }
    return index;
}

void ef_front_carry_settled(ef_front *self) {
    ef_crossing_list *carried = &self->carried;
    for (size_t index = 0; index < self->settled.count && !self->failed;) {
        size_t first = carried->count;
        for (size_t i = 0; i < SOURCES_AT_ONCE && index < self->settled.count; i++) {
            index = carry_source(self, index);
        }
        carried->count =
            first + ef_crossings_offer(self, carried->items + first, carried->count - first);
    }
}

/* A burning cell always has a crossing to a neighbour under way, so none is missed. */
void ef_front_set_weather(ef_front *self, const ef_outlook *outlook) {
    settle_all(self);
    ef_queue_reset(&self->queue, self->cells);
    self->failed |= !ef_front_set_outlook(self, outlook);
    self->has_chains |= self->behaviour.outlook.kind == EF_OUTLOOK_BLENDED;
    self->next_s = self->now_s;
    self->weather_s = self->now_s;
    ef_front_carry_settled(self);
}

/* ---- After work ---- */

static const ef_crossing *find_carried(const ef_front *self, uint32_t source, uint16_t step) {
    const ef_crossing *carried = self->carried.items;
    size_t low = 0;
    for (size_t high = self->carried.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (carried[middle].source < source) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    for (; low < self->carried.count && carried[low].source == source; low++) {
        if (carried[low].step == step) {
            return &carried[low];
        }
    }
    return NULL;
}

/* Rebuilds the crossing into a target by one step, as it was at `from_s`. False if there is none.
 */
static bool rebuild(ef_front *self, uint32_t target, uint16_t step, ef_crossing *crossing,
                    double *from_s) {
    const ef_steps *steps = self->terrain->steps;
    uint32_t source = ef_place_at(target, -steps->all[step].offset);
    if (ef_front_has(self, source, EF_CELL_CARRIED)) {
        const ef_crossing *carried = find_carried(self, source, step);
        if (carried != NULL) {
            *crossing = *carried;
            *from_s = self->weather_s;
        }
        return carried != NULL;
    }
    *crossing = (ef_crossing){.source = source, .step = step};
    *from_s = self->cells[source].time_s;
    return ef_front_has(self, source, EF_CELL_REACHED) && *from_s >= self->weather_s &&
           ef_steps_in_fan(steps, ef_front_pace(self, source), step);
}

bool ef_front_is_on_time(ef_front *self, uint32_t target) {
    const ef_cell *cell = &self->cells[target];
    ef_crossing crossing;
    double from_s = 0.0;
    return rebuild(self, target, cell->step, &crossing, &from_s) &&
           ef_crossing_follow(self, &crossing, from_s, INFINITY) == cell->time_s;
}

void ef_front_reconsider(ef_front *self, uint32_t target) {
    self->cells[target].time_s = INFINITY;
    for (size_t step = 0; step < self->terrain->steps->count; step++) {
        ef_crossing crossing;
        double from_s = 0.0;
        if (rebuild(self, target, (uint16_t)step, &crossing, &from_s) &&
            ef_crossing_offer(self, crossing, from_s) &&
            !ef_front_has(self, crossing.source, EF_CELL_CARRIED)) {
            ef_front_list_fresh(self, crossing.source, self->cells[target].time_s);
        }
    }
}

static bool is_inbound(const ef_front *self, ef_crossing crossing) {
    return !ef_front_has(self, ef_front_target(self, crossing.source, crossing.step),
                         EF_CELL_GHOST);
}

/* Leaves a fresh cell's crossings that can still arrive in `settled`. */
bool ef_front_threatens(ef_front *self, uint32_t place) {
    self->settled.count = 0;
    add_fan(self, &self->settled, place, no_steps);
    size_t kept = 0;
    bool threatens = false;
    for (size_t i = 0; i < self->settled.count; i++) {
        ef_crossing crossing = self->settled.items[i];
        if (ef_crossing_settle(self, &crossing, self->cells[place].time_s)) {
            self->settled.items[kept++] = crossing;
            threatens = threatens || is_inbound(self, crossing);
        }
    }
    self->settled.count = kept;
    return threatens;
}

/* What is found to be spent is dropped, so that asking again is cheap. A crossing to a ghost
 * is kept, since it shows that its source burns. */
bool ef_front_has_crossings(ef_front *self) {
    for (size_t i = self->carried.count; i-- > 0;) {
        ef_crossing crossing = self->carried.items[i];
        if (!ef_crossing_settle(self, &crossing, self->weather_s)) {
            self->carried.count -= i + 1 == self->carried.count;
        } else if (is_inbound(self, crossing)) {
            return true;
        }
    }
    for (size_t i = self->fresh.count; i-- > 0;) {
        if (ef_front_threatens(self, self->fresh.items[i].place)) {
            return true;
        }
        if (self->settled.count == 0) {
            self->fresh.items[i] = self->fresh.items[--self->fresh.count];
        }
    }
    return false;
}
