/* Work against the fire, on grass that it crosses eastward. */
#include <math.h>

#include "emberfed/memory.h"
#include "tests/fire/scene.h"

/* From Behave, for short grass in a midflame wind of 2 m/s. */
#define CROSSING_S (30.0 / (25.2933 / 60.0))
#define HEAD_KW_M 434.258

#define LONG_S 1e7

static void start_strip(scene *s) {
    *s = scene_flat(6, 1, 30.0, GRASS);
    scene_start(s, dry_wind(2.0, 270.0));
    scene_ignite(s, 0, 0, 0.0);
}

static void a_direct_attack_in_time_puts_the_cell_out(void **state) {
    (void)state;
    for (int tenths = 11; tenths < 20; tenths += 8) {
        scene s;
        start_strip(&s);
        double end_s = tenths * CROSSING_S / 10.0;
        scene_work(&s, (ef_work){.action = EF_ATTACK_DIRECTLY, .cell = 1, .time_s = end_s});
        scene_run(&s, LONG_S);
        assert_int_equal(scene_phase(&s, 1, 0), EF_BURNED);
        assert_int_equal(scene_phase(&s, 2, 0), EF_UNBURNED);
        assert_true(ef_fire_contained_s(s.fire) == end_s);
        scene_free(&s);
    }
}

static void work_that_comes_too_early_or_too_late_does_nothing(void **state) {
    (void)state;
    scene s;
    start_strip(&s);
    scene_work(&s, (ef_work){.action = EF_ATTACK_DIRECTLY, .cell = 1, .time_s = 0.9 * CROSSING_S});
    scene_work(&s, (ef_work){.action = EF_CLEAR, .cell = 1, .time_s = 1.1 * CROSSING_S});
    scene_work(&s, (ef_work){.action = EF_ATTACK_DIRECTLY, .cell = 1, .time_s = 2.1 * CROSSING_S});
    scene_work(&s,
               (ef_work){.action = EF_ATTACK_INDIRECTLY, .cell = 3, .time_s = 1.0, .line_m = 90.0});
    scene_run(&s, LONG_S);
    assert_near(scene_arrival_s(&s, 5, 0), 5.0 * CROSSING_S, 0.01);
    size_t lines = 1;
    ef_fire_lines(s.fire, &lines);
    assert_int_equal(lines, 0);
    scene_free(&s);
}

static void line_finished_as_the_fire_arrives_holds(void **state) {
    (void)state;
    scene s;
    start_strip(&s);
    scene_run(&s, 1.0);
    scene_work(&s, (ef_work){.action = EF_CLEAR, .cell = 1, .time_s = ef_fire_next_s(s.fire)});
    scene_run(&s, LONG_S);
    assert_int_equal(scene_phase(&s, 1, 0), EF_LINE);
    assert_near(ef_fire_contained_s(s.fire), CROSSING_S, 0.01);
    scene_free(&s);
}

static void line_stops_long_steps_that_are_under_way_wherever_it_lies(void **state) {
    (void)state;
    for (int32_t wall = 20; wall < 70; wall++) {
        scene s = scene_flat(90, 4, 30.0, CHAPARRAL);
        scene_start(&s, dry_wind(9.0, 265.0));
        scene_ignite(&s, wall - 3, 3, 0.0);
        for (int32_t row = 0; row < 4; row++) {
            scene_work(
                &s,
                (ef_work){.action = EF_CLEAR, .cell = scene_cell(&s, wall, row), .time_s = 1.0});
        }
        scene_run(&s, LONG_S);
        assert_int_equal(ef_fire_changes(s.fire).count, 4 * (wall + 1));
        scene_free(&s);
    }
}

static void an_indirect_attack_clears_line_across_the_fires_way(void **state) {
    (void)state;
    scene s = scene_flat(12, 11, 30.0, GRASS);
    scene_start(&s, dry_wind(2.0, 270.0));
    scene_ignite(&s, 2, 5, 0.0);
    scene_work(&s, (ef_work){"alpha", EF_ATTACK_INDIRECTLY, scene_cell(&s, 3, 5), 2.5 * CROSSING_S,
                             .line_m = 150.0});
    scene_run(&s, 3.0 * CROSSING_S);
    size_t count = 0;
    const ef_line *line = ef_fire_lines(s.fire, &count);
    assert_int_equal(count, 1);
    assert_string_equal(line->agent, "alpha");
    assert_int_equal(line->count, 5);
    for (int32_t i = 0; i < 5; i++) {
        assert_int_equal(line->cells[i], scene_cell(&s, 5, 3 + i));
        assert_int_equal(scene_phase(&s, 5, 3 + i), EF_LINE);
    }
    scene_run(&s, LONG_S);
    assert_true(scene_arrival_s(&s, 6, 5) > 8.0 * CROSSING_S);
    scene_free(&s);
}

static void water_stops_weaker_fire_until_it_dries(void **state) {
    (void)state;
    scene s;
    start_strip(&s);
    scene_work(
        &s,
        (ef_work){
            .action = EF_WET, .cell = 2, .time_s = 10.0, .holds_kw_m = 500.0, .dries_s = 990.0});
    scene_run(&s, 999.0);
    assert_int_equal(scene_phase(&s, 2, 0), EF_UNBURNED_WET);
    assert_true(ef_fire_is_alive(s.fire));
    ef_fire_forget_changes(s.fire);
    scene_run(&s, 1000.0);
    assert_int_equal(ef_fire_changes(s.fire).count, 1);
    assert_int_equal(scene_phase(&s, 2, 0), EF_UNBURNED);
    scene_run(&s, LONG_S);
    assert_near(scene_arrival_s(&s, 2, 0), 1000.0 + 0.5 * CROSSING_S, 0.01);
    scene_free(&s);
}

static void water_slows_and_weakens_stronger_fire(void **state) {
    (void)state;
    scene s;
    start_strip(&s);
    scene_work(
        &s, (ef_work){
                .action = EF_WET, .cell = 2, .holds_kw_m = 0.75 * HEAD_KW_M, .dries_s = INFINITY});
    scene_run(&s, 4.0 * CROSSING_S);
    assert_int_equal(scene_phase(&s, 2, 0), EF_BURNING_WET);
    assert_near(scene_report(&s, 2, 0).burn.intensity_kw_m, 0.25 * HEAD_KW_M, 0.01);
    scene_run(&s, LONG_S);
    assert_int_equal(scene_phase(&s, 2, 0), EF_BURNED_WET);
    assert_near(scene_arrival_s(&s, 2, 0), 3.5 * CROSSING_S, 0.02);
    assert_near(scene_arrival_s(&s, 3, 0), 6.0 * CROSSING_S, 0.02);
    scene_free(&s);
}

static void a_fire_is_not_contained_while_an_ignition_is_to_come(void **state) {
    (void)state;
    scene s;
    start_strip(&s);
    scene_work(&s, (ef_work){.action = EF_CLEAR, .cell = 2});
    scene_ignite(&s, 3, 0, 5000.0);
    scene_run(&s, 4999.0);
    assert_true(isinf(ef_fire_contained_s(s.fire)));
    scene_run(&s, LONG_S);
    assert_near(ef_fire_contained_s(s.fire), 5000.0 + 2.0 * CROSSING_S, 0.01);
    scene_free(&s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_direct_attack_in_time_puts_the_cell_out),
        cmocka_unit_test(work_that_comes_too_early_or_too_late_does_nothing),
        cmocka_unit_test(line_finished_as_the_fire_arrives_holds),
        cmocka_unit_test(line_stops_long_steps_that_are_under_way_wherever_it_lies),
        cmocka_unit_test(an_indirect_attack_clears_line_across_the_fires_way),
        cmocka_unit_test(water_stops_weaker_fire_until_it_dries),
        cmocka_unit_test(water_slows_and_weakens_stronger_fire),
        cmocka_unit_test(a_fire_is_not_contained_while_an_ignition_is_to_come),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
