/* The FIS service as a model in a simulator. */
#include <string.h>

#include "emberfed/payload.h"
#include "emberfed/simulator.h"
#include "fis-service/service.h"
#include "inference.pb-c.h"
#include "tests/support/support.h"

enum {
    MOST_MESSAGES = 8
};

#define NAMES(...)                                                                                 \
    .inputs = (char *[]){__VA_ARGS__}, .n_inputs = EF_COUNT(((char *[]){__VA_ARGS__}))
#define VALUES(...)                                                                                \
    .values = (double[]){__VA_ARGS__}, .n_values = EF_COUNT(((double[]){__VA_ARGS__}))

/* sum = a + 10 b + 100 c, and gap = a - b. */
static const char sums[] =
    "FUNCTION_BLOCK VAR_INPUT a, b : REAL; c : REAL := 3; END_VAR\n"
    "VAR_OUTPUT sum, gap : REAL; END_VAR\n"
    "DEFUZZIFY sum TERM t := Linear 1 10 100 0; METHOD : COGS; END_DEFUZZIFY\n"
    "DEFUZZIFY gap TERM t := FUNCTION a - b; METHOD : COGS; END_DEFUZZIFY\n"
    "RULEBLOCK RULE 1 : IF a IS any THEN sum IS t, gap IS t; END_RULEBLOCK END_FUNCTION_BLOCK";

/* y is the last x that was above 0, and starts at -1. */
static const char latch[] =
    "FUNCTION_BLOCK VAR_INPUT x : REAL; END_VAR VAR_OUTPUT y : REAL := -1; END_VAR\n"
    "FUZZIFY x TERM positive := (0, 0) (1, 1); END_FUZZIFY\n"
    "DEFUZZIFY y TERM t := FUNCTION x; METHOD : COGS; DEFAULT := NC; END_DEFUZZIFY\n"
    "RULEBLOCK RULE 1 : IF x IS positive THEN y IS t; END_RULEBLOCK END_FUNCTION_BLOCK";

typedef struct {
    ef_simulator *simulator;
    ef_error error;
    ef_arena arena;
    double time_s;
    ef_message requests[MOST_MESSAGES];
    size_t request_count;
    ef_message messages[MOST_MESSAGES];
    const Emberfed__InferenceAnswer *answers[MOST_MESSAGES];
    size_t answer_count;
} rig;

static bool keep_answer(void *host, const ef_message *message, ef_error *error) {
    (void)error;
    rig *self = host;
    require(self->answer_count < MOST_MESSAGES);
    self->messages[self->answer_count] = *message;
    self->answers[self->answer_count++] = ef_unpack(
        &self->arena, &emberfed__inference_answer__descriptor, message->payload, message->size);
    return true;
}

static ef_model *create(json_t *settings, ef_error *error) {
    ef_model *model = fis_kind.create(&(ef_setup){.name = "fis", .settings = settings}, error);
    json_decref(settings);
    return model;
}

static int start(void **state) {
    rig *self = test_calloc(1, sizeof *self);
    ef_model *model = create(json_pack("{s{ssssss}}", "rules", "sums", sums, "latch", latch, "crew",
                                       test_read(test_source("configs/crew.fcl"), NULL)),
                             &self->error);
    assert_ok(model, self->error);
    ef_simulator_options options = {.host = self, .on_output = keep_answer};
    self->simulator = ef_simulator_new(model, &options, &self->error);
    assert_ok(self->simulator, self->error);
    self->time_s = 1;
    *state = self;
    return 0;
}

static int stop(void **state) {
    rig *self = *state;
    ef_simulator_free(self->simulator);
    ef_arena_free(&self->arena);
    test_free(self);
    return 0;
}

static ef_message *ask(rig *self, ef_part part, Emberfed__InferenceRequest request) {
    request.base =
        (ProtobufCMessage)PROTOBUF_C_MESSAGE_INIT(&emberfed__inference_request__descriptor);
    uint8_t *bytes = ef_arena_take(&self->arena, protobuf_c_message_get_packed_size(&request.base));
    ef_message *message = &self->requests[self->request_count++];
    *message = (ef_message){
        .part = part,
        .source = "alpha",
        .stamp = ef_stamp_crisp(self->time_s),
        .payload = bytes,
        .size = protobuf_c_message_pack(&request.base, bytes),
    };
    return message;
}

#define ASK(self, part, ...) ask(self, part, (Emberfed__InferenceRequest){__VA_ARGS__})

static bool deliver(rig *self, uint32_t microstep) {
    ef_bag bag = {self->requests, self->request_count};
    self->request_count = 0;
    self->answer_count = 0;
    return ef_simulator_step(self->simulator, (ef_tag){self->time_s, microstep}, &bag,
                             &self->error);
}

static void exchange(rig *self) {
    assert_ok(deliver(self, 0), self->error);
    assert_ok(ef_simulator_run(self->simulator, self->time_s++, &self->error), self->error);
}

static void check_answer(const rig *self, size_t index, ef_part part, const double *expected,
                         size_t count) {
    require(index < self->answer_count);
    assert_int_equal(self->messages[index].part, part);
    assert_int_equal(self->answers[index]->n_values, count);
    for (size_t i = 0; i < count; i++) {
        assert_near(self->answers[index]->values[i], expected[i], 1e-12);
    }
}

#define assert_answer(self, index, part, ...)                                                      \
    check_answer(self, index, part, (double[]){__VA_ARGS__}, EF_COUNT(((double[]){__VA_ARGS__})))

static void assert_refused(rig *self, const char *cause) {
    assert_false(deliver(self, 0));
    assert_int_equal(self->error.status, EF_BAD_INPUT);
    assert_contains(self->error.message, cause);
}

static void a_batch_is_answered_in_the_next_microstep_on_its_part(void **state) {
    rig *self = *state;
    assert_true(ef_tag_equal(ef_simulator_next(self->simulator), EF_TAG_NEVER));
    ASK(self, 5, .id = 77, .rules = "sums", NAMES("a", "b", "c"), VALUES(1, 2, 3, 6, 5, 4));
    assert_ok(deliver(self, 2), self->error);
    assert_int_equal(self->answer_count, 0);
    assert_true(ef_tag_equal(ef_simulator_next(self->simulator), (ef_tag){1, 3}));
    assert_ok(ef_simulator_run(self->simulator, 1, &self->error), self->error);
    assert_answer(self, 0, 5, 321, -1, 456, 1);
    assert_int_equal(self->answers[0]->id, 77);
    assert_int_equal(self->answers[0]->n_outputs, 2);
    assert_string_equal(self->answers[0]->outputs[1], "gap");
    assert_true(ef_tag_equal(ef_simulator_next(self->simulator), EF_TAG_NEVER));
}

static void inputs_are_matched_by_name_or_take_their_declared_value(void **state) {
    rig *self = *state;
    ASK(self, 0, .rules = "sums", NAMES("B", "other", "a"), VALUES(2, 99, 1));
    ASK(self, EF_WHOLE, .rules = "latch", NAMES("X", "x"), VALUES(8, 4));
    ASK(self, 2, .rules = "latch", NAMES("x"));
    exchange(self);
    assert_answer(self, 0, 0, 321, -1);
    assert_answer(self, 1, EF_WHOLE, 4);
    check_answer(self, 2, 2, NULL, 0);
}

static void a_request_that_meets_an_answer_is_answered_next(void **state) {
    rig *self = *state;
    ASK(self, 0, .rules = "latch", NAMES("x"), VALUES(4));
    assert_ok(deliver(self, 0), self->error);
    ASK(self, 1, .rules = "latch", NAMES("x"), VALUES(6));
    assert_ok(deliver(self, 1), self->error);
    assert_answer(self, 0, 0, 4);
    assert_ok(deliver(self, 2), self->error);
    assert_int_equal(self->answer_count, 1);
    assert_answer(self, 0, 1, 6);
}

static void each_client_keeps_its_own_last_output(void **state) {
    rig *self = *state;
    ASK(self, 0, .rules = "latch", NAMES("x"), VALUES(0, 4, 0));
    ASK(self, 1, .rules = "latch", NAMES("x"), VALUES(0, 7));
    ASK(self, 0, .rules = "latch", NAMES("x"), VALUES(0, 8))->source = "bravo";
    ASK(self, 0, .rules = "latch", NAMES("x"), VALUES(0, 9))->source_part = 1;
    exchange(self);
    assert_answer(self, 0, 0, -1, 4, 4);
    assert_answer(self, 1, 1, -1, 7);
    assert_answer(self, 2, 0, -1, 8);
    assert_answer(self, 3, 0, -1, 9);
    ASK(self, 1, .rules = "latch", NAMES("x"), VALUES(0));
    ASK(self, 0, .rules = "latch", NAMES("x"), VALUES(0));
    exchange(self);
    assert_answer(self, 0, 1, 7);
    assert_answer(self, 1, 0, 4);
}

static void each_answer_has_the_stamp_of_its_own_request(void **state) {
    rig *self = *state;
    ASK(self, 0, .rules = "latch", NAMES("x"), VALUES(1))->stamp =
        (ef_stamp){1, {0.5, 1, 1, 3}, 0.7, 1};
    ASK(self, 1, .rules = "latch", NAMES("x"), VALUES(1));
    exchange(self);
    assert_near(self->messages[0].stamp.interval_s.high, 3, 0);
    assert_near(self->messages[0].stamp.validity, 0.7, 0);
    assert_near(self->messages[1].stamp.interval_s.high, 1, 0);
    assert_near(self->messages[1].stamp.validity, 1, 0);
}

static void the_crew_rules_go_from_easy_to_extreme(void **state) {
    rig *self = *state;
    ASK(self, 0, .rules = "crew", NAMES("flame_length", "slope", "fuel", "fuel_load"),
        VALUES(0, 0, 1, 1.7, 1.2, 0, 1, 1.7, 1.2, 20, 1, 1.7, 9, 50, 13, 130));
    exchange(self);
    assert_answer(self, 0, 0, 1, 1.5, 1.75, 4);
}

static void an_unknown_rule_file_is_named_beside_the_known(void **state) {
    ASK(*state, 0, .rules = "crews", NAMES("x"), VALUES(1));
    assert_refused(*state, "alpha asked of 'crews': there is no such rule file; the service holds "
                           "'sums', 'latch', 'crew'");
}

static void a_missing_input_is_named(void **state) {
    ASK(*state, 0, .rules = "crew", NAMES("flame_length", "slop", "fuel_load"), VALUES(1, 2, 3));
    assert_refused(*state, "the rules need the input slope, but the request has only "
                           "flame_length, slop, fuel_load; is slop meant for it?");
}

static void a_broken_row_is_refused(void **state) {
    ASK(*state, 0, .rules = "sums", NAMES("a", "b"), VALUES(1, 2, 3));
    assert_refused(*state, "3 values do not make whole rows of 2 inputs");
}

static void an_input_given_twice_is_refused(void **state) {
    ASK(*state, 0, .rules = "latch", NAMES("x", "x"), VALUES(1, 2));
    assert_refused(*state, "names the input x twice");
}

static void bad_settings_are_refused_with_their_place(void **state) {
    (void)state;
    ef_error error = {0};
    assert_null(create(json_pack("{s{ssss}}", "rules", "a", latch, "b.fcl", "\n RULE"), &error));
    assert_int_equal(error.status, EF_BAD_INPUT);
    assert_contains(error.message, "b.fcl:2:2: expected FUNCTION_BLOCK");
    assert_null(create(json_pack("{s{si}}", "rules", "a", 1), &error));
    assert_contains(error.message, "rules.a must be the text");
    assert_null(create(json_object(), &error));
    assert_contains(error.message, "rules must map");
}

#define service_test(test) cmocka_unit_test_setup_teardown(test, start, stop)

static void retune(rig *self, char *rules, const char *fcl) {
    Emberfed__InferenceParameters parameters = EMBERFED__INFERENCE_PARAMETERS__INIT;
    parameters.rules = rules;
    parameters.fcl = ef_arena_text(&self->arena, fcl);
    ef_message *message = ASK(self, 0, .id = 0);
    uint8_t *bytes =
        ef_arena_take(&self->arena, protobuf_c_message_get_packed_size(&parameters.base));
    message->port = 1;
    message->payload = bytes;
    message->size = protobuf_c_message_pack(&parameters.base, bytes);
}

static void new_parameters_hold_from_their_own_microstep(void **state) {
    rig *self = *state;
    ASK(self, 0, .rules = "latch", NAMES("x"), VALUES(4));
    retune(self, "latch",
           "FUNCTION_BLOCK VAR_INPUT x : REAL; END_VAR VAR_OUTPUT y : REAL; END_VAR\n"
           "DEFUZZIFY y TERM t := FUNCTION 3 * x; END_DEFUZZIFY\n"
           "RULEBLOCK RULE 1 : IF x IS any THEN y IS t; END_RULEBLOCK END_FUNCTION_BLOCK");
    exchange(self);
    assert_answer(self, 0, 0, 12);
    retune(self, "latch", sums);
    assert_refused(self, "alpha sent parameters for 'latch': latch: its inputs have changed");
}

static void fuzzy_values_get_fuzzy_answers(void **state) {
    rig *self = *state;
    Emberfed__Interval a = ef_interval_to_wire((ef_interval){0, 1, 3, 5});
    Emberfed__Interval b = ef_interval_to_wire((ef_interval){1, 2, 2, 4});
    ASK(self, 0, .rules = "sums", NAMES("a", "b"), .n_fuzzy_values = 2,
        .fuzzy_values = (Emberfed__Interval *[]){&a, &b});
    exchange(self);
    assert_answer(self, 0, 0, 322, 0);
    require(self->answers[0]->n_fuzzy_values == 2);
    ef_interval gap = ef_interval_from_wire(self->answers[0]->fuzzy_values[1]);
    assert_near(gap.low, -4, 1e-9);
    assert_near(gap.core_low, -1, 1e-9);
    assert_near(gap.core_high, 1, 1e-9);
    assert_near(gap.high, 4, 1e-9);
    a.high = -1;
    ASK(self, 0, .rules = "sums", NAMES("a", "b"), .n_fuzzy_values = 2,
        .fuzzy_values = (Emberfed__Interval *[]){&a, &b});
    assert_refused(self, "row 1: the numbers of the input a must go from least to greatest");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(new_parameters_hold_from_their_own_microstep, start, stop),
        cmocka_unit_test_setup_teardown(fuzzy_values_get_fuzzy_answers, start, stop),
        service_test(a_batch_is_answered_in_the_next_microstep_on_its_part),
        service_test(inputs_are_matched_by_name_or_take_their_declared_value),
        service_test(a_request_that_meets_an_answer_is_answered_next),
        service_test(each_client_keeps_its_own_last_output),
        service_test(each_answer_has_the_stamp_of_its_own_request),
        service_test(the_crew_rules_go_from_easy_to_extreme),
        service_test(an_unknown_rule_file_is_named_beside_the_known),
        service_test(a_missing_input_is_named),
        service_test(a_broken_row_is_refused),
        service_test(an_input_given_twice_is_refused),
        cmocka_unit_test(bad_settings_are_refused_with_their_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
