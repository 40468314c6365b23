/* The part of the map that a tile's fronts cover. By their distance from the tile's own, cells are:
 *
 *   0                    its own
 *   up to EF_CORE_CELLS  worked out here too, since a cell burns until its neighbours have ignited
 *   up to `border`       *ghosts*, which ignite only on their owner's word
 *   further              absent, as if they could not burn */
#ifndef LIB_FIRE_REGION_H
#define LIB_FIRE_REGION_H

#include "lib/fire/terrain.h"

enum {
    EF_CORE_CELLS = 1,
    EF_SOURCE_CELLS = EF_CORE_CELLS + EF_REACH, /* no step from further off reaches the core */
    EF_PLAIN_BORDER = EF_SOURCE_CELLS + 1,      /* which shows whether those sources burn */

    /* An indirect attack clears cells up to EF_REACH + EF_LINE_CELLS from its own. The tile that
     * lists the line must know of every other attack that could have cleared them. */
    EF_LINE_CELLS = 31,
    EF_WORK_BORDER = 2 * (EF_REACH + EF_LINE_CELLS + 1),
};

/* Zeroed, it is the whole map. */
typedef struct {
    ef_window own;
    int32_t border;
} ef_region;

static inline bool ef_region_is_tile(const ef_region *self) {
    return self->border > 0;
}

/* The larger of the columns and the rows that lie between two windows, plus 1; 0 if they meet. */
static inline int32_t ef_window_distance(ef_window a, ef_window b) {
    const int32_t gaps[] = {a.column - b.column - b.columns, b.column - a.column - a.columns,
                            a.row - b.row - b.rows, b.row - a.row - a.rows};
    int32_t distance = 0;
    for (size_t i = 0; i < EF_COUNT(gaps); i++) {
        distance = gaps[i] >= distance ? gaps[i] + 1 : distance;
    }
    return distance;
}

static inline ef_window ef_place_window(const ef_terrain *terrain, uint32_t place) {
    uint32_t row = ef_divide(place, terrain->by_stride);
    return (ef_window){(int32_t)(place - row * terrain->stride) - EF_BLOCK, (int32_t)row - EF_BLOCK,
                       1, 1};
}

static inline int32_t ef_region_distance(const ef_region *self, const ef_terrain *terrain,
                                         uint32_t place) {
    return ef_region_is_tile(self) ? ef_window_distance(self->own, ef_place_window(terrain, place))
                                   : 0;
}

#endif
