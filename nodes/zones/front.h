/* The front at one level of membership: the stretches of border that the paths at that level have
 * reached after the same number of crossings. */
#ifndef NODES_ZONES_FRONT_H
#define NODES_ZONES_FRONT_H

#include "emberfed/devs.h"
#include "emberfed/memory.h"
#include "lib/zones/polygon.h"

typedef struct {
    char *name;
    ef_polygon shape;
    ef_interval heading_rad;
    ef_interval rate_m_s;
} zone_field;

typedef struct {
    size_t zone; /* that it is about to cross */
    ef_segment stretch;
} zone_piece;

typedef struct {
    double alpha; /* 0 for the support, 1 for the core */
    EF_LIST(zone_piece) pieces;

    /* Of the latest crossing. */
    bool moved;
    bool crossed[EF_ZONE_LIMIT];
    ef_cut x_m;
    ef_cut y_m;
    ef_cut distance_m;
    ef_cut time_s;
    EF_LIST(double) fan_m; /* quadrilaterals */
} zone_front;

/* Puts the front at a point, in each zone that holds it. Both are false if memory ran out. */
bool zone_front_start(zone_front *self, const zone_field *zones, size_t count, ef_xy point);

/* Carries every piece across its zone. */
bool zone_front_cross(zone_front *self, const zone_field *zones, size_t count, ef_context *context);

void zone_front_clear(zone_front *self);

#endif
