#include <math.h>

#include "emberfed/memory.h"
#include "tests/interval/draw.h"

enum {
    TRIALS = 150,
    STEPS = 40,
};

typedef enum {
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    POWER,
    WHOLE_POWER,
    VERTEX,
    SCALE,
    SQRT,
    EXP,
    LN,
    SIN,
    COS,
    TAN,
} operation;

static const struct {
    ef_cut a;
    ef_cut b;
} domains[] = {
    [ADD] = {{-9, 9}, {-9, 9}},      [SUBTRACT] = {{-9, 9}, {-9, 9}},
    [MULTIPLY] = {{-9, 9}, {-9, 9}}, [DIVIDE] = {{-9, 9}, {-9, -0.1}},
    [POWER] = {{0.1, 3}, {-3, 3}},   [WHOLE_POWER] = {{-3, 3}, {0, 5}},
    [VERTEX] = {{-9, 9}, {-9, 9}},   [SCALE] = {{-9, 9}, {0, 0}},
    [SQRT] = {{0, 9}, {0, 0}},       [EXP] = {{-5, 5}, {0, 0}},
    [LN] = {{0.1, 9}, {0, 0}},       [SIN] = {{-8, 8}, {0, 0}},
    [COS] = {{-8, 8}, {0, 0}},       [TAN] = {{1.6, 4.7}, {0, 0}},
};

static double saddle(const double *x, void *data) {
    (void)data;
    return x[0] * x[1] - 2.0 * x[0] + x[1];
}

static double crisp_result(operation which, double a, double b) {
    switch (which) {
    case ADD:
        return a + b;
    case SUBTRACT:
        return a - b;
    case MULTIPLY:
        return a * b;
    case DIVIDE:
        return a / b;
    case POWER:
    case WHOLE_POWER:
        return pow(a, b);
    case VERTEX:
        return saddle((double[]){a, b}, NULL);
    case SCALE:
        return a * -2.5;
    case SQRT:
        return sqrt(a);
    case EXP:
        return exp(a);
    case LN:
        return log(a);
    case SIN:
        return sin(a);
    case COS:
        return cos(a);
    default:
        return tan(a);
    }
}

static ef_interval fuzzy_result(operation which, ef_interval a, ef_interval b) {
    ef_interval result = {0};
    ef_error error = {0};
    ef_vertex_function function = {saddle, NULL, (ef_interval[]){a, b}, 2};
    switch (which) {
    case ADD:
        return ef_interval_add(a, b);
    case SUBTRACT:
        return ef_interval_subtract(a, b);
    case MULTIPLY:
        return ef_interval_multiply(a, b);
    case SCALE:
        return ef_interval_scale(a, -2.5);
    case EXP:
        return ef_interval_exp(a);
    case SIN:
        return ef_interval_sin(a);
    case COS:
        return ef_interval_cos(a);
    case DIVIDE:
        ef_interval_divide(a, b, &result, &error);
        break;
    case POWER:
    case WHOLE_POWER:
        ef_interval_pow(a, b, &result, &error);
        break;
    case VERTEX:
        ef_interval_vertex(&function, &result, &error);
        break;
    case SQRT:
        ef_interval_sqrt(a, &result, &error);
        break;
    case LN:
        ef_interval_ln(a, &result, &error);
        break;
    default:
        ef_interval_tan(a, &result, &error);
    }
    assert_ok(error.status == EF_OK, error);
    return result;
}

static double step_in(ef_cut cut, int step) {
    return step == STEPS ? cut.most : cut.least + (cut.most - cut.least) * step / STEPS;
}

/* The grid can miss an inner extreme, but only by a little. */
static void check_cut(operation which, ef_cut a, ef_cut b, ef_cut result) {
    ef_cut seen = {INFINITY, -INFINITY};
    for (int i = 0; i <= STEPS; i++) {
        for (int j = b.least < b.most ? 0 : STEPS; j <= STEPS; j++) {
            double value = crisp_result(which, step_in(a, i), step_in(b, j));
            seen = (ef_cut){fmin(seen.least, value), fmax(seen.most, value)};
        }
    }
    require(result.least <= seen.least + 1e-12 && result.most >= seen.most - 1e-12);
    double slack = which == SIN || which == COS || which == WHOLE_POWER ? 0.021 : 1e-12;
    assert_near(result.least, seen.least, slack);
    assert_near(result.most, seen.most, slack);
}

static void every_result_holds_the_crisp_results_and_no_more(void **state) {
    (void)state;
    ef_random random = ef_random_stream(1, "operations");
    for (operation which = ADD; which <= TAN; which++) {
        for (int trial = 0; trial < TRIALS; trial++) {
            ef_interval a = draw_interval(&random, domains[which].a.least, domains[which].a.most);
            ef_interval b = draw_interval(&random, domains[which].b.least, domains[which].b.most);
            b = which == WHOLE_POWER ? ef_crisp(floor(b.low)) : b;
            ef_interval result = fuzzy_result(which, a, b);
            require(ef_interval_is_ordered(result));
            check_cut(which, (ef_cut){a.low, a.high}, (ef_cut){b.low, b.high},
                      (ef_cut){result.low, result.high});
            check_cut(which, (ef_cut){a.core_low, a.core_high}, (ef_cut){b.core_low, b.core_high},
                      (ef_cut){result.core_low, result.core_high});
            assert_interval(fuzzy_result(which, ef_crisp(a.low), ef_crisp(b.low)),
                            ef_crisp(crisp_result(which, a.low, b.low)), 0.0);
        }
    }
}

#define assert_refused(call, part)                                                                 \
    (assert_false(call), assert_int_equal(error.status, EF_BAD_INPUT),                             \
     assert_contains(error.message, part))

static double root(const double *x, void *data) {
    (void)data;
    return sqrt(x[0]);
}

static void an_operand_outside_the_domain_is_refused(void **state) {
    (void)state;
    const ef_interval across = {-1, 1, 2, 3};
    const ef_interval from_zero = {0, 1, 1, 2};
    ef_interval out;
    ef_error error = {0};
    assert_refused(ef_interval_divide(across, from_zero, &out, &error), "(0, 1, 1, 2) holds 0");
    assert_refused(ef_interval_sqrt(across, &out, &error), "0 or more");
    assert_refused(ef_interval_sqrt((ef_interval){1, 3, 2, 4}, &out, &error), "rising order");
    assert_refused(ef_interval_ln(from_zero, &out, &error), "above 0");
    assert_refused(ef_interval_pow(across, ef_crisp(0.5), &out, &error), "whole exponent");
    assert_refused(ef_interval_pow(across, ef_crisp(-2), &out, &error), "no negative power");
    assert_refused(ef_interval_tan(from_zero, &out, &error), "pole");
    assert_refused(ef_interval_tan((ef_interval){0, 0, 0, 4}, &out, &error), "pole");
    assert_refused(ef_interval_tan(ef_crisp(M_PI_2), &out, &error), "pole");
    ef_vertex_function function = {root, NULL, &across, 1};
    assert_refused(ef_interval_vertex(&function, &out, &error), "no value");
    function.count = EF_VERTEX_LIMIT + 1;
    assert_refused(ef_interval_vertex(&function, &out, &error), "at most 16");
}

static void an_unbounded_end_gives_no_nan(void **state) {
    (void)state;
    const ef_interval open = {1, 2, 3, INFINITY};
    assert_interval(ef_interval_scale(open, 0.0), ef_crisp(0.0), 0.0);
    assert_interval(fuzzy_result(DIVIDE, ef_crisp(6), open), (ef_interval){0, 2, 3, 6}, 0.0);
    assert_near(ef_interval_sin(open).low, -1.0, 0.0);
    assert_near(ef_interval_membership(open, 50.0), 1.0, 0.0);
    require(isinf(ef_interval_cut(open, 0.5).most));
}

static void a_cut_ends_where_membership_is_alpha(void **state) {
    (void)state;
    const ef_interval shape = {0, 1, 3, 7};
    ef_cut cut = ef_interval_cut(shape, 0.25);
    assert_near(cut.least, 0.25, 1e-15);
    assert_near(cut.most, 6.0, 1e-15);
    assert_near(ef_interval_membership(shape, 0.25), 0.25, 1e-15);
    assert_near(ef_interval_membership(shape, 6.0), 0.25, 1e-15);
    assert_near(ef_interval_membership(shape, 7.5), 0.0, 0.0);
    ef_error error = {0};
    assert_ok(
        ef_interval_vertex_cut(&(ef_vertex_function){root, NULL, &shape, 1}, 0.25, &cut, &error),
        error);
    assert_near(cut.least, 0.5, 1e-15);
}

static void words_name_intervals(void **state) {
    (void)state;
    assert_interval(ef_interval_between(50, 70), (ef_interval){50, 60, 60, 70}, 0.0);
    assert_interval(ef_interval_about(-20, 0.1), (ef_interval){-22, -20, -20, -18}, 0.0);
    assert_interval(ef_interval_around(5, 15), (ef_interval){-10, 5, 5, 20}, 0.0);
    const ef_labelled_interval winds[] = {{"calm", {0, 0, 2, 6}}, {"fresh", {2, 6, 9, 12}}};
    assert_ptr_equal(ef_interval_labelled(winds, 2, "Fresh"), &winds[1]);
    assert_null(ef_interval_labelled(winds, 2, "gale"));
    assert_near(ef_interval_possibility(winds[1].interval, winds[0].interval), 0.5, 1e-15);
    assert_ptr_equal(ef_interval_best_label(ef_crisp(3.9), winds, 2), &winds[0]);
    assert_ptr_equal(ef_interval_best_label(ef_interval_around(4.1, 1), winds, 2), &winds[1]);
    assert_null(ef_interval_best_label(ef_crisp(20), winds, 2));
}

/* The area left of `until`, or its moment, by the midpoint rule between each pair of kinks. */
static double integrate(ef_interval shape, double until, bool moment) {
    const int slices = 1000;
    const double kinks[] = {shape.low, shape.core_low, shape.core_high, shape.high};
    double sum = 0.0;
    for (size_t k = 0; k < 3 && kinks[k] < until; k++) {
        double width = (fmin(kinks[k + 1], until) - kinks[k]) / slices;
        for (int i = 0; i < slices; i++) {
            double x = kinks[k] + (i + 0.5) * width;
            sum += ef_interval_membership(shape, x) * width * (moment ? x : 1.0);
        }
    }
    return sum;
}

static void defuzzifiers_meet_their_definitions(void **state) {
    (void)state;
    ef_random random = ef_random_stream(2, "defuzzifiers");
    for (int trial = 0; trial < TRIALS; trial++) {
        ef_interval shape = draw_interval(&random, -5, 5);
        double c = ef_random_uniform(&random, 0, 1);
        double width = shape.high - shape.low;
        if (width == 0.0) {
            continue;
        }
        double area = integrate(shape, shape.high, false);
        double x = ef_interval_defuzzify(shape, EF_DEFUZZIFY_EEM, c);
        assert_near(integrate(shape, x, false) / area, c, 1e-9);
        assert_near(ef_interval_defuzzify(shape, EF_DEFUZZIFY_CENTROID, c),
                    integrate(shape, shape.high, true) / area, 1e-4);
        /* An upright flank is the limit of a steep one. */
        double rise = fmax(shape.core_low - shape.low, 1e-14);
        double fall = fmax(shape.high - shape.core_high, 1e-14);
        x = ef_interval_defuzzify(shape, EF_DEFUZZIFY_EEM_FLANKS, c);
        double left =
            pow(x - shape.low, 2) / rise + (width * width - pow(shape.high - x, 2)) / fall;
        assert_near(left / (width * width * (1 / rise + 1 / fall)), c, 1e-6);
    }
    const ef_interval shape = {0, 1, 3, 7};
    assert_near(ef_interval_defuzzify(shape, EF_DEFUZZIFY_EEM_FLANKS, 0.5), 4.47, 0.005);
    assert_near(ef_interval_defuzzify(shape, EF_DEFUZZIFY_EEM, 0.5), 2.75, 1e-12);
    assert_near(ef_interval_defuzzify(shape, EF_DEFUZZIFY_MEAN_OF_CORE, 0.5), 2.0, 0.0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_result_holds_the_crisp_results_and_no_more),
        cmocka_unit_test(an_operand_outside_the_domain_is_refused),
        cmocka_unit_test(an_unbounded_end_gives_no_nan),
        cmocka_unit_test(a_cut_ends_where_membership_is_alpha),
        cmocka_unit_test(words_name_intervals),
        cmocka_unit_test(defuzzifiers_meet_their_definitions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
