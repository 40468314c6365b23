/* Fuzzy inputs: an answer holds the crisp answers for the points inside them. */
#include <math.h>

#include "emberfed/random.h"
#include "tests/fuzzy/fcl_support.h"
#include "tests/fuzzy/shared_files.h"

enum {
    MOST = 64, /* inputs or outputs */
    POINTS = 400,
    SYSTEMS = 16,
};

static bool is_inside(double value, double low, double high) {
    return isnan(value) || (value >= low && value <= high);
}

/* A third of the coordinates lie on a face of the box. */
static double point_within(ef_random *random, double low, double high) {
    uint64_t choice = ef_random_below(random, 6);
    return choice < 2 ? (double[]){low, high}[choice] : ef_random_uniform(random, low, high);
}

static void check_holds(const char *name, ef_fis *fis, const ef_interval *inputs,
                        ef_random *random) {
    require(ef_fis_input_count(fis) <= MOST && ef_fis_output_count(fis) <= MOST);
    ef_interval answers[MOST];
    double crisp[MOST];
    ef_error error = {0};
    ef_fis_reset(fis);
    assert_ok(ef_fis_evaluate_fuzzy(fis, inputs, &(ef_fuzzy_answer){answers, crisp, false}, &error),
              error);
    for (int i = 0; i < POINTS; i++) {
        bool in_core = i % 4 == 0;
        double point[MOST] = {0};
        for (size_t j = 0; j < ef_fis_input_count(fis); j++) {
            point[j] = in_core ? point_within(random, inputs[j].core_low, inputs[j].core_high)
                               : point_within(random, inputs[j].low, inputs[j].high);
        }
        ef_fis_reset(fis);
        ef_fis_evaluate(fis, point, crisp);
        for (size_t j = 0; j < ef_fis_output_count(fis); j++) {
            ef_interval a = answers[j];
            if (!is_inside(crisp[j], a.low, a.high) ||
                (in_core && !is_inside(crisp[j], a.core_low, a.core_high)) ||
                !(isnan(a.low) || ef_interval_is_ordered(a))) {
                test_fail("%s: at (%.17g, %.17g), output %zu is %.17g, outside (%.17g, %.17g, "
                          "%.17g, %.17g)",
                          name, point[0], point[1], j, crisp[j], a.low, a.core_low, a.core_high,
                          a.high);
            }
        }
    }
}

static ef_interval around(double a, double b) {
    double low = fmin(a, b);
    double high = fmax(a, b);
    return (ef_interval){low, low + 0.4 * (high - low), low + 0.5 * (high - low), high};
}

/* Each box reaches a part of the way from one reference row to another. */
static void check_file(const shared_file *file) {
    ef_random random = ef_random_stream(1, file->name);
    size_t width = ef_fis_input_count(file->fis);
    const double *from = file->inputs + width * ef_random_below(&random, file->rows);
    const double *to = file->inputs + width * ef_random_below(&random, file->rows);
    double share = ef_random_uniform(&random, 0.1, 1);
    ef_interval inputs[MOST] = {0};
    for (size_t i = 0; i < width; i++) {
        inputs[i] = around(from[i], from[i] + share * (to[i] - from[i]));
    }
    check_holds(file->name, file->fis, inputs, &random);
}

static void answers_hold_for_every_shared_file(void **state) {
    (void)state;
    for_each_shared_file(check_file);
}

#define PICK(random, ...)                                                                          \
    ((const char *[]){                                                                             \
        __VA_ARGS__}[ef_random_below(random, EF_COUNT(((const char *[]){__VA_ARGS__})))])

static const char *random_system(ef_random *r) {
    const char *of_a =
        PICK(r, "TRIAN 0 0.3 0.9", "(0.2, 1) (0.2, 0.1) (0.6, 0.9) (1, 0)", "GAUSS 0.5 0.1",
             "GAUSS2 0.6 0.2 0.4 0.3", "SigmoidDifference 0.3 9 4 0.6", "DSIGM 9 0.2 5 0.7",
             "TRIAN -1 b 2", "(0, b) (1, 0)", "Function sin(9 * x) * b", "Ramp 2 b");
    bool has_shapes = ef_random_below(r, 3) > 0;
    const char *terms =
        has_shapes
            ? PICK(r, "TERM p := TRIAN 0 2 5; TERM q := TRAPE 3 6 7 10;",
                   "TERM p := (0, 1) (3, 0) (4, 0.8) (5, 0); TERM q := TRIAN 7 8 8;",
                   "TERM p := GAUSS 3 1; TERM q := TRIAN 2 8 10;")
            : PICK(r, "TERM p := 1; TERM q := SINGLETONS (3, 0.5) (8, 1);",
                   "TERM p := Linear 3 -4 1; TERM q := FUNCTION (a - b)^2 / (1 + cos(5 * a)^2);",
                   "TERM p := FUNCTION abs(a - 0.5) + exp(b) % 2; TERM q := b;");
    const char *defuzzify =
        test_format("%s METHOD : %s; DEFAULT := %s;", terms,
                    PICK(r, "COG", "COG", "COA", "LM", "RM", "MM", "Dict"), PICK(r, "nan", "-3"));
    const char *rules = test_format(
        "AND : %s; ACT : %s; ACCU : %s; RULE 1 : IF a IS t AND b IS NOT up THEN y IS p;"
        "RULE 2 : IF a IS very up OR b IS up THEN y IS %s q WITH b;"
        "RULE 3 : IF y IS q AND NOT a IS t THEN y IS p WITH 0.5;",
        PICK(r, "MIN", "PROD", "BDIF", "HPROD"), PICK(r, "MIN", "MIN", "PROD", "BDIF", "NMIN"),
        PICK(r, "MAX", "MAX", "BSUM", "NSUM", "ASUM", "NMAX"), PICK(r, "", "not", "somewhat"));
    return fcl_text(test_format("TERM t := %s;", of_a), defuzzify, rules);
}

static void answers_hold_for_random_systems(void **state) {
    (void)state;
    ef_random random = ef_random_stream(1, "systems");
    for (int i = 0; i < SYSTEMS; i++) {
        const char *text = random_system(&random);
        ef_fis *fis = fcl_parse(text);
        ef_interval inputs[MOST] = {0};
        for (size_t j = 0; j < 2; j++) {
            double end = ef_random_uniform(&random, -0.2, 1.2);
            inputs[j] = around(end, ef_random_uniform(&random, -0.2, 1.2));
        }
        check_holds(text, fis, inputs, &random);
        ef_fis_free(fis);
    }
}

static ef_interval answer_of(const char *text, ef_interval a, ef_interval b, bool *is_partial) {
    ef_fis *fis = fcl_parse(text);
    ef_interval answer;
    double crisp = 0;
    ef_fuzzy_answer result = {&answer, &crisp, false};
    ef_error error = {0};
    assert_ok(ef_fis_evaluate_fuzzy(fis, (ef_interval[]){a, b}, &result, &error), error);
    ef_fis_free(fis);
    *is_partial = result.is_partial;
    return answer;
}

/* y is the degree of a spike a millionth wide, which no sampling of the inputs would find. */
static void a_narrow_peak_inside_is_found_and_the_bounds_are_close(void **state) {
    (void)state;
    const char *text =
        fcl_text("TERM t := TRIAN 0.3 0.300001 0.300002;", "TERM no := 0; TERM yes := 1;",
                 "RULE 1 : IF a IS t THEN y IS yes; RULE 2 : IF a IS NOT t THEN y IS no;");
    bool is_partial = true;
    ef_interval y =
        answer_of(text, (ef_interval){0, 0.3000002, 0.3000005, 1}, ef_crisp(0), &is_partial);
    assert_near(y.low, 0, 0.002);
    assert_near(y.core_low, 0.2, 0.002);
    assert_near(y.core_high, 0.5, 0.002);
    assert_near(y.high, 1, 0.002);
    assert_false(is_partial);
}

/* The centroid of a (1 - x) + b x on [0, 1] is (a + 2 b) / (3 a + 3 b). */
static void a_centroids_bounds_are_its_extremes(void **state) {
    (void)state;
    const char *text =
        fcl_text("", "TERM p := (0, 1) (1, 0); TERM q := (0, 0) (1, 1);",
                 "ACT : PROD; RULE 1 : IF a IS up THEN y IS p; RULE 2 : IF b IS up THEN y IS q;");
    bool is_partial = false;
    ef_interval y = answer_of(text, (ef_interval){0.2, 0.5, 0.5, 1}, ef_crisp(0.5), &is_partial);
    assert_near(y.low, 2 / 4.5, 3e-4);
    assert_near(y.core_low, 0.5, 1e-12);
    assert_near(y.core_high, 0.5, 1e-12);
    assert_near(y.high, 1.2 / 2.1, 3e-4);
    y = answer_of(text, (ef_interval){-1, 0.5, 0.5, 1}, ef_crisp(0), &is_partial);
    assert_true(is_partial);
    assert_true(ef_interval_is_ordered(y));
}

static void rules_that_fade_to_nothing_keep_the_bounds_close(void **state) {
    (void)state;
    const char *text =
        fcl_text("", "TERM p := TRIAN 0 5 10; TERM q := TRIAN 20 25 30; DEFAULT := 9;",
                 "ACCU : MAX; RULE 1 : IF a IS up THEN y IS p; RULE 2 : IF b IS up THEN y IS q;");
    bool is_partial = false;
    ef_interval y = answer_of(text, around(-1, 0.9), around(-1, 0.9), &is_partial);
    assert_near(y.low, 4.9, 0.1);
    assert_near(y.high, 25.1, 0.1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rules_that_fade_to_nothing_keep_the_bounds_close),
        cmocka_unit_test(answers_hold_for_every_shared_file),
        cmocka_unit_test(answers_hold_for_random_systems),
        cmocka_unit_test(a_narrow_peak_inside_is_found_and_the_bounds_are_close),
        cmocka_unit_test(a_centroids_bounds_are_its_extremes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
