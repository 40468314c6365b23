/* The fan of straight paths across a zone, from any point of a segment on any heading of a range,
 * each up to where it first leaves. A path that points out of the zone does not start. */
#ifndef LIB_ZONES_FAN_H
#define LIB_ZONES_FAN_H

#include "emberfed/interval.h"
#include "lib/zones/polygon.h"

/* Paths that all leave by one edge. The four that bound them hold the extremes of both their
 * length and their end. */
typedef struct {
    size_t edge;
    ef_segment paths[2][2]; /* at the first and last heading; on one side and the other */
} ef_bundle;

typedef bool ef_bundle_taker(void *taker, const ef_bundle *bundle);

/* Gives `take` bundles that together make the fan. Headings run anticlockwise from the x axis.
 * False if `take` was, or if memory ran out. */
bool ef_fan_sweep(const ef_polygon *zone, ef_segment source, ef_cut headings_rad,
                  ef_bundle_taker *take, void *taker);

#endif
