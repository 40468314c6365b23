#include "lib/text/date.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "emberfed/text.h"
#include "emberfed/units.h"
#include "lib/text/ascii.h"

enum {
    MOST_DIGITS = 8,
    CENTURY_TURN = 70, /* two-digit years from here on are in the 1900s */
};

static const char *const months[] = {"january",  "february", "march",  "april",     "may",
                                     "june",     "july",     "august", "september", "october",
                                     "november", "december", NULL};
static const char *const weekdays[] = {"monday", "tuesday",  "wednesday", "thursday",
                                       "friday", "saturday", "sunday",    NULL};

/* Part of a date: digits, or the name of a month, which has none. */
typedef struct {
    int value;
    int digits;
} field;

static field take_digits(const char **at) {
    field taken = {0, 0};
    for (; taken.digits < MOST_DIGITS && ef_is_digit(**at); ++*at, taken.digits++) {
        taken.value = taken.value * 10 + (**at - '0');
    }
    return taken;
}

static bool take_word(const char **at, const char *word) {
    const char *after = ef_after_prefix(*at, word);
    *at = after != NULL ? after : *at;
    return after != NULL;
}

/* Takes three letters or more of one of the names, and returns its number from 1; else 0. */
static int take_name(const char **at, const char *const *names) {
    for (int i = 0; names[i] != NULL; i++) {
        size_t length = 0;
        while (names[i][length] != '\0' && ef_lower((*at)[length]) == names[i][length]) {
            length++;
        }
        if (length >= 3 && !ef_is_letter((*at)[length])) {
            *at += length;
            return i + 1;
        }
    }
    return 0;
}

/* Returns the mark between two fields, or a space. */
static char take_gap(const char **at) {
    char mark = ' ';
    if (**at != '\0' && strchr("-/.,", **at) != NULL) {
        mark = *(*at)++;
    }
    *at = ef_skip_spaces(*at);
    return mark;
}

static bool take_field(const char **at, field *taken) {
    *taken = take_digits(at);
    if (taken->digits == 0) {
        taken->value = take_name(at, months);
        return taken->value != 0;
    }
    (void)(take_word(at, "st") || take_word(at, "nd") || take_word(at, "rd") ||
           take_word(at, "th"));
    return true;
}

double ef_day_start_s(int year, int month, int day) {
    struct tm parts = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    time_t seconds = timegm(&parts);
    return parts.tm_mon == month - 1 && parts.tm_mday == day ? (double)seconds : NAN;
}

static bool set_day(ef_date *date, int year, int month, int day) {
    date->day_s[EF_DAY_FIRST] = date->day_s[EF_MONTH_FIRST] = ef_day_start_s(year, month, day);
    return true;
}

static bool take_date(const char **at, ef_date *date) {
    if (take_name(at, weekdays) != 0) {
        take_gap(at);
    }
    field a;
    field b;
    field c;
    if (!take_field(at, &a)) {
        return false;
    }
    date->year_first = a.digits >= 4;
    if (a.digits == MOST_DIGITS) {
        return ef_lower(**at) == 't' &&
               set_day(date, a.value / 10000, a.value / 100 % 100, a.value % 100);
    }
    char mark = take_gap(at);
    if (!take_field(at, &b) || b.digits > 2) {
        return false;
    }
    bool named = a.digits == 0 || b.digits == 0;
    bool same_marks = take_gap(at) == mark && mark != ' ' && mark != ',';
    c = take_digits(at);
    if (c.digits == 0 || (!named && !same_marks) || a.digits + b.digits == 0) {
        return false;
    }
    if (date->year_first) {
        return a.digits == 4 && c.digits <= 2 && set_day(date, a.value, b.value, c.value);
    }
    /* In 26-08-01 the year could be at either end. */
    if (a.digits > 2 || (c.digits != 4 && (c.digits != 2 || (mark == '-' && !named)))) {
        return false;
    }
    int year = c.digits == 4 ? c.value : c.value + (c.value < CENTURY_TURN ? 2000 : 1900);
    if (a.digits == 0) {
        return set_day(date, year, a.value, b.value);
    }
    set_day(date, year, b.value, a.value);
    if (!named && mark != '.') {
        date->day_s[EF_MONTH_FIRST] = ef_day_start_s(year, a.value, b.value);
    }
    return true;
}

/* Takes 13:30, 13:30:15.5 or 1:30 PM and, after a date, 1330 or 133015 too. */
static bool take_clock(const char **at, ef_date *date) {
    field hour = take_digits(at);
    field minute = {0, 2};
    double second = 0;
    bool whole_hour = false;
    if (date->has_date && (hour.digits == 4 || hour.digits == 6)) {
        int packed = hour.digits == 4 ? hour.value * 100 : hour.value;
        hour = (field){packed / 10000, 2};
        minute.value = packed / 100 % 100;
        second = packed % 100;
    } else if (take_word(at, ":")) {
        minute = take_digits(at);
        if (take_word(at, ":")) {
            char mark = (*at)[strspn(*at, "0123456789")] == ',' ? ',' : '.';
            *at = ef_is_digit(**at) ? ef_number_scan_marked(*at, mark, &second) : NULL;
        }
    } else {
        whole_hour = true;
    }
    if (*at == NULL || hour.digits == 0 || hour.digits > 3 || minute.digits != 2 ||
        minute.value > 59 || second >= 60) {
        return false;
    }
    *at = ef_skip_spaces(*at);
    bool afternoon = take_word(at, "pm") || take_word(at, "p.m.");
    if (afternoon || take_word(at, "am") || take_word(at, "a.m.")) {
        if (hour.value < 1 || hour.value > 12) {
            return false;
        }
        hour.value = hour.value % 12 + (afternoon ? 12 : 0);
    } else if (whole_hour) {
        return false;
    }
    date->clock_s = hour.value * 3600 + minute.value * 60 + second;
    return !date->has_date || date->clock_s <= EF_DAY_S;
}

static bool take_zone(const char **at, ef_date *date) {
    date->has_zone = take_word(at, "z") || take_word(at, "utc") || take_word(at, "gmt");
    bool behind = take_word(at, "-");
    if (!behind && !take_word(at, "+")) {
        return true;
    }
    field hours = take_digits(at);
    int minutes = take_word(at, ":") ? take_digits(at).value : 0;
    if (hours.digits == 4) {
        minutes = hours.value % 100;
        hours.value /= 100;
    }
    date->has_zone = true;
    date->zone_s = (behind ? -60.0 : 60.0) * (hours.value * 60.0 + minutes);
    return hours.digits > 0 && hours.value <= 14 && minutes < 60;
}

bool ef_date_scan(const char *text, ef_date *date) {
    const char *start = ef_skip_spaces(text);
    const char *at = start;
    *date = (ef_date){.has_date = true};
    if (take_date(&at, date)) {
        (void)(take_word(&at, "t") || take_word(&at, ",") || take_word(&at, "_"));
        at = ef_skip_spaces(at);
        if (*at == '\0') {
            return true;
        }
    } else {
        *date = (ef_date){0};
        at = start;
    }
    date->has_clock = take_clock(&at, date);
    if (!date->has_clock) {
        return false;
    }
    at = ef_skip_spaces(at);
    return take_zone(&at, date) && *ef_skip_spaces(at) == '\0';
}

bool ef_date_parse(const char *text, double *seconds, ef_error *error) {
    ef_date date;
    if (!ef_date_scan(text, &date) || !date.year_first) {
        return ef_bad_input(error, "\"%.*s\" is not a date and time in the form 2026-08-01T12:00",
                            EF_QUOTED(text));
    }
    if (isnan(date.day_s[EF_DAY_FIRST])) {
        return ef_bad_input(error, "\"%.*s\" is not a day of the calendar; the form is %s",
                            EF_QUOTED(text), "2026-08-01T12:00");
    }
    if (date.has_zone) {
        return ef_bad_input(error,
                            "\"%.*s\" has a time zone; leave it out, and give the time on the "
                            "clock that the weather uses",
                            EF_QUOTED(text));
    }
    *seconds = date.day_s[EF_DAY_FIRST] + date.clock_s;
    return true;
}

char *ef_date_print(char text[EF_DATE_SIZE], double seconds) {
    const double farthest_s = 1e15;
    time_t whole = (time_t)floor(fmax(-farthest_s, fmin(seconds, farthest_s)));
    struct tm parts = {0};
    gmtime_r(&whole, &parts);
    strftime(text, EF_DATE_SIZE, parts.tm_sec == 0 ? "%04Y-%m-%dT%H:%M" : "%04Y-%m-%dT%H:%M:%S",
             &parts);
    return text;
}
