#include "cli/session.h"

#include <errno.h>
#include <libgen.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/display.h"
#include "cli/interrupts.h"
#include "cli/kinds.h"
#include "cli/out_folder.h"
#include "cli/report.h"
#include "coordinator/coordinator.h"
#include "emberfed/scenario.h"
#include "emberfed/watch.h"

typedef struct {
    const session_options *options;
    double started_s;
    history *history; /* NULL for a new run */
    coordinator_options settings;
    ef_scenario *scenario;
    char *scenario_path;
    char *folder;
    char *absolute_folder;
    char *watch_address;
    char *about;
    federation_link *link;
    progress_bar bar;
} session;

federation_link *session_open_launching(ef_access access, ef_error *error) {
    char *program = realpath("/proc/self/exe", NULL);
    if (program == NULL) {
        ef_fail(error, "cannot find the folder of Emberfed's programs: %s", strerror(errno));
        return NULL;
    }
    federation_link *link = link_launching_new(dirname(program), access, error);
    free(program);
    return link;
}

static bool has_plug_ins(const ef_plan *plan) {
    for (size_t i = 0; i < plan->federate_count; i++) {
        if (plan->federates[i].command != NULL || plan->federates[i].external) {
            return true;
        }
    }
    return false;
}

static federation_link *open_link(const session_options *options, const ef_plan *plan,
                                  ef_error *error) {
    if (options->alone) {
        return link_listening_new(options->access, error);
    }
    federation_link *apart = NULL;
    if (!options->in_process || has_plug_ins(plan)) {
        apart = session_open_launching(options->access, error);
        if (apart == NULL || !options->in_process) {
            return apart;
        }
    }
    return link_direct_new(built_in_kinds, built_in_kind_count, apart, error);
}

/* Says whom users must start, and where they connect. */
static void announce(const session *self, const ef_plan *plan) {
    bool anyone = false;
    for (size_t i = 0; i < plan->federate_count; i++) {
        const ef_plan_federate *federate = &plan->federates[i];
        if (self->options->alone || federate->external) {
            if (!anyone) {
                printf("Listening on %s for", self->link->endpoint);
            }
            printf("%s %s%s", anyone ? "," : "", federate->name,
                   federate->optional && federate->external ? " (at any time)" : "");
            anyone = true;
        }
    }
    if (anyone) {
        putchar('\n');
        fflush(stdout);
    }
}

static void on_notice(void *bar, const char *text) {
    progress_bar_clear(bar);
    command_note(text);
}

static bool coordinate(session *self, const ef_plan *plan, ef_error *error) {
    const session_options *options = self->options;
    /* Federates that were started by hand have working folders of their own. */
    self->absolute_folder = realpath(self->folder, NULL);
    if (self->absolute_folder == NULL) {
        return ef_fail(error, "%s: %s", self->folder, strerror(errno));
    }
    announce(self, plan);
    if (self->watch_address != NULL) {
        printf("Watch it at http://%s/%s\n", self->watch_address,
               options->alone ? " on the recorder's host" : "");
        fflush(stdout);
    }
    self->bar.duration_s = plan->duration_s;
    coordinator_options *settings = &self->settings;
    settings->out_folder = self->absolute_folder;
    settings->history = self->history;
    settings->lockstep = options->lockstep;
    settings->gather_s = options->gather_s;
    settings->pace = options->pace;
    settings->interrupts = interrupts_count();
    settings->on_progress = !options->quiet && isatty(STDERR_FILENO) ? progress_bar_draw : NULL;
    settings->on_notice = on_notice;
    settings->data = &self->bar;
    json_t *summary = NULL;
    bool ok = coordinator_run(plan, self->link, settings, &summary, error);
    progress_bar_clear(&self->bar);
    /* A recorder that got to its end has put the area in the summary, and written the report. */
    if (summary != NULL && json_object_get(summary, "burned_cells") == NULL &&
        error->status != EF_BAD_INPUT) {
        ef_error *cause = ok ? error : &(ef_error){0};
        ok = report_write_models(plan, summary, self->about, self->folder, cause) && ok;
    }
    if (summary != NULL && !options->quiet && error->status != EF_BAD_INPUT) {
        display_summary(summary, self->folder, ef_wall_s() - self->started_s);
        fflush(stdout);
    }
    json_decref(summary);
    return ok;
}

/* Paths in a scenario start from the folder that it was named in, so a link is not followed. */
static char *absolute_path(const char *path) {
    char *here = path[0] == '/' ? NULL : getcwd(NULL, 0);
    char *absolute = here == NULL ? strdup(path) : ef_format("%s/%s", here, path);
    free(here);
    return absolute;
}

static bool load_scenario(session *self, ef_error *error) {
    const session_options *options = self->options;
    coordinator_options *settings = &self->settings;
    const char *path = options->scenario;
    settings->overrides = options->overrides.items;
    settings->override_count = options->overrides.count;
    if (path == NULL) {
        path = self->history->header->scenario;
        settings->overrides = (const char *const *)self->history->header->overrides;
        settings->override_count = self->history->header->n_overrides;
    }
    self->scenario_path = absolute_path(path);
    settings->scenario = self->scenario_path;
    self->scenario = ef_scenario_load(path, settings->overrides, settings->override_count, error);
    if (self->scenario == NULL) {
        return false;
    }
    malloc_trim(0); /* or what checked the landscape would be held for the whole run */
    command_warn(ef_scenario_warnings(self->scenario));
    return self->history == NULL ||
           history_check_plan(self->history, ef_scenario_plan(self->scenario), error);
}

static bool has_journal(const char *folder) {
    char *path = ef_format("%s/" JOURNAL_NAME, folder);
    bool found = path != NULL && access(path, F_OK) == 0;
    free(path);
    return found;
}

static bool load_history(session *self, ef_error *error) {
    const session_options *options = self->options;
    if (options->scenario != NULL && !(options->resume && has_journal(options->out))) {
        return true;
    }
    self->folder = strdup(options->out);
    if (self->folder == NULL) {
        return ef_out_of_memory(error);
    }
    self->history = out_folder_lock(self->folder, error) ? history_load(self->folder, error) : NULL;
    if (self->history != NULL && self->history->damage.status != EF_OK) {
        ef_error *damage = &self->history->damage;
        ef_fail(damage, "%s; the run is checked against the part before it", damage->message);
        command_warn(damage->message);
    }
    return self->history != NULL;
}

static bool prepare_report(session *self, const ef_plan *plan, ef_error *error) {
    const session_options *options = self->options;
    coordinator_options *settings = &self->settings;
    settings->reporter = report_recorder(plan);
    if (options->watch && settings->reporter == NULL) {
        return ef_bad_input(error, "--watch shows a fire on a landscape, and this scenario has "
                                   "none; leave it out, and open report.html after the run");
    }
    if (options->watch) {
        const char *wanted = options->watch_address != NULL ? options->watch_address : "";
        self->watch_address = ef_watch_address(wanted, !options->alone, error);
        if (self->watch_address == NULL) {
            return false;
        }
    }
    self->about = report_about(self->scenario, self->scenario_path, settings->overrides,
                               settings->override_count, self->watch_address);
    settings->about = self->about;
    return self->about != NULL || ef_out_of_memory(error);
}

static bool run(session *self, ef_error *error) {
    const session_options *options = self->options;
    if (!load_history(self, error) || !load_scenario(self, error)) {
        return false;
    }
    if (self->history != NULL && self->history->complete) {
        printf("The run in %s is complete already.\n", self->folder);
        return true;
    }
    interrupts_catch();
    const ef_plan *plan = ef_scenario_plan(self->scenario);
    self->link = prepare_report(self, plan, error) ? open_link(options, plan, error) : NULL;
    if (self->link != NULL && self->history == NULL) {
        self->folder = out_folder_prepare(options->out, options->scenario, options->force, error);
    }
    return self->link != NULL && self->folder != NULL && coordinate(self, plan, error);
}

bool session_run(const session_options *options, ef_error *error) {
    session self = {.options = options, .started_s = ef_wall_s()};
    bool ok = run(&self, error);
    if (self.link != NULL) {
        self.link->free(self.link);
    }
    free(self.about);
    free(self.watch_address);
    free(self.absolute_folder);
    free(self.folder);
    free(self.scenario_path);
    ef_scenario_free(self.scenario);
    history_free(self.history);
    return ok;
}
