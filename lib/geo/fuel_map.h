/* A table from a landscape's own fuel codes to fuel models. */
#ifndef LIB_GEO_FUEL_MAP_H
#define LIB_GEO_FUEL_MAP_H

#include <jansson.h>
#include <stdint.h>

#include "emberfed/error.h"

typedef struct {
    int32_t from;
    int32_t to;
} ef_fuel_pair;

/* Zeroed, it changes nothing. */
typedef struct {
    ef_fuel_pair *pairs; /* by rising `from` */
    size_t count;
} ef_fuel_map;

/* Reads a list of [from, to], or NULL. The caller frees the pairs, even if this fails. */
bool ef_fuel_map_read(ef_fuel_map *self, json_t *list, ef_error *error);

/* A code that is not in the table stays as it is. */
int32_t ef_fuel_map_apply(const ef_fuel_map *self, int32_t code);

#endif
