/* The parts of the topic `weather`. Each function notes its own faults. */
#ifndef SCENARIO_WEATHER_H
#define SCENARIO_WEATHER_H

#include "lib/scenario/schema.h"

/* The weather federate's settings as they are put together. It owns all the JSON but `given`. */
typedef struct {
    ef_loader *loader;
    json_t *given; /* the scenario's group */
    json_t *base;
    json_t *rows; /* each of these may be NULL */
    json_t *air;
    json_t *clouds;
    json_t *fuels;
    json_t *wind_grids;      /* for the forest */
    const char *wind_height; /* that a file implies, or NULL */
    const char *sources;     /* a line for people on each file */
    bool is_in_utc;          /* the clock of the air */
} ef_weather_draft;

/* weather_files.c: sets the rows and the air from `file`, `wind_file` and `wind_grids`. */
bool ef_read_weather_files(ef_weather_draft *self);

/* A file's text, which the caller frees; NULL after a fault at `path`. */
char *ef_text_of_file(ef_loader *loader, const char *file, const char *path);

/* sun.c: adds the sun to `air`, unless it is turned off, and describes what it does. */
void ef_add_sun(const ef_weather_draft *self);

#define EF_SHADE_NOTE                                                                              \
    "dead fuel is taken to be in the shade; in the sun it is drier, and burns faster"

/* wind_grids.c */
extern const ef_setting ef_wind_grid_settings[];

/* New rows for the setting `wind_grids`, or for a file that ef_weather_parse() found grids in. */
json_t *ef_rows_of_listed_grids(ef_weather_draft *self);
json_t *ef_rows_of_filed_grids(ef_weather_draft *self, const json_t *parsed, const char *file,
                               const char *path);

/* Gives grids to rows that have `slope_wind`, and hands all the grids to the forest. */
void ef_finish_wind_grids(ef_weather_draft *self);

/* moistures.c */
extern const ef_setting ef_moisture_settings[];

/* Adds the moistures to `base`, and sets `fuels`. False if their file is at fault. */
bool ef_gather_moistures(ef_weather_draft *self);
void ef_describe_fuel_moistures(const ef_weather_draft *self);

#endif
