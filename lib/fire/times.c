/* The times of steps on limits, one at a time; and of all the short steps at once. */
#include "lib/fire/steps.h"
#include "lib/fire/wide.h"

EF_INLINE float lesser(float a, float b) {
    return a < b ? a : b;
}

EF_INLINE float greater(float a, float b) {
    return a > b ? a : b;
}

/* A fuzzy rate, in steps a second. */
typedef struct {
    float low;
    float core_low;
    float core_high;
    float high;
} rates;

/* Each limit errs a little to its own safe side, so the core's may pass the support's. */
EF_INLINE rates rates_from(float fastest_s, float core_fastest_s, float core_slowest_s,
                           float slowest_s) {
    float high = 1.0F / fastest_s;
    float core_high = lesser(1.0F / core_fastest_s, high);
    float core_low = lesser(1.0F / core_slowest_s, core_high);
    return (rates){lesser(1.0F / slowest_s, core_low), core_low, core_high, high};
}

/* One over the EEM value, as ef_interval_defuzzify() has it, but with no branch. */
EF_INLINE float blend_s(rates rate, float quantile) {
    float rise = rate.core_low - rate.low;
    float fall = rate.high - rate.core_high;
    float to_core = 0.5F * rise;
    float past_core = to_core + (rate.core_high - rate.core_low);
    float area = past_core + 0.5F * fall;
    float left = quantile * area;
    float reach = sqrtf(2.0F * (left <= to_core ? left * rise : (area - left) * fall));
    float on_rise = lesser(rate.low + reach, rate.core_low);
    float in_core = lesser(rate.core_low + (left - to_core), rate.core_high);
    float on_fall = greater(rate.high - reach, rate.core_high);
    float later = left <= past_core ? in_core : on_fall;
    return 1.0F / (left <= to_core ? on_rise : later);
}

static rates rates_of(const ef_step *step, const ef_pace *pace) {
    float east = (float)step->east;
    float north = (float)step->north;
    float core_s = ef_limit_time_s(&pace->limits[1], east, north);
    return rates_from(ef_limit_time_s(&pace->limits[0], east, north), core_s,
                      pace->has_peak ? core_s : ef_limit_time_s(&pace->limits[2], east, north),
                      ef_limit_time_s(&pace->limits[3], east, north));
}

ef_interval ef_step_rates(const ef_step *step, const ef_pace *pace) {
    rates rate = rates_of(step, pace);
    return (ef_interval){rate.low, rate.core_low, rate.core_high, rate.high};
}

float ef_step_blended_s(const ef_step *step, const ef_pace *pace) {
    return blend_s(rates_of(step, pace), (float)pace->quantile);
}

EF_INLINE float lane_time_s(const ef_ellipses *ellipses, int lane, float east, float north,
                            float length) {
    return ellipses->pace_s[lane] * length - ellipses->lean_east_s[lane] * east -
           ellipses->lean_north_s[lane] * north;
}

/* ef_limit_rim_s(), with a step in each lane where that has an edge. */
EF_INLINE float rim_s(const ef_limit *limit, float east, float north) {
    float length = ef_limit_stride(limit, east, north).length;
    float least = INFINITY;
#pragma GCC unroll 4
    for (int edge = 0; edge < 4; edge++) {
        float start = lane_time_s(&limit->corners, edge, east, north, length);
        float middle = lane_time_s(&limit->middles, edge, east, north, length);
        float end = lane_time_s(&limit->corners, (edge + 1) % 4, east, north, length);
        float tilt = (end - start) * 0.5F;
        float bend = start + end - middle - middle;
        float dip = middle - 0.5F * tilt * tilt / bend;
        least = lesser(least, bend > fabsf(tilt) ? dip : start);
    }
    return limit->sign * least;
}

EF_INLINE void time_on_limit(const ef_columns *steps, const ef_limit *given,
                             float *restrict times_s) {
    const ef_limit limit = *given;
    if (limit.has_rim) {
        for (size_t i = 0; i < EF_SHORT_STEPS; i++) {
            times_s[i] = rim_s(&limit, steps->east[i], steps->north[i]);
        }
        return;
    }
    for (size_t i = 0; i < EF_SHORT_STEPS; i++) {
        times_s[i] = ef_limit_chords_s(&limit, steps->east[i], steps->north[i]);
    }
}

EF_INLINE void time_on_blend(const ef_columns *steps, const ef_pace *pace,
                             float *restrict times_s) {
    float each_s[EF_BLEND_LIMITS][EF_SHORT_STEPS];
    size_t core_slowest = pace->has_peak ? 1 : 2;
#pragma GCC unroll 1
    for (size_t i = 0; i < EF_BLEND_LIMITS; i++) {
        if (i != 2 || core_slowest == 2) {
            time_on_limit(steps, &pace->limits[i], each_s[i]);
        }
    }
    float quantile = (float)pace->quantile;
    for (size_t i = 0; i < EF_SHORT_STEPS; i++) {
        times_s[i] =
            blend_s(rates_from(each_s[0][i], each_s[1][i], each_s[core_slowest][i], each_s[3][i]),
                    quantile);
    }
}

EF_INLINE void fill_times(const ef_columns *steps, const ef_pace *pace, float *times_s) {
    if (pace->limit_count == 1) {
        time_on_limit(steps, pace->limits, times_s);
    } else {
        time_on_blend(steps, pace, times_s);
    }
}

EF_WIDE void fill_wide_times(const ef_columns *steps, const ef_pace *pace, float *times_s) {
    fill_times(steps, pace, times_s);
}

void ef_steps_times(const ef_steps *self, const ef_pace *pace, float times_s[EF_SHORT_STEPS]) {
    if (self->is_wide) {
        fill_wide_times(&self->columns, pace, times_s);
    } else {
        fill_times(&self->columns, pace, times_s);
    }
}
