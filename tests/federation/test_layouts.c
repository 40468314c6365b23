/* Fires with crews give the same results on every layout of processes. */
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "tests/federation/runs.h"

static const char *const federate_names[] = {"weather", "forest", "recorder", "coupling",
                                             "fis",     "alpha",  "bravo"};

static const char *scenario_with_crews(void) {
    return run_scenario(test_format(
        "agents = (\n"
        "  { name = \"alpha\"; kind = \"crew\"; count = 4; x = 410; y = 615; speed = 0.1;\n"
        "    tactic = \"patrol\"; rules = \"%s\"; },\n"
        "  { name = \"bravo\"; kind = \"crew\"; count = 2; x = 390; y = 600; start = \"2 min\";\n"
        "    speed = 0.2; tactic = \"patrol\"; movement = \"time\"; step = 20; } );",
        test_source("configs/crew.fcl")));
}

static const char *run(const char *scenario, const char *layout, const char *seed) {
    const char *folder = run_folder();
    assert_status(test_emberfed("run", scenario, "--out", folder, layout, "--set", seed, "--set",
                                "weather.generate={ step = \"3 min\"; }"),
                  0);
    return folder;
}

static void federated_lockstep_and_in_process_runs_are_identical(void **state) {
    (void)state;
    const char *scenario = scenario_with_crews();
    const char *seeds[] = {"seed=1", "seed=2"};
    const char *traces[EF_COUNT(seeds)];
    for (size_t i = 0; i < EF_COUNT(seeds); i++) {
        const char *federated = run(scenario, "--quiet", seeds[i]);
        const char *lockstep = run(scenario, "--lockstep", seeds[i]);
        assert_same_results(federated, lockstep);
        assert_same_results(federated, run(scenario, "--in-process", seeds[i]));
        assert_true(run_number(federated, "rounds") < run_number(lockstep, "rounds"));
        traces[i] = test_emberfed("trace", federated).out;
        assert_contains(traces[i], "ACTION_DIRECT");
        assert_contains(traces[i], "\"from\":\"fis\"");
    }
    assert_string_not_equal(traces[0], traces[1]);
}

static void federates_started_by_hand_in_any_order_give_the_same(void **state) {
    (void)state;
    const char *scenario = scenario_with_crews();
    const char *endpoint = test_format("ipc://%s/bus", test_folder());
    const char *folder = run_folder();
    test_process nodes[EF_COUNT(federate_names)];
    test_process coordinator = {0};
    for (size_t i = 0; i < EF_COUNT(nodes); i++) {
        nodes[i] = test_start_emberfed("node", federate_names[i], "--connect", endpoint);
        if (i == EF_COUNT(nodes) / 2) {
            coordinator =
                test_start_emberfed("coordinator", scenario, "--bind", endpoint, "--out", folder,
                                    "--set", "weather.generate={ step = \"3 min\"; }");
        }
    }
    assert_status(test_wait(coordinator), 0);
    for (size_t i = 0; i < EF_COUNT(nodes); i++) {
        assert_status(test_wait(nodes[i]), 0);
    }
    assert_same_results(folder, run(scenario, "--in-process", "seed=1"));
}

static void the_demo_uses_a_process_for_each_federate_and_matches_in_process(void **state) {
    (void)state;
    const char *demo = test_source("configs/demo.cfg");
    const char *federated = run_folder();
    const char *together = run_folder();
    test_result result = test_emberfed("run", demo, "--out", federated);
    assert_status(result, 0);
    assert_string_equal(result.err, "");
    assert_contains(result.out, federated);
    assert_contains(result.out, "Arrival at the village: earliest ");
    assert_status(test_emberfed("run", demo, "--out", together, "--in-process"), 0);
    assert_same_results(federated, together);
    assert_true(run_number(federated, "burned_cells") > 300);
    assert_true(run_number(federated, "burned_cells") < 2000);
    assert_near(run_number(federated, "overrun_agents"), 0.0, 0.0);
    assert_contains(result.out, "; contained at ");
    const char *first_hour =
        strstr(test_read(test_format("%s/timeline.csv", federated), NULL), "\n3600,");
    require(first_hour != NULL);
    assert_true(strtol(first_hour + strlen("\n3600,"), NULL, 10) > 50);

    json_t *summary = json_load_file(test_format("%s/summary.json", federated), 0, NULL);
    json_t *federates = json_object_get(summary, "federates");
    assert_true(json_array_size(federates) >= 9);
    for (size_t i = 1; i < json_array_size(federates); i++) {
        for (size_t j = 0; j < i; j++) {
            assert_false(json_equal(json_object_get(json_array_get(federates, i), "pid"),
                                    json_object_get(json_array_get(federates, j), "pid")));
        }
    }
    json_decref(summary);
}

static void rounds_do_not_grow_with_cells(void **state) {
    (void)state;
    const char *folder = run_folder();
    assert_status(test_emberfed("run", run_scenario(""), "--out", folder, "--set",
                                "landscape={ columns = 500; rows = 500; cell = 2; fuel = 1; }",
                                "--set", "duration=70 min"),
                  0);
    assert_true(run_number(folder, "burned_cells") > 20000);
    assert_true(run_number(folder, "rounds") < 200);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(federated_lockstep_and_in_process_runs_are_identical),
        cmocka_unit_test(federates_started_by_hand_in_any_order_give_the_same),
        cmocka_unit_test(the_demo_uses_a_process_for_each_federate_and_matches_in_process),
        cmocka_unit_test(rounds_do_not_grow_with_cells),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
