#include "nodes/recorder/results.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "emberfed/files.h"

static bool (*const writers[])(results *self, ef_error *error) = {
    results_write_rasters, results_write_perimeters, results_write_agents,
    results_write_orders,  results_write_timeline,
};

bool results_write_all(results *self, const ef_ending *ending, ef_error *error) {
    if (!ef_make_folder(self->settings->folder, error)) {
        return false;
    }
    ef_error later = {0};
    bool ok = true;
    for (size_t i = 0; i < EF_COUNT(writers); i++) {
        ok = writers[i](self, ok ? error : &later) && ok;
    }
    ok = results_write_report(self, ending, ok ? NULL : error->message, ok ? error : &later) && ok;
    ok = results_write_summary(self, ending, ok ? NULL : error->message, ok ? error : &later) && ok;
    free(self->sizes.items);
    return ok;
}

bool results_date(const results *self, double time_s, char date[RESULTS_DATE_SIZE]) {
    const double latest_epoch_s = 253402300799.0; /* the end of the year 9999 */
    double epoch_s = round(self->settings->start_epoch_s + time_s);
    if (self->settings->start == NULL || !(fabs(epoch_s) <= latest_epoch_s)) {
        return false;
    }
    struct tm parts;
    return gmtime_r(&(time_t){(time_t)epoch_s}, &parts) != NULL &&
           strftime(date, RESULTS_DATE_SIZE, "%Y-%m-%dT%H:%M:%S", &parts) > 0;
}

/* printf would take most of the time that a perimeter needs, and follows the locale. */
char *results_number_before(char *end, double value, int decimals) {
    static const double scales[] = {1,   1e1, 1e2, 1e3,  1e4,  1e5, 1e6,
                                    1e7, 1e8, 1e9, 1e10, 1e11, 1e12};
    double scaled = fabs(value) * scales[decimals] + 0.5;
    if (!(scaled < 1e18)) {
        char whole[RESULTS_NUMBER_SIZE];
        size_t length = (size_t)snprintf(whole, sizeof whole, "%.0f", value);
        return memcpy(end - length, whole, length);
    }
    uint64_t rest = (uint64_t)scaled;
    bool negative = value < 0.0 && rest > 0;
    for (; decimals > 0 && rest % 10 == 0; decimals--) {
        rest /= 10;
    }
    char *first = end;
    for (int place = 0; place < decimals; place++, rest /= 10) {
        *--first = (char)('0' + rest % 10);
    }
    if (decimals > 0) {
        *--first = '.';
    }
    do {
        *--first = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest > 0);
    if (negative) {
        *--first = '-';
    }
    return first;
}

void results_add_number(ef_buffer *text, double value, int decimals) {
    char digits[RESULTS_NUMBER_SIZE];
    const char *first = results_number_before(digits + sizeof digits, value, decimals);
    ef_buffer_add(text, first, (size_t)(digits + sizeof digits - first));
}
