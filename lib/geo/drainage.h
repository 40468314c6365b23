/* Branching streams that run down to a river from both sides, and the ground that rises from them.
 */
#ifndef LIB_GEO_DRAINAGE_H
#define LIB_GEO_DRAINAGE_H

#include <stddef.h>
#include <stdint.h>

/* A position by the valley: metres down it, and to the left of its middle. */
typedef struct {
    double along_m;
    double across_m;
} ef_valley_place;

/* The heights above the river of a few places that lie close together. */
void ef_drainage_heights(uint64_t key, const ef_valley_place *places, double *heights_m,
                         size_t count);

#endif
