#include "lib/bus/reply.h"

#include <stdlib.h>

void ef_reply_begin(ef_reply *self) {
    ef_builder_reset(&self->builder);
    emberfed__frame__init(&self->frame);
    self->outputs.count = 0;
    self->bag.count = 0;
    self->changes.count = 0;
}

void ef_reply_free(ef_reply *self) {
    ef_arena_free(&self->builder.arena);
    free(self->outputs.items);
    free(self->bag.items);
    free(self->changes.items);
}

static void note(ef_reply *self, bool ok) {
    self->builder.failed = self->builder.failed || !ok;
}

static void close_moment(ef_reply *self) {
    if (self->bag.count + self->changes.count == 0) {
        return;
    }
    ef_builder *builder = &self->builder;
    Emberfed__Outputs outputs = EMBERFED__OUTPUTS__INIT;
    outputs.at = ef_build_moment(builder, self->open_at);
    outputs.n_bag = self->bag.count;
    outputs.bag = ef_build_copy(builder, self->bag.items, self->bag.count * sizeof *outputs.bag);
    outputs.n_changes = self->changes.count;
    outputs.changes =
        ef_build_copy(builder, self->changes.items, self->changes.count * sizeof *outputs.changes);
    note(self, EF_PUSH(self->outputs, EF_BUILD(builder, outputs)));
    self->bag.count = 0;
    self->changes.count = 0;
}

static void open_moment(ef_reply *self, ef_moment at) {
    if (!ef_moment_equal(at, self->open_at)) {
        close_moment(self);
        self->open_at = at;
    }
}

void ef_reply_add_event(ef_reply *self, ef_moment at, const ef_message *message) {
    open_moment(self, at);
    Emberfed__Event event = EMBERFED__EVENT__INIT;
    event.port = (uint32_t)message->port;
    event.part = message->part;
    event.stamp = ef_build_event_stamp(&self->builder, &message->stamp);
    event.payload.len = message->size;
    event.payload.data = ef_build_copy(&self->builder, message->payload, message->size);
    note(self, EF_PUSH(self->bag, EF_BUILD(&self->builder, event)));
}

void ef_reply_add_change(ef_reply *self, ef_moment at, const ef_change *change) {
    open_moment(self, at);
    note(self, EF_PUSH(self->changes, ef_build_change(&self->builder, change)));
}

static Emberfed__Port **build_ports(ef_reply *self, const ef_model *model,
                                    const ef_port *(*port_at)(const ef_model *, size_t),
                                    size_t *count) {
    EF_LIST(Emberfed__Port *) ports = {0};
    for (size_t i = 0; port_at(model, i) != NULL; i++) {
        const ef_port *port = port_at(model, i);
        Emberfed__Port wire = EMBERFED__PORT__INIT;
        wire.name = ef_build_text(&self->builder, port->name);
        wire.type = ef_build_text(&self->builder, port->type);
        wire.bulk = port->bulk;
        note(self, EF_PUSH(ports, EF_BUILD(&self->builder, wire)));
    }
    *count = ports.count;
    Emberfed__Port **built =
        ef_build_copy(&self->builder, ports.items, ports.count * sizeof *built);
    free(ports.items);
    return built;
}

void ef_reply_declare(ef_reply *self, const ef_model *model, Emberfed__Done *done) {
    Emberfed__Declaration declaration = EMBERFED__DECLARATION__INIT;
    declaration.inputs = build_ports(self, model, ef_model_input, &declaration.n_inputs);
    declaration.outputs = build_ports(self, model, ef_model_output, &declaration.n_outputs);
    declaration.watches = ef_model_watches_couplings(model);
    done->declaration = EF_BUILD(&self->builder, declaration);

    EF_LIST(Emberfed__Delay *) delays = {0};
    for (uint32_t input = 0; input < declaration.n_inputs; input++) {
        for (uint32_t output = 0; output < declaration.n_outputs; output++) {
            Emberfed__Delay delay = EMBERFED__DELAY__INIT;
            delay.input = input;
            delay.output = output;
            delay.seconds = ef_model_delay_s(model, input, output);
            if (delay.seconds > 0.0) {
                note(self, EF_PUSH(delays, EF_BUILD(&self->builder, delay)));
            }
        }
    }
    done->n_delays = delays.count;
    done->delays = ef_build_copy(&self->builder, delays.items, delays.count * sizeof *done->delays);
    free(delays.items);
}

bool ef_reply_done(ef_reply *self, const Emberfed__Done *done) {
    close_moment(self);
    self->frame.n_y = self->outputs.count;
    self->frame.y = self->outputs.items;
    self->frame.done = EF_BUILD(&self->builder, *done);
    return !self->builder.failed;
}
