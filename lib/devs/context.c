/* What a model can do while it is being called, and the routing of what it sends. */
#include "lib/devs/engine.h"

#include <string.h>

enum {
    SCRATCH_STEP = 2048
};

double ef_now_s(const ef_context *context) {
    return context->simulator->now.time_s;
}

const ef_stamp *ef_now_stamp(const ef_context *context) {
    return &context->stamp;
}

ef_error *ef_context_error(ef_context *context) {
    return &context->simulator->error;
}

/* Small requests are cut from a larger one, which saves a call for each message. */
static inline void *take_scratch(ef_simulator *self, size_t size) {
    if (size >= SCRATCH_STEP / 4) {
        return ef_arena_take(&self->scratch, size);
    }
    size = (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (self->spare_size <= size) {
        self->spare = ef_arena_take(&self->scratch, SCRATCH_STEP);
        self->spare_size = self->spare == NULL ? 0 : SCRATCH_STEP;
        if (self->spare == NULL) {
            return NULL;
        }
    }
    self->spare += size;
    self->spare_size -= size;
    return self->spare - size;
}

void *ef_scratch(ef_context *context, size_t size) {
    void *memory = take_scratch(context->simulator, size);
    if (memory == NULL) {
        ef_out_of_memory(ef_context_error(context));
    }
    return memory;
}

static inline bool deliver(ef_simulator *self, const ef_stop *stop, const ef_letter *letter) {
    size_t index = self->deliveries.count;
    if (index >= UINT32_MAX || !EF_RESERVE(self->deliveries, index + 1)) {
        return false;
    }
    ef_runner *receiver = &self->runners[stop->rank];
    self->deliveries.count++;
    self->deliveries.items[index] =
        (ef_delivery){letter, stop->part, stop->port, receiver->last_delivery};
    receiver->last_delivery = (uint32_t)index;
    if (receiver->bag_count++ == 0 && !self->imminent_now.items[stop->rank]) {
        self->receivers.items[self->receivers.count++] = stop->rank;
    }
    return true;
}

static bool send_out(ef_simulator *self, const ef_stop *stop, const ef_letter *letter) {
    if (!EF_RESERVE(self->outgoing, self->outgoing.count + 1)) {
        return false;
    }
    ef_delivery_open(&(ef_delivery){letter, stop->part, .port = stop->port}, self->now.time_s,
                     &self->outgoing.items[self->outgoing.count++]);
    return true;
}

static inline void carry(ef_simulator *self, ef_stop_range route, const ef_letter *letter) {
    for (const ef_stop *stop = route.first; stop != route.end; stop++) {
        if (stop->rank == EF_NO_RANK ? !send_out(self, stop, letter)
                                     : !deliver(self, stop, letter)) {
            ef_out_of_memory(&self->error);
            return;
        }
    }
}

void ef_simulator_route_input(ef_simulator *self, const ef_message *message) {
    ef_letter *letter = take_scratch(self, sizeof *letter);
    const ef_model_port *port = self->top->inputs.items[message->port];
    ef_stop_range route;
    if (letter == NULL || !ef_wiring_trace(&self->wiring, port, message->part, &route)) {
        ef_out_of_memory(&self->error);
        return;
    }
    *letter = (ef_letter){.whole = message};
    carry(self, route, letter);
}

static inline bool find_route(ef_context *context, size_t port, ef_part part,
                              ef_stop_range *route) {
    ef_simulator *self = context->simulator;
    if (context->calling != EF_IN_OUTPUT) {
        return ef_fail(&self->error, "only the output function can send");
    }
    const ef_runner *sender = &self->runners[context->rank];
    if (port >= sender->output_count || part < EF_WHOLE) {
        return ef_fail(&self->error, "sent on output %zu, part %lld, which does not exist", port,
                       (long long)part);
    }
    if (part == EF_WHOLE) {
        if (ef_wiring_find(&self->wiring, sender->first_output + port, route)) {
            return true;
        }
        ef_wiring_miss(&self->wiring, self->top);
    }
    const ef_model_port *source = ef_context_model(context)->outputs.items[port];
    return ef_wiring_trace(&self->wiring, source, part, route) || ef_out_of_memory(&self->error);
}

/* Returns the memory for its payload, or NULL. */
static inline void *post(ef_context *context, ef_stop_range route, ef_part part, size_t size) {
    ef_simulator *self = context->simulator;
    ef_letter *letter = ef_scratch(context, size < SIZE_MAX / 2 ? sizeof *letter + size : size);
    if (letter == NULL) {
        return NULL;
    }
    *letter = (ef_letter){self->runners[context->rank].name, part, size, NULL};
    if (!context->is_plain) {
        ef_message *whole = ef_scratch(context, sizeof *whole);
        if (whole == NULL) {
            return NULL;
        }
        *whole = (ef_message){0, part, letter->source, part, context->stamp, letter + 1, size};
        letter->whole = whole;
    }
    carry(self, route, letter);
    return letter + 1;
}

void *ef_send_space(ef_context *context, size_t port, ef_part part, size_t size) {
    ef_stop_range route;
    return find_route(context, port, part, &route) ? post(context, route, part, size) : NULL;
}

void ef_send(ef_context *context, size_t port, ef_part part, const void *payload, size_t size) {
    ef_stop_range route;
    if (!find_route(context, port, part, &route) || route.first == route.end) {
        return;
    }
    void *space = post(context, route, part, size);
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
        context->is_plain = false;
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
