/* How long a fire's ellipse is in a wind. */
#ifndef LIB_FIRE_SHAPE_H
#define LIB_FIRE_SHAPE_H

#include "emberfed/surface.h"
#include "lib/fire/lanes.h"

#define EF_M_S_PER_MPH 0.44704
#define EF_MOST_LENGTH_TO_WIDTH 8.0

/* Length over width is RISE exp(RISE_PER_MPH w) + FALL exp(FALL_PER_MPH w) - OFFSET: 1 in a calm.
 */
#define EF_SHAPE_RISE 0.936
#define EF_SHAPE_RISE_PER_MPH 0.1147
#define EF_SHAPE_FALL 0.461
#define EF_SHAPE_FALL_PER_MPH (-0.0692)
#define EF_SHAPE_OFFSET 0.397

/* Four fires. Each has the slowness `head + flank (1 - cos a)`, over its base rate. */
typedef struct {
    ef_lanes head;
    ef_lanes flank;
} ef_four_shapes;

/* What ef_surface_ellipse() gives for these drives without the wind limit, to 1 part in 100,000.
 * The series keeps its digits in a light wind, where the two exponentials would cancel. */
static inline ef_four_shapes ef_shapes_at(const ef_fuel_bed *bed, ef_lanes drives) {
    enum {
        TERMS = 12
    };
    const float past_longest_log = 2.2F; /* of a wind in m/s */
    ef_lanes logs = ef_lanes_log(drives / (float)bed->wind_scale) / (float)bed->wind_power;
    logs = ef_lanes_greater(ef_lanes_lesser(logs, ef_lanes_all(past_longest_log)),
                            ef_lanes_all(-40.0F));
    ef_lanes wind_m_s = ef_lanes_exp(logs);
    float terms[TERMS];
    double rise = EF_SHAPE_RISE;
    double fall = EF_SHAPE_FALL;
#pragma GCC unroll 12
    for (int i = 0; i < TERMS; i++) {
        rise *= EF_SHAPE_RISE_PER_MPH / EF_M_S_PER_MPH / (i + 1);
        fall *= EF_SHAPE_FALL_PER_MPH / EF_M_S_PER_MPH / (i + 1);
        terms[i] = (float)(rise + fall);
    }
    ef_lanes excess = terms[TERMS - 1] * wind_m_s;
#pragma GCC unroll 12
    for (int i = TERMS - 2; i >= 0; i--) {
        excess = (excess + terms[i]) * wind_m_s;
    }
    excess = ef_lanes_lesser(excess, ef_lanes_all((float)EF_MOST_LENGTH_TO_WIDTH - 1.0F));
    ef_lanes focus = ef_lanes_root(excess * (excess + 2.0F)); /* from the centre, in half widths */
    ef_lanes head = 1.0F / (1.0F + drives);
    return (ef_four_shapes){head, head * focus * (1.0F + excess + focus)};
}

#endif
