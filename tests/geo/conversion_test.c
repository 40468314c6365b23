/* Rasters on other grids. Most samples are a tilted plane, whose values are known everywhere. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/projection.h"
#include "emberfed/raster.h"
#include "tests/geo/samples.h"

/* It falls to the east by 1 in 5. The samples lie on their zone's meridian, so that is true east.
 */
static double plane(int32_t column, int32_t row) {
    (void)row;
    return 1000.0 - 6.0 * column;
}

static const double plane_slope_deg = 11.3099;

static double patches(int32_t column, int32_t row) {
    return 1 + (column / 10 + 2 * (row / 10)) % 13;
}

static double upside_down(int32_t column, int32_t row) {
    return patches(column, SAMPLE_ROWS - 1 - row);
}

static double hills_upside_down(int32_t column, int32_t row) {
    return sample_elevation(column, SAMPLE_ROWS - 1 - row);
}

static const char *placed(const char *path, double *transform) {
    GDALDatasetH dataset = GDALOpen(path, GA_Update);
    GDALSetGeoTransform(dataset, transform);
    GDALClose(dataset);
    return path;
}

/* What a landscape holds where the clean samples have the middle of this cell. */
static ef_ground ground_at(ef_landscape *landscape, int32_t column, int32_t row) {
    static ef_projection *to_globe;
    ef_error error = {0};
    if (to_globe == NULL) {
        ef_landscape *clean = sample_open("{'fuel': '%s'}", sample_constant(1));
        to_globe = ef_projection_new(ef_landscape_projection(clean), EF_TO_LON_LAT, &error);
        ef_landscape_free(clean);
    }
    double x = 500015.0 + 30.0 * column;
    double y = 4999985.0 - 30.0 * row;
    uint32_t cell = 0;
    const ef_grid *grid = ef_landscape_grid(landscape);
    assert_ok(ef_projection_apply(to_globe, &x, &y, 1, &error) &&
                  ef_landscape_locate(landscape, x, y, &x, &y, &error),
              error);
    require(ef_grid_cell_at(grid, x, y, &cell));
    return sample_cell(landscape, (int32_t)(cell % (uint32_t)grid->columns),
                       (int32_t)(cell / (uint32_t)grid->columns));
}

static void a_converted_landscape_keeps_its_places_areas_and_slopes(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {"-t_srs EPSG:4326 -tr 0.0002 0.0002", "is in degrees"},
        {"-t_srs EPSG:3857 -tr 25 25", "stretches the ground"},
        {"-t_srs \"+proj=utm +zone=12 +datum=WGS84 +units=us-ft\" -tr 60 60", "is in feet"},
        {"-tr 30 20", "not square"},
    };
    const char *fuel = sample_raster(patches);
    const char *elevation = sample_raster(plane);
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        ef_landscape *landscape = sample_open(
            "{'fuel': '%s', 'elevation': '%s', 'elevation_unit': 'm'}",
            sample_warp(fuel, cases[i][0]),
            sample_warp(elevation, test_format("%s -r bilinear -dstnodata -9999", cases[i][0])));
        assert_contains(ef_landscape_warnings(landscape), cases[i][1]);
        assert_null(strstr(ef_landscape_warnings(landscape), "aligned"));
        for (int32_t at = 5; at < SAMPLE_ROWS; at += 10) {
            ef_ground ground = ground_at(landscape, at + 10, at);
            assert_int_equal(ground.fuel, patches(at + 10, at));
            assert_near(ground.slope_deg, plane_slope_deg, 0.4);
            assert_near(ground.aspect_deg, 90.0, 1.0);
        }
        const ef_grid *grid = ef_landscape_grid(landscape);
        ef_ground *cells = sample_all(landscape);
        double area_m2 = 0.0;
        for (int32_t cell = 0; cell < grid->columns * grid->rows; cell++) {
            area_m2 += cells[cell].fuel != EF_FUEL_NODATA ? grid->cell_m * grid->cell_m : 0.0;
        }
        assert_near(area_m2 / (SAMPLE_CELLS * 900.0), 1.0, 0.02);
        assert_windows_agree(landscape);
        free(cells);
        ef_landscape_free(landscape);
    }
}

static void a_south_up_grid_gives_the_same_cells(void **state) {
    (void)state;
    double south_up[] = {500000, 30, 0, 4998500, 0, 30};
    assert_same_cells(sample_open("{'fuel': '%s', 'elevation': '%s'}", sample_raster(patches),
                                  sample_raster(sample_elevation)),
                      sample_open("{'fuel': '%s', 'elevation': '%s'}",
                                  placed(sample_raster(upside_down), south_up),
                                  placed(sample_raster(hills_upside_down), south_up)));
}

static void a_rotated_grid_is_turned_north_up(void **state) {
    (void)state;
    /* Its rows run 36.87 degrees north of east, so its plane falls towards 53.13. */
    double turned[] = {500000, 24, 18, 5000000, 18, -24};
    ef_landscape *landscape =
        sample_open("{'fuel': '%s', 'elevation': '%s'}", placed(sample_raster(patches), turned),
                    placed(sample_raster(plane), turned));
    assert_contains(ef_landscape_warnings(landscape), "rotated");
    /* Column 25, row 25 of the file is at 501071, 4999847. */
    ef_ground ground = ground_at(landscape, 35, 5);
    assert_int_equal(ground.fuel, patches(25, 25));
    assert_near(ground.slope_deg, plane_slope_deg, 0.01);
    assert_near(ground.aspect_deg, 53.13, 0.01);
    assert_int_equal(sample_cell(landscape, 0, 0).fuel, EF_FUEL_NODATA);
    ef_landscape_free(landscape);
}

static void a_grid_in_feet_keeps_its_cells_and_its_own_coordinates(void **state) {
    (void)state;
    const char *feet = "-a_srs EPSG:2256 -a_ullr 1500000 500000 1506000 495000";
    const char *fuel = sample_translate(sample_raster(patches), "fuel.tif", feet);
    const char *elevation = sample_translate(sample_raster(plane), "dem.tif", feet);
    assert_contains(sample_warnings("{'fuel': '%s', 'elevation': '%s'}", fuel, elevation),
                    "set elevation_unit");
    ef_landscape *landscape = sample_open(
        "{'fuel': '%s', 'elevation': '%s'}", fuel,
        sample_translate(elevation, "datum.tif", "-a_srs EPSG:2256+8228")); /* heights in feet */
    const ef_grid *grid = ef_landscape_grid(landscape);
    assert_int_equal(grid->columns, SAMPLE_COLUMNS);
    assert_near(grid->cell_m, 30.48, 1e-9);
    assert_near(sample_cell(landscape, 10, 10).elevation_m, 940 * 0.3048, 1e-4);
    assert_near(sample_cell(landscape, 10, 10).slope_deg, atan(0.06) / EF_RAD_PER_DEG, 1e-4);
    /* EPSG:32100 is the same projection in metres. */
    ef_landscape *metres = sample_open("{'fuel': '%s'}", sample_warp(fuel, "-t_srs EPSG:32100"));
    double x[] = {1503000.0, 0.0, 0.0};
    double y[] = {497000.0, 0.0, 0.0};
    ef_error error = {0};
    assert_ok(ef_landscape_from_own(landscape, x, y, &error) &&
                  ef_landscape_locate(landscape, -111.0, 45.5, x + 1, y + 1, &error) &&
                  ef_landscape_locate(metres, -111.0, 45.5, x + 2, y + 2, &error),
              error);
    assert_near(x[0], 1503000.0 * 0.3048, 1e-6);
    assert_near(hypot(x[1] - x[2], y[1] - y[2]), 0.0, 0.01);
    ef_landscape_free(metres);
    ef_landscape_free(landscape);
}

static void degrees_may_pass_180_or_come_with_no_projection(void **state) {
    (void)state;
    const char *across = sample_translate(sample_raster(patches), "across.tif",
                                          "-a_srs EPSG:4326 -a_ullr 179.97 -16.8 180.03 -16.85");
    const char *bare = test_write(test_folder(), "bare.asc",
                                  "ncols 2\nnrows 1\nxllcorner 179.97\nyllcorner -16.805\n"
                                  "cellsize 0.005\n4 5\n");
    const struct {
        const char *path;
        double lon_deg;
        int32_t fuel;
    } cases[] = {{across, 179.975, 1}, {across, -179.975, 6}, {bare, 179.977, 5}};
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        ef_landscape *landscape = sample_open("{'fuel': '%s'}", cases[i].path);
        const ef_grid *grid = ef_landscape_grid(landscape);
        ef_error error = {0};
        double x = cases[i].lon_deg;
        double y = -16.802;
        uint32_t cell = 0;
        assert_ok(ef_landscape_from_own(landscape, &x, &y, &error), error);
        require(ef_grid_cell_at(grid, x, y, &cell));
        ef_ground *cells = sample_all(landscape);
        assert_int_equal(cells[cell].fuel, cases[i].fuel);
        free(cells);
        ef_landscape_free(landscape);
    }
    assert_contains(sample_warnings("{'fuel': '%s'}", bare), "taken as WGS 84");
    assert_contains(sample_refusal("{'fuel': '%s'}", sample_translate(across, "world.tif",
                                                                      "-a_ullr -180 80 180 -80")),
                    "too much of the Earth");
}

static void layers_on_other_grids_are_aligned_to_the_fuel(void **state) {
    (void)state;
    const char *fuel = sample_translate(sample_raster(patches), "f.tif", "-srcwin 10 10 40 30");
    const char *elevation = sample_raster(plane);
    const char *const cases[][2] = {
        {"", "(other extent)"},
        {"-tr 10 10 -r bilinear", "(other extent, cells of 10 m)"},
        {"-tr 90 90 -r average -te 500000 4998560 501800 5000000", "cells of 90 m"},
        {"-t_srs EPSG:5070 -r bilinear -tr 30 30", "(other projection"},
        {"-t_srs EPSG:4326 -r bilinear", "(other projection"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        ef_landscape *landscape = sample_open("{'fuel': '%s', 'elevation': '%s'}", fuel,
                                              sample_warp(elevation, cases[i][0]));
        assert_contains(ef_landscape_warnings(landscape), "is aligned to the fuel layer");
        assert_contains(ef_landscape_warnings(landscape), cases[i][1]);
        for (int32_t at = 0; at < 30; at++) {
            ef_ground ground = sample_cell(landscape, at, at);
            assert_near(ground.elevation_m, plane(at + 10, 0), 0.5);
            assert_near(ground.slope_deg, plane_slope_deg, 0.5);
        }
        assert_windows_agree(landscape);
        ef_landscape_free(landscape);
    }
    assert_contains(sample_refusal("{'fuel': '%s', 'elevation': '%s'}", fuel,
                                   sample_translate(elevation, "zone.tif", "-a_srs EPSG:32611")),
                    "zone.tif: it lies wholly off");
    assert_contains(sample_warnings("{'fuel': '%s', 'elevation': '%s'}", fuel,
                                    sample_translate(elevation, "half.tif", "-srcwin 0 0 30 50")),
                    "have no elevation, as at row 0, column 20");
}

static void marks_of_missing_data_are_not_blended_in(void **state) {
    (void)state;
    const char *elevation = sample_constant(700);
    sample_set(elevation, 30, 30, -9999);
    sample_set(elevation, 9, 9, 32767);
    const char *const grids[] = {"-tr 10 10", "-tr 90 90"};
    for (size_t i = 0; i < EF_COUNT(grids); i++) {
        ef_landscape *landscape = sample_open("{'fuel': '%s', 'elevation': '%s'}",
                                              sample_warp(sample_constant(1), grids[i]), elevation);
        const ef_grid *grid = ef_landscape_grid(landscape);
        ef_ground *cells = sample_all(landscape);
        int32_t missing = 0;
        for (int32_t cell = 0; cell < grid->columns * grid->rows; cell++) {
            missing += cells[cell].elevation_m != 700.0F;
            assert_near(cells[cell].slope_deg, 0.0, 1e-6);
        }
        assert_int_equal(missing, i == 0 ? 18 : 0);
        free(cells);
        ef_landscape_free(landscape);
    }
}

static double either_side_of_north(int32_t column, int32_t row) {
    return (column + row) % 2 == 0 ? 350.0 : 10.0;
}

static double value_at(const char *fuel, const char *path, ef_resampling resampling, int32_t column,
                       int32_t row) {
    ef_landscape *landscape = sample_open("{'fuel': '%s'}", fuel);
    ef_error error = {0};
    ef_raster *raster = ef_raster_open(landscape, path, resampling, &error);
    ef_landscape_free(landscape);
    double value = 0.0;
    assert_ok(raster != NULL &&
                  ef_raster_read(raster, (ef_window){column, row, 1, 1}, &value, &error),
              error);
    ef_raster_free(raster);
    return value;
}

static void directions_are_blended_as_vectors(void **state) {
    (void)state;
    const char *coarse = sample_warp(sample_constant(1), "-tr 60 60");
    const char *directions = sample_raster(either_side_of_north);
    assert_near(remainder(value_at(coarse, directions, EF_RESAMPLE_DIRECTION, 7, 7), 360.0), 0.0,
                1e-6);
    assert_near(value_at(coarse, directions, EF_RESAMPLE_SMOOTH, 7, 7), 180.0, 1e-6);
    assert_near(fabs(value_at(coarse, directions, EF_RESAMPLE_NEAREST, 7, 7) - 180.0), 170.0, 0.0);
    ef_landscape *landscape = sample_open("{'fuel': '%s', 'slope': '%s', 'aspect': '%s'}", coarse,
                                          sample_constant(20), directions);
    assert_near(remainder(sample_cell(landscape, 7, 7).aspect_deg, 360.0), 0.0, 1e-4);
    ef_landscape_free(landscape);
    const char *corner = sample_translate(directions, "corner.tif", "-srcwin 0 0 9 9");
    assert_true(isnan(value_at(coarse, corner, EF_RESAMPLE_DIRECTION, 7, 7)));
}

static void directions_turn_with_the_grids_north(void **state) {
    (void)state;
    /* On this Albers cone, whose constant is 0.6029, meridians lean by that share of their distance
     * from 96 W. At 110.99 W, true east is at 90 + 9.04 degrees on the grid. */
    const char *albers = sample_warp(sample_constant(1), "-t_srs EPSG:5070 -tr 30 30");
    const char *east = sample_constant(90);
    assert_near(value_at(albers, east, EF_RESAMPLE_DIRECTION, 30, 30), 99.04, 0.05);
    ef_landscape *landscape = sample_open("{'fuel': '%s', 'slope': '%s', 'aspect': '%s'}", albers,
                                          sample_constant(20), east);
    assert_near(sample_cell(landscape, 30, 30).aspect_deg, 99.04, 0.05);
    ef_landscape_free(landscape);
    landscape = sample_open("{'fuel': '%s', 'slope': '%s', 'aspect': '%s'}", albers,
                            sample_constant(2), sample_constant(-1));
    assert_near(sample_cell(landscape, 30, 30).slope_deg, 0.0, 0.0);
    ef_landscape_free(landscape);
}

static void values_on_another_grid_keep_their_sum(void **state) {
    (void)state;
    const char *worth = sample_constant(0);
    sample_set(worth, 30, 20, 900);
    sample_set(worth, 31, 20, 90);
    const char *const grids[] = {"-tr 10 10", "-tr 60 60", "-t_srs EPSG:4326"};
    const size_t counts[] = {18, 1};
    for (size_t i = 0; i < EF_COUNT(grids); i++) {
        ef_landscape *landscape =
            sample_open("{'fuel': '%s'}", sample_warp(sample_constant(1), grids[i]));
        ef_cell_value *values = NULL;
        size_t count = 0;
        ef_error error = {0};
        assert_ok(ef_landscape_values_in(landscape, worth, 100, &values, &count, &error), error);
        double sum = 0.0;
        for (size_t j = 0; j < count; j++) {
            sum += values[j].value;
        }
        assert_near(sum, 990.0, 1e-9);
        assert_true(i >= EF_COUNT(counts) || count == counts[i]);
        free(values);
        ef_landscape_free(landscape);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_converted_landscape_keeps_its_places_areas_and_slopes),
        cmocka_unit_test(a_south_up_grid_gives_the_same_cells),
        cmocka_unit_test(a_rotated_grid_is_turned_north_up),
        cmocka_unit_test(a_grid_in_feet_keeps_its_cells_and_its_own_coordinates),
        cmocka_unit_test(degrees_may_pass_180_or_come_with_no_projection),
        cmocka_unit_test(layers_on_other_grids_are_aligned_to_the_fuel),
        cmocka_unit_test(marks_of_missing_data_are_not_blended_in),
        cmocka_unit_test(directions_are_blended_as_vectors),
        cmocka_unit_test(directions_turn_with_the_grids_north),
        cmocka_unit_test(values_on_another_grid_keep_their_sum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
