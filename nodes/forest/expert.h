/* `expert` spread: asks the inference service for the coefficient of each class of cell. */
#ifndef NODES_FOREST_EXPERT_H
#define NODES_FOREST_EXPERT_H

#include "emberfed/kind.h"
#include "emberfed/memory.h"
#include "emberfed/spread.h"

enum {
    EXPERT_MOST_WINDS = 11
};

/* What the rules are told of a fuel. */
typedef struct {
    double flammability;
    double height_m;
    double upkeep;
} expert_traits;

/* Zeroed, it is not in use. It is closed even after a failure. */
typedef struct {
    char *rules;
    ef_interval share;
    double length_to_width;
    EF_LIST(ef_expert_fuel) fuels;
    EF_LIST(expert_traits) traits; /* in step with `fuels` */

    ef_fuzzy_weather weather;
    double winds_m_s[EXPERT_MOST_WINDS]; /* each is one request */
    size_t wind_count;
    uint64_t first_id;
    unsigned awaited; /* a bit for each of the winds */
} expert;

bool expert_open(expert *self, json_t *settings, const ef_fuel_model *custom, size_t custom_count,
                 ef_error *error);
void expert_close(expert *self);

/* Keeps new weather. True if its wind speed is new, so that the rules must be asked. */
bool expert_take_weather(expert *self, const ef_fuzzy_weather *weather);

void expert_ask(const expert *self, ef_context *context, size_t port);

/* On failure it has set the context's error. Once none is awaited, `weather` is complete. */
bool expert_take_answer(expert *self, ef_context *context, const ef_message *message);

#endif
