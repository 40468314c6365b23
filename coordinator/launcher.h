/* Starts federates as child processes, none of which outlives this one. */
#ifndef COORDINATOR_LAUNCHER_H
#define COORDINATOR_LAUNCHER_H

#include "coordinator/link.h"

typedef struct launcher launcher;

/* Makes a private folder for a socket. */
launcher *launcher_new(const char *program_folder, ef_error *error);

/* Kills the children that are left, waits for them, and removes the folder. */
void launcher_free(launcher *self);

/* In the private folder. */
const char *launcher_endpoint(const launcher *self);

/* As a link's `start`. The child finds its name and the endpoint in its environment. */
bool launcher_start(launcher *self, const ef_plan_federate *federate, const char *folder,
                    int64_t *child, ef_error *error);

/* Reaps a child that has ended, if there is one. */
bool launcher_next_exit(launcher *self, link_exit *exit);

#endif
