/* Surface fuel models. */
#ifndef EMBERFED_FUEL_H
#define EMBERFED_FUEL_H

#include <stdbool.h>
#include <stdint.h>

#include "emberfed/error.h"

/* In the units that the models are published in, which Rothermel's equations also use. */
typedef struct {
    int32_t number;
    bool dynamic; /* its herb load cures as it dries */
    const char *code;
    const char *name;
    double load_1h_lb_ft2;
    double load_10h_lb_ft2;
    double load_100h_lb_ft2;
    double load_herb_lb_ft2;
    double load_woody_lb_ft2;
    double sav_1h_per_ft;
    double sav_herb_per_ft;
    double sav_woody_per_ft;
    double depth_ft;
    double dead_extinction_percent;
    double heat_dead_btu_lb;
    double heat_live_btu_lb;
} ef_fuel_model;

/* One of the 13 Anderson or 40 Scott and Burgan models, or NULL. */
const ef_fuel_model *ef_fuel_standard(int32_t number);

/* The name of a code that does not burn (91 to 99, and EF_FUEL_NODATA), or NULL. */
const char *ef_fuel_unburnable(int32_t number);

/* Dead and live together. */
double ef_fuel_load_t_ha(const ef_fuel_model *self);

/* Whether a custom model's number and members make sense. The caller adds the place. */
bool ef_fuel_check(const ef_fuel_model *self, ef_error *error);

#endif
