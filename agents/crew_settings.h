/* The settings of a crew federate, as docs/federates.md lists them. */
#ifndef AGENTS_CREW_SETTINGS_H
#define AGENTS_CREW_SETTINGS_H

#include "agents/moving.h"
#include "agents/patrol.h"
#include "emberfed/kind.h"

typedef struct {
    json_int_t count;
    moving_settings moving;
    patrol_settings patrol;
} crew_settings;

/* The result borrows text from `setup`. A fault is bad input, with the member named. */
bool crew_settings_read(crew_settings *self, const ef_setup *setup, ef_error *error);

#endif
