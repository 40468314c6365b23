/* The settings of the federates that tune rules, and of the systems that they are tuned on. */
#ifndef SCENARIO_TUNING_H
#define SCENARIO_TUNING_H

#include "lib/scenario/schema.h"

extern const ef_setting ef_observations_settings[];
extern const ef_setting ef_optimiser_settings[];
extern const ef_setting ef_room_settings[];
extern const ef_setting ef_switch_settings[];

#endif
