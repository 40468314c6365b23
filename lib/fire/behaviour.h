/* How fire behaves on each piece of ground under one front's present weather. Everything is worked
 * out on demand and kept for a while; a result never depends on whether it was kept. */
#ifndef LIB_FIRE_BEHAVIOUR_H
#define LIB_FIRE_BEHAVIOUR_H

#include "lib/fire/terrain.h"

enum {
    EF_MEMO_BITS = 10,
    EF_MEMO_SIZE = 1 << EF_MEMO_BITS,
};

/* An `epoch` counts the weathers so far, and says which of them a kept result is for. */
typedef struct {
    ef_pace pace;
    uint32_t place;
    uint32_t epoch;
} ef_kept_pace;

typedef struct {
    ef_fuel_bed bed;
    uint32_t epoch;
} ef_kept_bed;

typedef struct {
    double factor;
    float canopy_cover;
    float canopy_height_m;
    uint32_t fuel;
    uint32_t epoch;
} ef_kept_wind;

typedef struct {
    float degrees;
    double sine;
    double cosine;
} ef_kept_angle;

typedef struct {
    const ef_terrain *terrain;
    ef_fire_weather weather;
    bool has_weather;
    bool wind_limit;
    uint32_t epoch;
    double downwind_east;
    double downwind_north;

    /* Paces are overwritten oldest first, which suits a front that moves on. */
    ef_kept_pace *paces;
    uint32_t pace_mask;
    uint32_t next_pace;

    ef_kept_bed *beds; /* for each of the terrain's models */
    ef_kept_wind winds[EF_MEMO_SIZE];
    ef_kept_angle angles[EF_MEMO_SIZE];
    ef_ground last_ground;
    ef_kept_pace last;
} ef_behaviour;

/* `self` starts zeroed, and is closed even after a failure, which is for want of memory. */
bool ef_behaviour_open(ef_behaviour *self, const ef_terrain *terrain, bool wind_limit);
void ef_behaviour_close(ef_behaviour *self);

void ef_behaviour_set_weather(ef_behaviour *self, const ef_fire_weather *weather);

/* These are for places that have fuel. */
ef_head_fire ef_behaviour_head(ef_behaviour *self, uint32_t place);

/* Works out a place's pace, and returns the slot of `paces` that holds it. */
uint32_t ef_behaviour_keep(ef_behaviour *self, uint32_t place);

/* `slot` is the caller's note of where the pace was last kept. The result lasts until the next
 * call. */
static inline const ef_pace *ef_behaviour_pace(ef_behaviour *self, uint32_t place, uint32_t *slot) {
    const ef_kept_pace *kept = &self->paces[*slot];
    if (kept->place != place || kept->epoch != self->epoch) {
        *slot = ef_behaviour_keep(self, place);
        kept = &self->paces[*slot];
    }
    return &kept->pace;
}

#endif
