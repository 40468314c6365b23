#include "lib/text/farsite_series.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "lib/text/date.h"
#include "lib/text/farsite_rows.h"
#include "lib/text/weather_parts.h"

#define GAP_STEPS 1.5

enum {
    HALF_YEAR_MONTHS = 6,
    GAPS_NAMED = 3,
};

static bool turns_year(const ef_observation *row) {
    return row[-1].month - row->month > HALF_YEAR_MONTHS;
}

/* The year that holds the first row, if the rows have none: that of the run's start or, if the
 * file begins later in the year than the start and passes a year's end, the one before. */
static bool find_first_year(const ef_series *self, int *year, ef_error *error) {
    const ef_observation *first = self->rows.items;
    time_t start_s = (time_t)self->request->start_s;
    struct tm start = {0};
    gmtime_r(&start_s, &start);
    size_t turns = 0;
    for (const ef_observation *row = first + 1; row < first + self->rows.count; row++) {
        turns += turns_year(row);
        if (turns > 1 ||
            (turns == 1 && row->month * 100 + row->day >= first->month * 100 + first->day)) {
            return ef_farsite_fail(self, row->line, error,
                                   "the file has no years and goes on for more than one; cut it "
                                   "down to the time of the fire");
        }
    }
    bool begins_later = first->month * 100 + first->day > (start.tm_mon + 1) * 100 + start.tm_mday;
    *year = start.tm_year + 1900 - (turns == 1 && begins_later);
    return true;
}

static bool ask_for_start(const ef_series *self, ef_error *error) {
    const ef_observation *first = self->rows.items;
    int minutes = (int)first->clock_s / 60;
    char year[EF_DATE_SIZE] = "YYYY";
    if (first->year != 0) {
        (void)snprintf(year, sizeof year, "%d", first->year);
    }
    return ef_farsite_fail(self, first->line, error,
                           "these times need the run's start; add one to the scenario, as in "
                           "start = \"%s-%02d-%02dT%02d:%02d\";",
                           year, first->month, first->day, minutes / 60, minutes % 60);
}

static bool set_times(ef_series *self, ef_error *error) {
    ef_observation *first = self->rows.items;
    int year = first->year;
    if (year == 0 && !find_first_year(self, &year, error)) {
        return false;
    }
    for (ef_observation *row = first; row < first + self->rows.count; row++) {
        year = row->year != 0 ? row->year : year + (row > first && turns_year(row));
        row->time_s =
            ef_day_start_s(year, row->month, row->day) + row->clock_s - self->request->start_s;
        if (isnan(row->time_s)) {
            return ef_farsite_fail(
                self, row->line, error, "month %d of %d has no day %d%s", row->month, year,
                row->day, row->year == 0 ? "; the year is taken from the run's start" : "");
        }
        if (row > first && row->time_s <= row[-1].time_s) {
            char moment[EF_DATE_SIZE];
            return ef_farsite_fail(self, row->line, error,
                                   "%s is not after the time on line %zu; put the rows in order "
                                   "of time, one for each",
                                   ef_date_print(moment, self->request->start_s + row->time_s),
                                   row[-1].line);
        }
    }
    return true;
}

double ef_series_until_s(const ef_series *self, size_t row) {
    return row + 1 < self->rows.count ? self->rows.items[row + 1].time_s : INFINITY;
}

static int by_size(const void *first, const void *second) {
    double a = *(const double *)first;
    double b = *(const double *)second;
    return (a > b) - (a < b);
}

static bool find_median_step(const ef_series *self, double *step_s, ef_error *error) {
    size_t count = self->rows.count - 1;
    *step_s = self->is_daily ? EF_DAY_S : 0;
    if (self->is_daily || count == 0) {
        return true;
    }
    double *steps_s = calloc(count, sizeof *steps_s);
    if (steps_s == NULL) {
        return ef_out_of_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        steps_s[i] = ef_series_until_s(self, i) - self->rows.items[i].time_s;
    }
    qsort(steps_s, count, sizeof *steps_s, by_size);
    *step_s = steps_s[(count - 1) / 2];
    free(steps_s);
    return true;
}

static bool check_cover(const ef_series *self, double step_s, ef_error *error) {
    const ef_weather_request *request = self->request;
    const ef_observation *first = self->rows.items;
    const ef_observation *last = first + self->rows.count - 1;
    char row[EF_DATE_SIZE];
    char run[EF_DATE_SIZE];
    if (first->time_s > 0) {
        return ef_farsite_fail(self, first->line, error,
                               "the weather does not cover the run: it begins at %s, and the run "
                               "starts at %s; set start within it",
                               ef_date_print(row, request->start_s + first->time_s),
                               ef_date_print(run, request->start_s));
    }
    return last->time_s + fmin(step_s, EF_DAY_S) >= request->duration_s ||
           ef_farsite_fail(self, last->line, error,
                           "the weather does not cover the run: its last row is at %s, and the "
                           "run ends at %s; change start or duration, or add rows",
                           ef_date_print(row, request->start_s + last->time_s),
                           ef_date_print(run, request->start_s + request->duration_s));
}

/* A gap of over a day within the run is an error, and any other that bears on it a warning. */
static bool check_gaps(const ef_series *self, double step_s, ef_error *error) {
    const ef_weather_request *request = self->request;
    size_t gaps = 0;
    ef_error note;
    for (size_t i = 1; i < self->rows.count; i++) {
        const ef_observation *row = &self->rows.items[i];
        double held_s = row->time_s - row[-1].time_s;
        double from_s = row[-1].time_s + (self->is_daily ? EF_DAY_S : 0);
        if (held_s <= fmax(GAP_STEPS * fmin(step_s, EF_DAY_S), self->usual_gap_s) ||
            from_s >= request->duration_s || row->time_s <= self->needed_from_s) {
            continue;
        }
        char from[EF_DATE_SIZE];
        char to[EF_DATE_SIZE];
        bool is_fatal = held_s > EF_DAY_S && row->time_s > 0;
        (void)ef_farsite_fail(self, row->line, is_fatal ? error : &note,
                              "there is a gap before this row, from %s to %s; %s",
                              ef_date_print(from, request->start_s + from_s),
                              ef_date_print(to, request->start_s + row->time_s),
                              is_fatal         ? "fill it"
                              : self->is_daily ? "the air is interpolated across it"
                                               : "the row before it holds that long");
        if (is_fatal || (++gaps <= GAPS_NAMED && !ef_weather_warn(request, &note, error))) {
            return false;
        }
    }
    ef_error_set(&note, EF_OK, "%s: there are %zu gaps in all", self->path, gaps);
    return gaps <= GAPS_NAMED || ef_weather_warn(request, &note, error);
}

bool ef_series_place(ef_series *self, ef_error *error) {
    double step_s = 0;
    if (isnan(self->request->start_s)) {
        return ask_for_start(self, error);
    }
    return set_times(self, error) && find_median_step(self, &step_s, error) &&
           check_cover(self, step_s, error) && check_gaps(self, step_s, error);
}
