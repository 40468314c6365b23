/* `emberfed ensemble`: its options, and which members it runs and merges. */
#include "cli/ensemble.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/interrupts.h"
#include "cli/out_folder.h"
#include "cli/report.h"
#include "emberfed/files.h"
#include "emberfed/kind.h"

enum {
    JOB_LIMIT = 4096,
    RANGES_SHOWN = 20,
};

typedef struct {
    const char *scenario;
    const char *out;
    text_list overrides;
    uint32_t size;
    uint32_t member; /* 0 for all */
    uint32_t jobs;
    bool merge_only;
    bool force;
    bool quiet;
} ensemble_options;

/* ---- The scenario ---- */

static uint64_t hash_text(uint64_t hash, const char *text) {
    return ensemble_hash(hash, text, strlen(text) + 1);
}

/* A landscape counts by its checksum and grid, since its path may differ between hosts. */
static bool add_federate(ensemble *self, const ef_plan_federate *federate) {
    json_t *settings = json_loads(federate->settings, 0, NULL);
    bool records =
        strcmp(federate->name, "recorder") == 0 && strcmp(federate->kind, "recorder") == 0;
    if (records) {
        self->recorder = json_copy(settings);
    }
    if (records || json_object_get(settings, "landscape_checksum") != NULL) {
        json_object_del(settings, "landscape");
    }
    char *text = json_dumps(settings, JSON_COMPACT | JSON_SORT_KEYS);
    bool ok = text != NULL;
    if (ok) {
        self->fingerprint = hash_text(
            hash_text(hash_text(self->fingerprint, federate->name), federate->kind), text);
    }
    free(text);
    json_decref(settings);
    return ok;
}

static bool identify(ensemble *self, const char *path, ef_error *error) {
    const ef_plan *plan = ef_scenario_plan(self->scenario);
    const double run[] = {plan->duration_s, plan->confidence, plan->defuzzifier};
    self->fingerprint = ensemble_hash(hash_text(0, EMBERFED_VERSION), run, sizeof run);
    self->fingerprint = ensemble_hash(self->fingerprint, &plan->seed, sizeof plan->seed);
    for (size_t i = 0; i < plan->federate_count; i++) {
        if (!add_federate(self, &plan->federates[i])) {
            return ef_out_of_memory(error);
        }
    }
    if (self->recorder == NULL) {
        return ef_bad_input(
            error, "%s: an ensemble needs a fire on a landscape; use `emberfed run`", path);
    }
    self->place_count = json_array_size(json_object_get(self->recorder, "places"));
    return ef_settings_grid(self->recorder, &self->grid, error);
}

/* ---- The folder ---- */

static bool is_wanting(const ensemble *self, uint32_t member, bool force, bool *wanting,
                       ef_error *error) {
    member_state state = MEMBER_MISSING;
    if (interrupts_came(error) || !member_inspect(self, member, &state, error)) {
        return false;
    }
    if (state == MEMBER_FOREIGN && !force) {
        return ef_bad_input(error,
                            "%s: its member %u is of another scenario, or another version of "
                            "Emberfed; choose another --out, or add --force to replace it",
                            self->folder, member);
    }
    if (state == MEMBER_DAMAGED) {
        char line[sizeof "the file of member 4294967295 is damaged, and does not count"];
        snprintf(line, sizeof line, "the file of member %u is damaged, and does not count", member);
        command_warn(line);
    }
    *wanting = state != MEMBER_WHOLE;
    return true;
}

static bool take_stock(const ensemble *self, bool force, member_list *found, member_list *missing,
                       ef_error *error) {
    for (uint32_t member = 1; member <= self->size; member++) {
        bool wanting = false;
        if (!is_wanting(self, member, force, &wanting, error)) {
            return false;
        }
        member_list *list = wanting ? missing : found;
        if (!EF_PUSH(*list, member)) {
            return ef_out_of_memory(error);
        }
    }
    return true;
}

/* In the form that Slurm's --array takes. */
static void warn_of_missing(const member_list *missing) {
    ef_buffer line = {0};
    ef_buffer_print(&line, "the results leave out %zu missing member%s: ", missing->count,
                    missing->count == 1 ? "" : "s");
    size_t i = 0;
    for (size_t shown = 0; i < missing->count && shown < RANGES_SHOWN; shown++, i++) {
        uint32_t first = missing->items[i];
        while (i + 1 < missing->count && missing->items[i + 1] == missing->items[i] + 1) {
            i++;
        }
        ef_buffer_print(&line, "%s%u", shown > 0 ? "," : "", first);
        if (missing->items[i] > first) {
            ef_buffer_print(&line, "-%u", missing->items[i]);
        }
    }
    ef_buffer_print(&line, "%s", i < missing->count ? " and more; see summary.json" : "");
    command_warn(line.failed ? "members are missing" : line.text);
    free(line.text);
}

static bool make_members_folder(const ensemble *self, ef_error *error) {
    char *path = ef_format("%s/members", self->folder);
    bool ok = path != NULL ? ef_make_folder(path, error) : ef_out_of_memory(error);
    if (!ok && path != NULL) {
        error->status = EF_BAD_INPUT;
    }
    free(path);
    return ok;
}

/* ---- The work ---- */

static bool run_one(const ensemble *self, const ensemble_options *options, ef_error *error) {
    bool wanting = false;
    bool ok = make_members_folder(self, error) &&
              is_wanting(self, options->member, options->force, &wanting, error) &&
              (!wanting || ensemble_run_member(self, options->member, error));
    if (ok && !options->quiet) {
        printf("Member %u is %sin %s\n", options->member, wanting ? "" : "already ", self->folder);
    }
    return ok;
}

static bool run_missing(const ensemble *self, const ensemble_options *options, member_list *found,
                        member_list *missing, ef_error *error) {
    if (!EF_RESERVE(*found, self->size)) {
        return ef_out_of_memory(error);
    }
    if (!ensemble_run_all(self, missing, options->jobs, !options->quiet && isatty(STDERR_FILENO),
                          error)) {
        return false;
    }
    if (!options->quiet) {
        printf("Ran %zu member%s, and found %zu already run.\n", missing->count,
               missing->count == 1 ? "" : "s", found->count);
    }
    missing->count = 0;
    for (found->count = 0; found->count < self->size; found->count++) {
        found->items[found->count] = (uint32_t)found->count + 1;
    }
    return true;
}

/* Earlier results are replaced unasked only by those of the same ensemble, grown or the same. */
static bool run_and_merge(const ensemble *self, const ensemble_options *options, member_list *found,
                          member_list *missing, ef_error *error) {
    if (!take_stock(self, options->force, found, missing, error)) {
        return false;
    }
    if (options->merge_only && found->count == 0) {
        return ef_bad_input(error, "%s: holds no member of this ensemble; check --out",
                            self->folder);
    }
    bool continues = ensemble_continues(self, options->merge_only ? found->count : self->size);
    if (!(options->force || continues || out_folder_clear(self->folder, false, error)) ||
        !make_members_folder(self, error) ||
        !(options->merge_only || run_missing(self, options, found, missing, error))) {
        return false;
    }
    if (missing->count > 0) {
        warn_of_missing(missing);
    }
    ef_window burned = {0};
    return out_folder_lock(self->folder, error) &&
           (continues || out_folder_clear(self->folder, options->force, error)) &&
           ensemble_write_maps(self, found, &burned, error) &&
           ensemble_write_summary(self, found, missing, burned, !options->quiet, error);
}

/* A member runs in one process, where a built-in model would silently take a plug-in's place. */
static bool check_built_in(const ef_plan *plan, const char *file, ef_error *error) {
    for (size_t i = 0; i < plan->federate_count; i++) {
        if (plan->federates[i].command != NULL || plan->federates[i].external) {
            return ef_bad_input(error,
                                "%s: %s is a plug-in, and an ensemble runs only built-in "
                                "federates; remove it, or use `emberfed run` with --set",
                                file, plan->federates[i].name);
        }
    }
    return true;
}

static bool run(const ensemble_options *options, const char *folder, ef_error *error) {
    ef_scenario *scenario = ef_scenario_load(options->scenario, options->overrides.items,
                                             options->overrides.count, error);
    if (scenario == NULL) {
        return false;
    }
    command_warn(ef_scenario_warnings(scenario));
    ensemble self = {.scenario = scenario, .folder = folder, .size = options->size};
    member_list found = {0};
    member_list missing = {0};
    self.about = report_about(scenario, options->scenario, options->overrides.items,
                              options->overrides.count, NULL);
    bool ok = (self.about != NULL || ef_out_of_memory(error)) &&
              check_built_in(ef_scenario_plan(scenario), options->scenario, error) &&
              identify(&self, options->scenario, error);
    if (ok && ef_scenario_fuzzy_path(scenario, 0) == NULL) {
        command_warn("the scenario has no fuzzy value or uncertainty, so its members are the same");
    }
    interrupts_catch();
    ok = ok && (options->member > 0 ? run_one(&self, options, error)
                                    : run_and_merge(&self, options, &found, &missing, error));
    free(found.items);
    free(missing.items);
    free(self.about);
    json_decref(self.recorder);
    ef_scenario_free(scenario);
    return ok;
}

/* ---- The command line ---- */

/* With no text, `count` stays as it is. */
static bool read_count(const char *option, const char *text, uint32_t most, uint32_t *count,
                       ef_error *error) {
    if (text == NULL) {
        return true;
    }
    unsigned long value = strtoul(text, NULL, 10);
    *count = (uint32_t)value;
    return (text[strspn(text, "0123456789")] == '\0' && value >= 1 && value <= most) ||
           ef_bad_input(error, "--%s %s: give a whole number from 1 to %u", option, text, most);
}

static uint32_t core_count(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (uint32_t)CPU_COUNT(&cores) : 1;
}

static bool check_and_run(ensemble_options *options, const char *size, const char *member,
                          const char *jobs, ef_error *error) {
    if (size == NULL) {
        return ef_bad_input(error, "--members is missing; add it, as in --members 200");
    }
    if (member != NULL && options->merge_only) {
        return ef_bad_input(error, "--merge does not go with --member; remove one of them");
    }
    if (!read_count("members", size, ENSEMBLE_LIMIT, &options->size, error) ||
        !read_count("member", member, options->size, &options->member, error) ||
        !read_count("jobs", jobs, JOB_LIMIT, &options->jobs, error)) {
        return false;
    }
    char *folder = options->out != NULL ? strdup(options->out)
                                        : out_folder_named(options->scenario, "-ensemble");
    bool ok = folder != NULL ? run(options, folder, error) : ef_out_of_memory(error);
    free(folder);
    return ok;
}

int command_ensemble(int argc, char **argv) {
    ensemble_options options = {.jobs = core_count()};
    const char *size = NULL;
    const char *member = NULL;
    const char *jobs = NULL;
    const command_option all[] = {
        {"members", "N", "how many members the ensemble has", .value = &size},
        {"member", "K", "run only this one, from 1 to N, and merge nothing", .value = &member},
        {"merge", NULL, "run nothing; merge the members that are there, and list the others",
         .flag = &options.merge_only},
        {"jobs", "N", "members to run at once (default: one for each core)", .value = &jobs},
        {"out", "DIR", "the ensemble's folder (default: results/NAME-ensemble)",
         .value = &options.out},
        {"force", NULL, "replace other results and other scenarios' members there",
         .flag = &options.force},
        {"set", "PATH=VALUE", "change a setting; may be repeated", .values = &options.overrides},
        {"quiet", NULL, "show no progress and no summary", .flag = &options.quiet},
    };
    command_usage usage = {
        "ensemble",
        "SCENARIO",
        1,
        "Runs crisp members drawn from the scenario's fuzzy values, and merges them into burn\n"
        "probability and percentiles of arrival. Members that the folder holds are not run again.",
        all,
        EF_COUNT(all),
    };
    int status = EF_OK;
    ef_error error = {0};
    if (command_parse(&usage, argc, argv, &options.scenario, &status)) {
        status = check_and_run(&options, size, member, jobs, &error) ? command_finish_output()
                                                                     : command_fail(&error);
    }
    free(options.overrides.items);
    return status;
}
