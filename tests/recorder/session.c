#include "tests/recorder/session.h"

#include <cpl_conv.h>
#include <ogr_srs_api.h>
#include <stdlib.h>
#include <string.h>

static bool keep_report(void *host, const char *json, ef_error *error) {
    (void)error;
    ((session *)host)->report = test_format("%s", json);
    return true;
}

static json_t *projection_of(int epsg) {
    char *wkt = NULL;
    OGRSpatialReferenceH reference = OSRNewSpatialReference(NULL);
    require(OSRImportFromEPSG(reference, epsg) == OGRERR_NONE);
    OSRExportToWkt(reference, &wkt);
    json_t *text = json_string(wkt);
    CPLFree(wkt);
    OSRRelease(reference);
    return text;
}

bool session_try_start(session *self, ef_grid grid, int epsg, const char *more) {
    *self = (session){.grid = grid, .folder = test_format("%s/new/results", test_folder())};
    json_t *settings = json_loads(
        test_format("{\"name\": \"Ridge <fire>\", \"projection\": \"\", %s}", more), 0, NULL);
    require(settings != NULL);
    json_object_set_new(settings, "grid", ef_grid_to_json(&grid));
    if (epsg != 0) {
        json_object_set_new(settings, "projection", projection_of(epsg));
    }
    ef_setup setup = {
        .name = "recorder", .settings = settings, .end_s = 1e5, .out_folder = self->folder};
    self->model = recorder_kind.create(&setup, &self->error);
    json_decref(settings);
    if (self->model == NULL) {
        return false;
    }
    ef_simulator_options options = {.host = self, .on_report = keep_report};
    self->simulator = ef_simulator_new(self->model, &options, &self->error);
    return self->simulator != NULL;
}

void session_start(session *self, ef_grid grid, int epsg, const char *more) {
    assert_ok(session_try_start(self, grid, epsg, more), self->error);
}

bool session_try_send(session *self, double time_s, const char *port,
                      const ProtobufCMessage *payload) {
    uint8_t *bytes = malloc(protobuf_c_message_get_packed_size(payload) + 1);
    require(bytes != NULL);
    ef_message message = {.part = EF_WHOLE,
                          .source = "sender",
                          .stamp = ef_stamp_crisp(time_s),
                          .payload = bytes,
                          .size = protobuf_c_message_pack(payload, bytes)};
    while (strcmp(ef_model_input(self->model, message.port)->name, port) != 0) {
        message.port++;
    }
    assert_string_equal(ef_model_input(self->model, message.port)->type, payload->descriptor->name);
    self->tag = (ef_tag){time_s, time_s == self->tag.time_s ? self->tag.microstep + 1 : 0};
    bool ok = ef_simulator_step(self->simulator, self->tag, &(ef_bag){&message, 1}, &self->error);
    free(bytes);
    return ok;
}

void session_send(session *self, double time_s, const char *port, const ProtobufCMessage *payload) {
    assert_ok(session_try_send(self, time_s, port, payload), self->error);
}

static void set_count(Emberfed__CellBatch *batch, size_t count) {
    batch->n_cells = batch->phases.len = batch->n_arrival_s = count;
    batch->n_flame_m = batch->n_intensity_kw_m = count;
}

void session_send_cell(session *self, double time_s, uint32_t cell, Emberfed__Phase phase,
                       float arrival_s, bool closes) {
    Emberfed__CellBatch batch = EMBERFED__CELL_BATCH__INIT;
    batch.time_s = time_s;
    batch.closes = closes;
    batch.cells = &cell;
    batch.phases.data = &(uint8_t){(uint8_t)phase};
    batch.arrival_s = &arrival_s;
    batch.flame_m = &(float){1.5F};
    batch.intensity_kw_m = &(float){600.0F};
    set_count(&batch, 1);
    session_send(self, time_s, "cells", &batch.base);
}

void session_send_fire(session *self, double time_s, session_fire fire) {
    size_t columns = (size_t)self->grid.columns;
    Emberfed__CellBatch batch = EMBERFED__CELL_BATCH__INIT;
    batch.time_s = time_s;
    batch.cells = calloc(columns, sizeof *batch.cells);
    batch.phases.data = malloc(columns);
    batch.arrival_s = calloc(3 * columns, sizeof *batch.arrival_s);
    require(batch.cells != NULL && batch.phases.data != NULL && batch.arrival_s != NULL);
    batch.flame_m = batch.arrival_s + columns;
    batch.intensity_kw_m = batch.flame_m + columns;
    memset(batch.phases.data, EMBERFED__PHASE__PHASE_BURNED, columns);
    for (int32_t row = 0; row < self->grid.rows; row++) {
        size_t count = 0;
        for (int32_t column = 0; column < self->grid.columns; column++) {
            float arrival_s = fire(column, row);
            batch.cells[count] = (uint32_t)row * (uint32_t)columns + (uint32_t)column;
            batch.arrival_s[count] = arrival_s;
            batch.flame_m[count] = arrival_s / 1024.0F;
            batch.intensity_kw_m[count] = arrival_s * 0.3F;
            count += arrival_s >= 0.0F && arrival_s <= time_s;
        }
        set_count(&batch, count);
        batch.closes = row % 32 == 31 || row + 1 == self->grid.rows;
        /* At one time, so many parts would look like a zero-delay loop. */
        session_send(self, time_s + row * 1e-6, "cells", &batch.base);
    }
    free(batch.cells);
    free(batch.phases.data);
    free(batch.arrival_s);
}

json_t *session_finish(session *self, ef_status status, double simulated_s) {
    const char *summary = test_format("{\"format\": 1, \"status\": \"%s\", \"simulated_s\": %g, "
                                      "\"rounds\": 7, \"federates\": []}",
                                      status == EF_OK ? "complete" : "interrupted", simulated_s);
    ef_ending ending = {status, simulated_s, summary};
    assert_ok(ef_simulator_finish(self->simulator, &ending, &self->error), self->error);
    ef_simulator_free(self->simulator);
    json_t *written =
        json_load_file(session_path(self, "summary.json"), JSON_REJECT_DUPLICATES, NULL);
    require(written != NULL);
    return written;
}

const char *session_path(const session *self, const char *name) {
    return test_format("%s/%s", self->folder, name);
}

GDALDatasetH session_open(const session *self, const char *name) {
    if (GDALGetDriverByName("GeoJSON") == NULL) {
        GDALAllRegister();
    }
    GDALDatasetH dataset = GDALOpenEx(session_path(self, name), 0, NULL, NULL, NULL);
    require(dataset != NULL);
    return dataset;
}

double session_cell(const session *self, const char *raster, int32_t column, int32_t row) {
    GDALDatasetH dataset = session_open(self, raster);
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    double value = 0.0;
    require(GDALRasterIO(band, GF_Read, column, row, 1, 1, &value, 1, 1, GDT_Float64, 0, 0) ==
            CE_None);
    bool is_nodata = value == GDALGetRasterNoDataValue(band, NULL);
    GDALClose(dataset);
    return is_nodata ? NAN : value;
}

double session_number(const json_t *object, const char *key) {
    require(json_is_number(json_object_get(object, key)));
    return json_number_value(json_object_get(object, key));
}
