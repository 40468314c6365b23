#include "lib/geo/open.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emberfed/memory.h"
#include "emberfed/text.h"
#include "lib/geo/ascii_grid.h"
#include "lib/geo/guard.h"
#include "lib/geo/offline.h"

enum {
    START_SIZE = 64,
    MOST_BLOCK_MB = 256,
};

/* How a file starts. */
typedef struct {
    char text[START_SIZE + 1]; /* without a byte order mark or the zeros of UTF-16 */
    bool is_plain;             /* it had neither */
} beginning;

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

static beginning read_beginning(const char *path) {
    beginning start = {.is_plain = true};
    unsigned char bytes[START_SIZE];
    FILE *file = fopen(path, "rbe");
    size_t size = file != NULL ? fread(bytes, 1, sizeof bytes, file) : 0;
    for (size_t i = 0, length = 0; i < size; i++) {
        if (bytes[i] == 0 || (i < 3 && bytes[i] >= 0x80)) {
            start.is_plain = false;
        } else {
            start.text[length++] = (char)bytes[i];
        }
    }
    if (file != NULL) {
        fclose(file);
    }
    return start;
}

static GDALDatasetH open_as(const char *local, const char *path, unsigned flags,
                            const char *const *options, ef_error *error) {
    CPLErrorReset();
    GDALDatasetH dataset = ef_gdal_open_offline(local, flags, options);
    if (dataset == NULL && ef_gdal_failed()) {
        ef_error_set(error, EF_BAD_INPUT, "%s: cannot read it: %s", path, ef_gdal_cause());
    } else if (dataset == NULL) {
        ef_error_set(error, EF_BAD_INPUT, "%s: cannot read it: it is not %s", path,
                     flags == GDAL_OF_RASTER
                         ? "a local raster that GDAL knows, such as a GeoTIFF, .lcp or ASCII grid"
                         : "a local vector file that GDAL knows, such as a shapefile or GeoJSON");
    }
    return dataset;
}

/* Opens text in memory as if it were the file. Takes the text. */
static GDALDatasetH open_text(char *text, const char *local, const char *path, unsigned flags,
                              const char *const *options, ef_error *error) {
    char *name = ef_format("/vsimem/%p/%s", (void *)text, CPLGetFilename(path));
    if (text == NULL || name == NULL) {
        free(text);
        free(name);
        (void)ef_out_of_memory(error);
        return NULL;
    }
    VSIFCloseL(VSIFileFromMemBuffer(name, (GByte *)text, strlen(text), TRUE));
    GDALDatasetH dataset = open_as(name, path, flags, options, error);
    VSIUnlink(name); /* it lasts while the dataset has it open */
    VSIRmdir(CPLGetPath(name));
    free(name);
    if (dataset != NULL) {
        GDALSetDescription(dataset, local);
    }
    return dataset;
}

static bool check_ascii_grid(FILE *file, const char *path, ef_ascii_grid *grid, ef_error *error) {
    if (file == NULL) {
        return ef_bad_input(error, "%s: cannot open: %s", path, strerror(errno));
    }
    bool ok = ef_ascii_grid_check(file, path, grid, error);
    fclose(file);
    return ok;
}

static GDALDatasetH open_ascii_grid(const char *local, const char *path, bool is_plain,
                                    ef_error *error) {
    ef_ascii_grid grid = {0};
    char *text = NULL;
    bool ok = !is_plain || check_ascii_grid(fopen(local, "rbe"), path, &grid, error);
    if (ok && !grid.is_tidy) {
        text = ef_text_read(path, error);
        ok =
            text != NULL && check_ascii_grid(fmemopen(text, strlen(text), "r"), path, &grid, error);
    }
    const char *const options[] = {grid.is_whole ? "@DATATYPE=Int32" : "@DATATYPE=Float64", NULL};
    GDALDatasetH dataset = NULL;
    if (ok) {
        dataset = text != NULL ? open_text(ef_ascii_grid_tidy(text), local, path, GDAL_OF_RASTER,
                                           options, error)
                               : open_as(local, path, GDAL_OF_RASTER, options, error);
    }
    free(text);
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

/* These formats have no index, and GDAL may fill what is missing from them with zeros. */
static bool check_length(GDALDatasetH dataset, const char *path, double cell_size,
                         ef_error *error) {
    const double lcp_header_size = 7316.0;
    const char *driver = GDALGetDriverShortName(GDALGetDatasetDriver(dataset));
    const char *packing = GDALGetMetadataItem(dataset, "file_compression", "ENVI");
    bool is_lcp = EQUAL(driver, "LCP");
    double size = cell_size * GDALGetRasterXSize(dataset) * GDALGetRasterYSize(dataset) +
                  (is_lcp ? lcp_header_size : 0.0);
    struct stat status;
    return !(is_lcp || (EQUAL(driver, "ENVI") && (packing == NULL || EQUAL(packing, "0")))) ||
           stat(path, &status) != 0 || (double)status.st_size >= size ||
           ef_bad_input(error, "%s: is cut short: it has %.0f bytes, and its header needs %.0f",
                        path, (double)status.st_size, size);
}

static bool check_raster(GDALDatasetH dataset, const char *path, ef_error *error) {
    if (GDALGetRasterCount(dataset) == 0) {
        const char *first = GDALGetMetadataItem(dataset, "SUBDATASET_1_NAME", "SUBDATASETS");
        return first == NULL ? ef_bad_input(error, "%s: holds no raster", path)
                             : ef_bad_input(error,
                                            "%s: holds several rasters, such as %s; take one out "
                                            "with gdal_translate",
                                            path, first);
    }
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    int columns = 0;
    int rows = 0;
    GDALGetBlockSize(band, &columns, &rows);
    double cell_size =
        (double)GDALGetRasterCount(dataset) * GDALGetDataTypeSizeBytes(GDALGetRasterDataType(band));
    if (cell_size * columns * rows > MOST_BLOCK_MB * 1e6) {
        return ef_bad_input(error,
                            "%s: is stored in blocks of %d x %d cells, and the limit is %d MB a "
                            "block; rewrite it with gdal_translate -co TILED=YES",
                            path, columns, rows, MOST_BLOCK_MB);
    }
    return check_length(dataset, path, cell_size, error);
}

GDALDatasetH ef_gdal_open_raster(const char *path, ef_error *error) {
    char *local = local_path(path, error);
    if (local == NULL) {
        return NULL;
    }
    beginning start = read_beginning(local);
    GDALDatasetH dataset = ef_is_ascii_grid(start.text)
                               ? open_ascii_grid(local, path, start.is_plain, error)
                               : open_as(local, path, GDAL_OF_RASTER, NULL, error);
    if (dataset != NULL && ef_gdal_has_long_rows(dataset, "GTiff")) {
        GDALClose(dataset);
        CPLSetThreadLocalConfigOption("GTIFF_DIRECT_IO", "YES");
        dataset = open_as(local, path, GDAL_OF_RASTER, NULL, error);
        CPLSetThreadLocalConfigOption("GTIFF_DIRECT_IO", NULL);
    }
    free(local);
    if (dataset != NULL && !check_raster(dataset, path, error)) {
        GDALClose(dataset);
        return NULL;
    }
    return dataset;
}

/* The folder of a zip file that holds its contents, as when a folder was zipped whole. The caller
 * frees it. */
static char *inside_zip(const char *local) {
    ef_gdal_go_offline();
    char *folder = ef_format("/vsizip/%s", local);
    for (bool deeper = true; deeper && folder != NULL;) {
        char **names = VSIReadDir(folder);
        const char *last = NULL;
        int count = 0;
        for (char **name = names; name != NULL && *name != NULL; name++) {
            if (**name != '.' && !EQUAL(*name, "__MACOSX")) {
                last = *name;
                count++;
            }
        }
        char *inner = count == 1 ? ef_format("%s/%s", folder, last) : NULL;
        VSIStatBufL status;
        deeper = inner != NULL && VSIStatL(inner, &status) == 0 && VSI_ISDIR(status.st_mode);
        free(deeper ? folder : inner);
        folder = deeper ? inner : folder;
        CSLDestroy(names);
    }
    return folder;
}

GDALDatasetH ef_gdal_open_vector(const char *path, ef_error *error) {
    /* GML would leave a file of its own beside the user's. */
    static const char *const options[] = {"@WRITE_GFS=NO", "@DOWNLOAD_SCHEMA=NO", NULL};
    char *local = local_path(path, error);
    if (local == NULL) {
        return NULL;
    }
    const char *ending = CPLGetExtension(local);
    bool is_packed = EQUAL(ending, "zip");
    bool is_text = EQUAL(ending, "json") || EQUAL(ending, "geojson") || EQUAL(ending, "csv");
    GDALDatasetH dataset = NULL;
    if (is_text && !read_beginning(local).is_plain) {
        char *text = ef_text_read(path, error);
        dataset =
            text != NULL ? open_text(text, local, path, GDAL_OF_VECTOR, options, error) : NULL;
    } else if (is_packed) {
        char *inside = inside_zip(local);
        dataset = open_as(inside != NULL ? inside : local, path, GDAL_OF_VECTOR, options, error);
        free(inside);
    } else {
        dataset = open_as(local, path, GDAL_OF_VECTOR, options, error);
    }
    free(local);
    return dataset;
}
