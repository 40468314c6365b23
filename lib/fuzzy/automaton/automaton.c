#include <math.h>
#include <stdint.h>
#include <string.h>

#include "lib/fuzzy/automaton/names.h"
#include "lib/fuzzy/system.h"

const char *ef_automaton_function_name(ef_automaton_function function) {
    static const char *const names[] = {"delta_int", "delta_ext", "lambda", "ta"};
    return names[function];
}

size_t ef_state_named(const ef_automaton *self, const char *name) {
    size_t index = 0;
    while (index < self->state_count && strcmp(self->state[index].name, name) != 0) {
        index++;
    }
    return index;
}

size_t ef_state_changed_by(const ef_automaton *self, const char *output) {
    bool is_next = strncmp(output, EF_NEXT, strlen(EF_NEXT)) == 0;
    return is_next ? ef_state_named(self, output + strlen(EF_NEXT)) : self->state_count;
}

static bool read_state(ef_automaton *self, json_t *state, ef_error *error) {
    if (!json_is_object(state) || json_object_size(state) > EF_FIS_MAX_VARIABLES) {
        return ef_bad_input(error, "state must map at most %d names to their first values",
                            EF_FIS_MAX_VARIABLES);
    }
    for (void *at = json_object_iter(state); at != NULL; at = json_object_iter_next(state, at)) {
        const json_t *value = json_object_iter_value(at);
        if (!json_is_number(value) && !json_is_string(value)) {
            return ef_bad_input(error, "state.%s must be a number, or a label in quotes",
                                json_object_iter_key(at));
        }
        self->state[self->state_count++] = (ef_state_variable){
            json_object_iter_key(at), json_string_value(value), json_number_value(value)};
    }
    return true;
}

static bool read_function(ef_automaton *self, ef_automaton_function function, ef_error *error) {
    const char *name = ef_automaton_function_name(function);
    const json_t *given = json_object_get(self->settings, name);
    if (given == NULL) {
        return true;
    }
    if (function == EF_TA && json_is_number(given) && json_number_value(given) >= 0) {
        self->fixed_lifespan_s = json_number_value(given);
        return true;
    }
    if (!json_is_string(given)) {
        return ef_bad_input(error, "%s must be the text of an FCL file", name);
    }
    self->rules[function] = ef_fis_parse(name, json_string_value(given), error);
    return self->rules[function] != NULL;
}

bool ef_automaton_init(ef_automaton *self, json_t *settings, ef_error *error) {
    *self = (ef_automaton){.fixed_lifespan_s = INFINITY, .settings = json_incref(settings)};
    bool ok = read_state(self, json_object_get(settings, "state"), error);
    for (ef_automaton_function i = 0; ok && i < EF_FUNCTION_COUNT; i++) {
        ok = read_function(self, i, error);
    }
    return ok && ef_automaton_check(self, error);
}

void ef_automaton_free(ef_automaton *self) {
    for (size_t i = 0; i < EF_FUNCTION_COUNT; i++) {
        ef_fis_free(self->rules[i]);
    }
    json_decref(self->settings);
}

const char *ef_automaton_input(const ef_automaton *self, size_t index) {
    const ef_fis *fis = self->rules[EF_DELTA_EXT];
    for (size_t i = 0; fis != NULL && i < ef_fis_input_count(fis); i++) {
        if (strcmp(ef_fis_input_name(fis, i), EF_EVENT) == 0) {
            return ef_fis_input_term(fis, i, index);
        }
    }
    return fis != NULL && index == 0 ? "in" : NULL;
}

static size_t event_output(const ef_fis *fis) {
    for (size_t i = 0; fis != NULL && i < ef_fis_output_count(fis); i++) {
        if (strcmp(ef_fis_output_name(fis, i), EF_EVENT) == 0) {
            return i;
        }
    }
    return SIZE_MAX;
}

bool ef_automaton_names_events(const ef_automaton *self) {
    return event_output(self->rules[EF_LAMBDA]) != SIZE_MAX;
}

const char *ef_automaton_output(const ef_automaton *self, size_t index) {
    const ef_fis *fis = self->rules[EF_LAMBDA];
    if (ef_automaton_names_events(self)) {
        return ef_fis_output_term(fis, event_output(fis), index);
    }
    return fis != NULL && index == 0 ? "out" : NULL;
}

static ef_state_variable given_to(const ef_automaton *self, const char *input,
                                  const ef_automaton_event *event) {
    size_t index = ef_state_named(self, input);
    if (index < self->state_count) {
        return self->state[index];
    }
    if (event == NULL) {
        return (ef_state_variable){input, NULL, NAN};
    }
    if (strcmp(input, EF_EVENT) == 0) {
        return (ef_state_variable){input, event->port, 0};
    }
    return (ef_state_variable){input, NULL,
                               strcmp(input, EF_VALUE) == 0 ? event->value : event->elapsed_s};
}

/* DEFAULT := NC asks for no change. Here that is no value, and not the 0 of a fresh system. */
static void forget(ef_fis *fis) {
    ef_fis_reset(fis);
    for (size_t i = 0; i < fis->outputs.count; i++) {
        if (fis->variables.items[fis->outputs.items[i]].keeps_last) {
            fis->values[fis->outputs.items[i]] = NAN;
        }
    }
}

/* A label is wholly its own term, and none of the others. */
static void infer(const ef_automaton *self, ef_fis *fis, const ef_automaton_event *event,
                  double *outputs) {
    double inputs[EF_FIS_MAX_VARIABLES] = {0};
    const double *possibilities[EF_FIS_MAX_VARIABLES] = {0};
    double degrees[EF_FIS_MAX_TERMS];
    double *next = degrees;
    for (size_t i = 0; i < ef_fis_input_count(fis); i++) {
        ef_state_variable given = given_to(self, ef_fis_input_name(fis, i), event);
        inputs[i] = given.value;
        possibilities[i] = given.label != NULL ? next : NULL;
        const char *term = NULL;
        for (size_t j = 0; given.label != NULL && (term = ef_fis_input_term(fis, i, j)) != NULL;
             j++) {
            *next = strcmp(term, given.label) == 0;
            inputs[i] = *next++ > 0 ? (double)j : inputs[i];
        }
    }
    forget(fis);
    ef_fis_evaluate_possibilities(fis, inputs, possibilities, outputs);
}

/* The first of the most possible terms, or no label if none is possible. */
static void take_label(const ef_fis *fis, ef_automaton_result *result) {
    double best = 0;
    result->value = NAN;
    for (size_t i = 0; ef_fis_output_term(fis, result->output, i) != NULL; i++) {
        if (ef_fis_possibility(fis, result->output, i) > best) {
            best = ef_fis_possibility(fis, result->output, i);
            result->label = ef_fis_output_term(fis, result->output, i);
            result->value = (double)i;
        }
    }
}

size_t ef_automaton_apply(ef_automaton *self, ef_automaton_function function,
                          const ef_automaton_event *event,
                          ef_automaton_result results[EF_FIS_MAX_VARIABLES]) {
    ef_fis *fis = self->rules[function];
    if (fis == NULL) {
        results[0] = (ef_automaton_result){EF_LIFESPAN, .value = self->fixed_lifespan_s};
        return function == EF_TA && isfinite(self->fixed_lifespan_s);
    }
    double outputs[EF_FIS_MAX_VARIABLES];
    infer(self, fis, event, outputs);
    size_t count = 0;
    for (size_t i = 0; i < ef_fis_output_count(fis); i++) {
        ef_automaton_result result = {ef_fis_output_name(fis, i), i, NULL, outputs[i]};
        size_t index = ef_state_changed_by(self, result.variable);
        ef_state_variable *changed = index < self->state_count ? &self->state[index] : NULL;
        if (changed != NULL ? changed->label != NULL : strcmp(result.variable, EF_EVENT) == 0) {
            take_label(fis, &result);
        }
        if (isnan(result.value)) {
            continue;
        }
        if (changed != NULL) {
            result.variable = changed->name;
            *changed = (ef_state_variable){changed->name, result.label, result.value};
        }
        results[count++] = result;
    }
    return count;
}
