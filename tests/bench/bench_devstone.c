/* The kernel's transitions a second on DEVStone, against a target that is not scaled. xDEVS is not
 * run. The bare heap search shows how this machine compares with the one that it was timed on. */
#include <math.h>
#include <time.h>

#include "tests/bench/figure.h"
#include "tests/bench/heap_search.h"
#include "tests/devs/devstone.h"
#include "tests/support/support.h"

/* In millions a second. The first two were taken on that machine. */
#define REFERENCE_CELLS 4.0
#define REFERENCE_XDEVS 12.0
#define TARGET 20.0

enum {
    SIDE = 200,
    QUICK_SIDE = 60,
    SEARCH_SIDE = 1001,
    QUICK_SEARCH_SIDE = 501,
    REPEATS = 3
};

static double cpu_s(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static double search_rate(int side) {
    double best = 0.0;
    for (int i = 0; i < REPEATS; i++) {
        double began_s = cpu_s();
        double cells = (double)heap_search(side);
        best = fmax(best, 1e-6 * cells / (cpu_s() - began_s));
    }
    return best;
}

static void measure(devstone shape, const char *remark) {
    static const char *const names[] = {"LI", "HI", "HO"};
    double build_s = INFINITY;
    double run_s = INFINITY;
    double transitions = 0.0;
    for (int i = 0; i < REPEATS; i++) {
        devstone_counts counts = {0};
        double began_s = cpu_s();
        ef_simulator *simulator = devstone_new(shape, &counts);
        double built_s = cpu_s();
        devstone_run(simulator, shape, &counts);
        run_s = fmin(run_s, cpu_s() - built_s);
        build_s = fmin(build_s, built_s - began_s);
        transitions = (double)(counts.internal + counts.external);
        ef_simulator_free(simulator);
    }
    figure_print((figure){
        .name = test_format("DEVStone %s, %zu × %zu", names[shape.kind], shape.width, shape.depth),
        .ours = 1e-6 * transitions / run_s,
        .beside = "the target",
        .theirs = TARGET,
        .unit = "million transitions a CPU second",
        .limit = 1.0,
        .note = test_format("%.0f transitions, checked. Building takes %.0f ms more.%s",
                            transitions, 1e3 * build_s, remark),
    });
}

int main(int argc, char **argv) {
    bool quick = figure_is_quick(argc, argv);
    size_t side = quick ? QUICK_SIDE : SIDE;
    double cells = search_rate(quick ? QUICK_SEARCH_SIDE : SEARCH_SIDE);
    const char *machines = test_format(" xDEVS C did %.0f million where the bare search did %.0f "
                                       "million cells a second; here that does %.1f.",
                                       REFERENCE_XDEVS, REFERENCE_CELLS, cells);
    for (devstone_kind kind = DEVSTONE_LI; kind < DEVSTONE_KINDS; kind++) {
        measure((devstone){kind, side, side}, kind == DEVSTONE_LI ? machines : "");
    }
    return 0;
}
