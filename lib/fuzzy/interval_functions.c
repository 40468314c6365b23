/* Arithmetic and functions. Each is ordinary interval arithmetic, on the supports and the cores. */
#include <math.h>

#include "emberfed/interval.h"

static const ef_cut EMPTY = {INFINITY, -INFINITY};

static ef_cut support(ef_interval self) {
    return (ef_cut){self.low, self.high};
}

static ef_cut core(ef_interval self) {
    return (ef_cut){self.core_low, self.core_high};
}

static ef_cut hold(ef_cut cut, double value) {
    return (ef_cut){fmin(cut.least, value), fmax(cut.most, value)};
}

static bool holds_zero(ef_cut cut) {
    return cut.least <= 0.0 && cut.most >= 0.0;
}

static ef_cut corners(double (*function)(double, double), ef_cut a, ef_cut b) {
    ef_cut cut = hold(hold(EMPTY, function(a.least, b.least)), function(a.least, b.most));
    return hold(hold(cut, function(a.most, b.least)), function(a.most, b.most));
}

static ef_interval at_corners(double (*function)(double, double), ef_interval a, ef_interval b) {
    return ef_interval_from_cuts(corners(function, support(a), support(b)),
                                 corners(function, core(a), core(b)));
}

static ef_interval rising(double (*function)(double), ef_interval self) {
    return ef_interval_from_cuts((ef_cut){function(self.low), function(self.high)},
                                 (ef_cut){function(self.core_low), function(self.core_high)});
}

/* False, with the error set, if `operand` is unordered or `defined` is false. */
static bool admit(const char *role, ef_interval operand, bool defined, const char *otherwise,
                  ef_error *error) {
    bool ordered = ef_interval_is_ordered(operand);
    return (ordered && defined) ||
           ef_bad_input(error, "%s (%g, %g, %g, %g) %s", role, operand.low, operand.core_low,
                        operand.core_high, operand.high,
                        ordered ? otherwise : "is not four numbers in rising order");
}

ef_interval ef_interval_negate(ef_interval self) {
    return (ef_interval){-self.high, -self.core_high, -self.core_low, -self.low};
}

ef_interval ef_interval_subtract(ef_interval a, ef_interval b) {
    return ef_interval_add(a, ef_interval_negate(b));
}

static double product(double a, double b) {
    return a == 0.0 || b == 0.0 ? 0.0 : a * b;
}

ef_interval ef_interval_multiply(ef_interval a, ef_interval b) {
    return at_corners(product, a, b);
}

ef_interval ef_interval_scale(ef_interval self, double factor) {
    return ef_interval_multiply(self, ef_crisp(factor));
}

static double quotient(double a, double b) {
    return isinf(b) ? 0.0 : a / b;
}

bool ef_interval_divide(ef_interval a, ef_interval b, ef_interval *result, ef_error *error) {
    if (!admit("the dividend", a, true, "", error) ||
        !admit("the divisor", b, !holds_zero(support(b)), "holds 0; narrow it to one side of 0",
               error)) {
        return false;
    }
    *result = at_corners(quotient, a, b);
    return true;
}

ef_interval ef_interval_exp(ef_interval self) {
    return rising(exp, self);
}

bool ef_interval_sqrt(ef_interval self, ef_interval *result, ef_error *error) {
    if (!admit("sqrt of", self, self.low >= 0.0, "needs values of 0 or more", error)) {
        return false;
    }
    *result = rising(sqrt, self);
    return true;
}

bool ef_interval_ln(ef_interval self, ef_interval *result, ef_error *error) {
    if (!admit("ln of", self, self.low > 0.0, "needs values above 0", error)) {
        return false;
    }
    *result = rising(log, self);
    return true;
}

/* An even power turns at 0. */
static ef_cut power_cut(ef_cut base, ef_cut exponent) {
    ef_cut cut = corners(pow, base, exponent);
    return holds_zero(base) ? hold(cut, pow(0.0, exponent.most)) : cut;
}

bool ef_interval_pow(ef_interval base, ef_interval exponent, ef_interval *result, ef_error *error) {
    bool whole = ef_interval_is_crisp(exponent) && exponent.low == floor(exponent.low);
    if (!admit("the exponent", exponent, true, "", error) ||
        !admit("the base", base, base.low >= 0.0 || whole,
               "holds negative values, which need a crisp whole exponent", error) ||
        !admit("the base", base, !holds_zero(support(base)) || exponent.low >= 0.0,
               "holds 0, which has no negative power", error)) {
        return false;
    }
    *result = ef_interval_from_cuts(power_cut(support(base), support(exponent)),
                                    power_cut(core(base), core(exponent)));
    return true;
}

/* Whether the cut holds `phase` plus some multiple of `period`. */
static bool holds_phase(ef_cut cut, double phase, double period) {
    return ceil((cut.least - phase) / period) <= floor((cut.most - phase) / period);
}

static ef_cut wave_cut(double (*wave)(double), double crest, ef_cut radians) {
    ef_cut cut = hold(hold(EMPTY, wave(radians.least)), wave(radians.most));
    if (radians.least < radians.most && holds_phase(radians, crest, 2.0 * M_PI)) {
        cut.most = 1.0;
    }
    if (radians.least < radians.most && holds_phase(radians, crest + M_PI, 2.0 * M_PI)) {
        cut.least = -1.0;
    }
    return cut;
}

ef_interval ef_interval_sin(ef_interval radians) {
    return ef_interval_from_cuts(wave_cut(sin, M_PI_2, support(radians)),
                                 wave_cut(sin, M_PI_2, core(radians)));
}

ef_interval ef_interval_cos(ef_interval radians) {
    return ef_interval_from_cuts(wave_cut(cos, 0.0, support(radians)),
                                 wave_cut(cos, 0.0, core(radians)));
}

bool ef_interval_tan(ef_interval radians, ef_interval *result, ef_error *error) {
    /* The second test catches a pole that rounding hid from the first. */
    bool clear =
        !holds_phase(support(radians), M_PI_2, M_PI) && tan(radians.low) <= tan(radians.high);
    if (!admit("tan of", radians, clear, "crosses a pole; narrow it to one branch", error)) {
        return false;
    }
    *result = rising(tan, radians);
    return true;
}

bool ef_interval_vertex_cut(const ef_vertex_function *function, double alpha, ef_cut *result,
                            ef_error *error) {
    if (function->count > EF_VERTEX_LIMIT) {
        return ef_bad_input(error, "the vertex method takes at most %d operands, not %zu",
                            EF_VERTEX_LIMIT, function->count);
    }
    ef_cut cuts[EF_VERTEX_LIMIT];
    unsigned crisp = 0; /* a bit for each operand that has only one end to try */
    for (size_t i = 0; i < function->count; i++) {
        if (!admit("the operand", function->operands[i], true, "", error)) {
            return false;
        }
        cuts[i] = ef_interval_cut(function->operands[i], alpha);
        crisp |= cuts[i].least == cuts[i].most ? 1U << i : 0U;
    }
    *result = EMPTY;
    for (unsigned corner = 0; corner < 1U << function->count; corner++) {
        if ((corner & crisp) != 0) {
            continue;
        }
        double arguments[EF_VERTEX_LIMIT] = {0};
        for (size_t i = 0; i < function->count; i++) {
            arguments[i] = (corner >> i & 1U) != 0 ? cuts[i].most : cuts[i].least;
        }
        double value = function->at(arguments, function->data);
        if (isnan(value)) {
            return ef_bad_input(error, "the function has no value at a corner of its operands; "
                                       "narrow them to where it is defined");
        }
        *result = hold(*result, value);
    }
    return true;
}

bool ef_interval_vertex(const ef_vertex_function *function, ef_interval *result, ef_error *error) {
    ef_cut widest;
    ef_cut likeliest;
    if (!ef_interval_vertex_cut(function, 0.0, &widest, error) ||
        !ef_interval_vertex_cut(function, 1.0, &likeliest, error)) {
        return false;
    }
    *result = ef_interval_from_cuts(widest, likeliest);
    return true;
}
