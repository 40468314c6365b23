/* The weather forecast: what the scenario's weather says of each time, with its uncertainty. */
#ifndef NODES_MANAGER_BULLETIN_H
#define NODES_MANAGER_BULLETIN_H

#include "emberfed/kind.h"
#include "emberfed/memory.h"
#include "emberfed/spread.h"

/* It holds until the next. */
typedef struct {
    double time_s;
    ef_fuzzy_weather weather;
} bulletin_row;

/* In order of time. The owner frees `items`, even after a failure. */
typedef EF_LIST(bulletin_row) bulletin;

/* Reads `forecast`, which has the settings of a weather federate, up to a time. Without it there
 * are no rows, so that the weather is taken to stay as it was last observed. */
bool bulletin_read(bulletin *self, const ef_setup *setup, double until_s, ef_error *error);

/* What is observed holds until the forecast's next change. `surprise` is set if it differs from
 * what was forecast. */
bool bulletin_observe(bulletin *self, double now_s, ef_fuzzy_weather weather, bool *surprise,
                      ef_error *error);

bool bulletin_differs(ef_fuzzy_weather a, ef_fuzzy_weather b);

/* The crisp weather in the middle of every core. */
ef_fuzzy_weather bulletin_middle(ef_fuzzy_weather weather);

/* The row that holds at a time. There must be one. */
size_t bulletin_row_at(const bulletin *self, double time_s);

/* One weather whose support holds that of every row between two times. */
ef_fuzzy_weather bulletin_hull(const bulletin *self, double from_s, double to_s);

#endif
