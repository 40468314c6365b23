#include <stdlib.h>

#include "emberfed/random.h"
#include "tests/agents/world.h"

static const char TIME_BASED[] = "\"movement\": \"time\", \"step_s\": 1";

typedef struct {
    double time_s;
    double x_m;
    double y_m;
    uint32_t cell;
} stop;

static void assert_track(const world *w, const stop *stops, size_t count) {
    assert_int_equal(w->positions.count, count);
    for (size_t i = 0; i < count; i++) {
        const world_message *sent = &w->positions.items[i];
        assert_near(sent->tag.time_s, stops[i].time_s, 1e-9);
        assert_near(sent->position->x_m, stops[i].x_m, 1e-9);
        assert_near(sent->position->y_m, stops[i].y_m, 1e-9);
        assert_int_equal(sent->cell, stops[i].cell);
    }
}

static void assert_walk(const char *members, const stop *stops, size_t count) {
    world *w = world_new(members, 1);
    world_run(w, stops[count - 1].time_s + 1e-6);
    assert_track(w, stops, count);
    world_free(w);
}

/* A point between two walls, by the triangle wave. */
static double reflected(double distance, double length) {
    return fabs(remainder(distance, 2.0 * length));
}

static void assert_on_the_closed_form(const world *w, double heading_deg, double tolerance_m) {
    const ef_grid *grid = &w->grid;
    const Emberfed__Position *start = w->positions.items[0].position;
    for (size_t i = 0; i < w->positions.count; i++) {
        const world_message *sent = &w->positions.items[i];
        double way_m = 2.0 * sent->tag.time_s;
        double east_m = start->x_m - grid->west_m + way_m * sin(heading_deg * EF_RAD_PER_DEG);
        double south_m = grid->north_m - start->y_m - way_m * cos(heading_deg * EF_RAD_PER_DEG);
        assert_near(sent->position->x_m - grid->west_m,
                    reflected(east_m, grid->columns * grid->cell_m), tolerance_m);
        assert_near(grid->north_m - sent->position->y_m,
                    reflected(south_m, grid->rows * grid->cell_m), tolerance_m);
    }
}

static void each_border_gives_a_position_in_the_cell_being_entered(void **state) {
    (void)state;
    const char *middle = "\"x_m\": 135, \"y_m\": 135, \"heading_deg\": %d";
    const stop borders[][2] = {{{7.5, 135, 150, 44}, {22.5, 135, 180, 34}},
                               {{7.5, 150, 135, 55}, {22.5, 180, 135, 56}},
                               {{7.5, 135, 120, 64}, {22.5, 135, 90, 74}},
                               {{7.5, 120, 135, 53}, {22.5, 90, 135, 52}}};
    for (int i = 0; i < 4; i++) {
        const stop stops[] = {{0, 135, 135, 54}, borders[i][0], borders[i][1]};
        assert_walk(test_format(middle, 90 * i), stops, EF_COUNT(stops));
    }
}

static void an_exact_corner_is_one_event_into_the_diagonal_cell(void **state) {
    (void)state;
    const double half_s = 7.5 * sqrt(2.0);
    const stop corners[] = {{half_s, 150, 150, 45},
                            {half_s, 150, 120, 65},
                            {half_s, 120, 120, 63},
                            {half_s, 120, 150, 43}};
    for (int i = 0; i < 4; i++) {
        const stop stops[] = {{0, 135, 135, 54}, corners[i]};
        assert_walk(test_format("\"x_m\": 135, \"y_m\": 135, \"heading_deg\": %d", 45 + 90 * i),
                    stops, EF_COUNT(stops));
    }
}

static void a_crew_comes_straight_back_from_a_corner_of_the_map(void **state) {
    (void)state;
    const double half_s = 7.5 * sqrt(2.0);
    const stop stops[] = {{0, 15, 15, 90}, {half_s, 0, 0, 90}, {3 * half_s, 30, 30, 81}};
    assert_walk("\"heading_deg\": 225", stops, EF_COUNT(stops));
}

static void a_crew_on_the_edge_that_faces_out_turns_at_once(void **state) {
    (void)state;
    const stop stops[] = {{0, 300, 300, 9}, {15, 270, 300, 8}, {30, 240, 300, 7}};
    assert_walk("\"x_m\": 300, \"y_m\": 300", stops, EF_COUNT(stops));
}

static void a_walk_along_a_border_stays_on_one_side(void **state) {
    (void)state;
    const stop stops[] = {
        {0, 30, 45, 81}, {7.5, 30, 30, 91}, {22.5, 30, 0, 91}, {37.5, 30, 30, 81}};
    assert_walk("\"x_m\": 30, \"y_m\": 45, \"heading_deg\": 180", stops, EF_COUNT(stops));
}

static void a_crew_on_a_corner_leaves_it_in_any_direction(void **state) {
    (void)state;
    const uint32_t entered[] = {45, 55, 54, 44};
    for (int i = 0; i < 4; i++) {
        world *w = world_new(
            test_format("\"x_m\": 150, \"y_m\": 150, \"heading_deg\": %d", 30 + 90 * i), 1);
        world_run(w, 1.0);
        assert_int_equal(w->positions.count, i == 0 ? 1 : 2);
        assert_int_equal(w->coupled[0], entered[i]);
        world_free(w);
    }
}

static void steps_come_on_time_and_a_reflection_between_them_is_sent(void **state) {
    (void)state;
    const stop stops[] = {
        {5, 297, 15, 99}, {6, 299, 15, 99}, {6.5, 300, 15, 99}, {7, 299, 15, 99}, {8, 297, 15, 99}};
    assert_walk(test_format("%s, \"x_m\": 297, \"start_s\": 5", TIME_BASED), stops,
                EF_COUNT(stops));
}

static void a_step_that_ends_on_the_edge_is_sent_once(void **state) {
    (void)state;
    const stop stops[] = {{0, 298, 15, 99}, {1, 300, 15, 99}, {2, 298, 15, 99}};
    assert_walk(test_format("%s, \"x_m\": 298", TIME_BASED), stops, EF_COUNT(stops));
}

static void a_crew_with_no_speed_has_no_events(void **state) {
    (void)state;
    const char *methods[] = {"\"movement\": \"event\"", TIME_BASED};
    for (size_t i = 0; i < EF_COUNT(methods); i++) {
        world *w = world_new(test_format("%s, \"speed_m_s\": 0", methods[i]), 1);
        world_run(w, 10.0);
        assert_track(w, &(stop){0, 15, 15, 90}, 1);
        require(isinf(ef_simulator_next(w->simulator).time_s));
        assert_int_equal(w->reports.items[0].report->activity,
                         EMBERFED__ACTIVITY__ACTIVITY_WAITING);
        world_free(w);
    }
}

static bool on_the_edge(const ef_grid *grid, const Emberfed__Position *at) {
    double east = (at->x_m - grid->west_m) / (grid->columns * grid->cell_m);
    double south = (grid->north_m - at->y_m) / (grid->rows * grid->cell_m);
    return fabs(remainder(east, 1.0)) < 1e-6 || fabs(remainder(south, 1.0)) < 1e-6;
}

static void every_heading_follows_the_closed_form_on_far_and_awkward_maps(void **state) {
    (void)state;
    const ef_grid grids[] = {{7, 9, 30.0, 267443.17, 9993620.33},
                             {9, 7, 0.7, -20037508.34, -7654321.1},
                             {10, 10, 29.97, -150.3, 149.1},
                             {1, 1, 30.0, 0.0, 30.0}};
    ef_random random = ef_random_stream(1, "headings");
    for (int trial = 0; trial < 400; trial++) {
        const ef_grid *grid = &grids[trial % 4];
        int turn = trial / 4;
        double heading_deg = turn < 24 ? 15.0 * turn : ef_random_uniform(&random, -360.0, 720.0);
        world *w =
            world_new(test_format("\"grid\": {\"columns\": %d, \"rows\": %d, \"cell_m\": %.17g, "
                                  "\"west_m\": %.17g, \"north_m\": %.17g}, "
                                  "\"x_m\": %.17g, \"y_m\": %.17g, \"heading_deg\": %.17g",
                                  grid->columns, grid->rows, grid->cell_m, grid->west_m,
                                  grid->north_m, grid->west_m + 0.5 * grid->cell_m,
                                  grid->north_m - 0.5 * grid->cell_m, heading_deg),
                      1);
        world_run(w, 25.0 * grid->cell_m);
        require(w->positions.count >= 35);
        assert_on_the_closed_form(w, heading_deg, 1e-6);
        for (size_t i = 1; i < w->positions.count; i++) {
            const world_message *sent = &w->positions.items[i];
            int from = (int)sent[-1].cell;
            int to = (int)sent->cell;
            require(sent->tag.time_s > sent[-1].tag.time_s + 1e-7);
            require(abs(to / grid->columns - from / grid->columns) <= 1);
            require(abs(to % grid->columns - from % grid->columns) <= 1);
            require(to != from || on_the_edge(grid, sent->position));
        }
        world_free(w);
    }
}

static void a_long_walk_does_not_drift(void **state) {
    (void)state;
    const char *methods[] = {"\"movement\": \"event\"", "\"movement\": \"time\", \"step_s\": 10.1"};
    for (size_t i = 0; i < EF_COUNT(methods); i++) {
        world *w = world_new(test_format("%s, \"heading_deg\": 71.3", methods[i]), 1);
        world_run(w, 3e5);
        require(w->positions.count > 25000);
        assert_on_the_closed_form(w, 71.3, 1e-9);
        world_free(w);
    }
}

static const char *cells_visited(const char *members) {
    world *w = world_new(members, 1);
    world_run(w, 200.0);
    ef_buffer cells = {0};
    for (size_t i = 0; i < w->positions.count; i++) {
        if (i == 0 || w->positions.items[i].cell != w->positions.items[i - 1].cell) {
            ef_buffer_print(&cells, "%u ", w->positions.items[i].cell);
        }
    }
    const char *text = test_format("%s", cells.text);
    free(cells.text);
    world_free(w);
    return text;
}

static void both_methods_visit_the_same_cells_when_the_step_is_small(void **state) {
    (void)state;
    for (int heading_deg = 20; heading_deg < 360; heading_deg += 90) {
        const char *start = test_format("\"x_m\": 100, \"heading_deg\": %d", heading_deg);
        assert_string_equal(
            cells_visited(start),
            cells_visited(test_format("%s, \"movement\": \"time\", \"step_s\": 0.05", start)));
    }
}

static void a_stop_between_events_is_sent_where_it_happens(void **state) {
    (void)state;
    const char *methods[] = {"\"movement\": \"event\"", "\"movement\": \"time\", \"step_s\": 5"};
    for (size_t i = 0; i < EF_COUNT(methods); i++) {
        world *w = world_new(methods[i], 1);
        world_change(w, (ef_tag){2.25, 0}, 90, EMBERFED__PHASE__PHASE_BURNING, 1.0);
        world_run(w, 102.25);
        const stop stops[] = {{0, 15, 15, 90}, {2.25, 19.5, 15, 90}, {102.25, 19.5, 15, 90}};
        assert_track(w, stops, EF_COUNT(stops));
        world_run(w, 200.0);
        const world_message *next = &w->positions.items[3];
        assert_near(hypot(next->position->x_m - 19.5, next->position->y_m - 15.0),
                    2.0 * (next->tag.time_s - 102.25), 1e-9);
        world_free(w);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_border_gives_a_position_in_the_cell_being_entered),
        cmocka_unit_test(an_exact_corner_is_one_event_into_the_diagonal_cell),
        cmocka_unit_test(a_crew_comes_straight_back_from_a_corner_of_the_map),
        cmocka_unit_test(a_crew_on_the_edge_that_faces_out_turns_at_once),
        cmocka_unit_test(a_walk_along_a_border_stays_on_one_side),
        cmocka_unit_test(a_crew_on_a_corner_leaves_it_in_any_direction),
        cmocka_unit_test(steps_come_on_time_and_a_reflection_between_them_is_sent),
        cmocka_unit_test(a_step_that_ends_on_the_edge_is_sent_once),
        cmocka_unit_test(a_crew_with_no_speed_has_no_events),
        cmocka_unit_test(every_heading_follows_the_closed_form_on_far_and_awkward_maps),
        cmocka_unit_test(a_long_walk_does_not_drift),
        cmocka_unit_test(both_methods_visit_the_same_cells_when_the_step_is_small),
        cmocka_unit_test(a_stop_between_events_is_sent_where_it_happens),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
