/* Longitudes and latitudes for many points that lie close together, as a perimeter's do. */
#ifndef NODES_RECORDER_LON_LAT_H
#define NODES_RECORDER_LON_LAT_H

#include "emberfed/projection.h"

/* Start one as `{.exact = ...}`, which is borrowed. */
typedef struct {
    ef_projection *exact;
    struct lon_lat_patch *patches;
} lon_lat;

void lon_lat_free(lon_lat *self);

/* As ef_projection_apply(), to within about a billionth of a degree. A point's result does not
 * depend on which others were asked for. */
bool lon_lat_apply(lon_lat *self, double *x, double *y, size_t count, ef_error *error);

#endif
