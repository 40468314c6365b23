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
    {"~", negate, NULL, EF_COURSE_CORNERS},   {"!", is_zero, NULL, EF_COURSE_CORNERS},
    {"+", NULL, add, EF_COURSE_CORNERS},      {"-", NULL, subtract, EF_COURSE_CORNERS},
    {"*", NULL, multiply, EF_COURSE_CORNERS}, {"/", NULL, divide, EF_COURSE_QUOTIENT},
    {"%", NULL, fmod, EF_COURSE_REMAINDER},   {"^", NULL, pow, EF_COURSE_POWER},
    {"and", NULL, both, EF_COURSE_LOGIC},     {"or", NULL, either, EF_COURSE_LOGIC},
    {"gt", NULL, above, EF_COURSE_CORNERS},   {"ge", NULL, at_least, EF_COURSE_CORNERS},
    {"lt", NULL, below, EF_COURSE_CORNERS},   {"le", NULL, at_most, EF_COURSE_CORNERS},
    {"eq", NULL, equal, EF_COURSE_EQUALITY},  {"neq", NULL, unequal, EF_COURSE_EQUALITY},
    {"min", NULL, fmin, EF_COURSE_CORNERS},   {"max", NULL, fmax, EF_COURSE_CORNERS},
    {"pow", NULL, pow, EF_COURSE_POWER},      {"fmod", NULL, fmod, EF_COURSE_REMAINDER},
    {"atan2", NULL, atan2, EF_COURSE_ANGLE},  {"abs", fabs, NULL, EF_COURSE_CORNERS},
    {"fabs", fabs, NULL, EF_COURSE_CORNERS},  {"ceil", ceil, NULL, EF_COURSE_RISING},
    {"floor", floor, NULL, EF_COURSE_RISING}, {"round", round, NULL, EF_COURSE_RISING},
    {"sqrt", sqrt, NULL, EF_COURSE_RISING},   {"exp", exp, NULL, EF_COURSE_RISING},
    {"ln", log, NULL, EF_COURSE_RISING},      {"log", log, NULL, EF_COURSE_RISING},
    {"log10", log10, NULL, EF_COURSE_RISING}, {"log1p", log1p, NULL, EF_COURSE_RISING},
    {"sin", sin, NULL, EF_COURSE_WAVE},       {"cos", cos, NULL, EF_COURSE_WAVE},
    {"tan", tan, NULL, EF_COURSE_TANGENT},    {"asin", asin, NULL, EF_COURSE_RISING},
    {"acos", acos, NULL, EF_COURSE_CORNERS},  {"atan", atan, NULL, EF_COURSE_RISING},
    {"sinh", sinh, NULL, EF_COURSE_RISING},   {"cosh", cosh, NULL, EF_COURSE_CORNERS},
    {"tanh", tanh, NULL, EF_COURSE_RISING},   {"asinh", asinh, NULL, EF_COURSE_RISING},
    {"acosh", acosh, NULL, EF_COURSE_RISING}, {"atanh", atanh, NULL, EF_COURSE_RISING},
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
