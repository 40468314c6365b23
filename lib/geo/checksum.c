#include "lib/geo/checksum.h"

#include <cpl_string.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "lib/geo/guard.h"

static bool sum_file(const char *path, uint32_t *sum, ef_error *error) {
    unsigned char bytes[1U << 16U];
    uLong crc = 0;
    FILE *file = fopen(path, "rbe");
    if (file == NULL) {
        return ef_bad_input(error, "%s: cannot open: %s", path, strerror(errno));
    }
    for (size_t size = 0; (size = fread(bytes, 1, sizeof bytes, file)) > 0;) {
        crc = crc32(crc, bytes, (uInt)size);
    }
    bool ok = !ferror(file) || errno == EISDIR ||
              ef_bad_input(error, "%s: cannot read: %s", path, strerror(errno));
    fclose(file);
    *sum += (uint32_t)crc;
    return ok;
}

/* Files are added in any order. Those that a viewer leaves beside a raster do not count. */
bool ef_checksum_dataset(GDALDatasetH dataset, uint32_t *sum, ef_error *error) {
    ef_gdal_enter();
    char **paths = GDALGetFileList(dataset);
    bool ok = true;
    for (char **path = paths; ok && path != NULL && *path != NULL; path++) {
        const char *extension = CPLGetExtension(*path);
        bool incidental =
            EQUAL(extension, "xml") || EQUAL(extension, "ovr") || EQUAL(extension, "aux");
        ok = incidental || sum_file(*path, sum, error);
    }
    CSLDestroy(paths);
    ef_gdal_leave();
    return ok;
}
