#include <cpl_conv.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/geo/samples.h"

static void assert_ground(ef_ground actual, ef_ground expected) {
    assert_int_equal(actual.fuel, expected.fuel);
    assert_near(actual.elevation_m, expected.elevation_m, 1e-3);
    assert_near(actual.slope_deg, expected.slope_deg, 1e-3);
    assert_near(actual.aspect_deg, expected.aspect_deg, 1e-3);
    assert_near(actual.canopy_cover, expected.canopy_cover, 1e-6);
    assert_near(actual.canopy_height_m, expected.canopy_height_m, 1e-4);
}

/* The expected cells in these three are what gdallocationinfo prints. */
static void salmon_is_read_as_its_header_says(void **state) {
    (void)state;
    ef_landscape *landscape =
        sample_open("{'file': '%s'}", test_shared("landscapes/salmon-id/salmon.lcp"));
    assert_memory_equal(ef_landscape_grid(landscape), (&(ef_grid){276, 380, 30, 263558, 4998435}),
                        sizeof(ef_grid));
    assert_ground(sample_cell(landscape, 40, 300), (ef_ground){2, 1644, 9, 171, 0.0F, 0.0F});
    assert_int_equal(sample_cell(landscape, 129, 160).fuel, 2);
    assert_windows_agree(landscape);
    assert_string_equal(ef_landscape_warnings(landscape), "");
    /* The convergence is about (longitude - 111 W) x sin(latitude) = -2.95 x 0.708. */
    assert_contains(ef_landscape_description(landscape), "2.1 degrees west of true north");
    ef_landscape_free(landscape);
}

static void lolo_is_flat_where_its_aspect_is_minus_one(void **state) {
    (void)state;
    ef_landscape *landscape =
        sample_open("{'file': '%s'}", test_shared("landscapes/lolo-mt/lolo.tif"));
    assert_ground(sample_cell(landscape, 100, 100), (ef_ground){122, 1300, 18, 54, 0.45F, 19.0F});
    ef_ground *cells = sample_all(landscape);
    int flat = 0;
    for (int i = 0; i < 502 * 515; i++) {
        flat += cells[i].slope_deg == 0.0F && cells[i].aspect_deg == 0.0F;
    }
    assert_int_equal(flat, 16674);
    assert_string_equal(ef_landscape_warnings(landscape), "");
    free(cells);
    ef_landscape_free(landscape);
}

static void worcester_has_percent_slopes_and_a_third_nodata(void **state) {
    (void)state;
    const char *at = test_shared("landscapes/worcester-vt");
    const char *layers =
        test_format("'fuel': '%s/LC22_F40_230.tif', 'elevation': '%s/LC20_Elev_220.tif', "
                    "'slope': '%s/LC20_SlpP_220.tif', 'aspect': '%s/LC20_Asp_220.tif', "
                    "'canopy_cover': '%s/LC22_CC_230.tif', 'canopy_height': '%s/LC22_CH_230.tif'",
                    at, at, at, at, at, at);
    ef_landscape *landscape =
        sample_open("{%s, 'slope_unit': 'percent', 'aspect_turn_deg': -14}", layers);
    assert_ground(
        sample_cell(landscape, 199, 366),
        (ef_ground){186, 540, atanf(0.13F) / (float)EF_RAD_PER_DEG, 99 - 14, 0.65F, 19.0F});
    ef_ground *cells = sample_all(landscape);
    int nodata = 0;
    for (int i = 0; i < 549 * 613; i++) {
        nodata += cells[i].fuel == EF_FUEL_NODATA;
    }
    assert_int_equal(nodata, 108586);
    assert_string_equal(ef_landscape_warnings(landscape), "");
    /* Its aspects are from true north, which on this cone is 0.6029 x (96 W - 72.6 W) away. */
    assert_contains(sample_warnings("{%s, 'slope_unit': 'percent'}", layers),
                    "set aspect_turn = -14\n");
    assert_contains(sample_refusal("{%s}", layers), "set slope_unit = \"percent\"");
    free(cells);
    ef_landscape_free(landscape);
}

static const char *lcp(const double *values, int count, const char *units) {
    return sample_translate(sample_bands(values, count), "made.lcp",
                            test_format("-of LCP -ot Int16 %s", units));
}

static void assert_file_holds(const char *path, ef_ground expected) {
    ef_landscape *landscape = sample_open("{'file': '%s'}", path);
    assert_ground(sample_cell(landscape, 3, 4), expected);
    ef_landscape_free(landscape);
}

static void an_lcp_headers_units_and_classes_are_honoured(void **state) {
    (void)state;
    const char *english =
        lcp((const double[]){1000, 100, 7, 10, 3, 500, 0, 0}, 8,
            "-co ELEVATION_UNIT=FEET -co SLOPE_UNIT=PERCENT -co ASPECT_UNIT=GRASS_CATEGORIES "
            "-co CANOPY_COV_UNIT=CATEGORIES -co CANOPY_HT_UNIT=FEET_X_10");
    const ef_ground expected = {10, 304.8F, 45, 0, 0.6F, 15.24F};
    assert_file_holds(english, expected);
    assert_file_holds(sample_translate(english, "copy.tif", ""), expected);
    assert_file_holds(lcp((const double[]){100, 10, 180, 1, 40, 20, 0, 0}, 8,
                          "-co ASPECT_UNIT=GRASS_DEGREES -co CANOPY_HT_UNIT=METERS"),
                      (ef_ground){1, 100, 10, 270, 0.4F, 20});
    assert_file_holds(lcp((const double[]){100, 1, 25, 1, 99, 0, 0, 0}, 8,
                          "-co ASPECT_UNIT=GRASS_CATEGORIES -co CANOPY_COV_UNIT=CATEGORIES"),
                      (ef_ground){1, 100, 0, 0, 0, 0});
}

static void an_lcp_without_canopy_bands_has_trees_of_15_m(void **state) {
    (void)state;
    for (int bands = 5; bands <= 7; bands += 2) {
        const char *path = lcp((const double[]){100, 10, 360, 8, 50, 333, 4}, bands, "");
        assert_file_holds(path, (ef_ground){8, 100, 10, 0, 0.5F, 15});
        assert_contains(sample_warnings("{'file': '%s'}", path), "taken as 15 m");
    }
}

static void files_with_very_long_rows_are_read_alike(void **state) {
    (void)state;
    const char *bands = sample_bands((const double[]){100, 10, 180, 5, 40, 200, 0, 0}, 8);
    sample_set(bands, 3, 4, 777);
    const char *const names[] = {"wide.tif", "wide.lcp"};
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        const char *path = sample_translate(bands, names[i], "-ot Int16 -srcwin 0 0 5000 6");
        assert_file_holds(path, (ef_ground){5, 777, 10, 180, 0.4F, 20});
        require(truncate(path, 200000) == 0);
        assert_contains(sample_refusal("{'file': '%s'}", path), "cut short");
    }
}

static void units_come_from_the_settings_or_the_band(void **state) {
    (void)state;
    const char *path = sample_bands((const double[]){1000, 100, 90, 102, 50, 100, 0, 0}, 8);
    ef_landscape *landscape = sample_open("{'file': '%s', 'elevation_unit': 'ft', 'slope_unit': "
                                          "'percent', 'canopy_height_unit': 'ft'}",
                                          path);
    assert_ground(sample_cell(landscape, 0, 0), (ef_ground){102, 304.8F, 45, 90, 0.5F, 30.48F});
    ef_landscape_free(landscape);

    const char *scaled = sample_translate(sample_constant(500), "dem.tif", "-a_scale 2");
    GDALDatasetH dataset = GDALOpen(scaled, GA_Update);
    GDALSetRasterUnitType(GDALGetRasterBand(dataset, 1), "foot");
    GDALClose(dataset);
    landscape = sample_open("{'fuel': '%s', 'elevation': '%s'}", sample_constant(1), scaled);
    assert_ground(sample_cell(landscape, 0, 0), (ef_ground){1, 304.8F, 0, 0, 0, 0});
    ef_landscape_free(landscape);
}

static const char *labelled(const char *unit) {
    const char *path = sample_constant(1000);
    GDALDatasetH dataset = GDALOpen(path, GA_Update);
    GDALSetRasterUnitType(GDALGetRasterBand(dataset, 1), unit);
    GDALClose(dataset);
    return test_format("{'fuel': '%s', 'elevation': '%s'}", sample_constant(1), path);
}

static void a_bands_unit_is_read_in_any_spelling_or_called_out(void **state) {
    (void)state;
    const char *const feet[] = {"Foot_US", "US survey foot", "ftUS", "FEET"};
    for (size_t i = 0; i < EF_COUNT(feet); i++) {
        ef_landscape *landscape = sample_open("%s", labelled(feet[i]));
        assert_near(sample_cell(landscape, 0, 0).elevation_m, 304.8, 1e-3);
        ef_landscape_free(landscape);
    }
    assert_string_equal(sample_warnings("%s", labelled("Meters")), "");
    assert_contains(sample_warnings("%s", labelled("cm")), "in \"cm\", which is not understood");
    assert_contains(sample_warnings("%s", labelled("feet x 10")), "not understood");
}

static const char *named(const double *values, const char *const *names, int count) {
    const char *path = sample_bands(values, count);
    GDALDatasetH dataset = GDALOpen(path, GA_Update);
    for (int i = 0; i < count; i++) {
        GDALSetDescription(GDALGetRasterBand(dataset, i + 1), names[i]);
    }
    GDALClose(dataset);
    return path;
}

static void bands_are_found_by_their_names(void **state) {
    (void)state;
    const double values[] = {102, 700, 100, 90, 50, 30, 200, 11};
    const char *names[] = {"US_220F40_22", "US_ELEV2020",  "US_SLPP2020", "US_ASP2020",
                           "US_220CC_22",  "US_220CBH_22", "US_220CH_22", "US_220CBD_22"};
    assert_file_holds(named(values, names, 8), (ef_ground){102, 700, 45, 90, 0.5F, 20});
    assert_file_holds(named(values, names, 7), (ef_ground){102, 700, 45, 90, 0.5F, 20});
    assert_file_holds(named(values, names, 4), (ef_ground){102, 700, 45, 90, 0, 0});
    assert_contains(sample_warnings("{'fuel': '%s', 'canopy_cover': '%s', 'canopy_height': '%s'}",
                                    sample_constant(1), sample_constant(50),
                                    named(values, names + 5, 1)),
                    "named \"US_220CBH_22\", but is taken as the canopy_height");
    names[7] = "US_220F13_22";
    assert_contains(sample_refusal("{'file': '%s'}", named(values, names, 8)), "band 1 is named");
    const char *const sixth[] = {"", "", "", "", "", "LC22_CBH_230", "", ""};
    assert_contains(sample_refusal("{'file': '%s'}", named(values, sixth, 8)), "band 6 is named");
}

static void signed_bytes_keep_their_sign(void **state) {
    (void)state;
    const char *bytes = test_write(test_folder(), "low.bil", "\xfb\x80");
    test_write(CPLGetPath(bytes), "low.hdr",
               "nrows 1\nncols 2\nnbits 8\npixeltype signedint\nnodata -128\n"
               "ulxmap 500015\nulymap 4999985\nxdim 30\nydim 30\n");
    ef_landscape *landscape =
        sample_open("{'fuel': '%s', 'elevation': '%s'}", sample_constant(1), bytes);
    assert_near(sample_cell(landscape, 0, 0).elevation_m, -5.0, 0.0);
    assert_near(sample_cell(landscape, 1, 0).elevation_m, 0.0, 0.0);
    assert_contains(ef_landscape_warnings(landscape), "column 1; they are taken as flat, at 0 m");
    ef_landscape_free(landscape);
}

static void slope_and_aspect_from_elevation_match_gdaldem(void **state) {
    (void)state;
    const char *elevation = sample_raster(sample_elevation);
    const char *layers =
        test_format("'fuel': '%s', 'elevation': '%s'", sample_constant(1), elevation);
    ef_landscape *derived = sample_open("{%s}", layers);
    ef_landscape *given =
        sample_open("{%s, 'slope': '%s', 'aspect': '%s'}", layers,
                    sample_dem(elevation, "slope", ""), sample_dem(elevation, "aspect", ""));
    ef_ground *ours = sample_all(derived);
    ef_ground *theirs = sample_all(given);
    for (int i = 0; i < SAMPLE_CELLS; i++) {
        assert_near(ours[i].slope_deg, theirs[i].slope_deg, 0.01);
        assert_near(remainderf(ours[i].aspect_deg - theirs[i].aspect_deg, 360), 0.0, 0.1);
    }
    assert_string_equal(ef_landscape_warnings(given), "");
    assert_windows_agree(derived);
    free(ours);
    free(theirs);
    ef_landscape_free(derived);
    ef_landscape_free(given);
}

static double plane(int32_t column, int32_t row) {
    return column == 10 && row == 10 ? -9999.0 : 100.0 + 9.0 * column + 12.0 * row;
}

static void a_plane_keeps_its_slope_at_edges_and_beside_nodata(void **state) {
    (void)state;
    ef_landscape *landscape =
        sample_open("{'fuel': '%s', 'elevation': '%s'}", sample_constant(1), sample_raster(plane));
    ef_ground *cells = sample_all(landscape);
    for (int i = 0; i < SAMPLE_CELLS; i++) {
        if (i != 10 * SAMPLE_COLUMNS + 10) {
            assert_near(cells[i].slope_deg, 26.565, 0.001); /* a rise of 15 in 30 */
            assert_near(cells[i].aspect_deg, 323.130, 0.001);
        }
    }
    assert_contains(ef_landscape_warnings(landscape), "no elevation, as at row 10, column 10");
    free(cells);
    ef_landscape_free(landscape);
}

static void every_kind_of_nodata_is_honoured_but_a_zero_aspect_is_north(void **state) {
    (void)state;
    const char *fuel = sample_translate(sample_constant(1), "fuel.tif", "-a_nodata 255");
    const double marks[] = {255, -9999, 32767, NAN};
    for (int32_t i = 0; i < (int32_t)EF_COUNT(marks); i++) {
        sample_set(fuel, i, 0, marks[i]);
    }
    const char *masked =
        sample_translate(fuel, "masked.tif", "-ot Byte -a_nodata none -mask mask,1");
    for (int form = 0; form < 2; form++) {
        ef_landscape *landscape = sample_open("{'fuel': '%s'}", form == 0 ? fuel : masked);
        for (int32_t i = 0; i < (form == 0 ? (int32_t)EF_COUNT(marks) : 1); i++) {
            assert_int_equal(sample_cell(landscape, i, 0).fuel, EF_FUEL_NODATA);
        }
        assert_int_equal(sample_cell(landscape, 9, 0).fuel, 1);
        ef_landscape_free(landscape);
    }
    const char *zero = sample_translate(
        sample_bands((const double[]){100, 20, 0, 1, 0, 0, 0, 0}, 8), "zero.tif", "-a_nodata 0");
    assert_file_holds(zero, (ef_ground){1, 100, 20, 0, 0, 0});
}

static uint32_t checksum_of(const char *path, const char *more) {
    ef_landscape *landscape =
        sample_open("{'fuel': '%s', 'elevation': '%s' %s}", sample_constant(1), path, more);
    ef_error error = {0};
    uint32_t checksum = 0;
    assert_ok(ef_landscape_checksum(landscape, &checksum, &error), error);
    ef_landscape_free(landscape);
    return checksum;
}

static void the_checksum_follows_cells_and_units_not_paths(void **state) {
    (void)state;
    const char *path = sample_constant(500);
    uint32_t first = checksum_of(path, "");
    assert_int_equal(checksum_of(sample_constant(500), ""), first);
    assert_int_not_equal(checksum_of(path, ", 'elevation_unit': 'ft'"), first);
    sample_set(path, 59, 49, 501);
    assert_int_not_equal(checksum_of(path, ""), first);
}

static void longitude_and_latitude_are_placed_on_the_map(void **state) {
    (void)state;
    ef_landscape *landscape = sample_open("{'fuel': '%s'}", sample_constant(1));
    ef_error error = {0};
    double x_m = 0.0;
    double y_m = 0.0;
    /* The zone's own meridian; the meridian arc to 45 degrees is 4984944.4 m, times 0.9996. */
    assert_ok(ef_landscape_locate(landscape, -111.0, 45.0, &x_m, &y_m, &error), error);
    assert_near(x_m, 500000.0, 0.01);
    assert_near(y_m, 4982950.4, 0.1);
    assert_false(ef_landscape_locate(landscape, 45.0, -111.0, &x_m, &y_m, &error));
    assert_contains(error.message, "swapped");
    ef_landscape_free(landscape);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(salmon_is_read_as_its_header_says),
        cmocka_unit_test(lolo_is_flat_where_its_aspect_is_minus_one),
        cmocka_unit_test(worcester_has_percent_slopes_and_a_third_nodata),
        cmocka_unit_test(an_lcp_headers_units_and_classes_are_honoured),
        cmocka_unit_test(an_lcp_without_canopy_bands_has_trees_of_15_m),
        cmocka_unit_test(files_with_very_long_rows_are_read_alike),
        cmocka_unit_test(units_come_from_the_settings_or_the_band),
        cmocka_unit_test(a_bands_unit_is_read_in_any_spelling_or_called_out),
        cmocka_unit_test(bands_are_found_by_their_names),
        cmocka_unit_test(signed_bytes_keep_their_sign),
        cmocka_unit_test(slope_and_aspect_from_elevation_match_gdaldem),
        cmocka_unit_test(a_plane_keeps_its_slope_at_edges_and_beside_nodata),
        cmocka_unit_test(every_kind_of_nodata_is_honoured_but_a_zero_aspect_is_north),
        cmocka_unit_test(the_checksum_follows_cells_and_units_not_paths),
        cmocka_unit_test(longitude_and_latitude_are_placed_on_the_map),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
