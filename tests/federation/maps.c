#include "tests/federation/maps.h"

#include <gdal.h>
#include <math.h>
#include <stdlib.h>

#include "tests/support/support.h"

map map_read(const char *folder, const char *name, int band_count) {
    if (GDALGetDriverByName("GTiff") == NULL) {
        GDALAllRegister();
    }
    GDALDatasetH file = GDALOpen(test_format("%s/%s", folder, name), GA_ReadOnly);
    require(file != NULL && GDALGetRasterCount(file) == band_count);
    int columns = GDALGetRasterXSize(file);
    int rows = GDALGetRasterYSize(file);
    map self = {.cell_count = (size_t)columns * (size_t)rows};
    size_t count = self.cell_count * (size_t)band_count;
    self.values = calloc(count, sizeof *self.values);
    require(self.values != NULL);
    require(GDALDatasetRasterIO(file, GF_Read, 0, 0, columns, rows, self.values, columns, rows,
                                GDT_Float32, band_count, NULL, 0, 0, 0) == CE_None);
    double nodata = GDALGetRasterNoDataValue(GDALGetRasterBand(file, 1), NULL);
    for (size_t i = 0; i < count; i++) {
        self.values[i] = self.values[i] == nodata ? INFINITY : self.values[i];
    }
    GDALClose(file);
    return self;
}
