#include "emberfed/memory.h"
#include "tests/scenario/fixture.h"

#define LISTED                                                                                     \
    "duration = 10;\n"                                                                             \
    "federates = ( { name = \"room\"; kind = \"house\"; settings = { t = [1, 2.5]; }; },\n"        \
    "              { name = \"heater.1\"; kind = \"heater\"; executive = true; } );\n"             \
    "couplings = ( { from = \"room.warmth\"; to = \"heater.1.in[3]\"; },\n"                        \
    "              { from = \"heater.1.out[0]\"; to = \"room.heat\"; } );\n"

static void listed_federates_and_couplings_are_the_plan(void **state) {
    (void)state;
    const ef_plan *plan = ef_scenario_plan(test_load(LISTED));
    assert_int_equal(plan->federate_count, 2);
    assert_false(plan->federates[0].executive);
    assert_true(plan->federates[1].executive);
    assert_string_equal(plan->federates[1].kind, "heater");
    assert_json(test_settings("room"), "{'t': [1, 2.5]}");
    assert_json(test_settings("heater.1"), "{}");
    assert_string_equal(test_couplings(), "room.warmth>heater.1.in[3] heater.1.out[0]>room.heat ");
    assert_string_equal(plan->couplings[0].to.model, "heater.1");
    assert_contains(plan->couplings[1].place, "ridge.cfg:5");
}

static void a_kind_with_a_schema_has_its_files_read(void **state) {
    (void)state;
    const char *text = "FUNCTION_BLOCK f\nVAR_INPUT a : REAL; END_VAR\n"
                       "VAR_OUTPUT b : REAL; END_VAR\n"
                       "FUZZIFY a TERM low := (0, 1) (3, 0); END_FUZZIFY\n"
                       "DEFUZZIFY b TERM on := 1; METHOD : COGS; DEFAULT := 0; END_DEFUZZIFY\n"
                       "RULEBLOCK r RULE 1 : IF a IS low THEN b IS on; END_RULEBLOCK\n"
                       "END_FUNCTION_BLOCK\n";
    test_write(test_here(), "heat.fcl", text);
    test_load(LISTED, "federates[1].kind=fis", "federates[1].settings.rules.heat=heat.fcl");
    assert_string_equal(
        json_string_value(json_object_get(test_member("heater.1", "rules"), "heat")), text);
    assert_contains(test_refusal(LISTED, "federates[0].kind=fis"),
                    "ridge.cfg:2: federates[0].settings.t: unknown setting");
}

static void a_faulty_list_is_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"couplings[0].from=rom.warmth", "no federate is named rom; did you mean room?"},
        {"couplings[0].from=room", "is not an address"},
        {"couplings[0].to=room.heat[-1]", "is not an address"},
        {"couplings[0].to=room.heat[1]x", "is not an address"},
        {"couplings[0]={from=\"heater.1.out[0]\"; to=\"room.heat\"}", "the same as couplings[0]"},
        {"federates[1].name=room", "\"room\" is taken"},
        {"federates[0].command=\"a b\"", "a list of a program and its arguments"},
        {"federates=()", "is empty"},
        {"ignitions=()", "either describes a fire or lists federates"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_contains(test_refusal(LISTED, cases[i][0]), cases[i][1]);
    }
}

int test_listed(void) {
    const struct CMUnitTest tests[] = {
        scenario_test(listed_federates_and_couplings_are_the_plan),
        scenario_test(a_kind_with_a_schema_has_its_files_read),
        scenario_test(a_faulty_list_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
