#include "lib/geo/guard.h"

#include <cpl_conv.h>
#include <cpl_error.h>
#include <cpl_http.h>

#include "lib/geo/offline.h"

/* Some local formats can name a URL, as GeoJSON does for its projection. */
static CPLHTTPResult *refuse_fetch(const char *url, CSLConstList options, GDALProgressFunc progress,
                                   void *progress_data, CPLHTTPFetchWriteFunc writer,
                                   void *writer_data, void *data) {
    (void)options, (void)progress, (void)progress_data, (void)writer, (void)writer_data, (void)data;
    CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
    result->nStatus = 1;
    ef_gdal_refuse(url);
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
