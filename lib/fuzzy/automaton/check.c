/* Whether an automaton's rule files and its state fit together. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/fuzzy/automaton/names.h"
#include "lib/fuzzy/system.h"

enum {
    MOST_LISTED = 12
};

typedef EF_LIST(const char *) name_list;

typedef struct {
    const ef_automaton *model;
    name_list allowed;
    ef_arena arena;
    ef_error *error;
} checker;

static bool allow(checker *self, const char *name) {
    return (name != NULL && EF_PUSH(self->allowed, name)) || ef_out_of_memory(self->error);
}

static bool is_allowed(const checker *self, const char *name) {
    for (size_t i = 0; i < self->allowed.count; i++) {
        if (strcmp(self->allowed.items[i], name) == 0) {
            return true;
        }
    }
    return false;
}

/* Ends the error in hand with what could be meant. */
static bool suggest(const checker *self, const char *word) {
    ef_error *error = self->error;
    const name_list *names = &self->allowed;
    const char *nearest = ef_nearest_name(word, names->items, names->count);
    if (nearest != NULL) {
        return ef_bad_input(error, "%s; did you mean %s?", error->message, nearest);
    }
    for (size_t i = 0; i < names->count && i < MOST_LISTED; i++) {
        ef_error_set(error, EF_BAD_INPUT, "%s%s %s", error->message, i == 0 ? "; use" : ",",
                     names->items[i]);
    }
    return false;
}

static bool check_names(const checker *self, ef_automaton_function function, ef_role role) {
    const ef_fis *fis = self->model->rules[function];
    for (size_t i = 0; i < fis->variables.count; i++) {
        const char *name = fis->variables.items[i].name;
        if (fis->variables.items[i].role == role && !is_allowed(self, name)) {
            ef_error_set(self->error, EF_BAD_INPUT, "%s has the %s %s, which the model %s",
                         ef_automaton_function_name(function),
                         role == EF_ROLE_INPUT ? "input" : "output", name,
                         role == EF_ROLE_INPUT ? "cannot give" : "has no use for");
            return suggest(self, name);
        }
    }
    return true;
}

static bool check_inputs(checker *self, ef_automaton_function function) {
    self->allowed.count = 0;
    bool ok = function != EF_DELTA_EXT ||
              (allow(self, EF_EVENT) && allow(self, EF_VALUE) && allow(self, EF_ELAPSED));
    for (size_t i = 0; ok && i < self->model->state_count; i++) {
        ok = allow(self, self->model->state[i].name);
    }
    return ok && check_names(self, function, EF_ROLE_INPUT);
}

static bool check_outputs(checker *self, ef_automaton_function function) {
    self->allowed.count = 0;
    bool ok = function != EF_LAMBDA || (allow(self, EF_EVENT) && allow(self, EF_VALUE));
    ok = ok && (function != EF_TA || allow(self, EF_LIFESPAN));
    for (size_t i = 0; ok && function <= EF_DELTA_EXT && i < self->model->state_count; i++) {
        char name[2 * EF_FIS_MAX_NAME_BYTES];
        snprintf(name, sizeof name, EF_NEXT "%s", self->model->state[i].name);
        ok = allow(self, ef_arena_text(&self->arena, name));
    }
    if (ok && ef_fis_output_count(self->model->rules[function]) == 0) {
        return ef_bad_input(self->error, "%s has no output; declare one",
                            ef_automaton_function_name(function));
    }
    return ok && check_names(self, function, EF_ROLE_OUTPUT);
}

static const ef_variable *variable_for(const ef_automaton *model, const ef_fis *fis, ef_role role,
                                       size_t state) {
    for (size_t i = 0; fis != NULL && i < fis->variables.count; i++) {
        const ef_variable *variable = &fis->variables.items[i];
        size_t meant = role == EF_ROLE_INPUT ? ef_state_named(model, variable->name)
                                             : ef_state_changed_by(model, variable->name);
        if (variable->role == role && meant == state) {
            return variable;
        }
    }
    return NULL;
}

static bool allow_terms(checker *self, ef_role role, size_t state) {
    bool ok = true;
    for (size_t i = 0; i < EF_FUNCTION_COUNT; i++) {
        const ef_fis *fis = self->model->rules[i];
        const ef_variable *variable = variable_for(self->model, fis, role, state);
        for (size_t j = 0; ok && variable != NULL && j < variable->terms.count; j++) {
            const char *term = fis->terms.items[variable->terms.items[j]].name;
            ok = is_allowed(self, term) || allow(self, term);
        }
    }
    return ok;
}

static bool check_first_label(checker *self, size_t state) {
    const ef_state_variable *variable = &self->model->state[state];
    self->allowed.count = 0;
    if (!allow_terms(self, EF_ROLE_OUTPUT, state) || !allow_terms(self, EF_ROLE_INPUT, state)) {
        return false;
    }
    if (is_allowed(self, variable->label)) {
        return true;
    }
    ef_error_set(self->error, EF_BAD_INPUT,
                 "%s starts as %s, but no rule file has that term for it", variable->name,
                 variable->label);
    return suggest(self, variable->label);
}

/* A term that the state can never be is most likely misspelt. */
static bool check_tested_labels(checker *self, size_t state) {
    self->allowed.count = 0;
    const char *first = self->model->state[state].label;
    if (!allow_terms(self, EF_ROLE_OUTPUT, state)) {
        return false;
    }
    bool changes = self->allowed.count > 0;
    for (ef_automaton_function i = 0; changes && i < EF_FUNCTION_COUNT; i++) {
        const ef_fis *fis = self->model->rules[i];
        const ef_variable *variable = variable_for(self->model, fis, EF_ROLE_INPUT, state);
        for (size_t j = 0; variable != NULL && j < variable->terms.count; j++) {
            const char *term = fis->terms.items[variable->terms.items[j]].name;
            if (!is_allowed(self, term) && strcmp(term, first) != 0) {
                ef_error_set(self->error, EF_BAD_INPUT,
                             "%s gives %s the term %s, which it can never be",
                             ef_automaton_function_name(i), variable->name, term);
                return suggest(self, term);
            }
        }
    }
    return true;
}

static bool check_state(checker *self, size_t state) {
    const ef_state_variable *variable = &self->model->state[state];
    const char *name = variable->name;
    if (strcmp(name, EF_EVENT) == 0 || strcmp(name, EF_VALUE) == 0 ||
        strcmp(name, EF_ELAPSED) == 0 || strcmp(name, EF_LIFESPAN) == 0) {
        return ef_bad_input(self->error, "state.%s: that name has a meaning of its own; rename it",
                            name);
    }
    return variable->label == NULL ||
           (check_first_label(self, state) && check_tested_labels(self, state));
}

static bool check_ports(const ef_automaton *self, ef_error *error) {
    if ((self->rules[EF_DELTA_EXT] != NULL && ef_automaton_input(self, 0) == NULL) ||
        (self->rules[EF_LAMBDA] != NULL && ef_automaton_output(self, 0) == NULL)) {
        return ef_bad_input(error, "the variable event has no terms; give it one for each port");
    }
    for (size_t i = 0; ef_automaton_output(self, i) != NULL; i++) {
        if (strcmp(ef_automaton_output(self, i), EF_STEPS_PORT) == 0) {
            return ef_bad_input(error, "lambda cannot have an event named " EF_STEPS_PORT
                                       ", which is the model's own port; rename it");
        }
    }
    bool waits = self->rules[EF_TA] == NULL && isinf(self->fixed_lifespan_s);
    return !waits || (self->rules[EF_DELTA_INT] == NULL && self->rules[EF_LAMBDA] == NULL) ||
           ef_bad_input(error, "with no ta, delta_int and lambda never run; give ta a rule file or "
                               "a duration");
}

bool ef_automaton_check(const ef_automaton *self, ef_error *error) {
    checker check = {.model = self, .error = error};
    bool ok = true;
    for (ef_automaton_function i = 0; ok && i < EF_FUNCTION_COUNT; i++) {
        ok = self->rules[i] == NULL || (check_inputs(&check, i) && check_outputs(&check, i));
    }
    for (size_t i = 0; ok && i < self->state_count; i++) {
        ok = check_state(&check, i);
    }
    free(check.allowed.items);
    ef_arena_free(&check.arena);
    return ok && check_ports(self, error);
}
