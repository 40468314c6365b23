/* The switch stands between a system and its controller.
 *
 *   WATCHING --enough rows--> CALLING --samples sent--> PAUSED --done--> PASSING
 *
 * Answers always pass. Requests wait while it is calling or paused. */
#include <stdlib.h>
#include <string.h>

#include "emberfed/payload.h"
#include "fis-service/tuning/kinds.h"
#include "inference.pb-c.h"
#include "tuning.pb-c.h"

enum {
    REQUEST,
    RESULT,
    DONE
};
enum {
    ASK,
    ANSWER,
    SAMPLES
};

static const ef_port inputs[] = {
    [REQUEST] = {.name = "request", .type = "emberfed.InferenceRequest"},
    [RESULT] = {.name = "result", .type = "emberfed.InferenceAnswer"},
    [DONE] = {.name = "done", .type = "emberfed.TuningDone"},
};

static const ef_port outputs[] = {
    [ASK] = {.name = "ask", .type = "emberfed.InferenceRequest"},
    [ANSWER] = {.name = "answer", .type = "emberfed.InferenceAnswer"},
    [SAMPLES] = {.name = "samples", .type = "emberfed.TuningSamples"},
};

typedef struct {
    size_t port;
    ef_part part;
    ef_stamp stamp;
    void *payload;
    size_t size;
} parcel;

typedef struct {
    ef_part part;
    const Emberfed__InferenceRequest *request; /* NULL once it is answered */
} question;

typedef struct {
    enum {
        WATCHING,
        CALLING,
        PAUSED,
        PASSING
    } phase;
    size_t rows_wanted;
    EF_LIST(parcel) parcels;

    ef_arena memory;
    EF_LIST(question) questions;
    size_t first_open;
    Emberfed__TuningSamples seen;
    EF_LIST(double) values;
    size_t rows;
} tuning_switch;

static bool may_leave(const tuning_switch *self, const parcel *item) {
    return item->port == ANSWER || self->phase == WATCHING || self->phase == PASSING;
}

static ef_advance time_advance(const void *state) {
    const tuning_switch *self = state;
    bool due = self->phase == CALLING;
    for (size_t i = 0; i < self->parcels.count; i++) {
        due |= may_leave(self, &self->parcels.items[i]);
    }
    return due ? ef_after(0) : ef_never();
}

static void output(const void *state, ef_context *context) {
    const tuning_switch *self = state;
    if (self->phase == CALLING) {
        Emberfed__TuningSamples seen = self->seen;
        seen.values = self->values.items;
        seen.n_values = self->values.count;
        ef_send_payload(context, SAMPLES, EF_WHOLE, &seen.base);
    }
    ef_stamp now = *ef_now_stamp(context);
    for (size_t i = 0; i < self->parcels.count; i++) {
        const parcel *item = &self->parcels.items[i];
        if (may_leave(self, item)) {
            ef_restamp(context, item->stamp.time_s == now.time_s ? &item->stamp : &now);
            ef_send(context, item->port, item->part, item->payload, item->size);
        }
    }
}

static void delta_int(void *state, ef_context *context) {
    (void)context;
    tuning_switch *self = state;
    size_t kept = 0;
    for (size_t i = 0; i < self->parcels.count; i++) {
        if (may_leave(self, &self->parcels.items[i])) {
            free(self->parcels.items[i].payload);
        } else {
            self->parcels.items[kept++] = self->parcels.items[i];
        }
    }
    self->parcels.count = kept;
    self->phase = self->phase == CALLING ? PAUSED : self->phase;
}

static bool hold(tuning_switch *self, const ef_message *message, size_t port, ef_error *error) {
    parcel item = {port, message->part, message->stamp, malloc(message->size + 1), message->size};
    if (item.payload == NULL || !EF_PUSH(self->parcels, item)) {
        free(item.payload);
        return ef_out_of_memory(error);
    }
    if (message->size > 0) {
        memcpy(item.payload, message->payload, message->size);
    }
    return true;
}

static const void *keep(tuning_switch *self, const ef_message *message,
                        const ProtobufCMessageDescriptor *type, ef_error *error) {
    const void *payload = ef_unpack(&self->memory, type, message->payload, message->size);
    if (payload == NULL) {
        ef_error_set(error, EF_FAILED, "%s sent a malformed %s", message->source, type->name);
    }
    return payload;
}

static bool note_request(tuning_switch *self, const ef_message *message, ef_error *error) {
    question asked = {message->part,
                      keep(self, message, &emberfed__inference_request__descriptor, error)};
    return asked.request != NULL && (EF_PUSH(self->questions, asked) || ef_out_of_memory(error));
}

static const Emberfed__InferenceRequest *take_question(tuning_switch *self, ef_part part,
                                                       uint64_t id) {
    for (size_t i = self->first_open; i < self->questions.count; i++) {
        question *asked = &self->questions.items[i];
        const Emberfed__InferenceRequest *request = asked->request;
        self->first_open += request == NULL && i == self->first_open;
        if (request != NULL && asked->part == part && request->id == id) {
            asked->request = NULL;
            return request;
        }
    }
    return NULL;
}

static bool same_names(char *const *a, size_t a_count, char *const *b, size_t b_count) {
    bool same = a_count == b_count;
    for (size_t i = 0; same && i < a_count; i++) {
        same = strcmp(a[i], b[i]) == 0;
    }
    return same;
}

static bool add_rows(tuning_switch *self, const Emberfed__InferenceRequest *request,
                     const Emberfed__InferenceAnswer *answer) {
    size_t asked = request->n_inputs;
    size_t given = answer->n_outputs;
    for (size_t row = 0; asked > 0 && (row + 1) * asked <= request->n_values &&
                         (row + 1) * given <= answer->n_values;
         row++) {
        for (size_t i = 0; i < asked + given; i++) {
            if (!EF_PUSH(self->values, i < asked ? request->values[row * asked + i]
                                                 : answer->values[row * given + i - asked])) {
                return false;
            }
        }
        self->rows++;
    }
    return true;
}

static bool note_answer(tuning_switch *self, const ef_message *message, ef_error *error) {
    const Emberfed__InferenceAnswer *answer =
        keep(self, message, &emberfed__inference_answer__descriptor, error);
    if (answer == NULL) {
        return false;
    }
    const Emberfed__InferenceRequest *request = take_question(self, message->part, answer->id);
    if (request == NULL) {
        return ef_bad_input(error,
                            "%s answered a request that did not pass through the switch; "
                            "check the couplings",
                            message->source);
    }
    Emberfed__TuningSamples *seen = &self->seen;
    if (self->rows == 0) {
        seen->inputs = request->inputs;
        seen->n_inputs = request->n_inputs;
        seen->outputs = answer->outputs;
        seen->n_outputs = answer->n_outputs;
    }
    if (!same_names(seen->inputs, seen->n_inputs, request->inputs, request->n_inputs) ||
        !same_names(seen->outputs, seen->n_outputs, answer->outputs, answer->n_outputs)) {
        return ef_bad_input(error,
                            "the requests through one switch must all have the same columns");
    }
    if (!add_rows(self, request, answer)) {
        return ef_out_of_memory(error);
    }
    self->phase = self->rows >= self->rows_wanted ? CALLING : WATCHING;
    return true;
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    tuning_switch *self = state;
    ef_error *error = ef_context_error(context);
    bool ok = true;
    for (size_t i = 0; ok && i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        bool watching = self->phase == WATCHING;
        if (message->port == REQUEST) {
            ok = hold(self, message, ASK, error) &&
                 (!watching || note_request(self, message, error));
        } else if (message->port == RESULT) {
            ok = hold(self, message, ANSWER, error) &&
                 (!watching || note_answer(self, message, error));
        } else if (self->phase == PAUSED) {
            self->phase = PASSING;
        }
    }
}

static void switch_free(void *state) {
    tuning_switch *self = state;
    for (size_t i = 0; i < self->parcels.count; i++) {
        free(self->parcels.items[i].payload);
    }
    free(self->parcels.items);
    free(self->questions.items);
    free(self->values.items);
    ef_arena_free(&self->memory);
    free(self);
}

static const ef_atomic_type type = {
    .inputs = inputs,
    .input_count = EF_COUNT(inputs),
    .outputs = outputs,
    .output_count = EF_COUNT(outputs),
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .delta_ext = delta_ext,
    .free = switch_free,
};

static ef_model *create(const ef_setup *setup, ef_error *error) {
    double rows = 0;
    if (!ef_settings_unpack(setup->settings, error, "{sF}", "rows", &rows)) {
        return NULL;
    }
    tuning_switch *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    self->rows_wanted = (size_t)fmax(rows, 1);
    emberfed__tuning_samples__init(&self->seen);
    return ef_atomic_new(setup->name, &type, self, error);
}

const ef_kind switch_kind = {"switch", create};
