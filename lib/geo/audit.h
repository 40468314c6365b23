/* Notices layers whose values are each possible, but together suggest a wrong unit or file. */
#ifndef LIB_GEO_AUDIT_H
#define LIB_GEO_AUDIT_H

#include "emberfed/memory.h"
#include "lib/geo/layer.h"
#include "lib/geo/terrain.h"

/* Zeroed, it has seen nothing. */
typedef struct {
    struct {
        bool found;
        int32_t row;
        int32_t column;
    } gaps[EF_THEME_COUNT]; /* the first cell that has fuel, and no data in this layer */

    double samples;
    double cliffs; /* samples steeper than vegetated ground is */
    double walls;  /* samples where the elevation jumps, which are not compared */
    double compared;
    double stated_rise; /* sums of tangents, over the samples compared with the elevation */
    double true_rise;
    double stated_deg;
    double agreement; /* of the aspects: the sum of the cosines between them, times the true rise */
    double turn;      /* the same with sines, clockwise from downhill */
    double canopies;
    double most_cover;
    double tallest_m;
    double heights_m; /* their sum */
} ef_audit;

void ef_audit_gap(ef_audit *self, ef_theme theme, int32_t row, int32_t column);

/* Takes a sample. `gradient` is the elevation's there, or NULL. */
void ef_audit_sample(ef_audit *self, const ef_ground *ground, const ef_gradient *gradient);

/* Adds a line for each finding. */
void ef_audit_report(const ef_audit *self, const ef_layer *layers, ef_buffer *warnings);

#endif
