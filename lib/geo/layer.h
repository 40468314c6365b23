/* One layer of a landscape: a band of a raster file, and the unit of its values. */
#ifndef LIB_GEO_LAYER_H
#define LIB_GEO_LAYER_H

#include <gdal.h>

#include "emberfed/error.h"
#include "emberfed/grid.h"
#include "lib/geo/fuel_map.h"

/* In the order of a landscape file's bands. */
typedef enum {
    EF_ELEVATION,
    EF_SLOPE,
    EF_ASPECT,
    EF_FUEL,
    EF_COVER,
    EF_HEIGHT,
    EF_THEME_COUNT,
} ef_theme;

/* The aspect of flat ground. */
#define EF_FLAT (-1.0)

typedef struct {
    ef_theme theme;
    const char *setting; /* as a scenario names it, or NULL */
    const char *code;    /* as an .lcp header does, or NULL */
    const char *name;
    double least; /* of stored values */
    double most;
    double factor;
    double (*convert)(double stored); /* instead of the factor */
} ef_layer_unit;

typedef struct {
    ef_theme theme;
    const char *path;
    GDALRasterBandH band; /* NULL if the landscape lacks this layer */
    const ef_layer_unit *unit;
    const char *unit_origin; /* who says so, in words */
    bool unit_is_default;
    double nodata; /* NaN if there is none */
    double scale;
    double offset;
    double turn_deg; /* added to an aspect */
    ef_fuel_map map; /* of the fuel layer */
    uint64_t *known; /* by stored value, the complement of its converted bits; 0 until it is met */
} ef_layer;

/* The theme's setting, such as "canopy_height", and that of its unit (or NULL). */
const char *ef_theme_name(ef_theme theme);
const char *ef_theme_unit_setting(ef_theme theme);

/* The unit is the one named, or else the file's own, or else LANDFIRE's. `path` is kept. */
bool ef_layer_init(ef_layer *self, ef_theme theme, const char *path, GDALRasterBandH band,
                   const char *unit, ef_error *error);
void ef_layer_close(ef_layer *self);

/* Reads a window into rows of `stride` values: metres, degrees, compass degrees or EF_FLAT, fuel
 * codes, or a share of 1; and NaN for no data. */
bool ef_layer_read(const ef_layer *self, ef_window window, double *values, size_t stride,
                   ef_error *error);

#endif
