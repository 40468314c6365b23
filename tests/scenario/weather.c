#include <math.h>
#include <stdlib.h>

#include "emberfed/memory.h"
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
    assert_contains(test_refusal(FIRE, "weather.follow_air=false", "weather.generate={}"),
                    "always follow generated air");
    assert_contains(test_refusal(FIRE, "start=2026-08-01T09:00", "weather.generate.start_hour=14"),
                    "differs from the hour of start");
}

#define STREAM                                                                                     \
    "RAWS_UNITS: Metric\n2026 8 1 0900 20 40 0 9 90 0\n2026 8 1 1200 25 30 0 18 270 0\n"           \
    "2026 8 1 1500 30 20 0 36 280 0\n"
#define STREAMED NO_WEATHER "start = \"2026-08-01T12:00\"; weather = { file = \"a.wxs\"; };"

static void a_stream_brings_its_height_and_its_air(void **state) {
    (void)state;
    test_write(test_here(), "a.wxs", STREAM);
    const ef_scenario *scenario = test_load(STREAMED, "weather.conditioning=1 h");
    assert_json(test_settings("weather"),
                "{'wind_height': '10m', 'base': {'herb_percent': 60, 'woody_percent': 90},"
                "'rows': [{'time_s': 0, 'wind_speed_m_s': 5, 'wind_from_deg': 270}],"
                "'air': {'step_s': 900, 'sun': {'noon_s': 3600,"
                "'clouds': [{'time_s': -10800, 'cover_percent': 0}]}, 'rows': ["
                "{'time_s': -3600, 'temperature_c': 20, 'humidity_percent': 40, 'rain_mm_h': 0},"
                "{'time_s': 0, 'temperature_c': 25, 'humidity_percent': 30, 'rain_mm_h': 0}]}}");
    assert_contains(ef_scenario_description(scenario), "a.wxs, FARSITE weather stream in metric");
    assert_contains(ef_scenario_description(scenario), "from 1 h before the start");

    scenario = test_load(STREAMED, "weather.follow_air=false", "weather.wind_height=20ft");
    assert_null(json_object_get(test_settings("weather"), "air"));
    assert_json(test_member("weather", "wind_height"), "'20ft'");
    assert_contains(ef_scenario_warnings(scenario), "has its wind at 10m");
}

static json_t *sun(void) {
    return json_object_get(test_member("weather", "air"), "sun");
}

static void daily_weather_takes_its_cloud_from_the_winds(void **state) {
    (void)state;
    test_write(test_here(), "a.wtr",
               "METRIC\n7 31 0 500 1500 9 30 60 20 0\n8 1 0 500 1500 9 30 60 20 0\n");
    test_write(test_here(), "a.wnd",
               "METRIC\n8 1 1100 9 90 20\n8 1 1200 9 90 20\n8 1 1300 9 90 80\n");
#define DAILY FIRE, "start=2026-08-01T12:00", "weather={ file = \"a.wtr\"; wind_file = \"a.wnd\"; }"
    const ef_scenario *scenario = test_load(DAILY);
    assert_json(sun(), "{'noon_s': 3600, 'clouds': [{'time_s': -3600, 'cover_percent': 20},"
                       "{'time_s': 3600, 'cover_percent': 80}]}");
    assert_contains(ef_scenario_description(scenario), "at hour 13, under cloud of 20 to 80 %");
    scenario = test_load(DAILY, "weather.sun=false", "weather.noon_hour=12");
    assert_null(sun());
    assert_contains(ef_scenario_description(scenario), "in the sun it is drier, and burns faster");
    assert_contains(ef_scenario_warnings(scenario), "noon_hour: is not used");
}

static void where_the_hour_is_in_doubt_the_sun_never_sets(void **state) {
    (void)state;
    ef_buffer text = {0};
    ef_buffer_print(&text, "time (h),temp,rh\n");
    for (int hour = -30; hour < 3; hour++) {
        ef_buffer_print(&text, "%d,%.1f,30\n", hour, 20 + 8 * cos((hour + 12.5 - 22) * M_PI / 12));
    }
    test_write(test_here(), "late.csv", text.text);
    free(text.text);
    test_write(test_here(), "utc.csv",
               "time,temp,rh\n2026-08-01T12:00Z,20,30\n2026-08-01T18:00Z,20,30\n");
    static const char *const cases[][2] = {
        {"weather.file=late.csv", "warmest at about hour 22"},
        {"weather.file=utc.csv", "its times are in UTC"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_contains(
            ef_scenario_warnings(test_load(FIRE, "start=2026-08-01T12:00", cases[i][0])),
            cases[i][1]);
        assert_json(sun(), "{}");
        test_load(FIRE, "start=2026-08-01T12:00", cases[i][0], "weather.noon_hour=20");
        assert_json(sun(), "{'noon_s': 28800}");
    }
    assert_contains(ef_scenario_description(test_load(FIRE, cases[0][0])), "at all hours");
    assert_contains(test_refusal(FIRE, cases[0][0], "weather.noon_hour=20"),
                    "needs the run's start");
}

static void a_file_of_winds_lies_over_a_table(void **state) {
    (void)state;
    test_write(test_here(), "a.csv", "time,wind_speed,dead_1h\n0,1,5\n1800,1,4\n");
    test_write(test_here(), "a.wnd", "METRIC\n8 1 1100 18 90 0\n8 1 1300 36 100 0\n");
    test_load(STREAMED, "weather.file=a.csv", "weather.wind_file=a.wnd");
    assert_json(test_member("weather", "rows"),
                "[{'time_s': 0, 'wind_speed_m_s': 5, 'wind_from_deg': 90, 'dead_1h_percent': 5},"
                "{'time_s': 1800, 'wind_speed_m_s': 5, 'wind_from_deg': 90, 'dead_1h_percent': 4},"
                "{'time_s': 3600, 'wind_speed_m_s': 10, 'wind_from_deg': 100,"
                "'dead_1h_percent': 4}]");
    assert_json(test_member("weather", "wind_height"), "'10m'");
}

static void single_fuels_keep_only_what_sets_them_apart(void **state) {
    (void)state;
    test_write(test_here(), "a.fms", "1 6 7 8 60 90\n0 6 7 8 60 90\n2 4 7 8 60 90\n99 1 1 1 9 9\n");
    const ef_scenario *scenario =
        test_load(FIRE, "weather.moisture.file=a.fms",
                  "weather.moisture.fuels=( { fuel = \"GR2\"; herb = [30, 40, 50]; } )");
    assert_json(test_member("weather", "fuels"),
                "[{'fuel': 2, 'dead_1h_percent': 4},"
                "{'fuel': 102, 'herb_percent': [30, 40, 40, 50]}]");
    assert_json(json_object_get(test_member("weather", "base"), "dead_1h_percent"), "6");
    assert_contains(ef_scenario_warnings(scenario), "weather.moisture.dead_1h: is not used");
    assert_contains(ef_scenario_description(scenario), "but in fuel 2: dead_1h 4 %");
    assert_contains(test_refusal(FIRE, "weather.moisture.fuels=( { fuel = 40; herb = 30; } )"),
                    "40 is not a fuel that burns");
}

static void a_fault_in_a_file_of_fuels_names_its_line(void **state) {
    (void)state;
    test_write(test_here(), "a.fmd",
               "ENGLISH\n14 1 0 0 0 0 3500 0 0 1 12 8000 8000\n"
               "102 1 0 0 0 0 3500 0 0 1 12 8000 8000\n");
    assert_contains(test_refusal(FIRE, "forest.custom_fuel_file=a.fmd"),
                    "a.fmd:3: forest.custom_fuels[1].number: 102 is taken");
}

static void write_grid(const char *name, int columns, int cell_m, const char *values) {
    test_write(test_here(), name,
               test_format("ncols %d\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize %d\n"
                           "NODATA_value -9999\n%s\n",
                           columns, cell_m, values));
}

#define GRIDS(speed, more)                                                                         \
    "weather.wind_grids=( { speed = \"" speed "\"; direction = \"d.asc\"; " more " } )"
#define IN_MPH "speed_unit = \"mph\";"

static void wind_grids_that_cannot_be_trusted_are_refused(void **state) {
    (void)state;
    write_grid("d.asc", 1, 300, "270");
    write_grid("v.asc", 1, 300, "10");
    write_grid("small.asc", 1, 120, "10");
    write_grid("wild.asc", 1, 300, "999");
    test_write(test_here(), "a.atm", "ENGLISH\n1 1 1200 C:\\runs\\v.asc lost.asc\n");
    static const char *const cases[][2] = {
        {GRIDS("v.asc", ""), "speed_unit: is missing"},
        {GRIDS("v.asc", IN_MPH "time = 60;"), "give the first grid the time 0"},
        {GRIDS("small.asc", IN_MPH), "give no wind to 64 cells that can burn"},
        {GRIDS("wild.asc", IN_MPH), "is 999 mph; check its unit"},
        {"weather.wind_file=a.atm", "a.atm:2: cannot read lost.asc"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_contains(test_refusal(FIRE, cases[i][0]), cases[i][1]);
    }
    assert_contains(test_refusal(FIRE, GRIDS("v.asc", IN_MPH), "forest.spread=expert"),
                    "expert spread takes one wind for the whole map");
    assert_contains(ef_scenario_description(test_load(FIRE, GRIDS("v.asc", IN_MPH))),
                    "mean wind 4.47 m/s at 20ft, from 270 degrees");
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
        scenario_test(a_stream_brings_its_height_and_its_air),
        scenario_test(daily_weather_takes_its_cloud_from_the_winds),
        scenario_test(where_the_hour_is_in_doubt_the_sun_never_sets),
        scenario_test(a_file_of_winds_lies_over_a_table),
        scenario_test(single_fuels_keep_only_what_sets_them_apart),
        scenario_test(a_fault_in_a_file_of_fuels_names_its_line),
        scenario_test(wind_grids_that_cannot_be_trusted_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
