/* Scenarios that name vector files, converted landscapes and tables of fuel codes. */
#include <cpl_conv.h>
#include <string.h>
#include <unistd.h>

#include "tests/geo/samples.h"
#include "tests/scenario/fixture.h"

static const char *scenario_on(const char *fuel, const char *more) {
    return test_format(DURATION WEATHER "landscape = { fuel = \"%s\"; };\n%s\n", fuel, more);
}

static json_t *lit_cells(void) {
    return json_object_get(json_array_get(test_member("forest", "ignitions"), 0), "cells");
}

static const char *utm_shape(const char *type, const char *coordinates) {
    return test_write(
        test_folder(), "shape.geojson",
        test_format(
            "{\"type\": \"FeatureCollection\", \"crs\": {\"type\": \"name\", \"properties\": "
            "{\"name\": \"EPSG:32612\"}}, \"features\": [{\"type\": \"Feature\", "
            "\"properties\": {}, \"geometry\": {\"type\": \"%s\", \"coordinates\": %s}}]}",
            type, coordinates));
}

typedef struct {
    const char *type;
    const char *coordinates;
    const char *cells;
    const char *path;
} shape;

/* In cells 61 to 63 of the samples, which are in row 1. */
static const shape shapes[] = {
    {"MultiPoint", "[[500045, 4999955], [500105, 4999955]]", "[61, 63]",
     "[[500045.0, 4999955.0], [500105.0, 4999955.0]]"},
    {"LineString", "[[500045, 4999955], [500105, 4999955]]", "[61, 62, 63]",
     "[[500045.0, 4999955.0], [500105.0, 4999955.0]]"},
    {"Polygon", "[[[500035, 4999945], [500075, 4999968], [500115, 4999945], [500035, 4999945]]]",
     NULL, NULL},
};

static void assert_every_use(const char *fuel, const shape *expected, const char *file) {
    const char *cells = expected->cells != NULL ? expected->cells : "[61, 62, 63]";
    test_load(scenario_on(
        fuel, test_format("ignitions = ( { file = \"%s\"; } );\n"
                          "places = ( { name = \"p\"; file = \"%s\"; } );\n"
                          "manager = { assets = \"%s\"; };\n"
                          "agents = ( { name = \"a\"; x = 500500; y = 4999500; tactic = \"line\"; "
                          "path = \"%s\"; },\n"
                          "  { name = \"b\"; x = 500500; y = 4999500; tactic = \"managed\"; } );",
                          file, file, file, file)));
    /* The triangle holds one centre. */
    assert_json(lit_cells(), expected->cells != NULL ? cells : "[62]");
    assert_json(json_object_get(json_array_get(test_member("recorder", "places"), 0), "cells"),
                cells);
    assert_json(json_object_get(json_array_get(test_member("manager", "assets"), 0), "cells"),
                cells);
    if (expected->path != NULL) {
        assert_json(test_member("a", "path"), expected->path);
    } else {
        assert_int_equal(json_array_size(test_member("a", "path")), 4);
    }
    test_load(
        scenario_on(fuel, test_format("ignitions = (); barriers = ( { file = \"%s\"; } );", file)));
    assert_json(test_member("forest", "barriers"), cells);
}

static void every_shape_serves_every_use_in_every_format(void **state) {
    (void)state;
    const char *const forms[][2] = {
        {"a.shp", "-t_srs EPSG:5070"},     {"a.gpkg", "-t_srs EPSG:2256"},
        {"a.geojson", "-t_srs EPSG:4326"}, {"a.kml", "-f KML"},
        {"a.gml", "-t_srs EPSG:4326"},     {"a.fgb", "-t_srs EPSG:3857"},
        {"a.sqlite", "-t_srs EPSG:4269"},  {"a.csv", "-lco GEOMETRY=AS_WKT"},
    };
    const char *fuel = sample_constant(1);
    for (size_t i = 0; i < EF_COUNT(shapes); i++) {
        const char *clean = utm_shape(shapes[i].type, shapes[i].coordinates);
        for (size_t j = 0; j < EF_COUNT(forms); j++) {
            assert_every_use(fuel, &shapes[i], sample_vector(clean, forms[j][0], forms[j][1]));
        }
    }
}

static const ef_scenario *light(const char *fuel, const char *file, const char *more) {
    return test_load(
        scenario_on(fuel, test_format("ignitions = ( { file = \"%s\"; %s } );", file, more)));
}

static void shapes_come_from_a_gps_a_spreadsheet_or_an_archive(void **state) {
    (void)state;
    const char *fuel = sample_constant(1);
    const char *line = utm_shape(shapes[1].type, shapes[1].coordinates);
    assert_every_use(fuel, &shapes[1],
                     sample_vector(line, "a.gpx", "-t_srs EPSG:4326 -lco FORCE_GPX_TRACK=YES"));
    const char *zip = test_format("%s/a.zip", test_here());
    require(rename(sample_vector(line, "a.shp.zip", "-f \"ESRI Shapefile\""), zip) == 0);
    assert_every_use(fuel, &shapes[1], zip);
    const char *const points[] = {
        test_write(test_here(), "a.csv",
                   "Houses\r\n\r\nName;Easting;Northing\r\nA;500045,5;4999955\r\n"),
        test_write(test_here(), "b.csv", "Latitude,Longitude\n45.15307,-110.99943"),
        sample_utf16(test_here(), "c.txt", "X\tY\n500045\t4999955\n"),
        sample_utf16(test_here(), "d.geojson",
                     "{\"type\": \"Point\", \"coordinates\": [-110.99943, 45.15307]}"),
    };
    for (size_t i = 0; i < EF_COUNT(points); i++) {
        light(fuel, points[i], "");
        assert_json(lit_cells(), "[61]");
    }
    const char *torn = test_write(test_here(), "e.csv", "WKT,a\nPOINT (500045 4999955),\n,none\n");
    assert_contains(ef_scenario_warnings(light(fuel, torn, "")),
                    "1 of its 2 features have no shape");
    const char *bare = sample_vector(line, "a.shp", "-t_srs EPSG:4326");
    require(unlink(CPLResetExtension(bare, "prj")) == 0);
    assert_contains(ef_scenario_warnings(light(fuel, bare, "")), "taken as WGS 84");
    assert_json(lit_cells(), shapes[1].cells);
}

static void layer_and_where_pick_features(void **state) {
    (void)state;
    const char *fuel = sample_constant(1);
    test_write(test_here(), "north.csv",
               "WKT,day\nPOINT (500045 4999955),1\nPOINT (500075 4999955),2\n");
    test_write(test_here(), "south.csv", "WKT,day\nPOINT (500045 4999925),1\n");
    const char *file = sample_vector(test_here(), "both.gpkg", "-a_srs EPSG:32612");
    assert_contains(ef_scenario_warnings(light(fuel, file, "")), "set layer to pick one");
    assert_json(lit_cells(), "[61, 62, 121]");
    light(fuel, file, "layer = \"north\"; where = \"day = '1'\";");
    assert_json(lit_cells(), "[61]");
    const char *const faults[][2] = {
        {"layer = \"east\";", "\"north\""},
        {"where = \"week = 1\";", "week"},
        {"where = \"day = '9'\";", "has no points, lines or polygons where"}};
    for (size_t i = 0; i < EF_COUNT(faults); i++) {
        assert_contains(
            test_refusal(scenario_on(
                fuel, test_format("ignitions = ( { file = \"%s\"; %s } );", file, faults[i][0]))),
            faults[i][1]);
    }
}

static void positions_stay_in_the_coordinates_of_a_converted_file(void **state) {
    (void)state;
    const char *feet = sample_translate(sample_constant(1), "feet.tif",
                                        "-a_srs EPSG:2256 -a_ullr 1500000 500000 1506000 495000");
    test_load(scenario_on(feet, "ignitions = ( { x = 1500150; y = 499850; } );"));
    assert_json(lit_cells(), "[61]");
    light(feet,
          test_write(test_here(), "a.csv",
                     "WKT,a\n\"POLYGON ((1500101 499801, 1500199 499801, 1500150 499899, 1500101 "
                     "499801))\",\n"),
          "");
    assert_json(lit_cells(), "[61]");
    const char *message =
        test_refusal(scenario_on(feet, "ignitions = ( { x = 457250; y = 152350; } );"));
    assert_contains(message, "spans x 1500000 to 1506000, y 495000 to 500000");
    assert_contains(message, "not of the results");

    const char *degrees = sample_warp(sample_constant(1), "-t_srs EPSG:4326");
    test_load(scenario_on(degrees, "ignitions = ( { lon = -110.99; lat = 45.15; } );"));
    json_int_t cell = json_integer_value(json_array_get(lit_cells(), 0));
    test_load(scenario_on(degrees, "ignitions = ( { x = -110.99; y = 45.15; } );"));
    assert_json(lit_cells(), test_format("[%lld]", cell));
    light(degrees, test_write(test_here(), "b.csv", "x,y\n-110.99,45.15\n"), "");
    assert_json(lit_cells(), test_format("[%lld]", cell));
}

static double own_codes(int32_t column, int32_t row) {
    (void)row;
    return column < 30 ? 7001 : column < 45 ? 1 : 2;
}

static void other_fuel_codes_map_through_a_table(void **state) {
    (void)state;
    const char *text = scenario_on(sample_raster(own_codes), "ignitions = ();");
    assert_contains(test_refusal(text), "landscape.fuel_map");
    test_write(test_here(), "a.cnv", "7001  102\r\n\r\n1\t2\r\n2 99");
    sample_utf16(test_here(), "a.csv", "Fuel model;Note;Value\nGR2;for\xeat;7001\n2;;1\n99;;2\n");
    const char *const forms[] = {"( { from = 7001; to = \"GR2\"; }, [1, 2], (2, 99) )", "\"a.cnv\"",
                                 "\"a.csv\""};
    for (size_t i = 0; i < EF_COUNT(forms); i++) {
        const char *said = ef_scenario_description(
            test_load(text, test_format("landscape.fuel_map=%s", forms[i])));
        assert_contains(said, "50.0 %  102");
        assert_contains(said, "25.0 %    2");
        assert_contains(said, "25.0 %   99");
    }
    json_int_t checksum = json_integer_value(test_member("forest", "landscape_checksum"));
    test_load(text, "landscape.fuel_map=([7001, 101], [1, 2], [2, 99])");
    assert_int_not_equal(json_integer_value(test_member("forest", "landscape_checksum")), checksum);
    assert_contains(test_refusal(text, "landscape.fuel_map=([7001, 1], [7001, 2])"),
                    "both 1 and 2");
    assert_contains(test_refusal(text, "landscape.fuel_map=([7001, 55])"), "55, which is no fuel");
    test_write(test_here(), "a.cnv", "7001 1\n2\n");
    assert_contains(test_refusal(text, "landscape.fuel_map=\"a.cnv\""), "a.cnv:2");
}

/* On EPSG:5070, meridians converge by 0.6029 degrees for each degree from 96 W. The samples are at
 * 110.99 W, where the grid's north is so 9.04 degrees west of true north. */
static void winds_from_true_north_are_turned_onto_the_grid(void **state) {
    (void)state;
    const char *text =
        scenario_on(sample_warp(sample_constant(1), "-t_srs EPSG:5070"), "ignitions = ();");
    test_write(test_here(), "w.csv", "time,wind_speed,wind_from\n0,5,355\n");
    const char *filed = "weather={ file = \"w.csv\"; }";
    assert_contains(ef_scenario_warnings(test_load(text, filed)), "9 degrees off true north");
    assert_json(json_object_get(json_array_get(test_member("weather", "rows"), 0), "wind_from_deg"),
                "355");
    assert_null(
        strstr(ef_scenario_warnings(test_load(text, filed, "weather.true_north=false")), "north"));
    test_load(text, filed, "weather.true_north=true");
    json_t *row = json_array_get(test_member("weather", "rows"), 0);
    assert_near(json_number_value(json_object_get(row, "wind_from_deg")), 4.04, 0.02);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scenario_test(every_shape_serves_every_use_in_every_format),
        scenario_test(shapes_come_from_a_gps_a_spreadsheet_or_an_archive),
        scenario_test(layer_and_where_pick_features),
        scenario_test(positions_stay_in_the_coordinates_of_a_converted_file),
        scenario_test(winds_from_true_north_are_turned_onto_the_grid),
        scenario_test(other_fuel_codes_map_through_a_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
