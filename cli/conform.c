#include "cli/conform.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "cli/interrupts.h"
#include "cli/kinds.h"
#include "cli/out_folder.h"
#include "emberfed/files.h"
#include "emberfed/scenario.h"

#define PROGRAM_PREFIX "emberfed-"

/* Alone, its horizon is the end of the run, so only an echo can stop it. */
static const conform_trial alone = {.title = "hello, i, windows without inputs, and stop",
                                    .short_echoes = true};

static const conform_trial trials[] = {
    {.title = "windows with inputs"},
    {"a replay in a new process",
     "a model must be deterministic, so take random numbers from the seed in i, and use neither "
     "the wall clock nor the order of a hash table",
     .lockstep = false},
    {"narrow horizons", "its outputs must not depend on where windows end", .lockstep = true},
    {"short echoes, and inputs left untaken",
     "it must use only the x that it counts in `taken`, since the rest are sent again",
     .short_echoes = true},
    {"alive before every frame", "it must ignore alive", .pings = true},
};

typedef struct {
    const char *const *command;
    const char *kind;
    const char *settings;
    const char *scenario_path;
    const char *name;
    const char *timeout;

    char *scratch;
    ef_scenario *scenario;
    ef_builder memory;
    ef_plan plan;
    ef_plan_federate *subject; /* in the plan that the scenario gave */
    bool is_stranger;          /* nothing is known of its ports or settings */
    unsigned trials_run;
    conform_record first;
    conform_record solitary;
} examination;

static bool is_built_in(const char *kind) {
    for (size_t i = 0; kind != NULL && i < built_in_kind_count; i++) {
        if (strcmp(built_in_kinds[i]->name, kind) == 0) {
            return true;
        }
    }
    return false;
}

static const char *built_in_kind_of(const char *program) {
    const char *name = strrchr(program, '/') == NULL ? program : strrchr(program, '/') + 1;
    size_t length = strlen(PROGRAM_PREFIX);
    bool has_prefix = strncmp(name, PROGRAM_PREFIX, length) == 0;
    return has_prefix && is_built_in(name + length) ? name + length : NULL;
}

static bool is_wanted(const examination *self, const ef_plan_federate *federate) {
    if (self->name != NULL) {
        return strcmp(federate->name, self->name) == 0;
    }
    if (self->kind != NULL && !self->is_stranger) {
        return strcmp(federate->kind, self->kind) == 0;
    }
    return federate->command != NULL || federate->external;
}

/* Leaves `subject` NULL if the scenario has no place for it. */
static bool load(examination *self, const char *path, ef_error *error) {
    ef_scenario_free(self->scenario);
    self->scenario = path == NULL ? NULL : ef_scenario_load(path, NULL, 0, error);
    if (self->scenario == NULL) {
        return false;
    }
    self->plan = *ef_scenario_plan(self->scenario);
    size_t count = self->plan.federate_count;
    ef_plan_federate *federates =
        ef_build_copy(&self->memory, self->plan.federates, count * sizeof *federates);
    if (federates == NULL) {
        return ef_out_of_memory(error);
    }
    self->plan.federates = federates;
    for (size_t i = 0; self->subject == NULL && i < count; i++) {
        self->subject = is_wanted(self, &federates[i]) ? &federates[i] : NULL;
    }
    return true;
}

static bool load_own_fire(examination *self, ef_error *error) {
    char *path = conform_write_fire(self->scratch, self->is_stranger, error);
    bool ok = load(self, path, error);
    free(path);
    return ok;
}

static bool find_place(examination *self, ef_error *error) {
    bool ok = self->scenario_path != NULL ? load(self, self->scenario_path, error)
                                          : load_own_fire(self, error);
    if (ok && self->subject == NULL && self->scenario_path == NULL && self->name == NULL) {
        self->is_stranger = true;
        ok = load_own_fire(self, error);
    }
    return ok && (self->subject != NULL ||
                  ef_bad_input(error, "no federate of the scenario is this program's; give --as "
                                      "with a name that `emberfed check` lists"));
}

/* The user's settings go over those of the place that the program takes. */
static bool take_settings(examination *self, ef_error *error) {
    json_error_t problem;
    json_t *given = json_loads(self->settings == NULL ? "{}" : self->settings, 0, &problem);
    bool has_own = self->is_stranger && is_built_in(self->kind);
    json_t *all = json_loads(has_own ? "{}" : self->subject->settings, 0, NULL);
    char *text = json_object_update(all, given) == 0 ? json_dumps(all, JSON_COMPACT) : NULL;
    self->subject->settings = ef_build_text(&self->memory, text);
    bool ok = json_is_object(given) ||
              ef_bad_input(error, "--settings: %s; give a JSON object, as in '{\"speed\": 2}'",
                           given == NULL ? problem.text : "is not an object");
    ok = ok && ((text != NULL && !self->memory.failed) || ef_out_of_memory(error));
    free(text);
    json_decref(all);
    json_decref(given);
    return ok;
}

static bool prepare(examination *self, ef_error *error) {
    char *end = NULL;
    double timeout_s = strtod(self->timeout, &end);
    if (*end != '\0' || !(timeout_s > 0.0) || isinf(timeout_s)) {
        return ef_bad_input(error, "--timeout %s: give a number of seconds", self->timeout);
    }
    const char *root = getenv("TMPDIR");
    root = root != NULL && root[0] == '/' ? root : "/tmp";
    self->scratch = ef_format("%s/emberfed-conform-XXXXXX", root);
    if (self->scratch == NULL || mkdtemp(self->scratch) == NULL) {
        return ef_fail(error, "%s: cannot make a folder: %s", root, strerror(errno));
    }
    const char *kind = self->kind;
    self->kind = kind != NULL ? kind : built_in_kind_of(self->command[0]);
    if (!find_place(self, error)) {
        return false;
    }
    self->plan.timeout_s = timeout_s;
    self->plan.restarts = 0;
    self->subject->command = self->command;
    self->subject->external = false;
    if (self->kind != NULL && (kind != NULL || self->is_stranger)) {
        self->subject->kind = self->kind;
    }
    return take_settings(self, error);
}

static bool compare(const examination *self, const conform_trial *trial, const conform_record *now,
                    ef_error *error) {
    const conform_record *first = &self->first;
    static const conform_output none = {{INFINITY, 0}, 0};
    for (size_t i = 0; i < first->outputs.count || i < now->outputs.count; i++) {
        conform_output a = i < first->outputs.count ? first->outputs.items[i] : none;
        conform_output b = i < now->outputs.count ? now->outputs.items[i] : none;
        if (a.checksum != b.checksum || !ef_moment_equal(a.at, b.at)) {
            return ef_fail(error, "%s: from %g s on, it did not send what it had sent before; %s",
                           self->subject->name, fmin(a.at.time_s, b.at.time_s),
                           trial->if_different);
        }
    }
    return true;
}

static bool hold(examination *self, const conform_trial *trial, const ef_plan *plan,
                 conform_record *record, ef_error *error) {
    char *folder = ef_format("%s/%u", self->scratch, self->trials_run++);
    bool ok = (folder != NULL || ef_out_of_memory(error)) && ef_make_folder(folder, error) &&
              conform_try(trial, plan, self->subject->name, folder, record, error) &&
              (trial->if_different == NULL || compare(self, trial, record, error));
    free(folder);
    if (ok) {
        printf("ok     %s (windows %zu, x taken %zu, x sent again %zu, y %zu)\n", trial->title,
               record->windows, record->inputs_taken, record->inputs_left, record->outputs.count);
    } else if (error->status != EF_INTERRUPTED) {
        printf("FAILED %s\n", trial->title);
    }
    fflush(stdout);
    return ok;
}

static bool is_agent(const Emberfed__Declaration *ports) {
    for (size_t i = 0; i < ports->n_outputs; i++) {
        if (strcmp(ports->outputs[i]->name, "position") == 0) {
            return true;
        }
    }
    return false;
}

/* Alone first, which shows its ports. An agent then meets the fire, and any other the feeder. */
static bool meet_stranger(examination *self, ef_error *error) {
    ef_plan plan = self->plan;
    if (!conform_isolate(&plan, self->subject, NULL, &self->memory, error) ||
        !hold(self, &alone, &plan, &self->solitary, error)) {
        return false;
    }
    const Emberfed__Declaration *ports = self->solitary.declaration;
    return is_agent(ports) ||
           conform_isolate(&self->plan, self->subject, ports, &self->memory, error);
}

static bool examine(examination *self, ef_error *error) {
    bool ok = (!self->is_stranger || meet_stranger(self, error)) &&
              hold(self, &trials[0], &self->plan, &self->first, error);
    for (size_t i = 1; ok && i < EF_COUNT(trials); i++) {
        conform_record record = {0};
        ok = hold(self, &trials[i], &self->plan, &record, error);
        conform_record_free(&record);
    }
    return ok;
}

static int conform(examination *self) {
    ef_error error = {0};
    interrupts_catch();
    if (!prepare(self, &error)) {
        return command_fail(&error);
    }
    if (examine(self, &error)) {
        puts("It conforms.");
        return command_finish_output();
    }
    if (command_fail(&error) == EF_INTERRUPTED) {
        return EF_INTERRUPTED;
    }
    if (self->is_stranger) {
        command_note("its settings and inputs were made up; for real ones, give --scenario");
    }
    return EF_FAILED;
}

int command_conform(int argc, char **argv) {
    examination self = {.timeout = "10"};
    const command_option options[] = {
        {"kind", "KIND", "the kind in i; a program named emberfed-KIND needs none",
         .value = &self.kind},
        {"settings", "JSON", "settings to add in i", .value = &self.settings},
        {"scenario", "FILE", "take its settings and inputs from a run of this",
         .value = &self.scenario_path},
        {"as", "NAME", "the federate whose place it takes there", .value = &self.name},
        {"timeout", "SECONDS", "how long it may be silent (default 10)", .value = &self.timeout},
    };
    const command_usage usage = {
        "conform",
        "[OPTIONS] -- COMMAND...",
        0,
        "Drives a federate through the protocol, and says what it gets wrong. The exit status is\n"
        "0 if it conforms, and 1 if not.",
        options,
        EF_COUNT(options),
    };
    int own = 1;
    while (own < argc && strcmp(argv[own], "--") != 0) {
        own++;
    }
    int status = EF_OK;
    if (!command_parse(&usage, own, argv, NULL, &status)) {
        return status;
    }
    if (own + 1 >= argc) {
        command_note("give the program after --, as in `emberfed conform -- python3 scout.py`");
        return EF_BAD_INPUT;
    }
    self.command = (const char *const *)argv + own + 1;
    status = conform(&self);
    if (self.scratch != NULL) {
        out_folder_remove(self.scratch);
    }
    free(self.scratch);
    conform_record_free(&self.first);
    conform_record_free(&self.solitary);
    ef_arena_free(&self.memory.arena);
    ef_scenario_free(self.scenario);
    return status;
}
