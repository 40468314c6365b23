/* The ports that a federate declares in its first done. */
#include "coordinator/federation.h"

#include <string.h>

enum {
    PORT_LIMIT = 1024 /* inputs, and outputs, of one federate */
};

static bool check_ports(federation *self, const member *who, Emberfed__Port *const *ports,
                        size_t count) {
    if (count > PORT_LIMIT) {
        return federation_fail(self, "%s: declared %zu ports; the limit is %d each way", who->name,
                               count, PORT_LIMIT);
    }
    for (size_t i = 0; i < count; i++) {
        if (!text_is_name(ports[i]->name, EF_NAME_LIMIT) ||
            !text_is_name(ports[i]->type, EF_PEER_SIZE)) {
            return federation_fail(self, "%s: port %zu needs a short UTF-8 name and payload type",
                                   who->name, i);
        }
        for (size_t j = 0; j < i; j++) {
            if (strcmp(ports[i]->name, ports[j]->name) == 0) {
                return federation_fail(self, "%s: two ports are named %s", who->name,
                                       ports[i]->name);
            }
        }
    }
    return true;
}

static bool keep_ports(federation *self, member *who, const Emberfed__Declaration *declaration) {
    ef_builder *kept = &self->kept;
    size_t delay_count = declaration->n_inputs * declaration->n_outputs;
    who->inputs = ef_build_space(kept, declaration->n_inputs * sizeof *who->inputs);
    who->outputs = ef_build_space(kept, declaration->n_outputs * sizeof *who->outputs);
    who->delays_s = ef_build_space(kept, delay_count * sizeof *who->delays_s);
    if (kept->failed) {
        return federation_out_of_memory(self);
    }
    memset(who->delays_s, 0, delay_count * sizeof *who->delays_s);
    for (uint32_t i = 0; i < declaration->n_inputs; i++) {
        who->inputs[who->input_count++] = (input_port){
            .owner = who,
            .index = i,
            .name = ef_build_text(kept, declaration->inputs[i]->name),
            .type = ef_build_text(kept, declaration->inputs[i]->type),
            .earliest = EF_MOMENT_NEVER,
        };
    }
    for (uint32_t i = 0; i < declaration->n_outputs; i++) {
        who->outputs[who->output_count++] = (output_port){
            .owner = who,
            .index = i,
            .name = ef_build_text(kept, declaration->outputs[i]->name),
            .type = ef_build_text(kept, declaration->outputs[i]->type),
            .bulk = declaration->outputs[i]->bulk,
        };
    }
    who->watches = declaration->watches;
    self->reach_stale = true;
    return !kept->failed || federation_out_of_memory(self);
}

static bool has_same_ports(const member *a, const member *b) {
    bool same = a->input_count == b->input_count && a->output_count == b->output_count &&
                a->watches == b->watches;
    for (size_t i = 0; same && i < a->input_count; i++) {
        same = strcmp(a->inputs[i].name, b->inputs[i].name) == 0;
    }
    for (size_t i = 0; same && i < a->output_count; i++) {
        same = strcmp(a->outputs[i].name, b->outputs[i].name) == 0;
    }
    return same;
}

/* The coordinator sends on this port for a federate that has left. */
static bool add_left_port(federation *self, Emberfed__Declaration *declaration) {
    Emberfed__Port left = EMBERFED__PORT__INIT;
    left.name = "left";
    left.type = (char *)emberfed__left__descriptor.name;
    Emberfed__Port **outputs =
        ef_build_space(&self->kept, (declaration->n_outputs + 1) * sizeof *outputs);
    Emberfed__Port *kept = EF_BUILD(&self->kept, left);
    if (self->kept.failed) {
        return federation_out_of_memory(self);
    }
    for (size_t i = 0; i < declaration->n_outputs; i++) {
        outputs[i] = declaration->outputs[i];
    }
    outputs[declaration->n_outputs++] = kept;
    declaration->outputs = outputs;
    return true;
}

bool federation_declare(federation *self, member *who, const Emberfed__Frame *frame) {
    if (frame->done->declaration == NULL || frame->n_y > 0) {
        return federation_fail(self, "%s: its answer to i must declare its ports, and hold no y",
                               who->name);
    }
    Emberfed__Declaration declaration = *frame->done->declaration;
    if ((who->plan.optional && !add_left_port(self, &declaration)) ||
        !check_ports(self, who, declaration.inputs, declaration.n_inputs) ||
        !check_ports(self, who, declaration.outputs, declaration.n_outputs) ||
        !keep_ports(self, who, &declaration)) {
        return false;
    }
    who->declared = true;
    if (who->original != NULL) {
        return has_same_ports(who, who->original) ||
               federation_fail(self, "%s: came back with other ports than it had", who->name);
    }
    return federation_journal_join(self, who, &declaration);
}
