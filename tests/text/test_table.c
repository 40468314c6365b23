#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/random.h"
#include "emberfed/table.h"
#include "tests/support/support.h"

enum {
    TIME,
    SPEED,
    FROM,
    DATE,
    MOST_ROWS = 64
};

static const ef_column columns[] = {
    {"time", NULL, EF_DURATION, .required = true, .is_time = true},
    {"wind_speed", NULL, EF_SPEED, .required = true, .most = 100},
    {"wind_from", "wind_direction", EF_DIRECTION, .required = true},
    {"date", NULL, EF_DURATION, .is_time = true},
};

typedef struct {
    size_t count;
    double time_s[MOST_ROWS];
    double speed_m_s[MOST_ROWS];
    double from_deg[MOST_ROWS];
} winds;

static bool read_winds(const char *text, winds *read, ef_error *error) {
    ef_table *table = ef_table_parse("t.csv", text, columns, EF_COUNT(columns), error);
    if (table == NULL) {
        return false;
    }
    read->count = ef_table_row_count(table);
    require(read->count <= MOST_ROWS);
    ef_times times;
    bool ok = ef_table_times(table, TIME, DATE, read->time_s, &times, error);
    for (size_t row = 0; row < read->count && ok; row++) {
        ok = ef_table_number(table, row, SPEED, &read->speed_m_s[row], error) &&
             ef_table_number(table, row, FROM, &read->from_deg[row], error);
    }
    ef_table_free(table);
    return ok;
}

#define HEADER "time,wind_speed,wind_from\n"

static const char *const forms[] = {
    HEADER "0,2.5,270\n3600,10,45\n",
    "time;wind_speed;wind_from\n0;2,5;270\n3600;10;45\n",
    "time\twind_speed\twind_from\t\n0\t2,5\t270\tcalm\n3.600\t10\t45\t\n",
    "time|wind_speed|wind_from\n0|2.500|270\n3 600|1e1|+45",
    "  time   wind_speed   wind_from \n  0   2.5   270\n  3600   10   45 \n",
    "\"time\",\"wind_speed\",\"wind_from\"\n\"0\",\"2,5\",\" 270 \"\n3600,10,45\n",
    HEADER "0,2.5,270\n\"3,600\",10,45\n",
    "sep=;\nThe \"Ridge\" fire, by time;;\n;;\ntime;wind_speed;wind_from\n\n0;2.5;270\n;;\n"
    "3600;10;45\n\n",
    "Wind Direction , TIME [h],\"Wind speed\n(km/h)\"\nW,0,9\nnorth-east,1,36\n",
    "# time_min,WindSpeedKmh,wind-from (°),,\n0,9,270,,\n# it \"turns\n60,36,45\n",
    HEADER "h,km/h,deg\n0,9,270\n1,36,45\n",
    HEADER "0 s,9 km/h,270°\n" HEADER "1 h,10\u00a0,NE\n",
    ",time,wind_speed,wind_from,note\n#1,0,2.5,270,\"a, \"\"b\"\"\nc\"\n#2,3600,10,45\n",
    HEADER ",-,-\n0,2.5,270\n3600,10,45\n",
    HEADER "0:00,2.5,270\n1:00:00,10,45\n",
};

static void every_form_gives_the_clean_values(void **state) {
    (void)state;
    for (size_t i = 0; i < EF_COUNT(forms); i++) {
        ef_error error = {0};
        winds read = {0};
        if (!read_winds(forms[i], &read, &error) || read.count != 2 || read.time_s[0] != 0 ||
            read.time_s[1] != 3600 || read.speed_m_s[0] != 2.5 || read.speed_m_s[1] != 10 ||
            read.from_deg[0] != 270 || read.from_deg[1] != 45) {
            test_fail("misread: %s\n%s", error.message, forms[i]);
        }
    }
}

static void dates_in_every_order_give_the_same_time(void **state) {
    (void)state;
    /* Each is a header and two rows, of which the first is 13:30 on 1 August 2026. */
    static const char *const cases[][3] = {
        {"time", "2026-08-01T13:30", "2026-08-02"},
        {"time", "2026/8/1 1330", "2026/8/1 24:00"},
        {"time", "2026-08-01T13:30:00.000-07:00", "2026-08-02T07:00Z"},
        {"time", "8/1/2026 1:30 PM", "8/13/2026 12:00 AM"},
        {"time", "01/08/26 13:30", "13/08/26 00:00"},
        {"time", "01.08.2026 13:30", "02.08.2026 00:00"},
        {"time (dd/mm/yyyy hh:mm)", "01/08/2026 13:30", "02/08/2026 00:00"},
        {"Time [M/D/Y]", "08/01/2026 13:30", "08/02/2026 00:00"},
        {"time", "01-Aug-26 13:30", "\"Sun, August 2nd, 2026 12 am\""},
        {"date,time", "2026-08-01,1:30 pm", "2026-08-02,0:00"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        ef_error error = {0};
        winds read = {0};
        const char *text = test_format("%s,wind_speed,wind_from\n%s,1,0\n%s,1,0\n", cases[i][0],
                                       cases[i][1], cases[i][2]);
        assert_ok(read_winds(text, &read, &error), error);
        assert_near(read.time_s[0], 1785591000, 0);
        int days = strstr(cases[i][2], "13") != NULL ? 11 : 0;
        assert_near(read.time_s[1], 1785628800 + days * 86400, 0);
    }
}

static void a_fault_or_a_doubt_names_its_place_and_remedy(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"\n\n", "t.csv:", "empty"},
        {"0,2,270\n", "t.csv:1:", "no header"},
        {"time,wind_speed\n", "t.csv:1:", "no column wind_from"},
        {"title\ntime,wind_sped,wind_from\n", "t.csv:2: column 2", "did you mean wind_speed?"},
        {"time,wind_speed,Wind Speed (kt),wind_from\n", ":1: column 3", "column 2 is wind_speed"},
        {"time,wind_speed (Bft),wind_from\n", ":1: column 2", "unknown unit \"Bft\""},
        {"time (weeks),wind_speed,wind_from\n1,2,3\n", ":2: column 1", "unknown unit \"weeks\""},
        {"time,wind_speed (kt),wind_from\ns,mph,deg\n", ":1: column 2", "another unit"},
        {HEADER "\n0,,270\n", "t.csv:3: column 2 (wind_speed)", "empty"},
        {HEADER "0,2\n", ":2: column 3", "empty"},
        {HEADER "0,2,5,270\n", ":2: column 4", "decimal comma"},
        {"time,wind_speed,wind_from,rh\n0,2,270,30\n1,90,30\n", ":3: column 4", "has 3 cells"},
        {HEADER "0,#N/A,270\n", ":2: column 2", "\"#N/A\" is not a speed"},
        {HEADER "#N/A,2,270\n", ":2: column 1", "#N/A"},
        {HEADER "0,-9999,270\n", ":2: column 2", "from 0 to 100 m/s"},
        {HEADER "0,\"2,270\n1,2,3\n", ":2: column 2", "never closed"},
        {HEADER "0,\"2\"5,270\n", ":2: column 2", "closing quote"},
        {HEADER "0,\"2\n\",0\n1,x,0\n", ":4: column 2", "\"x\""},
        {HEADER "\"3,600\",2,270\n", ":2: column 1", "decimals or thousands"},
        {"time;wind_speed;wind_from\n3.600;2;270\n", ":2: column 1", "decimals or thousands"},
        {HEADER "0,1.2.3,270\n", ":2: column 2", "not one number"},
        {HEADER "08/01/2026 12:00,2,0\n", ":2: column 1", "\"time (dd/mm/yyyy)\""},
        {HEADER "13/08/2026,2,0\n08/14/2026,2,0\n", ":3: column 1", "day first"},
        {HEADER "2026-02-30,2,0\n", ":2: column 1", "not a day of the calendar"},
        {HEADER "2026-08-01,2,0\n3600,2,0\n", ":3: column 1", "not a date"},
        {HEADER "0,2,0\n2026-08-01,2,0\n", ":3: column 1", "every time"},
        {HEADER "2026-08-01T12:00Z,2,0\n2026-08-01T13:00,2,0\n", ":3: column 1", "zone"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        ef_error error = {0};
        winds read = {0};
        if (read_winds(cases[i][0], &read, &error)) {
            test_fail("accepted: %s", cases[i][0]);
        }
        assert_int_equal(error.status, EF_BAD_INPUT);
        assert_contains(error.message, cases[i][1]);
        assert_contains(error.message, cases[i][2]);
    }
}

static void a_lone_column_may_have_decimal_commas(void **state) {
    (void)state;
    const ef_column x = {.name = "x", .required = true};
    ef_error error = {0};
    ef_table *table = ef_table_parse("t", "values of x\nX\n1,5\n", &x, 1, &error);
    double value = 0;
    assert_ok(table != NULL && ef_table_number(table, 0, 0, &value, &error), error);
    assert_near(value, 1.5, 0);
    ef_table_free(table);
}

static void too_many_columns_or_cells_are_refused(void **state) {
    (void)state;
    ef_buffer text = {0};
    ef_buffer_print(&text, "time,wind_speed,wind_from");
    for (int i = 3; i < EF_TABLE_COLUMN_LIMIT; i++) {
        ef_buffer_print(&text, ",c");
    }
    ef_error error = {0};
    assert_null(ef_table_parse("t", test_format("%s,c\n", text.text), columns, 3, &error));
    assert_contains(error.message, "at most 1000 columns");
    for (int i = 0; i <= EF_TABLE_CELL_LIMIT / EF_TABLE_COLUMN_LIMIT; i++) {
        ef_buffer_print(&text, "\n0,0,0");
    }
    assert_null(ef_table_parse("t", text.text, columns, 3, &error));
    assert_contains(error.message, "50000000 cells");
    free(text.text);
}

static void mangled_tables_give_finite_values_or_bad_input(void **state) {
    (void)state;
    static const char alphabet[] = ",;\t\n\"#.:/-()[] e019T\xc2\xa0\xe2";
    ef_random random = ef_random_stream(1, "tables");
    for (size_t i = 0; i < 3000; i++) {
        char *text = strdup(i % 4 == 0 ? HEADER "8/13/2026 1:30:00 PM,\"1,234.5 m/h\",N\n"
                                       : forms[ef_random_below(&random, EF_COUNT(forms))]);
        require(text != NULL);
        size_t length = strlen(text);
        for (size_t edits = 0; edits <= i % 3; edits++) {
            text[ef_random_below(&random, length)] =
                alphabet[ef_random_below(&random, sizeof alphabet)];
        }
        ef_error error = {0};
        winds read = {0};
        if (read_winds(text, &read, &error)) {
            require(isfinite(read.time_s[0] + read.speed_m_s[0] + read.from_deg[0]));
        } else {
            assert_int_equal(error.status, EF_BAD_INPUT);
            assert_contains(error.message, "t.csv:");
        }
        free(text);
    }
}

static void written_text_cannot_become_a_formula(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"ridge", "ridge"},
        {"=1+1", "'=1+1"},
        {" @SUM(A1)", " '@SUM(A1)"},
        {"-2+3", "'-2+3"},
        {"-2.5", "-2.5"},
        {"\r+A1", " '+A1"},
        {"a;=1", "\"a;'=1\""},
        {"a,\"b\"", "\"a,\"\"b\"\"\""},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        ef_csv csv = {0};
        ef_csv_text(&csv, cases[i][0]);
        ef_csv_number(&csv, -1.0 / 3, 3);
        ef_csv_end_row(&csv);
        ef_csv_number(&csv, -0.0, 0);
        assert_string_equal(csv.buffer.text, test_format("%s,-0.333\n0", cases[i][1]));
        free(csv.buffer.text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_clean_values),
        cmocka_unit_test(dates_in_every_order_give_the_same_time),
        cmocka_unit_test(a_fault_or_a_doubt_names_its_place_and_remedy),
        cmocka_unit_test(a_lone_column_may_have_decimal_commas),
        cmocka_unit_test(too_many_columns_or_cells_are_refused),
        cmocka_unit_test(mangled_tables_give_finite_values_or_bad_input),
        cmocka_unit_test(written_text_cannot_become_a_formula),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
