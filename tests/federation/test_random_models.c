/* Seeded random coupled models give the same result on every layout. The oracle is the same models
 * as children of one coupled model, in a simulator that knows nothing of windows or federates. */
#include <stdlib.h>
#include <string.h>

#include "emberfed/random.h"
#include "emberfed/simulator.h"
#include "tests/federation/harness.h"
#include "tests/federation/probe.h"

#define DURATION_S 12.0
#define CONFIDENCE 0.3

enum {
    MOST_MODELS = 8,
    MOST_COUPLINGS = 12,
    IN_PROCESS_SEEDS = 300,
    FEDERATED_SEEDS = 10,
    DEATHS = 4,
};

static const ef_kind *const kinds[] = {&probe_kind};

typedef struct {
    ef_plan plan;
    ef_plan_federate federates[MOST_MODELS];
    ef_plan_coupling couplings[MOST_COUPLINGS];
} random_plan;

static size_t pick(ef_random *random, size_t count) {
    return (size_t)ef_random_below(random, count);
}

static void make_plan(random_plan *self, uint64_t seed, bool alone) {
    ef_random random = ef_random_stream(seed, "plan");
    size_t senders = 2 + pick(&random, MOST_MODELS - 2);
    size_t executives = seed % 3;
    for (size_t i = 0; i <= senders; i++) {
        int style = i < executives ? PROBE_EXECUTIVE : (int)pick(&random, PROBE_SINK);
        const char *name = test_format("m%zu", i);
        const char *settings =
            test_format("{\"style\":%d, \"id\":\"%s\", \"peers\":%zu, \"alone\":%s}",
                        i == senders ? PROBE_SINK : style, name, senders, alone ? "true" : "false");
        self->federates[i] = (ef_plan_federate){
            .name = name, .kind = "probe", .settings = settings, .executive = i < executives};
    }
    size_t couplings = 1 + pick(&random, MOST_COUPLINGS);
    for (size_t i = 0; i < couplings; i++) {
        size_t from = pick(&random, senders);
        size_t to = (from + 1 + pick(&random, senders)) % (senders + 1);
        ef_address source = {self->federates[from].name, NULL, EF_WHOLE};
        source.port = probe_outputs[pick(&random, PROBE_PORTS)].name;
        source.part = (ef_part)pick(&random, PROBE_PARTS + 1) - 1;
        ef_address target = {self->federates[to].name, probe_inputs[i % 2].name, (ef_part)i - 1};
        self->couplings[i] = (ef_plan_coupling){.from = source, .to = target};
    }
    self->plan = (ef_plan){
        .name = "random",
        .duration_s = DURATION_S,
        .seed = seed,
        .confidence = CONFIDENCE,
        .timeout_s = 60.0,
        .restarts = DEATHS,
        .federates = self->federates,
        .federate_count = senders + 1,
        .couplings = self->couplings,
        .coupling_count = couplings,
    };
}

typedef struct {
    uint64_t seed;
    double now_s;
    json_t *reports;
} oracle;

static ef_model *oracle_create(void *host, const ef_change *change, ef_error *error) {
    const oracle *self = host;
    ef_setup setup = {.name = change->name, .seed = self->seed, .start_s = self->now_s};
    setup.settings = json_loads(change->settings, 0, NULL);
    ef_model *model = probe_kind.create(&setup, error);
    json_decref(setup.settings);
    return model;
}

static bool oracle_report(void *host, const char *json, ef_error *error) {
    (void)error;
    return json_object_update_new(((oracle *)host)->reports, json_loads(json, 0, NULL)) == 0;
}

static json_t *run_oracle(uint64_t seed) {
    random_plan made;
    make_plan(&made, seed, false);
    oracle self = {.seed = seed, .reports = json_object()};
    ef_error error = {0};
    ef_model *top = ef_coupled_new("top", &error);
    for (size_t i = 0; i < made.plan.federate_count; i++) {
        ef_change wanted = {.name = made.federates[i].name, .settings = made.federates[i].settings};
        assert_ok(ef_coupled_add(top, oracle_create(&self, &wanted, &error), &error), error);
    }
    for (size_t i = 0; i < made.plan.coupling_count; i++) {
        assert_ok(ef_coupled_couple(top, made.couplings[i].from, made.couplings[i].to, &error),
                  error);
    }
    ef_simulator_options options = {.confidence = CONFIDENCE,
                                    .host = &self,
                                    .create = oracle_create,
                                    .on_report = oracle_report};
    ef_simulator *simulator = ef_simulator_new(top, &options, &error);
    assert_ok(simulator, error);
    while (ef_simulator_next(simulator).time_s <= DURATION_S) {
        self.now_s = ef_simulator_next(simulator).time_s;
        assert_ok(ef_simulator_run(simulator, self.now_s, &error), error);
    }
    assert_ok(ef_simulator_finish(simulator, &(ef_ending){EF_OK, DURATION_S, "{}"}, &error), error);
    ef_simulator_free(simulator);
    return self.reports;
}

typedef struct {
    const char *trace;
    json_int_t rounds;
    json_int_t restarts;
    const char *folder;
} layout_result;

static layout_result check_against(json_t *expected, uint64_t seed, harness_outcome outcome) {
    if (outcome.error.status != EF_OK) {
        test_fail("seed %llu: %s", (unsigned long long)seed, outcome.error.message);
    }
    const char *key = NULL;
    json_t *hash = NULL;
    json_object_foreach(expected, key, hash) {
        if (!json_equal(hash, json_object_get(outcome.summary, key))) {
            test_fail("seed %llu: %s differs from the oracle", (unsigned long long)seed, key);
        }
    }
    json_int_t rounds = json_integer_value(json_object_get(outcome.summary, "rounds"));
    json_int_t restarts = 0;
    size_t index = 0;
    json_t *federate = NULL;
    json_array_foreach(json_object_get(outcome.summary, "federates"), index, federate) {
        restarts += json_integer_value(json_object_get(federate, "restarts"));
    }
    json_decref(outcome.summary);
    return (layout_result){harness_trace(outcome.folder), rounds, restarts, outcome.folder};
}

static layout_result run_against(json_t *expected, uint64_t seed, federation_link *link,
                                 bool lockstep) {
    random_plan made;
    make_plan(&made, seed, true);
    return check_against(expected, seed, harness_run(&made.plan, link, lockstep));
}

static void windows_and_lockstep_match_one_simulator_in_any_order_of_arrival(void **state) {
    (void)state;
    static const char *const features[] = {"add_coupling", "remove_coupling", "add_model",
                                           "remove_model", "\"microstep\":3", "\"validity\":0."};
    size_t seen[EF_COUNT(features)] = {0};
    json_int_t window_rounds = 0;
    json_int_t lockstep_rounds = 0;
    for (uint64_t seed = 1; seed <= IN_PROCESS_SEEDS; seed++) {
        json_t *expected = run_oracle(seed);
        layout_result windows =
            run_against(expected, seed, harness_link(kinds, 1, seed, NULL), false);
        layout_result lockstep =
            run_against(expected, seed, harness_link(kinds, 1, seed, NULL), true);
        json_decref(expected);
        require(strcmp(windows.trace, lockstep.trace) == 0);
        window_rounds += windows.rounds;
        lockstep_rounds += lockstep.rounds;
        for (size_t i = 0; i < EF_COUNT(features); i++) {
            seen[i] += strstr(windows.trace, features[i]) != NULL ? 1 : 0;
        }
    }
    for (size_t i = 0; i < EF_COUNT(features); i++) {
        assert_in_range(seen[i], IN_PROCESS_SEEDS / 10, IN_PROCESS_SEEDS);
    }
    assert_true(window_rounds < lockstep_rounds);
}

static void processes_match_one_simulator(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= FEDERATED_SEEDS; seed++) {
        json_t *expected = run_oracle(seed);
        ef_error error = {0};
        const char *programs = test_program("../tests/bin");
        layout_result apart = run_against(
            expected, seed, link_launching_new(programs, (ef_access){0}, &error), seed % 4 == 0);
        layout_result together =
            run_against(expected, seed, link_direct_new(kinds, 1, NULL, &error), false);
        json_decref(expected);
        require(strcmp(apart.trace, together.trace) == 0);
    }
}

static void deaths_and_torn_journals_change_nothing(void **state) {
    (void)state;
    json_int_t restarts = 0;
    for (uint64_t seed = 1; seed <= IN_PROCESS_SEEDS / 2; seed++) {
        json_t *expected = run_oracle(seed);
        layout_result calm = run_against(expected, seed, harness_link(kinds, 1, seed, NULL), false);
        unsigned frames = 1 + (unsigned)calm.rounds / (seed % 2 == 0 ? 2 : 8);
        federation_link *mortal =
            harness_make_mortal(harness_link(kinds, 1, seed, NULL), DEATHS, frames);
        layout_result stormy = run_against(expected, seed, mortal, seed % 5 == 0);
        require(strcmp(calm.trace, stormy.trace) == 0);
        restarts += stormy.restarts;

        size_t size = 0;
        const char *bytes = test_read(test_format("%s/journal", stormy.folder), &size);
        size_t header = (size_t)(strlen("Emberfed journal\n") + 12 + (uint8_t)bytes[17]) +
                        (size_t)256 * (uint8_t)bytes[18];
        ef_random random = ef_random_stream(seed, "tear");
        random_plan made;
        make_plan(&made, seed, true);
        mortal = harness_make_mortal(harness_link(kinds, 1, seed, NULL), seed % 2, frames);
        harness_outcome resumed =
            harness_resume(&made.plan, mortal, bytes, header + pick(&random, size - header));
        require(strcmp(calm.trace, check_against(expected, seed, resumed).trace) == 0);
        json_decref(expected);
    }
    assert_true(restarts > IN_PROCESS_SEEDS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(windows_and_lockstep_match_one_simulator_in_any_order_of_arrival),
        cmocka_unit_test(deaths_and_torn_journals_change_nothing),
        cmocka_unit_test(processes_match_one_simulator),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
