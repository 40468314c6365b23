#include "tests/fuzzy/fcl_support.h"

const char *fcl_text(const char *terms_of_a, const char *defuzzify, const char *rules) {
    return test_format(
        "FUNCTION_BLOCK t VAR_INPUT a, b : REAL; END_VAR VAR_OUTPUT y : REAL; END_VAR "
        "FUZZIFY b TERM up := (0, 0) (1, 1); END_FUZZIFY "
        "FUZZIFY a TERM up := (0, 0) (1, 1);\n"
        "%s END_FUZZIFY DEFUZZIFY y\n"
        "%s END_DEFUZZIFY RULEBLOCK r\n"
        "%s END_RULEBLOCK END_FUNCTION_BLOCK\n",
        terms_of_a, defuzzify, rules);
}

ef_fis *fcl_parse(const char *text) {
    ef_error error = {0};
    ef_fis *fis = ef_fis_parse("t.fcl", text, &error);
    if (fis == NULL) {
        test_fail("%s, in:\n%.2000s", error.message, text);
    }
    return fis;
}

double fcl_answer(const char *text, double a, double b) {
    ef_fis *fis = fcl_parse(text);
    double outputs[EF_FIS_MAX_VARIABLES] = {0};
    require(ef_fis_input_count(fis) <= 2 && ef_fis_output_count(fis) > 0);
    ef_fis_evaluate(fis, (double[]){a, b}, outputs);
    ef_fis_free(fis);
    return outputs[0];
}

const char *fcl_warnings(const char *text) {
    ef_fis *fis = fcl_parse(text);
    const char *warnings = test_format("%s", ef_fis_warnings(fis));
    ef_fis_free(fis);
    return warnings;
}

const char *fcl_refusal(const char *text) {
    ef_error error = {0};
    if (ef_fis_parse("t.fcl", text, &error) != NULL) {
        test_fail("this was taken:\n%.2000s", text);
    }
    assert_int_equal(error.status, EF_BAD_INPUT);
    return test_format("%s", error.message);
}
