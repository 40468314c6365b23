/* Random fires, whole and in tiles, agree to the last bit. A count as the argument runs more. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "emberfed/random.h"
#include "emberfed/tile.h"
#include "tests/support/support.h"

enum {
    MOST_TILES = 9,
    SPELLS = 5
};

static uint64_t seed_count = 12;

typedef struct {
    uint64_t seed;
    ef_random random;
    ef_grid grid;
    uint32_t patch; /* the side of the squares of like ground */
    bool is_fuzzy;
    bool has_work;
    ef_fire *fires[MOST_TILES + 1]; /* the whole one first */
    size_t count;
    double now_s;
    ef_wind winds[SPELLS]; /* that each spell's grid varies about */
    size_t spell;
} trial;

/* What the trials have met with, so that none of the comparisons is empty. */
static struct { size_t burned, lines, contained, died_out; } seen;

static ef_error error;

static uint32_t below(trial *self, uint32_t count) {
    return (uint32_t)ef_random_below(&self->random, count);
}

static double between(trial *self, double low, double high) {
    return ef_random_uniform(&self->random, low, high);
}

static uint32_t any_cell(trial *self) {
    return below(self, (uint32_t)(self->grid.columns * self->grid.rows));
}

static ef_ground ground_at(const trial *self, uint32_t column, uint32_t row) {
    static const int32_t fuels[] = {1, 1, 2, 4, 102, 5, 99};
    ef_random patch = ef_random_stream(
        self->seed << 32 | column / self->patch << 16 | row / self->patch, "ground");
    ef_ground ground = {.fuel = fuels[ef_random_below(&patch, EF_COUNT(fuels))]};
    ground.slope_deg = (float)ef_random_below(&patch, 3) * 10.0F;
    ground.aspect_deg = (float)ef_random_below(&patch, 360);
    return ground;
}

static bool read_ground(void *source, ef_window window, ef_ground *cells, ef_error *unused) {
    (void)unused;
    for (int32_t i = 0; i < window.columns * window.rows; i++) {
        cells[i] = ground_at(source, (uint32_t)(window.column + i % window.columns),
                             (uint32_t)(window.row + i / window.columns));
    }
    return true;
}

static void open_fires(trial *self) {
    ef_fire_options options = {.grid = self->grid,
                               .read = read_ground,
                               .source = self,
                               .wind_limit = true,
                               .confidence = 0.5,
                               .tile_has_work = self->has_work};
    options.threshold_kw_m = below(self, 4) == 0 ? 150.0 : 0.0;
    options.eight_neighbours = below(self, 8) == 0;
    int32_t across = 2 + (int32_t)below(self, 2);
    int32_t down = 1 + (int32_t)below(self, 3);
    for (int32_t i = -1; i < across * down; i++) {
        if (i >= 0) {
            int32_t west = self->grid.columns * (i % across) / across;
            int32_t north = self->grid.rows * (i / across) / down;
            options.tile =
                (ef_window){west, north, self->grid.columns * (i % across + 1) / across - west,
                            self->grid.rows * (i / across + 1) / down - north};
        }
        self->fires[self->count] = ef_fire_new(&options, &error);
        assert_ok(self->fires[self->count++], error);
    }
}

static void ignite(trial *self) {
    uint32_t columns = (uint32_t)self->grid.columns;
    for (uint32_t left = 1 + below(self, 3); left > 0; left--) {
        uint32_t cell = any_cell(self);
        double time_s = 300.0 * below(self, 3);
        double late_s = self->is_fuzzy ? 100.0 * below(self, 2) : 0.0;
        ef_interval when_s = {time_s, time_s + late_s, time_s + late_s, time_s + 3.0 * late_s};
        for (size_t i = 0;
             i < self->count && ground_at(self, cell % columns, cell / columns).fuel != 99; i++) {
            assert_ok(ef_fire_ignite_fuzzy(self->fires[i], cell, when_s, &error), error);
        }
    }
}

static void exchange(trial *self) {
    for (size_t i = 1; i < self->count; i++) {
        const ef_arrival *arrivals = NULL;
        size_t count = 0;
        assert_ok(ef_fire_tell(self->fires[i], &arrivals, &count, &error), error);
        for (size_t j = 1; count > 0 && j < self->count; j++) {
            assert_ok(j == i || ef_fire_hear(self->fires[j], arrivals, count, &error), error);
        }
    }
}

/* With work, the tiles go event by event; without, in windows of their lookahead. */
static void run_before(trial *self, double limit_s) {
    double window_s = self->has_work ? 0.0 : INFINITY;
    for (size_t i = 1; !self->has_work && i < self->count; i++) {
        double least_s = 0.0;
        assert_ok(ef_fire_lookahead_s(self->fires[i], &least_s, &error), error);
        window_s = fmin(window_s, 0.999 * least_s);
    }
    for (;;) {
        double until_s = INFINITY;
        for (size_t i = 1; i < self->count; i++) {
            until_s = fmin(until_s, ef_fire_next_of_any_s(self->fires[i]) + window_s);
        }
        if (until_s >= limit_s) {
            break;
        }
        for (size_t i = 1; i < self->count; i++) {
            assert_ok(ef_fire_run(self->fires[i], until_s, &error), error);
        }
        exchange(self);
    }
    for (size_t i = 0; i < self->count; i++) {
        assert_ok(ef_fire_run_before(self->fires[i], limit_s, &error), error);
    }
    exchange(self);
    self->now_s = limit_s;
}

static bool read_wind(void *source, ef_window window, ef_wind *cells, ef_error *unused) {
    (void)unused;
    const ef_wind *mean = source;
    for (int32_t i = 0; i < window.columns * window.rows; i++) {
        int32_t column = window.column + i % window.columns;
        int32_t row = window.row + i / window.columns;
        cells[i] = (ef_wind){mean->speed_m_s * (float)((column + row) % 7) / 3.0F,
                             mean->from_deg + 20.0F * (float)(column / 2 % 5)};
    }
    return true;
}

static void change_weather(trial *self, bool is_last) {
    ef_fire_weather crisp = {.wind_height = EF_WIND_MIDFLAME, .moisture = {6, 7, 8, 60, 90}};
    crisp.wind_m_s = between(self, 0.0, 4.0);
    crisp.wind_from_deg = between(self, 0.0, 360.0);
    crisp.moisture.dead_1h_percent = below(self, 5) == 0 ? 14.0 : 5.0;
    ef_fuzzy_weather weather = ef_weather_crisp(&crisp);
    if (self->is_fuzzy) {
        weather.wind_m_s.low *= 0.7;
        weather.wind_m_s.core_low *= below(self, 2) == 0 ? 0.9 : 1.0;
        weather.wind_from_deg.high += 15.0;
        weather.dead_1h_percent.high += 2.0;
    }
    ef_fuel_moisture grass = {1,
                              ef_interval_scale(weather.dead_1h_percent, 0.6),
                              ef_crisp(7.0),
                              ef_crisp(8.0),
                              ef_crisp(60.0),
                              ef_crisp(90.0)};
    ef_wind *mean = &self->winds[self->spell++];
    if (self->seed % 3 == 2 && self->spell != 3) {
        *mean = (ef_wind){(float)crisp.wind_m_s, (float)crisp.wind_from_deg};
        weather.wind_grid = (ef_wind_grid){.read = read_wind, .source = mean};
        weather.wind_grid.speed_share.low = self->is_fuzzy ? -0.3 : 0.0;
        weather.fuel_moistures = &grass;
        weather.fuel_moisture_count = 1;
    }
    weather.is_last = is_last;
    for (size_t i = 0; i < self->count; i++) {
        assert_ok(ef_fire_set_fuzzy_weather(self->fires[i], self->now_s, &weather, &error), error);
    }
}

/* Most work goes to cells that burn, or soon will. */
static void plan_work(trial *self, double span_s) {
    for (int i = 0; i < 1500; i++) {
        ef_work work = {.cell = any_cell(self), .holds_kw_m = 800.0};
        work.action = (ef_action)(EF_ATTACK_DIRECTLY + below(self, 4));
        work.time_s = self->now_s + span_s * below(self, 8) / 64.0;
        work.line_m = between(self, 10.0, below(self, 6) == 0 ? 1860.0 : 150.0);
        work.dries_s = between(self, 0.0, 2.0 * span_s);
        ef_cell_report report;
        assert_ok(ef_fire_report(self->fires[0], work.cell, &report, &error), error);
        bool is_wanted = report.burn.phase == EF_BURNING ? below(self, 4) == 0 : i % 50 == 0;
        for (size_t j = 0; is_wanted && j < self->count; j++) {
            assert_ok(ef_fire_plan_work(self->fires[j], &work, &error), error);
        }
    }
}

static void compare_cell(const trial *self, ef_fire *tile, uint32_t cell) {
    ef_cell_report a;
    ef_cell_report b;
    assert_ok(ef_fire_report(self->fires[0], cell, &a, &error), error);
    assert_ok(ef_fire_report(tile, cell, &b, &error), error);
    bool same = a.burn.phase == b.burn.phase && a.burn.arrival_s == b.burn.arrival_s &&
                a.burn.intensity_kw_m == b.burn.intensity_kw_m &&
                a.burn.validity == b.burn.validity && a.heading_deg == b.heading_deg &&
                a.worst_rate_m_s == b.worst_rate_m_s;
    for (ef_band band = 0; band < EF_BAND_COUNT; band++) {
        same = same && ef_band_of(a.arrival_s, band) == ef_band_of(b.arrival_s, band);
    }
    if (!same) {
        test_fail("seed %llu: cell %u differs at %g s", (unsigned long long)self->seed, cell,
                  self->now_s);
    }
    seen.burned += a.burn.arrival_s < INFINITY;
}

/* A sum over what a fire lists for a batch, which does not depend on its order. */
static uint64_t sum_of_news(const ef_fire *fire) {
    uint64_t sum = 0;
    for (ef_band band = 0; band <= EF_BAND_COUNT; band++) {
        ef_cell_list list =
            band < EF_BAND_COUNT ? ef_fire_band_news(fire, band).cells : ef_fire_changes(fire);
        for (size_t i = 0; i < list.count; i++) {
            sum += (list.cells[i] + UINT64_C(1)) << 8 * band;
        }
    }
    size_t count = 0;
    const ef_line *lines = ef_fire_lines(fire, &count);
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < lines[i].count; j++) {
            sum += (lines[i].cells[j] + UINT64_C(1)) * (j + 1) << 40;
        }
    }
    seen.lines += count;
    return sum;
}

static void compare(trial *self) {
    ef_fire *whole = self->fires[0];
    assert_ok(ef_fire_list_bands(whole, &error), error);
    ef_standing all = {0};
    uint64_t sum = 0;
    for (size_t i = 1; i < self->count; i++) {
        assert_ok(ef_fire_list_bands(self->fires[i], &error), error);
        ef_standing own = ef_fire_standing(self->fires[i]);
        ef_standing_add(&all, &own);
        sum += sum_of_news(self->fires[i]);
        for (uint32_t cell = 0; cell < (uint32_t)(self->grid.columns * self->grid.rows); cell++) {
            if (ef_fire_owns(self->fires[i], cell)) {
                compare_cell(self, self->fires[i], cell);
            }
        }
    }
    ef_fire_agree(self->fires[1], &all);
    bool same = sum == sum_of_news(whole) &&
                ef_fire_contained_s(self->fires[1]) == ef_fire_contained_s(whole);
    for (ef_band band = 0; band < EF_BAND_COUNT; band++) {
        bool died_out = ef_fire_band_news(whole, band).died_out;
        same = same && ef_fire_band_news(self->fires[1], band).died_out == died_out;
        seen.died_out += died_out;
    }
    if (!same) {
        test_fail("seed %llu: the news differs at %g s; contained at %.17g s, or %.17g s in tiles",
                  (unsigned long long)self->seed, self->now_s, ef_fire_contained_s(whole),
                  ef_fire_contained_s(self->fires[1]));
    }
    seen.contained += ef_fire_contained_s(whole) < INFINITY;
    for (size_t i = 0; i < self->count; i++) {
        ef_fire_forget_changes(self->fires[i]);
    }
}

/* A long map is wider than a tile's border, and a small one has tiles narrower than a step. */
static void try_seed(uint64_t seed, bool has_work) {
    static const uint32_t patches[] = {1, 3, 9, 200};
    trial self = {.seed = seed, .random = ef_random_stream(seed, "tiles"), .has_work = has_work};
    bool is_long = seed % 4 == 0;
    self.grid.cell_m = 30.0;
    self.grid.columns = is_long ? 260 : 3 + (int32_t)below(&self, 50);
    self.grid.rows = 3 + (int32_t)below(&self, is_long ? 8 : 40);
    self.patch = patches[below(&self, EF_COUNT(patches))];
    self.is_fuzzy = below(&self, 2) == 0;
    open_fires(&self);
    ignite(&self);
    for (int spell = 1; spell <= SPELLS; spell++) {
        double span_s = spell == SPELLS ? 1e6 : (is_long ? 6000.0 : 600.0) * (1 + below(&self, 3));
        change_weather(&self, spell == SPELLS && below(&self, 2) == 0);
        if (has_work) {
            plan_work(&self, fmin(span_s, 6000.0));
        }
        run_before(&self, self.now_s + span_s);
        compare(&self);
    }
    for (size_t i = 0; i < self.count; i++) {
        ef_fire_free(self.fires[i]);
    }
}

static void try_seeds(bool has_work) {
    memset(&seen, 0, sizeof seen);
    for (uint64_t seed = 1; seed <= seed_count; seed++) {
        try_seed(seed, has_work);
    }
    assert_true(seen.burned > 100 * seed_count && seen.contained > 0 && seen.died_out > 0);
    assert_true(!has_work || seen.lines > seed_count);
}

static void tiles_in_windows_burn_as_the_whole_does(void **state) {
    (void)state;
    try_seeds(false);
}

static void tiles_with_work_burn_as_the_whole_does(void **state) {
    (void)state;
    try_seeds(true);
}

static void a_tile_fails_on_late_word_and_refuses_too_long_a_line(void **state) {
    (void)state;
    trial self = {.grid = {.columns = 40, .rows = 9, .cell_m = 30.0}, .patch = 200};
    while (ground_at(&self, 0, 0).fuel != 1) {
        self.seed++;
    }
    self.has_work = true;
    open_fires(&self);
    change_weather(&self, true);
    ef_fire *west = self.fires[1];
    ef_work work = {.action = EF_ATTACK_INDIRECTLY, .line_m = 1861.0};
    assert_false(ef_fire_plan_work(west, &work, &error));
    assert_contains(error.message, "at most 1860 m");
    assert_ok(ef_fire_run(west, 1e9, &error), error);
    ef_arrival late = {.time_s = 1.0, .fronts = (1U << EF_TILE_FRONTS) - 1};
    while (ef_fire_owns(west, late.cell)) {
        late.cell++;
    }
    late.cell++;
    assert_false(ef_fire_hear(west, &late, 1, &error));
    assert_contains(error.message, "the tiles disagree");
    for (size_t i = 0; i < self.count; i++) {
        ef_fire_free(self.fires[i]);
    }
}

int main(int argc, char **argv) {
    seed_count = argc > 1 ? strtoull(argv[1], NULL, 10) : seed_count;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tiles_with_work_burn_as_the_whole_does),
        cmocka_unit_test(tiles_in_windows_burn_as_the_whole_does),
        cmocka_unit_test(a_tile_fails_on_late_word_and_refuses_too_long_a_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
