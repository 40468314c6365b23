/* A running checksum of all that one federate has sent, by which a replay is known to be true. It
 * keeps a bounded number of marks along the way, to tell about when two runs parted. */
#ifndef COORDINATOR_LEDGER_H
#define COORDINATOR_LEDGER_H

#include "lib/bus/wire.h"

typedef struct {
    uint64_t count;
    uint32_t checksum;
    ef_moment at;
} ledger_mark;

/* Zeroed, it is empty. */
typedef struct {
    ledger_mark last;
    EF_LIST(uint32_t) marks; /* the checksum after every 2^thinned entries */
    unsigned thinned;
} ledger;

void ledger_free(ledger *self);

/* These are false if memory ran out. An event's payload counts through its checksum. */
bool ledger_add_event(ledger *self, ef_moment at, const Emberfed__Event *event,
                      uint32_t payload_checksum);
bool ledger_add_change(ledger *self, ef_moment at, const Emberfed__Change *change);
bool ledger_copy(ledger *self, const ledger *other);

/* Whether the entries so far are the start of `expected`, or go on from it, as far as can be told
 * at this one. */
bool ledger_agrees(const ledger *self, const ledger *expected);

/* Whether `expected` has entries up to `reached` that this lacks. */
bool ledger_lags(const ledger *self, const ledger *expected, ef_moment reached);

#endif
