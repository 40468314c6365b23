/* Users' weather tables, and FARSITE's files of weather, moistures and fuels. docs/weather.md
 * lists their forms. Each reader takes text from ef_text_read(); `path` names it in messages. */
#ifndef EMBERFED_WEATHER_FILE_H
#define EMBERFED_WEATHER_FILE_H

#include <jansson.h>

#include "emberfed/error.h"

enum {
    EF_WEATHER_ROW_LIMIT = 100000, /* that bear on one run */
    EF_FARSITE_ROW_LIMIT = 1000000,
    EF_FUEL_ROW_LIMIT = 2000, /* in a file of moistures or of fuels */
};

/* What a run needs of a file. */
typedef struct {
    double start_s; /* as ef_date_parse() gives it, or NAN if the scenario has none */
    double duration_s;
    bool wants_air;
    double conditioning_s; /* how long before the start the air is wanted */
    json_t *warnings;      /* an array, which gets a line for each thing that was passed over */
} ef_weather_request;

/* Gives an object with those of these members that the file has:
 *
 *   rows, air     as in the weather federate's settings (docs/federates.md). A row whose wind
 *                 follows the ground also has `slope_wind`, "up" or "down"
 *   clouds        as in those settings, for the sun
 *   is_in_utc     true if its times say so
 *   grids         objects with `time_s`, `line`, and the rasters `speed` and `direction` as named
 *   speed_unit    of those rasters
 *   wind_height   that the form of the file implies
 *   form          what kind of file it is, for people */
json_t *ef_weather_parse(const char *path, const char *text, const ef_weather_request *request,
                         ef_error *error);

/* A .fms file, as objects with `fuel`, which is 0 for the default, and the five moistures. */
json_t *ef_moistures_parse(const char *path, const char *text, ef_error *error);

/* A .fmd file, as objects with `line` and the members of ef_fuel_model. */
json_t *ef_fuel_models_parse(const char *path, const char *text, ef_error *error);

#endif
