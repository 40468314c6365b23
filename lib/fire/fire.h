/* The inside of an ef_fire.
 *
 * A fire starts with one front, which plays every role. When an input would treat two roles of a
 * front differently, the front is first copied. All fronts are then at the same time. */
#ifndef LIB_FIRE_FIRE_H
#define LIB_FIRE_FIRE_H

#include "emberfed/tile.h"
#include "lib/fire/agenda.h"
#include "lib/fire/front.h"

/* What a weather points to. */
typedef struct {
    ef_expert_fuel *expert_fuels;
    ef_fuel_moisture *fuel_moistures;
    ef_winds *winds;
} ef_weather_store;

void ef_weather_store_close(ef_weather_store *self);

struct ef_fire {
    ef_terrain terrain;
    ef_fire_options options;        /* without its lists */
    ef_front fronts[EF_ROLE_COUNT]; /* the first is the working front */
    size_t front_count;
    ef_front *roles[EF_ROLE_COUNT];
    size_t ignitions_left[EF_ROLE_COUNT];
    ef_fuzzy_weather weather;
    ef_weather_store stores[2]; /* its own, and the last one's, for the crossings under way */

    ef_agenda agenda;
    EF_LIST(ef_line) lines;
    double now_s;
    double next_s;         /* of any front, or task */
    double next_working_s; /* of the working front, or a task */
    double contained_s;
    double idle_s; /* as in ef_standing; a tile's `contained_s` comes from those of all tiles */
    EF_LIST(ef_arrival) told;

    /* These are used once there are several fronts. */
    uint8_t *listed; /* by place: a bit for each band that has listed it */
    EF_LIST(uint32_t) news[EF_BAND_COUNT];
    size_t listed_counts[EF_BAND_COUNT];
    bool died_out[EF_BAND_COUNT];
};

/* Sets up a cell's block on every front, and gives its place. */
bool ef_fire_find(ef_fire *self, uint32_t cell, uint32_t *place, ef_error *error);

/* Carries out work or drying, at the fronts' present time. */
bool ef_fire_do(ef_fire *self, const ef_task *task, ef_error *error);

/* A change of weather in two halves: running up to it and keeping it; and telling the fronts. */
bool ef_fire_take_weather(ef_fire *self, double time_s, const ef_fuzzy_weather *weather,
                          ef_error *error);
bool ef_fire_apply_weather(ef_fire *self, ef_error *error);

ef_outlook ef_fire_outlook(const ef_fire *self, size_t role);

/* Leaves no front with two roles whose keys differ. */
bool ef_fire_split(ef_fire *self, const double keys[EF_ROLE_COUNT], ef_error *error);

/* The envelope's four arrivals at a place. */
ef_interval ef_fire_bands_s(const ef_fire *self, uint32_t place);

#endif
