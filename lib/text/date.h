/* Dates and times of day in the forms that tables hold. */
#ifndef LIB_TEXT_DATE_H
#define LIB_TEXT_DATE_H

#include <stdbool.h>

enum {
    EF_DAY_S = 86400
};

typedef enum {
    EF_DAY_FIRST,
    EF_MONTH_FIRST,
} ef_date_order;

typedef struct {
    bool has_date;
    bool has_clock;
    bool has_zone;
    bool year_first;
    /* The day's start, in seconds since 1970, by each order; NAN if there is then no such day. They
     * are equal where the form leaves no doubt, and 0 with no date. */
    double day_s[2];
    double clock_s;
    double zone_s; /* ahead of UTC */
} ef_date;

/* In seconds since 1970; NAN if there is no such day. */
double ef_day_start_s(int year, int month, int day);

/* Reads a date, a time of day, or both. False if the text has none of their forms. */
bool ef_date_scan(const char *text, ef_date *date);

#endif
