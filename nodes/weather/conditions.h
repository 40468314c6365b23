/* The weather at one time. */
#ifndef NODES_WEATHER_CONDITIONS_H
#define NODES_WEATHER_CONDITIONS_H

#include <jansson.h>

#include "emberfed/error.h"
#include "emberfed/interval.h"

typedef enum {
    WIND_SPEED_M_S,
    WIND_FROM_DEG,
    DEAD_1H_PERCENT,
    DEAD_10H_PERCENT,
    DEAD_100H_PERCENT,
    HERB_PERCENT,
    WOODY_PERCENT,
    CONDITION_COUNT
} condition;

typedef struct {
    double time_s;
    ef_interval values[CONDITION_COUNT]; /* NAN where one is not given */
} conditions;

/* A value's member in JSON. */
const char *conditions_key(condition which);

/* At time 0, with no value given. */
conditions conditions_unknown(void);

/* Replaces the values that a JSON object has, and the time if it has `time_s`. The member
 * `other`, which may be NULL, is the caller's to read. */
bool conditions_read(conditions *self, json_t *object, const char *other, ef_error *error);

/* Fails, naming the value, unless all are given. */
bool conditions_check_whole(const conditions *self, ef_error *error);

/* Whether the values are the same, whatever the times. */
bool conditions_equal(const conditions *a, const conditions *b);

/* Turns the wind clockwise, and leaves the low end of its direction in [0, 360). */
void conditions_turn_wind(conditions *self, double degrees);

#endif
