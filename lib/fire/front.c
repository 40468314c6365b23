#include "lib/fire/front.h"

#include <string.h>

#define UNJOINED UINT32_MAX /* as a chain's count */

enum {
    BEFORE_SWEEP = 32 /* arrivals; fewer are run in order */
};

static double later(double a_s, double b_s) {
    return a_s > b_s ? a_s : b_s;
}

static bool is_plain(const ef_front *self, uint32_t block) {
    return (self->blocks[block] & (EF_BLOCK_PLAIN | EF_BLOCK_NEAR_WORK)) == EF_BLOCK_PLAIN &&
           self->behaviour.outlook.winds == NULL;
}

static const ef_plain *plain_at(ef_front *self, uint32_t place, uint32_t block) {
    ef_plain *plain = &self->plain;
    const ef_ground *ground = self->terrain->blocks[block]->ground;
    if (plain->epoch == self->behaviour.epoch && ef_ground_burns_alike(ground, &plain->ground)) {
        return plain;
    }
    const ef_steps *steps = self->terrain->steps;
    plain->epoch = self->behaviour.epoch;
    plain->ground = *ground;
    plain->pace = *ef_front_pace(self, place);
    if (plain->pace.limits != NULL) {
        memcpy(plain->limits, plain->pace.limits, plain->pace.limit_count * sizeof *plain->limits);
        plain->pace.limits = plain->limits;
    }
    ef_steps_fan(steps, &plain->pace, &plain->fan);
    for (size_t i = 0; i < plain->fan.count; i++) {
        const ef_step *step = &steps->all[plain->fan.steps[i]];
        plain->bytes[i] = step->offset * (ptrdiff_t)sizeof(ef_cell);
        plain->times_s[i] = ef_front_step_s(self, step, &plain->pace);
    }
    return plain;
}

/* This and the next start a cell's fan, with the same results to the last bit. They return a time
 * by which its targets will all have ignited. */
static double start_on_plain(ef_front *self, uint32_t place, const ef_plain *plain) {
    const double now_s = self->now_s;
    const char *from = (const char *)&self->cells[place];
    double until_s = now_s;
    uint16_t hopefuls[EF_STEP_COUNT + 1];
    size_t count = 0;
#pragma GCC unroll 4
    for (size_t i = 0, all = plain->fan.count; i < all; i++) {
        double best_s = ((const ef_cell *)(from + plain->bytes[i]))->time_s;
        double arrival_s = now_s + plain->times_s[i];
        until_s = later(until_s, best_s < arrival_s ? best_s : arrival_s);
        hopefuls[count] = (uint16_t)i;
        count += arrival_s <= best_s ? 1U : 0U;
    }
    for (size_t i = 0; i < count; i++) {
        uint16_t step = plain->fan.steps[hopefuls[i]];
        uint32_t target = ef_front_target(self, place, step);
        double arrival_s = now_s + plain->times_s[hopefuls[i]];
        if (arrival_s < INFINITY) {
            ef_front_propose(self, target, step, arrival_s);
        }
        until_s = later(until_s, self->cells[target].time_s);
    }
    return until_s;
}

static bool surround(ef_front *self, uint32_t block, ef_error *error) {
    return (self->blocks[block] & EF_BLOCK_SURROUNDED) != 0 ||
           ef_front_surround(self, block, error);
}

/* `intensity_kw_m` is that of dry fuel. */
static void burn(ef_front *self, uint32_t place, const ef_plain *plain, double intensity_kw_m) {
    if (ef_front_has(self, place, EF_CELL_WORKED)) {
        double holds_kw_m = ef_terrain_wetness(self->terrain, place, self->now_s).holds_kw_m;
        intensity_kw_m = fmax(intensity_kw_m - holds_kw_m, 0.0);
    }
    if (!ef_front_has(self, place, EF_CELL_REACHED)) {
        ef_front_reach(self, place, intensity_kw_m);
    } else if (self->intensities_kw_m != NULL) {
        self->intensities_kw_m[place] = (float)intensity_kw_m;
    }
    double until_s =
        plain != NULL ? start_on_plain(self, place, plain) : ef_front_start_fan(self, place);
    ef_front_list_fresh(self, place, until_s);
}

bool ef_front_ignite(ef_front *self, uint32_t place, ef_chain chain, ef_error *error) {
    if (ef_region_distance(&self->region, self->terrain, place) > EF_CORE_CELLS) {
        return true;
    }
    if (!surround(self, ef_terrain_spot(self->terrain, place).block, error)) {
        return false;
    }
    if (ef_front_has(self, place, EF_CELL_TARGET)) {
        ef_head_fire head = ef_behaviour_head(&self->behaviour, place);
        self->cells[place].step =
            (uint16_t)(EF_STEP_COUNT + lround(head.heading_deg * 100.0) % 36000);
        if (self->chains != NULL && chain.count > 0) {
            self->has_chains = true;
            self->chains[place] = chain;
        }
        self->next_s = self->now_s;
        burn(self, place, NULL, head.intensity_kw_m);
    }
    return true;
}

bool ef_front_ignite_ghost(ef_front *self, uint32_t place, double time_s, ef_error *error) {
    if (!surround(self, ef_terrain_spot(self->terrain, place).block, error)) {
        return false;
    }
    double latest_s = later(self->now_s, time_s);
    self->now_s = time_s;
    /* At the border's far edge, a tile may have placed an indirect attack's line wrongly. */
    self->cells[place].flags |= EF_CELL_TARGET;
    if (ef_region_distance(&self->region, self->terrain, place) <= EF_SOURCE_CELLS) {
        burn(self, place, NULL, 0.0);
    } else {
        ef_front_reach(self, place, 0.0);
    }
    self->now_s = latest_s;
    return true;
}

/* A crossing's rate counts as it is in the cell that it reaches, when it does. */
static ef_chain link_of(const ef_step *step, const ef_pace *pace) {
    ef_chain link = {.count = UNJOINED};
    if (pace->limits != NULL && pace->limit_count == EF_BLEND_LIMITS) {
        ef_interval rates = ef_step_rates(step, pace);
        double rate = ef_interval_defuzzify(rates, EF_DEFUZZIFY_EEM, pace->quantile);
        link.mean_membership = (float)ef_interval_membership(rates, rate);
    }
    return link;
}

void ef_front_join_chain(ef_front *self, uint32_t place) {
    const ef_step *steps = self->terrain->steps->all;
    for (; self->chains[place].count == UNJOINED && !self->failed;
         place = ef_place_at(place, -steps[self->cells[place].step].offset)) {
        self->failed |= !EF_PUSH(self->links, place);
    }
    ef_chain chain = self->chains[place];
    while (self->links.count > 0) {
        ef_chain *link = &self->chains[self->links.items[--self->links.count]];
        if (self->behaviour.limit_count == EF_BLEND_LIMITS) {
            chain.count++;
            chain.mean_membership +=
                (link->mean_membership - chain.mean_membership) / (float)chain.count;
        }
        *link = chain;
    }
}

bool ef_front_arrive(ef_front *self, uint32_t place, ef_error *error) {
    uint32_t block = ef_terrain_spot(self->terrain, place).block;
    if (!surround(self, block, error)) {
        return false;
    }
    const ef_plain *plain = is_plain(self, block) ? plain_at(self, place, block) : NULL;
    const ef_pace *pace = plain != NULL ? &plain->pace : ef_front_pace(self, place);
    const ef_step *step = &self->terrain->steps->all[self->cells[place].step];
    if (self->has_chains) {
        self->chains[place] = link_of(step, pace);
    }
    bool needs_intensity = self->intensities_kw_m != NULL;
    burn(self, place, plain, needs_intensity ? ef_step_intensity_kw_m(step, pace) : 0.0);
    return true;
}

static bool is_near_work(const ef_front *self, uint32_t place) {
    return self->has_work &&
           (self->blocks[ef_terrain_spot(self->terrain, place).block] & EF_BLOCK_NEAR_WORK) != 0;
}

static ef_due next_due(ef_front *self) {
    for (const ef_due *first; (first = ef_queue_first(&self->queue, self->cells)) != NULL;) {
        ef_due due = *first;
        if (!is_near_work(self, due.place) || ef_front_is_on_time(self, due.place)) {
            return due;
        }
        ef_queue_remove_first(&self->queue);
        ef_front_reconsider(self, due.place);
    }
    return (ef_due){.time_s = INFINITY};
}

bool ef_front_run_before(ef_front *self, double limit_s, ef_error *error) {
    ef_due due = next_due(self);
    const double first_s = due.time_s;
    for (size_t count = 0; due.time_s < limit_s && !self->failed; due = next_due(self)) {
        if (++count > BEFORE_SWEEP && !self->has_work) {
            if (!ef_front_sweep(self, limit_s, due.time_s - first_s, error)) {
                return false;
            }
            continue;
        }
        ef_queue_remove_first(&self->queue);
        ef_front_fetch_around(self, due.place);
        self->now_s = due.time_s;
        if (!ef_front_arrive(self, due.place, error)) {
            return false;
        }
        if (self->has_chains) {
            ef_front_join_chain(self, due.place);
        }
    }
    self->next_s = due.time_s;
    return ef_front_check(self, error);
}
