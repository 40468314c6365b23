/* Federates that loop, dawdle or die at a known event. Given a habit as its argument, this program
 * is such a federate. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emberfed/kind.h"
#include "emberfed/memory.h"
#include "lib/bus/socket.h"
#include "tests/federation/runs.h"

enum {
    TIMEOUT_S = 3,
    PATIENCE_TICKS = 60000 / EF_TICK_MS,
    NAP_US = 50000,
    SLOW_NAPS = (TIMEOUT_S + 1) * 1000000 / NAP_US,
};

static const char *habit;

static ef_advance time_advance(const void *state) {
    (void)state;
    return ef_after(1.0);
}

static void output(const void *state, ef_context *context) {
    (void)state;
    ef_send(context, 0, EF_WHOLE, "tick", strlen("tick"));
}

static void delta_int(void *state, ef_context *context) {
    (void)state;
    if (strcmp(habit, "dies") == 0) {
        raise(SIGKILL);
    }
    while (strcmp(habit, "loops") == 0) {
        usleep(NAP_US);
    }
    for (int i = 0; strcmp(habit, "dawdles") == 0 && i < SLOW_NAPS; i++) {
        usleep(NAP_US);
        ef_keep_alive(context);
    }
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)state;
    (void)elapsed_s;
    (void)bag;
    ef_resume(context);
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    static const ef_port in = {"in", "test.Bits", false};
    static const ef_port out = {"out", "test.Bits", false};
    static const ef_atomic_type type = {.inputs = &in,
                                        .input_count = 1,
                                        .delta_ext = delta_ext,
                                        .outputs = &out,
                                        .output_count = 1,
                                        .time_advance = time_advance,
                                        .output = output,
                                        .delta_int = delta_int};
    return ef_atomic_new(setup->name, &type, NULL, error);
}

static const char *this_program(void) {
    char *path = realpath("/proc/self/exe", NULL);
    require(path != NULL);
    const char *kept = test_format("%s", path);
    free(path);
    return kept;
}

static test_process start_with(const char *wanted, const char *folder) {
    const char *scenario = test_write(
        test_folder(), "habit.cfg",
        test_format("duration = 1.5; timeout = %d; federates = (\n"
                    "  { name = \"clock\"; kind = \"clock\"; command = [\"%s\", \"%s\"]; } );\n",
                    TIMEOUT_S, this_program(), wanted));
    return test_start_emberfed("run", scenario, "--out", folder);
}

static void a_looping_federate_is_named_and_a_slow_one_is_not_dropped(void **state) {
    (void)state;
    const char *folder = run_folder();
    test_process slow = start_with("dawdles", folder);
    test_result looping = test_wait(start_with("loops", run_folder()));
    assert_status(looping, 1);
    assert_contains(looping.err, "clock (process ");
    assert_contains(looping.err,
                    test_format("sent nothing for the timeout of %d s while running", TIMEOUT_S));
    test_result result = test_wait(slow);
    assert_status(result, 0);
    assert_string_equal(result.err, "");
    assert_true(run_number(folder, "closing_s") == 1.0);
}

static test_process start_guest(const char *wanted, test_process run) {
    return test_start((const char *const[]){this_program(), wanted, "guest", "--connect",
                                            run_endpoint(run), NULL});
}

static void a_guest_that_dies_while_a_resume_catches_up_is_waited_for(void **state) {
    (void)state;
    const char *scenario = test_write(
        test_folder(), "guest.cfg",
        test_format(
            "duration = 600; federates = (\n"
            "  { name = \"host\"; kind = \"clock\"; command = [\"%s\", \"behaves\"]; },\n"
            "  { name = \"guest\"; kind = \"clock\"; external = true; optional = true; } );\n"
            "couplings = ( { from = \"guest.out\"; to = \"host.in\"; } );\n",
            this_program()));
    const char *folder = run_folder();
    test_process run = test_start_emberfed("run", scenario, "--out", folder, "--pace=4");
    test_process guest = start_guest("behaves", run);
    run_await_trace(folder, "\"from\":\"guest\",\"port\":\"out\"");
    run_signal(run.pid, SIGINT);
    assert_status(test_wait(run), 130);
    test_wait(guest);

    run = test_start_emberfed("resume", folder);
    assert_status(test_wait(start_guest("dies", run)), 128 + SIGKILL);
    assert_contains(run_await_text(run.err_path, "lost its connection"), "guest (process ");
    guest = start_guest("behaves", run);
    assert_status(test_wait(run), 0);
    assert_status(test_wait(guest), 0);
    assert_null(strstr(test_emberfed("trace", folder).out, "\"leave\""));
}

static void a_node_says_hello_again_if_the_coordinator_dies_before_answering(void **state) {
    (void)state;
    const char *endpoint = test_format("ipc://%s/bus", test_folder());
    test_process node = test_start_emberfed("node", "forest", "--connect", endpoint);
    for (int life = 0; life < 2; life++) {
        ef_error error = {0};
        ef_socket *coordinator = ef_socket_bind(endpoint, (ef_access){0}, &error);
        assert_ok(coordinator, error);
        const Emberfed__Frame *frame = NULL;
        for (int tick = 0; frame == NULL && tick < PATIENCE_TICKS; tick++) {
            ef_socket_receive(coordinator, &(ef_peer){0}, &frame);
        }
        require(frame != NULL && frame->hello != NULL);
        ef_socket_close(coordinator, false);
    }
    run_signal(node.pid, SIGKILL);
    assert_contains(test_wait(node).err, "has gone; waiting 60 s for it");
}

int main(int argc, char **argv) {
    if (argc > 1) {
        const ef_kind *kind = &(ef_kind){"clock", create};
        habit = argv[1];
        return ef_node_main(argc - 1, argv + 1, &kind, 1);
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_looping_federate_is_named_and_a_slow_one_is_not_dropped),
        cmocka_unit_test(a_guest_that_dies_while_a_resume_catches_up_is_waited_for),
        cmocka_unit_test(a_node_says_hello_again_if_the_coordinator_dies_before_answering),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
