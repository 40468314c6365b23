/* A heated room under a controller. Its ports and settings are in docs/tuning.md. */
#ifndef FIS_SERVICE_HEATING_ROOM_H
#define FIS_SERVICE_HEATING_ROOM_H

#include "emberfed/kind.h"

extern const ef_kind room_kind;

#endif
