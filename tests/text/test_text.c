#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emberfed/memory.h"
#include "emberfed/random.h"
#include "emberfed/text.h"
#include "tests/support/support.h"

#define BYTES(literal) literal, sizeof(literal) - 1

typedef struct {
    const char *bytes;
    size_t size;
    const char *expected;
} sample;

static void every_encoding_and_line_end_gives_the_same_text(void **state) {
    (void)state;
    static const sample samples[] = {
        {BYTES("é€\nz\n"), "é€\nz\n"},
        {BYTES("\xef\xbb\xbfé€\r\nz"), "é€\nz\n"},
        {BYTES("\xe9€\nz"), "é€\nz\n"},
        {BYTES("\xe9\x80\rz\r\x1a"), "é€\nz\n"},
        {BYTES("\xff\xfe\xe9\0\xac\x20\r\0\n\0z\0"), "é€\nz\n"},
        {BYTES("\xfe\xff\0\xe9\x20\xac\0\n\0z"), "é€\nz\n"},
        {BYTES("\xe9\0\xac\x20\n\0z\0"), "é€\nz\n"},
        {BYTES("\0\xe9\x20\xac\0\n\0z"), "é€\nz\n"},
        {BYTES("\xff\xfe\x3d\xd8\x25\xdd"), "\xf0\x9f\x94\xa5\n"},
        {BYTES("a\r\n\r\nb\n\nc"), "a\n\nb\n\nc\n"},
        {BYTES(""), ""},
    };
    for (size_t i = 0; i < EF_COUNT(samples); i++) {
        ef_error error = {0};
        char *text = ef_text_decode("f", samples[i].bytes, samples[i].size, &error);
        assert_ok(text, error);
        assert_string_equal(text, samples[i].expected);
        free(text);
    }
}

static void what_is_not_text_is_refused(void **state) {
    (void)state;
    static const sample samples[] = {
        {BYTES("one\ntwo\0three"), "f:2: this is not text"},
        {BYTES("\xef\xbb\xbfone\n\n\xe9"), "f:3: this is not text"},
        {BYTES("\xff\xfez\0\x3d\xd8"), "f:1: this is not text"},
        {BYTES("PK\3\4sheet"), "save it as CSV"},
        {BYTES("\x1f\x8b\x08"), "unpack it"},
    };
    for (size_t i = 0; i < EF_COUNT(samples); i++) {
        ef_error error = {0};
        assert_null(ef_text_decode("f", samples[i].bytes, samples[i].size, &error));
        assert_int_equal(error.status, EF_BAD_INPUT);
        assert_contains(error.message, samples[i].expected);
    }
}

static void a_missing_or_huge_file_and_a_folder_are_bad_input(void **state) {
    (void)state;
    const char *folder = test_folder();
    const char *huge = test_write(folder, "huge", "");
    require(truncate(huge, EF_TEXT_LIMIT + 1L) == 0);
    const char *cases[][2] = {{test_format("%s/none", folder), "No such file"},
                              {folder, "directory"},
                              {huge, "at most 128 MB"}};
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        ef_error error = {0};
        assert_null(ef_text_read(cases[i][0], &error));
        assert_int_equal(error.status, EF_BAD_INPUT);
        assert_contains(error.message, cases[i][0]);
        assert_contains(error.message, cases[i][1]);
    }
}

static void a_slip_finds_its_name_and_a_stranger_none(void **state) {
    (void)state;
    const char *const names[] = {"x", "wind_speed", "wind_from", "seed", "duration"};
    const char *slips[][2] = {
        {"wind_sped", "wind_speed"},    {"WindFrom", "wind_from"},  {"sede", "seed"},
        {"duration_hours", "duration"}, {"wind_form", "wind_from"}, {"dura", "duration"}};
    for (size_t i = 0; i < EF_COUNT(slips); i++) {
        assert_string_equal(ef_nearest_name(slips[i][0], names, EF_COUNT(names)), slips[i][1]);
    }
    assert_null(ef_nearest_name("humidity", names, EF_COUNT(names)));
    assert_null(ef_nearest_name("z", names, EF_COUNT(names)));
}

static double random_number(ef_random *random) {
    double value = ef_random_uniform(random, -1, 1) * pow(10, ef_random_uniform(random, -6, 16));
    switch (ef_random_below(random, 4)) {
    case 0:
        return round(value * 8) / 8; /* ties */
    case 1:
        return value * pow(10, ef_random_uniform(random, -310, 290));
    default:
        return value;
    }
}

static void numbers_are_written_and_read_as_the_c_library_does(void **state) {
    (void)state;
    ef_random random = ef_random_stream(1, "numbers");
    for (int i = 0; i < 50000; i++) {
        double value = random_number(&random);
        int digits = 1 + i % 17;
        char expected[64];
        char text[EF_NUMBER_SIZE];
        snprintf(expected, sizeof expected, "%.*g", digits, value);
        assert_string_equal(ef_number_print(text, value, digits), expected);
        double back = NAN;
        assert_ptr_equal(ef_number_scan(text, &back), text + strlen(text));
        require(back == strtod(text, NULL));
        require(strtod(ef_number_print(text, value, 0), NULL) == value);
    }
}

static void a_far_digit_breaks_a_tie(void **state) {
    (void)state;
    double value = 0;
    require(ef_number_scan(test_format("9007199254740993.%01000d", 0), &value) != NULL);
    require(value == 9007199254740992.0);
    require(ef_number_scan(test_format("9007199254740993.%01000d", 1), &value) != NULL);
    require(value == 9007199254740994.0);
}

static void only_finite_decimal_numbers_are_read(void **state) {
    (void)state;
    const char *const texts[] = {"", "-", ".", "nan", "inf", "e5", "1e999", "1e99999999999999"};
    double value = 0;
    for (size_t i = 0; i < EF_COUNT(texts); i++) {
        assert_null(ef_number_scan(texts[i], &value));
    }
    assert_string_equal(ef_number_scan("0x10", &value), "x10");
    assert_string_equal(ef_number_scan("2east", &value), "east");
}

static void numbers_are_the_same_in_a_locale_with_decimal_commas(void **state) {
    (void)state;
    const char *folder = test_folder();
    const char *source = test_write(
        folder, "source",
        "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n");
    test_wait(test_start((const char *const[]){"/usr/bin/localedef", "-c", "-i", source,
                                               test_format("%s/commas", folder), NULL}));
    require(setenv("LOCPATH", folder, 1) == 0);
    if (setlocale(LC_NUMERIC, "commas") == NULL) {
        skip();
    }
    const char *local = test_format("%g", 1.5);
    char text[EF_NUMBER_SIZE];
    double value = 0;
    ef_number_scan(ef_number_print(text, 1.25e-30, 0), &value);
    setlocale(LC_NUMERIC, "C");
    assert_string_equal(local, "1,5");
    assert_string_equal(text, "1.25e-30");
    require(value == 1.25e-30);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_and_line_end_gives_the_same_text),
        cmocka_unit_test(what_is_not_text_is_refused),
        cmocka_unit_test(a_missing_or_huge_file_and_a_folder_are_bad_input),
        cmocka_unit_test(a_slip_finds_its_name_and_a_stranger_none),
        cmocka_unit_test(numbers_are_written_and_read_as_the_c_library_does),
        cmocka_unit_test(a_far_digit_breaks_a_tie),
        cmocka_unit_test(only_finite_decimal_numbers_are_read),
        cmocka_unit_test(numbers_are_the_same_in_a_locale_with_decimal_commas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
