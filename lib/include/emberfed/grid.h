/* The cell space: square cells, north up, numbered row by row from the north-west corner. */
#ifndef EMBERFED_GRID_H
#define EMBERFED_GRID_H

#include <stdbool.h>
#include <stdint.h>

#define EF_PI 3.14159265358979323846
#define EF_RAD_PER_DEG (EF_PI / 180.0)

typedef struct {
    int32_t columns;
    int32_t rows;
    double cell_m;
    double west_m;
    double north_m;
} ef_grid;

/* A rectangle of cells. */
typedef struct {
    int32_t column;
    int32_t row;
    int32_t columns;
    int32_t rows;
} ef_window;

/* The fuel code of a cell that the landscape has no data for. It does not burn. */
enum {
    EF_FUEL_NODATA = 0
};

/* What a landscape says of one cell. */
typedef struct {
    int32_t fuel;
    float elevation_m;
    float slope_deg;    /* 0 where flat */
    float aspect_deg;   /* downhill, clockwise from north; 0 where flat */
    float canopy_cover; /* 0 to 1 */
    float canopy_height_m;
} ef_ground;

/* Finds the cell that holds a point; false if it is off the map. A point on a border belongs to
 * the cell east or north of it, except on the map's own east and north edges. */
bool ef_grid_cell_at(const ef_grid *self, double x_m, double y_m, uint32_t *cell);

void ef_grid_centre(const ef_grid *self, uint32_t cell, double *x_m, double *y_m);

#endif
