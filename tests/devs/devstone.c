#include "tests/devs/devstone.h"

#include <stdio.h>
#include <stdlib.h>

#include "tests/support/support.h"

enum {
    NAME_SIZE = 24
};

static const ef_port inputs[] = {{"in", "test.Number", false}, {"in2", "test.Number", false}};
static const ef_port outputs[] = {{"out", "test.Number", false}, {"out2", "test.Number", false}};

typedef struct {
    bool active;
    devstone_counts *counts;
} stone;

static ef_advance time_advance(const void *state) {
    return ((const stone *)state)->active ? ef_after(0.0) : ef_never();
}

static void output(const void *state, ef_context *context) {
    (void)state;
    const int32_t number = 0;
    ef_send(context, 0, EF_WHOLE, &number, sizeof number);
}

static void delta_int(void *state, ef_context *context) {
    (void)context;
    stone *self = state;
    self->active = false;
    if (self->counts != NULL) {
        self->counts->internal++;
    }
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)context;
    (void)elapsed_s;
    stone *self = state;
    self->active = true;
    self->counts->external++;
    self->counts->messages += bag->count;
}

static const ef_atomic_type stone_type = {
    .inputs = inputs,
    .input_count = 1,
    .outputs = outputs,
    .output_count = 1,
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .delta_ext = delta_ext,
    .free = free,
};

static void add_stone(ef_model *level, const char *name, stone first) {
    stone *state = malloc(sizeof *state);
    require(state != NULL);
    *state = first;
    ef_error error = {0};
    assert_ok(ef_coupled_add(level, ef_atomic_new(name, &stone_type, state, &error), &error),
              error);
}

static void couple(ef_model *level, const char *from, const char *from_port, const char *to,
                   const char *to_port) {
    ef_error error = {0};
    assert_ok(ef_coupled_couple(level, (ef_address){from, from_port, EF_WHOLE},
                                (ef_address){to, to_port, EF_WHOLE}, &error),
              error);
}

static size_t port_count(devstone shape) {
    return shape.kind == DEVSTONE_HO ? 2 : 1;
}

/* `inner`, or NULL, becomes a child of the new level. */
static ef_model *level_new(size_t ports, ef_model *inner) {
    ef_error error = {0};
    ef_model *level = ef_coupled_new("level", &error);
    assert_ok(level, error);
    for (size_t i = 0; i < ports; i++) {
        assert_ok(ef_model_add_input(level, inputs[i], &error) &&
                      ef_model_add_output(level, outputs[i], &error),
                  error);
    }
    assert_ok(inner == NULL || ef_coupled_add(level, inner, &error), error);
    return level;
}

static ef_model *wrap(ef_model *inner, devstone shape, devstone_counts *counts) {
    size_t ports = port_count(shape);
    ef_model *level = level_new(ports, inner);
    for (size_t i = 0; i < ports; i++) {
        couple(level, NULL, "in", "level", inputs[i].name);
    }
    couple(level, "level", "out", NULL, "out");
    char names[2][NAME_SIZE];
    for (size_t i = 1; i < shape.width; i++) {
        char *name = names[i % 2];
        snprintf(name, NAME_SIZE, "a%zu", i);
        add_stone(level, name, (stone){.counts = counts});
        couple(level, NULL, inputs[ports - 1].name, name, "in");
        if (shape.kind != DEVSTONE_LI && i > 1) {
            couple(level, names[(i - 1) % 2], "out", name, "in");
        }
        if (shape.kind == DEVSTONE_HO) {
            couple(level, name, "out", NULL, "out2");
        }
    }
    return level;
}

ef_simulator *devstone_new(devstone shape, devstone_counts *counts) {
    ef_model *level = level_new(port_count(shape), NULL);
    add_stone(level, "a", (stone){.counts = counts});
    couple(level, NULL, "in", "a", "in");
    couple(level, "a", "out", NULL, "out");
    for (size_t i = 1; i < shape.depth; i++) {
        level = wrap(level, shape, counts);
    }
    ef_model *top = level_new(0, level);
    add_stone(top, "seed", (stone){.active = true});
    for (size_t i = 0; i < port_count(shape); i++) {
        couple(top, "seed", "out", "level", inputs[i].name);
    }
    ef_error error = {0};
    ef_simulator *simulator = ef_simulator_new(top, &(ef_simulator_options){0}, &error);
    assert_ok(simulator, error);
    return simulator;
}

void devstone_run(ef_simulator *simulator, devstone shape, const devstone_counts *counts) {
    ef_error error = {0};
    assert_ok(ef_simulator_run(simulator, INFINITY, &error), error);
    /* The nth model of a chain is woken n times. */
    size_t a_level =
        shape.kind == DEVSTONE_LI ? shape.width - 1 : (shape.width - 1) * shape.width / 2;
    uint64_t expected = a_level * (shape.depth - 1) + 1;
    assert_int_equal(counts->internal, expected);
    assert_int_equal(counts->external, expected);
    assert_int_equal(counts->messages, expected);
}
