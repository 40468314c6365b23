/* Takes from GDAL every way that it has to the network. A local file can name others, as a VRT
 * does, and GDAL opens those by itself. */
#ifndef LIB_GEO_OFFLINE_H
#define LIB_GEO_OFFLINE_H

#include <gdal.h>

/* Registers GDAL's drivers for local files, once, and shuts its remote file systems. */
void ef_gdal_go_offline(void);

/* GDALOpenEx(). It also tries the drivers whose libraries fetch URLs by themselves, such as
 * netCDF's, which are offered no file but the one that the user named. */
GDALDatasetH ef_gdal_open_offline(const char *path, unsigned flags, const char *const *options);

/* Sets GDAL's error for a URL that was not followed. */
void ef_gdal_refuse(const char *url);

#endif
