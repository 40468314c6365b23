/* One run of a scenario under the coordinator, new or resumed. */
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include "cli/command.h"
#include "coordinator/link.h"
#include "lib/bus/socket.h"

typedef struct {
    const char *scenario; /* NULL to take it, and its overrides, from the journal in `out` */
    text_list overrides;
    const char *out;
    ef_access access; /* with no endpoint, there is only a private socket */
    double gather_s;
    double pace;
    const char *watch_address; /* as the user gave it, or NULL */
    bool watch;
    bool alone;  /* start no federates */
    bool resume; /* carry on the run in `out`, if there is one */
    bool in_process;
    bool lockstep;
    bool force;
    bool quiet;
} session_options;

/* Shows progress, notices and the summary, but leaves the error to the caller. */
bool session_run(const session_options *options, ef_error *error);

/* A link that starts the programs which lie beside this one. */
federation_link *session_open_launching(ef_access access, ef_error *error);

#endif
