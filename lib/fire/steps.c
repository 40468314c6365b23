#include "lib/fire/steps.h"

#include <stdlib.h>

#include "lib/fire/wide.h"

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

static void pair_legs(ef_step *step, ef_leg_pair *pairs) {
    size_t count = 0;
    for (const ef_leg *leg = step->legs; leg < step->legs + step->leg_count; leg++) {
        if (leg->other != 0) {
            step->corner = leg->offset;
        } else {
            pairs[count / 2].offsets[count % 2] = leg->offset;
            pairs[count / 2].ends[count % 2] = leg->end;
            count++;
        }
    }
    step->pairs = pairs;
    step->pair_count = (uint16_t)(count / 2);
}

static ef_twins twins_of(const ef_steps *self, const ef_step *step) {
    ef_twins twins = {{NAN, NAN}, {NAN, NAN}, {NAN, NAN}, {EF_STEP_COUNT, EF_STEP_COUNT}};
    for (int i = 0; i < 2; i++) {
        if (step->halves[i] != 0) {
            const ef_step *half = &self->all[step->halves[i]];
            twins.east[i] = half->east;
            twins.north[i] = half->north;
            twins.square[i] = half->square;
            twins.numbers[i] = step->halves[i];
        }
    }
    return twins;
}

/* Each round of sums is numbered clockwise. Row 0 is the ring, and row r's halves are 2r and 2r
 * + 1.
 */
static void lay_rows(ef_steps *self) {
    ef_rows *rows = &self->rows;
    for (size_t position = 0; position < EF_SHORT_STEPS; position++) {
        size_t side = position / EF_ROW_STEPS;
        size_t at = position % EF_ROW_STEPS;
        size_t row = at / EF_ROW;
        size_t octant = side * EF_ROW + at % EF_ROW;
        size_t in_round = row < 2 ? 1 : row < 4 ? 2 : 4; /* rows */
        size_t number = row == 0 ? octant : (EF_RING + octant) * in_round + row - in_round;
        rows->bits[side][at] = UINT64_C(1) << number;
        rows->positions[number] = (uint8_t)position;
        if (side == 0) {
            rows->east[at] = self->all[number].east;
            rows->north[at] = self->all[number].north;
            rows->square[at] = self->all[number].square;
        }
    }
}

ef_steps *ef_steps_new(int32_t stride, bool eight_neighbours) {
    static const int ring[EF_RING][2] = {{0, 1},  {1, 1},   {1, 0},  {1, -1},
                                         {0, -1}, {-1, -1}, {-1, 0}, {-1, 1}};
    ef_steps *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    self->count = EF_RING;
    for (size_t i = 0; i < EF_RING; i++) {
        self->all[i] = (ef_step){.east = ring[i][0], .north = ring[i][1]};
    }
    for (unsigned i = 0; i < EF_RING; i++) {
        add_sum(self, (uint16_t)i, (uint16_t)((i + 1) % EF_RING));
    }
    ef_leg *legs = self->legs;
    ef_leg_pair *pairs = self->pairs;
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
        pair_legs(step, pairs);
        pairs += step->pair_count;
    }
    for (size_t i = EF_RING; i < self->count; i++) {
        self->twins[i] = twins_of(self, &self->all[i]);
    }
    for (size_t i = 0; i < EF_SHORT_STEPS; i++) {
        self->columns.east[i] = (float)self->all[i].east;
        self->columns.north[i] = (float)self->all[i].north;
        self->columns.offsets[i] = self->all[i].offset;
    }
    lay_rows(self);
    self->count = eight_neighbours ? EF_RING : EF_STEP_COUNT;
    self->is_wide = ef_has_wide_vectors();
    return self;
}
