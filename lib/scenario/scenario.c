#include "emberfed/scenario.h"

#include <errno.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "lib/scenario/fuzzy.h"
#include "lib/scenario/plug_ins.h"
#include "lib/scenario/source.h"
#include "lib/scenario/topics.h"

struct ef_scenario {
    ef_loader loader;
    ef_plan plan;
};

static bool find_folder(ef_loader *loader) {
    const char *slash = strrchr(loader->file, '/');
    int length = slash == NULL ? 0 : (int)(slash - loader->file) + 1;
    char *folder = realpath(ef_phrase(loader, "%.*s.", length, loader->file), NULL);
    if (folder == NULL) {
        return ef_bad_input(&loader->failure, "%s: cannot find its folder: %s", loader->file,
                            strerror(errno));
    }
    loader->folder = ef_phrase(loader, "%s", strcmp(folder, "/") == 0 ? "" : folder);
    free(folder);
    return true;
}

/* A scenario with a landscape is a fire, whatever else it holds. */
static const ef_scenario_form *choose_form(ef_loader *loader, json_t *written) {
    bool listed = json_object_get(written, "landscape") == NULL &&
                  (json_object_get(written, "federates") != NULL ||
                   json_object_get(written, "couplings") != NULL);
    const ef_scenario_form *form = listed ? &ef_listed_form : &ef_fire_form;
    const ef_scenario_form *other = listed ? &ef_fire_form : &ef_listed_form;
    const char *name = NULL;
    json_t *value = NULL;
    void *next = NULL;
    json_object_foreach_safe(written, next, name, value) {
        if (ef_setting_named(form->settings, name) == NULL &&
            ef_setting_named(other->settings, name) != NULL) {
            ef_fault(loader, name,
                     "a scenario either describes a fire or lists federates, not both; remove "
                     "this, or %s",
                     listed ? "federates and couplings" : "the fire's settings");
            json_object_del(written, name);
        }
    }
    return form;
}

static void read_and_expand(ef_loader *loader, const char *const *overrides, size_t count) {
    json_t *written = ef_source_file(loader);
    if (written == NULL || !find_folder(loader)) {
        json_decref(written);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        ef_source_override(loader, written, overrides[i]);
    }
    const ef_scenario_form *form = choose_form(loader, written);
    ef_read_vocabulary(loader, written);
    if (form == &ef_fire_form) {
        ef_take_replacements(loader, written);
    }
    loader->settings = ef_read_members(loader, form->settings, written, "");
    json_decref(written);
    for (ef_scenario_step *const *step = form->steps; *step != NULL; step++) {
        if (loader->failure.status == EF_OK) {
            (*step)(loader);
        }
    }
}

static bool report(ef_loader *loader, ef_error *error) {
    ef_allocated(loader,
                 !loader->faults.failed && !loader->warnings.failed && !loader->description.failed);
    if (loader->failure.status != EF_OK) {
        *error = loader->failure;
        return false;
    }
    if (loader->faults_shown < loader->fault_count) {
        return ef_bad_input(error, "%s\nand %zu more", loader->faults.text,
                            loader->fault_count - loader->faults_shown);
    }
    return loader->fault_count == 0 || ef_bad_input(error, "%s", loader->faults.text);
}

/* Frees all but what the plan, the texts and ensembles' members are made of. */
static void end_loading(ef_loader *loader) {
    ef_landscape_free(loader->landscape);
    free(loader->barriers);
    free(loader->faults.text);
    json_decref(loader->checked_rules);
    json_decref(loader->names);
    json_decref(loader->replacements);
    json_decref(loader->settings);
    json_decref(loader->vocabulary);
    json_decref(loader->places);
}

static bool load(ef_scenario *self, const char *path, const char *const *overrides, size_t count,
                 ef_error *error) {
    ef_loader *loader = &self->loader;
    loader->file = ef_phrase(loader, "%s", path);
    loader->places = json_object();
    loader->names = json_object();
    loader->replacements = json_object();
    loader->checked_rules = json_object();
    loader->federate_settings = json_object();
    read_and_expand(loader, overrides, count);
    if (loader->fault_count == 0 && loader->failure.status == EF_OK) {
        ef_run_to_plan(loader, &self->plan);
        ef_finish_federation(loader, &self->plan);
    }
    bool ok = report(loader, error);
    end_loading(loader);
    return ok;
}

ef_scenario *ef_scenario_load(const char *path, const char *const *overrides, size_t override_count,
                              ef_error *error) {
    ef_scenario *self = calloc(1, sizeof *self);
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    bool ok = (self != NULL && plain != (locale_t)0) || ef_out_of_memory(error);
    if (ok) {
        locale_t callers = uselocale(plain);
        ok = load(self, path, overrides, override_count, error);
        uselocale(callers);
    }
    if (plain != (locale_t)0) {
        freelocale(plain);
    }
    if (!ok) {
        ef_scenario_free(self);
        return NULL;
    }
    return self;
}

void ef_scenario_free(ef_scenario *self) {
    if (self == NULL) {
        return;
    }
    for (size_t i = 0; i < self->loader.fuzzy_settings.count; i++) {
        json_decref(self->loader.fuzzy_settings.items[i].normal);
    }
    free(self->loader.fuzzy_settings.items);
    json_decref(self->loader.federate_settings);
    free(self->loader.files.items);
    free(self->loader.federates.items);
    free(self->loader.couplings.items);
    free(self->loader.warnings.text);
    free(self->loader.description.text);
    ef_arena_free(&self->loader.arena);
    free(self);
}

const ef_plan *ef_scenario_plan(const ef_scenario *self) {
    return &self->plan;
}

const char *ef_scenario_file(const ef_scenario *self, size_t index) {
    return index < self->loader.files.count ? self->loader.files.items[index] : NULL;
}

const char *ef_scenario_description(const ef_scenario *self) {
    return self->loader.description.text;
}

const char *ef_scenario_warnings(const ef_scenario *self) {
    return self->loader.warnings.text != NULL ? self->loader.warnings.text : "";
}

const char *ef_scenario_fuzzy_path(const ef_scenario *self, size_t index) {
    return index < self->loader.fuzzy_settings.count ? self->loader.fuzzy_settings.items[index].path
                                                     : NULL;
}

double ef_scenario_draw(const ef_scenario *self, size_t index, uint32_t member) {
    return ef_draw(&self->loader.fuzzy_settings.items[index], self->plan.seed, member);
}

char *ef_scenario_member_settings(const ef_scenario *self, size_t federate, uint32_t member) {
    json_t *settings = ef_federate_settings(&self->loader, self->plan.federates[federate].name);
    json_t *drawn = ef_draw_all(&self->loader, settings, self->plan.seed, member);
    char *text = json_dumps(drawn, JSON_COMPACT);
    json_decref(drawn);
    return text;
}
