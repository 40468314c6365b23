/* The DEVFIS coupled model, against the direct engine. */
#include <string.h>

#include "emberfed/payload.h"
#include "emberfed/simulator.h"
#include "fis-service/devfis/devfis.h"
#include "inference.pb-c.h"
#include "tests/fuzzy/fcl_support.h"
#include "tests/fuzzy/shared_files.h"

enum {
    MOST_MESSAGES = 8
};

typedef struct {
    ef_model *model;
    ef_simulator *simulator;
    ef_fis *fis;
    ef_error error;
    ef_arena arena;
    ef_tag tag;
    ef_message sent[MOST_MESSAGES];
    size_t sent_count;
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

static void start(rig *self, const char *fcl) {
    *self = (rig){.fis = fcl_parse(fcl), .tag = {1, 0}};
    self->model = devfis_new("model", "r", fcl, &self->error);
    assert_ok(self->model, self->error);
    ef_simulator_options options = {.host = self, .on_output = keep_answer};
    self->simulator = ef_simulator_new(self->model, &options, &self->error);
    assert_ok(self->simulator, self->error);
}

static void stop(rig *self) {
    ef_simulator_free(self->simulator);
    ef_fis_free(self->fis);
    ef_arena_free(&self->arena);
}

static void post(rig *self, const char *port, ef_part part, const ProtobufCMessage *payload) {
    size_t index = 0;
    while (strcmp(ef_model_input(self->model, index)->name, port) != 0) {
        index++;
    }
    uint8_t *bytes = ef_arena_take(&self->arena, protobuf_c_message_get_packed_size(payload));
    self->sent[self->sent_count++] = (ef_message){index,
                                                  part,
                                                  "client",
                                                  EF_WHOLE,
                                                  ef_stamp_crisp(self->tag.time_s),
                                                  bytes,
                                                  protobuf_c_message_pack(payload, bytes)};
}

static void ask(rig *self, ef_part part, const double *inputs, size_t rows) {
    char *names[EF_FIS_MAX_VARIABLES];
    Emberfed__InferenceRequest request = EMBERFED__INFERENCE_REQUEST__INIT;
    request.id = 100 + (uint64_t)part;
    request.rules = "r";
    request.inputs = names;
    for (size_t i = 0; i < ef_fis_input_count(self->fis); i++) {
        names[request.n_inputs++] = ef_arena_text(&self->arena, ef_fis_input_name(self->fis, i));
    }
    request.n_values = rows * request.n_inputs;
    request.values = ef_arena_copy(&self->arena, inputs, request.n_values * sizeof *inputs);
    post(self, "request", part, &request.base);
}

static void retune(rig *self, const char *port, const char *fcl) {
    Emberfed__InferenceParameters parameters = EMBERFED__INFERENCE_PARAMETERS__INIT;
    parameters.rules = "r";
    parameters.fcl = ef_arena_text(&self->arena, fcl);
    post(self, port, EF_WHOLE, &parameters.base);
}

static bool deliver(rig *self) {
    ef_bag bag = {self->sent, self->sent_count};
    self->sent_count = 0;
    bool ok = ef_simulator_step(self->simulator, self->tag, &bag, &self->error);
    self->tag.microstep++;
    return ok;
}

static void exchange(rig *self) {
    self->answer_count = 0;
    assert_ok(deliver(self), self->error);
    assert_ok(ef_simulator_run(self->simulator, self->tag.time_s, &self->error), self->error);
    self->tag = (ef_tag){self->tag.time_s + 1, 0};
}

static void check_agreement(const shared_file *file) {
    rig self;
    start(&self, file->text);
    ask(&self, 0, file->inputs, file->rows);
    exchange(&self);
    size_t width = ef_fis_output_count(self.fis);
    require(self.answer_count == 1 && self.answers[0]->n_values == file->rows * width);
    for (size_t row = 0; row < file->rows; row++) {
        double direct[EF_FIS_MAX_VARIABLES];
        ef_fis_evaluate(self.fis, file->inputs + row * ef_fis_input_count(self.fis), direct);
        for (size_t i = 0; i < width; i++) {
            double coupled = self.answers[0]->values[row * width + i];
            if (!(isnan(coupled) && isnan(direct[i])) &&
                !(fabs(coupled - direct[i]) <= 1e-12 * file->range)) {
                test_fail("%s, row %zu: %.17g, not %.17g", file->name, row, coupled, direct[i]);
            }
        }
    }
    stop(&self);
}

static void it_agrees_with_the_direct_engine_on_every_shared_file(void **state) {
    (void)state;
    for_each_shared_file(check_agreement);
}

static void it_agrees_on_a_file_with_every_feature(void **state) {
    (void)state;
    double inputs[] = {1, 2, 0.8, 0, 7, 3, 0.2, 1, NAN, 1, 1, 0, 4, 9.5, 1, 0, 12, -3, 0, 1};
    check_agreement(&(shared_file){"mixed.fcl",
                                   test_read(test_source("tests/fuzzy/seeds/mixed.fcl"), NULL),
                                   NULL, inputs, 5, 30});
}

/* y is the weighted sum of one single value, so it shows the rule's degree. */
static const char *product(double a_top, const char *operators, double weight, double value) {
    return fcl_text(test_format("TERM t := (0, 0) (%g, 1);", a_top),
                    test_format("TERM t := %g; METHOD : COGSS;", value),
                    test_format("%s RULE 1 : IF a IS t AND b IS up THEN y IS t WITH %g;"
                                "RULE 2 : IF a IS t AND b IS up THEN y IS t WITH %g;",
                                operators, weight, weight));
}

static void each_part_takes_only_its_own_share_of_new_parameters(void **state) {
    (void)state;
    static const struct {
        const char *port;
        double y;
    } steps[] = {
        {"fuzzifier_b", 10 * 0.5},
        {"fuzzifier_a", 10 * 0.3},
        {"operators", 10 * 0.3 * 0.5},
        {"rules", 10 * 0.3 * 0.5 * 0.8},
        {"inference", 10 * 0.3 * 0.5 * 0.8 * 2},
        {"defuzzifier_y", 7 * 0.3 * 0.5 * 0.8 * 2},
    };
    rig self;
    start(&self, product(1, "AND : MIN; ACCU : MAX;", 1, 10));
    for (size_t i = 0; i < EF_COUNT(steps); i++) {
        retune(&self, steps[i].port, product(2, "AND : PROD; ACCU : BSUM;", 0.8, 7));
        ask(&self, 0, (double[]){0.6, 0.5}, 1);
        exchange(&self);
        assert_near(self.answers[0]->values[0], steps[i].y, 1e-12);
    }
    stop(&self);
}

static const char *const other_terms = "TERM u := 3; TERM v := 4; METHOD : COGS; DEFAULT := NC;";
static const char *const other_rule = "RULE 1 : IF a IS up THEN y IS v;";

static void whole_parameters_never_overtake_a_request(void **state) {
    (void)state;
    rig self;
    start(&self, product(1, "ACCU : MAX;", 1, 10));
    ask(&self, 1, (double[]){0.6, 0.5}, 1);
    assert_ok(deliver(&self), self.error);
    ask(&self, 2, (double[]){0.6, 0.5}, 1);
    retune(&self, "parameters", fcl_text("", other_terms, other_rule));
    exchange(&self);
    assert_int_equal(self.answer_count, 2);
    assert_near(self.answers[0]->values[0], 5, 1e-12);
    assert_near(self.answers[1]->values[0], 4, 1e-12);
    assert_int_equal(self.messages[1].part, 2);
    assert_int_equal(self.answers[1]->id, 102);
    stop(&self);
}

static void each_client_keeps_its_own_last_output_and_stamp(void **state) {
    (void)state;
    rig self;
    start(&self, fcl_text("", other_terms, other_rule));
    ask(&self, 1, (double[]){1, 0}, 1);
    exchange(&self);
    ask(&self, 2, (double[]){0, 0}, 1);
    self.sent[0].stamp.interval_s.high = 9;
    ask(&self, 1, (double[]){0, 0}, 1);
    exchange(&self);
    assert_near(self.answers[0]->values[0], 0, 0);
    assert_near(self.answers[1]->values[0], 4, 0);
    assert_near(self.messages[0].stamp.interval_s.high, 9, 0);
    assert_near(self.messages[1].stamp.interval_s.high, 2, 0);
    stop(&self);
}

static void one_part_cannot_be_given_other_terms(void **state) {
    (void)state;
    rig self;
    start(&self, product(1, "", 1, 10));
    retune(&self, "rules", fcl_text("", other_terms, other_rule));
    assert_false(deliver(&self));
    assert_int_equal(self.error.status, EF_BAD_INPUT);
    assert_contains(self.error.message, "client sent parameters for 'r': parameters for one part");
    stop(&self);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_agrees_with_the_direct_engine_on_every_shared_file),
        cmocka_unit_test(it_agrees_on_a_file_with_every_feature),
        cmocka_unit_test(each_part_takes_only_its_own_share_of_new_parameters),
        cmocka_unit_test(whole_parameters_never_overtake_a_request),
        cmocka_unit_test(each_client_keeps_its_own_last_output_and_stamp),
        cmocka_unit_test(one_part_cannot_be_given_other_terms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
