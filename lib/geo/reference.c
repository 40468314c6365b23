#include "lib/geo/reference.h"

#include <cpl_string.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emberfed/text.h"
#include "lib/geo/guard.h"

OGRSpatialReferenceH ef_reference_from_wkt(const char *wkt, ef_error *error) {
    OGRSpatialReferenceH reference = OSRNewSpatialReference(NULL);
    char *cursor = (char *)wkt; /* GDAL moves the pointer, and leaves the text alone */
    if (OSRImportFromWkt(reference, &cursor) != OGRERR_NONE) {
        ef_error_set(error, EF_BAD_INPUT, "the projection is not valid WKT: %s", ef_gdal_cause());
        OSRRelease(reference);
        return NULL;
    }
    OSRSetAxisMappingStrategy(reference, OAMS_TRADITIONAL_GIS_ORDER);
    return reference;
}

void ef_reference_free(OGRSpatialReferenceH reference) {
    if (reference != NULL) {
        OSRRelease(reference);
    }
}

/* A .prj file holds WKT, or the keywords of Arc/Info. An empty one says nothing. */
static bool read_prj(const char *path, OGRSpatialReferenceH *reference, ef_error *error) {
    char *text = ef_text_read(path, error);
    if (text == NULL) {
        return false;
    }
    char **lines = CSLTokenizeString2(text, "\n", CSLT_STRIPLEADSPACES | CSLT_STRIPENDSPACES);
    bool ok = true;
    if (CSLCount(lines) > 0) {
        *reference = OSRNewSpatialReference(NULL);
        ok = (OSRImportFromESRI(*reference, lines) == OGRERR_NONE &&
              OSRGetName(*reference) != NULL) ||
             ef_bad_input(error, "%s: is not a projection that can be read; export it again", path);
    }
    CSLDestroy(lines);
    free(text);
    return ok;
}

static bool read_beside(const char *path, OGRSpatialReferenceH *reference, ef_error *error) {
    static const char *const endings[] = {"prj", "PRJ"};
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        char *prj = CPLStrdup(CPLResetExtension(path, endings[i]));
        bool found = access(prj, F_OK) == 0;
        bool ok = !found || read_prj(prj, reference, error);
        CPLFree(prj);
        if (found) {
            return ok;
        }
    }
    return true;
}

static OGRSpatialReferenceH copy_as_utf8(OGRSpatialReferenceH stated, const char *path,
                                         ef_error *error) {
    char *wkt = NULL;
    OGRSpatialReferenceH copy = NULL;
    if (OSRExportToWkt(stated, &wkt) != OGRERR_NONE || CPLIsUTF8(wkt, -1)) {
        copy = OSRClone(stated);
    } else {
        char *text = ef_text_decode(path, wkt, strlen(wkt), error);
        copy = text != NULL ? ef_reference_from_wkt(text, error) : NULL;
        free(text);
    }
    CPLFree(wkt);
    return copy;
}

bool ef_reference_of_file(OGRSpatialReferenceH stated, const char *path,
                          OGRSpatialReferenceH *reference, ef_error *error) {
    *reference = NULL;
    bool ok = stated != NULL && OSRGetName(stated) != NULL
                  ? (*reference = copy_as_utf8(stated, path, error)) != NULL
                  : read_beside(path, reference, error);
    if (!ok) {
        ef_reference_free(*reference);
        *reference = NULL;
    } else if (*reference != NULL) {
        if (OSRIsCompound(*reference)) {
            OSRDemoteTo2D(*reference, NULL);
        }
        OSRSetAxisMappingStrategy(*reference, OAMS_TRADITIONAL_GIS_ORDER);
    }
    return ok;
}
