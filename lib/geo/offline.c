#include "lib/geo/offline.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <errno.h>
#include <ogr_srs_api.h>
#include <pthread.h>
#include <string.h>

/* Services and databases, and drivers that start programs or follow schemas. So are all that
 * declare a prefix for connections. */
static const char *const remote_drivers[] = {
    "ADBC",   "AmigoCloud", "Carto",         "CSW",           "DAAS",       "ECW",
    "EEDA",   "EEDAI",      "Elasticsearch", "GeoRaster",     "GMLAS",      "GPSBabel",
    "HTTP",   "JPIPKAK",    "MongoDBv3",     "MSSQLSpatial",  "MySQL",      "NGW",
    "OAPIF",  "OCI",        "ODBC",          "OGCAPI",        "OGR_OGDI",   "Parquet",
    "PGeo",   "PLMOSAIC",   "PLSCENES",      "PostGISRaster", "PostgreSQL", "STACIT",
    "STACTA", "TileDB",     "WCS",           "WFS",           "WMS",        "WMTS",
    NULL};

/* HDF5's are here since they would open a netCDF file, upside down, in its driver's absence. */
static const char *const aside_names[] = {"netCDF", "BAG", "HDF5", "HDF5Image", "FITS", NULL};

static const char *const local_systems[] = {"/vsimem/",     "/vsizip/",    "/vsigzip/", "/vsitar/",
                                            "/vsisubfile/", "/vsisparse/", NULL};

enum {
    ASIDE_COUNT = sizeof aside_names / sizeof *aside_names - 1,
    MOST_SYSTEMS = 64,
    PREFIX_SIZE = 32,
};

/* GDAL's registers belong to the process, and so do these. */
static GDALDriverH aside[ASIDE_COUNT];
static char shut_prefixes[MOST_SYSTEMS][PREFIX_SIZE];

void ef_gdal_refuse(const char *url) {
    CPLError(CE_Failure, CPLE_AppDefined, "it refers to %s, and only local files are read", url);
}

static int refuse_stat(void *prefix, const char *path, VSIStatBufL *status, int flags) {
    (void)prefix, (void)path, (void)status, (void)flags;
    errno = EACCES;
    return -1;
}

static void *refuse_open(void *prefix, const char *path, const char *access) {
    (void)access;
    ef_gdal_refuse(CPLSPrintf("%s%.500s", (const char *)prefix, path));
    errno = EACCES;
    return NULL;
}

/* GDAL takes the first prefix that fits in the order of the alphabet, so "/vsis3" hides "/vsis3/".
 * It has no way to remove one. */
static void shut_file_systems(void) {
    char **prefixes = CSLAddString(VSIGetFileSystemsPrefixes(), "/vsicurl/");
    VSIFilesystemPluginCallbacksStruct *callbacks = VSIAllocFilesystemPluginCallbacksStruct();
    callbacks->stat = refuse_stat;
    callbacks->open = refuse_open;
    for (int i = 0; i < MOST_SYSTEMS && prefixes[i] != NULL; i++) {
        char *prefix = shut_prefixes[i];
        snprintf(prefix, PREFIX_SIZE, "%.*s", (int)strlen(prefixes[i]) - 1, prefixes[i]);
        int first = 0;
        while (strcmp(shut_prefixes[first], prefix) != 0) {
            first++;
        }
        if (first == i && CSLFindString((CSLConstList)local_systems, prefixes[i]) < 0) {
            callbacks->pUserData = prefix;
            VSIInstallPluginHandler(prefix, callbacks);
        }
    }
    VSIFreeFilesystemPluginCallbacksStruct(callbacks);
    CSLDestroy(prefixes);
}

static void go_offline(void) {
    GDALAllRegister();
    for (int i = GDALGetDriverCount() - 1; i >= 0; i--) {
        GDALDriverH driver = GDALGetDriver(i);
        const char *name = GDALGetDriverShortName(driver);
        int place = CSLFindString((CSLConstList)aside_names, name);
        if (place >= 0) {
            GDALDeregisterDriver(driver);
            aside[place] = driver;
        } else if (CSLFindString((CSLConstList)remote_drivers, name) >= 0 ||
                   GDALGetMetadataItem(driver, GDAL_DMD_CONNECTION_PREFIX, NULL) != NULL) {
            GDALDeregisterDriver(driver);
            GDALDestroyDriver(driver);
        }
    }
    shut_file_systems();
    OSRSetPROJEnableNetwork(FALSE);
    CPLSetConfigOption("GDAL_VRT_ENABLE_PYTHON", "NO");
}

void ef_gdal_go_offline(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, go_offline);
}

static void offer_aside(bool offered) {
    for (size_t i = 0; i < ASIDE_COUNT; i++) {
        if (aside[i] != NULL && offered) {
            GDALRegisterDriver(aside[i]);
        } else if (aside[i] != NULL) {
            GDALDeregisterDriver(aside[i]);
        }
    }
}

GDALDatasetH ef_gdal_open_offline(const char *path, unsigned flags, const char *const *options) {
    ef_gdal_go_offline();
    offer_aside(true);
    GDALDatasetH dataset = GDALOpenEx(path, flags, aside_names, options, NULL);
    offer_aside(false);
    return dataset != NULL ? dataset : GDALOpenEx(path, flags, NULL, options, NULL);
}
