#include "nodes/weather/dead_fuel.h"

#include <math.h>

const double dead_fuel_lags_s[DEAD_FUEL_CLASSES] = {3600, 36000, 360000};

/* Simard's regressions, in degrees Fahrenheit. */
double dead_fuel_equilibrium_percent(double temperature_c, double humidity_percent) {
    double t = temperature_c * 1.8 + 32;
    double h = humidity_percent;
    if (h < 10) {
        return 0.03229 + 0.281073 * h - 0.000578 * h * t;
    }
    if (h < 50) {
        return 2.22749 + 0.160107 * h - 0.014784 * t;
    }
    return 21.0606 + 0.005565 * h * h - 0.00035 * h * t - 0.483199 * h;
}

double dead_fuel_follow(double moisture_percent, double equilibrium_percent, double elapsed_s,
                        double lag_s) {
    return equilibrium_percent + (moisture_percent - equilibrium_percent) * exp(-elapsed_s / lag_s);
}
