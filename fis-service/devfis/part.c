#include "fis-service/devfis/part.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/payload.h"
#include "inference.pb-c.h"

void *devfis_part_take(devfis_part *self, size_t count, size_t size) {
    void *memory = ef_arena_take(&self->arena, count * size);
    return memory != NULL ? memset(memory, 0, count * size) : NULL;
}

devfis_batch *devfis_part_open(devfis_part *self, ef_context *context, const ef_message *message) {
    devfis_batch *batch = ef_unpack(&self->arena, &emberfed__devfis_batch__descriptor,
                                    message->payload, message->size);
    if (batch == NULL) {
        (void)ef_out_of_memory(ef_context_error(context));
    }
    return batch;
}

bool devfis_part_post(devfis_part *self, ef_context *context, devfis_letter letter) {
    return EF_PUSH(self->posted, letter) || ef_out_of_memory(ef_context_error(context));
}

bool devfis_part_is_named(const devfis_part *self, const char *rules, ef_error *error) {
    return strcmp(rules, self->rules) == 0 ||
           ef_bad_input(error, "there is no such rule file; the model holds '%s'", self->rules);
}

static void adopt(devfis_part *self, ef_fis *fis) {
    ef_fis_free(self->fis);
    self->fis = fis;
    fis_clients_clear(&self->clients);
}

bool devfis_part_replace(devfis_part *self, const char *fcl, ef_error *error) {
    ef_fis *fis = ef_fis_parse_like(self->fis, self->rules, fcl, error);
    if (fis != NULL) {
        adopt(self, fis);
    }
    return fis != NULL;
}

/* The parts speak of variables, terms and blocks by number. */
static bool same_numbering(const ef_fis *a, const ef_fis *b) {
    bool same = a->variables.count == b->variables.count && a->terms.count == b->terms.count &&
                a->blocks.count == b->blocks.count;
    for (size_t i = 0; same && i < a->variables.count; i++) {
        const ef_variable *ours = &a->variables.items[i];
        const ef_variable *theirs = &b->variables.items[i];
        same = strcmp(ours->name, theirs->name) == 0 && ours->concluded == theirs->concluded;
    }
    for (size_t i = 0; same && i < a->terms.count; i++) {
        same = a->terms.items[i].variable == b->terms.items[i].variable &&
               strcmp(a->terms.items[i].name, b->terms.items[i].name) == 0;
    }
    return same;
}

static bool replace_share(devfis_part *self, const char *fcl, ef_error *error) {
    ef_fis *fis = ef_fis_parse_like(self->fis, self->rules, fcl, error);
    if (fis == NULL) {
        return false;
    }
    if (!same_numbering(self->fis, fis)) {
        ef_fis_free(fis);
        return ef_bad_input(error, "parameters for one part must keep the variables, terms and "
                                   "rule blocks, in order; send others to the port parameters");
    }
    adopt(self, fis);
    return true;
}

static bool take_parameters(devfis_part *self, ef_context *context, const ef_message *message) {
    const Emberfed__InferenceParameters *parameters =
        ef_read_payload(context, message, &emberfed__inference_parameters__descriptor);
    if (parameters == NULL) {
        return false;
    }
    ef_error *error = ef_context_error(context);
    if (devfis_part_is_named(self, parameters->rules, error) &&
        replace_share(self, parameters->fcl, error)) {
        return true;
    }
    ef_error_prefix(error, "%s sent parameters for '%s'", message->source, parameters->rules);
    return false;
}

static bool is_known(const devfis_case *row) {
    for (size_t i = 0; i < row->n_inputs; i++) {
        if (isnan(row->inputs[i])) {
            return false;
        }
    }
    return true;
}

static bool work_on(devfis_part *self, devfis_batch *batch, ef_error *error) {
    fis_client client = {batch->source, batch->source_part, batch->part, NULL};
    if (!fis_clients_enter(&self->clients, self->fis, client, error)) {
        return false;
    }
    for (size_t i = 0; i < batch->n_cases; i++) {
        devfis_case *row = batch->cases[i];
        if (is_known(row)) {
            ef_fis_begin(self->fis, row->inputs);
            if (!self->role->work(self, row)) {
                return ef_out_of_memory(error);
            }
        }
    }
    fis_clients_leave(&self->clients, self->fis);
    return true;
}

bool devfis_part_pass(devfis_part *self, ef_context *context, devfis_batch *batch, ef_stamp stamp) {
    ef_error *error = ef_context_error(context);
    bool ok = *batch->fcl != '\0' ? devfis_part_replace(self, batch->fcl, error)
                                  : work_on(self, batch, error);
    return ok && devfis_part_post(self, context, (devfis_letter){EF_WHOLE, stamp, &batch->base});
}

bool devfis_part_take_batches(devfis_part *self, ef_context *context, const ef_bag *bag) {
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        if (message->port == DEVFIS_IN) {
            devfis_batch *batch = devfis_part_open(self, context, message);
            if (batch == NULL || !devfis_part_pass(self, context, batch, message->stamp)) {
                return false;
            }
        }
    }
    return true;
}

static ef_advance time_advance(const void *state) {
    const devfis_part *self = state;
    return self->posted.count > 0 ? ef_after(0) : ef_never();
}

static void output(const void *state, ef_context *context) {
    const devfis_part *self = state;
    for (size_t i = 0; i < self->posted.count; i++) {
        const devfis_letter *letter = &self->posted.items[i];
        ef_restamp(context, &letter->stamp);
        ef_send_payload(context, 0, letter->part, letter->payload);
    }
}

static void delta_int(void *state, ef_context *context) {
    (void)context;
    devfis_part *self = state;
    self->posted.count = 0;
    ef_arena_reset(&self->arena);
}

/* The entry's parameters are for every part, and it sends them down the line itself. */
static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    devfis_part *self = state;
    for (size_t i = 0; i < bag->count && self->role != &devfis_entry; i++) {
        const ef_message *message = &bag->messages[i];
        if (message->port == DEVFIS_PARAMETERS && !take_parameters(self, context, message)) {
            return;
        }
    }
    (void)self->role->take(self, context, bag);
}

static void part_free(void *state) {
    devfis_part *self = state;
    adopt(self, NULL);
    free(self->rules);
    free(self->posted.items);
    ef_arena_free(&self->arena);
    free(self);
}

static const ef_atomic_type type = {
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .delta_ext = delta_ext,
    .free = part_free,
};

ef_model *devfis_part_new(const char *name, const devfis_role *role, size_t index,
                          const char *rules, const char *fcl, ef_error *error) {
    devfis_part *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    self->role = role;
    self->index = index;
    self->rules = strdup(rules);
    self->fis = ef_fis_parse(rules, fcl, error);
    if (self->fis == NULL || (self->rules == NULL && !ef_out_of_memory(error))) {
        part_free(self);
        return NULL;
    }
    ef_model *model = ef_atomic_new(name, &type, self, error);
    const ef_port parameters = {"parameters", "emberfed.InferenceParameters", false};
    if (model != NULL && ef_model_add_input(model, (ef_port){"in", role->in_type, false}, error) &&
        ef_model_add_input(model, parameters, error) &&
        ef_model_add_output(model, (ef_port){"out", role->out_type, false}, error)) {
        return model;
    }
    ef_model_free(model);
    return NULL;
}
