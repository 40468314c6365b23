/* Writes TERM statements and their formulas. */
#include <stdlib.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/fuzzy/fcl/writer.h"

static const char *const shape_names[] = {
    [EF_SHAPE_TRIANGLE] = "Triangle",
    [EF_SHAPE_TRAPEZOID] = "Trapezoid",
    [EF_SHAPE_RECTANGLE] = "Rectangle",
    [EF_SHAPE_RAMP] = "Ramp",
    [EF_SHAPE_BINARY] = "Binary",
    [EF_SHAPE_GAUSSIAN] = "Gaussian",
    [EF_SHAPE_GAUSSIAN_PRODUCT] = "GaussianProduct",
    [EF_SHAPE_BELL] = "Bell",
    [EF_SHAPE_SIGMOID] = "Sigmoid",
    [EF_SHAPE_SIGMOID_DIFFERENCE] = "SigmoidDifference",
    [EF_SHAPE_SIGMOID_EXCESS] = "SigmoidDifference",
    [EF_SHAPE_SIGMOID_PRODUCT] = "SigmoidProduct",
    [EF_SHAPE_S] = "SShape",
    [EF_SHAPE_Z] = "ZShape",
    [EF_SHAPE_PI] = "PiShape",
    [EF_SHAPE_COSINE] = "Cosine",
    [EF_SHAPE_CONCAVE] = "Concave",
    [EF_SHAPE_SPIKE] = "Spike",
};

/* fuzzylite takes the sign of an exponent in a formula for an operator. */
static void write_operand(ef_buffer *text, double value) {
    char digits[EF_NUMBER_SIZE];
    char *exponent = strchr(ef_number_print(digits, value, 0), 'e');
    if (exponent == NULL) {
        ef_buffer_print(text, "%s", digits);
        return;
    }
    long power = strtol(exponent + 1, NULL, 10);
    *exponent = '\0';
    if (power >= 0) {
        ef_buffer_print(text, "%se%ld", digits, power);
    } else {
        ef_buffer_print(text, "0.%0*d%s", (int)-power, digits[0] - '0',
                        digits[1] == '.' ? digits + 2 : "");
    }
}

/* In fuzzylite's logic only 1 is true. */
static void compare_with_zero(ef_fcl_phrase *phrase, const char *comparison) {
    ef_fcl_phrase zero = {0};
    ef_buffer_print(&zero.text, "0");
    ef_fcl_phrase_call(phrase, comparison, &zero);
}

static void apply_unary(ef_fcl_phrase *operand, const char *name) {
    if (name[0] == '!') {
        compare_with_zero(operand, "eq");
    } else {
        ef_fcl_phrase_call(operand, strcmp(name, "ln") == 0 ? "log" : name, NULL);
    }
}

static void apply_binary(ef_fcl_phrase *left, const char *name, ef_fcl_phrase *right) {
    if (strchr("+-*/%", name[0]) != NULL) {
        ef_fcl_phrase_join(left, name, strchr("+-", name[0]) != NULL ? 2 : 3, right);
    } else if (strcmp(name, "and") == 0 || strcmp(name, "or") == 0) {
        /* fuzzylite drops a formula's spaces, so only brackets keep these words apart. */
        int level = name[0] == 'a';
        if (left->level != level) {
            compare_with_zero(left, "neq");
            ef_fcl_phrase_call(left, "", NULL);
        }
        compare_with_zero(right, "neq");
        ef_fcl_phrase_call(right, "", NULL);
        ef_fcl_phrase_join(left, name, level, right);
    } else {
        ef_fcl_phrase_call(left, name[0] == '^' ? "pow" : name, right);
    }
}

static void write_formula(ef_fcl_writer *self, ef_formula formula) {
    ef_fcl_phrase stack[EF_POSTFIX_DEPTH] = {0};
    size_t depth = 0;
    for (const ef_step *step = formula.steps; step < formula.steps + formula.count; step++) {
        if (step->kind != EF_STEP_CALL) {
            ef_fcl_phrase *top = &stack[depth++];
            top->level = EF_FCL_TIGHTEST;
            if (step->kind == EF_STEP_NUMBER) {
                write_operand(&top->text, step->number);
            } else {
                ef_buffer_print(&top->text, "%s",
                                step->kind == EF_STEP_X
                                    ? "x"
                                    : self->fis->variables.items[step->variable].name);
            }
        } else if (step->function->unary != NULL && depth > 0) {
            apply_unary(&stack[depth - 1], step->function->name);
        } else if (depth > 1) {
            depth--;
            apply_binary(&stack[depth - 1], step->function->name, &stack[depth]);
        }
    }
    ef_buffer_print(&self->text, " Function ");
    ef_fcl_phrase_move(&self->text, &stack[0], 0);
    for (size_t i = 0; i < self->fis->variables.count; i++) {
        if (strcmp(self->fis->variables.items[i].name, "x") == 0) {
            ef_fcl_obstacle(self, "a formula beside a variable named x");
        }
    }
}

static void write_parameter(ef_fcl_writer *self, const char *before, const ef_term *term,
                            size_t index) {
    ef_buffer_print(&self->text, "%s", before);
    for (size_t i = 0; i < term->binding_count; i++) {
        if (term->bindings[i].parameter == index) {
            const char *name = self->fis->variables.items[term->bindings[i].variable].name;
            ef_fcl_obstacle(self, "terms that move with the variable %s", name);
            ef_buffer_print(&self->text, "%s", name);
            return;
        }
    }
    ef_fcl_write_number(&self->text, term->parameters[index]);
}

static void write_points(ef_fcl_writer *self, const ef_term *term) {
    if (term->shape == EF_SHAPE_SINGLETONS) {
        ef_fcl_obstacle(self, "SINGLETONS, in the term %s", term->name);
        ef_buffer_print(&self->text, " SINGLETONS");
    }
    bool sorted = term->binding_count == 0 && 2 * term->point_count == term->parameter_count;
    for (size_t i = 0; i < term->parameter_count; i += 2) {
        if (sorted) {
            ef_buffer_print(&self->text, " (");
            ef_fcl_write_number(&self->text, term->points[i / 2].x);
            ef_buffer_print(&self->text, ", ");
            ef_fcl_write_number(&self->text, term->points[i / 2].y);
        } else {
            write_parameter(self, " (", term, i);
            write_parameter(self, ", ", term, i + 1);
        }
        ef_buffer_print(&self->text, ")");
    }
}

static void write_linear(ef_fcl_writer *self, const ef_term *term) {
    ef_buffer_print(&self->text, " Linear");
    for (size_t i = 0; i < self->fis->inputs.count; i++) {
        if (i + 1 < term->parameter_count) {
            write_parameter(self, " ", term, i);
        } else {
            ef_buffer_print(&self->text, " 0");
        }
    }
    write_parameter(self, " ", term, term->parameter_count - 1);
}

static void write_named_shape(ef_fcl_writer *self, const ef_term *term) {
    const double *p = term->parameters;
    if (term->shape == EF_SHAPE_HALF_COSINE && term->binding_count > 0) {
        write_parameter(self, " COSINE ", term, 1);
        write_parameter(self, " ", term, 0);
    } else if (term->shape == EF_SHAPE_HALF_COSINE) {
        write_parameter(self, " Cosine ", term, 0);
        ef_buffer_print(&self->text, " ");
        ef_fcl_write_number(&self->text, 2 * p[1]);
    } else if (term->shape == EF_SHAPE_SIGMOID_EXCESS &&
               (term->binding_count > 0 || p[1] != p[2] || p[1] * (p[3] - p[0]) < 0)) {
        ef_fcl_obstacle(self, "DSIGM where its sigmoids cross, in the term %s", term->name);
        write_parameter(self, " DSIGM ", term, 1);
        write_parameter(self, " ", term, 0);
        write_parameter(self, " ", term, 2);
        write_parameter(self, " ", term, 3);
    } else {
        ef_buffer_print(&self->text, " %s", shape_names[term->shape]);
        for (size_t i = 0; i < term->parameter_count; i++) {
            write_parameter(self, " ", term, i);
        }
        if (term->height != 1) {
            ef_buffer_print(&self->text, " ");
            ef_fcl_write_number(&self->text, term->height);
        }
    }
}

void ef_fcl_write_term(ef_fcl_writer *self, const ef_term *term) {
    ef_method method = self->fis->variables.items[term->variable].method;
    if (term->shape == EF_SHAPE_CONCAVE &&
        (method == EF_METHOD_COGS || method == EF_METHOD_COGSS)) {
        ef_fcl_obstacle(self, "Tsukamoto's method on the Concave term %s", term->name);
    }
    ef_buffer_print(&self->text, "    TERM %s :=", term->name);
    if (term->formula.count > 0) {
        write_formula(self, term->formula);
    } else if (term->shape == EF_SHAPE_POINTS || term->shape == EF_SHAPE_SINGLETONS) {
        write_points(self, term);
    } else if (term->shape == EF_SHAPE_LINEAR) {
        write_linear(self, term);
    } else if (term->shape == EF_SHAPE_SINGLETON) {
        /* On an input, fuzzylite takes a bare number for the degree. */
        if (!self->fis->variables.items[term->variable].concluded) {
            write_parameter(self, " Rectangle ", term, 0);
        }
        write_parameter(self, " ", term, 0);
    } else {
        write_named_shape(self, term);
    }
    ef_buffer_print(&self->text, ";\n");
}
