/* Whole runs: their cost beside a bare search, their memory, and how both grow. */
#include <math.h>

#include "emberfed/memory.h"
#include "tests/bench/clocks.h"
#include "tests/bench/figure.h"
#include "tests/bench/fires.h"
#include "tests/bench/heap_search.h"
#include "tests/bench/meter.h"
#include "tests/support/support.h"

static const int repeats[BENCH_SIZES] = {3, 1, 1};

static void print_at_most(double limit, figure row) {
    row.limit = limit;
    row.at_most = true;
    figure_print(row);
}

static bool lacks_real_ground(const char *name, double limit) {
    if (!fire_has_real_ground()) {
        print_at_most(limit, (figure){name, NAN, "", NAN, "", .note = "../shared is absent."});
    }
    return !fire_has_real_ground();
}

static fire grass_fire_of(double cells) {
    return fire_on_grass((int)lround(sqrt(2.0 * cells)));
}

static void uniform(bench_size size) {
    const int sides[BENCH_SIZES] = {3001, 1001, 61};
    fire grass = fire_on_grass(sides[size]);
    meter apart = {0};
    meter together = {0};
    meter bare = {.cpu_s = INFINITY, .wall_s = INFINITY};
    for (int i = 0; i < repeats[size]; i++) {
        meter_again(&apart, grass.scenario, METER_FEDERATED);
        meter_again(&together, grass.scenario, METER_IN_PROCESS);
        double started_s = wall_s();
        clock_t started = clock();
        bare.burned_cells = (double)heap_search((int)lround(sqrt(apart.burned_cells)));
        bare.cpu_s = fmin(bare.cpu_s, (double)(clock() - started) / CLOCKS_PER_SEC);
        bare.wall_s = fmin(bare.wall_s, wall_s() - started_s);
    }
    require(apart.burned_cells == together.burned_cells);
    const char *work = test_format(
        "%.0f cells of %d × %d burn. The search does %.1f million a second.", apart.burned_cells,
        grass.side, grass.side, 1e-6 * bare.burned_cells / bare.cpu_s);
    print_at_most(3.0, (figure){"A whole run on uniform ground", apart.cpu_s, "a bare heap search",
                                bare.cpu_s, "s of CPU", .note = work});
    print_at_most(3.0, (figure){"A whole run on uniform ground", apart.wall_s, "a bare heap search",
                                bare.wall_s, "s of wall time", .note = ""});
    print_at_most(1.1, (figure){"That run, federated", apart.wall_s, "`--in-process`",
                                together.wall_s, "s of wall time",
                                .note = test_format("In CPU time the ratio is %.2f.",
                                                    apart.cpu_s / together.cpu_s)});
}

/* What the processes hold for next to no fire is left out, and is given in the note. */
static void weigh(const char *name, fire burned, double most_bytes, double idle_bytes) {
    meter run = meter_run(burned.scenario, METER_WATCHED);
    const char *note =
        test_format("%.0f cells; a tiny fire's %.0f MB is left out. In all %.0f MB, or %.0f bytes "
                    "for each cell of the %d × %d grid.",
                    run.reached_cells, idle_bytes / 1e6, run.private_bytes / 1e6,
                    run.private_bytes / burned.side / burned.side, burned.side, burned.side);
    print_at_most(1.0, (figure){name, (run.private_bytes - idle_bytes) / run.reached_cells,
                                "the allowance", most_bytes, "bytes a cell reached", .note = note});
}

static void memory(bench_size size) {
    const double crisp_bytes = 64.0;
    const double fuzzy_bytes = 128.0;
    const struct {
        int crisp_side;
        int fuzzy_side;
        int real_side;
        int crisp_hours;
        int fuzzy_hours;
    } sizes[] = {{3001, 1501, 2000, 84, 48}, {1001, 501, 500, 18, 10}, {0, 41, 0, 0, 0}};
    double idle_bytes = meter_run(grass_fire_of(100.0).scenario, METER_WATCHED).private_bytes;
    if (size != BENCH_TINY) {
        weigh("Memory, crisp, on uniform ground", fire_on_grass(sizes[size].crisp_side),
              crisp_bytes, idle_bytes);
    }
    weigh("Memory, fuzzy, on uniform ground",
          fire_with_doubt(fire_on_grass(sizes[size].fuzzy_side)), fuzzy_bytes, idle_bytes);
    if (size != BENCH_TINY && !lacks_real_ground("Memory on real ground", 1.0)) {
        weigh("Memory, crisp, on real ground",
              fire_on_real_ground(sizes[size].real_side, sizes[size].crisp_hours), crisp_bytes,
              idle_bytes);
        weigh("Memory, fuzzy, on real ground",
              fire_with_doubt(fire_on_real_ground(sizes[size].real_side, sizes[size].fuzzy_hours)),
              fuzzy_bytes, idle_bytes);
    }
}

static meter burn_cells(double cells, int times) {
    fire grass = grass_fire_of(cells);
    meter run = {0};
    for (int i = 0; i < times; i++) {
        meter_again(&run, grass.scenario, METER_FEDERATED);
    }
    return run;
}

static const char *cells_phrase(double cells) {
    return cells < 1e6 ? test_format("%.0f cells", cells)
                       : test_format("%g million cells", cells / 1e6);
}

/* What starting costs is left out, since it would make the smallest fire look slow. */
static void growth(bench_size size) {
    const double cells[BENCH_SIZES][4] = {{1e6, 1e7, 1e8}, {3e5, 1e6, 3e6}, {1e3, 1e4}};
    double start_s = burn_cells(100.0, repeats[size]).cpu_s;
    meter least = burn_cells(cells[size][0], repeats[size]);
    double least_us = 1e6 * (least.cpu_s - start_s) / least.burned_cells;
    for (const double *wanted = &cells[size][1]; *wanted > 0.0; wanted++) {
        meter run = burn_cells(*wanted, 1);
        const char *note = test_format("%.1f s of wall time. The %.2f s of CPU that a fire of 100 "
                                       "cells takes is left out of both.",
                                       run.wall_s, start_s);
        print_at_most(2.0,
                      (figure){test_format("A fire of %s", cells_phrase(*wanted)),
                               1e6 * (run.cpu_s - start_s) / run.burned_cells,
                               test_format("one of %s", cells_phrase(cells[size][0])),
                               least_us > 0.0 ? least_us : NAN, "µs of CPU a cell", .note = note});
    }
}

static void compare_grids(const char *kind, fire huge, fire small, int times) {
    meter runs[2] = {0};
    for (int i = 0; i < times; i++) {
        meter_again(&runs[0], huge.scenario, METER_WATCHED);
        meter_again(&runs[1], small.scenario, METER_WATCHED);
    }
    require(runs[0].burned_cells == runs[1].burned_cells);
    const char *note =
        test_format("%.0f cells burn. Reading and checking the inputs took another "
                    "%.2f s and %.2f s.",
                    runs[0].burned_cells, runs[0].wall_s - runs[0].wall_after_check_s,
                    runs[1].wall_s - runs[1].wall_after_check_s);
    print_at_most(2.0,
                  (figure){test_format("A small fire on %s of %d × %d", kind, huge.side, huge.side),
                           runs[0].wall_after_check_s,
                           test_format("the same on %d × %d", small.side, small.side),
                           runs[1].wall_after_check_s, "s of wall time", .note = note});
}

static void small_fire(bench_size size) {
    const int plain_sides[BENCH_SIZES][2] = {{60001, 201}, {60001, 201}, {1001, 21}};
    const int real_sides[] = {5000, 1500};
    const int hours = 8;
    fire grass = fire_on_grass(plain_sides[size][1]);
    compare_grids("a plain grid", fire_on_wider_grass(grass, plain_sides[size][0]), grass,
                  repeats[size]);
    if (size != BENCH_TINY && !lacks_real_ground("A small fire on real ground", 2.0)) {
        compare_grids("real ground", fire_on_real_ground(real_sides[size], hours),
                      fire_on_real_ground(400, hours), repeats[size]);
    }
}

int main(int argc, char **argv) {
    static const char *const names[] = {"uniform", "memory", "growth", "small-fire", NULL};
    static void (*const cases[])(bench_size) = {uniform, memory, growth, small_fire};
    _Static_assert(EF_COUNT(names) == EF_COUNT(cases) + 1, "each case has a name");
    int chosen = 0;
    bench_size size = bench_parse(argc, argv, names, &chosen);
    cases[chosen](size);
    return 0;
}
