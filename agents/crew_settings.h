/* The settings of a crew federate, as docs/federates.md lists them. */
#ifndef AGENTS_CREW_SETTINGS_H
#define AGENTS_CREW_SETTINGS_H

#include "agents/line_crew.h"
#include "agents/moving.h"
#include "agents/patrol.h"

typedef struct {
    json_int_t count;
    uint64_t seed;
    bool patrols;
    ef_line_rates line_rates;
    moving_settings moving;
    patrol_settings patrol;
    line_crew_settings line;
} crew_settings;

/* The result borrows from `setup`, and is freed even after a failure. A fault is bad input, with
 * the member named. */
bool crew_settings_read(crew_settings *self, const ef_setup *setup, ef_error *error);
void crew_settings_free(crew_settings *self);

#endif
