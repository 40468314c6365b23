/* The options of `emberfed run`, `resume` and `coordinator`. */
#include <stdlib.h>

#include "cli/session.h"
#include "emberfed/units.h"

enum {
    RUN = 1,
    RESUME = 2,
    COORDINATOR = 4,
    ALL = RUN | RESUME | COORDINATOR,
};

static bool check_options(session_options *options, const char *pace, const char *gather,
                          ef_error *error) {
    if (gather != NULL && !ef_quantity_parse(gather, EF_DURATION, &options->gather_s, error)) {
        return ef_bad_input(error, "--gather %s: give a number of seconds", gather);
    }
    if (pace != NULL &&
        (!ef_quantity_parse(pace, EF_DURATION, &options->pace, error) || options->pace <= 0.0)) {
        return ef_bad_input(error, "--pace %s: give the simulated seconds a second, above 0", pace);
    }
    if (options->resume && (options->out == NULL || options->force)) {
        return ef_bad_input(error, "--resume needs --out DIR, and does not go with --force");
    }
    return true;
}

static int parse_and_run(unsigned command, command_usage usage, session_options options, int argc,
                         char **argv) {
    const char *pace = NULL;
    const char *gather = NULL;
    options.access.keys = getenv("EMBERFED_KEYS");
    const struct {
        unsigned commands;
        command_option option;
    } table[] = {
        {RUN | COORDINATOR,
         {"out", "DIR", "where results go (default: a new folder in results/)",
          .value = &options.out}},
        {RUN | COORDINATOR,
         {"force", NULL, "replace an earlier run's results in that folder",
          .flag = &options.force}},
        {COORDINATOR,
         {"resume", NULL, "carry on the run in that folder, if it holds one",
          .flag = &options.resume}},
        {RUN | COORDINATOR,
         {"set", "PATH=VALUE", "change a setting, as in weather.wind_speed=8; may be repeated",
          .values = &options.overrides}},
        {RUN | RESUME,
         {"in-process", NULL, "run the built-in models in this process, with the same results",
          .flag = &options.in_process}},
        {ALL,
         {"lockstep", NULL, "grant no windows: slow, and the same results",
          .flag = &options.lockstep}},
        {ALL,
         {"gather", "SECONDS", "wait this long for optional federates before time starts",
          .value = &gather}},
        {ALL, {"pace", "N", "go no faster than N simulated seconds a second", .value = &pace}},
        {RUN | RESUME,
         {"bind", "ENDPOINT", "where external federates connect (default: a private socket)",
          .value = &options.access.endpoint}},
        {COORDINATOR,
         {"bind", "ENDPOINT", "tcp://HOST:PORT or ipc://PATH (default: tcp://127.0.0.1:5570)",
          .value = &options.access.endpoint}},
        {ALL,
         {"keys", "DIR", "encrypt that endpoint with these keys (default: $EMBERFED_KEYS)",
          .value = &options.access.keys}},
        {ALL,
         {"insecure", NULL, "allow an endpoint off loopback with no keys",
          .flag = &options.access.insecure}},
        {ALL,
         {"watch", "HOST:PORT", "serve the report live, read-only (default: 127.0.0.1:8080)",
          .flag = &options.watch, .value = &options.watch_address}},
        {ALL, {"quiet", NULL, "show no progress and no summary", .flag = &options.quiet}},
    };
    command_option own[EF_COUNT(table)];
    usage.options = own;
    for (size_t i = 0; i < EF_COUNT(table); i++) {
        if ((table[i].commands & command) != 0) {
            own[usage.option_count++] = table[i].option;
        }
    }
    int status = EF_OK;
    ef_error error = {0};
    const char **operand = command == RESUME ? &options.out : &options.scenario;
    if (command_parse(&usage, argc, argv, operand, &status) &&
        !(check_options(&options, pace, gather, &error) && session_run(&options, &error))) {
        status = command_fail(&error);
    }
    free(options.overrides.items);
    return status;
}

int command_run(int argc, char **argv) {
    command_usage usage = {
        "run", "SCENARIO", 1,
        .about = "Starts every process of a scenario, writes the results, and prints a summary.\n"
                 "Ctrl-C stops it and keeps the results so far."};
    return parse_and_run(RUN, usage, (session_options){0}, argc, argv);
}

int command_resume(int argc, char **argv) {
    command_usage usage = {
        "resume", "DIR", 1,
        .about =
            "Carries on the run in DIR after Ctrl-C or a crash. Every model is rebuilt, and is\n"
            "checked against the journal. The scenario and its inputs must be as they were."};
    return parse_and_run(RESUME, usage, (session_options){.resume = true}, argc, argv);
}

int command_coordinator(int argc, char **argv) {
    command_usage usage = {
        "coordinator", "SCENARIO", 1,
        .about = "Runs only the coordinator. Start each federate, before or after it, with\n"
                 "`emberfed node NAME --connect ENDPOINT`. A PORT of * takes a free one."};
    session_options options = {.alone = true, .access.endpoint = "tcp://127.0.0.1:5570"};
    return parse_and_run(COORDINATOR, usage, options, argc, argv);
}
