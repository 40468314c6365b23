/* A scenario that lists its federates and couplings outright. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "lib/scenario/programs.h"
#include "lib/scenario/rule_models.h"
#include "lib/scenario/rules.h"
#include "lib/scenario/topics.h"
#include "lib/scenario/tuning.h"
#include "lib/scenario/zones.h"

/* Kinds whose settings are checked and made normal. Any other's pass as they were written. */
static const struct {
    const char *kind;
    const ef_setting *settings;
} schemas[] = {
    {"devfis", ef_devfis_settings},
    {"fis", ef_fis_settings},
    {"observations", ef_observations_settings},
    {"optimiser", ef_optimiser_settings},
    {"room", ef_room_settings},
    {"switch", ef_switch_settings},
    {"zone-display", ef_zone_display_settings},
    {"zone-ground", ef_zone_ground_settings},
    {"zone-propagation", ef_zone_propagation_settings},
    {"zone-weather", ef_zone_weather_settings},
};

/* The same, for kinds whose ports are known here too. */
typedef struct {
    const char *kind;
    const ef_setting *settings;
    ef_kind_check *check;
} ported_schema;

static const ported_schema ported_schemas[] = {
    {"automaton", ef_automaton_settings, ef_check_automaton},
    {"generator", ef_generator_settings, ef_check_generator},
    {"observer", ef_observer_settings, ef_check_observer},
};

static const ported_schema *ported_schema_of(const char *kind) {
    for (size_t i = 0; i < EF_COUNT(ported_schemas); i++) {
        if (strcmp(ported_schemas[i].kind, kind) == 0) {
            return &ported_schemas[i];
        }
    }
    return NULL;
}

static json_t *read_any_group(ef_loader *loader, const ef_setting *setting, json_t *written,
                              const char *path) {
    return json_is_object(written) ? json_incref(written)
                                   : ef_wrong_type(loader, setting, written, path, "a group");
}

static const ef_setting federate_settings[] = {
    {"name", ef_read_name, .required = true, .example = "\"room\""},
    {"kind", ef_read_name, .example = "\"fis\""},
    {"settings", read_any_group, .fallback = "{}"},
    {"executive", ef_read_flag, .fallback = "false"},
    {.members = ef_program_settings},
    {0},
};

static const ef_setting coupling_settings[] = {
    {"from", ef_read_text, .required = true, .example = "\"model.port\""},
    {"to", ef_read_text, .required = true, .example = "\"model.port[0]\""},
    {0},
};

static const ef_setting settings[] = {
    {.members = ef_run_settings},
    {"federates", ef_read_list, .members = federate_settings, .required = true,
     .example = "( { name = \"rules\"; kind = \"fis\"; settings = { ... }; } )"},
    {"couplings", ef_read_list, .members = coupling_settings, .fallback = "()",
     .example = "( { from = \"model.port\"; to = \"model.port[0]\"; } )"},
    {0},
};

static json_t *settings_of(ef_loader *loader, const json_t *federate, const char *path) {
    json_t *written = json_object_get(federate, "settings");
    const ported_schema *ported = ported_schema_of(ef_text_in(federate, "kind"));
    if (json_is_object(written) && ported != NULL) {
        const char *group = ef_member_path(loader, path, "settings");
        json_t *normal = ef_read_members(loader, ported->settings, written, group);
        if (ef_is_sound(normal)) {
            ported->check(loader, normal, group);
        }
        return normal;
    }
    for (size_t i = 0; json_is_object(written) && i < EF_COUNT(schemas); i++) {
        if (strcmp(schemas[i].kind, ef_text_in(federate, "kind")) == 0) {
            return ef_read_members(loader, schemas[i].settings, written,
                                   ef_member_path(loader, path, "settings"));
        }
    }
    return json_incref(written);
}

static const char *kind_of(ef_loader *loader, const json_t *federate, const char *path) {
    if (json_object_get(federate, "kind") != NULL) {
        return ef_text_in(federate, "kind");
    }
    if (!ef_names_program(federate)) {
        ef_fault(loader, ef_member_path(loader, path, "kind"),
                 "is missing; write kind = \"fis\", or give a command");
    }
    return EF_PLUG_IN_KIND;
}

static void expand_federates(ef_loader *loader) {
    const json_t *federates = json_object_get(loader->settings, "federates");
    if (json_is_array(federates) && json_array_size(federates) == 0) {
        ef_fault(loader, "federates", "is empty; list at least one");
    }
    for (size_t i = 0; i < json_array_size(federates); i++) {
        const json_t *federate = json_array_get(federates, i);
        const char *path = ef_item_path(loader, "federates", i);
        const char *name = ef_text_in(federate, "name");
        if (*name != '\0' && ef_take_name(loader, name, ef_member_path(loader, path, "name"))) {
            ef_plan_add_federate(loader, name, kind_of(loader, federate, path),
                                 settings_of(loader, federate, path),
                                 json_is_true(json_object_get(federate, "executive")));
            ef_plan_set_program(loader, name, federate, path);
        }
    }
}

/* A model's name may hold dots, so the port follows the last one. */
static bool parse_address(ef_loader *loader, const char *text, ef_address *address) {
    const char *dot = strrchr(text, '.');
    size_t length = dot != NULL ? strcspn(dot + 1, "[] ") : 0;
    if (length == 0 || dot == text) {
        return false;
    }
    *address = ef_whole_port(ef_phrase(loader, "%.*s", (int)(dot - text), text),
                             ef_phrase(loader, "%.*s", (int)length, dot + 1));
    const char *rest = dot + 1 + length;
    if (*rest != '[') {
        return *rest == '\0';
    }
    size_t digits = strspn(rest + 1, "0123456789");
    errno = 0;
    address->part = strtoll(rest + 1, NULL, 10);
    return digits > 0 && errno == 0 && strcmp(rest + 1 + digits, "]") == 0;
}

static void refuse_model(ef_loader *loader, const char *model, const char *path) {
    size_t count = loader->federates.count;
    const char **names = calloc(count + 1, sizeof *names);
    if (names == NULL) {
        ef_allocated(loader, false);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        names[i] = loader->federates.items[i].name;
    }
    ef_fault(loader, path, "no federate is named %s; %s", model,
             count > 0 ? ef_suggest(loader, model, names, count) : "list it in federates");
    free(names);
}

static bool read_end(ef_loader *loader, const json_t *coupling, const char *group, const char *end,
                     ef_address *address) {
    const char *text = ef_text_in(coupling, end);
    const char *path = ef_member_path(loader, group, end);
    if (*text == '\0') {
        return false;
    }
    if (!parse_address(loader, text, address)) {
        ef_fault(loader, path,
                 "\"%s\" is not an address; write \"model.port\", or \"model.port[0]\" for a part",
                 text);
        return false;
    }
    if (ef_federate_settings(loader, address->model) == NULL) {
        refuse_model(loader, address->model, path);
        return false;
    }
    return true;
}

/* The name of a port's payload, or NULL if that is not known. */
static const char *payload_of(ef_loader *loader, ef_address address, const char *side,
                              const char *path) {
    for (size_t i = 0; i < loader->federates.count; i++) {
        const ef_plan_federate *federate = &loader->federates.items[i];
        if (strcmp(federate->name, address.model) == 0 &&
            ported_schema_of(federate->kind) != NULL) {
            return ef_port_payload(loader, ef_federate_settings(loader, address.model), side,
                                   address, path);
        }
    }
    return NULL;
}

static void check_ports(ef_loader *loader, ef_address from, ef_address to, const char *path) {
    const char *sent = payload_of(loader, from, "outputs", ef_member_path(loader, path, "from"));
    const char *taken = payload_of(loader, to, "inputs", ef_member_path(loader, path, "to"));
    if (sent != NULL && taken != NULL && strcmp(sent, taken) != 0) {
        ef_fault(loader, path, "%s.%s sends %s, but %s.%s takes %s; choose another port",
                 from.model, from.port, sent, to.model, to.port, taken);
    }
}

static void expand_couplings(ef_loader *loader) {
    const json_t *couplings = json_object_get(loader->settings, "couplings");
    json_t *seen = json_object();
    for (size_t i = 0; i < json_array_size(couplings); i++) {
        const json_t *coupling = json_array_get(couplings, i);
        const char *path = ef_item_path(loader, "couplings", i);
        ef_address from;
        ef_address to;
        bool has_source = read_end(loader, coupling, path, "from", &from);
        if (!read_end(loader, coupling, path, "to", &to) || !has_source) {
            continue;
        }
        const char *key = ef_phrase(loader, "%s\n%s\n%lld\n%s\n%s\n%lld", from.model, from.port,
                                    (long long)from.part, to.model, to.port, (long long)to.part);
        if (json_object_get(seen, key) != NULL) {
            ef_fault(loader, path, "is the same as %s; remove one", ef_text_in(seen, key));
        }
        ef_put(loader, seen, key, json_string(path));
        check_ports(loader, from, to, path);
        ef_plan_add_coupling(loader, from, to, path);
    }
    json_decref(seen);
}

static ef_scenario_step *const steps[] = {ef_expand_run, expand_federates, expand_couplings,
                                          ef_check_zones, NULL};

const ef_scenario_form ef_listed_form = {settings, steps};
