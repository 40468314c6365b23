/* Reads weather for the tests, with a month of conditioning. */
#ifndef TESTS_TEXT_WEATHER_SUPPORT_H
#define TESTS_TEXT_WEATHER_SUPPORT_H

#include <jansson.h>

#include "tests/support/support.h"

/* Each is compact JSON, or NULL if it is absent. */
typedef struct {
    const char *whole;
    const char *rows;
    const char *air;
    const char *messages; /* the error, or else the warnings */
} weather_outcome;

weather_outcome weather_parse(const char *name, const char *text, double start_s, double run_s);

/* Compact JSON with 9 digits, or NULL for NULL. */
const char *weather_dump(const json_t *value);

#endif
