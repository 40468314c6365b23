#include <arpa/inet.h>
#include <cpl_string.h>
#include <gdal_utils.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tests/geo/samples.h"

static const char *shape_file(const char *type, const char *coordinates) {
    return test_write(test_folder(), "shape.geojson",
                      test_format("{\"type\": \"%s\", \"coordinates\": %s}", type, coordinates));
}

/* The cells as text, or the error. Frees the landscape. */
static const char *cells_of(ef_landscape *landscape, const char *path) {
    ef_error error = {0};
    uint32_t *cells = NULL;
    size_t count = 0;
    const char *text = "";
    if (!ef_landscape_cells_under(landscape, path, &cells, &count, &error)) {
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

static const char *convert(const char *path, const char *name, const char *options) {
    const char *made = test_format("%s/%s", test_folder(), name);
    GDALDatasetH source = GDALOpenEx(path, GDAL_OF_VECTOR, NULL, NULL, NULL);
    char **words = CSLTokenizeString(options);
    GDALVectorTranslateOptions *parsed = GDALVectorTranslateOptionsNew(words, NULL);
    GDALClose(GDALVectorTranslate(made, NULL, 1, &source, parsed, NULL));
    GDALVectorTranslateOptionsFree(parsed);
    CSLDestroy(words);
    GDALClose(source);
    return made;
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
        const char *path = convert(shape_file("Point", "[-111, 45]"), forms[i][0], forms[i][1]);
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

static void a_projection_that_a_file_links_to_is_not_fetched(void **state) {
    (void)state;
    int server = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    require(server >= 0 && bind(server, (struct sockaddr *)&address, size) == 0 &&
            listen(server, 1) == 0 && getsockname(server, (struct sockaddr *)&address, &size) == 0);
    const char *path =
        shape_file("Point", test_format("[1, 1], \"crs\": {\"type\": \"link\", \"properties\": "
                                        "{\"href\": \"http://127.0.0.1:%d/\"}}",
                                        ntohs(address.sin_port)));
    assert_contains(cells_of(sample_open("{'fuel': '%s'}", sample_constant(1)), path),
                    "shape.geojson: ");
    assert_int_equal(accept(server, NULL, NULL), -1);
    close(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_take_their_cells_once_and_in_order),
        cmocka_unit_test(a_line_takes_every_cell_that_it_crosses),
        cmocka_unit_test(a_polygon_takes_the_cells_that_it_overlaps),
        cmocka_unit_test(shapes_are_reprojected_to_the_landscape),
        cmocka_unit_test(a_file_that_marks_nothing_is_bad_input),
        cmocka_unit_test(a_projection_that_a_file_links_to_is_not_fetched),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
