/* A journal as JSON Lines, in an order that is the same on every layout of processes. */
#ifndef COORDINATOR_TRACE_H
#define COORDINATOR_TRACE_H

#include <stdio.h>

#include "emberfed/error.h"

/* Writes a line for each delivery and each structure change in `folder`'s journal. `*ended` tells
 * whether the journal reached the end of its run. After damage, what came before it is written. */
bool trace_write(const char *folder, FILE *out, bool *ended, ef_error *error);

#endif
