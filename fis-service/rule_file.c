#include "fis-service/rule_file.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/fis.h"
#include "emberfed/text.h"

/* Whoever sends from one part of one model to one part of the service. */
typedef struct {
    const char *source;
    ef_part source_part;
    ef_part part;
    double *memory;
} client;

struct rule_file {
    ef_fis *fis;
    ef_arena arena;
    char *output_names[EF_FIS_MAX_VARIABLES];
    EF_LIST(client) clients; /* only if the rules have a memory */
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
        free(self->clients.items);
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
    self->clients.count = 0;
    return true;
}

/* The sender's own memory of the last outputs; NULL if memory ran out. */
static double *memory_of(rule_file *self, const ef_message *message) {
    for (size_t i = 0; i < self->clients.count; i++) {
        const client *known = &self->clients.items[i];
        if (known->part == message->part && known->source_part == message->source_part &&
            strcmp(known->source, message->source) == 0) {
            return known->memory;
        }
    }
    client added = {
        .source = ef_arena_text(&self->arena, message->source),
        .source_part = message->source_part,
        .part = message->part,
        .memory = ef_arena_take(&self->arena, ef_fis_memory_count(self->fis) * sizeof(double)),
    };
    if (added.source == NULL || added.memory == NULL || !EF_PUSH(self->clients, added)) {
        return NULL;
    }
    ef_fis_reset(self->fis);
    ef_fis_save(self->fis, added.memory);
    return added.memory;
}

static bool missing_input(const char *name, const Emberfed__InferenceRequest *request,
                          ef_error *error) {
    const char *nearest =
        ef_nearest_name(name, (const char *const *)request->inputs, request->n_inputs);
    ef_error_set(error, EF_BAD_INPUT, "the rules need the input %s, but the request has %s", name,
                 request->n_inputs == 0 ? "no inputs" : "only");
    for (size_t i = 0; i < request->n_inputs && i < EF_FIS_MAX_VARIABLES; i++) {
        ef_error_set(error, EF_BAD_INPUT, "%s%s %s", error->message, i > 0 ? "," : "",
                     request->inputs[i]);
    }
    if (nearest != NULL) {
        return ef_bad_input(error, "%s; is %s meant for it?", error->message, nearest);
    }
    return ef_bad_input(error, "%s; rename it, or give it a value where it is declared",
                        error->message);
}

/* An input that has no column, but has a value in its declaration, gets `n_inputs`. */
static bool match_columns(const ef_fis *fis, const Emberfed__InferenceRequest *request,
                          size_t *columns, ef_error *error) {
    size_t count = request->n_inputs;
    for (size_t i = 0; i < ef_fis_input_count(fis); i++) {
        columns[i] = ef_fis_input_column(fis, i, (const char *const *)request->inputs, count);
        if (columns[i] == count && isnan(ef_fis_input_initial(fis, i))) {
            return missing_input(ef_fis_input_name(fis, i), request, error);
        }
        for (size_t j = columns[i] + 1; j < count; j++) {
            if (strcmp(request->inputs[j], request->inputs[columns[i]]) == 0) {
                return ef_bad_input(error, "the request names the input %s twice",
                                    request->inputs[j]);
            }
        }
    }
    if (count == 0 ? request->n_values > 0 : request->n_values % count != 0) {
        return ef_bad_input(error, "the request's %zu values do not make whole rows of %zu inputs",
                            request->n_values, count);
    }
    return true;
}

static void evaluate_rows(ef_fis *fis, const Emberfed__InferenceRequest *request,
                          const size_t *columns, size_t rows, double *outputs) {
    double inputs[EF_FIS_MAX_VARIABLES] = {0};
    size_t input_count = ef_fis_input_count(fis);
    size_t output_count = ef_fis_output_count(fis);
    for (size_t row = 0; row < rows; row++) {
        const double *values = request->values + row * request->n_inputs;
        for (size_t i = 0; i < input_count; i++) {
            inputs[i] =
                columns[i] < request->n_inputs ? values[columns[i]] : ef_fis_input_initial(fis, i);
        }
        ef_fis_evaluate(fis, inputs, outputs + row * output_count);
    }
}

bool rule_file_answer(rule_file *self, const ef_message *message,
                      const Emberfed__InferenceRequest *request, ef_arena *arena,
                      Emberfed__InferenceAnswer *answer, ef_error *error) {
    size_t columns[EF_FIS_MAX_VARIABLES] = {0};
    if (!match_columns(self->fis, request, columns, error)) {
        return false;
    }
    size_t rows = request->n_inputs > 0 ? request->n_values / request->n_inputs : 0;
    emberfed__inference_answer__init(answer);
    answer->id = request->id;
    answer->outputs = self->output_names;
    answer->n_outputs = ef_fis_output_count(self->fis);
    answer->n_values = rows * answer->n_outputs;
    answer->values = ef_arena_take(arena, answer->n_values * sizeof *answer->values);

    bool remembers = ef_fis_memory_count(self->fis) > 0;
    double *memory = remembers ? memory_of(self, message) : NULL;
    if (answer->values == NULL || (remembers && memory == NULL)) {
        return ef_out_of_memory(error);
    }
    ef_fis_restore(self->fis, memory);
    evaluate_rows(self->fis, request, columns, rows, answer->values);
    ef_fis_save(self->fis, memory);
    return true;
}
