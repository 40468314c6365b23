#include <math.h>

#include "emberfed/landscape.h"
#include "emberfed/memory.h"
#include "tests/scenario/fixture.h"

#define FUEL "number = 20; sav_1h = \"2000 1/ft\"; depth = \"1 ft\"; dead_extinction = 25; "

static uint32_t checksum_of(json_t *settings) {
    ef_error error = {0};
    uint32_t checksum = 0;
    ef_landscape *landscape = ef_landscape_open(settings, &error);
    assert_ok(landscape != NULL && ef_landscape_checksum(landscape, &checksum, &error), error);
    ef_landscape_free(landscape);
    return checksum;
}

static void the_least_fire_is_three_federates_with_the_defaults(void **state) {
    (void)state;
    const ef_scenario *scenario = test_load(FIRE);
    const ef_plan *plan = ef_scenario_plan(scenario);
    assert_string_equal(plan->name, "ridge");
    assert_near(plan->duration_s, 7200.0, 0.0);
    assert_int_equal(plan->seed, 1);
    assert_int_equal(plan->defuzzifier, EF_DEFUZZIFY_EEM);
    assert_near(plan->confidence, 0.5, 0.0);
    assert_near(plan->timeout_s, 30.0, 0.0);
    assert_int_equal(plan->federate_count, 3);
    assert_string_equal(test_couplings(), "weather.weather>forest.weather "
                                          "weather.weather>recorder.weather "
                                          "forest.cells>recorder.cells ");
    assert_string_equal(ef_scenario_warnings(scenario), "");

    uint32_t checksum = checksum_of(test_member("forest", "landscape"));
    assert_json(test_settings("forest"),
                test_format("{'landscape': {'columns': 10, 'rows': 8, 'cell_m': 30, 'fuel': 1},"
                            "'landscape_checksum': %u, 'neighbours': 0, 'wind_limit': true,"
                            "'ignition_threshold_kw_m': 0, 'custom_fuels': [], 'barriers': [],"
                            "'ignitions': [{'time_s': 0, 'cells': [71]}], 'batch_s': 60,"
                            "'alone': true}",
                            checksum));
    assert_json(test_settings("recorder"),
                "{'name': 'ridge', 'projection': '', 'perimeter_s': 300, 'grid': {'columns': 10,"
                "'rows': 8, 'cell_m': 30, 'west_m': 0, 'north_m': 240},"
                "'landscape': {'columns': 10, 'rows': 8, 'cell_m': 30, 'fuel': 1}}");
}

static void the_runs_settings_reach_the_plan(void **state) {
    (void)state;
    const ef_plan *plan = ef_scenario_plan(test_load(
        FIRE "confidence = 0.2; timeout = \"2 MIN\"; defuzzifier = \"eem_flanks\"; seed = 4.0;"));
    assert_near(plan->confidence, 0.2, 0.0);
    assert_near(plan->timeout_s, 120.0, 0.0);
    assert_int_equal(plan->defuzzifier, EF_DEFUZZIFY_EEM_FLANKS);
    assert_int_equal(plan->seed, 4);
}

static void a_plain_grid_takes_units(void **state) {
    (void)state;
    test_load(FIRE, "landscape.cell=100 ft", "landscape.slope=100 %", "landscape.aspect=SW",
              "landscape.canopy_cover=40", "landscape.canopy_height=50 ft");
    assert_json(test_member("forest", "landscape"),
                "{'columns': 10, 'rows': 8, 'cell_m': 30.48, 'fuel': 1, 'slope_deg': 45,"
                "'aspect_deg': 225, 'canopy_cover_percent': 40, 'canopy_height_m': 15.24}");
}

static void generated_hills_do_not_move_with_the_runs_seed(void **state) {
    (void)state;
    test_load(DURATION WEATHER "ignitions = (); seed = 5;"
                               "landscape = { generate = \"hills\"; columns = 40; rows = 30; "
                               "cell = 30; };");
    assert_json(test_member("forest", "landscape"),
                "{'generate': 'hills', 'columns': 40, 'rows': 30, 'cell_m': 30, 'seed': 1}");
}

static void large_generated_hills_are_only_sampled(void **state) {
    (void)state;
    const ef_scenario *scenario = test_load(
        FIRE, "landscape={ generate = \"hills\"; columns = 4000; rows = 4000; cell = 30; }",
        "ignitions=()");
    assert_contains(ef_scenario_description(scenario), "shares of a sample of rows");
}

static void a_custom_fuel_is_converted_to_the_published_units(void **state) {
    (void)state;
    const ef_scenario *scenario = test_load(
        FIRE, "landscape.fuel=20",
        "forest.custom_fuels=({ number = 20; name = \"Gorse\"; load_1h = \"21.78 ton/ac\";"
        "load_10h = \"4.882428 kg/m2\"; load_woody = \"48.82428 t/ha\"; sav_1h = \"100 1/cm\";"
        "sav_woody = \"5000 1/m\"; depth = \"0.6096 m\"; dead_extinction = 30;"
        "heat_live = \"20934 kJ/kg\"; })");
    assert_json(test_member("forest", "custom_fuels"),
                "[{'number': 20, 'code': 'custom', 'name': 'Gorse', 'dynamic': false,"
                "'load_1h_lb_ft2': 1, 'load_10h_lb_ft2': 1, 'load_100h_lb_ft2': 0,"
                "'load_herb_lb_ft2': 0, 'load_woody_lb_ft2': 1, 'sav_1h_per_ft': 3048,"
                "'sav_herb_per_ft': 3048, 'sav_woody_per_ft': 1524, 'depth_ft': 2,"
                "'dead_extinction_percent': 30, 'heat_dead_btu_lb': 8000,"
                "'heat_live_btu_lb': 9000}]");
    assert_contains(ef_scenario_description(scenario), "100.0 %   20  Gorse (custom)");
}

static void a_custom_fuel_that_is_in_doubt_is_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"load_1h=2", "load_1h: needs a number and its unit"},
        {"load_1h=0", "no fine dead fuel"},
        {"load_herb=1 t/ha", "sav_herb: is missing"},
        {"sav_1h=20 1/m", "out of range"},
        {"number=102", "102 is taken"},
        {"number=98", "98 is taken"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_contains(test_refusal(FIRE, "forest.custom_fuels=({" FUEL "load_1h = \"2 t/ha\"; })",
                                     test_format("forest.custom_fuels[0].%s", cases[i][0])),
                        cases[i][1]);
    }
}

static void results_are_sampled_at_round_times_for_any_duration(void **state) {
    (void)state;
    for (int duration_s = 100; duration_s < 20000000; duration_s += duration_s / 3) {
        test_load(FIRE, test_format("duration=%d", duration_s));
        double batch_s = json_number_value(test_member("forest", "batch_s"));
        double perimeter_s = json_number_value(test_member("recorder", "perimeter_s"));
        assert_in_range((int)(duration_s / batch_s), 100, 300);
        assert_in_range((int)(duration_s / perimeter_s), 16, 48);
        assert_near(fmod(perimeter_s, batch_s), 0.0, 0.0);
        assert_near(fmin(fmod(86400.0, batch_s), fmod(batch_s, 86400.0)), 0.0, 0.0);
    }
}

static void a_step_that_is_given_shapes_the_other(void **state) {
    (void)state;
    test_load(FIRE, "results.perimeter_step=90 s");
    assert_json(test_member("forest", "batch_s"), "30");
    test_load(FIRE, "results.perimeter_step=7 s");
    assert_json(test_member("forest", "batch_s"), "7");
    test_load(FIRE, "results.step=70 s");
    assert_json(test_member("recorder", "perimeter_s"), "210");
}

int test_expansion(void) {
    const struct CMUnitTest tests[] = {
        scenario_test(the_least_fire_is_three_federates_with_the_defaults),
        scenario_test(the_runs_settings_reach_the_plan),
        scenario_test(a_plain_grid_takes_units),
        scenario_test(generated_hills_do_not_move_with_the_runs_seed),
        scenario_test(large_generated_hills_are_only_sampled),
        scenario_test(a_custom_fuel_is_converted_to_the_published_units),
        scenario_test(a_custom_fuel_that_is_in_doubt_is_refused),
        scenario_test(results_are_sampled_at_round_times_for_any_duration),
        scenario_test(a_step_that_is_given_shapes_the_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
