/* The fires that the benchmarks of whole runs burn. */
#ifndef TESTS_BENCH_FIRES_H
#define TESTS_BENCH_FIRES_H

#include <jansson.h>

#include "emberfed/surface.h"

enum {
    FIRE_MOST_HOURS = 96
};

/* The wind is at 20 ft. */
typedef struct {
    double wind_m_s;
    double wind_from_deg;
    ef_moisture moisture;
} fire_weather;

typedef struct {
    const char *scenario;       /* its file */
    const char *landscape_file; /* NULL for a plain grid */
    int side;
    double cell_m;
    int column; /* of the ignition */
    int row;
    int duration_s;
    int step_s; /* for which each weather holds */
    fire_weather weather[FIRE_MOST_HOURS];
} fire;

/* Level grass in a steady wind. The fire covers half of the grid, and touches no edge. */
fire fire_on_grass(int side);

/* The same in so little wind that other simulators give it about the same shape. */
fire fire_in_light_air(int side);

/* Whether ../shared holds the landscape that fire_on_real_ground() needs. */
bool fire_has_real_ground(void);

/* The Salmon landscape, mirrored over and over to fill the grid, in weather that changes each hour.
 * Whatever the side, the ignition is on the same ground. */
fire fire_on_real_ground(int side, int hours);

/* The same fire, with a fifth of doubt about the wind's speed and 15 degrees about its bearing. */
fire fire_with_doubt(fire crisp);

/* The same fire, in the middle of a plain grid of another size. */
fire fire_on_wider_grass(fire small, int side);

/* As ef_landscape_open() takes it. The caller frees it. */
json_t *fire_landscape(const fire *self);

#endif
