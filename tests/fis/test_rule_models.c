/* Models whose functions are rule files, run from scenarios. */
#include <string.h>

#include "tests/federation/runs.h"

static const char *observed(const char *folder) {
    return test_read(test_format("%s/observer.csv", folder), NULL);
}

static const char *burner_with(const char *setting) {
    const char *folder = run_folder();
    assert_status(test_emberfed("run", test_source("configs/burner.cfg"), "--in-process", "--out",
                                folder, "--set", setting),
                  0);
    return observed(folder);
}

static void the_burners_possibilities_are_the_papers(void **state) {
    (void)state;
    const char *table = burner_with("seed=1");
    assert_contains(table, "10,burner,delta_ext,phase,OFF,0.3,0,\n"
                           "10,burner,delta_ext,phase,IGN,0.8,1,\n"
                           "10,burner,delta_ext,phase,ON,0,0,\n"
                           "10,burner,delta_ext,phase,EXT,0,0,\n");
    assert_contains(table, "18.4,burner,delta_int,phase,OFF,0.4,0,\n"
                           "18.4,burner,delta_int,phase,IGN,0,0,\n"
                           "18.4,burner,delta_int,phase,ON,0.8,1,\n");
    assert_contains(table,
                    "45,burner,lambda,event,B_OFF,0.9,1,\n45,burner,lambda,event,B_ON,0.3,0,\n");
    assert_contains(table, "45,burner,delta_int,phase,OFF,0.9,1,\n"
                           "45,burner,delta_int,phase,IGN,0,0,\n"
                           "45,burner,delta_int,phase,ON,0.3,0,\n");
}

/* Lighting takes 10 - 8 warmth / 100 seconds. */
static void a_rule_driven_ta_sets_the_times_of_events(void **state) {
    (void)state;
    const char *table = burner_with("federates[1].settings.state.warmth=50");
    assert_contains(table, "\n16,burner,signal,event,B_ON,0.8,1,0\n");
    assert_contains(table, "\n64.4,burner,signal,event,B_ON,0.8,1,0\n");
    assert_contains(burner_with("federates[1].settings.ta=\"3 s\""),
                    "\n13,burner,signal,event,B_ON");
}

static void an_event_that_no_rule_answers_leaves_the_countdown_running(void **state) {
    (void)state;
    const char *table =
        burner_with("federates[0].settings={ period = 50; events = ({ time = 1; port = \"on\"; }, "
                    "{ time = 1; port = \"on\"; }, { time = 4; port = \"off\"; }, { time = 20; "
                    "port = \"off\"; }); }");
    assert_contains(table, "\n9.4,burner,signal,event,B_ON");
    assert_contains(table, "\n55.4,burner,signal,event,B_ON");
    assert_null(strstr(table, "\n4,burner"));
}

static void values_and_elapsed_time_reach_the_rules(void **state) {
    (void)state;
    const char *folder = test_folder();
    const char *form =
        "FUNCTION_BLOCK VAR_INPUT %s : REAL; END_VAR VAR_OUTPUT %s : REAL; END_VAR\n"
        "DEFUZZIFY %s TERM t := FUNCTION %s; END_DEFUZZIFY\n"
        "RULEBLOCK RULE 1 : IF total IS any THEN t; END_RULEBLOCK END_FUNCTION_BLOCK";
    test_write(folder, "add.fcl",
               test_format(form, "total, value, elapsed", "next_total", "next_total",
                           "total + value * elapsed"));
    test_write(folder, "tell.fcl", test_format(form, "total", "value", "value", "2 * total"));
    const char *scenario =
        test_write(folder, "sum.cfg",
                   "duration = 20; federates = (\n"
                   "{ name = \"g\"; kind = \"generator\"; settings = { events = (\n"
                   "  { time = 2; port = \"x\"; value = -3; }, { time = 6; port = \"x\"; value = "
                   "5; } ); }; },\n"
                   "{ name = \"m\"; kind = \"automaton\"; settings = { state = { total = 1; };\n"
                   "  delta_ext = \"add.fcl\"; lambda = \"tell.fcl\"; ta = 10; }; },\n"
                   "{ name = \"observer\"; kind = \"observer\"; } );\n"
                   "couplings = ( { from = \"g.x\"; to = \"m.in\"; },\n"
                   "  { from = \"m.out\"; to = \"observer.signal\"; } );\n");
    const char *out = run_folder();
    assert_status(test_emberfed("run", scenario, "--in-process", "--out", out), 0);
    assert_string_equal(strchr(observed(out), '\n'), "\n16,m,signal,event,out,1,1,30\n");
}

static void the_three_layouts_give_the_same_results(void **state) {
    (void)state;
    const char *scenario = test_source("configs/burner.cfg");
    const char *folders[] = {run_folder(), run_folder(), run_folder()};
    assert_status(test_emberfed("run", scenario, "--out", folders[0]), 0);
    assert_status(test_emberfed("run", scenario, "--out", folders[1], "--in-process"), 0);
    assert_status(test_emberfed("run", scenario, "--out", folders[2], "--lockstep"), 0);
    assert_contains(test_read(test_format("%s/observer.svg", folders[0]), NULL),
                    "burner: possibilities of phase");
    assert_same_results(folders[0], folders[1]);
    assert_same_results(folders[0], folders[2]);
}

static void check_finds_mistakes(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"federates[1].settings.state.phase=\"OFFF\"", "has that term for it; did you mean OFF?"},
        {"federates[1].settings.state={ phase = \"OFF\"; warmt = 1; }",
         "has the output next_warmth, which the model has no use for; did you mean next_warmt?"},
        {"federates[1].settings.lambda=\"burner/external.fcl\"",
         "lambda has the input event, which the model cannot give"},
        {"federates[1].settings={ state = { phase = \"OFF\"; }; lambda = \"burner/output.fcl\"; }",
         "with no ta, delta_int and lambda never run"},
        {"couplings[0].to=\"burner.onn\"",
         "onn is not among the inputs of burner; did you mean on?"},
        {"couplings[6].to=\"observer.signal\"",
         "sends RuleSteps, but observer.signal takes Signal"},
        {"federates[0].settings.events[1].time=5", "comes before the event above it"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const char *scenario = test_source("configs/burner.cfg");
        test_result result = test_emberfed("check", scenario, "--set", cases[i][0]);
        assert_status(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
}

static void no_change_as_a_default_leaves_the_state_as_it_is(void **state) {
    (void)state;
    const char *rules =
        test_write(test_folder(), "step.fcl",
                   "FUNCTION_BLOCK VAR_INPUT phase : REAL; END_VAR\n"
                   "VAR_OUTPUT next_phase, next_warmth : REAL; END_VAR\n"
                   "FUZZIFY phase TERM IGN; TERM EXT; END_FUZZIFY\n"
                   "DEFUZZIFY next_phase TERM ON; TERM OFF; METHOD : Dict; END_DEFUZZIFY\n"
                   "DEFUZZIFY next_warmth TERM cold := 0; DEFAULT := NC; END_DEFUZZIFY\n"
                   "RULEBLOCK RULE 1 : IF IGN THEN ON; RULE 2 : IF EXT THEN OFF;\n"
                   "RULE 3 : IF IGN AND phase IS EXT THEN next_warmth IS cold;\n"
                   "END_RULEBLOCK END_FUNCTION_BLOCK\n");
    const char *table = burner_with(test_format("federates[1].settings.delta_int=\"%s\"", rules));
    /* The second lighting takes the 8.4 s of the first warmth, and not the 10 s of none. */
    assert_contains(table, "\n68.4,burner,signal,event,B_ON");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_burners_possibilities_are_the_papers),
        cmocka_unit_test(a_rule_driven_ta_sets_the_times_of_events),
        cmocka_unit_test(an_event_that_no_rule_answers_leaves_the_countdown_running),
        cmocka_unit_test(values_and_elapsed_time_reach_the_rules),
        cmocka_unit_test(the_three_layouts_give_the_same_results),
        cmocka_unit_test(check_finds_mistakes),
        cmocka_unit_test(no_change_as_a_default_leaves_the_state_as_it_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
