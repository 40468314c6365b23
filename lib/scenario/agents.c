/* What all agents share: names, places, and couplings to the coupling manager and the recorder. */
#include "lib/scenario/agents.h"

#include <string.h>

#include "emberfed/kind.h"
#include "lib/scenario/ground.h"
#include "lib/scenario/plug_ins.h"
#include "lib/scenario/programs.h"

enum {
    DESCRIBED_LIMIT = 20
};

/* The first is the default. */
static const ef_agent_kind *const kinds[] = {&ef_crew_kind, &ef_tanker_kind, &ef_helicopter_kind};

static const char *const reserved_names[] = {"forest",  "weather",  "coupling",   "fis",
                                             "manager", "recorder", "coordinator"};

const ef_setting ef_agent_settings[] = {
    {"name", ef_read_name, .required = true, .example = "\"alpha\""},
    {"kind", .read = ef_read_text},
    {"count", ef_read_whole, .least = 1, .most = EF_AGENT_LIMIT, .fallback = "1"},
    {.members = ef_position_settings},
    {"start", ef_read_quantity, "start_s", EF_A_TIME, .fallback = "0"},
    {0},
};

static const ef_agent_kind *kind_named(const char *name) {
    for (size_t i = 0; i < EF_COUNT(kinds); i++) {
        if (strcmp(kinds[i]->name, name) == 0) {
            return kinds[i];
        }
    }
    return &ef_plug_in_kind;
}

static json_t *read_kind(ef_loader *loader, json_t *written, const char *path) {
    if (written == NULL) {
        return json_string(kinds[0]->name);
    }
    const char *names[EF_COUNT(kinds) + 1] = {0};
    for (size_t i = 0; i < EF_COUNT(kinds); i++) {
        names[i] = kinds[i]->name;
    }
    ef_setting choice = {.choices = names};
    return ef_read_choice(loader, &choice, written, ef_member_path(loader, path, "kind"));
}

static json_t *read_built_in(ef_loader *loader, json_t *written, const char *path) {
    json_t *kind = read_kind(loader, json_object_get(written, "kind"), path);
    if (!json_is_string(kind)) {
        return kind;
    }
    const ef_setting *table = kind_named(json_string_value(kind))->settings;
    json_t *normal = ef_read_members(loader, table, written, path);
    ef_put(loader, normal, "kind", kind);
    return normal;
}

json_t *ef_read_agent(ef_loader *loader, const ef_setting *setting, json_t *written,
                      const char *path) {
    if (!json_is_object(written)) {
        return ef_wrong_type(loader, setting, written, path, "a group");
    }
    json_t *program = ef_take_program(loader, written, path);
    bool is_built_in = kind_named(ef_text_in(written, "kind")) != &ef_plug_in_kind;
    json_t *normal = ef_names_program(program) && !is_built_in
                         ? ef_read_plug_in(loader, written, path)
                         : read_built_in(loader, written, path);
    if (json_is_object(normal)) {
        ef_put(loader, normal, "program", json_incref(program));
    }
    json_decref(program);
    return normal;
}

static bool is_reserved(const char *name) {
    for (size_t i = 0; i < EF_COUNT(reserved_names); i++) {
        if (strcmp(name, reserved_names[i]) == 0) {
            return true;
        }
    }
    return strncmp(name, "forest.", strlen("forest.")) == 0;
}

/* Several agents of one entry are NAME.1, NAME.2 and so on in the results. */
static bool take_names(ef_loader *loader, const ef_agent_entry *entry) {
    const char *path = ef_member_path(loader, entry->path, "name");
    if (is_reserved(entry->name)) {
        ef_fault(loader, path, "\"%s\" is reserved for a built-in federate; choose another",
                 entry->name);
        return false;
    }
    bool ok = *entry->name != '\0' && ef_take_name(loader, entry->name, path);
    for (ef_part i = 1; ok && entry->count > 1 && i <= entry->count; i++) {
        ok = ef_take_name(loader, ef_phrase(loader, "%s.%lld", entry->name, (long long)i), path);
    }
    return ok;
}

static void place(ef_loader *loader, const ef_agent_entry *entry) {
    ef_spot spot;
    if (!ef_find_position(loader, entry->settings, entry->path, &spot)) {
        return;
    }
    if (!spot.on_map) {
        ef_fault(loader, entry->path, "%s; move the agent onto it",
                 ef_off_map_phrase(loader, spot));
        return;
    }
    for (const ef_setting *row = ef_position_settings; row->name != NULL; row++) {
        json_object_del(entry->settings, row->name);
    }
    ef_put(loader, entry->settings, "x_m", json_real(spot.x_m));
    ef_put(loader, entry->settings, "y_m", json_real(spot.y_m));
    ef_put(loader, entry->settings, "grid", ef_grid_to_json(ef_landscape_grid(loader->landscape)));
}

static void couple(ef_loader *loader, const ef_agent_kind *kind, const ef_agent_entry *entry) {
    ef_address position = ef_whole_port(entry->name, "position");
    if (kind->flies) {
        ef_plan_add_coupling(loader, ef_whole_port(entry->name, "ffAction"),
                             ef_whole_port("forest", "inFireFight"), entry->path);
    } else {
        ef_plan_add_coupling(loader, position, ef_whole_port("coupling", "agentPos"), entry->path);
    }
    ef_plan_add_coupling(loader, position, ef_whole_port("recorder", "position"), entry->path);
    ef_plan_add_coupling(loader, ef_whole_port(entry->name, "report"),
                         ef_whole_port("recorder", "report"), entry->path);
}

static void expand_entry(ef_loader *loader, json_t *given, size_t index) {
    const ef_agent_kind *kind = kind_named(ef_text_in(given, "kind"));
    ef_agent_entry entry = {.path = ef_item_path(loader, "agents", index),
                            .name = ef_text_in(given, "name"),
                            .count = json_integer_value(json_object_get(given, "count")),
                            .settings = json_copy(given)};
    json_object_del(entry.settings, "name");
    json_object_del(entry.settings, "kind");
    json_object_del(entry.settings, "program");
    bool named = take_names(loader, &entry);
    const char *where = "where its program puts it";
    if (kind != &ef_plug_in_kind || ef_has_position(entry.settings)) {
        place(loader, &entry);
        where = ef_phrase(loader, "at x %.10g, y %.10g", ef_number_in(entry.settings, "x_m"),
                          ef_number_in(entry.settings, "y_m"));
    }
    double start_s = ef_number_in(given, "start_s");
    if (start_s > ef_run_duration_s(loader)) {
        ef_warn(loader, ef_member_path(loader, entry.path, "start"),
                "%s is after the end of the run, so %s does nothing",
                ef_duration_phrase(loader, start_s), entry.name);
    }
    couple(loader, kind, &entry);
    const char *details = kind->expand(loader, &entry);
    if (strcmp(ef_text_in(entry.settings, "tactic"), "managed") == 0 &&
        json_object_get(loader->settings, "manager") == NULL) {
        ef_warn(loader, entry.path, "%s is managed, but there is no manager to give it orders",
                entry.name);
    }
    if (index < DESCRIBED_LIMIT) {
        ef_describe(loader, index == 0 ? "Agents" : "", "%s: %lld %s%s %s, from %s\n%s", entry.name,
                    (long long)entry.count, kind->name, entry.count == 1 ? "" : "s", where,
                    ef_duration_phrase(loader, start_s), details);
    }
    if (named) {
        ef_plan_add_federate(loader, entry.name, kind->name, entry.settings, false);
        ef_start_agent_by(loader, &entry, json_object_get(given, "program"));
    } else {
        json_decref(entry.settings);
    }
}

/* The coupling manager then renews what agents with a radius see when the weather changes. */
static void couple_weather(ef_loader *loader, const json_t *agents) {
    for (size_t i = 0; i < json_array_size(agents); i++) {
        const json_t *given = json_array_get(agents, i);
        if (!kind_named(ef_text_in(given, "kind"))->flies &&
            strcmp(ef_text_in(given, "tactic"), "patrol") != 0) {
            ef_plan_add_coupling(loader, ef_whole_port("weather", "weather"),
                                 ef_whole_port("coupling", "weather"), "agents");
            return;
        }
    }
}

void ef_expand_agents(ef_loader *loader) {
    const json_t *agents = json_object_get(loader->settings, "agents");
    size_t count = json_array_size(agents);
    if (count > 0 && loader->landscape != NULL) {
        json_t *grid = ef_grid_to_json(ef_landscape_grid(loader->landscape));
        ef_plan_add_federate(loader, "coupling", "coupling", json_pack("{so}", "grid", grid), true);
        couple_weather(loader, agents);
    }
    json_int_t total = 0;
    for (size_t i = 0; i < count; i++) {
        json_t *given = json_array_get(agents, i);
        total += json_integer_value(json_object_get(given, "count"));
        if (total > EF_AGENT_LIMIT) {
            ef_fault(loader, "agents", "there are over %d in all; use fewer", EF_AGENT_LIMIT);
            return;
        }
        if (json_is_object(given)) {
            expand_entry(loader, given, i);
        }
    }
    if (count == 0) {
        ef_describe(loader, "Agents", "none");
    } else if (count > DESCRIBED_LIMIT) {
        ef_describe(loader, "", "and %zu more entries", count - DESCRIBED_LIMIT);
    }
}
