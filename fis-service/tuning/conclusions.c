/* Puts a system's concluded values in a form that can be tuned. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fis-service/tuning/method.h"

/* The system as its text reads, with a plan of its own. */
static ef_fis *copy_of(const ef_fis *fis, ef_error *error) {
    char *text = ef_fis_write_plainly(fis, error);
    ef_fis *copy = text != NULL ? ef_fis_parse("the tuned rules", text, error) : NULL;
    free(text);
    return copy;
}

/* Whether a formula has only sums of inputs times numbers. Each entry of the stack says whether
 * that part varies. */
static bool is_linear(const ef_fis *fis, ef_formula formula) {
    bool varies[EF_POSTFIX_DEPTH] = {false};
    size_t depth = 0;
    for (const ef_step *step = formula.steps; step < formula.steps + formula.count; step++) {
        if (step->kind != EF_STEP_CALL) {
            varies[depth++] = step->kind == EF_STEP_VARIABLE;
            if (varies[depth - 1] && fis->variables.items[step->variable].role != EF_ROLE_INPUT) {
                return false;
            }
            continue;
        }
        bool right = step->function->binary != NULL && depth > 1 && varies[--depth];
        bool left = depth > 0 && varies[depth - 1];
        char sign = step->function->name[0];
        bool fits = strchr("+-~", sign) != NULL || (sign == '*' && !(left && right)) ||
                    (sign == '/' && !right) || (!left && !right);
        if (!fits || depth == 0) {
            return false;
        }
        varies[depth - 1] = left || right;
    }
    return true;
}

static bool free_value(ef_fis *fis, ef_term *term, bool wants_linear) {
    size_t inputs = fis->inputs.count;
    double numbers[EF_FIS_MAX_VARIABLES + 1] = {0};
    if (term->shape == EF_SHAPE_SINGLETON && term->binding_count == 0) {
        numbers[inputs] = term->parameters[0];
    } else if (term->shape == EF_SHAPE_FORMULA && is_linear(fis, term->formula)) {
        double values[EF_FIS_MAX_VARIABLES] = {0};
        numbers[inputs] = ef_formula_evaluate(term->formula, values, 0);
        for (size_t i = 0; i < inputs; i++) {
            values[fis->inputs.items[i]] = 1;
            numbers[i] = ef_formula_evaluate(term->formula, values, 0) - numbers[inputs];
            values[fis->inputs.items[i]] = 0;
            wants_linear |= numbers[i] != 0;
        }
    } else {
        return true;
    }
    for (size_t i = 0; i <= inputs; i++) {
        if (!isfinite(numbers[i])) {
            return true;
        }
    }
    return wants_linear ? ef_fis_reshape(fis, term, EF_SHAPE_LINEAR, numbers, inputs + 1)
                        : ef_fis_reshape(fis, term, EF_SHAPE_SINGLETON, &numbers[inputs], 1);
}

static bool is_value(const ef_fis *fis, const ef_term *term) {
    const ef_variable *variable = &fis->variables.items[term->variable];
    return variable->role == EF_ROLE_OUTPUT && variable->method != EF_METHOD_DICT &&
           !ef_shape_has_width(term->shape) && term->shape != EF_SHAPE_ITSELF;
}

static bool has_term(const ef_fis *fis, const ef_variable *variable, const char *name) {
    for (size_t i = 0; i < variable->terms.count; i++) {
        if (ef_same_word(fis->terms.items[variable->terms.items[i]].name, name, strlen(name))) {
            return true;
        }
    }
    return false;
}

/* Gives a conclusion a twin of its term. The plan does not know of it, so the system is then fit
 * only to be written. */
static bool add_twin(ef_fis *fis, ef_conclusion *conclusion, size_t number) {
    ef_term twin = fis->terms.items[conclusion->term];
    ef_variable *variable = &fis->variables.items[twin.variable];
    char name[2 * EF_FIS_MAX_NAME_BYTES];
    do {
        snprintf(name, sizeof name, "%s_%zu", twin.name, number++);
    } while (has_term(fis, variable, name));
    twin.name = ef_arena_text(&fis->arena, name);
    conclusion->term = fis->terms.count;
    return twin.name != NULL && EF_PUSH(fis->terms, twin) &&
           EF_PUSH(variable->terms, conclusion->term);
}

static bool separate(ef_fis *fis, ef_error *error) {
    bool taken[EF_FIS_MAX_TERMS] = {false};
    for (size_t i = 0; i < fis->rules.count; i++) {
        const ef_rule *rule = &fis->rules.items[i];
        for (size_t j = 0; j < rule->clause_count; j++) {
            if (rule->clauses[j].kind == EF_CLAUSE_TERM &&
                is_value(fis, &fis->terms.items[rule->clauses[j].index])) {
                return ef_bad_input(error,
                                    "the conclusions cannot be separated, because rule %s "
                                    "tests one of them",
                                    rule->label);
            }
        }
        for (size_t j = 0; j < rule->conclusion_count; j++) {
            size_t term = rule->conclusions[j].term;
            if (taken[term] && fis->terms.count == EF_FIS_MAX_TERMS) {
                return ef_bad_input(error, "separate conclusions would pass the limit of %d terms",
                                    EF_FIS_MAX_TERMS);
            }
            if (taken[term] && !add_twin(fis, &rule->conclusions[j], i + 1)) {
                return ef_out_of_memory(error);
            }
            taken[term] = is_value(fis, &fis->terms.items[term]);
        }
    }
    return true;
}

ef_fis *conclusions_prepare(const ef_fis *fis, const optimiser_options *options, ef_error *error) {
    ef_fis *draft = copy_of(fis, error);
    bool ok = draft != NULL;
    bool has_values = false;
    for (size_t i = 0; ok && i < draft->terms.count; i++) {
        if (is_value(draft, &draft->terms.items[i])) {
            has_values = true;
            ok = free_value(draft, &draft->terms.items[i], options->linear) ||
                 ef_out_of_memory(error);
        }
    }
    if (ok && !has_values && (options->linear || options->separate)) {
        ok = ef_bad_input(error,
                          "only conclusions that are single values can be made %s, and "
                          "these rules have none",
                          options->linear ? "linear" : "separate");
    }
    ok = ok && (!options->separate || separate(draft, error));
    ef_fis *prepared = ok ? copy_of(draft, error) : NULL;
    ef_fis_free(draft);
    return prepared;
}
