/* A room's response in its two trials, before and after tuning. */
#ifndef FIS_SERVICE_HEATING_RESPONSE_H
#define FIS_SERVICE_HEATING_RESPONSE_H

#include <stddef.h>

#include "emberfed/error.h"

enum {
    TRIAL_BEFORE,
    TRIAL_AFTER,
    TRIALS
};

/* Each series has a number for each step, or NaN where the run ended first. */
typedef struct {
    double set_point_c;
    double tolerance_c;
    double step_s;
    size_t steps;
    double *minutes;
    double *temperatures_c[TRIALS];
    double *thermostats[TRIALS];
} response;

/* Makes the series for `steps` and `step_s`. The caller frees `minutes`, which holds them all. */
bool response_start(response *self, ef_error *error);

/* The time from which a whole trial stays within the tolerance, or NaN. */
double response_settled_s(const response *self, size_t trial);

/* Writes response.csv and response.svg. */
bool response_write(const response *self, const char *folder, ef_error *error);

#endif
