/* Checksums of raster files, by which two hosts know that they read the same. */
#ifndef LIB_GEO_CHECKSUM_H
#define LIB_GEO_CHECKSUM_H

#include <gdal.h>
#include <stdint.h>

#include "emberfed/error.h"

/* Adds the bytes of a raster's files to `sum`. */
bool ef_checksum_dataset(GDALDatasetH dataset, uint32_t *sum, ef_error *error);

#endif
