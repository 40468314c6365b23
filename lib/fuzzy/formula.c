#include "lib/fuzzy/formula.h"

#include <math.h>

#include "emberfed/memory.h"

static double negate(double a) {
    return -a;
}

static double is_zero(double a) {
    return a == 0;
}

static double add(double a, double b) {
    return a + b;
}

static double subtract(double a, double b) {
    return a - b;
}

static double multiply(double a, double b) {
    return a * b;
}

static double divide(double a, double b) {
    return a / b;
}

static double both(double a, double b) {
    return a != 0 && b != 0;
}

static double either(double a, double b) {
    return a != 0 || b != 0;
}

static double above(double a, double b) {
    return a > b;
}

static double at_least(double a, double b) {
    return a >= b;
}

static double below(double a, double b) {
    return a < b;
}

static double at_most(double a, double b) {
    return a <= b;
}

static double equal(double a, double b) {
    return a == b;
}

static double unequal(double a, double b) {
    return a != b;
}

static const ef_function functions[] = {
    {"~", negate, NULL},    {"!", is_zero, NULL},   {"+", NULL, add},       {"-", NULL, subtract},
    {"*", NULL, multiply},  {"/", NULL, divide},    {"%", NULL, fmod},      {"^", NULL, pow},
    {"and", NULL, both},    {"or", NULL, either},   {"gt", NULL, above},    {"ge", NULL, at_least},
    {"lt", NULL, below},    {"le", NULL, at_most},  {"eq", NULL, equal},    {"neq", NULL, unequal},
    {"min", NULL, fmin},    {"max", NULL, fmax},    {"pow", NULL, pow},     {"fmod", NULL, fmod},
    {"atan2", NULL, atan2}, {"abs", fabs, NULL},    {"fabs", fabs, NULL},   {"ceil", ceil, NULL},
    {"floor", floor, NULL}, {"round", round, NULL}, {"sqrt", sqrt, NULL},   {"exp", exp, NULL},
    {"ln", log, NULL},      {"log", log, NULL},     {"log10", log10, NULL}, {"log1p", log1p, NULL},
    {"sin", sin, NULL},     {"cos", cos, NULL},     {"tan", tan, NULL},     {"asin", asin, NULL},
    {"acos", acos, NULL},   {"atan", atan, NULL},   {"sinh", sinh, NULL},   {"cosh", cosh, NULL},
    {"tanh", tanh, NULL},   {"asinh", asinh, NULL}, {"acosh", acosh, NULL}, {"atanh", atanh, NULL},
};

const ef_function *ef_function_at(size_t index) {
    return index < EF_COUNT(functions) ? &functions[index] : NULL;
}

double ef_formula_evaluate(ef_formula formula, const double *values, double x) {
    double stack[EF_POSTFIX_DEPTH];
    size_t depth = 0;
    double top = 0;
    for (const ef_step *step = formula.steps; step < formula.steps + formula.count; step++) {
        if (step->kind != EF_STEP_CALL) {
            stack[depth++] = top;
            top = step->kind == EF_STEP_VARIABLE ? values[step->variable] : step->number;
            top = step->kind == EF_STEP_X ? x : top;
        } else if (step->function->unary != NULL) {
            top = step->function->unary(top);
        } else if (depth > 0) {
            top = step->function->binary(stack[--depth], top);
        }
    }
    return top;
}
