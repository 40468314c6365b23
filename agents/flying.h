/* One aircraft. It is coupled to no cell: it flies straight and sees nothing, and each `ffAction`
 * has for its part the cell that it wets. */
#ifndef AGENTS_FLYING_H
#define AGENTS_FLYING_H

#include "agents/mission.h"
#include "agents/timing.h"

typedef struct {
    double time_s; /* it sets off no sooner */
    ef_point ends[2];
} flying_drop;

typedef struct {
    ef_grid grid;
    json_int_t count;
    ef_point start;
    double start_s;
    ef_rate speed;
    ef_drop drop;
    ef_point base;
    timing_duration reload;
    mission_path water;
    timing_duration refill;
    bool managed;
    EF_LIST(flying_drop) drops; /* of the whole entry */
} flying_settings;

ef_model *flying_new(const char *agent, int index, const flying_settings *settings,
                     ef_error *error);

#endif
