/* Fires on real landscapes, against FARSITE and FlamMap. */
#include <gdal.h>
#include <math.h>
#include <stdlib.h>

#include "tests/fire/real.h"

#define M_S_PER_CHAIN_HOUR (0.33528 / 60.0)

/* The weather of the stored FARSITE runs. */
static const ef_fire_weather farsite_weather = {
    5.364, 270.0, EF_WIND_20FT, {6.0, 7.0, 8.0, 60.0, 90.0}};

/* The caller frees the result. */
static float *read_band(const char *name, const ef_grid *grid) {
    GDALAllRegister();
    GDALDatasetH file = GDALOpen(shared_landscape(name), GA_ReadOnly);
    float *values = calloc((size_t)grid->columns * (size_t)grid->rows, sizeof *values);
    require(file != NULL && values != NULL);
    require(GDALRasterIO(GDALGetRasterBand(file, 1), GF_Read, 0, 0, grid->columns, grid->rows,
                         values, grid->columns, grid->rows, GDT_Float32, 0, 0) == CE_None);
    GDALClose(file);
    return values;
}

static double overlap_with_farsite(const char *folder, const char *file, double x_m, double y_m,
                                   double minutes) {
    scene s = read_landscape_file(test_format("%s/%s", folder, file));
    const ef_grid *grid = &s.options.grid;
    float *farsite_min = read_band(test_format("%s/farsite-arrival.tif", folder), grid);
    uint32_t ignition = 0;
    require(ef_grid_cell_at(grid, x_m, y_m, &ignition));
    scene_start(&s, farsite_weather);
    scene_ignite(&s, (int32_t)ignition % grid->columns, (int32_t)ignition / grid->columns, 0.0);
    scene_run(&s, minutes * 60.0);
    ef_cell_list burned = ef_fire_changes(s.fire);
    size_t both = 0;
    for (size_t i = 0; i < burned.count; i++) {
        both += farsite_min[burned.cells[i]] >= 0.0F;
    }
    size_t theirs = 0;
    for (uint32_t cell = 0; cell < scene_cell(&s, 0, grid->rows); cell++) {
        theirs += farsite_min[cell] >= 0.0F;
    }
    double overlap = (double)both / (double)(burned.count + theirs - both);
    print_message("%s: %zu cells, FARSITE %zu, overlap %.3f\n", folder, burned.count, theirs,
                  overlap);
    free(farsite_min);
    scene_free(&s);
    return overlap;
}

static void salmon_burns_as_in_farsite(void **state) {
    (void)state;
    assert_true(overlap_with_farsite("salmon-id", "salmon.lcp", 267443.0, 4993620.0, 480.0) >=
                0.90);
}

static void lolo_burns_as_in_farsite(void **state) {
    (void)state;
    assert_true(overlap_with_farsite("lolo-mt", "lolo.tif", 715738.0, 5172668.0, 1440.0) >= 0.75);
}

/* The landscape's notes give the size of the patch that is joined edge to edge. */
static void worcester_burns_out_exactly_the_patch_around_the_ignition(void **state) {
    (void)state;
    scene s = read_worcester();
    scene_start(&s, farsite_weather);
    scene_ignite(&s, 199, 366, 0.0);
    scene_run(&s, 1e9);
    assert_int_equal(ef_fire_changes(s.fire).count, 144265);
    assert_true(isfinite(ef_fire_contained_s(s.fire)));
    scene_free(&s);
}

/* FlamMap rounds slopes to whole degrees, and keeps the slight slope of a cell marked as flat. */
static void worcester_has_flammaps_rates(void **state) {
    (void)state;
    scene s = read_worcester();
    const ef_grid *grid = &s.options.grid;
    float *rates = read_band("worcester-vt/flammap-ros-chains-per-hour.tif", grid);
    float *types = read_band("worcester-vt/flammap-fire-type.tif", grid);
    float *aspects_deg = read_band("worcester-vt/LC20_Asp_220.tif", grid);
    int32_t count = grid->columns * grid->rows;
    for (int32_t cell = 0; cell < count; cell++) {
        s.cells[cell].slope_deg = roundf(s.cells[cell].slope_deg);
    }
    scene_start(&s, (ef_fire_weather){.moisture = {6.0, 8.0, 10.0, 75.0, 60.0}});
    size_t compared = 0;
    for (int32_t cell = 0; cell < count; cell++) {
        if (types[cell] == 1.0F && aspects_deg[cell] >= 0.0F) {
            double expected_m_s = rates[cell] * M_S_PER_CHAIN_HOUR;
            ef_cell_report report = scene_report(&s, cell % grid->columns, cell / grid->columns);
            assert_near(report.head_rate_m_s, expected_m_s, 0.002 * expected_m_s);
            compared++;
        }
    }
    print_message("%zu cells compared\n", compared);
    assert_in_range(compared, 220846 - 14551, 220846);
    free(aspects_deg);
    free(rates);
    free(types);
    scene_free(&s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(salmon_burns_as_in_farsite),
        cmocka_unit_test(lolo_burns_as_in_farsite),
        cmocka_unit_test(worcester_burns_out_exactly_the_patch_around_the_ignition),
        cmocka_unit_test(worcester_has_flammaps_rates),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
