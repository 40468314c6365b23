#include <stdio.h>
#include <string.h>

#include "cli/command.h"
#include "emberfed/text.h"

typedef struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *about;
} command;

static const command commands[] = {
    {"run", command_run, "run a scenario as a federation of processes"},
    {"check", command_check, "read a scenario and its inputs, and say what was understood"},
    {"behave", command_behave, "compute fire behaviour for each row of a table"},
    {"trace", command_trace, "print a run's messages as JSON Lines"},
    {"coordinator", command_coordinator, "run only the coordinator, and wait for federates"},
    {"node", command_node, "run one federate"},
};

static void print_help(FILE *out) {
    fputs("Usage: emberfed COMMAND [ARGUMENTS]\n\n"
          "Simulates the spread and suppression of wildfire.\n\n",
          out);
    for (size_t i = 0; i < EF_COUNT(commands); i++) {
        fprintf(out, "  %-13s %s\n", commands[i].name, commands[i].about);
    }
    fputs("\nEach command has --help. `emberfed --version` prints the version.\n"
          "Exit status: 0 done, 1 the run failed, 2 bad input or usage, 130 interrupted.\n",
          out);
}

int main(int argc, char **argv) {
    if (argc < 2) {
        print_help(stderr);
        return EF_BAD_INPUT;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
        print_help(stdout);
        return command_finish_output();
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("emberfed " EMBERFED_VERSION);
        return command_finish_output();
    }
    const char *names[EF_COUNT(commands)];
    for (size_t i = 0; i < EF_COUNT(commands); i++) {
        names[i] = commands[i].name;
        if (strcmp(argv[1], names[i]) == 0) {
            return commands[i].run(argc - 1, argv + 1);
        }
    }
    ef_error error = {0};
    const char *nearest = ef_nearest_name(argv[1], names, EF_COUNT(names));
    if (nearest != NULL) {
        ef_bad_input(&error, "%s: unknown command; did you mean %s?", argv[1], nearest);
    } else {
        ef_bad_input(&error, "%s: unknown command; see `emberfed --help`", argv[1]);
    }
    return command_fail(&error);
}
