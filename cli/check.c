#include <stdio.h>
#include <stdlib.h>

#include "cli/command.h"
#include "emberfed/scenario.h"

static int check(const char *path, const text_list *overrides) {
    ef_error error = {0};
    ef_scenario *scenario = ef_scenario_load(path, overrides->items, overrides->count, &error);
    if (scenario == NULL) {
        return command_fail(&error);
    }
    fputs(ef_scenario_description(scenario), stdout);
    int status = command_finish_output();
    command_warn(ef_scenario_warnings(scenario));
    ef_scenario_free(scenario);
    return status;
}

int command_check(int argc, char **argv) {
    text_list overrides = {0};
    const command_option options[] = {
        {"set", "PATH=VALUE", "change a setting; may be repeated", .values = &overrides},
    };
    const command_usage usage = {
        "check",
        "SCENARIO",
        1,
        "Reads a scenario and every input that it names, says what it understood, and runs "
        "nothing.",
        options,
        EF_COUNT(options),
    };
    const char *path = NULL;
    int status = EF_OK;
    if (command_parse(&usage, argc, argv, &path, &status)) {
        status = check(path, &overrides);
    }
    free(overrides.items);
    return status;
}
