/* A fuzzy run beside a crisp one and an ensemble, in CPU time of all their processes. */
#include <math.h>
#include <stdio.h>

#include "emberfed/memory.h"
#include "tests/bench/clocks.h"
#include "tests/federation/runs.h"

#define UNCERTAINTY                                                                                \
    "weather.uncertainty={ wind_speed = \"20 %\"; wind_from = 15; moisture = { dead_1h = 1; }; }"

enum {
    REPEATS = 3
};

static const struct {
    const char *name;
    const char *landscape;
    const char *weather;
} cases[] = {
    {"plain, steady", "fuel = 1;", ""},
    {"hills, steady", "generate = \"hills\"; seed = 2;", ""},
    {"hills, hourly weather", "generate = \"hills\"; seed = 2;", "generate = { step = 3600; };"},
};

static double cpu_of_run_s(const char *scenario, const char *setting, double *cells) {
    double best_s = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        const char *folder = run_folder();
        double before_s = children_cpu_s();
        assert_status(test_emberfed("run", scenario, "--out", folder, "--set", setting), 0);
        best_s = fmin(best_s, children_cpu_s() - before_s);
        *cells = run_number(folder, "burned_cells");
    }
    return best_s;
}

int main(void) {
    printf("%-22s %8s %8s %12s %18s\n", "case", "cells", "crisp s", "fuzzy/crisp",
           "200 members/crisp");
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        const char *scenario = test_write(
            test_folder(), "bench.cfg",
            test_format("duration = \"12 h\";\n"
                        "landscape = { columns = 400; rows = 400; cell = 30; %s };\n"
                        "weather = { wind_speed = 6; wind_from = 250; %s moisture = { dead_1h = 5;"
                        "  dead_10h = 6; dead_100h = 7; herb = 40; woody = 70; }; };\n"
                        "ignitions = ( { x = 3000; y = 5000; } );\n",
                        cases[i].landscape, cases[i].weather));
        double cells = 0.0;
        double fuzzy_s = cpu_of_run_s(scenario, UNCERTAINTY, &cells);
        double crisp_s = cpu_of_run_s(scenario, "seed=1", &cells);
        double before_s = children_cpu_s();
        assert_status(test_emberfed("ensemble", scenario, "--members", "200", "--out", run_folder(),
                                    "--set", UNCERTAINTY),
                      0);
        printf("%-22s %8.0f %8.2f %12.1f %18.0f\n", cases[i].name, cells, crisp_s,
               fuzzy_s / crisp_s, (children_cpu_s() - before_s) / crisp_s);
    }
    puts("\nThe target for a fuzzy run is at most 6.");
    return 0;
}
