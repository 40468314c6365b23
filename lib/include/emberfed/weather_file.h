/* Users' weather tables. */
#ifndef EMBERFED_WEATHER_FILE_H
#define EMBERFED_WEATHER_FILE_H

#include <jansson.h>

#include "emberfed/error.h"

enum {
    EF_WEATHER_ROW_LIMIT = 100000 /* that bear on one run */
};

/* Reads a table as the `rows` of the weather federate's settings (docs/federates.md): those that
 * bear on a run of `duration_s`, each with the table's own columns only. `start_s` is the run's
 * start as ef_date_parse() gives it, or NAN if the scenario has none. Adds a line of text for
 * people to the JSON array `warnings` for each thing that was passed over. */
json_t *ef_weather_file_read(const char *path, double start_s, double duration_s, json_t *warnings,
                             ef_error *error);

#endif
