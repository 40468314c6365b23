/* Federates in users' own programs. */
#ifndef SCENARIO_PROGRAMS_H
#define SCENARIO_PROGRAMS_H

#include "lib/scenario/federation.h"

/* The kind of a user's federate whose entry names none. */
#define EF_PLUG_IN_KIND "plug-in"

/* Rows for `command`, `external` and `optional`. */
extern const ef_setting ef_program_settings[];

/* Whether an entry, as written or as read, has a command or is external. */
bool ef_names_program(const json_t *entry);

/* Applies those rows of an entry to a federate of the plan. */
void ef_plan_set_program(ef_loader *loader, const char *name, const json_t *entry,
                         const char *path);

#endif
