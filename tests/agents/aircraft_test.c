#include <stdlib.h>

#include "tests/agents/field.h"

/* Where the head fire, unhindered, has run 600 m. */
static const size_t BEYOND = 19 * 40 + 23;

static const char *run_with(const char *aircraft) {
    return field_run("wind_speed = 2; wind_from = 270;",
                     test_format("duration = \"90 min\"; ignitions = ( { x = 105; y = 615; } );"
                                 "landscape = { columns = 40; rows = 40; cell = 30; fuel = 1; };"
                                 "agents = ( { name = \"t\"; speed = 50; %s } );",
                                 aircraft));
}

/* One load wets a column of cells right across the map. */
static double arrival_behind_s(double coverage_l_m2, const char *dries) {
    const char *folder = run_with(
        test_format("kind = \"tanker\"; x = 405; y = 0; drop_length = 1200; drop_width = 20;"
                    "load = %f; holds = 500; dries = \"%s\";"
                    "drops = ( { from = [405, 0]; to = [405, 1200]; } );",
                    coverage_l_m2 * 1200.0 * 20.0, dries));
    map arrivals = map_read(folder, "arrival.tif", 1);
    double arrival_s = map_at(arrivals, 0, BEYOND);
    free(arrivals.values);
    return arrival_s;
}

static void a_heavy_drop_holds_the_fire(void **state) {
    (void)state;
    require(isinf(arrival_behind_s(1.0, "2 h")));
}

static void a_light_drop_slows_the_fire_by_what_it_holds(void **state) {
    (void)state;
    double slowed_m_s = FIELD_WINDY_M_S * (1.0 - 0.7 * 500.0 / FIELD_WINDY_KW_M);
    assert_near(arrival_behind_s(0.7, "2 h"), 570.0 / FIELD_WINDY_M_S + 30.0 / slowed_m_s, 10.0);
}

static void the_fire_goes_on_when_the_drop_has_dried(void **state) {
    (void)state;
    assert_near(arrival_behind_s(1.0, "30 min"), 24.0 + 1800.0 + 315.0 / FIELD_WINDY_M_S, 10.0);
}

static void a_long_drop_takes_a_load_for_each_length_with_a_trip_to_base(void **state) {
    (void)state;
    const char *folder =
        run_with("kind = \"tanker\"; x = 900; y = 0; base = [900, -5000]; reload = 600;"
                 "load = \"3000 gal\"; drop_length = 300;"
                 "drops = ( { from = [900, 100]; to = [900, 600]; time = 60; } );");
    assert_int_equal(field_count(folder, "t", "drop"), 2);
    assert_near(field_number(folder, "t", "drop", 0, "time_s"), 68.0, 1e-3);
    assert_near(field_number(folder, "t", "drop", 1, "time_s"), 68.0 + 216.0 + 600.0 + 4.0, 1e-3);
    assert_near(field_number(folder, "t", "drop", 1, "length_m"), 200.0, 0.0);
    assert_near(field_number(folder, "t", "drop", 1, "volume_l"), 11356.0, 0.0);
    assert_near(field_last_fix(folder, "t").y_m, -5000.0, 0.0);
    assert_contains(field_text(folder, "timeline.csv"), ",0,2,2,270,");
}

static void a_helicopter_refills_at_the_nearer_water_with_fuzzy_stamps(void **state) {
    (void)state;
    const char *folder = run_with("kind = \"helicopter\"; x = 900; y = 100; base = [900, -5000];"
                                  "water = ( [0, 0], [900, 660] ); refill = [30, 60, 90];"
                                  "drops = ( { from = [900, 100]; to = [900, 220]; } );");
    double second_s = (120.0 + 2.0 * 500.0) / 50.0 + 60.0;
    assert_near(field_number(folder, "t", "drop", 1, "time_s"), second_s, 1e-3);
    json_t *last = field_last_message(folder, "ffAction", "WET");
    const json_t *interval = json_object_get(last, "interval");
    assert_near(json_number_value(json_array_get(interval, 0)), second_s - 30.0, 1e-6);
    assert_near(json_number_value(json_array_get(interval, 3)), second_s + 30.0, 1e-6);
    json_decref(last);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_heavy_drop_holds_the_fire),
        cmocka_unit_test(a_light_drop_slows_the_fire_by_what_it_holds),
        cmocka_unit_test(the_fire_goes_on_when_the_drop_has_dried),
        cmocka_unit_test(a_long_drop_takes_a_load_for_each_length_with_a_trip_to_base),
        cmocka_unit_test(a_helicopter_refills_at_the_nearer_water_with_fuzzy_stamps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
