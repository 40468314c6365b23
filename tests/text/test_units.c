#include <math.h>

#include "emberfed/memory.h"
#include "emberfed/units.h"
#include "tests/support/support.h"

static void quantities_convert_to_base_units(void **state) {
    (void)state;
    static const struct {
        const char *text;
        ef_dimension dimension;
        double expected;
    } cases[] = {
        {" 2.5 ", EF_NUMBER, 2.5},
        {"−3", EF_NUMBER, -3},
        {"36 km/h", EF_SPEED, 10},
        {"36KPH", EF_SPEED, 10},
        {"36\u00a0km h-1", EF_SPEED, 10},
        {"36 Kilometres per hour", EF_SPEED, 10},
        {"10 mph", EF_SPEED, 4.4704},
        {"10 miles/hr", EF_SPEED, 4.4704},
        {"10 kt", EF_SPEED, 5.144444},
        {"6 m/min", EF_SPEED, 0.1},
        {"10 ch/h", EF_SPEED, 0.05588},
        {"100 ft/min", EF_SPEED, 0.508},
        {"20 ft", EF_LENGTH, 6.096},
        {"2 Mi", EF_LENGTH, 3218.688},
        {"1e1km", EF_LENGTH, 10000},
        {"20 min", EF_DURATION, 1200},
        {"1.5 H", EF_DURATION, 5400},
        {"2 d", EF_DURATION, 172800},
        {"1 h 30 min", EF_DURATION, 5400},
        {"-2 h", EF_DURATION, -7200},
        {"270°", EF_DIRECTION, 270},
        {"nnw", EF_DIRECTION, 337.5},
        {"E", EF_DIRECTION, 90},
        {"South-West", EF_DIRECTION, 225},
        {"100 %", EF_ANGLE, 45},
        {"30 deg", EF_ANGLE, 30},
        {"6%", EF_PERCENT, 6},
        {"100 Btu/ft/s", EF_INTENSITY, 346.1469},
        {"212 F", EF_TEMPERATURE, 100},
        {"-40 °f", EF_TEMPERATURE, -40},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        ef_error error = {0};
        double value = NAN;
        assert_ok(ef_quantity_parse(cases[i].text, cases[i].dimension, &value, &error), error);
        assert_near(value, cases[i].expected, 1e-6 * fabs(cases[i].expected));
    }
}

static void a_bad_quantity_says_what_would_do(void **state) {
    (void)state;
    static const struct {
        const char *text;
        ef_dimension dimension;
        const char *expected;
    } cases[] = {
        {"20 km", EF_SPEED, "unknown unit \"km\" for a speed; its units are m/s, km/h, mph"},
        {"5 m", EF_DURATION, "s, min, h, d"},
        {"1 h 30", EF_DURATION, "unknown unit"},
        {"", EF_DURATION, "is not a duration"},
        {"1,5 km", EF_LENGTH, "1234.5"},
        {"1 500 m", EF_LENGTH, "thousands"},
        {"nan", EF_NUMBER, "is not a plain number"},
        {"3 m", EF_NUMBER, "unknown unit"},
        {"1e308 mi", EF_LENGTH, "too large"},
        {"NWW", EF_DIRECTION, "compass point"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        ef_error error = {0};
        double value = 0;
        assert_false(ef_quantity_parse(cases[i].text, cases[i].dimension, &value, &error));
        assert_int_equal(error.status, EF_BAD_INPUT);
        assert_contains(error.message, cases[i].expected);
    }
}

static void iso_dates_are_seconds_since_1970(void **state) {
    (void)state;
    const char *const noons[] = {"2026-08-01T12:00", "2026-08-01 12:00:00", "20260801T1200"};
    ef_error error = {0};
    double seconds = 0;
    for (size_t i = 0; i < EF_COUNT(noons); i++) {
        assert_ok(ef_date_parse(noons[i], &seconds, &error), error);
        assert_near(seconds, 1785585600, 0);
    }
    char text[EF_DATE_SIZE];
    assert_string_equal(ef_date_print(text, seconds), "2026-08-01T12:00");
    assert_string_equal(ef_date_print(text, 951782405), "2000-02-29T00:00:05");

    const char *const bad[] = {"2026-02-29T12:00", "2026-13-01", "2026-08-01T25:00",  "08/01/2026",
                               "2026-08-01T12:60", "12:00",      "2026-08-01T12:00Z", ""};
    for (size_t i = 0; i < EF_COUNT(bad); i++) {
        assert_false(ef_date_parse(bad[i], &seconds, &error));
        assert_contains(error.message, bad[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quantities_convert_to_base_units),
        cmocka_unit_test(a_bad_quantity_says_what_would_do),
        cmocka_unit_test(iso_dates_are_seconds_since_1970),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
