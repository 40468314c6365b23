#include "lib/fuzzy/bounds/span.h"

static bool holds(ef_span self, double value) {
    return self.low <= value && value <= self.high;
}

/* Whether it holds `phase` plus some multiple of `period`. */
static bool holds_phase(ef_span self, double phase, double period) {
    return !(floor((self.high - phase) / period) < ceil((self.low - phase) / period));
}

static ef_span at_corners(double (*function)(double, double), ef_span a, ef_span b) {
    const double corners[] = {function(a.low, b.low), function(a.low, b.high),
                              function(a.high, b.low), function(a.high, b.high)};
    ef_span result = EF_SPAN_NONE;
    for (size_t i = 0; i < 4; i++) {
        result = isnan(corners[i]) ? EF_SPAN_ALL : ef_span_with(result, corners[i]);
    }
    return result;
}

static double times(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
}

ef_span ef_span_product(ef_span a, ef_span b) {
    return at_corners(times, a, b);
}

static ef_span of_unary(const ef_function *function, ef_span a) {
    double first = function->unary(a.low);
    double last = function->unary(a.high);
    ef_span ends = ef_span_with(ef_span_at(first), last);
    if (function->course == EF_COURSE_WAVE) {
        double crest = function->unary(0) > 0 ? 0 : M_PI_2;
        return (ef_span){holds_phase(a, crest + M_PI, 2 * M_PI) ? -1 : ends.low,
                         holds_phase(a, crest, 2 * M_PI) ? 1 : ends.high};
    }
    if (function->course == EF_COURSE_RISING) {
        return (ef_span){isnan(first) ? -INFINITY : first, isnan(last) ? INFINITY : last};
    }
    if (isnan(first) || isnan(last) ||
        (function->course == EF_COURSE_TANGENT && holds_phase(a, M_PI_2, M_PI))) {
        return EF_SPAN_ALL;
    }
    return holds(a, 0) ? ef_span_with(ends, function->unary(0)) : ends;
}

static ef_span of_power(ef_span a, ef_span b) {
    if (b.low == b.high && b.low == floor(b.low)) {
        ef_span ends = at_corners(pow, a, b);
        if (!holds(a, 0) || b.low == 0) {
            return ends;
        }
        return b.low > 0 ? ef_span_with(ends, 0) : EF_SPAN_ALL;
    }
    return a.low >= 0 ? at_corners(pow, a, b) : EF_SPAN_ALL;
}

static ef_span of_remainder(ef_span a, ef_span b) {
    if (b.low == b.high && trunc(a.low / b.low) == trunc(a.high / b.low)) {
        return at_corners(fmod, a, b);
    }
    double most = ef_greater(fabs(b.low), fabs(b.high));
    return (ef_span){a.low < 0 ? -most : 0, a.high > 0 ? most : 0};
}

static ef_span of_binary(const ef_function *function, ef_span a, ef_span b) {
    switch (function->course) {
    case EF_COURSE_QUOTIENT:
        return holds(b, 0) ? EF_SPAN_ALL : at_corners(function->binary, a, b);
    case EF_COURSE_POWER:
        return of_power(a, b);
    case EF_COURSE_REMAINDER:
        return of_remainder(a, b);
    case EF_COURSE_ANGLE:
        return holds(a, 0) && b.low <= 0 ? (ef_span){-M_PI, M_PI} : at_corners(atan2, a, b);
    case EF_COURSE_EQUALITY:
        return a.low <= b.high && b.low <= a.high ? (ef_span){0, 1}
                                                  : at_corners(function->binary, a, b);
    case EF_COURSE_LOGIC:
        a = (ef_span){!holds(a, 0), a.low != 0 || a.high != 0};
        b = (ef_span){!holds(b, 0), b.low != 0 || b.high != 0};
        return at_corners(function->binary, a, b);
    default:
        return at_corners(function->binary, a, b);
    }
}

static ef_span of_call(const ef_function *function, ef_span a, ef_span b) {
    if (a.low == a.high && b.low == b.high) {
        double value =
            function->unary != NULL ? function->unary(b.low) : function->binary(a.low, b.low);
        return isnan(value) ? EF_SPAN_ALL : ef_span_at(value);
    }
    return function->unary != NULL ? of_unary(function, b) : of_binary(function, a, b);
}

ef_span ef_formula_span(ef_formula formula, const ef_span *values, ef_span x) {
    ef_span stack[EF_POSTFIX_DEPTH];
    size_t depth = 0;
    ef_span top = {0};
    for (const ef_step *step = formula.steps; step < formula.steps + formula.count; step++) {
        if (step->kind != EF_STEP_CALL) {
            stack[depth++] = top;
            top = step->kind == EF_STEP_X ? x : ef_span_at(step->number);
            top = step->kind == EF_STEP_VARIABLE ? values[step->variable] : top;
        } else if (step->function->unary != NULL) {
            top = of_call(step->function, top, top);
        } else if (depth > 0) {
            top = of_call(step->function, stack[--depth], top);
        }
    }
    return top;
}
