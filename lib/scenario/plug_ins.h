/* Users' programs in a fire scenario: as agents, and in place of built-in federates. */
#ifndef SCENARIO_PLUG_INS_H
#define SCENARIO_PLUG_INS_H

#include "lib/scenario/agents.h"
#include "lib/scenario/topics.h"

extern const ef_agent_kind ef_plug_in_kind;

/* Reads an entry of `agents` that names a program and no built-in kind. */
json_t *ef_read_plug_in(ef_loader *loader, json_t *written, const char *path);

/* Moves `command`, `external` and `optional` out of a group as written, and reads them. */
json_t *ef_take_program(ef_loader *loader, json_t *written, const char *path);

/* Once an agent's federate is in the plan: gives it the program that its entry names, if any. */
void ef_start_agent_by(ef_loader *loader, const ef_agent_entry *entry, const json_t *program);

/* Before the scenario is read: takes users' programs, and their settings, out of the groups of
 * built-in federates. The step puts them in the plan, after every other step. */
void ef_take_replacements(ef_loader *loader, json_t *written);
ef_scenario_step ef_expand_replacements;

/* Whether a built-in federate's group holds a program's own settings, and not that kind's. */
bool ef_has_own_settings(const ef_loader *loader, const char *name);

#endif
