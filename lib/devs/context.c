/* What a model can do while it is being called, and the routing of what it sends. */
#include "lib/devs/engine.h"

#include <string.h>

double ef_now_s(const ef_context *context) {
    return context->simulator->now.time_s;
}

const ef_stamp *ef_now_stamp(const ef_context *context) {
    return &context->stamp;
}

ef_error *ef_context_error(ef_context *context) {
    return &context->simulator->error;
}

void *ef_scratch(ef_context *context, size_t size) {
    void *memory = ef_arena_take(&context->simulator->scratch, size);
    if (memory == NULL) {
        ef_out_of_memory(ef_context_error(context));
    }
    return memory;
}

static void deliver(ef_simulator *self, const ef_model_port *port, const ef_message *message) {
    ef_model *receiver = port->owner;
    if (!EF_PUSH(receiver->bag, *message)) {
        ef_out_of_memory(&self->error);
        return;
    }
    receiver->bag.items[receiver->bag.count - 1].port = port->index;
    if (receiver->bag.count == 1 && !receiver->imminent) {
        self->receivers.items[self->receivers.count++] = receiver;
    }
}

static void follow(ef_simulator *self, ef_link_range links, ef_message *message) {
    ef_part part = message->part;
    for (const ef_link *link = links.first; link != links.end; link++) {
        message->part = ef_link_part(link, part);
        ef_simulator_route(self, link->to_port, message);
    }
    message->part = part;
}

void ef_simulator_route(ef_simulator *self, const ef_model_port *port, ef_message *message) {
    if (!port->is_output && port->owner->type != NULL) {
        deliver(self, port, message);
    } else if (port->is_output && port->owner == self->top) {
        message->port = port->index;
        if (!EF_PUSH(self->outgoing, *message)) {
            ef_out_of_memory(&self->error);
        }
    } else {
        follow(self, ef_fanout_find(&port->links, EF_WHOLE), message);
        if (message->part != EF_WHOLE) {
            follow(self, ef_fanout_find(&port->links, message->part), message);
        }
    }
}

void *ef_send_space(ef_context *context, size_t port, ef_part part, size_t size) {
    const ef_model *model = context->model;
    if (context->calling != EF_IN_OUTPUT) {
        ef_fail(ef_context_error(context), "only the output function can send");
        return NULL;
    }
    if (port >= model->outputs.count || part < EF_WHOLE) {
        ef_fail(ef_context_error(context), "sent on output %zu, part %lld, which does not exist",
                port, (long long)part);
        return NULL;
    }
    void *payload = ef_scratch(context, size);
    if (payload != NULL) {
        ef_message message = {port, part, model->name, part, context->stamp, payload, size};
        ef_simulator_route(context->simulator, model->outputs.items[port], &message);
    }
    return payload;
}

void ef_send(ef_context *context, size_t port, ef_part part, const void *payload, size_t size) {
    void *space = ef_send_space(context, port, part, size);
    if (space != NULL && size > 0) {
        memcpy(space, payload, size);
    }
}

void ef_restamp(ef_context *context, const ef_stamp *stamp) {
    if (context->calling != EF_IN_OUTPUT) {
        ef_fail(ef_context_error(context), "only the output function can restamp");
    } else if (!ef_interval_is_ordered(stamp->interval_s) ||
               !(stamp->validity >= 0.0 && stamp->validity <= 1.0)) {
        ef_fail(ef_context_error(context),
                "a stamp needs an ordered interval and a validity from 0 to 1");
    } else {
        context->stamp = *stamp;
        context->stamp.time_s = ef_now_s(context);
    }
}

void ef_resume(ef_context *context) {
    if (context->calling != EF_IN_DELTA_EXT) {
        ef_fail(ef_context_error(context), "only delta_ext can resume a countdown");
    }
    context->resumed = true;
}

void ef_keep_alive(ef_context *context) {
    const ef_simulator_options *options = &context->simulator->options;
    if (options->on_keep_alive != NULL) {
        options->on_keep_alive(options->host);
    }
}

void ef_make_way(ef_context *context) {
    const ef_simulator_options *options = &context->simulator->options;
    if (options->on_make_way != NULL) {
        options->on_make_way(options->host);
    }
}

void ef_leave(ef_context *context) {
    const ef_simulator_options *options = &context->simulator->options;
    if (context->calling != EF_IN_DELTA && context->calling != EF_IN_DELTA_EXT) {
        ef_fail(ef_context_error(context), "only a transition can leave the run");
    } else if (options->on_leave != NULL) {
        options->on_leave(options->host);
    }
}

void ef_report(ef_context *context, const char *json) {
    const ef_simulator_options *options = &context->simulator->options;
    if (options->on_report != NULL) {
        options->on_report(options->host, json, ef_context_error(context));
    }
}
