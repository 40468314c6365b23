#include "cli/fis.h"

#include "cli/command.h"

static const command_entry commands[] = {
    {"eval", command_fis_eval, "infer the outputs for each row of a table"},
    {"plot", command_fis_plot, "draw the partitions and surfaces as SVG"},
    {"tune", command_fis_tune, "fit a rule file to a table of inputs and outputs"},
};

int command_fis(int argc, char **argv) {
    const command_menu menu = {"emberfed fis", "Works with rule files in Fuzzy Control Language.",
                               "Each command has --help.", commands, EF_COUNT(commands)};
    return command_choose(&menu, argc, argv);
}
