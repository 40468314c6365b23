/* A raster of one band, in any format, projection and cell size, read on a landscape's grid. Link
 * emberfed_landscape. */
#ifndef EMBERFED_RASTER_H
#define EMBERFED_RASTER_H

#include "emberfed/landscape.h"

typedef struct ef_raster ef_raster;

/* How a cell gets its value where the two grids differ. */
typedef enum {
    EF_RESAMPLE_NEAREST,   /* the value under its centre: for codes */
    EF_RESAMPLE_SMOOTH,    /* bilinear, or the mean of finer cells */
    EF_RESAMPLE_DIRECTION, /* compass degrees: smoothed as unit vectors, and turned from the
                            * raster's grid north to the landscape's */
} ef_resampling;

/* A raster that lies wholly off the landscape is bad input. One with no projection is taken to be
 * in that of the landscape's files. It may outlive the landscape. */
ef_raster *ef_raster_open(const ef_landscape *landscape, const char *path, ef_resampling resampling,
                          ef_error *error);
void ef_raster_free(ef_raster *self);

/* Fills `values`, row by row, with a window of the landscape's grid: NAN where the raster has no
 * data or does not reach. Directions are in [0, 360), and must be from 0 to 360 in the file. A
 * cell's value does not depend on the window. */
bool ef_raster_read(ef_raster *self, ef_window window, double *values, ef_error *error);

/* How it differs from the landscape's grid, as "other extent, cells of 120 m"; "" if it does not.
 */
const char *ef_raster_difference(const ef_raster *self);

/* A checksum of its files' bytes. */
bool ef_raster_checksum(const ef_raster *self, uint32_t *checksum, ef_error *error);

#endif
