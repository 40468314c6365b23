#include "tests/geo/samples.h"

#include <cpl_string.h>
#include <gdal_utils.h>
#include <math.h>
#include <ogr_srs_api.h>
#include <stdlib.h>
#include <string.h>

static void register_drivers(void) {
    if (GDALGetDriverByName("LCP") == NULL) {
        GDALAllRegister();
    }
}

static const char *new_path(const char *name) {
    return test_format("%s/%s", test_folder(), name);
}

static GDALDatasetH create(const char *path, int bands) {
    register_drivers();
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("GTiff"), path, SAMPLE_COLUMNS,
                                      SAMPLE_ROWS, bands, GDT_Float32, NULL);
    require(dataset != NULL);
    OGRSpatialReferenceH utm = OSRNewSpatialReference(NULL);
    OSRImportFromEPSG(utm, 32612);
    GDALSetSpatialRef(dataset, utm);
    OSRRelease(utm);
    GDALSetGeoTransform(dataset, (double[]){500000, 30, 0, 5000000, 0, -30});
    return dataset;
}

static void put(GDALDatasetH dataset, int32_t column, int32_t row, double value) {
    require(GDALRasterIO(GDALGetRasterBand(dataset, 1), GF_Write, column, row, 1, 1, &value, 1, 1,
                         GDT_Float64, 0, 0) == CE_None);
}

const char *sample_raster(sample_values values) {
    const char *path = new_path("layer.tif");
    GDALDatasetH dataset = create(path, 1);
    for (int32_t i = 0; i < SAMPLE_CELLS; i++) {
        put(dataset, i % SAMPLE_COLUMNS, i / SAMPLE_COLUMNS,
            values(i % SAMPLE_COLUMNS, i / SAMPLE_COLUMNS));
    }
    GDALClose(dataset);
    return path;
}

const char *sample_bands(const double *values, int count) {
    const char *path = new_path("bands.tif");
    GDALDatasetH dataset = create(path, count);
    for (int i = 0; i < count; i++) {
        GDALFillRaster(GDALGetRasterBand(dataset, i + 1), values[i], 0.0);
    }
    GDALClose(dataset);
    return path;
}

void sample_set(const char *path, int32_t column, int32_t row, double value) {
    GDALDatasetH dataset = GDALOpen(path, GA_Update);
    put(dataset, column, row, value);
    GDALClose(dataset);
}

double sample_elevation(int32_t column, int32_t row) {
    return 900.0 + 70.0 * sin(column / 5.0 + 0.2) + 60.0 * cos(row / 6.0 + column / 20.0 + 0.1);
}

static GDALDatasetH open_source(const char *path) {
    register_drivers();
    GDALDatasetH source = GDALOpen(path, GA_ReadOnly);
    require(source != NULL);
    return source;
}

static void close_all(GDALDatasetH made, GDALDatasetH source, char **words) {
    if (made == NULL) {
        test_fail("GDAL made no file: %s", CPLGetLastErrorMsg());
    }
    GDALClose(made);
    GDALClose(source);
    CSLDestroy(words);
}

const char *sample_translate(const char *path, const char *name, const char *options) {
    const char *made = new_path(name);
    GDALDatasetH source = open_source(path);
    char **words = CSLTokenizeString(options);
    GDALTranslateOptions *parsed = GDALTranslateOptionsNew(words, NULL);
    close_all(GDALTranslate(made, source, parsed, NULL), source, words);
    GDALTranslateOptionsFree(parsed);
    return made;
}

const char *sample_warp(const char *path, const char *options) {
    const char *made = new_path("warped.tif");
    GDALDatasetH source = open_source(path);
    char **words = CSLTokenizeString(options);
    GDALWarpAppOptions *parsed = GDALWarpAppOptionsNew(words, NULL);
    close_all(GDALWarp(made, NULL, 1, &source, parsed, NULL), source, words);
    GDALWarpAppOptionsFree(parsed);
    return made;
}

const char *sample_dem(const char *path, const char *what, const char *options) {
    const char *made = new_path(test_format("%s.tif", what));
    GDALDatasetH source = open_source(path);
    char **words = CSLTokenizeString(options);
    GDALDEMProcessingOptions *parsed = GDALDEMProcessingOptionsNew(words, NULL);
    close_all(GDALDEMProcessing(made, source, what, NULL, parsed, NULL), source, words);
    GDALDEMProcessingOptionsFree(parsed);
    return made;
}

const char *sample_vector(const char *path, const char *name, const char *options) {
    const char *made = new_path(name);
    register_drivers();
    GDALDatasetH source = GDALOpenEx(path, GDAL_OF_VECTOR, NULL, NULL, NULL);
    require(source != NULL);
    char **words = CSLTokenizeString(options);
    GDALVectorTranslateOptions *parsed = GDALVectorTranslateOptionsNew(words, NULL);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    close_all(GDALVectorTranslate(made, NULL, 1, &source, parsed, NULL), source, words);
    CPLPopErrorHandler();
    GDALVectorTranslateOptionsFree(parsed);
    return made;
}

const char *sample_utf16(const char *folder, const char *name, const char *text) {
    const char *path = test_format("%s/%s", folder, name);
    FILE *file = fopen(path, "wbe");
    require(file != NULL);
    fputs("\xff\xfe", file);
    for (; *text != '\0'; text++) {
        fputc(*text, file);
        fputc(0, file);
    }
    require(fclose(file) == 0);
    return path;
}

static ef_landscape *try_open(ef_error *error, const char *format, va_list arguments)
    EF_PRINTF(2, 0);

static ef_landscape *try_open(ef_error *error, const char *format, va_list arguments) {
    char text[4096];
    vsnprintf(text, sizeof text, format, arguments);
    for (char *quote = strchr(text, '\''); quote != NULL; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    json_t *settings = json_loads(text, 0, NULL);
    require(settings != NULL);
    ef_landscape *landscape = ef_landscape_open(settings, error);
    json_decref(settings);
    return landscape;
}

#define OPEN_WITH_ARGUMENTS(landscape, error, format)                                              \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    (landscape) = try_open(&(error), format, arguments);                                           \
    va_end(arguments)

ef_landscape *sample_open(const char *format, ...) {
    ef_error error = {0};
    ef_landscape *landscape = NULL;
    OPEN_WITH_ARGUMENTS(landscape, error, format);
    assert_ok(landscape != NULL, error);
    return landscape;
}

static ef_ground *try_all(ef_landscape *landscape, ef_error *error) {
    const ef_grid *grid = ef_landscape_grid(landscape);
    ef_ground *cells = calloc((size_t)grid->columns * (size_t)grid->rows, sizeof *cells);
    require(cells != NULL);
    if (!ef_landscape_read(landscape, (ef_window){0, 0, grid->columns, grid->rows}, cells, error)) {
        free(cells);
        return NULL;
    }
    return cells;
}

const char *sample_refusal(const char *format, ...) {
    ef_error error = {0};
    ef_landscape *landscape = NULL;
    OPEN_WITH_ARGUMENTS(landscape, error, format);
    if (landscape != NULL) {
        free(try_all(landscape, &error));
        ef_landscape_free(landscape);
    }
    assert_int_equal(error.status, EF_BAD_INPUT);
    return test_format("%s", error.message);
}

const char *sample_warnings(const char *format, ...) {
    ef_error error = {0};
    ef_landscape *landscape = NULL;
    OPEN_WITH_ARGUMENTS(landscape, error, format);
    assert_ok(landscape != NULL, error);
    free(sample_all(landscape));
    const char *warnings = test_format("%s", ef_landscape_warnings(landscape));
    ef_landscape_free(landscape);
    return warnings;
}

ef_ground sample_cell(ef_landscape *landscape, int32_t column, int32_t row) {
    ef_error error = {0};
    ef_ground ground;
    assert_ok(ef_landscape_read(landscape, (ef_window){column, row, 1, 1}, &ground, &error), error);
    return ground;
}

ef_ground *sample_all(ef_landscape *landscape) {
    ef_error error = {0};
    ef_ground *cells = try_all(landscape, &error);
    assert_ok(cells != NULL, error);
    return cells;
}

void assert_same_cells(ef_landscape *first, ef_landscape *second) {
    assert_memory_equal(ef_landscape_grid(first), ef_landscape_grid(second), sizeof(ef_grid));
    const ef_grid *grid = ef_landscape_grid(first);
    ef_ground *cells[] = {sample_all(first), sample_all(second)};
    assert_memory_equal(cells[0], cells[1],
                        (size_t)grid->columns * (size_t)grid->rows * sizeof(ef_ground));
    free(cells[0]);
    free(cells[1]);
    ef_landscape_free(first);
    ef_landscape_free(second);
}

void assert_windows_agree(ef_landscape *landscape) {
    enum {
        WIDTH = 37,
        HEIGHT = 7
    };
    const ef_grid *grid = ef_landscape_grid(landscape);
    ef_ground *whole = sample_all(landscape);
    ef_ground part[WIDTH * HEIGHT];
    ef_error error = {0};
    for (int32_t east = grid->columns; east > 0; east -= WIDTH) {
        for (int32_t south = grid->rows; south > 0; south -= HEIGHT) {
            int32_t columns = east < WIDTH ? east : WIDTH;
            int32_t rows = south < HEIGHT ? south : HEIGHT;
            ef_window window = {east - columns, south - rows, columns, rows};
            assert_ok(ef_landscape_read(landscape, window, part, &error), error);
            for (ptrdiff_t i = 0; i < rows; i++) {
                assert_memory_equal(part + i * columns,
                                    whole + (window.row + i) * grid->columns + window.column,
                                    (size_t)columns * sizeof *part);
            }
        }
    }
    free(whole);
}
