/* What each optimiser achieves, and the constraints that all of them keep. */
#include <stdlib.h>
#include <string.h>

#include "fis-service/tuning/clusters.h"
#include "fis-service/tuning/optimiser.h"
#include "lib/fuzzy/parameters.h"
#include "tests/tuning/cases.h"

static ef_fis *parse(const char *text) {
    return load_rules(test_write(test_folder(), "rules.fcl", text));
}

/* Returns the tuned rules as their text reads. */
static const char *tune(const char *rules, const char *table, optimiser_options options) {
    ef_error error = {0};
    ef_fis *fis = parse(rules);
    samples rows = {0};
    ef_buffer warnings = {0};
    const char *path = test_write(test_folder(), "rows.csv", table);
    assert_ok(samples_read(&rows, fis, path, &warnings, &error), error);
    assert_null(warnings.text);
    optimiser *tuner = optimiser_new(fis, &rows, &options, &error);
    assert_ok(tuner, error);
    for (size_t i = 0; i < optimiser_rounds(tuner); i++) {
        assert_ok(optimiser_step(tuner, &error), error);
    }
    char *text = ef_fis_write_plainly(optimiser_best(tuner), &error);
    assert_ok(text, error);
    const char *kept = test_format("%s", text);
    free(text);
    optimiser_free(tuner);
    ef_fis_free(fis);
    free(rows.values);
    return kept;
}

/* On a grid, none of whose points is in any table. */
static double fresh_error(const char *rules) {
    ef_fis *fis = parse(rules);
    double squares = 0;
    for (int i = 0; i < 20; i++) {
        for (int j = 0; j < 20; j++) {
            double inputs[] = {(i + 0.5) / 20, (j + 0.5) / 20};
            double y = 0;
            ef_fis_evaluate(fis, inputs, &y);
            squares += pow(y - two_input_function(inputs[0], inputs[1]), 2);
        }
    }
    ef_fis_free(fis);
    return sqrt(squares / 400);
}

static void gradient_descent_fits_a_parabola(void **state) {
    (void)state;
    const char *terms = "";
    const char *values = "";
    const char *rules = "";
    for (int i = 0; i <= 10; i++) {
        double x = i / 5.0 - 1;
        terms = test_format("%s TERM t%d := TRIAN %g %g %g;", terms, i, x - 0.2, x, x + 0.2);
        values = test_format("%s TERM c%d := 0.5;", values, i);
        rules = test_format("%s RULE %d : IF x IS t%d THEN y IS c%d;", rules, i, i, i);
    }
    const char *table = "x,y\n";
    for (int i = -50; i <= 50; i++) {
        table = test_format("%s%g,%g\n", table, i / 50.0, i * i / 2500.0);
    }
    const char *text = test_format(
        "FUNCTION_BLOCK VAR_INPUT x : REAL; END_VAR VAR_OUTPUT y : REAL; END_VAR FUZZIFY x %s "
        "END_FUZZIFY DEFUZZIFY y %s END_DEFUZZIFY RULEBLOCK %s END_RULEBLOCK END_FUNCTION_BLOCK",
        terms, values, rules);
    ef_fis *fis = parse(tune(text, table, (optimiser_options){.method = "gradient"}));
    double squares = 0;
    for (int i = -500; i <= 500; i++) {
        double x = i / 500.0;
        double y = 0;
        ef_fis_evaluate(fis, &x, &y);
        squares += pow(y - x * x, 2);
    }
    ef_fis_free(fis);
    double rms = sqrt(squares / 1001);
    print_message("RMS error on y = x^2: %.4f\n", rms);
    assert_true(rms < 0.01);
    assert_near(rms, 0.2 * 0.2 / sqrt(180), 0.0005); /* the best that lines 0.2 long can do */
}

static void anfis_beats_its_start_on_fresh_rows_and_gains_from_the_premises(void **state) {
    (void)state;
    const char *table = two_input_table(120);
    const char *const starts[] = {sugeno_rules, curved_rules};
    for (size_t i = 0; i < EF_COUNT(starts); i++) {
        optimiser_options options = {.method = "anfis", .separate = true, .rounds = 1};
        double before = fresh_error(starts[i]);
        double conclusions_only = fresh_error(tune(starts[i], table, options));
        options.rounds = 30;
        double after = fresh_error(tune(starts[i], table, options));
        options.linear = true;
        double linear = fresh_error(tune(starts[i], table, options));
        print_message("%.4f, %.4f, %.4f, %.4f\n", before, conclusions_only, after, linear);
        assert_true(conclusions_only < before / 2);
        assert_true(after < 0.8 * conclusions_only);
        assert_true(linear < after / 2);
    }
}

static void both_clusterers_find_planted_clusters(void **state) {
    (void)state;
    const double planted[] = {-7, 1, 4, 20};
    const size_t which[] = {0, 1, 1, 1, 1, 2, 2, 3};
    clusterer *const clusterers[] = {clusters_by_cmeans, clusters_by_kohonen};
    for (uint64_t seed = 0; seed < 10; seed++) {
        ef_random random = ef_random_stream(seed, "planted");
        double values[400];
        for (size_t i = 0; i < EF_COUNT(values); i++) {
            values[i] = planted[which[i % EF_COUNT(which)]] + 0.3 * ef_random_normal(&random);
        }
        double centres[EF_COUNT(planted)];
        require(
            clusterers[seed % 2](values, EF_COUNT(values), &random, centres, EF_COUNT(centres)));
        for (size_t i = 0; i < EF_COUNT(planted); i++) {
            assert_near(centres[i], planted[i], 0.15);
        }
    }
}

static void clustering_puts_the_terms_on_the_clusters(void **state) {
    (void)state;
    const double planted[] = {0.15, 0.3, 0.8};
    const char *table = "a,b,y\n";
    for (int i = 0; i < 63; i++) {
        table = test_format("%s%g,%d,1\n", table, planted[i % 3] + (i % 7 - 3) * 0.004, i % 2);
    }
    const char *const methods[] = {"cmeans", "kohonen"};
    for (size_t i = 0; i < EF_COUNT(methods); i++) {
        ef_fis *fis =
            parse(tune(sugeno_rules, table, (optimiser_options){methods[i], .rounds = 1}));
        for (size_t j = 0; j < EF_COUNT(planted); j++) {
            assert_near(ef_term_degree(&fis->terms.items[j], NULL, planted[j]), 1, 0.03);
        }
        ef_fis_free(fis);
    }
}

static void the_genetic_algorithm_mends_wrong_rules(void **state) {
    (void)state;
    const char *table = "a,b,y\n0,0,2\n0,1,0\n0.5,0,1\n0.5,1,1\n1,0,0\n1,1,1\n";
    ef_fis *fis =
        parse(tune(sugeno_rules, table, (optimiser_options){.parts = "rules", .rounds = 10}));
    const char *const wanted[] = {"large", "small", "fair", "fair", "small", "fair"};
    for (size_t i = 0; i < EF_COUNT(wanted); i++) {
        assert_string_equal(fis->terms.items[fis->rules.items[i].conclusions->term].name,
                            wanted[i]);
    }
    ef_fis_free(fis);
}

static const struct {
    const char *rules;
    const char *method;
} pairs[] = {
    {sugeno_rules, "gradient"}, {sugeno_rules, "genetic"},   {sugeno_rules, "anfis"},
    {sugeno_rules, "cmeans"},   {mamdani_rules, "gradient"}, {mamdani_rules, "genetic"},
    {mamdani_rules, "kohonen"}, {curved_rules, "genetic"},   {curved_rules, "anfis"},
};

static void every_method_improves_the_fit_and_depends_only_on_its_seed(void **state) {
    (void)state;
    const char *table = two_input_table(40);
    for (size_t i = 0; i < EF_COUNT(pairs); i++) {
        optimiser_options options = {.method = pairs[i].method, .rounds = 6};
        const char *tuned = tune(pairs[i].rules, table, options);
        assert_true(fresh_error(tuned) < 0.9 * fresh_error(pairs[i].rules));
        assert_string_equal(tuned, tune(pairs[i].rules, table, options));
        options.seed = 2;
        if (strcmp(options.method, "anfis") != 0) {
            assert_string_not_equal(tuned, tune(pairs[i].rules, table, options));
        }
    }
}

/* These rows would be fitted best by terms that swap places, part, and leave their ranges. */
static void constraints_hold_against_rows_that_pull_the_other_way(void **state) {
    (void)state;
    const char *table = "a,b,y\n";
    for (int i = 0; i < 25; i++) {
        table = test_format("%s%g,%g,%d\n", table, i / 24.0, i % 5 / 4.0, i < 18 ? 5 : -3);
    }
    for (size_t i = 0; i < 2 * EF_COUNT(pairs); i++) {
        optimiser_options options = {pairs[i / 2].method, .seed = i, .rounds = 20, .strong = i % 2};
        ef_fis *fis = parse(tune(pairs[i / 2].rules, table, options));
        assert_constraints(fis, options.strong);
        ef_fis_free(fis);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gradient_descent_fits_a_parabola),
        cmocka_unit_test(anfis_beats_its_start_on_fresh_rows_and_gains_from_the_premises),
        cmocka_unit_test(both_clusterers_find_planted_clusters),
        cmocka_unit_test(clustering_puts_the_terms_on_the_clusters),
        cmocka_unit_test(the_genetic_algorithm_mends_wrong_rules),
        cmocka_unit_test(every_method_improves_the_fit_and_depends_only_on_its_seed),
        cmocka_unit_test(constraints_hold_against_rows_that_pull_the_other_way),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
