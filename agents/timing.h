/* An agent's own fuzzy time. A cell's answer would hand over the fire's stamp, and with that the
 * agent would forget how uncertain its own way there was; so it keeps the stamp of its own last
 * step, and sends by that. */
#ifndef AGENTS_TIMING_H
#define AGENTS_TIMING_H

#include "emberfed/kind.h"

/* A fuzzy duration as an agent acts on it. */
typedef struct {
    double scheduled_s;
    ef_interval spread; /* the fuzzy duration over the scheduled one */
} timing_duration;

timing_duration timing_schedule(ef_interval duration_s, const ef_setup *setup);

/* The fuzzy time of something that is scheduled to take `seconds`. */
ef_interval timing_spread(ef_interval spread, double seconds);

/* The stamp at the end of something that starts at `now_s`. */
ef_stamp timing_after(const ef_stamp *own, double now_s, ef_interval spread, double seconds);

/* In `output`: sends by `own`. If something else has woken the agent since, its stamp is joined. */
void timing_restamp(const ef_stamp *own, ef_context *context);

#endif
