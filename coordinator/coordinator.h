/* The root coordinator: it keeps time for a federation, routes its messages and journals them. */
#ifndef COORDINATOR_COORDINATOR_H
#define COORDINATOR_COORDINATOR_H

#include <signal.h>

#include "coordinator/history.h"
#include "coordinator/link.h"
#include "emberfed/plan.h"

/* Rewritten a few times a second while a run is under way. */
#define COORDINATOR_STATUS_NAME "status.json"

typedef struct {
    const char *out_folder; /* it must exist and, unless resuming, hold no journal */
    const history *history; /* of the run to carry on, whose plan is the same; or NULL */
    const char *scenario;   /* for the journal: how to make the plan again */
    const char *const *overrides;
    size_t override_count;
    const char *reporter; /* the federate that is given `about`, or NULL */
    const char *about;
    double gather_s; /* once the others are there, how long time waits to start for guests */
    double pace;     /* simulated seconds a second, or 0 for as fast as can be */
    bool lockstep;   /* grant one half of a microstep at a time, and no windows */
    /* Counted up by a signal handler, or NULL. At 1 the run stops and saves what it has; at 2 it
     * stops waiting for that. */
    const volatile sig_atomic_t *interrupts;
    void (*on_progress)(void *data, double time_s);  /* a few times a second, or NULL */
    void (*on_notice)(void *data, const char *text); /* restarts, joins and leaves; or NULL */
    void *data;
} coordinator_options;

/* Runs a plan over a link, and writes `journal` and `summary.json`. Unless the run is complete,
 * returns false with the cause. Either way `*summary`, if not NULL, is the caller's to release. */
bool coordinator_run(const ef_plan *plan, federation_link *link, const coordinator_options *options,
                     json_t **summary, ef_error *error);

#endif
