/* Ctrl-C, SIGTERM and SIGHUP, counted so that a command can stop in good order. */
#ifndef CLI_INTERRUPTS_H
#define CLI_INTERRUPTS_H

#include <signal.h>

#include "emberfed/error.h"

void interrupts_catch(void);
const volatile sig_atomic_t *interrupts_count(void);

/* True, with `error` set, once one has come. */
bool interrupts_came(ef_error *error);

#endif
