/* One tile and several give the same results. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "tests/federation/runs.h"

#define IN_PROCESS "--in-process"
#define IN_PROCESSES "--set=seed=1"

static const char *run_tiles(const char *scenario, const char *tiles, const char *option) {
    const char *folder = run_folder();
    assert_status(test_emberfed("run", scenario, "--out", folder, option, "--set",
                                test_format("forest.tiles=%s", tiles)),
                  0);
    return folder;
}

/* The wind is uncertain, and backs from west to south after ten minutes. */
static const char *write_scenario(const char *landscape, const char *more) {
    const char *folder = test_folder();
    test_write(folder, "wind.csv", "time,wind_speed,wind_from\n0,3,270\n600,4,190\n");
    return test_write(
        folder, "fire.cfg",
        test_format("landscape = { %s };\nresults = { step = 120; };\n"
                    "weather = { file = \"wind.csv\"; moisture = { dead_1h = 5; dead_10h = 6;\n"
                    "    dead_100h = 7; herb = 40; woody = 70; };\n"
                    "  uncertainty = { wind_speed = \"15 %%\"; wind_from = 10; }; };\n%s\n",
                    landscape, more));
}

static const char *scenario_with_agents(void) {
    return write_scenario(
        "columns = 23; rows = 19; cell = 30; fuel = 4;",
        "duration = \"24 min\"; ignitions = ( { x = 315; y = 255; }, { x = 345; y = 225; } );\n"
        "places = ( { name = \"farm\"; x = 420; y = 330; radius = 70; } );\n"
        "agents = ( { name = \"a\"; count = 5; x = 345; y = 285; speed = 0.3; start = 420; },\n"
        "  { name = \"b\"; tactic = \"direct\"; x = 230; y = 200; sight = 150; line_rate = 0.1; "
        "},\n"
        "  { name = \"c\"; tactic = \"line\"; x = 250; y = 420; sight = 150; line_rate = 0.5;\n"
        "    path = ( [250, 420], [500, 420] ); },\n"
        "  { name = \"t\"; kind = \"tanker\"; x = 30; y = 30;\n"
        "    drops = ( { from = [440, 150]; to = [440, 400]; time = 300; } ); } );");
}

/* The lines of a trace that go to an agent, less the tile's number. */
static char *told_to_agents(const char *folder) {
    ef_buffer told = {0};
    char *rest = (char *)test_emberfed("trace", folder).out;
    for (char *line = strsep(&rest, "\n"); line != NULL; line = strsep(&rest, "\n")) {
        char *name = strstr(line, "\"from\":\"forest");
        if (name != NULL && strstr(line, "\"to_port\":\"cellState\"") != NULL) {
            ef_buffer_print(&told, "%.*s%s\n", (int)(name - line), line, strstr(name, "\"port\""));
        }
    }
    require(told.text != NULL);
    char *sorted =
        strdup(test_wait(test_start((const char *const[]){
                             "sort", test_write(test_folder(), "told", told.text), NULL}))
                   .out);
    free(told.text);
    require(sorted != NULL);
    return sorted;
}

static void agents_work_across_borders(void **state) {
    (void)state;
    const char *scenario = scenario_with_agents();
    const char *whole = run_tiles(scenario, "[1, 1]", IN_PROCESS);
    assert_true(run_number(whole, "burned_cells") > 20 && run_number(whole, "line_m") > 100);
    assert_contains(test_emberfed("trace", whole).out, "ACTION_INDIRECT");
    const char *uneven = run_tiles(scenario, "[3, 2]", IN_PROCESS);
    assert_same_files(whole, uneven);
    assert_same_files(whole, run_tiles(scenario, "[2, 1]", "--lockstep"));
    char *told[] = {told_to_agents(whole), told_to_agents(uneven)};
    assert_true(strcmp(told[0], told[1]) == 0);
    free(told[0]);
    free(told[1]);
}

static void a_killed_tile_is_rebuilt(void **state) {
    (void)state;
    const char *scenario = scenario_with_agents();
    const char *folder = run_folder();
    test_process run = test_start_emberfed("run", scenario, "--out", folder, "--pace=700", "--set",
                                           "forest.tiles=[2, 1]");
    run_await_journal(folder, 100000);
    run_signal(run_child(run, "forest.1"), SIGKILL);
    assert_status(test_wait(run), 0);
    assert_contains(test_read(test_format("%s/summary.json", folder), NULL), "\"restarts\": 1");
    assert_same_files(run_tiles(scenario, "[1, 1]", IN_PROCESS), folder);
}

static void tiles_agree_on_containment(void **state) {
    (void)state;
    const char *scenario = write_scenario("columns = 24; rows = 10; cell = 5; fuel = 1;",
                                          "duration = \"2 h\"; ignitions = ( { x = 57; y = 22; },\n"
                                          "  { x = 7; y = 47; time = [100, 120, 200]; } );");
    const char *whole = run_tiles(scenario, "[1, 1]", IN_PROCESS);
    assert_true(run_number(whole, "contained_s") > 0.0);
    assert_same_files(whole, run_tiles(scenario, "[2, 2]", IN_PROCESSES));
}

static void expert_spread_is_the_same_in_tiles(void **state) {
    (void)state;
    const char *scenario = write_scenario(
        "columns = 40; rows = 31; cell = 10; fuel = 102;",
        test_format("duration = \"20 min\"; ignitions = ( { x = 175; y = 145; } );\n"
                    "forest = { spread = \"expert\"; expert = { rules = \"%s\"; }; };",
                    test_source("configs/spread.fcl")));
    const char *whole = run_tiles(scenario, "[1, 1]", IN_PROCESS);
    assert_true(run_number(whole, "burned_cells") > 50);
    assert_same_files(whole, run_tiles(scenario, "[2, 2]", IN_PROCESS));
}

static void a_real_landscape_is_the_same_in_tiles(void **state) {
    (void)state;
    const char *scenario = write_scenario(
        test_format("file = \"%s\";", test_shared("landscapes/salmon-id/salmon.lcp")),
        "duration = \"2 h\"; ignitions = ( { x = 267443; y = 4993620; } );");
    const char *whole = run_tiles(scenario, "[1, 1]", IN_PROCESS);
    assert_true(run_number(whole, "burned_cells") > 200);
    assert_same_files(whole, run_tiles(scenario, "[3, 2]", IN_PROCESS));
}

static void tiles_that_cannot_be_are_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"forest.tiles=[0, 1]", "whole numbers from 1"},
        {"forest.tiles=[1.5, 1.0]", "whole numbers from 1"},
        {"forest.tiles=[9, 9]", "the most is 64"},
        {"forest.tiles=[41, 1]", "only 40 by 40 cells"},
        {"forest={ tiles = [2, 1]; kind = \"forest\"; external = true; }", "cannot be split"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        test_result result = test_emberfed("check", run_scenario(""), "--set", cases[i][0]);
        assert_status(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(agents_work_across_borders),
        cmocka_unit_test(a_killed_tile_is_rebuilt),
        cmocka_unit_test(tiles_agree_on_containment),
        cmocka_unit_test(expert_spread_is_the_same_in_tiles),
        cmocka_unit_test(a_real_landscape_is_the_same_in_tiles),
        cmocka_unit_test(tiles_that_cannot_be_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
