/* The forest's settings and ports, through the simulator. */
#include <stdlib.h>
#include <string.h>

#include "emberfed/payload.h"
#include "emberfed/simulator.h"
#include "fire.pb-c.h"
#include "nodes/forest/forest.h"
#include "tests/support/support.h"

/* Behave: short grass in a midflame wind of 2 m/s runs 25.2933 m/min, with flames of 1.26584 m. */
#define CROSSING_S (30.0 / (25.2933 / 60.0))
#define HEAD_FLAME_M 1.26584

#define STRIP "\"landscape\": {\"columns\": 20, \"rows\": 1, \"cell_m\": 30, \"fuel\": 1}"
#define LIT_STRIP STRIP ", \"batch_s\": 300, \"ignitions\": [{\"time_s\": 0, \"cells\": [0]}]"

typedef struct {
    double time_s;
    const Emberfed__CellState *state;
    ef_stamp stamp;
} told_state;

typedef struct {
    const ef_model *model;
    ef_simulator *simulator;
    ef_arena arena;
    EF_LIST(const Emberfed__CellBatch *) batches;
    EF_LIST(told_state) states;
    size_t largest;
    ef_error error;
} rig;

static bool collect(void *host, const ef_message *message, ef_error *error) {
    (void)error;
    rig *self = host;
    bool is_batch = strcmp(ef_model_output(self->model, message->port)->name, "cells") == 0;
    const void *payload =
        ef_unpack(&self->arena,
                  is_batch ? &emberfed__cell_batch__descriptor : &emberfed__cell_state__descriptor,
                  message->payload, message->size);
    require(payload != NULL);
    self->largest = message->size > self->largest ? message->size : self->largest;
    if (is_batch) {
        assert_true(((const Emberfed__CellBatch *)payload)->time_s == message->stamp.time_s);
        return EF_PUSH(self->batches, payload);
    }
    assert_int_equal(((const Emberfed__CellState *)payload)->cell, message->part);
    return EF_PUSH(self->states, (told_state){message->stamp.time_s, payload, message->stamp});
}

static ef_model *create(const char *members, double end_s, ef_error *error) {
    json_t *settings = json_loads(test_format("{%s}", members), 0, NULL);
    require(settings != NULL);
    ef_model *model = forest_kind.create(
        &(ef_setup){.name = "forest", .settings = settings, .end_s = end_s}, error);
    json_decref(settings);
    return model;
}

static size_t port_named(const rig *self, const ef_port *(*port)(const ef_model *, size_t),
                         const char *name) {
    for (size_t i = 0; port(self->model, i) != NULL; i++) {
        if (strcmp(port(self->model, i)->name, name) == 0) {
            return i;
        }
    }
    test_fail("no port %s", name);
}

static void run(rig *self, double until_s) {
    assert_ok(ef_simulator_run(self->simulator, until_s, &self->error), self->error);
}

/* Delivers a payload in the first microstep of a time. */
static bool deliver(rig *self, double time_s, const char *port, ef_part part,
                    const ProtobufCMessage *payload) {
    uint8_t bytes[512];
    ef_message message = {
        .port = port_named(self, ef_model_input, port),
        .part = part,
        .source = "sender",
        .stamp = ef_stamp_crisp(time_s),
        .payload = bytes,
        .size = protobuf_c_message_pack(payload, bytes),
    };
    run(self, nextafter(time_s, -1.0));
    return ef_simulator_step(self->simulator, (ef_tag){time_s, 0}, &(ef_bag){&message, 1},
                             &self->error);
}

static bool blow(rig *self, double time_s, ef_interval wind_m_s, double dead_percent) {
    Emberfed__Interval speed = ef_interval_to_wire(wind_m_s);
    Emberfed__Interval from = ef_interval_to_wire(ef_crisp(270.0));
    Emberfed__Interval moisture = ef_interval_to_wire(ef_crisp(dead_percent));
    Emberfed__Interval dry = ef_interval_to_wire(ef_crisp(0.0));
    Emberfed__Weather weather = EMBERFED__WEATHER__INIT;
    weather.wind_speed_m_s = &speed;
    weather.wind_from_deg = &from;
    weather.wind_height = EMBERFED__WIND_HEIGHT__WIND_HEIGHT_MIDFLAME;
    weather.dead_1h_percent = &moisture;
    weather.dead_10h_percent = weather.dead_100h_percent = &dry;
    weather.herb_percent = weather.woody_percent = &dry;
    return deliver(self, time_s, "weather", EF_WHOLE, &weather.base);
}

static bool fight(rig *self, double time_s, ef_part cell, Emberfed__Action action,
                  double duration_s) {
    Emberfed__FireFight work = EMBERFED__FIRE_FIGHT__INIT;
    work.agent = "alpha";
    work.action = action;
    work.duration_s = duration_s;
    return deliver(self, time_s, "inFireFight", cell, &work.base);
}

static bool query(rig *self, double time_s, ef_part cell) {
    Emberfed__Query question = EMBERFED__QUERY__INIT;
    return deliver(self, time_s, "queryState", cell, &question.base);
}

static void couple(rig *self, ef_part cell, bool coupled) {
    size_t port = port_named(self, ef_model_output, "stateOut");
    assert_ok(ef_simulator_set_coupled(self->simulator, port, cell, coupled, &self->error),
              self->error);
}

/* Starts a forest in a west wind of 2 m/s. */
static void start(rig *self, const char *members, double end_s) {
    ef_model *model = create(members, end_s, &self->error);
    assert_ok(model, self->error);
    self->model = model;
    self->simulator = ef_simulator_new(
        model, &(ef_simulator_options){.host = self, .on_output = collect}, &self->error);
    assert_ok(self->simulator, self->error);
    assert_ok(blow(self, 0.0, ef_crisp(2.0), 6.0), self->error);
}

static void stop(rig *self) {
    ef_simulator_free(self->simulator);
    ef_arena_free(&self->arena);
    free(self->batches.items);
    free(self->states.items);
}

static const Emberfed__CellBatch *batch_at(const rig *self, size_t index) {
    require(index < self->batches.count);
    return self->batches.items[index];
}

static const Emberfed__CellState *assert_state(const rig *self, size_t index, double time_s,
                                               Emberfed__Phase phase) {
    require(index < self->states.count);
    assert_near(self->states.items[index].time_s, time_s, 0.01);
    assert_int_equal(self->states.items[index].state->phase, phase);
    return self->states.items[index].state;
}

static void batches_come_at_multiples_and_at_the_end_with_what_changed(void **state) {
    (void)state;
    rig r = {0};
    start(&r, LIT_STRIP, 700.0);
    run(&r, 1e6);
    const double times_s[] = {0.0, 300.0, 600.0, 700.0};
    const uint32_t spans[][2] = {{0, 0}, {0, 4}, {4, 8}, {8, 9}};
    assert_int_equal(r.batches.count, EF_COUNT(times_s));
    for (size_t i = 0; i < EF_COUNT(times_s); i++) {
        const Emberfed__CellBatch *batch = batch_at(&r, i);
        assert_true(batch->time_s == times_s[i] && batch->closes && !batch->containment_case);
        assert_int_equal(batch->n_cells, spans[i][1] - spans[i][0] + 1);
        for (size_t k = 0; k < batch->n_cells; k++) {
            assert_in_range(batch->cells[k], spans[i][0], spans[i][1]);
            assert_near(batch->arrival_s[k], batch->cells[k] * CROSSING_S, 0.01);
            assert_near(batch->flame_m[k], HEAD_FLAME_M, 1e-4);
            assert_near(batch->intensity_kw_m[k], 434.258, 0.01);
            assert_int_equal(batch->phases.data[k], batch->cells[k] == spans[i][1]
                                                        ? EMBERFED__PHASE__PHASE_BURNING
                                                        : EMBERFED__PHASE__PHASE_BURNED);
        }
    }
    assert_int_equal(r.states.count, 0);
    stop(&r);
}

static void a_large_change_comes_as_several_bounded_batches(void **state) {
    (void)state;
    rig r = {0};
    start(&r,
          "\"landscape\": {\"columns\": 300, \"rows\": 300, \"cell_m\": 1, \"fuel\": 1}, "
          "\"batch_s\": 1e5, \"ignitions\": [{\"time_s\": 1, \"cells\": [0]}]",
          1e6);
    run(&r, 1e6);
    size_t cells = 0;
    for (size_t i = 0; i < r.batches.count; i++) {
        assert_int_equal(batch_at(&r, i)->closes, i + 1 == r.batches.count);
        cells += batch_at(&r, i)->n_cells;
    }
    assert_int_equal(cells, 300 * 300);
    assert_in_range(r.largest, 1, 600000);
    stop(&r);
}

static void only_a_coupled_cell_tells_its_changes(void **state) {
    (void)state;
    rig r = {0};
    start(&r, LIT_STRIP, 3000.0);
    run(&r, 10.0);
    assert_near(ef_simulator_quiet_until(r.simulator).time_s, 300.0, 0.0);
    couple(&r, 2, true);
    couple(&r, 5, true);
    assert_true(ef_simulator_quiet_until(r.simulator).time_s <= 2.0 * CROSSING_S);
    run(&r, 400.0);
    couple(&r, 5, false);
    run(&r, 3000.0);
    assert_int_equal(r.states.count, 3);
    const Emberfed__CellState *lit =
        assert_state(&r, 0, 2.0 * CROSSING_S, EMBERFED__PHASE__PHASE_BURNING);
    assert_near(lit->flame_m, HEAD_FLAME_M, 1e-4);
    assert_near(lit->heading_deg, 90.0, 1e-9);
    assert_state(&r, 1, 3.0 * CROSSING_S, EMBERFED__PHASE__PHASE_BURNED);
    assert_int_equal(assert_state(&r, 2, 5.0 * CROSSING_S, EMBERFED__PHASE__PHASE_BURNING)->cell,
                     5);
    stop(&r);
}

static void a_coupling_from_the_whole_port_hears_every_cell(void **state) {
    (void)state;
    rig r = {0};
    start(&r, LIT_STRIP, 3000.0);
    run(&r, 10.0);
    couple(&r, EF_WHOLE, true);
    run(&r, 3000.0);
    assert_int_equal(r.states.count, 2 * 19);
    stop(&r);
}

static void a_query_is_answered_in_the_next_microstep(void **state) {
    (void)state;
    rig r = {0};
    start(&r, LIT_STRIP, 3000.0);
    assert_ok(query(&r, 20.0, 9), r.error);
    run(&r, 30.0);
    couple(&r, 9, true);
    assert_ok(query(&r, 40.0, 9), r.error);
    assert_true(ef_tag_equal(ef_simulator_quiet_until(r.simulator), (ef_tag){40.0, 1}));
    run(&r, 40.0);
    assert_int_equal(r.states.count, 1);
    const Emberfed__CellState *answer = assert_state(&r, 0, 40.0, EMBERFED__PHASE__PHASE_UNBURNED);
    assert_int_equal(answer->fuel, 1);
    assert_near(answer->flame_m, 0.0, 0.0);
    assert_near(answer->head_rate_m_s, 25.2933 / 60.0, 1e-5);
    assert_near(answer->fuel_load_t_ha, 1.66, 0.005);
    stop(&r);
}

static void work_takes_effect_when_it_ends_and_a_contained_forest_is_passive(void **state) {
    (void)state;
    rig r = {0};
    start(&r, LIT_STRIP, 3000.0);
    couple(&r, 6, true);
    assert_ok(fight(&r, 10.0, 6, EMBERFED__ACTION__ACTION_LINE, 100.0), r.error);
    run(&r, 600.0);
    assert_state(&r, 0, 110.0, EMBERFED__PHASE__PHASE_LINE);
    const Emberfed__CellBatch *batch = batch_at(&r, 1);
    assert_int_equal(batch->n_lines, 1);
    assert_string_equal(batch->lines[0]->agent, "alpha");
    assert_true(batch->lines[0]->time_s == 110.0 && batch->lines[0]->cells[0] == 6);
    for (size_t k = 0; k < batch->n_cells; k++) {
        assert_int_equal(batch->arrival_s[k] < 0.0F, batch->cells[k] == 6);
    }
    assert_near(batch_at(&r, 2)->contained_s, 5.0 * CROSSING_S, 0.01);
    assert_true(isinf(ef_simulator_next(r.simulator).time_s));
    stop(&r);
}

static void inputs_act_before_the_fire_of_the_same_time(void **state) {
    (void)state;
    for (int damp = 0; damp < 2; damp++) {
        rig r = {0};
        start(&r, LIT_STRIP, 900.0);
        couple(&r, 1, true);
        run(&r, 1.0);
        double arrival_s = ef_simulator_next(r.simulator).time_s;
        assert_near(arrival_s, CROSSING_S, 0.01);
        assert_ok(damp ? blow(&r, arrival_s, ef_crisp(2.0), 30.0)
                       : fight(&r, arrival_s, 0, EMBERFED__ACTION__ACTION_DIRECT, 0.0),
                  r.error);
        run(&r, 900.0);
        assert_int_equal(r.states.count, 0);
        assert_int_equal(r.batches.count, damp ? 4 : 2);
        stop(&r);
    }
}

/* The working front takes the earliest time, since the confidence is 0. */
static void a_fuzzy_ignition_gives_four_fronts_that_outlast_the_working_one(void **state) {
    (void)state;
    const double lit_s[] = {0.0, 100.0, 200.0, 2000.0};
    rig r = {0};
    start(&r, STRIP ", \"ignitions\": [{\"time_s\": [0, 100, 200, 2000], \"cells\": [0]}]", 1e5);
    couple(&r, 3, true);
    assert_ok(query(&r, 500.0, 3), r.error);
    run(&r, 1e5);
    size_t counts[4] = {0};
    for (size_t i = 0; i < r.batches.count; i++) {
        const Emberfed__CellBatch *batch = batch_at(&r, i);
        require(batch->n_fronts == 4 && batch->n_validity == batch->n_cells);
        for (size_t band = 0; band < 4; band++) {
            const Emberfed__FrontBatch *front = batch->fronts[band];
            for (size_t k = 0; k < front->n_cells; k++, counts[band]++) {
                assert_near(front->arrival_s[k], lit_s[band] + front->cells[k] * CROSSING_S, 0.01);
            }
            assert_true(front->died_out ? counts[band] == 20 : i + 1 < r.batches.count);
        }
    }
    assert_near(batch_at(&r, r.batches.count - 1)->time_s, 3600.0, 0.0);
    assert_near(assert_state(&r, 2, 500.0, EMBERFED__PHASE__PHASE_BURNED)->worst_head_flame_m,
                HEAD_FLAME_M, 1e-4);
    ef_interval stamp_s = r.states.items[2].stamp.interval_s;
    assert_near(stamp_s.low, 3.0 * CROSSING_S, 0.01);
    assert_near(stamp_s.core_high, 200.0 + 3.0 * CROSSING_S, 0.01);
    assert_near(stamp_s.high, 500.0, 0.0);
    stop(&r);
}

static void a_forest_with_no_fire_is_passive(void **state) {
    (void)state;
    rig r = {0};
    start(&r, STRIP ", \"ignitions\": []", 3000.0);
    assert_true(isinf(ef_simulator_next(r.simulator).time_s));
    stop(&r);
}

static void a_custom_fuel_and_barriers_are_used(void **state) {
    (void)state;
    rig r = {0};
    start(
        &r,
        "\"landscape\": {\"columns\": 20, \"rows\": 1, \"cell_m\": 30, \"fuel\": 28}, "
        "\"batch_s\": 900, \"ignitions\": [{\"time_s\": 0, \"cells\": [0]}], \"barriers\": [4], "
        "\"custom_fuels\": [{\"number\": 28, \"code\": \"X\", \"dynamic\": false, "
        "\"load_1h_lb_ft2\": 0.034, \"load_10h_lb_ft2\": 0, \"load_100h_lb_ft2\": 0, "
        "\"load_herb_lb_ft2\": 0, \"load_woody_lb_ft2\": 0, \"sav_1h_per_ft\": 3500, "
        "\"sav_herb_per_ft\": 0, \"sav_woody_per_ft\": 0, \"depth_ft\": 1, "
        "\"dead_extinction_percent\": 12, \"heat_dead_btu_lb\": 8000, \"heat_live_btu_lb\": 8000}]",
        900.0);
    run(&r, 900.0);
    assert_near(batch_at(&r, 1)->contained_s, 3.0 * CROSSING_S, 0.01);
    stop(&r);
}

static void a_forest_left_alone_sends_the_same_batches_and_cannot_be_watched(void **state) {
    (void)state;
    rig r[2] = {0};
    start(&r[0], LIT_STRIP, 3000.0);
    start(&r[1], LIT_STRIP ", \"alone\": true", 3000.0);
    for (int i = 0; i < 2; i++) {
        assert_ok(blow(&r[i], 450.0, ef_crisp(1.5), 6.0), r[i].error);
        run(&r[i], 3000.0);
    }
    assert_true(r[0].batches.count > 4 && r[0].batches.count == r[1].batches.count);
    for (size_t i = 0; i < r[0].batches.count; i++) {
        const Emberfed__CellBatch *a = batch_at(&r[0], i);
        const Emberfed__CellBatch *b = batch_at(&r[1], i);
        assert_true(a->time_s == b->time_s && a->n_cells == b->n_cells &&
                    a->containment_case == b->containment_case && a->contained_s == b->contained_s);
        for (size_t j = 0; j < a->n_cells; j++) {
            assert_true(a->cells[j] == b->cells[j] && a->arrival_s[j] == b->arrival_s[j]);
        }
    }
    size_t port = port_named(&r[1], ef_model_output, "stateOut");
    assert_false(ef_simulator_set_coupled(r[1].simulator, port, 3, true, &r[1].error));
    assert_contains(r[1].error.message, "left alone");
    stop(&r[0]);
    stop(&r[1]);
}

static void bad_settings_are_refused_with_their_cause(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {STRIP ", \"landscape_checksum\": 1", "is not the scenario's"},
        {STRIP ", \"neighbours\": 4", "neighbours is 4"},
        {STRIP ", \"neighbors\": 8", "neighbors"},
        {STRIP ", \"batch_s\": 0", "batch_s is 0"},
        {STRIP ", \"ignition_threshold_kw_m\": -1", "threshold in kW/m is -1"},
        {STRIP ", \"barriers\": [20]", "cell 20 is off the map"},
        {STRIP ", \"barriers\": [1.5]", "barriers[0]"},
        {STRIP ", \"custom_fuels\": [{\"number\": 28}]", "custom_fuels[0]"},
        {STRIP ", \"ignitions\": [{\"cells\": [20]}]", "ignitions[0]: cell 20 is off the map"},
        {STRIP ", \"ignitions\": [{\"time_s\": -1, \"cells\": [0]}]", "is -1"},
        {STRIP ", \"ignitions\": [{\"time_s\": [-2, 1, 1, 2], \"cells\": [0]}]", "is -2"},
        {LIT_STRIP ", \"barriers\": [0]", "row 0, column 0 does not burn"},
        {"\"landscape\": {\"columns\": 2, \"rows\": 1, \"cell_m\": 30, \"fuel\": 77}, "
         "\"ignitions\": [{\"cells\": [0]}]",
         "unknown fuel code 77"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        ef_error error = {0};
        assert_null(create(cases[i][0], 100.0, &error));
        assert_int_equal(error.status, EF_BAD_INPUT);
        assert_contains(error.message, cases[i][1]);
    }
}

static void assert_refused(rig *self, bool accepted, const char *cause) {
    assert_false(accepted);
    assert_int_equal(self->error.status, EF_BAD_INPUT);
    assert_contains(self->error.message, cause);
}

static void bad_messages_are_refused_with_their_sender(void **state) {
    (void)state;
    rig r[6] = {0};
    for (size_t i = 0; i < EF_COUNT(r); i++) {
        start(&r[i], LIT_STRIP, 100.0);
    }
    assert_refused(&r[0], blow(&r[0], 1.0, (ef_interval){1, 3, 2, 4}, 6.0),
                   "weather from sender: wind_speed_m_s is [1, 3, 2, 4]");
    assert_refused(&r[1], blow(&r[1], 1.0, ef_crisp(-1.0), 6.0), "wind_speed_m_s is -1");
    assert_refused(&r[2], query(&r[2], 1.0, 20), "queryState from sender: part 20 is not a cell");
    assert_refused(&r[3], fight(&r[3], 1.0, 0, EMBERFED__ACTION__ACTION_UNSPECIFIED, 1.0),
                   "the action is 0");
    assert_refused(&r[4], fight(&r[4], 1.0, 0, EMBERFED__ACTION__ACTION_LINE, -1.0),
                   "duration_s is -1");
    Emberfed__Weather empty = EMBERFED__WEATHER__INIT;
    assert_refused(&r[5], deliver(&r[5], 1.0, "weather", EF_WHOLE, &empty.base),
                   "weather from sender: wind_speed_m_s is absent");
    for (size_t i = 0; i < EF_COUNT(r); i++) {
        stop(&r[i]);
    }
}

static void a_fire_with_no_weather_at_the_start_is_refused(void **state) {
    (void)state;
    rig r = {0};
    ef_model *model = create(LIT_STRIP, 700.0, &r.error);
    assert_ok(model, r.error);
    r.model = model;
    ef_simulator_options options = {.host = &r, .on_output = collect};
    r.simulator = ef_simulator_new(model, &options, &r.error);
    assert_ok(r.simulator, r.error);
    assert_refused(&r, ef_simulator_run(r.simulator, 700.0, &r.error), "no weather came at 0 s");
    stop(&r);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batches_come_at_multiples_and_at_the_end_with_what_changed),
        cmocka_unit_test(a_large_change_comes_as_several_bounded_batches),
        cmocka_unit_test(only_a_coupled_cell_tells_its_changes),
        cmocka_unit_test(a_coupling_from_the_whole_port_hears_every_cell),
        cmocka_unit_test(a_query_is_answered_in_the_next_microstep),
        cmocka_unit_test(work_takes_effect_when_it_ends_and_a_contained_forest_is_passive),
        cmocka_unit_test(inputs_act_before_the_fire_of_the_same_time),
        cmocka_unit_test(a_fuzzy_ignition_gives_four_fronts_that_outlast_the_working_one),
        cmocka_unit_test(a_forest_with_no_fire_is_passive),
        cmocka_unit_test(a_custom_fuel_and_barriers_are_used),
        cmocka_unit_test(a_forest_left_alone_sends_the_same_batches_and_cannot_be_watched),
        cmocka_unit_test(bad_settings_are_refused_with_their_cause),
        cmocka_unit_test(bad_messages_are_refused_with_their_sender),
        cmocka_unit_test(a_fire_with_no_weather_at_the_start_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
