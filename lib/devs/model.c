/* Making models, and their ports. */
#include "lib/devs/model.h"

#include <stdlib.h>
#include <string.h>

static void free_port(ef_model_port *port) {
    free((char *)port->port.name);
    free((char *)port->port.type);
    free(port->links.items);
    free(port);
}

static void free_ports(ef_port_list *ports) {
    for (size_t i = 0; i < ports->count; i++) {
        free_port(ports->items[i]);
    }
    free(ports->items);
}

void ef_model_free(ef_model *self) {
    if (self == NULL) {
        return;
    }
    for (size_t i = 0; i < self->children.count; i++) {
        ef_model_free(self->children.items[i]);
    }
    if (self->type != NULL && self->type->free != NULL) {
        self->type->free(self->state);
    }
    free_ports(&self->inputs);
    free_ports(&self->outputs);
    free(self->children.items);
    free(self->delays.items);
    free(self->name);
    free(self);
}

static bool add_port(ef_model *self, ef_port port, bool is_output, ef_error *error) {
    ef_port_list *ports = is_output ? &self->outputs : &self->inputs;
    if (port.name == NULL || port.type == NULL) {
        return ef_fail(error, "%s: a port needs a name and a payload type", self->name);
    }
    for (size_t i = 0; i < ports->count; i++) {
        if (strcmp(ports->items[i]->port.name, port.name) == 0) {
            return ef_fail(error, "%s: two ports are named %s", self->name, port.name);
        }
    }
    ef_model_port *added = malloc(sizeof *added);
    if (added == NULL) {
        return ef_out_of_memory(error);
    }
    *added = (ef_model_port){
        .port = {strdup(port.name), strdup(port.type), port.bulk},
        .owner = self,
        .index = ports->count,
        .is_output = is_output,
    };
    if (added->port.name == NULL || added->port.type == NULL || !EF_PUSH(*ports, added)) {
        free_port(added);
        return ef_out_of_memory(error);
    }
    return true;
}

bool ef_model_add_input(ef_model *self, ef_port port, ef_error *error) {
    return add_port(self, port, false, error);
}

bool ef_model_add_output(ef_model *self, ef_port port, ef_error *error) {
    return add_port(self, port, true, error);
}

ef_model *ef_coupled_new(const char *name, ef_error *error) {
    ef_model *self = calloc(1, sizeof *self);
    char *own_name = strdup(name);
    if (self == NULL || own_name == NULL) {
        free(self);
        free(own_name);
        ef_out_of_memory(error);
        return NULL;
    }
    self->name = own_name;
    self->rank = EF_NO_RANK;
    return self;
}

ef_model *ef_atomic_new(const char *name, const ef_atomic_type *type, void *state,
                        ef_error *error) {
    ef_model *self = ef_coupled_new(name, error);
    if (self == NULL) {
        if (type->free != NULL) {
            type->free(state);
        }
        return NULL;
    }
    self->type = type;
    self->state = state;
    bool ok = type->time_advance != NULL || ef_fail(error, "%s: has no time_advance", name);
    for (size_t i = 0; ok && i < type->input_count; i++) {
        ok = add_port(self, type->inputs[i], false, error);
    }
    for (size_t i = 0; ok && i < type->output_count; i++) {
        ok = add_port(self, type->outputs[i], true, error);
    }
    if (!ok) {
        ef_model_free(self);
        return NULL;
    }
    return self;
}

const char *ef_model_name(const ef_model *self) {
    return self->name;
}

const ef_port *ef_model_input(const ef_model *self, size_t index) {
    return index < self->inputs.count ? &self->inputs.items[index]->port : NULL;
}

const ef_port *ef_model_output(const ef_model *self, size_t index) {
    return index < self->outputs.count ? &self->outputs.items[index]->port : NULL;
}

void ef_model_make_executive(ef_model *self) {
    self->executive = true;
}

bool ef_model_is_executive(const ef_model *self) {
    return self->executive;
}

bool ef_model_watches_couplings(const ef_model *self) {
    return self->type != NULL && self->type->coupling_changed != NULL;
}

bool ef_model_set_delay(ef_model *self, size_t input, size_t output, double least_s,
                        ef_error *error) {
    if (input >= self->inputs.count || output >= self->outputs.count || !(least_s >= 0.0)) {
        return ef_fail(error, "%s: a delay needs an input, an output and a time of 0 or more",
                       self->name);
    }
    return EF_PUSH(self->delays, (ef_model_delay){input, output, least_s}) ||
           ef_out_of_memory(error);
}

bool ef_model_set_period(ef_model *self, double period_s, ef_error *error) {
    if (!(period_s > 0.0 && isfinite(period_s))) {
        return ef_fail(error, "%s: a period must be finite and above 0", self->name);
    }
    self->period_s = period_s;
    return true;
}

double ef_model_delay_s(const ef_model *self, size_t input, size_t output) {
    if (self->period_s > 0.0) {
        return INFINITY;
    }
    for (size_t i = self->delays.count; i > 0; i--) {
        const ef_model_delay *delay = &self->delays.items[i - 1];
        if (delay->input == input && delay->output == output) {
            return delay->least_s;
        }
    }
    return 0.0;
}

bool ef_model_each_atomic(ef_model *self, bool (*visit)(ef_model *atomic, void *data), void *data) {
    if (self->type != NULL) {
        return visit(self, data);
    }
    for (size_t i = 0; i < self->children.count; i++) {
        if (!ef_model_each_atomic(self->children.items[i], visit, data)) {
            return false;
        }
    }
    return true;
}

void ef_model_blame(const ef_model *self, ef_error *error) {
    ef_error_prefix(error, "%s", self->name);
    for (const ef_model *above = self->parent; above != NULL; above = above->parent) {
        ef_error_set(error, error->status, "%s/%s", above->name, error->message);
    }
}
