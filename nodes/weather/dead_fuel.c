#include "nodes/weather/dead_fuel.h"

#include <math.h>

#define HOUR_S 3600.0
#define SOAKED_PERCENT 35.0
#define WETTING_MM_H 1.27 /* lighter rain counts as rain for that share of the time */
#define LONGEST_SPELL_H 24.0
#define RAIN_STEP_S 300.0
#define MOST_RAIN_STEPS 10000.0

/* What rain draws each class towards, and how that rises with the hours that it lasts. */
static const struct {
    double percent;
    double percent_per_h;
} boundaries[DEAD_FUEL_CLASSES] = {{76, 2.7}, {76, 2.7}, {41, 0.5}};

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

dead_fuel dead_fuel_unchanged(void) {
    dead_fuel self = {0};
    for (size_t i = 0; i < DEAD_FUEL_CLASSES; i++) {
        self.classes[i] = (dead_fuel_change){1, 0, INFINITY};
    }
    return self;
}

static void approach(dead_fuel_change *change, double target_percent, double lags) {
    double kept = exp(-lags);
    double gained_percent = target_percent * (1 - kept);
    change->kept *= kept;
    change->gained_percent = kept * change->gained_percent + gained_percent;
    if (!isinf(change->most_percent)) {
        change->most_percent = kept * change->most_percent + gained_percent;
    }
}

/* The published boundary is the mean over a spell, so at any instant its rise counts twice. */
static void add_rain(dead_fuel *self, dead_fuel_air air, double elapsed_s) {
    double wet_share = fmin(air.rain_mm_h / WETTING_MM_H, 1);
    double hours = fmin((self->rained_s + wet_share * elapsed_s / 2) / HOUR_S, LONGEST_SPELL_H);
    self->rained_s += wet_share * elapsed_s;
    for (size_t i = 0; i < DEAD_FUEL_CLASSES; i++) {
        dead_fuel_change *change = &self->classes[i];
        double wet_percent = boundaries[i].percent + 2 * boundaries[i].percent_per_h * hours;
        double dry_percent = air.equilibrium_percent[i];
        approach(change, dry_percent + wet_share * (wet_percent - dry_percent),
                 elapsed_s / dead_fuel_lags_s[i]);
        change->most_percent = fmin(change->most_percent, SOAKED_PERCENT);
    }
}

void dead_fuel_expose(dead_fuel *self, dead_fuel_air air, double elapsed_s) {
    if (air.rain_mm_h > 0) {
        int count = (int)fmin(ceil(elapsed_s / RAIN_STEP_S), MOST_RAIN_STEPS);
        for (int part = 0; part < count; part++) {
            add_rain(self, air, elapsed_s / count);
        }
        return;
    }
    self->rained_s = 0;
    for (size_t i = 0; i < DEAD_FUEL_CLASSES; i++) {
        approach(&self->classes[i], air.equilibrium_percent[i], elapsed_s / dead_fuel_lags_s[i]);
    }
}

double dead_fuel_percent(const dead_fuel *self, size_t size_class, double start_percent) {
    const dead_fuel_change *change = &self->classes[size_class];
    return fmin(change->kept * start_percent + change->gained_percent, change->most_percent);
}
