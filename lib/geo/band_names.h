/* What a band's name says that it holds, in FARSITE's words or LANDFIRE's. */
#ifndef LIB_GEO_BAND_NAMES_H
#define LIB_GEO_BAND_NAMES_H

#include "lib/geo/layer.h"

typedef struct {
    const char *word;
    ef_theme theme;   /* EF_THEME_COUNT for a layer that is not used, such as canopy base height */
    const char *unit; /* as a scenario names it, or NULL */
} ef_band_name;

/* NULL if its name says nothing. */
const ef_band_name *ef_name_of_band(GDALRasterBandH band);

/* Finds each theme's band, or 0, in a landscape of one file: by their names if these tell every
 * band apart, and otherwise by FARSITE's order. */
bool ef_find_bands(GDALDatasetH dataset, const char *path, int numbers[EF_THEME_COUNT],
                   ef_error *error);

#endif
