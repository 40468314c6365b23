/* Runs that end early: the cause is named, the results so far are kept, and no process is left. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "emberfed/memory.h"
#include "tests/federation/runs.h"

/* The crew walks for a simulated month, which is far longer than any test here waits. */
static const char *endless_scenario(void) {
    return run_scenario("agents = ( { name = \"alpha\"; kind = \"crew\"; x = 900; y = 100;\n"
                        "  speed = 2; tactic = \"patrol\"; movement = \"time\"; step = 1; } );\n"
                        "results = { step = 60; }; restarts = 0;");
}

static test_process start_endless(const char *folder, const char *option) {
    test_process run = test_start_emberfed("run", endless_scenario(), "--out", folder, "--set",
                                           "duration=30 d", option);
    run_await_trace(folder, "{\"time\":200.0,");
    return run;
}

/* This process adopts orphans, so a federate that outlived its launcher would be its child.
 * One that was killed with its group, such as a sanitizer's tracer, is only reaped here. */
static void assert_no_process_left(void) {
    const unsigned patience_s = 20;
    alarm(patience_s);
    while (wait(NULL) > 0) {
    }
    assert_int_equal(errno, ECHILD);
    alarm(0);
}

static void assert_results_so_far(const char *folder, const char *status) {
    assert_string_equal(run_text(folder, "status"), status);
    assert_true(run_number(folder, "burned_cells") > 0);
    assert_in_range((uintmax_t)run_number(folder, "simulated_s"), 120, 29 * 86400);
    assert_int_equal(access(test_format("%s/arrival.tif", folder), R_OK), 0);
    assert_contains(test_read(test_format("%s/agents.geojson", folder), NULL), "alpha");
}

static void ctrl_c_keeps_the_results_so_far(void **state) {
    (void)state;
    const char *layouts[] = {"--force", "--in-process", "--lockstep"};
    for (size_t i = 0; i < EF_COUNT(layouts); i++) {
        const char *folder = run_folder();
        test_process run = start_endless(folder, layouts[i]);
        run_signal(run.pid, SIGINT);
        test_result result = test_wait(run);
        assert_status(result, 130);
        assert_contains(result.err, "interrupted");
        assert_contains(result.out, "results so far");
        assert_results_so_far(folder, "interrupted");
        assert_no_process_left();
    }
}

static void ctrl_c_while_the_recorder_is_rebuilt_keeps_the_results_so_far(void **state) {
    (void)state;
    const char *folder = run_folder();
    test_process run = start_endless(folder, "--set=restarts=1");
    run_signal(run_child(run, "recorder"), SIGKILL);
    run_await_text(run.err_path, "restarting it");
    run_signal(run.pid, SIGINT);
    assert_status(test_wait(run), 130);
    assert_results_so_far(folder, "interrupted");
    assert_no_process_left();
}

static void a_killed_federate_is_named(void **state) {
    (void)state;
    const char *names[] = {"forest", "weather", "coupling", "alpha", "recorder"};
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        const char *folder = run_folder();
        test_process run = start_endless(folder, "--quiet");
        pid_t victim = run_child(run, names[i]);
        run_signal(victim, SIGKILL);
        test_result result = test_wait(run);
        assert_status(result, 1);
        assert_contains(result.err, test_format("%s (process %d on ", names[i], victim));
        assert_contains(result.err, "was killed by signal 9");
        assert_contains(run_text(folder, "error"), names[i]);
        assert_string_equal(run_text(folder, "status"), "failed");
        if (strcmp(names[i], "recorder") != 0) {
            assert_results_so_far(folder, "failed");
        }
        assert_no_process_left();
    }
}

static void a_stuck_federate_is_named_with_what_it_was_asked(void **state) {
    (void)state;
    const char *folder = run_folder();
    test_process run = start_endless(folder, "--set=timeout=4");
    run_signal(run_child(run, "alpha"), SIGSTOP);
    test_result result = test_wait(run);
    assert_status(result, 1);
    assert_contains(result.err, "alpha (process ");
    assert_contains(result.err, "sent nothing for the timeout of 4 s while running ");
    assert_results_so_far(folder, "failed");
    assert_no_process_left();
}

static void federates_die_with_a_killed_launcher(void **state) {
    (void)state;
    const char *folder = run_folder();
    test_process run = start_endless(folder, "--quiet");
    run_signal(run.pid, SIGKILL);
    assert_status(test_wait(run), 128 + SIGKILL);
    int orphans = 0;
    while (wait(NULL) > 0) {
        orphans++;
    }
    assert_true(orphans >= 5);
    assert_contains(test_emberfed("trace", folder).err, "the journal has no end");
}

static void a_federate_that_never_comes_is_named(void **state) {
    (void)state;
    const char *folder = run_folder();
    test_result result = test_emberfed("coordinator", run_scenario("timeout = 1;"), "--bind",
                                       "tcp://localhost:*", "--out", folder);
    assert_status(result, 1);
    assert_contains(result.err,
                    "no hello within the timeout of 1 s from weather, forest, recorder");
    assert_string_equal(run_text(folder, "status"), "failed");
}

static void over_tcp_strangers_are_refused_and_a_lost_federate_ends_the_others(void **state) {
    (void)state;
    const char *folder = run_folder();
    test_process coordinator =
        test_start_emberfed("coordinator", endless_scenario(), "--bind", "tcp://127.0.0.1:*",
                            "--out", folder, "--set", "duration=30 d");
    const char *endpoint = run_endpoint(coordinator);
    const char *names[] = {"weather", "forest", "recorder", "coupling", "alpha"};
    test_process nodes[EF_COUNT(names)];
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        nodes[i] = test_start_emberfed("node", names[i], "--connect", endpoint);
    }
    run_await_trace(folder, "{\"time\":200.0,");

    test_result twin = test_emberfed("node", "forest", "--connect", endpoint);
    assert_status(twin, 2);
    assert_contains(twin.err, test_format("that name is taken, by process %d", nodes[1].pid));
    test_result stranger = test_emberfed("node", "forrest", "--connect", endpoint);
    assert_status(stranger, 2);
    assert_contains(stranger.err, "no federate of that name; it has weather, forest,");
    test_result rival =
        test_emberfed("coordinator", endless_scenario(), "--bind", endpoint, "--out", run_folder());
    assert_status(rival, 1);
    assert_contains(rival.err, "Address already in use");

    run_signal(nodes[0].pid, SIGKILL);
    test_result result = test_wait(coordinator);
    assert_status(result, 1);
    assert_contains(result.err, "weather (process ");
    assert_contains(result.err, "lost its connection");
    test_wait(nodes[0]);
    for (size_t i = 1; i < EF_COUNT(names); i++) {
        test_result node = test_wait(nodes[i]);
        assert_status(node, 1);
        assert_contains(node.err, "the run ended early: weather");
    }
    assert_results_so_far(folder, "failed");
}

static void a_node_gives_up_on_a_coordinator_that_never_comes(void **state) {
    (void)state;
    const char *endpoint = test_format("ipc://%s/bus", test_folder());
    test_result result = test_emberfed("node", "forest", "--connect", endpoint, "--wait", "0.2");
    assert_status(result, 1);
    assert_contains(result.err, test_format("forest: no coordinator answered at %s", endpoint));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ctrl_c_keeps_the_results_so_far),
        cmocka_unit_test(ctrl_c_while_the_recorder_is_rebuilt_keeps_the_results_so_far),
        cmocka_unit_test(a_killed_federate_is_named),
        cmocka_unit_test(a_stuck_federate_is_named_with_what_it_was_asked),
        cmocka_unit_test(federates_die_with_a_killed_launcher),
        cmocka_unit_test(a_federate_that_never_comes_is_named),
        cmocka_unit_test(over_tcp_strangers_are_refused_and_a_lost_federate_ends_the_others),
        cmocka_unit_test(a_node_gives_up_on_a_coordinator_that_never_comes),
    };
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    setenv("TMPDIR", test_folder(), 1); /* a killed launcher cannot remove its own folder */
    return cmocka_run_group_tests(tests, NULL, NULL);
}
