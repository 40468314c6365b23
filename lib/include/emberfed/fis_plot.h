/* Pictures of a fuzzy inference system. */
#ifndef EMBERFED_FIS_PLOT_H
#define EMBERFED_FIS_PLOT_H

#include "emberfed/fis.h"
#include "emberfed/plot.h"

/* An input's range: as declared, or the span of its terms, or failing those 0 to 1. */
void ef_fis_input_span(const ef_fis *self, size_t input, double *low, double *high);

/* Adds a panel of terms for each variable that has any. Terms that follow an input are drawn for
 * `inputs`. Both functions reset the system's memory. */
void ef_fis_plot_partitions(ef_fis *self, const double *inputs, ef_plot *plot);

/* Adds a panel for each output: a map over the inputs `x` and `y`, or a curve if they are the same.
 * The other inputs stay at `inputs`. */
void ef_fis_plot_surfaces(ef_fis *self, const double *inputs, size_t x, size_t y, ef_plot *plot);

#endif
