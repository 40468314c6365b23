#include "lib/geo/guard.h"

#include <cpl_conv.h>
#include <cpl_error.h>
#include <cpl_http.h>
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    unsigned flag;
    const char *const *drivers;
    const char *advice;
} family;

static const family rasters = {
    GDAL_OF_RASTER,
    (const char *const[]){"GTiff", "LCP", "AAIGrid", "GRASSASCIIGrid", "AIG", "HFA", "EHdr", "ENVI",
                          "GPKG", "SAGA", "RST", "GSBG", "GS7BG", NULL},
    "give a GeoTIFF, an .lcp file or an ASCII grid; gdal_translate converts other rasters",
};

static const family vectors = {
    GDAL_OF_VECTOR,
    (const char *const[]){"ESRI Shapefile", "GeoJSON", "GeoJSONSeq", "GPKG", "FlatGeobuf", "LIBKML",
                          "KML", "GPX", "MapInfo File", "OpenFileGDB", "CSV", NULL},
    "give a shapefile, GeoJSON, GeoPackage or KML; ogr2ogr converts other vectors",
};

/* Some local formats can name a URL, as GeoJSON does for its projection. */
static CPLHTTPResult *refuse_fetch(const char *url, CSLConstList options, GDALProgressFunc progress,
                                   void *progress_data, CPLHTTPFetchWriteFunc writer,
                                   void *writer_data, void *data) {
    (void)options, (void)progress, (void)progress_data, (void)writer, (void)writer_data, (void)data;
    CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
    result->nStatus = 1;
    CPLError(CE_Failure, CPLE_AppDefined, "it refers to %s, and only local files are read", url);
    return result;
}

void ef_gdal_enter(void) {
    CPLPushErrorHandler(CPLQuietErrorHandler);
    CPLHTTPPushFetchCallback(refuse_fetch, NULL);
    CPLErrorReset();
}

void ef_gdal_leave(void) {
    CPLHTTPPopFetchCallback();
    CPLPopErrorHandler();
}

bool ef_gdal_failed(void) {
    return CPLGetLastErrorType() >= CE_Failure;
}

const char *ef_gdal_cause(void) {
    const char *message = CPLGetLastErrorMsg();
    return message[0] != '\0' ? message : "GDAL gives no cause";
}

/* The path in a form that GDAL cannot take for a URL or a connection string. The caller frees. */
static char *local_path(const char *path, ef_error *error) {
    if (strncmp(path, "/vsi", strlen("/vsi")) == 0 || strstr(path, "://") != NULL) {
        ef_error_set(error, EF_BAD_INPUT,
                     "%s: only local files are read; download or unpack it first", path);
        return NULL;
    }
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0) {
        ef_error_set(error, EF_BAD_INPUT, "%s: cannot open: %s", path, strerror(errno));
        return NULL;
    }
    if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) {
        ef_error_set(error, EF_BAD_INPUT, "%s: is not an ordinary file", path);
        return NULL;
    }
    char *local = NULL;
    if (asprintf(&local, "%s%s", path[0] == '/' ? "" : "./", path) < 0) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    return local;
}

static GDALDatasetH open_local(const char *path, const family *kind, ef_error *error) {
    static pthread_once_t registered = PTHREAD_ONCE_INIT;
    char *local = local_path(path, error);
    if (local == NULL) {
        return NULL;
    }
    pthread_once(&registered, GDALAllRegister);
    CPLErrorReset();
    GDALDatasetH dataset = GDALOpenEx(local, kind->flag, kind->drivers, NULL, NULL);
    free(local);
    if (dataset == NULL) {
        ef_error_set(error, EF_BAD_INPUT, "%s: cannot read it: %s; %s", path,
                     ef_gdal_failed() ? ef_gdal_cause() : "its format is not one that is read",
                     kind->advice);
    }
    return dataset;
}

bool ef_gdal_has_long_rows(GDALDatasetH dataset, const char *driver) {
    const int longest_cached_row = 4096;
    int block_columns = 0;
    if (GDALGetRasterCount(dataset) > 0) {
        GDALGetBlockSize(GDALGetRasterBand(dataset, 1), &block_columns, &(int){0});
    }
    return block_columns > longest_cached_row &&
           strcmp(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), driver) == 0 &&
           GDALGetMetadataItem(dataset, "COMPRESSION", "IMAGE_STRUCTURE") == NULL;
}

bool ef_gdal_has_one_band(GDALDatasetH dataset, const char *path, ef_error *error) {
    int bands = GDALGetRasterCount(dataset);
    return bands == 1 ||
           (bands == 2 &&
            GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset, 2)) == GCI_AlphaBand) ||
           ef_bad_input(error,
                        "%s: has %d bands, and must have one here; pick it with gdal_translate -b, "
                        "or name a whole landscape as its file",
                        path, bands);
}

GDALDatasetH ef_gdal_open_raster(const char *path, ef_error *error) {
    GDALDatasetH dataset = open_local(path, &rasters, error);
    if (dataset != NULL && ef_gdal_has_long_rows(dataset, "GTiff")) {
        GDALClose(dataset);
        CPLSetThreadLocalConfigOption("GTIFF_DIRECT_IO", "YES");
        dataset = open_local(path, &rasters, error);
        CPLSetThreadLocalConfigOption("GTIFF_DIRECT_IO", NULL);
    }
    return dataset;
}

GDALDatasetH ef_gdal_open_vector(const char *path, ef_error *error) {
    return open_local(path, &vectors, error);
}
