/* The map has 10 by 10 cells of 30 m, with (0, 0) at its lower left. */
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "emberfed/random.h"
#include "emberfed/simulator.h"
#include "fire.pb-c.h"
#include "nodes/coupling/coupling.h"
#include "tests/support/support.h"

typedef struct {
    const char *federate;
    ef_part part;
    double x_m;
    double y_m;
    double radius_m;
    bool query;
} move;

typedef struct {
    ef_simulator *simulator;
    double time_s;
    ef_buffer log;
    json_t *couplings; /* the set of those that exist, as text */
    json_t *slots;     /* the cell that each leads to */
    ef_error error;
} host;

static bool on_change(void *state, const ef_change *change, ef_error *error) {
    (void)error;
    host *self = state;
    const ef_address *from = &change->from;
    const ef_address *to = &change->to;
    const char *text = test_format("%s.%s[%d] %s.%s[%d]", from->model, from->port, (int)from->part,
                                   to->model, to->port, (int)to->part);
    bool adds = change->change == EF_ADD_COUPLING;
    require(adds == (json_object_get(self->couplings, text) == NULL));
    require(adds ? json_object_set_new(self->couplings, text, json_true()) == 0
                 : json_object_del(self->couplings, text) == 0);
    if (strcmp(from->port, "query") == 0) {
        const char *slot = test_format("%d", (int)from->part);
        require(adds == (json_object_get(self->slots, slot) == NULL));
        require(adds ? json_object_set_new(self->slots, slot, json_integer(to->part)) == 0
                     : json_object_del(self->slots, slot) == 0);
    }
    ef_buffer_print(&self->log, "%c %s\n", adds ? '+' : '-', text);
    return true;
}

static bool on_output(void *state, const ef_message *message, ef_error *error) {
    (void)error;
    host *self = state;
    const json_t *cell = json_object_get(self->slots, test_format("%d", (int)message->part));
    require(cell != NULL);
    ef_buffer_print(&self->log, "?%d ", (int)json_integer_value(cell));
    return true;
}

static void start_on(host *self, ef_grid grid) {
    *self = (host){.couplings = json_object(), .slots = json_object()};
    ef_setup setup = {.name = "coupling",
                      .settings = json_pack("{s:o}", "grid", ef_grid_to_json(&grid))};
    ef_model *model = coupling_kind.create(&setup, &self->error);
    json_decref(setup.settings);
    assert_ok(model, self->error);
    require(ef_model_is_executive(model));
    ef_simulator_options options = {.host = self, .on_output = on_output, .on_change = on_change};
    self->simulator = ef_simulator_new(model, &options, &self->error);
    assert_ok(self->simulator, self->error);
}

static void start(host *self) {
    start_on(self, (ef_grid){10, 10, 30.0, 0.0, 300.0});
}

static void end(host *self) {
    ef_simulator_free(self->simulator);
    free(self->log.text);
    json_decref(self->couplings);
    json_decref(self->slots);
}

static bool deliver(host *self, ef_tag tag, const move *moves, size_t count) {
    ef_message messages[2];
    uint8_t bytes[2][64];
    require(count <= EF_COUNT(messages));
    for (size_t i = 0; i < count; i++) {
        Emberfed__Position position = EMBERFED__POSITION__INIT;
        position.agent = "walker";
        position.x_m = moves[i].x_m;
        position.y_m = moves[i].y_m;
        position.radius_m = moves[i].radius_m;
        position.query = moves[i].query;
        messages[i] = (ef_message){.part = moves[i].part,
                                   .source = moves[i].federate,
                                   .source_part = moves[i].part,
                                   .stamp = ef_stamp_crisp(tag.time_s),
                                   .payload = bytes[i],
                                   .size = emberfed__position__pack(&position, bytes[i])};
    }
    return ef_simulator_step(self->simulator, tag, &(ef_bag){messages, count}, &self->error);
}

/* What the manager does about a bag: changes, a line each, then "?CELL" for each query. */
static const char *after(host *self, const move *moves, size_t count) {
    self->time_s += 1.0;
    self->log.length = 0;
    assert_ok(deliver(self, (ef_tag){self->time_s, 0}, moves, count), self->error);
    ef_tag next = ef_simulator_next(self->simulator);
    require(isinf(next.time_s) || ef_tag_equal(next, (ef_tag){self->time_s, 1}));
    assert_ok(ef_simulator_run(self->simulator, self->time_s, &self->error), self->error);
    return self->log.length == 0 ? "" : test_format("%s", self->log.text);
}

#define after_move(self, ...) after(self, &(move){__VA_ARGS__}, 1)

static const char *queries(const char *log) {
    const char *first = strchr(log, '?');
    return first == NULL ? "" : first;
}

static void a_new_cell_swaps_the_three_couplings_and_is_queried(void **state) {
    (void)state;
    host h;
    start(&h);
    assert_string_equal(after_move(&h, "alpha", 2, .x_m = 15, .y_m = 15),
                        "+ forest.stateOut[90] alpha.cellState[2]\n"
                        "+ alpha.ffAction[2] forest.inFireFight[90]\n"
                        "+ coupling.query[0] forest.queryState[90]\n?90 ");
    assert_string_equal(after_move(&h, "alpha", 2, .x_m = 29, .y_m = 1), "");
    assert_string_equal(after_move(&h, "alpha", 2, .x_m = 30, .y_m = 1),
                        "- forest.stateOut[90] alpha.cellState[2]\n"
                        "- alpha.ffAction[2] forest.inFireFight[90]\n"
                        "- coupling.query[0] forest.queryState[90]\n"
                        "+ forest.stateOut[91] alpha.cellState[2]\n"
                        "+ alpha.ffAction[2] forest.inFireFight[91]\n"
                        "+ coupling.query[0] forest.queryState[91]\n?91 ");
    assert_string_equal(after_move(&h, "alpha", 2, .x_m = 30, .y_m = 1, .query = true), "?91 ");
    end(&h);
}

static void agents_share_a_cell_and_leave_it_alone(void **state) {
    (void)state;
    host h;
    start(&h);
    const move both[] = {{"alpha", 0, .x_m = 15, .y_m = 290}, {"beta", 0, .x_m = 15, .y_m = 290}};
    assert_string_equal(queries(after(&h, both, 2)), "?0 ?0 ");
    const char *log = after_move(&h, "scout", EF_WHOLE, .x_m = 0, .y_m = 300);
    assert_contains(log, "+ forest.stateOut[0] scout.cellState[-1]\n");
    assert_contains(log, "+ coupling.query[2] forest.queryState[0]\n");
    log = after_move(&h, "beta", 0, .x_m = 300, .y_m = 0);
    assert_contains(log, "+ coupling.query[1] forest.queryState[99]\n?99 ");
    require(strstr(log, "alpha") == NULL && strstr(log, "scout") == NULL);
    assert_int_equal(json_object_size(h.couplings), 9);
    end(&h);
}

static void of_two_moves_in_one_bag_only_the_last_is_queried(void **state) {
    (void)state;
    host h;
    start(&h);
    const move moves[] = {{"alpha", 0, .x_m = 15, .y_m = 15}, {"alpha", 0, .x_m = 45, .y_m = 15}};
    assert_string_equal(queries(after(&h, moves, 2)), "?91 ");
    assert_int_equal(json_object_size(h.couplings), 3);
    end(&h);
}

static void a_move_during_a_query_gets_its_own_query(void **state) {
    (void)state;
    host h;
    start(&h);
    require(deliver(&h, (ef_tag){1, 0}, &(move){"alpha", 0, .x_m = 15, .y_m = 15}, 1));
    require(deliver(&h, (ef_tag){1, 1}, &(move){"alpha", 0, .x_m = 45, .y_m = 15}, 1));
    require(ef_simulator_run(h.simulator, 1.0, &h.error));
    assert_contains(h.log.text, "?90 - forest.stateOut[90]");
    assert_contains(h.log.text, "forest.queryState[91]\n?91 ");
    end(&h);
}

static void a_radius_changes_and_queries_only_the_difference(void **state) {
    (void)state;
    host h;
    start(&h);
    assert_string_equal(queries(after_move(&h, "a", 0, .x_m = 135, .y_m = 135, .radius_m = 30)),
                        "?44 ?53 ?54 ?55 ?64 ");
    const char *log = after_move(&h, "a", 0, .x_m = 165, .y_m = 135, .radius_m = 30);
    assert_string_equal(queries(log), "?45 ?56 ?65 ");
    assert_contains(log, "- a.ffAction[0] forest.inFireFight[54]\n");
    assert_contains(log, "+ a.ffAction[0] forest.inFireFight[55]\n");
    require(strstr(log, "stateOut[54]") == NULL && strstr(log, "stateOut[55]") == NULL);
    assert_string_equal(queries(after_move(&h, "a", 0, .x_m = 165, .y_m = 135)), "");
    assert_int_equal(json_object_size(h.couplings), 3);
    end(&h);
}

static void the_couplings_always_match_a_search_of_every_cell(void **state) {
    (void)state;
    host h;
    start(&h);
    ef_random random = ef_random_stream(1, "moves");
    size_t counts[3] = {0};
    for (int i = 0; i < 300; i++) {
        int part = (int)ef_random_below(&random, EF_COUNT(counts));
        double x_m = ef_random_uniform(&random, 0.0, 300.0);
        double y_m = ef_random_uniform(&random, 0.0, 300.0);
        double radius_m = i % 50 == 0 ? 1e300 : fmax(ef_random_uniform(&random, -30.0, 90.0), 0.0);
        after_move(&h, "a", part, x_m, y_m, .radius_m = radius_m);
        int own = 10 * (9 - (int)(y_m / 30.0)) + (int)(x_m / 30.0);
        require(json_object_get(h.couplings,
                                test_format("a.ffAction[%d] forest.inFireFight[%d]", part, own)));
        counts[part] = 1;
        for (int cell = 0; cell < 100; cell++) {
            int row = cell / 10;
            double away_m = hypot(15 + 30 * (cell % 10) - x_m, 285 - 30 * row - y_m);
            if (cell == own || away_m <= radius_m) {
                counts[part] += 2;
                require(json_object_get(
                    h.couplings, test_format("forest.stateOut[%d] a.cellState[%d]", cell, part)));
            }
        }
        assert_int_equal(json_object_size(h.couplings), counts[0] + counts[1] + counts[2]);
    }
    end(&h);
}

static void an_impossible_position_fails_with_the_agent_named(void **state) {
    (void)state;
    const struct {
        move move;
        const char *cause;
    } cases[] = {
        {{"a", 0, .x_m = -1, .y_m = 15}, "(-1, 15) is off the map; keep x from 0 to 30000"},
        {{"a", 0, .x_m = NAN}, "not finite"},
        {{"a", 0, .y_m = INFINITY}, "not finite"},
        {{"a", 0, .radius_m = -1}, "radius is -1 m"},
        {{"a", 0, .radius_m = NAN}, "radius"},
        {{"a", 0, .radius_m = 1e5}, "more than 100000 cells"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        host h;
        start_on(&h, (ef_grid){1000, 1000, 30.0, 0.0, 30000.0});
        assert_false(deliver(&h, (ef_tag){1, 0}, &cases[i].move, 1));
        assert_int_equal(h.error.status, EF_BAD_INPUT);
        assert_contains(h.error.message, "agent walker: ");
        assert_contains(h.error.message, cases[i].cause);
        end(&h);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_new_cell_swaps_the_three_couplings_and_is_queried),
        cmocka_unit_test(agents_share_a_cell_and_leave_it_alone),
        cmocka_unit_test(of_two_moves_in_one_bag_only_the_last_is_queried),
        cmocka_unit_test(a_move_during_a_query_gets_its_own_query),
        cmocka_unit_test(a_radius_changes_and_queries_only_the_difference),
        cmocka_unit_test(the_couplings_always_match_a_search_of_every_cell),
        cmocka_unit_test(an_impossible_position_fails_with_the_agent_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
