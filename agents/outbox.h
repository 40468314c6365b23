/* The messages that a model has decided on, and sends in the next microstep. */
#ifndef AGENTS_OUTBOX_H
#define AGENTS_OUTBOX_H

#include "emberfed/payload.h"

typedef struct {
    size_t port;
    ef_part part;
    const void *payload;
    size_t size;
} outbox_letter;

/* Zeroed, it is empty. If memory runs out, `failed` stays set, and sending fails the model. */
typedef struct {
    EF_LIST(outbox_letter) letters;
    ef_arena arena;
    bool failed;
} outbox;

void outbox_add(outbox *self, size_t port, ef_part part, const ProtobufCMessage *payload);
void outbox_add_bytes(outbox *self, size_t port, const void *payload, size_t size);

bool outbox_is_due(const outbox *self);

/* In `output`, and then in `delta_int`. */
void outbox_send(const outbox *self, ef_context *context);
void outbox_clear(outbox *self);

void outbox_free(outbox *self);

#endif
