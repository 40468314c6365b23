#include "emberfed/memory.h"
#include "tests/scenario/fixture.h"

/* Down the middle of column 5, through the three rows at the top. */
#define ROAD "{\"type\": \"LineString\", \"coordinates\": [[165, 235], [165, 155]]}"
#define BLOCK                                                                                      \
    "{\"type\": \"Polygon\", \"coordinates\": "                                                    \
    "[[[125, 95], [265, 95], [265, 235], [125, 235], [125, 95]]]}"

static json_t *cells_of_first(void) {
    return json_object_get(json_array_get(test_member("recorder", "places"), 0), "cells");
}

static void a_place_that_can_burn_is_its_own_cells(void **state) {
    (void)state;
    test_load(FIRE, "places=({ name = \"farm\"; x = 105; y = 165; })");
    assert_json(test_member("recorder", "places"), "[{'name': 'farm', 'cells': [23]}]");
    const ef_scenario *scenario =
        test_load(FIRE, "places=({ name = \"farm\"; x = 15; y = 165; radius = 35; })");
    assert_json(cells_of_first(), "[10, 20, 21, 30]");
    assert_contains(ef_scenario_description(scenario), "farm: x 15, y 165, radius 35 m");
}

static void a_place_that_cannot_burn_is_reached_through_the_cells_beside_it(void **state) {
    (void)state;
    test_write(test_here(), "road.geojson", ROAD);
    test_load(FIRE, "places=({ name = \"road\"; file = \"road.geojson\"; })");
    assert_json(cells_of_first(), "[5, 15, 25]");
    test_load(FIRE, "places=({ name = \"road\"; file = \"road.geojson\"; })",
              "barriers=({ file = \"road.geojson\"; })");
    assert_json(cells_of_first(), "[4, 6, 14, 16, 24, 26, 34, 35, 36]");
}

static void a_wrong_place_is_one_fault_with_its_cause(void **state) {
    (void)state;
    test_write(test_here(), "block.geojson", BLOCK);
    static const char *const cases[][2] = {
        {"places=({ x = 5; y = 5; })", "places[0].name: is missing"},
        {"places=({ name = \"a\"; })", "has no position"},
        {"places=({ name = \"a\"; x = 5; y = 500; })", "is off the map"},
        {"places=({ name = \"a\"; x = 5; y = 5; radius = -1; })", "out of range"},
        {"places=({ name = \"a\"; file = \"block.geojson\"; radius = 9; })", "remove one"},
        {"places=({ name = \"a\"; x = 195; y = 165; })", "nothing in or beside it can burn"},
        {"places=({ name = \"a\"; x = 5; y = 5; }, { name = \"a\"; x = 9; y = 9; })", "is taken"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        const char *message =
            test_refusal(FIRE "barriers = ({ file = \"block.geojson\"; });", cases[i][0]);
        assert_contains(message, cases[i][1]);
        assert_int_equal(test_line_count(message), 1);
    }
}

int test_places(void) {
    const struct CMUnitTest tests[] = {
        scenario_test(a_place_that_can_burn_is_its_own_cells),
        scenario_test(a_place_that_cannot_burn_is_reached_through_the_cells_beside_it),
        scenario_test(a_wrong_place_is_one_fault_with_its_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
