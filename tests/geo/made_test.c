/* Landscapes that come from no file: plain grids and generated hills. */
#include <math.h>
#include <stdlib.h>

#include "tests/geo/samples.h"

static void a_plain_grid_is_a_plane_with_its_corner_at_the_origin(void **state) {
    (void)state;
    ef_landscape *landscape =
        sample_open("{'columns': 40, 'rows': 20, 'cell_m': 10, 'fuel': 102, 'slope_deg': 45, "
                    "'aspect_deg': -90, 'canopy_cover_percent': 40, 'canopy_height_m': 12}");
    assert_memory_equal(ef_landscape_grid(landscape), (&(ef_grid){40, 20, 10, 0, 200}),
                        sizeof(ef_grid));
    assert_string_equal(ef_landscape_projection(landscape), "");
    ef_ground ground = sample_cell(landscape, 7, 3);
    assert_int_equal(ground.fuel, 102);
    assert_near(ground.elevation_m, 70.0, 1e-3);
    assert_near(ground.aspect_deg, 270.0, 0.0);
    assert_near(ground.canopy_cover, 0.4, 1e-6);
    assert_near(ground.canopy_height_m, 12.0, 0.0);
    ef_error error = {0};
    assert_false(ef_landscape_read(landscape, (ef_window){40, 0, 1, 1}, &ground, &error));
    assert_false(ef_landscape_locate(landscape, 0, 0, &(double){0}, &(double){0}, &error));
    assert_contains(error.message, "give x and y");
    ef_landscape_free(landscape);
}

static void bad_settings_name_their_cause(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {"'fuel': 1, 'rows': 0", "whole numbers from 1"},
        {"'fuel': 1, 'cell_m': -3", "cells must be"},
        {"'fuel': 1.5", "whole number"},
        {"'fuel': 1, 'slope_deg': 90", "slope must be"},
        {"'fuel': 1, 'slop': 9", "slop"},
        {"'generate': 'dunes'", "dunes"},
        {"'seed': 1", "one of file, fuel and generate"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_contains(sample_refusal("{'columns': 5, 'rows': 5, 'cell_m': 30, %s}", cases[i][0]),
                        cases[i][1]);
    }
}

static ef_landscape *hills(int side, double cell_m, int seed) {
    return sample_open("{'generate': 'hills', 'columns': %d, 'rows': %d, 'cell_m': %g, 'seed': %d}",
                       side, side, cell_m, seed);
}

static void hills_depend_on_the_seed_and_never_on_the_window(void **state) {
    (void)state;
    ef_landscape *landscapes[] = {hills(120, 30, 1), hills(120, 30, 1), hills(120, 30, 2)};
    uint32_t sums[EF_COUNT(landscapes)];
    float heights_m[EF_COUNT(landscapes)];
    assert_windows_agree(landscapes[0]);
    for (size_t i = 0; i < EF_COUNT(landscapes); i++) {
        ef_error error = {0};
        assert_ok(ef_landscape_checksum(landscapes[i], &sums[i], &error), error);
        heights_m[i] = sample_cell(landscapes[i], 100, 110).elevation_m;
        ef_landscape_free(landscapes[i]);
    }
    assert_true(sums[0] == sums[1] && heights_m[0] == heights_m[1]);
    assert_true(sums[0] != sums[2] && heights_m[0] != heights_m[2]);
}

/* Whether other cells than these fuels join the north-east corner to the south-west one, even by
 * their corners alone. */
static bool can_pass(const ef_ground *cells, int side, int32_t fuel, int32_t other_fuel) {
    int *queue = calloc((size_t)side * (size_t)side, sizeof *queue);
    bool *seen = calloc((size_t)side * (size_t)side, sizeof *seen);
    require(queue != NULL && seen != NULL);
    int count = 1;
    queue[0] = side - 1;
    seen[side - 1] = true;
    for (int next = 0; next < count; next++) {
        for (int step = 0; step < 9; step++) {
            int column = queue[next] % side + step % 3 - 1;
            int row = queue[next] / side + step / 3 - 1;
            int cell = row * side + column;
            if (column >= 0 && row >= 0 && column < side && row < side && !seen[cell] &&
                cells[cell].fuel != fuel && cells[cell].fuel != other_fuel) {
                seen[cell] = true;
                queue[count++] = cell;
            }
        }
    }
    bool passes = seen[(ptrdiff_t)(side - 1) * side];
    free(queue);
    free(seen);
    return passes;
}

static void the_river_and_the_road_have_no_gaps(void **state) {
    (void)state;
    for (int seed = 1; seed <= 8; seed++) {
        int side = seed <= 2 ? 300 : 100;
        ef_landscape *landscape = hills(side, 9000.0 / side, seed);
        ef_ground *cells = sample_all(landscape);
        assert_false(can_pass(cells, side, 98, 98));
        /* Large cells can hold both, and then are water. */
        assert_false(can_pass(cells, side, 91, side == 300 ? 91 : 98));
        assert_true(can_pass(cells, side, 99, 99));
        free(cells);
        ef_landscape_free(landscape);
    }
}

static void hills_have_mixed_fuels_with_timber_on_the_shaded_slopes(void **state) {
    (void)state;
    enum {
        SIDE = 300,
        CELLS = SIDE * SIDE
    };
    ef_landscape *landscape = hills(SIDE, 30, 2);
    ef_ground *cells = sample_all(landscape);
    int by_tens[19] = {0};
    double slopes_deg = 0.0;
    double timber_northness = 0.0;
    for (int i = 0; i < CELLS; i++) {
        assert_in_range(cells[i].fuel, 91, 189);
        assert_true(cells[i].slope_deg < 50.0F);
        assert_int_equal(cells[i].canopy_cover > 0.0F, cells[i].fuel > 160);
        by_tens[cells[i].fuel / 10]++;
        slopes_deg += cells[i].slope_deg;
        timber_northness +=
            cells[i].fuel / 10 == 16 ? cos(cells[i].aspect_deg * EF_RAD_PER_DEG) : 0.0;
    }
    for (int tens = 10; tens <= 18; tens += 2) {
        assert_in_range(by_tens[tens], CELLS / 20, CELLS / 2);
    }
    assert_near(slopes_deg / CELLS, 17.0, 7.0);
    assert_true(timber_northness / by_tens[16] > 0.4);
    assert_contains(ef_landscape_description(landscape), "village: at x");
    free(cells);
    ef_landscape_free(landscape);
}

static void the_far_corner_of_the_largest_hills_is_still_hills(void **state) {
    (void)state;
    ef_landscape *landscape = hills(65535, 30, 1);
    ef_ground ground = sample_cell(landscape, 65534, 65534);
    assert_true(ground.elevation_m > 0.0F && ground.elevation_m < 2500.0F);
    assert_true(ground.slope_deg > 0.0F && ground.slope_deg < 50.0F);
    ef_landscape_free(landscape);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plain_grid_is_a_plane_with_its_corner_at_the_origin),
        cmocka_unit_test(bad_settings_name_their_cause),
        cmocka_unit_test(hills_depend_on_the_seed_and_never_on_the_window),
        cmocka_unit_test(the_river_and_the_road_have_no_gaps),
        cmocka_unit_test(hills_have_mixed_fuels_with_timber_on_the_shaded_slopes),
        cmocka_unit_test(the_far_corner_of_the_largest_hills_is_still_hills),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
