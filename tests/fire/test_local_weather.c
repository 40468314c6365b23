/* Weather that varies over the map: moistures by fuel, and grids of wind. */
#include <math.h>

#include "emberfed/memory.h"
#include "tests/fire/scene.h"

#define CELL_M 30.0

enum {
    SIDE = 40,
    STRIP = 80,
    BORDER = 37, /* the first column of the east */
    TALL_GRASS = 3,
};

static ef_error error;

typedef struct {
    ef_wind west;
    ef_wind east;
    float swirl; /* how much it varies about those */
    size_t cells_read;
} field;

static bool read_field(void *source, ef_window window, ef_wind *cells, ef_error *unused) {
    (void)unused;
    field *self = source;
    for (int32_t row = window.row; row < window.row + window.rows; row++) {
        for (int32_t column = window.column; column < window.column + window.columns; column++) {
            ef_wind wind = column < BORDER ? self->west : self->east;
            wind.speed_m_s *= 1.0F + 0.5F * self->swirl * sinf((float)(row + 2 * column) / 9.0F);
            wind.from_deg += 60.0F * self->swirl * cosf((float)(column - row) / 7.0F);
            *cells++ = wind;
            self->cells_read++;
        }
    }
    return true;
}

static ef_fuzzy_weather dry(double speed_m_s, double from_deg) {
    ef_fire_weather crisp = dry_wind(speed_m_s, from_deg);
    return ef_weather_crisp(&crisp);
}

/* Its own wind is one that would show if it were used. */
static ef_fuzzy_weather gridded(field *winds) {
    ef_fuzzy_weather weather = dry(9.0, 45.0);
    weather.wind_grid = (ef_wind_grid){.read = read_field, .source = winds};
    return weather;
}

static ef_fuel_moisture moisture_of(int32_t fuel, ef_interval dead_1h_percent) {
    return (ef_fuel_moisture){fuel,          dead_1h_percent, ef_crisp(7.0),
                              ef_crisp(8.0), ef_crisp(60.0),  ef_crisp(90.0)};
}

static scene hills(void) {
    static const int32_t fuels[] = {GRASS, TALL_GRASS, CHAPARRAL, 2, 104, 145, ROCK};
    scene s = scene_flat(SIDE, SIDE, CELL_M, GRASS);
    ef_random random = ef_random_stream(1, "hills");
    for (int32_t i = 0; i < SIDE * SIDE; i++) {
        ef_ground *ground = scene_ground(&s, i % SIDE, i / SIDE);
        ground->fuel = i % SIDE == SIDE / 2 ? GRASS : fuels[ef_random_below(&random, 7)];
        ground->slope_deg = (float)ef_random_below(&random, 30);
        ground->aspect_deg = (float)ef_random_below(&random, 360);
        ground->canopy_cover = ef_random_below(&random, 6) == 0 ? 0.4F : 0.0F;
        ground->canopy_height_m = 12.0F;
    }
    s.options.confidence = 0.5;
    return s;
}

static void burn(scene *s, ef_fuzzy_weather first, ef_fuzzy_weather second) {
    first.wind_height = second.wind_height = EF_WIND_20FT;
    scene_start_fuzzy(s, first);
    scene_ignite(s, SIDE / 2, SIDE / 2, 0.0);
    scene_fuzzy_weather(s, 1500.0, second);
    scene_run(s, 1e6);
}

static void assert_same_fire(scene *a, scene *b) {
    size_t burned = 0;
    for (int32_t i = 0; i < SIDE * SIDE; i++) {
        ef_cell_report first = scene_report(a, i % SIDE, i / SIDE);
        ef_cell_report second = scene_report(b, i % SIDE, i / SIDE);
        assert_memory_equal(&first.arrival_s, &second.arrival_s, sizeof first.arrival_s);
        assert_true(first.burn.arrival_s == second.burn.arrival_s &&
                    first.burn.intensity_kw_m == second.burn.intensity_kw_m &&
                    first.head.heading_deg == second.head.heading_deg &&
                    first.worst_flame_m == second.worst_flame_m);
        burned += first.arrival_s.high < INFINITY;
    }
    assert_true(burned > SIDE * SIDE / 2);
    scene_free(a);
    scene_free(b);
}

static void a_uniform_grid_is_that_wind_to_the_last_bit(void **state) {
    (void)state;
    field winds[] = {{{4.0F, 250.0F}, {4.0F, 250.0F}, 0.0F, 0},
                     {{6.5F, 5.0F}, {6.5F, 5.0F}, 0.0F, 0}};
    for (int kind = 0; kind < 4; kind++) {
        scene plain = kind % 2 == 0 ? hills() : scene_flat(SIDE, SIDE, CELL_M, GRASS);
        scene grid = kind % 2 == 0 ? hills() : scene_flat(SIDE, SIDE, CELL_M, GRASS);
        double doubt = kind < 2 ? 0.0 : 0.25;
        ef_fuzzy_weather constant[2];
        ef_fuzzy_weather varying[2];
        for (int i = 0; i < 2; i++) {
            ef_wind wind = winds[i].west;
            constant[i] = dry(0.0, 0.0);
            constant[i].wind_m_s =
                ef_interval_around(wind.speed_m_s, (wind.speed_m_s + 1.0) * doubt);
            constant[i].wind_from_deg = ef_interval_around(wind.from_deg, 60.0 * doubt);
            varying[i] = gridded(&winds[i]);
            varying[i].wind_grid.speed_share = ef_interval_around(0.0, doubt);
            varying[i].wind_grid.speed_offset_m_s = ef_interval_around(0.0, doubt);
            varying[i].wind_grid.turn_deg = ef_interval_around(0.0, 60.0 * doubt);
        }
        burn(&plain, constant[0], constant[1]);
        burn(&grid, varying[0], varying[1]);
        assert_int_equal(ef_fire_is_fuzzy(grid.fire), doubt > 0.0);
        assert_same_fire(&plain, &grid);
    }
}

static void moistures_listed_for_every_fuel_are_the_weathers_own(void **state) {
    (void)state;
    static const int32_t fuels[] = {145, GRASS, TALL_GRASS, CHAPARRAL, 2, 104, 250};
    ef_fuel_moisture lists[2][EF_COUNT(fuels)];
    ef_fuzzy_weather own[] = {dry(4.0, 250.0), dry(6.0, 10.0)};
    ef_fuzzy_weather listed[] = {own[0], own[1]};
    own[0].dead_1h_percent = ef_crisp(4.0);
    own[1].dead_1h_percent = (ef_interval){7.0, 8.0, 9.0, 10.0};
    for (int i = 0; i < 2; i++) {
        for (size_t j = 0; j < EF_COUNT(fuels); j++) {
            lists[i][j] = moisture_of(fuels[j], own[i].dead_1h_percent);
        }
        listed[i].fuel_moistures = lists[i];
        listed[i].fuel_moisture_count = EF_COUNT(fuels);
    }
    scene first = hills();
    scene second = hills();
    burn(&first, own[0], own[1]);
    burn(&second, listed[0], listed[1]);
    assert_same_fire(&first, &second);
}

static ef_head_fire head_of(int32_t fuel, double speed_m_s, double from_deg, double dead_percent) {
    ef_fire_weather weather = dry_wind(speed_m_s, from_deg);
    weather.moisture.dead_1h_percent = dead_percent;
    return head_on_flat(fuel, weather);
}

/* From the first cell's centre to the last one's. */
static double strip_s(ef_head_fire west, ef_head_fire east) {
    return CELL_M * ((BORDER - 0.5) / rate_towards_m_s(west, 90.0) +
                     (STRIP - BORDER - 0.5) / rate_towards_m_s(east, 90.0));
}

static void assert_share(double got, double expected, double share) {
    if (!(fabs(got - expected) <= share * expected)) {
        test_fail("%.9g is not %.9g", got, expected);
    }
}

static scene two_fuels(void) {
    scene s = scene_flat(STRIP, 1, CELL_M, GRASS);
    for (int32_t column = BORDER; column < STRIP; column++) {
        scene_ground(&s, column, 0)->fuel = TALL_GRASS;
    }
    s.options.confidence = 0.5;
    return s;
}

static void two_regions_take_the_sum_of_their_times(void **state) {
    (void)state;
    field winds = {{2.0F, 270.0F}, {1.0F, 200.0F}, 0.0F, 0};
    ef_fuel_moisture tall = moisture_of(TALL_GRASS, ef_crisp(11.0));
    ef_fuzzy_weather weather = gridded(&winds);
    weather.fuel_moistures = &tall;
    weather.fuel_moisture_count = 1;
    scene s = two_fuels();
    scene_start_fuzzy(&s, weather);
    tall = moisture_of(TALL_GRASS, ef_crisp(3.0)); /* which the fire must not see */
    scene_ignite(&s, 0, 0, 0.0);
    scene_run(&s, 1e6);
    ef_head_fire east = head_of(TALL_GRASS, 1.0, 200.0, 11.0);
    assert_share(scene_arrival_s(&s, STRIP - 1, 0), strip_s(head_of(GRASS, 2.0, 270.0, 6.0), east),
                 1e-9);
    assert_share(scene_report(&s, BORDER, 0).worst_flame_m, east.flame_m, 1e-9);
    assert_share(scene_report(&s, BORDER, 0).head.heading_deg, 20.0, 1e-9);
    scene_free(&s);
}

static void the_bands_and_worst_flames_take_each_regions_ends(void **state) {
    (void)state;
    field winds = {{2.0F, 270.0F}, {1.0F, 270.0F}, 0.0F, 0};
    ef_fuel_moisture tall = moisture_of(TALL_GRASS, ef_interval_around(11.0, 2.0));
    ef_fuzzy_weather weather = gridded(&winds);
    weather.wind_grid.speed_share = ef_interval_around(0.0, 0.2);
    weather.fuel_moistures = &tall;
    weather.fuel_moisture_count = 1;
    scene s = two_fuels();
    scene_start_fuzzy(&s, weather);
    scene_ignite(&s, 0, 0, 0.0);
    scene_run(&s, 1e6);
    for (ef_band band = 0; band < EF_BAND_COUNT; band++) {
        double side = ef_band_of((ef_interval){-1.0, 0.0, 0.0, 1.0}, band);
        double gain = 1.0 - 0.2 * side;
        assert_share(ef_band_of(ef_fire_arrival_s(s.fire, STRIP - 1), band),
                     strip_s(head_of(GRASS, 2.0 * gain, 270.0, 6.0),
                             head_of(TALL_GRASS, gain, 270.0, 11.0 + 2.0 * side)),
                     2e-3);
    }
    assert_share(scene_report(&s, 0, 0).worst_flame_m, head_of(GRASS, 2.4, 270.0, 6.0).flame_m,
                 1e-4);
    assert_share(scene_report(&s, BORDER, 0).worst_flame_m,
                 head_of(TALL_GRASS, 1.2, 270.0, 9.0).flame_m, 1e-4);
    scene_free(&s);
}

static void
a_crossing_keeps_its_progress_from_one_grid_to_the_next_and_in_a_forecast(void **state) {
    (void)state;
    field before = {{2.0F, 270.0F}, {5.0F, 90.0F}, 0.0F, 0};
    field after = {{1.0F, 270.0F}, {3.0F, 270.0F}, 0.0F, 0};
    scene s = two_fuels();
    scene_start_fuzzy(&s, gridded(&before));
    scene_ignite(&s, 0, 0, 0.0);
    scene_fuzzy_weather(&s, 1000.0, gridded(&after));
    scene_run(&s, 1e6);
    ef_head_fire west = head_of(GRASS, 1.0, 270.0, 6.0);
    double whole_s = strip_s(west, head_of(TALL_GRASS, 3.0, 270.0, 6.0));
    double gone_m = 1000.0 * head_of(GRASS, 2.0, 270.0, 6.0).rate_m_s;
    assert_share(scene_arrival_s(&s, STRIP - 1, 0), 1000.0 + whole_s - gone_m / west.rate_m_s,
                 1e-9);

    ef_fire *forecast = ef_fire_new(&s.options, &error);
    assert_ok(forecast, error);
    ef_fuzzy_weather weather = gridded(&after);
    ef_known_cell lit = {.phase = EF_BURNING, .arrival_s = 100.0};
    assert_ok(ef_fire_restore(forecast, 200.0, &weather, &lit, 1, &error), error);
    assert_ok(ef_fire_run(forecast, 1e6, &error), error);
    assert_share(ef_fire_burn(forecast, STRIP - 1).arrival_s, 100.0 + whole_s, 1e-9);
    ef_fire_free(forecast);
    scene_free(&s);
}

static void a_fire_that_waits_on_one_damp_fuel_is_not_contained(void **state) {
    (void)state;
    ef_fuel_moisture tall = moisture_of(TALL_GRASS, ef_crisp(40.0));
    ef_fuzzy_weather weather = dry(2.0, 270.0);
    weather.fuel_moistures = &tall;
    weather.fuel_moisture_count = 1;
    scene s = two_fuels();
    scene_start_fuzzy(&s, weather);
    scene_ignite(&s, 0, 0, 0.0);
    scene_run(&s, 1e5);
    assert_int_equal(scene_phase(&s, BORDER - 1, 0), EF_BURNING);
    assert_true(ef_fire_is_alive(s.fire));
    tall.dead_1h_percent = ef_crisp(8.0);
    scene_fuzzy_weather(&s, 1e5, weather);
    scene_run(&s, 1e6);
    assert_share(ef_fire_contained_s(s.fire) - 1e5,
                 (STRIP - BORDER - 0.5) * CELL_M / head_of(TALL_GRASS, 2.0, 270.0, 8.0).rate_m_s,
                 1e-9);
    scene_free(&s);
}

static ef_interval drawn(ef_interval value, ef_random *random) {
    double share = fmax(0.0, fmin(1.0, ef_random_uniform(random, -0.5, 1.5)));
    return ef_crisp(value.low + share * (value.high - value.low));
}

static void crisp_runs_stay_inside_the_envelope(void **state) {
    (void)state;
    field winds[] = {{{4.0F, 250.0F}, {6.0F, 300.0F}, 1.0F, 0},
                     {{5.0F, 350.0F}, {2.0F, 20.0F}, 1.0F, 0}};
    const ef_fuel_moisture ranges[] = {moisture_of(GRASS, ef_interval_around(4.0, 1.0)),
                                       moisture_of(CHAPARRAL, ef_interval_around(12.0, 2.0))};
    ef_fuzzy_weather weathers[2];
    for (int i = 0; i < 2; i++) {
        weathers[i] = gridded(&winds[i]);
        weathers[i].wind_grid.speed_share = ef_interval_around(0.0, 0.2);
        weathers[i].wind_grid.turn_deg = ef_interval_around(0.0, 15.0);
        weathers[i].fuel_moistures = ranges;
        weathers[i].fuel_moisture_count = EF_COUNT(ranges);
    }
    scene fuzzy = hills();
    scene member = hills();
    burn(&fuzzy, weathers[0], weathers[1]);
    ef_random random = ef_random_stream(1, "members");
    double nearest[] = {INFINITY, INFINITY};
    for (int i = 0; i < 24; i++) {
        ef_fuel_moisture moistures[] = {ranges[0], ranges[1]};
        ef_fuzzy_weather one[] = {weathers[0], weathers[1]};
        for (int j = 0; j < 2; j++) {
            moistures[j].dead_1h_percent = drawn(ranges[j].dead_1h_percent, &random);
            one[j].wind_grid.speed_share = drawn(one[j].wind_grid.speed_share, &random);
            one[j].wind_grid.turn_deg = drawn(one[j].wind_grid.turn_deg, &random);
            one[j].fuel_moistures = moistures;
        }
        burn(&member, one[0], one[1]);
        for (uint32_t cell = 0; cell < SIDE * SIDE; cell++) {
            double arrival_s = ef_fire_burn(member.fire, cell).arrival_s;
            ef_interval bands_s = ef_fire_arrival_s(fuzzy.fire, cell);
            if (arrival_s > 0.0 && arrival_s < INFINITY) {
                nearest[0] = fmin(nearest[0], arrival_s / bands_s.low);
                nearest[1] = fmin(nearest[1], bands_s.high / arrival_s);
            }
        }
    }
    for (int end = 0; end < 2; end++) {
        assert_true(nearest[end] > 0.9999 && nearest[end] < 1.1);
    }
    scene_free(&fuzzy);
    scene_free(&member);
}

static void only_the_wind_near_the_fire_is_read(void **state) {
    (void)state;
    field winds = {{1.0F, 270.0F}, {1.0F, 270.0F}, 1.0F, 0};
    scene s = scene_flat(5000, 5000, CELL_M, GRASS);
    scene_start_fuzzy(&s, gridded(&winds));
    scene_ignite(&s, 2500, 2500, 0.0);
    scene_run(&s, 1000.0);
    assert_in_range(winds.cells_read, 1, 100 * 100);
    scene_free(&s);
}

static bool fail_to_read(void *source, ef_window window, ef_wind *cells, ef_error *failure) {
    (void)source, (void)window, (void)cells;
    return ef_fail(failure, "wind.tif is gone");
}

static void assert_refused(scene s, ef_fuzzy_weather weather, const char *message) {
    scene_start(&s, dry_wind(2.0, 270.0));
    scene_ignite(&s, 0, 0, 0.0);
    assert_false(ef_fire_set_fuzzy_weather(s.fire, 1.0, &weather, &error) &&
                 ef_fire_run(s.fire, 1e6, &error));
    assert_contains(error.message, message);
    scene_free(&s);
}

static void bad_local_weather_is_refused_with_its_place(void **state) {
    (void)state;
    field winds = {{2.0F, 270.0F}, {-9999.0F, NAN}, 0.0F, 0};
    ef_fuzzy_weather weather = gridded(&winds);
    assert_refused(two_fuels(), weather, "row 0, column 37 of the wind: -9999 m/s");
    scene s = two_fuels();
    for (int32_t column = BORDER; column < STRIP; column++) {
        scene_ground(&s, column, 0)->fuel = ROCK;
    }
    scene_start_fuzzy(&s, weather);
    scene_ignite(&s, 0, 0, 0.0);
    scene_run(&s, 1e6);
    assert_int_equal(scene_phase(&s, BORDER - 1, 0), EF_BURNED);
    scene_free(&s);

    weather.wind_grid.read = fail_to_read;
    assert_refused(two_fuels(), weather, "wind.tif is gone");
    s = two_fuels();
    s.options.expert_length_to_width = 2.0;
    assert_refused(s, weather, "expert spread takes one wind");
    weather.wind_grid.speed_share = ef_interval_around(0.0, 1.5);
    assert_refused(two_fuels(), weather, "wind speed is -1.5");

    ef_fuel_moisture list[] = {moisture_of(GRASS, ef_crisp(5.0)), moisture_of(2, ef_crisp(-1.0)),
                               moisture_of(GRASS, ef_crisp(6.0))};
    weather = dry(2.0, 270.0);
    weather.fuel_moistures = list;
    weather.fuel_moisture_count = 2;
    assert_refused(two_fuels(), weather, "fuel 2: dead_1h_percent is -1");
    weather.fuel_moisture_count = 3;
    assert_refused(two_fuels(), weather, "fuel 1 has two sets of moistures");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_uniform_grid_is_that_wind_to_the_last_bit),
        cmocka_unit_test(moistures_listed_for_every_fuel_are_the_weathers_own),
        cmocka_unit_test(two_regions_take_the_sum_of_their_times),
        cmocka_unit_test(the_bands_and_worst_flames_take_each_regions_ends),
        cmocka_unit_test(a_crossing_keeps_its_progress_from_one_grid_to_the_next_and_in_a_forecast),
        cmocka_unit_test(a_fire_that_waits_on_one_damp_fuel_is_not_contained),
        cmocka_unit_test(crisp_runs_stay_inside_the_envelope),
        cmocka_unit_test(only_the_wind_near_the_fire_is_read),
        cmocka_unit_test(bad_local_weather_is_refused_with_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
