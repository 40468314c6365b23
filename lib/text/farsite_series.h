/* The rows of one of FARSITE's weather files, set on the clock of a run. */
#ifndef LIB_TEXT_FARSITE_SERIES_H
#define LIB_TEXT_FARSITE_SERIES_H

#include "emberfed/memory.h"
#include "emberfed/weather_file.h"

enum {
    EF_MOST_FIGURES = 12
};

typedef struct {
    size_t line;
    int year; /* 0 if the file has none */
    int month;
    int day;
    double clock_s;
    double time_s; /* from the run's start */
    double figures[EF_MOST_FIGURES];
    const char *rasters[2]; /* of speed and direction */
} ef_observation;

typedef struct {
    const char *path;
    const ef_weather_request *request;
    EF_LIST(ef_observation) rows; /* one or more */
    bool is_daily;
    double usual_gap_s; /* a row may hold this long without being a gap, whatever the step */
    double needed_from_s;
} ef_series;

/* Sets each row's `time_s`, and checks that they are in order and cover the run. */
bool ef_series_place(ef_series *self, ef_error *error);

/* Until when a row holds. */
double ef_series_until_s(const ef_series *self, size_t row);

#endif
