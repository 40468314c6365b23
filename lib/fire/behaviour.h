/* How fire behaves on each piece of ground under one front's present weather. Everything is worked
 * out on demand and kept for a while; a result never depends on whether it was kept. */
#ifndef LIB_FIRE_BEHAVIOUR_H
#define LIB_FIRE_BEHAVIOUR_H

#include "lib/fire/bounds.h"
#include "lib/fire/outlook.h"
#include "lib/fire/terrain.h"

enum {
    EF_MEMO_BITS = 10,
    EF_MEMO_SIZE = 1 << EF_MEMO_BITS,
};

/* An `epoch` counts the weathers so far, and says which of them a kept result is for. */
typedef struct {
    ef_fuel_bed bed;
    uint32_t epoch;
} ef_kept_bed;

/* A fuel over the support of the weather and, for a blend, over its core. */
typedef struct {
    ef_bed_range beds[2];
    ef_cut open_wind_factors[2]; /* if the whole wind blew at midflame height */
    ef_interval wind_m_s;        /* that they are for */
    ef_shapes shapes;
    const ef_expert_fuel *expert; /* NULL if the weather lists none for it */
    uint32_t epoch;
} ef_kept_range;

typedef struct {
    double share; /* of the wind that blows at midflame height */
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

/* The wind everywhere or, where there is a grid, in the cell that is being worked out. */
typedef struct {
    ef_wind in_grid;
    ef_interval speed_m_s;
    double middle_m_s; /* of the core, as are the next three */
    double from_deg;
    double downwind_east;
    double downwind_north;
    ef_downwind downwinds[2]; /* of the support and of the core */
} ef_air;

typedef struct {
    const ef_terrain *terrain;
    ef_outlook outlook;
    ef_air air;
    double quantile;
    double expert_length_to_width;
    bool wind_limit;
    uint32_t epoch;
    bool has_peak;      /* the core is one weather */
    size_t limit_count; /* that a pace has */

    ef_kept_bed *beds;     /* for each of the terrain's models */
    ef_kept_range *ranges; /* likewise; NULL until the weather is fuzzy */
    ef_kept_wind winds[EF_MEMO_SIZE];
    ef_kept_angle angles[EF_MEMO_SIZE];
    ef_ground last_ground; /* of the last pace */
    bool is_air_last;      /* the air has not changed since */
} ef_behaviour;

/* `self` starts zeroed, and is closed even after a failure, which is for want of memory. */
bool ef_behaviour_open(ef_behaviour *self, const ef_terrain *terrain,
                       const ef_fire_options *options);
void ef_behaviour_close(ef_behaviour *self);

/* How many limits a pace would have. */
size_t ef_behaviour_limit_count(const ef_behaviour *self, const ef_outlook *outlook);

/* False if memory ran out. */
bool ef_behaviour_set_outlook(ef_behaviour *self, const ef_outlook *outlook);

ef_incline ef_behaviour_incline(ef_behaviour *self, const ef_ground *ground);

/* Rothermel's wind factor; where there are limits, only the share of it that shelter leaves. */
double ef_behaviour_wind_factor(ef_behaviour *self, uint16_t fuel, const ef_ground *ground);

/* In ranges.c, for an outlook that is not crisp, and for expert spread. The pace refers to
 * `limits`. */
ef_pace ef_behaviour_ranged_pace(ef_behaviour *self, uint16_t fuel, const ef_ground *ground,
                                 ef_limit *limits);
void ef_behaviour_range_head(ef_behaviour *self, uint16_t fuel, const ef_ground *ground,
                             ef_head_fire *head);

/* These are for places that have fuel. */
ef_head_fire ef_behaviour_head(ef_behaviour *self, uint32_t place);

/* Works out a pace, which refers to `limit_count` of `limits`. If the caller `knows_last`, and the
 * pace would be that of the last call, it does nothing and is false. */
bool ef_behaviour_new_pace(ef_behaviour *self, ef_spot spot, bool knows_last, ef_pace *pace,
                           ef_limit *limits);

#endif
