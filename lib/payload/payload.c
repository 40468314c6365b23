#include "emberfed/payload.h"

/* protobuf-c can make a few bytes into a large structure, so a payload's memory is bounded. */
enum {
    UNPACK_GROWTH = 64,
    UNPACK_ALLOWANCE = 4096
};

typedef struct {
    ef_context *context;
    size_t left;
} scratch_budget;

static void keep(void *data, void *memory) {
    (void)data;
    (void)memory;
}

static void *take_from_arena(void *arena, size_t size) {
    return ef_arena_take(arena, size);
}

static void *take_from_scratch(void *data, size_t size) {
    scratch_budget *budget = data;
    if (size > budget->left) {
        return NULL;
    }
    budget->left -= size;
    return ef_scratch(budget->context, size);
}

void ef_send_payload(ef_context *context, size_t port, ef_part part,
                     const ProtobufCMessage *payload) {
    void *space = ef_send_space(context, port, part, protobuf_c_message_get_packed_size(payload));
    if (space != NULL) {
        protobuf_c_message_pack(payload, space);
    }
}

const void *ef_read_payload(ef_context *context, const ef_message *message,
                            const ProtobufCMessageDescriptor *type) {
    scratch_budget budget = {context, message->size * UNPACK_GROWTH + UNPACK_ALLOWANCE};
    ProtobufCAllocator allocator = {take_from_scratch, keep, &budget};
    const void *payload =
        protobuf_c_message_unpack(type, &allocator, message->size, message->payload);
    if (payload == NULL && ef_context_error(context)->status == EF_OK) {
        ef_fail(ef_context_error(context), "at %g s, %s sent a malformed %s", ef_now_s(context),
                message->source, type->name);
    }
    return payload;
}

void *ef_unpack(ef_arena *arena, const ProtobufCMessageDescriptor *type, const void *bytes,
                size_t size) {
    ProtobufCAllocator allocator = {take_from_arena, keep, arena};
    return protobuf_c_message_unpack(type, &allocator, size, bytes);
}

Emberfed__Interval ef_interval_to_wire(ef_interval value) {
    Emberfed__Interval wire = EMBERFED__INTERVAL__INIT;
    wire.low = value.low;
    wire.core_low = value.core_low;
    wire.core_high = value.core_high;
    wire.high = value.high;
    return wire;
}

ef_interval ef_interval_from_wire(const Emberfed__Interval *wire) {
    if (wire == NULL) {
        return ef_crisp(0.0);
    }
    return (ef_interval){wire->low, wire->core_low, wire->core_high, wire->high};
}
