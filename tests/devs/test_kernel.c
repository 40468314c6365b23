/* The expected logs are worked out from the Parallel DEVS definition. */
#include <stdlib.h>
#include <string.h>

#include "tests/devs/actor.h"

static ef_buffer happened;

#define ACTOR(actor_name, ...)                                                                     \
    actor_new((actor_script){.name = (actor_name), .log = &happened, __VA_ARGS__})
#define LIFESPANS(...)                                                                             \
    .lifespans = {__VA_ARGS__}, .lifespan_count = EF_COUNT(((ef_advance[]){__VA_ARGS__}))
#define PASSIVE .lifespan_count = 0
#define GROUP(name, ...) actor_group(name, (ef_model *const[]){__VA_ARGS__, NULL})

static const ef_address a_out = {"a", "out", EF_WHOLE};
static const ef_address b_in = {"b", "in", EF_WHOLE};

static ef_model *create(void *host, const ef_change *change, ef_error *error) {
    (void)host;
    (void)error;
    assert_string_equal(change->kind, "ticker");
    return ACTOR("new", LIFESPANS(ef_after(0), ef_after(2)));
}

/* Returns the log, or the error that stopped the run. */
static const char *run(ef_model *model) {
    ef_error error = {0};
    ef_simulator_options options = {.confidence = 0.125, .create = create};
    ef_simulator *simulator = ef_simulator_new(model, &options, &error);
    bool ok = simulator != NULL && ef_simulator_run(simulator, INFINITY, &error);
    ef_simulator_free(simulator);
    const char *result = test_format("%s", ok ? happened.text : error.message);
    free(happened.text);
    happened = (ef_buffer){0};
    return result;
}

static void simultaneous_outputs_arrive_as_one_bag_in_order_of_name(void **state) {
    (void)state;
    ef_model *top = GROUP("top", ACTOR("z", LIFESPANS(ef_after(2))), ACTOR("m", PASSIVE),
                          ACTOR("a", LIFESPANS(ef_after(2), ef_after(3))));
    actor_couple(top, "z", EF_WHOLE, "m", EF_WHOLE);
    actor_couple(top, "a", EF_WHOLE, "m", EF_WHOLE);
    assert_string_equal(run(top), "a:int@2 z:int@2 m:ext@2+2(a,z) a:int@5 m:ext@5+3(a) ");
}

static void a_tie_is_internal_then_external_unless_the_model_has_delta_con(void **state) {
    (void)state;
    ef_model *top = GROUP("top", ACTOR("a", LIFESPANS(ef_after(1), ef_after(4))),
                          ACTOR("b", LIFESPANS(ef_after(1)), .has_delta_con = true));
    actor_couple(top, "a", EF_WHOLE, "b", EF_WHOLE);
    actor_couple(top, "b", EF_WHOLE, "a", EF_WHOLE);
    assert_string_equal(run(top), "a:int@1 a:ext@1+0(b) b:con@1(a) a:int@5 b:ext@5+4(a) ");
}

static void a_zero_delay_goes_in_the_next_microstep(void **state) {
    (void)state;
    ef_model *top = GROUP("top", ACTOR("a", LIFESPANS(ef_after(1))), ACTOR("b", .echoes = true),
                          ACTOR("c", PASSIVE));
    actor_couple(top, "a", EF_WHOLE, "b", EF_WHOLE);
    actor_couple(top, "a", EF_WHOLE, "c", EF_WHOLE);
    actor_couple(top, "b", EF_WHOLE, "c", EF_WHOLE);
    assert_string_equal(run(top), "a:int@1 b:ext@1+1(a) c:ext@1+1(a) b:int@1 c:ext@1+0(b) ");
}

static void parts_pick_their_way_through_nested_models(void **state) {
    (void)state;
    ef_model *senders = GROUP("senders", ACTOR("a", LIFESPANS(ef_after(1))),
                              ACTOR("b", LIFESPANS(ef_after(2)), .part = 2));
    actor_couple(senders, "a", EF_WHOLE, NULL, 1);
    actor_couple(senders, "b", EF_WHOLE, NULL, EF_WHOLE);
    ef_model *takers = GROUP("takers", ACTOR("x", PASSIVE), ACTOR("y", PASSIVE));
    actor_couple(takers, NULL, 1, "x", EF_WHOLE);
    actor_couple(takers, NULL, 2, "y", 9);
    ef_model *top = GROUP("top", senders, takers);
    actor_couple(top, "senders", EF_WHOLE, "takers", EF_WHOLE);
    assert_string_equal(run(top), "a:int@1 x:ext@1+1(a[1]) b:int@2 y:ext@2+2(b[9]) ");
}

enum {
    CROWD = 1100 /* whose square is more than the kernel keeps in its table of couplings */
};

static void check_crowd(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)context;
    (void)elapsed_s;
    assert_int_equal(bag->count, CROWD);
    for (size_t i = 1; i < bag->count; i++) {
        require(strcmp(bag->messages[i - 1].source, bag->messages[i].source) < 0);
    }
    ++*(size_t *)state;
}

static ef_advance never(const void *state) {
    (void)state;
    return ef_never();
}

static void a_crowd_that_wakes_in_any_order_is_heard_by_all_in_order_of_name(void **state) {
    (void)state;
    static const ef_atomic_type listener = {.time_advance = never, .delta_ext = check_crowd};
    ef_model *senders = actor_group("senders", (ef_model *const[]){NULL});
    ef_model *listeners = actor_group("listeners", (ef_model *const[]){NULL});
    size_t heard = 0;
    ef_error error = {0};
    for (int i = 0; i < CROWD; i++) {
        const char *name = test_format("m%d", i * 7 % CROWD);
        ef_model *one = ef_atomic_new(name, &listener, &heard, &error);
        assert_ok(one != NULL && ef_model_add_input(one, *ef_model_input(listeners, 0), &error) &&
                      ef_coupled_add(listeners, one, &error) &&
                      ef_coupled_add(senders, ACTOR(name, .echoes = true), &error),
                  error);
        actor_couple(senders, NULL, EF_WHOLE, name, EF_WHOLE);
        actor_couple(senders, name, EF_WHOLE, NULL, EF_WHOLE);
        actor_couple(listeners, NULL, EF_WHOLE, name, EF_WHOLE);
    }
    ef_model *top = GROUP("top", ACTOR("bell", LIFESPANS(ef_after(1))), senders, listeners);
    actor_couple(top, "bell", EF_WHOLE, "senders", EF_WHOLE);
    actor_couple(top, "senders", EF_WHOLE, "listeners", EF_WHOLE);
    assert_contains(run(top), "bell:int@1 ");
    assert_int_equal(heard, CROWD);
}

static void toggle_a_to_b(ef_context *context) {
    (ef_now_s(context) == 1.0 ? ef_add_coupling : ef_remove_coupling)(context, a_out, b_in);
}

static void couplings_change_between_microsteps(void **state) {
    (void)state;
    ef_model *top =
        GROUP("top", ACTOR("a", LIFESPANS(ef_after(1), ef_after(0), ef_after(1), ef_after(0))),
              ACTOR("b", PASSIVE),
              ACTOR("e", LIFESPANS(ef_after(1), ef_after(1)), .on_int = toggle_a_to_b));
    assert_string_equal(run(top), "a:int@1 e:int@1 a:int@1 b:ext@1+1(a) "
                                  "a:int@2 e:int@2 b:ext@2+1(a) a:int@2 ");
}

static void replace_a(ef_context *context) {
    ef_remove_model(context, "a");
    ef_add_model(context, "new", "ticker", "{}");
    ef_add_coupling(context, (ef_address){"new", "out", EF_WHOLE}, b_in);
}

static void models_come_and_go_with_their_couplings_and_events(void **state) {
    (void)state;
    ef_model *top =
        GROUP("top", ACTOR("a", LIFESPANS(ef_after(1), ef_after(0), ef_after(1))),
              ACTOR("b", PASSIVE), ACTOR("e", LIFESPANS(ef_after(1)), .on_int = replace_a));
    actor_couple(top, "a", EF_WHOLE, "b", EF_WHOLE);
    actor_couple(top, "b", EF_WHOLE, "a", EF_WHOLE);
    assert_string_equal(run(top), "a:int@1 e:int@1 b:ext@1+1(a) new:int@1 b:ext@1+0(new) "
                                  "new:int@3 b:ext@3+2(new) ");
}

static void remove_a(ef_context *context) {
    ef_remove_model(context, "a");
}

static void messages_keep_their_way_long_after_an_earlier_model_has_gone(void **state) {
    (void)state;
    ef_advance tick = ef_after(2);
    ef_model *top = GROUP("top", ACTOR("a", PASSIVE), ACTOR("b", LIFESPANS(tick, tick, tick, tick)),
                          ACTOR("c", LIFESPANS(tick, tick, tick, tick)),
                          ACTOR("e", LIFESPANS(ef_after(1)), .on_int = remove_a),
                          ACTOR("f", LIFESPANS(tick, tick, tick, tick)), ACTOR("z", PASSIVE));
    actor_couple(top, "c", EF_WHOLE, "z", EF_WHOLE);
    assert_contains(run(top), "b:int@8 c:int@8 f:int@8 z:ext@8+2(c) ");
}

static void assert_stamp(ef_stamp stamp, double time_s, ef_interval interval, double validity) {
    assert_near(stamp.time_s, time_s, 1e-12);
    assert_near(stamp.interval_s.low, interval.low, 1e-12);
    assert_near(stamp.interval_s.core_low, interval.core_low, 1e-12);
    assert_near(stamp.interval_s.core_high, interval.core_high, 1e-12);
    assert_near(stamp.interval_s.high, interval.high, 1e-12);
    assert_near(stamp.validity, validity, 1e-12);
}

/* An eighth of the triangle (0, 2, 4) lies left of 1, where its membership is a half. An eighth of
 * the rectangle (8, 16) lies left of 9. */
static void stamps_sum_lifespans_and_pass_to_receivers(void **state) {
    (void)state;
    ef_stamp sender;
    ef_stamp receiver;
    ef_stamp resumer;
    ef_model *top = GROUP("top",
                          ACTOR("a",
                                LIFESPANS(ef_after_fuzzy((ef_interval){0, 2, 2, 4}), ef_after(10),
                                          ef_after_fuzzy((ef_interval){8, 8, 16, 16})),
                                .last_stamp = &sender),
                          ACTOR("b", .echoes = true, .last_stamp = &receiver),
                          ACTOR("c", LIFESPANS(ef_after(50)), .last_stamp = &resumer));
    actor_couple(top, "a", EF_WHOLE, "b", EF_WHOLE);
    actor_couple(top, "a", EF_WHOLE, "c", EF_WHOLE);
    assert_contains(run(top), "c:int@50");
    assert_stamp(sender, 20.0, (ef_interval){18, 20, 28, 30}, 0.75);
    assert_stamp(receiver, 20.0, (ef_interval){18, 20, 28, 30}, 0.75);
    assert_stamp(resumer, 50.0, ef_crisp(50.0), 1.0);
}

static void a_zero_delay_loop_is_stopped_and_named(void **state) {
    (void)state;
    ef_model *top = GROUP("top", ACTOR("a", .echoes = true), ACTOR("b", .echoes = true),
                          ACTOR("start", LIFESPANS(ef_after(3))));
    actor_couple(top, "a", EF_WHOLE, "b", EF_WHOLE);
    actor_couple(top, "b", EF_WHOLE, "a", EF_WHOLE);
    actor_couple(top, "start", EF_WHOLE, "a", EF_WHOLE);
    assert_string_equal(
        run(top), "top: a zero-delay loop at 3 s: after 10000 microsteps, still active: a, b");
}

static void a_bad_time_advance_names_the_model(void **state) {
    (void)state;
    const ef_advance bad[] = {ef_after(-1), ef_after(NAN), ef_at(0.5),
                              ef_after_fuzzy((ef_interval){1, 3, 2, 4})};
    for (size_t i = 0; i < EF_COUNT(bad); i++) {
        ef_model *inner = GROUP("inner", ACTOR("a", LIFESPANS(ef_after(1), bad[i])));
        assert_contains(run(GROUP("top", inner)), "top/inner/a: at 1 s, ");
    }
}

static void send_in_a_transition(ef_context *context) {
    ef_send(context, 0, EF_WHOLE, "", 0);
}

static void misuse_of_the_context_names_the_model(void **state) {
    (void)state;
    assert_string_equal(run(ACTOR("a", LIFESPANS(ef_after(1)), .on_int = send_in_a_transition)),
                        "a: only the output function can send");
    assert_string_equal(run(ACTOR("a", LIFESPANS(ef_after(1)), .on_int = ef_resume)),
                        "a: only delta_ext can resume a countdown");
    assert_string_equal(run(GROUP("top", ACTOR("a", PASSIVE), ACTOR("b", PASSIVE),
                                  ACTOR("e", LIFESPANS(ef_after(2)), .on_int = toggle_a_to_b))),
                        "top/e: coupling a.out -> b.in: it does not exist");
}

static void a_bad_coupling_is_refused_when_it_is_made(void **state) {
    (void)state;
    ef_error error = {0};
    ef_model *b = ACTOR("b", PASSIVE);
    assert_ok(ef_model_add_input(b, (ef_port){"other", "test.Other", false}, &error), error);
    ef_model *top = GROUP("top", ACTOR("a", PASSIVE), b);
    actor_couple(top, "a", EF_WHOLE, "b", EF_WHOLE);
    const struct {
        ef_address to;
        const char *cause;
    } cases[] = {
        {{"c", "in", EF_WHOLE}, "top holds no model named c"},
        {{"b", "out", EF_WHOLE}, "b has no input named out"},
        {{"b", "other", 4}, "b.other[4]: one sends test.Name and the other takes test.Other"},
        {{"a", "in", EF_WHOLE}, "straight to itself"},
        {b_in, "it exists already"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_false(ef_coupled_couple(top, a_out, cases[i].to, &error));
        assert_contains(error.message, cases[i].cause);
    }
    ef_model_free(top);
}

static void a_step_into_the_past_is_refused(void **state) {
    (void)state;
    ef_error error = {0};
    ef_simulator *simulator =
        ef_simulator_new(GROUP("top", ACTOR("a", PASSIVE)), &(ef_simulator_options){0}, &error);
    assert_ok(ef_simulator_step(simulator, (ef_tag){5.0, 1}, NULL, &error), error);
    assert_false(ef_simulator_step(simulator, (ef_tag){5.0, 1}, NULL, &error));
    assert_contains(error.message, "top: cannot step to (5 s, 1)");
    ef_simulator_free(simulator);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(simultaneous_outputs_arrive_as_one_bag_in_order_of_name),
        cmocka_unit_test(a_tie_is_internal_then_external_unless_the_model_has_delta_con),
        cmocka_unit_test(a_zero_delay_goes_in_the_next_microstep),
        cmocka_unit_test(parts_pick_their_way_through_nested_models),
        cmocka_unit_test(a_crowd_that_wakes_in_any_order_is_heard_by_all_in_order_of_name),
        cmocka_unit_test(couplings_change_between_microsteps),
        cmocka_unit_test(models_come_and_go_with_their_couplings_and_events),
        cmocka_unit_test(messages_keep_their_way_long_after_an_earlier_model_has_gone),
        cmocka_unit_test(stamps_sum_lifespans_and_pass_to_receivers),
        cmocka_unit_test(a_zero_delay_loop_is_stopped_and_named),
        cmocka_unit_test(a_bad_time_advance_names_the_model),
        cmocka_unit_test(misuse_of_the_context_names_the_model),
        cmocka_unit_test(a_bad_coupling_is_refused_when_it_is_made),
        cmocka_unit_test(a_step_into_the_past_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
