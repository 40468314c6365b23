/* Rasters of results, as GDAL reads them. */
#ifndef TESTS_FEDERATION_MAPS_H
#define TESTS_FEDERATION_MAPS_H

#include <stddef.h>

typedef struct {
    size_t cell_count;
    float *values; /* band after band, with INFINITY for nodata; the caller frees them */
} map;

map map_read(const char *folder, const char *name, int band_count);

static inline float map_at(map self, size_t band, size_t cell) {
    return self.values[band * self.cell_count + cell];
}

#endif
