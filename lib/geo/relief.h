/* The shape of generated hills: a valley with a river and a road, between eroded ridges. Positions
 * are metres east and north of the map's centre. */
#ifndef LIB_GEO_RELIEF_H
#define LIB_GEO_RELIEF_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/geo/drainage.h"

enum {
    EF_RELIEF_MEMO_COLUMNS = 4096,
    EF_RELIEF_MEMO_ROWS = 8,
};

/* The broad shape at a point of a coarse lattice. */
typedef struct {
    int64_t column;
    int64_t row;
    bool known;
    double height_m;
    double rib;
    double rain;
} ef_relief_node;

typedef struct {
    uint64_t key;
    double along_east; /* the valley's direction, as a unit vector */
    double along_north;
    double offset_m; /* of the valley, to the left of the map's centre */

    /* These only save time. */
    ef_drainage streams;
    ef_relief_node near[3][3]; /* around the last point */
    ef_relief_node memo[EF_RELIEF_MEMO_ROWS][EF_RELIEF_MEMO_COLUMNS];
} ef_relief;

typedef struct {
    double elevation_m;
    double above_river_m;
    double rib;  /* from -1 in a gully to 1 on a spur */
    double rain; /* a broad field, within about [-1, 1] */
    ef_valley_place place;
} ef_landform;

/* `self` starts zeroed. `height_m` is the map's, from south to north. */
void ef_relief_init(ef_relief *self, uint64_t seed, double height_m);

ef_valley_place ef_relief_place(const ef_relief *self, double x_m, double y_m);

/* The inverse of ef_relief_place(). */
void ef_relief_position(const ef_relief *self, ef_valley_place place, double *x_m, double *y_m);

ef_landform ef_relief_at(ef_relief *self, double x_m, double y_m);

/* About how far a place is to the left of the river and of the road. Both are continuous. */
double ef_relief_from_river_m(const ef_relief *self, ef_valley_place place);
double ef_relief_from_road_m(const ef_relief *self, ef_valley_place place);

#endif
