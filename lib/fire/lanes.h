/* Four floats at once. Each lane gets what plain arithmetic would give it, on any processor. */
#ifndef LIB_FIRE_LANES_H
#define LIB_FIRE_LANES_H

#include <math.h>
#include <stdint.h>

typedef float ef_lanes __attribute__((vector_size(16)));
typedef int32_t ef_lane_mask __attribute__((vector_size(16)));

static inline ef_lanes ef_lanes_all(float value) {
    return (ef_lanes){value, value, value, value};
}

/* Each lane takes the next one's value, and the last the first's. */
static inline ef_lanes ef_lanes_next(ef_lanes a) {
    return (ef_lanes){a[1], a[2], a[3], a[0]};
}

static inline ef_lanes ef_lanes_choose(ef_lane_mask is_first, ef_lanes a, ef_lanes b) {
    return (ef_lanes)(((ef_lane_mask)a & is_first) | ((ef_lane_mask)b & ~is_first));
}

static inline ef_lanes ef_lanes_lesser(ef_lanes a, ef_lanes b) {
#ifdef __SSE__
    return __builtin_ia32_minps(a, b);
#else
    return ef_lanes_choose(a < b, a, b);
#endif
}

static inline ef_lanes ef_lanes_greater(ef_lanes a, ef_lanes b) {
#ifdef __SSE__
    return __builtin_ia32_maxps(a, b);
#else
    return ef_lanes_choose(a > b, a, b);
#endif
}

static inline ef_lanes ef_lanes_abs(ef_lanes a) {
    return (ef_lanes)((ef_lane_mask)a & INT32_MAX);
}

static inline ef_lanes ef_lanes_root(ef_lanes a) {
    return (ef_lanes){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}

/* Of numbers from 0; 0 gives about -88. The mantissa m is taken about 1, where the series in
 * (m - 1) / (m + 1) is short. */
static inline ef_lanes ef_lanes_log(ef_lanes a) {
    ef_lane_mask twos = ((ef_lane_mask)a - (ef_lane_mask)ef_lanes_all((float)M_SQRT1_2)) >> 23;
    ef_lanes mantissa = (ef_lanes)((ef_lane_mask)a - twos * (1 << 23));
    ef_lanes t = (mantissa - 1.0F) / (mantissa + 1.0F);
    ef_lanes square = t * t;
    return __builtin_convertvector(twos, ef_lanes) * (float)M_LN2 +
           t * (2.0F + square * (2.0F / 3.0F + square * (2.0F / 5.0F + square * (2.0F / 7.0F))));
}

/* Of numbers from -80 to 80. */
static inline ef_lanes ef_lanes_exp(ef_lanes a) {
    ef_lane_mask biased = __builtin_convertvector(a * (float)M_LOG2E + 127.5F, ef_lane_mask);
    ef_lanes x = a - __builtin_convertvector(biased - 127, ef_lanes) * (float)M_LN2;
    ef_lanes tail = 1.0F / 24.0F + x * (1.0F / 120.0F + x * (1.0F / 720.0F));
    return (ef_lanes)(biased << 23) *
           (1.0F + x * (1.0F + x * (0.5F + x * (1.0F / 6.0F + x * tail))));
}

#endif
