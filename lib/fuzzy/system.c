#include "lib/fuzzy/system.h"

#include <stdlib.h>
#include <string.h>

#include "lib/text/ascii.h"

void *ef_fis_take(ef_fis *self, size_t count, size_t size) {
    void *memory = ef_arena_take(&self->arena, count * size);
    return memory != NULL ? memset(memory, 0, count * size) : NULL;
}

bool ef_same_word(const char *name, const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        if (name[i] == '\0' || ef_lower(name[i]) != ef_lower(bytes[i])) {
            return false;
        }
    }
    return name[size] == '\0';
}

void ef_fis_free(ef_fis *self) {
    if (self == NULL) {
        return;
    }
    for (size_t i = 0; i < self->variables.count; i++) {
        free(self->variables.items[i].terms.items);
    }
    free(self->variables.items);
    free(self->terms.items);
    free(self->blocks.items);
    free(self->rules.items);
    free(self->inputs.items);
    free(self->outputs.items);
    free(self->given.items);
    free(self->concluded.items);
    free(self->warnings.text);
    ef_arena_free(&self->arena);
    free(self);
}

static const ef_variable *input_at(const ef_fis *self, size_t index) {
    return &self->variables.items[self->inputs.items[index]];
}

static const ef_variable *output_at(const ef_fis *self, size_t index) {
    return &self->variables.items[self->outputs.items[index]];
}

const char *ef_fis_warnings(const ef_fis *self) {
    return self->warnings.text != NULL ? self->warnings.text : "";
}

size_t ef_fis_input_count(const ef_fis *self) {
    return self->inputs.count;
}

size_t ef_fis_output_count(const ef_fis *self) {
    return self->outputs.count;
}

const char *ef_fis_input_name(const ef_fis *self, size_t index) {
    return input_at(self, index)->name;
}

const char *ef_fis_output_name(const ef_fis *self, size_t index) {
    return output_at(self, index)->name;
}

static bool is_input_name(const ef_fis *self, const char *name) {
    for (size_t i = 0; i < self->inputs.count; i++) {
        if (strcmp(input_at(self, i)->name, name) == 0) {
            return true;
        }
    }
    return false;
}

size_t ef_fis_input_column(const ef_fis *self, size_t index, const char *const *names,
                           size_t count) {
    const char *name = input_at(self, index)->name;
    size_t found = count;
    for (size_t i = 0; i < count; i++) {
        if (strcmp(names[i], name) == 0) {
            return i;
        }
        if (found == count && ef_same_word(names[i], name, strlen(name)) &&
            !is_input_name(self, names[i])) {
            found = i;
        }
    }
    return found;
}

double ef_fis_input_initial(const ef_fis *self, size_t index) {
    return input_at(self, index)->initial;
}

static const char *term_name(const ef_fis *self, const ef_variable *variable, size_t term) {
    const ef_indexes *terms = &variable->terms;
    return term < terms->count ? self->terms.items[terms->items[term]].name : NULL;
}

const char *ef_fis_input_term(const ef_fis *self, size_t index, size_t term) {
    return term_name(self, input_at(self, index), term);
}

const char *ef_fis_output_term(const ef_fis *self, size_t index, size_t term) {
    return term_name(self, output_at(self, index), term);
}

double ef_fis_possibility(const ef_fis *self, size_t output, size_t term) {
    const ef_variable *variable = output_at(self, output);
    double peak = 1;
    for (size_t i = 0; variable->accumulation == EF_NORM_NSUM && i < variable->terms.count; i++) {
        peak = ef_greater(peak, self->degrees[variable->terms.items[i]]);
    }
    return self->degrees[variable->terms.items[term]] / peak;
}

size_t ef_fis_memory_count(const ef_fis *self) {
    size_t count = 0;
    for (size_t i = 0; i < self->variables.count; i++) {
        count += self->variables.items[i].keeps_last;
    }
    return count;
}

void ef_fis_save(const ef_fis *self, double *memory) {
    for (size_t i = 0; i < self->variables.count; i++) {
        if (self->variables.items[i].keeps_last) {
            *memory++ = self->values[i];
        }
    }
}

void ef_fis_restore(ef_fis *self, const double *memory) {
    for (size_t i = 0; i < self->variables.count; i++) {
        if (self->variables.items[i].keeps_last) {
            self->values[i] = *memory++;
        }
    }
}

void ef_fis_reset(ef_fis *self) {
    for (size_t i = 0; i < self->variables.count; i++) {
        const ef_variable *variable = &self->variables.items[i];
        double initial = isnan(variable->initial) ? 0 : variable->initial;
        self->values[i] = variable->concluded ? variable->fallback : initial;
    }
}

static bool same_variables(const ef_fis *a, const ef_indexes *of_a, const ef_fis *b,
                           const ef_indexes *of_b) {
    bool same = of_a->count == of_b->count;
    for (size_t i = 0; same && i < of_a->count; i++) {
        same = strcmp(a->variables.items[of_a->items[i]].name,
                      b->variables.items[of_b->items[i]].name) == 0;
    }
    return same;
}

ef_fis *ef_fis_parse_like(const ef_fis *model, const char *name, const char *text,
                          ef_error *error) {
    ef_fis *self = ef_fis_parse(name, text, error);
    if (self == NULL) {
        return NULL;
    }
    bool same_inputs = same_variables(model, &model->inputs, self, &self->inputs);
    if (same_inputs && same_variables(model, &model->outputs, self, &self->outputs)) {
        return self;
    }
    ef_fis_free(self);
    (void)ef_bad_input(error, "%s: its %s have changed; keep their names and their order", name,
                       same_inputs ? "outputs" : "inputs");
    return NULL;
}
