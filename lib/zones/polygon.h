/* The zones of the zone model: simple polygons, in metres, wound either way. A zone includes its
 * border. */
#ifndef LIB_ZONES_POLYGON_H
#define LIB_ZONES_POLYGON_H

#include <stddef.h>

#include "emberfed/error.h"

/* Points closer than this are the same. */
#define EF_TOUCH_M 1e-5

enum {
    EF_CORNER_LIMIT = 100,
    EF_ZONE_LIMIT = 100,
};

typedef struct {
    double x;
    double y;
} ef_xy;

/* Its ends may be the same point. */
typedef struct {
    ef_xy from;
    ef_xy to;
} ef_segment;

typedef struct {
    size_t count;
    ef_xy corners[EF_CORNER_LIMIT];
} ef_polygon;

static inline ef_xy ef_xy_minus(ef_xy a, ef_xy b) {
    return (ef_xy){a.x - b.x, a.y - b.y};
}

static inline ef_xy ef_xy_moved(ef_xy from, ef_xy way, double times) {
    return (ef_xy){from.x + times * way.x, from.y + times * way.y};
}

static inline double ef_xy_cross(ef_xy a, ef_xy b) {
    return a.x * b.y - a.y * b.x;
}

static inline ef_xy ef_segment_way(ef_segment self) {
    return ef_xy_minus(self.to, self.from);
}

static inline ef_xy ef_segment_at(ef_segment self, double share) {
    return ef_xy_moved(self.from, ef_segment_way(self), share);
}

static inline ef_segment ef_polygon_edge(const ef_polygon *self, size_t index) {
    return (ef_segment){self->corners[index], self->corners[(index + 1) % self->count]};
}

double ef_xy_distance(ef_xy a, ef_xy b);

/* How far along it, from 0 to 1, its nearest point to `point` is. */
double ef_segment_share(ef_segment self, ef_xy point);

/* The stretch or point that two segments share, where an end of one lies on the other. */
bool ef_segment_touch(ef_segment self, ef_segment other, ef_segment *shared);

bool ef_polygon_holds(const ef_polygon *self, ef_xy point);

/* A point's distance from the border; negative outside. */
double ef_polygon_depth_m(const ef_polygon *self, ef_xy point);

/* From the lower left to the upper right of its bounds. */
ef_segment ef_polygon_diagonal(const ef_polygon *self);

/* Takes x, y, x, y, ..., less any corner that repeats the one before. Fails, as bad input, unless
 * they make a simple polygon. */
bool ef_polygon_make(ef_polygon *self, const double *numbers, size_t count, ef_error *error);

/* Fails, as bad input, if the two overlap, or leave a sliver that looks like a slip. */
bool ef_polygon_check_pair(const ef_polygon *a, const ef_polygon *b, ef_error *error);

#endif
