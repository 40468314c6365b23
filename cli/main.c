#include <stdio.h>
#include <string.h>

#include "cli/command.h"

static const command_entry commands[] = {
    {"init", command_init, "write a scenario for a landscape, to start from"},
    {"run", command_run, "run a scenario as a federation of processes"},
    {"check", command_check, "read a scenario and its inputs, and say what was understood"},
    {"ensemble", command_ensemble, "run crisp members drawn from the fuzzy inputs, and merge them"},
    {"behave", command_behave, "compute fire behaviour for each row of a table"},
    {"fis", command_fis, "evaluate, draw or tune a file of fuzzy rules"},
    {"status", command_status, "show how a run under way stands"},
    {"resume", command_resume, "carry on a run that was interrupted or crashed"},
    {"trace", command_trace, "print a run's messages as JSON Lines"},
    {"conform", command_conform, "drive a federate through the protocol, and judge it"},
    {"coordinator", command_coordinator, "run only the coordinator, and wait for federates"},
    {"node", command_node, "run one federate"},
    {"compose", command_compose, "print a Docker Compose file for a scenario"},
    {"keygen", command_keygen, "make CURVE keys for a bus that leaves this machine"},
};

static const command_menu menu = {
    "emberfed",
    "Simulates the spread and suppression of wildfire.",
    "Each command has --help. `emberfed --version` prints the version.\n"
    "Exit status: 0 done, 1 the run failed, 2 bad input or usage, 130 interrupted.",
    commands,
    EF_COUNT(commands),
};

int main(int argc, char **argv) {
    if (argc > 1 && strcmp(argv[1], "--version") == 0) {
        puts("emberfed " EMBERFED_VERSION);
        return command_finish_output();
    }
    return command_choose(&menu, argc, argv);
}
