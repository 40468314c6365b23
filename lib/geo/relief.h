/* The shape of generated hills: a valley with a river and a road, between eroded ridges. Positions
 * are metres east and north of the map's centre. */
#ifndef LIB_GEO_RELIEF_H
#define LIB_GEO_RELIEF_H

#include <stdint.h>

typedef struct {
    uint64_t key;
    double along_east; /* the valley's direction, as a unit vector */
    double along_north;
    double offset_m; /* of the valley, to the left of the map's centre */
} ef_relief;

/* A position by the valley: metres down it, and to the left of its middle. */
typedef struct {
    double along_m;
    double across_m;
} ef_valley_place;

typedef struct {
    double elevation_m;
    double above_river_m;
    double rib; /* from -1 in a gully to 1 on a spur */
    ef_valley_place place;
} ef_landform;

ef_relief ef_relief_make(uint64_t seed, double height_m);

ef_valley_place ef_relief_place(const ef_relief *self, double x_m, double y_m);

/* The inverse of ef_relief_place(). */
void ef_relief_position(const ef_relief *self, ef_valley_place place, double *x_m, double *y_m);

ef_landform ef_relief_at(const ef_relief *self, double x_m, double y_m);

/* About how far a place is to the left of the river and of the road. Both are continuous. */
double ef_relief_from_river_m(const ef_relief *self, ef_valley_place place);
double ef_relief_from_road_m(const ef_relief *self, ef_valley_place place);

#endif
