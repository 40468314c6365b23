#include <math.h>
#include <stdlib.h>

#include "emberfed/memory.h"
#include "tests/scenario/fixture.h"

#define LABELS "labels = { strong = \"between 36 and 72 km/h\"; northerly = [350, 0, 10]; };\n"

static json_t *base(const char *key) {
    return json_object_get(test_member("weather", "base"), key);
}

static void every_spelling_gives_four_numbers(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"weather.wind_speed=[4, 5, 6.5]", "[4, 5, 5, 6.5]"},
        {"weather.wind_speed=[0, \"18 km/h\", \"36 km/h\", \"54 km/h\"]", "[0, 5, 10, 15]"},
        {"weather.wind_speed=between 36 and 72 km/h", "[10, 15, 15, 20]"},
        {"weather.wind_speed=Between 2 m/s AND 36 km/h", "[2, 6, 6, 10]"},
        {"weather.wind_speed=between 36 km/h and 72", "[10, 15, 15, 20]"},
        {"weather.wind_speed=about 36 km/h", "[9, 10, 10, 11]"},
        {"weather.wind_speed=between\u00a04\u00a0and  6\u00a0m/s", "[4, 5, 5, 6]"},
        {"weather.wind_speed=about 100", "[90, 100, 100, 100]"},
        {"weather.wind_speed=strong", "[10, 15, 15, 20]"},
        {"weather.wind_speed=[3, 3, 3]", "3"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_string_equal(ef_scenario_warnings(test_load(FIRE LABELS, cases[i][0])), "");
        assert_json(base("wind_speed_m_s"), cases[i][1]);
    }
}

static void directions_may_pass_north(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"weather.wind_from=[350, 0, 10]", "[350, 360, 360, 370]"},
        {"weather.wind_from=[340, 350, 360, 5]", "[340, 350, 360, 365]"},
        {"weather.wind_from=between NW and NE", "[315, 360, 360, 405]"},
        {"weather.wind_from=about 5", "[350, 365, 365, 380]"},
        {"weather.wind_from=[0, 180, 360]", "[0, 180, 180, 360]"},
        {"weather.wind_from=northerly", "[350, 360, 360, 370]"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        test_load(FIRE LABELS, cases[i][0]);
        assert_json(base("wind_from_deg"), cases[i][1]);
    }
}

static void about_is_as_wide_as_the_scenario_says(void **state) {
    (void)state;
    test_load(FIRE, "weather.wind_speed=about 10", "weather.wind_from=about W",
              "about={ share = 30; direction = 5; }");
    assert_json(base("wind_speed_m_s"), "[7, 10, 10, 13]");
    assert_json(base("wind_from_deg"), "[265, 270, 270, 275]");
    test_load(FIRE, "weather.moisture.herb=about 60", "about=50 %");
    assert_json(base("herb_percent"), "[30, 60, 60, 90]");
}

static void a_wrong_fuzzy_value_is_one_fault_with_its_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"weather.wind_speed=[6, 5, 7]", "weather.wind_speed: its values are out of order"},
        {"weather.wind_speed=between 7 and 5", "out of order"},
        {"weather.wind_speed=[-1, 5, 7]", "wind_speed[0]: -1 m/s is out of range"},
        {"weather.wind_speed=between -1 and 5", "-1 m/s is out of range"},
        {"weather.wind_speed=[4, 5]", "has 2 values"},
        {"weather.wind_speed=[4, [5], 6]", "is a list"},
        {"weather.wind_speed=between 5", "lacks its second end"},
        {"weather.wind_speed=about", "is not a speed"},
        {"weather.wind_speed=strang", "did you mean strong?"},
        {"weather.moisture.herb=strong", "labels.strong: unknown unit \"km/h\""},
        {"weather.wind_from=[280, 270, 275]", "write them clockwise"},
        {"weather.wind_from=between W and SW", "write them clockwise"},
        {"ignitions[0].time=between 1 and 3 h", "is after the end of the run"},
        {"about=-5", "out of range"},
        {"weather.uncertainty.wind_speed=-20 %", "out of range"},
        {"weather.uncertainty.wind_from=10 %", "write degrees"},
        {"weather.uncertainty.moisture.dead_1h=2 %", "write 2 for points"},
        {"weather.uncertainty.moisture.herb=2\u00a0percent", "write 2 for points"},
        {"weather.generate.humidity=about 30", "is not a percentage"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        const char *message = test_refusal(FIRE LABELS, cases[i][0]);
        assert_contains(message, cases[i][1]);
        assert_int_equal(test_line_count(message), 1);
    }
}

static void likely_slips_are_warned_of(void **state) {
    (void)state;
    assert_contains(ef_scenario_warnings(test_load(FIRE, "weather.wind_speed=[5, 6, \"70 km/h\"]")),
                    "its bare numbers are in m/s");
    assert_contains(ef_scenario_warnings(test_load(FIRE, "weather.wind_from=between 10 and 350")),
                    "runs clockwise over 340 degrees");
    assert_contains(ef_scenario_warnings(test_load(FIRE, "weather.uncertainty.wind_speed=20")),
                    "is read as 20 m/s");
}

static void fuzzy_values_reach_their_federates_and_the_description(void **state) {
    (void)state;
    const char *description = ef_scenario_description(test_load(
        FIRE "agents = ( { name = \"a\"; x = 5; y = 5; speed = [1, 2, 3, 4];"
             "line_rate = \"about 6 m/min\"; attack_duration = \"between 1 and 3 min\"; } );",
        "weather.wind_from=[350, 0, 10]", "ignitions[0].time=between 10 and 30 min"));
    assert_json(json_object_get(json_array_get(test_member("forest", "ignitions"), 0), "time_s"),
                "[600, 1200, 1200, 1800]");
    assert_json(test_member("a", "speed_m_s"), "[1, 2, 3, 4]");
    assert_json(test_member("a", "attack_s"), "[60, 120, 120, 180]");
    assert_contains(description, "from [350, 0, 10] degrees");
    assert_contains(description, "at [10 min, 20 min, 30 min]");
    assert_contains(description, "[1, 2, 3, 4] m/s");
    assert_contains(description, "line [5.4, 6, 6.6] m/min");
}

static void an_uncertainty_is_a_factor_or_a_term(void **state) {
    (void)state;
    const ef_scenario *scenario =
        test_load(FIRE, "weather.uncertainty={ wind_speed = \"±20%\"; wind_from = \"± 15°\";"
                        "moisture = { dead_1h = 2; herb = \"10 % of value\"; woody = 0; }; }");
    assert_json(test_member("weather", "uncertainty"),
                "{'times': {'wind_speed_m_s': [0.8, 1, 1, 1.2], 'herb_percent': [0.9, 1, 1, 1.1]},"
                "'plus': {'wind_from_deg': [-15, 0, 0, 15], 'dead_1h_percent': [-2, 0, 0, 2]}}");
    assert_contains(ef_scenario_description(scenario),
                    "wind_speed 20 % of value, wind_from 15 degrees, dead_1h 2 points");
}

/* Of the area of (0, 2, 4, 8), 1/5 lies below 2, 3/5 below 4 and 9/10 below 6. */
static void draws_follow_the_membership_and_are_independent(void **state) {
    (void)state;
    enum {
        DRAWS = 20000
    };
    const ef_scenario *scenario =
        test_load(FIRE, "weather.wind_speed=[0, 2, 4, 8]", "weather.wind_from=[350, 0, 10]");
    assert_string_equal(ef_scenario_fuzzy_path(scenario, 1), "weather.wind_from");
    assert_null(ef_scenario_fuzzy_path(scenario, 2));
    double below[3] = {0};
    double slow_and_west = 0.0;
    for (uint32_t member = 1; member <= DRAWS; member++) {
        double speed = ef_scenario_draw(scenario, 0, member);
        double from = ef_scenario_draw(scenario, 1, member);
        require(speed >= 0.0 && speed <= 8.0 && from < 360.0 && fabs(from - 180.0) >= 170.0);
        for (int i = 0; i < 3; i++) {
            below[i] += speed < 2.0 * (i + 1);
        }
        slow_and_west += speed < 4.0 && from > 180.0;
    }
    assert_near(below[0] / DRAWS, 0.2, 0.01);
    assert_near(below[1] / DRAWS, 0.6, 0.01);
    assert_near(below[2] / DRAWS, 0.9, 0.01);
    assert_near(slow_and_west / DRAWS, 0.3, 0.01);
}

static void a_draw_depends_on_the_seed_and_not_on_other_settings(void **state) {
    (void)state;
    double alone = ef_scenario_draw(test_load(FIRE, "weather.wind_from=about 90"), 0, 7);
    require(ef_scenario_draw(test_load(FIRE, "weather.wind_from=about 90", "seed=2"), 0, 7) !=
            alone);
    const ef_scenario *scenario =
        test_load(FIRE, "weather.wind_from=about 90", "weather.wind_speed=about 5");
    char *text = ef_scenario_member_settings(scenario, 0, 7);
    json_t *settings = json_loads(text, 0, NULL);
    assert_near(
        json_number_value(json_object_get(json_object_get(settings, "base"), "wind_from_deg")),
        alone, 0.0);
    json_decref(settings);
    free(text);
}

int test_fuzzy(void) {
    const struct CMUnitTest tests[] = {
        scenario_test(every_spelling_gives_four_numbers),
        scenario_test(directions_may_pass_north),
        scenario_test(about_is_as_wide_as_the_scenario_says),
        scenario_test(a_wrong_fuzzy_value_is_one_fault_with_its_cause),
        scenario_test(likely_slips_are_warned_of),
        scenario_test(fuzzy_values_reach_their_federates_and_the_description),
        scenario_test(an_uncertainty_is_a_factor_or_a_term),
        scenario_test(draws_follow_the_membership_and_are_independent),
        scenario_test(a_draw_depends_on_the_seed_and_not_on_other_settings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
