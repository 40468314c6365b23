/* Killed processes, Ctrl-C and `resume` change no result. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emberfed/memory.h"
#include "emberfed/random.h"
#include "tests/federation/runs.h"

static const char *const victims[] = {"forest",  "recorder", "coordinator", "coupling", "alpha",
                                      "weather", "fis",      "manager",     "bravo",    "tanker"};

static const char *scenario;
static const char *undisturbed;
static size_t journal_size;

/* A paced run lasts long enough to be disturbed at any point, however fast the machine. */
#define PACE "--pace=1500"

static int run_undisturbed(void **state) {
    (void)state;
    setenv("TMPDIR", test_folder(), 1); /* a killed launcher cannot remove its own folder */
    scenario = run_scenario(test_format(
        "agents = ( { name = \"alpha\"; count = 4; x = 410; y = 615; speed = 0.3;\n"
        "    tactic = \"patrol\"; rules = \"%s\"; },\n"
        "  { name = \"bravo\"; x = 250; y = 600; tactic = \"managed\"; line_rate = 0.3; },\n"
        "  { name = \"tanker\"; kind = \"tanker\"; x = 50; y = 50; } );\n"
        "manager = { policy = \"optimise\"; margin = 120; };",
        test_source("configs/crew.fcl")));
    undisturbed = run_folder();
    assert_status(test_emberfed("run", scenario, "--out", undisturbed, "--in-process", "--set",
                                "weather.generate={ step = 200; }"),
                  0);
    test_read(test_format("%s/journal", undisturbed), &journal_size);
    return 0;
}

static test_process start(const char *folder) {
    return test_start_emberfed("run", scenario, "--out", folder, PACE, "--set",
                               "weather.generate={ step = 200; }");
}

/* True if the kill came in time to matter. */
static bool kill_once(const char *victim, size_t at_size) {
    const char *folder = run_folder();
    test_process run = start(folder);
    run_await_journal(folder, at_size);
    bool is_coordinator = strcmp(victim, "coordinator") == 0;
    pid_t pid = is_coordinator ? run.pid : run_child(run, victim);
    if (pid > 0) {
        kill(pid, SIGKILL);
    }
    test_result result = test_wait(run);
    bool mattered = strstr(result.err, "restarting it") != NULL;
    if (is_coordinator) {
        result = test_emberfed("resume", folder);
        mattered = strstr(result.out, "complete already") == NULL;
    }
    assert_status(result, 0);
    assert_same_results(undisturbed, folder);
    return mattered;
}

/* EMBERFED_KILLS=100 makes a long trial of it. */
static void a_kill_at_a_random_time_changes_nothing(void **state) {
    (void)state;
    const char *wanted = getenv("EMBERFED_KILLS");
    size_t kills = wanted == NULL ? EF_COUNT(victims) : strtoul(wanted, NULL, 10);
    ef_random random = ef_random_stream(1, "chaos");
    size_t mattered = 0;
    for (size_t i = 0; i < kills; i++) {
        size_t at_size = (size_t)((double)journal_size * ef_random_uniform(&random, 0.02, 0.9));
        mattered += kill_once(victims[i % EF_COUNT(victims)], at_size) ? 1 : 0;
    }
    print_message("%zu kills, of which %zu came before the process had finished\n", kills,
                  mattered);
    assert_true(mattered > kills / 2);
}

static void resume_carries_on_after_ctrl_c_and_a_torn_record(void **state) {
    (void)state;
    const char *folder = run_folder();
    test_process run = test_start_emberfed("run", scenario, "--out", folder, "--pace=20", "--set",
                                           "weather.generate={ step = 200; }");
    run_await_trace(folder, "ACTION_DIRECT");
    const char *status = run_await_status(folder, "\"status\": \"running\"");
    assert_contains(status, test_format("\"pid\": %d,", run_child(run, "forest")));
    assert_contains(test_emberfed("status", folder).out, "of 1800 s of simulated time");
    assert_contains(test_emberfed("resume", folder).err, "a run is under way there");
    assert_contains(test_emberfed("run", scenario, "--out", folder, "--force").err, "under way");
    run_signal(run.pid, SIGINT);
    assert_status(test_wait(run), 130);
    assert_contains(test_emberfed("status", folder).out, "emberfed resume");

    size_t size = 0;
    const char *journal = test_format("%s/journal", folder);
    test_read(journal, &size);
    assert_int_equal(truncate(journal, (off_t)size - 45), 0);
    assert_status(test_emberfed("resume", folder, "--in-process"), 0);
    assert_same_results(undisturbed, folder);
    assert_contains(test_emberfed("resume", folder).out, "complete already");
}

static void resume_refuses_changed_inputs(void **state) {
    (void)state;
    const char *inputs = test_folder();
    const char *table = test_write(inputs, "wind.csv", "time,wind_speed\n0,2\n600,3\n");
    const char *folder = run_folder();
    test_process run = test_start_emberfed("run", scenario, "--out", folder, "--pace=1", "--set",
                                           test_format("weather.file=%s", table));
    run_await_status(folder, "\"state\": \"idle\"");
    run_signal(run.pid, SIGKILL);
    test_wait(run);
    assert_contains(test_emberfed("status", folder).out, "The run is crashed");
    test_write(inputs, "wind.csv", "time,wind_speed\n0,2\n600,4\n");
    test_result result = test_emberfed("resume", folder);
    assert_status(result, 2);
    assert_contains(result.err, "changed since the run began (what weather is given as `rows`)");
}

static void processes_started_by_hand_outlive_each_other(void **state) {
    (void)state;
    const char *names[] = {"forest", "recorder", "coupling", "alpha", "weather",
                           "fis",    "manager",  "bravo",    "tanker"};
    const char *endpoint = test_format("ipc://%s/bus", test_folder());
    const char *folder = run_folder();
    const char *arguments[] = {test_program("emberfed"),
                               "coordinator",
                               scenario,
                               "--bind",
                               endpoint,
                               "--out",
                               folder,
                               "--resume",
                               "--set",
                               "weather.generate={ step = 200; }",
                               "--pace=20",
                               NULL};
    test_process coordinator = test_start(arguments);
    test_process nodes[EF_COUNT(names)];
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        nodes[i] = test_start_emberfed("node", names[i], "--connect", endpoint);
    }
    run_await_trace(folder, "ACTION_DIRECT");
    run_signal(nodes[0].pid, SIGKILL);
    test_wait(nodes[0]);
    nodes[0] = test_start_emberfed("node", names[0], "--connect", endpoint);
    run_await_status(folder, test_format("\"pid\": %d,", nodes[0].pid));
    assert_contains(test_read(coordinator.err_path, NULL), "waiting for it to restart (1 of 3)");

    run_signal(coordinator.pid, SIGKILL);
    test_wait(coordinator);
    arguments[EF_COUNT(arguments) - 2] = NULL;
    assert_status(test_wait(test_start(arguments)), 0);
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        assert_status(test_wait(nodes[i]), 0);
    }
    assert_same_results(undisturbed, folder);
}

/* The first is held still in mid-run, so that the second's whole life lies within its own. */
static void two_runs_at_once_do_not_meet(void **state) {
    (void)state;
    const char *folders[] = {run_folder(), run_folder()};
    test_process first = start(folders[0]);
    run_await_journal(folders[0], journal_size / 10);
    run_signal(first.pid, SIGSTOP);
    test_result second = test_emberfed("run", scenario, "--out", folders[1], "--set",
                                       "weather.generate={ step = 200; }");
    run_signal(first.pid, SIGCONT);
    test_result results[] = {test_wait(first), second};
    for (size_t i = 0; i < EF_COUNT(results); i++) {
        assert_status(results[i], 0);
        assert_null(strstr(results[i].err, "refused"));
        assert_null(strstr(results[i].err, "restarting"));
        assert_same_results(undisturbed, folders[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_kill_at_a_random_time_changes_nothing),
        cmocka_unit_test(resume_carries_on_after_ctrl_c_and_a_torn_record),
        cmocka_unit_test(resume_refuses_changed_inputs),
        cmocka_unit_test(processes_started_by_hand_outlive_each_other),
        cmocka_unit_test(two_runs_at_once_do_not_meet),
    };
    return cmocka_run_group_tests(tests, run_undisturbed, NULL);
}
