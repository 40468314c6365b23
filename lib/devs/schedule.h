/* The atomic models' next events, by the models' ranks. Those in the very next microstep, which are
 * most events in many models, wait in a list; those at later times wait in a heap. */
#ifndef LIB_DEVS_SCHEDULE_H
#define LIB_DEVS_SCHEDULE_H

#include "lib/devs/model.h"

typedef EF_LIST(ef_rank) ef_rank_list;

typedef struct {
    double time_s;
    ef_rank rank;
} ef_entry;

typedef struct {
    EF_LIST(ef_entry) heap;   /* by time, then rank */
    EF_LIST(uint32_t) places; /* by rank: its index in the heap, or EF_NOT_IN_HEAP */
    ef_rank_list soon;
    EF_LIST(uint64_t) marks; /* a bit for each rank, clear but while sorting */
} ef_schedule;

#define EF_NOT_IN_HEAP UINT32_MAX

/* Makes room for this many models, after which nothing here can fail. Each model that has an event
 * takes the rank `new_ranks[rank]`, which must keep their order. */
bool ef_schedule_renumber(ef_schedule *self, size_t models, const ef_rank *new_ranks);
void ef_schedule_free(ef_schedule *self);

/* For ef_schedule_put(). At an infinite time, the model leaves the heap. */
void ef_schedule_move(ef_schedule *self, ef_rank rank, double time_s);

/* Enters a model's next event, in place of the one at a later time that it may have had. */
static inline void ef_schedule_put(ef_schedule *self, ef_rank rank, ef_tag next) {
    double time_s = next.time_s;
    if (next.microstep > 0) {
        self->soon.items[self->soon.count++] = rank;
        time_s = INFINITY;
    }
    if (time_s < INFINITY || self->places.items[rank] != EF_NOT_IN_HEAP) {
        ef_schedule_move(self, rank, time_s);
    }
}

void ef_schedule_remove(ef_schedule *self, ef_rank rank);

/* A model whose event comes first, or EF_NO_RANK. */
static inline ef_rank ef_schedule_first(const ef_schedule *self) {
    if (self->soon.count > 0) {
        return self->soon.items[0];
    }
    return self->heap.count > 0 ? self->heap.items[0].rank : EF_NO_RANK;
}

/* Moves the models of the first event, in order, to a list that has room for every model. */
void ef_schedule_take_imminent(ef_schedule *self, ef_rank_list *imminent);

#endif
