/* Usage: bench_recorder [CELLS]
 * The recorder's CPU time for a round fire with unburned specks and 24 perimeters, beside that of
 * GDAL copying its four rasters with the default DEFLATE. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

#include "emberfed/random.h"
#include "tests/recorder/session.h"

static const double duration_s = 86400.0;
static double radius;

static float round_fire(int32_t column, int32_t row) {
    ef_random random = {(uint64_t)row * 1000003U + (uint64_t)column};
    double x = column - radius;
    double y = row - radius;
    double distance = sqrt(x * x + y * y) + ef_random_uniform(&random, 0.0, 1.0);
    return ef_random_uniform(&random, 0.0, 1.0) < 0.001 ? -1.0F
                                                        : (float)(duration_s * distance / radius);
}

static double cpu_s(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static double copy_rasters_s(const session *run) {
    const char *const names[] = {"arrival.tif", "flame.tif", "intensity.tif", "state.tif"};
    const char *options[] = {"TILED=YES", "COMPRESS=DEFLATE", NULL};
    double total_s = 0.0;
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        GDALDatasetH file = session_open(run, names[i]);
        GDALDatasetH held =
            GDALCreateCopy(GDALGetDriverByName("MEM"), "", file, 0, NULL, NULL, NULL);
        double began_s = cpu_s();
        GDALClose(GDALCreateCopy(GDALGetDriverByName("GTiff"), session_path(run, "copy.tif"), held,
                                 0, (char **)options, NULL, NULL));
        total_s += cpu_s() - began_s;
        GDALClose(held);
        GDALClose(file);
    }
    return total_s;
}

int main(int argc, char **argv) {
    radius = sqrt(fmin(fmax(argc > 1 ? strtod(argv[1], NULL) : 1e6, 100.0), 1e9) / EF_PI);
    int32_t side = (int32_t)(2.0 * radius) + 2;
    session run;
    double began_s = cpu_s();
    session_start(&run, (ef_grid){side, side, 10.0, 400000.0, 5000000.0}, 32612,
                  "\"perimeter_s\": 3600, \"save_s\": 1e9");
    double started_s = cpu_s();
    for (int32_t row = 0; row < side; row++) {
        for (int32_t column = 0; column < side; column++) {
            volatile float arrival_s = round_fire(column, row);
            (void)arrival_s;
        }
    }
    double made_s = cpu_s();
    session_send_fire(&run, duration_s, round_fire);
    double sent_s = cpu_s();
    json_t *summary = session_finish(&run, EF_OK, duration_s);
    double finished_s = cpu_s();
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);

    double taking_s = (sent_s - made_s) - (made_s - started_s);
    double total_s = started_s - began_s + taking_s + finished_s - sent_s;
    printf("%.0f cells: start %.3f s, batches %.3f s, files %.3f s, peak %ld MB\n",
           session_number(summary, "burned_cells"), started_s - began_s, taking_s,
           finished_s - sent_s, usage.ru_maxrss / 1024);
    fflush(stdout);
    printf("in all %.3f s, %.2f times GDAL's copy of the rasters\n", total_s,
           total_s / copy_rasters_s(&run));
    json_decref(summary);
    return 0;
}
