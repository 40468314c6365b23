/* Resamples a raster onto a landscape's grid with GDAL's warper. The grid is warped in fixed
 * blocks, so a cell's value does not depend on the window that asks for it. */
#ifndef LIB_GEO_WARP_H
#define LIB_GEO_WARP_H

#include "lib/geo/alignment.h"

typedef struct ef_warp ef_warp;

/* What is not blended takes the value under the cell's centre. */
typedef struct {
    bool blends_finer;  /* cells much finer than the grid's are averaged */
    bool blends_others; /* the rest are interpolated */
    bool is_direction;  /* compass degrees, or below 0 for none; blended as vectors, and turned */
} ef_warp_rule;

/* Reads a window of the raster's own cells into rows of `stride` values, with NAN for no data. */
typedef bool ef_cell_reader(void *source, ef_window window, double *values, size_t stride,
                            ef_error *error);

/* The alignment and the source must outlive it. */
ef_warp *ef_warp_new(const ef_alignment *alignment, ef_warp_rule rule, ef_cell_reader *read,
                     void *source, ef_error *error);
void ef_warp_free(ef_warp *self);

/* The same as the reader does, for a window of the grid. Where directions cancel, it gives -1. */
bool ef_warp_read(ef_warp *self, ef_window window, double *values, size_t stride, ef_error *error);

#endif
