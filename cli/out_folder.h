/* Where a run's results go. An earlier run's are never overwritten unasked. */
#ifndef CLI_OUT_FOLDER_H
#define CLI_OUT_FOLDER_H

#include "emberfed/error.h"

/* Makes the folder ready, locks it, and returns its path, which the caller frees. With no `wanted`
 * folder it is results/NAME after the scenario's file, with a number if that is taken. `force`
 * removes an earlier run's files, and no others. */
char *out_folder_prepare(const char *wanted, const char *scenario_path, bool force,
                         ef_error *error);

/* With `force`, removes an earlier run's files. Without, only checks that there are none. */
bool out_folder_clear(const char *folder, bool force, ef_error *error);

/* results/NAME after the scenario's file, then `suffix`. The caller frees it. */
char *out_folder_named(const char *scenario_path, const char *suffix);

/* Holds the folder for this process's run, until it ends. A second call would be refused. */
bool out_folder_lock(const char *folder, ef_error *error);

/* Whether a run holds it. */
bool out_folder_is_locked(const char *folder);

/* Removes a scratch folder and all that it holds. */
void out_folder_remove(const char *folder);

#endif
