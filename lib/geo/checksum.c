#include "lib/geo/checksum.h"

#include <cpl_minixml.h>
#include <cpl_string.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#include "emberfed/memory.h"
#include "lib/geo/files.h"
#include "lib/geo/guard.h"

/* The sums of large files, each after its file's identity and times. The federates that a run
 * starts inherit it, and so need not read those files again. */
#define KNOWN_SUMS "EMBERFED_FILE_SUMS"

enum {
    LARGE_FILE = 1 << 22,
    MOST_KNOWN_LENGTH = 1 << 14,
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

/* Of an .aux.xml, what changes how cells are read counts, and a viewer's statistics do not. */
static uint32_t sum_notes(const CPLXMLNode *node) {
    static const char *const telling[] = {"SRS",   "WKT",    "GeoTransform", "NoDataValue",
                                          "Scale", "Offset", "UnitType",     NULL};
    uLong sum = 0;
    for (; node != NULL; node = node->psNext) {
        if (node->eType != CXT_Element) {
            continue;
        }
        const char *name = CPLGetXMLValue(node, "key", node->pszValue);
        const char *last_word = strrchr(name, '_');
        if (CSLFindString((CSLConstList)telling, name) >= 0 ||
            (last_word != NULL && EQUAL(last_word, "_UNIT"))) {
            const char *text = CPLGetXMLValue(node, "", "");
            sum += crc32(crc32(0, (const Bytef *)name, (uInt)strlen(name)), (const Bytef *)text,
                         (uInt)strlen(text));
        }
        sum += sum_notes(node->psChild);
    }
    return (uint32_t)sum;
}

typedef struct {
    uint32_t sum;
    ef_error *error;
} tally;

/* Files are added in any order. Those that a viewer leaves beside a raster do not count. */
static bool add_file(void *context, const char *path) {
    tally *self = context;
    const char *extension = CPLGetExtension(path);
    uint32_t sum = 0;
    bool ok = true;
    if (EQUAL(extension, "xml")) {
        CPLXMLNode *notes = strcasestr(path, ".aux.xml") != NULL ? CPLParseXMLFile(path) : NULL;
        sum = sum_notes(notes);
        CPLDestroyXMLNode(notes);
    } else if (!EQUAL(extension, "ovr") && !EQUAL(extension, "aux") && !EQUAL(extension, "stx")) {
        ok = sum_file(path, &sum, self->error);
    }
    self->sum += sum;
    return ok;
}

bool ef_checksum_dataset(GDALDatasetH dataset, uint32_t *sum, ef_error *error) {
    tally files = {*sum, error};
    ef_gdal_enter();
    bool ok = ef_visit_dataset_files(dataset, add_file, &files);
    ef_gdal_leave();
    *sum = files.sum;
    return ok;
}
