#include <stdlib.h>

#include "lib/fire/front.h"

enum {
    LEAST_FRESH = 1024,
    WORD_BITS = 64,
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

static int by_place(const void *first, const void *second) {
    uint32_t a = ((const ef_fresh *)first)->place;
    uint32_t b = ((const ef_fresh *)second)->place;
    return (a > b) - (a < b);
}

/* Adds a fresh cell's crossings that are still under way to `settled`. */
static void settle_fresh(ef_front *self, uint32_t place) {
    ef_fan fan;
    ef_steps_fan(self->terrain->steps, ef_front_pace(self, place), &fan);
    for (size_t i = 0; i < fan.count; i++) {
        ef_crossing crossing = {.source = place, .step = fan.steps[i]};
        if (ef_crossing_settle(self, &crossing, self->cells[place].time_s)) {
            self->failed |= !EF_PUSH(self->settled, crossing);
        }
    }
}

/* Goes on through `carried` from `index` while the sources are below `limit`. */
static size_t settle_carried(ef_front *self, size_t index, uint32_t limit) {
    for (; index < self->carried.count && self->carried.items[index].source < limit; index++) {
        ef_crossing crossing = self->carried.items[index];
        if (ef_crossing_settle(self, &crossing, self->weather_s)) {
            self->failed |= !EF_PUSH(self->settled, crossing);
        }
    }
    return index;
}

/* Lists every crossing under way in `settled`, by rising source. */
static void settle_all(ef_front *self) {
    drop_spent_fresh(self);
    if (self->fresh.count > 0) {
        qsort(self->fresh.items, self->fresh.count, sizeof *self->fresh.items, by_place);
    }
    self->settled.count = 0;
    size_t index = 0;
    for (size_t i = 0; i < self->fresh.count; i++) {
        uint32_t place = self->fresh.items[i].place;
        if (!ef_front_has(self, place, EF_CELL_CARRIED)) {
            self->cells[place].flags |= EF_CELL_CARRIED;
            index = settle_carried(self, index, place);
            settle_fresh(self, place);
        }
    }
    settle_carried(self, index, UINT32_MAX);
    self->fresh.count = 0;
    self->carried.count = 0;
}

static void carry(ef_front *self, ef_crossing crossing) {
    if (ef_crossing_offer(self, crossing, self->now_s)) {
        self->failed |= !EF_PUSH(self->carried, crossing);
    }
}

/* Carries on the crossings of the source at `index` of `settled`, and returns the index after them.
 * A step that is under way already need not start again: the later one could never overtake. */
static size_t carry_source(ef_front *self, size_t index) {
    uint32_t source = self->settled.items[index].source;
    uint64_t under_way[EF_STEP_COUNT / WORD_BITS] = {0};
    for (; index < self->settled.count && self->settled.items[index].source == source; index++) {
        ef_crossing crossing = self->settled.items[index];
        under_way[crossing.step / WORD_BITS] |= UINT64_C(1) << crossing.step % WORD_BITS;
        carry(self, crossing);
    }
    if (self->cells[source].pending == 0) {
        return index;
    }
    ef_fan fan;
    ef_steps_fan(self->terrain->steps, ef_front_pace(self, source), &fan);
    for (size_t i = EF_RING; i < fan.count; i++) {
        uint16_t step = fan.steps[i];
        if ((under_way[step / WORD_BITS] >> step % WORD_BITS & 1) == 0 &&
            ef_front_has(self, ef_front_target(self, source, step), EF_CELL_TARGET)) {
            carry(self, (ef_crossing){.source = source, .step = step});
        }
    }
    return index;
}

void ef_front_carry_settled(ef_front *self) {
    for (size_t index = 0; index < self->settled.count;) {
        index = carry_source(self, index);
    }
}

/* A burning cell always has a crossing to a neighbour under way, so none is missed. */
void ef_front_set_weather(ef_front *self, const ef_outlook *outlook) {
    settle_all(self);
    ef_queue_reset(&self->queue, self->cells);
    self->failed |= !ef_behaviour_set_outlook(&self->behaviour, outlook);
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

bool ef_front_threatens(ef_front *self, uint32_t place) {
    self->settled.count = 0;
    settle_fresh(self, place);
    for (size_t i = 0; i < self->settled.count; i++) {
        if (is_inbound(self, self->settled.items[i])) {
            return true;
        }
    }
    return false;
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
