/* How far a federate may go in one window. */
#include <stdlib.h>

#include "tests/devs/actor.h"
#include "tests/federation/ring.h"
#include "tests/federation/runs.h"

enum {
    STEPS = 100,
    SEEDS = 6
};

static ring_outcome run_ring(int federates, double period_s, uint64_t seed, unsigned deaths) {
    static const ef_kind *const kinds[] = {&stepper_kind};
    federation_link *link = harness_link(kinds, 1, seed, NULL);
    return ring_run((ring){federates, STEPS, .step_s = 0.1, .period_s = period_s},
                    deaths > 0 ? harness_make_mortal(link, deaths, STEPS / 2) : link);
}

static void a_period_saves_one_of_a_steps_two_rounds_and_changes_nothing(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        int federates = seed % 2 == 0 ? 2 : RING_LIMIT;
        ring_outcome runs[] = {run_ring(federates, 0.0, seed, 0), run_ring(federates, 0.1, seed, 0),
                               run_ring(federates, 0.1, seed, 2)};
        for (size_t i = 0; i < EF_COUNT(runs); i++) {
            assert_ok(runs[i].error.status == EF_OK, runs[i].error);
            assert_string_equal(harness_trace(runs[i].folder), harness_trace(runs[0].folder));
        }
        assert_true(runs[0].rounds >= 2.0);
        assert_true(runs[1].rounds < 1.05);
    }
}

static void a_wrong_period_is_named(void **state) {
    (void)state;
    assert_contains(run_ring(2, 0.25, 1, 0).error.message, "after promising not to until 0.25 s");
    assert_contains(run_ring(2, -1.0, 1, 0).error.message, "a period must be finite and above 0");
}

/* In lockstep a window ends after each transition, with a done that no longer has the promise. */
static void a_later_done_cannot_take_a_promise_back(void **state) {
    (void)state;
    static const ef_kind *const kinds[] = {&stepper_kind};
    ring shape = {2, STEPS, .step_s = 0.1, .period_s = 0.25, .lockstep = true};
    assert_contains(ring_run(shape, harness_link(kinds, 1, 1, NULL)).error.message,
                    "after promising not to until 0.25 s");
    shape.period_s = shape.step_s;
    ring_outcome kept = ring_run(shape, harness_link(kinds, 1, 1, NULL));
    assert_ok(kept.error.status == EF_OK, kept.error);
}

static ef_buffer happened;

static void couple_at_first(ef_context *context) {
    static bool coupled;
    if (!coupled) {
        ef_add_coupling(context, (ef_address){"a", "out", EF_WHOLE},
                        (ef_address){"b", "in", EF_WHOLE});
    }
    coupled = true;
}

static ef_model *create_actor(const ef_setup *setup, ef_error *error) {
    (void)error;
    static ef_buffer *const log = &happened;
    return actor_new(setup->name[0] == 'a'
                         ? (actor_script){"a",
                                          log,
                                          {ef_after(1), ef_after(0), ef_after(0)},
                                          3,
                                          EF_WHOLE,
                                          .has_delta_con = true,
                                          .on_int = couple_at_first}
                         : (actor_script){"b", log, .part = EF_WHOLE, .echoes = true});
}

/* The coupling is made in microstep 0, `a` uses it in 1, and the answer comes in 2. */
static void an_executive_hears_the_first_answer_through_its_new_coupling(void **state) {
    (void)state;
    static const ef_kind kind = {"actor", create_actor};
    const ef_plan_federate federates[] = {{"a", "actor", "{}", .executive = true},
                                          {"b", "actor", .settings = "{}"}};
    const ef_plan_coupling back = {{"b", "out", EF_WHOLE}, {"a", "in", EF_WHOLE}, NULL};
    ef_plan plan = {.name = "two",
                    .duration_s = 2.0,
                    .timeout_s = 60.0,
                    .federates = federates,
                    .federate_count = EF_COUNT(federates),
                    .couplings = &back,
                    .coupling_count = 1};
    const ef_kind *const kinds[] = {&kind};
    harness_outcome outcome = harness_run(&plan, harness_link(kinds, 1, 1, NULL), false);
    json_decref(outcome.summary);
    assert_ok(outcome.error.status == EF_OK, outcome.error);
    assert_contains(happened.text, "a:con@1(b)");
    free(happened.text);
}

/* Those of the crew, the coupling manager and the forest. Lockstep takes no promise on trust. */
static void a_crossing_is_three_rounds_though_the_fire_has_events_between_crossings(void **state) {
    (void)state;
    const char *scenario = test_write(
        test_folder(), "walk.cfg",
        "duration = 6000; results = { step = 3000; };\n"
        "landscape = { columns = 80; rows = 80; cell = 30; fuel = 1; };\n"
        "weather = { wind_speed = 3; wind_from = 253; moisture = { dead_1h = 6; dead_10h = 7;\n"
        "  dead_100h = 8; herb = 60; woody = 90; }; };\n"
        "ignitions = ( { x = 400; y = 400; }, { x = 400; y = 1000; time = 7; } );\n"
        "agents = ( { name = \"a\"; x = 2000; y = 2000; heading = 5; speed = 1; } );\n");
    const char *folders[] = {run_folder(), run_folder()};
    assert_status(test_emberfed("run", scenario, "--out", folders[0], "--in-process"), 0);
    assert_status(test_emberfed("run", scenario, "--out", folders[1], "--in-process", "--lockstep"),
                  0);
    assert_same_results(folders[0], folders[1]);
    double crossings = run_number(folders[0], "cell_crossings");
    assert_true(crossings > 150 && run_number(folders[0], "burned_cells") > crossings);
    assert_true(run_number(folders[0], "rounds") < 3.4 * crossings);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_period_saves_one_of_a_steps_two_rounds_and_changes_nothing),
        cmocka_unit_test(a_wrong_period_is_named),
        cmocka_unit_test(a_later_done_cannot_take_a_promise_back),
        cmocka_unit_test(an_executive_hears_the_first_answer_through_its_new_coupling),
        cmocka_unit_test(a_crossing_is_three_rounds_though_the_fire_has_events_between_crossings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
