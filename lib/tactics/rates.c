#include "emberfed/tactics.h"

/* Tobler's hiking function: speed falls by e for each 1/3.5 of grade away from a slight descent. */
static const double GRADE_WEIGHT = 3.5;
static const double EASIEST_DESCENT = 0.05;

static const double USUAL_SIGHT_M = 300.0;

bool ef_rate_read(const json_t *settings, const char *key, const ef_setup *setup, ef_rate *rate,
                  ef_error *error) {
    ef_interval speed = ef_crisp(NAN);
    if (!ef_settings_interval(settings, key, &speed, error)) {
        return false;
    }
    if (!(speed.low >= 0.0 && isfinite(speed.high))) {
        return ef_bad_input(error, "%s: give a speed of 0 or more", key);
    }
    if (ef_interval_is_crisp(speed)) {
        *rate = (ef_rate){speed.low, ef_crisp(1.0)};
        return true;
    }
    ef_interval pace = {1.0 / speed.high, 1.0 / speed.core_high, 1.0 / speed.core_low,
                        1.0 / speed.low};
    if (!isfinite(pace.high)) {
        return ef_bad_input(error, "%s: a fuzzy speed from 0 has no latest time; start it above 0",
                            key);
    }
    double m_s = 1.0 / ef_interval_defuzzify(pace, setup->defuzzifier, setup->confidence);
    *rate = (ef_rate){m_s,
                      {pace.low * m_s, pace.core_low * m_s, pace.core_high * m_s, pace.high * m_s}};
    return true;
}

double ef_travel_share(double grade) {
    return fmin(1.0, exp(-GRADE_WEIGHT * (fabs(grade + EASIEST_DESCENT) - EASIEST_DESCENT)));
}

double ef_usual_sight_m(double cell_m, double offset_m) {
    return offset_m + fmin(fmax(USUAL_SIGHT_M, 8.0 * cell_m), 20.0 * cell_m);
}

double ef_least_sight_m(double cell_m, double offset_m) {
    return offset_m + 5.0 * cell_m;
}

bool ef_line_rates_read(const json_t *settings, const ef_setup *setup, ef_line_rates *rates,
                        ef_error *error) {
    *rates = (ef_line_rates){0};
    const json_t *rows = json_object_get(settings, "line_rates");
    for (size_t i = 0; i < json_array_size(rows); i++) {
        json_t *row = json_array_get(rows, i);
        ef_fuel_rate entry = {0};
        if (!ef_settings_unpack(row, error, "{s:i}", "fuel", &entry.fuel) ||
            !ef_rate_read(row, "rate_m_s", setup, &entry.rate, error)) {
            ef_error_prefix(error, "line_rates[%zu]", i);
            return false;
        }
        if (!EF_PUSH(rates->by_fuel, entry)) {
            return ef_out_of_memory(error);
        }
    }
    return ef_rate_read(settings, "line_rate_m_s", setup, &rates->other, error);
}

bool ef_line_rates_copy(ef_line_rates *copy, const ef_line_rates *original) {
    *copy = (ef_line_rates){.other = original->other};
    bool ok = true;
    for (size_t i = 0; ok && i < original->by_fuel.count; i++) {
        ok = EF_PUSH(copy->by_fuel, original->by_fuel.items[i]);
    }
    return ok;
}

ef_rate ef_line_rate(const ef_line_rates *self, int32_t fuel) {
    for (size_t i = 0; i < self->by_fuel.count; i++) {
        if (self->by_fuel.items[i].fuel == fuel) {
            return self->by_fuel.items[i].rate;
        }
    }
    return self->other;
}
