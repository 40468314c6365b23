/* The CPU time of a cell crossing in the crews and the coupling manager, for one crew and for many.
 * A stand-in forest answers each new coupling with an unburned cell.
 * Usage: bench_crews [COUNT]; with a count, it runs only that many crews, for a profiler. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "agents/crew.h"
#include "emberfed/memory.h"
#include "emberfed/simulator.h"
#include "fire.pb-c.h"
#include "nodes/coupling/coupling.h"
#include "tests/support/support.h"

enum {
    CROSSINGS = 200000,
    MANY = 1000,
    STATE_BYTES = 16
};

typedef struct {
    ef_model *crews;
    EF_LIST(ef_message) positions;
    EF_LIST(ef_message) states;
    ef_arena payloads;
    double time_s;
    long crossings;
} bench;

static bool on_output(void *host, const ef_message *message, ef_error *error) {
    bench *self = host;
    if (strcmp(ef_model_output(self->crews, message->port)->name, "position") != 0) {
        return true;
    }
    ef_message position = *message;
    position.port = 0;
    position.source = "crews";
    position.source_part = message->part;
    position.payload = ef_arena_copy(&self->payloads, message->payload, message->size);
    return (position.payload != NULL && EF_PUSH(self->positions, position)) ||
           ef_out_of_memory(error);
}

static bool on_change(void *host, const ef_change *change, ef_error *error) {
    bench *self = host;
    if (change->change != EF_ADD_COUPLING || strcmp(change->from.port, "stateOut") != 0) {
        return true;
    }
    uint8_t *bytes = ef_arena_take(&self->payloads, STATE_BYTES);
    require(bytes != NULL);
    Emberfed__CellState cell = EMBERFED__CELL_STATE__INIT;
    cell.cell = (uint32_t)change->from.part;
    cell.phase = EMBERFED__PHASE__PHASE_UNBURNED;
    ef_message state = {.part = change->to.part,
                        .source = "forest",
                        .stamp = ef_stamp_crisp(self->time_s),
                        .payload = bytes,
                        .size = emberfed__cell_state__pack(&cell, bytes)};
    self->crossings++;
    return EF_PUSH(self->states, state) || ef_out_of_memory(error);
}

static void run(bench *self, ef_simulator *crews, ef_simulator *manager) {
    ef_error error = {0};
    while (self->crossings < CROSSINGS) {
        ef_tag tag = ef_simulator_next(crews);
        self->time_s = tag.time_s;
        assert_ok(ef_simulator_step(crews, tag, NULL, &error), error);
        ef_bag positions = {self->positions.items, self->positions.count};
        if (positions.count > 0) {
            assert_ok(ef_simulator_step(manager, tag, &positions, &error), error);
            assert_ok(ef_simulator_run(manager, tag.time_s, &error), error);
        }
        ef_bag states = {self->states.items, self->states.count};
        self->positions.count = 0;
        self->states.count = 0;
        tag.microstep++;
        if (states.count > 0) {
            assert_ok(ef_simulator_step(crews, tag, &states, &error), error);
        }
        ef_arena_reset(&self->payloads);
    }
}

static double crossing_ns(json_int_t count) {
    ef_error error = {0};
    ef_grid grid = {1000, 1000, 30.0, 0.0, 30000.0};
    json_t *settings =
        json_pack("{s:o, s:I, s:i, s:i, s:i, s:i}", "grid", ef_grid_to_json(&grid), "count", count,
                  "x_m", 15010, "y_m", 15020, "speed_m_s", 2, "line_rate_m_s", 1);
    bench self = {.crews = crew_kind.create(&(ef_setup){"crews", settings, .seed = 1}, &error)};
    assert_ok(self.crews, error);
    ef_model *model = coupling_kind.create(&(ef_setup){"coupling", .settings = settings}, &error);
    assert_ok(model, error);
    ef_simulator *crews = ef_simulator_new(
        self.crews, &(ef_simulator_options){.host = &self, .on_output = on_output}, &error);
    ef_simulator *manager = ef_simulator_new(
        model, &(ef_simulator_options){.host = &self, .on_change = on_change}, &error);
    assert_ok(crews != NULL && manager != NULL, error);

    clock_t began = clock();
    run(&self, crews, manager);
    double spent_s = (double)(clock() - began) / CLOCKS_PER_SEC;

    ef_simulator_free(crews);
    ef_simulator_free(manager);
    json_decref(settings);
    free(self.positions.items);
    free(self.states.items);
    ef_arena_free(&self.payloads);
    return 1e9 * spent_s / (double)self.crossings;
}

int main(int argc, char **argv) {
    if (argc > 1) {
        printf("%.0f ns a crossing\n", crossing_ns(strtol(argv[1], NULL, 10)));
        return 0;
    }
    double one_ns = crossing_ns(1);
    double many_ns = crossing_ns(MANY);
    printf("1 crew: %.0f ns a crossing\n%d crews: %.0f ns a crossing\nratio: %.2f\n", one_ns, MANY,
           many_ns, many_ns / one_ns);
    return 0;
}
