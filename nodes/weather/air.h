/* A record of temperature, humidity and rain, and what it does to dead fuel. */
#ifndef NODES_WEATHER_AIR_H
#define NODES_WEATHER_AIR_H

#include <jansson.h>

#include "emberfed/memory.h"
#include "nodes/weather/dead_fuel.h"
#include "nodes/weather/sun.h"

/* It holds until the next. */
typedef struct {
    double time_s;
    double temperature_c;
    double humidity_percent;
    double rain_mm_h;
} air_row;

/* Zeroed, it has no rows. It is closed even after a failure. */
typedef struct {
    EF_LIST(air_row) rows;
    sun sun;
    double step_s; /* between one report of the moistures and the next */
    size_t row;    /* that holds at `time_s` */
    double time_s;
    dead_fuel fuel; /* from the first row until then */
} air;

/* `settings` is the member `air`. */
bool air_read(air *self, json_t *settings, ef_error *error);
void air_close(air *self);

/* A start for a class that is given none: the mean equilibrium over the record's first time lag. */
double air_start_percent(const air *self, size_t size_class);

/* A time that has passed changes nothing. */
void air_run(air *self, double until_s);

#endif
