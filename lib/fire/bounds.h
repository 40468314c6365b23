/* The fastest and slowest fire that a range of weather allows on a piece of ground.
 *
 * Moisture sets a bed's base rate, its heat and its wind limit. Wind and slope add up to a *drive*,
 * whose length sets the head's gain over the base rate and the ellipse's shape. Each of these is
 * bounded by itself, which can only widen the result. */
#ifndef LIB_FIRE_BOUNDS_H
#define LIB_FIRE_BOUNDS_H

#include "emberfed/interval.h"
#include "emberfed/surface.h"
#include "lib/fire/drive.h"
#include "lib/fire/limit.h"

enum {
    EF_SHAPES = 96
};

/* A fire's slowness is `head + flank (1 - cos a)`, over its base rate. */
typedef struct {
    double drive;
    double head;
    double flank;
} ef_shape;

/* A fuel's shapes by rising drive, up to that of the longest ellipse. Moisture has no part in them.
 */
typedef struct {
    ef_shape at[EF_SHAPES];
} ef_shapes;

/* Each member of a bed at its least and at its most. */
typedef struct {
    ef_fuel_bed least;
    ef_fuel_bed most;
    double rate_per_slope_cap_m_s; /* the most `base_rate_m_s / most_slope_factor` */
} ef_bed_range;

typedef struct {
    double tangent;
    double secant;
    double up_east;
    double up_north;
} ef_incline;

/* What drives fire in one cell. */
typedef struct {
    const ef_bed_range *beds;
    const ef_shapes *shapes;
    ef_cut wind_factor;
    const ef_downwind *downwind; /* from north */
    ef_incline incline;
    double cell_m;
    bool wind_limit;
} ef_drivers;

void ef_shapes_fill(ef_shapes *self, const ef_fuel_bed *bed);

/* Over every moisture from `driest` to `dampest`. */
ef_bed_range ef_bed_range_of(const ef_fuel_model *model, const ef_moisture *driest,
                             const ef_moisture *dampest);

/* Either result may be NULL. */
void ef_limits_of(const ef_drivers *drivers, ef_limit *fastest, ef_limit *slowest);

/* In rim.c: gives limits a rim where it can. `climb` is the slope's factor, and `downwind` is from
 * upslope. No drive in their range is near 0, or over the wind limit. */
void ef_limits_fit_rim(const ef_drivers *drivers, double climb, const ef_downwind *downwind,
                       ef_limit *fastest, ef_limit *slowest);

/* The limit with this sign of an ellipse that runs downwind at one rate. */
ef_limit ef_limit_of_shape(const ef_drivers *drivers, double sign, double head_rate_m_s,
                           double length_to_width);

#endif
