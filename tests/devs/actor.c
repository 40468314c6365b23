#include "tests/devs/actor.h"

#include <stdlib.h>
#include <string.h>

static const ef_port input = {"in", "test.Name", false};
static const ef_port output_port = {"out", "test.Name", false};

typedef struct {
    actor_script script;
    size_t step;
    bool echoing;
} actor;

static ef_advance time_advance(const void *state) {
    const actor *self = state;
    if (self->echoing) {
        return ef_after(0.0);
    }
    return self->step < self->script.lifespan_count ? self->script.lifespans[self->step]
                                                    : ef_never();
}

static void output(const void *state, ef_context *context) {
    const actor_script *script = &((const actor *)state)->script;
    ef_send(context, 0, script->part, script->name, strlen(script->name));
}

static void note(const actor *self, const ef_context *context, const char *what) {
    ef_buffer_print(self->script.log, "%s:%s@%g", self->script.name, what, ef_now_s(context));
    if (self->script.last_stamp != NULL) {
        *self->script.last_stamp = *ef_now_stamp(context);
    }
}

static void note_bag(const actor *self, const ef_bag *bag) {
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        ef_buffer_print(self->script.log, "%s%.*s", i == 0 ? "(" : ",", (int)message->size,
                        (const char *)message->payload);
        if (message->part > 0) {
            ef_buffer_print(self->script.log, "[%d]", (int)message->part);
        }
    }
    ef_buffer_print(self->script.log, ") ");
}

static void delta_int(void *state, ef_context *context) {
    actor *self = state;
    note(self, context, "int");
    ef_buffer_print(self->script.log, " ");
    self->step++;
    self->echoing = false;
    if (self->script.on_int != NULL) {
        self->script.on_int(context);
    }
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    actor *self = state;
    note(self, context, "ext");
    ef_buffer_print(self->script.log, "+%g", elapsed_s);
    note_bag(self, bag);
    self->echoing = self->script.echoes;
    if (!self->echoing) {
        ef_resume(context);
    }
}

static void delta_con(void *state, ef_context *context, const ef_bag *bag) {
    actor *self = state;
    note(self, context, "con");
    note_bag(self, bag);
    self->step++;
}

#define ACTOR_TYPE                                                                                 \
    .inputs = &input, .input_count = 1, .outputs = &output_port, .output_count = 1,                \
    .time_advance = time_advance, .output = output, .delta_int = delta_int,                        \
    .delta_ext = delta_ext, .free = free

ef_model *actor_new(actor_script script) {
    static const ef_atomic_type plain = {ACTOR_TYPE};
    static const ef_atomic_type confluent = {ACTOR_TYPE, .delta_con = delta_con};
    actor *self = calloc(1, sizeof *self);
    require(self != NULL);
    self->script = script;
    ef_error error = {0};
    ef_model *model =
        ef_atomic_new(script.name, script.has_delta_con ? &confluent : &plain, self, &error);
    assert_ok(model, error);
    if (script.on_int != NULL) {
        ef_model_make_executive(model);
    }
    return model;
}

ef_model *actor_group(const char *name, ef_model *const *children) {
    ef_error error = {0};
    ef_model *group = ef_coupled_new(name, &error);
    assert_ok(group && ef_model_add_input(group, input, &error) &&
                  ef_model_add_output(group, output_port, &error),
              error);
    for (; *children != NULL; children++) {
        assert_ok(ef_coupled_add(group, *children, &error), error);
    }
    return group;
}

void actor_couple(ef_model *group, const char *from, ef_part from_part, const char *to,
                  ef_part to_part) {
    ef_error error = {0};
    assert_ok(ef_coupled_couple(group, (ef_address){from, from == NULL ? "in" : "out", from_part},
                                (ef_address){to, to == NULL ? "out" : "in", to_part}, &error),
              error);
}
