#include "coordinator/trace.h"
#include "cli/command.h"

int command_trace(int argc, char **argv) {
    const command_usage usage = {
        "trace",
        "DIR",
        1,
        "Prints the messages and structure changes of the run in DIR, as a line of JSON each, in\n"
        "order of time. The main members are time, from, port, to, interval, validity and value.",
        NULL,
        0,
    };
    const char *folder = NULL;
    int status = EF_OK;
    if (!command_parse(&usage, argc, argv, &folder, &status)) {
        return status;
    }
    ef_error error = {0};
    bool ended = false;
    bool ok = trace_write(folder, stdout, &ended, &error);
    status = command_finish_output();
    if (ok && !ended && status == EF_OK) {
        command_warn("the journal has no end: the run is under way, or was killed");
    }
    return ok ? status : command_fail(&error);
}
