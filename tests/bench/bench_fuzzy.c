/* A fuzzy run beside a crisp one, in CPU time: in the fire engine alone, and as whole runs with an
 * ensemble. Usage: bench_fuzzy [SIDE [MEMBERS]] */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "emberfed/memory.h"
#include "tests/bench/clocks.h"
#include "tests/federation/runs.h"
#include "tests/fire/real.h"

#define UNCERTAINTY                                                                                \
    "weather.uncertainty={ wind_speed = \"20 %\"; wind_from = 15; moisture = { dead_1h = 1; }; }"
#define SALMON "salmon-id/salmon.lcp"
#define SALMON_X_M 267443.0
#define SALMON_Y_M 4993620.0
#define CELL_M 30.0
#define STEADY_S 2.0 /* a longer burn is timed once */

enum {
    REPEATS = 3,
    USUAL_SIDE = 300,
    USUAL_MEMBERS = 200,
    MOST = 100000, /* of either */
};

/* ---- The engine ---- */

/* `support` and `core` are shares of the usual uncertainty. */
static ef_interval ranged(double value, double usual, double support, double core) {
    return (ef_interval){value - support * usual, value - core * usual, value + core * usual,
                         value + support * usual};
}

static ef_fuzzy_weather weather_of(double support, double core) {
    ef_fuzzy_weather weather =
        ef_weather_crisp(&(ef_fire_weather){.moisture = {0.0, 6.0, 7.0, 40.0, 70.0}});
    weather.wind_m_s = ranged(6.0, 1.2, support, core);
    weather.wind_from_deg = ranged(250.0, 15.0, support, core);
    weather.dead_1h_percent = ranged(5.0, 1.0, support, core);
    return weather;
}

typedef struct {
    double cpu_s;
    double cells; /* of the working front */
} cost;

static cost burn(scene *s, ef_fuzzy_weather weather, uint32_t ignition, double until_s) {
    cost best = {INFINITY, 0.0};
    int32_t columns = s->options.grid.columns;
    for (int i = 0; i < REPEATS && (i == 0 || best.cpu_s < STEADY_S); i++) {
        clock_t started = clock();
        scene_start_fuzzy(s, weather);
        scene_ignite(s, (int32_t)ignition % columns, (int32_t)ignition / columns, 0.0);
        scene_run(s, until_s);
        best.cpu_s = fmin(best.cpu_s, (double)(clock() - started) / CLOCKS_PER_SEC);
    }
    for (uint32_t cell = 0; cell < scene_cell(s, 0, s->options.grid.rows); cell++) {
        best.cells += ef_fire_burn(s->fire, cell).arrival_s < INFINITY;
    }
    return best;
}

static void measure_engine(const char *name, scene *s, uint32_t ignition, double until_s) {
    s->options.confidence = 0.5;
    cost crisp = burn(s, weather_of(0.0, 0.0), ignition, until_s);
    cost triangles = burn(s, weather_of(1.0, 0.0), ignition, until_s);
    cost trapezoids = burn(s, weather_of(1.0, 0.3), ignition, until_s);
    printf("%-22s %8.0f %16.2f %16.1f %17.1f\n", name, crisp.cells,
           1e-6 * crisp.cells / crisp.cpu_s, triangles.cpu_s / crisp.cpu_s,
           trapezoids.cpu_s / crisp.cpu_s);
    scene_free(s);
}

static void measure_engines(int32_t side, bool has_real) {
    printf("%-22s %8s %16s %16s %17s\n", "engine alone", "cells", "million cells/s",
           "triangles/crisp", "trapezoids/crisp");
    scene s = scene_flat(side, side, CELL_M, GRASS);
    measure_engine("plain, to the end", &s, scene_cell(&s, side / 4, side / 2), 1e9);
    if (has_real) {
        uint32_t ignition = 0;
        s = read_landscape_file(SALMON);
        require(ef_grid_cell_at(&s.options.grid, SALMON_X_M, SALMON_Y_M, &ignition));
        measure_engine("Salmon, 8 h", &s, ignition, 8.0 * 3600.0);
        s = read_worcester();
        measure_engine("Worcester, to the end", &s, scene_cell(&s, 199, 366), 1e9);
    }
}

/* ---- Whole runs ---- */

typedef struct {
    const char *name;
    const char *landscape;
    double x_m;
    double y_m;
    double hours;
    const char *weather;
    long members; /* 0 for no ensemble */
} whole_case;

static cost run(const char *scenario, const char *setting) {
    cost best = {INFINITY, 0.0};
    for (int i = 0; i < REPEATS; i++) {
        const char *folder = run_folder();
        double before_s = children_cpu_s();
        assert_status(test_emberfed("run", scenario, "--out", folder, "--set", setting), 0);
        best = (cost){fmin(best.cpu_s, children_cpu_s() - before_s),
                      run_number(folder, "burned_cells")};
    }
    return best;
}

static double ensemble_cpu_s(const char *scenario, long members) {
    const char *folder = run_folder();
    double before_s = children_cpu_s();
    assert_status(test_emberfed("ensemble", scenario, "--members", test_format("%ld", members),
                                "--out", folder, "--set", UNCERTAINTY),
                  0);
    return children_cpu_s() - before_s;
}

static void measure_whole(const whole_case *self) {
    const char *scenario = test_write(
        test_folder(), "bench.cfg",
        test_format("duration = %g;\nlandscape = { %s };\n"
                    "weather = { wind_speed = 6; wind_from = 250; %s moisture = { dead_1h = 5;"
                    "  dead_10h = 6; dead_100h = 7; herb = 40; woody = 70; }; };\n"
                    "ignitions = ( { x = %.1f; y = %.1f; } );\n",
                    self->hours * 3600.0, self->landscape, self->weather, self->x_m, self->y_m));
    cost crisp = run(scenario, "seed=1");
    printf("%-22s %8.0f %16.2f %16.1f", self->name, crisp.cells, crisp.cpu_s,
           run(scenario, UNCERTAINTY).cpu_s / crisp.cpu_s);
    if (self->members > 0) {
        printf(" %17.0f", ensemble_cpu_s(scenario, self->members) / crisp.cpu_s);
    }
    putchar('\n');
}

static void measure_wholes(int32_t side, long members, bool has_real) {
    printf("\n%-22s %8s %16s %16s %17s\n", "whole runs", "cells", "crisp s", "triangles/crisp",
           test_format("%ld members/crisp", members));
    const char *size = test_format("columns = %d; rows = %d; cell = %g;", side, side, CELL_M);
    const char *hills = test_format("generate = \"hills\"; seed = 2; %s", size);
    double x_m = 0.45 * CELL_M * side;
    double y_m = 0.33 * CELL_M * side;
    double hours = side / 40.0;
    measure_whole(
        &(whole_case){"plain, steady", test_format("fuel = 1; %s", size), x_m, y_m, hours, "", 0});
    measure_whole(&(whole_case){"hills, steady", hills, x_m, y_m, hours, "", 0});
    measure_whole(&(whole_case){"hills, hourly weather", hills, x_m, y_m, hours,
                                "generate = { step = 3600; };", members});
    if (has_real) {
        measure_whole(&(whole_case){"Salmon, 8 h",
                                    test_format("file = \"%s\";", shared_landscape(SALMON)),
                                    SALMON_X_M, SALMON_Y_M, 8.0, "", members});
    }
}

/* 0 if the text is not a count. */
static long count_of(const char *text) {
    char *end = NULL;
    long count = strtol(text, &end, 10);
    return *end == '\0' && count > 0 && count <= MOST ? count : 0;
}

int main(int argc, char **argv) {
    long side = argc > 1 ? count_of(argv[1]) : USUAL_SIDE;
    long members = argc > 2 ? count_of(argv[2]) : USUAL_MEMBERS;
    if (argc > 3 || side == 0 || members == 0) {
        (void)fputs("usage: bench_fuzzy [SIDE [MEMBERS]]\n", stderr);
        return 2;
    }
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    bool has_real = access(test_source("../shared/landscapes"), R_OK) == 0;
    measure_engines((int32_t)side, has_real);
    measure_wholes((int32_t)side, members, has_real);
    puts(has_real ? "" : "\nThe real landscapes are left out, since ../shared is absent.");
    puts("The target for a fuzzy run is at most 6.");
    return 0;
}
