/* When the fire came to the scenario's places. Each is an object with a `name` and `cells`, and is
 * reached when the first of those cells is. */
#ifndef NODES_RECORDER_PLACES_H
#define NODES_RECORDER_PLACES_H

#include <jansson.h>

#include "nodes/recorder/record.h"

/* Fails unless `places` is NULL, or a list of places on the grid. */
bool places_check(const json_t *places, const ef_grid *grid, ef_error *error);

/* The working front's arrival; INFINITY if it has not come. */
float place_arrival_s(const json_t *place, const record *run);

/* The summary's `places`; NULL if memory ran out. */
json_t *places_to_json(const json_t *places, const record *run);

#endif
