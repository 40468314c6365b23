/* What the readers of weather tables and of FARSITE's weather files share. */
#ifndef LIB_TEXT_WEATHER_PARTS_H
#define LIB_TEXT_WEATHER_PARTS_H

#include "emberfed/weather_file.h"

/* The air from a time until the next such. */
typedef struct {
    double time_s;
    double temperature_c;
    double humidity_percent;
    double rain_mm_h;
} ef_air;

/* Whether a column of rain looks like a gauge's running total. It starts zeroed. */
typedef struct {
    double last_mm;
    size_t wet_rows;
    bool has_fallen;
} ef_rain_total;

void ef_rain_total_add(ef_rain_total *self, double rain_mm);
bool ef_rain_is_total(ef_rain_total self);

#define EF_RAIN_TOTAL_NOTE                                                                         \
    "once it rains, it never rains less; each row is read as the rain since the row before, not "  \
    "as a running total"

/* Whether a row that holds between two times from the start bears on the run, as wind or as air. */
bool ef_weather_bears(const ef_weather_request *request, double from_s, double until_s);
bool ef_air_bears(const ef_weather_request *request, double from_s, double until_s);

/* Adds a row to a list in `weather`, and takes it over. The caller adds the place to an error. */
bool ef_weather_add(json_t *weather, const char *list, json_t *row, ef_error *error);
bool ef_weather_add_air(json_t *weather, const ef_weather_request *request, ef_air air,
                        ef_error *error);

/* Adds the cloud of a row that holds between two times, if it may bear on the sun and is news. */
bool ef_weather_add_cloud(json_t *weather, const ef_weather_request *request, double from_s,
                          double until_s, double cover_percent, ef_error *error);

/* Adds a message that was made as an error to the warnings. */
bool ef_weather_warn(const ef_weather_request *request, const ef_error *note, ef_error *error);

/* Each fills an object as ef_weather_parse() gives it. */
bool ef_weather_table_read(const char *path, const char *text, const ef_weather_request *request,
                           json_t *weather, ef_error *error);
bool ef_farsite_weather_read(const char *path, const char *text, const ef_weather_request *request,
                             json_t *weather, ef_error *error);

/* Whether a text has a header with a column of times, and none of years. */
bool ef_is_weather_table(const char *text);

/* Whether a path ends as those of FARSITE's weather files do. */
bool ef_is_farsite_weather_path(const char *path);

#endif
