/* The coordinator's rules, on two small federates: `a` ticks, and `b` answers each input. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "coordinator/trace.h"
#include "emberfed/files.h"
#include "tests/devs/actor.h"
#include "tests/federation/harness.h"

enum {
    A,
    B
};

static ef_buffer happened;

static ef_model *create(const ef_setup *setup, ef_error *error) {
    (void)error;
    bool is_a = strcmp(setup->name, "a") == 0;
    return actor_new((actor_script){
        .name = is_a ? "a" : "b",
        .log = &happened,
        .lifespans = {ef_after(1), ef_after_fuzzy((ef_interval){1, 2, 2, 3}), ef_after(4)},
        .lifespan_count = is_a ? 3 : 0,
        .part = EF_WHOLE,
        .echoes = !is_a || json_is_true(json_object_get(setup->settings, "echoes")),
    });
}

static const ef_kind actor_kind = {"actor", create};
static const ef_kind *const kinds[] = {&actor_kind};

typedef struct {
    double duration_s;
    const char *a_settings;
    const char *b_port;
    harness_meddler *meddle;
    unsigned deaths;
    const char *resumed; /* the folder of a run to carry on */
} variation;

static harness_outcome run(variation with) {
    const ef_plan_federate federates[] = {
        {.name = "a",
         .kind = "actor",
         .settings = with.a_settings == NULL ? "{}" : with.a_settings},
        {.name = "b", .kind = "actor", .settings = "{}"},
    };
    const ef_plan_coupling couplings[] = {
        {{"a", "out", EF_WHOLE}, {"b", with.b_port == NULL ? "in" : with.b_port, 7}, "two.cfg:3"},
        {{"b", "out", EF_WHOLE}, {"a", "in", EF_WHOLE}, NULL},
    };
    ef_plan plan = {
        .name = "two",
        .duration_s = with.duration_s > 0.0 ? with.duration_s : 100.0,
        .confidence = 0.5,
        .restarts = 2,
        .timeout_s = 60.0,
        .federates = federates,
        .federate_count = EF_COUNT(federates),
        .couplings = couplings,
        .coupling_count = EF_COUNT(couplings),
    };
    federation_link *link = harness_link(kinds, 1, 1, with.meddle);
    if (with.deaths > 0) {
        harness_make_mortal(link, with.deaths, with.deaths > 2 ? 1 : 4);
    }
    size_t size = 0;
    const char *bytes =
        with.resumed == NULL ? NULL : test_read(test_format("%s/journal", with.resumed), &size);
    harness_outcome outcome = bytes == NULL ? harness_run(&plan, link, false)
                                            : harness_resume(&plan, link, bytes, size - 1);
    free(happened.text);
    happened = (ef_buffer){0};
    return outcome;
}

static double simulated_s(variation with) {
    harness_outcome outcome = run(with);
    assert_ok(outcome.error.status == EF_OK, outcome.error);
    double time_s = json_number_value(json_object_get(outcome.summary, "simulated_s"));
    json_decref(outcome.summary);
    return time_s;
}

static const char *failure_of(variation with, ef_status status) {
    harness_outcome outcome = run(with);
    assert_int_equal(outcome.error.status, status);
    assert_string_equal(json_string_value(json_object_get(outcome.summary, "status")), "failed");
    json_decref(outcome.summary);
    return test_format("%s", outcome.error.message);
}

static const char *folder_of(variation with) {
    harness_outcome outcome = run(with);
    json_decref(outcome.summary);
    return outcome.folder;
}

static void a_run_lasts_its_duration_unless_nothing_is_left_to_do(void **state) {
    (void)state;
    assert_near(simulated_s((variation){.duration_s = 5.0}), 5.0, 0.0);
    assert_near(simulated_s((variation){.duration_s = 100.0}), 7.0, 0.0);
}

static void the_trace_holds_each_delivery_with_its_stamp_up_to_the_very_end(void **state) {
    (void)state;
    const char *trace = harness_trace(folder_of((variation){.duration_s = 3.0}));
    assert_contains(trace, "{\"time\":3.0,\"microstep\":1,\"from\":\"b\",\"port\":\"out\","
                           "\"part\":null,\"to\":\"a\",\"to_port\":\"in\",\"to_part\":null,"
                           "\"interval\":[2.0,3.0,3.0,4.0],\"validity\":1.0,"
                           "\"value\":{\"type\":\"test.Name\",\"hex\":\"62\"}}\n");
    assert_contains(trace, "\"to\":\"b\",\"to_port\":\"in\",\"to_part\":7,");
}

static void a_bad_coupling_is_bad_input_before_time_starts(void **state) {
    (void)state;
    assert_string_equal(
        failure_of((variation){.b_port = "inn"}, EF_BAD_INPUT),
        "two.cfg:3: coupling a.out -> b.inn[7]: b has no input named inn; it has in");
}

static void a_zero_delay_loop_between_federates_is_named(void **state) {
    (void)state;
    assert_string_equal(failure_of((variation){.a_settings = "{\"echoes\":true}"}, EF_FAILED),
                        "a zero-delay loop at 1 s: after 10000 microsteps, still sending: a.out, "
                        "b.out");
}

static void change_payload_type(size_t sender, Emberfed__Frame *frame) {
    if (sender == B && frame->done != NULL && frame->done->declaration != NULL) {
        frame->done->declaration->inputs[0]->type = "test.Other";
    }
}

static void mismatched_payloads_are_bad_input(void **state) {
    (void)state;
    assert_contains(failure_of((variation){.meddle = change_payload_type}, EF_BAD_INPUT),
                    "one sends test.Name and the other takes test.Other");
}

static void speak_another_version(size_t sender, Emberfed__Frame *frame) {
    if (sender == B && frame->hello != NULL) {
        frame->hello->protocol = 99;
    }
}

static void send_in_the_past(size_t sender, Emberfed__Frame *frame) {
    if (sender == A && frame->n_y > 0 && frame->y[0]->at->time_s == 3.0) {
        frame->y[0]->at->time_s = 0.5;
    }
}

static void send_on_no_port(size_t sender, Emberfed__Frame *frame) {
    if (sender == A && frame->n_y > 0) {
        frame->y[0]->bag[0]->port = 5;
    }
}

static void schedule_no_number(size_t sender, Emberfed__Frame *frame) {
    if (sender == A && frame->n_y > 0 && frame->done->next != NULL) {
        frame->done->next->time_s = NAN;
    }
}

static void pass_the_horizon(size_t sender, Emberfed__Frame *frame) {
    if (sender == B && frame->n_y > 0) {
        frame->done->reached->time_s = 50.0;
    }
}

static void promise_too_much_quiet(size_t sender, Emberfed__Frame *frame) {
    static Emberfed__Moment later = EMBERFED__MOMENT__INIT;
    later.time_s = 2.0;
    if (sender == A && frame->done != NULL && frame->done->declaration != NULL) {
        frame->done->quiet_until = &later;
    }
}

static void promise_too_long_a_delay(size_t sender, Emberfed__Frame *frame) {
    static Emberfed__Delay delay = EMBERFED__DELAY__INIT;
    static Emberfed__Delay *delays[] = {&delay};
    delay.seconds = 10.0;
    if (sender == B && frame->done != NULL) {
        frame->done->n_delays = 1;
        frame->done->delays = delays;
    }
}

static void change_structure_unasked(size_t sender, Emberfed__Frame *frame) {
    static Emberfed__Change change = EMBERFED__CHANGE__INIT;
    static Emberfed__Change *changes[] = {&change};
    if (sender == B && frame->n_y > 0) {
        frame->y[0]->n_changes = 1;
        frame->y[0]->changes = changes;
    }
}

static void a_federate_that_breaks_the_protocol_is_named(void **state) {
    (void)state;
    const struct {
        harness_meddler *meddle;
        const char *message;
    } cases[] = {
        {speak_another_version, "b: speaks protocol 99, and the coordinator speaks 1"},
        {send_in_the_past, "a: sent y for 0.5 s, which is past"},
        {send_on_no_port, "a: at 1 s, sent on output 5"},
        {schedule_no_number, "a: its next event, at nan s, is past or not a number"},
        {pass_the_horizon, "b: says that it reached 50 s"},
        {promise_too_much_quiet, "a: sent on out at 1 s, after promising not to until 2 s"},
        {promise_too_long_a_delay, "b: sent on out at 1 s, after promising not to until 10.9"},
        {change_structure_unasked, "b: at 1 s, changed the structure, but is not an executive"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_contains(failure_of((variation){.meddle = cases[i].meddle}, EF_FAILED),
                        cases[i].message);
    }
}

static void a_federate_that_keeps_dying_fails_the_run(void **state) {
    (void)state;
    assert_contains(failure_of((variation){.deaths = 1000}, EF_FAILED),
                    "had been restarted 2 times");
}

static void change_the_payload_at_3_s(size_t sender, Emberfed__Frame *frame) {
    if (sender == B && frame->n_y > 0 && frame->y[0]->at->time_s == 3.0) {
        frame->y[0]->bag[0]->payload.data[0]++;
    }
}

static void drop_the_last_output(size_t sender, Emberfed__Frame *frame) {
    if (sender == B && frame->n_y > 0 && frame->y[0]->at->time_s == 7.0) {
        frame->n_y = 0;
    }
}

static void vary_with_the_process(size_t sender, Emberfed__Frame *frame) {
    for (size_t i = 0; i < frame->n_y; i++) {
        frame->y[i]->bag[0]->payload.data[0] = (uint8_t)sender;
    }
}

static void a_replay_that_differs_names_the_federate_and_keeps_the_journal(void **state) {
    (void)state;
    const char *folder = folder_of((variation){0});
    assert_contains(
        failure_of((variation){.resumed = folder, .meddle = change_the_payload_at_3_s}, EF_FAILED),
        "b: when replayed, its outputs differ from the journal's, by 3 s");
    variation forgetful = {.resumed = folder, .meddle = drop_the_last_output};
    assert_contains(failure_of(forgetful, EF_FAILED),
                    "b: when replayed, its outputs differ from the journal's, by 7 s");
    assert_string_equal(test_emberfed("trace", folder_of(forgetful)).out, harness_trace(folder));
    assert_contains(
        failure_of((variation){.deaths = 2, .meddle = vary_with_the_process}, EF_FAILED),
        ": when replayed, its outputs differ");
}

/* Traces a journal of these bytes, and returns what was written. */
static const char *trace_bytes(const char *bytes, size_t size, bool *ended, ef_error *error) {
    const char *folder = test_folder();
    assert_ok(ef_write_file(folder, "journal", bytes, size, error), *error);
    const char *path = test_format("%s/trace", folder);
    FILE *out = fopen(path, "we");
    require(out != NULL);
    error->status = EF_OK;
    trace_write(folder, out, ended, error);
    fclose(out);
    return test_read(path, NULL);
}

static void a_torn_journal_reads_up_to_the_tear_and_damage_is_reported(void **state) {
    (void)state;
    const char *folder = folder_of((variation){0});
    const char *whole = harness_trace(folder);
    size_t size = 0;
    char *bytes = (char *)test_read(test_format("%s/journal", folder), &size);
    const size_t signature = strlen("Emberfed journal\n");
    for (size_t i = 0; i < size; i += 3) {
        ef_error error = {0};
        bool ended = true;
        const char *torn = trace_bytes(bytes, i, &ended, &error);
        assert_int_equal(error.status, i < signature ? EF_BAD_INPUT : EF_OK);
        assert_false(ended);
        assert_memory_equal(torn, whole, strlen(torn));

        bytes[i] ^= 1;
        trace_bytes(bytes, size, &ended, &error);
        bytes[i] ^= 1;
        assert_int_equal(error.status, EF_BAD_INPUT);
        assert_contains(error.message, i < signature ? "not an Emberfed journal" : "is damaged");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_lasts_its_duration_unless_nothing_is_left_to_do),
        cmocka_unit_test(the_trace_holds_each_delivery_with_its_stamp_up_to_the_very_end),
        cmocka_unit_test(a_bad_coupling_is_bad_input_before_time_starts),
        cmocka_unit_test(a_zero_delay_loop_between_federates_is_named),
        cmocka_unit_test(mismatched_payloads_are_bad_input),
        cmocka_unit_test(a_federate_that_breaks_the_protocol_is_named),
        cmocka_unit_test(a_federate_that_keeps_dying_fails_the_run),
        cmocka_unit_test(a_replay_that_differs_names_the_federate_and_keeps_the_journal),
        cmocka_unit_test(a_torn_journal_reads_up_to_the_tear_and_damage_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
