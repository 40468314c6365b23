/* Scenario files: read, checked against their inputs, and expanded to a plan. */
#ifndef EMBERFED_SCENARIO_H
#define EMBERFED_SCENARIO_H

#include "emberfed/plan.h"

typedef struct ef_scenario ef_scenario;

/* Reads a scenario and every input that it names. Each override is "PATH=VALUE", with the value in
 * libconfig syntax. On failure returns NULL, and `error` lists each fault on a line of its own,
 * with its file, line and setting. The caller frees the result with ef_scenario_free(). */
ef_scenario *ef_scenario_load(const char *path, const char *const *overrides, size_t override_count,
                              ef_error *error);
void ef_scenario_free(ef_scenario *self);

/* These last as long as the scenario. */
const ef_plan *ef_scenario_plan(const ef_scenario *self);

/* What was understood (grid, units, fuels, weather, agents), as lines of text for people. */
const char *ef_scenario_description(const ef_scenario *self);

/* Things that the user should know but that do not stop a run, a line each; "" if none. */
const char *ef_scenario_warnings(const ef_scenario *self);

#endif
