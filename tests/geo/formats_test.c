/* Raster formats, ASCII grids as people save them, and the network that stays shut. */
#include <arpa/inet.h>
#include <cpl_conv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tests/geo/samples.h"

static double codes(int32_t column, int32_t row) {
    return 1 + (column + 3 * row) % 13;
}

static ef_landscape *fuel_from(const char *path) {
    return sample_open("{'fuel': '%s'}", path);
}

/* It comes first, since netCDF cannot be written once a landscape has been opened. */
static void every_local_format_gives_the_same_cells(void **state) {
    (void)state;
    const char *clean = sample_raster(codes);
    const char *const forms[][2] = {
        {"a.nc", "-of netCDF"},
        {"a.img", "-of HFA"},
        {"a.dat", "-of ENVI"},
        {"a.grd", "-of GSAG"},
        {"a.xyz", "-of XYZ"},
        {"a.png", "-of PNG -ot Byte"},
        {"a.gpkg", "-of GPKG"},
        {"a.sdat", "-of SAGA"},
        {"a.map", "-of PCRaster -mo PCRASTER_VALUESCALE=VS_SCALAR"},
        {"a.asc", "-of AAIGrid"},
        {"a.vrt", "-of VRT"},
    };
    const char *paths[EF_COUNT(forms)];
    for (size_t i = 0; i < EF_COUNT(forms); i++) {
        paths[i] = sample_translate(clean, forms[i][0], forms[i][1]);
    }
    for (size_t i = 0; i < EF_COUNT(forms); i++) {
        assert_same_cells(fuel_from(clean), fuel_from(paths[i]));
    }
    require(truncate(paths[2], 5000) == 0);
    assert_contains(sample_refusal("{'fuel': '%s'}", paths[2]), "is cut short");
}

static const char *vrt_of(const char *source) {
    return test_write(
        test_folder(), "a.vrt",
        test_format("<VRTDataset rasterXSize='60' rasterYSize='50'><GeoTransform>500000, 30, 0, "
                    "5000000, 0, -30</GeoTransform><VRTRasterBand dataType='Float32' band='1'>"
                    "<SimpleSource><SourceFilename>%s</SourceFilename><SourceBand>1</SourceBand>"
                    "</SimpleSource></VRTRasterBand></VRTDataset>",
                    source));
}

static uint32_t checksum_of(const char *path) {
    ef_landscape *landscape = fuel_from(path);
    ef_error error = {0};
    uint32_t checksum = 0;
    assert_ok(ef_landscape_checksum(landscape, &checksum, &error), error);
    ef_landscape_free(landscape);
    return checksum;
}

static void a_vrt_stands_for_its_sources(void **state) {
    (void)state;
    const char *source = sample_raster(codes);
    const char *outer = vrt_of(vrt_of(source));
    assert_same_cells(fuel_from(source), fuel_from(outer));
    uint32_t before = checksum_of(outer);
    sample_set(source, 3, 3, 99);
    assert_int_not_equal(checksum_of(outer), before);
    require(unlink(source) == 0);
    assert_contains(sample_refusal("{'fuel': '%s'}", outer), "No such file");
}

static void the_checksum_follows_side_cars_but_not_statistics(void **state) {
    (void)state;
    const char *source = sample_translate(sample_raster(codes), "a.bil", "-of EHdr");
    const char *folder = test_format("%s", CPLGetPath(source));
    const char *const paths[] = {source, vrt_of(source)};
    const char *const notes[] = {"<Metadata><MDI key='STATISTICS_MEAN'>7</MDI></Metadata>",
                                 "<NoDataValue>3</NoDataValue>"};
    for (size_t i = 0; i < EF_COUNT(paths); i++) {
        test_write(folder, "a.bil.aux.xml", "<PAMDataset/>");
        uint32_t before = checksum_of(paths[i]);
        test_write(folder, "a.stx", test_format("1 1 13 7 %zu\n", i + 1));
        for (size_t j = 0; j < EF_COUNT(notes); j++) {
            test_write(folder, "a.bil.aux.xml",
                       test_format("<PAMDataset><PAMRasterBand band='1'>%s</PAMRasterBand>"
                                   "</PAMDataset>",
                                   notes[j]));
            assert_int_equal(checksum_of(paths[i]) == before, j == 0);
        }
        before = checksum_of(paths[i]);
        const char *header = test_read(test_format("%s/a.hdr", folder), NULL);
        test_write(folder, "a.hdr", test_format("%s\n", header));
        assert_int_not_equal(checksum_of(paths[i]), before);
    }
    const char *bare = sample_constant(1);
    uint32_t before = checksum_of(bare);
    test_write(CPLGetPath(bare), "bands.prj", "Projection UTM\nZone 12\n");
    assert_int_not_equal(checksum_of(bare), before);
}

static void the_checksum_follows_a_source_in_an_archive(void **state) {
    (void)state;
    const char *packed = test_format("/vsigzip/%s/a.tif.gz", test_folder());
    const char *path = vrt_of(packed);
    uint32_t sums[2];
    for (int i = 0; i < 2; i++) {
        require(CPLCopyFile(packed, sample_constant(i + 1)) == 0);
        sums[i] = checksum_of(path);
    }
    assert_int_not_equal(sums[0], sums[1]);
}

static void a_large_files_checksum_follows_a_change(void **state) {
    (void)state;
    const char *large = sample_translate(sample_constant(1), "large.tif", "-outsize 1200 1000");
    uint32_t before = checksum_of(large);
    assert_int_equal(checksum_of(large), before);
    require(truncate(large, 6000000) == 0);
    assert_int_not_equal(checksum_of(large), before);
}

/* The server is this test's own, and never answers. */
static void nothing_that_a_file_names_is_fetched(void **state) {
    (void)state;
    int server = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    require(server >= 0 && bind(server, (struct sockaddr *)&address, size) == 0 &&
            listen(server, 1) == 0 && getsockname(server, (struct sockaddr *)&address, &size) == 0);
    require(setenv("no_proxy", "*", 1) == 0 && setenv("GDAL_HTTP_TIMEOUT", "1", 1) == 0);
    int port = ntohs(address.sin_port);
    const char *url = test_format("http://127.0.0.1:%d/a", port);
    const char *const sources[][2] = {
        {"", ".tif"},
        {"/vsicurl/", ".tif"},
        {"/vsicurl?url=", ".tif"},
        {"/vsicurl_streaming/", ".tif"},
        {"/vsizip//vsicurl/", ".zip/a.tif"},
        {"NETCDF:\"", ".nc\":a"},
        {"FITS:\"", ".fits\":1"},
        {"WMS:", ""},
    };
    for (size_t i = 0; i < EF_COUNT(sources); i++) {
        const char *path = vrt_of(test_format("%s%s%s", sources[i][0], url, sources[i][1]));
        assert_contains(sample_refusal("{'fuel': '%s'}", path), "a.vrt: cannot read");
    }
    sample_refusal("{'fuel': '%s'}",
                   vrt_of(test_format("PG:host=127.0.0.1 port=%d connect_timeout=2", port)));
    const char *const shapes[][2] = {
        {"a.geojson",
         test_format("{\"type\": \"Point\", \"coordinates\": [1, 1], \"crs\": {\"type\": "
                     "\"link\", \"properties\": {\"href\": \"%s\"}}}",
                     url)},
        {"a.vrt",
         test_format("<OGRVRTDataSource><OGRVRTLayer name='a'><SrcDataSource>/vsicurl/%s.shp"
                     "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>",
                     url)},
        {"a.xml", test_format("<OGRWFSDataSource><URL>%s</URL></OGRWFSDataSource>", url)},
    };
    ef_landscape *landscape = fuel_from(sample_constant(1));
    for (size_t i = 0; i < EF_COUNT(shapes); i++) {
        ef_shapes file = {.path = test_write(test_folder(), shapes[i][0], shapes[i][1])};
        ef_error error = {0};
        assert_false(ef_landscape_cells_under(landscape, &file, EF_BY_OVERLAP, &(uint32_t *){NULL},
                                              &(size_t){0}, &error));
        assert_contains(error.message, file.path);
    }
    ef_landscape_free(landscape);
    assert_int_equal(accept(server, NULL, NULL), -1);
    close(server);
}

#define HEADER "ncols 3\nnrows 2\nxllcorner 100.5\nyllcorner 200\ncellsize 30\n"
#define VALUES "1.25 2 -9999\n4 5 1600.5\n"

static ef_landscape *elevation_from(const char *path) {
    return sample_open("{'fuel': '%s', 'elevation': '%s'}",
                       test_write(test_folder(), "fuel.asc", HEADER "1 1 1\n1 1 1\n"), path);
}

static const char *grid_of(const char *text) {
    return test_write(test_folder(), "dem.asc", text);
}

static void an_ascii_grid_is_read_however_it_was_saved(void **state) {
    (void)state;
    const char *clean = grid_of(HEADER VALUES);
    ef_landscape *landscape = elevation_from(clean);
    assert_near(sample_cell(landscape, 2, 1).elevation_m, 1600.5, 0.0);
    ef_landscape_free(landscape);
    const char *const paths[] = {
        grid_of("\xef\xbb\xbf" HEADER VALUES),
        sample_utf16(test_folder(), "dem.txt", HEADER VALUES),
        grid_of("NCOLS\t3\r\nNROWS\t2\r\nXLLCORNER\t100,5\r\nYLLCORNER\t200\r\nCELLSIZE\t30,0\r\n"
                "1,25\t2\t-9999\r\n4\t5\t1600,5\r\n\x1a"),
        grid_of("ncols 3\rnrows 2\rxllcenter 115.5\ryllcenter 215\rdx 30\rdy 30\r1.25 2 -9999\r4 5 "
                "1.6005e3"),
        grid_of(
            "\n  ncols 3\n  nrows 2\n\n  xllcorner 100.5\n  yllcorner 200\n  cellsize 30\n\n" VALUES
            "\n"),
        grid_of(
            HEADER
            "NODATA_value -3.4028234663852886e+38\n1.25\n2\n-3.4028234663852886e+38 4\n5 1600.5\n"),
        grid_of(HEADER "NODATA_value nan\n1.25 2 NaN 4 5 1600.5\n"),
        grid_of("north: 260\nsouth: 200\neast: 190.5\nwest: 100.5\nrows: 2\ncols: 3\n1.25 2 *\n4 5 "
                "1600.5\n"),
    };
    for (size_t i = 0; i < EF_COUNT(paths); i++) {
        assert_same_cells(elevation_from(clean), elevation_from(paths[i]));
    }
    assert_int_not_equal(checksum_of(grid_of("\xef\xbb\xbf" HEADER "1 1 1 1 1 1")),
                         checksum_of(grid_of("\xef\xbb\xbf" HEADER "1 1 1 1 1 2")));
}

static void an_ascii_grid_that_would_be_misread_is_refused(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {HEADER "1 2 3\n4 #N/A 6\n", "dem.asc:7: \"#N/A\" is not a number"},
        {HEADER "1,2,3\n4,5,6\n", "part the values with spaces"},
        {HEADER "1 2\n3 4 5 6\n", "dem.asc:6: this row has 2 values"},
        {HEADER "1 2 3\n", "has 3 values, and its header needs 3 x 2"},
        {HEADER "1 2 3\n4 5 6\n7 8 9\n", "has 9 values"},
        {HEADER "1 2\n3 4\n5 6\n", "swapped"},
        {HEADER "998 999 1,000\n1,001 1,002 1,003\n", "dem.asc:6: its commas may mark"},
        {HEADER "nodata_valeu 0\n" VALUES, "did you mean nodata_value?"},
        {HEADER "cellsize 10\n" VALUES, "repeats"},
        {"ncols 3\nnrows 2\nxllcorner 0\ncellsize 30\n" VALUES, "gives no yllcorner"},
        {"ncols 3\nnrows 2\nxllcorner 0\nyllcenter 0\ncellsize 30\n" VALUES, "two corners"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_contains(sample_refusal("{'fuel': '%s'}", grid_of(cases[i][0])), cases[i][1]);
    }
}

static void a_prj_file_is_read_in_any_encoding(void **state) {
    (void)state;
    const char *rest =
        "\",GEOGCS[\"GCS_WGS_1984\",DATUM[\"D_WGS_1984\",SPHEROID[\"WGS_1984\",6378137.0,298."
        "257223563]],"
        "PRIMEM[\"Greenwich\",0.0],UNIT[\"Degree\",0.0174532925199433]],PROJECTION[\"Transverse_"
        "Mercator\"],"
        "PARAMETER[\"Central_Meridian\",9.0],PARAMETER[\"Scale_Factor\",1.0],UNIT[\"Meter\",1.0]]";
    const char *folder = test_folder();
    const char *grid = test_write(folder, "a.asc", HEADER "1 1 1 1 1 1\n");
    const char *const starts[] = {"PROJCS[\"For\xeat", "\xef\xbb\xbfPROJCS[\"For\xc3\xaat", NULL};
    for (size_t i = 0; i < EF_COUNT(starts); i++) {
        if (starts[i] != NULL) {
            test_write(folder, "a.prj", test_format("%s%s", starts[i], rest));
        } else {
            sample_utf16(folder, "a.prj", test_format("%s%s", starts[0], rest));
        }
        ef_landscape *landscape = fuel_from(grid);
        assert_contains(ef_landscape_description(landscape), "projection: For\xc3\xaat\n");
        assert_contains(ef_landscape_projection(landscape), "For\xc3\xaat");
        ef_landscape_free(landscape);
    }
    test_write(folder, "a.prj", "UTM, I think\n");
    assert_contains(sample_refusal("{'fuel': '%s'}", grid), "a.prj: is not a projection");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_local_format_gives_the_same_cells),
        cmocka_unit_test(a_vrt_stands_for_its_sources),
        cmocka_unit_test(the_checksum_follows_side_cars_but_not_statistics),
        cmocka_unit_test(the_checksum_follows_a_source_in_an_archive),
        cmocka_unit_test(a_large_files_checksum_follows_a_change),
        cmocka_unit_test(nothing_that_a_file_names_is_fetched),
        cmocka_unit_test(an_ascii_grid_is_read_however_it_was_saved),
        cmocka_unit_test(an_ascii_grid_that_would_be_misread_is_refused),
        cmocka_unit_test(a_prj_file_is_read_in_any_encoding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
