/* The sun on fine dead fuel. docs/weather.md gives the method and its source. */
#ifndef NODES_WEATHER_SUN_H
#define NODES_WEATHER_SUN_H

#include <jansson.h>

#include "emberfed/error.h"
#include "emberfed/memory.h"

/* It holds until the next. */
typedef struct {
    double time_s;
    double cover_percent;
} cloud_row;

/* Zeroed, it never shines. The owner frees `clouds.items`, even after a failure. */
typedef struct {
    bool shines;
    double noon_s; /* a time at which it is highest, or NAN if it is always so */
    EF_LIST(cloud_row) clouds;
} sun;

/* `settings` is the member `sun`. */
bool sun_read(sun *self, json_t *settings, ef_error *error);

/* Turns the air at the station into that at the surface of fuel in the open. */
void sun_warm(const sun *self, double time_s, double *temperature_c, double *humidity_percent);

#endif
