/* What surrounds the subject when the user gives no scenario. */
#include "cli/conform.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/files.h"

#define FEEDER "conform-feeder"
#define LISTENER "conform-listener"

static const char rules[] =
    "FUNCTION_BLOCK effort\n"
    "VAR_INPUT flame_length : REAL; END_VAR\n"
    "VAR_OUTPUT effort : REAL; END_VAR\n"
    "FUZZIFY flame_length TERM long := (0, 0) (3, 1); END_FUZZIFY\n"
    "DEFUZZIFY effort TERM hard := 2; METHOD : COGS; DEFAULT := 1; END_DEFUZZIFY\n"
    "RULEBLOCK all RULE 1 : IF flame_length IS long THEN effort IS hard; END_RULEBLOCK\n"
    "END_FUNCTION_BLOCK\n";

static const char fire[] =
    "duration = \"15 min\";\n"
    "landscape = { columns = 20; rows = 20; cell = 15; fuel = 5; };\n"
    "weather = { wind_speed = [1, 1.5, 2]; wind_from = 270; wind_height = \"midflame\";\n"
    "  moisture = { dead_1h = 6; dead_10h = 7; dead_100h = 8; herb = 60; woody = 70; }; };\n"
    "ignitions = ( { x = 112; y = 157; } );\n"
    "agents = (\n"
    "  { name = \"crew\"; x = 7; y = 157; heading = 90; speed = 2; tactic = \"patrol\";\n"
    "    rules = \"effort.fcl\"; },\n"
    "  { name = \"tanker\"; kind = \"tanker\"; x = 290; y = 0;\n"
    "    drops = ( { from = [280, 50]; to = [280, 250]; } ); },\n"
    "  { name = \"helicopter\"; kind = \"helicopter\"; x = 0; y = 290;\n"
    "    drops = ( { from = [50, 280]; to = [90, 280]; } ); }\n";

static const char agent[] = "  , { name = \"" CONFORM_SUBJECT "\"; x = 150; y = 100;\n"
                            "      external = true; optional = true; }\n";

char *conform_write_fire(const char *folder, bool with_agent, ef_error *error) {
    char *text = ef_format("%s%s);\n", fire, with_agent ? agent : "");
    char *path = ef_format("%s/fire.cfg", folder);
    bool ok = ((text != NULL && path != NULL) || ef_out_of_memory(error)) &&
              ef_write_file(folder, "effort.fcl", rules, strlen(rules), error) &&
              ef_write_file(folder, "fire.cfg", text, strlen(text), error);
    free(text);
    if (!ok) {
        free(path);
    }
    return ok ? path : NULL;
}

/* ---- The feeder ---- */

typedef struct {
    size_t ports;
    size_t events;
} feeder;

/* Round times, to meet the subject's own events; microsteps in a row; and a fuzzy stamp. */
static ef_advance time_advance(const void *state) {
    static const ef_interval lifespans_s[] = {
        {0, 0, 0, 0},
        {1, 1, 1, 1},
        {0, 0, 0, 0},
        {9, 9, 9, 9},
        {20, 20, 20, 20},
        {0.25, 0.25, 0.25, 0.25},
        {29.75, 29.75, 29.75, 29.75},
        {50, 60, 60, 70},
    };
    const feeder *self = state;
    return ef_after_fuzzy(lifespans_s[self->events % EF_COUNT(lifespans_s)]);
}

/* One message to each port in turn, and then a bag with two for all. */
static void output(const void *state, ef_context *context) {
    const feeder *self = state;
    size_t turn = self->events % (self->ports + 1);
    if (turn < self->ports) {
        ef_send(context, turn, EF_WHOLE, NULL, 0);
    }
    for (size_t i = 0; turn == self->ports && i < 2 * self->ports; i++) {
        ef_send(context, i / 2, EF_WHOLE, NULL, 0);
    }
}

static void delta_int(void *state, ef_context *context) {
    (void)context;
    ((feeder *)state)->events++;
}

static bool add_ports(ef_model *model, json_t *ports, bool (*add)(ef_model *, ef_port, ef_error *),
                      ef_error *error) {
    const char *name = NULL;
    json_t *type = NULL;
    json_object_foreach(ports, name, type) {
        if (!add(model, (ef_port){name, json_string_value(type), false}, error)) {
            return false;
        }
    }
    return true;
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    static const ef_atomic_type type = {
        .time_advance = time_advance, .output = output, .delta_int = delta_int, .free = free};
    json_t *feeds = json_object_get(setup->settings, "feeds");
    json_t *hears = json_object_get(setup->settings, "hears");
    feeder *self = calloc(1, sizeof *self);
    if (self == NULL) {
        ef_out_of_memory(error);
        return NULL;
    }
    self->ports = json_object_size(feeds);
    ef_model *model = ef_atomic_new(setup->name, &type, self, error);
    bool ok = model != NULL && add_ports(model, feeds, ef_model_add_output, error) &&
              add_ports(model, hears, ef_model_add_input, error);
    if (!ok) {
        ef_model_free(model);
    }
    return ok ? model : NULL;
}

const ef_kind conform_feeder_kind = {FEEDER, create};

/* A feeder with a port to match each of the subject's inputs, or else each of its outputs. They are
 * two, so that the one which sends hears nothing, and can run far ahead. */
static ef_plan_federate partner(const char *subject, bool feeds, const Emberfed__Declaration *all,
                                ef_plan_coupling *couplings, ef_builder *memory) {
    const char *name = feeds ? FEEDER : LISTENER;
    Emberfed__Port *const *ports = feeds ? all->inputs : all->outputs;
    json_t *types = json_object();
    for (size_t i = 0; i < (feeds ? all->n_inputs : all->n_outputs); i++) {
        couplings[i] =
            (ef_plan_coupling){.from = {feeds ? name : subject, ports[i]->name, EF_WHOLE},
                               .to = {feeds ? subject : name, ports[i]->name, EF_WHOLE}};
        json_object_set_new(types, ports[i]->name, json_string(ports[i]->type));
    }
    json_t *settings = json_pack("{s:o}", feeds ? "feeds" : "hears", types);
    char *text = json_dumps(settings, JSON_COMPACT);
    memory->failed = memory->failed || text == NULL;
    ef_plan_federate made = {.name = name, .kind = FEEDER, .settings = ef_build_text(memory, text)};
    free(text);
    json_decref(settings);
    return made;
}

bool conform_isolate(ef_plan *plan, const ef_plan_federate *subject,
                     const Emberfed__Declaration *ports, ef_builder *memory, ef_error *error) {
    size_t count = ports == NULL ? 0 : ports->n_inputs + ports->n_outputs;
    ef_plan_federate *federates = ef_build_space(memory, 3 * sizeof *federates);
    ef_plan_coupling *couplings = ef_build_space(memory, count * sizeof *couplings);
    if (memory->failed) {
        return ef_out_of_memory(error);
    }
    federates[0] = *subject;
    if (ports != NULL) {
        federates[1] = partner(subject->name, true, ports, couplings, memory);
        federates[2] = partner(subject->name, false, ports, couplings + ports->n_inputs, memory);
    }
    plan->federates = federates;
    plan->federate_count = ports == NULL ? 1 : 3;
    plan->couplings = couplings;
    plan->coupling_count = count;
    return !memory->failed || ef_out_of_memory(error);
}
