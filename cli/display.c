#include "cli/display.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "emberfed/page.h"

enum {
    WIDEST_BAR = 40,
    ROOM_FOR_FIGURES = 40,
    MINUTE_S = 60,
    HOUR_S = 3600,
    PLACES_SHOWN = 10,
};

duration_text show_duration(double seconds) {
    duration_text shown;
    double hours = floor(seconds / HOUR_S);
    double minutes = floor(fmod(seconds, HOUR_S) / MINUTE_S);
    if (seconds < 2 * MINUTE_S) {
        snprintf(shown.text, sizeof shown.text, "%.4g s", seconds);
    } else if (hours == 0.0) {
        snprintf(shown.text, sizeof shown.text, "%.0f min", minutes);
    } else if (minutes == 0.0) {
        snprintf(shown.text, sizeof shown.text, "%.17g h", hours);
    } else {
        snprintf(shown.text, sizeof shown.text, "%.17g h %.0f min", hours, minutes);
    }
    return shown;
}

/* A line that wrapped could not be drawn over. */
static int bar_width(void) {
    struct winsize size = {0};
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) {
        return WIDEST_BAR;
    }
    return (int)fmax(0.0, fmin(WIDEST_BAR, size.ws_col - ROOM_FOR_FIGURES));
}

void progress_bar_draw(void *data, double time_s) {
    progress_bar *self = data;
    double share = self->duration_s > 0.0 ? time_s / self->duration_s : 1.0;
    int width = bar_width();
    char bar[WIDEST_BAR + 1] = {0};
    for (int i = 0; i < width; i++) {
        bar[i] = i < lround(share * width) ? '#' : '.';
    }
    fprintf(stderr, "\r[%s] %3.0f %%  %s of %s\033[K", bar, floor(100.0 * share),
            show_duration(time_s).text, show_duration(self->duration_s).text);
    self->shown = true;
}

void progress_bar_clear(progress_bar *self) {
    if (self->shown) {
        fputs("\r\033[K", stderr);
    }
    self->shown = false;
}

static double number(const json_t *summary, const char *key) {
    return json_number_value(json_object_get(summary, key));
}

/* `name` is that of one of the place's times, such as "earliest". */
static void display_arrival(const json_t *place, const char *name, double end_s) {
    char key[sizeof "expected_s"];
    snprintf(key, sizeof key, "%s_s", name);
    if (json_is_number(json_object_get(place, key))) {
        fputs(show_duration(number(place, key)).text, stdout);
        return;
    }
    const json_t *never = json_object_get(place, "never");
    for (size_t i = 0; i < json_array_size(never); i++) {
        const char *front = json_string_value(json_array_get(never, i));
        if (front != NULL && strcmp(front, name) == 0) {
            fputs("never", stdout);
            return;
        }
    }
    printf("not by %s", show_duration(end_s).text);
}

static void display_places(const json_t *summary) {
    static const char *const names[] = {"earliest", "expected", "latest"};
    const json_t *places = json_object_get(summary, "places");
    for (size_t i = 0; i < json_array_size(places) && i < PLACES_SHOWN; i++) {
        const json_t *place = json_array_get(places, i);
        const char *name = json_string_value(json_object_get(place, "name"));
        printf("Arrival at %s:", name != NULL ? name : "?");
        for (size_t j = 0; j < sizeof names / sizeof *names; j++) {
            printf("%s %s ", j > 0 ? "," : "", names[j]);
            display_arrival(place, names[j], number(summary, "simulated_s"));
        }
        if (json_is_number(json_object_get(place, "validity"))) {
            printf("; validity %.2f", number(place, "validity"));
        }
        puts(".");
    }
    if (json_array_size(places) > PLACES_SHOWN) {
        printf("%zu more places are in summary.json.\n", json_array_size(places) - PLACES_SHOWN);
    }
}

static void display_close_calls(const json_t *summary) {
    const json_t *calls = json_object_get(summary, "close_calls");
    const json_t *closest = json_array_get(calls, 0);
    const char *agent = json_string_value(json_object_get(closest, "agent"));
    const char *detail = json_string_value(json_object_get(closest, "detail"));
    if (agent != NULL) {
        printf("The safety margin was NOT kept for %zu crew%s. The closest was %s at %s: %s.\n",
               json_array_size(calls), json_array_size(calls) == 1 ? "" : "s", agent,
               show_duration(number(closest, "time_s")).text, detail != NULL ? detail : "?");
    }
}

static void display_fire(const json_t *summary) {
    if (json_object_get(summary, "burned_cells") == NULL) {
        return;
    }
    printf("Burned %.1f ha (%.0f cell%s)", number(summary, "burned_ha"),
           number(summary, "burned_cells"), number(summary, "burned_cells") == 1.0 ? "" : "s");
    if (json_is_number(json_object_get(summary, "contained_s"))) {
        bool left = json_is_true(json_object_get(summary, "reached_edge"));
        printf("; %s at %s.\n", left ? "left the map, and stopped growing within it" : "contained",
               show_duration(number(summary, "contained_s")).text);
    } else {
        puts(number(summary, "burned_cells") > 0.0 ? "; not contained." : ".");
    }
    const json_t *range = json_object_get(summary, "burned_ha_range");
    if (range != NULL) {
        printf("The fuzzy inputs allow %.1f to %.1f ha.\n",
               json_number_value(json_array_get(range, 0)),
               json_number_value(json_array_get(range, 3)));
    }
    display_places(summary);
    if (number(summary, "cell_crossings") + number(summary, "overrun_agents") > 0.0) {
        printf("Agents crossed %.0f cell borders; overrun: %.0f.\n",
               number(summary, "cell_crossings"), number(summary, "overrun_agents"));
    }
    display_close_calls(summary);
}

static void display_zones(const json_t *summary) {
    const char *front = json_string_value(json_object_get(summary, "zone_front"));
    if (front == NULL) {
        return;
    }
    printf("Legs across zones: %.0f; the front %s.\n", number(summary, "zone_legs"), front);
    const json_t *zones = json_object_get(summary, "zones_unfollowed");
    for (size_t i = 0; i < json_array_size(zones); i++) {
        const char *zone = json_string_value(json_array_get(zones, i));
        printf("Less likely paths go on into \"%s\", and were not followed.\n",
               zone != NULL ? zone : "");
    }
}

static void display_closing(const json_t *summary) {
    const json_t *interval = json_object_get(summary, "closing_interval_s");
    duration_text ends[4];
    for (size_t i = 0; i < 4; i++) {
        const json_t *end = json_array_get(interval, i);
        ends[i] = json_is_number(end) ? show_duration(json_number_value(end))
                                      : (duration_text){"unbounded"};
    }
    /* For a fire it bounds nothing, and would be taken for the envelope. */
    if (strcmp(ends[0].text, ends[3].text) == 0 ||
        json_object_get(summary, "burned_cells") != NULL) {
        return;
    }
    bool peaked = strcmp(ends[1].text, ends[2].text) == 0;
    printf("The last event, at %s, lies between %s and %s (core %s%s%s); validity %.2f.\n",
           show_duration(number(summary, "closing_s")).text, ends[0].text, ends[3].text,
           ends[1].text, peaked ? "" : " to ", peaked ? "" : ends[2].text,
           number(summary, "validity"));
}

static duration_text show_settling(const json_t *summary, const char *key) {
    return json_is_number(json_object_get(summary, key)) ? show_duration(number(summary, key))
                                                         : (duration_text){"not within the trial"};
}

static void display_tuning(const json_t *summary) {
    const json_t *tuning = json_object_get(summary, "tuning");
    if (json_is_false(json_object_get(tuning, "finished"))) {
        puts("The run ended before the tuning did; check the duration and the switch's rows.");
        return;
    }
    if (json_is_false(json_object_get(tuning, "accepted"))) {
        puts("The tuned rules were no better, so the controller kept its own.");
    }
    const json_t *obstacles = json_object_get(tuning, "beyond_fuzzylite");
    for (size_t i = 0; i < json_array_size(obstacles); i++) {
        printf("In tuned.fcl, fuzzylite cannot express %s.\n",
               json_string_value(json_array_get(obstacles, i)));
    }
    if (tuning != NULL && json_object_get(summary, "settled_before_s") != NULL) {
        printf("Time to the set point: %s before tuning, %s after.\n",
               show_settling(summary, "settled_before_s").text,
               show_settling(summary, "settled_after_s").text);
    }
    if (json_is_number(json_object_get(summary, "rate_error_after_m_min"))) {
        printf("RMS error of the rates: %.3g m/min before tuning, %.3g after.\n",
               number(summary, "rate_error_before_m_min"),
               number(summary, "rate_error_after_m_min"));
    }
}

void display_summary(const json_t *summary, const char *folder, double wall_s) {
    const char *status = json_string_value(json_object_get(summary, "status"));
    bool complete = status != NULL && strcmp(status, "complete") == 0;
    printf("%s %s in %.1f s, with %zu federates and %.0f rounds.\n",
           complete ? "Simulated" : "Stopped early: simulated",
           show_duration(number(summary, "simulated_s")).text, wall_s,
           json_array_size(json_object_get(summary, "federates")), number(summary, "rounds"));
    display_closing(summary);
    display_zones(summary);
    display_tuning(summary);
    display_fire(summary);
    printf("%s %s\n", complete ? "Results are in" : "The results so far are in", folder);
    display_report(folder, complete);
}

/* A recorder on another host leaves its report there. After a failure there may be none. */
void display_report(const char *folder, bool complete) {
    char *path = ef_format("%s/" EF_PAGE_NAME, folder);
    if (path != NULL && access(path, F_OK) == 0) {
        printf("The report is %s\n", path);
    } else if (complete) {
        puts("The report is " EF_PAGE_NAME ", among the results on the recorder's host.");
    }
    free(path);
}
