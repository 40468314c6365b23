/* A track is one variable of one model. It gets a panel of its values over time and, if rules chose
 * among its terms, one of their possibilities. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fis-service/models/log.h"

enum {
    WIDTH_PX = 720,
    HEIGHT_PX = 110,
};

typedef struct {
    const step_log *log;
    const step_entry *first;
    ef_axis time;
    ef_plot *plot;
    const char **terms; /* these three have room for every entry */
    double *x;
    double *y;
    size_t term_count;
} track;

static bool is_signal(const step_entry *entry) {
    return strcmp(entry->function, "signal") == 0;
}

static bool same_track(const step_entry *a, const step_entry *b) {
    return a->model == b->model && a->variable == b->variable && is_signal(a) == is_signal(b);
}

static size_t term_number(track *self, const char *term) {
    size_t number = 0;
    while (number < self->term_count && self->terms[number] != term) {
        number++;
    }
    self->terms[number] = term;
    self->term_count += number == self->term_count;
    return number;
}

static void start_panel(const track *self, const char *what, ef_axis y) {
    char title[EF_ERROR_SIZE];
    snprintf(title, sizeof title, "%s: %s%s", self->first->model, what,
             is_signal(self->first) ? "events sent" : self->first->variable);
    ef_plot_panel(self->plot, (ef_panel){title, self->time, y, false, WIDTH_PX, HEIGHT_PX});
}

/* A state holds until the next; anything else is a moment's. */
static void draw_values(track *self) {
    const step_entry *end = self->log->entries.items + self->log->entries.count;
    bool holds = strcmp(self->first->function, "start") == 0;
    size_t count = 0;
    for (const step_entry *entry = self->first; entry < end; entry++) {
        if (!same_track(entry, self->first)) {
            continue;
        }
        double y = *entry->term != '\0' ? (double)term_number(self, entry->term) : entry->value;
        if (entry->taken && holds && count > 0) {
            self->x[count - 1] = entry->time_s;
        }
        for (int i = 0; entry->taken && i <= holds; i++, count++) {
            self->x[count] = i == 0 ? entry->time_s : self->time.most;
            self->y[count] = y;
        }
    }
    bool is_lifespan = strcmp(self->first->function, "ta") == 0;
    start_panel(self, "",
                (ef_axis){.label = self->first->variable,
                          .unit = is_lifespan ? "s" : NULL,
                          .names = self->term_count > 0 ? self->terms : NULL,
                          .name_count = self->term_count});
    (holds ? ef_plot_line : ef_plot_dots)(self->plot, self->x, self->y, count, (ef_style){0});
}

static void draw_possibilities(const track *self) {
    const step_entry *end = self->log->entries.items + self->log->entries.count;
    start_panel(self, "possibilities of ", (ef_axis){.label = "possibility", .most = 1.1});
    for (size_t i = 0; i < self->term_count; i++) {
        size_t count = 0;
        for (const step_entry *entry = self->first; entry < end; entry++) {
            if (same_track(entry, self->first) && entry->term == self->terms[i] &&
                entry->possibility > 0) {
                self->x[count] = entry->time_s;
                self->y[count++] = entry->possibility;
            }
        }
        ef_plot_dots(self->plot, self->x, self->y, count,
                     (ef_style){.label = self->terms[i], .colour = i});
    }
}

bool step_log_plot(const step_log *self, double end_s, ef_plot *plot, ef_error *error) {
    size_t count = self->entries.count;
    const step_entry **drawn = calloc(count + 1, sizeof(const step_entry *));
    track next = {
        .log = self,
        .time = {"time", "s", .most = end_s},
        .plot = plot,
        .terms = calloc(count + 1, sizeof(const char *)),
        .x = calloc(2 * count + 1, sizeof(double)),
        .y = calloc(2 * count + 1, sizeof(double)),
    };
    bool ok = drawn != NULL && next.terms != NULL && next.x != NULL && next.y != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        next.first = &self->entries.items[i];
        size_t place = 0;
        while (drawn[place] != NULL && !same_track(drawn[place], next.first)) {
            place++;
        }
        if (drawn[place] == NULL) {
            drawn[place] = next.first;
            next.term_count = 0;
            draw_values(&next);
            if (next.term_count > 0 && !is_signal(next.first)) {
                draw_possibilities(&next);
            }
        }
    }
    free(drawn);
    free(next.terms);
    free(next.x);
    free(next.y);
    return ok || ef_out_of_memory(error);
}
