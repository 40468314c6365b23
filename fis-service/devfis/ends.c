/* The two ends of DEVFIS: the entry makes batches of requests, and the exit makes answers. */
#include "emberfed/payload.h"
#include "fis-service/devfis/part.h"
#include "fis-service/request.h"

static devfis_batch *post_batch(devfis_part *self, ef_context *context, const ef_message *message) {
    devfis_batch *batch = devfis_part_take(self, 1, sizeof *batch);
    char *source = ef_arena_text(&self->arena, message->source);
    if (batch == NULL || source == NULL) {
        (void)ef_out_of_memory(ef_context_error(context));
        return NULL;
    }
    emberfed__devfis_batch__init(batch);
    batch->source = source;
    batch->source_part = message->source_part;
    batch->part = message->part;
    devfis_letter letter = {EF_WHOLE, message->stamp, &batch->base};
    return devfis_part_post(self, context, letter) ? batch : NULL;
}

static bool enter_parameters(devfis_part *self, ef_context *context, const ef_message *message) {
    const Emberfed__InferenceParameters *parameters =
        ef_read_payload(context, message, &emberfed__inference_parameters__descriptor);
    devfis_batch *batch = parameters != NULL ? post_batch(self, context, message) : NULL;
    if (batch == NULL) {
        return false;
    }
    ef_error *error = ef_context_error(context);
    if (!devfis_part_is_named(self, parameters->rules, error) ||
        !devfis_part_replace(self, parameters->fcl, error)) {
        ef_error_prefix(error, "%s sent parameters for '%s'", message->source, parameters->rules);
        return false;
    }
    batch->fcl = ef_arena_text(&self->arena, parameters->fcl);
    return batch->fcl != NULL || ef_out_of_memory(error);
}

static bool fill_cases(devfis_part *self, const request_rows *rows, devfis_batch *batch) {
    size_t width = self->fis->inputs.count;
    devfis_case *cases = devfis_part_take(self, rows->count, sizeof *cases);
    double *inputs = devfis_part_take(self, rows->count * width, sizeof *inputs);
    batch->cases = devfis_part_take(self, rows->count, sizeof(devfis_case *));
    if (cases == NULL || inputs == NULL || batch->cases == NULL) {
        return false;
    }
    for (size_t i = 0; i < rows->count; i++) {
        emberfed__devfis_case__init(&cases[i]);
        cases[i].inputs = inputs + i * width;
        cases[i].n_inputs = width;
        request_rows_crisp(rows, i, cases[i].inputs);
        batch->cases[batch->n_cases++] = &cases[i];
    }
    return true;
}

static bool enter_request(devfis_part *self, ef_context *context, const ef_message *message) {
    const Emberfed__InferenceRequest *request =
        ef_read_payload(context, message, &emberfed__inference_request__descriptor);
    devfis_batch *batch = request != NULL ? post_batch(self, context, message) : NULL;
    if (batch == NULL) {
        return false;
    }
    ef_error *error = ef_context_error(context);
    request_rows rows;
    if (!devfis_part_is_named(self, request->rules, error) ||
        !request_rows_match(&rows, self->fis, request, error) ||
        (rows.is_fuzzy &&
         !ef_bad_input(error, "DEVFIS takes crisp values; ask a federate of the kind fis"))) {
        ef_error_prefix(error, "%s asked of '%s'", message->source, request->rules);
        return false;
    }
    batch->id = request->id;
    return fill_cases(self, &rows, batch) || ef_out_of_memory(error);
}

/* New parameters go ahead of the requests that come with them. */
static bool enter(devfis_part *self, ef_context *context, const ef_bag *bag) {
    bool ok = true;
    for (size_t i = 0; ok && i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        ok = message->port != DEVFIS_PARAMETERS || enter_parameters(self, context, message);
    }
    for (size_t i = 0; ok && i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        ok = message->port != DEVFIS_IN || enter_request(self, context, message);
    }
    return ok;
}

const devfis_role devfis_entry = {"emberfed.InferenceRequest", DEVFIS_BATCH, enter, NULL};

static Emberfed__InferenceAnswer *answer_of(devfis_part *self, const devfis_batch *batch) {
    const ef_indexes *outputs = &self->fis->outputs;
    Emberfed__InferenceAnswer *answer = devfis_part_take(self, 1, sizeof *answer);
    char **names = devfis_part_take(self, outputs->count, sizeof *names);
    double *values = devfis_part_take(self, batch->n_cases * outputs->count, sizeof *values);
    if (answer == NULL || names == NULL || values == NULL) {
        return NULL;
    }
    emberfed__inference_answer__init(answer);
    answer->id = batch->id;
    answer->outputs = names;
    answer->values = values;
    for (size_t i = 0; i < outputs->count; i++) {
        names[answer->n_outputs++] = ef_arena_text(&self->arena, ef_fis_output_name(self->fis, i));
        if (names[i] == NULL) {
            return NULL;
        }
    }
    for (size_t i = 0; i < batch->n_cases; i++) {
        const devfis_case *row = batch->cases[i];
        for (size_t j = 0; j < outputs->count; j++) {
            values[answer->n_values++] = row->n_values > 0 ? row->values[outputs->items[j]] : NAN;
        }
    }
    return answer;
}

static bool leave_batch(devfis_part *self, ef_context *context, const ef_message *message) {
    ef_error *error = ef_context_error(context);
    const devfis_batch *batch = devfis_part_open(self, context, message);
    if (batch == NULL) {
        return false;
    }
    if (*batch->fcl != '\0') {
        return devfis_part_replace(self, batch->fcl, error);
    }
    const Emberfed__InferenceAnswer *answer = answer_of(self, batch);
    if (answer == NULL) {
        return ef_out_of_memory(error);
    }
    return devfis_part_post(self, context,
                            (devfis_letter){batch->part, message->stamp, &answer->base});
}

static bool leave(devfis_part *self, ef_context *context, const ef_bag *bag) {
    bool ok = true;
    for (size_t i = 0; ok && i < bag->count; i++) {
        ok = leave_batch(self, context, &bag->messages[i]);
    }
    return ok;
}

const devfis_role devfis_exit = {DEVFIS_BATCH, "emberfed.InferenceAnswer", leave, NULL};
