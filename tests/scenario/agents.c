#include <string.h>

#include "emberfed/memory.h"
#include "tests/scenario/fixture.h"

#define CREWS                                                                                      \
    FIRE "agents = ( { name = \"alpha\"; count = 2; x = 10; y = 20; },\n"                          \
         "           { name = \"équipe 2\"; kind = \"crew\"; x = 300; y = 240; } );\n"
#define GRID_JSON "{'columns': 10, 'rows': 8, 'cell_m': 30, 'west_m': 0, 'north_m': 240}"

static const char *write_rules(const char *input, const char *output, const char *term) {
    const char *text = test_format(
        "FUNCTION_BLOCK crew\nVAR_INPUT %s : REAL; END_VAR\nVAR_OUTPUT %s : REAL; END_VAR\n"
        "FUZZIFY %s TERM low := (0, 1) (3, 0); END_FUZZIFY\n"
        "DEFUZZIFY %s TERM easy := 1; METHOD : COGS; DEFAULT := 1; END_DEFUZZIFY\n"
        "RULEBLOCK all\nRULE 1 : IF %s IS %s THEN %s IS easy;\nEND_RULEBLOCK\n"
        "END_FUNCTION_BLOCK\n",
        input, output, input, output, input, term, output);
    test_write(test_here(), "crew.fcl", text);
    return text;
}

static void crews_bring_the_coupling_manager_as_executive(void **state) {
    (void)state;
    const ef_plan *plan = ef_scenario_plan(test_load(CREWS));
    assert_int_equal(plan->federate_count, 6);
    for (size_t i = 0; i < plan->federate_count; i++) {
        assert_int_equal(plan->federates[i].executive,
                         strcmp(plan->federates[i].name, "coupling") == 0);
    }
    assert_string_equal(plan->federates[5].kind, "crew");
    assert_json(test_settings("coupling"), "{'grid': " GRID_JSON "}");
    assert_contains(test_couplings(), "alpha.position>coupling.agentPos "
                                      "alpha.position>recorder.position "
                                      "alpha.report>recorder.report ");
    assert_json(test_settings("alpha"),
                "{'grid': " GRID_JSON ", 'count': 2, 'x_m': 10, 'y_m': 20, 'start_s': 0,"
                "'tactic': 'patrol', 'speed_m_s': 1, 'line_rate_m_s': 0.1, 'movement': 'event',"
                "'step_s': 1, 'attack_min_s': 60, 'attack_max_s': 180}");
}

static void a_crews_settings_take_units(void **state) {
    (void)state;
    test_load(FIRE, "agents=({ name = \"a\"; x = 1; y = 2; start = \"20 min\"; speed = \"9 km/h\";"
                    "line_rate = \"3 m/min\"; movement = \"time\"; step = 0.5; heading = \"E\";"
                    "attack_duration = \"2 min\"; })");
    assert_json(test_settings("a"),
                "{'grid': " GRID_JSON ", 'count': 1, 'x_m': 1, 'y_m': 2, 'start_s': 1200,"
                "'tactic': 'patrol', 'speed_m_s': 2.5, 'line_rate_m_s': 0.05, 'movement': 'time',"
                "'step_s': 0.5, 'heading_deg': 90, 'attack_min_s': 120, 'attack_max_s': 120}");
}

static void each_crew_with_rules_gets_a_slot_of_its_own(void **state) {
    (void)state;
    const char *text = write_rules("flame_length", "effort", "low");
    test_load(CREWS, "agents[0].rules=crew.fcl", "agents[1].rules=crew.fcl");
    assert_json(test_member("alpha", "rules"), "'crew.fcl'");
    json_t *rules = test_member("fis", "rules");
    assert_int_equal(json_object_size(rules), 1);
    assert_string_equal(json_string_value(json_object_get(rules, "crew.fcl")), text);
    assert_contains(test_couplings(), "alpha.ask[0]>fis.request[0] fis.answer[0]>alpha.answer[0] "
                                      "alpha.ask[1]>fis.request[1] fis.answer[1]>alpha.answer[1] ");
    assert_contains(test_couplings(),
                    "équipe 2.ask[0]>fis.request[2] fis.answer[2]>équipe 2.answer[0] ");
}

static void rules_that_do_not_suit_a_crew_are_refused(void **state) {
    (void)state;
    write_rules("flame_lenght", "speed", "low");
    const char *message = test_refusal(CREWS, "agents[0].rules=crew.fcl");
    assert_contains(message, "which a crew cannot give; did you mean flame_length?");
    assert_contains(message, "name an output effort");
    write_rules("slope", "effort", "steep");
    assert_contains(test_refusal(CREWS, "agents[0].rules=crew.fcl"), "agents[0].rules: crew.fcl:7");
}

static void a_name_or_place_that_cannot_be_used_is_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"name=alpha", "\"alpha\" is taken by agents[0].name, at "},
        {"name=alpha.2", "\"alpha.2\" is taken"},
        {"name=recorder", "is reserved"},
        {"name=forest.0", "is reserved"},
        {"name=--help", "does not start with -"},
        {"name=12345678901234567890123456789012345678901234567890123456789012345x", "64 bytes"},
        {"x=300.5", "ridge.cfg:6: agents[1]: x 300.5, y 240 is off the map"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_contains(test_refusal(CREWS, test_format("agents[1].%s", cases[i][0])), cases[i][1]);
    }
}

static void a_crew_that_starts_too_late_is_warned_of(void **state) {
    (void)state;
    assert_contains(ef_scenario_warnings(test_load(CREWS, "agents[0].start=3 h")),
                    "3 h is after the end of the run");
}

static const char *warnings_of_crew(const char *settings) {
    return ef_scenario_warnings(
        test_load(FIRE, test_format("agents=({ name = \"a\"; x = 1; y = 2; %s })", settings)));
}

static void a_line_rate_that_lacks_its_unit_is_warned_of(void **state) {
    (void)state;
    assert_contains(warnings_of_crew("line_rate = 6;"), "agents[0].line_rate: 6 m/s is 360 m/min");
    assert_string_equal(warnings_of_crew("line_rate = \"6 m/min\";"), "");
    assert_string_equal(warnings_of_crew("line_rate = 0.1;"), "");
}

static void a_step_that_the_movement_does_not_use_is_warned_of(void **state) {
    (void)state;
    assert_contains(warnings_of_crew("step = 30;"), "agents[0].step: is not used");
    assert_string_equal(warnings_of_crew("step = 30; movement = \"time\";"), "");
}

int test_agents(void) {
    const struct CMUnitTest tests[] = {
        scenario_test(crews_bring_the_coupling_manager_as_executive),
        scenario_test(a_crews_settings_take_units),
        scenario_test(each_crew_with_rules_gets_a_slot_of_its_own),
        scenario_test(rules_that_do_not_suit_a_crew_are_refused),
        scenario_test(a_name_or_place_that_cannot_be_used_is_refused),
        scenario_test(a_crew_that_starts_too_late_is_warned_of),
        scenario_test(a_line_rate_that_lacks_its_unit_is_warned_of),
        scenario_test(a_step_that_the_movement_does_not_use_is_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
