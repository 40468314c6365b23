/* The forest's payloads, to and from the terms of spread.h. */
#ifndef NODES_FOREST_WIRE_H
#define NODES_FOREST_WIRE_H

#include "emberfed/devs.h"
#include "emberfed/spread.h"
#include "fire.pb-c.h"
#include "nodes/forest/world.h"

/* The weather's list of moistures is put in `memory`. */
bool forest_weather_from_wire(const Emberfed__Weather *wire, const forest_winds *winds,
                              ef_arena *memory, ef_fuzzy_weather *weather, ef_error *error);

/* On failure, these two have set the context's error. The weather lasts until the world reads the
 * next, and the work's agent is in scratch memory. */
bool forest_read_weather(ef_context *context, const ef_message *message, forest_world *world,
                         ef_fuzzy_weather *weather);
bool forest_read_work(ef_context *context, const ef_message *message, ef_work *work);

void forest_send_state(ef_context *context, size_t port, uint32_t cell,
                       const ef_cell_report *report);

/* Sends the fire's changes and lines, as one or more batches of the present time. Of several tiles,
 * only the last `closes` them. */
void forest_send_batches(ef_context *context, size_t port, const ef_fire *fire, bool closes);

#endif
