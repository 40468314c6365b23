/* Writes sparse, tiled GeoTIFFs, at a cost that follows the tiles given. Link emberfed_geo. */
#ifndef EMBERFED_GEOTIFF_H
#define EMBERFED_GEOTIFF_H

#include <stddef.h>

#include "emberfed/error.h"
#include "emberfed/grid.h"

enum {
    EF_TILE_SIDE = 128,
    EF_TILE_CELLS = EF_TILE_SIDE * EF_TILE_SIDE,
    EF_NODATA_CLASS = 255,
};

#define EF_NODATA (-9999.0F)

typedef struct {
    const char *name;
    uint8_t red;
    uint8_t green;
    uint8_t blue;
} ef_raster_class;

/* Without classes, values are floats or EF_NODATA. With them, there is one band of bytes, each the
 * index of a class or EF_NODATA_CLASS. */
typedef struct {
    const char *const *band_names;
    size_t band_count;
    const char *unit;
    const ef_raster_class *classes;
    size_t class_count;
} ef_raster_form;

typedef struct ef_geotiff ef_geotiff;

/* `projection` is WKT or "". The file appears, whole, only when ef_geotiff_finish() succeeds. */
ef_geotiff *ef_geotiff_new(const char *path, const ef_grid *grid, const char *projection,
                           const ef_raster_form *form, ef_error *error);

/* Adds an item to the file's metadata. */
void ef_geotiff_note(ef_geotiff *self, const char *key, const char *value);

/* Writes EF_TILE_CELLS values, row by row, once for a band (from 0) and a tile. Those beyond the
 * grid, and all of a tile that is never given, are nodata. */
bool ef_geotiff_put(ef_geotiff *self, size_t band, int32_t tile_column, int32_t tile_row,
                    const void *values, ef_error *error);

bool ef_geotiff_finish(ef_geotiff *self, ef_error *error);
void ef_geotiff_free(ef_geotiff *self);

#endif
