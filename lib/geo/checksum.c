#include "lib/geo/checksum.h"

#include <cpl_string.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#include "emberfed/memory.h"
#include "lib/geo/guard.h"
#include "lib/geo/open.h"

/* The sums of large files, each after its file's identity and times. The federates that a run
 * starts inherit it, and so need not read those files again. */
#define KNOWN_SUMS "EMBERFED_FILE_SUMS"

enum {
    LARGE_FILE = 1 << 22,
    MOST_KNOWN_LENGTH = 1 << 14,
    MOST_NESTING = 8,
};

static bool read_sum(const char *path, uint32_t *sum, ef_error *error) {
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
    *sum = (uint32_t)crc;
    return ok;
}

static bool sum_file(const char *path, uint32_t *sum, ef_error *error) {
    struct stat status;
    if (stat(path, &status) != 0 || status.st_size < LARGE_FILE) {
        return read_sum(path, sum, error);
    }
    char identity[160];
    snprintf(identity, sizeof identity, ",%jx.%jx.%jx.%jx.%lx.%jx.%lx=", (uintmax_t)status.st_dev,
             (uintmax_t)status.st_ino, (uintmax_t)status.st_size, (uintmax_t)status.st_mtim.tv_sec,
             (unsigned long)status.st_mtim.tv_nsec, (uintmax_t)status.st_ctim.tv_sec,
             (unsigned long)status.st_ctim.tv_nsec);
    const char *known = getenv(KNOWN_SUMS);
    known = known != NULL ? known : "";
    const char *entry = strstr(known, identity);
    if (entry != NULL) {
        *sum = (uint32_t)strtoul(entry + strlen(identity), NULL, 16);
        return true;
    }
    if (!read_sum(path, sum, error)) {
        return false;
    }
    char *more =
        strlen(known) < MOST_KNOWN_LENGTH ? ef_format("%s%s%x", known, identity, *sum) : NULL;
    if (more != NULL) {
        setenv(KNOWN_SUMS, more, 1);
    }
    free(more);
    return true;
}

static bool sum_dataset(GDALDatasetH dataset, int depth, uint32_t *sum, ef_error *error);

/* A VRT lists its sources, but not theirs. */
static bool sum_nested(const char *path, int depth, uint32_t *sum, ef_error *error) {
    GDALDatasetH dataset = ef_gdal_open_raster(path, error);
    if (dataset == NULL) {
        return false;
    }
    bool ok = sum_dataset(dataset, depth, sum, error);
    GDALClose(dataset);
    return ok;
}

/* Files are added in any order. Those that a viewer leaves beside a raster do not count, nor do
 * those within an archive. */
static bool sum_dataset(GDALDatasetH dataset, int depth, uint32_t *sum, ef_error *error) {
    char **paths = GDALGetFileList(dataset);
    bool ok = true;
    for (char **path = paths; ok && path != NULL && *path != NULL; path++) {
        const char *extension = CPLGetExtension(*path);
        uint32_t one = 0;
        if (path > paths && EQUAL(extension, "vrt") && depth < MOST_NESTING) {
            ok = sum_nested(*path, depth + 1, &one, error);
        } else if (!EQUAL(extension, "xml") && !EQUAL(extension, "ovr") &&
                   !EQUAL(extension, "aux") && !STARTS_WITH(*path, "/vsi")) {
            ok = sum_file(*path, &one, error);
        }
        *sum += one;
    }
    CSLDestroy(paths);
    return ok;
}

bool ef_checksum_dataset(GDALDatasetH dataset, uint32_t *sum, ef_error *error) {
    ef_gdal_enter();
    bool ok = sum_dataset(dataset, 0, sum, error);
    ef_gdal_leave();
    return ok;
}
