#include <stdlib.h>

#include "emberfed/tactics.h"
#include "tests/support/support.h"

static const ef_grid GRID = {10, 10, 30.0, 0.0, 300.0};

static void a_segments_cells_share_sides_and_its_whole_length(void **state) {
    (void)state;
    const ef_point points[] = {{0, 0}, {300, 300}, {60, 60}, {60, 240}, {15, 285}, {171.3, 7.7}};
    for (size_t i = 0; i < EF_COUNT(points) * EF_COUNT(points); i++) {
        ef_point from = points[i / EF_COUNT(points)];
        ef_point to = points[i % EF_COUNT(points)];
        ef_segment segment;
        require(ef_segment_start(&segment, &GRID, from, to));
        ef_piece last = {0};
        require(ef_grid_cell_at(&GRID, from.x_m, from.y_m, &last.cell));
        double apart_m = 0.0;
        for (ef_piece piece; ef_segment_next(&segment, &piece); last = piece) {
            ef_point centre = ef_centre_of(&GRID, piece.cell);
            ef_point middle = ef_between(from, to, (piece.from + piece.to) / 2.0);
            assert_near(ef_distance_m(centre, ef_centre_of(&GRID, last.cell)), apart_m, 0.0);
            assert_near(piece.from, last.to, 0.0);
            assert_near(middle.x_m, centre.x_m, 15.0 + 1e-9);
            assert_near(middle.y_m, centre.y_m, 15.0 + 1e-9);
            apart_m = 30.0;
        }
        assert_near(last.to, 1.0, 1e-12);
    }
}

/* A wall down column 5, with a door in the last row if `ground` is not NULL. */
static double walled_s(void *ground, uint32_t from, uint32_t to, double run_m, double after_s) {
    (void)from;
    (void)after_s;
    return to % 10 == 5 && (to != 95 || ground == NULL) ? INFINITY : run_m;
}

static void a_route_goes_through_the_door_and_cuts_no_corner(void **state) {
    (void)state;
    ef_error error = {0};
    ef_route_search search = {GRID, {-5, -5, 99, 99}, walled_s, &error, 0, 9, 1.0};
    ef_routes *routes = ef_routes_find(&search, &error);
    assert_ok(routes, error);
    assert_near(ef_routes_time_s(routes, 9), 30.0 * (7.0 * sqrt(2.0) + 13.0), 1e-9);
    assert_int_equal(ef_routes_previous(routes, 95), 94);
    ef_routes_free(routes);
    search.ground = NULL;
    routes = ef_routes_find(&search, &error);
    assert_ok(routes, error);
    require(isinf(ef_routes_time_s(routes, 9)));
    ef_routes_free(routes);
}

static void a_drop_wets_its_strip_and_at_least_the_cells_under_it(void **state) {
    (void)state;
    ef_cells cells = {0};
    require(ef_drop_cells(&GRID, (ef_point){31, 140}, (ef_point){149, 140}, 2.0, &cells));
    assert_int_equal(cells.count, 4);
    cells.count = 0;
    require(ef_drop_cells(&GRID, (ef_point){31, 135}, (ef_point){149, 135}, 70.0, &cells));
    assert_int_equal(cells.count, 12);
    free(cells.items);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_segments_cells_share_sides_and_its_whole_length),
        cmocka_unit_test(a_route_goes_through_the_door_and_cuts_no_corner),
        cmocka_unit_test(a_drop_wets_its_strip_and_at_least_the_cells_under_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
