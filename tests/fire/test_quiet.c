/* What a fire says of how long a cell will stay as it is, against what then happens. */
#include <math.h>

#include "emberfed/memory.h"
#include "tests/fire/scene.h"

#define CELL_M 10.0
#define END_S 4000.0

enum {
    SIDE = 24,
    CELLS = SIDE * SIDE,
    SEEDS = 6,
    INPUTS = 4,
    WORKS = 12
};

static void lay_ground(scene *land, ef_random *random) {
    static const int32_t fuels[] = {GRASS, GRASS, GRASS, CHAPARRAL, CHAPARRAL, LITTER, ROCK};
    for (int32_t i = 0; i < CELLS; i++) {
        ef_ground *ground = scene_ground(land, i % SIDE, i / SIDE);
        ground->fuel = fuels[ef_random_below(random, EF_COUNT(fuels))];
        ground->slope_deg = (float)ef_random_uniform(random, 0.0, 35.0);
        ground->aspect_deg = (float)ef_random_uniform(random, 0.0, 360.0);
    }
    scene_ground(land, SIDE / 2, SIDE / 2)->fuel = GRASS;
}

static void give_inputs(scene *land, double now_s, ef_random *random) {
    scene_weather(land, now_s,
                  dry_wind(ef_random_uniform(random, 0.0, 1.5), ef_random_uniform(random, 0, 360)));
    for (int i = 0; i < WORKS; i++) {
        ef_work work = {.action = (ef_action)(EF_ATTACK_DIRECTLY + i % 4), .line_m = 3.0 * CELL_M};
        work.cell = (uint32_t)ef_random_below(random, CELLS);
        work.time_s = now_s + ef_random_uniform(random, 1.0, 300.0);
        work.holds_kw_m = ef_random_uniform(random, 10.0, 3000.0);
        work.dries_s = ef_random_uniform(random, 10.0, 600.0);
        scene_work(land, work);
    }
}

typedef struct {
    double promised_s[CELLS]; /* the latest since the last input */
    size_t changes;
    size_t promises;
    size_t long_promises; /* past the next event */
} record;

static void run_until(scene *land, double until_s, record *seen) {
    for (uint32_t cell = 0; cell < CELLS; cell++) {
        seen->promised_s[cell] = 0.0;
    }
    ef_fire_take_watched(land->fire);
    for (double next_s = 0.0; (next_s = ef_fire_next_s(land->fire)) < until_s;) {
        for (uint32_t cell = 0; cell < CELLS; cell++) {
            double promise_s = ef_fire_unchanged_until_s(land->fire, cell);
            seen->promised_s[cell] = fmax(seen->promised_s[cell], promise_s);
            seen->promises++;
            seen->long_promises += promise_s > next_s;
        }
        scene_run(land, next_s);
        ef_cell_list changed = ef_fire_take_watched(land->fire);
        for (size_t i = 0; i < changed.count; i++) {
            require(seen->promised_s[changed.cells[i]] <= next_s);
        }
        seen->changes += changed.count;
    }
}

static void no_cell_changes_sooner_than_was_said(void **state) {
    (void)state;
    record seen = {0};
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        ef_random random = ef_random_stream(seed, "quiet");
        scene land = scene_flat(SIDE, SIDE, CELL_M, GRASS);
        if (seed % 3 != 0) {
            lay_ground(&land, &random);
        }
        scene_start(&land, dry_wind(0.5, 200.0));
        scene_ignite(&land, SIDE / 2, SIDE / 2, 1.0);
        ef_error error = {0};
        for (uint32_t cell = 0; cell < CELLS; cell++) {
            assert_ok(ef_fire_watch(land.fire, cell, true, &error), error);
        }
        for (int i = 1; i <= INPUTS; i++) {
            double until_s = END_S * (i * i) / (INPUTS * INPUTS);
            run_until(&land, until_s, &seen);
            give_inputs(&land, until_s, &random);
        }
        scene_free(&land);
    }
    assert_true(seen.changes > (size_t)SEEDS * CELLS);
    assert_true(seen.long_promises > seen.promises / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_cell_changes_sooner_than_was_said),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
