/* The settings of the zone model's four kinds of federate. */
#ifndef SCENARIO_ZONES_H
#define SCENARIO_ZONES_H

#include "lib/scenario/schema.h"

extern const ef_setting ef_zone_ground_settings[];
extern const ef_setting ef_zone_weather_settings[];
extern const ef_setting ef_zone_propagation_settings[];
extern const ef_setting ef_zone_display_settings[];

/* A step: checks the layout of a listed ground and, if there is but one, the winds and the start
 * against it. */
void ef_check_zones(ef_loader *loader);

#endif
