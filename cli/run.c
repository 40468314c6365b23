/* `emberfed run` and `emberfed coordinator`, which differ only in who starts the federates. */
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/display.h"
#include "cli/interrupts.h"
#include "cli/kinds.h"
#include "cli/out_folder.h"
#include "coordinator/coordinator.h"
#include "emberfed/scenario.h"

typedef struct {
    const char *scenario;
    const char *out;
    text_list overrides;
    const char *bind; /* NULL to start the federates */
    bool insecure;
    bool in_process;
    bool lockstep;
    bool force;
    bool quiet;
} run_options;

static federation_link *open_link(const run_options *options, ef_error *error) {
    if (options->bind != NULL) {
        return link_listening_new(options->bind, options->insecure, error);
    }
    if (options->in_process) {
        return link_direct_new(built_in_kinds, built_in_kind_count, error);
    }
    char *program = realpath("/proc/self/exe", NULL);
    if (program == NULL) {
        ef_fail(error, "cannot find the folder of Emberfed's programs: %s", strerror(errno));
        return NULL;
    }
    federation_link *link = link_launching_new(dirname(program), error);
    free(program);
    return link;
}

static void announce(const ef_plan *plan, const char *endpoint) {
    printf("Listening on %s for", endpoint);
    for (size_t i = 0; i < plan->federate_count; i++) {
        printf("%s %s", i > 0 ? "," : "", plan->federates[i].name);
    }
    putchar('\n');
    fflush(stdout);
}

static bool coordinate(const run_options *options, const ef_plan *plan, federation_link *link,
                       const char *folder, double started_s, ef_error *error) {
    /* Federates that were started by hand have working folders of their own. */
    char *absolute = realpath(folder, NULL);
    if (absolute == NULL) {
        return ef_fail(error, "%s: %s", folder, strerror(errno));
    }
    if (options->bind != NULL) {
        announce(plan, link->endpoint);
    }
    progress_bar bar = {.duration_s = plan->duration_s};
    coordinator_options settings = {
        .out_folder = absolute,
        .lockstep = options->lockstep,
        .interrupts = interrupts_count(),
        .on_progress = !options->quiet && isatty(STDERR_FILENO) ? progress_bar_draw : NULL,
        .data = &bar,
    };
    json_t *summary = NULL;
    bool ok = coordinator_run(plan, link, &settings, &summary, error);
    progress_bar_clear(&bar);
    if (summary != NULL && !options->quiet && error->status != EF_BAD_INPUT) {
        display_summary(summary, folder, ef_wall_s() - started_s);
        fflush(stdout);
    }
    json_decref(summary);
    free(absolute);
    return ok;
}

static bool run(const run_options *options, ef_error *error) {
    double started_s = ef_wall_s();
    ef_scenario *scenario = ef_scenario_load(options->scenario, options->overrides.items,
                                             options->overrides.count, error);
    if (scenario == NULL) {
        return false;
    }
    command_warn(ef_scenario_warnings(scenario));
    interrupts_catch();
    federation_link *link = open_link(options, error);
    char *folder = link == NULL
                       ? NULL
                       : out_folder_prepare(options->out, options->scenario, options->force, error);
    bool ok = folder != NULL &&
              coordinate(options, ef_scenario_plan(scenario), link, folder, started_s, error);
    if (link != NULL) {
        link->free(link);
    }
    free(folder);
    ef_scenario_free(scenario);
    return ok;
}

/* `usage` lists the options that only this command has. */
static int parse_and_run(command_usage usage, run_options *options, int argc, char **argv) {
    const command_option shared[] = {
        {"out", "DIR", "where results go (default: a new folder in results/)",
         .value = &options->out},
        {"force", NULL, "replace an earlier run's results in that folder", .flag = &options->force},
        {"set", "PATH=VALUE", "change a setting, as in weather.wind_speed=8; may be repeated",
         .values = &options->overrides},
        {"lockstep", NULL, "grant no windows: slow, and the same results",
         .flag = &options->lockstep},
        {"quiet", NULL, "show no progress and no summary", .flag = &options->quiet},
    };
    command_option all[MOST_OPTIONS];
    memcpy(all, shared, sizeof shared);
    memcpy(all + EF_COUNT(shared), usage.options, usage.option_count * sizeof *all);
    usage.options = all;
    usage.option_count += EF_COUNT(shared);
    int status = EF_OK;
    ef_error error = {0};
    if (command_parse(&usage, argc, argv, &options->scenario, &status) && !run(options, &error)) {
        status = command_fail(&error);
    }
    free(options->overrides.items);
    return status;
}

int command_run(int argc, char **argv) {
    run_options options = {0};
    const command_option own[] = {
        {"in-process", NULL, "run every model in this process, with the same results",
         .flag = &options.in_process},
    };
    command_usage usage = {
        "run",
        "SCENARIO",
        1,
        "Starts every process of a scenario, writes the results, and prints a summary.\n"
        "Ctrl-C stops it and keeps the results so far.",
        own,
        EF_COUNT(own),
    };
    return parse_and_run(usage, &options, argc, argv);
}

int command_coordinator(int argc, char **argv) {
    run_options options = {.bind = "tcp://127.0.0.1:5570"};
    const command_option own[] = {
        {"bind", "ENDPOINT", "tcp://HOST:PORT or ipc://PATH (default: tcp://127.0.0.1:5570)",
         .value = &options.bind},
        {"insecure", NULL, "allow an endpoint off loopback", .flag = &options.insecure},
    };
    command_usage usage = {
        "coordinator",
        "SCENARIO",
        1,
        "Runs only the coordinator. Start each federate, before or after it, with\n"
        "`emberfed node NAME --connect ENDPOINT`. A PORT of * takes a free one.",
        own,
        EF_COUNT(own),
    };
    return parse_and_run(usage, &options, argc, argv);
}
