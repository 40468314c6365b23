/* GDAL's spatial references, always with x east and y north. */
#ifndef LIB_GEO_REFERENCE_H
#define LIB_GEO_REFERENCE_H

#include <ogr_srs_api.h>

#include "emberfed/error.h"

/* The caller ends it with OSRRelease(). */
OGRSpatialReferenceH ef_reference_from_wkt(const char *wkt, ef_error *error);

#endif
