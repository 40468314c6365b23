/* Spread against closed forms. */
#include <math.h>
#include <stdlib.h>

#include "emberfed/memory.h"
#include "tests/fire/scene.h"

#define DAY_S 86400.0

/* Behave's rates for short grass at the moistures of dry_wind(), in m/s. */
#define STILL_GRASS_M_S (1.4037 / 60.0)
#define WINDY_GRASS_M_S (25.2933 / 60.0)  /* in 2 m/s */
#define UPHILL_GRASS_M_S (13.9623 / 60.0) /* on 25 degrees */

enum {
    HEAD_RUN = 300,
};

static void assert_time(double actual_s, double expected_s) {
    assert_near(actual_s, expected_s, 1e-4 * expected_s);
}

static double wind_for_shape_m_s(double length_to_width) {
    double speed_m_s = 0.0;
    for (int i = 0; i < 24; i++) {
        double faster_m_s = speed_m_s + ldexp(8.0, -i);
        if (head_on_flat(CHAPARRAL, dry_wind(faster_m_s, 0.0)).length_to_width < length_to_width) {
            speed_m_s = faster_m_s;
        }
    }
    return speed_m_s;
}

static double overlap_with_ellipse(double length_to_width, double from_deg, bool eight_neighbours) {
    const int32_t middle = HEAD_RUN + 2;
    const int32_t side = 2 * middle + 1;
    ef_fire_weather weather = dry_wind(wind_for_shape_m_s(length_to_width), from_deg);
    ef_head_fire head = head_on_flat(CHAPARRAL, weather);
    assert_near(head.length_to_width, length_to_width, 1e-3);
    scene s = scene_flat(side, side, 30.0, CHAPARRAL);
    s.options.eight_neighbours = eight_neighbours;
    scene_start(&s, weather);
    scene_ignite(&s, middle, middle, 0.0);
    scene_run(&s, HEAD_RUN * 30.0 / head.rate_m_s);

    double e = sqrt(1.0 - 1.0 / (length_to_width * length_to_width));
    double a = HEAD_RUN / (1.0 + e);
    double downwind_east = -sin(from_deg * EF_RAD_PER_DEG);
    double downwind_north = -cos(from_deg * EF_RAD_PER_DEG);
    ef_cell_list burned = ef_fire_changes(s.fire);
    double both = 0.0;
    for (size_t i = 0; i < burned.count; i++) {
        int32_t east = (int32_t)burned.cells[i] % side - middle;
        int32_t north = middle - (int32_t)burned.cells[i] / side;
        double along = east * downwind_east + north * downwind_north - a * e;
        double across = (east * downwind_north - north * downwind_east) * length_to_width;
        both += along * along + across * across <= a * a;
    }
    double either = EF_PI * a * a / length_to_width + (double)burned.count - both;
    scene_free(&s);
    return both / either;
}

static void the_fire_fills_the_exact_ellipse_at_any_wind_direction(void **state) {
    (void)state;
    const struct {
        double length_to_width;
        double least;
        int directions;
    } shapes[] = {{1.0, 0.95, 1}, {1.5, 0.95, 5}, {2.0, 0.95, 7}, {4.0, 0.95, 23}, {8.0, 0.90, 46}};
    for (size_t i = 0; i < EF_COUNT(shapes); i++) {
        double worst = 1.0;
        for (int k = 0; k < shapes[i].directions; k++) {
            /* These cover the 45 degrees between an axis and a diagonal, in every octant. */
            double off_deg = 45.0 * k / fmax(shapes[i].directions - 1, 1);
            double from_deg = 90.0 * (k % 4) + (k / 4 % 2 == 0 ? off_deg : -off_deg);
            worst = fmin(worst, overlap_with_ellipse(shapes[i].length_to_width, from_deg, false));
        }
        print_message("length to width %g: %.3f\n", shapes[i].length_to_width, worst);
        assert_true(worst >= shapes[i].least);
    }
}

static void eight_neighbours_turn_a_circle_into_an_octagon(void **state) {
    (void)state;
    assert_near(overlap_with_ellipse(1.0, 0.0, true), 2.0 * sqrt(2.0) / EF_PI, 0.005);
}

static void rates_run_along_the_ground(void **state) {
    (void)state;
    scene s = scene_flat(41, 41, 30.0, GRASS);
    s.everywhere.slope_deg = 25.0F;
    s.everywhere.aspect_deg = 45.0F;
    scene_start(&s, dry_wind(0.0, 0.0));
    scene_ignite(&s, 20, 20, 0.0);
    scene_run(&s, DAY_S);
    ef_head_fire head = {
        .rate_m_s = UPHILL_GRASS_M_S, .heading_deg = 225.0, .length_to_width = 1.3339};
    double map_m = 300.0 * sqrt(2.0);
    double ground_m = map_m / cos(25.0 * EF_RAD_PER_DEG);
    assert_time(scene_arrival_s(&s, 10, 30), ground_m / UPHILL_GRASS_M_S);
    assert_time(scene_arrival_s(&s, 30, 10), ground_m / rate_towards_m_s(head, 45.0));
    assert_time(scene_arrival_s(&s, 30, 30), map_m / rate_towards_m_s(head, 135.0));
    scene_free(&s);
}

static void intensity_is_that_of_the_direction_of_arrival(void **state) {
    (void)state;
    scene s = scene_flat(21, 21, 30.0, GRASS);
    scene_start(&s, dry_wind(2.0, 270.0));
    scene_ignite(&s, 10, 10, 0.0);
    scene_run(&s, DAY_S);
    ef_head_fire head = {.rate_m_s = 434.258, .heading_deg = 90.0, .length_to_width = 1.50489};
    const int32_t cells[][3] = {
        {10, 10, 90}, {15, 10, 90}, {10, 5, 0}, {5, 10, 270}, {15, 15, 135}};
    for (size_t i = 0; i < EF_COUNT(cells); i++) {
        ef_cell_report report = scene_report(&s, cells[i][0], cells[i][1]);
        assert_near(report.heading_deg, cells[i][2], 1e-9);
        assert_near(report.burn.intensity_kw_m, rate_towards_m_s(head, cells[i][2]), 0.01);
    }
    scene_free(&s);
}

static void a_long_step_takes_the_time_of_the_cells_that_it_crosses(void **state) {
    (void)state;
    scene s = scene_flat(60, 21, 30.0, CHAPARRAL);
    for (int32_t row = 0; row < 21; row++) {
        scene_ground(&s, 30, row)->fuel = LITTER;
    }
    ef_fire_weather weather = dry_wind(8.0, 268.0);
    scene_start(&s, weather);
    scene_ignite(&s, 0, 10, 0.0);
    scene_run(&s, DAY_S);
    ef_head_fire fast = head_on_flat(CHAPARRAL, weather);
    ef_head_fire slow = head_on_flat(LITTER, weather);
    double at_head_rates_s = 58 * 30.0 / fast.rate_m_s + 30.0 / slow.rate_m_s;
    double due_east_s =
        58 * 30.0 / rate_towards_m_s(fast, 90.0) + 30.0 / rate_towards_m_s(slow, 90.0);
    assert_true(scene_arrival_s(&s, 59, 8) >= at_head_rates_s);
    assert_true(scene_arrival_s(&s, 59, 10) <= due_east_s + 1e-6);
    scene_free(&s);
}

static void slow_fuel_on_large_cells_spreads_on_time(void **state) {
    (void)state;
    scene s = scene_flat(9, 9, 200.0, LITTER);
    scene_start(&s, dry_wind(0.0, 0.0));
    scene_ignite(&s, 4, 4, 0.0);
    double crossing_s = 200.0 / head_on_flat(LITTER, dry_wind(0.0, 0.0)).rate_m_s;
    assert_true(crossing_s > DAY_S);
    for (int hour = 1; hour * 3600.0 < 5.0 * crossing_s; hour++) {
        scene_weather(&s, hour * 3600.0, dry_wind(0.0, hour));
    }
    assert_near(scene_arrival_s(&s, 8, 4), 4.0 * crossing_s, 1e-3);
    assert_near(scene_arrival_s(&s, 6, 3), sqrt(5.0) * crossing_s, 1e-3);
    scene_free(&s);
}

static void a_crossing_keeps_its_progress_through_a_wind_change(void **state) {
    (void)state;
    for (int tenths = 1; tenths < 10; tenths += 2) {
        scene s = scene_flat(5, 3, 30.0, GRASS);
        scene_start(&s, dry_wind(0.0, 0.0));
        scene_ignite(&s, 0, 1, 0.0);
        double change_s = 3.0 * tenths / STILL_GRASS_M_S;
        scene_weather(&s, change_s, dry_wind(2.0, 270.0));
        scene_run(&s, DAY_S);
        assert_time(scene_arrival_s(&s, 1, 1), change_s + (30.0 - 3.0 * tenths) / WINDY_GRASS_M_S);
        assert_time(scene_arrival_s(&s, 4, 1), change_s + (120.0 - 3.0 * tenths) / WINDY_GRASS_M_S);
        scene_free(&s);
    }
}

static void a_burning_cell_takes_up_the_directions_of_a_new_wind(void **state) {
    (void)state;
    scene s = scene_flat(20, 20, 30.0, CHAPARRAL);
    scene_start(&s, damp_wind(0.0, 0.0));
    scene_ignite(&s, 0, 19, 0.0);
    ef_fire_weather gale = dry_wind(9.0, 180.0 + atan2(5.0, 2.0) / EF_RAD_PER_DEG);
    scene_weather(&s, 100.0, gale);
    scene_run(&s, DAY_S);
    double run_s = 30.0 * hypot(15.0, 6.0) / head_on_flat(CHAPARRAL, gale).rate_m_s;
    assert_time(scene_arrival_s(&s, 15, 13), 100.0 + run_s);
    scene_free(&s);
}

static void a_crossing_waits_out_damp_weather(void **state) {
    (void)state;
    scene s = scene_flat(3, 1, 30.0, GRASS);
    scene_start(&s, dry_wind(2.0, 270.0));
    scene_ignite(&s, 0, 0, 0.0);
    scene_weather(&s, 50.0, damp_wind(2.0, 270.0));
    scene_run(&s, 5000.0);
    assert_int_equal(scene_phase(&s, 0, 0), EF_BURNING);
    assert_true(isinf(ef_fire_next_s(s.fire)) && ef_fire_is_alive(s.fire));
    scene_weather(&s, 5050.0, dry_wind(2.0, 270.0));
    scene_run(&s, DAY_S);
    assert_near(scene_arrival_s(&s, 1, 0), 5000.0 + 30.0 / WINDY_GRASS_M_S, 0.01);
    assert_int_equal(scene_phase(&s, 0, 0), EF_BURNED);
    assert_near(ef_fire_contained_s(s.fire), 5000.0 + 60.0 / WINDY_GRASS_M_S, 0.01);
    scene_free(&s);
}

static void fire_under_the_threshold_waits_until_it_passes(void **state) {
    (void)state;
    scene s = scene_flat(5, 1, 30.0, GRASS);
    s.options.threshold_kw_m = 200.0; /* the head has 434 and the back 63 */
    scene_start(&s, dry_wind(2.0, 270.0));
    scene_ignite(&s, 2, 0, 0.0);
    scene_weather(&s, 5000.0, dry_wind(2.0, 90.0));
    scene_run(&s, DAY_S);
    assert_time(scene_arrival_s(&s, 4, 0), 60.0 / WINDY_GRASS_M_S);
    assert_near(scene_arrival_s(&s, 0, 0), 5000.0 + 60.0 / WINDY_GRASS_M_S, 0.01);
    scene_free(&s);
}

typedef enum {
    OF_ROCK,
    OF_BARRIERS,
    OF_LINE,
    OF_RETARDANT,
    WALL_KINDS
} wall_kind;

enum {
    SIDE = 40
};

/* A wall one cell wide, whose cells meet only at corners wherever it changes column. */
static int32_t wall_column(int32_t row, int32_t lean) {
    return SIDE / 2 + (row - SIDE / 2) * lean / 3;
}

static void check_wall(wall_kind kind, int32_t lean, double from_deg) {
    scene s = scene_flat(SIDE + 1, SIDE, 30.0, CHAPARRAL);
    uint32_t wall[SIDE];
    for (int32_t row = 0; row < SIDE; row++) {
        wall[row] = scene_cell(&s, wall_column(row, lean), row);
        scene_ground(&s, wall_column(row, lean), row)->fuel = kind == OF_ROCK ? ROCK : CHAPARRAL;
    }
    s.options.barriers = wall;
    s.options.barrier_count = kind == OF_BARRIERS ? SIDE : 0;
    scene_start(&s, dry_wind(9.0, from_deg));
    for (size_t i = 0; kind >= OF_LINE && i < SIDE; i++) {
        scene_work(&s, (ef_work){.action = kind == OF_LINE ? EF_CLEAR : EF_WET,
                                 .cell = wall[i],
                                 .time_s = 1.0,
                                 .holds_kw_m = 1e9,
                                 .dries_s = 9.0 * DAY_S});
    }
    scene_ignite(&s, 12, SIDE / 2, 0.0);
    scene_weather(&s, 100.0, dry_wind(9.0, from_deg + 40.0));
    scene_weather(&s, 4000.0, dry_wind(1.0, 0.0));
    scene_run(&s, 5.0 * DAY_S);
    for (int32_t row = 0; row < SIDE; row++) {
        for (int32_t column = 0; column <= SIDE; column++) {
            assert_int_equal(isfinite(scene_arrival_s(&s, column, row)),
                             column < wall_column(row, lean));
        }
    }
    assert_int_equal(ef_fire_is_alive(s.fire), kind == OF_RETARDANT);
    scene_free(&s);
}

static void fire_never_passes_a_wall_one_cell_wide(void **state) {
    (void)state;
    const int32_t leans[] = {0, 3, -3, 2};
    for (wall_kind kind = OF_ROCK; kind < WALL_KINDS; kind++) {
        for (size_t i = 0; i < EF_COUNT(leans); i++) {
            for (int from_deg = 203; from_deg < 340; from_deg += 22) {
                check_wall(kind, leans[i], from_deg);
            }
        }
    }
}

static void a_small_fire_on_a_huge_grid_reads_only_its_surroundings(void **state) {
    (void)state;
    scene s = scene_flat(30000, 30000, 30.0, GRASS);
    scene_start(&s, dry_wind(2.0, 270.0));
    scene_ignite(&s, 29000, 29000, 0.0);
    scene_run(&s, 3600.0);
    assert_time(scene_arrival_s(&s, 29050, 29000), 1500.0 / WINDY_GRASS_M_S);
    assert_in_range(s.cells_read, 1, 200 * 200);
    scene_free(&s);
}

/* Fire on uniform ground takes a short cut, which a cell of rock nearby rules out. */
static void uniform_and_mixed_ground_give_the_same_bits(void **state) {
    (void)state;
    scene scenes[2] = {scene_flat(64, 32, 30.0, CHAPARRAL), scene_flat(64, 33, 30.0, CHAPARRAL)};
    for (int32_t column = 0; column < 64; column++) {
        scene_ground(&scenes[1], column, 32)->fuel = ROCK;
    }
    for (size_t i = 0; i < 2; i++) {
        scene_start(&scenes[i], dry_wind(6.0, 260.0));
        scene_ignite(&scenes[i], 5, 16, 0.0);
        scene_weather(&scenes[i], 300.0, dry_wind(4.0, 320.0));
        scene_run(&scenes[i], DAY_S);
    }
    for (int32_t cell = 0; cell < 64 * 32; cell++) {
        ef_cell_report uniform = scene_report(&scenes[0], cell % 64, cell / 64);
        ef_cell_report mixed = scene_report(&scenes[1], cell % 64, cell / 64);
        assert_true(isfinite(uniform.burn.arrival_s));
        assert_true(uniform.burn.arrival_s == mixed.burn.arrival_s);
        assert_true(uniform.heading_deg == mixed.heading_deg);
    }
    scene_free(&scenes[0]);
    scene_free(&scenes[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_fire_fills_the_exact_ellipse_at_any_wind_direction),
        cmocka_unit_test(eight_neighbours_turn_a_circle_into_an_octagon),
        cmocka_unit_test(rates_run_along_the_ground),
        cmocka_unit_test(intensity_is_that_of_the_direction_of_arrival),
        cmocka_unit_test(a_long_step_takes_the_time_of_the_cells_that_it_crosses),
        cmocka_unit_test(slow_fuel_on_large_cells_spreads_on_time),
        cmocka_unit_test(a_crossing_keeps_its_progress_through_a_wind_change),
        cmocka_unit_test(a_burning_cell_takes_up_the_directions_of_a_new_wind),
        cmocka_unit_test(a_crossing_waits_out_damp_weather),
        cmocka_unit_test(fire_under_the_threshold_waits_until_it_passes),
        cmocka_unit_test(fire_never_passes_a_wall_one_cell_wide),
        cmocka_unit_test(a_small_fire_on_a_huge_grid_reads_only_its_surroundings),
        cmocka_unit_test(uniform_and_mixed_ground_give_the_same_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
