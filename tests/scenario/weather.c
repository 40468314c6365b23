#include "tests/scenario/fixture.h"

#define NO_WEATHER DURATION GRID IGNITION

static void constant_weather_is_in_base_units(void **state) {
    (void)state;
    test_load(FIRE, "weather.wind_speed=18 km/h", "weather.wind_from=NW",
              "weather.wind_height=10 M");
    assert_json(test_settings("weather"),
                "{'wind_height': '10m', 'base': {'wind_speed_m_s': 5, 'wind_from_deg': 315,"
                "'dead_1h_percent': 3, 'dead_10h_percent': 4, 'dead_100h_percent': 5,"
                "'herb_percent': 70, 'woody_percent': 80}}");
}

static void wind_is_never_guessed(void **state) {
    (void)state;
    assert_contains(test_refusal(NO_WEATHER, "weather={ wind_from = 0; }"),
                    "weather.wind_speed: is missing");
    assert_contains(test_refusal(NO_WEATHER, "weather={ wind_speed = 1; }"),
                    "weather.wind_from: is missing");
    test_load(NO_WEATHER, "weather={ wind_speed = 0; }");
}

static void assumed_moistures_are_warned_of(void **state) {
    (void)state;
    const ef_scenario *scenario =
        test_load(FIRE, "weather.moisture={ dead_1h = 3; dead_10h = 4; herb = 30; }");
    assert_contains(ef_scenario_warnings(scenario), "{ dead_100h = 8; woody = 90; }");
    assert_json(json_object_get(test_member("weather", "base"), "woody_percent"), "90");
}

static void settings_fill_the_columns_that_a_table_lacks(void **state) {
    (void)state;
    test_write(test_here(), "wind.csv", "time,wind_speed\n0,2\n600,4\n");
    const ef_scenario *scenario = test_load(FIRE, "weather.file=wind.csv");
    assert_json(test_member("weather", "rows"),
                "[{'time_s': 0, 'wind_speed_m_s': 2}, {'time_s': 600, 'wind_speed_m_s': 4}]");
    assert_contains(ef_scenario_description(scenario), "wind 2 to 4 m/s at 20ft, from 270");
    assert_contains(ef_scenario_warnings(scenario), "weather.wind_speed: is not used");
    assert_contains(test_refusal(NO_WEATHER, "weather.file=wind.csv"),
                    "weather.wind_from: is missing; give the table that column");
}

static void a_dated_table_is_read_from_the_start(void **state) {
    (void)state;
    test_write(test_here(), "wind.csv",
               "time,wind_speed\n2026-08-01T12:00,2\n2026-08-01T13:00,4\n2026-08-01T14:00,4\n");
    assert_contains(test_refusal(FIRE, "weather.file=wind.csv"), "start");
    test_load(FIRE, "weather.file=wind.csv", "start=2026-08-01T12:00");
    assert_json(json_array_get(test_member("weather", "rows"), 1),
                "{'time_s': 3600, 'wind_speed_m_s': 4}");
}

static void the_generator_has_defaults_and_starts_at_the_runs_hour(void **state) {
    (void)state;
    test_load(NO_WEATHER "start = \"2026-08-01T09:30\";",
              "weather={ wind_speed = 4; wind_from = 90; generate = {}; }",
              "weather.generate.temperature=[\"50 F\", \"95 F\"]");
    assert_json(test_settings("weather"),
                "{'wind_height': '20ft', 'base': {'wind_speed_m_s': 4, 'wind_from_deg': 90,"
                "'herb_percent': 60, 'woody_percent': 90}, 'generate': {'step_s': 600,"
                "'start_hour': 9.5, 'temperature_c': [10, 35], 'humidity_percent': [20, 60],"
                "'wind_swing_percent': 30, 'gust_percent': 15, 'veer_deg': 15}}");
}

static void weather_that_contradicts_itself_is_refused(void **state) {
    (void)state;
    test_write(test_here(), "wind.csv", "time,wind_speed\n0,2\n");
    assert_contains(test_refusal(FIRE, "weather.file=wind.csv", "weather.generate={}"),
                    "does not go with file");
    assert_contains(test_refusal(FIRE, "start=2026-08-01T09:00", "weather.generate.start_hour=14"),
                    "differs from the hour of start");
}

int test_weather(void) {
    const struct CMUnitTest tests[] = {
        scenario_test(constant_weather_is_in_base_units),
        scenario_test(wind_is_never_guessed),
        scenario_test(assumed_moistures_are_warned_of),
        scenario_test(settings_fill_the_columns_that_a_table_lacks),
        scenario_test(a_dated_table_is_read_from_the_start),
        scenario_test(the_generator_has_defaults_and_starts_at_the_runs_hour),
        scenario_test(weather_that_contradicts_itself_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
