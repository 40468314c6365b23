/* The fronts of the envelope on small grids, against closed forms and crisp runs. */
#include <math.h>

#include "emberfed/memory.h"
#include "tests/fire/scene.h"

/* The limits keep a margin of 0.1 % on the safe side. */
#define MARGIN 0.0015

enum {
    STRIP = 40,
    SIDE = 21,
};

static const ef_interval winds_m_s = {1.0, 1.5, 2.0, 3.0};

static ef_fuzzy_weather fuzzy_wind(ef_interval speed_m_s, ef_interval from_deg) {
    ef_fire_weather crisp = dry_wind(0.0, 0.0);
    ef_fuzzy_weather weather = ef_weather_crisp(&crisp);
    weather.wind_m_s = speed_m_s;
    weather.wind_from_deg = from_deg;
    return weather;
}

/* The time of a band's head fire from one cell of the strip to the next. */
static double crossing_s(ef_band band) {
    return 30.0 /
           head_on_flat(GRASS, dry_wind(ef_band_of(winds_m_s, EF_LATEST - band), 270.0)).rate_m_s;
}

static void light_strip(scene *s, ef_fuzzy_weather weather) {
    *s = scene_flat(STRIP, 1, 30.0, GRASS);
    s->options.confidence = 0.5;
    scene_start_fuzzy(s, weather);
    scene_ignite(s, 0, 0, 0.0);
}

static bool died_out(scene *s, ef_band band) {
    ef_error error = {0};
    assert_ok(ef_fire_list_bands(s->fire, &error), error);
    return ef_fire_band_news(s->fire, band).died_out;
}

static void each_band_runs_at_its_end_of_the_wind_from_its_end_of_the_ignition(void **state) {
    (void)state;
    const ef_interval times_s = {0.0, 100.0, 200.0, 600.0};
    ef_error error = {0};
    scene s = scene_flat(STRIP, 1, 30.0, GRASS);
    s.options.confidence = 0.3;
    scene_start_fuzzy(&s, fuzzy_wind(winds_m_s, ef_interval_around(270.0, 0.0)));
    assert_ok(ef_fire_ignite_fuzzy(s.fire, 0, times_s, &error), error);
    scene_run(&s, 1e5);
    ef_cell_report report = scene_report(&s, 10, 0);
    for (ef_band band = 0; band < EF_BAND_COUNT; band++) {
        assert_near(ef_band_of(report.arrival_s, band),
                    ef_band_of(times_s, band) + 10.0 * crossing_s(band),
                    MARGIN * 10.0 * crossing_s(band));
    }
    ef_interval rates = {1.0 / crossing_s(EF_LATEST), 1.0 / crossing_s(EF_CORE_END),
                         1.0 / crossing_s(EF_CORE_START), 1.0 / crossing_s(EF_EARLIEST)};
    double rate = ef_interval_defuzzify(rates, EF_DEFUZZIFY_EEM, 0.7);
    double lit_s = ef_interval_defuzzify(times_s, EF_DEFUZZIFY_EEM, 0.3);
    assert_near(report.burn.arrival_s, lit_s + 10.0 / rate, MARGIN * 10.0 / rate);
    assert_int_equal(report.burn.fuzzy_steps, 11);
    assert_near(
        report.burn.validity,
        (ef_interval_membership(times_s, lit_s) + 10.0 * ef_interval_membership(rates, rate)) /
            11.0,
        0.005);
    assert_near(report.head_rate_m_s, 30.0 * rate, 1e-4);
    assert_near(report.worst_rate_m_s, 30.0 * rates.high, 1e-4);
    assert_near(report.worst_flame_m, head_on_flat(GRASS, dry_wind(3.0, 270.0)).flame_m, 1e-4);
    scene_free(&s);
}

static void light_square(scene *s, double confidence, ef_fuzzy_weather weather) {
    *s = scene_flat(SIDE, SIDE, 30.0, GRASS);
    ef_random random = ef_random_stream(1, "square");
    for (int32_t cell = 0; cell < SIDE * SIDE; cell++) {
        ef_ground *ground = scene_ground(s, cell % SIDE, cell / SIDE);
        ground->fuel = ef_random_below(&random, 2) == 0 ? GRASS : CHAPARRAL;
        ground->slope_deg = (float)ef_random_uniform(&random, 0.0, 30.0);
        ground->aspect_deg = (float)ef_random_uniform(&random, 0.0, 360.0);
    }
    s->options.confidence = confidence;
    scene_start_fuzzy(s, weather);
    scene_ignite(s, SIDE / 2, SIDE / 2, 0.0);
}

static void a_higher_confidence_never_brings_the_working_front_sooner(void **state) {
    (void)state;
    double before_s[SIDE * SIDE] = {0};
    for (int step = 0; step <= 5; step++) {
        scene s;
        light_square(&s, step / 5.0,
                     fuzzy_wind(winds_m_s, (ef_interval){350.0, 360.0, 365.0, 380.0}));
        scene_run(&s, 1e6);
        for (uint32_t cell = 0; cell < SIDE * SIDE; cell++) {
            double arrival_s = ef_fire_burn(s.fire, cell).arrival_s;
            assert_true(arrival_s > before_s[cell] || arrival_s == 0.0);
            assert_true(step > 0 || fabs(arrival_s - ef_fire_arrival_s(s.fire, cell).low) < 0.01);
            before_s[cell] = arrival_s;
        }
        scene_free(&s);
    }
}

/* The weather turns fuzzy in mid-run, so the fronts are copies of one with crossings under way. */
static void a_crisp_core_gives_the_crisp_run_to_the_last_bit(void **state) {
    (void)state;
    scene runs[2];
    for (int i = 0; i < 2; i++) {
        light_square(&runs[i], 0.5, fuzzy_wind(ef_crisp(1.0), ef_crisp(200.0)));
        scene_weather(&runs[i], 100.0, dry_wind(1.5, 100.0));
        scene_work(
            &runs[i],
            (ef_work){.action = EF_ATTACK_DIRECTLY, .cell = SIDE * SIDE / 2, .time_s = 240.0});
        scene_run(&runs[i], 250.0);
        assert_false(ef_fire_is_fuzzy(runs[i].fire));
        ef_fire_forget_changes(runs[i].fire);
        scene_fuzzy_weather(&runs[i], 300.0,
                            fuzzy_wind(ef_interval_around(2.0, 0.5 * i), ef_crisp(30.0)));
        scene_run(&runs[i], 1e6);
    }
    assert_true(!ef_fire_is_fuzzy(runs[0].fire) && died_out(&runs[1], EF_EARLIEST));
    assert_int_equal(ef_fire_band_news(runs[1].fire, EF_CORE_END).cells.count, SIDE * SIDE);
    for (uint32_t cell = 0; cell < SIDE * SIDE; cell++) {
        assert_true(ef_fire_arrival_s(runs[1].fire, cell).core_low ==
                    ef_fire_burn(runs[0].fire, cell).arrival_s);
    }
    scene_free(&runs[0]);
    scene_free(&runs[1]);
}

static void line_holds_against_the_fronts_that_come_after_it(void **state) {
    (void)state;
    for (ef_band first_held = 0; first_held < EF_BAND_COUNT; first_held++) {
        scene s;
        light_strip(&s, fuzzy_wind(winds_m_s, ef_crisp(270.0)));
        scene_work(
            &s, (ef_work){.action = EF_CLEAR, .cell = 10, .time_s = 9.9 * crossing_s(first_held)});
        scene_run(&s, 20.5 * crossing_s(EF_CORE_END));
        for (ef_band band = 0; band < EF_BAND_COUNT; band++) {
            assert_int_equal(isinf(ef_band_of(ef_fire_arrival_s(s.fire, 20), band)) != 0,
                             band >= first_held);
        }
        assert_int_equal(died_out(&s, EF_CORE_END), first_held <= EF_CORE_END);
        scene_free(&s);
    }
}

/* At that time the fire is in cell 10 only in some winds, which are neither end of the range. */
static void a_direct_attack_that_may_hit_stops_only_the_late_fronts(void **state) {
    (void)state;
    scene s;
    light_strip(&s, fuzzy_wind(winds_m_s, ef_crisp(270.0)));
    scene_work(&s, (ef_work){.action = EF_ATTACK_DIRECTLY,
                             .cell = 10,
                             .time_s = 10.5 * crossing_s(EF_CORE_START)});
    scene_run(&s, 1e5);
    ef_interval arrival_s = ef_fire_arrival_s(s.fire, 20);
    assert_near(arrival_s.low, 20.0 * crossing_s(EF_EARLIEST), MARGIN * arrival_s.low);
    assert_near(arrival_s.core_low, 20.0 * crossing_s(EF_CORE_START), MARGIN * arrival_s.core_low);
    assert_true(isinf(arrival_s.core_high) && isinf(arrival_s.high));
    scene_free(&s);
}

static void a_direct_attack_that_must_hit_stops_every_front(void **state) {
    (void)state;
    scene s;
    light_strip(&s, fuzzy_wind(winds_m_s, ef_crisp(270.0)));
    scene_work(&s,
               (ef_work){.action = EF_ATTACK_DIRECTLY, .time_s = 0.5 * crossing_s(EF_EARLIEST)});
    scene_run(&s, 1e5);
    assert_true(isinf(ef_fire_arrival_s(s.fire, 1).low) && died_out(&s, EF_EARLIEST));
    scene_free(&s);
}

static void work_at_random(scene *s, uint64_t seed) {
    static const ef_action actions[] = {EF_ATTACK_DIRECTLY, EF_ATTACK_DIRECTLY, EF_CLEAR, EF_WET};
    ef_random random = ef_random_stream(seed, "work");
    for (size_t i = 0; i < 160; i++) {
        ef_work work = {
            .action = actions[i % EF_COUNT(actions)], .holds_kw_m = 2000.0, .dries_s = 500.0};
        work.cell = (uint32_t)ef_random_below(&random, (uint64_t)SIDE * SIDE);
        work.time_s = ef_random_uniform(&random, 1.0, 1500.0);
        scene_work(s, work);
    }
    scene_run(s, 1e6);
}

static void crisp_runs_with_the_same_work_stay_inside(void **state) {
    (void)state;
    ef_random random = ef_random_stream(1, "members");
    for (uint64_t seed = 0; seed < 6; seed++) {
        ef_fuzzy_weather weather =
            fuzzy_wind(winds_m_s, ef_interval_around(360.0, seed == 0 ? 180.0 : 20.0));
        scene fuzzy;
        light_square(&fuzzy, 0.5, weather);
        work_at_random(&fuzzy, seed);
        for (int i = 0; i < 8; i++) {
            ef_fire_weather drawn = draw_weather(&weather, 0.3, &random);
            scene crisp;
            light_square(&crisp, 0.5, ef_weather_crisp(&drawn));
            work_at_random(&crisp, seed);
            for (uint32_t cell = 0; cell < SIDE * SIDE; cell++) {
                ef_interval bands_s = ef_fire_arrival_s(fuzzy.fire, cell);
                double arrival_s = ef_fire_burn(crisp.fire, cell).arrival_s;
                assert_true(bands_s.low <= arrival_s * 1.001 && arrival_s <= bands_s.high * 1.001);
            }
            scene_free(&crisp);
        }
        scene_free(&fuzzy);
    }
}

/* Short grass does not burn at a moisture of 12 % or more. */
static void a_slow_end_that_cannot_spread_dies_out_only_under_the_last_weather(void **state) {
    (void)state;
    ef_fuzzy_weather weather = fuzzy_wind(ef_crisp(2.0), ef_crisp(270.0));
    weather.dead_1h_percent = (ef_interval){5.0, 6.0, 6.0, 14.0};
    scene s;
    light_strip(&s, weather);
    scene_run(&s, 500.0);
    assert_true(isfinite(ef_fire_arrival_s(s.fire, 1).core_high) &&
                isinf(ef_fire_arrival_s(s.fire, 1).high));
    assert_false(died_out(&s, EF_LATEST));
    weather.is_last = true;
    scene_fuzzy_weather(&s, 500.0, weather);
    assert_true(died_out(&s, EF_LATEST) && !died_out(&s, EF_CORE_END));
    ef_error error = {0};
    assert_false(ef_fire_set_fuzzy_weather(s.fire, 600.0, &weather, &error));
    assert_contains(error.message, "marked as the last");
    scene_free(&s);
}

/* Gives `copy` the state of `original`, with its cells in falling order. */
static void restore(scene *copy, const scene *original, double time_s, ef_fuzzy_weather weather) {
    ef_known_cell cells[SIDE * SIDE];
    for (uint32_t cell = 0; cell < SIDE * SIDE; cell++) {
        ef_burn burn = ef_fire_burn(original->fire, cell);
        cells[SIDE * SIDE - 1 - cell] =
            (ef_known_cell){.cell = cell, .phase = burn.phase, .arrival_s = burn.arrival_s};
    }
    ef_error error = {0};
    *copy = (scene){.options = original->options, .fire = ef_fire_new(&original->options, &error)};
    assert_ok(copy->fire, error);
    assert_ok(ef_fire_restore(copy->fire, time_s, &weather, cells, EF_COUNT(cells), &error), error);
    scene_run(copy, 1e6);
}

static void a_forecast_goes_on_as_the_fire_that_it_was_taken_from(void **state) {
    (void)state;
    scene original;
    scene crisp;
    scene fuzzy;
    light_square(&original, 0.5, fuzzy_wind(ef_crisp(1.5), ef_crisp(250.0)));
    for (int32_t row = 0; row < SIDE; row++) {
        scene_work(&original,
                   (ef_work){.action = EF_CLEAR, .cell = scene_cell(&original, 18, row)});
    }
    scene_run(&original, 300.0);
    restore(&crisp, &original, 300.0, fuzzy_wind(ef_crisp(1.5), ef_crisp(250.0)));
    restore(&fuzzy, &original, 300.0, fuzzy_wind(ef_interval_around(1.5, 0.5), ef_crisp(250.0)));
    scene_run(&original, 1e6);
    for (uint32_t cell = 0; cell < SIDE * SIDE; cell++) {
        double expected_s = ef_fire_burn(original.fire, cell).arrival_s;
        double forecast_s = ef_fire_burn(crisp.fire, cell).arrival_s;
        ef_interval bands_s = ef_fire_arrival_s(fuzzy.fire, cell);
        assert_int_equal(isinf(bands_s.low) != 0, cell % SIDE >= 18);
        assert_true(forecast_s == expected_s || fabs(forecast_s - expected_s) < 0.03 * expected_s);
        assert_true(bands_s.low <= expected_s * 1.1 && expected_s <= bands_s.high * 1.1);
    }
    scene_free(&crisp);
    scene_free(&fuzzy);
    scene_free(&original);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_band_runs_at_its_end_of_the_wind_from_its_end_of_the_ignition),
        cmocka_unit_test(a_higher_confidence_never_brings_the_working_front_sooner),
        cmocka_unit_test(a_crisp_core_gives_the_crisp_run_to_the_last_bit),
        cmocka_unit_test(line_holds_against_the_fronts_that_come_after_it),
        cmocka_unit_test(a_direct_attack_that_may_hit_stops_only_the_late_fronts),
        cmocka_unit_test(a_direct_attack_that_must_hit_stops_every_front),
        cmocka_unit_test(crisp_runs_with_the_same_work_stay_inside),
        cmocka_unit_test(a_slow_end_that_cannot_spread_dies_out_only_under_the_last_weather),
        cmocka_unit_test(a_forecast_goes_on_as_the_fire_that_it_was_taken_from),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
