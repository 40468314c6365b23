/* Random fires, with weather and work that come while steps are under way, against the oracle. */
#include <math.h>

#include "emberfed/memory.h"
#include "emberfed/random.h"
#include "tests/fire/oracle.h"

enum {
    STAGES = 14,
    SEEDS = 24,
};

typedef struct {
    scene scene;
    oracle *oracle;
    ef_random random;
    uint64_t seed;
    uint32_t cell_count;
    bool mixed; /* so no two ways tie, and the direction of arrival is certain */
    double now_s;
} trial;

static double uniform(trial *self, double low, double high) {
    return ef_random_uniform(&self->random, low, high);
}

static uint32_t below(trial *self, uint32_t count) {
    return (uint32_t)ef_random_below(&self->random, count);
}

static ef_fire_weather random_weather(trial *self) {
    ef_fire_weather weather = dry_wind(uniform(self, 0.0, 16.0), 0.0);
    weather.wind_from_deg = uniform(self, 0.0, 360.0);
    weather.wind_height = EF_WIND_20FT;
    weather.moisture.dead_1h_percent = uniform(self, 3.0, below(self, 4) == 0 ? 30.0 : 10.0);
    return weather;
}

static void mix_ground(trial *self) {
    static const int32_t fuels[] = {1, 1, 2, 3, 3, 4, 4, 4, 5, 104, 107, 145, 9, ROCK, ROCK};
    ef_ground *cells = scene_ground(&self->scene, 0, 0);
    for (uint32_t i = 0; i < self->cell_count; i++) {
        cells[i].fuel = fuels[below(self, EF_COUNT(fuels))];
        cells[i].slope_deg = (float)uniform(self, 0.0, 35.0);
        cells[i].aspect_deg = (float)uniform(self, 0.0, 360.0);
        cells[i].canopy_cover = below(self, 5) == 0 ? 0.5F : 0.0F;
        cells[i].canopy_height_m = 15.0F;
    }
}

static void ignite_somewhere(trial *self) {
    uint32_t cell = below(self, self->cell_count);
    while (scene_ground(&self->scene, 0, 0)[cell].fuel == ROCK) {
        cell = below(self, self->cell_count);
    }
    int32_t columns = self->scene.options.grid.columns;
    scene_ignite(&self->scene, (int32_t)cell % columns, (int32_t)cell / columns, self->now_s);
    oracle_ignite(self->oracle, cell);
}

static void change_weather(trial *self) {
    ef_fire_weather weather = random_weather(self);
    scene_weather(&self->scene, self->now_s, weather);
    oracle_weather(self->oracle, weather);
}

static uint32_t find_fire(trial *self) {
    uint32_t cell = 0;
    for (int tries = 0;
         tries < 200 && (tries == 0 || oracle_burn(self->oracle, cell).phase != EF_BURNING);
         tries++) {
        cell = below(self, self->cell_count);
    }
    return cell;
}

/* One kind of work on a straight or diagonal run of cells, in or beside the fire. */
static void work_near_fire(trial *self, ef_action action) {
    const ef_grid *grid = &self->scene.options.grid;
    int32_t start = (int32_t)find_fire(self);
    int32_t column = start % grid->columns + (int32_t)below(self, 5) - 2;
    int32_t row = start / grid->columns + (int32_t)below(self, 3) - 1;
    int32_t lean = (int32_t)below(self, 3) - 1;
    ef_work work = {
        .action = action, .time_s = self->now_s, .holds_kw_m = exp(uniform(self, 3.0, 10.0))};
    work.dries_s = uniform(self, 20.0, 600.0);
    for (int32_t i = -3; i <= 3; i++) {
        if (row + i >= 0 && row + i < grid->rows && column + i * lean >= 0 &&
            column + i * lean < grid->columns) {
            work.cell = scene_cell(&self->scene, column + i * lean, row + i);
            scene_work(&self->scene, work);
            oracle_work(self->oracle, work);
        }
    }
}

/* Returns how many cells have ignited. */
static size_t compare(trial *self) {
    size_t ignited = 0;
    int32_t columns = self->scene.options.grid.columns;
    for (int32_t cell = 0; cell < (int32_t)self->cell_count; cell++) {
        ef_burn got = scene_report(&self->scene, cell % columns, cell / columns).burn;
        ef_burn expected = oracle_burn(self->oracle, (uint32_t)cell);
        bool on_time =
            got.arrival_s == expected.arrival_s || fabs(got.arrival_s - expected.arrival_s) < 1e-5;
        bool as_strong =
            fabs(got.intensity_kw_m - expected.intensity_kw_m) <= 1e-5 * expected.intensity_kw_m;
        if (got.phase != expected.phase || !on_time || (self->mixed && !as_strong)) {
            test_fail(
                "seed %d, cell %d at %g s: phase %d, %.9g s, %g kW/m; the oracle has %d, %.9g, %g",
                (int)self->seed, cell, self->now_s, got.phase, got.arrival_s, got.intensity_kw_m,
                expected.phase, expected.arrival_s, expected.intensity_kw_m);
        }
        ignited += isfinite(got.arrival_s) != 0;
    }
    assert_int_equal(ef_fire_is_alive(self->scene.fire), oracle_can_grow(self->oracle));
    return ignited;
}

static void let_time_pass(trial *self, double seconds) {
    self->now_s += seconds;
    oracle_run(self->oracle, self->now_s);
    scene_run(&self->scene, nextafter(self->now_s, 0.0));
}

static size_t run_trial(uint64_t seed, bool mixed, bool eight_neighbours) {
    static const ef_action actions[] = {EF_ATTACK_DIRECTLY, EF_CLEAR, EF_WET};
    trial t = {.random = ef_random_stream(seed, "oracle"), .seed = seed, .mixed = mixed};
    /* Some are wider than a block of the terrain. */
    t.scene =
        seed % 2 == 0 ? scene_flat(15, 15, 30.0, CHAPARRAL) : scene_flat(40, 7, 30.0, CHAPARRAL);
    t.cell_count = scene_cell(&t.scene, 0, t.scene.options.grid.rows);
    t.scene.options.eight_neighbours = eight_neighbours;
    t.scene.options.threshold_kw_m = seed % 3 == 0 ? uniform(&t, 0.0, 300.0) : 0.0;
    if (mixed) {
        mix_ground(&t);
    }
    t.oracle = oracle_new(&t.scene);
    scene_start(&t.scene, damp_wind(0.0, 0.0));
    change_weather(&t);
    ignite_somewhere(&t);
    for (int stage = 0; stage < STAGES; stage++) {
        let_time_pass(&t, uniform(&t, 5.0, mixed ? 500.0 : 150.0));
        compare(&t);
        if (below(&t, 2) == 0) {
            change_weather(&t);
        }
        if (below(&t, 4) != 0) {
            work_near_fire(&t, actions[below(&t, EF_COUNT(actions))]);
        }
        if (below(&t, 12) == 0) {
            ignite_somewhere(&t);
        }
    }
    let_time_pass(&t, 20000.0);
    size_t ignited = compare(&t);
    oracle_free(t.oracle);
    scene_free(&t.scene);
    return ignited;
}

static void run_trials(bool mixed, bool eight_neighbours) {
    size_t ignited = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        ignited += run_trial(seed, mixed, eight_neighbours);
    }
    assert_true(ignited > (size_t)100 * SEEDS);
}

static void arrivals_on_mixed_ground_equal_the_oracles(void **state) {
    (void)state;
    run_trials(true, false);
}

static void arrivals_on_uniform_ground_equal_the_oracles(void **state) {
    (void)state;
    run_trials(false, false);
}

static void arrivals_with_eight_neighbours_equal_the_oracles(void **state) {
    (void)state;
    run_trials(true, true);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arrivals_on_mixed_ground_equal_the_oracles),
        cmocka_unit_test(arrivals_on_uniform_ground_equal_the_oracles),
        cmocka_unit_test(arrivals_with_eight_neighbours_equal_the_oracles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
