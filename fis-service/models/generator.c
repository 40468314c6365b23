/* Sends a list of events, each at its time, and perhaps again in each period. */
#include <stdlib.h>
#include <string.h>

#include "automaton.pb-c.h"
#include "emberfed/payload.h"
#include "fis-service/models/models.h"

typedef struct {
    double time_s;
    const char *name;
    double value;
    size_t port;
    bool opens_port;
} event;

typedef struct {
    json_t *settings; /* which holds the names */
    EF_LIST(event) events;
    double period_s; /* 0 for once */
    size_t sent;
} generator;

static ef_advance time_advance(const void *state) {
    const generator *self = state;
    size_t count = self->events.count;
    if (count == 0 || (self->period_s == 0 && self->sent == count)) {
        return ef_never();
    }
    size_t round = self->sent / count;
    return ef_at((double)round * self->period_s + self->events.items[self->sent % count].time_s);
}

static void output(const void *state, ef_context *context) {
    const generator *self = state;
    const event *due = &self->events.items[self->sent % self->events.count];
    Emberfed__Signal signal = EMBERFED__SIGNAL__INIT;
    signal.name = (char *)due->name;
    signal.value = due->value;
    signal.possibility = 1;
    ef_send_payload(context, due->port, EF_WHOLE, &signal.base);
}

static void delta_int(void *state, ef_context *context) {
    (void)context;
    generator *self = state;
    self->sent++;
}

static void generator_free(void *state) {
    generator *self = state;
    json_decref(self->settings);
    free(self->events.items);
    free(self);
}

static const ef_atomic_type type = {
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .free = generator_free,
};

static bool add_event(generator *self, json_t *written, size_t *ports, ef_error *error) {
    event made = {.port = *ports, .opens_port = true};
    if (!ef_settings_unpack(written, error, "{s:F, s:s, s?F}", "time_s", &made.time_s, "port",
                            &made.name, "value", &made.value)) {
        return false;
    }
    size_t count = self->events.count;
    if (made.time_s < (count > 0 ? self->events.items[count - 1].time_s : 0) ||
        (self->period_s != 0 && made.time_s >= self->period_s)) {
        return ef_bad_input(error, "events must be in order of time, from 0 to under period_s");
    }
    for (size_t i = 0; made.opens_port && i < count; i++) {
        made.opens_port = strcmp(self->events.items[i].name, made.name) != 0;
        made.port = made.opens_port ? made.port : self->events.items[i].port;
    }
    *ports += made.opens_port;
    return EF_PUSH(self->events, made) || ef_out_of_memory(error);
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    generator *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    self->settings = json_incref(setup->settings);
    json_t *events = NULL;
    size_t ports = 0;
    bool ok = ef_settings_unpack(self->settings, error, "{s:o, s?F}", "events", &events, "period_s",
                                 &self->period_s);
    for (size_t i = 0; ok && i < json_array_size(events); i++) {
        ok = add_event(self, json_array_get(events, i), &ports, error);
    }
    if (!ok) {
        generator_free(self);
        return NULL;
    }
    ef_model *model = ef_atomic_new(setup->name, &type, self, error);
    for (size_t i = 0; model != NULL && i < self->events.count; i++) {
        const event *next = &self->events.items[i];
        if (next->opens_port &&
            !ef_model_add_output(model, (ef_port){next->name, SIGNAL_TYPE, false}, error)) {
            ef_model_free(model);
            return NULL;
        }
    }
    return model;
}

const ef_kind generator_kind = {"generator", create};
