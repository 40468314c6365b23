/* CURVE on the bus: who gets in, and what the others are told. */
#include <sys/stat.h>

#include "emberfed/memory.h"
#include "tests/federation/runs.h"

static const char *make_keys(const char *client) {
    const char *folder = test_format("%s/keys", test_folder());
    assert_status(test_emberfed("keygen", folder, client), 0);
    return folder;
}

static const char *read_in(const char *folder, const char *name) {
    return test_read(test_format("%s/%s", folder, name), NULL);
}

static void keygen_keeps_secrets_private_and_replaces_nothing(void **state) {
    (void)state;
    const char *keys = make_keys(NULL);
    const char *before = read_in(keys, "coordinator.key");
    struct stat status;
    assert_int_equal(stat(test_format("%s/client.key", keys), &status), 0);
    assert_int_equal(status.st_mode & ALLPERMS, S_IRUSR | S_IWUSR);
    assert_contains(test_emberfed("keygen", keys, "--client", "scout").out, "Kept");
    assert_string_equal(read_in(keys, "coordinator.key"), before);
    assert_string_not_equal(read_in(keys, "allowed/scout.pub"),
                            read_in(keys, "allowed/client.pub"));
}

static void assert_kept_out(test_result result, const char *cause) {
    assert_status(result, 1);
    assert_contains(result.err, cause);
}

static void only_listed_keys_get_in_and_the_result_is_the_same(void **state) {
    (void)state;
    const char *keys = make_keys(NULL);
    assert_status(test_emberfed("keygen", keys, "--client", "forest"), 0);
    const char *scenario = run_scenario("timeout = 600;");
    const char *folder = run_folder();
    test_process coordinator = test_start_emberfed("coordinator", scenario, "--out", folder,
                                                   "--bind", "tcp://127.0.0.1:*", "--keys", keys);
    const char *endpoint = run_endpoint(coordinator);

    const char *strangers = make_keys(NULL);
    assert_kept_out(test_emberfed("node", "forest", "--connect", endpoint), "it wants keys");
    assert_kept_out(test_emberfed("node", "forest", "--connect", endpoint, "--keys", strangers),
                    "coordinator.pub is the wrong key");
    test_write(strangers, "coordinator.pub", read_in(keys, "coordinator.pub"));
    assert_kept_out(test_emberfed("node", "forest", "--connect", endpoint, "--keys", strangers),
                    "refused its key");
    assert_contains(run_await_status(folder, "\"forest\""),
                    "\"name\": \"forest\",\n      \"pid\": null");

    const char *names[] = {"weather", "forest", "recorder"};
    test_process nodes[EF_COUNT(names)];
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        nodes[i] = test_start_emberfed("node", names[i], "--connect", endpoint, "--keys", keys);
    }
    assert_status(test_wait(coordinator), 0);
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        assert_status(test_wait(nodes[i]), 0);
    }
    const char *local = run_folder();
    assert_status(test_emberfed("run", scenario, "--out", local, "--bind", "tcp://127.0.0.1:*",
                                "--keys", keys),
                  0);
    assert_same_results(folder, local);
}

static void a_missing_or_broken_key_file_is_bad_input(void **state) {
    (void)state;
    const char *keys = make_keys("--client=other");
    const char *endpoint = test_format("ipc://%s/bus", test_folder());
    test_result result = test_emberfed("node", "forest", "--connect", endpoint, "--keys", keys);
    assert_status(result, 2);
    assert_contains(result.err, "client.key: cannot read the key");
    test_write(keys, "coordinator.pub", "# a comment\nshort\n");
    result = test_emberfed("node", "other", "--connect", endpoint, "--keys", keys);
    assert_status(result, 2);
    assert_contains(result.err, "coordinator.pub: does not hold a key");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keygen_keeps_secrets_private_and_replaces_nothing),
        cmocka_unit_test(only_listed_keys_get_in_and_the_result_is_the_same),
        cmocka_unit_test(a_missing_or_broken_key_file_is_bad_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
