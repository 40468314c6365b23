/* The air through the day, from a .wtr file's daily extremes. */
#ifndef LIB_TEXT_FARSITE_DAILY_H
#define LIB_TEXT_FARSITE_DAILY_H

#include "lib/text/farsite_series.h"

/* The figures of a day, in the file's order. Clock times are in seconds from midnight. */
enum {
    EF_DAY_RAIN_MM = 2,
    EF_DAY_COOLEST_S,
    EF_DAY_WARMEST_S,
    EF_DAY_LEAST_C,
    EF_DAY_MOST_C,
    EF_DAY_MOST_HUMIDITY,
    EF_DAY_LEAST_HUMIDITY,
    EF_DAY_ELEVATION,
    EF_DAY_RAIN_FROM_S,
    EF_DAY_RAIN_UNTIL_S,
    EF_DAY_FIGURES,
};

/* Adds `air` to `weather`, for days that have been placed. */
bool ef_daily_add_air(const ef_series *days, json_t *weather, ef_error *error);

#endif
