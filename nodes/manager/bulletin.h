/* The weather forecast: what the scenario's weather says of each time, with its uncertainty. */
#ifndef NODES_MANAGER_BULLETIN_H
#define NODES_MANAGER_BULLETIN_H

#include "emberfed/kind.h"
#include "emberfed/memory.h"
#include "emberfed/spread.h"
#include "fire.pb-c.h"
#include "nodes/forest/winds.h"

/* It holds until the next. */
typedef struct {
    double time_s;
    ef_fuzzy_weather weather;
    ef_fuzzy_weather middle; /* crisp, in the middle of every core */
} bulletin_row;

/* It starts zeroed, and is freed even after a failure. The rows are in order of time. */
typedef struct {
    bulletin_row *items;
    size_t count;
    size_t capacity;
    const forest_winds *winds;
    ef_arena memory; /* of the rows' lists */
} bulletin;

void bulletin_free(bulletin *self);

/* Reads `forecast`, which has the settings of a weather federate, up to a time. Without it there
 * are no rows, so that the weather is taken to stay as it was last observed. */
bool bulletin_read(bulletin *self, const ef_setup *setup, const forest_winds *winds, double until_s,
                   ef_error *error);

/* What is observed holds until the forecast's next change. `surprise` is set if it differs from
 * what was forecast. */
bool bulletin_observe(bulletin *self, double now_s, const Emberfed__Weather *observed,
                      bool *surprise, ef_error *error);

/* Whether the rows' weathers differ, whatever their times. */
bool bulletin_differs(const bulletin *a, const bulletin *b);

/* The row that holds at a time. There must be one. */
size_t bulletin_row_at(const bulletin *self, double time_s);

/* Gives the empty `hulls` a weather for each wind grid that is forecast between two times, and one
 * for the rows with none. Between them, their supports hold that of every such row. */
bool bulletin_hulls(const bulletin *self, double from_s, double to_s, bulletin *hulls,
                    ef_error *error);

#endif
