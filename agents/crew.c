#include "agents/crew.h"

#include <stdlib.h>

#include "agents/crew_settings.h"
#include "emberfed/memory.h"

/* A port of a crew, of its federate, and of the part of the crew that serves it. */
typedef struct {
    ef_port port;
    bool input;
    const char *served_by;
} crew_port;

static const crew_port PORTS[] = {
    {{"cellState", "emberfed.CellState", false}, true, "fighting"},
    {{"answer", "emberfed.InferenceAnswer", false}, true, "fighting"},
    {{"position", "emberfed.Position", false}, false, "moving"},
    {{"ffAction", "emberfed.FireFight", false}, false, "fighting"},
    {{"report", "emberfed.AgentReport", false}, false, "fighting"},
    {{"ask", "emberfed.InferenceRequest", false}, false, "fighting"},
};

static ef_model *kept_if(bool built, ef_model *model) {
    if (!built && model != NULL) {
        ef_model_free(model);
    }
    return built ? model : NULL;
}

static ef_model *shell_new(const char *name, ef_error *error) {
    ef_model *self = ef_coupled_new(name, error);
    bool built = self != NULL;
    for (size_t i = 0; built && i < EF_COUNT(PORTS); i++) {
        built = PORTS[i].input ? ef_model_add_input(self, PORTS[i].port, error)
                               : ef_model_add_output(self, PORTS[i].port, error);
    }
    return kept_if(built, self);
}

/* Joins a part of the shell's port to the child's port of the same name. */
static bool expose(ef_model *shell, const crew_port *port, ef_part part, const char *child,
                   ef_error *error) {
    ef_address outer = {NULL, port->port.name, part};
    ef_address inner = {child, port->port.name, EF_WHOLE};
    return port->input ? ef_coupled_couple(shell, outer, inner, error)
                       : ef_coupled_couple(shell, inner, outer, error);
}

static bool join(ef_model *crew, const char *from, const char *port, const char *to,
                 ef_error *error) {
    return ef_coupled_couple(crew, (ef_address){from, port, EF_WHOLE},
                             (ef_address){to, port, EF_WHOLE}, error);
}

static ef_model *crew_new(const char *name, const crew_settings *settings, uint64_t seed,
                          ef_error *error) {
    ef_model *self = shell_new(name, error);
    bool built = self != NULL &&
                 ef_coupled_add(self, moving_new(name, &settings->moving, error), error) &&
                 ef_coupled_add(self, patrol_new(name, &settings->patrol, seed, error), error) &&
                 join(self, "fighting", "course", "moving", error) &&
                 join(self, "moving", "fix", "fighting", error);
    for (size_t i = 0; built && i < EF_COUNT(PORTS); i++) {
        built = expose(self, &PORTS[i], EF_WHOLE, PORTS[i].served_by, error);
    }
    return kept_if(built, self);
}

static bool add_crew(ef_model *top, int index, const crew_settings *settings, const ef_setup *setup,
                     ef_error *error) {
    char *name = settings->count == 1 ? ef_format("%s", setup->name)
                                      : ef_format("%s.%d", setup->name, index + 1);
    if (name == NULL) {
        return ef_out_of_memory(error);
    }
    bool added = ef_coupled_add(top, crew_new(name, settings, setup->seed, error), error);
    for (size_t i = 0; added && i < EF_COUNT(PORTS); i++) {
        added = expose(top, &PORTS[i], index, name, error);
    }
    free(name);
    return added;
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    crew_settings settings;
    if (!crew_settings_read(&settings, setup, error)) {
        return NULL;
    }
    ef_model *top = shell_new(setup->name, error);
    bool built = top != NULL;
    for (int index = 0; built && index < settings.count; index++) {
        built = add_crew(top, index, &settings, setup, error);
    }
    return kept_if(built, top);
}

const ef_kind crew_kind = {"crew", create};
