/* Starts federates as child processes, none of which outlives this one. */
#ifndef COORDINATOR_LAUNCHER_H
#define COORDINATOR_LAUNCHER_H

#include "coordinator/link.h"

typedef struct launcher launcher;

/* Makes a private folder for the socket. */
launcher *launcher_new(const char *program_folder, ef_error *error);

/* Kills the children that are left, waits for them, and removes the folder. */
void launcher_free(launcher *self);

const char *launcher_endpoint(const launcher *self);

bool launcher_start(launcher *self, const char *name, const char *kind, ef_error *error);

/* Reaps a child that has ended, if there is one. */
bool launcher_next_exit(launcher *self, link_exit *exit);

#endif
