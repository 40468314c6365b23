/* `emberfed fis tune`, as users run it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emberfed/memory.h"
#include "tests/fuzzy/fuzzylite.h"
#include "tests/tuning/cases.h"

static const char *file_of(const char *name, const char *text) {
    return test_write(test_folder(), name, text);
}

static const char *new_path(void) {
    return test_format("%s/tuned.fcl", test_folder());
}

#define tune(rules, table, ...)                                                                    \
    test_emberfed("fis", "tune", file_of("r.fcl", rules), file_of("d.csv", table), "--out",        \
                  __VA_ARGS__)

static double number_after(const char *text, const char *mark) {
    const char *found = strstr(text, mark);
    require(found != NULL);
    return strtod(found + strlen(mark), NULL);
}

static void fuzzylite_gives_the_same_answers_from_what_each_method_writes(void **state) {
    (void)state;
    const char *const methods[] = {"gradient", "genetic", "cmeans", "kohonen", "anfis"};
    const char *table = two_input_table(50);
    for (size_t i = 0; i < 2 * EF_COUNT(methods) - 1; i++) {
        const char *out = new_path();
        test_result result = tune(i % 2 == 0 ? sugeno_rules : mamdani_rules, table, out, "--method",
                                  methods[i / 2], "--rounds", "5");
        assert_status(result, 0);
        assert_string_equal(result.err, "");
        assert_contains(result.out, "on 40 training rows");
        assert_contains(result.out, "on 10 held-out rows");
        assert_fuzzylite_agrees(out);
    }
}

static void files_of_every_dialect_can_be_tuned(void **state) {
    (void)state;
    const char *const names[] = {"ffll/aiwisdom",       "fuzzylite/laundry",
                                 "iec/container-crane", "jfuzzylogic/qos-sugeno",
                                 "pyfuzzy/waiter",      "users/salary"};
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        const char *out = new_path();
        test_result result = test_emberfed(
            "fis", "tune", test_shared(test_format("fcl/%s.fcl", names[i])),
            test_shared(test_format("fcl/%s.csv", names[i])), "--out", out, "--rounds", "2");
        assert_status(result, 0);
        if (i == 0) {
            assert_contains(result.err, "fuzzylite will refuse or misread");
        } else {
            assert_null(strstr(result.err, "fuzzylite"));
            assert_fuzzylite_agrees(out);
        }
    }
}

/* Of two groups of rows, the fit must leave each row 0.25 away. */
static void the_reported_errors_are_the_true_ones(void **state) {
    (void)state;
    test_result result =
        tune(sugeno_rules, "A;note;B;Y\n0;;0;0,5\n0;x;0;1\n0;;0;\n1;;1;1,5\n1;;1;1\n", new_path(),
             "--holdout", "0");
    assert_status(result, 0);
    assert_contains(result.out, "anfis");
    assert_near(number_after(result.out, "4 training rows: "), sqrt(2.5 / 4), 1e-3);
    assert_near(number_after(result.out, "before, "), 0.25, 1e-3);
    assert_contains(result.err, "no rows were held out");
}

/* The rules are right on average, so all that can be learnt from three rows is their noise. */
static void a_worse_result_brings_a_warning(void **state) {
    (void)state;
    const char *table = "a,b,y\n";
    for (int i = 0; i < 30; i++) {
        table = test_format("%s1,0,%g\n", table, i % 2 == 0 ? 0.5 : 1.5);
    }
    test_result result = tune(sugeno_rules, table, new_path(), "--holdout", "90");
    assert_status(result, 0);
    assert_contains(result.err, "worse than the original on the held-out rows");
}

static void values_that_pass_each_other_bring_a_warning(void **state) {
    (void)state;
    test_result result =
        tune(sugeno_rules, "a,b,y\n0,0,1.5\n1,0,0.5\n", new_path(), "--holdout", "0");
    assert_contains(result.err, "the value small of y is now above fair");
}

static void a_file_is_replaced_only_when_asked(void **state) {
    (void)state;
    const char *out = file_of("mine.fcl", "mine");
    test_result result = tune(sugeno_rules, two_input_table(20), out);
    assert_status(result, 2);
    assert_contains(result.err, "--force");
    assert_string_equal(test_read(out, NULL), "mine");
    assert_status(tune(sugeno_rules, two_input_table(20), out, "--force"), 0);
    ef_fis_free(load_rules(out));
}

static void bad_input_is_refused_with_its_cause_and_nothing_is_written(void **state) {
    (void)state;
    const char *good = two_input_table(20);
    const struct {
        const char *table, *option, *value, *cause;
    } cases[] = {
        {good, "--method", "anfis", "use genetic or gradient"},
        {good, "--method", "magic", "no method 'magic'"},
        {good, "--parts", "hedges", "use partitions, inputs"},
        {good, "--rounds", "0", "--rounds must be a whole number from 1"},
        {good, "--holdout", "0.2", "--holdout must be a whole number"},
        {good, "--linear", NULL, "single values"},
        {"a,y\n1,1\n", NULL, NULL, "d.csv:1"},
        {"a,b\n1,1\n", NULL, NULL, "d.csv:1"},
        {"a,b,y\n", NULL, NULL, "no rows"},
        {"a,b,y\n1,1,\n", NULL, NULL, "no values to fit"},
        {"a,b,y\n1,1,1\n0,0,0\n", NULL, NULL, "give more rows"},
        {"a,b,y\n1,1,1\n0,much,0\n", NULL, NULL, "d.csv:3"},
        {"a,b,y\n1,1,1\n1,1,1\n1,1,1\n", "--method", "cmeans", "distinct values"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        const char *out = new_path();
        test_result result =
            tune(mamdani_rules, cases[i].table, out, cases[i].option, cases[i].value);
        assert_status(result, 2);
        assert_contains(result.err, cases[i].cause);
        assert_int_not_equal(access(out, F_OK), 0);
    }
}

static void another_function_block_can_be_tuned(void **state) {
    (void)state;
    const char *rules =
        test_format("FUNCTION_BLOCK empty\nEND_FUNCTION_BLOCK\nFUNCTION_BLOCK second\n%s",
                    strstr(sugeno_rules, "VAR_INPUT"));
    const char *out = test_format("%s/out.fcl", test_folder());
    assert_status(tune(rules, two_input_table(20), out), 2);
    assert_status(tune(rules, two_input_table(20), out, "--block", "second"), 0);
    assert_contains(test_read(out, NULL), "FUNCTION_BLOCK second");
}

static void a_misspelt_header_brings_a_warning(void **state) {
    (void)state;
    const char *rules =
        "FUNCTION_BLOCK VAR_INPUT slope : REAL := 5; END_VAR VAR_OUTPUT y : REAL; END_VAR\n"
        "DEFUZZIFY y TERM t := 1; END_DEFUZZIFY\n"
        "RULEBLOCK RULE 1 : IF slope IS any THEN t; END_RULEBLOCK END_FUNCTION_BLOCK\n";
    test_result result =
        tune(rules, "slopes,y\n1,2\n2,2\n3,2\n", test_format("%s/out.fcl", test_folder()));
    assert_status(result, 0);
    assert_contains(result.err, "is it meant for the input slope?");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fuzzylite_gives_the_same_answers_from_what_each_method_writes),
        cmocka_unit_test(files_of_every_dialect_can_be_tuned),
        cmocka_unit_test(the_reported_errors_are_the_true_ones),
        cmocka_unit_test(a_worse_result_brings_a_warning),
        cmocka_unit_test(values_that_pass_each_other_bring_a_warning),
        cmocka_unit_test(a_file_is_replaced_only_when_asked),
        cmocka_unit_test(bad_input_is_refused_with_its_cause_and_nothing_is_written),
        cmocka_unit_test(another_function_block_can_be_tuned),
        cmocka_unit_test(a_misspelt_header_brings_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
