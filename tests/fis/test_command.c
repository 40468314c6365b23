/* `emberfed fis eval` and `emberfed fis plot`. */
#include <string.h>

#include "tests/support/support.h"

/* The effort is 1 + 2 (flame - 1) from 1 to 2. */
static const char *rules(void) {
    return test_write(
        test_folder(), "rules.fcl",
        "FUNCTION_BLOCK VAR_INPUT flame : REAL; slope : REAL := 5; END_VAR\n"
        "VAR_OUTPUT effort : REAL; END_VAR\n"
        "FUZZIFY flame TERM low := (1, 1) (2, 0); TERM high := (1, 0) (2, 1); END_FUZZIFY\n"
        "DEFUZZIFY effort TERM easy := 1; TERM hard := 3; END_DEFUZZIFY\n"
        "RULEBLOCK RULE 1 : IF flame IS low THEN effort IS easy;\n"
        "RULE 2 : IF flame IS high THEN effort IS hard; END_RULEBLOCK END_FUNCTION_BLOCK\n");
}

static const char *table(const char *text) {
    return test_write(test_folder(), "rows.csv", text);
}

static void columns_are_matched_by_name_and_others_ignored(void **state) {
    (void)state;
    test_result result =
        test_emberfed("fis", "eval", rules(), table("slop;FLAME (m)\n1;1,25\n1;nan\n1;7\n"));
    assert_status(result, 0);
    assert_string_equal(result.out, "flame,slope,effort\n1.25,5,1.5\nnan,5,nan\n7,5,3\n");
    assert_contains(result.err, "column 1 (slop): this column is ignored, and slope keeps");
}

static void an_explanation_names_the_rules_that_fired(void **state) {
    (void)state;
    test_result result =
        test_emberfed("fis", "eval", rules(), table("flame\n1.25\n0\n"), "--explain");
    assert_status(result, 0);
    assert_string_equal(result.out, "Row 1 (line 2)\n"
                                    "  flame = 1.25: low 0.75, high 0.25\n  slope = 5\n"
                                    "  rule 1 fires at 0.75: effort is easy\n"
                                    "  rule 2 fires at 0.25: effort is hard\n"
                                    "  effort = 1.5: easy 0.75, hard 0.25\n\n"
                                    "Row 2 (line 3)\n  flame = 0: low 1\n  slope = 5\n"
                                    "  rule 1 fires at 1: effort is easy\n  effort = 1: easy 1\n");
}

static void fuzzy_cells_give_four_more_columns(void **state) {
    (void)state;
    test_result result =
        test_emberfed("fis", "eval", rules(),
                      table("flame,slope\n\"[1, 1.25, 2]\",0\nbetween 1 and 2,0\n1.5,about 10\n"));
    assert_status(result, 0);
    assert_string_equal(
        result.out, "flame,slope,effort,effort_low,effort_core_low,effort_core_high,effort_high\n"
                    "[1 1.25 1.25 2],0,1.5,1,1.5,1.5,3\n[1 1.5 1.5 2],0,2,1,2,2,3\n"
                    "1.5,[9 10 10 11],2,2,2,2,2\n");
}

static void a_bad_table_is_refused_with_its_place_and_prints_nothing(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"flam\n1\n", "rows.csv:1: column 1 (flam): unknown column; did you mean flame?"},
        {"flame\n1\n[3 2 1]\n", "rows.csv:3: column 1 (flame): a fuzzy value's numbers must"},
        {"flame\n1\n[1 2]\n", "rows.csv:3: column 1 (flame): this is not a fuzzy value"},
        {"flame,b\n1,2\n,2\n", "rows.csv:3: column 1 (flame): the cell is empty"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        test_result result = test_emberfed("fis", "eval", rules(), table(cases[i][0]));
        assert_status(result, 2);
        assert_contains(result.err, cases[i][1]);
        assert_string_equal(result.out, "");
    }
}

static void a_plot_has_every_partition_and_replaces_no_file_unasked(void **state) {
    (void)state;
    const char *path = test_format("%s/plot.svg", test_folder());
    assert_status(
        test_emberfed("fis", "plot", rules(), "--out", path, "--x", "flame", "--at", "slope=9"), 0);
    const char *svg = test_read(path, NULL);
    assert_contains(svg, "Terms of flame");
    assert_contains(svg, ">hard<");
    assert_contains(svg, "held at slope = 9");
    assert_status(test_emberfed("fis", "plot", rules(), "--out", path), 2);
    assert_status(test_emberfed("fis", "plot", rules(), "--out", path, "--force"), 0);
    assert_null(strstr(test_read(path, NULL), "held at"));
    assert_contains(test_emberfed("fis", "plot", rules(), "--y", "slop").err,
                    "did you mean slope?");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(columns_are_matched_by_name_and_others_ignored),
        cmocka_unit_test(an_explanation_names_the_rules_that_fired),
        cmocka_unit_test(fuzzy_cells_give_four_more_columns),
        cmocka_unit_test(a_bad_table_is_refused_with_its_place_and_prints_nothing),
        cmocka_unit_test(a_plot_has_every_partition_and_replaces_no_file_unasked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
