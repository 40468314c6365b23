#include "emberfed/memory.h"
#include "tests/scenario/fixture.h"

static void all_faults_are_listed_at_once_with_their_lines(void **state) {
    (void)state;
    const char *message = test_refusal(DURATION GRID "weather = {\n"
                                                     "  wind_sped = 5;\n"
                                                     "  wind_from = 400;\n"
                                                     "  wind_height = \"6m\"; };\n"
                                                     "ignitions = (\n"
                                                     "  { x = 1; y = 1; time = \"3 h\"; },\n"
                                                     "  { x = 999; y = 1; } );\n");
    assert_contains(message,
                    "ridge.cfg:4: weather.wind_sped: unknown setting; did you mean wind_speed?");
    assert_contains(message, "ridge.cfg:5: weather.wind_from: 400 degrees is out of range");
    assert_contains(message, "ridge.cfg:6: weather.wind_height: unknown value \"6m\"");
    assert_contains(message, "ridge.cfg:8: ignitions[0].time: 3 h is after the end");
    assert_contains(message, "ridge.cfg:9: ignitions[1]: x 999, y 1 is off the map");
    assert_int_equal(test_line_count(message), 5);
}

static void faults_that_do_not_fit_are_counted(void **state) {
    (void)state;
    const char *text = FIRE;
    for (int i = 0; i < 200; i++) {
        text = test_format("%sunheard_%d = 1;\n", text, i);
    }
    const char *message = test_refusal(text);
    assert_contains(message, test_format("\nand %zu more", 200 - (test_line_count(message) - 1)));
}

static void only_four_settings_are_required(void **state) {
    (void)state;
    const char *message = test_refusal("# nothing");
    assert_contains(message, "ridge.cfg: duration: is missing");
    assert_contains(message, "ridge.cfg: landscape: is missing");
    assert_contains(message, "ridge.cfg: weather: is missing");
    assert_contains(message, "ridge.cfg: ignitions: is missing");
    assert_int_equal(test_line_count(message), 4);
}

static void assert_one_fault(const char *setting, const char *cause) {
    const char *message =
        test_refusal(FIRE "agents = ( { name = \"alpha\"; x = 1; y = 1; } );", setting);
    assert_contains(message, cause);
    if (test_line_count(message) != 1) {
        test_fail("more than one fault:\n%s", message);
    }
}

static void a_wrong_value_is_one_fault_with_its_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"duration=0", "give a value above 0"},
        {"duration=8 km", "unknown unit \"km\""},
        {"seed=2.7", "is the number 2.7; write a whole number"},
        {"seed=-1", "out of range"},
        {"start=tomorrow", "start: "},
        {"name=\"\"", "is empty"},
        {"landscape=valley.lcp", "write a group, as in landscape = { file"},
        {"landscape.slope_unit=percent", "does not go with a landscape that is a plain grid"},
        {"landscape.slope=20", "landscape.aspect: is missing"},
        {"landscape.canopy_cover=50", "landscape.canopy_height: is missing"},
        {"landscape.fuel=77", "unknown fuel code 77"},
        {"landscape={file=\"none.lcp\"}", "landscape.file: cannot read none.lcp: No such file"},
        {"weather.moisture.dead_1h=0.06", "0.06 % is out of range"},
        {"weather.herb=60", "put it in moisture = { ... }"},
        {"ignitions={x=1;y=1}", "write a list"},
        {"ignitions[0]={x=1}", "has half a position"},
        {"ignitions[0]={x=1;lat=1}", "has two kinds of position"},
        {"ignitions[0]={time=1}", "has no place"},
        {"ignitions[0]=3", "write a group"},
        {"forest.neighbours=16", "\"adaptive\" or 8"},
        {"forest.wind_limit=0", "true or false"},
        {"agents[0].attack_duration=[5, 2]", "write [least, most]"},
        {"agents[0].count=0", "out of range"},
        {"results={step=60;perimeter_step=90}", "not a multiple of step; use 2 min"},
        {"results.step=0.001", "give a longer step"},
        {"federates=()", "either describes a fire or lists federates"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_one_fault(cases[i][0], cases[i][1]);
    }
}

int test_schema(void) {
    const struct CMUnitTest tests[] = {
        scenario_test(all_faults_are_listed_at_once_with_their_lines),
        scenario_test(faults_that_do_not_fit_are_counted),
        scenario_test(only_four_settings_are_required),
        scenario_test(a_wrong_value_is_one_fault_with_its_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
