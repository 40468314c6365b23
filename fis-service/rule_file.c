#include "fis-service/rule_file.h"

#include <stdlib.h>

#include "emberfed/fis.h"
#include "emberfed/payload.h"
#include "fis-service/clients.h"
#include "fis-service/request.h"

struct rule_file {
    ef_fis *fis;
    ef_arena arena;
    char *output_names[EF_FIS_MAX_VARIABLES];
    fis_clients clients;
};

rule_file *rule_file_new(const char *name, const char *text, ef_error *error) {
    rule_file *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    self->fis = ef_fis_parse(name, text, error);
    bool made = self->fis != NULL;
    for (size_t i = 0; made && i < ef_fis_output_count(self->fis); i++) {
        self->output_names[i] = ef_arena_text(&self->arena, ef_fis_output_name(self->fis, i));
        made = self->output_names[i] != NULL || ef_out_of_memory(error);
    }
    if (!made) {
        rule_file_free(self);
        return NULL;
    }
    return self;
}

void rule_file_free(rule_file *self) {
    if (self != NULL) {
        ef_fis_free(self->fis);
        ef_arena_free(&self->arena);
        fis_clients_clear(&self->clients);
        free(self);
    }
}

bool rule_file_replace(rule_file *self, const char *name, const char *text, ef_error *error) {
    ef_fis *fis = ef_fis_parse_like(self->fis, name, text, error);
    if (fis == NULL) {
        return false;
    }
    ef_fis_free(self->fis);
    self->fis = fis;
    fis_clients_clear(&self->clients);
    return true;
}

static void answer_crisp(ef_fis *fis, const request_rows *rows, Emberfed__InferenceAnswer *answer) {
    double inputs[EF_FIS_MAX_VARIABLES] = {0};
    for (size_t row = 0; row < rows->count; row++) {
        request_rows_crisp(rows, row, inputs);
        ef_fis_evaluate(fis, inputs, answer->values + row * answer->n_outputs);
    }
}

static bool answer_fuzzy(ef_fis *fis, const request_rows *rows, ef_context *context,
                         ef_arena *arena, Emberfed__InferenceAnswer *answer) {
    ef_error *error = ef_context_error(context);
    Emberfed__Interval *wire = ef_arena_take(arena, answer->n_values * sizeof *wire);
    answer->fuzzy_values = ef_arena_take(arena, answer->n_values * sizeof(Emberfed__Interval *));
    answer->partial_rows = ef_arena_take(arena, rows->count * sizeof *answer->partial_rows);
    if (wire == NULL || answer->fuzzy_values == NULL || answer->partial_rows == NULL) {
        return ef_out_of_memory(error);
    }
    ef_interval inputs[EF_FIS_MAX_VARIABLES] = {0};
    ef_interval outputs[EF_FIS_MAX_VARIABLES] = {0};
    for (size_t row = 0; row < rows->count; row++) {
        ef_keep_alive(context);
        request_rows_fuzzy(rows, row, inputs);
        ef_fuzzy_answer result = {outputs, answer->values + row * answer->n_outputs, false};
        if (!ef_fis_evaluate_fuzzy(fis, inputs, &result, error)) {
            ef_error_prefix(error, "row %zu", row + 1);
            return false;
        }
        for (size_t i = 0; i < answer->n_outputs; i++) {
            *wire = ef_interval_to_wire(outputs[i]);
            answer->fuzzy_values[answer->n_fuzzy_values++] = wire++;
        }
        if (result.is_partial) {
            answer->partial_rows[answer->n_partial_rows++] = row;
        }
    }
    return true;
}

bool rule_file_answer(rule_file *self, ef_context *context, const ef_message *message,
                      const Emberfed__InferenceRequest *request, ef_arena *arena,
                      Emberfed__InferenceAnswer *answer) {
    ef_error *error = ef_context_error(context);
    request_rows rows;
    if (!request_rows_match(&rows, self->fis, request, error)) {
        return false;
    }
    emberfed__inference_answer__init(answer);
    answer->id = request->id;
    answer->outputs = self->output_names;
    answer->n_outputs = ef_fis_output_count(self->fis);
    answer->n_values = rows.count * answer->n_outputs;
    answer->values = ef_arena_take(arena, answer->n_values * sizeof *answer->values);
    if (answer->values == NULL) {
        return ef_out_of_memory(error);
    }
    fis_client client = {message->source, message->source_part, message->part, NULL};
    if (!fis_clients_enter(&self->clients, self->fis, client, error)) {
        return false;
    }
    bool ok = true;
    if (rows.is_fuzzy) {
        ok = answer_fuzzy(self->fis, &rows, context, arena, answer);
    } else {
        answer_crisp(self->fis, &rows, answer);
    }
    fis_clients_leave(&self->clients, self->fis);
    return ok;
}
