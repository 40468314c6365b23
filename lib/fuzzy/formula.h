/* Arithmetic on a system's variables, in postfix order. */
#ifndef LIB_FUZZY_FORMULA_H
#define LIB_FUZZY_FORMULA_H

#include <stddef.h>

#include "emberfed/fis.h"

/* No formula or condition within the nesting limit needs a deeper stack. */
enum {
    EF_POSTFIX_DEPTH = 6 * (EF_FIS_MAX_NESTING + 2)
};

/* Where a function's extremes lie, over a box of arguments. */
typedef enum {
    EF_COURSE_CORNERS, /* at the corners; with one argument, at its ends or at 0 */
    EF_COURSE_RISING,
    EF_COURSE_WAVE,
    EF_COURSE_TANGENT,
    EF_COURSE_QUOTIENT,
    EF_COURSE_POWER,
    EF_COURSE_REMAINDER,
    EF_COURSE_ANGLE,
    EF_COURSE_EQUALITY,
    EF_COURSE_LOGIC,
} ef_course;

/* One of `unary` and `binary` is set. */
typedef struct {
    const char *name;
    double (*unary)(double);
    double (*binary)(double, double);
    ef_course course;
} ef_function;

typedef struct {
    enum {
        EF_STEP_NUMBER,
        EF_STEP_VARIABLE,
        EF_STEP_X,
        EF_STEP_CALL,
    } kind;
    double number;
    size_t variable;
    const ef_function *function;
} ef_step;

typedef struct {
    const ef_step *steps;
    size_t count;
} ef_formula;

/* The functions and operators; NULL past the last. "~" negates. */
const ef_function *ef_function_at(size_t index);

double ef_formula_evaluate(ef_formula formula, const double *values, double x);

#endif
