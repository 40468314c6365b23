/* Finding where the values of one variable gather. */
#ifndef FIS_SERVICE_TUNING_CLUSTERS_H
#define FIS_SERVICE_TUNING_CLUSTERS_H

#include <stdbool.h>
#include <stddef.h>

#include "emberfed/random.h"

/* Fills `centres`, in rising order. There must be at least as many distinct values as centres.
 * False if memory ran out. */
typedef bool clusterer(const double *values, size_t count, ef_random *random, double *centres,
                       size_t centre_count);

/* Bezdek's fuzzy c-means, with the exponent 2: the best of several starts. */
clusterer clusters_by_cmeans;

/* Kohonen's self-organising map, as a chain of units: the best of several starts. */
clusterer clusters_by_kohonen;

#endif
