/* Whole runs with the manager, on plain ground. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/grid.h"
#include "emberfed/memory.h"
#include "tests/federation/maps.h"
#include "tests/federation/runs.h"

static const char *const POLICIES[] = {"manager.policy=nearest", "manager.policy=optimise"};
static const ef_grid GRID = {50, 50, 30.0, 0.0, 1500.0};

enum {
    GRASS = 1,     /* its flames stay low in this wind */
    CHAPARRAL = 4, /* its flames do not */
};

/* The west wind backs to the south after half an hour. */
static const char *scenario(int fuel, const char *more) {
    const char *folder = test_folder();
    test_write(folder, "wind.csv", "time (min),wind_speed,wind_from\n0,1.5,270\n30,1.5,180\n");
    return test_write(
        folder, "fire.cfg",
        test_format("duration = \"80 min\";\n"
                    "landscape = { columns = 50; rows = 50; cell = 30; fuel = %d; };\n"
                    "weather = { file = \"wind.csv\"; uncertainty = { wind_speed = \"10 %%\"; };\n"
                    "  moisture = { dead_1h = 6; dead_10h = 7; dead_100h = 8; herb = 60;\n"
                    "    woody = 90; }; };\n"
                    "ignitions = ( { x = 615; y = 615; } );\n"
                    "agents = ( { name = \"crew\"; count = 4; x = 615; y = 900; start = 300;\n"
                    "  tactic = \"managed\"; line_rate = \"15 m/min\"; margin = 0; } );\n"
                    "manager = { margin = \"10 min\"; };\n%s",
                    fuel, more));
}

static const char *run(const char *file, const char *first, const char *second) {
    const char *folder = run_folder();
    test_result result = test_emberfed("run", file, "--out", folder, "--in-process", "--quiet",
                                       "--set", first, "--set", second);
    assert_status(result, 0);
    assert_string_equal(result.out, "");
    return folder;
}

static const char *orders_in(const char *folder) {
    return test_read(test_format("%s/orders.csv", folder), NULL);
}

static void both_policies_contain_a_grass_fire_and_say_why_they_order(void **state) {
    (void)state;
    const char *reasons[] = {"the nearest open edge", " ha at stake"};
    for (size_t i = 0; i < EF_COUNT(POLICIES); i++) {
        const char *folder = run(scenario(GRASS, ""), POLICIES[i], "seed=1");
        assert_true(run_number(folder, "contained_s") < 4800.0);
        assert_contains(orders_in(folder), ",crew.1,line,,done,");
        assert_contains(orders_in(folder), reasons[i]);
        assert_contains(test_emberfed("trace", folder).out, reasons[i]);
    }
}

static void every_layout_gives_the_same_orders_and_results(void **state) {
    (void)state;
    const char *file = scenario(CHAPARRAL, "results = { step = 300; };");
    const char *agents =
        "agents=( { name = \"tanker\"; kind = \"tanker\"; x = 10; y = 10; }, { name = \"crew\"; "
        "count = 2; x = 615; y = 900; tactic = \"managed\"; sight = 150; } )";
    for (size_t i = 0; i < EF_COUNT(POLICIES); i++) {
        const char *together = run(file, POLICIES[i], agents);
        assert_contains(orders_in(together), ",tanker,drop,");
        const char *tiled = run_folder();
        assert_status(test_emberfed("run", file, "--out", tiled, "--in-process", "--set",
                                    POLICIES[i], "--set", agents, "--set", "forest.tiles=[2, 2]"),
                      0);
        assert_same_files(together, tiled);
        assert_string_equal(orders_in(together), orders_in(tiled));
        const char *layouts[] = {"--quiet", "--lockstep"};
        for (size_t j = 0; j < EF_COUNT(layouts); j++) {
            const char *folder = run_folder();
            assert_status(test_emberfed("run", file, "--out", folder, layouts[j], "--set",
                                        POLICIES[i], "--set", agents),
                          0);
            assert_same_results(together, folder);
            assert_string_equal(orders_in(together), orders_in(folder));
        }
    }
}

static void assert_path_is_left_in_time(const char *row, map unfought, double margin_s) {
    double deadline_s = strtod(strstr(row, ",line,") + strlen(",line,"), NULL);
    char *at = strstr(row, "LINESTRING (") + strlen("LINESTRING");
    while (*at != ')') {
        double x_m = strtod(at + 2, &at);
        double y_m = strtod(at, &at);
        uint32_t cell = 0;
        require(ef_grid_cell_at(&GRID, x_m, y_m, &cell));
        double earliest_s = map_at(unfought, 0, cell);
        assert_true(earliest_s == INFINITY ||
                    (deadline_s > 0.0 && deadline_s <= earliest_s - margin_s));
    }
}

/* The crews allow themselves no margin, and start where the shifted wind takes the fire. The first
 * orders are given before any line is there, so the unfought fire's envelope bounds them. */
static void work_near_tall_flames_ends_a_margin_before_the_earliest_front(void **state) {
    (void)state;
    const char *file = scenario(CHAPARRAL, "");
    map unfought = map_read(run(file, "agents=()", "seed=1"), "envelope.tif", 4);
    for (size_t i = 0; i < EF_COUNT(POLICIES); i++) {
        const char *folder = run(file, POLICIES[i], "seed=1");
        assert_near(run_number(folder, "overrun_agents"), 0.0, 0.0);
        assert_contains(orders_in(folder), "flames may pass 2.4 m here");
        int checked = 0;
        for (const char *row = orders_in(folder); (row = strstr(row + 1, "\n301,")) != NULL;) {
            const char *own = test_format("%.*s", (int)strcspn(row + 1, "\n"), row + 1);
            if (strstr(own, ",line,") != NULL) {
                assert_path_is_left_in_time(own, unfought, 600.0);
                checked++;
            }
        }
        assert_true(checked >= 2);
    }
    free(unfought.values);
}

static void an_order_that_fails_gets_a_message_and_a_new_plan(void **state) {
    (void)state;
    const char *rules = test_write(
        test_folder(), "slow.fcl",
        "FUNCTION_BLOCK slow VAR_INPUT slope : REAL; END_VAR VAR_OUTPUT effort : REAL; END_VAR\n"
        "FUZZIFY slope TERM any := (0, 1) (90, 1); END_FUZZIFY\n"
        "DEFUZZIFY effort TERM dire := 20; METHOD : COGS; DEFAULT := 20; END_DEFUZZIFY\n"
        "RULEBLOCK work RULE 1 : IF slope IS any THEN effort IS dire; END_RULEBLOCK\n"
        "END_FUNCTION_BLOCK\n");
    const char *folder =
        run(scenario(CHAPARRAL, ""), POLICIES[0], test_format("agents[0].rules=\"%s\"", rules));
    assert_contains(orders_in(folder), ",abandoned,");
    assert_contains(orders_in(folder), "came first");
    assert_contains(orders_in(folder), "new plan, as order ");
    assert_near(run_number(folder, "overrun_agents"), 0.0, 0.0);
}

static const char *raster_with(const char *name, int rows, uint32_t cell, const char *value) {
    ef_buffer text = {0};
    ef_buffer_print(&text, "ncols 50\nnrows %d\nxllcorner 0\nyllcorner 0\ncellsize 30\n", rows);
    for (uint32_t i = 0; i < 50U * (uint32_t)rows; i++) {
        ef_buffer_print(&text, "%s%c", i == cell ? value : "0", i % 50 == 49 ? '\n' : ' ');
    }
    const char *path = test_write(test_folder(), name, text.text);
    free(text.text);
    return test_format("manager.assets=\"%s\"", path);
}

static bool burns(const char *folder, uint32_t cell) {
    map arrival = map_read(folder, "arrival.tif", 1);
    bool burned = map_at(arrival, 0, cell) < INFINITY;
    free(arrival.values);
    return burned;
}

/* One crew cannot hold this fire, but it can shield a house. */
static void an_asset_is_saved_that_would_be_lost_for_area(void **state) {
    (void)state;
    const char *crew = "agents=( { name = \"crew\"; x = 800; y = 1000; tactic = \"managed\"; "
                       "line_rate = \"15 m/min\"; } )";
    const char *point = test_write(test_folder(), "house.csv", "WKT,name\nPOINT (795 1035),a\n");
    uint32_t house = 0;
    require(ef_grid_cell_at(&GRID, 795.0, 1035.0, &house));
    const char *file = scenario(CHAPARRAL, "");
    assert_true(burns(run(file, crew, "seed=1"), house));
    const char *forms[] = {
        "places=( { name = \"house\"; x = 795; y = 1035; value = 5; } )",
        raster_with("house.asc", 50, house, "5"),
        test_format("manager.assets=( { file = \"%s\"; value = 5; } )", point),
    };
    for (size_t i = 0; i < EF_COUNT(forms); i++) {
        const char *folder = run(file, crew, forms[i]);
        assert_false(burns(folder, house));
        assert_contains(orders_in(folder), " units of value of the ");
    }
}

static void a_managed_plug_in_gets_orders(void **state) {
    (void)state;
    const char *scout =
        "agents=({ name = \"scout\"; command = [\"emberfed-scout\"]; x = 615; y = 900; "
        "tactic = \"managed\"; speed_m_s = 1; line_rate_m_s = 0.3; })";
    assert_contains(orders_in(run(scenario(GRASS, ""), POLICIES[0], scout)), ",scout,");
}

static void a_fire_that_runs_off_the_map_is_not_called_contained(void **state) {
    (void)state;
    test_result result = test_emberfed("run", run_scenario(""), "--out", run_folder(),
                                       "--in-process", "--set", "duration=48 h");
    assert_contains(result.out, "(1600 cells); left the map");
}

static void bad_settings_are_refused_with_their_cause(void **state) {
    (void)state;
    const char *cases[][2] = {
        {"manager.policy=optimize", "optimise"},
        {"manager.horizon=\"20 min\"", "must cover the margin and two plans"},
        {test_format("forest={ spread = \"expert\"; expert = { rules = \"%s\"; }; }",
                     test_source("configs/spread.fcl")),
         "cannot forecast expert spread"},
        {"manager.land_value=0", "nothing to save"},
        {raster_with("below.asc", 50, 51, "-4"), "row 1, column 1: a value of -4"},
        {raster_with("empty.asc", 50, 0, "0"), "has no cell above 0"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        test_result result = test_emberfed("check", scenario(GRASS, ""), "--set", cases[i][0]);
        assert_status(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_policies_contain_a_grass_fire_and_say_why_they_order),
        cmocka_unit_test(every_layout_gives_the_same_orders_and_results),
        cmocka_unit_test(work_near_tall_flames_ends_a_margin_before_the_earliest_front),
        cmocka_unit_test(an_order_that_fails_gets_a_message_and_a_new_plan),
        cmocka_unit_test(an_asset_is_saved_that_would_be_lost_for_area),
        cmocka_unit_test(a_managed_plug_in_gets_orders),
        cmocka_unit_test(a_fire_that_runs_off_the_map_is_not_called_contained),
        cmocka_unit_test(bad_settings_are_refused_with_their_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
