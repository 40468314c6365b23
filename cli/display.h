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

void display_summary(const json_t *summary, const char *folder, double wall_s);

#endif
