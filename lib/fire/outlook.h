/* The weather as one front takes it. */
#ifndef LIB_FIRE_OUTLOOK_H
#define LIB_FIRE_OUTLOOK_H

#include "emberfed/spread.h"

/* The working front, numbered after those of the envelope. Together they are a fire's *roles*. */
enum {
    EF_WORKING = EF_BAND_COUNT,
    EF_ROLE_COUNT,
};

typedef enum {
    EF_OUTLOOK_NONE, /* there is no weather yet */
    EF_OUTLOOK_CRISP,
    EF_OUTLOOK_FASTEST, /* over the support of `weather` */
    EF_OUTLOOK_SLOWEST,
    EF_OUTLOOK_BLENDED, /* the EEM value of each fuzzy rate */
} ef_outlook_kind;

typedef struct ef_winds ef_winds;

typedef struct {
    ef_outlook_kind kind;
    ef_fuzzy_weather weather; /* its intervals are cut for the role, but not those in its lists */
    size_t role;
    double alpha;    /* the cut of the expert drives that stands for their support: 0 or 1 */
    ef_winds *winds; /* what has been read of the weather's grid, if it has one */
} ef_outlook;

/* Roles that spread alike under this weather get outlooks that are equal. */
ef_outlook ef_outlook_of(const ef_fuzzy_weather *weather, size_t role);
bool ef_outlook_equals(const ef_outlook *a, const ef_outlook *b);

/* A fuel's moistures, whether or not the weather lists it. */
ef_fuel_moisture ef_outlook_moisture(const ef_outlook *self, int32_t fuel);

/* The crisp moistures at one of the four numbers of every interval, counted from the low end. */
ef_moisture ef_moisture_corner(const ef_fuel_moisture *moisture, size_t index);

/* Those at the middle of every core. */
ef_moisture ef_moisture_middle(const ef_fuel_moisture *moisture);

static inline double ef_core_middle(ef_interval value) {
    return value.core_low + (value.core_high - value.core_low) / 2.0;
}

static inline bool ef_is_same_interval(ef_interval a, ef_interval b) {
    return a.low == b.low && a.core_low == b.core_low && a.core_high == b.core_high &&
           a.high == b.high;
}

#endif
