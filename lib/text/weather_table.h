/* What the parts of the weather table's reader share. */
#ifndef LIB_TEXT_WEATHER_TABLE_H
#define LIB_TEXT_WEATHER_TABLE_H

#include <math.h>
#include <string.h>

#include "emberfed/table.h"
#include "lib/text/weather_parts.h"

enum {
    TIME,
    DATE,
    WIND_SPEED,
    WIND_FROM,
    DEAD_1H,
    DEAD_10H,
    DEAD_100H,
    HERB,
    WOODY,
    TEMPERATURE,
    HUMIDITY,
    RAIN,
    CLOUD,
    COLUMN_COUNT
};

typedef struct {
    const char *path;
    const char *text;
    double start_s;
    double duration_s;
    const ef_weather_request *request;
    ef_table *table;
    size_t count; /* of rows */
    size_t time_place;
    ef_times times;
    double *seconds; /* of each row, from the run's start */
} reading;

static inline bool has(const reading *self, size_t column) {
    return ef_table_place_of(self->table, column) != EF_TABLE_ABSENT;
}

/* Moves a message that was made as an error to the warnings. */
static inline bool warn(const reading *self, size_t row, size_t place, ef_error *note,
                        ef_error *error) {
    ef_table_locate(self->table, row, place, note);
    return ef_weather_warn(self->request, note, error);
}

static inline double until_s(const reading *self, size_t row) {
    return row + 1 < self->count ? self->seconds[row + 1] : INFINITY;
}

static inline bool fail_at(const reading *self, size_t row, ef_error *error) {
    ef_table_locate(self->table, row, self->time_place, error);
    return false;
}

static inline bool is_bare(const reading *self, size_t row, size_t column) {
    const char *cell = ef_table_cell(self->table, row, ef_table_place_of(self->table, column));
    return !ef_table_has_unit(self->table, column) && cell[strspn(cell, "0123456789.,+- ")] == '\0';
}

/* Fills `seconds`, which the caller frees. */
bool ef_weather_table_read_times(reading *self, ef_error *error);

/* Fails unless the rows cover the run. */
bool ef_weather_table_check_cover(const reading *self, ef_error *error);
bool ef_weather_table_warn_of_times(const reading *self, ef_error *error);

/* Adds temperature, humidity, rain and cloud to `weather`, or warns that they have no part. */
bool ef_weather_table_read_air(const reading *self, json_t *weather, ef_error *error);

#endif
