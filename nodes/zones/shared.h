/* What the four models have in common. */
#ifndef NODES_ZONES_SHARED_H
#define NODES_ZONES_SHARED_H

#include "emberfed/kind.h"
#include "emberfed/payload.h"
#include "zones.pb-c.h"

#define ZONE_KM_M 1000.0
#define ZONE_HOUR_S 3600.0

/* A zeroed state, or NULL with `error` set. */
void *zone_state_new(size_t size, ef_error *error);

/* Unpacks a message's payload into `arena`. On failure, fails the model and returns NULL. */
const void *zone_payload_keep(ef_context *context, const ef_message *message, ef_arena *arena,
                              const ProtobufCMessageDescriptor *type);

/* The same for a payload that comes once, and fails the model if `earlier` is not NULL. */
const void *zone_payload_once(ef_context *context, const ef_message *message, ef_arena *arena,
                              const ProtobufCMessageDescriptor *type, const void *earlier);

/* In `finish`: fails a complete run in which nothing came to `port`. */
void zone_input_missing(ef_context *context, const ef_ending *ending, const char *port);

/* NULL, with `error` set, if the zone has no wind. */
const Emberfed__ZoneWind *zone_wind_find(const Emberfed__ZoneWinds *winds, const char *zone,
                                         ef_error *error);

/* A JSON list of names; NULL if memory ran out. */
json_t *zone_names_to_json(char *const *names, size_t count);

#endif
