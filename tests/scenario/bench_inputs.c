/* What `emberfed check` costs for each sort of input, and for ten times as much of it. The cost of
 * checking a tiny scenario is taken off both. */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include "emberfed/memory.h"
#include "tests/scenario/big_inputs.h"
#include "tests/support/support.h"

typedef struct {
    double cpu_s;
    double peak_mb;
} cost;

static const struct {
    const char *name;
    const char *(*write)(size_t size);
    size_t size;
} inputs[] = {
    {"cells of an ASCII grid", big_grid, 2500000},
    {"rows of a weather table", big_weather, 400000},
    {"rows within the run", big_run, 10000},
    {"agents", big_agents, 2900},
    {"ignitions", big_ignitions, 2900},
    {"points of a path", big_path, 9900},
};

static cost check(const char *(*write)(size_t size), size_t size) {
    const char *scenario = write(size);
    test_process process = test_start_emberfed("check", scenario);
    int status = 0;
    struct rusage used;
    require(wait4(process.pid, &status, 0, &used) == process.pid);
    if (status != 0) {
        test_fail("%s", test_read(process.err_path, NULL));
    }
    return (cost){(double)(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
                      1e-6 * (double)(used.ru_utime.tv_usec + used.ru_stime.tv_usec),
                  (double)used.ru_maxrss / 1024.0};
}

int main(void) {
    cost base = check(big_ignitions, 1);
    puts("| input | size | CPU s | MB | ten times the size: CPU | memory "
         "|\n|---|---|---|---|---|---|");
    for (size_t i = 0; i < EF_COUNT(inputs); i++) {
        cost small = check(inputs[i].write, inputs[i].size);
        cost large = check(inputs[i].write, 10 * inputs[i].size);
        printf("| %s | %zu | %.2f | %.0f | %.1f times | %.1f times |\n", inputs[i].name,
               inputs[i].size, small.cpu_s - base.cpu_s, small.peak_mb - base.peak_mb,
               (large.cpu_s - base.cpu_s) / (small.cpu_s - base.cpu_s),
               (large.peak_mb - base.peak_mb) / (small.peak_mb - base.peak_mb));
        fflush(stdout);
    }
    return 0;
}
