/* The weather that a federate's settings describe, one change after another. */
#ifndef NODES_WEATHER_SOURCE_H
#define NODES_WEATHER_SOURCE_H

#include "emberfed/kind.h"
#include "nodes/weather/air.h"
#include "nodes/weather/generator.h"

typedef struct {
    conditions given;   /* a dead moisture that follows the air has the value that it started at */
    uint32_t wind_grid; /* from 1, or 0 */
    dead_fuel fuel;     /* what the air has done since */
} moment;

/* The moistures in which one fuel differs from the rest. */
typedef struct {
    int32_t fuel;
    conditions own;
} fuel_moistures;

typedef struct {
    conditions given;
    uint32_t wind_grid;
} source_row;

/* It starts zeroed, and is closed even after a failure. */
typedef struct {
    bool is_constant; /* a table is not, since its rows after the run's end are left out */
    bool generated;
    generator generator;
    EF_LIST(source_row) rows;
    size_t rows_taken;
    air air;
    uint64_t steps_taken;
    bool follows_air[DEAD_FUEL_CLASSES];
    EF_LIST(fuel_moistures) fuels;
} source;

/* Reads `base`, `rows`, `air`, `generate` and `fuels`. */
bool source_open(source *self, const ef_setup *setup, ef_error *error);
void source_close(source *self);

/* The next weather, which need not differ; after the last, one at an infinite time. */
moment source_take(source *self);

/* The weather of a moment in one of `fuels` or, with NULL, in any other fuel. */
conditions source_resolve(const source *self, const moment *now, const fuel_moistures *fuel);

bool source_same(const source *self, const moment *a, const moment *b);

#endif
