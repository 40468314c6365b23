#include "agents/outbox.h"

#include <stdlib.h>
#include <string.h>

static void *add_space(outbox *self, size_t port, ef_part part, size_t size) {
    void *space = ef_arena_take(&self->arena, size + 1);
    if (space == NULL || !EF_PUSH(self->letters, (outbox_letter){port, part, space, size})) {
        self->failed = true;
        return NULL;
    }
    return space;
}

void outbox_add(outbox *self, size_t port, ef_part part, const ProtobufCMessage *payload) {
    void *space = add_space(self, port, part, protobuf_c_message_get_packed_size(payload));
    if (space != NULL) {
        protobuf_c_message_pack(payload, space);
    }
}

void outbox_add_bytes(outbox *self, size_t port, const void *payload, size_t size) {
    void *space = add_space(self, port, EF_WHOLE, size);
    if (space != NULL) {
        memcpy(space, payload, size);
    }
}

bool outbox_is_due(const outbox *self) {
    return self->letters.count > 0 || self->failed;
}

void outbox_send(const outbox *self, ef_context *context) {
    if (self->failed) {
        (void)ef_out_of_memory(ef_context_error(context));
        return;
    }
    for (size_t i = 0; i < self->letters.count; i++) {
        const outbox_letter *letter = &self->letters.items[i];
        ef_send(context, letter->port, letter->part, letter->payload, letter->size);
    }
}

void outbox_clear(outbox *self) {
    self->letters.count = 0;
    ef_arena_reset(&self->arena);
}

void outbox_free(outbox *self) {
    free(self->letters.items);
    ef_arena_free(&self->arena);
}
