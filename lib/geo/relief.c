#include "lib/geo/relief.h"

#include <math.h>

#include "emberfed/memory.h"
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
    WARP_ALONG,
    WARP_ACROSS,
    RAIN,
    BAYS,
    STREAMS = 20,
    GULLIES = 30,
};

static const double floor_m = 620.0;
static const double river_fall = 0.004;
static const double lattice_m = 110.0;

/* Gullies, from large to small. The first are cut on the lattice, and the rest per cell. */
static const struct {
    double spacing_m;
    double depth_m;
    double rib_share;
} cuts[] = {{680.0, 30.0, 0.5}, {340.0, 10.5, 0.32}, {170.0, 3.0, 0.15}};

enum {
    LATTICE_CUTS = 1,
    ALL_CUTS = sizeof cuts / sizeof cuts[0],
};

/* A point of the surface while it is carved. */
typedef struct {
    double height_m;
    ef_gradient gradient;
    double rib;
    double rain;
} surface;

void ef_relief_init(ef_relief *self, uint64_t seed, double height_m) {
    ef_random random = ef_random_stream(seed, "hills");
    self->key = ef_random_bits(&random);
    double drift = ef_random_uniform(&random, -0.6, 0.3);
    double length = sqrt(1.0 + drift * drift);
    self->along_east = 1.0 / length;
    self->along_north = drift / length;
    self->offset_m = fmin(0.17 * height_m, 1500.0);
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

/* The ground that the streams leave, before gullies are cut in it. */
static surface massif(ef_relief *self, double x_m, double y_m) {
    const double step_m = 50.0;
    const ef_valley_place here = ef_relief_place(self, x_m, y_m);
    ef_valley_place places[] = {here, ef_relief_place(self, x_m + step_m, y_m),
                                ef_relief_place(self, x_m, y_m + step_m)};
    /* Straight streams are bent, and the valley's floor widens into bays. */
    double bend_along_m =
        170.0 * ef_noise_fractal(self->key + WARP_ALONG, x_m / 1500.0, y_m / 1500.0, 2);
    double bend_across_m =
        150.0 * ef_noise_fractal(self->key + WARP_ACROSS, x_m / 1500.0, y_m / 1500.0, 2) *
        ef_ramp(100.0, 1100.0, fabs(here.across_m));
    double bay_m = 300.0 * ef_ramp(-0.5, 0.9, ef_noise(self->key + BAYS, x_m / 900.0, y_m / 900.0));
    double heights_m[EF_COUNT(places)];
    for (size_t i = 0; i < EF_COUNT(places); i++) {
        places[i].along_m += bend_along_m;
        double across_m = places[i].across_m + bend_across_m + 40.0;
        places[i].across_m = copysign(fmax(fabs(across_m) - bay_m, 0.0), across_m);
    }
    ef_drainage_heights(&self->streams, self->key + STREAMS, places, heights_m, EF_COUNT(places));
    double uplift = 1.0 + 0.3 * ef_noise_fractal(self->key + RANGES, x_m / 5000.0, y_m / 5000.0, 1);
    return (surface){.height_m = uplift * heights_m[0],
                     .gradient = {uplift * (heights_m[1] - heights_m[0]) / step_m,
                                  uplift * (heights_m[2] - heights_m[0]) / step_m}};
}

/* Cuts furrows down the fall line. Each tilts the ground, so that the next ones branch from it. */
static void erode(const ef_relief *self, double x_m, double y_m, size_t first, size_t end,
                  surface *at) {
    const double level = 0.004; /* the square of a slope too gentle to have a fall line */
    for (size_t i = first; i < end; i++) {
        double spacing_m = cuts[i].spacing_m;
        double height_m = at->height_m > 0.0 ? at->height_m : 0.0;
        double depth_m = cuts[i].depth_m * height_m / (height_m + 1.2 * cuts[i].depth_m + 15.0);
        double square =
            at->gradient.east * at->gradient.east + at->gradient.north * at->gradient.north;
        double scale = 1.0 / sqrt(square + level);
        ef_gradient fall = {at->gradient.east * scale, at->gradient.north * scale};
        ef_gradient change;
        double rib = ef_noise_furrows(self->key + GULLIES + i, x_m / spacing_m, y_m / spacing_m,
                                      fall, &change);
        /* Level ground stays the crest or the bottom that it was. */
        double share = square * scale * scale;
        rib = share * rib + (1.0 - share) * at->rib;
        at->height_m += depth_m * rib;
        at->rib += cuts[i].rib_share * rib;
        at->gradient.east += share * change.east * depth_m / spacing_m;
        at->gradient.north += share * change.north * depth_m / spacing_m;
    }
}

static const ef_relief_node *node_at(ef_relief *self, int64_t column, int64_t row) {
    ef_relief_node *node =
        &self->memo[(uint64_t)row % EF_RELIEF_MEMO_ROWS][(uint64_t)column % EF_RELIEF_MEMO_COLUMNS];
    if (!node->known || node->column != column || node->row != row) {
        double x_m = (double)column * lattice_m;
        double y_m = (double)row * lattice_m;
        surface at = massif(self, x_m, y_m);
        erode(self, x_m, y_m, 0, LATTICE_CUTS, &at);
        *node = (ef_relief_node){
            column,      row,    true,
            at.height_m, at.rib, ef_noise_fractal(self->key + RAIN, x_m / 1900.0, y_m / 1900.0, 3)};
    }
    return node;
}

/* A quadratic B-spline's weights for the three nearest nodes on one axis, and their rates. */
typedef struct {
    int64_t first;
    double weights[3];
    double per_m[3];
} spline;

static spline spline_at(double position_m) {
    double nearest = floor(position_m / lattice_m + 0.5);
    double after = position_m / lattice_m - nearest + 0.5;
    double before = 1.0 - after;
    return (spline){(int64_t)nearest - 1,
                    {before * before / 2.0, 0.5 + before * after, after * after / 2.0},
                    {-before / lattice_m, (before - after) / lattice_m, after / lattice_m}};
}

static surface broad_surface(ef_relief *self, double x_m, double y_m) {
    spline east = spline_at(x_m);
    spline north = spline_at(y_m);
    const ef_relief_node *corner = &self->near[0][0];
    if (!corner->known || corner->column != east.first || corner->row != north.first) {
        for (int i = 0; i < 9; i++) {
            self->near[i / 3][i % 3] = *node_at(self, east.first + i % 3, north.first + i / 3);
        }
    }
    surface at = {0};
    for (int j = 0; j < 3; j++) {
        for (int i = 0; i < 3; i++) {
            const ef_relief_node *node = &self->near[j][i];
            double weight = east.weights[i] * north.weights[j];
            at.height_m += weight * node->height_m;
            at.rib += weight * node->rib;
            at.rain += weight * node->rain;
            at.gradient.east += east.per_m[i] * north.weights[j] * node->height_m;
            at.gradient.north += east.weights[i] * north.per_m[j] * node->height_m;
        }
    }
    return at;
}

ef_landform ef_relief_at(ef_relief *self, double x_m, double y_m) {
    surface at = broad_surface(self, x_m, y_m);
    erode(self, x_m, y_m, LATTICE_CUTS, ALL_CUTS, &at);
    ef_valley_place place = ef_relief_place(self, x_m, y_m);
    double fall_m = river_fall * place.along_m;
    return (ef_landform){floor_m + at.height_m - fall_m / (1.0 + fabs(fall_m) / 500.0), at.height_m,
                         at.rib, at.rain, place};
}
