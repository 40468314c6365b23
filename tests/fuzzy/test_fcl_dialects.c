/* Each dialect's shapes, operators and ways of writing, against closed forms. */
#include <locale.h>
#include <math.h>
#include <stdlib.h>

#include "tests/fuzzy/fcl_support.h"

static const double exact = 1e-12;

/* With this output, y is the sum of the rules' degrees. */
static const char *const degree_meter = "TERM one := 1; METHOD : COGSS; DEFAULT := 0;";

typedef struct {
    const char *text;
    double x;
    double expected;
} example;

static void check(const char *what, double actual, double expected) {
    if (!(fabs(actual - expected) <= exact)) {
        test_fail("%s gives %.15g, not %.15g", what, actual, expected);
    }
}

static void check_terms(const example *examples, size_t count) {
    for (const example *e = examples; e < examples + count; e++) {
        const char *text = fcl_text(test_format("TERM t := %s;", e->text), degree_meter,
                                    "RULE 1 : IF a IS t THEN y IS one;");
        check(e->text, fcl_answer(text, e->x, 8), e->expected);
    }
}

static double logistic(double z) {
    return 1 / (1 + exp(-z));
}

static void point_lists_and_singletons_give_their_degrees(void **state) {
    (void)state;
    const example examples[] = {
        {"(0, 0) (4, 1)", 1, 0.25},
        {"(0,0.2),(4,1),(6,.5)", -9, 0.2},
        {"(0,0.2),(4,1),(6,.5)", INFINITY, 0.5},
        {"(2, 0) (2, 1) (4, 0)", 2, 1},
        {"(2, 0) (2, 1) (4, 0)", 1.999, 0},
        {"(0, 0) (b, 1)", 2, 0.25},
        {"(4, 1) (0, 0)", 1, 0.25},
        {"(-1e1, 0) (+1.E+1, 1)", 5, 0.75},
        {"(0, 0) (1_000, 1)", 100, 0.1},
        {"(-inf, 1) (0, 1) (2, 0) (inf, 0)", 1, 0.5},
        {"25", 25, 1},
        {"-25", 25, 0},
        {"b", 8, 1},
        {"SINGLETONS (1, 0.3) (2, 0.6)", 2, 0.6},
        {"SINGLETONS (1, 0.3) (2, 0.6)", 1.5, 0},
    };
    check_terms(examples, EF_COUNT(examples));
}

static void jfuzzylogic_shapes_give_their_degrees(void **state) {
    (void)state;
    const example examples[] = {
        {"TRIAN -4 -2 2", 1, 0.25},
        {"trian 0 0 2", 0, 1},
        {"TRIAN 0 0 2", -0.1, 0},
        {"TRIAN 0 b 9", 2, 0.25},
        {"TRAPE 0 1 3 3", 3, 1},
        {"TRAPE 0 1 3 7", 4, 0.75},
        {"GAUSS 3 2", 5, exp(-0.5)},
        {"GAUSS2 1 1 3 2", 7, exp(-2)},
        {"GAUSS2 1 1 3 2", 2, 1},
        {"GBELL 2 3 5", 9, 1.0 / 65},
        {"GBELL 2 3 b", 10, 0.5},
        {"SIGM -2 5", 6, logistic(-2)},
        {"DSIGM 1 2 3 4", 3, logistic(1) - logistic(-3)},
        {"DSIGM 1 2 3 4", 6, 0},
        {"COSINE 3 5", 6, 0.75},
        {"FUNCTION a / b", 2, 0.25},
    };
    check_terms(examples, EF_COUNT(examples));
}

static void fuzzylite_shapes_give_their_degrees(void **state) {
    (void)state;
    const example examples[] = {
        {"Triangle 0 2 4 0.8", 1, 0.4},
        {"Triangle (0, 2, 4)", 1, 0.5},
        {"Trapezoid -inf -inf 2 4", -50, 1},
        {"Trapezoid 0 2 inf inf", 50, 1},
        {"Rectangle 1 2", 2, 1},
        {"Rectangle 1 2", 2.1, 0},
        {"Rectangle -inf inf", 7, 1},
        {"Ramp 4 0", 1, 0.75},
        {"Ramp 0 4", 9, 1},
        {"Binary 2 inf", 2, 1},
        {"Binary 2 -inf", 3, 0},
        {"Gaussian 3 2 0.5", 5, exp(-0.5) / 2},
        {"GaussianProduct 3 1 1 2", 2, exp(-0.625)},
        {"Bell 5 2 3", 9, 1.0 / 65},
        {"Sigmoid 5 -2", 6, logistic(-2)},
        {"SigmoidDifference 2 1 3 4", 6, logistic(6) - logistic(4)},
        {"SigmoidProduct 2 1 -3 4", 3, logistic(1) * logistic(3)},
        {"SShape 0 4", 1, 0.125},
        {"ZShape 0 4", 1, 0.875},
        {"PiShape 0 1 2 6", 5, 0.125},
        {"Cosine 5 6", 6, 0.75},
        {"Concave 2 4", 0, 1.0 / 3},
        {"Concave 4 2", 0, 1},
        {"Spike 3 5", 4, exp(-2)},
        {"Function 2*x^2", 0.5, 0.5},
        {"Constant 0.3", 4, 0.3},
    };
    check_terms(examples, EF_COUNT(examples));
}

static void sugeno_formulas_give_their_values(void **state) {
    (void)state;
    const example examples[] = {
        {"Linear 2 -3 5", 1, -17},
        {"Linear 2 -3", 1, -22},
        {"FUNCTION 1 + a * b - 6 / 3 / 2", 2, 16},
        {"FUNCTION (a -1)*-b", 3, -16},
        {"FUNCTION -a^2 + 2^3^2 + 2^-1", 3, 503.5},
        {"FUNCTION b % a", 3, 2},
        {"FUNCTION LOG(a) + LN(EXP(b))", 100, 10},
        {"Function log(a)", 100, log(100)},
        {"FUNCTION ABS(SIN(a)) + COS(0)", -M_PI / 6, 1.5},
        {"Function max(a, pow(b, 2)) * gt(b, a) + ~1", 2, 63},
        {"Function (a and 0) + (!a or b)", 2, 1},
        {"b", 0, 8},
    };
    for (const example *e = examples; e < examples + EF_COUNT(examples); e++) {
        const char *text = fcl_text("", test_format("TERM t := %s; METHOD : COGF;", e->text),
                                    "RULE 1 : IF b IS up THEN y IS t;");
        check(e->text, fcl_answer(text, e->x, 8), e->expected);
    }
}

/* With b at 0.5. */
static void check_rules(const char *before, const char *after, const example *examples,
                        size_t count) {
    for (const example *e = examples; e < examples + count; e++) {
        const char *rules = test_format("%s%s%s", before, e->text, after);
        const char *terms = "TERM very := (0, 1) (1, 0); TERM 1960_2000 := 0.3; TERM b := 0.3;";
        check(rules, fcl_answer(fcl_text(terms, degree_meter, rules), e->x, 0.5), e->expected);
    }
}

static void each_operator_follows_its_formula_and_brings_its_dual(void **state) {
    (void)state;
    const example conjunctions[] = {
        {"", 0.8, 0.5},
        {"AND : MIN;", 0.8, 0.5},
        {"AND : PROD;", 0.8, 0.4},
        {"AND : BDIF;", 0.8, 0.3},
        {"AND : BDIF;", 0.4, 0},
        {"AND : EPROD;", 0.8, 0.4 / 1.1},
        {"AND : HAMACHER;", 0.8, 0.4 / 0.9},
        {"AND : DMIN;", 0.8, 0},
        {"AND : DPROD;", 1, 0.5},
        {"AND : NMIN;", 0.8, 0.5},
        {"AND : NIPMIN;", 0.4, 0},
        {"OR : ASUM;", 0.8, 0.4},
        {"or : bsum;", 0.8, 0.3},
        {"AND : PROD; OR : MAX;", 0.8, 0.4},
        {"AND : ; ACT : NONE;", 0.8, 0.5},
    };
    const example disjunctions[] = {
        {"", 0.8, 0.8},
        {"AND : PROD;", 0.8, 0.9},
        {"AND : BDIF;", 0.8, 1},
        {"OR : BSUM;", 0.2, 0.7},
        {"OR : NSUM;", 0.8, 1},
        {"OR : ESUM;", 0.8, 1.3 / 1.4},
        {"OR : HSUM;", 0.8, 0.5 / 0.6},
        {"OR : DMAX;", 0.1, 1},
        {"OR : DSUM;", 0, 0.5},
        {"OR : NMAX;", 0.4, 0.5},
        {"OR : NIPMAX;", 0.6, 1},
        {"OR : MAX; AND : PROD;", 0.8, 0.8},
    };
    check_rules("", "RULE 1 : IF a IS up AND b IS up THEN y IS one;", conjunctions,
                EF_COUNT(conjunctions));
    check_rules("RULE 1 : IF a IS up OR b IS up THEN y IS one;", "", disjunctions,
                EF_COUNT(disjunctions));
}

static void conditions_follow_hedges_brackets_and_precedence(void **state) {
    (void)state;
    const example examples[] = {
        {"a IS NOT up", 0, 1},
        {"NOT (a IS up)", 0.2, 0.8},
        {"NOT a IS up AND b IS up", 0.8, 0.2},
        {"NOT (a IS up AND b IS up)", 0, 1},
        {"a is very up", 0.3, 0.09},
        {"a is somewhat up", 0.09, 0.3},
        {"a is extremely up", 0.3, 0.18},
        {"a is extremely up", 0.7, 0.82},
        {"a is seldom up", 0.18, 0.3},
        {"a is seldom up", 0.82, 0.7},
        {"a is not very up", 0.3, 0.91},
        {"a is very not up", 0.3, 0.49},
        {"a is any", 0, 1},
        {"a is not any", 0, 0},
        {"a is very", 0.3, 0.7},
        {"a is very very and b is up", 0.3, 0.49},
        {"a IS up OR b IS up AND a IS NOT up", 0.9, 0.9},
        {"((a IS up) OR b IS up) AND a IS NOT up", 0.9, 0.1},
        {"a IS up OR b IS up", 0, 0.5},
        {"a IS 1960_2000 AND a IS b", 0.3, 1},
        {"A is UP", 0.3, 0.3},
        {"a (* one *) IS /* two */ // three\n # four\r\n up", 0.3, 0.3},
        {"a.up AND AlgebraicProduct(a.up, b IS up)", 0.8, 0.4},
        {"very AND up", 0.8, 0.2},
    };
    check_rules("RULE first : IF ", " THEN y IS one;", examples, EF_COUNT(examples));
}

static void conclusions_take_weights_hedges_and_any_ending(void **state) {
    (void)state;
    const example examples[] = {
        {"y IS one WITH 0.5;", 0.8, 0.4},
        {"(y IS one) WITH b", 0.8, 0.4},
        {"(y IS one WITH 0.5)", 0.8, 0.4},
        {"y IS one WITH 0.25, y IS one WITH b;", 0.8, 0.6},
        {"y is one and y is one with 0.5", 0.4, 0.6},
        {"y is very one", 0.8, 0.64},
        {"one;", 0.8, 0.8},
        {"y is one\nRULE 0 : if b is up then y is one", 0.1, 0.6},
        {"y is one\nAND : MIN;", 0.1, 0.1},
        {"y IS one; END_RULEBLOCK RULEBLOCK AND : PROD; RULE 1 : IF a IS up AND b IS up THEN y IS "
         "one;",
         0.2, 0.3},
        {"y IS one; ENABLED : FALSE;", 0.8, 0},
    };
    check_rules("RULE 0 : IF a IS up THEN ", "", examples, EF_COUNT(examples));
}

static void one_weight_after_several_conclusions_brings_a_warning(void **state) {
    (void)state;
    const char *rule = "RULE 1 : IF a IS up THEN y IS one%s, y IS one WITH 0.5;";
    assert_contains(fcl_warnings(fcl_text("", degree_meter, test_format(rule, ""))),
                    "t.fcl:4:45: WITH weights only the last conclusion");
    assert_string_equal(fcl_warnings(fcl_text("", degree_meter, test_format(rule, " WITH 1"))), "");
}

/* A shoulder that is 1 at 0 and 0 at 6. Its centroid is 2, or -4/3 if it runs on to -6. */
static double shoulder_centroid(const char *declaration, const char *range) {
    return fcl_answer(
        test_format(
            "\xef\xbb\xbf(* caf\xe9 *) function_block simple-dimmer 2\r\n"
            "var_input\r\n\ta REAL;\r\nend_var var_output %s end_var\r\n"
            "ruleblock rule 1 : if a is any then y is t; end_ruleblock\r\n"
            "defuzzify y term t := (0, 1) (6, 0); %s method : CoG; accum : max; end_defuzzify "
            "option any thing; end_option end_function_block",
            declaration, range),
        0, 0);
}

static void a_range_is_taken_wherever_it_stands(void **state) {
    (void)state;
    const double wide = -4.0 / 3;
    assert_near(shoulder_centroid("y : REAL;", ""), 2, exact);
    assert_near(shoulder_centroid("y : REAL;", "RANGE := (-inf .. inf);"), 2, exact);
    assert_near(shoulder_centroid("y : REAL;", "RANGE := (-6..50);"), wide, exact);
    assert_near(shoulder_centroid("y : REAL;", "RANGE := (-6, inf);"), wide, exact);
    assert_near(shoulder_centroid("y : REAL;", "RANGE := (3 .. 9);"), 4, exact);
    assert_near(shoulder_centroid("y : REAL; RANGE := (-6 .. 6);", ""), wide, exact);
    assert_near(shoulder_centroid("y REAL; (* RANGE(-6 .. 6) *)", ""), wide, exact);
    assert_near(shoulder_centroid("y : REAL; (* RANGE(-6 .. 6) *)", "RANGE := (0..6);"), 2, exact);
    assert_near(shoulder_centroid("y : REAL; (* range of the valve *)", ""), 2, exact);
    assert_near(shoulder_centroid("y, range : REAL; method : INT;", ""), 2, exact);
}

static void variables_may_be_degrees_constants_or_steps_on_the_way(void **state) {
    (void)state;
    const char *text =
        "FUNCTION_BLOCK VAR_INPUT a, b : REAL; END_VAR VAR_OUTPUT y : REAL; END_VAR\n"
        "VAR top : REAL := 4; middle : REAL; END_VAR\n"
        "FUZZIFY b TERM up := (0, 0) (top, 1); END_FUZZIFY\n"
        "DEFUZZIFY middle TERM on := 1; ACCU : BSUM; END_DEFUZZIFY RULEBLOCK AND : PROD;\n"
        "RULE 1 : IF b IS up THEN middle IS on; RULE 2 : IF b IS up THEN middle IS on;\n"
        "RULE 3 : IF a AND middle IS on THEN y; END_RULEBLOCK END_FUNCTION_BLOCK";
    assert_near(fcl_answer(text, 0.6, 1), 0.3, exact);
    assert_near(fcl_answer(text, 0.6, 3), 0.6, exact);
    assert_near(fcl_answer(text, 0, 3), 0, 0);
}

static void dict_gives_each_terms_possibility_and_takes_the_greatest(void **state) {
    (void)state;
    ef_fis *fis = fcl_parse(
        "FUNCTION_BLOCK burner\nSTRUCT phase OFF : REAL; IGN : REAL; ON : REAL; END_STRUCT\n"
        "VAR_INPUT now : phase; END_VAR VAR_OUTPUT next : phase; lamp : REAL; END_VAR\n"
        "DEFUZZIFY lamp TERM dark := 10; TERM lit := 20; METHOD : Dict; END_DEFUZZIFY RULEBLOCK\n"
        "RULE 1 : IF now IS OFF THEN next IS IGN WITH 0.8, next IS OFF WITH 0.3, lamp IS dark;\n"
        "RULE 2 : IF now.IGN THEN next IS ON WITH 0.8, next IS OFF WITH 0.4, lamp IS lit;\n"
        "END_RULEBLOCK END_FUNCTION_BLOCK");
    double outputs[2];
    ef_fis_evaluate(fis, (double[]){0}, outputs);
    assert_string_equal(ef_fis_output_term(fis, 0, (size_t)outputs[0]), "IGN");
    assert_near(outputs[1], 10, 0);
    assert_near(ef_fis_possibility(fis, 0, 0), 0.3, exact);
    assert_near(ef_fis_possibility(fis, 0, 1), 0.8, exact);
    assert_near(ef_fis_possibility(fis, 0, 2), 0, 0);

    const double *possibilities[] = {(double[]){0.5, 1, 0}};
    ef_fis_evaluate_possibilities(fis, (double[]){NAN}, possibilities, outputs);
    assert_string_equal(ef_fis_output_term(fis, 0, (size_t)outputs[0]), "ON");
    assert_near(outputs[1], 20, 0);
    assert_near(ef_fis_possibility(fis, 0, 0), 0.4, exact);
    assert_string_equal(ef_fis_input_term(fis, 0, 2), "ON");
    assert_null(ef_fis_input_term(fis, 0, 3));
    ef_fis_free(fis);
}

static void the_first_function_block_is_used_unless_another_is_named(void **state) {
    (void)state;
    const char *text =
        test_format("%s FUNCTION_BLOCK second VAR_OUTPUT z : REAL; END_VAR END_FUNCTION_BLOCK",
                    fcl_text("", degree_meter, "RULE 1 : IF a IS up THEN y IS one;"));
    assert_near(fcl_answer(text, 0.3, 0), 0.3, exact);
    ef_error error = {0};
    ef_fis *second = ef_fis_parse_block("t.fcl", text, "second", &error);
    assert_ok(second, error);
    assert_string_equal(ef_fis_output_name(second, 0), "z");
    ef_fis_free(second);
    assert_null(ef_fis_parse_block("t.fcl", text, "third", &error));
    assert_contains(error.message, "no function block named 'third'");
}

static void nothing_is_true_of_a_disabled_input(void **state) {
    (void)state;
    const char *rule = "RULE 1 : IF a IS up OR a IS NOT up OR b IS up THEN y IS one;";
    assert_near(fcl_answer(fcl_text("ENABLED : FALSE;", degree_meter, rule), 0.5, 0.1), 0.1, exact);
}

static void a_formula_may_use_an_earlier_output(void **state) {
    (void)state;
    ef_fis *fis = fcl_parse("FUNCTION_BLOCK twice of sin(x)/x\nVAR_INPUT a : REAL; END_VAR "
                            "VAR_OUTPUT y, z : REAL; END_VAR\n"
                            "DEFUZZIFY y TERM t := Function a + 1; END_DEFUZZIFY\n"
                            "DEFUZZIFY z TERM t := Function 2 * y; END_DEFUZZIFY\n"
                            "RULEBLOCK\nlate\nRULE 1 : if a is any then y = t and z = "
                            "t\nEND_RULEBLOCK END_FUNCTION_BLOCK");
    double outputs[2];
    ef_fis_evaluate(fis, (double[]){3}, outputs);
    assert_near(outputs[1], 8, exact);
    ef_fis_free(fis);
}

static void numbers_read_the_same_in_a_locale_with_decimal_commas(void **state) {
    (void)state;
    const char *folder = test_folder();
    const char *numeric = "LC_NUMERIC\ndecimal_point \",\"\ngrouping -1\nEND LC_NUMERIC\n";
    const char *const command[] = {"/usr/bin/localedef",
                                   "-c",
                                   "-i",
                                   test_write(folder, "in", numeric),
                                   test_format("%s/commas", folder),
                                   NULL};
    test_wait(test_start(command));
    if (setenv("LOCPATH", folder, 1) != 0 || setlocale(LC_NUMERIC, "commas") == NULL) {
        skip();
    }
    const char *rule = "RULE 1 : if a is up then y is one with 0.25000000000000000000001;";
    double answer = fcl_answer(fcl_text("", degree_meter, rule), 1, 0);
    const char *shown = test_format("%g", answer);
    setlocale(LC_NUMERIC, "C");
    assert_string_equal(shown, "0,25");
}

static void pyfuzzys_set_classes_take_centres_and_widths(void **state) {
    (void)state;
    static const struct {
        const char *set;
        double x;
        double degree;
    } cases[] = {
        {"Triangle(5, 2, 4)", 4, 0.5},     {"Triangle(5, 2, 4)", 8, 0.25},
        {"Triangle()", 0.25, 0.75},        {"Triangle(5, 2, 4, 0.8, 0.2)", 50, 0.2},
        {"Trapez(1, 3, 1, 2)", 4.5, 0.25}, {"SFunction(2, 2)", 1, 0.125},
        {"ZFunction(2, 2)", 1, 0.875},     {"PiFunction(2, 2)", 3, 0.5},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        const char *text =
            fcl_text(test_format("TERM t := %s;", cases[i].set), "TERM t := 1; METHOD : COGSS;",
                     "RULE 1 : IF a IS t THEN y IS t;");
        assert_near(fcl_answer(text, cases[i].x, 0), cases[i].degree, 1e-12);
    }
    assert_contains(fcl_warnings(fcl_text("TERM t := Triangle(5, 2, 4);", "", "")),
                    "as in pyfuzzy");
    assert_contains(fcl_refusal(fcl_text("TERM t := Trapez(3, 1);", "", "")), "from left to right");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pyfuzzys_set_classes_take_centres_and_widths),
        cmocka_unit_test(point_lists_and_singletons_give_their_degrees),
        cmocka_unit_test(jfuzzylogic_shapes_give_their_degrees),
        cmocka_unit_test(fuzzylite_shapes_give_their_degrees),
        cmocka_unit_test(sugeno_formulas_give_their_values),
        cmocka_unit_test(each_operator_follows_its_formula_and_brings_its_dual),
        cmocka_unit_test(conditions_follow_hedges_brackets_and_precedence),
        cmocka_unit_test(conclusions_take_weights_hedges_and_any_ending),
        cmocka_unit_test(one_weight_after_several_conclusions_brings_a_warning),
        cmocka_unit_test(a_range_is_taken_wherever_it_stands),
        cmocka_unit_test(variables_may_be_degrees_constants_or_steps_on_the_way),
        cmocka_unit_test(dict_gives_each_terms_possibility_and_takes_the_greatest),
        cmocka_unit_test(the_first_function_block_is_used_unless_another_is_named),
        cmocka_unit_test(nothing_is_true_of_a_disabled_input),
        cmocka_unit_test(a_formula_may_use_an_earlier_output),
        cmocka_unit_test(numbers_read_the_same_in_a_locale_with_decimal_commas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
