/* The heating and fire examples, as federations. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "tests/federation/runs.h"
#include "tests/fuzzy/fuzzylite.h"
#include "tests/tuning/cases.h"

#define run_heating(folder, ...)                                                                   \
    test_emberfed("run", test_source("configs/heating.cfg"), "--out", folder, __VA_ARGS__)

static const char *result_file(const char *folder, const char *name) {
    return test_read(test_format("%s/%s", folder, name), NULL);
}

static void the_tuned_heater_settles_sooner_and_keeps_the_constraints_over_ten_seeds(void **state) {
    (void)state;
    for (int seed = 1; seed <= 10; seed++) {
        const char *folder = run_folder();
        assert_status(run_heating(folder, "--in-process", "--set", test_format("seed=%d", seed)),
                      0);
        assert_true(run_number(folder, "settled_after_s") <
                    0.8 * run_number(folder, "settled_before_s"));
        /* Full power from 14 degrees, towards 32, cannot reach 19.75 sooner than this. */
        assert_true(run_number(folder, "settled_after_s") > 2400 * log(18 / 12.25));
        ef_fis *fis = load_rules(test_format("%s/tuned.fcl", folder));
        assert_constraints(fis, false);
        ef_fis_free(fis);
    }
}

static void heating_is_the_same_in_all_three_layouts(void **state) {
    (void)state;
    const char *federated = run_folder();
    test_result result = run_heating(federated, NULL);
    assert_status(result, 0);
    assert_contains(result.out, "Time to the set point");
    const char *const layouts[] = {"--in-process", "--lockstep"};
    for (size_t i = 0; i < EF_COUNT(layouts); i++) {
        const char *folder = run_folder();
        assert_status(run_heating(folder, layouts[i]), 0);
        assert_same_results(federated, folder);
    }
    assert_contains(result_file(federated, "response.svg"), "after tuning");

    /* At first only A fires, so the thermostat is 2 and the room tends to 26 degrees. */
    const char *row = strstr(result_file(federated, "response.csv"), "\n600,");
    require(row != NULL);
    assert_near(strtod(row + strlen("\n600,"), NULL), 26 - 12 * exp(-600 / 2400.0), 1e-5);

    /* An hour's trial, a pause of 20 rounds of 30 s, and another trial. */
    assert_near(run_number(federated, "simulated_s"), 3540 + 600 + 3600, 0);
    assert_fuzzylite_agrees(test_format("%s/tuned.fcl", federated));
}

static const char sugeno_heater[] =
    "FUNCTION_BLOCK VAR_INPUT error : REAL; END_VAR VAR_OUTPUT thermostat : REAL; END_VAR\n"
    "FUZZIFY error TERM negative := Ramp 0 -2; TERM zero := TRIAN -2 0 2;\n"
    "TERM positive := Ramp 0 2; END_FUZZIFY\n"
    "DEFUZZIFY thermostat RANGE := (0 .. 8); TERM A := 2; TERM B := 4; TERM C := 6; END_DEFUZZIFY\n"
    "RULEBLOCK RULE 1 : IF negative THEN C; RULE 2 : IF zero THEN B; RULE 3 : IF positive THEN A;\n"
    "END_RULEBLOCK END_FUNCTION_BLOCK\n";

static test_result run_sugeno_heating(const char *folder, const char *settings) {
    const char *rules = test_format("rules = { heater = \"%s\"; };",
                                    test_write(test_folder(), "heater.fcl", sugeno_heater));
    return run_heating(folder, "--in-process", "--set",
                       test_format("federates[1].settings={ %s }", rules), "--set",
                       test_format("federates[3].settings={ %s %s }", rules, settings));
}

static void every_optimiser_can_be_the_federate(void **state) {
    (void)state;
    const char *const methods[] = {"gradient", "genetic", "anfis", "cmeans", "kohonen"};
    for (size_t i = 0; i < EF_COUNT(methods); i++) {
        const char *folder = run_folder();
        assert_status(
            run_sugeno_heating(
                folder,
                test_format("criterion = \"settling\"; rounds = 5; method = \"%s\";", methods[i])),
            0);
        assert_contains(result_file(folder, "summary.json"), methods[i]);
        double gain_s =
            run_number(folder, "settled_before_s") - run_number(folder, "settled_after_s");
        bool accepted = strstr(result_file(folder, "summary.json"), "\"accepted\": true") != NULL;
        print_message("%s: %.0f s sooner\n", methods[i], gain_s);
        assert_true(accepted ? gain_s > 0 : gain_s == 0);
        /* The clusterers place the terms by the errors seen, whatever that does to the score. */
        assert_true(accepted || i >= 3);
    }
}

static void rules_that_are_no_better_are_not_sent(void **state) {
    (void)state;
    const char *folder = run_folder();
    test_result result = run_sugeno_heating(folder, "criterion = \"settling\"; parts = \"rules\"; "
                                                    "rounds = 2; tolerance = 7;");
    assert_status(result, 0);
    assert_contains(result.out, "kept its own");
    assert_near(run_number(folder, "settled_after_s"), run_number(folder, "settled_before_s"), 0);
}

static void a_run_that_ends_during_the_tuning_says_so(void **state) {
    (void)state;
    test_result result = run_heating(run_folder(), "--in-process", "--set", "duration=3600");
    assert_status(result, 0);
    assert_contains(result.out, "ended before the tuning did");
}

static void bad_settings_are_refused_with_their_cause(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {"federates[3].settings.method=\"genetik\"", "genetic"},
        {"federates[3].settings.method=\"gradient\"", "only the method genetic has parts"},
        {"federates[3].settings.criterion=\"fit\"", "no column named after an output"},
        {"federates[2].settings.rows=3", "does not show what the controller's output does"},
        {"federates[2].settings.rows=90", "one trial only"},
        {"federates[0].settings.time_constant=0", "time_constant"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        test_result result = run_heating(run_folder(), "--in-process", "--set", cases[i][0]);
        assert_status(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
}

static void the_fire_example_fits_the_rates_that_its_script_makes(void **state) {
    (void)state;
    test_result made = test_wait(
        test_start((const char *const[]){test_source("scripts/make-spread-rates"), NULL}));
    assert_string_equal(made.out, test_read(test_source("configs/spread-rates.csv"), NULL));
    const char *folder = run_folder();
    assert_status(test_emberfed("run", test_source("configs/spread-tuning.cfg"), "--out", folder),
                  0);
    assert_true(run_number(folder, "rate_error_after_m_min") <
                0.7 * run_number(folder, "rate_error_before_m_min"));
    assert_contains(result_file(folder, "rates.svg"), "observed");

    /* The script's formula, with no noise. */
    ef_fis *fis = load_rules(test_format("%s/tuned.fcl", folder));
    double coefficient = 0;
    ef_fis_evaluate(fis, (double[]){0.5, 1, 1.5, 20, 50}, &coefficient);
    ef_fis_free(fis);
    assert_near(coefficient, 0.9 + 0.9 / 4, 0.1);
    assert_fuzzylite_agrees(test_format("%s/tuned.fcl", folder));
}

static void check_finds_a_broken_table_and_an_unsuitable_method(void **state) {
    (void)state;
    const char *table =
        test_write(test_folder(), "rates.csv",
                   "flammability,vegetation_height,upkeep,slope,wind,rate\n1,1,1,1,0,1\n");
    const char *const cases[][3] = {
        {"spread-tuning", test_format("federates[0].settings.file=\"%s\"", table), "rates.csv:2"},
        {"spread-tuning", "federates[3].settings.criterion=\"settling\"",
         "needs rules with one input"},
        {"heating",
         "federates[3].settings={ rules = { heater = \"heater.fcl\"; }; method = \"anfis\"; }",
         "optimiser: anfis needs a Sugeno output"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        const char *scenario = test_source(test_format("configs/%s.cfg", cases[i][0]));
        assert_status(test_emberfed("check", scenario), 0);
        test_result result = test_emberfed("check", scenario, "--set", cases[i][1]);
        assert_status(result, 2);
        assert_contains(result.err, cases[i][2]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tuned_heater_settles_sooner_and_keeps_the_constraints_over_ten_seeds),
        cmocka_unit_test(heating_is_the_same_in_all_three_layouts),
        cmocka_unit_test(every_optimiser_can_be_the_federate),
        cmocka_unit_test(rules_that_are_no_better_are_not_sent),
        cmocka_unit_test(a_run_that_ends_during_the_tuning_says_so),
        cmocka_unit_test(bad_settings_are_refused_with_their_cause),
        cmocka_unit_test(the_fire_example_fits_the_rates_that_its_script_makes),
        cmocka_unit_test(check_finds_a_broken_table_and_an_unsuitable_method),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
