/* Crews that follow the fire's edge. */
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "tests/agents/field.h"

#define CALM "wind_speed = 0; wind_from = 0;"

static const double RADIUS_M = 100.0;

/* A round fire of 20 cells' radius, and two crews on its edge at `angle_rad`. */
static const char *run_circle(double times_spread, double angle_rad, const char *tactic) {
    ef_buffer ring = {0};
    for (int i = 0; i <= 90; i++) {
        double turn_rad = (i % 90) * M_PI / 45.0;
        ef_buffer_print(&ring, "%s%.3f %.3f", i > 0 ? "," : "", 700.0 + RADIUS_M * cos(turn_rad),
                        700.0 + RADIUS_M * sin(turn_rad));
    }
    const char *fire = test_write(test_folder(), "fire.csv",
                                  test_format("id,WKT\n1,\"POLYGON((%s))\"\n", ring.text));
    free(ring.text);
    const char *crew = test_format(
        "x = %f; y = %f; line_rate = %f; sight = 60; %s", 700.0 + RADIUS_M * cos(angle_rad),
        700.0 + RADIUS_M * sin(angle_rad), times_spread * FIELD_CALM_M_S, tactic);
    return field_run(CALM,
                     test_format("duration = \"4.5 h\"; ignitions = ( { file = \"%s\"; } );\n"
                                 "landscape = { columns = 280; rows = 280; cell = 5; fuel = 1; };\n"
                                 "agents = ( { name = \"a\"; turn = \"clockwise\"; %s },\n"
                                 "{ name = \"b\"; turn = \"anticlockwise\"; %s } );",
                                 fire, crew, crew));
}

static double pitch(double times_spread) {
    return 1.0 / sqrt(times_spread * times_spread - 1.0);
}

static void two_direct_crews_match_the_closed_form(void **state) {
    (void)state;
    const double cases[][2] = {{2.5, 0.0}, {3.5, 3.5}, {5.0, M_PI / 4.0}};
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        const char *folder = run_circle(cases[i][0], cases[i][1], "tactic = \"direct\";");
        double k = pitch(cases[i][0]);
        double time_s = RADIUS_M * expm1(M_PI * k) / FIELD_CALM_M_S;
        double area_ha = RADIUS_M * RADIUS_M * expm1(2.0 * M_PI * k) / (2.0 * k) / 1e4;
        double line_m = 2.0 * time_s * cases[i][0] * FIELD_CALM_M_S;
        assert_near(run_number(folder, "contained_s"), time_s, 0.15 * time_s);
        assert_near(run_number(folder, "burned_ha"), area_ha, 0.15 * area_ha);
        assert_near(run_number(folder, "line_m"), line_m, 0.15 * line_m);
    }
}

static void crews_slower_than_the_fire_do_not_contain_it(void **state) {
    (void)state;
    const char *folder = run_circle(0.9, 0.0, "tactic = \"direct\";");
    assert_contains(field_text(folder, "summary.json"), "\"contained_s\": null");
    double reach_m = RADIUS_M + 4.5 * 3600.0 * FIELD_CALM_M_S;
    require(run_number(folder, "burned_ha") > 0.8 * M_PI * reach_m * reach_m / 1e4);
}

/* The line is that of a direct attack on a fire that is wider by the offset. */
static void parallel_crews_keep_their_offset_and_turn_as_told(void **state) {
    (void)state;
    const char *folder = run_circle(5.0, 0.0, "tactic = \"parallel\"; offset = 25;");
    double k = pitch(5.0);
    double area_ha = 125.0 * 125.0 * expm1(2.0 * M_PI * k) / (2.0 * k) / 1e4;
    assert_near(run_number(folder, "burned_ha"), area_ha, 0.15 * area_ha);
    require(run_number(folder, "contained_s") > 0.0);
    field_track track = field_track_of(folder, "a");
    for (size_t i = 0; i < track.count; i++) {
        field_fix fix = track.fixes[i];
        if (fix.time_s > 300.0 && fix.time_s < 4000.0) {
            double edge_m = RADIUS_M + fix.time_s * FIELD_CALM_M_S;
            assert_near(hypot(fix.x_m - 700.0, fix.y_m - 700.0) - edge_m, 25.0, 10.0);
            require(fix.y_m < 700.0);
        }
    }
    free(track.fixes);
}

static const char *run_in_wind(int fuel) {
    return field_run("wind_speed = 0.7; wind_from = 250;",
                     test_format("duration = \"2 h\"; ignitions = ( { x = 600; y = 800; } );\n"
                                 "landscape = { columns = 90; rows = 80; cell = 20; fuel = %d; };\n"
                                 "agents = ( { name = \"a\"; count = 2; x = 200; y = 700;\n"
                                 "tactic = \"direct\"; line_rate = \"25 m/min\"; } );",
                                 fuel));
}

static void tall_flames_turn_a_direct_attack_indirect(void **state) {
    (void)state;
    const char *grass = run_in_wind(1);
    require(run_number(grass, "max_flame_m") < 2.4 && run_number(grass, "contained_s") > 0.0);
    assert_contains(field_text(grass, "agents.geojson"), "\"direct\"");
    assert_null(strstr(field_text(grass, "agents.geojson"), "\"indirect\""));
    const char *chaparral = run_in_wind(4);
    require(run_number(chaparral, "max_flame_m") > 2.4);
    require(run_number(chaparral, "contained_s") > 0.0);
    assert_contains(field_text(chaparral, "agents.geojson"), "\"indirect\"");
    assert_near(run_number(chaparral, "overrun_agents"), 0.0, 0.0);
}

/* A road of cells that meet only at their corners. */
static double grass_with_road(double x_m, double y_m) {
    return x_m == y_m ? 91 : 1;
}

static void line_ties_in_to_a_road_and_none_is_built_beyond_it(void **state) {
    (void)state;
    const char *folder =
        field_run(CALM, test_format("duration = \"5 h\"; landscape = { fuel = \"%s\"; };\n"
                                    "ignitions = ( { x = 615; y = 585; } );\n"
                                    "agents = ( { name = \"a\"; count = 2; x = 900; y = 300;\n"
                                    "start = \"90 min\"; tactic = \"direct\"; } );",
                                    field_raster(grass_with_road)));
    require(run_number(folder, "contained_s") > 0.0);
    map phases = map_read(folder, "state.tif", 1);
    for (size_t cell = 0; cell < phases.cell_count; cell++) {
        require(cell % 40 + cell / 40 >= 39 || map_at(phases, 0, cell) != 7.0F);
    }
    free(phases.values);
}

static void crews_contain_a_ragged_fire_on_real_ground(void **state) {
    (void)state;
    const char *folder = field_run(
        "wind_speed = 1; wind_from = 270;",
        test_format("duration = \"12 h\"; landscape = { file = \"%s\"; };\n"
                    "ignitions = ( { x = 267443; y = 4993620; } );\n"
                    "agents = ( { name = \"a\"; count = 2; x = 266900; y = 4993300;\n"
                    "start = \"1 h\"; tactic = \"direct\"; line_rate = \"20 m/min\"; } );",
                    test_shared("landscapes/salmon-id/salmon.lcp")));
    require(run_number(folder, "contained_s") > 0.0 && run_number(folder, "burned_ha") > 10.0);
    assert_near(run_number(folder, "overrun_agents"), 0.0, 0.0);
    require(run_number(folder, "line_m") < 1.3 * run_number(folder, "perimeter_m"));
}

static void the_example_contains_its_fire(void **state) {
    (void)state;
    const char *example = test_source("configs/attack.cfg");
    const char *first = run_folder();
    assert_status(test_emberfed("run", example, "--in-process", "--out", first), 0);
    require(run_number(first, "contained_s") > 0.0);
    assert_near(run_number(first, "overrun_agents"), 0.0, 0.0);
    require(field_count(first, "dozer", "line") > 0 && field_count(first, "engine", "line") > 0);
    require(field_count(first, "tanker", "drop") > 0 && field_count(first, "heli", "drop") > 0);
}

static void the_example_is_the_same_in_every_layout(void **state) {
    (void)state;
    const char *const layouts[] = {"--in-process", "--quiet", "--lockstep"};
    const char *folders[EF_COUNT(layouts)];
    for (size_t i = 0; i < EF_COUNT(layouts); i++) {
        folders[i] = run_folder();
        assert_status(test_emberfed("run", test_source("configs/attack.cfg"), layouts[i], "--set",
                                    "duration=2400", "--out", folders[i]),
                      0);
    }
    assert_same_results(folders[0], folders[1]);
    assert_same_results(folders[0], folders[2]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_direct_crews_match_the_closed_form),
        cmocka_unit_test(crews_slower_than_the_fire_do_not_contain_it),
        cmocka_unit_test(parallel_crews_keep_their_offset_and_turn_as_told),
        cmocka_unit_test(tall_flames_turn_a_direct_attack_indirect),
        cmocka_unit_test(line_ties_in_to_a_road_and_none_is_built_beyond_it),
        cmocka_unit_test(crews_contain_a_ragged_fire_on_real_ground),
        cmocka_unit_test(the_example_contains_its_fire),
        cmocka_unit_test(the_example_is_the_same_in_every_layout),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
