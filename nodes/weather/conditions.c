#include "nodes/weather/conditions.h"

#include <math.h>
#include <string.h>

#include "emberfed/kind.h"

static const char *const keys[CONDITION_COUNT] = {
    [WIND_SPEED_M_S] = "wind_speed_m_s",       [WIND_FROM_DEG] = "wind_from_deg",
    [DEAD_1H_PERCENT] = "dead_1h_percent",     [DEAD_10H_PERCENT] = "dead_10h_percent",
    [DEAD_100H_PERCENT] = "dead_100h_percent", [HERB_PERCENT] = "herb_percent",
    [WOODY_PERCENT] = "woody_percent",
};

const char *conditions_key(condition which) {
    return keys[which];
}

conditions conditions_unknown(void) {
    conditions self = {0};
    for (size_t i = 0; i < CONDITION_COUNT; i++) {
        self.values[i] = ef_crisp(NAN);
    }
    return self;
}

static bool read_member(conditions *self, json_t *object, const char *key, ef_error *error) {
    for (size_t i = 0; i < CONDITION_COUNT; i++) {
        if (strcmp(key, keys[i]) == 0) {
            return ef_settings_interval(object, key, &self->values[i], error) &&
                   (i == WIND_FROM_DEG || self->values[i].low >= 0 ||
                    ef_bad_input(error, "bad settings: %s must not be negative", key));
        }
    }
    return strcmp(key, "time_s") == 0
               ? ef_settings_unpack(object, error, "{s:F}", key, &self->time_s)
               : ef_bad_input(error, "bad settings: unknown member %s", key);
}

bool conditions_read(conditions *self, json_t *object, const char *other, ef_error *error) {
    if (!json_is_object(object)) {
        return ef_bad_input(error, "bad settings: it must be an object");
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) {
        if ((other == NULL || strcmp(key, other) != 0) && !read_member(self, object, key, error)) {
            return false;
        }
    }
    conditions_turn_wind(self, 0);
    return true;
}

bool conditions_check_whole(const conditions *self, ef_error *error) {
    for (size_t i = 0; i < CONDITION_COUNT; i++) {
        if (isnan(self->values[i].low)) {
            return ef_bad_input(error, "bad settings: %s is missing; add it to base", keys[i]);
        }
    }
    return true;
}

bool conditions_equal(const conditions *a, const conditions *b) {
    for (size_t i = 0; i < CONDITION_COUNT; i++) {
        ef_interval x = a->values[i];
        ef_interval y = b->values[i];
        if (x.low != y.low || x.core_low != y.core_low || x.core_high != y.core_high ||
            x.high != y.high) {
            return false;
        }
    }
    return true;
}

void conditions_turn_wind(conditions *self, double degrees) {
    ef_interval *from = &self->values[WIND_FROM_DEG];
    *from = ef_interval_add(*from, ef_crisp(degrees));
    *from = ef_interval_add(*from, ef_crisp(-360 * floor(from->low / 360)));
}
