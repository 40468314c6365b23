/* The fire manager: it forecasts the fire, and gives crews and aircraft their orders. */
#ifndef NODES_MANAGER_MANAGER_H
#define NODES_MANAGER_MANAGER_H

#include "emberfed/kind.h"

extern const ef_kind manager_kind;

#endif
