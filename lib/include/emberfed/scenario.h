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

/* The files that it was read from and that it names; NULL past the last. */
const char *ef_scenario_file(const ef_scenario *self, size_t index);

/* What was understood (grid, units, fuels, weather, agents), as lines of text for people. */
const char *ef_scenario_description(const ef_scenario *self);

/* Things that the user should know but that do not stop a run, a line each; "" if none. */
const char *ef_scenario_warnings(const ef_scenario *self);

/* The name of a fuzzy value, such as "weather.wind_speed"; NULL past the last. */
const char *ef_scenario_fuzzy_path(const ef_scenario *self, size_t index);

/* The number that a member of an ensemble takes for that value. It depends only on the value, its
 * name, the seed and `member`. Its density has the shape of the value's membership. */
double ef_scenario_draw(const ef_scenario *self, size_t index, uint32_t member);

/* The settings of one of the plan's federates, with those numbers in place of its fuzzy values. The
 * caller frees them; NULL if memory ran out. */
char *ef_scenario_member_settings(const ef_scenario *self, size_t federate, uint32_t member);

#endif
