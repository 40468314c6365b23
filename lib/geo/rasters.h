/* A landscape from raster files: rasters.c opens them, and raster_cells.c reads them. */
#ifndef LIB_GEO_RASTERS_H
#define LIB_GEO_RASTERS_H

#include "lib/geo/audit.h"
#include "lib/geo/layer.h"
#include "lib/geo/source.h"
#include "lib/geo/warp.h"

typedef struct {
    json_t *settings;                      /* owns the paths */
    GDALDatasetH datasets[EF_THEME_COUNT]; /* one file is held as the fuel's */
    ef_layer layers[EF_THEME_COUNT];
    ef_warp *warps[EF_THEME_COUNT]; /* NULL for a layer that lies on the grid */
    ef_alignment *alignments[EF_THEME_COUNT];
    size_t alignment_count;
    EF_LIST(double) values; /* of the window in hand */
    bool is_wide_lcp;
    ef_audit audit;
    size_t opening_warnings_length;
} ef_rasters;

bool ef_rasters_read(ef_landscape *self, ef_window window, ef_ground *cells, ef_error *error);
bool ef_rasters_scan(ef_landscape *self, ef_window window, ef_ground *cells, ef_error *error);
bool ef_rasters_check(ef_landscape *self, ef_window window, int32_t *fuels, ef_error *error);

#endif
