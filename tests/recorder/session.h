/* A recorder under a simulator, and its files as GDAL reads them. */
#ifndef TESTS_RECORDER_SESSION_H
#define TESTS_RECORDER_SESSION_H

#include <gdal.h>
#include <ogr_api.h>

#include "emberfed/payload.h"
#include "emberfed/simulator.h"
#include "fire.pb-c.h"
#include "nodes/recorder/recorder.h"
#include "tests/support/support.h"

typedef struct {
    ef_grid grid;
    const char *folder;
    ef_model *model;
    ef_simulator *simulator;
    ef_tag tag;
    const char *report; /* what it passed to ef_report() */
    ef_error error;
} session;

/* When the fire reaches a cell; negative for never. */
typedef float (*session_fire)(int32_t column, int32_t row);

/* `more` holds further settings as JSON members, such as "\"perimeter_s\": 60". `epsg` may be 0. */
bool session_try_start(session *self, ef_grid grid, int epsg, const char *more);
void session_start(session *self, ef_grid grid, int epsg, const char *more);

bool session_try_send(session *self, double time_s, const char *port,
                      const ProtobufCMessage *payload);
void session_send(session *self, double time_s, const char *port, const ProtobufCMessage *payload);

/* Sends one cell, with flames of 1.5 m and 600 kW/m. */
void session_send_cell(session *self, double time_s, uint32_t cell, Emberfed__Phase phase,
                       float arrival_s, bool closes);

/* Sends a whole fire in batches of 32 rows, with a part for each row. */
void session_send_fire(session *self, double time_s, session_fire fire);

/* Finishes the run and frees the recorder. Returns its summary.json, which the caller frees. */
json_t *session_finish(session *self, ef_status status, double simulated_s);

const char *session_path(const session *self, const char *name);
GDALDatasetH session_open(const session *self, const char *name);

/* NaN for nodata. */
double session_cell(const session *self, const char *raster, int32_t column, int32_t row);

/* A number in a JSON object. */
double session_number(const json_t *object, const char *key);

#endif
