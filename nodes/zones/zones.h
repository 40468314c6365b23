/* The four models of the zone model. */
#ifndef NODES_ZONES_ZONES_H
#define NODES_ZONES_ZONES_H

#include "emberfed/kind.h"

extern const ef_kind zone_ground_kind;
extern const ef_kind zone_weather_kind;
extern const ef_kind zone_propagation_kind;
extern const ef_kind zone_display_kind;

#endif
