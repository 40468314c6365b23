/* What a crew asks the FIS service about a cell, and what it takes from the answer. */
#ifndef AGENTS_EFFORT_H
#define AGENTS_EFFORT_H

#include "emberfed/devs.h"
#include "fire.pb-c.h"

typedef struct {
    const char *agent;
    const char *rules;
    uint64_t id;
    Emberfed__CellState cell;
} effort_question;

/* Whether the rules would get the same inputs for this state. */
bool effort_covers(const effort_question *self, const Emberfed__CellState *cell);

/* In `output`. */
void effort_ask(const effort_question *self, ef_context *context, size_t port);

/* True if the message answers this question. An answer with no effort above 0 fails the model. */
bool effort_read(const effort_question *self, ef_context *context, const ef_message *message,
                 double *effort);

#endif
