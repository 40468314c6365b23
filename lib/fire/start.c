/* Starts a cell's fan on ground that varies. This is where most of a fire's time goes, so each
 * stage is a loop with few branches, and asks early for the memory that the next will read. */
#include "lib/fire/front.h"
#include "lib/fire/wide.h"

typedef double pair __attribute__((vector_size(16)));

/* In a sweep, a cell that has ignited may yet be reached sooner. */
EF_INLINE bool is_open(const ef_cell *cell, double now_s, bool in_sweep) {
    return in_sweep ? cell->time_s > now_s : (cell->flags & EF_CELL_TARGET) != 0;
}

EF_INLINE void open_fan(ef_front *self, uint32_t source, ef_fan *fan, bool in_sweep) {
    const ef_steps *steps = self->terrain->steps;
    const ef_cell *from = &self->cells[source];
    const double now_s = self->now_s;
    ef_fan longer;
    size_t count = 0;
    for (uint64_t left = ef_steps_split_fan(steps, ef_front_pace(self, source), &longer); left != 0;
         left &= left - 1) {
        uint16_t step = ef_first_step(left);
        fan->steps[count] = step;
        count += is_open(&from[steps->columns.offsets[step]], now_s, in_sweep) ? 1U : 0U;
    }
    for (size_t i = 0; i < longer.count; i++) {
        fan->steps[count] = longer.steps[i];
        count += is_open(&from[steps->all[longer.steps[i]].offset], now_s, in_sweep) ? 1U : 0U;
    }
    fan->count = count;
}

void ef_front_open_fan(ef_front *self, uint32_t source, ef_fan *fan) {
    open_fan(self, source, fan, false);
}

/* A step mostly lies in the targets of shorter ones. */
EF_INLINE void make_targets_cards(ef_front *self, uint32_t source, const ef_fan *fan,
                                  ef_timing kind) {
    uint32_t missing[EF_STEP_COUNT + 1];
    size_t count = 0;
    for (size_t i = 0; i < fan->count; i++) {
        uint32_t target = ef_front_target(self, source, fan->steps[i]);
        const ef_card *card = ef_cards_at(&self->cards, self->cells[target].card);
        __builtin_prefetch(kind == EF_BY_TABLES ? (const void *)card->times_s : card);
        if (kind == EF_BY_TABLES) {
            __builtin_prefetch(&card->times_s[EF_SHORT_STEPS / 4]);
        }
        missing[count] = target;
        count += self->cells[target].card == 0;
    }
    for (size_t i = 1; i < count; i++) {
        ef_terrain_fetch(self->terrain, missing[i]);
    }
    for (size_t i = 0; i < count; i++) {
        (void)ef_front_card(self, missing[i]);
    }
}

EF_INLINE pair sums(pair a, pair b) {
    return (pair){a[0], b[0]} + (pair){a[1], b[1]};
}

/* The whole step's times in two cells; for ellipses, as ef_step_ellipse_s() gives them. */
EF_INLINE pair times_in_s(const ef_card *a, const ef_card *b, const ef_step *step, size_t number,
                          ef_timing kind) {
    if (kind == EF_BY_TABLES) {
        return (pair){a->times_s[number], b->times_s[number]};
    }
    const pair along = {step->east, step->north};
    pair rise = sums((pair){a->pace.rise_east, a->pace.rise_north} * along,
                     (pair){b->pace.rise_east, b->pace.rise_north} * along);
    pair lean_s = sums((pair){a->pace.lean_east_s, a->pace.lean_north_s} * along,
                       (pair){b->pace.lean_east_s, b->pace.lean_north_s} * along);
    pair square = step->square + rise * rise;
    return (pair){a->bare_s, b->bare_s} * (pair){sqrt(square[0]), sqrt(square[1])} - lean_s;
}

/* What ef_crossing_follow() would return for a new crossing, to the last bit, if the result is
 * finite. It is NAN if a card on the way is blank, or if a corner might hold the crossing. */
EF_INLINE double dash_s(const ef_cards *cards, const ef_cell *from, const ef_step *step,
                        size_t number, double time_s, ef_timing kind) {
    const ef_card *corner = ef_cards_at(cards, from[step->corner].card);
    time_s += 0.0 * (kind == EF_BY_TABLES ? corner->times_s[number] : corner->bare_s);
    double share = 0.0;
    ef_stretch line = {0};
    const ef_leg_pair *legs = step->pairs;
    const ef_leg_pair *end = legs + step->pair_count;
    do {
        pair wholes_s =
            times_in_s(ef_cards_at(cards, from[legs->offsets[0]].card),
                       ef_cards_at(cards, from[legs->offsets[1]].card), step, number, kind);
#pragma GCC unroll 2
        for (int i = 0; i < 2; i++) {
            if (__builtin_expect(wholes_s[i] != line.whole_s, 1)) {
                line = (ef_stretch){time_s, share, wholes_s[i]};
            }
            share = legs->ends[i];
            time_s = line.from_s + (share - line.from_share) * wholes_s[i];
        }
    } while (++legs < end);
    return time_s;
}

/* Leaves in `fan` the steps that may better their targets' times, or that dash_s() cannot follow.
 * Returns a time by which the others' targets will have ignited. */
EF_INLINE double dash_all(const ef_front *self, uint32_t source, ef_fan *fan, double *arrivals_s,
                          ef_timing kind) {
    const ef_step *steps = self->terrain->steps->all;
    const ef_cell *from = &self->cells[source];
    const ef_cards cards = {.bytes = self->cards.bytes};
    const double now_s = self->now_s;
    double until_s = now_s;
    size_t count = 0;
    for (size_t i = 0, all = fan->count; i < all; i++) {
        uint16_t number = fan->steps[i];
        bool can_dash = kind == EF_BY_ELLIPSES || (kind == EF_BY_TABLES && number < EF_SHORT_STEPS);
        double arrival_s =
            can_dash ? dash_s(&cards, from, &steps[number], number, now_s, kind) : NAN;
        double best_s = from[steps[number].offset].time_s;
        double sooner_s = best_s < arrival_s ? best_s : arrival_s;
        until_s = sooner_s > until_s ? sooner_s : until_s;
        arrivals_s[count] = arrival_s;
        fan->steps[count] = number;
        count += arrival_s > best_s ? 0U : 1U;
    }
    fan->count = count;
    return until_s;
}

EF_INLINE double start_fan(ef_front *self, uint32_t source) {
    ef_fan fan;
    if (self->sweep.limit_s > 0.0) {
        open_fan(self, source, &fan, true);
    } else {
        open_fan(self, source, &fan, false);
    }
    double arrivals_s[EF_STEP_COUNT + 1];
    double until_s = 0.0;
    switch (ef_front_timing(self, 0)) {
    case EF_BY_ELLIPSES:
        make_targets_cards(self, source, &fan, EF_BY_ELLIPSES);
        until_s = dash_all(self, source, &fan, arrivals_s, EF_BY_ELLIPSES);
        break;
    case EF_BY_TABLES:
        make_targets_cards(self, source, &fan, EF_BY_TABLES);
        until_s = dash_all(self, source, &fan, arrivals_s, EF_BY_TABLES);
        break;
    default:
        until_s = dash_all(self, source, &fan, arrivals_s, EF_BY_PACES);
    }
    for (size_t i = 0; i < fan.count; i++) {
        ef_crossing crossing = {.source = source, .step = fan.steps[i]};
        uint32_t target = ef_front_target(self, source, crossing.step);
        if (arrivals_s[i] < INFINITY) {
            ef_front_propose(self, target, crossing.step, arrivals_s[i]);
        } else if (!ef_crossing_offer(self, crossing, self->now_s)) {
            continue;
        }
        double best_s = self->cells[target].time_s;
        until_s = best_s > until_s ? best_s : until_s;
    }
    return until_s;
}

EF_WIDE double start_wide_fan(ef_front *self, uint32_t source) {
    return start_fan(self, source);
}

double ef_front_start_fan(ef_front *self, uint32_t source) {
    return self->terrain->steps->is_wide ? start_wide_fan(self, source) : start_fan(self, source);
}
