/* Between map coordinates and WGS 84. Link emberfed_geo. */
#ifndef EMBERFED_PROJECTION_H
#define EMBERFED_PROJECTION_H

#include <stddef.h>

#include "emberfed/error.h"

typedef struct ef_projection ef_projection;

typedef enum {
    EF_TO_LON_LAT,
    EF_TO_MAP,
} ef_projection_way;

ef_projection *ef_projection_new(const char *wkt, ef_projection_way way, ef_error *error);
void ef_projection_free(ef_projection *self);

/* Converts points in place. Longitude is x and latitude is y, in degrees. */
bool ef_projection_apply(ef_projection *self, double *x, double *y, size_t count, ef_error *error);

#endif
