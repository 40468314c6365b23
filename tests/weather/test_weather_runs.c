/* Whole runs on FARSITE's files, moistures by fuel and wind grids. */
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "emberfed/surface.h"
#include "tests/federation/maps.h"
#include "tests/federation/runs.h"

enum {
    COLUMNS = 60,
    ROWS = 21,
    CELL_M = 30,
    LIT_COLUMN = 10,
    LIT_CELL = ROWS / 2 * COLUMNS + LIT_COLUMN,
};

#define PLAIN "landscape={ columns = 60; rows = 21; cell = 30; fuel = 1; }"
#define GRIDDED                                                                                    \
    "weather.wind_grids=( { speed = \"v.asc\"; direction = \"d.asc\"; speed_unit = \"km/h\"; } )"
#define UNCERTAIN "weather.uncertainty={ wind_speed = \"20 %\"; wind_from = 15; }"
#define STEADY "weather.wind_speed=2", "weather.wind_from=270"

static const ef_moisture usual = {6, 7, 8, 60, 90};

static const char *write_scenario(const char *folder) {
    return test_write(folder, "fire.cfg",
                      "start = \"2026-08-01T12:00\"; duration = \"2 h\";\n" PLAIN ";\n"
                      "weather = { wind_height = \"midflame\"; moisture = { dead_1h = 6; "
                      "dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; }; };\n"
                      "ignitions = ( { x = 315; y = 315; } );\n");
}

/* Runs a scenario with overrides, and returns the folder of its results. */
static const char *run_list(const char *scenario, const char *const *settings) {
    const char *out = run_folder();
    const char *words[32] = {test_program("emberfed"), "run",   scenario,
                             "--in-process",           "--out", out};
    for (size_t count = 6; *settings != NULL; settings++) {
        words[count++] = "--set";
        words[count++] = *settings;
    }
    assert_status(test_wait(test_start(words)), 0);
    return out;
}
#define run(folder, ...) run_list(write_scenario(folder), (const char *const[]){__VA_ARGS__, NULL})

/* A raster on the landscape's own grid, with one value in each half. */
static void write_halves(const char *folder, const char *name, double west, double east) {
    ef_buffer text = {0};
    ef_buffer_print(&text, "ncols %d\nnrows %d\nxllcorner 0\nyllcorner 0\ncellsize %d\n", COLUMNS,
                    ROWS, CELL_M);
    for (int cell = 0; cell < COLUMNS * ROWS; cell++) {
        ef_buffer_print(&text, "%g%c", cell % COLUMNS < COLUMNS / 2 ? west : east,
                        cell % COLUMNS == COLUMNS - 1 ? '\n' : ' ');
    }
    test_write(folder, name, text.text);
    free(text.text);
}

/* One value, in cells larger than the landscape's and set off from them. */
static void write_coarse(const char *folder, const char *name, double value) {
    test_write(
        folder, name,
        test_format("ncols 2\nnrows 1\nxllcorner -70\nyllcorner -110\ncellsize 1000\n%g %g\n",
                    value, value));
}

static void assert_same_maps(const char *first, const char *second, const char *name, int bands,
                             double share) {
    map a = map_read(first, name, bands);
    map b = map_read(second, name, bands);
    size_t reached = 0;
    for (size_t i = 0; i < a.cell_count * (size_t)bands; i++) {
        if (isfinite(a.values[i]) || isfinite(b.values[i])) {
            assert_near(a.values[i], b.values[i], share * b.values[i]);
            reached++;
        }
    }
    assert_true(reached > 100);
    free(a.values);
    free(b.values);
}

static ef_head_fire head_of(int32_t fuel, ef_moisture moisture, double midflame_m_s) {
    ef_fuel_bed bed = ef_fuel_bed_at(ef_fuel_standard(fuel), &moisture);
    return ef_surface_head(&bed, &(ef_site){.midflame_m_s = midflame_m_s}, true);
}

/* Due east of the ignition, the fire takes the time of each half at that half's rate. */
static void assert_two_rates(const char *out, double west_m_s, double east_m_s, int east_cells) {
    map arrival = map_read(out, "arrival.tif", 1);
    int west_cells = COLUMNS / 2 - LIT_COLUMN;
    double border_s = (west_cells - 0.5) * CELL_M / west_m_s;
    double beyond_s = border_s + (east_cells + 0.5) * CELL_M / east_m_s;
    assert_near(map_at(arrival, 0, LIT_CELL + 10), 10 * CELL_M / west_m_s, 0.01);
    assert_near(map_at(arrival, 0, (size_t)LIT_CELL + (size_t)(west_cells + east_cells)), beyond_s,
                1e-4 * beyond_s);
    free(arrival.values);
}

/* ---- FARSITE's files ---- */

static void the_panther_files_drive_a_fire_on_salmon(void **state) {
    (void)state;
    const char *from = test_shared("landscapes/panther-weather");
    const char *scenario =
        test_write(test_folder(), "salmon.cfg",
                   test_format("start = \"2013-05-01T10:00\"; duration = \"4 h\";\n"
                               "landscape = { file = \"%s\"; };\n"
                               "weather = { file = \"%s/test1177973.raws\";\n"
                               "  moisture = { file = \"%s/newfms_custfmd_fmp5.fms\"; }; };\n"
                               "forest = { custom_fuel_file = \"%s/custom_fuels.FMD\"; };\n"
                               "ignitions = ( { x = 267443; y = 4993620; } );\n",
                               test_shared("landscapes/salmon-id/salmon.lcp"), from, from, from));
    double hourly = run_number(run_list(scenario, (const char *const[]){NULL}), "burned_cells");
    const char *const daily[] = {
        test_format("weather.file=\"%s/test1177973_RAWStoWeather.wtr\"", from),
        test_format("weather.wind_file=\"%s/test1177973_RAWStoWind.wnd\"", from), NULL};
    assert_true(hourly > 1000);
    /* The daily files were made from the stream. */
    assert_near(run_number(run_list(scenario, daily), "burned_cells") / hourly, 1, 0.1);
}

/* As Notepad's "Unicode", with no end to the last line. The text is ASCII. */
static void write_utf16(const char *folder, const char *name, const char *text) {
    FILE *file = fopen(test_format("%s/%s", folder, name), "wb");
    require(file != NULL);
    fputs("\xff\xfe", file);
    for (; text[1] != '\0'; text++) {
        if (*text == '\n') {
            fwrite("\r", 1, 2, file);
        }
        fwrite((char[]){*text, '\0'}, 1, 2, file);
    }
    require(fclose(file) == 0);
}

/* The wind at 10 m is 1.15 times that at 20 ft, so 10 mph there is 18.507456 km/h here. */
static void metric_files_in_utf16_burn_as_clean_english_ones(void **state) {
    (void)state;
    const char *english = test_folder();
    test_write(
        english, "été 1.wxs",
        "RAWS_UNITS: English\n2026 8 1 1100 59 60 0 5 250 0\n2026 8 1 1200 77 25 0.01 10 270 0\n"
        "2026 8 1 1300 86 15 0 15 280 0\n");
    test_write(english, "a.fms", "0 9 9 9 90 90\n14 5 6 7 45 80\n");
    test_write(english, "a.fmd",
               "ENGLISH\n14 CG 1 0 0 2 0 dynamic 3048 1524 0 2 20 8000 8000 Grass\n");
    const char *metric = test_folder();
    write_utf16(
        metric, "été 1.wxs",
        "RAWS_UNITS: Metric\n2026 8 1 1100 15 60 0 9.253728 250 0\n"
        "2026 8 1 1200 25 25 0.254 18.507456 270 0\n2026 8 1 1300 30 15 0 27.761184 280 0\n");
    write_utf16(metric, "a.fms", "0;9;9;9;90;90\n14;5;6;7;45;80\n");
    write_utf16(
        metric, "a.fmd",
        "METRIC\n14 CG 2,2417023 0 0 4,4834046 0 dynamic 100 50 0 60,96 20 18608 18608 Grass\n");
#define FILES                                                                                      \
    "weather={ file = \"été 1.wxs\"; moisture = { file = \"a.fms\"; }; }", "landscape.fuel=14",    \
        "forest.custom_fuel_file=a.fmd"
    assert_same_maps(run(metric, FILES), run(english, FILES), "arrival.tif", 1, 1e-5);
}

static void each_fuel_burns_at_its_own_moisture(void **state) {
    (void)state;
    const char *folder = test_folder();
    write_halves(folder, "fuel.asc", 1, 3);
    test_write(folder, "a.fms", "0 3 4 5 60 90\n3 12 13 14 60 90\n");
    const char *out = run(folder, "landscape={ fuel = \"fuel.asc\"; }", STEADY,
                          "weather.moisture={ file = \"a.fms\"; }");
    assert_two_rates(out, head_of(1, (ef_moisture){3, 4, 5, 60, 90}, 2).rate_m_s,
                     head_of(3, (ef_moisture){12, 13, 14, 60, 90}, 2).rate_m_s, 20);
}

static void a_fuels_own_moisture_is_uncertain_and_follows_the_air_like_any(void **state) {
    (void)state;
    const char *folder = test_folder();
    test_write(folder, "air.csv", "time,temp,rh\n0,30,15\n3600,20,40\n");
#define FOLLOWED                                                                                   \
    STEADY, "weather.file=air.csv", "weather.uncertainty={ moisture = { dead_1h = 1; }; }"
    assert_same_maps(
        run(folder, FOLLOWED, "weather.moisture.fuels=( { fuel = 1; dead_1h = [7, 8, 10]; } )"),
        run(folder, FOLLOWED, "weather.moisture.dead_1h=[7, 8, 10]"), "envelope.tif", 4, 0);
}

/* Under a clear sky, fuel in air of 77 F and 40 % is at 102 F and 30 %, and so holds 5.52 %. */
static void fuel_in_the_sun_burns_at_its_own_equilibrium(void **state) {
    (void)state;
    const char *folder = test_folder();
    test_write(folder, "air.csv", "time,temp,rh\n0,25,40\n");
    const char *scenario =
        test_write(folder, "sun.cfg",
                   "duration = \"2 h\";\n" PLAIN ";\nignitions = ( { x = 315; y = 315; } );\n"
                   "weather = { file = \"air.csv\"; wind_speed = 2; wind_from = 270; "
                   "wind_height = \"midflame\"; };\n");
    double sunlit_m_s = head_of(1, (ef_moisture){5.52, 7, 8, 60, 90}, 2).rate_m_s;
    double shaded_m_s = head_of(1, (ef_moisture){7.49, 7, 8, 60, 90}, 2).rate_m_s;
    assert_two_rates(run_list(scenario, (const char *const[]){NULL}), sunlit_m_s, sunlit_m_s, 5);
    assert_two_rates(run_list(scenario, (const char *const[]){"weather.sun=false", NULL}),
                     shaded_m_s, shaded_m_s, 5);
}

/* ---- Wind grids ---- */

static void a_uniform_grid_burns_as_that_constant_wind(void **state) {
    (void)state;
    const char *folder = test_folder();
    write_coarse(folder, "v.asc", 7.2);
    write_coarse(folder, "d.asc", 270);
    assert_same_maps(run(folder, GRIDDED), run(folder, STEADY), "arrival.tif", 1, 1e-6);
    assert_same_maps(run(folder, GRIDDED, UNCERTAIN), run(folder, STEADY, UNCERTAIN),
                     "envelope.tif", 4, 1e-6);
}

static void two_halves_burn_at_their_own_winds_on_any_tiles(void **state) {
    (void)state;
    const char *folder = test_folder();
    write_halves(folder, "v.asc", 7.2, 3.6);
    write_halves(folder, "d.asc", 270, 270);
    const char *whole = run(folder, GRIDDED);
    assert_two_rates(whole, head_of(1, usual, 2).rate_m_s, head_of(1, usual, 1).rate_m_s, 10);
    assert_same_maps(run(folder, GRIDDED, "forest.tiles=[2, 2]"), whole, "arrival.tif", 1, 0);

    /* Against the wind, an ellipse of eccentricity e runs at (1 - e) / (1 + e) of its head. */
    write_halves(folder, "d.asc", 270, 90);
    ef_head_fire east = head_of(1, usual, 1);
    double e = sqrt(1 - pow(east.length_to_width, -2));
    assert_two_rates(run(folder, GRIDDED), head_of(1, usual, 2).rate_m_s,
                     east.rate_m_s * (1 - e) / (1 + e), 2);
}

static void a_series_of_grids_burns_as_a_table_of_those_winds(void **state) {
    (void)state;
    const char *folder = test_folder();
    write_coarse(folder, "a_vel.asc", 18);
    write_coarse(folder, "a_ang.asc", 270);
    write_coarse(folder, "b b_vel.asc", 27);
    write_coarse(folder, "b b_ang.asc", 225);
    test_write(folder, "w.atm",
               "WINDS_AND_CLOUDS\nMETRIC\n08 01 1130 a_vel.asc a_ang.asc a_cld.asc\n"
               "08 01 1245 C:\\runs\\b b_vel.asc C:\\runs\\b b_ang.asc b_cld.asc\n");
    test_write(folder, "w.csv", "time,wind_speed,wind_from\n0,5,270\n2700,7.5,225\n");
    assert_same_maps(run(folder, "weather={ wind_file = \"w.atm\"; }"),
                     run(folder, "weather={ file = \"w.csv\"; wind_height = \"10m\"; }"),
                     "arrival.tif", 1, 1e-6);
}

static void slope_winds_blow_up_and_down_the_ground(void **state) {
    (void)state;
    const char *folder = test_folder();
    test_write(folder, "w.wnd", "METRIC\n8 1 1200 7.2 -1 0\n8 1 1300 9 -2 0\n");
    test_write(folder, "w.csv", "time,wind_speed,wind_from\n0,2,250\n3600,2.5,70\n");
#define SLOPING "landscape.slope=15", "landscape.aspect=250"
    assert_same_maps(run(folder, SLOPING, "weather.file=w.wnd"),
                     run(folder, SLOPING, "weather.file=w.csv"), "arrival.tif", 1, 1e-6);
}

static void the_manager_forecasts_with_grids_and_each_fuels_moisture(void **state) {
    (void)state;
    const char *folder = test_folder();
    write_coarse(folder, "v.asc", 3.6);
    write_coarse(folder, "d.asc", 270);
    const char *crews = "agents=( { name = \"a\"; kind = \"crew\"; count = 2; x = 150; y = 315; "
                        "tactic = \"managed\"; line_rate = \"20 m/min\"; } )";
#define MANAGED                                                                                    \
    "duration=1 h", "manager={ policy = \"nearest\"; margin = \"5 min\"; }", UNCERTAIN, crews
    const char *plain = run(folder, MANAGED, "weather.wind_speed=1", "weather.wind_from=270",
                            "weather.moisture.dead_1h=9");
    const char *varied =
        run(folder, MANAGED, GRIDDED, "weather.moisture.fuels=( { fuel = 1; dead_1h = 9; } )");
    const char *tracks = test_read(test_format("%s/agents.geojson", plain), NULL);
    assert_contains(tracks, "\"line\"");
    assert_string_equal(test_read(test_format("%s/agents.geojson", varied), NULL), tracks);
}

static void grids_are_among_a_runs_inputs(void **state) {
    (void)state;
    const char *winds = test_folder();
    write_coarse(winds, "v.asc", 12);
    write_coarse(winds, "d.asc", 270);
    const char *folder = test_folder();
    test_write(folder, "w.atm", test_format("ENGLISH\n1 1 1200 %s/v.asc %s/d.asc\n", winds, winds));
    const char *scenario =
        test_write(folder, "grids.cfg",
                   "duration = \"1 h\";\n" PLAIN ";\nignitions = ( { x = 315; y = 315; } );\n"
                   "weather = { wind_file = \"w.atm\"; uncertainty = { wind_from = 40; }; };\n");
    assert_contains(test_emberfed("compose", scenario).out, winds);

    const char *members = run_folder();
    assert_status(test_emberfed("ensemble", scenario, "--members", "3", "--out", members), 0);
    map chance = map_read(members, "burn_probability.tif", 1);
    size_t doubtful = 0;
    for (size_t cell = 0; cell < chance.cell_count; cell++) {
        doubtful += chance.values[cell] > 0 && chance.values[cell] < 1;
    }
    free(chance.values);
    assert_true(doubtful > 10);

    const char *out = run_folder();
    test_process paced = test_start_emberfed("run", scenario, "--out", out, "--pace", "60");
    run_await_trace(out, "wind_grid");
    run_signal(paced.pid, SIGINT);
    assert_status(test_wait(paced), 130);
    assert_contains(test_read(test_format("%s/report.html", out), NULL), "v.asc");
    write_coarse(winds, "d.asc", 250);
    assert_contains(test_emberfed("resume", out).err, "its inputs have changed");
}

static void the_example_runs_with_no_warning(void **state) {
    (void)state;
    const char *out = run_folder();
    test_result result =
        test_emberfed("run", test_source("configs/farsite.cfg"), "--quiet", "--out", out);
    assert_status(result, 0);
    assert_string_equal(result.err, "");
    assert_true(run_number(out, "burned_cells") > 500);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_panther_files_drive_a_fire_on_salmon),
        cmocka_unit_test(metric_files_in_utf16_burn_as_clean_english_ones),
        cmocka_unit_test(each_fuel_burns_at_its_own_moisture),
        cmocka_unit_test(a_fuels_own_moisture_is_uncertain_and_follows_the_air_like_any),
        cmocka_unit_test(fuel_in_the_sun_burns_at_its_own_equilibrium),
        cmocka_unit_test(a_uniform_grid_burns_as_that_constant_wind),
        cmocka_unit_test(two_halves_burn_at_their_own_winds_on_any_tiles),
        cmocka_unit_test(a_series_of_grids_burns_as_a_table_of_those_winds),
        cmocka_unit_test(slope_winds_blow_up_and_down_the_ground),
        cmocka_unit_test(the_manager_forecasts_with_grids_and_each_fuels_moisture),
        cmocka_unit_test(grids_are_among_a_runs_inputs),
        cmocka_unit_test(the_example_runs_with_no_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
