#include "nodes/zones/shared.h"

#include <stdlib.h>
#include <string.h>

void *zone_state_new(size_t size, ef_error *error) {
    void *state = calloc(1, size);
    if (state == NULL) {
        (void)ef_out_of_memory(error);
    }
    return state;
}

const void *zone_payload_keep(ef_context *context, const ef_message *message, ef_arena *arena,
                              const ProtobufCMessageDescriptor *type) {
    const void *payload = ef_unpack(arena, type, message->payload, message->size);
    if (payload == NULL) {
        (void)ef_fail(ef_context_error(context), "%s sent a malformed %s", message->source,
                      type->name);
    }
    return payload;
}

const void *zone_payload_once(ef_context *context, const ef_message *message, ef_arena *arena,
                              const ProtobufCMessageDescriptor *type, const void *earlier) {
    if (earlier == NULL) {
        return zone_payload_keep(context, message, arena, type);
    }
    (void)ef_bad_input(ef_context_error(context), "%s sent a second %s; couple only one source",
                       message->source, type->name);
    return earlier;
}

void zone_input_missing(ef_context *context, const ef_ending *ending, const char *port) {
    if (ending->status == EF_OK) {
        (void)ef_bad_input(ef_context_error(context),
                           "nothing came to its input %s; check the couplings that lead there",
                           port);
    }
}

const Emberfed__ZoneWind *zone_wind_find(const Emberfed__ZoneWinds *winds, const char *zone,
                                         ef_error *error) {
    for (size_t i = 0; i < winds->n_winds; i++) {
        if (strcmp(winds->winds[i]->zone, zone) == 0) {
            return winds->winds[i];
        }
    }
    (void)ef_bad_input(error, "the zone \"%s\" has no wind; add one to the weather's winds", zone);
    return NULL;
}

json_t *zone_names_to_json(char *const *names, size_t count) {
    json_t *list = json_array();
    for (size_t i = 0; list != NULL && i < count; i++) {
        if (json_array_append_new(list, json_string(names[i])) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}
