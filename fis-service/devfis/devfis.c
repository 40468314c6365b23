/*            +-> fuzzifier.0 -+   engine
 *   entry ---+      ...       +-> [rules -> operators -> inference] -> defuzzifier.0 -> ... -> exit
 *            +-> fuzzifier.n -+ */
#include "fis-service/devfis/devfis.h"

#include <stdio.h>

#include "fis-service/devfis/part.h"

#define PARAMETERS "emberfed.InferenceParameters"

enum {
    NAME_SIZE = 40
};

typedef struct {
    const char *rules;
    const char *fcl;
    ef_error *error;
} blueprint;

static const struct {
    const char *name; /* and that of its port for parameters */
    const devfis_role *role;
} engine_parts[] = {
    {"rules", &devfis_rules},
    {"operators", &devfis_operators},
    {"inference", &devfis_inference},
};

static ef_address whole(const char *model, const char *port) {
    return (ef_address){model, port, EF_WHOLE};
}

static bool add_part(const blueprint *plan, ef_model *parent, const char *name,
                     const devfis_role *role, size_t index) {
    return ef_coupled_add(parent,
                          devfis_part_new(name, role, index, plan->rules, plan->fcl, plan->error),
                          plan->error);
}

static bool add_parameter_port(ef_model *model, const char *name, ef_error *error) {
    return ef_model_add_input(model, (ef_port){name, PARAMETERS, false}, error);
}

static bool fill_engine(const blueprint *plan, ef_model *engine) {
    ef_error *error = plan->error;
    bool ok = ef_model_add_input(engine, (ef_port){"in", DEVFIS_BATCH, false}, error) &&
              ef_model_add_output(engine, (ef_port){"out", DEVFIS_BATCH, false}, error);
    ef_address last = whole(NULL, "in");
    for (size_t i = 0; ok && i < EF_COUNT(engine_parts); i++) {
        const char *name = engine_parts[i].name;
        ok = add_part(plan, engine, name, engine_parts[i].role, 0) &&
             add_parameter_port(engine, name, error) &&
             ef_coupled_couple(engine, whole(NULL, name), whole(name, "parameters"), error) &&
             ef_coupled_couple(engine, last, whole(name, "in"), error);
        last = whole(name, "out");
    }
    return ok && ef_coupled_couple(engine, last, whole(NULL, "out"), error);
}

static bool add_engine(const blueprint *plan, ef_model *model) {
    ef_error *error = plan->error;
    ef_model *engine = ef_coupled_new("engine", error);
    if (engine == NULL || !fill_engine(plan, engine)) {
        ef_model_free(engine);
        return false;
    }
    bool ok = ef_coupled_add(model, engine, error);
    for (size_t i = 0; ok && i < EF_COUNT(engine_parts); i++) {
        const char *name = engine_parts[i].name;
        ok = add_parameter_port(model, name, error) &&
             ef_coupled_couple(model, whole(NULL, name), whole("engine", name), error);
    }
    return ok;
}

/* Adds KIND.INDEX, and a port KIND_VARIABLE for its parameters. */
static bool add_variable_part(const blueprint *plan, ef_model *model, const devfis_role *role,
                              size_t index, const char *variable, char name[NAME_SIZE]) {
    const char *kind = role == &devfis_fuzzifier ? "fuzzifier" : "defuzzifier";
    char port[NAME_SIZE + EF_FIS_MAX_NAME_BYTES];
    snprintf(port, sizeof port, "%s_%s", kind, variable);
    snprintf(name, NAME_SIZE, "%s.%zu", kind, index);
    return add_part(plan, model, name, role, index) &&
           add_parameter_port(model, port, plan->error) &&
           ef_coupled_couple(model, whole(NULL, port), whole(name, "parameters"), plan->error);
}

static bool add_fuzzifiers(const blueprint *plan, ef_model *model, const ef_fis *fis) {
    bool ok = true;
    for (size_t i = 0; ok && i < ef_fis_input_count(fis); i++) {
        char name[NAME_SIZE];
        ef_address slot = {"engine", "in", (ef_part)i};
        ok =
            add_variable_part(plan, model, &devfis_fuzzifier, i, ef_fis_input_name(fis, i), name) &&
            ef_coupled_couple(model, whole("entry", "out"), whole(name, "in"), plan->error) &&
            ef_coupled_couple(model, whole(name, "out"), slot, plan->error);
    }
    return ok;
}

static bool add_defuzzifiers(const blueprint *plan, ef_model *model, const ef_fis *fis) {
    char last[NAME_SIZE] = "engine";
    for (size_t i = 0; i < ef_fis_output_count(fis); i++) {
        char name[NAME_SIZE];
        if (!add_variable_part(plan, model, &devfis_defuzzifier, i, ef_fis_output_name(fis, i),
                               name) ||
            !ef_coupled_couple(model, whole(last, "out"), whole(name, "in"), plan->error)) {
            return false;
        }
        snprintf(last, sizeof last, "%s", name);
    }
    return ef_coupled_couple(model, whole(last, "out"), whole("exit", "in"), plan->error);
}

static bool add_ends(const blueprint *plan, ef_model *model) {
    ef_error *error = plan->error;
    return ef_model_add_input(model, (ef_port){"request", devfis_entry.in_type, false}, error) &&
           add_parameter_port(model, "parameters", error) &&
           ef_model_add_output(model, (ef_port){"answer", devfis_exit.out_type, false}, error) &&
           add_part(plan, model, "entry", &devfis_entry, 0) &&
           add_part(plan, model, "exit", &devfis_exit, 0) &&
           ef_coupled_couple(model, whole(NULL, "request"), whole("entry", "in"), error) &&
           ef_coupled_couple(model, whole(NULL, "parameters"), whole("entry", "parameters"),
                             error) &&
           ef_coupled_couple(model, whole("exit", "out"), whole(NULL, "answer"), error);
}

ef_model *devfis_new(const char *name, const char *rules, const char *fcl, ef_error *error) {
    const blueprint plan = {rules, fcl, error};
    ef_fis *fis = ef_fis_parse(rules, fcl, error);
    ef_model *model = NULL;
    if (fis != NULL && ef_fis_input_count(fis) == 0) {
        (void)ef_bad_input(error, "%s: DEVFIS needs an input to fuzzify; declare one", rules);
    } else if (fis != NULL) {
        model = ef_coupled_new(name, error);
    }
    if (model != NULL &&
        !(add_ends(&plan, model) && add_engine(&plan, model) && add_fuzzifiers(&plan, model, fis) &&
          add_defuzzifiers(&plan, model, fis))) {
        ef_model_free(model);
        model = NULL;
    }
    ef_fis_free(fis);
    return model;
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    json_t *rules = json_object_get(setup->settings, "rules");
    void *only = json_object_size(rules) == 1 ? json_object_iter(rules) : NULL;
    if (only == NULL || !json_is_string(json_object_iter_value(only))) {
        (void)ef_bad_input(error, "rules must map one name to the text of an FCL file");
        return NULL;
    }
    return devfis_new(setup->name, json_object_iter_key(only),
                      json_string_value(json_object_iter_value(only)), error);
}

const ef_kind devfis_kind = {"devfis", create};
