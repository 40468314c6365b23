#include "lib/scenario/plug_ins.h"

#include <string.h>

#include "emberfed/kind.h"
#include "lib/scenario/ground.h"
#include "lib/scenario/programs.h"
#include "lib/scenario/rules.h"

/* Moves out of `written` the members that `table` has rows for, and reads them. */
static json_t *take_rows(ef_loader *loader, const ef_setting *table, json_t *written,
                         const char *path) {
    json_t *taken = json_object();
    const char *name = NULL;
    json_t *value = NULL;
    void *next = NULL;
    json_object_foreach_safe(written, next, name, value) {
        if (ef_setting_named(table, name) != NULL) {
            ef_put(loader, taken, name, json_incref(value));
            json_object_del(written, name);
        }
    }
    json_t *normal = ef_read_members(loader, table, taken, path);
    json_decref(taken);
    return normal;
}

json_t *ef_take_program(ef_loader *loader, json_t *written, const char *path) {
    json_t *program = take_rows(loader, ef_program_settings, written, path);
    if (json_is_true(json_object_get(program, "optional")) && !ef_names_program(program)) {
        ef_fault(loader, ef_member_path(loader, path, "optional"),
                 "is for a program of your own; add a command, or external = true");
    }
    return program;
}

/* ---- Agents ---- */

static const ef_setting agent_settings[] = {
    {"name", ef_read_name, .required = true, .example = "\"scout\""},
    {.members = ef_position_settings},
    {"start", ef_read_quantity, "start_s", EF_A_TIME, .fallback = "0"},
    {"rules", .read = ef_read_path},
    {0},
};

static const char *const optional_ports[] = {"cellState", "ffAction", "work",   "report", "ask",
                                             "answer",    "order",    "status", NULL};

json_t *ef_read_plug_in(ef_loader *loader, json_t *written, const char *path) {
    json_t *normal = take_rows(loader, agent_settings, written, path);
    for (const char *const *key = EF_CHOICES("x_m", "y_m", "start_s", "grid"); *key != NULL;
         key++) {
        if (json_object_del(written, *key) == 0) {
            ef_fault(loader, ef_member_path(loader, path, *key),
                     "is made from the scenario; write x, y or start, or choose another name");
        }
    }
    if (json_object_get(written, "count") != NULL) {
        ef_warn(loader, ef_member_path(loader, path, "count"),
                "only reaches the program, which is started once; give each agent an entry");
    }
    ef_put(loader, normal, "own", json_incref(written));
    ef_put(loader, normal, "kind", json_string(EF_PLUG_IN_KIND));
    ef_put(loader, normal, "count", json_integer(1));
    ef_put(loader, normal, "tactic", json_string(ef_text_in(written, "tactic")));
    return normal;
}

static const char *expand_agent(ef_loader *loader, const ef_agent_entry *entry) {
    json_t *settings = entry->settings;
    json_t *own = json_incref(json_object_get(settings, "own"));
    for (const char *const *key = EF_CHOICES("own", "count", "tactic"); *key != NULL; key++) {
        json_object_del(settings, *key);
    }
    ef_allocated(loader, json_object_update(settings, own) == 0);
    json_decref(own);
    if (loader->landscape != NULL) {
        ef_put(loader, settings, "grid", ef_grid_to_json(ef_landscape_grid(loader->landscape)));
    }
    if (*ef_text_in(settings, "rules") != '\0') {
        const char *path = ef_member_path(loader, entry->path, "rules");
        const char *name = ef_serve_rules(loader, ef_text_in(settings, "rules"), NULL, path);
        ef_put(loader, settings, "rules", json_string(name));
        ef_couple_to_rules(loader, entry->name, EF_WHOLE, path);
    }
    ef_plan_add_coupling(loader, ef_whole_port(entry->name, "work"),
                         ef_whole_port("forest", "inFireFight"), entry->path);
    return "";
}

const ef_agent_kind ef_plug_in_kind = {EF_PLUG_IN_KIND, agent_settings, expand_agent,
                                       .flies = false};

static const char *program_phrase(ef_loader *loader, const json_t *program) {
    const json_t *command = json_object_get(program, "command");
    const char *phrase = json_is_array(command) ? "run as" : "started by hand";
    for (size_t i = 0; i < json_array_size(command); i++) {
        phrase = ef_phrase(loader, "%s %s", phrase, json_string_value(json_array_get(command, i)));
    }
    return ef_phrase(loader, "%s%s", phrase,
                     json_is_true(json_object_get(program, "optional")) ? "; optional" : "");
}

void ef_start_agent_by(ef_loader *loader, const ef_agent_entry *entry, const json_t *program) {
    if (!ef_names_program(program) || loader->federates.count == 0) {
        return;
    }
    ef_plan_set_program(loader, entry->name, program, entry->path);
    ef_plan_federate *federate = &loader->federates.items[loader->federates.count - 1];
    if (strcmp(federate->kind, EF_PLUG_IN_KIND) == 0) {
        federate->optional_ports = optional_ports;
    }
    if (federate->optional) {
        ef_plan_add_coupling(loader, ef_whole_port(entry->name, "left"),
                             ef_whole_port("coupling", "left"), entry->path);
    }
    ef_describe(loader, "", "  %s is %s", entry->name, program_phrase(loader, program));
}

/* ---- Built-in federates ---- */

static const struct {
    const char *name;
    bool has_settings; /* the scenario has a group for the built-in one */
    const char *absent;
} built_in[] = {
    {"weather", true, NULL},
    {"forest", true, NULL},
    {"manager", true, "no agent is managed"},
    {"recorder", false, NULL},
    {"coupling", false, "there are no agents"},
    {"fis", false, "nothing names a rule file"},
};

static void take_replacement(ef_loader *loader, json_t *written, const char *name) {
    json_t *group = json_object_get(written, name);
    json_t *program = ef_take_program(loader, group, name);
    if (json_is_true(json_object_get(program, "optional"))) {
        ef_fault(loader, ef_member_path(loader, name, "optional"),
                 "the run cannot do without %s; remove this", name);
    }
    if (strcmp(ef_text_in(group, "kind"), name) == 0) {
        json_object_del(group, "kind");
    } else {
        ef_put(loader, program, "own", json_incref(group));
        ef_put(loader, written, name, json_object());
    }
    ef_put(loader, loader->replacements, name, program);
}

void ef_take_replacements(ef_loader *loader, json_t *written) {
    for (size_t i = 0; i < EF_COUNT(built_in); i++) {
        const char *name = built_in[i].name;
        json_t *group = json_object_get(written, name);
        if (json_is_false(json_object_get(group, "external"))) {
            json_object_del(group, "external");
        }
        bool replaced =
            json_object_get(group, "command") != NULL || json_object_get(group, "external") != NULL;
        if (replaced) {
            take_replacement(loader, written, name);
            group = json_object_get(written, name);
        }
        if (built_in[i].has_settings || group == NULL) {
            continue;
        }
        if (!replaced || json_object_size(group) > 0) {
            ef_fault(loader, name,
                     "the built-in one has no settings here; to replace it, write "
                     "%s = { command = [\"./my-%s\"]; };",
                     name, name);
        }
        json_object_del(written, name);
    }
}

bool ef_has_own_settings(const ef_loader *loader, const char *name) {
    return json_object_get(json_object_get(loader->replacements, name), "own") != NULL;
}

void ef_expand_replacements(ef_loader *loader) {
    for (size_t i = 0; i < EF_COUNT(built_in); i++) {
        const char *name = built_in[i].name;
        const json_t *program = json_object_get(loader->replacements, name);
        json_t *settings = ef_federate_settings(loader, name);
        if (program == NULL) {
            continue;
        }
        if (settings == NULL && built_in[i].absent != NULL && loader->fault_count == 0) {
            ef_warn(loader, name, "is not started, because %s", built_in[i].absent);
        }
        if (settings != NULL) {
            json_t *own = json_object_get(program, "own");
            ef_allocated(loader, own == NULL || json_object_update(settings, own) == 0);
            ef_plan_set_program(loader, name, program, name);
            ef_describe(loader, "Replaced", "%s is %s", name, program_phrase(loader, program));
        }
    }
}
