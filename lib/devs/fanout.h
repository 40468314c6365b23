/* The couplings that leave one port, in a coupled model or in the coordinator. */
#ifndef LIB_DEVS_FANOUT_H
#define LIB_DEVS_FANOUT_H

#include "emberfed/devs.h"
#include "emberfed/memory.h"

typedef struct {
    ef_part from_part;
    void *to_port;
    ef_part to_part;
} ef_link;

/* Ordered by from_part, and then by age. */
typedef EF_LIST(ef_link) ef_fanout;

typedef struct {
    const ef_link *first;
    const ef_link *end;
} ef_link_range;

/* The links whose from_part is exactly `part`. */
ef_link_range ef_fanout_find(const ef_fanout *self, ef_part part);

bool ef_fanout_has(const ef_fanout *self, ef_link link);

/* False if memory ran out. */
bool ef_fanout_add(ef_fanout *self, ef_link link);

/* False if it was not there. */
bool ef_fanout_remove(ef_fanout *self, ef_link link);

/* The part that a message has once it has followed `link`. */
static inline ef_part ef_link_part(const ef_link *link, ef_part part) {
    return link->to_part == EF_WHOLE ? part : link->to_part;
}

/* Puts the coupling, as "from.port[part] -> to.port", before the error's message. */
void ef_error_prefix_coupling(ef_error *error, ef_address from, ef_address to);

#endif
