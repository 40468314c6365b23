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

typedef struct {
    ef_outlook_kind kind;
    ef_fuzzy_weather weather;
    double alpha; /* the cut of the expert drives that stands for their support: 0 or 1 */
} ef_outlook;

/* Roles that spread alike under this weather get outlooks that are equal. */
ef_outlook ef_outlook_of(const ef_fuzzy_weather *weather, size_t role);
bool ef_outlook_equals(const ef_outlook *a, const ef_outlook *b);

/* The crisp weather at one of the four numbers of every interval, counted from the low end. */
ef_fire_weather ef_weather_corner(const ef_fuzzy_weather *weather, size_t index);

/* The one at the middle of every core. */
ef_fire_weather ef_weather_middle(const ef_fuzzy_weather *weather);

#endif
