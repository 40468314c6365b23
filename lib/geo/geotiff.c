#include "emberfed/geotiff.h"

#include <cpl_string.h>
#include <errno.h>
#include <gdal_frmts.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "lib/geo/guard.h"

/* Stored in the file, since a viewer that samples a large grid can miss a small fire. */
typedef struct {
    double count;
    double sum;
    double squares;
    float least;
    float most;
} statistics;

/* GDAL puts a projection that GeoTIFF cannot hold in a side file. */
typedef struct {
    char *file;
    char *side_file;
} file_pair;

struct ef_geotiff {
    GDALDatasetH dataset;
    file_pair whole;
    file_pair partial;
    bool has_classes;
    statistics bands[];
};

static bool cannot_write(const ef_geotiff *self, const char *cause, ef_error *error) {
    return ef_fail(error, "%s: cannot write: %s", self->whole.file, cause);
}

/* libtiff often says only "IO error". One more write to the spoilt file gets the system's cause. */
static const char *cause_of_failure(const ef_geotiff *self) {
    static const char zeros[1 << 16];
    FILE *file = fopen(self->partial.file, "abe");
    bool written = file != NULL && fwrite(zeros, sizeof zeros, 1, file) == 1 && fflush(file) == 0;
    int number = errno;
    if (file != NULL) {
        fclose(file);
    }
    return written ? ef_gdal_cause() : strerror(number);
}

static bool name_files(ef_geotiff *self, const char *path, ef_error *error) {
    const char *slash = strrchr(path, '/');
    const char *name = slash != NULL ? slash + 1 : path;
    const char *root = path[0] == '/' ? "" : "./"; /* so that GDAL sees no connection string */
    int folder_length = (int)(name - path);
    self->whole = (file_pair){ef_format("%s", path), ef_format("%s.aux.xml", path)};
    self->partial =
        (file_pair){ef_format("%s%.*s.%s.partial", root, folder_length, path, name),
                    ef_format("%s%.*s.%s.partial.aux.xml", root, folder_length, path, name)};
    return (self->whole.file != NULL && self->whole.side_file != NULL &&
            self->partial.file != NULL && self->partial.side_file != NULL) ||
           ef_out_of_memory(error);
}

static void set_classes(GDALRasterBandH band, const ef_raster_form *form) {
    GDALColorTableH table = GDALCreateColorTable(GPI_RGB);
    for (int i = 0; i < (int)form->class_count; i++) {
        const ef_raster_class *class = &form->classes[i];
        GDALSetColorEntry(table, i, &(GDALColorEntry){class->red, class->green, class->blue, 255});
        GDALSetMetadataItem(band, CPLSPrintf("CLASS_%d", i), class->name, NULL);
    }
    GDALSetRasterColorTable(band, table);
    GDALDestroyColorTable(table);
}

static bool create(ef_geotiff *self, const ef_grid *grid, const char *projection,
                   const ef_raster_form *form, ef_error *error) {
    _Static_assert(EF_TILE_SIDE == 128, "the options below repeat it");
    GDALRegister_GTiff();
    GDALDriverH driver = GDALGetDriverByName("GTiff");
    /* DEFLATE takes several times as long, which would be most of the recorder's time. */
    bool zstd = strstr(GDALGetDriverCreationOptionList(driver), "ZSTD") != NULL;
    const char *options[] = {"TILED=YES",
                             "BLOCKXSIZE=128",
                             "BLOCKYSIZE=128",
                             "SPARSE_OK=YES",
                             "BIGTIFF=IF_SAFER",
                             "INTERLEAVE=BAND",
                             zstd ? "COMPRESS=ZSTD" : "COMPRESS=DEFLATE",
                             zstd ? "ZSTD_LEVEL=1" : "ZLEVEL=1",
                             NULL};
    remove(self->partial.file);
    self->dataset =
        GDALCreate(driver, self->partial.file, grid->columns, grid->rows, (int)form->band_count,
                   self->has_classes ? GDT_Byte : GDT_Float32, (char **)options);
    double transform[] = {grid->west_m, grid->cell_m, 0.0, grid->north_m, 0.0, -grid->cell_m};
    if (self->dataset == NULL || GDALSetGeoTransform(self->dataset, transform) != CE_None ||
        (projection[0] != '\0' && GDALSetProjection(self->dataset, projection) != CE_None)) {
        return cannot_write(self, cause_of_failure(self), error);
    }
    for (size_t i = 0; i < form->band_count; i++) {
        GDALRasterBandH band = GDALGetRasterBand(self->dataset, (int)i + 1);
        self->bands[i] = (statistics){.least = INFINITY, .most = -INFINITY};
        GDALSetDescription(band, form->band_names[i]);
        GDALSetRasterNoDataValue(band, self->has_classes ? EF_NODATA_CLASS : EF_NODATA);
        if (self->has_classes) {
            set_classes(band, form);
        } else {
            GDALSetRasterUnitType(band, form->unit);
        }
    }
    return true;
}

ef_geotiff *ef_geotiff_new(const char *path, const ef_grid *grid, const char *projection,
                           const ef_raster_form *form, ef_error *error) {
    ef_geotiff *self = calloc(1, sizeof *self + form->band_count * sizeof(statistics));
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    self->has_classes = form->class_count > 0;
    ef_gdal_enter();
    bool ok = name_files(self, path, error) && create(self, grid, projection, form, error);
    ef_gdal_leave();
    if (!ok) {
        ef_geotiff_free(self);
        return NULL;
    }
    return self;
}

void ef_geotiff_note(ef_geotiff *self, const char *key, const char *value) {
    ef_gdal_enter();
    GDALSetMetadataItem(self->dataset, key, value, NULL);
    ef_gdal_leave();
}

/* Each column of the tile has its own sums, so the loop can use vectors of any width and still add
 * in one order. */
static void count_in(statistics *self, const float *values) {
    float counts[EF_TILE_SIDE] = {0};
    double sums[EF_TILE_SIDE] = {0};
    double squares[EF_TILE_SIDE] = {0};
    float least[EF_TILE_SIDE];
    float most[EF_TILE_SIDE];
    for (size_t i = 0; i < EF_TILE_SIDE; i++) {
        least[i] = INFINITY;
        most[i] = -INFINITY;
    }
    for (const float *row = values; row < values + EF_TILE_CELLS; row += EF_TILE_SIDE) {
        float known[EF_TILE_SIDE];
        float or_nan[EF_TILE_SIDE];
        for (size_t i = 0; i < EF_TILE_SIDE; i++) {
            known[i] = row[i] != EF_NODATA ? row[i] : 0.0F;
            or_nan[i] = row[i] != EF_NODATA ? row[i] : NAN;
        }
        for (size_t i = 0; i < EF_TILE_SIDE; i++) {
            counts[i] += (float)(row[i] != EF_NODATA);
            sums[i] += known[i];
            squares[i] += (double)known[i] * known[i];
            least[i] = or_nan[i] < least[i] ? or_nan[i] : least[i];
            most[i] = or_nan[i] > most[i] ? or_nan[i] : most[i];
        }
    }
    for (size_t i = 0; i < EF_TILE_SIDE; i++) {
        self->count += counts[i];
        self->sum += sums[i];
        self->squares += squares[i];
        self->least = least[i] < self->least ? least[i] : self->least;
        self->most = most[i] > self->most ? most[i] : self->most;
    }
}

bool ef_geotiff_put(ef_geotiff *self, size_t band, int32_t tile_column, int32_t tile_row,
                    const void *values, ef_error *error) {
    if (!self->has_classes) {
        count_in(&self->bands[band], values);
    }
    ef_gdal_enter();
    bool ok = (GDALWriteBlock(GDALGetRasterBand(self->dataset, (int)band + 1), tile_column,
                              tile_row, (void *)values) == CE_None &&
               !ef_gdal_failed()) ||
              cannot_write(self, cause_of_failure(self), error);
    ef_gdal_leave();
    return ok;
}

static void store_statistics(const statistics *seen, GDALRasterBandH band) {
    if (seen->count > 0.0) {
        double mean = seen->sum / seen->count;
        GDALSetRasterStatistics(band, seen->least, seen->most, mean,
                                sqrt(fmax(seen->squares / seen->count - mean * mean, 0.0)));
    }
}

bool ef_geotiff_finish(ef_geotiff *self, ef_error *error) {
    ef_gdal_enter();
    for (int i = 0; i < GDALGetRasterCount(self->dataset); i++) {
        store_statistics(&self->bands[i], GDALGetRasterBand(self->dataset, i + 1));
    }
    GDALClose(self->dataset);
    self->dataset = NULL;
    bool ok = !ef_gdal_failed() || cannot_write(self, cause_of_failure(self), error);
    ef_gdal_leave();
    ok = ok && (rename(self->partial.file, self->whole.file) == 0 ||
                cannot_write(self, strerror(errno), error));
    /* A side file that a viewer made of an earlier raster would override this one's statistics. */
    if (ok && rename(self->partial.side_file, self->whole.side_file) != 0) {
        remove(self->whole.side_file);
    }
    return ok;
}

void ef_geotiff_free(ef_geotiff *self) {
    if (self == NULL) {
        return;
    }
    if (self->dataset != NULL) {
        ef_gdal_enter();
        GDALClose(self->dataset);
        ef_gdal_leave();
    }
    if (self->partial.file != NULL && self->partial.side_file != NULL) {
        remove(self->partial.file);
        remove(self->partial.side_file);
    }
    free(self->whole.file);
    free(self->whole.side_file);
    free(self->partial.file);
    free(self->partial.side_file);
    free(self);
}
