/* The service is idle until requests come. It works out their answers at once, sends them in the
 * next microstep, and is idle again. */
#include "fis-service/service.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/payload.h"
#include "fis-service/rule_file.h"

enum {
    REQUEST,
    PARAMETERS
};

static const ef_port inputs[] = {
    [REQUEST] = {"request", "emberfed.InferenceRequest", false},
    [PARAMETERS] = {"parameters", "emberfed.InferenceParameters", false},
};
static const ef_port outputs[] = {{"answer", "emberfed.InferenceAnswer", false}};

typedef struct {
    ef_part part;
    ef_stamp stamp;
    Emberfed__InferenceAnswer answer;
} reply;

typedef struct {
    EF_LIST(char *) names;
    EF_LIST(rule_file *) files;
    EF_LIST(reply) replies;
    ef_arena reply_memory;
} service;

static ef_advance time_advance(const void *state) {
    const service *self = state;
    return self->replies.count > 0 ? ef_after(0) : ef_never();
}

/* Each answer has its own request's stamp, not the hull of all that came with it. */
static void output(const void *state, ef_context *context) {
    const service *self = state;
    for (size_t i = 0; i < self->replies.count; i++) {
        const reply *pending = &self->replies.items[i];
        ef_restamp(context, &pending->stamp);
        ef_send_payload(context, 0, pending->part, &pending->answer.base);
    }
}

static void delta_int(void *state, ef_context *context) {
    (void)context;
    service *self = state;
    self->replies.count = 0;
    ef_arena_reset(&self->reply_memory);
}

static rule_file *find_file(const service *self, const char *name, ef_error *error) {
    for (size_t i = 0; i < self->names.count; i++) {
        if (strcmp(self->names.items[i], name) == 0) {
            return self->files.items[i];
        }
    }
    ef_error_set(error, EF_BAD_INPUT, "there is no such rule file; the service holds%s",
                 self->names.count == 0 ? " none" : "");
    for (size_t i = 0; i < self->names.count; i++) {
        ef_error_set(error, EF_BAD_INPUT, "%s%s '%s'", error->message, i > 0 ? "," : "",
                     self->names.items[i]);
    }
    return NULL;
}

static bool take_request(service *self, ef_context *context, const ef_message *message) {
    const Emberfed__InferenceRequest *request =
        ef_read_payload(context, message, &emberfed__inference_request__descriptor);
    if (request == NULL) {
        return false;
    }
    ef_error *error = ef_context_error(context);
    reply made = {.part = message->part, .stamp = message->stamp};
    rule_file *file = find_file(self, request->rules, error);
    if (file == NULL ||
        !rule_file_answer(file, context, message, request, &self->reply_memory, &made.answer)) {
        ef_error_prefix(error, "%s asked of '%s'", message->source, request->rules);
        return false;
    }
    return EF_PUSH(self->replies, made) || ef_out_of_memory(error);
}

static bool take_parameters(service *self, ef_context *context, const ef_message *message) {
    const Emberfed__InferenceParameters *parameters =
        ef_read_payload(context, message, &emberfed__inference_parameters__descriptor);
    if (parameters == NULL) {
        return false;
    }
    ef_error *error = ef_context_error(context);
    rule_file *file = find_file(self, parameters->rules, error);
    if (file == NULL || !rule_file_replace(file, parameters->rules, parameters->fcl, error)) {
        ef_error_prefix(error, "%s sent parameters for '%s'", message->source, parameters->rules);
        return false;
    }
    return true;
}

/* New parameters hold for the requests that come with them. */
static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        if (message->port == PARAMETERS && !take_parameters(state, context, message)) {
            return;
        }
    }
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        if (message->port == REQUEST && !take_request(state, context, message)) {
            return;
        }
    }
}

static void service_free(void *state) {
    service *self = state;
    for (size_t i = 0; i < self->names.count; i++) {
        free(self->names.items[i]);
        rule_file_free(self->files.items[i]);
    }
    free(self->names.items);
    free(self->files.items);
    free(self->replies.items);
    ef_arena_free(&self->reply_memory);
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
    .free = service_free,
};

static bool add_file(service *self, const char *name, const json_t *text, ef_error *error) {
    if (!json_is_string(text)) {
        return ef_bad_input(error, "rules.%s must be the text of an FCL file", name);
    }
    rule_file *file = rule_file_new(name, json_string_value(text), error);
    if (file == NULL) {
        return false;
    }
    char *copy = strdup(name);
    if (copy == NULL || !EF_PUSH(self->files, file) || !EF_PUSH(self->names, copy)) {
        free(copy);
        rule_file_free(file);
        return ef_out_of_memory(error);
    }
    return true;
}

static bool add_files(service *self, json_t *settings, ef_error *error) {
    json_t *rules = json_object_get(settings, "rules");
    if (!json_is_object(rules)) {
        return ef_bad_input(error, "rules must map each name to the text of an FCL file");
    }
    for (void *at = json_object_iter(rules); at != NULL; at = json_object_iter_next(rules, at)) {
        if (!add_file(self, json_object_iter_key(at), json_object_iter_value(at), error)) {
            return false;
        }
    }
    return true;
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    service *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    if (!add_files(self, setup->settings, error)) {
        service_free(self);
        return NULL;
    }
    return ef_atomic_new(setup->name, &type, self, error);
}

const ef_kind fis_kind = {"fis", create};
