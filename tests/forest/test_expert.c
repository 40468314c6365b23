/* Expert spread in whole runs, with the inference service. */
#include "tests/federation/runs.h"

/* The coefficient is 1 plus a tenth of the wind in km/h, up to 100 km/h. */
static const char *write_rules(const char *folder, double least) {
    return test_write(
        folder, "linear.fcl",
        test_format(
            "FUNCTION_BLOCK f VAR_INPUT wind : REAL; END_VAR\n"
            "VAR_OUTPUT coefficient : REAL; END_VAR\n"
            "FUZZIFY wind TERM calm := (0, 1) (100, 0); TERM gale := (0, 0) (100, 1); END_FUZZIFY\n"
            "DEFUZZIFY coefficient TERM least := %g; TERM most := 11; METHOD : COGS; "
            "END_DEFUZZIFY\n"
            "RULEBLOCK r RULE 1 : IF wind IS calm THEN coefficient IS least;\n"
            "RULE 2 : IF wind IS gale THEN coefficient IS most; END_RULEBLOCK\n"
            "END_FUNCTION_BLOCK\n",
            least));
}

/* The wind is 2 m/s, and 5 m/s after 10 minutes. The place is 900 m downwind. */
static const char *write_scenario(double least) {
    const char *folder = test_folder();
    write_rules(folder, least);
    test_write(folder, "wind.csv", "time,wind_speed\n0,2\n600,5\n");
    return test_write(
        folder, "expert.cfg",
        "duration = \"1 h\"; landscape = { columns = 40; rows = 5; cell = 30; fuel = 1; };\n"
        "weather = { file = \"wind.csv\"; wind_from = 270; moisture = { dead_1h = 6;\n"
        "  dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; }; };\n"
        "ignitions = ( { x = 15; y = 75; } ); places = ( { name = \"a\"; x = 915; y = 75; } );\n"
        "forest = { spread = \"expert\"; expert = { rules = \"linear.fcl\"; }; };\n");
}

static void the_head_runs_at_a_share_of_each_wind_times_its_coefficient(void **state) {
    (void)state;
    const char *out = run_folder();
    assert_status(test_emberfed("run", write_scenario(1.0), "--out", out), 0);
    json_t *summary = json_load_file(test_format("%s/summary.json", out), 0, NULL);
    const json_t *place = json_array_get(json_object_get(summary, "places"), 0);
    const char *const keys[] = {"earliest_s", "latest_s"};
    const double shares[] = {0.08, 0.03};
    for (size_t i = 0; i < 2; i++) {
        double left_m = 900.0 - 600.0 * shares[i] * 2.0 * 1.72;
        assert_near(json_number_value(json_object_get(place, keys[i])),
                    600.0 + left_m / (shares[i] * 5.0 * 2.8), 0.1);
    }
    json_decref(summary);
}

static void a_negative_coefficient_is_refused(void **state) {
    (void)state;
    test_result result =
        test_emberfed("run", write_scenario(-5.0), "--out", run_folder(), "--in-process");
    assert_true(result.status != 0);
    assert_contains(result.err, "linear.fcl gives the coefficient -3.848 for fuel 1");
}

static void expert_spread_without_rules_is_refused(void **state) {
    (void)state;
    test_result result = test_emberfed("check", run_scenario("forest = { spread = \"expert\"; };"));
    assert_status(result, 2);
    assert_contains(result.err, "expert spread needs rules");
}

static void the_example_is_the_same_on_every_layout(void **state) {
    (void)state;
    const char *example = test_source("configs/expert.cfg");
    const char *federated = run_folder();
    const char *together = run_folder();
    assert_status(test_emberfed("run", example, "--out", federated, "--set", "duration=1200"), 0);
    assert_status(
        test_emberfed("run", example, "--out", together, "--set", "duration=1200", "--in-process"),
        0);
    assert_same_results(federated, together);
    assert_true(run_number(federated, "burned_cells") > 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_head_runs_at_a_share_of_each_wind_times_its_coefficient),
        cmocka_unit_test(a_negative_coefficient_is_refused),
        cmocka_unit_test(expert_spread_without_rules_is_refused),
        cmocka_unit_test(the_example_is_the_same_on_every_layout),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
