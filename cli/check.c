#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "emberfed/scenario.h"
#include "fis-service/tuning/kinds.h"

/* These find their own faults as they are made, and write nothing until they run. */
static const ef_kind *const self_checking_kinds[] = {&observations_kind, &optimiser_kind};

static bool try_making(const ef_kind *kind, const ef_plan *plan, const ef_plan_federate *federate,
                       ef_error *error) {
    ef_setup setup = {.name = federate->name,
                      .settings = json_loads(federate->settings, 0, NULL),
                      .seed = plan->seed,
                      .out_folder = ""};
    if (setup.settings == NULL) {
        return ef_out_of_memory(error);
    }
    ef_model *model = kind->create(&setup, error);
    bool made = model != NULL;
    ef_model_free(model);
    json_decref(setup.settings);
    return made;
}

static bool check_federates(const char *path, const ef_plan *plan, ef_error *error) {
    for (size_t i = 0; i < plan->federate_count; i++) {
        const ef_plan_federate *federate = &plan->federates[i];
        for (size_t j = 0; j < EF_COUNT(self_checking_kinds); j++) {
            const ef_kind *kind = self_checking_kinds[j];
            if (strcmp(federate->kind, kind->name) == 0 &&
                !try_making(kind, plan, federate, error)) {
                ef_error_prefix(error, "%s: %s", path, federate->name);
                return false;
            }
        }
    }
    return true;
}

static int check(const char *path, const text_list *overrides) {
    ef_error error = {0};
    ef_scenario *scenario = ef_scenario_load(path, overrides->items, overrides->count, &error);
    if (scenario == NULL || !check_federates(path, ef_scenario_plan(scenario), &error)) {
        ef_scenario_free(scenario);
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
