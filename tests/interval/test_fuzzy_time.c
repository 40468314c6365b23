/* Fuzzy time advances, through the simulator. */
#include <stdlib.h>

#include "tests/devs/actor.h"
#include "tests/interval/draw.h"

enum {
    TRIALS = 100,
    CONFIDENCES = 20,
};

/* Runs "a", which follows `script`, beside "b", which follows `other` and hears nothing. Returns
 * the last stamp; on failure, `error` is set. */
static ef_stamp run(actor_script script, actor_script other, ef_simulator_options options,
                    ef_error *error) {
    ef_buffer log = {0};
    script.name = "a";
    other.name = "b";
    script.log = other.log = &log;
    ef_model *top = actor_group("top", (ef_model *[]){actor_new(script), actor_new(other), NULL});
    ef_simulator *simulator = ef_simulator_new(top, &options, error);
    ef_stamp last = {0};
    if (simulator != NULL && ef_simulator_run(simulator, INFINITY, error)) {
        last = ef_simulator_last_stamp(simulator);
    }
    ef_simulator_free(simulator);
    free(log.text);
    return last;
}

static ef_stamp run_alone(actor_script script, ef_defuzzifier method, double confidence) {
    ef_error error = {0};
    ef_simulator_options options = {.defuzzifier = method, .confidence = confidence};
    ef_stamp last = run(script, (actor_script){0}, options, &error);
    assert_ok(error.status == EF_OK, error);
    return last;
}

static actor_script once(ef_interval lifespan_s) {
    return (actor_script){.lifespans = {ef_after_fuzzy(lifespan_s)}, .lifespan_count = 1};
}

static void a_higher_confidence_never_schedules_earlier(void **state) {
    (void)state;
    ef_random random = ef_random_stream(3, "confidence");
    for (int trial = 0; trial < TRIALS; trial++) {
        actor_script script = {.lifespan_count = ACTOR_SCRIPT_LENGTH};
        ef_interval sum = ef_crisp(0.0);
        for (size_t i = 0; i < ACTOR_SCRIPT_LENGTH; i++) {
            script.lifespans[i] = ef_after_fuzzy(draw_interval(&random, 0, 100));
            sum = ef_interval_add(sum, script.lifespans[i].seconds);
        }
        for (ef_defuzzifier method = 0; method <= EF_DEFUZZIFY_MEAN_OF_CORE; method++) {
            double before_s = sum.low;
            for (int step = 0; step <= CONFIDENCES; step++) {
                ef_stamp last = run_alone(script, method, (double)step / CONFIDENCES);
                require(last.time_s >= before_s && last.time_s <= sum.high);
                require(last.validity >= 0.0 && last.validity <= 1.0);
                assert_interval(last.interval_s, sum, 0.0);
                before_s = last.time_s;
            }
        }
    }
}

static void crisp_lifespans_give_classic_devs_exactly(void **state) {
    (void)state;
    ef_random random = ef_random_stream(4, "crisp");
    for (int trial = 0; trial < TRIALS; trial++) {
        actor_script script = {.lifespan_count = ACTOR_SCRIPT_LENGTH};
        double clock_s = 0.0;
        for (size_t i = 0; i < ACTOR_SCRIPT_LENGTH; i++) {
            double lifespan_s = ef_random_uniform(&random, 0, 100);
            script.lifespans[i] = ef_after_fuzzy(ef_crisp(lifespan_s));
            clock_s += lifespan_s;
        }
        for (ef_defuzzifier method = 0; method <= EF_DEFUZZIFY_MEAN_OF_CORE; method++) {
            ef_stamp last = run_alone(script, method, ef_random_uniform(&random, 0, 1));
            require(last.time_s == clock_s && last.validity == 1.0 && last.fuzzy_steps == 0);
            assert_interval(last.interval_s, ef_crisp(clock_s), 0.0);
        }
    }
}

/* An eighth of the triangle (0, 2, 4) lies left of 1, where its membership is a half. */
static void the_last_stamp_joins_simultaneous_events_in_any_order(void **state) {
    (void)state;
    const ef_interval triangle = {0, 2, 2, 4};
    const actor_script scripts[] = {once(triangle), once(ef_crisp(1.0))};
    for (size_t first = 0; first < 2; first++) {
        ef_error error = {0};
        ef_stamp last = run(scripts[first], scripts[1 - first],
                            (ef_simulator_options){.confidence = 0.125}, &error);
        assert_interval(last.interval_s, (ef_interval){0, 1, 2, 4}, 0.0);
        assert_near(last.validity, 0.5, 0.0);
    }
}

static void an_unordered_lifespan_is_not_taken_for_crisp(void **state) {
    (void)state;
    ef_error error = {0};
    run(once((ef_interval){1, 5, 9, 1}), (actor_script){0}, (ef_simulator_options){0}, &error);
    assert_contains(error.message, "(1, 5, 9, 1) is negative, unordered");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_higher_confidence_never_schedules_earlier),
        cmocka_unit_test(crisp_lifespans_give_classic_devs_exactly),
        cmocka_unit_test(the_last_stamp_joins_simultaneous_events_in_any_order),
        cmocka_unit_test(an_unordered_lifespan_is_not_taken_for_crisp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
