#include <string.h>

#include "tests/recorder/session.h"

#define MOVING EMBERFED__ACTIVITY__ACTIVITY_MOVING
#define DIRECT EMBERFED__ACTIVITY__ACTIVITY_DIRECT_ATTACK
#define INDIRECT EMBERFED__ACTIVITY__ACTIVITY_INDIRECT_ATTACK

static void start(session *run) {
    session_start(run, (ef_grid){100, 100, 10.0, 0.0, 1000.0}, 0, "\"perimeter_s\": 60");
}

static void move(session *run, double time_s, const char *agent, double x_m, double y_m) {
    Emberfed__Position position = EMBERFED__POSITION__INIT;
    position.agent = (char *)agent;
    position.x_m = x_m;
    position.y_m = y_m;
    session_send(run, time_s, "position", &position.base);
}

static void report(session *run, double time_s, const char *agent, Emberfed__Activity activity,
                   bool overrun) {
    Emberfed__AgentReport message = EMBERFED__AGENT_REPORT__INIT;
    message.agent = (char *)agent;
    message.activity = activity;
    message.x_m = 15.0;
    message.y_m = 25.0;
    message.overrun = overrun;
    session_send(run, time_s, "report", &message.base);
}

static void build(session *run, double time_s, const uint32_t *cells, size_t count, bool closes) {
    Emberfed__LineBuilt line = EMBERFED__LINE_BUILT__INIT;
    line.agent = "alpha";
    line.time_s = time_s - 1.0;
    line.cells = (uint32_t *)cells;
    line.n_cells = count;
    Emberfed__CellBatch batch = EMBERFED__CELL_BATCH__INIT;
    batch.time_s = time_s;
    batch.closes = closes;
    batch.lines = &(Emberfed__LineBuilt *){&line};
    batch.n_lines = 1;
    session_send(run, time_s, "cells", &batch.base);
}

/* The features that an SQL condition picks, as GDAL reads them: "FIELD GEOMETRY;" for each. */
static const char *features(const session *run, const char *condition, const char *field) {
    GDALDatasetH dataset = session_open(run, "agents.geojson");
    OGRLayerH layer = GDALDatasetGetLayer(dataset, 0);
    require(OGR_L_SetAttributeFilter(layer, condition) == OGRERR_NONE);
    const char *text = "";
    for (OGRFeatureH feature = NULL; (feature = OGR_L_GetNextFeature(layer)) != NULL;) {
        char *shape = NULL;
        OGR_G_ExportToWkt(OGR_F_GetGeometryRef(feature), &shape);
        text = test_format("%s%s %s;", text,
                           OGR_F_GetFieldAsString(feature, OGR_F_GetFieldIndex(feature, field)),
                           shape);
        VSIFree(shape);
        OGR_F_Destroy(feature);
    }
    GDALClose(dataset);
    return text;
}

static void tracks_have_times_and_crossings_count_changes_of_cell(void **state) {
    (void)state;
    session run;
    start(&run);
    move(&run, 0, "alpha", 5, 5);
    move(&run, 0, "Zoë \"b\"\n", 500.25, 500);
    move(&run, 2, "alpha", 9, 5);
    move(&run, 3, "alpha", 11, 5);
    move(&run, 9, "alpha", 9, 5);
    json_t *summary = session_finish(&run, EF_OK, 10);
    assert_near(session_number(summary, "cell_crossings"), 2, 0.0);
    assert_string_equal(features(&run, "kind = 'track'", "agent"),
                        "alpha LINESTRING (5 5,9 5,11 5,9 5);Zoë \"b\"\n POINT (500.25 500.0);");
    assert_contains(features(&run, "agent = 'alpha'", "times_s"), "(4:0,2,3,9)");
    json_decref(summary);
}

static void attacks_last_until_other_work_and_each_agent_is_overrun_once(void **state) {
    (void)state;
    session run;
    start(&run);
    report(&run, 10, "alpha", DIRECT, false);
    report(&run, 20, "alpha", DIRECT, true);
    report(&run, 30, "alpha", MOVING, false);
    report(&run, 40, "alpha", INDIRECT, true);
    report(&run, 50, "bravo", MOVING, false);
    json_t *summary = session_finish(&run, EF_OK, 70);
    assert_near(session_number(summary, "overrun_agents"), 1, 0.0);
    assert_string_equal(features(&run, "attack = 'direct'", "end_s"), "30 POINT (15 25);");
    assert_string_equal(features(&run, "attack = 'indirect'", "end_s"), "70 POINT (15 25);");
    assert_string_equal(features(&run, "kind = 'overrun'", "time_s"),
                        "20 POINT (15 25);40 POINT (15 25);");
    json_decref(summary);
}

static void line_is_drawn_and_measured_without_its_gaps(void **state) {
    (void)state;
    session run;
    start(&run);
    build(&run, 50, (const uint32_t[]){0, 1, 2, 9}, 4, true);
    uint32_t stairs[81];
    for (uint32_t i = 0; i < EF_COUNT(stairs); i++) {
        stairs[i] = (10 + i / 2) * 100 + (i + 1) / 2;
    }
    build(&run, 100, stairs, EF_COUNT(stairs), true);
    json_t *summary = session_finish(&run, EF_OK, 100);
    assert_string_equal(features(&run, "time_s = 49", "length_m"),
                        "30 LINESTRING (5 995,15 995,25 995);10 POINT (95 995);");
    assert_contains(test_read(session_path(&run, "timeline.csv"), NULL), "\n60,0,0,0,40,0,");
    assert_near(session_number(summary, "line_m"), 40.0 + 410.0 * sqrt(2.0), 5.0);
    json_decref(summary);
}

static void an_interrupted_run_forgets_what_followed_its_last_batch(void **state) {
    (void)state;
    session run;
    start(&run);
    move(&run, 0, "alpha", 5, 5);
    build(&run, 50, (const uint32_t[]){0}, 1, true);
    move(&run, 50, "alpha", 15, 5);
    move(&run, 60, "alpha", 25, 5);
    report(&run, 60, "alpha", INDIRECT, true);
    build(&run, 100, (const uint32_t[]){1}, 1, false);
    json_t *summary = session_finish(&run, EF_INTERRUPTED, 100);
    assert_near(session_number(summary, "cell_crossings"), 1, 0.0);
    assert_near(session_number(summary, "overrun_agents"), 0, 0.0);
    assert_string_equal(features(&run, NULL, "kind"),
                        "track LINESTRING (5 5,15 5);line POINT (5 995);");
    json_decref(summary);
}

static void a_position_or_name_that_json_cannot_hold_is_refused(void **state) {
    (void)state;
    for (int bad_name = 0; bad_name <= 1; bad_name++) {
        session run;
        start(&run);
        Emberfed__Position position = EMBERFED__POSITION__INIT;
        position.agent = bad_name ? "Zo\xeb" : "alpha";
        position.x_m = bad_name ? 1.0 : NAN;
        assert_false(session_try_send(&run, 1, "position", &position.base));
        assert_contains(run.error.message, bad_name ? "not UTF-8" : "not a position");
        ef_simulator_free(run.simulator);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tracks_have_times_and_crossings_count_changes_of_cell),
        cmocka_unit_test(attacks_last_until_other_work_and_each_agent_is_overrun_once),
        cmocka_unit_test(line_is_drawn_and_measured_without_its_gaps),
        cmocka_unit_test(an_interrupted_run_forgets_what_followed_its_last_batch),
        cmocka_unit_test(a_position_or_name_that_json_cannot_hold_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
