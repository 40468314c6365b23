#include "lib/scenario/rule_models.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/automaton.h"
#include "lib/scenario/federation.h"
#include "lib/scenario/rules.h"

static json_t *read_state(ef_loader *loader, const ef_setting *setting, json_t *written,
                          const char *path) {
    return json_is_object(written) ? json_incref(written)
                                   : ef_wrong_type(loader, setting, written, path, "a group");
}

/* A duration starts with a digit, and a rule file's name that does too ends in .fcl. */
static json_t *read_lifespan(ef_loader *loader, const ef_setting *setting, json_t *written,
                             const char *path) {
    const char *text = json_string_value(written);
    bool is_file = text != NULL && (*text < '0' || *text > '9' || strcasestr(text, ".fcl") != NULL);
    return (is_file ? ef_read_rule_file : ef_read_quantity)(loader, setting, written, path);
}

const ef_setting ef_automaton_settings[] = {
    {"state", read_state, .required = true, .example = "{ phase = \"OFF\"; warmth = 20; }"},
    {"delta_int", .read = ef_read_rule_file},
    {"delta_ext", .read = ef_read_rule_file},
    {"lambda", .read = ef_read_rule_file},
    {"ta", read_lifespan, EF_A_TIME},
    {0},
};

static const ef_setting event_settings[] = {
    {"time", ef_read_quantity, "time_s", .required = true, .example = "\"10 s\"", EF_A_TIME},
    {"port", ef_read_text, .required = true, .example = "\"on\""},
    {"value", ef_read_quantity, .fallback = "0", .least = -INFINITY, .most = INFINITY},
    {0},
};

const ef_setting ef_generator_settings[] = {
    {"events", ef_read_list, .members = event_settings, .required = true,
     .example = "( { time = \"10 s\"; port = \"on\"; } )"},
    {"period", ef_read_quantity, "period_s", EF_A_STEP},
    {0},
};

const ef_setting ef_observer_settings[] = {{0}};

static void add_port(ef_loader *loader, json_t *settings, const char *side, const char *name,
                     const char *payload) {
    ef_put(loader, json_object_get(settings, side), name, json_string(payload));
}

static void start_ports(ef_loader *loader, json_t *settings) {
    ef_put(loader, settings, "inputs", json_object());
    ef_put(loader, settings, "outputs", json_object());
}

void ef_check_automaton(ef_loader *loader, json_t *settings, const char *path) {
    ef_automaton model;
    ef_error error = {0};
    if (ef_automaton_init(&model, settings, &error)) {
        start_ports(loader, settings);
        for (size_t i = 0; ef_automaton_input(&model, i) != NULL; i++) {
            add_port(loader, settings, "inputs", ef_automaton_input(&model, i), "Signal");
        }
        for (size_t i = 0; ef_automaton_output(&model, i) != NULL; i++) {
            add_port(loader, settings, "outputs", ef_automaton_output(&model, i), "Signal");
        }
        add_port(loader, settings, "outputs", EF_STEPS_PORT, "RuleSteps");
    } else {
        ef_fault_from(loader, path, &error);
    }
    ef_automaton_free(&model);
}

void ef_check_generator(ef_loader *loader, json_t *settings, const char *path) {
    const json_t *events = json_object_get(settings, "events");
    start_ports(loader, settings);
    double last_s = 0;
    for (size_t i = 0; i < json_array_size(events); i++) {
        const json_t *event = json_array_get(events, i);
        const char *place = ef_item_path(loader, ef_member_path(loader, path, "events"), i);
        double time_s = ef_number_in(event, "time_s");
        if (time_s < last_s) {
            ef_fault(loader, place, "comes before the event above it; put them in order of time");
        } else if (time_s >= ef_number_in(settings, "period_s")) {
            ef_fault(loader, place, "is not within the period; make that longer");
        }
        last_s = time_s;
        add_port(loader, settings, "outputs", ef_text_in(event, "port"), "Signal");
    }
}

void ef_check_observer(ef_loader *loader, json_t *settings, const char *path) {
    (void)path;
    start_ports(loader, settings);
    add_port(loader, settings, "inputs", "steps", "RuleSteps");
    add_port(loader, settings, "inputs", "signal", "Signal");
}

const char *ef_port_payload(ef_loader *loader, const json_t *settings, const char *side,
                            ef_address address, const char *path) {
    json_t *ports = json_object_get(settings, side);
    const char *payload = json_string_value(json_object_get(ports, address.port));
    if (!json_is_object(ports) || payload != NULL) {
        return payload;
    }
    const char **names = calloc(json_object_size(ports) + 1, sizeof *names);
    if (names == NULL) {
        ef_allocated(loader, false);
        return NULL;
    }
    size_t count = 0;
    for (void *at = json_object_iter(ports); at != NULL; at = json_object_iter_next(ports, at)) {
        names[count++] = json_object_iter_key(at);
    }
    ef_fault(loader, path, "%s is not among the %s of %s; %s", address.port, side, address.model,
             count > 0 ? ef_suggest(loader, address.port, names, count) : "it has none");
    free(names);
    return NULL;
}
