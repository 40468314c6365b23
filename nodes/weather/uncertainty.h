/* How far the weather may be from what its source says. */
#ifndef NODES_WEATHER_UNCERTAINTY_H
#define NODES_WEATHER_UNCERTAINTY_H

#include "nodes/weather/conditions.h"

/* A value becomes value * times + plus. */
typedef struct {
    ef_interval times[CONDITION_COUNT];
    ef_interval plus[CONDITION_COUNT];
} uncertainty;

/* With NULL `settings`, it changes nothing. */
bool uncertainty_read(uncertainty *self, json_t *settings, ef_error *error);

/* It takes no value below what a scenario may give, and no direction over more than a turn. */
conditions uncertainty_apply(const uncertainty *self, conditions given);

#endif
