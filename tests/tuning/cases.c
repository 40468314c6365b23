#include "tests/tuning/cases.h"

#include <stdlib.h>

#include "emberfed/random.h"
#include "lib/fuzzy/system.h"

#define RULES(terms_of_a, terms_of_b, output)                                                      \
    "FUNCTION_BLOCK f VAR_INPUT a, b : REAL; END_VAR VAR_OUTPUT y : REAL; END_VAR\n"               \
    "FUZZIFY a RANGE := (0 .. 1);" terms_of_a " END_FUZZIFY\n"                                     \
    "FUZZIFY b RANGE := (0 .. 1);" terms_of_b " END_FUZZIFY\n"                                     \
    "DEFUZZIFY y RANGE := (0 .. 2);" output " END_DEFUZZIFY\n"                                     \
    "RULEBLOCK AND : PROD; ACCU : MAX;\n"                                                          \
    "RULE 1 : IF a IS low AND b IS low THEN y IS small;\n"                                         \
    "RULE 2 : IF a IS low AND b IS high THEN y IS small;\n"                                        \
    "RULE 3 : IF a IS mid AND b IS low THEN y IS small;\n"                                         \
    "RULE 4 : IF a IS mid AND b IS high THEN y IS fair;\n"                                         \
    "RULE 5 : IF a IS high AND b IS low THEN y IS fair;\n"                                         \
    "RULE 6 : IF a IS high AND b IS high THEN y IS large;\n"                                       \
    "END_RULEBLOCK END_FUNCTION_BLOCK\n"

#define STRAIGHT_A                                                                                 \
    "TERM low := TRIAN 0 0 0.5; TERM mid := (0, 0) (0.5, 1) (1, 0); TERM high := Ramp 0.5 1;"
#define STRAIGHT_B "TERM low := Ramp 1 0; TERM high := (0, 0) (1, 1);"

const char sugeno_rules[] =
    RULES(STRAIGHT_A, STRAIGHT_B, "TERM small := 0; TERM fair := 1; TERM large := 2;");
const char mamdani_rules[] = RULES(STRAIGHT_A, STRAIGHT_B,
                                   "TERM small := TRIAN 0 0.5 1; TERM fair := TRAPE 0.5 1 1.2 1.6; "
                                   "TERM large := (1.2, 0) (2, 1);");
const char curved_rules[] =
    RULES("TERM low := ZShape 0 0.5; TERM mid := GBELL 0.2 2 0.5; TERM high := SShape 0.5 1;",
          "TERM low := GAUSS 0.1 0.4; TERM high := GAUSS 0.9 0.4;",
          "TERM small := 0; TERM fair := 1; TERM large := 2;");

double two_input_function(double a, double b) {
    return 0.3 + a * a * (0.5 + sin(1.5 * b));
}

const char *two_input_table(size_t rows) {
    ef_random random = ef_random_stream(7, "table");
    ef_buffer text = {0};
    ef_buffer_print(&text, "a,b,y\n");
    for (size_t i = 0; i < rows; i++) {
        double a = ef_random_uniform(&random, 0, 1);
        double b = ef_random_uniform(&random, 0, 1);
        ef_buffer_print(&text, "%.6f,%.6f,%.6f\n", a, b, two_input_function(a, b));
    }
    const char *kept = test_format("%s", text.text);
    free(text.text);
    return kept;
}

ef_fis *load_rules(const char *path) {
    ef_error error = {0};
    ef_fis *fis = ef_fis_load(path, &error);
    assert_ok(fis, error);
    return fis;
}

enum {
    STEPS = 2000
};

static double degree_at(const ef_fis *fis, const ef_variable *variable, size_t term, int step) {
    double x = variable->low + (variable->high - variable->low) * step / STEPS;
    return ef_term_degree(&fis->terms.items[variable->terms.items[term]], NULL, x);
}

/* Returns the step at which the term first peaks. */
static int check_term(const ef_fis *fis, const ef_variable *variable, size_t index) {
    const ef_term *term = &fis->terms.items[variable->terms.items[index]];
    int peak = 0;
    bool overlaps = index == 0;
    for (int i = 0; i <= STEPS; i++) {
        double degree = degree_at(fis, variable, index, i);
        peak = degree > degree_at(fis, variable, index, peak) ? i : peak;
        overlaps = overlaps || (degree > 0 && degree_at(fis, variable, index - 1, i) > 0);
    }
    double height = degree_at(fis, variable, index, peak);
    for (size_t i = 0; ef_shape_is_straight(term->shape) && i < term->point_count; i++) {
        assert_true(term->points[i].x >= variable->low && term->points[i].x <= variable->high);
        height = fmax(height, term->points[i].y);
    }
    assert_near(height, 1, ef_shape_is_straight(term->shape) ? 0 : 0.011);
    assert_true(overlaps);
    return peak;
}

void assert_constraints(const ef_fis *fis, bool strong) {
    for (size_t i = 0; i < fis->variables.count; i++) {
        const ef_variable *variable = &fis->variables.items[i];
        if (variable->concluded && !variable->has_outline) {
            continue;
        }
        require(isfinite(variable->high - variable->low));
        int last_peak = -1;
        for (size_t j = 0; j < variable->terms.count; j++) {
            int peak = check_term(fis, variable, j);
            assert_true(peak > last_peak);
            last_peak = peak;
        }
        for (int step = 0; strong && step <= STEPS; step++) {
            double sum = 0;
            for (size_t j = 0; j < variable->terms.count; j++) {
                sum += degree_at(fis, variable, j, step);
            }
            assert_near(sum, 1, 1e-9);
        }
    }
}
