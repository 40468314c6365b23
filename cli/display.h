/* What people see of a run: its progress, and a short summary. */
#ifndef CLI_DISPLAY_H
#define CLI_DISPLAY_H

#include <jansson.h>
#include <stdbool.h>

typedef struct {
    double duration_s;
    bool shown;
} progress_bar;

/* Draws on standard error. `data` is a progress_bar. */
void progress_bar_draw(void *data, double time_s);
void progress_bar_clear(progress_bar *self);

typedef struct {
    char text[sizeof "1.2345678901234567e+308 h 59 min"];
} duration_text;

/* As "1 h 5 min", rounded down. */
duration_text show_duration(double seconds);

void display_summary(const json_t *summary, const char *folder, double wall_s);

/* The last line of a run. */
void display_report(const char *folder, bool complete);

#endif
