/* Whole runs on users' landscapes, `emberfed init`, and the limits with 1 GB of memory. */
#include <cpl_conv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/federation/maps.h"
#include "tests/federation/runs.h"
#include "tests/geo/samples.h"

#define WEATHER                                                                                    \
    "weather = { wind_speed = \"12 mph\"; wind_from = 270; moisture = { dead_1h = 6; "             \
    "dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; }; };\n"
#define SALMON_POINT "x = 267443; y = 4993620;"

static const char *scenario_of(const char *landscape, const char *ignition, int hours) {
    return test_write(
        test_folder(), "a.cfg",
        test_format(WEATHER "duration = \"%d h\";\nlandscape = { %s };\n"
                            "ignitions = ( { %s } );\nresults = { perimeter_step = \"2 h\"; };\n",
                    hours, landscape, ignition));
}

static const char *run(const char *scenario) {
    const char *folder = run_folder();
    assert_status(test_emberfed("run", scenario, "--out", folder, "--in-process"), 0);
    return folder;
}

static const char *one_file(const char *path) {
    return test_format("file = \"%s\";", path);
}

static const char *salmon(void) {
    return test_shared("landscapes/salmon-id/salmon.lcp");
}

static const char *clean_run(void) {
    static const char *folder;
    return folder != NULL ? folder
                          : (folder = run(scenario_of(one_file(salmon()), SALMON_POINT, 8)));
}

static void salmon_as_ascii_grids_gives_identical_arrivals(void **state) {
    (void)state;
    const char *const names[] = {"elevation", "slope",        "aspect",
                                 "fuel",      "canopy_cover", "canopy_height"};
    const char *layers = "";
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        layers = test_format(
            "%s %s = \"%s\";", layers, names[i],
            sample_translate(salmon(), "a.asc", test_format("-of AAIGrid -b %zu", i + 1)));
    }
    map clean = map_read(clean_run(), "arrival.tif", 1);
    map ascii = map_read(run(scenario_of(layers, SALMON_POINT, 8)), "arrival.tif", 1);
    assert_int_equal(ascii.cell_count, clean.cell_count);
    assert_memory_equal(ascii.values, clean.values, clean.cell_count * sizeof *clean.values);
    free(clean.values);
    free(ascii.values);
}

static void salmon_in_degrees_burns_the_same_area(void **state) {
    (void)state;
    const char *warped = sample_warp(salmon(), "-t_srs EPSG:4326");
    const char *folder =
        run(scenario_of(one_file(warped), "lon = -113.953632; lat = 45.057836;", 8));
    assert_near(run_number(folder, "burned_ha") / run_number(clean_run(), "burned_ha"), 1.0, 0.1);
}

static void a_run_restarted_from_its_perimeter_carries_on(void **state) {
    (void)state;
    const double restart_s = 14400.0;
    const char *ignition = test_format(
        "file = \"%s/perimeters.geojson\"; where = \"time_s = 14400\"; time = 14400;", clean_run());
    map whole = map_read(clean_run(), "arrival.tif", 1);
    map again = map_read(run(scenario_of(one_file(salmon()), ignition, 8)), "arrival.tif", 1);
    double both = 0.0;
    double either = 0.0;
    for (size_t i = 0; i < whole.cell_count; i++) {
        assert_int_equal(again.values[i] == restart_s, whole.values[i] <= restart_s);
        if (whole.values[i] > restart_s) {
            both += isfinite(whole.values[i]) && isfinite(again.values[i]);
            either += isfinite(whole.values[i]) || isfinite(again.values[i]);
        }
    }
    assert_true(both / either > 0.95);
    free(whole.values);
    free(again.values);
}

static void a_perimeter_is_burned_inside_and_spreads_from_both_edges(void **state) {
    (void)state;
    const char *ring = test_write(test_folder(), "ring.csv",
                                  "WKT,a\n\"POLYGON ((300 300,1500 300,1500 1500,300 1500,300 300),"
                                  "(600 600,1200 600,1200 1200,600 1200,600 600))\",\n");
    const char *scenario =
        scenario_of("columns = 60; rows = 60; cell = 30; fuel = 1;", one_file(ring), 1);
    const char *folder = run_folder();
    assert_status(
        test_emberfed("run", scenario, "--out", folder, "--in-process", "--set", "duration=1"), 0);
    map states = map_read(folder, "state.tif", 1);
    const size_t row = (size_t)30 * 60;
    const float burning = 2.0F;
    const float burned = 3.0F;
    for (size_t column = 10; column < 20; column++) {
        assert_true(states.values[row + column] ==
                    (column == 10 || column == 19 ? burning : burned));
    }
    assert_near(run_number(folder, "burned_cells"), 40 * 40 - 20 * 20, 0.0);
    free(states.values);
}

/* ---- init ---- */

/* Returns the scenario's text, once it has been run. */
static const char *init_and_run(const char *landscape, const char *scenario) {
    assert_status(test_emberfed("init", landscape, "--out", scenario), 0);
    assert_true(run_number(run(scenario), "burned_cells") > 10);
    return test_read(scenario, NULL);
}

static const char *new_scenario(void) {
    return test_format("%s/new.cfg", test_folder());
}

static void init_writes_a_scenario_that_runs_for_a_file_and_a_folder(void **state) {
    (void)state;
    assert_contains(init_and_run(salmon(), new_scenario()), "\n# ");
    const char *text = init_and_run(test_shared("landscapes/worcester-vt"), new_scenario());
    const char *const parts[] = {
        "F40_230.tif\";\n  elevation = ",    "Elev_220.tif\";\n  slope = ",
        "SlpP_220.tif\";\n  aspect = ",      "Asp_220.tif\";\n  canopy_cover = ",
        "CC_230.tif\";\n  canopy_height = ", "CH_230.tif\";\n  slope_unit = \"percent\"",
        "aspect_turn = \"-14 deg\";"};
    for (size_t i = 0; i < EF_COUNT(parts); i++) {
        assert_contains(text, parts[i]);
    }
}

static double lake_in_the_middle(int32_t column, int32_t row) {
    return hypot(column - 30, row - 25) < 15 ? 98 : 1;
}

static void init_lights_fuel_keeps_names_as_text_and_replaces_nothing(void **state) {
    (void)state;
    const char *folder = test_folder();
    const char *odd = test_format("%s/for\xc3\xaat \"a\\\"; # $(b) %%s.tif", folder);
    require(rename(sample_warp(sample_raster(lake_in_the_middle), "-t_srs EPSG:4326"), odd) == 0);
    const char *scenario = test_format("%s/a.cfg", folder);
    const char *text = init_and_run(odd, scenario);
    assert_contains(text, "fuel = \"for\xc3\xaat \\\"a\\\\\\\"; # $(b) %s.tif\";");
    test_result again = test_emberfed("init", sample_constant(2), "--out", scenario);
    assert_status(again, 2);
    assert_contains(again.err, "is there already");
    assert_string_equal(test_read(scenario, NULL), text);

    const char *broken = test_format("%s/a\nduration = 1;.tif", folder);
    require(rename(odd, broken) == 0);
    assert_contains(test_emberfed("init", broken, "--out", "-").err, "line break");
    assert_contains(test_emberfed("init", sample_constant(98), "--out", "-").err,
                    "nothing on it can burn");
    assert_contains(test_emberfed("init", sample_constant(7001), "--out", "-").out,
                    "{ from = 7001;");
}

static void init_sees_that_a_slope_is_in_percent(void **state) {
    (void)state;
    const char *folder = test_folder();
    const char *elevation = sample_raster(sample_elevation);
    require(rename(sample_dem(elevation, "slope", "-p"), test_format("%s/Slope.tif", folder)) ==
                0 &&
            rename(elevation, test_format("%s/dem10.tif", folder)) == 0 &&
            rename(sample_constant(1), test_format("%s/my fuels.tif", folder)) == 0);
    test_result result = test_emberfed("init", folder, "--out", "-");
    assert_status(result, 0);
    assert_contains(result.out, "slope_unit = \"percent\";");
}

static void init_tells_layers_apart_and_names_those_that_it_leaves(void **state) {
    (void)state;
    const char *folder = test_folder();
    const char *const names[] = {"ash_fuel",   "ash_canopy",    "canopy_base_height", "dem_aspect",
                                 "dem_utm_ft", "dem_hillshade", "hangneigung"};
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        require(rename(sample_constant(1), test_format("%s/%s.tif", folder, names[i])) == 0);
    }
    test_result result = test_emberfed("init", folder, "--out", "-");
    assert_status(result, 0);
    assert_contains(result.out, "dem_utm_ft.tif\";\n  aspect = ");
    assert_contains(result.out, "ash_canopy.tif\";\n  elevation_unit = \"ft\";\n};");
    assert_contains(result.err,
                    "not used: canopy_base_height.tif, dem_hillshade.tif, hangneigung.tif.");
}

/* ---- compose ---- */

static void compose_mounts_the_sources_of_a_vrt(void **state) {
    (void)state;
    const char *source = sample_constant(1);
    const char *inner = sample_translate(source, "inner.vrt", "-of VRT");
    const char *outer = test_write(
        test_folder(), "outer.vrt",
        test_format(
            "<VRTDataset rasterXSize='60' rasterYSize='50'><GeoTransform>0, 30, 0, 1500, "
            "0, -30</GeoTransform><VRTRasterBand dataType='Float32' band='1'><SimpleSource>"
            "<SourceFilename>%s</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>",
            inner));
    const char *point = test_write(test_folder(), "lit.geojson",
                                   "{\"type\": \"Point\", \"coordinates\": [100, 100]}");
    const char *shapes = test_write(
        test_folder(), "lit.vrt",
        test_format("<OGRVRTDataSource><OGRVRTLayer name='lit'><SrcDataSource>%s</SrcDataSource>"
                    "<LayerSRS>NULL</LayerSRS></OGRVRTLayer></OGRVRTDataSource>",
                    point));
    const char *codes = test_write(test_folder(), "codes.cnv", "1 2\n");
    test_result result = test_emberfed(
        "compose", scenario_of(test_format("fuel = \"%s\"; fuel_map = \"%s\";", outer, codes),
                               one_file(shapes), 1));
    assert_status(result, 0);
    const char *const inputs[] = {source, inner, outer, point, shapes, codes};
    for (size_t i = 0; i < EF_COUNT(inputs); i++) {
        assert_contains(result.out, test_format("%s\", read_only", CPLGetPath(inputs[i])));
    }
}

/* ---- Limits ---- */

static void assert_refused(const char *landscape, const char *ignition, const char *cause) {
    test_result result = test_emberfed_capped("check", scenario_of(landscape, ignition, 1));
    assert_status(result, 2);
    assert_contains(result.err, cause);
}

/* A GeoTIFF that holds nothing but its header. */
static const char *hollow(int side, const char *layout) {
    const char *path = sample_constant(1);
    GDALDatasetH dataset =
        GDALCreate(GDALGetDriverByName("GTiff"), path, side, side, 1, GDT_Int16,
                   (char *[]){"SPARSE_OK=YES", "COMPRESS=LZW", (char *)layout, NULL});
    require(dataset != NULL);
    GDALSetGeoTransform(dataset, (double[]){0, 30, 0, 0, 0, -30});
    GDALClose(dataset);
    return path;
}

static void a_header_that_claims_a_huge_grid_is_refused(void **state) {
    (void)state;
    const char *ascii =
        test_write(test_folder(), "a.asc",
                   "ncols 30000\nnrows 30000\nxllcorner 0\nyllcorner 0\ncellsize 30\n1 1 1\n");
    const char *const cases[][2] = {
        {ascii, "has 3 values"},
        {hollow(40000, "TILED=YES"), "the limit for a file is 1000000000 cells"},
        {hollow(30000, "BLOCKYSIZE=29999"), "the limit is 256 MB"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_refused(test_format("fuel = \"%s\";", cases[i][0]), "x = 1; y = 1;", cases[i][1]);
    }
    const char *lcp = sample_translate(sample_bands((const double[]){1, 1, 1, 1, 1, 1, 1, 1}, 8),
                                       "a.lcp", "-of LCP -ot Int16");
    FILE *file = fopen(lcp, "r+be");
    const long size_offset = 4164;
    require(file != NULL && fseek(file, size_offset, SEEK_SET) == 0 &&
            fwrite("\x30\x75\0\0\x30\x75\0\0", 8, 1, file) == 1 && fclose(file) == 0);
    assert_refused(one_file(lcp), "x = 1; y = 1;", "a.lcp: ");

    ef_landscape *largest = sample_open("{'fuel': '%s'}", hollow(31000, "TILED=YES"));
    assert_int_equal(sample_cell(largest, 30999, 30999).fuel, EF_FUEL_NODATA);
    ef_landscape_free(largest);
}

static void shapes_that_cover_too_much_are_refused(void **state) {
    (void)state;
    const char *all = test_write(test_folder(), "all.csv",
                                 "WKT,a\n\"POLYGON ((0 0,60000 0,60000 60000,0 60000,0 0))\",\n");
    assert_refused("columns = 60000; rows = 60000; cell = 1; fuel = 1;", one_file(all),
                   "over 5000000 cells");
}

int main(int argc, char **argv) {
    if (argc > 1) {
        cmocka_set_test_filter(argv[1]);
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(salmon_as_ascii_grids_gives_identical_arrivals),
        cmocka_unit_test(salmon_in_degrees_burns_the_same_area),
        cmocka_unit_test(a_run_restarted_from_its_perimeter_carries_on),
        cmocka_unit_test(a_perimeter_is_burned_inside_and_spreads_from_both_edges),
        cmocka_unit_test(init_writes_a_scenario_that_runs_for_a_file_and_a_folder),
        cmocka_unit_test(init_lights_fuel_keeps_names_as_text_and_replaces_nothing),
        cmocka_unit_test(init_sees_that_a_slope_is_in_percent),
        cmocka_unit_test(init_tells_layers_apart_and_names_those_that_it_leaves),
        cmocka_unit_test(compose_mounts_the_sources_of_a_vrt),
        cmocka_unit_test(a_header_that_claims_a_huge_grid_is_refused),
        cmocka_unit_test(shapes_that_cover_too_much_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
