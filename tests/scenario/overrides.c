#include "emberfed/memory.h"
#include "tests/scenario/fixture.h"

#define CREW FIRE "agents = ( { name = \"alpha\"; x = 10; y = 10; speed = 1; } );\n"

static void an_override_reaches_into_a_list_in_any_spelling(void **state) {
    (void)state;
    static const char *const spellings[] = {"agents.[0].speed=3", "agents[0].speed = 3.0",
                                            "agents.0.speed=\"180 m/min\""};
    for (size_t i = 0; i < EF_COUNT(spellings); i++) {
        test_load(CREW, spellings[i]);
        assert_json(test_member("alpha", "speed_m_s"), "3");
    }
}

static void an_override_adds_what_the_file_lacks(void **state) {
    (void)state;
    test_load(FIRE, "forest.neighbours=8", "agents[0].name=bravo", "agents[0].x=20",
              "agents[0].y=40", "ignitions[1]={ x = 15; y = 225; time = 60; }");
    assert_json(test_member("forest", "neighbours"), "8");
    assert_json(test_member("bravo", "y_m"), "40");
    assert_json(test_member("forest", "ignitions"),
                "[{'time_s': 0, 'cells': [71]}, {'time_s': 60, 'cells': [0]}]");
}

static void words_that_lost_their_quotes_are_text(void **state) {
    (void)state;
    const ef_plan *plan = ef_scenario_plan(
        test_load(FIRE, "duration=1", "duration=3 h", "name=2 fires #1", "start=2026-08-01T12:00"));
    assert_near(plan->duration_s, 10800.0, 0.0);
    assert_string_equal(plan->name, "2 fires #1");
    assert_json(test_member("recorder", "start"), "'2026-08-01T12:00'");
    assert_string_equal(ef_scenario_plan(test_load(FIRE, "name=2026"))->name, "2026");
}

static void an_override_replaces_a_group_whole(void **state) {
    (void)state;
    test_load(FIRE, "landscape={ columns = 3; rows = 2; cell = 50; fuel = \"gr2\"; }",
              "ignitions=()");
    assert_json(test_member("forest", "landscape"),
                "{'columns': 3, 'rows': 2, 'cell_m': 50, 'fuel': 102}");
    assert_json(test_member("forest", "ignitions"), "[]");
}

static void a_bad_override_is_named_with_what_to_type(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"duration", "--set duration: write PATH=VALUE"},
        {"duration=", "write PATH=VALUE"},
        {"agents[x]=1", "write PATH=VALUE"},
        {"weather.wind_sped=3", "--set weather.wind_sped=3: weather.wind_sped: unknown setting"},
        {"wether.wind_speed=3", "wether: unknown setting; did you mean weather?"},
        {"weather.wind_speed=-1", "--set weather.wind_speed=-1: weather.wind_speed: -1 m/s is out"},
        {"agents[2].speed=1", "agents: has no item 2; items count from 0"},
        {"agents.speed=1", "as in agents[0].speed"},
        {"duration.hours=1", "duration: is not a group"},
        {"weather[0]=1", "weather: is not a list"},
        {"forest={spread=rothermel}", "write \"rothermel\" in quotes, and the whole option in"},
        {"name=\"a\"; seed=2", "use a --set for each"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        const char *message = test_refusal(CREW, cases[i][0]);
        assert_contains(message, cases[i][1]);
        assert_int_equal(test_line_count(message), 1);
    }
}

int test_overrides(void) {
    const struct CMUnitTest tests[] = {
        scenario_test(an_override_reaches_into_a_list_in_any_spelling),
        scenario_test(an_override_adds_what_the_file_lacks),
        scenario_test(words_that_lost_their_quotes_are_text),
        scenario_test(an_override_replaces_a_group_whole),
        scenario_test(a_bad_override_is_named_with_what_to_type),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
