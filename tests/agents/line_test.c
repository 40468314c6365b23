/* Crews that build along a path: their line, their travel, their safety and their fuzzy time. */
#include <stdlib.h>

#include "emberfed/memory.h"
#include "tests/agents/field.h"

#define CALM "wind_speed = 0; wind_from = 0;"
#define GRASS "landscape = { columns = 40; rows = 40; cell = 30; fuel = 1; };"
#define LINE "name = \"a\"; tactic = \"line\";"

static const char *run_unlit(const char *landscape, const char *crew) {
    return field_run(CALM, test_format("duration = \"9 h\"; ignitions = (); %s\n"
                                       "agents = ( { %s } );",
                                       landscape, crew));
}

static void line_takes_its_true_length_over_the_rate_in_any_direction(void **state) {
    (void)state;
    const double ends[][2] = {{900, 60}, {900, 900}, {733, 418}};
    for (size_t i = 0; i < EF_COUNT(ends); i++) {
        const char *folder = run_unlit(
            GRASS, test_format(LINE "x = 60; y = 60; path = ( [60, 60], [%g, %g], [%g, 1000] );",
                               ends[i][0], ends[i][1], ends[i][0]));
        double length_m = hypot(ends[i][0] - 60.0, ends[i][1] - 60.0) + 1000.0 - ends[i][1];
        assert_near(run_number(folder, "line_m"), length_m, 0.1);
        assert_near(field_number(folder, "a", "line", 0, "time_s"), length_m / 0.1, 1.0);
    }
}

static double grass_then_timber(double x_m, double y_m) {
    (void)y_m;
    return x_m < 600.0 ? 1 : 10;
}

static void the_rate_follows_the_fuel_and_the_rules(void **state) {
    (void)state;
    const char *ground =
        test_format("landscape = { fuel = \"%s\"; };", field_raster(grass_then_timber));
    const char *crew = LINE "x = 301; y = 45; path = ( [301, 45], [899, 45] );"
                            "line_rate = ( { fuel = [9, 10]; rate = 0.05; }, { rate = 0.2; } );";
    double plain_s = 299.0 / 0.2 + 299.0 / 0.05;
    assert_near(field_number(run_unlit(ground, crew), "a", "line", 0, "time_s"), plain_s, 0.1);
    const char *rules = test_write(
        test_folder(), "twice.fcl",
        "FUNCTION_BLOCK twice VAR_INPUT fuel : REAL; END_VAR VAR_OUTPUT effort : REAL; END_VAR\n"
        "FUZZIFY fuel TERM any := (0, 1) (99, 1); END_FUZZIFY\n"
        "DEFUZZIFY effort TERM hard := 2; METHOD : COGS; DEFAULT := 1; END_DEFUZZIFY\n"
        "RULEBLOCK all RULE 1 : IF fuel IS any THEN effort IS hard; END_RULEBLOCK\n"
        "END_FUNCTION_BLOCK\n");
    const char *ruled = run_unlit(ground, test_format("%s rules = \"%s\";", crew, rules));
    assert_near(field_number(ruled, "a", "line", 0, "time_s"), 2.0 * plain_s, 0.1);
}

static void crews_share_the_lines_of_a_vector_file(void **state) {
    (void)state;
    const char *file = test_write(test_folder(), "lines.csv",
                                  "id,WKT\n1,\"LINESTRING(45 45,45 345)\"\n"
                                  "2,\"LINESTRING(345 45,345 145,345 345)\"\n");
    const char *folder =
        run_unlit(GRASS, test_format(LINE "count = 2; x = 45; y = 45; path = \"%s\";", file));
    assert_near(run_number(folder, "line_m"), 600.0, 0.1);
    assert_near(field_number(folder, "a.1", "line", 0, "time_s"), 3000.0, 0.1);
    assert_near(field_number(folder, "a.2", "line", 0, "time_s"), 300.0 + 3000.0, 0.1);
}

static const char *run_diamond(const char *wind, const char *crew_start) {
    return field_run(wind,
                     test_format("duration = \"8 h\";" GRASS
                                 "ignitions = ( { x = 615; y = 615; time = \"20 min\"; } );\n"
                                 "agents = ( { " LINE "count = 4; x = 600; y = 240; speed = 10;\n"
                                 "start = \"%s\"; line_rate = 0.8; path = ( [600, 240], [960, 600],"
                                 "[600, 960], [240, 600], [600, 240] ); } );",
                                 crew_start));
}

/* How many cells outside the diamond a band has reached. */
static size_t count_escapes(map arrivals, size_t band) {
    size_t count = 0;
    for (int cell = 0; cell < 1600; cell++) {
        int row = cell / 40;
        bool outside = fabs(cell % 40 - 19.5) + fabs(row - 19.5) > 12.0;
        count += outside && isfinite(map_at(arrivals, band, (size_t)cell));
    }
    return count;
}

static void finished_line_holds_every_front_at_every_wind_direction(void **state) {
    (void)state;
    for (int from_deg = 22; from_deg < 340; from_deg += 45) {
        const char *folder =
            run_diamond(test_format("wind_speed = [1, 2, 3, 4]; wind_from = [%d, %d, %d];",
                                    from_deg - 22, from_deg + 11, from_deg + 23),
                        "0 s");
        require(run_number(folder, "contained_s") > 0.0);
        map working = map_read(folder, "arrival.tif", 1);
        map fronts = map_read(folder, "envelope.tif", 4);
        assert_int_equal(count_escapes(working, 0), 0);
        for (size_t band = 0; band < 4; band++) {
            assert_int_equal(count_escapes(fronts, band), 0);
        }
        require(run_number(folder, "burned_cells") > 200.0);
        free(working.values);
        free(fronts.values);
    }
}

static void a_front_that_came_before_the_line_is_not_stopped(void **state) {
    (void)state;
    const char *folder = run_diamond("wind_speed = [0.1, 0.2, 4]; wind_from = 270;", "22 min");
    map fronts = map_read(folder, "envelope.tif", 4);
    require(count_escapes(fronts, 0) > 0);
    assert_int_equal(count_escapes(fronts, 3), 0);
    free(fronts.values);
    folder = run_diamond("wind_speed = 3; wind_from = 270;", "40 min");
    assert_contains(field_text(folder, "agents.geojson"), "the fire was first to");
    map working = map_read(folder, "arrival.tif", 1);
    require(count_escapes(working, 0) > 0);
    free(working.values);
}

#define CROSSING LINE "x = 105; y = 615; path = ( [1095, 615], [1100, 615] );"

static double grass_with_lake(double x_m, double y_m) {
    return fabs(x_m - 600.0) < 120.0 && fabs(y_m - 600.0) < 300.0 ? 98 : 1;
}

static void a_crew_goes_round_water(void **state) {
    (void)state;
    const char *folder = run_unlit(
        test_format("landscape = { fuel = \"%s\"; };", field_raster(grass_with_lake)), CROSSING);
    field_track track = field_track_of(folder, "a");
    for (size_t i = 0; i < track.count; i++) {
        require(fabs(track.fixes[i].x_m - 600.0) > 119.9 ||
                fabs(track.fixes[i].y_m - 600.0) > 299.9);
    }
    free(track.fixes);
    double shortest_s = 2.0 * hypot(375.0, 285.0) + 240.0 + 50.0;
    assert_near(field_number(folder, "a", "line", 0, "time_s"), 1.15 * shortest_s,
                0.15 * shortest_s);
}

static void a_crew_goes_round_fire(void **state) {
    (void)state;
    const char *folder =
        field_run(CALM, "duration = \"3 h\"; ignitions = ( { x = 615; y = 615; } );" GRASS
                        "agents = ( { " CROSSING "start = \"1 h\"; } );");
    field_track track = field_track_of(folder, "a");
    for (size_t i = 0; i < track.count; i++) {
        field_fix fix = track.fixes[i];
        require(hypot(fix.x_m - 615.0, fix.y_m - 615.0) > fix.time_s * FIELD_CALM_M_S - 22.0);
    }
    free(track.fixes);
    assert_near(run_number(folder, "line_m"), 5.0, 0.01);
}

static double rise_to_the_east(double x_m, double y_m) {
    (void)y_m;
    return 0.2 * x_m;
}

/* By Tobler's function, a grade of 0.2 takes e^0.7 times as long as the flat. */
static void a_crew_is_slower_uphill(void **state) {
    (void)state;
    const char *folder =
        run_unlit(test_format("landscape = { fuel = \"%s\"; elevation = \"%s\"; };",
                              field_raster(grass_then_timber), field_raster(rise_to_the_east)),
                  CROSSING);
    assert_near(field_number(folder, "a", "line", 0, "time_s"), 990.0 * exp(0.7) + 50.0, 1.0);
}

static const char *run_before_a_head_fire(const char *more) {
    return field_run("wind_speed = 1.2; wind_from = 270;",
                     test_format("duration = \"100 min\"; ignitions = ( { x = 200; y = 1500; } );"
                                 "landscape = { columns = 90; rows = 100; cell = 30; fuel = 4; };"
                                 "agents = ( { " LINE "x = 700; y = 1500; line_rate = 0.001;"
                                 "path = ( [700, 1500], [700, 1560] ); %s } );",
                                 more));
}

static void a_crew_withdraws_to_its_escape_before_tall_flames_come(void **state) {
    (void)state;
    const char *folder = run_before_a_head_fire("escape = [700, 2900];");
    assert_near(run_number(folder, "overrun_agents"), 0.0, 0.0);
    assert_near(field_last_fix(folder, "a").y_m, 2900.0, 0.1);
    assert_near(run_number(folder, "line_m"), 0.0, 0.0);
    assert_near(run_number(run_before_a_head_fire(""), "overrun_agents"), 0.0, 0.0);
}

static void a_crew_too_slow_to_get_away_is_overrun(void **state) {
    (void)state;
    assert_near(run_number(run_before_a_head_fire("speed = 0.005;"), "overrun_agents"), 1.0, 0.0);
}

static void small_time_steps_build_the_same_line(void **state) {
    (void)state;
    const char *crew = LINE "x = 0; y = 0; line_rate = 0.5; path = ( [90, 90], [250, 0] );";
    const char *events = run_unlit(GRASS, crew);
    const char *steps = run_unlit(GRASS, test_format("%s movement = \"time\"; step = 0.5;", crew));
    map first = map_read(events, "state.tif", 1);
    map second = map_read(steps, "state.tif", 1);
    assert_memory_equal(first.values, second.values, first.cell_count * sizeof *first.values);
    assert_near(field_number(steps, "a", "line", 0, "time_s"),
                hypot(90.0, 90.0) + hypot(160.0, 90.0) / 0.5, 0.1);
    free(first.values);
    free(second.values);
}

static void assert_interval(json_t *message, double low_s, double core_s, double high_s) {
    const double wanted_s[] = {low_s, core_s, core_s, high_s};
    for (size_t i = 0; i < EF_COUNT(wanted_s); i++) {
        assert_near(json_number_value(json_array_get(json_object_get(message, "interval"), i)),
                    wanted_s[i], 0.1);
    }
    require(json_number_value(json_object_get(message, "validity")) < 1.0);
    json_decref(message);
}

static void fuzzy_speeds_and_rates_add_up_in_the_stamps(void **state) {
    (void)state;
    const char *folder = run_unlit(GRASS, LINE "x = 15; y = 15; speed = [1, 2, 4];"
                                               "path = ( [415, 15], [515, 15] );"
                                               "line_rate = [0.05, 0.1, 0.2];");
    assert_interval(field_last_message(folder, "ffAction", "LINE"), 600.0, 1200.0, 2400.0);
    assert_near(field_last_fix(folder, "a").x_m, 515.0, 0.0);
}

static void a_patrols_stamps_hold_its_fuzzy_walk_and_attack(void **state) {
    (void)state;
    const char *folder = field_run(
        CALM, "duration = 300; ignitions = ( { x = 135; y = 15; } );" GRASS
              "agents = ( { name = \"a\"; x = 20; y = 15; heading = 90; speed = [1, 2, 4];"
              "attack_duration = [60, 100, 200]; } );");
    assert_interval(field_last_message(folder, "ffAction", "DIRECT"), 25.0, 50.0, 100.0);
    assert_interval(field_last_message(folder, "position", "\"query\":true"), 85.0, 150.0, 300.0);
}

static void settings_that_cannot_be_carried_out_are_named(void **state) {
    (void)state;
    const char *cases[][2] = {
        {"tactic = \"direct\"; x = 1300; y = 5;", "agents[0]: x 1300, y 5 is off the map"},
        {"kind = \"tanker\"; x = 5; y = -5;", "is off the map"},
        {"tactic = \"line\"; x = 5; y = 5;", "the tactic line needs a path"},
        {"tactic = \"line\"; x = 5; y = 5; path = ( [5, 5], [5, 1300] );", "path[1]: x 5, y 1300"},
        {"tactic = \"line\"; x = 5; y = 5; path = ( [5, 5], [5, 5] );", "has no length"},
        {"tactic = \"line\"; x = 5; y = 5; path = [5, 5];", "two points or more"},
        {"tactic = \"direct\"; x = 5; y = 5; speed = 0;", "would never arrive"},
        {"tactic = \"parallel\"; x = 5; y = 5; sight = 100;", "give 210 m or more"},
        {"x = 5; y = 5; line_rate = ( { fuel = [1, 1]; rate = 0.1; } );", "fuel 1 has two rates"},
        {"kind = \"tanker\"; x = 5; y = 5; drops = ( { from = [5, 5]; to = [-5, 5]; } );",
         "drops[0].to: x -5, y 5 is off the map"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        test_result result = test_emberfed(
            "check", run_scenario(test_format("agents = ( { name = \"a\"; %s } );", cases[i][0])));
        assert_status(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(line_takes_its_true_length_over_the_rate_in_any_direction),
        cmocka_unit_test(the_rate_follows_the_fuel_and_the_rules),
        cmocka_unit_test(crews_share_the_lines_of_a_vector_file),
        cmocka_unit_test(finished_line_holds_every_front_at_every_wind_direction),
        cmocka_unit_test(a_front_that_came_before_the_line_is_not_stopped),
        cmocka_unit_test(a_crew_goes_round_water),
        cmocka_unit_test(a_crew_goes_round_fire),
        cmocka_unit_test(a_crew_is_slower_uphill),
        cmocka_unit_test(a_crew_withdraws_to_its_escape_before_tall_flames_come),
        cmocka_unit_test(a_crew_too_slow_to_get_away_is_overrun),
        cmocka_unit_test(small_time_steps_build_the_same_line),
        cmocka_unit_test(fuzzy_speeds_and_rates_add_up_in_the_stamps),
        cmocka_unit_test(a_patrols_stamps_hold_its_fuzzy_walk_and_attack),
        cmocka_unit_test(settings_that_cannot_be_carried_out_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
