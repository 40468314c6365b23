/* Whole runs of the zone model. */
#include <math.h>
#include <string.h>

#include "emberfed/memory.h"
#include "tests/federation/runs.h"

#define PAPER test_source("configs/zones.cfg")
#define RULES test_source("configs/zones-rules.cfg")
#define ZONES "federates[0].settings.zones"
#define WINDS "federates[1].settings.winds"
#define DEGREE (M_PI / 180.0)
#define FOUR(...) ((const double[]){__VA_ARGS__})

static json_t *read_json(const char *folder, const char *name) {
    json_t *json = json_loads(test_read(test_format("%s/%s", folder, name), NULL), 0, NULL);
    require(json != NULL);
    return json;
}

static void assert_four(const json_t *object, const char *key, const double *expected,
                        double tolerance) {
    const json_t *list = json_object_get(object, key);
    assert_int_equal(json_array_size(list), 4);
    for (size_t i = 0; i < 4; i++) {
        assert_near(json_number_value(json_array_get(list, i)), expected[i], tolerance);
    }
}

static double number(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

static void the_papers_case_gives_its_table(void **state) {
    (void)state;
    static const struct {
        double y[4];
        double distance[4];
        double time[4];
        double scheduled;
        double membership;
    } table[] = {
        {{68.74, 80, 80, 93.42},
         {91.38, 98.99, 98.99, 108.90},
         {9.07, 20.37, 20.37, 40.33},
         16.95,
         0.70},
        {{119.08, 140, 140, 164.93},
         {78.32, 84.85, 84.85, 93.34},
         {44.50, 94.28, 94.28, 172.86},
         75.44,
         0.62},
        {{119.08, 145.25, 145.25, 175.51},
         {60, 60.23, 60.23, 60.93},
         {10.71, 23.90, 23.90, 48.35},
         20.39,
         0.73},
    };
    const char *out = run_folder();
    test_result result = test_emberfed("run", PAPER, "--out", out);
    assert_status(result, 0);
    json_t *legs = read_json(out, "zones.json");
    assert_int_equal(json_array_size(legs), EF_COUNT(table));
    double clock_h = 0.0;
    for (size_t i = 0; i < EF_COUNT(table); i++) {
        const json_t *leg = json_array_get(legs, i);
        assert_four(leg, "y", table[i].y, 0.006);
        assert_four(leg, "distance", table[i].distance, 0.006);
        assert_four(leg, "time", table[i].time, 0.006);
        assert_near(number(leg, "scheduled"), table[i].scheduled, 0.006);
        assert_near(number(leg, "membership"), table[i].membership, 0.006);
        clock_h += number(leg, "scheduled");
        assert_near(number(leg, "scheduled_arrival"), clock_h, 1e-8);
    }
    const double whole_s[] = {64.3 * 3600, 138.6 * 3600, 138.6 * 3600, 261.5 * 3600};
    const double validity = (0.70 + 0.62 + 0.73) / 3;
    json_t *summary = read_json(out, "summary.json");
    assert_four(summary, "closing_interval_s", whole_s, 180);
    assert_near(number(summary, "validity"), validity, 0.005);
    assert_contains(result.out, "and 261 h 32 min (core 138 h 33 min); validity 0.68.");
    assert_contains(test_read(test_format("%s/zones.svg", out), NULL), ">coefficient 1.8<");

    const char *halt = strstr(test_emberfed("trace", out).out, "left the map");
    require(halt != NULL);
    while (halt[-1] != '\n') {
        halt--;
    }
    json_t *line = json_loads(halt, JSON_DISABLE_EOF_CHECK, NULL);
    assert_four(line, "interval", whole_s, 180);
    assert_near(number(line, "validity"), validity, 0.005);
    json_decref(line);
    json_decref(summary);
    json_decref(legs);
}

/* The paper's scenario with these zones and winds, from (0, 0), at a crisp share of 10 %. */
static test_result run_layout(const char *out, const char *zones, const char *winds) {
    test_result result =
        test_emberfed("run", PAPER, "--out", out, "--in-process", "--set",
                      test_format(ZONES "=(%s)", zones), "--set", test_format(WINDS "=(%s)", winds),
                      "--set", "federates[2].settings={x=0; y=0; share=10;}");
    assert_status(result, 0);
    return result;
}

#define ZONE(name, corners) "{name=\"" name "\"; coefficient=1; corners=(" corners ");}"
#define WIND(name, more) "{zone=\"" name "\"; wind_speed=\"10 km/h\"; " more ";}"
#define WEDGE ZONE("a", "[0,0],[1000,0],[0,1000]")

/* Where a heading from (0, 0) meets x + y = 1 km. */
static double wedge_x(double heading_deg) {
    return 1.0 / (1.0 + tan(heading_deg * DEGREE));
}

/* The first border is square to the heading 45, inside the range; the second fan passes a corner.
 */
static void slanted_borders_agree_with_geometry(void **state) {
    (void)state;
    const char *out = run_folder();
    run_layout(out, WEDGE "," ZONE("b", "[0,1000],[0,1500],[1500,1500],[1500,0],[1000,0]"),
               WIND("a", "heading=[20,30,40,70]") "," WIND("b", "wind_from=\"about SW\""));
    json_t *legs = read_json(out, "zones.json");
    assert_int_equal(json_array_size(legs), 2);
    const json_t *leg = json_array_get(legs, 0);
    const double first[] = {M_SQRT1_2, M_SQRT1_2 / cos(5 * DEGREE), M_SQRT1_2 / cos(15 * DEGREE),
                            M_SQRT1_2 / cos(25 * DEGREE)};
    assert_four(leg, "distance", first, 1e-9);
    assert_four(leg, "time", first, 1e-9); /* at 1 km/h */
    assert_four(leg, "x", FOUR(wedge_x(70), wedge_x(40), wedge_x(30), wedge_x(20)), 1e-9);
    leg = json_array_get(legs, 1);
    double x = wedge_x(20);
    assert_four(leg, "distance",
                FOUR((1.5 - x) / cos(30 * DEGREE), (1.5 - wedge_x(30)) * M_SQRT2,
                     (1.5 - wedge_x(40)) * M_SQRT2, hypot(1.5 - x, 0.5 + x)),
                1e-9);
    assert_four(leg, "y",
                FOUR(1 - x + (1.5 - x) * tan(30 * DEGREE), 2.5 - 2 * wedge_x(30),
                     2.5 - 2 * wedge_x(40), 1.5),
                1e-9);
    json_decref(legs);
}

#define SQUARE ZONE("a", "[0,0],[1000,0],[1000,1000],[0,1000]")
#define EAST ZONE("east", "[1000,0],[3000,0],[3000,1000],[1000,1000]")
#define NORTH ZONE("north", "[0,1000],[500,1000],[900,1000],[900,1500],[0,1500]")

static void a_fan_that_splits_covers_both_zones(void **state) {
    (void)state;
    const char *out = run_folder();
    run_layout(out, SQUARE "," EAST "," NORTH,
               WIND("a", "heading=[10,20,60]") "," WIND("east", "heading=0") "," WIND(
                   "north", "heading=90"));
    json_t *legs = read_json(out, "zones.json");
    assert_four(json_array_get(legs, 1), "distance", FOUR(0.5, 2, 2, 2), 1e-9);
    assert_int_equal(json_array_size(json_object_get(json_array_get(legs, 1), "zones")), 2);
    json_decref(legs);
}

static void a_halt_says_why_and_names_what_goes_on(void **state) {
    (void)state;
    test_result result =
        run_layout(run_folder(), SQUARE "," NORTH,
                   WIND("a", "heading=[10,20,60]") "," WIND("north", "heading=90"));
    assert_contains(result.out, "the front left the map.\nLess likely paths go on into \"north\"");
    result = run_layout(run_folder(), SQUARE "," EAST,
                        WIND("a", "heading=20") "," WIND("east", "heading=180"));
    assert_contains(result.out, "Legs across zones: 1; the front stalled.");
    assert_null(strstr(result.out, "validity")); /* all was crisp */
    result = test_emberfed("run", PAPER, "--out", run_folder(), "--in-process", "--set",
                           "duration=\"20 h\"");
    assert_contains(result.out, "Legs across zones: 1; the front is under way.");
}

#define QUARTER(name, x, y) ZONE(name, "[0,0],[" #x ",0],[0," #y "]")

static void winds_that_go_round_end_the_run(void **state) {
    (void)state;
    const char *zones = ZONES "=(" QUARTER("a", 90, 90) "," QUARTER("b", -90, 90) "," QUARTER(
        "c", -90, -90) "," QUARTER("d", 90, -90) ")";
    const char *winds = WINDS "=(" WIND("a", "heading=135") "," WIND("b", "heading=225") "," WIND(
        "c", "heading=315") "," WIND("d", "heading=45") ")";
    test_result result =
        test_emberfed("run", PAPER, "--out", run_folder(), "--in-process", "--set", zones, "--set",
                      winds, "--set", "federates[2].settings={x=20; y=20;}");
    assert_status(result, 2);
    assert_contains(result.err, "round and round");
}

/* configs/spread.fcl by hand, for the paper's first zone: a weighted mean of the inputs' degrees.
 */
static double rate_km_h(double wind_km_h, double share) {
    double votes = 2 * 0.7 + 1.6 / 3 + 0.6 + 28.0 / 40 + wind_km_h / 90;
    return wind_km_h * share * (0.1 + 2.6 * votes / 6);
}

static void coefficients_come_from_the_fis_service_on_every_layout(void **state) {
    (void)state;
    const char *out = run_folder();
    assert_status(test_emberfed("run", RULES, "--out", out), 0);
    json_t *legs = read_json(out, "zones.json");
    const json_t *leg = json_array_get(legs, 0);
    const double rates[] = {rate_km_h(70, 0.08), rate_km_h(60, 0.045), rate_km_h(60, 0.045),
                            rate_km_h(50, 0.03)};
    double hours[4];
    for (size_t i = 0; i < 4; i++) {
        hours[i] =
            json_number_value(json_array_get(json_object_get(leg, "distance"), i)) / rates[i];
    }
    assert_four(leg, "time", hours, 1e-9);
    assert_near(rates[1] / (60 * 0.045), 1.8, 0.02);
    json_decref(legs);
    const char *const layouts[] = {"--in-process", "--lockstep"};
    for (size_t i = 0; i < EF_COUNT(layouts); i++) {
        const char *other = run_folder();
        assert_status(test_emberfed("run", RULES, "--out", other, layouts[i]), 0);
        assert_same_results(out, other);
    }
}

static void a_bad_layout_is_refused_with_its_place_and_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {ZONES "[0].corners=([0,0],[9,9],[0,0])", "zones[0].corners: has 2 different corners"},
        {ZONES "[0].corners=([0,0],[9,9],[9,0],[0,9])", "meets itself at (4.5, 4.5) m"},
        {ZONES "[0].corners=([0,0],[5,0],[9,0])", "meets itself"},
        {ZONES "[0].corners=([0,0],[5],[9,0])", "corners[1]: is not a corner"},
        {ZONES "[0].corners=([0,0],[90000,5000],[0,90000])",
         "\"west\" and \"middle\": they overlap"},
        {ZONES "[0].corners=([90000,900],[95000,900],[90000,9000])", "they overlap"},
        {ZONES "[0].corners=([80000,0],[140000,0],[140000,200000],[80000,200000])", "they overlap"},
        {ZONES "[0].corners=([0,0],[79990,9000],[0,90000])", "misses the other's border by 10 m"},
        {ZONES "[0].name=east", "another zone is named \"east\""},
        {ZONES "[0].coefficient=[0,1,2]", "out of range"},
        {ZONES "[0].slope=5", "slope: is not used where a coefficient is given"},
        {ZONES "[0]={name=\"west\"; corners=([0,0],[9,0],[0,9]);}", "has no coefficient"},
        {ZONES "=()", "has 0 zones"},
        {WINDS "[0].zone=wets", "did you mean west?"},
        {WINDS "[0].zone=east", "the zone \"west\" has no wind"},
        {WINDS "[0].heading=\"about NE\"", "not by the compass"},
        {WINDS "[0].wind_from=90", "either heading or wind_from"},
        {WINDS "[0].wind_speed=[9,5,7]", "out of order"},
        {"federates[2].settings.x=-5", "zones.cfg:28: federates[2].settings: the start"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        test_result result = test_emberfed("check", PAPER, "--set", cases[i][0]);
        assert_status(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
}

static void a_missing_coupling_fails_the_run(void **state) {
    (void)state;
    test_result result =
        test_emberfed("run", PAPER, "--out", run_folder(), "--in-process", "--set",
                      "couplings[2]={from=\"weather.winds\"; to=\"ground.winds\";}");
    assert_status(result, 2);
    assert_contains(result.err, "propagation: nothing came to its input winds");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_papers_case_gives_its_table),
        cmocka_unit_test(slanted_borders_agree_with_geometry),
        cmocka_unit_test(a_fan_that_splits_covers_both_zones),
        cmocka_unit_test(a_halt_says_why_and_names_what_goes_on),
        cmocka_unit_test(winds_that_go_round_end_the_run),
        cmocka_unit_test(coefficients_come_from_the_fis_service_on_every_layout),
        cmocka_unit_test(a_bad_layout_is_refused_with_its_place_and_cause),
        cmocka_unit_test(a_missing_coupling_fails_the_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
