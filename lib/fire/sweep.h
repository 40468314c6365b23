/* A *sweep* runs a front's arrivals up to a limit, area by area instead of in order of time. In
 * order of time they jump about the whole front, and nearly every cell that they touch has left the
 * processor's cache.
 *
 * Until there is work, a target's time can only fall. So a target that is due before the limit will
 * have ignited by then, and it may ignite at once. If a crossing from another area then proves
 * sooner, the cell takes that time and starts its fan again. At the limit every cell has its least
 * time, to the last bit, whatever the order. */
#ifndef LIB_FIRE_SWEEP_H
#define LIB_FIRE_SWEEP_H

#include "lib/fire/queue.h"

enum {
    EF_AREA = 64,   /* cells along an area's side */
    EF_SLICES = 64, /* of a round's time */
};

typedef struct {
    double first_s; /* no entry is sooner */
    uint32_t number;
    ef_due_list entries;
} ef_area;

/* Zeroed, it is ready. */
typedef struct {
    double limit_s; /* 0 between sweeps */

    /* In a *round*, each area runs its entries from `start_s` to before `end_s`. */
    double start_s;
    double end_s;
    double slices_per_s;
    double span_s; /* of the next round: as long as keeps the repeats few */
    size_t arrivals;
    size_t repeats;

    EF_LIST(ef_area) areas; /* those past `busy` are spare */
    size_t busy;
    uint32_t *indices; /* in `areas`, counted from 1, by an area's number; or 0 */
    uint32_t areas_across;

    uint32_t present;  /* the area that is being run */
    uint64_t filled;   /* a bit for each of its slices that has entries */
    ef_due_list taken; /* working space */
    ef_due_list slices[EF_SLICES];
    EF_LIST(uint32_t) reached;
} ef_sweep;

#endif
