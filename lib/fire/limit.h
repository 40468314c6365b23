/* A bound on the time of a step in one cell, over a range of weather.
 *
 * A fire's slowness at the angle a from its heading is `head + flank (1 - cos a)`: a straight line
 * in cos a. Over a range of headings, the quickest way takes the heading nearest to the step, and
 * the slowest the furthest. Over a range of fires, the least of their lines is concave and the
 * greatest convex, so two chords bound either from the safe side. */
#ifndef LIB_FIRE_LIMIT_H
#define LIB_FIRE_LIMIT_H

#include <stdbool.h>

#include "lib/fire/lanes.h"

/* Four ellipses. A step v takes `pace_s |v| - lean . v` on each. */
typedef struct {
    ef_lanes pace_s;
    ef_lanes lean_east_s;
    ef_lanes lean_north_s;
} ef_ellipses;

/* The slowest limit is stored as the mirror of a fastest one, with its heading turned round and its
 * times negated, so that one formula serves both. */
typedef struct {
    /* These take a step on the map to its parts on the ground, along and across the mid heading. */
    float along_east;
    float along_north;
    float across_east;
    float across_north;
    float half_cosine; /* of half the range of headings */
    float half_sine;
    float pace_s[2]; /* infinite where fire cannot spread */
    float lean_s[2];
    float eccentricity[2]; /* the least and the most */
    float sign;            /* 1 for the fastest, -1 for the slowest */
    bool has_rim; /* the next two give a closer bound, and the chords only the head; see rim.c */
    ef_ellipses corners;
    ef_ellipses middles; /* each between its corner and the next */
} ef_limit;

/* A step on the ground, in cells. */
typedef struct {
    float length;
    float lead; /* its part along the nearest heading */
} ef_stride;

static inline ef_stride ef_limit_stride(const ef_limit *self, float east, float north) {
    float along = self->along_east * east + self->along_north * north;
    float across = fabsf(self->across_east * east + self->across_north * north);
    float length = sqrtf(along * along + across * across);
    float at_edge = along * self->half_cosine + across * self->half_sine;
    return (ef_stride){length, along >= length * self->half_cosine ? length : at_edge};
}

static inline ef_lanes ef_ellipses_times_s(const ef_ellipses *self, float east, float north,
                                           float length) {
    return self->pace_s * length - self->lean_east_s * east - self->lean_north_s * north;
}

/* The least of four parabolas, `middle + x (tilt + x bend / 2)` for x from -1 to 1. */
static inline float ef_limit_rim_s(const ef_limit *self, float east, float north, float length) {
    ef_lanes start = ef_ellipses_times_s(&self->corners, east, north, length);
    ef_lanes middle = ef_ellipses_times_s(&self->middles, east, north, length);
    ef_lanes end = ef_lanes_next(start);
    ef_lanes tilt = (end - start) * 0.5F;
    ef_lanes bend = start + end - middle - middle;
    ef_lanes dip = middle - 0.5F * tilt * tilt / bend;
    ef_lanes least = ef_lanes_choose(bend > ef_lanes_abs(tilt), dip, start);
    least = ef_lanes_lesser(least, (ef_lanes){least[2], least[3], least[0], least[1]});
    return least[0] < least[1] ? least[0] : least[1];
}

static inline float ef_limit_chords_s(const ef_limit *self, float east, float north) {
    ef_stride stride = ef_limit_stride(self, east, north);
    float first_s = self->pace_s[0] * stride.length - self->lean_s[0] * stride.lead;
    float second_s = self->pace_s[1] * stride.length - self->lean_s[1] * stride.lead;
    return self->sign * (first_s < second_s ? first_s : second_s);
}

static inline float ef_limit_time_s(const ef_limit *self, float east, float north) {
    return self->has_rim ? self->sign * ef_limit_rim_s(self, east, north,
                                                       ef_limit_stride(self, east, north).length)
                         : ef_limit_chords_s(self, east, north);
}

/* The time to run one cell's length at the head. */
static inline double ef_limit_head_s(const ef_limit *self) {
    return self->sign * self->pace_s[0] - self->lean_s[0];
}

#endif
