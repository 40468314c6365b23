#include <dirent.h>
#include <ogr_srs_api.h>
#include <string.h>
#include <unistd.h>

#include "emberfed/files.h"
#include "tests/recorder/session.h"

#define BURNING EMBERFED__PHASE__PHASE_BURNING
#define BURNED EMBERFED__PHASE__PHASE_BURNED

static const ef_grid utm_grid = {300, 200, 30.0, 263558.0, 4998435.0};
static const char every_minute[] = "\"perimeter_s\": 60";

static size_t count_files(const char *folder) {
    DIR *listing = opendir(folder);
    require(listing != NULL);
    size_t count = 0;
    while (readdir(listing) != NULL) {
        count++;
    }
    closedir(listing);
    return count - 2;
}

static void rasters_hold_each_cells_last_state(void **state) {
    (void)state;
    session run;
    session_start(&run, utm_grid, 0, every_minute);
    session_send_cell(&run, 10, 0, BURNING, 0.0F, true);
    session_send_cell(&run, 20, 199 * 300 + 299, BURNING, 12.5F, false);
    session_send_cell(&run, 20, 130 * 300 + 5, EMBERFED__PHASE__PHASE_LINE, -1.0F, false);
    session_send_cell(&run, 20, 0, BURNED, 0.0F, true);
    json_t *summary = session_finish(&run, EF_OK, 100);

    assert_near(session_cell(&run, "arrival.tif", 0, 0), 0.0, 0.0);
    assert_near(session_cell(&run, "arrival.tif", 299, 199), 12.5, 0.0);
    assert_near(session_cell(&run, "flame.tif", 299, 199), 1.5, 0.0);
    assert_near(session_cell(&run, "intensity.tif", 299, 199), 600.0, 0.0);
    assert_near(session_cell(&run, "state.tif", 0, 0), 3, 0.0);
    assert_near(session_cell(&run, "state.tif", 299, 199), 2, 0.0);
    assert_near(session_cell(&run, "state.tif", 5, 130), 7, 0.0);
    assert_true(isnan(session_cell(&run, "flame.tif", 5, 130)));
    const char *const rasters[] = {"arrival.tif", "flame.tif", "intensity.tif", "state.tif"};
    for (size_t i = 0; i < EF_COUNT(rasters); i++) {
        assert_true(isnan(session_cell(&run, rasters[i], 1, 0)));
        assert_true(isnan(session_cell(&run, rasters[i], 200, 10)));
    }
    assert_near(session_number(summary, "burned_cells"), 2, 0.0);
    assert_near(session_number(summary, "burned_ha"), 0.18, 1e-12);
    assert_near(session_number(summary, "simulated_s"), 100, 0.0);
    assert_near(session_number(summary, "rounds"), 7, 0.0);
    assert_string_equal(json_string_value(json_object_get(summary, "name")), "Ridge <fire>");
    assert_string_equal(json_string_value(json_object_get(summary, "status")), "complete");
    assert_contains(run.report, "\"burned_cells\": 2");
    assert_int_equal(count_files(run.folder), 10);
    json_decref(summary);
}

static void rasters_carry_the_grid_projection_units_and_colours(void **state) {
    (void)state;
    session run;
    session_start(&run, utm_grid, 32612, every_minute);
    session_send_cell(&run, 50, 7, BURNED, 10.0F, false);
    session_send_cell(&run, 50, 8, BURNED, 30.0F, true);
    json_decref(session_finish(&run, EF_OK, 50));

    GDALDatasetH arrival = session_open(&run, "arrival.tif");
    GDALRasterBandH band = GDALGetRasterBand(arrival, 1);
    double transform[6];
    const double expected[] = {263558, 30, 0, 4998435, 0, -30};
    GDALGetGeoTransform(arrival, transform);
    assert_memory_equal(transform, expected, sizeof expected);
    assert_int_equal(GDALGetRasterXSize(arrival), 300);
    assert_int_equal(GDALGetRasterYSize(arrival), 200);
    assert_string_equal(OSRGetAuthorityCode(GDALGetSpatialRef(arrival), NULL), "32612");
    assert_string_equal(GDALGetRasterUnitType(band), "s");
    assert_string_equal(GDALGetMetadataItem(band, "STATISTICS_MINIMUM", NULL), "10");
    assert_string_equal(GDALGetMetadataItem(band, "STATISTICS_MAXIMUM", NULL), "30");
    GDALClose(arrival);

    GDALDatasetH states = session_open(&run, "state.tif");
    band = GDALGetRasterBand(states, 1);
    const GDALColorEntry *fire = GDALGetColorEntry(GDALGetRasterColorTable(band), BURNING);
    assert_true(fire->c1 > 2 * fire->c2);
    assert_string_equal(GDALGetMetadataItem(band, "CLASS_7", NULL), "line");
    GDALClose(states);
}

static void a_run_without_fire_gets_true_files(void **state) {
    (void)state;
    session run;
    session_start(&run, utm_grid, 32612, "\"perimeter_s\": 60, \"start\": \"2026-08-01T23:59\"");
    json_t *summary = session_finish(&run, EF_OK, 90);
    assert_near(session_number(summary, "burned_cells"), 0, 0.0);
    assert_true(json_is_null(json_object_get(summary, "contained_s")));
    assert_true(isnan(session_cell(&run, "arrival.tif", 150, 100)));
    GDALDatasetH perimeters = session_open(&run, "perimeters.geojson");
    assert_int_equal(OGR_L_GetFeatureCount(GDALDatasetGetLayer(perimeters, 0), 1), 0);
    GDALClose(perimeters);
    assert_string_equal(
        test_read(session_path(&run, "timeline.csv"), NULL),
        "time_s,burned_cells,burned_ha,perimeter_m,line_m,drops,wind_speed_m_s,wind_from_deg,date\n"
        "0,0,0,0,0,0,,,2026-08-01T23:59:00\n"
        "60,0,0,0,0,0,,,2026-08-02T00:00:00\n"
        "90,0,0,0,0,0,,,2026-08-02T00:00:30\n");
    json_decref(summary);
}

static void send_wind(session *run, double time_s, double speed_m_s, ef_interval from_deg) {
    Emberfed__Weather weather = EMBERFED__WEATHER__INIT;
    Emberfed__Interval speed = ef_interval_to_wire(ef_crisp(speed_m_s));
    Emberfed__Interval from = ef_interval_to_wire(from_deg);
    weather.wind_speed_m_s = &speed;
    weather.wind_from_deg = &from;
    session_send(run, time_s, "weather", &weather.base);
}

static void the_timeline_follows_arrivals_and_wind_not_batches(void **state) {
    (void)state;
    session run;
    session_start(&run, utm_grid, 0, every_minute);
    send_wind(&run, 0, 5.0, ef_crisp(270.0));
    send_wind(&run, 120, 7.25,
              (ef_interval){.low = 350, .core_low = 365, .core_high = 375, .high = 380});
    session_send_cell(&run, 180, 1000, BURNED, 60.0F, false);
    session_send_cell(&run, 180, 2000, BURNED, 60.5F, true);
    json_decref(session_finish(&run, EF_OK, 180));
    /* A lone cell is the diamond through the middles of its sides: 4 x 15 m x sqrt 2. */
    assert_contains(
        test_read(session_path(&run, "timeline.csv"), NULL),
        "\n0,0,0,0,0,0,5,270,\n60,1,0.09,84.9,0,0,5,270,\n120,2,0.18,169.7,0,0,7.25,10,\n"
        "180,2,0.18,169.7,0,0,7.25,10,\n");
}

static void an_interrupted_run_ends_at_its_last_closed_batch(void **state) {
    (void)state;
    session run;
    session_start(&run, utm_grid, 0, every_minute);
    session_send_cell(&run, 100, 5, BURNING, 40.0F, true);
    session_send_cell(&run, 200, 5, BURNED, 40.0F, false);
    session_send_cell(&run, 200, 6, BURNING, 150.0F, false);
    json_t *summary = session_finish(&run, EF_INTERRUPTED, 200);
    assert_string_equal(json_string_value(json_object_get(summary, "status")), "interrupted");
    assert_near(session_number(summary, "simulated_s"), 100, 0.0);
    assert_near(session_number(summary, "burned_cells"), 1, 0.0);
    assert_near(session_cell(&run, "state.tif", 5, 0), BURNING, 0.0);
    assert_true(isnan(session_cell(&run, "arrival.tif", 6, 0)));
    assert_contains(run.report, "\"simulated_s\": 100");
    json_decref(summary);
}

static void containment_lasts_until_the_fire_grows_again(void **state) {
    (void)state;
    for (int grows = 0; grows <= 1; grows++) {
        session run;
        session_start(&run, utm_grid, 0, every_minute);
        Emberfed__CellBatch batch = EMBERFED__CELL_BATCH__INIT;
        batch.time_s = 60;
        batch.closes = true;
        batch.containment_case = EMBERFED__CELL_BATCH__CONTAINMENT_CONTAINED_S;
        batch.contained_s = 45.5;
        session_send(&run, 60, "cells", &batch.base);
        session_send_cell(&run, 120, 5, BURNED, grows ? 100.0F : 45.5F, true);
        json_t *summary = session_finish(&run, EF_OK, 120);
        if (grows) {
            assert_true(json_is_null(json_object_get(summary, "contained_s")));
        } else {
            assert_near(session_number(summary, "contained_s"), 45.5, 0.0);
        }
        json_decref(summary);
    }
}

static void only_burned_tiles_of_the_largest_grid_are_stored(void **state) {
    (void)state;
    session run;
    session_start(&run, (ef_grid){65536, 65535, 30.0, 0.0, 0.0}, 0, every_minute);
    session_send_cell(&run, 10, 65536U * 65535U - 1U, BURNED, 5.0F, true);
    json_decref(session_finish(&run, EF_OK, 10));
    assert_near(session_cell(&run, "arrival.tif", 65535, 65534), 5.0, 0.0);
    GDALDatasetH arrival = session_open(&run, "arrival.tif");
    GDALRasterBandH band = GDALGetRasterBand(arrival, 1);
    assert_null(GDALGetMetadataItem(band, "BLOCK_OFFSET_510_511", "TIFF"));
    assert_non_null(GDALGetMetadataItem(band, "BLOCK_OFFSET_511_511", "TIFF"));
    GDALClose(arrival);
}

static void rasters_are_saved_on_the_way_but_not_at_first(void **state) {
    (void)state;
    session run;
    session_start(&run, utm_grid, 0, "\"perimeter_s\": 60, \"save_s\": 1000");
    session_send_cell(&run, 1, 5, BURNING, 0.5F, true);
    assert_int_not_equal(access(run.folder, F_OK), 0);
    ef_simulator_free(run.simulator);

    session_start(&run, utm_grid, 0, "\"perimeter_s\": 60, \"save_s\": 0");
    for (int time_s = 1; access(session_path(&run, "state.tif"), F_OK) != 0; time_s++) {
        require(time_s < 10000000);
        session_send_cell(&run, time_s, 5, BURNING, 0.5F, true);
    }
    ef_simulator_free(run.simulator);
    assert_near(session_cell(&run, "arrival.tif", 5, 0), 0.5, 0.0);
    assert_int_equal(count_files(run.folder), 4);
}

static void a_file_that_cannot_be_written_fails_the_run_and_spares_the_rest(void **state) {
    (void)state;
    const char *const names[] = {"flame.tif", "perimeters.geojson"};
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        session run;
        session_start(&run, utm_grid, 0, every_minute);
        assert_ok(ef_make_folder(session_path(&run, names[i]), &run.error), run.error);
        ef_ending ending = {EF_OK, 10.0, "{\"status\": \"complete\"}"};
        assert_false(ef_simulator_finish(run.simulator, &ending, &run.error));
        ef_simulator_free(run.simulator);
        const char *cause = test_format("%s: cannot write", names[i]);
        const char *summary = test_read(session_path(&run, "summary.json"), NULL);
        assert_contains(run.error.message, cause);
        assert_contains(summary, cause);
        assert_contains(summary, "\"status\": \"failed\"");
        assert_int_equal(count_files(run.folder), 10);
    }
}

static void a_malformed_batch_fails_with_its_sender_named(void **state) {
    (void)state;
    const struct {
        uint32_t cell;
        uint8_t phase;
        float value;
        size_t flames;
        const char *cause;
    } cases[] = {
        {60000, 2, 1.0F, 1, "cell 60000 is not in the grid"},
        {1, 8, 1.0F, 1, "unknown phase"},
        {1, 2, NAN, 1, "not a number"},
        {1, 2, 1.0F, 0, "differ in length"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        session run;
        session_start(&run, utm_grid, 0, every_minute);
        Emberfed__CellBatch batch = EMBERFED__CELL_BATCH__INIT;
        batch.n_cells = batch.n_arrival_s = batch.n_intensity_kw_m = 1;
        batch.n_flame_m = cases[i].flames;
        batch.cells = &(uint32_t){cases[i].cell};
        batch.phases = (ProtobufCBinaryData){1, &(uint8_t){cases[i].phase}};
        batch.arrival_s = batch.flame_m = batch.intensity_kw_m = &(float){cases[i].value};
        assert_false(session_try_send(&run, 1, "cells", &batch.base));
        assert_contains(run.error.message, "cells from sender");
        assert_contains(run.error.message, cases[i].cause);
        ef_simulator_free(run.simulator);
    }
}

static void bad_settings_are_bad_input(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {"\"perimeter_s\": 0", "perimeter_s"},
        {"\"perimeter_s\": 0.001", "at most 1000000 perimeters"},
        {"\"perimeter_s\": 60, \"start\": \"noon\"", "start"},
        {"\"perimeter_s\": 60, \"projection\": \"flat\"", "not valid WKT"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        session run;
        assert_false(session_try_start(&run, utm_grid, 0, cases[i][0]));
        assert_int_equal(run.error.status, EF_BAD_INPUT);
        assert_contains(run.error.message, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rasters_hold_each_cells_last_state),
        cmocka_unit_test(rasters_carry_the_grid_projection_units_and_colours),
        cmocka_unit_test(a_run_without_fire_gets_true_files),
        cmocka_unit_test(the_timeline_follows_arrivals_and_wind_not_batches),
        cmocka_unit_test(an_interrupted_run_ends_at_its_last_closed_batch),
        cmocka_unit_test(containment_lasts_until_the_fire_grows_again),
        cmocka_unit_test(only_burned_tiles_of_the_largest_grid_are_stored),
        cmocka_unit_test(rasters_are_saved_on_the_way_but_not_at_first),
        cmocka_unit_test(a_file_that_cannot_be_written_fails_the_run_and_spares_the_rest),
        cmocka_unit_test(a_malformed_batch_fails_with_its_sender_named),
        cmocka_unit_test(bad_settings_are_bad_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
