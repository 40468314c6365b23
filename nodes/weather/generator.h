/* Weather made from a seed: a daily cycle, with gusts and veering. */
#ifndef NODES_WEATHER_GENERATOR_H
#define NODES_WEATHER_GENERATOR_H

#include "emberfed/random.h"
#include "nodes/weather/conditions.h"
#include "nodes/weather/dead_fuel.h"

typedef struct {
    double least;
    double most;
} daily_range;

typedef struct {
    double step_s;
    double start_hour;
    daily_range temperature_c;
    daily_range humidity_percent;
    double wind_swing_percent;
    double gust_percent;
    double veer_deg;
    conditions base;

    ef_random random;
    uint64_t steps; /* taken so far */
    double gust;    /* each of these two has a standard normal distribution */
    double veer;
    dead_fuel fuel; /* from time 0 to the present step */
} generator;

/* Starts at time 0. `settings` is the member `generate`. */
bool generator_start(generator *self, json_t *settings, const conditions *base, ef_random random,
                     ef_error *error);

/* Gives the weather of the present step, with the dead moistures of time 0, and moves on. */
conditions generator_take(generator *self);

#endif
