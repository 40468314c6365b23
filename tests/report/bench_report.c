/* Usage: bench_report [FOLDER]
 * Burns ten million cells of grass, which is the cheapest fire of that size, and times its report
 * beside the whole run, and again over generated hills. Then it fills every layer with noise, for
 * the largest page there can be.
 * FOLDER keeps the results, for chromium.py. */
#include <gdal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "emberfed/random.h"
#include "nodes/recorder/report.h"
#include "tests/bench/clocks.h"
#include "tests/federation/runs.h"

enum {
    SIDE = 3200,
    DURATION_S = 100 * 3600,
};

static const ef_grid grid = {SIDE, SIDE, 5.0, 0.0, SIDE * 5.0};

static double megabytes(const char *folder) {
    size_t size = 0;
    test_read(test_format("%s/report.html", folder), &size);
    return (double)size / 1e6;
}

static void read_back(const char *folder, record *run) {
    static float rows[2][SIDE];
    ef_error error = {0};
    GDALAllRegister();
    GDALDatasetH files[] = {GDALOpen(test_format("%s/arrival.tif", folder), GA_ReadOnly),
                            GDALOpen(test_format("%s/flame.tif", folder), GA_ReadOnly)};
    assert_ok(cell_map_init(&run->cells, &grid, &error), error);
    for (int row = 0; row < SIDE; row++) {
        for (size_t i = 0; i < EF_COUNT(files); i++) {
            require(GDALRasterIO(GDALGetRasterBand(files[i], 1), GF_Read, 0, row, SIDE, 1, rows[i],
                                 SIDE, 1, GDT_Float32, 0, 0) == CE_None);
        }
        for (int i = 0; i < SIDE; i++) {
            cell_change change = {(uint32_t)(row * SIDE + i), rows[0][i], rows[1][i], 1.0F, 3};
            require(cell_map_set(&run->cells, change));
        }
    }
    GDALClose(files[0]);
    GDALClose(files[1]);
}

static double time_report_s(const record *run, json_t *landscape, const char *folder) {
    ef_error error = {0};
    results files = {.settings = &(results_settings){.name = ""}, .record = run};
    ef_page_ground ground = {.settings = landscape};
    clock_t began = clock();
    ef_page *page = report_page_new(&files, results_summary(&files, &(ef_ending){0}, NULL),
                                    EF_PAGE_CELLS, &error);
    assert_ok(page != NULL && ef_page_add_ground(page, &ground, &error) &&
                  ef_page_write(page, folder, &error),
              error);
    require(page->layers[EF_PAGE_SHADE] != NULL);
    ef_landscape_free(ground.opened);
    ef_page_free(page);
    return (double)(clock() - began) / CLOCKS_PER_SEC;
}

static void write_noise(const char *folder) {
    const int32_t most[] = {DURATION_S * 10, DURATION_S * 10, DURATION_S * 10, 2000, 0, 40, 255};
    ef_error error = {0};
    ef_page *page = ef_page_new("fire", json_object(), NULL, &error);
    assert_ok(page != NULL, error);
    ef_page_frame(page, &grid, (ef_window){0, 0, 1000, 800}, DURATION_S, EF_PAGE_CELLS);
    ef_random random = {1};
    for (size_t i = 0; i < EF_PAGE_LAYERS; i++) {
        page->layers[i] = most[i] > 0 ? calloc(EF_PAGE_CELLS, sizeof(int32_t)) : NULL;
        for (size_t at = 0; page->layers[i] != NULL && at < EF_PAGE_CELLS; at++) {
            page->layers[i][at] = (int32_t)ef_random_uniform(&random, 0.0, most[i]);
        }
    }
    assert_ok(ef_page_write(page, folder, &error), error);
    ef_page_free(page);
}

int main(int argc, char **argv) {
    const char *folder = argc > 1 ? argv[1] : run_folder();
    const char *scenario = test_write(
        test_folder(), "bench.cfg",
        test_format("duration = %d; landscape = { columns = %d; rows = %d; cell = 5; fuel = 1; };\n"
                    "weather = { wind_speed = 1; wind_from = 250; wind_height = \"midflame\";\n"
                    "  moisture = { dead_1h = 3; dead_10h = 7; dead_100h = 8; herb = 60;"
                    "    woody = 90; }; };\n"
                    "ignitions = ( { x = 4000; y = 7000; } );\n",
                    DURATION_S, SIDE, SIDE));
    assert_status(test_emberfed("run", scenario, "--out", folder, "--force"), 0);
    double run_s = children_cpu_s();
    record run = {.time_s = run_number(folder, "simulated_s")};
    read_back(folder, &run);
    json_t *plain =
        json_pack("{sisisfsi}", "columns", SIDE, "rows", SIDE, "cell_m", 5.0, "fuel", 1);
    double report_s = time_report_s(&run, plain, test_folder());
    printf("%.0f cells: report.html is %.2f MB, and takes %.3f s of the run's %.1f s of CPU time, "
           "which adds %.1f %%.\n",
           run_number(folder, "burned_cells"), megabytes(folder), report_s, run_s,
           100.0 * report_s / (run_s - report_s));
    run.cells.grid = (ef_grid){SIDE, SIDE, 30.0, 0.0, SIDE * 30.0};
    json_t *hills =
        json_pack("{sssisisf}", "generate", "hills", "columns", SIDE, "rows", SIDE, "cell_m", 30.0);
    printf("Over generated hills it takes %.1f s.\n", time_report_s(&run, hills, test_folder()));
    json_decref(hills);
    const char *noisy = test_folder();
    write_noise(noisy);
    printf("With noise in every layer it is %.2f MB.\n", megabytes(noisy));
    json_decref(plain);
    record_free(&run);
    return 0;
}
