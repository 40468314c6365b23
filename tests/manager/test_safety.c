/* Every position of every managed crew in whole runs, against the earliest arrival of tall flames.
 *
 * A forecast starts from the working front, and the run's envelope from the ignition. They have the
 * same earliest front where the weather is crisp, where `confidence` is 0, and until a second plan.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/grid.h"
#include "emberfed/memory.h"
#include "tests/federation/maps.h"
#include "tests/federation/runs.h"

static const ef_grid GRID = {60, 60, 30.0, 0.0, 1800.0};
static const double END_S = 7200.0;
static const double MARGIN_S = 600.0;

enum {
    CHAPARRAL = 4, /* a head fire in it is tall in this wind */
    LITTER = 8,
    WATER = 98,
    ROCK = 99,
};

typedef struct {
    bool is_broken; /* hills, with ponds, rocks and light fuel */
    const char *uncertainty;
    const char *crews;
    const char *manager;
    const char *more;
} drill;

#define FUZZY "uncertainty = { wind_speed = \"10 %\"; };"
#define EARLIEST "confidence = 0;"
#define HOUSE "places = ( { name = \"house\"; x = 1013; y = 1028; radius = 50; value = 5; } );"

static int fuel_of(const drill *self, uint32_t cell) {
    static const int PATCHES[] = {LITTER, WATER, LITTER, ROCK};
    uint32_t column = cell % 60;
    uint32_t row = cell / 60;
    bool is_patch = self->is_broken && column % 9 >= 6 && row % 8 >= 5;
    return is_patch ? PATCHES[(column / 9 + row / 8) % EF_COUNT(PATCHES)] : CHAPARRAL;
}

static void write_ground(const drill *self, const char *folder) {
    ef_buffer layers[2] = {{0}, {0}};
    for (size_t i = 0; i < 2; i++) {
        ef_buffer_print(&layers[i], "ncols 60\nnrows 60\nxllcorner 0\nyllcorner 0\ncellsize 30\n");
    }
    for (uint32_t cell = 0; cell < 60 * 60; cell++) {
        uint32_t row = cell / 60;
        double hills_m = 25.0 * (sin(cell % 60 / 5.0) + cos(row / 7.0));
        char gap = cell % 60 == 59 ? '\n' : ' ';
        ef_buffer_print(&layers[0], "%d%c", fuel_of(self, cell), gap);
        ef_buffer_print(&layers[1], "%.1f%c", self->is_broken ? 100.0 + hills_m : 100.0, gap);
    }
    test_write(folder, "fuel.asc", layers[0].text);
    test_write(folder, "elevation.asc", layers[1].text);
    free(layers[0].text);
    free(layers[1].text);
}

/* The west wind backs to the south after half an hour, and takes the fire to the crews' start. */
static const char *run(const drill *self) {
    const char *folder = test_folder();
    write_ground(self, folder);
    test_write(folder, "wind.csv", "time (min),wind_speed,wind_from\n0,1.5,270\n30,1.5,180\n");
    test_write(folder, "slow.fcl",
               "FUNCTION_BLOCK slow VAR_INPUT slope : REAL; END_VAR\n"
               "VAR_OUTPUT effort : REAL; END_VAR\n"
               "FUZZIFY slope TERM any := (0, 1) (90, 1); END_FUZZIFY\n"
               "DEFUZZIFY effort TERM dire := 30; METHOD : COGS; DEFAULT := 30; END_DEFUZZIFY\n"
               "RULEBLOCK work RULE 1 : IF slope IS any THEN effort IS dire; END_RULEBLOCK\n"
               "END_FUNCTION_BLOCK\n");
    const char *file = test_write(
        folder, "fire.cfg",
        test_format(
            "duration = %g; landscape = { fuel = \"fuel.asc\"; elevation = "
            "\"elevation.asc\"; };\n"
            "weather = { file = \"wind.csv\"; %s moisture = { dead_1h = 6; dead_10h = 7;\n"
            "  dead_100h = 8; herb = 60; woody = 90; }; };\n"
            "ignitions = ( { x = 615; y = 615; } );\n"
            "agents = ( { name = \"crew\"; x = 615; y = 915; tactic = \"managed\"; %s } );\n"
            "manager = { margin = %g; %s };\n%s\n",
            END_S, self->uncertainty, self->crews, MARGIN_S, self->manager, self->more));
    const char *out = run_folder();
    assert_status(test_emberfed("run", file, "--out", out, "--in-process", "--quiet"), 0);
    return out;
}

static double item(const json_t *list, size_t index) {
    return json_number_value(json_array_get(list, index));
}

/* A track has a vertex at each border, so it is in one cell from each vertex to the next. Ground
 * that the fire has passed is safe, unless the crew is overrun there. */
static double least_lead_s(const drill *self, const json_t *track, map earliest, map working) {
    const json_t *times = json_object_get(json_object_get(track, "properties"), "times_s");
    const json_t *points = json_object_get(json_object_get(track, "geometry"), "coordinates");
    size_t count = json_array_size(times);
    require(count > 1);
    double least_s = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const json_t *from = json_array_get(points, i);
        const json_t *to = json_array_get(points, i + 1 < count ? i + 1 : i);
        uint32_t cell = 0;
        require(ef_grid_cell_at(&GRID, (item(from, 0) + item(to, 0)) / 2.0,
                                (item(from, 1) + item(to, 1)) / 2.0, &cell));
        if (fuel_of(self, cell) == CHAPARRAL && map_at(working, 0, cell) > item(times, i)) {
            double left_s = i + 1 < count ? item(times, i + 1) : END_S;
            least_s = fmin(least_s, map_at(earliest, 0, cell) - left_s);
        }
    }
    return least_s;
}

typedef struct {
    double least_lead_s;
    const char *orders;
} outcome;

static outcome assert_margin_is_kept(drill self) {
    const char *folder = run(&self);
    map working = map_read(folder, "arrival.tif", 1);
    map earliest = *self.uncertainty != '\0' ? map_read(folder, "envelope.tif", 4)
                                             : map_read(folder, "arrival.tif", 1);
    json_t *agents = json_load_file(test_format("%s/agents.geojson", folder), 0, NULL);
    const json_t *features = json_object_get(agents, "features");
    double least_s = INFINITY;
    for (size_t i = 0; i < json_array_size(features); i++) {
        const json_t *feature = json_array_get(features, i);
        const json_t *about = json_object_get(feature, "properties");
        if (strcmp(json_string_value(json_object_get(about, "kind")), "track") == 0 &&
            strcmp(json_string_value(json_object_get(about, "agent")), "tanker") != 0) {
            least_s = fmin(least_s, least_lead_s(&self, feature, earliest, working));
        }
    }
    json_decref(agents);
    free(working.values);
    free(earliest.values);
    if (least_s < MARGIN_S) {
        fail_msg("the closest crew was %.0f s ahead of the earliest front", least_s);
    }
    assert_near(run_number(folder, "overrun_agents"), 0.0, 0.0);
    const char *orders = test_read(test_format("%s/orders.csv", folder), NULL);
    const char *told = test_read(test_format("%s/agents.geojson", folder), NULL);
    assert_null(strstr(told, "by the forecast"));
    assert_null(strstr(told, "after it was there"));
    assert_int_equal(strstr(told, "close_call") != NULL, strstr(orders, "no way out") != NULL);
    return (outcome){least_s, orders};
}

static void crews_that_go_from_job_to_job_keep_the_margin(void **state) {
    (void)state;
    const char *quick = "count = 2; start = 300; line_rate = \"25 m/min\";";
    const char *slow = "count = 2; start = 300; line_rate = \"8 m/min\";";
    assert_margin_is_kept((drill){false, FUZZY, quick, "policy = \"nearest\";", EARLIEST});
    outcome lost = assert_margin_is_kept((drill){true, FUZZY, slow, "", EARLIEST HOUSE});
    assert_contains(lost.orders, ",replaced,");
    assert_true(lost.least_lead_s < INFINITY);
}

/* They finish hardly a cell, so no line holds the fire back from where they were. */
static void crews_that_a_deadline_stops_part_way_keep_the_margin(void **state) {
    (void)state;
    const char *crews = "count = 4; line_rate = \"60 m/min\"; rules = \"slow.fcl\"; margin = 0;";
    const drill drills[] = {
        {false, "", crews, "", HOUSE},
        {true, "", crews, "policy = \"nearest\";", ""},
        {false, FUZZY, crews, "replan = \"2 h\"; horizon = \"250 min\";", ""},
    };
    for (size_t i = 0; i < EF_COUNT(drills); i++) {
        outcome stopped = assert_margin_is_kept(drills[i]);
        assert_contains(stopped.orders, "came first");
        assert_true(stopped.least_lead_s < 4.0 * MARGIN_S);
    }
}

/* The manager last heard of the fire at 1,500 s, and the drop falls across the map behind its head.
 */
static void a_drop_that_came_too_late_is_not_counted_on(void **state) {
    (void)state;
    const char *agents = "line_rate = \"2 m/min\"; margin = 0; }, { name = \"tanker\"; kind = "
                         "\"tanker\"; x = 5; y = 705;\n"
                         "  drop_length = 1800; holds = 1e7; dries = \"9 h\";\n"
                         "  drops = ( { from = [5, 705]; to = [1795, 705]; time = 2700; } );";
    outcome late = assert_margin_is_kept((drill){
        false, "", agents, "policy = \"nearest\"; replan = 1400;", "results = { step = 1500; };"});
    assert_null(strstr(late.orders, ",abandoned,"));
}

/* Fire covers the whole map within this horizon. */
static void crews_with_no_refuge_go_where_the_fire_comes_last(void **state) {
    (void)state;
    const char *folder =
        run(&(drill){false, "", "margin = 0;", "replan = \"6 h\"; horizon = \"13 h\";", ""});
    const char *orders = test_read(test_format("%s/orders.csv", folder), NULL);
    assert_contains(orders, "no way out keeps the margin");
    assert_contains(orders, "LINESTRING (615 915, ");
    assert_near(run_number(folder, "overrun_agents"), 0.0, 0.0);
    assert_contains(test_read(test_format("%s/summary.json", folder), NULL),
                    "no way out kept the margin");
}

/* One crew starts far from the first fire, on plain chaparral. */
static const char *surprise(const char *crew, const char *second_fire) {
    return test_write(
        test_folder(), "surprise.cfg",
        test_format(
            "duration = 1700; landscape = { columns = 60; rows = 60; cell = 30; fuel = 4; };\n"
            "weather = { wind_speed = 1.5; wind_from = 270; moisture = { dead_1h = 6;\n"
            "  dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; }; };\n"
            "ignitions = ( { x = 1515; y = 315; }%s );\n"
            "agents = ( { name = \"crew\"; tactic = \"managed\"; margin = 0; %s } );\n"
            "manager = { policy = \"nearest\"; margin = %g; horizon = 4200; };\n",
            second_fire, crew, MARGIN_S));
}

/* The forecast cannot know of the second fire, which starts where the crew entered. */
static void tall_flames_on_a_crews_heels_are_told_everywhere(void **state) {
    (void)state;
    const char *folder = run_folder();
    const char *file = surprise("x = 1005; y = 915;", ", { x = 1005; y = 915; time = 400; }");
    test_result result = test_emberfed("run", file, "--out", folder, "--in-process");
    assert_status(result, 0);
    assert_contains(result.out, "overrun: 0.\nThe safety margin was NOT kept for 1 crew. The "
                                "closest was crew at ");
    json_t *summary = json_load_file(test_format("%s/summary.json", folder), 0, NULL);
    const json_t *call = json_array_get(json_object_get(summary, "close_calls"), 0);
    double time_s = json_number_value(json_object_get(call, "time_s"));
    double lead_s = json_number_value(json_object_get(call, "lead_s"));
    json_decref(summary);
    assert_near(time_s + lead_s, 400.0, 1.5);
    assert_true(time_s < 60.0);
    assert_contains(test_read(test_format("%s/agents.geojson", folder), NULL), "\"close_call\"");
    assert_contains(test_read(test_format("%s/report.html", folder), NULL),
                    "came to its ground 6 min after");
    result = test_emberfed("ensemble", file, "--members", "2", "--out", run_folder());
    assert_contains(result.out,
                    "overrun in 0 of 2 members, and the safety margin was NOT kept in 2.");
}

static void an_ensemble_tells_of_crews_that_are_overrun(void **state) {
    (void)state;
    const char *crews = "x = 15; y = 15; }, { name = \"post\"; x = 1575; y = 315; speed = 0;";
    test_result result =
        test_emberfed("ensemble", surprise(crews, ""), "--members", "2", "--out", run_folder());
    assert_contains(result.out, "Crews were overrun in 2 of 2 members.");
}

/* The run ends before the fire gets to where the crew enters, so only the forecast can tell. */
static void a_crew_that_enters_within_the_margin_is_told_of(void **state) {
    (void)state;
    test_result result = test_emberfed("run", surprise("x = 1575; y = 315;", ""), "--out",
                                       run_folder(), "--in-process", "--set", "duration=60");
    assert_contains(result.out, "The safety margin was NOT kept for 1 crew.");
    assert_contains(result.out, "by the forecast");
}

/* It starts on the crew's way to the first. No regular plan is due before the run ends. */
static void a_second_fire_brings_a_plan_at_once(void **state) {
    (void)state;
    const char *folder = run_folder();
    const char *file =
        surprise("x = 615; y = 1215; speed = 0.5;", ", { x = 1005; y = 795; time = 150; }");
    assert_status(test_emberfed("run", file, "--out", folder, "--in-process"), 0);
    const char *orders = test_read(test_format("%s/orders.csv", folder), NULL);
    assert_contains(orders, "\n151,2,crew,");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(crews_that_go_from_job_to_job_keep_the_margin),
        cmocka_unit_test(crews_that_a_deadline_stops_part_way_keep_the_margin),
        cmocka_unit_test(a_drop_that_came_too_late_is_not_counted_on),
        cmocka_unit_test(crews_with_no_refuge_go_where_the_fire_comes_last),
        cmocka_unit_test(tall_flames_on_a_crews_heels_are_told_everywhere),
        cmocka_unit_test(an_ensemble_tells_of_crews_that_are_overrun),
        cmocka_unit_test(a_crew_that_enters_within_the_margin_is_told_of),
        cmocka_unit_test(a_second_fire_brings_a_plan_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
