/* What the journal of an unfinished run says, for carrying it on. A resumed run starts every model
 * afresh, has guests come and go at their journalled times, and checks all that is sent. */
#ifndef COORDINATOR_HISTORY_H
#define COORDINATOR_HISTORY_H

#include "coordinator/journal.h"
#include "coordinator/ledger.h"
#include "emberfed/plan.h"

/* One stay of one federate. */
typedef struct {
    uint32_t number;
    const char *name;
    ef_moment start;
    bool guest;
    ef_moment last; /* never, unless it left */
    double left_s;
    ledger sent;
} history_stay;

typedef struct {
    const Emberfed__JournalHeader *header;
    EF_LIST(history_stay) stays;
    bool complete;
    double latest_s; /* of anything in it */
    ef_error damage; /* set if the journal could be read only in part */
    ef_arena kept;
} history;

history *history_load(const char *folder, ef_error *error);
void history_free(history *self);

/* Bad input, with what differs, unless the run had this very plan. */
bool history_check_plan(const history *self, const ef_plan *plan, ef_error *error);

/* NULL if there was none. */
const history_stay *history_find(const history *self, const char *name, ef_moment start);

#endif
