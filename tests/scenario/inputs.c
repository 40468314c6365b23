#include <stdlib.h>

#include "emberfed/files.h"
#include "emberfed/memory.h"
#include "tests/scenario/fixture.h"

#define LAYER DURATION WEATHER "landscape = { fuel = \"fuel.asc\"; };\nignitions = ();\n"

/* Five columns and three rows of 30 m, from (1000, 2000). */
static void write_fuel(const char *folder, const char *cells) {
    test_write(folder, "fuel.asc",
               test_format("ncols 5\nnrows 3\nxllcorner 1000\nyllcorner 2000\ncellsize 30\n"
                           "NODATA_value -9999\n%s\n",
                           cells));
}

static void write_shape(const char *name, const char *shape) {
    test_write(test_here(), name, test_format("id,WKT\n1,\"%s\"\n", shape));
}

static const char *on_salmon(void) {
    return test_format(DURATION WEATHER "landscape = { file = \"%s\"; };\n"
                                        "ignitions = ( { x = 267443; y = 4993620; } );",
                       test_shared("landscapes/salmon-id/salmon.lcp"));
}

static void paths_start_at_the_scenario_and_may_use_backslashes(void **state) {
    (void)state;
    ef_error error = {0};
    const char *maps = test_format("%s/carte é", test_here());
    assert_ok(ef_make_folder(maps, &error), error);
    write_fuel(maps, "1 1 1 1 1\n1 1 1 1 1\n1 1 1 1 1");
    test_load(LAYER, "landscape.fuel=\"carte é\\fuel.asc\"");
    const char *file =
        json_string_value(json_object_get(test_member("forest", "landscape"), "fuel"));
    require(file != NULL && *file == '/');
    assert_contains(test_read(file, NULL), "ncols 5");
}

static void a_projection_may_be_named_in_a_code_page(void **state) {
    (void)state;
    write_fuel(test_here(), "1 1 1 1 1\n1 1 1 1 1\n1 1 1 1 1");
    test_write(test_here(), "fuel.prj",
               "PROJCS[\"Cr\xEAte\",GEOGCS[\"GCS_WGS_1984\",DATUM[\"D_WGS_1984\","
               "SPHEROID[\"WGS_1984\",6378137,298.257223563]],PRIMEM[\"Greenwich\",0],"
               "UNIT[\"Degree\",0.0174532925199433]],PROJECTION[\"Transverse_Mercator\"],"
               "PARAMETER[\"Central_Meridian\",9],UNIT[\"Meter\",1]]");
    test_load(LAYER);
    assert_contains(json_string_value(test_member("recorder", "projection")), "Crête");
}

static void the_description_gives_each_fuels_share(void **state) {
    (void)state;
    write_fuel(test_here(), "102 102 102 102 102\n102 102 102 102 98\n98 98 1 1 1");
    const char *text = ef_scenario_description(test_load(LAYER));
    assert_contains(text, "5 columns x 3 rows of 30 m; x 1000 to 1150, y 2000 to 2090");
    assert_contains(text, " 60.0 %  102  ");
    assert_contains(text, " 20.0 %    1  ");
    assert_contains(text, " 20.0 %   98  ");
}

static void an_unknown_fuel_code_gets_its_file_cell_and_count(void **state) {
    (void)state;
    write_fuel(test_here(), "1 1 1 1 1\n1 1 1 55 1\n55 55 1 1 -9999");
    const char *message = test_refusal(LAYER);
    assert_contains(message, "ridge.cfg:3: landscape.fuel: unknown fuel code 55 in fuel.asc, in 3 "
                             "cells, first at row 1, column 3");
    assert_int_equal(test_line_count(message), 1);
}

static void an_unknown_code_is_found_in_the_last_strip(void **state) {
    (void)state;
    ef_buffer grid = {0};
    ef_buffer_print(&grid, "ncols 600\nnrows 500\nxllcorner 0\nyllcorner 0\ncellsize 30\n");
    for (int cell = 1; cell < 600 * 500; cell++) {
        ef_buffer_add(&grid, cell % 600 == 0 ? "1\n" : "1 ", 2);
    }
    ef_buffer_print(&grid, "55\n");
    test_write(test_here(), "fuel.asc", grid.text);
    free(grid.text);
    assert_contains(test_refusal(LAYER), "in 1 cell, at row 499, column 599");
}

static void an_ignition_on_rock_gets_the_nearest_burnable_point(void **state) {
    (void)state;
    write_fuel(test_here(), "1 99 99 99 99\n99 99 99 99 99\n99 99 99 99 1");
    const char *message = test_refusal(LAYER, "ignitions=({ x = 1105; y = 2055; })");
    assert_contains(message, "is on fuel 99");
    assert_contains(message, "the nearest burnable point is x = 1135; y = 2015; (50 m away)");
    test_load(LAYER, "ignitions=({ x = 1135; y = 2015; })");
    assert_contains(test_refusal(FIRE, "landscape.fuel=99"), "nothing on this landscape can burn");
}

/* A square of 8 cells about the ignition holds only a corner cell; a nearer one is just outside. */
static void the_nearest_point_is_nearest_as_the_crow_flies(void **state) {
    (void)state;
    ef_buffer grid = {0};
    ef_buffer_print(&grid, "ncols 41\nnrows 41\nxllcorner 0\nyllcorner 0\ncellsize 10\n");
    for (int cell = 0; cell < 41 * 41; cell++) {
        bool burns = cell == 13 * 41 + 13 || cell == 20 * 41 + 29;
        ef_buffer_print(&grid, "%d%c", burns ? 1 : 98, cell % 41 == 40 ? '\n' : ' ');
    }
    test_write(test_here(), "fuel.asc", grid.text);
    free(grid.text);
    assert_contains(test_refusal(LAYER, "ignitions=({ x = 205; y = 205; })"),
                    "x = 295; y = 205; (90 m away)");
}

static void an_ignition_off_the_map_gets_the_extent_and_a_point(void **state) {
    (void)state;
    const char *message = test_refusal(FIRE, "ignitions[0].x=-85");
    assert_contains(message, "off the map, which spans x 0 to 300, y 0 to 240");
    assert_contains(message, "x = 15; y = 15; (100 m away)");
    assert_contains(test_refusal(FIRE, "ignitions[0].y=280"), "are x and y swapped?");
}

static void barriers_are_merged_and_cannot_be_lit(void **state) {
    (void)state;
    write_shape("a.csv", "LINESTRING (15 225, 75 225)");
    write_shape("b.csv", "LINESTRING (45 225, 45 195)");
    const char *text = FIRE "barriers = ( { file = \"b.csv\"; }, { file = \"a.csv\"; } );";
    test_load(text);
    assert_json(test_member("forest", "barriers"), "[0, 1, 2, 11]");
    const char *message = test_refusal(text, "ignitions=({ x = 40; y = 195; })");
    assert_contains(message, "is on a barrier");
    assert_contains(message, "x = 15; y = 195;");
}

static void a_file_lights_only_its_burnable_cells(void **state) {
    (void)state;
    write_fuel(test_here(), "1 1 98 1 1\n1 1 98 1 1\n1 1 98 1 1");
    write_shape("line.csv", "LINESTRING (1045 2045, 1135 2045)");
    const ef_scenario *scenario =
        test_load(LAYER, "ignitions=({ file = \"line.csv\"; time = \"1 min\"; })");
    assert_json(test_member("forest", "ignitions"), "[{'time_s': 60, 'cells': [6, 8, 9]}]");
    assert_contains(ef_scenario_warnings(scenario), "1 of the 4 cells under line.csv cannot burn");

    write_shape("line.csv", "POINT (1075 2045)");
    assert_contains(test_refusal(LAYER, "ignitions[0].file=line.csv"), "nearest burnable point");
    write_shape("line.csv", "POINT (5 5)");
    assert_contains(test_refusal(LAYER, "ignitions[0].file=line.csv"), "line.csv");
}

/* The row and column are those in the landscapes' README. */
static void a_real_landscape_is_understood(void **state) {
    (void)state;
    const char *text = ef_scenario_description(test_load(on_salmon()));
    assert_contains(text, "276 columns x 380 rows of 30 m");
    assert_contains(text, "(row 160, column 129), on fuel 2");
    assert_contains(json_string_value(test_member("recorder", "projection")), "12N");
    assert_contains(test_refusal(on_salmon(), "ignitions=({ x = -113.95; y = 45.06; })"),
                    "degrees go in lon and lat");
}

/* The longitude and latitude of x 267443, y 4993620 in UTM zone 12N, from gdaltransform. */
static void an_ignition_may_be_in_degrees(void **state) {
    (void)state;
    test_load(on_salmon(), "ignitions=({ lon = -113.953632; lat = 45.057836; })");
    assert_json(test_member("forest", "ignitions"), "[{'time_s': 0, 'cells': [44289]}]");
}

int test_inputs(void) {
    const struct CMUnitTest tests[] = {
        scenario_test(paths_start_at_the_scenario_and_may_use_backslashes),
        scenario_test(a_projection_may_be_named_in_a_code_page),
        scenario_test(the_description_gives_each_fuels_share),
        scenario_test(an_unknown_fuel_code_gets_its_file_cell_and_count),
        scenario_test(an_unknown_code_is_found_in_the_last_strip),
        scenario_test(an_ignition_on_rock_gets_the_nearest_burnable_point),
        scenario_test(the_nearest_point_is_nearest_as_the_crow_flies),
        scenario_test(an_ignition_off_the_map_gets_the_extent_and_a_point),
        scenario_test(barriers_are_merged_and_cannot_be_lit),
        scenario_test(a_file_lights_only_its_burnable_cells),
        scenario_test(a_real_landscape_is_understood),
        scenario_test(an_ignition_may_be_in_degrees),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
