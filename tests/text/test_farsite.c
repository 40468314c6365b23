#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "emberfed/units.h"
#include "emberfed/weather_file.h"
#include "tests/text/weather_support.h"

#define HOUR_S 3600.0
#define DAY_S 86400.0
#define NOON "2026-08-01T12:00"
#define M_S_PER_MPH 0.44704
#define ENGLISH_STREAM "RAWS_UNITS: English\n"
#define STREAM_ROWS "2026 8 1 1200 77 25 0.00 10 250 0\n2026 8 1 1300 86 20 0.10 12.5 280 0\n"

static double date_s(const char *text) {
    double seconds = NAN;
    ef_error error = {0};
    assert_ok(text == NULL || ef_date_parse(text, &seconds, &error), error);
    return seconds;
}

static weather_outcome parse(const char *name, const char *text, const char *start) {
    return weather_parse(name, text, date_s(start), 2 * HOUR_S);
}

static const char *panther_text(const char *name) {
    return test_read(test_shared(test_format("landscapes/panther-weather/%s", name)), NULL);
}

static json_t *load(const char *json) {
    require(json != NULL);
    return json_loads(json, 0, NULL);
}

static double figure(const json_t *list, size_t row, const char *key) {
    const json_t *value = json_object_get(json_array_get(list, row), key);
    require(json_is_number(value));
    return json_number_value(value);
}

/* The numbers of a text's line, by the C library. Returns the next line. */
static const char *scan_line(const char *line, double *values, size_t count) {
    char *end = NULL;
    for (size_t i = 0; i < count; i++, line = end) {
        values[i] = strtod(line, &end);
    }
    return strchr(line, '\n') + 1;
}

static const char *skip_lines(const char *text, int count) {
    return count == 0 ? text : skip_lines(strchr(text, '\n') + 1, count - 1);
}

static double celsius(double fahrenheit) {
    return (fahrenheit - 32) / 1.8;
}

/* ---- The Panther fire's files ---- */

static void the_panther_stream_and_winds_have_every_hour(void **state) {
    (void)state;
    const char *text = panther_text("test1177973.raws");
    double start_s = date_s("2013-04-26T12:00");
    weather_outcome stream = weather_parse("p.raws", text, start_s, 248 * HOUR_S);
    assert_string_equal(stream.messages, "[]");
    assert_contains(stream.whole, "\"wind_height\":\"20ft\"");
    json_t *rows = load(stream.rows);
    json_t *air = load(stream.air);
    assert_int_equal(json_array_size(rows), 249);
    assert_int_equal(json_array_size(air), 249);
    const char *line = skip_lines(text, 3);
    for (size_t i = 0; i < 249; i++) {
        double written[10];
        line = scan_line(line, written, EF_COUNT(written));
        assert_near(figure(rows, i, "time_s"), (double)i * HOUR_S, 0);
        assert_near(figure(rows, i, "wind_speed_m_s"), written[7] * M_S_PER_MPH, 1e-7);
        assert_near(figure(rows, i, "wind_from_deg"), written[8], 0);
        assert_near(figure(air, i, "temperature_c"), celsius(written[4]), 1e-6);
        assert_near(figure(air, i, "humidity_percent"), written[5], 0);
        assert_near(figure(air, i, "rain_mm_h"), 0, 0);
    }
    json_decref(rows);
    json_decref(air);
    /* The .wnd file was made from the stream. */
    weather_outcome winds =
        weather_parse("p.wnd", panther_text("test1177973_RAWStoWind.wnd"), start_s, 248 * HOUR_S);
    assert_string_equal(winds.messages, "[]");
    assert_string_equal(winds.rows, stream.rows);
}

static void the_panther_days_reach_their_extremes_on_time(void **state) {
    (void)state;
    const char *text = panther_text("test1177973_RAWStoWeather.wtr");
    weather_outcome read = weather_parse("p.wtr", text, date_s("2013-04-26T00:00"), 11 * DAY_S);
    assert_string_equal(read.messages, "[]");
    json_t *air = load(read.air);
    assert_int_equal(json_array_size(air), 11 * 48);
    const char *line = skip_lines(text, 1);
    for (size_t day = 0; day < 11; day++) {
        double written[12];
        line = scan_line(line, written, EF_COUNT(written));
        for (size_t end = 0; end < 2; end++) {
            size_t slice = day * 48 + (size_t)written[3 + end] / 50;
            assert_near(figure(air, slice, "temperature_c"), celsius(written[5 + end]), 0.1);
            assert_near(figure(air, slice, "humidity_percent"), written[7 + end], 0.3);
        }
    }
    json_decref(air);
}

static void the_panther_moistures_and_fuels_are_as_written(void **state) {
    (void)state;
    ef_error error = {0};
    json_t *list = ef_moistures_parse("p.fms", panther_text("newfms_custfmd_fmp5.fms"), &error);
    assert_ok(list, error);
    assert_int_equal(json_array_size(list), 26);
    assert_near(figure(list, 25, "fuel"), 202, 0);
    for (size_t i = 0; i < 26; i++) {
        assert_contains(weather_dump(json_array_get(list, i)),
                        "\"dead_1h_percent\":4.0,\"dead_10h_percent\":6.0,\"dead_100h_percent\":"
                        "10.0,\"herb_percent\":40.0,\"woody_percent\":60.0");
    }
    json_decref(list);

    /* They are Anderson's models 1, 5 and 6, whose loads are also published in lb/ft2. */
    static const char *const keys[] = {
        "number",           "load_1h_lb_ft2",    "load_10h_lb_ft2",         "load_100h_lb_ft2",
        "load_herb_lb_ft2", "load_woody_lb_ft2", "sav_1h_per_ft",           "sav_herb_per_ft",
        "sav_woody_per_ft", "depth_ft",          "dead_extinction_percent", "heat_dead_btu_lb",
        "heat_live_btu_lb"};
    static const double expected[][EF_COUNT(keys)] = {
        {28, 0.034, 0, 0, 0, 0, 3500, 1800, 1500, 1, 11, 8000, 8000},
        {29, 0.046, 0.023, 0, 0, 0.092, 2000, 1800, 1500, 2, 20, 8000, 8000},
        {30, 0.069, 0.115, 0.092, 0, 0, 1750, 1800, 1500, 2.5, 25, 8000, 8000},
    };
    list = ef_fuel_models_parse("p.FMD", panther_text("custom_fuels.FMD"), &error);
    assert_ok(list, error);
    assert_int_equal(json_array_size(list), 3);
    for (size_t i = 0; i < 3 * EF_COUNT(keys); i++) {
        assert_near(figure(list, i % 3, keys[i / 3]), expected[i % 3][i / 3], 0.0005);
    }
    assert_contains(weather_dump(list),
                    "\"code\":\"FM6\",\"name\":\"Dormant Brush\",\"dynamic\":false");
    json_decref(list);
}

/* ---- Forms ---- */

static void every_form_of_a_stream_gives_the_clean_result(void **state) {
    (void)state;
    static const char *const streams[] = {
        ENGLISH_STREAM STREAM_ROWS,
        "RAWS_UNITS: METRIC\n2026 8 1 1200 25 25 0 16.09344 250 0\n"
        "2026 8 1 1300 30 20 2.54 20.1168 280 0\n",
        "Ridge fire, 2026\nraws_elevation: 900\nraws_units:english\nRAWS_WINDS: Ave\nRAWS: 2\n\n"
        "Year Mth Day Time Temp RH HrlyPcp WindSpd WindDir CloudCov\n" STREAM_ROWS "\n# the end\n",
        "ENGLISH\n  2026\t08\t01\t12:00\t77\t25\t0,00\t10\t250\t0\t\n"
        "2026 8 1 13:00:00 86 20 0,1 12,5 280 0\n",
        "RAWS_UNITS:;English;;\n;;;\n2026;8;1;1200;77;25;0;10;250;0;\n"
        "2026;8;1;1300;86;20;0,1;12,5;280;0;\n",
        "\"RAWS_UNITS:\",\"English\"\n2026, 8, 1, 1200, 77, 25, 0, 10, 250, 0\n"
        "\"2026\",\"8\",\"1\",\"1300\",\"86\",\"20\",\"0,1\",\"12,5\",\"280\",\"0\"\n",
    };
    for (size_t i = 0; i < EF_COUNT(streams); i++) {
        weather_outcome read = parse(i % 2 == 0 ? "a.WXS" : "a.txt", streams[i], NOON);
        assert_string_equal(read.messages, "[]");
        assert_string_equal(
            read.rows, "[{\"time_s\":0.0,\"wind_speed_m_s\":4.4704,\"wind_from_deg\":250.0},"
                       "{\"time_s\":3600.0,\"wind_speed_m_s\":5.588,\"wind_from_deg\":280.0}]");
        assert_string_equal(read.air,
                            "[{\"time_s\":0.0,\"temperature_c\":25.0,\"humidity_percent\":25.0,"
                            "\"rain_mm_h\":2.54},{\"time_s\":3600.0,\"temperature_c\":30.0,"
                            "\"humidity_percent\":20.0,\"rain_mm_h\":0.0}]");
        assert_contains(read.whole,
                        i == 1 ? "\"wind_height\":\"10m\"" : "\"wind_height\":\"20ft\"");
    }
}

static void a_run_may_start_between_rows(void **state) {
    (void)state;
    weather_outcome read =
        weather_parse("a.wxs", ENGLISH_STREAM STREAM_ROWS, date_s("2026-08-01T13:20"), 600);
    assert_string_equal(read.rows,
                        "[{\"time_s\":-1200.0,\"wind_speed_m_s\":5.588,\"wind_from_deg\":280.0}]");
    assert_contains(read.air, "[{\"time_s\":-4800.0,\"temperature_c\":25.0");
}

/* From 10 C at 06:00 to 30 C at 14:00, and down to 14 C at 04:00. */
static void days_are_joined_by_half_cosines(void **state) {
    (void)state;
    static const char *const files[] = {
        "METRIC\n8 1 2.54 600 1400 10 30 80 20 900 1815 1915\n8 2 0 400 1500 14 28 60 30 900\n",
        "ENGLISH\n8 1 10 600 1400 50 86 80 20 2950 1815 1915\n"
        "8 2 0 400 1500 57.2 82.4 60 30 2950\n",
    };
    for (size_t i = 0; i < EF_COUNT(files); i++) {
        json_t *air =
            load(weather_parse("a.wtr", files[i], date_s("2026-08-01T00:00"), 2 * DAY_S).air);
        for (size_t slice = 0; slice < 56; slice++) {
            double hour = (double)slice / 2 + 0.25;
            double rising = sin(M_PI * ((hour - 6) / 8 - 0.5));
            double falling = sin(M_PI * ((hour - 14) / 14 - 0.5));
            double before = sin(M_PI * ((hour + 10) / 16 - 0.5));
            assert_near(figure(air, slice, "temperature_c"),
                        hour < 6    ? 20 - 10 * before
                        : hour < 14 ? 20 + 10 * rising
                                    : 22 - 8 * falling,
                        1e-6);
            assert_near(figure(air, slice, "humidity_percent"),
                        hour < 6    ? 50 + 30 * before
                        : hour < 14 ? 50 - 30 * rising
                                    : 40 + 20 * falling,
                        1e-6);
            assert_near(figure(air, slice, "rain_mm_h"),
                        slice == 37                  ? 2.54
                        : slice == 36 || slice == 38 ? 1.27
                                                     : 0,
                        1e-6);
        }
        json_decref(air);
    }
}

static void rows_with_no_year_take_the_runs(void **state) {
    (void)state;
    static const char winter[] = "METRIC\n12 31 2200 18 10 0\n12 31 2300 18 20 0\n1 1 0 18 30 0\n"
                                 "1 1 100 18 40 0\n1 1 200 18 50 0\n";
    assert_contains(parse("a.wnd", winter, "2025-12-31T23:00").rows,
                    "{\"time_s\":3600.0,\"wind_speed_m_s\":5.0,\"wind_from_deg\":30.0}");
    assert_contains(parse("a.wnd", winter, "2026-01-01T00:30").rows,
                    "[{\"time_s\":-1800.0,\"wind_speed_m_s\":5.0,\"wind_from_deg\":30.0}");
    static const char leap[] = "METRIC\n2 28 2400 18 10 0\n2 29 100 18 20 0\n";
    assert_contains(parse("a.wnd", leap, "2028-02-29T00:00").rows, "{\"time_s\":3600.0,");
    assert_contains(parse("a.wnd", leap, "2026-02-28T00:00").messages,
                    "a.wnd:3: month 2 of 2026 has no day 29; the year is taken from");
}

static void winds_may_follow_the_slope(void **state) {
    (void)state;
    const char *rows = parse("a.wnd", "METRIC\n8 1 1200 9 -1 0\n8 1 1300 9 -2 0\n", NOON).rows;
    assert_contains(rows, "\"slope_wind\":\"up\"},{\"time_s\":3600.0");
    assert_contains(rows, "\"slope_wind\":\"down\"}]");
}

static void a_list_of_grids_names_its_rasters(void **state) {
    (void)state;
    weather_outcome read = parse("a.atm",
                                 "WINDS_AND_CLOUDS\nMETRIC\n08 01 1100 a.asc b.asc c.asc\n"
                                 "08 01 1200 Mt. Élan_vel.asc \"x y_ang.tif\" c.asc\n"
                                 "08 01 1300 t.asc h.asc p.asc v.asc d.asc c.asc\n",
                                 NOON);
    assert_contains(read.whole, "[{\"time_s\":0.0,\"line\":4,\"speed\":\"Mt. Élan_vel.asc\","
                                "\"direction\":\"x y_ang.tif\"},{\"time_s\":3600.0,\"line\":5,"
                                "\"speed\":\"v.asc\",\"direction\":\"d.asc\"}],"
                                "\"speed_unit\":\"km/h\"");
    assert_contains(read.messages, "temperature, humidity and rain are not read");
    assert_contains(parse("a.atm", "ENGLISH\n01 01 1200 v.asc d.asc\n", NULL).whole,
                    "\"time_s\":0.0");
}

static void weather_that_cannot_be_trusted_is_refused(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"a.wxs", STREAM_ROWS,
         "a.wxs:1: the file does not name its units; add the first line \"RAWS_UNITS: ENGLISH\""},
        {"a.wxs", "Year Mth Day Time Temp RH HrlyPcp WindSpd WindDir CloudCov\n" STREAM_ROWS,
         "does not name its units"},
        {"a.wnd", "8 1 1200 9 90 0\n", "\"ENGLISH\" (F, inches, mph at 20 ft) or \"METRIC\""},
        {"a.wxs", "METRIC\n" ENGLISH_STREAM STREAM_ROWS, "a.wxs:2: the file names both"},
        {"a.wxs", "METRIC\n" STREAM_ROWS, "a.wxs:2: field 5 (temperature): 77 is out of range"},
        {"a.wxs",
         ENGLISH_STREAM "Year Mth Day Time RH Temp HrlyPcp WindSpd WindDir CloudCov\n" STREAM_ROWS,
         "a.wxs:2: RH is column 5, and FARSITE has the humidity in column 6"},
        {"a.wxs", ENGLISH_STREAM "2026 8 1 1200 77 25 10 250 0\n", ":2: the row has 9 fields"},
        {"a.wxs", ENGLISH_STREAM "2O26 8 1 1100 77 25 0 10 250 0\n" STREAM_ROWS, ":2: field 1"},
        {"a.wxs", ENGLISH_STREAM, "no rows"},
        {"a.wxs", ENGLISH_STREAM "2026 8 1 1200 77 25 -9999.00 10 250 0\n", "no other row is left"},
        {"a.wxs",
         ENGLISH_STREAM "2026 8 1 1200 77 25 0.00 9 250 0\n2026 8 1 1300 77 25 7 9 250 0\n",
         "a.wxs:3: the rain is in inches, and its whole numbers may be hundredths"},
        {"a.wnd", "METRIC\n8,1,1200,,90,0,0\n", "a.wnd:2: a cell is empty"},
        {"a.wnd", "METRIC\n8 1 1200 9 -3 0\n", "field 5 (wind direction): -3 is out of range"},
        {"a.wnd", "METRIC\n8 1 1175 9 90 0\n", "1175 is no time of day"},
        {"a.wnd", "METRIC\n8 1 12 9 90 0\n8 1 13 9 90 0\n8 2 12 9 90 0\n", "whole hours"},
        {"a.wnd", "METRIC\n8 1 1200 9 90 0\n\n8 1 1100 9 90 0\n",
         "a.wnd:4: 2026-08-01T11:00 is not after the time on line 2"},
        {"a.wnd", "METRIC\n8 1 1201 9 90 0\n8 1 1400 9 90 0\n",
         "a.wnd:2: the weather does not cover the run: it begins at 2026-08-01T12:01"},
        {"a.wnd", "METRIC\n8 1 1200 9 90 0\n8 1 1230 9 90 0\n",
         "a.wnd:3: the weather does not cover the run: its last row is at 2026-08-01T12:30"},
        {"a.wnd", "METRIC\n8 1 1100 9 90 0\n8 1 1200 9 90 0\n8 3 0 9 90 0\n",
         "a.wnd:4: there is a gap before this row, from 2026-08-01T12:00 to 2026-08-03T00:00"},
        {"a.wnd", "METRIC\n8 1 0 9 90 0\n12 1 0 9 90 0\n1 1 0 9 90 0\n8 2 0 9 90 0\n",
         "a.wnd:5: the file has no years"},
        {"a.wtr", "METRIC\n7 31 0 500 1500 9 30 60 20 0\n8 2 0 500 1500 9 30 60 20 0\n",
         "a.wtr:3: there is a gap"},
        {"a.wtr", "METRIC\n8 1 0 500 1500 30 9 60 20 0\n", "give the least first"},
        {"a.wtr", "METRIC\n8 1 0 500 1500 9 30 20 60 0\n", "give the most first"},
        {"a.wtr", "ENGLISH\n8 1 0.07 500 1500 50 80 60 20 0\n", "write 0.07 in as 7"},
        {"a.atm", "ENGLISH\n8 1 1200 v.asc\n", "names 1 raster"},
        {"a.fms", "0 6 7 8 60 90\n", "name it in weather.moisture.file"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        weather_outcome read = parse(cases[i][0], cases[i][1], NOON);
        assert_contains(read.messages, cases[i][2]);
        assert_null(read.whole);
    }
    assert_contains(parse("a.wxs", ENGLISH_STREAM STREAM_ROWS, NULL).messages,
                    "start = \"2026-08-01T12:00\"");
}

static void gaps_and_miscounts_get_a_warning(void **state) {
    (void)state;
    weather_outcome read = parse("a.wxs",
                                 "RAWS: 9\n" ENGLISH_STREAM "2026 8 1 0900 70 30 0 5 250 0\n"
                                 "2026 8 1 1000 70 30 0 5 250 0\n" STREAM_ROWS,
                                 NOON);
    assert_contains(read.messages,
                    "a.wxs:5: there is a gap before this row, from 2026-08-01T10:00");
    assert_contains(read.messages, "counts 9 rows, and it has 4");
    assert_non_null(read.whole);
}

/* As FireFamilyPlus exports a stream. */
static void rows_with_a_missing_reading_are_left_out(void **state) {
    (void)state;
    weather_outcome read =
        parse("a.wxs",
              "RAWS: 4\n" ENGLISH_STREAM STREAM_ROWS "2026 8 1 1330 80 20 0.00 -9999 -9999 0\n"
              "2026 8 1 1345 80 20 -9999.00 5 90 0\n",
              NOON);
    assert_string_equal(read.messages, "[\"a.wxs:5: -9999 marks a missing reading, here and in 1 "
                                       "more rows; such rows are left out\"]");
    assert_string_equal(read.whole, parse("a.wxs", ENGLISH_STREAM STREAM_ROWS, NOON).whole);
}

static void a_running_total_of_rain_gets_a_warning(void **state) {
    (void)state;
    assert_contains(parse("a.wxs",
                          ENGLISH_STREAM STREAM_ROWS
                          "2026 8 1 1400 80 20 0.1 5 90 0\n"
                          "2026 8 1 1500 80 20 0.1 5 90 0\n2026 8 1 1600 80 20 0.3 5 90 0\n",
                          NOON)
                        .messages,
                    "running total");
}

/* ---- Moistures and fuels ---- */

static const char *parse_list(json_t *(*read)(const char *, const char *, ef_error *),
                              const char *text) {
    ef_error error = {0};
    json_t *list = read("f", text, &error);
    const char *result = list != NULL ? weather_dump(list) : test_format("%s", error.message);
    json_decref(list);
    return result;
}

/* Scott and Burgan's GS1: a ton an acre is 2.2417 t/ha, and a BTU a pound 2.326 kJ/kg. */
static void fuel_models_agree_in_both_layouts_and_systems(void **state) {
    (void)state;
    static const char *const files[] = {
        "ENGLISH\n21 GS 0.20 0 0 0.50 0.65 dynamic 2000 1800 1800 0.9 15 8000 8000 Low load\n",
        "METRIC\n21 GS 0.448 0 0 1.121 1.457 DYNAMIC 65.6 59.1 59.1 27.4 15 18608 18608 Low load\n",
        "21 0.20 0 0 0.50 0.65 2000 1800 1800 0.9 15 8000 8000\n",
        "metric\n21;0,448;0;0;1,121;1,457;65,6;59,1;59,1;27,4;15;18608;18608\n",
    };
    static const char *const keys[] = {"load_1h_lb_ft2", "load_herb_lb_ft2", "load_woody_lb_ft2",
                                       "sav_1h_per_ft",  "sav_herb_per_ft",  "sav_woody_per_ft",
                                       "depth_ft",       "heat_dead_btu_lb", "heat_live_btu_lb"};
    static const double expected[] = {0.009183, 0.022957, 0.029844, 2000, 1800,
                                      1800,     0.9,      8000,     8000};
    for (size_t i = 0; i < EF_COUNT(files); i++) {
        const char *json = parse_list(ef_fuel_models_parse, files[i]);
        assert_contains(json, i < 2 ? "\"Low load\",\"dynamic\":true" : "\"dynamic\":false");
        json_t *list = load(json);
        for (size_t j = 0; j < EF_COUNT(keys); j++) {
            assert_near(figure(list, 0, keys[j]) / expected[j], 1, 0.002);
        }
        json_decref(list);
    }
}

static void bad_moistures_and_fuels_are_named_by_line(void **state) {
    (void)state;
    static const char *const moistures[][2] = {
        {"0 6 7 8 60 90\n1 6 7 8 60\n", "f:2: the row has 5 fields"},
        {"0\t6\t\t8\t60\t90\t12\n", "f:1: a cell is empty"},
        {"0 0.06 0.07 0.08 0.6 0.9\n", "f:1: field 2 (1 h moisture): 0.06 is out of range"},
        {"2 6 7 8 60 90\n\n2 5 7 8 60 90\n", "f:3: fuel model 2 is on line 1 too"},
        {"FuelMod 1Hour 10Hour 100Hour LiveW LiveH\n0 6 7 8 90 60\n", "f:1: LiveW is column 5"},
    };
    static const char *const models[][2] = {
        {"21 0.4 0 0 1 1 65 59 59 27 15 18608 18608\n",
         "unless the file is metric and should say so"},
        {"METRIC\n21 0.2 0 0 0.5 0.6 2000 1800 1800 0.9 15 8000 8000\n",
         "unless the file is in English"},
        {"21 GS 0.2 0 0 0.5 0.6 wet 2000 1800 1800 0.9 15 8000 8000\n", "neither static nor"},
        {"21 0.2 0 0 0.5 0.6 2000 0 1800 0.9 15 8000 8000\n", "herb SAV is too small"},
        {"21 0.2 0 0 0.5 0.6 2000 1800 1800 0.9 15 8000\n", "f:1: the row has 12 fields"},
    };
    for (size_t i = 0; i < EF_COUNT(moistures); i++) {
        assert_contains(parse_list(ef_moistures_parse, moistures[i][0]), moistures[i][1]);
    }
    for (size_t i = 0; i < EF_COUNT(models); i++) {
        assert_contains(parse_list(ef_fuel_models_parse, models[i][0]), models[i][1]);
    }
}

static void a_name_holds_no_control_characters(void **state) {
    (void)state;
    assert_contains(parse_list(ef_fuel_models_parse,
                               "21 A\aB 1 0 0 0 0 static 2000 0 0 1 15 8000 8000 \x1b[2JÉté\n"),
                    "\"code\":\"A B\",\"name\":\" [2JÉté\"");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_panther_stream_and_winds_have_every_hour),
        cmocka_unit_test(the_panther_days_reach_their_extremes_on_time),
        cmocka_unit_test(the_panther_moistures_and_fuels_are_as_written),
        cmocka_unit_test(every_form_of_a_stream_gives_the_clean_result),
        cmocka_unit_test(a_run_may_start_between_rows),
        cmocka_unit_test(days_are_joined_by_half_cosines),
        cmocka_unit_test(rows_with_no_year_take_the_runs),
        cmocka_unit_test(winds_may_follow_the_slope),
        cmocka_unit_test(a_list_of_grids_names_its_rasters),
        cmocka_unit_test(weather_that_cannot_be_trusted_is_refused),
        cmocka_unit_test(gaps_and_miscounts_get_a_warning),
        cmocka_unit_test(rows_with_a_missing_reading_are_left_out),
        cmocka_unit_test(a_running_total_of_rain_gets_a_warning),
        cmocka_unit_test(fuel_models_agree_in_both_layouts_and_systems),
        cmocka_unit_test(bad_moistures_and_fuels_are_named_by_line),
        cmocka_unit_test(a_name_holds_no_control_characters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
