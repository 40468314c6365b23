/* Whole runs with agents, and what they leave in agents.geojson. */
#ifndef TESTS_AGENTS_FIELD_H
#define TESTS_AGENTS_FIELD_H

#include <math.h>

#include "tests/federation/maps.h"
#include "tests/federation/runs.h"

/* Behave's rates for short grass at the moistures of field_scenario(), in still air and under a
 * midflame wind of 2 m/s; and the intensity under that wind. */
#define FIELD_CALM_M_S (1.4037 / 60.0)
#define FIELD_WINDY_M_S (25.2933 / 60.0)
#define FIELD_WINDY_KW_M 434.258

/* Writes a scenario. `wind` holds members of `weather`, at midflame; `rest` the other settings. */
const char *field_scenario(const char *wind, const char *rest);

/* Runs it in one process, and returns the results' folder. */
const char *field_run(const char *wind, const char *rest);

/* Writes a raster of 40 x 40 cells of 30 m, with each cell's value by its centre. */
const char *field_raster(double (*value)(double x_m, double y_m));

/* An agent's features of a kind. The caller releases the list. */
json_t *field_features(const char *folder, const char *agent, const char *kind);
size_t field_count(const char *folder, const char *agent, const char *kind);

/* A property of one of those features, which must exist. */
double field_number(const char *folder, const char *agent, const char *kind, size_t index,
                    const char *key);

typedef struct {
    double x_m;
    double y_m;
    double time_s;
} field_fix;

typedef struct {
    field_fix *fixes; /* the caller frees them */
    size_t count;
} field_track;

field_track field_track_of(const char *folder, const char *agent);
field_fix field_last_fix(const char *folder, const char *agent);

const char *field_text(const char *folder, const char *name);

/* The last message from an agent's port whose line in the trace holds `text`. The caller releases
 * it. */
json_t *field_last_message(const char *folder, const char *port, const char *text);

#endif
