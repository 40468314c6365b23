#include "lib/fire/steps.h"

#include <stdlib.h>

/* A step joins a fan when the way round by its two sides takes this many times as long. */
#define WORTHWHILE_DETOUR 1.02

enum {
    MOST_LEGS = 2 * EF_REACH
};

/* Walks the borders that the step crosses. The i-th border between columns lies at the share
 * (2i + 1) / (2 across), so whole numbers decide their order and find an exact corner. */
static uint16_t lay_legs(int32_t east, int32_t north, int32_t stride, ef_leg *legs) {
    int32_t across = abs(east);
    int32_t along = abs(north);
    int32_t to_column = east < 0 ? -1 : 1;
    int32_t to_row = north < 0 ? stride : -stride;
    uint16_t count = 0;
    int32_t offset = 0;
    for (int32_t i = 0, j = 0; i < across || j < along;) {
        int32_t order = (2 * i + 1) * along - (2 * j + 1) * across;
        double end = order <= 0 ? (2 * i + 1) / (2.0 * across) : (2 * j + 1) / (2.0 * along);
        legs[count++] = (ef_leg){offset, 0, end};
        if (order == 0) {
            legs[count++] = (ef_leg){offset + to_column, offset + to_row, end};
        }
        if (order <= 0) {
            offset += to_column;
            i++;
        }
        if (order >= 0) {
            offset += to_row;
            j++;
        }
    }
    legs[count++] = (ef_leg){offset, 0, 1.0};
    return count;
}

/* Adds the sum of two steps, and returns its number; 0 if it is out of reach. */
static uint16_t add_sum(ef_steps *self, uint16_t first, uint16_t second) {
    double east = self->all[first].east + self->all[second].east;
    double north = self->all[first].north + self->all[second].north;
    if (fabs(east) > EF_REACH || fabs(north) > EF_REACH) {
        return 0;
    }
    self->all[self->count] = (ef_step){.east = east, .north = north, .sides = {first, second}};
    return (uint16_t)self->count++;
}

ef_steps *ef_steps_new(int32_t stride, bool eight_neighbours) {
    static const int ring[EF_RING][2] = {{0, 1},  {1, 1},   {1, 0},  {1, -1},
                                         {0, -1}, {-1, -1}, {-1, 0}, {-1, 1}};
    ef_steps *self = malloc(sizeof *self + sizeof(ef_leg) * EF_STEP_COUNT * (MOST_LEGS + 1));
    if (self == NULL) {
        return NULL;
    }
    self->count = EF_RING;
    for (size_t i = 0; i < EF_RING; i++) {
        self->all[i] = (ef_step){.east = ring[i][0], .north = ring[i][1]};
    }
    for (unsigned i = 0; i < EF_RING && !eight_neighbours; i++) {
        add_sum(self, (uint16_t)i, (uint16_t)((i + 1) % EF_RING));
    }
    ef_leg *legs = self->legs;
    for (size_t i = 0; i < self->count; i++) {
        ef_step *step = &self->all[i];
        if (i >= EF_RING) {
            step->halves[0] = add_sum(self, step->sides[0], (uint16_t)i);
            step->halves[1] = add_sum(self, (uint16_t)i, step->sides[1]);
        }
        step->square = step->east * step->east + step->north * step->north;
        step->offset = (int32_t)step->east - (int32_t)step->north * stride;
        step->legs = legs;
        step->leg_count = lay_legs((int32_t)step->east, (int32_t)step->north, stride, legs);
        legs += step->leg_count;
    }
    return self;
}

ef_interval ef_step_rates(const ef_step *step, const ef_pace *pace) {
    double rates[EF_BLEND_LIMITS];
    for (size_t i = 0; i < EF_BLEND_LIMITS; i++) {
        rates[i] = 1.0F / ef_limit_time_s(&pace->limits[i], (float)step->east, (float)step->north);
    }
    /* Each limit errs a little to its own safe side, so the core's may pass the support's. */
    double core_high = rates[1] < rates[0] ? rates[1] : rates[0];
    double core_low = rates[2] < core_high ? rates[2] : core_high;
    return (ef_interval){rates[3] < core_low ? rates[3] : core_low, core_low, core_high, rates[0]};
}

double ef_step_blended_s(const ef_step *step, const ef_pace *pace) {
    return 1.0 / ef_interval_defuzzify(ef_step_rates(step, pace), EF_DEFUZZIFY_EEM, pace->quantile);
}

/* A step joins a fan if the `cost`s of its two sides add up to more than its `bar`. */
typedef struct {
    double cost;
    double bar;
} weight;

/* The part of an ellipse's time that depends on the heading is linear, and so the same by either
 * way. A limit therefore weighs lengths, and only the allowance depends on the weather. */
static inline weight weigh(const ef_step *step, const ef_pace *pace, bool is_ellipse) {
    if (is_ellipse) {
        double time_s = ef_step_ellipse_s(step, pace);
        return (weight){time_s, WORTHWHILE_DETOUR * time_s};
    }
    ef_stride stride = ef_limit_stride(pace->limits, (float)step->east, (float)step->north);
    double allowance = (WORTHWHILE_DETOUR - 1.0) * ef_limit_span(pace->limits, stride);
    return (weight){stride.length,
                    isinf(pace->limits->pace_s[0]) ? INFINITY : stride.length + allowance};
}

/* Puts a step at the fan's end if it is worthwhile, and returns the new end. */
static inline uint16_t *try_step(const ef_steps *self, const ef_pace *pace, bool is_ellipse,
                                 double *costs, uint16_t number, uint16_t *end) {
    const ef_step *step = &self->all[number];
    weight own = weigh(step, pace, is_ellipse);
    costs[number] = own.cost;
    *end = number;
    return end + (costs[step->sides[0]] + costs[step->sides[1]] > own.bar);
}

/* It has no branch on a time, so that the square roots of one round can overlap. */
__attribute__((always_inline)) static inline void
fill_fan(const ef_steps *self, const ef_pace *pace, bool is_ellipse, ef_fan *fan) {
    const ef_pace fixed = *pace;
    double costs[EF_STEP_COUNT];
    for (unsigned i = 0; i < EF_RING; i++) {
        costs[i] = weigh(&self->all[i], &fixed, is_ellipse).cost;
        fan->steps[i] = (uint16_t)i;
    }
    uint16_t *end = &fan->steps[EF_RING];
    for (size_t i = EF_RING; i < 2 * (size_t)EF_RING && i < self->count; i++) {
        end = try_step(self, &fixed, is_ellipse, costs, (uint16_t)i, end);
    }
    for (const uint16_t *taken = &fan->steps[EF_RING]; taken < end; taken++) {
        const uint16_t *halves = self->all[*taken].halves;
        for (size_t i = 0; i < 2; i++) {
            if (halves[i] != 0) {
                end = try_step(self, &fixed, is_ellipse, costs, halves[i], end);
            }
        }
    }
    fan->count = (size_t)(end - fan->steps);
}

void ef_steps_fan(const ef_steps *self, const ef_pace *pace, ef_fan *fan) {
    if (pace->limits == NULL) {
        fill_fan(self, pace, true, fan);
    } else {
        fill_fan(self, pace, false, fan);
    }
}

bool ef_steps_in_fan(const ef_steps *self, const ef_pace *pace, size_t step) {
    bool is_ellipse = pace->limits == NULL;
    while (step >= EF_RING) {
        const uint16_t *sides = self->all[step].sides;
        double detour = weigh(&self->all[sides[0]], pace, is_ellipse).cost +
                        weigh(&self->all[sides[1]], pace, is_ellipse).cost;
        if (!(detour > weigh(&self->all[step], pace, is_ellipse).bar)) {
            return false;
        }
        step = sides[0] > sides[1] ? sides[0] : sides[1];
    }
    return true;
}
