#include "lib/geo/files.h"

#include <cpl_hash_set.h>
#include <cpl_string.h>
#include <string.h>
#include <sys/stat.h>

#include "lib/geo/guard.h"
#include "lib/geo/open.h"

typedef struct {
    ef_file_visitor *visit;
    void *context;
    CPLHashSet *seen; /* each file's device and number */
} walk;

static bool is_new(walk *self, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return false;
    }
    const char *identity = CPLSPrintf("%llx.%llx", (unsigned long long)status.st_dev,
                                      (unsigned long long)status.st_ino);
    return CPLHashSetLookup(self->seen, identity) == NULL &&
           CPLHashSetInsert(self->seen, CPLStrdup(identity));
}

static bool visit_once(walk *self, const char *path) {
    return !is_new(self, path) || self->visit(self->context, path);
}

/* For "/vsizip/maps/all.zip/fuel.tif", that is "maps/all.zip". */
static bool visit_archive(walk *self, const char *path) {
    while (STARTS_WITH(path, "/vsi") && strchr(path + 1, '/') != NULL) {
        path = strchr(path + 1, '/') + 1;
    }
    char *archive = CPLStrdup(path + (*path == '{'));
    archive[strcspn(archive, "}")] = '\0';
    struct stat status = {0};
    while (stat(archive, &status) != 0 && strrchr(archive, '/') != NULL) {
        *strrchr(archive, '/') = '\0';
    }
    bool ok = !S_ISREG(status.st_mode) || visit_once(self, archive);
    CPLFree(archive);
    return ok;
}

/* GDAL does not list a .prj that it did not read itself. */
static bool visit_prj(walk *self, const char *path, const char *ending) {
    char *prj = CPLStrdup(CPLResetExtension(path, ending));
    bool ok = visit_once(self, prj);
    CPLFree(prj);
    return ok;
}

static bool visit_dataset(walk *self, GDALDatasetH dataset);

/* A VRT lists its sources, but not the files that go with them. */
static bool visit_source(walk *self, const char *path) {
    char *local = CPLStrdup(CPLSPrintf("%s%s", *path == '/' ? "" : "./", path));
    GDALDatasetH source = GDALOpenEx(local, GDAL_OF_RASTER, NULL, NULL, NULL);
    CPLFree(local);
    if (source == NULL) {
        return true;
    }
    bool ok = visit_dataset(self, source);
    GDALClose(source);
    return ok;
}

static bool visit_dataset(walk *self, GDALDatasetH dataset) {
    bool has_sources = EQUAL(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "VRT");
    char **paths = GDALGetFileList(dataset);
    bool ok = true;
    for (char **path = paths; ok && path != NULL && *path != NULL; path++) {
        if (STARTS_WITH(*path, "/vsi")) {
            ok = visit_archive(self, *path);
        } else if (is_new(self, *path)) {
            bool is_source = has_sources && path > paths && !EQUAL(CPLGetExtension(*path), "ovr");
            ok = self->visit(self->context, *path) && (!is_source || visit_source(self, *path));
        }
    }
    CSLDestroy(paths);
    const char *own = GDALGetDescription(dataset);
    return ok && visit_prj(self, own, "prj") && visit_prj(self, own, "PRJ");
}

bool ef_visit_dataset_files(GDALDatasetH dataset, ef_file_visitor *visit, void *context) {
    walk self = {visit, context, CPLHashSetNew(CPLHashSetHashStr, CPLHashSetEqualStr, VSIFree)};
    bool ok = visit_dataset(&self, dataset);
    CPLHashSetDestroy(self.seen);
    return ok;
}

bool ef_visit_geo_files(const char *path, ef_file_visitor *visit, void *context) {
    ef_gdal_enter();
    GDALDatasetH dataset = ef_gdal_open_raster(path, &(ef_error){0});
    if (dataset == NULL) {
        dataset = ef_gdal_open_vector(path, &(ef_error){0});
    }
    bool ok = dataset == NULL || ef_visit_dataset_files(dataset, visit, context);
    if (dataset != NULL) {
        GDALClose(dataset);
    }
    ef_gdal_leave();
    return ok;
}
