/* Landscapes for tests: small files made with GDAL's own tools, and short ways to open and read. */
#ifndef TESTS_GEO_SAMPLES_H
#define TESTS_GEO_SAMPLES_H

#include <gdal.h>

#include "emberfed/landscape.h"
#include "emberfed/memory.h"
#include "tests/support/support.h"

enum {
    SAMPLE_COLUMNS = 60,
    SAMPLE_ROWS = 50,
    SAMPLE_CELLS = SAMPLE_COLUMNS * SAMPLE_ROWS,
};

typedef double (*sample_values)(int32_t column, int32_t row);

/* A GeoTIFF of 30 m cells in UTM zone 12N, with its north-west corner at (500000, 5000000). */
const char *sample_raster(sample_values values);

/* The same with a constant in each band. */
const char *sample_bands(const double *values, int count);
#define sample_constant(value) sample_bands((const double[]){value}, 1)

/* Sets one cell of a file's first band. */
void sample_set(const char *path, int32_t column, int32_t row, double value);

/* Smooth hills with slopes of up to 30 degrees. */
double sample_elevation(int32_t column, int32_t row);

/* Each makes a new file, as gdal_translate, gdalwarp and gdaldem do with these options. */
const char *sample_translate(const char *path, const char *name, const char *options);
const char *sample_warp(const char *path, const char *options);
const char *sample_dem(const char *path, const char *what, const char *options);

/* The same for ogr2ogr. */
const char *sample_vector(const char *path, const char *name, const char *options);

/* Writes Latin-1 text as a file in UTF-16, with its mark. */
const char *sample_utf16(const char *folder, const char *name, const char *text);

/* The settings are JSON, written with ' for ". */
ef_landscape *sample_open(const char *format, ...) EF_PRINTF(1, 2);

/* The message of the bad input that opening and reading all of a landscape must give. */
const char *sample_refusal(const char *format, ...) EF_PRINTF(1, 2);

/* The warnings after all of it is read. */
const char *sample_warnings(const char *format, ...) EF_PRINTF(1, 2);

ef_ground sample_cell(ef_landscape *landscape, int32_t column, int32_t row);

/* Fails unless two landscapes have the same grid and cells. Frees them. */
void assert_same_cells(ef_landscape *first, ef_landscape *second);

/* Every cell. The caller frees them. */
ef_ground *sample_all(ef_landscape *landscape);

/* Fails unless odd windows, read backwards, give the same bytes as one whole read. */
void assert_windows_agree(ef_landscape *landscape);

#endif
