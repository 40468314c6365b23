/* From a scenario's text to arrival.tif, so that a unit or a direction lost on the way shows. */
#include <gdal.h>
#include <math.h>
#include <stdlib.h>

#include "emberfed/memory.h"
#include "tests/federation/runs.h"

#define MOISTURE "moisture = { dead_1h = 6; dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; };"

typedef struct {
    int columns;
    int rows;
    double transform[6];
    float *values; /* negative where the fire did not come */
} raster;

static raster read_raster(const char *path) {
    GDALAllRegister();
    GDALDatasetH file = GDALOpen(path, GA_ReadOnly);
    require(file != NULL);
    raster self = {.columns = GDALGetRasterXSize(file), .rows = GDALGetRasterYSize(file)};
    self.values = calloc((size_t)self.columns * (size_t)self.rows, sizeof *self.values);
    require(self.values != NULL && GDALGetGeoTransform(file, self.transform) == CE_None);
    require(GDALRasterIO(GDALGetRasterBand(file, 1), GF_Read, 0, 0, self.columns, self.rows,
                         self.values, self.columns, self.rows, GDT_Float32, 0, 0) == CE_None);
    GDALClose(file);
    return self;
}

static const char *burn(const char *scenario_text) {
    const char *folder = run_folder();
    const char *scenario = test_write(test_folder(), "fire.cfg", scenario_text);
    test_result result = test_emberfed("run", scenario, "--out", folder);
    assert_status(result, 0);
    assert_string_equal(result.err, "");
    return folder;
}

static const char *burn_as_farsite_did(const char *landscape, const char *rest) {
    return burn(test_format("landscape = { %s };\n%s\n"
                            "weather = { wind_speed = \"12 mph\"; wind_from = \"W\"; %s };\n",
                            landscape, rest, MOISTURE));
}

static double overlap_by(const raster *ours_s, const raster *theirs_min, double time_s) {
    double both = 0.0;
    double either = 0.0;
    for (int i = 0; i < ours_s->columns * ours_s->rows; i++) {
        bool ours = ours_s->values[i] >= 0.0F && ours_s->values[i] <= time_s;
        bool theirs = theirs_min->values[i] >= 0.0F && theirs_min->values[i] * 60.0 <= time_s;
        both += ours && theirs;
        either += ours || theirs;
    }
    return both / either;
}

static void a_run_on_salmon_lies_on_farsites(void **state) {
    (void)state;
    const char *place = test_shared("landscapes/salmon-id");
    const char *folder =
        burn_as_farsite_did(test_format("file = \"%s/salmon.lcp\";", place),
                            "duration = \"8 h\"; ignitions = ( { x = 267443; y = 4993620; } );");
    raster ours = read_raster(test_format("%s/arrival.tif", folder));
    raster theirs = read_raster(test_format("%s/farsite-arrival.tif", place));
    require(ours.columns == theirs.columns && ours.rows == theirs.rows);
    for (size_t i = 0; i < EF_COUNT(ours.transform); i++) {
        assert_near(ours.transform[i], theirs.transform[i], 0.01);
    }
    assert_true(overlap_by(&ours, &theirs, 4 * 3600.0) >= 0.85);
    assert_true(overlap_by(&ours, &theirs, 8 * 3600.0) >= 0.90);
    free(ours.values);
    free(theirs.values);
}

/* The landscape's notes give the size of the patch. */
static void a_run_on_worcesters_layers_burns_out_its_patch(void **state) {
    (void)state;
    const char *at = test_shared("landscapes/worcester-vt");
    const char *folder = burn_as_farsite_did(
        test_format("fuel = \"%s/LC22_F40_230.tif\"; elevation = \"%s/LC20_Elev_220.tif\";"
                    "slope = \"%s/LC20_SlpP_220.tif\"; slope_unit = \"percent\";",
                    at, at, at),
        "duration = \"1000 d\"; ignitions = ( { x = 1839810; y = 2606610; } );");
    assert_near(run_number(folder, "burned_cells"), 144265, 0);
    assert_true(run_number(folder, "contained_s") > 0.0);
}

/* The arrival 96 cells downwind, over that of a true elliptical front, when the wind jumps between
 * 20 degrees either side of west. That front is the sum of the ellipses of all the periods. */
static double lateness_in_swinging_wind(double cells_a_period) {
    const double head_m_s = 23.5674 / 60.0; /* Behave's, for fuel 4 at 2 m/s */
    const double length_to_width = 1.50489;
    const double swing_rad = 20.0 * M_PI / 180.0;
    double eccentricity = sqrt(1.0 - pow(length_to_width, -2.0));
    double east_m_s =
        head_m_s / (1.0 + eccentricity) *
        (eccentricity * cos(swing_rad) + hypot(cos(swing_rad), sin(swing_rad) / length_to_width));
    double exact_s = 96 * 30.0 / east_m_s;
    double period_s = cells_a_period * 30.0 / head_m_s;
    ef_buffer table = {0};
    ef_buffer_print(&table, "time,wind_from\n");
    for (int i = 0; i * period_s < 2.0 * exact_s; i++) {
        ef_buffer_print(&table, "%.2f,%d\n", i * period_s, i % 2 == 0 ? 250 : 290);
    }
    require(!table.failed);
    const char *wind = test_write(test_folder(), "wind.csv", table.text);
    free(table.text);
    const char *folder = burn(
        test_format("duration = %.0f; ignitions = ( { x = 15; y = 315; } );\n"
                    "landscape = { columns = 97; rows = 21; cell = 30; fuel = 4; };\n"
                    "weather = { file = \"%s\"; wind_speed = 2; wind_height = \"midflame\"; %s };",
                    2.0 * exact_s, wind, MOISTURE));
    raster arrival = read_raster(test_format("%s/arrival.tif", folder));
    double lateness = arrival.values[10 * 97 + 96] / exact_s;
    free(arrival.values);
    print_message("a swing every %g cells: %.3f of the exact time\n", cells_a_period, lateness);
    return lateness;
}

static void a_swinging_wind_is_followed_more_closely_the_slower_it_swings(void **state) {
    (void)state;
    assert_near(lateness_in_swinging_wind(16.0), 1.01, 0.01);
    assert_near(lateness_in_swinging_wind(4.0), 1.02, 0.02);
    assert_near(lateness_in_swinging_wind(1.0), 1.07, 0.07);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_on_salmon_lies_on_farsites),
        cmocka_unit_test(a_run_on_worcesters_layers_burns_out_its_patch),
        cmocka_unit_test(a_swinging_wind_is_followed_more_closely_the_slower_it_swings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
