#include <math.h>

#include "tests/recorder/session.h"

/* Cells of a hectare, over two tiles. */
static const ef_grid grid = {200, 3, 100.0, 0.0, 300.0};

#define PLACES                                                                                     \
    "\"perimeter_s\": 100, \"places\": [{\"name\": \"near\", \"cells\": [2, 1]},"                  \
    "{\"name\": \"far\", \"cells\": [150]}]"

static bool try_front(session *run, double time_s, Emberfed__FrontBatch front, bool closes) {
    Emberfed__CellBatch batch = EMBERFED__CELL_BATCH__INIT;
    batch.time_s = time_s;
    batch.closes = closes;
    batch.n_fronts = 1;
    batch.fronts = &(Emberfed__FrontBatch *){&front};
    return session_try_send(run, time_s, "cells", &batch.base);
}

/* A front that takes `step_s` over each cell of the top row, until 200 s. */
static void send_front(session *run, int which, float step_s, bool died_out, bool closes) {
    uint32_t cells[200];
    float arrivals_s[200];
    Emberfed__FrontBatch front = EMBERFED__FRONT_BATCH__INIT;
    for (uint32_t i = 0; i < 200 && (float)i * step_s <= 200.0F; i++) {
        cells[front.n_cells++] = i;
        arrivals_s[front.n_arrival_s++] = (float)i * step_s;
    }
    front.front = (Emberfed__Front)which;
    front.cells = cells;
    front.arrival_s = arrivals_s;
    front.died_out = died_out;
    assert_ok(try_front(run, 200.0, front, closes), run->error);
}

static json_t *record_fuzzy_fire(session *run) {
    session_start(run, grid, 0, PLACES);
    Emberfed__CellBatch batch = EMBERFED__CELL_BATCH__INIT;
    batch.time_s = 200.0;
    batch.cells = (uint32_t[]){0, 1, 2};
    batch.phases = (ProtobufCBinaryData){3, (uint8_t[]){3, 3, 2}};
    batch.flame_m = batch.intensity_kw_m = batch.arrival_s = (float[]){0, 70, 140};
    batch.validity = (float[]){1.0F, 0.75F, 0.5F};
    batch.n_cells = batch.n_arrival_s = batch.n_flame_m = batch.n_intensity_kw_m = 3;
    batch.n_validity = 3;
    session_send(run, 200.0, "cells", &batch.base);
    send_front(run, 0, 1.25F, false, false);
    send_front(run, 1, 50.0F, false, false);
    send_front(run, 2, 80.0F, false, false);
    send_front(run, 3, 1000.0F, true, true);
    return session_finish(run, EF_OK, 200.0);
}

static void assert_member(const json_t *summary, const char *key, const char *expected) {
    char text[1000] = "";
    json_dumpb(json_object_get(summary, key), text, sizeof text - 1,
               JSON_COMPACT | JSON_REAL_PRECISION(9));
    for (char *at = text; *at != '\0'; at++) {
        *at = (char)(*at == '"' ? '\'' : *at);
    }
    assert_string_equal(text, expected);
}

static void the_envelope_has_a_band_for_each_front(void **state) {
    (void)state;
    session run;
    json_decref(record_fuzzy_fire(&run));
    GDALDatasetH file = session_open(&run, "envelope.tif");
    float bands[4][200];
    assert_int_equal(GDALGetRasterCount(file), 4);
    require(GDALDatasetRasterIO(file, GF_Read, 0, 0, 200, 1, bands, 200, 1, GDT_Float32, 4, NULL, 0,
                                0, 0) == CE_None);
    assert_string_equal(GDALGetDescription(GDALGetRasterBand(file, 4)), "latest");
    double nodata = GDALGetRasterNoDataValue(GDALGetRasterBand(file, 4), NULL);
    GDALClose(file);
    assert_near(bands[0][160], 200.0, 0.0);
    assert_near(bands[0][161], nodata, 0.0);
    assert_near(bands[1][2], 100.0, 0.0);
    assert_near(bands[2][2], 160.0, 0.0);
    assert_near(bands[3][0], 0.0, 0.0);
    assert_near(bands[3][150], nodata, 0.0);
}

static void the_range_of_the_area_is_in_the_timeline_perimeters_and_summary(void **state) {
    (void)state;
    session run;
    json_t *summary = record_fuzzy_fire(&run);
    assert_member(summary, "burned_ha_range", "[1.0,3.0,5.0,161.0]");
    json_decref(summary);
    const char *timeline = test_read(session_path(&run, "timeline.csv"), NULL);
    assert_contains(timeline, ",least_burned_ha,most_burned_ha\n");
    assert_contains(timeline, ",1,81\n200,3,3,");
    GDALDatasetH file = session_open(&run, "perimeters.geojson");
    OGRLayerH features = GDALDatasetGetLayer(file, 0);
    OGR_L_SetAttributeFilter(features, "kind = 'earliest' AND time_s = 100 AND burned_ha = 81");
    assert_int_equal(OGR_L_GetFeatureCount(features, true), 1);
    OGR_L_SetAttributeFilter(features, "kind = 'latest' AND burned_ha = 1");
    assert_int_equal(OGR_L_GetFeatureCount(features, true), 3);
    GDALClose(file);
}

static void a_place_is_never_reached_only_by_a_front_that_died_out(void **state) {
    (void)state;
    session run;
    json_t *summary = record_fuzzy_fire(&run);
    assert_member(summary, "places",
                  "[{'name':'near','earliest_s':1.25,'core_start_s':50.0,'expected_s':70.0,"
                  "'core_end_s':80.0,'latest_s':null,'never':['latest'],'validity':0.75},"
                  "{'name':'far','earliest_s':187.5,'core_start_s':null,'expected_s':null,"
                  "'core_end_s':null,'latest_s':null,'never':['latest'],'validity':null}]");
    json_decref(summary);
}

static void a_crisp_run_has_places_and_no_envelope(void **state) {
    (void)state;
    session run;
    session_start(&run, grid, 0, PLACES);
    session_send_cell(&run, 50.0, 2, EMBERFED__PHASE__PHASE_BURNING, 40.0F, true);
    json_t *summary = session_finish(&run, EF_OK, 100.0);
    assert_member(summary, "places",
                  "[{'name':'near','earliest_s':40.0,'core_start_s':40.0,'expected_s':40.0,"
                  "'core_end_s':40.0,'latest_s':40.0,'never':[],'validity':1.0},"
                  "{'name':'far','earliest_s':null,'core_start_s':null,'expected_s':null,"
                  "'core_end_s':null,'latest_s':null,'never':[],'validity':null}]");
    assert_null(json_object_get(summary, "burned_ha_range"));
    assert_null(fopen(session_path(&run, "envelope.tif"), "re"));
    json_decref(summary);
}

static void fronts_of_a_batch_that_never_closed_are_left_out(void **state) {
    (void)state;
    session run;
    session_start(&run, grid, 0, PLACES);
    send_front(&run, 0, 50.0F, false, true);
    send_front(&run, 3, 100.0F, true, false);
    json_t *summary = session_finish(&run, EF_INTERRUPTED, 200.0);
    assert_member(summary, "burned_ha_range", "[0.0,0.0,0.0,5.0]");
    assert_member(json_array_get(json_object_get(summary, "places"), 1), "never", "[]");
    json_decref(summary);
}

static void malformed_fronts_and_places_are_refused(void **state) {
    (void)state;
    const struct {
        int front;
        uint32_t cell;
        float arrival_s;
    } cases[] = {{4, 0, 1.0F}, {0, 600, 1.0F}, {0, 0, NAN}, {0, 0, -1.0F}};
    session run;
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        session_start(&run, grid, 0, PLACES);
        Emberfed__FrontBatch front = EMBERFED__FRONT_BATCH__INIT;
        front.front = (Emberfed__Front)cases[i].front;
        front.n_cells = front.n_arrival_s = 1;
        front.cells = &(uint32_t){cases[i].cell};
        front.arrival_s = &(float){cases[i].arrival_s};
        assert_false(try_front(&run, 1.0, front, true));
        assert_contains(run.error.message, "front");
        ef_simulator_free(run.simulator);
    }
    assert_false(session_try_start(
        &run, grid, 0, "\"perimeter_s\": 1, \"places\": [{\"name\": \"a\", \"cells\": [600]}]"));
    assert_contains(run.error.message, "places");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_envelope_has_a_band_for_each_front),
        cmocka_unit_test(the_range_of_the_area_is_in_the_timeline_perimeters_and_summary),
        cmocka_unit_test(a_place_is_never_reached_only_by_a_front_that_died_out),
        cmocka_unit_test(a_crisp_run_has_places_and_no_envelope),
        cmocka_unit_test(fronts_of_a_batch_that_never_closed_are_left_out),
        cmocka_unit_test(malformed_fronts_and_places_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
