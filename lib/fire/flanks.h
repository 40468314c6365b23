/* A fuel's ellipse for any drive, without a power or an exponential. On a slope every cell has its
 * own drive, so each quarter of an octave of them gets a polynomial, when it is first needed. */
#ifndef LIB_FIRE_FLANKS_H
#define LIB_FIRE_FLANKS_H

#include <stdint.h>

#include "emberfed/surface.h"

enum {
    EF_FLANK_TERMS = 10,
    EF_FLANK_OCTAVES = 24, /* about a drive of 1 */
    EF_FLANK_PIECES = 4 * EF_FLANK_OCTAVES,
};

typedef struct {
    ef_fuel_bed bed; /* with a base rate of 1; moisture has no part in the shape */
    uint8_t states[EF_FLANK_PIECES];
    double terms[EF_FLANK_PIECES][EF_FLANK_TERMS]; /* of e / (1 - e), for the eccentricity e */
} ef_flanks;

/* NULL if memory ran out; end with free(). */
ef_flanks *ef_flanks_new(const ef_fuel_model *model);

/* ef_surface_ellipse() for a bed of this fuel, to 1 part in 10^11. */
ef_ellipse ef_flanks_ellipse(ef_flanks *self, const ef_fuel_bed *bed, double east, double north,
                             bool wind_limit);

#endif
