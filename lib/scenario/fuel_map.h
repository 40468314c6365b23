/* landscape.fuel_map: a table from a landscape's own fuel codes to fuel models. */
#ifndef SCENARIO_FUEL_MAP_H
#define SCENARIO_FUEL_MAP_H

#include "lib/scenario/schema.h"

/* Reads a list of groups or of pairs, or a file's name. The normal value is a list of pairs. */
ef_reader ef_read_fuel_map;

/* Checks that each code is mapped once, and to a fuel that is known. */
void ef_check_fuel_map(ef_loader *loader, json_t *landscape);

#endif
