/* A bound on the time of a step in one cell, over a range of weather.
 *
 * A fire's slowness at the angle a from its heading is `head + flank (1 - cos a)`: a straight line
 * in cos a. Over a range of headings, the quickest way takes the heading nearest to the step, and
 * the slowest the furthest. Over a range of fires, the least of their lines is concave and the
 * greatest convex, so two chords bound either from the safe side. */
#ifndef LIB_FIRE_LIMIT_H
#define LIB_FIRE_LIMIT_H

#include <math.h>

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

static inline float ef_limit_time_s(const ef_limit *self, float east, float north) {
    ef_stride stride = ef_limit_stride(self, east, north);
    float first_s = self->pace_s[0] * stride.length - self->lean_s[0] * stride.lead;
    float second_s = self->pace_s[1] * stride.length - self->lean_s[1] * stride.lead;
    return self->sign * (first_s < second_s ? first_s : second_s);
}

/* A step's time over the pace at right angles to the heading: the least of the range's fires for
 * the fastest limit, and the most for the slowest. */
static inline float ef_limit_span(const ef_limit *self, ef_stride stride) {
    float first = self->eccentricity[0] * stride.lead;
    float second = self->eccentricity[1] * stride.lead;
    return stride.length - self->sign * (first > second ? first : second);
}

/* The time to run one cell's length at the head. */
static inline double ef_limit_head_s(const ef_limit *self) {
    return self->sign * (self->pace_s[0] - self->lean_s[0]);
}

#endif
