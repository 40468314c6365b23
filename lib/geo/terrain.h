/* Slope and aspect from elevation. */
#ifndef LIB_GEO_TERRAIN_H
#define LIB_GEO_TERRAIN_H

#include <stddef.h>

#include "emberfed/grid.h"

#define EF_STEEPEST_DEG 89.0
#define EF_TALLEST_CANOPY_M 150.0
#define EF_USUAL_CANOPY_M 15.0 /* FARSITE's height for a canopy that is given none */

/* Metres of rise for each metre east and north. */
typedef struct {
    double east;
    double north;
} ef_gradient;

/* Horn's method, at a cell whose eight neighbours lie in rows of `stride` values. Neighbours may be
 * NaN, for no data; on a plane the result is exact even then. */
ef_gradient ef_gradient_at(const double *elevation_m, size_t stride, double cell_m);

/* Sets the slope and the aspect. */
void ef_ground_tilt(ef_ground *ground, ef_gradient gradient);

/* The same direction, in [0, 360). */
double ef_compass_deg(double degrees);

#endif
