/* Which steps a cell's fan has. The short ones are weighed all at once, and the rest one by one. */
#include "lib/fire/steps.h"
#include "lib/fire/wide.h"

/* A step joins a fan when the way round by its two sides takes this many times as long. */
#define WORTHWHILE_DETOUR 1.02

enum {
    ROWS = EF_ROW_STEPS / EF_ROW,
    LAST_ROUND = EF_SHORT_STEPS / 2, /* the first of the short steps whose halves are long */
};

/* A step joins a fan if the `cost`s of its two sides add up to more than its `bar`. The second of
 * each is the opposite step's. */
typedef struct {
    double cost[2];
    double bar[2];
} weight;

EF_INLINE weight weigh_on_ellipse(double east, double north, double square, const ef_pace *pace) {
    double rise = pace->rise_east * east + pace->rise_north * north;
    double mean_s = pace->pace_s * sqrt(square + rise * rise);
    double lean_s = pace->lean_east_s * east + pace->lean_north_s * north;
    return (weight){{mean_s - lean_s, mean_s + lean_s},
                    {WORTHWHILE_DETOUR * (mean_s - lean_s), WORTHWHILE_DETOUR * (mean_s + lean_s)}};
}

/* The part of an ellipse's time that depends on the heading is linear, and so the same by either
 * way. A limit therefore weighs lengths, and only the allowance depends on the weather. That is a
 * share of the step's time over the pace at right angles to the heading: the least of the range's
 * fires for the fastest limit, and the most for the slowest. */
EF_INLINE double bar_on_limit(double along, double across, double length, const ef_limit *limit) {
    double at_edge = along * limit->half_cosine + across * limit->half_sine;
    double lead = along >= length * limit->half_cosine ? length : at_edge;
    double first = limit->eccentricity[0] * lead;
    double second = limit->eccentricity[1] * lead;
    double allowance = (WORTHWHILE_DETOUR - 1.0) * limit->sign;
    return WORTHWHILE_DETOUR * length - allowance * (first > second ? first : second);
}

EF_INLINE weight weigh_on_limit(double east, double north, const ef_limit *limit) {
    double along = limit->along_east * east + limit->along_north * north;
    double across = fabs(limit->across_east * east + limit->across_north * north);
    double length = sqrt(along * along + across * across);
    return (weight){
        {length, length},
        {bar_on_limit(along, across, length, limit), bar_on_limit(-along, across, length, limit)}};
}

EF_INLINE weight weigh(double east, double north, double square, const ef_pace *pace,
                       bool is_ellipse) {
    return is_ellipse ? weigh_on_ellipse(east, north, square, pace)
                      : weigh_on_limit(east, north, pace->limits);
}

EF_INLINE weight weigh_step(const ef_step *step, const ef_pace *pace, bool is_ellipse) {
    return weigh(step->east, step->north, step->square, pace, is_ellipse);
}

static bool can_spread(const ef_pace *pace) {
    return !isinf(pace->limits == NULL ? pace->pace_s : pace->limits->pace_s[0]);
}

/* By side and position. A last row holds the ring again, one step further clockwise. */
typedef double row_costs[2][EF_ROW_STEPS + EF_ROW];

EF_INLINE uint64_t weigh_rows(const ef_rows *rows, const ef_pace *pace, bool is_ellipse,
                              row_costs costs) {
    static const size_t sides[ROWS][2] = {{0, 0}, {0, ROWS}, {0, 1}, {1, ROWS},
                                          {0, 2}, {2, 1},    {1, 3}, {3, ROWS}};
    double bars[2][EF_ROW_STEPS];
    for (size_t i = 0; i < EF_ROW_STEPS; i++) {
        weight own = weigh(rows->east[i], rows->north[i], rows->square[i], pace, is_ellipse);
        costs[0][i] = own.cost[0];
        costs[1][i] = own.cost[1];
        bars[0][i] = own.bar[0];
        bars[1][i] = own.bar[1];
    }
    uint64_t fans[EF_ROW] = {0};
#pragma GCC unroll 2
    for (size_t side = 0; side < 2; side++) {
        double *cost = costs[side];
        for (size_t i = 0; i < EF_ROW; i++) {
            cost[EF_ROW_STEPS + i] = i + 1 < EF_ROW ? cost[i + 1] : costs[1 - side][0];
        }
#pragma GCC unroll 1
        for (size_t i = 0; i < EF_ROW; i++) {
            uint64_t joins[ROWS] = {UINT64_MAX};
#pragma GCC unroll 8
            for (size_t row = 1; row < ROWS; row++) {
                double detour = cost[sides[row][0] * EF_ROW + i] + cost[sides[row][1] * EF_ROW + i];
                joins[row] =
                    joins[row / 2] & (detour > bars[side][row * EF_ROW + i] ? UINT64_MAX : 0);
                fans[i] |= joins[row] & rows->bits[side][row * EF_ROW + i];
            }
        }
    }
    return fans[0] | fans[1] | fans[2] | fans[3];
}

/* It has no branch on a time, so that the square roots of one round can overlap. */
EF_INLINE size_t add_halves(const ef_steps *self, size_t number, const ef_pace *pace,
                            bool is_ellipse, double *costs, uint16_t *steps) {
    const ef_twins *twins = &self->twins[number];
    double own[2];
    double bars[2];
#pragma GCC unroll 1
    for (size_t i = 0; i < 2; i++) {
        weight half = weigh(twins->east[i], twins->north[i], twins->square[i], pace, is_ellipse);
        own[i] = half.cost[0];
        bars[i] = half.bar[0];
    }
    size_t count = 0;
    for (size_t i = 0; i < 2; i++) {
        costs[twins->numbers[i]] = own[i];
        steps[count] = twins->numbers[i];
        count += costs[number] + costs[self->all[number].sides[i]] > bars[i];
    }
    return count;
}

EF_INLINE uint64_t fill_fan(const ef_steps *self, const ef_pace *given, bool is_ellipse,
                            ef_fan *longer) {
    const ef_pace copy = *given; /* which can stay in registers */
    const ef_pace *pace = &copy;
    row_costs in_rows;
    uint64_t shorts = weigh_rows(&self->rows, pace, is_ellipse, in_rows);
    double costs[EF_STEP_COUNT + 1];
    size_t count = 0;
    for (uint64_t left = shorts >> LAST_ROUND << LAST_ROUND; left != 0; left &= left - 1) {
        uint16_t number = ef_first_step(left);
        const uint16_t known[] = {number, self->all[number].sides[0], self->all[number].sides[1]};
        for (size_t i = 0; i < 3; i++) {
            size_t position = self->rows.positions[known[i]];
            costs[known[i]] = in_rows[position / EF_ROW_STEPS][position % EF_ROW_STEPS];
        }
        count += add_halves(self, number, pace, is_ellipse, costs, &longer->steps[count]);
    }
    for (size_t taken = 0; taken < count; taken++) {
        count +=
            add_halves(self, longer->steps[taken], pace, is_ellipse, costs, &longer->steps[count]);
    }
    longer->count = count;
    return shorts;
}

EF_INLINE uint64_t fill_any_fan(const ef_steps *self, const ef_pace *pace, ef_fan *longer) {
    return pace->limits == NULL ? fill_fan(self, pace, true, longer)
                                : fill_fan(self, pace, false, longer);
}

EF_WIDE uint64_t fill_wide_fan(const ef_steps *self, const ef_pace *pace, ef_fan *longer) {
    return fill_any_fan(self, pace, longer);
}

uint64_t ef_steps_split_fan(const ef_steps *self, const ef_pace *pace, ef_fan *longer) {
    const uint64_t ring = (1U << EF_RING) - 1;
    if (self->count == EF_RING || !can_spread(pace)) {
        longer->count = 0;
        return ring;
    }
    return ring |
           (self->is_wide ? fill_wide_fan(self, pace, longer) : fill_any_fan(self, pace, longer));
}

void ef_steps_fan(const ef_steps *self, const ef_pace *pace, ef_fan *fan) {
    ef_fan longer;
    fan->count = 0;
    for (uint64_t left = ef_steps_split_fan(self, pace, &longer); left != 0; left &= left - 1) {
        fan->steps[fan->count++] = ef_first_step(left);
    }
    for (size_t i = 0; i < longer.count; i++) {
        fan->steps[fan->count++] = longer.steps[i];
    }
}

bool ef_steps_in_fan(const ef_steps *self, const ef_pace *pace, size_t step) {
    bool is_ellipse = pace->limits == NULL;
    while (step >= EF_RING) {
        const uint16_t *sides = self->all[step].sides;
        double detour = weigh_step(&self->all[sides[0]], pace, is_ellipse).cost[0] +
                        weigh_step(&self->all[sides[1]], pace, is_ellipse).cost[0];
        if (!(can_spread(pace) && detour > weigh_step(&self->all[step], pace, is_ellipse).bar[0])) {
            return false;
        }
        step = sides[0] > sides[1] ? sides[0] : sides[1];
    }
    return true;
}
