/* The command line: help, bad usage, bad input, and the folder for results. */
#include <string.h>
#include <unistd.h>

#include "emberfed/memory.h"
#include "lib/bus/endpoint.h"
#include "tests/federation/runs.h"

static void assert_refused(test_result result, const char *cause) {
    assert_status(result, 2);
    assert_contains(result.err, cause);
    assert_string_equal(result.out, "");
}

static void every_command_has_help(void **state) {
    (void)state;
    const char *commands[] = {"run",     "check",  "behave",      "trace", "status", "resume",
                              "compose", "keygen", "coordinator", "node",  "init"};
    const char *overview = test_emberfed("--help").out;
    for (size_t i = 0; i < EF_COUNT(commands); i++) {
        test_result result = test_emberfed(commands[i], "--help");
        assert_status(result, 0);
        assert_contains(result.out, test_format("Usage: emberfed %s ", commands[i]));
        assert_contains(overview, test_format("  %s ", commands[i]));
    }
    assert_contains(test_emberfed("--version").out, "emberfed 0.");
}

static void bad_usage_exits_with_2(void **state) {
    (void)state;
    assert_refused(test_emberfed("chek"), "chek: unknown command; did you mean check?");
    assert_refused(test_emberfed("run"), "the usage is `emberfed run SCENARIO`");
    assert_refused(test_emberfed("run", "a", "b"), "b: one argument too many");
    assert_refused(test_emberfed("run", "a", "--lokstep"), "did you mean --lockstep?");
    assert_refused(test_emberfed("run", "a", "--out"), "--out needs a value");
    assert_refused(test_emberfed("node", "forest"), "--connect ENDPOINT");
    assert_refused(test_emberfed("trace", test_folder()), "journal: cannot open");
}

static void bad_input_exits_with_2_and_makes_no_results(void **state) {
    (void)state;
    const struct {
        const char *more;
        const char *override;
        const char *cause;
    } cases[] = {
        {"", "landscape={ file = \"absent.lcp\"; }", "absent.lcp"},
        {"\n\nsede = 3;", "name=x", "fire.cfg:8: sede: unknown setting; did you mean seed?"},
        {"", "landscape.fuel=77", "77"},
        {"", "ignitions[0].x=5000", "nearest burnable point is x = 1185; y = 615;"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        const char *folder = run_folder();
        const char *scenario = run_scenario(cases[i].more);
        assert_refused(test_emberfed("run", scenario, "--out", folder, "--set", cases[i].override),
                       cases[i].cause);
        assert_int_not_equal(access(folder, F_OK), 0);
        assert_refused(test_emberfed("check", scenario, "--set", cases[i].override),
                       cases[i].cause);
    }
}

static void earlier_results_are_replaced_only_when_asked(void **state) {
    (void)state;
    const char *scenario = run_scenario("");
    const char *folder = test_folder();
    const char *notes = test_write(folder, "notes.txt", "mine");
    assert_status(test_emberfed("run", scenario, "--out", folder), 0);
    double burned = run_number(folder, "burned_cells");
    assert_refused(test_emberfed("run", scenario, "--out", folder, "--set", "duration=60"),
                   "add --force");
    assert_near(run_number(folder, "burned_cells"), burned, 0.0);
    assert_status(test_emberfed("run", scenario, "--out", folder, "--set=duration=60", "--force"),
                  0);
    assert_true(run_number(folder, "burned_cells") < burned);
    assert_string_equal(test_read(notes, NULL), "mine");
}

static void without_out_each_run_gets_a_new_folder(void **state) {
    (void)state;
    assert_int_equal(chdir(test_folder()), 0);
    const char *scenario = run_scenario("");
    assert_contains(test_emberfed("run", scenario).out, "results/fire");
    assert_contains(test_emberfed("run", scenario).out, "results/fire-2");
    assert_same_results("results/fire", "results/fire-2");
    assert_int_equal(chdir("/"), 0);
}

static void an_endpoint_off_loopback_needs_insecure(void **state) {
    (void)state;
    const char *const open[] = {"tcp://*:5570", "tcp://0.0.0.0:5570", "tcp://127.example:5570"};
    for (size_t i = 0; i < EF_COUNT(open); i++) {
        ef_error error = {0};
        assert_null(ef_endpoint_check(open[i], true, false, &error));
        assert_contains(error.message, "--insecure");
    }
}

static void an_ipc_endpoint_never_replaces_a_file(void **state) {
    (void)state;
    const char *path = test_write(test_folder(), "notes.txt", "mine");
    assert_refused(test_emberfed("coordinator", run_scenario(""), "--out", run_folder(), "--bind",
                                 test_format("ipc://%s", path)),
                   "a file of that name exists");
    assert_string_equal(test_read(path, NULL), "mine");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_command_has_help),
        cmocka_unit_test(bad_usage_exits_with_2),
        cmocka_unit_test(bad_input_exits_with_2_and_makes_no_results),
        cmocka_unit_test(earlier_results_are_replaced_only_when_asked),
        cmocka_unit_test(without_out_each_run_gets_a_new_folder),
        cmocka_unit_test(an_endpoint_off_loopback_needs_insecure),
        cmocka_unit_test(an_ipc_endpoint_never_replaces_a_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
