#include <cpl_conv.h>
#include <math.h>
#include <stdlib.h>

#include "tests/geo/samples.h"

static const char *shape_file(const char *type, const char *coordinates) {
    return test_write(test_folder(), "shape.geojson",
                      test_format("{\"type\": \"%s\", \"coordinates\": %s}", type, coordinates));
}

/* The cells as text, or the error. Frees the landscape. */
static const char *cells_by(ef_landscape *landscape, const char *path, ef_polygon_rule rule) {
    ef_error error = {0};
    uint32_t *cells = NULL;
    size_t count = 0;
    const char *text = "";
    if (!ef_landscape_cells_under(landscape, &(ef_shapes){.path = path}, rule, &cells, &count,
                                  &error)) {
        assert_int_equal(error.status, EF_BAD_INPUT);
        text = test_format("%s", error.message);
    }
    for (size_t i = 0; i < count; i++) {
        text = test_format("%s%s%u", text, i > 0 ? " " : "", cells[i]);
    }
    free(cells);
    ef_landscape_free(landscape);
    return text;
}

static const char *cells_of(ef_landscape *landscape, const char *path) {
    return cells_by(landscape, path, EF_BY_OVERLAP);
}

/* On ten by ten cells of 1 m, a cell's number reads as its row and its column. */
static const char *under(const char *type, const char *coordinates) {
    return cells_of(sample_open("{'columns': 10, 'rows': 10, 'cell_m': 1, 'fuel': 1}"),
                    shape_file(type, coordinates));
}

static void points_take_their_cells_once_and_in_order(void **state) {
    (void)state;
    assert_string_equal(under("MultiPoint", "[[0.5,0.5],[3,7],[3.2,7.9],[10,10],[40,4]]"),
                        "9 23 90");
}

static void a_line_takes_every_cell_that_it_crosses(void **state) {
    (void)state;
    assert_string_equal(under("LineString", "[[0.5,9.5],[3.5,7.9]]"), "0 1 11 12 13 23");
    assert_string_equal(under("LineString", "[[2,9.5],[2,7.5]]"), "2 12 22");
    assert_string_equal(under("LineString", "[[-1e12,5],[2.5,5]]"), "40 41 42");
    assert_string_equal(under("LineString", "[[10,0.5],[10,2.5]]"), "79 89 99");
}

static void a_polygon_takes_the_cells_that_it_overlaps(void **state) {
    (void)state;
    assert_string_equal(
        under("Polygon", "[[[1,9],[4,9],[4,6],[1,6],[1,9]],[[2,8],[3,8],[3,7],[2,7],[2,8]]]"),
        "11 12 13 21 23 31 32 33");
    assert_string_equal(under("Polygon", "[[[0.2,9.1],[3.2,9.1],[3.2,9.2],[0.2,9.1]]]"), "0 1 2 3");
    assert_string_equal(under("Polygon", "[[[7.5,2.5],[50,2.5],[50,-50],[7.5,-50],[7.5,2.5]]]"),
                        "77 78 79 87 88 89 97 98 99");
}

static void shapes_are_reprojected_to_the_landscape(void **state) {
    (void)state;
    /* 45 N on the zone's own meridian is at (500000, 4982950.4): row 1, column 2 of this grid. */
    const char *fuel =
        sample_translate(sample_constant(1), "moved.tif", "-a_ullr 499925 4983000 501725 4981500");
    assert_string_equal(
        cells_of(sample_open("{'fuel': '%s'}", fuel), shape_file("Point", "[-111, 45]")), "62");
    const char *const forms[][2] = {
        {"a.shp", "-t_srs EPSG:5070"}, {"a.gpkg", "-t_srs EPSG:4269"}, {"a.kml", "-f KML"}};
    for (size_t i = 0; i < EF_COUNT(forms); i++) {
        const char *path =
            sample_vector(shape_file("Point", "[-111, 45]"), forms[i][0], forms[i][1]);
        assert_string_equal(cells_of(sample_open("{'fuel': '%s'}", fuel), path), "62");
    }
    assert_contains(
        cells_of(sample_open("{'fuel': '%s'}", fuel), shape_file("Point", "[500000, 4982950]")),
        "longitude and latitude");
}

static void a_file_that_marks_nothing_is_bad_input(void **state) {
    (void)state;
    assert_contains(under("Point", "[20, 20]"), "none of its shapes lies on the landscape");
    assert_contains(under("Point", "[20, "), "shape.geojson: cannot read it");
    const char *barrier = test_shared("landscapes/panther-weather/test1177973_NTFBBarrier.shp");
    assert_contains(cells_of(sample_open("{'fuel': '%s'}", sample_constant(1)), barrier),
                    "none of its shapes");
}

static void a_perimeter_takes_the_centres_in_it_and_keeps_its_thin_parts(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {"[[[0.9,9.1],[3.1,9.1],[3.1,6.9],[0.9,6.9],[0.9,9.1]]]", "11 12 21 22"},
        {"[[[1,9],[4,9],[4,6],[1,6],[1,9]],[[2.4,7.6],[2.6,7.6],[2.5,7.3],[2.4,7.6]]]",
         "11 12 13 21 23 31 32 33"},
        {"[[[0.1,9.9],[5.9,9.9],[5.9,9.8],[0.9,9.8],[0.9,9.1],[0.1,9.1],[0.1,9.9]]]", "0 2 3 4 5"},
        {"[[[4.1,4.1],[4.2,4.1],[4.2,4.2],[4.1,4.1]]]", "54"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_string_equal(
            cells_by(sample_open("{'columns': 10, 'rows': 10, 'cell_m': 1, 'fuel': 1}"),
                     shape_file("Polygon", cases[i][0]), EF_BY_CENTRES),
            cases[i][1]);
    }
}

static void degrees_are_refused_on_a_landscape_with_no_projection(void **state) {
    (void)state;
    const char *const paths[] = {
        test_write(test_folder(), "a.csv", "lon,lat\n3.5,7.5\n"),
        sample_vector(shape_file("Point", "[3.5,7.5]"), "a.kml", "-f KML")};
    for (size_t i = 0; i < EF_COUNT(paths); i++) {
        assert_contains(
            cells_of(sample_open("{'columns': 10, 'rows': 10, 'cell_m': 1, 'fuel': 1}"), paths[i]),
            "the landscape has no projection");
    }
}

static void a_shapefile_may_be_zipped_with_its_folder(void **state) {
    (void)state;
    const char *loose =
        sample_vector(shape_file("Point", "[500075, 4999955]"), "a.shp", "-a_srs EPSG:32612");
    const char *zip = test_format("%s/fire.zip", test_folder());
    const char *const endings[] = {"shp", "shx", "dbf", "prj"};
    for (size_t i = 0; i < EF_COUNT(endings); i++) {
        const char *part = test_format("%s", CPLResetExtension(loose, endings[i]));
        require(CPLCopyFile(test_format("/vsizip/%s/fire/a.%s", zip, endings[i]), part) == 0);
    }
    require(CPLCopyFile(test_format("/vsizip/%s/__MACOSX/fire/._a.shp", zip), loose) == 0);
    assert_string_equal(cells_of(sample_open("{'fuel': '%s'}", sample_constant(1)), zip), "62");
}

/* The areas are the files' own GIS_ACRES. The boxes are of their vertices in UTM zone 10N, as
 * ogr2ogr puts them. */
static void panthers_ignition_and_barrier_have_their_areas_and_places(void **state) {
    (void)state;
    const struct {
        const char *name;
        double acres;
        double west_m, south_m, east_m, north_m;
    } cases[] = {{"Ignition", 216.7, 610131, 4444743, 618362, 4447758},
                 {"Barrier", 6566.8, 610247, 4444827, 619576, 4451206}};
    const double acre_m2 = 4046.856;
    const double cell_m = 10.0;
    ef_landscape *landscape = sample_open(
        "{'fuel': '%s'}",
        sample_translate(
            sample_constant(1), "panther.vrt",
            "-of VRT -outsize 1200 1000 -a_srs EPSG:26910 -a_ullr 609000 4453000 621000 4443000"));
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        ef_shapes shapes = {
            .path = test_shared(
                test_format("landscapes/panther-weather/test1177973_NTFB%s.shp", cases[i].name))};
        ef_error error = {0};
        uint32_t *cells = NULL;
        size_t count = 0;
        assert_ok(
            ef_landscape_cells_under(landscape, &shapes, EF_BY_CENTRES, &cells, &count, &error),
            error);
        assert_near((double)count * cell_m * cell_m / acre_m2 / cases[i].acres, 1.0, 0.01);
        double least[] = {INFINITY, INFINITY};
        double most[] = {0.0, 0.0};
        for (size_t j = 0; j < count; j++) {
            double at[2];
            ef_grid_centre(ef_landscape_grid(landscape), cells[j], &at[0], &at[1]);
            for (size_t axis = 0; axis < 2; axis++) {
                least[axis] = fmin(least[axis], at[axis]);
                most[axis] = fmax(most[axis], at[axis]);
            }
        }
        assert_near(least[0], cases[i].west_m, 2.0 * cell_m);
        assert_near(least[1], cases[i].south_m, 2.0 * cell_m);
        assert_near(most[0], cases[i].east_m, 2.0 * cell_m);
        assert_near(most[1], cases[i].north_m, 2.0 * cell_m);
        free(cells);
    }
    ef_landscape_free(landscape);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_take_their_cells_once_and_in_order),
        cmocka_unit_test(a_line_takes_every_cell_that_it_crosses),
        cmocka_unit_test(a_polygon_takes_the_cells_that_it_overlaps),
        cmocka_unit_test(shapes_are_reprojected_to_the_landscape),
        cmocka_unit_test(a_file_that_marks_nothing_is_bad_input),
        cmocka_unit_test(a_perimeter_takes_the_centres_in_it_and_keeps_its_thin_parts),
        cmocka_unit_test(degrees_are_refused_on_a_landscape_with_no_projection),
        cmocka_unit_test(a_shapefile_may_be_zipped_with_its_folder),
        cmocka_unit_test(panthers_ignition_and_barrier_have_their_areas_and_places),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
