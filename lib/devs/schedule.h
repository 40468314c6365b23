/* The atomic models' next events. Those in the very next microstep, which are most events in many
 * models, wait in a list; those at later times wait in a heap. */
#ifndef LIB_DEVS_SCHEDULE_H
#define LIB_DEVS_SCHEDULE_H

#include "lib/devs/model.h"

typedef struct {
    ef_model_list heap; /* by time, then rank */
    ef_model_list soon;
} ef_schedule;

/* Makes room for this many models, after which nothing here can fail. */
bool ef_schedule_reserve(ef_schedule *self, size_t models);
void ef_schedule_free(ef_schedule *self);

/* Enters a model's `next`, in place of the event at a later time that it may have had. */
void ef_schedule_put(ef_schedule *self, ef_model *model);
void ef_schedule_remove(ef_schedule *self, ef_model *model);

/* A model whose event comes first, or NULL. */
static inline ef_model *ef_schedule_first(const ef_schedule *self) {
    if (self->soon.count > 0) {
        return self->soon.items[0];
    }
    return self->heap.count > 0 ? self->heap.items[0] : NULL;
}

/* Moves the models of the first event, by rank, to a list that has room for every model. */
void ef_schedule_take_imminent(ef_schedule *self, ef_model_list *imminent);

#endif
