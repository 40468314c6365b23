/* The files that make up a raster or a vector dataset. */
#ifndef LIB_GEO_FILES_H
#define LIB_GEO_FILES_H

#include <gdal.h>

#include "emberfed/geo_files.h"

/* As ef_visit_geo_files(), for one that is open. Call it between ef_gdal_enter() and
 * ef_gdal_leave(). */
bool ef_visit_dataset_files(GDALDatasetH dataset, ef_file_visitor *visit, void *context);

#endif
