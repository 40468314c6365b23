/* Accumulation and defuzzification, against closed forms and dense sampling. */
#include <math.h>

#include "emberfed/random.h"
#include "tests/fuzzy/fcl_support.h"

static const double exact = 1e-11;

/* The term p is concluded to the degree a, and q to the degree b. */
static double answer(const char *terms, const char *method, const char *operators, double a,
                     double b) {
    const char *rules = "RULE 1 : IF a IS up THEN y IS p; RULE 2 : IF b IS up THEN y IS q;";
    return fcl_answer(fcl_text("", test_format("%s METHOD : %s;", terms, method),
                               test_format("%s %s", operators, rules)),
                      a, b);
}

static void straight_outputs_are_exact(void **state) {
    (void)state;
    const char *ramps = "TERM p := (0, 1) (1, 0); TERM q := (0, 0) (1, 1);";
    assert_near(answer(ramps, "COG", "ACCU : MAX;", 0.5, 0), 7.0 / 18, exact);
    assert_near(answer(ramps, "COG", "ACCU : MAX; ACT : PROD;", 1, 0.5), 26.0 / 63, exact);
    assert_near(answer(ramps, "COG", "ACCU : NSUM; ACT : PROD;", 1, 0.5), 4.0 / 9, exact);
    assert_near(answer(ramps, "COG", "ACT : PROD;", 1, 0.5), 4.0 / 9, exact);
    assert_near(answer(ramps, "COG", "ACCU : BSUM;", 1, 0.5), 19.0 / 42, exact);
    assert_near(answer(ramps, "COG", "ACCU : PROBOR; ACT : PROD;", 1, 0.5), 0.4375, exact);
    assert_near(answer(ramps, "COG", "ACCU : MAX; ACT : BDIF;", 0.5, 0), 1.0 / 6, exact);
    assert_near(answer(ramps, "COG", "ACCU : MAX; ACT : NMIN;", 0.3, 0), 0.15, exact);
    assert_near(answer(ramps, "COG", "ACCU : NMAX; ACT : PROD;", 1, 0.5), 26.0 / 63, exact);
    assert_near(answer(ramps, "COG", "ACCU : DSUM; ACT : BDIF;", 1, 0.5), 11.0 / 21, exact);
    double half = answer(ramps, "COA", "ACCU : PROBOR; ACT : PROD;", 1, 0.5);
    assert_near(half - half * half / 2 + half * half * half / 6, 1.0 / 3, exact);
    const char *three = "ACCU : PROBOR; ACT : PROD; RULE 0 : IF b IS up THEN y IS q;"
                        "RULE 0 : IF b IS up THEN y IS q; RULE 0 : IF b IS up THEN y IS q;";
    assert_near(answer(ramps, "COG", three, 0, 1), 7.0 / 12, exact);
    assert_near(answer(ramps, "COA", "ACCU : MAX;", 0, 1), sqrt(0.5), exact);
    assert_near(answer(ramps, "LM", "ACCU : MAX;", 0.2, 0.7), 0.7, exact);
    assert_near(answer(ramps, "RM", "ACCU : MAX;", 0.7, 0.2), 0.3, exact);
    assert_near(answer(ramps, "MM", "ACCU : MAX;", 0.7, 0.2), 0.15, exact);
    assert_near(answer(ramps, "MM", "ACCU : SUM;", 0.9, 0.5), 0.3, exact);
}

static void ties_and_gaps_take_the_middle(void **state) {
    (void)state;
    const char *apart = "TERM p := TRIAN 0 1 2; TERM q := TRIAN 6 7 8;";
    assert_near(answer(apart, "COA", "ACCU : MAX;", 0.5, 0.5), 4, 1e-9);
    assert_near(answer(apart, "MM", "ACCU : MAX;", 0.5, 0.5), 4, exact);
    assert_near(answer(apart, "MM", "ACCU : MAX;", 1, 1), 4, exact);
    assert_near(answer(apart, "LM", "ACCU : MAX;", 0.5, 0.5), 0.5, exact);
    assert_near(answer(apart, "RM", "ACCU : MAX;", 0.5, 0.5), 7.5, exact);
}

static void narrow_and_faint_curves_are_not_missed(void **state) {
    (void)state;
    const char *bells =
        "RANGE := (0 .. 10000); TERM p := GAUSS 1000 0.01; TERM q := GAUSS 7000 0.03;";
    assert_near(answer(bells, "COG", "ACT : PROD;", 1, 1), 5500, 0.1);
    assert_near(answer(bells, "COG", "ACCU : MAX;", 1e-30, 1e-30), 5500, 0.5);
    assert_near(answer(bells, "COA", "ACT : PROD;", 0, 0.5), 7000, 1e-4);
    assert_near(answer(bells, "LM", "ACCU : MAX;", exp(-2), 0.1), 999.98, 1e-6);
    assert_near(answer(bells, "MM", "ACCU : MAX; ACT : PROD;", 0.5, 0.501), 7000, 1e-6);
    const char *pair = "TERM p := GAUSS 0 1; TERM q := GAUSS 0.7 1;";
    assert_near(answer(pair, "RM", "ACCU : SUM; ACT : PROD;", 0.5, 0.5), 0.35, 1e-5);
    const char *formula = "RANGE := (0 .. 1); TERM p := Function x^3; TERM q := Function x;";
    assert_near(answer(formula, "COG", "ACCU : MAX;", 1, 0), 0.8, 1e-6);
}

static void single_values_are_weighed_by_each_method(void **state) {
    (void)state;
    const char *values = "TERM p := 10; TERM q := 20; RANGE := (0 .. 1);";
    const char *again = "RULE 0 : IF b IS up THEN y IS p;";
    assert_near(answer(values, "COG", "", 0.6, 0.2), 12.5, exact);
    assert_near(answer(values, "COGS", again, 0.6, 0.2), 12, exact);
    assert_near(answer(values, "COGS", test_format("ACCU : MAX; %s", again), 0.6, 0.2), 12.5,
                exact);
    assert_near(answer(values, "COGS", test_format("ACCU : BSUM; %s", again), 0.9, 0.25), 12,
                exact);
    assert_near(answer(values, "COGSS", "", 0.6, 0.2), 10, exact);
    assert_near(answer(values, "COA", "", 0.2, 0.6), 20, exact);
    assert_near(answer(values, "MoM", "", 0.6, 0.2), 10, exact);
    assert_near(answer(values, "LM", "", 0.6, 0.6), 10, exact);
    assert_near(answer(values, "RM", "", 0.6, 0.6), 20, exact);
    const char *spikes = "TERM p := SINGLETONS (0, 0.2) (8, 1); TERM q := 0;";
    assert_near(answer(spikes, "COGS", "", 0.6, 0), 6, exact);
    const char *tsukamoto = "TERM p := Ramp 10 0; TERM q := SShape 0 4;";
    assert_near(answer(tsukamoto, "COGS", "", 0.125, 0.875), 0.125 * 8.75 + 0.875 * 3, exact);
}

static void a_weight_above_one_meets_no_pole_in_an_operator(void **state) {
    (void)state;
    const char *rules = "ACT : EPROD; RULE 1 : IF a IS up THEN y IS t WITH 5.5;";
    assert_near(fcl_answer(fcl_text("", "TERM t := TRIAN 0 0 3;", rules), 1, 0), 1, 1e-9);
}

static void an_outputs_points_may_follow_an_input(void **state) {
    (void)state;
    ef_fis *fis =
        fcl_parse(fcl_text("", "TERM t := TRIAN 0 0 b;", "RULE 1 : IF a IS up THEN y IS t;"));
    for (int b = 3; b < 30; b += 9) {
        double y = 0;
        ef_fis_evaluate(fis, (double[]){1, b}, &y);
        assert_near(y, b / 3.0, exact);
    }
    ef_fis_free(fis);
}

static void no_rule_firing_gives_the_default(void **state) {
    (void)state;
    static const char *const methods[] = {"COG", "COA", "LM", "RM", "MM", "Dict"};
    static const char *const shapes[] = {"5", "TRIAN 0 1 2", "GAUSS 0 1"};
    for (size_t i = 0; i < EF_COUNT(methods) * EF_COUNT(shapes); i++) {
        const char *shape = shapes[i / EF_COUNT(methods)];
        const char *terms = test_format("TERM p := %s; TERM q := %s;", shape, shape);
        const char *method = methods[i % EF_COUNT(methods)];
        assert_near(answer(test_format("%s DEFAULT := -7;", terms), method, "", 0, 0), -7, 0);
        assert_true(isnan(answer(terms, method, "", 0, 0)));
    }
    const char *outside = "TERM p := TRIAN 0 1 2; TERM q := 0; RANGE := (5 .. 6); DEFAULT := 9;";
    assert_near(fcl_answer(fcl_text("", outside, "RULE 1 : IF a IS up THEN y IS p;"), 1, 0), 9, 0);
}

static void nc_keeps_the_last_output_until_a_reset(void **state) {
    (void)state;
    static const char *const defaults[] = {"DEFAULT := NC;", "DEFAULT := 1 | NC;",
                                           "DEFAULT := 2; LOCK : PREVIOUS;"};
    for (size_t i = 0; i < EF_COUNT(defaults); i++) {
        ef_fis *fis = fcl_parse(fcl_text("", test_format("TERM t := 5; %s", defaults[i]),
                                         "RULE 1 : IF a IS up THEN y IS t;"));
        const double inputs[] = {0, 1, 0, NAN, 0};
        const double expected[] = {(double)i, 5, 5, NAN, 5};
        double y = 0;
        for (size_t j = 0; j < EF_COUNT(inputs); j++) {
            ef_fis_evaluate(fis, (double[]){inputs[j], 0}, &y);
            assert_true(y == expected[j] || (isnan(y) && isnan(expected[j])));
        }
        ef_fis_reset(fis);
        ef_fis_evaluate(fis, (double[]){0, 0}, &y);
        assert_near(y, (double)i, 0);
        ef_fis_free(fis);
    }
}

static void only_a_locked_range_clamps(void **state) {
    (void)state;
    const char *rule = "RULE 1 : IF b IS any THEN y IS t;";
    const char *copy = "TERM t := FUNCTION a;";
    assert_near(fcl_answer(fcl_text("RANGE := (0 .. 1);", copy, rule), 7, 0), 7, 0);
    assert_near(fcl_answer(fcl_text("RANGE := (0 .. 1); LOCK : RANGE;", copy, rule), 7, 0), 1, 0);
    const char *locked = "TERM t := FUNCTION a; RANGE := (0 .. 3); LOCK : RANGE;";
    assert_near(fcl_answer(fcl_text("", locked, rule), 7, 0), 3, 0);
}

enum {
    SETS = 5,
    SAMPLES = 20000
};

/* A trapezoid on whole numbers or, if `curved`, a Gaussian; and the degree that it is cut to. */
typedef struct {
    bool curved;
    int corners[4];
    int percent;
} random_set;

static const char *const activations[] = {"MIN", "PROD", "BDIF", "NMIN"};
static const char *const accumulations[] = {"MAX", "NSUM", "BSUM", "ASUM", "NMAX", "DSUM"};

static double sampled_height(const random_set *sets, size_t accumulation, size_t activation,
                             double x) {
    double height = 0;
    for (const random_set *set = sets; set < sets + SETS; set++) {
        const int *c = set->corners;
        double z = (x - c[1]) / (1 + c[3] - c[2]);
        double m = set->curved ? exp(-z * z / 2)
                               : fmin((x - c[0]) / (c[1] - c[0]), (c[3] - x) / (c[3] - c[2]));
        m = fmax(0, fmin(1, m));
        double d = set->percent / 100.0;
        m = (double[]){fmin(m, d), m * d, fmax(0, m + d - 1),
                       m + d > 1 ? fmin(m, d) : 0}[activation];
        height = (double[]){fmax(height, m),
                            height + m,
                            fmin(1, height + m),
                            height + m - height * m,
                            height + m < 1 ? fmax(height, m) : 1,
                            fmin(height, m) > 0 ? 1 : height + m}[accumulation];
    }
    return height;
}

static void check_random_outline(ef_random *random, bool curved, size_t accumulation,
                                 size_t activation) {
    random_set sets[SETS];
    const char *terms = "RANGE := (0 .. 20);";
    const char *rules =
        test_format("ACT : %s; ACCU : %s;", activations[activation], accumulations[accumulation]);
    for (size_t i = 0; i < SETS; i++) {
        int *c = sets[i].corners;
        c[0] = (int)ef_random_below(random, 16) - 2;
        for (size_t j = 1; j < 4; j++) {
            c[j] = c[j - 1] + (int)ef_random_below(random, 5);
        }
        sets[i].curved = curved && i % 2 == 0;
        sets[i].percent = 10 * (1 + (int)ef_random_below(random, 10));
        terms = sets[i].curved
                    ? test_format("%s TERM t%zu := GAUSS %d %d;", terms, i, c[1], 1 + c[3] - c[2])
                    : test_format("%s TERM t%zu := TRAPE %d %d %d %d;", terms, i, c[0], c[1], c[2],
                                  c[3]);
        rules = test_format("%s RULE 1 : IF a IS up THEN y IS t%zu WITH %de-2;", rules, i,
                            sets[i].percent);
    }
    double centroid = fcl_answer(fcl_text("", terms, rules), 1, 0);
    double bisector = fcl_answer(fcl_text("", test_format("%s METHOD : COA;", terms), rules), 1, 0);
    double top = fcl_answer(fcl_text("", test_format("%s METHOD : LM;", terms), rules), 1, 0);
    const double step = 20.0 / SAMPLES;
    double area = 0;
    double moment = 0;
    double left = 0;
    double peak = 0;
    for (int i = 0; i < SAMPLES; i++) {
        double x = (i + 0.5) * step;
        double height = sampled_height(sets, accumulation, activation, x);
        area += height;
        moment += height * x;
        left += height * fmax(0, fmin(1, (bisector - x) / step + 0.5));
        peak = fmax(peak, height);
    }
    bool jumps = activation == 3 || accumulation > 3; /* which the samples place only roughly */
    assert_near(centroid, moment / area, curved || jumps ? 2e-3 : 1e-5);
    assert_near(left / area, 0.5, curved || jumps ? 2e-4 : 1e-6);
    assert_true(fmax(sampled_height(sets, accumulation, activation, top - 1e-9),
                     sampled_height(sets, accumulation, activation, top + 1e-9)) > peak - 1e-6);
}

static void random_outlines_agree_with_dense_sampling(void **state) {
    (void)state;
    ef_random random = ef_random_stream(1, "outlines");
    for (size_t i = 0; i < 160; i++) {
        check_random_outline(&random, i % 2 == 0, i / 2 % 4, i / 8 % 2);
    }
    for (size_t i = 0; i < 96; i++) {
        check_random_outline(&random, false, i % 6, i / 6 % 4);
    }
}

static void a_formula_with_no_value_gives_a_plain_nan(void **state) {
    (void)state;
    const char *rule = "RULE 1 : IF a IS up THEN y IS t;";
    double value = fcl_answer(fcl_text("", "TERM t := FUNCTION sqrt(-a);", rule), 1, 0);
    assert_string_equal(test_format("%g", value), "nan");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(straight_outputs_are_exact),
        cmocka_unit_test(ties_and_gaps_take_the_middle),
        cmocka_unit_test(narrow_and_faint_curves_are_not_missed),
        cmocka_unit_test(single_values_are_weighed_by_each_method),
        cmocka_unit_test(a_weight_above_one_meets_no_pole_in_an_operator),
        cmocka_unit_test(an_outputs_points_may_follow_an_input),
        cmocka_unit_test(no_rule_firing_gives_the_default),
        cmocka_unit_test(nc_keeps_the_last_output_until_a_reset),
        cmocka_unit_test(only_a_locked_range_clamps),
        cmocka_unit_test(random_outlines_agree_with_dense_sampling),
        cmocka_unit_test(a_formula_with_no_value_gives_a_plain_nan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
