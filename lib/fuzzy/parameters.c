#include "lib/fuzzy/parameters.h"

#include <string.h>

static const ef_indexes *choices_of(const ef_fis *self, const ef_conclusion *conclusion) {
    return &self->variables.items[self->terms.items[conclusion->term].variable].terms;
}

size_t ef_fis_parameter_count(const ef_fis *self) {
    size_t count = 0;
    for (size_t i = 0; i < self->terms.count; i++) {
        count += self->terms.items[i].parameter_count;
    }
    for (size_t i = 0; i < self->rules.count; i++) {
        count += self->rules.items[i].conclusion_count;
    }
    return count;
}

void ef_fis_get_parameters(const ef_fis *self, double *parameters) {
    for (size_t i = 0; i < self->terms.count; i++) {
        const ef_term *term = &self->terms.items[i];
        for (size_t j = 0; j < term->parameter_count; j++) {
            parameters[j] = term->parameters[j];
        }
        for (size_t j = 0; j < term->binding_count; j++) {
            parameters[term->bindings[j].parameter] = NAN;
        }
        parameters += term->parameter_count;
    }
    for (size_t i = 0; i < self->rules.count; i++) {
        const ef_rule *rule = &self->rules.items[i];
        for (size_t j = 0; j < rule->conclusion_count; j++) {
            const ef_indexes *choices = choices_of(self, &rule->conclusions[j]);
            size_t at = 0;
            while (at < choices->count && choices->items[at] != rule->conclusions[j].term) {
                at++;
            }
            *parameters++ = (double)at;
        }
    }
}

static const char *fault_of(const ef_term *term, const double *numbers) {
    bool is_list = term->shape == EF_SHAPE_POINTS || term->shape == EF_SHAPE_SINGLETONS;
    for (size_t i = 0; i < term->parameter_count; i++) {
        bool is_bound = false;
        for (size_t j = 0; j < term->binding_count; j++) {
            is_bound |= term->bindings[j].parameter == i;
        }
        if (!is_bound && isnan(numbers[i])) {
            return "it cannot be made from nan";
        }
        if (!is_bound && is_list && i % 2 == 1 && (numbers[i] < 0 || numbers[i] > 1)) {
            return "a degree must be from 0 to 1";
        }
    }
    ef_term changed = *term;
    changed.parameters = (double *)numbers;
    return ef_term_fault(&changed);
}

bool ef_fis_may_conclude(const ef_fis *self, const ef_term *old, const ef_term *other) {
    const ef_variable *variable = &self->variables.items[old->variable];
    if (old == other || variable->method == EF_METHOD_DICT) {
        return true;
    }
    if (!ef_shape_has_width(old->shape) || !ef_shape_has_width(other->shape)) {
        return ef_shape_has_width(old->shape) == ef_shape_has_width(other->shape);
    }
    return variable->has_outline
               ? other->low <= other->high || isfinite(variable->high - variable->low)
               : ef_shape_is_monotone(other->shape);
}

static bool check_choice(const ef_fis *self, const ef_conclusion *conclusion, double choice) {
    const ef_indexes *choices = choices_of(self, conclusion);
    if (choices->count == 0) {
        return true;
    }
    return choice >= 0 && choice < (double)choices->count && choice == floor(choice) &&
           ef_fis_may_conclude(self, &self->terms.items[conclusion->term],
                               &self->terms.items[choices->items[(size_t)choice]]);
}

static bool check(const ef_fis *self, const double *parameters, ef_error *error) {
    for (size_t i = 0; i < self->terms.count; i++) {
        const ef_term *term = &self->terms.items[i];
        const char *fault = fault_of(term, parameters);
        if (fault != NULL) {
            return ef_bad_input(error, "the term %s of %s: %s", term->name,
                                self->variables.items[term->variable].name, fault);
        }
        parameters += term->parameter_count;
    }
    for (size_t i = 0; i < self->rules.count; i++) {
        const ef_rule *rule = &self->rules.items[i];
        for (size_t j = 0; j < rule->conclusion_count; j++, parameters++) {
            if (!check_choice(self, &rule->conclusions[j], *parameters)) {
                return ef_bad_input(error, "rule %s cannot conclude the term numbered %g",
                                    rule->label, *parameters);
            }
        }
    }
    return true;
}

bool ef_fis_set_parameters(ef_fis *self, const double *parameters, ef_error *error) {
    if (!check(self, parameters, error)) {
        return false;
    }
    for (size_t i = 0; i < self->terms.count; i++) {
        ef_term *term = &self->terms.items[i];
        size_t size = term->parameter_count * sizeof *parameters;
        if (size > 0 && memcmp(term->parameters, parameters, size) != 0) {
            memcpy(term->parameters, parameters, size);
            ef_term_prepare(term);
        }
        parameters += term->parameter_count;
    }
    for (size_t i = 0; i < self->rules.count; i++) {
        const ef_rule *rule = &self->rules.items[i];
        for (size_t j = 0; j < rule->conclusion_count; j++, parameters++) {
            const ef_indexes *choices = choices_of(self, &rule->conclusions[j]);
            if (choices->count > 0) {
                rule->conclusions[j].term = choices->items[(size_t)*parameters];
            }
        }
    }
    return true;
}

bool ef_fis_reshape(ef_fis *self, ef_term *term, ef_shape shape, const double *parameters,
                    size_t count) {
    ef_term changed = {
        .name = term->name,
        .variable = term->variable,
        .shape = shape,
        .parameters = ef_arena_copy(&self->arena, parameters, count * sizeof *parameters),
        .parameter_count = count,
        .height = term->height,
        .revision = term->revision,
    };
    changed.points = ef_fis_take(self, ef_term_point_capacity(&changed), sizeof *changed.points);
    if (changed.parameters == NULL || changed.points == NULL) {
        return false;
    }
    *term = changed;
    ef_term_prepare(term);
    return true;
}
