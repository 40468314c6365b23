#include "agents/crew.h"

#include "agents/crew_settings.h"
#include "agents/shell.h"

/* A patrol has all but the last two. */
static const shell_port PORTS[] = {
    {{"cellState", "emberfed.CellState", false}, "fighting", true, false},
    {{"answer", "emberfed.InferenceAnswer", false}, "fighting", true, false},
    {{"position", "emberfed.Position", false}, "moving", false, false},
    {{"ffAction", "emberfed.FireFight", false}, "fighting", false, false},
    {{"report", "emberfed.AgentReport", false}, "fighting", false, false},
    {{"ask", "emberfed.InferenceRequest", false}, "fighting", false, false},
    {{"order", "emberfed.Order", false}, "fighting", true, false},
    {{"status", "emberfed.OrderStatus", false}, "fighting", false, false},
};

static ef_model *crew_new(const char *name, int index, const void *given, ef_error *error);

static const shell_type PATROLS = {PORTS, EF_COUNT(PORTS) - 2, crew_new};
static const shell_type LINE_CREWS = {PORTS, EF_COUNT(PORTS), crew_new};

static const shell_type *type_of(const crew_settings *settings) {
    return settings->patrols ? &PATROLS : &LINE_CREWS;
}

static ef_model *crew_new(const char *name, int index, const void *given, ef_error *error) {
    const crew_settings *settings = given;
    ef_model *moving = moving_new(name, &settings->moving, error);
    if (moving == NULL) {
        return NULL;
    }
    ef_model *fighting = settings->patrols
                             ? patrol_new(name, &settings->patrol, settings->seed, error)
                             : line_crew_new(name, index, &settings->line, error);
    return shell_pair_new(type_of(settings), name, moving, fighting, error);
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    crew_settings settings;
    ef_model *top = NULL;
    if (crew_settings_read(&settings, setup, error)) {
        top = shell_new(type_of(&settings), setup->name, settings.count, &settings, error);
    }
    crew_settings_free(&settings);
    return top;
}

const ef_kind crew_kind = {"crew", create};
