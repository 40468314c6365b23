/* Streams a GeoJSON file of results, a feature to a line. A failure is kept until the end. */
#ifndef NODES_RECORDER_GEOJSON_H
#define NODES_RECORDER_GEOJSON_H

#include <stdio.h>

#include "nodes/recorder/lon_lat.h"
#include "nodes/recorder/results.h"

typedef struct {
    const results *run;
    char *path;
    char *partial_path;
    FILE *file;
    ef_buffer text; /* not yet written */
    ef_error *error;
    bool failed;
    size_t feature_count;
    int decimals;
    lon_lat degrees;
    double first_lon_deg;
} geojson;

/* Whatever happens, geojson_close() must follow. */
void geojson_open(geojson *self, const results *run, const char *name, ef_error *error);

/* Puts the file in place if nothing failed and `keep` is set, and returns whether it did. */
bool geojson_close(geojson *self, bool keep);

/* A feature is: geojson_begin(), more properties, geojson_geometry(), coordinates, geojson_end().
 */
void geojson_begin(geojson *self, const char *kind, double time_s);
void geojson_number(geojson *self, const char *key, double value, int decimals);
void geojson_string(geojson *self, const char *key, const char *value);
void geojson_geometry(geojson *self, const char *type);
void geojson_end(geojson *self);

/* Adds text as it is. */
void geojson_add(geojson *self, const char *text);

/* Adds map positions in the file's own coordinates, with commas between them. */
void geojson_positions(geojson *self, const double *x_m, const double *y_m, size_t count);

#endif
