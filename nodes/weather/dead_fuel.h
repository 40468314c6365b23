/* Dead fuel moisture that follows the air. docs/weather.md gives the method and its source. */
#ifndef NODES_WEATHER_DEAD_FUEL_H
#define NODES_WEATHER_DEAD_FUEL_H

enum {
    DEAD_FUEL_CLASSES = 3
};

/* The time lags of the 1, 10 and 100 hour classes. */
extern const double dead_fuel_lags_s[DEAD_FUEL_CLASSES];

/* The moisture that dead fuel settles at in steady air. */
double dead_fuel_equilibrium_percent(double temperature_c, double humidity_percent);

/* The moisture after `elapsed_s` in air with this equilibrium. It is exact for any length of time,
 * and keeps moistures in their order. */
double dead_fuel_follow(double moisture_percent, double equilibrium_percent, double elapsed_s,
                        double lag_s);

#endif
