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

static ef_twins twins_of(const ef_steps *self, const uint16_t numbers[2], bool allows_north) {
    ef_twins twins = {{NAN, NAN}, {NAN, NAN}, {NAN, NAN}, {EF_STEP_COUNT, EF_STEP_COUNT}, {{0}}};
    for (int i = 0; i < 2; i++) {
        if (numbers[i] < self->count && (numbers[i] != 0 || allows_north)) {
            const ef_step *step = &self->all[numbers[i]];
            twins.east[i] = step->east;
            twins.north[i] = step->north;
            twins.square[i] = step->square;
            twins.numbers[i] = numbers[i];
            twins.sides[i][0] = step->sides[0];
            twins.sides[i][1] = step->sides[1];
        }
    }
    return twins;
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
    for (size_t i = 0; i < self->count; i++) {
        const uint16_t doubled[] = {(uint16_t)(2 * i), (uint16_t)(2 * i + 1)};
        self->twins[i] = twins_of(self, i < EF_RING ? doubled : self->all[i].halves, i < EF_RING);
    }
    return self;
}

static inline ef_interval rates_of(const ef_step *step, const ef_pace *pace) {
    float east = (float)step->east;
    float north = (float)step->north;
    float core_s = ef_limit_time_s(&pace->limits[1], east, north);
    ef_lanes rates =
        1.0F / (ef_lanes){ef_limit_time_s(&pace->limits[0], east, north), core_s,
                          pace->has_peak ? core_s : ef_limit_time_s(&pace->limits[2], east, north),
                          ef_limit_time_s(&pace->limits[3], east, north)};
    /* Each limit errs a little to its own safe side, so the core's may pass the support's. */
    double core_high = rates[1] < rates[0] ? rates[1] : rates[0];
    double core_low = rates[2] < core_high ? rates[2] : core_high;
    return (ef_interval){rates[3] < core_low ? rates[3] : core_low, core_low, core_high, rates[0]};
}

ef_interval ef_step_rates(const ef_step *step, const ef_pace *pace) {
    return rates_of(step, pace);
}

float ef_step_blended_s(const ef_step *step, const ef_pace *pace) {
    return 1.0F /
           (float)ef_interval_defuzzify(rates_of(step, pace), EF_DEFUZZIFY_EEM, pace->quantile);
}

typedef int64_t pair_mask __attribute__((vector_size(16)));

static inline ef_pair choose(pair_mask is_first, ef_pair a, ef_pair b) {
    return (ef_pair)(((pair_mask)a & is_first) | ((pair_mask)b & ~is_first));
}

static inline ef_pair root(ef_pair square) {
    return (ef_pair){sqrt(square[0]), sqrt(square[1])};
}

/* A step joins a fan if the `cost`s of its two sides add up to more than its `bar`. */
typedef struct {
    ef_pair cost;
    ef_pair bar;
} weight;

static inline weight weigh_on_ellipse(const ef_twins *steps, const ef_pace *pace) {
    ef_pair rise = pace->rise_east * steps->east + pace->rise_north * steps->north;
    ef_pair time_s = pace->pace_s * root(steps->square + rise * rise) -
                     (pace->lean_east_s * steps->east + pace->lean_north_s * steps->north);
    return (weight){time_s, WORTHWHILE_DETOUR * time_s};
}

/* The part of an ellipse's time that depends on the heading is linear, and so the same by either
 * way. A limit therefore weighs lengths, and only the allowance depends on the weather. That is a
 * share of the step's time over the pace at right angles to the heading: the least of the range's
 * fires for the fastest limit, and the most for the slowest. */
static inline weight weigh_on_limit(const ef_twins *steps, const ef_limit *limit) {
    ef_pair along =
        (double)limit->along_east * steps->east + (double)limit->along_north * steps->north;
    ef_pair across =
        (double)limit->across_east * steps->east + (double)limit->across_north * steps->north;
    across = (ef_pair)((pair_mask)across & INT64_MAX);
    ef_pair length = root(along * along + across * across);
    ef_pair at_edge = along * (double)limit->half_cosine + across * (double)limit->half_sine;
    ef_pair lead = choose(along >= length * (double)limit->half_cosine, length, at_edge);
    ef_pair first = (double)limit->eccentricity[0] * lead;
    ef_pair second = (double)limit->eccentricity[1] * lead;
    double allowance = (WORTHWHILE_DETOUR - 1.0) * limit->sign;
    return (weight){length,
                    WORTHWHILE_DETOUR * length - allowance * choose(first > second, first, second)};
}

static inline weight weigh(const ef_twins *steps, const ef_pace *pace, bool is_ellipse) {
    return is_ellipse ? weigh_on_ellipse(steps, pace) : weigh_on_limit(steps, pace->limits);
}

static bool can_spread(const ef_pace *pace) {
    return !isinf(pace->limits == NULL ? pace->pace_s : pace->limits->pace_s[0]);
}

/* It has no branch on a time, so that the square roots of one round can overlap. */
__attribute__((always_inline)) static inline void
fill_fan(const ef_steps *self, const ef_pace *pace, bool is_ellipse, ef_fan *fan) {
    double costs[EF_STEP_COUNT + 1];
    for (size_t i = 0; i < EF_RING / 2; i++) {
        ef_pair cost = weigh(&self->twins[i], pace, is_ellipse).cost;
        costs[2 * i] = cost[0];
        costs[2 * i + 1] = cost[1];
    }
    size_t count = EF_RING;
    for (size_t taken = EF_RING / 2; taken < count; taken++) {
        const ef_twins *twins = &self->twins[fan->steps[taken]];
        weight own = weigh(twins, pace, is_ellipse);
        for (int i = 0; i < 2; i++) {
            double detour = costs[twins->sides[i][0]] + costs[twins->sides[i][1]];
            uint16_t number = twins->numbers[i];
            costs[number] = own.cost[i];
            fan->steps[count] = number;
            count += detour > own.bar[i];
        }
    }
    fan->count = count;
}

void ef_steps_fan(const ef_steps *self, const ef_pace *pace, ef_fan *fan) {
    for (unsigned i = 0; i < EF_RING; i++) {
        fan->steps[i] = (uint16_t)i;
    }
    if (!can_spread(pace)) {
        fan->count = EF_RING;
    } else if (pace->limits == NULL) {
        fill_fan(self, pace, true, fan);
    } else {
        fill_fan(self, pace, false, fan);
    }
}

bool ef_steps_in_fan(const ef_steps *self, const ef_pace *pace, size_t step) {
    bool is_ellipse = pace->limits == NULL;
    while (step >= EF_RING) {
        const uint16_t *sides = self->all[step].sides;
        const uint16_t itself[] = {(uint16_t)step, (uint16_t)step};
        ef_twins both = twins_of(self, sides, true);
        ef_twins own = twins_of(self, itself, true);
        ef_pair costs = weigh(&both, pace, is_ellipse).cost;
        if (!(can_spread(pace) && costs[0] + costs[1] > weigh(&own, pace, is_ellipse).bar[0])) {
            return false;
        }
        step = sides[0] > sides[1] ? sides[0] : sides[1];
    }
    return true;
}
