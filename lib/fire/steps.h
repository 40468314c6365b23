/* The straight steps that fire takes from one cell's centre to another's. */
#ifndef LIB_FIRE_STEPS_H
#define LIB_FIRE_STEPS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "emberfed/interval.h"
#include "lib/fire/limit.h"

enum {
    EF_RING = 8,         /* the first steps lead to the neighbours, clockwise from north */
    EF_REACH = 16,       /* no step goes further along a row or a column */
    EF_STEP_COUNT = 640, /* the offsets within that reach whose parts have no common divisor */
    EF_BLEND_LIMITS = 4, /* the fastest of the support and of the core, then the slowest of each, by
                            falling rate */
};

/* The part of a step that lies in one cell, or its passage between two cells that meet at a corner.
 * Offsets are from the place of the cell that the step leaves. */
typedef struct {
    int32_t offset;
    int32_t other; /* at a corner, the second cell; otherwise 0 */
    double end;    /* the share of the step that is covered when the leg ends */
} ef_leg;

typedef struct {
    double east; /* in cells */
    double north;
    double square; /* of its length on the map */
    const ef_leg *legs;
    int32_t offset;
    uint16_t leg_count;
    uint16_t sides[2];  /* beyond the ring: the two steps that it is the sum of */
    uint16_t halves[2]; /* its sums with each of those; 0 if out of reach */
} ef_step;

typedef double ef_pair __attribute__((vector_size(16)));

/* Two steps that are weighed for a fan together. One that is out of reach has NAN for its parts. */
typedef struct {
    ef_pair east;
    ef_pair north;
    ef_pair square;
    uint16_t numbers[2];
    uint16_t sides[2][2];
} ef_twins;

typedef struct {
    ef_step all[EF_STEP_COUNT];
    ef_twins twins[EF_STEP_COUNT]; /* each step's halves; for a step n of the ring, 2n and 2n + 1 */
    size_t count;                  /* in use: EF_RING or EF_STEP_COUNT */
    ef_leg legs[];
} ef_steps;

/* How fire moves in one cell, with the cell as the unit of length: an ellipse laid on the slope or,
 * under fuzzy weather, one limit or a blend of four. */
typedef struct {
    const ef_limit *limits; /* NULL for an ellipse */
    union {
        struct {
            double pace_s; /* INFINITY where it cannot spread */
            double lean_east_s;
            double lean_north_s;
        };
        struct {
            size_t limit_count;
            double quantile; /* of a blend: the share of the fuzzy rate's area that is slower */
            bool has_peak;   /* its two limits of the core are the same */
        };
    };
    double rise_east;
    double rise_north;
    double heat_kj_m;
} ef_pace;

/* The steps that a cell sends fire along. */
typedef struct {
    uint16_t steps[EF_STEP_COUNT + 1];
    size_t count;
} ef_fan;

/* For places that lie `stride` apart from row to row. NULL if memory ran out; end with free(). */
ef_steps *ef_steps_new(int32_t stride, bool eight_neighbours);

/* The fan of a fastest limit, and of a blend, has every step that some weather in its range would
 * take. That of a slowest limit has only those that every such weather would. */
void ef_steps_fan(const ef_steps *self, const ef_pace *pace, ef_fan *fan);
bool ef_steps_in_fan(const ef_steps *self, const ef_pace *pace, size_t step);

/* Along the ground, in cells. */
static inline double ef_step_length(const ef_step *step, const ef_pace *pace) {
    double rise = pace->rise_east * step->east + pace->rise_north * step->north;
    return sqrt(step->square + rise * rise);
}

/* For a blend: the step's fuzzy rate, in steps a second; and one over its EEM value. */
ef_interval ef_step_rates(const ef_step *step, const ef_pace *pace);
float ef_step_blended_s(const ef_step *step, const ef_pace *pace);

static inline double ef_step_ellipse_s(const ef_step *step, const ef_pace *pace) {
    return pace->pace_s * ef_step_length(step, pace) -
           (pace->lean_east_s * step->east + pace->lean_north_s * step->north);
}

/* What the whole step would take at this pace. */
static inline double ef_step_time_s(const ef_step *step, const ef_pace *pace) {
    if (pace->limits == NULL) {
        return ef_step_ellipse_s(step, pace);
    }
    return pace->limit_count == 1
               ? ef_limit_time_s(pace->limits, (float)step->east, (float)step->north)
               : ef_step_blended_s(step, pace);
}

static inline double ef_step_intensity_kw_m(const ef_step *step, const ef_pace *pace) {
    return pace->heat_kj_m * ef_step_length(step, pace) / ef_step_time_s(step, pace);
}

#endif
