/* Writing systems as FCL, and changing their parameters. */
#include <glob.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/fis_edit.h"
#include "emberfed/random.h"
#include "tests/fuzzy/fcl_support.h"
#include "tests/fuzzy/fuzzylite.h"

/* Returns the text, and what fuzzylite cannot express in it. */
static const char *written(const ef_fis *fis, const char **obstacles) {
    ef_error error = {0};
    ef_buffer lines = {0};
    char *text = ef_fis_write(fis, &lines, &error);
    assert_ok(text, error);
    const char *kept = test_format("%s", text);
    *obstacles = test_format("%s", lines.text != NULL ? lines.text : "");
    free(text);
    free(lines.text);
    return kept;
}

static void assert_same_answer(ef_fis *first, ef_fis *second, const double *inputs) {
    double expected[EF_FIS_MAX_VARIABLES];
    double actual[EF_FIS_MAX_VARIABLES];
    ef_fis_evaluate(first, inputs, expected);
    ef_fis_evaluate(second, inputs, actual);
    for (size_t i = 0; i < ef_fis_output_count(first); i++) {
        if (!isnan(expected[i]) || !isnan(actual[i])) {
            assert_near(actual[i], expected[i], 1e-12 * (1 + fabs(expected[i])));
        }
    }
}

static void visit_shared_files(void (*visit)(const char *path, ef_fis *fis)) {
    glob_t found;
    require(glob(test_format("%s/*/*.fcl", test_shared("fcl")), 0, NULL, &found) == 0);
    assert_true(found.gl_pathc >= 30);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        ef_error error = {0};
        ef_fis *fis = ef_fis_load(found.gl_pathv[i], &error);
        assert_ok(fis, error);
        visit(found.gl_pathv[i], fis);
        ef_fis_free(fis);
    }
    globfree(&found);
}

static void compare_on_reference_rows(const char *path, ef_fis *fis) {
    const char *obstacles = NULL;
    ef_fis *copy = fcl_parse(written(fis, &obstacles));
    const char *rows = test_read(test_format("%.*scsv", (int)strlen(path) - 3, path), NULL);
    size_t count = 0;
    for (char *at = strchr(rows, '\n'); at != NULL && at[1] != '\0'; at = strchr(at, '\n')) {
        double inputs[EF_FIS_MAX_VARIABLES];
        for (size_t i = 0; i < ef_fis_input_count(fis); i++) {
            inputs[i] = strtod(at + 1, &at);
        }
        assert_same_answer(fis, copy, inputs);
        count++;
    }
    assert_true(count >= 38);
    ef_fis_free(copy);
}

static void every_reference_file_reads_back_with_the_same_answers(void **state) {
    (void)state;
    visit_shared_files(compare_on_reference_rows);
}

static void compare_with_fuzzylite(const char *path, ef_fis *fis) {
    const char *obstacles = NULL;
    const char *text = written(fis, &obstacles);
    if (*obstacles != '\0') {
        print_message("%s: %s", strrchr(path, '/') + 1, obstacles);
    } else {
        assert_fuzzylite_agrees(test_write(test_folder(), strrchr(path, '/') + 1, text));
    }
}

static void fuzzylite_agrees_on_every_reference_file_that_it_can_express(void **state) {
    (void)state;
    visit_shared_files(compare_with_fuzzylite);
}

#define SHAPES "TERM p := TRIAN 0 1 2; TERM q := GAUSS 3 1;"
#define VALUES "TERM p := 1; TERM q := 5;"
#define BOTH "RULE 1: IF a IS up THEN y IS p; RULE 2: IF b IS up THEN y IS q;"
#define NEGATION                                                                                   \
    "RULE 1: IF NOT (a IS very up AND NOT (b IS up OR NOT a IS up)) THEN y IS p;"                  \
    "RULE 2: IF b IS up THEN y IS q;"

static const struct {
    const char *terms, *output, *rules;
    const char *obstacle; /* "" if fuzzylite can say it */
} features[] = {
    {"", SHAPES "ACCU: NSUM;", "AND: PROD;" NEGATION, ""},
    {"", SHAPES, "AND: PROD; OR: MAX;" NEGATION, "NOT of a whole condition"},
    {"", SHAPES, "RULE 1: IF a IS up THEN y IS somewhat p, y IS q WITH 0.25;", ""},
    {"", VALUES "ACCU: MAX;", BOTH "RULE 3: IF a IS NOT up AND b IS up THEN y IS p;", ""},
    {"", VALUES "ACCU: MAX;", BOTH "RULE 3: IF b IS up THEN y IS p WITH 0.5;", "ACCU MAX"},
    {"",
     "TERM p := FUNCTION -a^2 - (b - 1.5e-7) / ln(2 + a); TERM q := FUNCTION 2 * -b + (a and b);",
     BOTH, ""},
    {"TERM c := COSINE 0.4 0.5; TERM d := DSIGM 9 0.2 9 0.7; TERM e := 0.5;", VALUES,
     "RULE 1: IF a IS c OR a IS e THEN y IS p; RULE 2: IF a IS d THEN y IS q;", ""},
    {"TERM d := DSIGM 3 0.2 9 0.7;", VALUES, BOTH "RULE 3: IF a IS d THEN y IS q;", "DSIGM"},
    {"TERM m := (0, 0) (b, 1);", VALUES, BOTH "RULE 3: IF a IS m THEN y IS q;", "move with"},
    {"", VALUES "METHOD: Dict;", BOTH, "the method Dict"},
    {"", "TERM p := SINGLETONS (1, 0.5) (2, 1); TERM q := 5;", BOTH, "SINGLETONS"},
    {"", VALUES, BOTH "RULE 3: IF PROD(a IS up, b IS up) THEN y IS p WITH a;", "as a weight"},
    {"ENABLED: FALSE;", VALUES, BOTH "RULE 3: IF NOT (a IS up) THEN y IS p;", "NOT of"},
};

static void each_feature_reads_back_and_is_either_portable_or_reported(void **state) {
    (void)state;
    for (size_t i = 0; i < EF_COUNT(features); i++) {
        ef_fis *fis = fcl_parse(fcl_text(features[i].terms, features[i].output, features[i].rules));
        const char *obstacles = NULL;
        const char *text = written(fis, &obstacles);
        ef_fis *copy = fcl_parse(text);
        ef_random random = ef_random_stream(i, "rows");
        for (int row = 0; row < 20; row++) {
            double a = ef_random_uniform(&random, 0, 1);
            assert_same_answer(fis, copy, (double[]){a, ef_random_uniform(&random, 0, 1)});
        }
        ef_fis_free(fis);
        ef_fis_free(copy);
        assert_contains(obstacles, features[i].obstacle);
        if (*features[i].obstacle == '\0') {
            assert_string_equal(obstacles, "");
            assert_fuzzylite_agrees(test_write(test_folder(), test_format("f%zu.fcl", i), text));
        }
    }
}

static void new_parameters_change_the_answer_and_bad_ones_change_nothing(void **state) {
    (void)state;
    ef_fis *fis = fcl_parse(fcl_text("", "TERM p := TRIAN 0 1 2; TERM q := TRIAN 4 5 6;", BOTH));
    double numbers[32];
    size_t count = ef_fis_parameter_count(fis);
    require(count <= EF_COUNT(numbers));
    ef_fis_get_parameters(fis, numbers);
    double *q = &numbers[count - 5];
    double *first_conclusion = &numbers[count - 2];
    ef_error error = {0};
    q[2] = 9;
    *first_conclusion = 1;
    assert_ok(ef_fis_set_parameters(fis, numbers, &error), error);
    q[0] = 7;
    assert_false(ef_fis_set_parameters(fis, numbers, &error));
    assert_contains(error.message, "the term q of y");
    q[0] = 0;
    *first_conclusion = 2;
    assert_false(ef_fis_set_parameters(fis, numbers, &error));
    double y = 0;
    ef_fis_evaluate(fis, (double[]){1, 0}, &y);
    assert_near(y, (4 + 5 + 9) / 3.0, 1e-12);
    ef_fis_free(fis);
}

static void tsukamoto_on_a_concave_term_is_reported(void **state) {
    (void)state;
    ef_fis *fis =
        fcl_parse(fcl_text("", "RANGE := (0 .. 1); TERM t := Concave 0.5 0.4; METHOD : COGS;",
                           "RULE 1 : IF a IS up THEN y IS t;"));
    const char *obstacles = NULL;
    written(fis, &obstacles);
    ef_fis_free(fis);
    assert_contains(obstacles, "Concave term t");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_reference_file_reads_back_with_the_same_answers),
        cmocka_unit_test(fuzzylite_agrees_on_every_reference_file_that_it_can_express),
        cmocka_unit_test(each_feature_reads_back_and_is_either_portable_or_reported),
        cmocka_unit_test(new_parameters_change_the_answer_and_bad_ones_change_nothing),
        cmocka_unit_test(tsukamoto_on_a_concave_term_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
