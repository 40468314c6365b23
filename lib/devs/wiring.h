/* Where messages end up. Following couplings through the tree touches much memory, so the way from
 * each atomic model's outputs is kept in a table, for the usual message that names no part. */
#ifndef LIB_DEVS_WIRING_H
#define LIB_DEVS_WIRING_H

#include "lib/devs/model.h"

/* An atomic model's input or, with EF_NO_RANK, an output of the top model. */
typedef struct {
    ef_rank rank;
    uint32_t port;
    ef_part part;
} ef_stop;

typedef struct {
    const ef_stop *first;
    const ef_stop *end;
} ef_stop_range;

typedef EF_LIST(ef_stop) ef_stop_list;

/* Atomic models' outputs are numbered through, by rank. Zeroed, the table is empty. */
typedef struct {
    EF_LIST(uint32_t) starts; /* in `stops`: of each output in the table, and of the next */
    ef_stop_list stops;
    ef_stop_list traced;
    size_t misses;
    size_t rebuild_cost; /* in misses */
} ef_wiring;

void ef_wiring_free(ef_wiring *self);

/* Fills the table, as far as a modest amount of memory goes. */
void ef_wiring_build(ef_wiring *self, ef_model *top);

/* Empties it, after any change of structure. It is built again once that would pay. */
void ef_wiring_forget(ef_wiring *self);

/* Follows the couplings from a port, in order. The route lasts until the next call here. False if
 * memory ran out. */
bool ef_wiring_trace(ef_wiring *self, const ef_model_port *port, ef_part part,
                     ef_stop_range *route);

/* Notes that the table lacked an output. */
void ef_wiring_miss(ef_wiring *self, ef_model *top);

/* The route of a message with no part, if the table has that output. */
static inline bool ef_wiring_find(const ef_wiring *self, size_t output, ef_stop_range *route) {
    if (output + 1 >= self->starts.count) {
        return false;
    }
    const uint32_t *start = self->starts.items + output;
    *route = (ef_stop_range){self->stops.items + start[0], self->stops.items + start[1]};
    return true;
}

#endif
