#include "nodes/weather/generator.h"

#include <math.h>

#include "emberfed/kind.h"
#include "emberfed/memory.h"

#define HOUR_S 3600.0
#define DAY_S 86400.0
#define COOLEST_HOUR 5.0
#define WARMING_HOURS 10.0
#define GUST_MEMORY_S 900.0
#define VEER_MEMORY_S 7200.0
#define DRYING_STEP_S 300.0 /* the air is taken as steady for at most this long */

/* From 0 at the coolest hour to 1 at the warmest and back, along two half cosines. */
static double warmth_at(const generator *self, double time_s) {
    double hours = fmod(self->start_hour + time_s / HOUR_S + 24 - COOLEST_HOUR, 24);
    double share =
        hours < WARMING_HOURS ? hours / WARMING_HOURS : (24 - hours) / (24 - WARMING_HOURS);
    return (1 - cos(M_PI * share)) / 2;
}

static double within(daily_range range, double share) {
    return range.least + share * (range.most - range.least);
}

static void follow_air(const generator *self, dead_fuel *fuel, double from_s, double elapsed_s) {
    int count = (int)ceil(elapsed_s / DRYING_STEP_S);
    double part_s = elapsed_s / count;
    for (int part = 0; part < count; part++) {
        double warmth = warmth_at(self, from_s + (part + 0.5) * part_s);
        double equilibrium = dead_fuel_equilibrium_percent(
            within(self->temperature_c, warmth), within(self->humidity_percent, 1 - warmth));
        dead_fuel_expose(fuel, (dead_fuel_air){{equilibrium, equilibrium, equilibrium}, 0}, part_s);
    }
}

/* A moisture that `base` lacks starts where endless days like this one would leave it. A day takes
 * m to kept * m + gained, so that is gained / (1 - kept). */
static void start_dead_fuel(generator *self) {
    dead_fuel day = dead_fuel_unchanged();
    follow_air(self, &day, 0, DAY_S);
    for (size_t i = 0; i < DEAD_FUEL_CLASSES; i++) {
        ef_interval *given = &self->base.values[DEAD_1H_PERCENT + i];
        if (isnan(given->low)) {
            *given = ef_crisp(day.classes[i].gained_percent / (1 - day.classes[i].kept));
        }
    }
    self->fuel = dead_fuel_unchanged();
}

static bool check_ranges(const generator *self, ef_error *error) {
    const struct {
        const char *name;
        double value;
        double least;
        double most;
    } ranges[] = {
        {"step_s", self->step_s, 1, DAY_S},
        {"start_hour", self->start_hour, 0, 24},
        {"the least temperature_c", self->temperature_c.least, -60, 60},
        {"the most temperature_c", self->temperature_c.most, self->temperature_c.least, 60},
        {"the least humidity_percent", self->humidity_percent.least, 0, 100},
        {"the most humidity_percent", self->humidity_percent.most, self->humidity_percent.least,
         100},
        {"wind_swing_percent", self->wind_swing_percent, 0, 100},
        {"gust_percent", self->gust_percent, 0, 100},
        {"veer_deg", self->veer_deg, 0, 180},
    };
    for (size_t i = 0; i < EF_COUNT(ranges); i++) {
        if (ranges[i].value < ranges[i].least || ranges[i].value > ranges[i].most) {
            return ef_bad_input(error, "bad settings: %s is %g; it must be from %g to %g",
                                ranges[i].name, ranges[i].value, ranges[i].least, ranges[i].most);
        }
    }
    return true;
}

bool generator_start(generator *self, json_t *settings, const conditions *base, ef_random random,
                     ef_error *error) {
    *self = (generator){.step_s = 600,
                        .start_hour = 12,
                        .temperature_c = {15, 30},
                        .humidity_percent = {20, 60},
                        .wind_swing_percent = 30,
                        .gust_percent = 20,
                        .veer_deg = 20,
                        .base = *base,
                        .random = random};
    if (!ef_settings_unpack(settings, error, "{s?F, s?F, s?[FF!], s?[FF!], s?F, s?F, s?F !}",
                            "step_s", &self->step_s, "start_hour", &self->start_hour,
                            "temperature_c", &self->temperature_c.least, &self->temperature_c.most,
                            "humidity_percent", &self->humidity_percent.least,
                            &self->humidity_percent.most, "wind_swing_percent",
                            &self->wind_swing_percent, "gust_percent", &self->gust_percent,
                            "veer_deg", &self->veer_deg) ||
        !check_ranges(self, error)) {
        return false;
    }
    self->gust = ef_random_normal(&self->random);
    self->veer = ef_random_normal(&self->random);
    start_dead_fuel(self);
    return conditions_check_whole(&self->base, error);
}

/* A step of an Ornstein-Uhlenbeck process, whose statistics do not depend on the step's length. */
static double wander(generator *self, double value, double memory_s) {
    double kept = exp(-self->step_s / memory_s);
    return kept * value + sqrt(1 - kept * kept) * ef_random_normal(&self->random);
}

static double wind_factor(const generator *self, double time_s) {
    double daily = 1 + self->wind_swing_percent / 100 * (2 * warmth_at(self, time_s) - 1);
    /* Log-normal gusts have a mean of 1, and never turn the speed negative. */
    double variance = log1p(pow(self->gust_percent / 100, 2));
    return daily * exp(sqrt(variance) * self->gust - variance / 2);
}

conditions generator_take(generator *self) {
    conditions now = self->base;
    now.time_s = (double)self->steps * self->step_s;
    double factor = wind_factor(self, now.time_s);
    ef_interval wind = now.values[WIND_SPEED_M_S];
    now.values[WIND_SPEED_M_S] = (ef_interval){wind.low * factor, wind.core_low * factor,
                                               wind.core_high * factor, wind.high * factor};
    conditions_turn_wind(&now, self->veer_deg * self->veer);

    follow_air(self, &self->fuel, now.time_s, self->step_s);
    self->gust = wander(self, self->gust, GUST_MEMORY_S);
    self->veer = wander(self, self->veer, VEER_MEMORY_S);
    self->steps++;
    return now;
}
