/* Broken, doubtful, oversized and mutated rule files. */
#include <stdlib.h>
#include <string.h>

#include "emberfed/random.h"
#include "tests/fuzzy/fcl_support.h"
#include "tests/fuzzy/fuzz_fcl.h"

static const char *const output = "TERM cheap := 1; TERM generous := 2;";
static const char *const rule = "RULE 1 : IF a IS up THEN y IS cheap;";

typedef struct {
    const char *text;
    const char *message;
} fault;

static void a_broken_term_gets_its_place_and_cause(void **state) {
    (void)state;
    static const fault faults[] = {
        {"TERM t := (0, 0) (1 1);", "t.fcl:2:21: expected ',', but found '1'"},
        {"TERM t := (0, 0) (1, 50);", "2:22: a degree must be from 0 to 1"},
        {"TERM t := (0,5, 1);", "2:14: a degree must be from 0 to 1"},
        {"TERM t := TRIAN 0,5 1 2;", "2:18: expected a number, but found ','"},
        {"TERM t := TRIAN 0 1;", "2:11: TRIAN takes 3 numbers (left peak right), but has 2"},
        {"TERM t := TRIAN 0 2 1;", "2:6: the term t: its numbers must go from the least"},
        {"TERM t := Triangle 0 1 2 3;",
         "2:11: Triangle takes left peak right, and then only a height"},
        {"TERM t := GAUSS 1 0;", "2:6: the term t: its width must be above 0"},
        {"TERM t := Gausian 1 2;", "did you mean Gaussian?"},
        {"TERM t := TRIAN 0 nan 1;", "2:19: a term cannot be made from nan"},
        {"TERM t := 1e999;", "2:11: the number 1e999 is too large"},
        {"TERM t := 16#FF;", "2:11: '16#FF' is neither a shape nor a declared variable"},
        {"TERM t := FUNCTION a + ;", "2:24: expected a number, a variable or '('"},
        {"TERM t := FUNCTION cube(a);", "2:20: 'cube' is not a function"},
        {"TERM t := Linear 1 2 3;", "only an output can have it"},
        {"(* \xc3\xa9 *) TERM t = 1;", "2:16: expected ':=', but found '='"},
        {"TREM t := 1;", "2:1: expected TERM or END_FUZZIFY, but found 'TREM'; did you mean TERM?"},
        {"RANGE := (5 .. 1);", "2:10: the range of a runs backwards"},
        {"  (* open", "2:3: this comment never ends; close it with *)"},
        {"\x1b", "2:1: expected TERM or END_FUZZIFY, but found the control character 0x1b"},
    };
    for (size_t i = 0; i < EF_COUNT(faults); i++) {
        assert_contains(fcl_refusal(fcl_text(faults[i].text, output, rule)), faults[i].message);
    }
}

static void a_broken_rule_gets_its_place_and_the_nearest_name(void **state) {
    (void)state;
    static const fault faults[] = {
        {"RULE 1 : IF a IS up THEN y IS generos;",
         "t.fcl:4:31: y has no term 'generos'; did you mean generous?"},
        {"RULE 1 : IF a IS up THEN y IS big;", "y has no term 'big'; choose from cheap, generous"},
        {"RULE 1 : IF c IS up THEN y IS cheap;", "4:13: the variable 'c' is not declared"},
        {"RULE 1 : IF a up THEN y IS cheap;", "4:15: expected IS, but found 'up'"},
        {"RULE 1 : IF (a IS up THEN y IS cheap;", "4:22: expected ')', but found 'THEN'"},
        {"RULE 1 : IF a IS up y IS cheap;", "4:21: expected AND, OR or THEN, but found 'y'"},
        {"RULE 1 : IF a IS up THEN b IS up;", "4:26: b is an input, so no rule can conclude it"},
        {"RULE 1 : IF a IS up THEN y IS cheap WITH -1;", "4:42: a weight must be from 0 to 1"},
        {"RULE 1 : IF a IS up THEN y IS cheap WITH 0,5;", "4:44: "},
        {"RULE 1 : IF a IS up THEN y IS cheap OR y IS generous;", "4:37: expected ';'"},
        {"ADN : PROD;", "4:1: expected RULE, an operator or END_RULEBLOCK, but found 'ADN'"},
        {"AND : MAX;", "4:7: expected an operator such as MIN, but found 'MAX'"},
    };
    for (size_t i = 0; i < EF_COUNT(faults); i++) {
        assert_contains(fcl_refusal(fcl_text("", output, faults[i].text)), faults[i].message);
    }
}

static void an_output_that_its_method_cannot_use_is_refused(void **state) {
    (void)state;
    static const fault faults[] = {
        {"TERM p := TRIAN 0 1 2; TERM q := 1; METHOD : COGS;",
         "its term p is a shape; use METHOD : COG"},
        {"TERM p := TRIAN 0 1 2; TERM q := 1;", "the term q of y is a single value"},
        {"TERM p := Function x; TERM q := 1;", "the term p has no ends; give y a RANGE"},
        {"TERM p := Linear 1; TERM q := 1;", "3:11: Linear takes 3 numbers"},
        {"METHOD : Centriod;", "did you mean Centroid?"},
        {"DEFAULT := last;", "3:12: expected a number or NC"},
    };
    for (size_t i = 0; i < EF_COUNT(faults); i++) {
        const char *both = "RULE 1 : IF a IS up THEN y IS p, y IS q;";
        assert_contains(fcl_refusal(fcl_text("", faults[i].text, both)), faults[i].message);
    }
}

static void a_broken_declaration_gets_its_place_and_cause(void **state) {
    (void)state;
    static const fault faults[] = {
        {"", "t.fcl:1:1: expected FUNCTION_BLOCK, but the file ends"},
        {"FUNCTION_BLOCK\rVAR_INPUT\r\nx, x : REAL;", "3:4: the variable x is declared twice"},
        {"FUNCTION_BLOCK RULEBLOCK\nADN : PROD; END_RULEBLOCK END_FUNCTION_BLOCK",
         "2:1: expected RULE"},
        {"FUNCTION_BLOCK VAR_INPUT x : RAEL;", "did you mean REAL?"},
        {"FUNCTION_BLOCK VAR_INPUT x : REAL; FUZZIFY", "1:36: expected a variable or END_VAR"},
        {"FUNCTION_BLOCK VAR_INPUT x : REAL; END_VAR DEFUZZIFY x", "1:54: x is an input"},
        {"FUNCTION_BLOCK VAR_OUTPUT valve : REAL; END_VAR DEFUZZIFY vavle",
         "1:59: the variable 'vavle' is not declared; did you mean valve?"},
    };
    for (size_t i = 0; i < EF_COUNT(faults); i++) {
        assert_contains(fcl_refusal(faults[i].text), faults[i].message);
    }
}

static const char *seed_text(void) {
    return test_read(test_source("tests/fuzzy/seeds/mixed.fcl"), NULL);
}

static void a_file_cut_short_anywhere_is_refused(void **state) {
    (void)state;
    const char *text = seed_text();
    ef_fis_free(fcl_parse(text));
    for (int size = 0; size < (int)strlen(text) - 1; size++) {
        assert_contains(fcl_refusal(test_format("%.*s", size, text)), "t.fcl:");
    }
}

static void doubtful_writing_is_taken_with_a_warning(void **state) {
    (void)state;
    assert_string_equal(fcl_warnings(test_read(test_source("configs/crew.fcl"), NULL)), "");
    assert_contains(fcl_warnings(fcl_text("TERM up := 1;", output, rule)),
                    "t.fcl:2:6: a already has a term up");
    assert_contains(fcl_warnings(fcl_text("TERM t := (2, 0) (1, 1);", output, rule)),
                    "2:18: this point lies left of the last");
    assert_contains(fcl_warnings(fcl_text("", output, "")), "no rule concludes y");
    assert_contains(fcl_warnings(fcl_text("", output, "RULE 1 : IF y IS cheap THEN y IS cheap;")),
                    "4:13: no earlier rule concludes y");
    assert_contains(fcl_warnings(fcl_text("", "TERM cheap := 1; ACCU : MAX;",
                                          test_format("ACCU : BSUM; %s", rule))),
                    "this block's ACCU is used");
    assert_contains(fcl_warnings(test_format("%s%s", fcl_text("", output, rule), rule)),
                    "5:1: the text after END_FUNCTION_BLOCK is ignored");
}

/* `format` may show the number of the repeat. */
static const char *repeated(const char *format, int count) {
    ef_buffer buffer = {0};
    for (int i = 0; i < count; i++) {
        ef_buffer_print(&buffer, format, i);
    }
    const char *text = test_format("%s", buffer.text);
    free(buffer.text);
    return text;
}

/* Each level leaves as much on the stack as it can. */
static const char *nested_condition(int depth) {
    return fcl_text("", output,
                    test_format("RULE 1 : IF %s a IS up %s THEN y IS cheap;",
                                repeated("a IS up OR a IS up AND Max(a IS up, ", depth),
                                repeated(")", depth)));
}

static const char *nested_formula(int depth) {
    return fcl_text("",
                    test_format("TERM cheap := FUNCTION %s a %s;",
                                repeated("a or a and a + a * max(a, ", depth),
                                repeated(")", depth)),
                    rule);
}

static void nesting_is_taken_up_to_its_limit_and_no_further(void **state) {
    (void)state;
    assert_near(fcl_answer(nested_condition(EF_FIS_MAX_NESTING), 1, 0), 1, 0);
    assert_near(fcl_answer(nested_formula(EF_FIS_MAX_NESTING), 1, 0), 1, 0);
    const char *refusal = "nesting is deeper than the limit of 64";
    assert_contains(fcl_refusal(nested_condition(EF_FIS_MAX_NESTING + 1)), refusal);
    assert_contains(fcl_refusal(nested_formula(EF_FIS_MAX_NESTING + 1)), refusal);
    const char *nots = test_format("RULE 1 : IF %s", repeated("NOT ", 10000));
    assert_contains(fcl_refusal(fcl_text("", output, nots)), refusal);
    const char *signs = test_format("TERM t := FUNCTION %s", repeated("-a^", 10000));
    assert_contains(fcl_refusal(fcl_text("", signs, "")), refusal);
    const char *hedges = test_format("RULE 1 : IF a IS %s", repeated("very ", 65));
    assert_contains(fcl_refusal(fcl_text("", output, hedges)), "more hedges than the limit of 64");
}

static void each_size_past_its_limit_is_refused(void **state) {
    (void)state;
    const char *points = "TERM t := %s;";
    ef_fis_free(fcl_parse(fcl_text(test_format(points, repeated("(%d, 1)", 1024)), output, rule)));
    assert_contains(fcl_refusal(fcl_text(test_format(points, repeated("(%d, 1)", 1025)), "", "")),
                    "more points than the limit of 1024");
    assert_contains(fcl_refusal(fcl_text(repeated("TERM t%d := 1;", EF_FIS_MAX_TERMS), "", "")),
                    "more terms than the limit of 4096");
    assert_contains(fcl_refusal(test_format("FUNCTION_BLOCK VAR %s", repeated("v%d : REAL;", 257))),
                    "more variables than the limit of 256");
    assert_contains(fcl_refusal(test_format("FUNCTION_BLOCK VAR %s", repeated("v", 256))),
                    "longer than the limit of 255 bytes");
    assert_contains(fcl_refusal(fcl_text("", output, repeated(rule, EF_FIS_MAX_RULES + 1))),
                    "more rules than the limit of 100000");
    assert_contains(fcl_refusal(test_format("%*s", EF_FIS_MAX_BYTES + 1, "")),
                    "t.fcl: the rules are longer than the limit of 8388608 bytes");
}

/* Writes a stretch of the seed, or a troublesome word, over another place. */
static void mutate(ef_random *random, char *text, const char *seed, size_t size) {
    static const char *const words[] = {"inf", "-inf ", "1e308", "1e-320", "0", "9",   "-",
                                        "(",   ")",     ";",     " ",      "b", "\xff"};
    const char *from = seed + ef_random_below(random, size);
    size_t count = ef_random_below(random, 12);
    if (ef_random_below(random, 2) == 0) {
        from = words[ef_random_below(random, EF_COUNT(words))];
        count = strlen(from);
    }
    for (size_t at = ef_random_below(random, size); at < size && count > 0 && *from; count--) {
        text[at++] = *from++;
    }
}

static void mutated_files_are_read_or_refused_with_a_place(void **state) {
    (void)state;
    const char *seed = seed_text();
    size_t size = strlen(seed);
    ef_random random = ef_random_stream(1, "mutations");
    size_t taken = 0;
    for (int i = 0; i < 3000; i++) {
        char *text = strdup(seed);
        require(text != NULL);
        for (int j = 0; j <= i % 2; j++) {
            mutate(&random, text, seed, size);
        }
        LLVMFuzzerTestOneInput((const uint8_t *)text, size);
        ef_fis *fis = ef_fis_parse("t.fcl", text, &(ef_error){0});
        taken += fis != NULL;
        ef_fis_free(fis);
        free(text);
    }
    /* Both the refusals and the engine must have had their share. */
    assert_in_range(taken, 100, 2900);
}

static const char *warnings_with(const char *declarations, const char *value, const char *rules) {
    return fcl_warnings(
        test_format("FUNCTION_BLOCK VAR_INPUT a : REAL; END_VAR VAR_OUTPUT y : REAL; END_VAR\n%s\n"
                    "DEFUZZIFY y TERM t := FUNCTION %s; END_DEFUZZIFY\n"
                    "RULEBLOCK %s END_RULEBLOCK END_FUNCTION_BLOCK",
                    declarations, value, rules));
}

static void a_concluded_term_with_no_area_brings_a_warning(void **state) {
    (void)state;
    static const fault doubts[] = {
        {"TERM cheap := TRIAN 10 10 10;", "t.fcl:1:60: the term cheap of y has no area"},
        {"TERM cheap := (10, 0) (10, 1) (10, 0); RANGE := (0 .. 30);", "has no area"},
        {"TERM cheap := TRIAN 1 2 3; RANGE := (0 .. 1);", "has no area"},
        {"TERM cheap := TRIAN 1 2 3; RANGE := (2 .. 2);", "has no area"},
        {"TERM cheap := (10, 1); RANGE := (0 .. 30);", "has one point"},
    };
    for (size_t i = 0; i < EF_COUNT(doubts); i++) {
        assert_contains(fcl_warnings(fcl_text("", doubts[i].text, rule)), doubts[i].message);
    }
    const char *shoulder = "TERM cheap := (1, 0) (2, 1); RANGE := (5 .. 6);";
    assert_string_equal(fcl_warnings(fcl_text("", shoulder, rule)), "");
}

static void a_value_that_is_used_before_it_is_known_brings_a_warning(void **state) {
    (void)state;
    const char *plain = "RULE 1 : IF a THEN y IS t;";
    assert_contains(warnings_with("VAR w : REAL; END_VAR", "2 * w", plain),
                    "2:5: nothing gives w a value");
    assert_contains(
        warnings_with("VAR w : REAL; END_VAR", "2", "RULE 1 : IF a THEN y IS t WITH w;"),
        "nothing gives w");
    assert_contains(warnings_with("VAR w : REAL; END_VAR", "2", "RULE 1 : IF w THEN y IS t;"),
                    "nothing gives w");
    assert_string_equal(warnings_with("VAR w : REAL := 0; END_VAR", "2 * w", plain), "");

    const char *both = "RULE 1 : IF a THEN y IS t, z;";
    assert_contains(warnings_with("VAR_OUTPUT z : REAL; END_VAR", "2 * z", both),
                    "2:12: the term t of y uses z before that is worked out");
    assert_string_equal(warnings_with("VAR z : REAL; END_VAR", "2 * z", both), "");
    assert_contains(
        warnings_with("VAR z : REAL; END_VAR", "2",
                      "RULE 1 : IF a THEN z; RULE 2 : IF z THEN y IS t; RULE 3 : IF NOT a THEN z;"),
        "rule 2 tests z before rule 3");
}

static void a_hedge_before_another_conclusion_brings_a_warning(void **state) {
    (void)state;
    const char *first = "RULE 1 : IF a IS up THEN y IS very cheap, y IS generous;";
    const char *last = "RULE 1 : IF a IS up THEN y IS cheap, y IS very generous;";
    assert_contains(fcl_warnings(fcl_text("", output, first)), "4:43: the hedge before");
    assert_string_equal(fcl_warnings(fcl_text("", output, last)), "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_broken_term_gets_its_place_and_cause),
        cmocka_unit_test(a_broken_rule_gets_its_place_and_the_nearest_name),
        cmocka_unit_test(an_output_that_its_method_cannot_use_is_refused),
        cmocka_unit_test(a_broken_declaration_gets_its_place_and_cause),
        cmocka_unit_test(a_file_cut_short_anywhere_is_refused),
        cmocka_unit_test(doubtful_writing_is_taken_with_a_warning),
        cmocka_unit_test(nesting_is_taken_up_to_its_limit_and_no_further),
        cmocka_unit_test(each_size_past_its_limit_is_refused),
        cmocka_unit_test(mutated_files_are_read_or_refused_with_a_place),
        cmocka_unit_test(a_concluded_term_with_no_area_brings_a_warning),
        cmocka_unit_test(a_value_that_is_used_before_it_is_known_brings_a_warning),
        cmocka_unit_test(a_hedge_before_another_conclusion_brings_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
