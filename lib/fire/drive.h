/* Wind and slope add up to a *drive*. This finds the drives that a range of winds gives. */
#ifndef LIB_FIRE_DRIVE_H
#define LIB_FIRE_DRIVE_H

#include "emberfed/interval.h"

/* Along a first axis, which is north or upslope, and to the right of that. */
typedef struct {
    double ahead;
    double right;
} ef_vector;

/* A range of headings. Both are unit vectors; `half` turns the middle to the clockwise end. */
typedef struct {
    ef_vector middle;
    ef_vector half;
} ef_sector;

/* The headings of a range of winds. */
typedef struct {
    ef_sector sector;
    ef_vector quarter; /* half of `sector.half` */
    double half_rad;
} ef_downwind;

typedef struct {
    ef_cut length;
    ef_sector heading;
} ef_drives;

#define EF_ALL_ROUND ((ef_sector){{1.0, 0.0}, {-1.0, 0.0}})

/* Clockwise, and anticlockwise, by the heading of a unit vector. */
static inline ef_vector ef_turned(ef_vector v, ef_vector by) {
    return (ef_vector){v.ahead * by.ahead - v.right * by.right,
                       v.right * by.ahead + v.ahead * by.right};
}

static inline ef_vector ef_turned_back(ef_vector v, ef_vector by) {
    return ef_turned(v, (ef_vector){by.ahead, -by.right});
}

/* From north. */
ef_downwind ef_downwind_of(ef_cut wind_from_deg);

/* `climb` and `wind` are Rothermel's factors. `downwind` and the result are from upslope. */
ef_drives ef_drives_of(double climb, ef_cut wind, const ef_downwind *downwind);

#endif
