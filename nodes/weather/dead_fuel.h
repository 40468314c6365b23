/* Dead fuel moisture that follows the air. docs/weather.md gives the method and its source. */
#ifndef NODES_WEATHER_DEAD_FUEL_H
#define NODES_WEATHER_DEAD_FUEL_H

#include <stddef.h>

enum {
    DEAD_FUEL_CLASSES = 3
};

/* The time lags of the 1, 10 and 100 hour classes. */
extern const double dead_fuel_lags_s[DEAD_FUEL_CLASSES];

/* What some weather has done to a class: it took any moisture m to min(kept * m + gained, most).
 * That keeps moistures in their order, so one of these serves every fuel and every fuzzy end. */
typedef struct {
    double kept;
    double gained_percent;
    double most_percent;
} dead_fuel_change;

typedef struct {
    dead_fuel_change classes[DEAD_FUEL_CLASSES];
    double rained_s; /* in the present spell */
} dead_fuel;

typedef struct {
    double equilibrium_percent[DEAD_FUEL_CLASSES];
    double rain_mm_h;
} dead_fuel_air;

/* The moisture that dead fuel settles at in steady air. */
double dead_fuel_equilibrium_percent(double temperature_c, double humidity_percent);

/* Before any weather. */
dead_fuel dead_fuel_unchanged(void);

/* Adds a time in steady air. */
void dead_fuel_expose(dead_fuel *self, dead_fuel_air air, double elapsed_s);

/* What has become of a moisture of one class. */
double dead_fuel_percent(const dead_fuel *self, size_t size_class, double start_percent);

#endif
