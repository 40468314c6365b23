/* The command line's part in a report. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include <jansson.h>

#include "cli/command.h"
#include "emberfed/scenario.h"

/* The name of the plan's first recorder, or NULL. */
const char *report_recorder(const ef_plan *plan);

/* How a run was asked for, as the `about` of docs/report.md. `watch` is the live page's address, or
 * NULL. The caller frees the result, which is NULL if memory ran out. */
char *report_about(const ef_scenario *scenario, const char *path, const char *const *overrides,
                   size_t override_count, const char *watch);

/* The report of a run that no recorder wrote one for: its summary, plots and tables. */
bool report_write_models(const ef_plan *plan, const json_t *summary, const char *about,
                         const char *folder, ef_error *error);

#endif
