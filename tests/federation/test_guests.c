/* Users' programs as federates, and guests that come and go in a paced run. */
#include <signal.h>
#include <string.h>

#include "tests/federation/runs.h"

#define PROBE_SETTINGS(id)                                                                         \
    "kind = \"probe\"; settings = { style = 0; id = \"" id "\"; alone = true; };"

static const char *probe_program(void) {
    return test_program("../tests/bin/emberfed-probe");
}

static const char *scenario(const char *command) {
    return test_write(
        test_folder(), "guests.cfg",
        test_format(
            "duration = 600;\n"
            "federates = (\n"
            "  { name = \"host\"; command = [%s]; " PROBE_SETTINGS(
                "host") " },\n"
                        "  { name = \"guest\"; external = true; optional = true; " PROBE_SETTINGS(
                            "guest") " } );\n"
                                     "couplings = ( { from = \"guest.out0\"; to = \"host.in0\"; "
                                     "},\n"
                                     "  { from = \"host.out0\"; to = \"guest.in0\"; } );\n",
            command != NULL ? command : test_format("\"%s\"", probe_program())));
}

static test_process start_guest(const char *endpoint) {
    return test_start((const char *const[]){probe_program(), "guest", "--connect", endpoint, NULL});
}

static void a_guest_joins_leaves_and_is_replayed_at_the_same_times(void **state) {
    (void)state;
    const char *file = scenario(NULL);
    const char *folder = run_folder();
    test_process run = test_start_emberfed("run", file, "--out", folder, "--pace", "4");
    const char *endpoint = run_endpoint(run);
    run_await_status(folder, "\"state\": \"idle\"");
    test_process guest = start_guest(endpoint);
    run_await_trace(folder, "\"from\":\"guest\",\"port\":\"out0\"");
    run_signal(guest.pid, SIGKILL);
    test_wait(guest);
    run_await_text(run.err_path, "guest left at ");
    run_signal(run.pid, SIGINT);
    test_result result = test_wait(run);
    assert_status(result, 130);
    assert_contains(result.err, "guest joined at ");
    const char *before = test_emberfed("trace", folder).out;
    const char *leave = strstr(before, "{\"change\":\"leave\",\"name\":\"guest\"}");
    require(leave != NULL && strstr(before, "{\"change\":\"join\",\"name\":\"guest\"}") < leave);

    run = test_start_emberfed("resume", folder);
    guest = start_guest(run_endpoint(run));
    assert_status(test_wait(run), 0);
    assert_status(test_wait(guest), 0);
    const char *after = test_emberfed("trace", folder).out;
    assert_memory_equal(before, after, (size_t)(leave - before));
    assert_null(strstr(after + (leave - before), "\"to\":\"guest\""));

    const char *alone = run_folder();
    assert_status(test_emberfed("run", file, "--out", alone, "--in-process"), 0);
    assert_string_not_equal(run_text(folder, "probe host"), run_text(alone, "probe host"));
}

static void a_command_that_cannot_run_or_gives_up_is_named_and_not_retried(void **state) {
    (void)state;
    test_result result = test_emberfed("run", scenario("\"./absent\""), "--out", run_folder());
    assert_status(result, 2);
    assert_contains(result.err, "host: cannot run ./absent: No such file");
    result =
        test_emberfed("run", scenario("\"sh\", \"-c\", \"ls; exit 3\""), "--out", run_folder());
    assert_status(result, 1);
    assert_string_equal(result.err, "emberfed: host exited with status 3 before it said hello\n");
    assert_contains(result.out, "guests.cfg\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_guest_joins_leaves_and_is_replayed_at_the_same_times),
        cmocka_unit_test(a_command_that_cannot_run_or_gives_up_is_named_and_not_retried),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
