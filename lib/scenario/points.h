/* Points and paths in agents' settings. A point is written as [x, y], or as a group with x and y,
 * or lon and lat. Once it is placed, it is [x_m, y_m]. */
#ifndef SCENARIO_POINTS_H
#define SCENARIO_POINTS_H

#include "lib/scenario/schema.h"

ef_reader ef_read_point;
ef_reader ef_read_points; /* one, or a list */
ef_reader ef_read_route;  /* a list of points, or a vector file */

typedef enum {
    EF_ON_MAP,
    EF_ANYWHERE,
} ef_whereabouts;

/* These place a member of the group at `path`, if it is there and sound. They need the landscape. A
 * route's lines are parted by nulls. */
void ef_place_points(ef_loader *loader, json_t *group, const char *name, const char *path,
                     ef_whereabouts where);
void ef_place_route(ef_loader *loader, json_t *group, const char *name, const char *path);

double ef_route_length_m(const json_t *route);

#endif
