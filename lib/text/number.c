#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/text.h"
#include "lib/text/ascii.h"

enum {
    EXACT_POWER = 22,      /* the last power of ten that a double holds exactly */
    WHOLE_DIGITS = 19,     /* that always fit in 64 bits */
    ROUNDING_DIGITS = 780, /* past these, only whether any digit is not 0 can affect rounding */
    HUGE_EXPONENT = 1000000000,
    QUICK_DIGITS = 12,
    ALL_DIGITS = 17,
};

static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                               1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                               1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* The digits from `at` to `end`, less the mark, times a power of ten. With no decimal mark in its
 * text, strtod() is the same in every locale. */
static double round_slowly(const char *at, const char *end, long exponent) {
    char text[ROUNDING_DIGITS + 2 * EF_NUMBER_SIZE] = "0";
    size_t length = 1;
    bool more = false;
    for (; at < end; at++) {
        if (!ef_is_digit(*at) || (length == 1 && *at == '0')) {
            continue;
        }
        if (length <= ROUNDING_DIGITS) {
            text[length++] = *at;
        } else {
            more = more || *at != '0';
            exponent++;
        }
    }
    snprintf(text + length, sizeof text - length, "%se%ld", more ? "1" : "", exponent - more);
    return strtod(text, NULL);
}

static const char *scan_exponent(const char *text, long *exponent) {
    if (*text != 'e' && *text != 'E') {
        return text;
    }
    const char *at = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!ef_is_digit(*at)) {
        return text;
    }
    long size = 0;
    for (; ef_is_digit(*at); at++) {
        size = size < HUGE_EXPONENT / 10 ? size * 10 + (*at - '0') : HUGE_EXPONENT;
    }
    *exponent += text[1] == '-' ? -size : size;
    return at;
}

const char *ef_number_scan_marked(const char *text, char mark, double *value) {
    bool typeset_minus = text[0] == '\xe2' && text[1] == '\x88' && text[2] == '\x92';
    bool negative = typeset_minus || *text == '-';
    const char *first = text + (typeset_minus ? 3 : negative || *text == '+');
    const char *at = first;
    uint64_t whole = 0;
    for (; ef_is_digit(*at); at++) {
        whole = whole * 10 + (uint64_t)(*at - '0');
    }
    long digits = at - first;
    long exponent = 0;
    if (*at == mark) {
        for (at++; ef_is_digit(*at); at++, digits++, exponent--) {
            whole = whole * 10 + (uint64_t)(*at - '0');
        }
    }
    if (digits == 0) {
        return NULL;
    }
    const char *end = scan_exponent(at, &exponent);
    double size = 0;
    if (digits <= WHOLE_DIGITS && whole <= 1ULL << 53 && labs(exponent) <= EXACT_POWER) {
        /* Both operands are exact, so the one operation rounds correctly. */
        size = exponent < 0 ? (double)whole / powers[-exponent] : (double)whole * powers[exponent];
    } else {
        size = round_slowly(first, at, exponent);
    }
    if (isinf(size)) {
        return NULL;
    }
    *value = negative ? -size : size;
    return end;
}

const char *ef_number_scan(const char *text, double *value) {
    return ef_number_scan_marked(text, '.', value);
}

/* Writes numbers that need no exponent, unless their rounding is too close to call. */
static bool print_quickly(char *text, double value, int digits) {
    double size = fabs(value);
    if (digits > QUICK_DIGITS || !(size >= 1e-3 && size < powers[digits] - 1)) {
        return false;
    }
    int decimals = 0;
    while (size * powers[decimals] < powers[digits - 1]) {
        decimals++;
    }
    double scaled = size * powers[decimals];
    uint64_t whole = (uint64_t)scaled;
    double rest = scaled - (double)whole;
    if (fabs(rest - 0.5) < 1e-3) {
        return false;
    }
    whole += rest > 0.5;
    for (; decimals > 0 && whole % 10 == 0; decimals--) {
        whole /= 10;
    }
    char backwards[EF_NUMBER_SIZE];
    int count = 0;
    for (; whole > 0 || count <= decimals; whole /= 10) {
        backwards[count++] = (char)('0' + whole % 10);
    }
    if (value < 0) {
        *text++ = '-';
    }
    while (count > 0) {
        if (count == decimals) {
            *text++ = '.';
        }
        *text++ = backwards[--count];
    }
    *text = '\0';
    return true;
}

static void print_digits(char *text, double value, int digits) {
    if (print_quickly(text, value, digits)) {
        return;
    }
    char local[2 * EF_NUMBER_SIZE];
    snprintf(local, sizeof local, "%.*g", digits, value);
    /* The locale's decimal mark may be several bytes long. */
    bool marked = false;
    for (const char *at = local; *at != '\0'; at++) {
        if (ef_is_digit(*at) || ef_is_letter(*at) || *at == '-' || *at == '+') {
            *text++ = *at;
        } else if (!marked) {
            *text++ = '.';
            marked = true;
        }
    }
    *text = '\0';
}

char *ef_number_print(char text[EF_NUMBER_SIZE], double value, int digits) {
    if (digits > 0) {
        print_digits(text, value, digits < ALL_DIGITS ? digits : ALL_DIGITS);
        return text;
    }
    static const int tries[] = {QUICK_DIGITS, 15, 16, ALL_DIGITS};
    for (size_t i = 0; i < sizeof tries / sizeof tries[0]; i++) {
        double back = 0;
        print_digits(text, value, tries[i]);
        if (ef_number_scan(text, &back) != NULL && back == value) {
            break;
        }
    }
    return text;
}
