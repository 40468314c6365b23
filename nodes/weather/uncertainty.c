#include "nodes/weather/uncertainty.h"

#include <math.h>

#include "emberfed/kind.h"

#define HALF_TURN_DEG 180.0

static const double least_values[CONDITION_COUNT] = {
    [WIND_SPEED_M_S] = 0,    [DEAD_1H_PERCENT] = 1, [DEAD_10H_PERCENT] = 1,
    [DEAD_100H_PERCENT] = 1, [HERB_PERCENT] = 5,    [WOODY_PERCENT] = 5,
};

bool uncertainty_read(uncertainty *self, json_t *settings, ef_error *error) {
    json_t *times = NULL;
    json_t *plus = NULL;
    if (settings != NULL &&
        !ef_settings_unpack(settings, error, "{s?o, s?o !}", "times", &times, "plus", &plus)) {
        return false;
    }
    size_t known = 0;
    for (size_t i = 0; i < CONDITION_COUNT; i++) {
        const char *key = conditions_key((condition)i);
        self->times[i] = ef_crisp(1);
        self->plus[i] = ef_crisp(0);
        known += (size_t)(json_object_get(times, key) != NULL) +
                 (size_t)(json_object_get(plus, key) != NULL);
        if (!ef_settings_interval(times, key, &self->times[i], error) ||
            !ef_settings_interval(plus, key, &self->plus[i], error)) {
            return false;
        }
        if (self->times[i].low < 0) {
            return ef_bad_input(error, "bad settings: the factor of %s must not be negative", key);
        }
    }
    return known == json_object_size(times) + json_object_size(plus) ||
           ef_bad_input(error, "bad settings: uncertainty has a member that base cannot have");
}

static ef_interval clamp(ef_interval value, double least, double most) {
    return (ef_interval){
        fmin(fmax(value.low, least), most), fmin(fmax(value.core_low, least), most),
        fmin(fmax(value.core_high, least), most), fmin(fmax(value.high, least), most)};
}

conditions uncertainty_apply(const uncertainty *self, conditions given) {
    for (size_t i = 0; i < CONDITION_COUNT; i++) {
        ef_interval value = given.values[i];
        ef_interval times = self->times[i];
        ef_interval wide = {value.low * times.low, value.core_low * times.core_low,
                            value.core_high * times.core_high, value.high * times.high};
        wide = ef_interval_add(wide, self->plus[i]);
        double middle = (wide.core_low + wide.core_high) / 2;
        if (i != WIND_FROM_DEG) {
            wide = clamp(wide, fmin(least_values[i], value.low), INFINITY);
        } else if (wide.high - wide.low > 2 * HALF_TURN_DEG) {
            wide.low = middle - HALF_TURN_DEG;
            wide.high = middle + HALF_TURN_DEG;
            wide = clamp(wide, wide.low, wide.high);
        }
        given.values[i] = wide;
    }
    conditions_turn_wind(&given, 0);
    return given;
}
