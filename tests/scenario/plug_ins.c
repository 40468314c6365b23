#include <string.h>

#include "emberfed/memory.h"
#include "tests/scenario/fixture.h"

#define AGENTS                                                                                     \
    FIRE "agents = ( { name = \"scout\"; command = [\"python3\", \"scout.py\"]; x = 10; y = 20;\n" \
         "             count_to = [1, 2]; speed = \"fast\"; },\n"                                  \
         "           { name = \"guest\"; external = true; } );\n"
#define GRID_JSON "{'columns': 10, 'rows': 8, 'cell_m': 30, 'west_m': 0, 'north_m': 240}"

static const ef_plan_federate *find(const ef_scenario *scenario, const char *name) {
    const ef_plan *plan = ef_scenario_plan(scenario);
    for (size_t i = 0; i < plan->federate_count; i++) {
        if (strcmp(plan->federates[i].name, name) == 0) {
            return &plan->federates[i];
        }
    }
    test_fail("no federate is named %s", name);
}

static void a_plug_in_gets_its_own_settings_as_written(void **state) {
    (void)state;
    const ef_scenario *scenario = test_load(AGENTS, "agents[1].optional=true");
    assert_string_equal(find(scenario, "scout")->command[1], "scout.py");
    assert_json(test_settings("scout"), "{'x_m': 10, 'y_m': 20, 'start_s': 0, 'count_to': [1, 2], "
                                        "'speed': 'fast', 'grid': " GRID_JSON "}");
    assert_json(test_settings("guest"), "{'start_s': 0, 'grid': " GRID_JSON "}");
    require(find(scenario, "guest")->external && find(scenario, "guest")->optional);
    assert_contains(test_couplings(), "scout.position>coupling.agentPos ");
    assert_contains(test_couplings(), "guest.left>coupling.left ");
    assert_null(strstr(test_couplings(), "scout.left"));
}

static void a_built_in_kind_keeps_its_settings_whoever_runs_it(void **state) {
    (void)state;
    const ef_scenario *scenario =
        test_load(FIRE, "agents=({name=\"a\"; kind=\"crew\"; external=true; x=1; y=1; speed=2})",
                  "weather.kind=\"weather\"", "weather.external=true");
    require(find(scenario, "a")->external && find(scenario, "weather")->external);
    assert_json(test_member("a", "speed_m_s"), "2");
    assert_json(json_object_get(test_member("weather", "base"), "wind_speed_m_s"), "5");
}

static void a_replacement_gets_the_scenarios_settings_and_its_own(void **state) {
    (void)state;
    const ef_scenario *scenario = test_load(
        AGENTS, "weather={command=[\"w\"]; file=\"a.nc\"}", "forest={command=[\"f\"]; depth=3}",
        "coupling={command=[\"c\"]}", "recorder={external=true}");
    assert_json(test_settings("weather"), "{'file': 'a.nc'}");
    assert_json(test_member("forest", "depth"), "3");
    assert_non_null(test_member("forest", "ignitions"));
    assert_string_equal(find(scenario, "forest")->command[0], "f");
    require(find(scenario, "coupling")->executive && find(scenario, "recorder")->external);
    assert_contains(ef_scenario_warnings(test_load(FIRE, "fis={command=[\"f\"]}")),
                    "fis: is not started, because nothing names a rule file");
}

static void a_wrong_entry_is_refused_with_its_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"agents[0].external=true", "has a command and is also external"},
        {"agents[0].command=\"scout\"", "a list of a program and its arguments"},
        {"agents[0].command=[1]", "a list of a program and its arguments"},
        {"agents[0].x=301", "is off the map"},
        {"agents[1].x=3", "half a position"},
        {"agents[1].x_m=3", "is made from the scenario"},
        {"agents[1].name=\"fis\"", "is reserved"},
        {"agents[1]={name=\"a\"; x=1; y=1; optional=true}", "is for a program of your own"},
        {"weather={external=true; optional=true}", "cannot do without weather"},
        {"recorder={step=3}", "to replace it, write"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_contains(test_refusal(AGENTS, cases[i][0]), cases[i][1]);
    }
}

int test_plug_ins(void) {
    const struct CMUnitTest tests[] = {
        scenario_test(a_plug_in_gets_its_own_settings_as_written),
        scenario_test(a_built_in_kind_keeps_its_settings_whoever_runs_it),
        scenario_test(a_replacement_gets_the_scenarios_settings_and_its_own),
        scenario_test(a_wrong_entry_is_refused_with_its_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
