/* The coupling manager: the executive that keeps each agent coupled to the cells where it is. */
#ifndef NODES_COUPLING_H
#define NODES_COUPLING_H

#include "emberfed/kind.h"

extern const ef_kind coupling_kind;

#endif
