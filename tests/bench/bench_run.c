/* Whole federated runs beside a bare heap search, and what their rounds grow with. */
#include <math.h>
#include <stdio.h>

#include "emberfed/memory.h"
#include "tests/bench/clocks.h"
#include "tests/bench/heap_search.h"
#include "tests/federation/runs.h"

enum {
    REPEATS = 3
};

typedef struct {
    const char *name;
    int side; /* the fire is the same in metres; finer cells make more of them */
    const char *weather;
    const char *more;
} bench_case;

static const bench_case cases[] = {
    {"steady wind", 170, "", ""},
    {"steady wind", 1700, "", ""},
    {"weather every 30 min", 1700, "generate = { step = 1800; };", ""},
    {"one crew", 170, "", "agents = ( { name = \"a\"; x = 10; y = 10; speed = 1; } );"},
};

static void measure(const bench_case *self, double bare_s_a_cell) {
    const char *scenario = test_write(
        test_folder(), "bench.cfg",
        test_format("duration = \"6 h\";\n"
                    "landscape = { columns = %d; rows = %d; cell = %g; fuel = 1; };\n"
                    "weather = { wind_speed = 1.5; wind_from = 250; wind_height = \"midflame\"; %s"
                    "  moisture = { dead_1h = 6; dead_10h = 7; dead_100h = 8; herb = 60;"
                    "    woody = 90; }; };\n"
                    "ignitions = ( { x = 2000; y = 3500; } );\n%s\n",
                    self->side, self->side, 8500.0 / self->side, self->weather, self->more));
    double best_wall_s = INFINITY;
    double best_cpu_s = INFINITY;
    const char *folder = NULL;
    for (int i = 0; i < REPEATS; i++) {
        folder = run_folder();
        double started_s = wall_s();
        double cpu_s = children_cpu_s();
        assert_status(test_emberfed("run", scenario, "--out", folder), 0);
        best_wall_s = fmin(best_wall_s, wall_s() - started_s);
        best_cpu_s = fmin(best_cpu_s, children_cpu_s() - cpu_s);
    }
    double cells = run_number(folder, "burned_cells");
    printf("%-22s %9.0f %9.0f %7.0f %7.2f %7.2f %9.1f\n", self->name, cells,
           run_number(folder, "cell_crossings"), run_number(folder, "rounds"), best_wall_s,
           best_cpu_s, best_wall_s / (cells * bare_s_a_cell));
}

int main(void) {
    double bare_s_a_cell = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        double started_s = wall_s();
        double cells = (double)heap_search(1001);
        bare_s_a_cell = fmin(bare_s_a_cell, (wall_s() - started_s) / cells);
    }
    printf("A bare heap search over 32 directions does %.1f million cells a second.\n\n",
           1e-6 / bare_s_a_cell);
    printf("%-22s %9s %9s %7s %7s %7s %9s\n", "case", "cells", "crossings", "rounds", "wall s",
           "CPU s", "wall/bare");
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        measure(&cases[i], bare_s_a_cell);
    }
    return 0;
}
