#include "agents/shell.h"

#include <stdlib.h>

#include "emberfed/memory.h"

enum {
    COUNT_LIMIT = 100000
};

static ef_model *kept_if(bool built, ef_model *model) {
    if (!built && model != NULL) {
        ef_model_free(model);
    }
    return built ? model : NULL;
}

static ef_model *empty_new(const shell_type *type, const char *name, ef_error *error) {
    ef_model *self = ef_coupled_new(name, error);
    bool built = self != NULL;
    for (size_t i = 0; built && i < type->port_count; i++) {
        const shell_port *port = &type->ports[i];
        built = port->input ? ef_model_add_input(self, port->port, error)
                            : ef_model_add_output(self, port->port, error);
    }
    return kept_if(built, self);
}

/* Joins a part of the shell's port to the child's port of the same name. */
static bool expose(ef_model *shell, const shell_port *port, ef_part part, const char *child,
                   ef_error *error) {
    ef_address outer = {NULL, port->port.name, port->keeps_part ? EF_WHOLE : part};
    ef_address inner = {child, port->port.name, EF_WHOLE};
    return port->input ? ef_coupled_couple(shell, outer, inner, error)
                       : ef_coupled_couple(shell, inner, outer, error);
}

static bool join(ef_model *agent, const char *from, const char *port, const char *to,
                 ef_error *error) {
    return ef_coupled_couple(agent, (ef_address){from, port, EF_WHOLE},
                             (ef_address){to, port, EF_WHOLE}, error);
}

static bool adopt(ef_model *parent, ef_model *child, ef_error *error) {
    return parent != NULL ? ef_coupled_add(parent, child, error) : kept_if(false, child) != NULL;
}

ef_model *shell_pair_new(const shell_type *type, const char *name, ef_model *moving,
                         ef_model *fighting, ef_error *error) {
    ef_model *self = moving != NULL && fighting != NULL ? empty_new(type, name, error) : NULL;
    bool built = adopt(self, moving, error);
    built = adopt(self, fighting, error) && built &&
            join(self, "fighting", "course", "moving", error) &&
            join(self, "moving", "fix", "fighting", error);
    for (size_t i = 0; built && i < type->port_count; i++) {
        built = expose(self, &type->ports[i], EF_WHOLE, type->ports[i].served_by, error);
    }
    return kept_if(built, self);
}

ef_model *shell_new(const shell_type *type, const char *name, json_int_t count,
                    const void *settings, ef_error *error) {
    if (count < 1 || count > COUNT_LIMIT) {
        (void)ef_bad_input(error, "count: give from 1 to %d agents", COUNT_LIMIT);
        return NULL;
    }
    ef_model *top = empty_new(type, name, error);
    bool built = top != NULL;
    for (int index = 0; built && index < count; index++) {
        char *own = count == 1 ? ef_format("%s", name) : ef_format("%s.%d", name, index + 1);
        built = own != NULL
                    ? ef_coupled_add(top, type->agent_new(own, index, settings, error), error)
                    : ef_out_of_memory(error);
        for (size_t i = 0; built && i < type->port_count; i++) {
            built = expose(top, &type->ports[i], index, own, error);
        }
        free(own);
    }
    return kept_if(built, top);
}
