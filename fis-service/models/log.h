/* What an observer has seen. */
#ifndef FIS_SERVICE_MODELS_LOG_H
#define FIS_SERVICE_MODELS_LOG_H

#include "emberfed/memory.h"
#include "emberfed/plot.h"

/* A number, or one term's possibility. */
typedef struct {
    double time_s;
    const char *model;
    const char *function; /* or "signal" */
    const char *variable;
    const char *term; /* "" for a number */
    double value;     /* NaN for a term */
    double possibility;
    bool taken;
} step_entry;

/* Zeroed, it is empty. */
typedef struct {
    EF_LIST(step_entry) entries;
    EF_LIST(const char *) texts; /* one copy of each, so that they compare as pointers */
    ef_arena arena;
} step_log;

/* Copies the entry's texts. */
bool step_log_add(step_log *self, step_entry entry, ef_error *error);
void step_log_free(step_log *self);

/* Writes `folder/name` as CSV. */
bool step_log_write(const step_log *self, const char *folder, const char *name, ef_error *error);

/* Adds panels for each variable of each model. */
bool step_log_plot(const step_log *self, double end_s, ef_plot *plot, ef_error *error);

#endif
