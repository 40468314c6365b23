/* The files that are made from a record. Each has a writer, and each appears whole. */
#ifndef NODES_RECORDER_RESULTS_H
#define NODES_RECORDER_RESULTS_H

#include <jansson.h>

#include "emberfed/devs.h"
#include "emberfed/projection.h"
#include "nodes/recorder/record.h"

enum {
    RESULTS_FORMAT = 1,
    RESULTS_DATE_SIZE = 32,
    RESULTS_NUMBER_SIZE = 320, /* holds the largest double */
};

typedef struct {
    const char *folder;
    const char *name;
    const char *projection;    /* WKT, or "" */
    ef_projection *to_lon_lat; /* NULL without a projection */
    const char *start;         /* the date at time 0, or NULL */
    double start_epoch_s;
    double perimeter_s;
    const json_t *places; /* as places.h has them, or NULL */
    json_t *landscape;    /* for the report's relief and fuels, or NULL */
    const char *about;    /* as in ef_setup */
} results_settings;

/* The fire's size at the time of a perimeter. */
typedef struct {
    double time_s;
    uint64_t burned_cells;
    double perimeter_m;
    uint64_t least_cells; /* within the envelope's latest front, if there is one */
    uint64_t most_cells;  /* within its earliest */
} results_size;

typedef struct {
    const results_settings *settings;
    const record *record;
    ef_context *context;
    EF_LIST(results_size) sizes; /* from results_write_perimeters(), for the writers after it */
} results;

/* Writes every file, the summary last. A file that fails does not stop the others; the first
 * failure is returned, and stands in the summary. */
bool results_write_all(results *self, const ef_ending *ending, ef_error *error);

bool results_write_rasters(results *self, ef_error *error);
bool results_write_perimeters(results *self, ef_error *error);
bool results_write_agents(results *self, ef_error *error);
bool results_write_orders(results *self, ef_error *error); /* nothing, if there were none */
bool results_write_timeline(results *self, ef_error *error);

/* `failure` says why another file is missing, or is NULL. The first is NULL if memory ran out. */
json_t *results_summary(const results *self, const ef_ending *ending, const char *failure);
bool results_write_report(results *self, const ef_ending *ending, const char *failure,
                          ef_error *error);
bool results_write_summary(results *self, const ef_ending *ending, const char *failure,
                           ef_error *error);

/* The ISO date and time of a simulated time; false if the scenario has no start. */
bool results_date(const results *self, double time_s, char date[RESULTS_DATE_SIZE]);

/* Adds a number, rounded to at most `decimals` places (up to 12), in any locale. */
void results_add_number(ef_buffer *text, double value, int decimals);

/* Writes the same just before `end`, with no NUL, and returns where it starts. */
char *results_number_before(char *end, double value, int decimals);

#endif
