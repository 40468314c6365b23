/* What the display has heard, and its picture. */
#ifndef NODES_ZONES_PICTURE_H
#define NODES_ZONES_PICTURE_H

#include "nodes/zones/shared.h"

typedef struct {
    const Emberfed__ZoneLeg *leg;
    ef_stamp stamp;
} zone_arrival;

typedef struct {
    const Emberfed__ZoneGround *ground;
    EF_LIST(zone_arrival) arrivals;
    const Emberfed__ZoneHalt *halt; /* NULL while the front is under way */
} zone_story;

/* Writes zones.svg: the fan on the map, and the fuzzy time of arrival at each border. */
bool zone_story_draw(const zone_story *self, const char *folder, ef_error *error);

#endif
