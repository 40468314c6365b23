#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/geo/samples.h"

static const char *terrain_warnings(const char *slope_options, const char *aspect_options,
                                    const char *more) {
    const char *elevation = sample_raster(sample_elevation);
    return sample_warnings("{'fuel': '%s', 'elevation': '%s', 'slope': '%s', 'aspect': '%s' %s}",
                           sample_constant(1), elevation,
                           sample_dem(elevation, "slope", slope_options),
                           sample_dem(elevation, "aspect", aspect_options), more);
}

static void slope_that_disagrees_with_the_elevation_is_called_out(void **state) {
    (void)state;
    assert_string_equal(terrain_warnings("-p", "", ", 'slope_unit': 'percent'"), "");
    assert_contains(terrain_warnings("-p", "", ""), "it looks like percent");
    assert_contains(terrain_warnings("", "", ", 'slope_unit': 'percent'"), "it looks like degrees");
    assert_contains(terrain_warnings("", "", ", 'elevation_unit': 'ft'"), "elevation_unit");
    assert_contains(terrain_warnings("", "-trigonometric", ""), "does not point down");
}

static double in_feet(int32_t column, int32_t row) {
    return sample_elevation(column, row) / 0.3048;
}

static void an_elevation_in_feet_is_named_as_the_cause(void **state) {
    (void)state;
    assert_contains(sample_warnings("{'fuel': '%s', 'elevation': '%s', 'slope': '%s'}",
                                    sample_constant(1), sample_raster(in_feet),
                                    sample_dem(sample_raster(sample_elevation), "slope", "")),
                    "the elevation looks like feet");
}

/* At 45.1 N, 111 W, this grid's north is atan(tan 18 x sin 45.1) = 13 degrees west of true north.
 * gdalwarp leaves an aspect's values as they are. */
static void a_north_that_has_turned_is_called_out(void **state) {
    (void)state;
    const char *turned =
        "-t_srs \"+proj=tmerc +lon_0=-93 +k=0.975 +datum=WGS84\" -tr 30 30 -dstnodata -9999";
    const char *elevation = sample_raster(sample_elevation);
    const char *aspect = sample_dem(elevation, "aspect", "");
    const char *layers =
        test_format("'fuel': '%s', 'elevation': '%s'", sample_warp(sample_constant(1), turned),
                    sample_warp(elevation, test_format("%s -r bilinear", turned)));
    const char *warnings =
        sample_warnings("{%s, 'aspect': '%s'}", layers, sample_warp(aspect, turned));
    const char *advice = strstr(warnings, "set aspect_turn =");
    require(advice != NULL);
    assert_near(strtod(strchr(advice, '=') + 1, NULL), 13.0, 1.0);
    assert_null(strstr(sample_warnings("{%s, 'aspect': '%s'}", layers, aspect), "aspect_turn"));
}

static double with_a_collar(int32_t column, int32_t row) {
    return column < 8 ? 0.0 : sample_elevation(column, row);
}

static void a_collar_of_zeros_is_called_out_where_it_would_make_slopes(void **state) {
    (void)state;
    const char *layers = test_format("'fuel': '%s', 'elevation': '%s'", sample_constant(1),
                                     sample_raster(with_a_collar));
    assert_contains(sample_warnings("{%s}", layers), "-a_nodata");
    assert_string_equal(sample_warnings("{%s, 'slope': '%s'}", layers,
                                        sample_dem(sample_raster(sample_elevation), "slope", "")),
                        "");
}

static void unlikely_layers_are_called_out_without_elevation_too(void **state) {
    (void)state;
    const char *one = sample_constant(1);
    const char *sixty = sample_constant(60);
    assert_contains(
        sample_warnings("{'fuel': '%s', 'slope': '%s', 'aspect': '%s'}", one, sixty, one),
        "if the slope is in percent");
    const char *canopy =
        test_format("'fuel': '%s', 'canopy_cover': '%s', 'canopy_height'", one, sixty);
    assert_contains(sample_warnings("{%s: '%s'}", canopy, sample_constant(25)),
                    "canopy_height_unit = \"m\"");
    assert_contains(sample_warnings("{%s: '%s', 'canopy_height_unit': 'm'}", canopy, sixty),
                    "averages 60 m");
    assert_string_equal(sample_warnings("{%s: '%s'}", canopy, sample_constant(250)), "");
    assert_contains(
        sample_warnings("{'fuel': '%s', 'canopy_cover': '%s'}", one, sample_constant(0.6)),
        "convert it to percent");
}

static void an_impossible_value_is_refused_with_its_place(void **state) {
    (void)state;
    const struct {
        const char *layer;
        double value;
    } cases[] = {{"elevation", 12000},  {"slope", 95},   {"slope", -3}, {"aspect", 400},
                 {"canopy_cover", 101}, {"fuel", 101.5}, {"fuel", 1e12}};
    const char *one = sample_constant(1);
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        const char *path = sample_constant(1);
        sample_set(path, 7, 31, cases[i].value);
        assert_contains(sample_refusal("{'fuel': '%s', 'elevation': '%s', '%s': '%s'}", one, one,
                                       cases[i].layer, path),
                        test_format("%s: row 31, column 7: %s", path, cases[i].layer));
    }
}

static void a_file_of_the_wrong_kind_says_what_to_give(void **state) {
    (void)state;
    const char *one = sample_constant(1);
    const char *eight = sample_bands((const double[]){1, 1, 1, 1, 1, 1, 1, 1}, 8);
    assert_contains(sample_refusal("{'fuel': '%s', 'aspect_turn_deg': 5}", one), "without aspect");
    assert_contains(sample_refusal("{'file': '%s'}", one), "name it as fuel");
    assert_contains(sample_refusal("{'fuel': '%s'}", eight), "has 8 bands");
    assert_contains(sample_refusal("{'fuel': '%s', 'slope': '%s'}", one, one), "give both");
    assert_contains(sample_refusal("{'fuel': '%s', 'slope_unit': 'rad', 'slope': '%s'}", one, one),
                    "cannot be \"rad\"");
    assert_contains(sample_refusal("{'file': '%s', 'slope': '%s'}", eight, one),
                    "slope is not a setting");
    GDALDatasetH dataset = GDALOpen(eight, GA_Update);
    GDALSetDescription(GDALGetRasterBand(dataset, 2), "US_ASP2020");
    GDALClose(dataset);
    assert_contains(sample_refusal("{'file': '%s'}", eight), "band 2 is named \"US_ASP2020\"");
}

static void only_ordinary_local_files_are_read(void **state) {
    (void)state;
    const char *folder = test_folder();
    const char *pipe = test_format("%s/pipe.tif", folder);
    require(mkfifo(pipe, 0600) == 0);
    assert_contains(sample_refusal("{'fuel': '/vsizip/%s/a.zip/a.tif'}", folder),
                    "only local files");
    assert_contains(sample_refusal("{'fuel': 'file://%s'}", sample_constant(1)),
                    "only local files");
    assert_contains(sample_refusal("{'fuel': '%s'}", pipe), "not an ordinary file");
    assert_contains(sample_refusal("{'fuel': '%s/none.tif'}", folder),
                    "none.tif: cannot open: No such file");
}

static void a_damaged_file_is_bad_input_and_gdal_prints_nothing(void **state) {
    (void)state;
    const char *tiff = sample_bands((const double[]){1, 1, 1, 1, 1, 1, 1, 1}, 8);
    const char *lcp = sample_translate(tiff, "cut.lcp", "-of LCP -ot Int16");
    tiff = sample_translate(tiff, "cut.tif", "");
    require(truncate(tiff, 20000) == 0 && truncate(lcp, 20000) == 0);
    const char *log = test_write(test_folder(), "log", "");
    FILE *file = fopen(log, "we");
    int saved = dup(STDERR_FILENO);
    require(file != NULL && saved >= 0 && dup2(fileno(file), STDERR_FILENO) >= 0);
    const char *messages[] = {
        sample_refusal("{'file': '%s'}", tiff), sample_refusal("{'file': '%s'}", lcp),
        sample_refusal("{'file': '%s'}", test_write(test_folder(), "a.tif", "II*"))};
    dup2(saved, STDERR_FILENO);
    close(saved);
    fclose(file);
    assert_contains(messages[0], "cut short");
    assert_contains(messages[1], "cut short");
    assert_contains(messages[2], "a.tif: cannot read it");
    assert_string_equal(test_read(log, NULL), "");
}

static void a_grid_past_the_limit_is_refused_at_once(void **state) {
    (void)state;
    assert_contains(sample_refusal("{'columns': 65536, 'rows': 65536, 'cell_m': 30, 'fuel': 1}"),
                    "4294967295 in all");
    const char *huge =
        test_write(test_folder(), "huge.asc",
                   "ncols 90000\nnrows 90000\nxllcorner 0\nyllcorner 0\ncellsize 30\n1 1 1\n");
    assert_contains(sample_refusal("{'fuel': '%s'}", huge), "huge.asc");
    ef_landscape *largest =
        sample_open("{'columns': 65537, 'rows': 65535, 'cell_m': 30, 'fuel': 1}");
    assert_int_equal(sample_cell(largest, 65536, 65534).fuel, 1);
    ef_landscape_free(largest);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slope_that_disagrees_with_the_elevation_is_called_out),
        cmocka_unit_test(an_elevation_in_feet_is_named_as_the_cause),
        cmocka_unit_test(a_north_that_has_turned_is_called_out),
        cmocka_unit_test(a_collar_of_zeros_is_called_out_where_it_would_make_slopes),
        cmocka_unit_test(unlikely_layers_are_called_out_without_elevation_too),
        cmocka_unit_test(an_impossible_value_is_refused_with_its_place),
        cmocka_unit_test(a_file_of_the_wrong_kind_says_what_to_give),
        cmocka_unit_test(only_ordinary_local_files_are_read),
        cmocka_unit_test(a_damaged_file_is_bad_input_and_gdal_prints_nothing),
        cmocka_unit_test(a_grid_past_the_limit_is_refused_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
