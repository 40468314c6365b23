#include <math.h>
#include <stdlib.h>

#include "emberfed/memory.h"
#include "tests/federation/maps.h"
#include "tests/federation/runs.h"

enum {
    EARLIEST,
    CORE_START,
    CORE_END,
    LATEST,
    BANDS,
};

/* Hills under a wind that turns through north, with every kind of fuzzy input. */
static const char *hills(void) {
    const char *folder = test_folder();
    test_write(folder, "wind.csv", "time,wind_speed,wind_from\n0,5,330\n2400,7,355\n4800,4,30\n");
    return test_write(
        folder, "hills.cfg",
        "duration = \"2 h\";\n"
        "landscape = { generate = \"hills\"; seed = 2; columns = 120; rows = 120; cell = 30; };\n"
        "weather = { file = \"wind.csv\"; uncertainty = { wind_speed = \"20 %\"; wind_from = 15; "
        "};\n"
        "  moisture = { dead_1h = [3, 4, 5, 7]; dead_10h = 6; dead_100h = 7; herb = \"about 40\";\n"
        "    woody = 70; }; };\n"
        "ignitions = ( { x = 1800; y = 2700; time = \"between 0 and 5 min\"; } );\n"
        "places = ( { name = \"camp\"; x = 1800; y = 2600; radius = 60; } );\n");
}

static const char *run_hills(const char *setting) {
    const char *folder = run_folder();
    assert_status(test_emberfed("run", hills(), "--in-process", "--out", folder, "--set", setting),
                  0);
    return folder;
}

static const char *usual_run(void) {
    static const char *folder;
    folder = folder != NULL ? folder : run_hills("confidence=0.5");
    return folder;
}

/* How many cells `early` reaches after `late` does, by more than a share. */
static size_t count_inversions(map early, size_t early_band, map late, size_t late_band,
                               float share) {
    size_t count = 0;
    for (size_t cell = 0; cell < early.cell_count; cell++) {
        count += map_at(early, early_band, cell) > map_at(late, late_band, cell) * (1.0F + share);
    }
    return count;
}

static void the_bands_are_ordered_and_hold_the_working_front(void **state) {
    (void)state;
    map envelope = map_read(usual_run(), "envelope.tif", BANDS);
    map arrival = map_read(usual_run(), "arrival.tif", 1);
    for (size_t band = EARLIEST; band < LATEST; band++) {
        assert_int_equal(count_inversions(envelope, band, envelope, band + 1, 0.0F), 0);
        require(count_inversions(envelope, band + 1, envelope, band, 0.0F) > 50);
    }
    assert_int_equal(count_inversions(envelope, EARLIEST, arrival, 0, 0.0F), 0);
    assert_int_equal(count_inversions(arrival, 0, envelope, LATEST, 0.0F), 0);
    free(envelope.values);
    free(arrival.values);
}

/* Of 12 members, the outer percentiles are the first and the last to arrive. */
static void ensemble_members_lie_inside_the_envelope(void **state) {
    (void)state;
    const char *folder = run_folder();
    assert_status(test_emberfed("ensemble", hills(), "--members", "12", "--out", folder), 0);
    map envelope = map_read(usual_run(), "envelope.tif", BANDS);
    map members = map_read(folder, "arrival_percentiles.tif", 5);
    require(count_inversions(members, 4, members, 0, 0.1F) > 50);
    assert_int_equal(count_inversions(envelope, EARLIEST, members, 0, 0.0F), 0);
    assert_int_equal(count_inversions(members, 4, envelope, LATEST, 0.0F), 0);
    free(envelope.values);
    free(members.values);
}

static void confidence_moves_the_working_front_from_early_to_late(void **state) {
    (void)state;
    double middle = run_number(usual_run(), "burned_cells");
    require(run_number(run_hills("confidence=0.1"), "burned_cells") > 1.1 * middle);
    require(run_number(run_hills("confidence=0.9"), "burned_cells") < 0.9 * middle);
}

static void every_layout_gives_the_same_results(void **state) {
    (void)state;
    const char *spread = run_folder();
    const char *lockstep = run_folder();
    test_result result = test_emberfed("run", hills(), "--out", spread);
    assert_contains(result.out, "Arrival at camp: earliest ");
    assert_contains(result.out, " min; validity ");
    assert_status(test_emberfed("run", hills(), "--lockstep", "--out", lockstep), 0);
    assert_same_results(usual_run(), spread);
    assert_same_results(usual_run(), lockstep);
}

/* Short grass does not burn at 12 % of dead moisture or more. */
static void a_slow_end_that_cannot_spread_arrives_never(void **state) {
    (void)state;
    const char *scenario = run_scenario("places = ( { name = \"near\"; x = 460; y = 600; },"
                                        "{ name = \"upwind\"; x = 10; y = 10; } );");
    test_result result = test_emberfed("run", scenario, "--in-process", "--out", run_folder(),
                                       "--set", "weather.moisture.dead_1h=[4, 6, 14]");
    assert_status(result, 0);
    assert_contains(result.out, " min, latest never; validity");
    assert_contains(result.out,
                    "upwind: earliest not by 30 min, expected not by 30 min, latest never.\n");
    result = test_emberfed("run", scenario, "--in-process", "--out", run_folder(), "--set",
                           "weather.moisture.dead_1h=[13, 14, 15]");
    assert_contains(result.out, "near: earliest never, expected never, latest never.\n");
}

static void fuel_that_a_table_dries_after_the_run_is_not_safe_for_ever(void **state) {
    (void)state;
    const char *table = test_write(test_folder(), "damp.csv", "time,dead_1h\n0,20\n7200,4\n");
    test_result result =
        test_emberfed("run", run_scenario("places = ( { name = \"near\"; x = 460; y = 600; } );"),
                      "--in-process", "--out", run_folder(), "--set",
                      test_format("weather.file=%s", table), "--set", "weather.wind_speed=about 5");
    assert_contains(result.out,
                    "earliest not by 30 min, expected not by 30 min, latest not by 30 min.");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_bands_are_ordered_and_hold_the_working_front),
        cmocka_unit_test(ensemble_members_lie_inside_the_envelope),
        cmocka_unit_test(confidence_moves_the_working_front_from_early_to_late),
        cmocka_unit_test(every_layout_gives_the_same_results),
        cmocka_unit_test(a_slow_end_that_cannot_spread_arrives_never),
        cmocka_unit_test(fuel_that_a_table_dries_after_the_run_is_not_safe_for_ever),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
