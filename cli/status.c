/* `emberfed status`: what the coordinator last wrote of a run. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "cli/out_folder.h"
#include "coordinator/coordinator.h"

static json_t *load(const char *folder, const char *name) {
    char *path = ef_format("%s/%s", folder, name);
    json_t *value = path == NULL ? NULL : json_load_file(path, 0, NULL);
    free(path);
    return value;
}

static void set_states(json_t *status, const char *state) {
    size_t index = 0;
    json_t *federate = NULL;
    json_array_foreach(json_object_get(status, "federates"), index, federate) {
        json_object_set_new(federate, "state", json_string(state));
        json_object_del(federate, "sends");
    }
    json_object_set_new(status, "waiting_for", json_array());
}

static json_t *from_summary(const char *folder) {
    json_t *summary = load(folder, "summary.json");
    json_t *status = json_pack("{s:O, s:O, s:O, s:O}", "format", json_object_get(summary, "format"),
                               "status", json_object_get(summary, "status"), "time_s",
                               json_object_get(summary, "simulated_s"), "federates",
                               json_object_get(summary, "federates"));
    set_states(status, "finished");
    json_decref(summary);
    return status;
}

/* A run that ends in order removes its status, and only then lets go of the folder. */
static json_t *find_status(const char *folder) {
    bool under_way = out_folder_is_locked(folder);
    json_t *status = load(folder, COORDINATOR_STATUS_NAME);
    if (status != NULL && !under_way && !out_folder_is_locked(folder)) {
        json_object_set_new(status, "status", json_string("crashed"));
        set_states(status, "unknown");
    }
    status = status != NULL ? status : from_summary(folder);
    if (status == NULL && under_way) {
        return json_pack("{s:i, s:s, s:f, s:[], s:[]}", "format", 1, "status", "starting", "time_s",
                         0.0, "waiting_for", "federates");
    }
    return status;
}

static const char *text(const json_t *object, const char *key) {
    const char *value = json_string_value(json_object_get(object, key));
    return value == NULL ? "-" : value;
}

static double number(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

static void print_table(const json_t *status, const char *folder) {
    const char *state = text(status, "status");
    printf("The run is %s, at %.10g s", strcmp(state, "failed") == 0 ? "over, and failed" : state,
           number(status, "time_s"));
    if (json_object_get(status, "duration_s") != NULL) {
        printf(" of %.10g s", number(status, "duration_s"));
    }
    printf(" of simulated time.\n\n%-16s %-10s %9s %-16s %6s %9s %8s\n", "federate", "state",
           "process", "host", "wall", "rounds", "restarts");
    size_t index = 0;
    const json_t *item = NULL;
    json_array_foreach(json_object_get(status, "federates"), index, item) {
        printf("%-16s %-10s %9.0f %-16s %4.0f %% %9.0f %8.0f\n", text(item, "name"),
               text(item, "state"), number(item, "pid"), text(item, "host"),
               100.0 * number(item, "wall_share"), number(item, "rounds"),
               number(item, "restarts"));
    }
    const json_t *awaited = json_object_get(status, "waiting_for");
    json_array_foreach(awaited, index, item) {
        printf("%s %s", index == 0 ? "\nWaiting for" : ",", json_string_value(item));
    }
    fputs(json_array_size(awaited) > 0 ? ".\n" : "", stdout);
    if (strcmp(state, "crashed") == 0 || strcmp(state, "interrupted") == 0) {
        printf("\n`emberfed resume %s` carries it on.\n", folder);
    }
}

int command_status(int argc, char **argv) {
    bool as_json = false;
    const command_option options[] = {{"json", NULL, "print it as JSON", .flag = &as_json}};
    const command_usage usage = {
        "status",
        "DIR",
        1,
        "Shows how the run in DIR stands: its simulated time, each federate's state and share of\n"
        "the wall time, and whom it is waiting for.",
        options,
        EF_COUNT(options),
    };
    const char *folder = NULL;
    int result = EF_OK;
    if (!command_parse(&usage, argc, argv, &folder, &result)) {
        return result;
    }
    json_t *status = find_status(folder);
    if (status == NULL) {
        ef_error error = {0};
        ef_bad_input(&error, "%s: holds no run; give the folder of a run's results", folder);
        return command_fail(&error);
    }
    if (as_json) {
        json_dumpf(status, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(DBL_DIG));
        putchar('\n');
    } else {
        print_table(status, folder);
    }
    json_decref(status);
    return command_finish_output();
}
