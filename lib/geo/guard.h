/* Keeps GDAL quiet and off the network, and turns its errors into ours. */
#ifndef LIB_GEO_GUARD_H
#define LIB_GEO_GUARD_H

#include <gdal.h>

#include "emberfed/error.h"

/* Every use of GDAL lies between these two. They nest. */
void ef_gdal_enter(void);
void ef_gdal_leave(void);

/* Whether GDAL failed since the last ef_gdal_enter(), and its own words for the cause. */
bool ef_gdal_failed(void);
const char *ef_gdal_cause(void);

#endif
