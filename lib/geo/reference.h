/* GDAL's spatial references, always with x east and y north. */
#ifndef LIB_GEO_REFERENCE_H
#define LIB_GEO_REFERENCE_H

#include <ogr_srs_api.h>

#include "emberfed/error.h"

/* The caller ends it with OSRRelease(). */
OGRSpatialReferenceH ef_reference_from_wkt(const char *wkt, ef_error *error);

/* Like OSRRelease(), and takes NULL. */
void ef_reference_free(OGRSpatialReferenceH reference);

/* The horizontal projection of a file, with its names in UTF-8: the one that GDAL found, `stated`,
 * or else that of a .prj file beside it in any encoding. `*reference` is NULL if there is neither,
 * and the caller frees it. */
bool ef_reference_of_file(OGRSpatialReferenceH stated, const char *path,
                          OGRSpatialReferenceH *reference, ef_error *error);

#endif
