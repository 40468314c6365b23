/* The weather federate: constant, from rows, or generated. docs/weather.md has its settings. */
#ifndef NODES_WEATHER_WEATHER_H
#define NODES_WEATHER_WEATHER_H

#include "emberfed/kind.h"

extern const ef_kind weather_kind;

#endif
