/* The frame that a federate is putting together. */
#ifndef LIB_BUS_REPLY_H
#define LIB_BUS_REPLY_H

#include "lib/bus/wire.h"

/* Zeroed, it is ready for ef_reply_begin(). */
typedef struct {
    ef_builder builder;
    Emberfed__Frame frame;
    EF_LIST(Emberfed__Outputs *) outputs;
    /* The bag or the changes of the latest moment, until it is closed. */
    ef_moment open_at;
    EF_LIST(Emberfed__Event *) bag;
    EF_LIST(Emberfed__Change *) changes;
} ef_reply;

void ef_reply_begin(ef_reply *self);
void ef_reply_free(ef_reply *self);

void ef_reply_add_event(ef_reply *self, ef_moment at, const ef_message *message);
void ef_reply_add_change(ef_reply *self, ef_moment at, const ef_change *change);

/* Adds a model's ports and delays to a done. */
void ef_reply_declare(ef_reply *self, const ef_model *model, Emberfed__Done *done);

/* Completes the frame with the outputs so far. False if memory ran out at any point. */
bool ef_reply_done(ef_reply *self, const Emberfed__Done *done);

#endif
