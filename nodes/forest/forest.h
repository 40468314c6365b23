/* The forest: the cell space as one atomic model. docs/federates.md has its settings and ports. */
#ifndef NODES_FOREST_FOREST_H
#define NODES_FOREST_FOREST_H

#include "emberfed/kind.h"

extern const ef_kind forest_kind;

#endif
