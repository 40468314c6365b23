#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "tests/support/support.h"

enum {
    WIND = 6,
    SLOPE = 8,
    RATE = 10,
    HEADING = 11,
    COLUMN_COUNT = 15
};

#define INPUTS                                                                                     \
    "fuel_model,m1h,m10h,m100h,mherb,mwoody,wind_midflame_ms,wind_from_deg,slope_deg,aspect_deg"
#define RESULTS ",ros_m_min,direction_deg,intensity_kw_m,flame_m,length_to_width"

static test_result behave(const char *text) {
    return test_emberfed("behave", test_write(test_folder(), "cases.csv", text));
}

static const char *next_line(const char *text) {
    const char *end = strchr(text, '\n');
    require(end != NULL);
    return end + 1;
}

static void read_line(const char *text, double values[COLUMN_COUNT]) {
    for (size_t i = 0; i < COLUMN_COUNT; i++) {
        char *end = NULL;
        values[i] = strtod(text, &end);
        require(end != text);
        text = end + 1;
    }
}

/* The reference's inputs, with every result replaced by a wrong one. */
static const char *write_cases(const char *reference) {
    ef_buffer text = {0};
    ef_buffer_print(&text, INPUTS RESULTS "\n");
    for (const char *line = next_line(reference); *line != '\0'; line = next_line(line)) {
        const char *end = line;
        for (size_t i = 0; i < RATE; i++) {
            end += strcspn(end, ",") + 1;
        }
        ef_buffer_print(&text, "%.*s-1,-9,-1,-1,-1\n", (int)(end - line), line);
    }
    const char *path = test_write(test_folder(), "cases.csv", text.text);
    free(text.text);
    return path;
}

static void match_reference(const char *name, const char *option, size_t rows) {
    const char *reference = test_read(test_shared(name), NULL);
    test_result result = test_emberfed("behave", write_cases(reference), option);
    assert_status(result, 0);
    assert_memory_equal(result.out, reference, strlen(INPUTS RESULTS));
    const char *out = next_line(result.out);
    reference = next_line(reference);
    for (size_t row = 0; row < rows; row++) {
        double got[COLUMN_COUNT];
        double expected[COLUMN_COUNT];
        read_line(out, got);
        read_line(reference, expected);
        for (size_t i = 0; i < COLUMN_COUNT; i++) {
            if (i != HEADING) {
                assert_near(got[i], expected[i], i < RATE ? 0 : 0.005 * expected[i]);
            } else if (expected[RATE] > 0 && expected[WIND] + expected[SLOPE] > 0) {
                assert_near(remainder(got[i] - expected[i], 360), 0, 1);
            }
        }
        out = next_line(out);
        reference = next_line(reference);
    }
    assert_string_equal(out, "");
    assert_string_equal(reference, "");
}

static void every_row_matches_behave_with_the_wind_limit(void **state) {
    (void)state;
    match_reference("reference/behave-surface.csv", NULL, 640);
}

static void every_row_matches_behave_without_it(void **state) {
    (void)state;
    match_reference("reference/behave-surface-nolimit.csv", "--no-wind-limit", 116);
}

static void a_spreadsheets_table_gives_the_clean_result(void **state) {
    (void)state;
    test_result clean = behave(INPUTS ",plot\n102,6.5,7,8,60,90,2.5,270,45,180,=A1\n");
    test_result saved =
        behave("\xef\xbb\xbf"
               "Plots;;\r\n\r\nplot;Aspect;Slope (%);Wind from;Midflame wind (km/h);Woody;Herb;"
               "dead_100h;dead_10h;dead_1h;Fuel;\r\n=A1;S;100;W;9;90;60;8;7;6,5;102;\r\n");
    assert_status(saved, 0);
    assert_string_equal(saved.out, clean.out);
    assert_contains(clean.out, RESULTS ",plot\n102,6.5,");
    assert_contains(clean.out, ",'=A1\n");
}

static void unburnable_ground_has_no_fire(void **state) {
    (void)state;
    assert_string_equal(behave(INPUTS "\n98,6,7,8,60,90,2,270,0,-1\n").out,
                        INPUTS RESULTS "\n98,6,7,8,60,90,2,270,0,-1,0,0,0,0,1\n");
}

static void bad_input_is_named_and_nothing_is_printed(void **state) {
    (void)state;
#define GOOD INPUTS "\n1,6,7,8,60,90,2,270,0,0\n"
    static const char *const cases[][2] = {
        {GOOD "14,6,7,8,60,90,2,270,0,0\n", "cases.csv:3: column 1 (fuel_model): unknown fuel"},
        {GOOD "1.5,6,7,8,60,90,2,270,0,0\n", "unknown fuel model 1.5"},
        {GOOD "1,6,7,8,60,90,-2,270,0,0\n", ":3: column 7 (wind_midflame_ms): -2 is out of range"},
        {GOOD "1,6,7,8,60,90,2,270,90,0\n", "(slope_deg): 90 is out of range"},
        {GOOD "1,6,7,8,60,90,2,270,10,-1\n", "the slope is not 0"},
        {GOOD "1,6,,8,60,90,2,270,0,0\n", "(m10h): the cell is empty"},
        {INPUTS "\n1,0.06,0.07,0.08,0.6,0.9,2,270,0,0\n", "fractions"},
        {"fuel_model,m1h\n1,6\n", "no column m10h"},
        {"", "empty"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        test_result result = behave(cases[i][0]);
        assert_status(result, 2);
        assert_contains(result.err, cases[i][1]);
        assert_string_equal(result.out, "");
    }
    assert_status(test_emberfed("behave"), 2);
    assert_status(test_emberfed("behave", test_format("%s/none.csv", test_folder())), 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_row_matches_behave_with_the_wind_limit),
        cmocka_unit_test(every_row_matches_behave_without_it),
        cmocka_unit_test(a_spreadsheets_table_gives_the_clean_result),
        cmocka_unit_test(unburnable_ground_has_no_fire),
        cmocka_unit_test(bad_input_is_named_and_nothing_is_printed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
