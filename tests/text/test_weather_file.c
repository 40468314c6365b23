#include <math.h>
#include <stdlib.h>

#include "emberfed/memory.h"
#include "emberfed/weather_file.h"
#include "tests/text/weather_support.h"

#define NOON_S 1785585600.0 /* 2026-08-01T12:00 */
#define RUN_S 7200.0

static weather_outcome read_text(const char *text, double start_s) {
    return weather_parse("w.csv", text, start_s, RUN_S);
}

static void every_column_reaches_its_member(void **state) {
    (void)state;
    weather_outcome read =
        read_text("Woody,herb (fraction),dead_100h,FM10,dead 1-hr (%),Wind direction,"
                  "Wind speed (mph),time\n90,0.6,8,7,6,SW,10,0\n",
                  NAN);
    assert_string_equal(read.messages, "[]");
    assert_string_equal(read.rows,
                        "[{\"time_s\":0.0,\"wind_speed_m_s\":4.4704,\"wind_from_deg\":225.0,"
                        "\"dead_1h_percent\":6.0,\"dead_10h_percent\":7.0,"
                        "\"dead_100h_percent\":8.0,\"herb_percent\":60.0,\"woody_percent\":90.0}]");
}

static void only_rows_that_bear_on_the_run_are_kept(void **state) {
    (void)state;
    static const char *const tables[] = {
        "time (min),wind_speed\n-90,1\n-30,2\n60,3\n150,4\n",
        "time,wind_speed\n-30 min,2\n1 h,3\n",
        "time,wind_speed\n10:30,1\n11:30,2\n13:00,3\n14:30,4\n",
        "date;time;wind_speed\n01.08.2026;11:30;2\n01.08.2026;13:00;3\n",
        "date,time,wind_speed\n2026-08-01,930,1\n2026-08-01,1130,2\n2026-08-01,1300,3\n",
        "date,wind_speed\n2026-08-01 11:30,2\n2026-08-01 13:00,3\n2026-08-01 14:01,4\n",
    };
    for (size_t i = 0; i < EF_COUNT(tables); i++) {
        weather_outcome read = read_text(tables[i], NOON_S);
        assert_string_equal(read.messages, "[]");
        assert_string_equal(read.rows, "[{\"time_s\":-1800.0,\"wind_speed_m_s\":2.0},"
                                       "{\"time_s\":3600.0,\"wind_speed_m_s\":3.0}]");
    }
}

static void a_last_row_in_seconds_holds_to_the_end(void **state) {
    (void)state;
    weather_outcome read = read_text("time,wind_from\n0,270\n600,0\n", NAN);
    assert_string_equal(read.messages, "[]");
    assert_contains(read.rows, "{\"time_s\":600.0,\"wind_from_deg\":0.0}]");
}

static void weather_that_cannot_be_trusted_is_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"time,wind_sped\n0,5\n", "w.csv:1: column 2 (wind_sped): unknown column; did you mean"},
        {"time,wind_speed,dead_10\n0,5,7\n", "did you mean dead_10h?"},
        {"time,wind_speed,Mean wind dir.\n0,5,7\n", "did you mean wind_from?"},
        {"time,wind_from,20-ft wind\n0,5,7\n", "did you mean wind_speed?"},
        {"tmie,wind_speed\n0,5\n", "did you mean time?"},
        {"Month,Day,Time,ws\n8,1,0,5\n8,1,100,6\n", "column 2 (Day): dates in parts"},
        {"wind_speed\n5\n", "no column time"},
        {"time,humidity\n0,5\n", "names no weather"},
        {"time,wind_speed\n", "no rows"},
        {"time,wind_speed\n0,-1\n", ":2: column 2 (wind_speed): -1 is out of range"},
        {"time,wind_from\n0,999\n", "from 0 to 360 deg"},
        {"time,dead_1h\n0,6\n60,0\n", "from 1 to 100 %"},
        {"time,dead_1h\n0,0.06\n", "\"dead_1h (fraction)\""},
        {"time,wind_speed,herb\n0,5,60\n60,,60\n", ":3: column 2 (wind_speed): the cell is empty"},
        {"time,wind_speed\n0,5\n60,5\n60,6\n", ":4: column 1 (time): \"60\" is not after"},
        {"time,wind_speed\n60,5\n", "begins at 60 s, and the run starts at 0 s"},
        {"time,wind_speed\n2026-08-01T12:01,5\n2026-08-02,5\n", "begins at 2026-08-01T12:01"},
        {"time,wind_speed\n2026-08-01T12:00,5\n2026-08-01T12:59,5\n", "ends at 2026-08-01T14:00"},
        {"time,wind_speed\n2024-08-01,5\n2025-08-30,5\n", "does not cover"},
        {"time,wind_speed\n0:00,5\n13:00,5\n", "midnight or the run's start"},
        {"time,wind_speed\n2026-07-01,5\n2026-08-21,6\n", "over a day after this row"},
        {"time,wind_speed\n0000,5\n0100,6\n", "0000 may be a time of day, or seconds"},
        {"date,time,wind_speed\n2026-08-01,12,5\n2026-08-01,13,6\n", "not a time of day"},
        {"Wind in mph\ntime,wind_speed\n0,5\n", "(wind_speed): the column has no unit"},
        {"time,speed,units\n0,5,KPH\n", "the column has no unit"},
        {"time,wind_speed,gust (km/h)\n0,5,9\n", "the column has no unit"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        weather_outcome read = read_text(cases[i][0], NOON_S);
        assert_contains(read.messages, cases[i][1]);
        assert_null(read.rows);
    }
    assert_contains(read_text("time,wind_speed\n2026-08-03T09:00,5\n", NAN).messages,
                    "start = \"2026-08-03T09:00\"");
}

static void what_is_passed_over_gets_a_warning(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"time,wind_speed,wind_gust\n0,5,9\n", "w.csv:1: column 3 (wind_gust): ignored"},
        {"time,wind_speed,dead_1000h\n0,5,9\n", "(dead_1000h): ignored"},
        {"time,wind_speed\n0,5\n1,6\n2,7\n", "if these are hours"},
        {"time,wind_speed\n0,5\n60,6\n120,7\n", "w.csv:4: column 1 (time): this row holds until"},
        {"time,wind_speed\n11:50,5\n12:00,6\n14:00,7\n", "holds until 2026-08-01T14:00"},
        {"time,wind_speed\n2026-08-01T12:00-07:00,5\n2026-08-01T20:00Z,6\n", "UTC-07:00"},
        {"time [utc],wind_speed\n2026-08-01T12:00,5\n2026-08-01T13:00,6\n", "UTC+00:00"},
        {"time,wind_speed\n0,5\n100,6\n200,7\n", "if these are times of day"},
        {"time,Wind Speed\n0,5\n", "(Wind Speed): read as m/s"},
        {"time,wind_speed,temp (F),rh\n0,5,80,20\n", "(wind_speed): read as m/s"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        weather_outcome read = read_text(cases[i][0], NOON_S);
        assert_contains(read.messages, cases[i][1]);
        assert_non_null(read.rows);
    }
}

static void too_many_rows_in_a_run_are_refused(void **state) {
    (void)state;
    ef_buffer text = {0};
    ef_buffer_print(&text, "time,wind_speed\n");
    for (int i = 0; i <= EF_WEATHER_ROW_LIMIT; i++) {
        ef_buffer_print(&text, "%de-2,5\n", i);
    }
    assert_contains(read_text(text.text, NAN).messages, "at most 100000 rows");
    free(text.text);
}

static void the_air_is_read_in_any_units(void **state) {
    (void)state;
    static const char *const tables[] = {
        "time (min),temperature,humidity,rain (mm)\n-60,25,30,9\n60,20,45,5.08\n",
        "time (min);Air temp (°F);RH (%);Precip (in)\n-60;77;30;0\n60;68;45;0,2\n",
        "time,rain,relative humidity (fraction),temp\n-1 h,0,0.3,77 F\n1 h,0.508 cm,0.45,20\n",
    };
    for (size_t i = 0; i < EF_COUNT(tables); i++) {
        weather_outcome read = read_text(tables[i], NAN);
        assert_string_equal(read.messages, "[]");
        assert_string_equal(read.air,
                            "[{\"time_s\":-3600.0,\"temperature_c\":25.0,\"humidity_percent\":30.0,"
                            "\"rain_mm_h\":2.54},{\"time_s\":3600.0,\"temperature_c\":20.0,"
                            "\"humidity_percent\":45.0,\"rain_mm_h\":0.0}]");
    }
}

/* As Open-Meteo and Synoptic write them. */
static void the_tables_of_weather_services_are_read(void **state) {
    (void)state;
    static const char *const tables[] = {
        "latitude,longitude,elevation\n45,-113,1200\n\ntime,temperature_2m (°C),"
        "relative_humidity_2m (%),wind_speed_10m (km/h),wind_direction_10m (°),cloud_cover (%)\n"
        "2026-08-01T12:00,25,30,16.09344,270,40\n2026-08-01T15:00,25,30,9,90,0\n",
        "# STATION: X\nDate_Time,air_temp_set_1,relative_humidity_set_1,wind_speed_set_1,"
        "wind_direction_set_1,cloud\n,Fahrenheit,%,Miles/hour,Degrees,%\n"
        "2026-08-01T12:00:00Z,77,30,10,270,40\n2026-08-01T15:00:00Z,77,30,9,90,0\n",
    };
    for (size_t i = 0; i < EF_COUNT(tables); i++) {
        weather_outcome read = read_text(tables[i], NOON_S);
        assert_string_equal(
            read.whole != NULL ? read.whole : read.messages,
            test_format("{\"rows\":[{\"time_s\":0.0,\"wind_speed_m_s\":4.4704,\"wind_from_deg\":"
                        "270.0}],\"air\":[{\"time_s\":0.0,\"temperature_c\":25.0,"
                        "\"humidity_percent\":30.0,\"rain_mm_h\":0.0}],\"clouds\":[{\"time_s\":0.0,"
                        "\"cover_percent\":40.0}],%s}",
                        i == 0 ? "\"wind_height\":\"10m\"" : "\"is_in_utc\":true"));
    }
}

static void air_that_could_be_misread_is_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"time,temp,rh\n0,55,20\n", ":2: column 2 (temp): 55 may be in Fahrenheit"},
        {"time,temp (C),rh\n0,77,20\n", "from -60 to 60 C"},
        {"time,temp,rh\n0,20,0.35\n", "\"humidity (fraction)\""},
        {"time,temp,rh\n0,20,35\n60,20,\n", ":3: column 3 (rh): the cell is empty"},
        {"time,temp,rh,rain\n0,20,35,0\n60,20,35,2\n", ":3: column 4 (rain): rain needs its unit"},
        {"time,temp,rh,rain_mm\n0,20,35,0\n60,20,35,-99\n", "from 0 to 2000 mm"},
        {"time,wind_speed,temp,humidty\n0,5,20,35\n", "did you mean humidity?"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        weather_outcome read = read_text(cases[i][0], NOON_S);
        assert_contains(read.messages, cases[i][1]);
        assert_null(read.air);
    }
    assert_contains(read_text("time (h),temp,rh,rain_mm\n0,20,35,0\n1,20,35,0\n2,20,35,7\n"
                              "3,20,35,7\n4,20,35,8\n5,20,35,8\n",
                              NAN)
                        .messages,
                    "running total");
}

static void air_that_has_no_part_gets_a_warning(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"time,wind_speed,temp\n0,5,20\n", "(temp): ignored, because dead moisture follows"},
        {"time,fm1,fm10,fm100,temp,rh\n0,5,6,7,,\n", "gives all three dead moistures"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        weather_outcome read = read_text(cases[i][0], NAN);
        assert_contains(read.messages, cases[i][1]);
        assert_non_null(read.rows);
        assert_null(read.air);
    }
}

static void every_way_of_saving_a_table_gives_the_same_rows(void **state) {
    (void)state;
    static const char *const tables[] = {
        "time,wind_speed,wind_from\n0,2.5,225\n3600,5,22.5\n",
        "time;wind_speed;wind_from\n0;2,5;225\n3600;5;22,5\n",
        "time\twind_speed\twind_from\n0\t2,5\tSW\n3600\t5\tnne\n",
        "\"time\",\"wind_speed\",\"wind_from\"\n\"0\",\"2,5\",\"SW\"\n\"3600\",\"5\",\"NNE\"\n",
        "Ridge station,,\n,,\n WIND FROM , Time ,Wind speed (km/h)\n\nSW,0,9\n,,\nNNE,3600,18\n",
        "time,wind_speed,wind_from\n2026-08-01T12:00,2.5,SW\n2026-08-01 13:00:00,5,NNE\n",
        "time (mm/dd/yyyy),ws,wd\n8/1/2026 12:00 PM,2.5,SW\n8/1/2026 1:00 PM,5,NNE\n",
        "time,ws,wd\n31/07/2026 12:00,1,N\n01/08/2026 12:00,2.5,SW\n01/08/2026 13:00,5,NNE\n",
    };
    for (size_t i = 0; i < EF_COUNT(tables); i++) {
        weather_outcome read = read_text(tables[i], NOON_S);
        assert_string_equal(read.rows != NULL ? read.rows : read.messages,
                            "[{\"time_s\":0.0,\"wind_speed_m_s\":2.5,\"wind_from_deg\":225.0},"
                            "{\"time_s\":3600.0,\"wind_speed_m_s\":5.0,\"wind_from_deg\":22.5}]");
    }
    assert_contains(read_text("time,ws\n01/08/2026 12:00,2\n01/08/2026 13:00,5\n", NOON_S).messages,
                    "dd/mm/yyyy");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_column_reaches_its_member),
        cmocka_unit_test(only_rows_that_bear_on_the_run_are_kept),
        cmocka_unit_test(a_last_row_in_seconds_holds_to_the_end),
        cmocka_unit_test(weather_that_cannot_be_trusted_is_refused),
        cmocka_unit_test(what_is_passed_over_gets_a_warning),
        cmocka_unit_test(too_many_rows_in_a_run_are_refused),
        cmocka_unit_test(the_air_is_read_in_any_units),
        cmocka_unit_test(the_tables_of_weather_services_are_read),
        cmocka_unit_test(air_that_could_be_misread_is_refused),
        cmocka_unit_test(air_that_has_no_part_gets_a_warning),
        cmocka_unit_test(every_way_of_saving_a_table_gives_the_same_rows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
