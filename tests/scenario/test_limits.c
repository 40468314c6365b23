/* The limits of docs/scenarios.md and docs/weather.md, with 1 GB of memory. */
#include <unistd.h>

#include "tests/scenario/big_inputs.h"
#include "tests/scenario/fixture.h"

static void assert_refused(const char *scenario, const char *cause) {
    test_result result = test_emberfed_capped("check", scenario);
    assert_status(result, 2);
    assert_contains(result.err, cause);
}

static const char *scenario_of(const char *text) {
    return test_write(test_folder(), "big.cfg", text);
}

static void a_weather_table_past_its_limits_is_refused(void **state) {
    (void)state;
    assert_refused(big_run(100001), "100000");
    assert_refused(big_weather(5000001), "5000000");
}

static void the_longest_weather_is_read(void **state) {
    (void)state;
    assert_status(test_emberfed_capped("check", big_run(100000)), 0);
}

static void too_many_agents_are_refused(void **state) {
    (void)state;
    assert_refused(scenario_of(FIRE "agents = ( { name = \"a\"; x = 1; y = 1; speed = 1; "
                                    "count = 2000000000; } );"),
                   "100000");
    assert_refused(scenario_of(FIRE
                               "agents = ( { name = \"a\"; x = 1; y = 1; speed = 1; "
                               "count = 100000; }, { name = \"b\"; x = 1; y = 1; speed = 1; } );"),
                   "over 100000");
}

static void too_many_entries_or_values_are_refused(void **state) {
    (void)state;
    assert_refused(big_agents(100001), "at most 30000 groups");
    assert_refused(big_path(100001), "300000 values");
}

static void deep_nesting_is_refused(void **state) {
    (void)state;
    assert_refused(big_nesting(1000000), "32");
}

static void a_huge_plain_grid_is_refused(void **state) {
    (void)state;
    assert_refused(
        scenario_of(DURATION WEATHER IGNITION
                    "landscape = { columns = 1000000; rows = 1000000; cell = 1; fuel = 1; };"),
        "cells");
}

static void a_huge_or_endless_file_is_refused(void **state) {
    (void)state;
    const char *huge = scenario_of(FIRE);
    require(truncate(huge, (off_t)8 << 30) == 0);
    assert_refused(huge, "at most 128 MB");
    assert_refused("/dev/zero", "at most 128 MB");
    assert_refused(big_ignitions(800000), "at most 16 MB");
}

int main(int argc, char **argv) {
    if (argc > 1) {
        cmocka_set_test_filter(argv[1]);
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_weather_table_past_its_limits_is_refused),
        cmocka_unit_test(the_longest_weather_is_read),
        cmocka_unit_test(too_many_agents_are_refused),
        cmocka_unit_test(too_many_entries_or_values_are_refused),
        cmocka_unit_test(deep_nesting_is_refused),
        cmocka_unit_test(a_huge_plain_grid_is_refused),
        cmocka_unit_test(a_huge_or_endless_file_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
