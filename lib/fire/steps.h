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
    EF_SHORT_STEPS = 64, /* the ring, and three rounds of sums */
    EF_ALL_LEGS = 11000, /* room for those of every step */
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

/* Two legs in a row that are not corners. A step has a whole number of these. */
typedef struct {
    double ends[2];
    int32_t offsets[2];
} ef_leg_pair;

typedef struct {
    double east; /* in cells */
    double north;
    double square; /* of its length on the map */
    const ef_leg *legs;
    const ef_leg_pair *pairs;
    int32_t offset;
    int32_t corner; /* the first cell beside its corner, of which it has at most one; or 0 */
    uint16_t pair_count;
    uint16_t leg_count;
    uint16_t sides[2];  /* beyond the ring: the two steps that it is the sum of */
    uint16_t halves[2]; /* its sums with each of those; 0 if out of reach */
} ef_step;

/* A step's halves, to be weighed for a fan together. One that is out of reach has NAN for its
 * parts, and EF_STEP_COUNT for its number. */
typedef struct {
    double east[2];
    double north[2];
    double square[2];
    uint16_t numbers[2];
} ef_twins;

/* The short steps are weighed for a fan in *rows*: one step from each of the four octants from
 * north to south, all made from their octant's ring by the same sums. Each stands for its opposite
 * too. */
enum {
    EF_ROW = 4,
    EF_ROW_STEPS = EF_SHORT_STEPS / 2,
};

typedef struct {
    double east[EF_ROW_STEPS];
    double north[EF_ROW_STEPS];
    double square[EF_ROW_STEPS];
    uint64_t bits[2][EF_ROW_STEPS];    /* 1 << its number; and its opposite's */
    uint8_t positions[EF_SHORT_STEPS]; /* in `bits`, by number */
} ef_rows;

/* The parts of the short steps, by number. */
typedef struct {
    float east[EF_SHORT_STEPS];
    float north[EF_SHORT_STEPS];
    int32_t offsets[EF_SHORT_STEPS];
} ef_columns;

typedef struct {
    ef_columns columns;
    ef_rows rows;
    ef_step all[EF_STEP_COUNT];
    ef_twins twins[EF_STEP_COUNT]; /* beyond the ring */
    size_t count;                  /* in use: EF_RING or EF_STEP_COUNT */
    bool is_wide;                  /* AVX2 is used, which changes no result */
    ef_leg legs[EF_ALL_LEGS];
    ef_leg_pair pairs[EF_ALL_LEGS / 2];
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

/* The same fan as a bit for each of its short steps, and a list of the others. */
uint64_t ef_steps_split_fan(const ef_steps *self, const ef_pace *pace, ef_fan *longer);

static inline uint16_t ef_first_step(uint64_t steps) {
    return (uint16_t)__builtin_ctzll(steps);
}

/* For a pace with limits: what ef_step_time_s() gives for each short step, to the last bit. */
void ef_steps_times(const ef_steps *self, const ef_pace *pace, float times_s[EF_SHORT_STEPS]);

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
