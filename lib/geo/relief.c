#include "lib/geo/relief.h"

#include <math.h>

#include "emberfed/random.h"
#include "lib/geo/noise.h"

/* Each random field has its own key. */
enum {
    BENDS = 1,
    MEANDERS,
    LOOPS,
    ROAD,
    WIDTH,
    RANGES,
    RIDGES,
    WARP_EAST,
    WARP_NORTH,
    GULLIES,
};

static const double floor_m = 620.0;
static const double river_fall = 0.004;

ef_relief ef_relief_make(uint64_t seed, double height_m) {
    ef_random random = ef_random_stream(seed, "hills");
    uint64_t key = ef_random_bits(&random);
    double drift = ef_random_uniform(&random, -0.6, 0.3);
    double length = sqrt(1.0 + drift * drift);
    return (ef_relief){key, 1.0 / length, drift / length, fmin(0.17 * height_m, 1500.0)};
}

/* A smooth random function of the distance down the valley. */
static double wander(const ef_relief *self, uint64_t field, double along_m, double length_m) {
    return ef_noise(self->key + field, along_m / length_m + 0.3, 0.4);
}

static double middle_m(const ef_relief *self, double along_m) {
    return self->offset_m + 900.0 * wander(self, BENDS, along_m, 4200.0);
}

ef_valley_place ef_relief_place(const ef_relief *self, double x_m, double y_m) {
    double along_m = x_m * self->along_east + y_m * self->along_north;
    double left_m = y_m * self->along_east - x_m * self->along_north;
    return (ef_valley_place){along_m, left_m - middle_m(self, along_m)};
}

void ef_relief_position(const ef_relief *self, ef_valley_place place, double *x_m, double *y_m) {
    double left_m = place.across_m + middle_m(self, place.along_m);
    *x_m = place.along_m * self->along_east - left_m * self->along_north;
    *y_m = place.along_m * self->along_north + left_m * self->along_east;
}

double ef_relief_from_river_m(const ef_relief *self, ef_valley_place place) {
    /* Shearing the bends makes them lean and loop, as a graph of a function cannot. */
    double along_m =
        place.along_m + 1.3 * place.across_m * wander(self, LOOPS, place.along_m, 1500.0);
    double phase = along_m / 820.0 + 0.9 * wander(self, MEANDERS, along_m, 1700.0);
    double share = 2.0 * (phase - floor(phase)) - 1.0;
    double swing = 4.0 * share * (1.0 - fabs(share));
    return place.across_m - swing * (115.0 + 80.0 * wander(self, WIDTH, along_m, 1100.0));
}

double ef_relief_from_road_m(const ef_relief *self, ef_valley_place place) {
    return place.across_m + 350.0 - 90.0 * wander(self, ROAD, place.along_m, 1400.0);
}

/* The height above the valley's floor, before water has carved it. */
static double massif_m(const ef_relief *self, double x_m, double y_m, double across_m) {
    double east = x_m / 3600.0;
    double north = y_m / 3600.0;
    double range = ef_noise_fractal(self->key + RANGES, east, north, 2);
    double crease = ef_noise_fractal(self->key + RIDGES, east * 0.9 + 0.2 * range, north * 0.9, 1);
    double side_valley = sqrt(crease * crease + 0.003);
    double from_floor_m = fmax(fabs(across_m + 60.0) - 230.0, 0.0);
    double rise = from_floor_m * from_floor_m / (from_floor_m + 260.0);
    rise /= rise + 900.0;
    return rise * (430.0 + 190.0 * range + 620.0 * side_valley / (1.0 + side_valley));
}

/* Cuts gullies down the fall line, and smaller ones down their sides. */
static void erode(const ef_relief *self, double x_m, double y_m, ef_gradient gradient,
                  ef_landform *form) {
    double spacing_m = 1050.0;
    double depth_m = 52.0 * form->above_river_m / (form->above_river_m + 70.0);
    double weight = 0.5;
    for (uint64_t octave = 0; octave < 4; octave++) {
        double steepness =
            sqrt(gradient.east * gradient.east + gradient.north * gradient.north + 0.004);
        ef_gradient fall = {gradient.east / steepness, gradient.north / steepness};
        ef_gradient change;
        double rib = ef_noise_furrows(self->key + GULLIES + octave, x_m / spacing_m,
                                      y_m / spacing_m, fall, &change);
        form->above_river_m += depth_m * rib;
        form->rib += weight * rib;
        gradient.east += change.east * depth_m / spacing_m;
        gradient.north += change.north * depth_m / spacing_m;
        spacing_m *= 0.5;
        depth_m *= 0.42;
        weight *= 0.62;
    }
}

ef_landform ef_relief_at(const ef_relief *self, double x_m, double y_m) {
    const double step_m = 40.0;
    ef_landform form = {.place = ef_relief_place(self, x_m, y_m)};
    form.above_river_m = massif_m(self, x_m, y_m, form.place.across_m);
    double east_m =
        massif_m(self, x_m + step_m, y_m, ef_relief_place(self, x_m + step_m, y_m).across_m);
    double north_m =
        massif_m(self, x_m, y_m + step_m, ef_relief_place(self, x_m, y_m + step_m).across_m);
    ef_gradient gradient = {(east_m - form.above_river_m) / step_m,
                            (north_m - form.above_river_m) / step_m};
    erode(self, x_m, y_m, gradient, &form);
    double fall_m = river_fall * form.place.along_m;
    form.elevation_m = floor_m + form.above_river_m - fall_m / (1.0 + fabs(fall_m) / 500.0);
    return form;
}
