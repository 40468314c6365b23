/* Two tiles beside one, and a federation of many agent processes.
 *
 *   bench_tiles [--quick | SIDE [AGENTS]]
 *
 * The fire burns most of SIDE by SIDE cells of generated hills. Either number may be 0. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "tests/bench/clocks.h"
#include "tests/bench/figure.h"
#include "tests/bench/meter.h"
#include "tests/federation/runs.h"

enum {
    USUAL_SIDE = 1300,
    QUICK_SIDE = 300,
};

#define WEATHER                                                                                    \
    "weather = { wind_speed = 3; wind_from = 270; moisture = { dead_1h = 5; dead_10h = 6;"         \
    "  dead_100h = 7; herb = 40; woody = 70; }; };\n"

typedef struct {
    const char *name;
    pid_t pid;
    double peak_mb;
} forest_use;

/* Runs the scenario, and returns its wall time. */
static double measure(const char *scenario, const char *folder, forest_use *uses, size_t count) {
    double started_s = wall_s();
    test_process run = test_start_emberfed("run", scenario, "--out", folder, "--set",
                                           test_format("forest.tiles=[1, %zu]", count));
    while (meter_nap_while_running(run.pid)) {
        for (forest_use *use = uses; use < uses + count; use++) {
            use->pid = use->pid != 0 ? use->pid : run_child(run, use->name);
            use->peak_mb = fmax(use->peak_mb, meter_private_bytes(use->pid) / 1e6);
        }
    }
    assert_status(test_wait(run), 0);
    return wall_s() - started_s;
}

/* A line of fire along the west edge runs east, so both tiles have work all the time. */
static void compare_tiles(int side) {
    ef_buffer ignitions = {0};
    for (int i = 1; i < 16; i += 2) {
        ef_buffer_print(&ignitions, "%s{ x = 45; y = %d; }", i > 1 ? ", " : "",
                        side * i / 16 * 30 - 15);
    }
    const char *scenario = test_write(
        test_folder(), "tiles.cfg",
        test_format("duration = %d; results = { perimeter_step = %d; };\n" WEATHER
                    "landscape = { generate = \"hills\"; columns = %d; rows = %d; cell = 30; };\n"
                    "ignitions = ( %s );\n",
                    side * 1500, side * 1500, side, side, ignitions.text));
    free(ignitions.text);
    const char *folders[] = {run_folder(), run_folder()};
    forest_use whole = {.name = "forest"};
    forest_use tiles[] = {{.name = "forest.0"}, {.name = "forest.1"}};
    double whole_s = measure(scenario, folders[0], &whole, 1);
    double tiles_s = measure(scenario, folders[1], tiles, EF_COUNT(tiles));
    assert_same_files(folders[0], folders[1]);
    double cells = run_number(folders[0], "burned_cells");
    const char *note =
        test_format("%.0f cells burn, with the same results, in %.0f rounds against %.0f.", cells,
                    run_number(folders[1], "rounds"), run_number(folders[0], "rounds"));
    figure_print((figure){"Two tiles, on generated hills", cells / tiles_s, "one", cells / whole_s,
                          "cells a second", .limit = 1.4, .note = note});
    figure_print((figure){"The larger of those tiles", fmax(tiles[0].peak_mb, tiles[1].peak_mb),
                          "one", whole.peak_mb, "MB", .limit = 0.6, .at_most = true, .note = ""});
}

static void run_agents(int count) {
    ef_buffer agents = {0};
    for (int i = 0; i < count; i++) {
        ef_buffer_print(&agents, "%s{ name = \"crew%d\"; x = %d; y = %d; speed = 0.3; }\n",
                        i > 0 ? ", " : "", i, 100 + i % 10 * 100, 100 + i / 10 % 10 * 100);
    }
    const char *scenario = run_scenario(test_format("agents = ( %s );", agents.text));
    free(agents.text);
    const char *folder = run_folder();
    double started_s = wall_s();
    double cpu_s = children_cpu_s();
    assert_status(test_emberfed("run", scenario, "--out", folder), 0);
    printf("%d agent processes: %s after %.0f simulated s, %.0f cell crossings, %.0f rounds, "
           "%.1f s of wall time, %.1f s of CPU\n",
           count, run_text(folder, "status"), run_number(folder, "simulated_s"),
           run_number(folder, "cell_crossings"), run_number(folder, "rounds"), wall_s() - started_s,
           children_cpu_s() - cpu_s);
}

int main(int argc, char **argv) {
    int side = USUAL_SIDE;
    if (argc > 1) {
        side = strcmp(argv[1], "--quick") == 0 ? QUICK_SIDE : (int)strtol(argv[1], NULL, 10);
    }
    int agents = argc > 2 ? (int)strtol(argv[2], NULL, 10) : 0;
    if (side > 0) {
        compare_tiles(side);
    }
    if (agents > 0) {
        run_agents(agents);
    }
    return 0;
}
