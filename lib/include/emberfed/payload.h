/* Protobuf payloads for models. */
#ifndef EMBERFED_PAYLOAD_H
#define EMBERFED_PAYLOAD_H

#include <protobuf-c/protobuf-c.h>

#include "emberfed/devs.h"
#include "emberfed/memory.h"
#include "stamp.pb-c.h"

/* In `output`: packs and sends a payload, as in `ef_send_payload(context, port, part, &p.base)`. */
void ef_send_payload(ef_context *context, size_t port, ef_part part,
                     const ProtobufCMessage *payload);

/* Unpacks a message's payload into scratch memory. If it is malformed, fails the model with the
 * sender named, and returns NULL. */
const void *ef_read_payload(ef_context *context, const ef_message *message,
                            const ProtobufCMessageDescriptor *type);

/* Unpacks into an arena, whose limit bounds the memory; NULL if the bytes are malformed. */
void *ef_unpack(ef_arena *arena, const ProtobufCMessageDescriptor *type, const void *bytes,
                size_t size);

Emberfed__Interval ef_interval_to_wire(ef_interval value);

/* An absent interval is a crisp 0. */
ef_interval ef_interval_from_wire(const Emberfed__Interval *wire);

#endif
