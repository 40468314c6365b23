/* The kernel's transitions a second on DEVStone. xDEVS is not run: its figure was taken on a
 * machine whose speed at the bare heap search is known, and is scaled to this one by that search.
 */
#include <math.h>
#include <time.h>

#include "tests/bench/figure.h"
#include "tests/bench/heap_search.h"
#include "tests/devs/devstone.h"
#include "tests/support/support.h"

/* In millions a second, on that machine. */
#define REFERENCE_CELLS 4.0
#define REFERENCE_XDEVS 12.0
#define REFERENCE_TARGET 20.0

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

static void measure(devstone shape, double cells) {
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
    double raw = 1e-6 * transitions / run_s;
    figure_print((figure){
        .name = test_format("DEVStone %s, %zu x %zu", names[shape.kind], shape.width, shape.depth),
        .ours = raw,
        .beside = "xDEVS C, not run: its 12 million, scaled to this machine",
        .theirs = REFERENCE_XDEVS * cells / REFERENCE_CELLS,
        .unit = "million transitions a CPU second",
        .limit = REFERENCE_TARGET / REFERENCE_XDEVS,
        .note = test_format("Raw: %.1f million. Scaled: %.1f million, against a target of %.0f, on "
                            "a machine whose heap search does %.0f million cells a second; this "
                            "one does %.2f. %.0f transitions, as the closed form says. Building "
                            "the model, %.0f ms, is not counted.",
                            raw, raw * REFERENCE_CELLS / cells, REFERENCE_TARGET, REFERENCE_CELLS,
                            cells, transitions, 1e3 * build_s),
    });
}

int main(int argc, char **argv) {
    bool quick = figure_is_quick(argc, argv);
    size_t side = quick ? QUICK_SIDE : SIDE;
    double cells = search_rate(quick ? QUICK_SEARCH_SIDE : SEARCH_SIDE);
    for (devstone_kind kind = DEVSTONE_LI; kind < DEVSTONE_KINDS; kind++) {
        measure((devstone){kind, side, side}, cells);
    }
    return 0;
}
