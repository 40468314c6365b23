#include "nodes/forest/expert.h"

#include <stdlib.h>
#include <string.h>

#include "emberfed/payload.h"
#include "inference.pb-c.h"

#define M_PER_FT 0.3048
#define KM_H_PER_M_S 3.6

/* A fuel that runs at this rate in the test fire has a flammability of one half. */
#define MIDDLING_RATE_M_S 0.1

enum {
    INPUT_COUNT = 5,
    SUPPORT_WINDS = EXPERT_MOST_WINDS - 2,
};

/* ---- Settings ---- */

static double flammability_of(const ef_fuel_model *model) {
    ef_fuel_bed bed = ef_fuel_bed_at(model, &(ef_moisture){6.0, 7.0, 8.0, 60.0, 90.0});
    double rate_m_s = ef_surface_head(&bed, &(ef_site){.midflame_m_s = 2.0}, true).rate_m_s;
    return rate_m_s / (rate_m_s + MIDDLING_RATE_M_S);
}

static expert_traits *traits_of(const expert *self, int32_t fuel) {
    for (size_t i = 0; i < self->fuels.count; i++) {
        if (self->fuels.items[i].fuel == fuel) {
            return &self->traits.items[i];
        }
    }
    return NULL;
}

/* False if memory ran out. The first model of a number counts. */
static bool add_fuel(expert *self, const ef_fuel_model *model, double upkeep) {
    return model == NULL || traits_of(self, model->number) != NULL ||
           (EF_PUSH(self->traits,
                    (expert_traits){flammability_of(model), model->depth_ft * M_PER_FT, upkeep}) &&
            EF_PUSH(self->fuels, (ef_expert_fuel){.fuel = model->number}));
}

static bool read_traits(expert *self, json_t *entry, ef_error *error) {
    int fuel = 0;
    if (!ef_settings_unpack(entry, error, "{s:i}", "fuel", &fuel)) {
        return false;
    }
    expert_traits *traits = traits_of(self, fuel);
    if (traits == NULL) {
        return ef_bad_input(error, "expert.fuels: %d is not a fuel that burns; give its code",
                            fuel);
    }
    return ef_settings_unpack(entry, error, "{s:i, s?F, s?F, s?F !}", "fuel", &fuel, "flammability",
                              &traits->flammability, "vegetation_height_m", &traits->height_m,
                              "upkeep", &traits->upkeep);
}

bool expert_open(expert *self, json_t *settings, const ef_fuel_model *custom, size_t custom_count,
                 ef_error *error) {
    const char *rules = NULL;
    json_t *share = NULL;
    json_t *fuels = NULL;
    double upkeep = 0.0;
    if (!ef_settings_unpack(settings, error, "{s:s, s:o, s:F, s:F, s?o !}", "rules", &rules,
                            "share_percent", &share, "length_to_width", &self->length_to_width,
                            "upkeep", &upkeep, "fuels", &fuels) ||
        !ef_settings_interval(settings, "share_percent", &self->share, error)) {
        return false;
    }
    if (!(self->length_to_width >= 1.0)) {
        return ef_bad_input(error, "expert.length_to_width is %g; give at least 1",
                            self->length_to_width);
    }
    self->share = ef_interval_scale(self->share, 0.01);
    self->rules = strdup(rules);
    bool ok = self->rules != NULL;
    for (size_t i = 0; ok && i < custom_count; i++) {
        ok = add_fuel(self, &custom[i], upkeep);
    }
    for (int32_t number = 0; ok && number <= UINT8_MAX; number++) {
        ok = add_fuel(self, ef_fuel_standard(number), upkeep);
    }
    ok = ok || ef_out_of_memory(error);
    for (size_t i = 0; ok && i < json_array_size(fuels); i++) {
        ok = read_traits(self, json_array_get(fuels, i), error);
    }
    return ok;
}

void expert_close(expert *self) {
    free(self->rules);
    free(self->fuels.items);
    free(self->traits.items);
}

/* ---- Asking ---- */

static void add_wind(expert *self, double wind_m_s) {
    for (size_t i = 0; i < self->wind_count; i++) {
        if (self->winds_m_s[i] == wind_m_s) {
            return;
        }
    }
    self->awaited |= 1U << self->wind_count;
    self->winds_m_s[self->wind_count++] = wind_m_s;
}

/* Rules need not be monotone in the wind, so they are also asked between the support's ends. */
static void choose_winds(expert *self, ef_interval wind_m_s) {
    self->first_id += EXPERT_MOST_WINDS;
    self->wind_count = 0;
    self->awaited = 0;
    for (ef_band band = 0; band < EF_BAND_COUNT; band++) {
        add_wind(self, ef_band_of(wind_m_s, band));
    }
    for (int i = 1; i < SUPPORT_WINDS - 1; i++) {
        add_wind(self, wind_m_s.low + (wind_m_s.high - wind_m_s.low) * i / (SUPPORT_WINDS - 1));
    }
    for (size_t i = 0; i < self->fuels.count * EF_SLOPE_CLASSES; i++) {
        self->fuels.items[i / EF_SLOPE_CLASSES].drives_m_s[i % EF_SLOPE_CLASSES] =
            (ef_interval){INFINITY, INFINITY, 0.0, 0.0};
    }
}

bool expert_take_weather(expert *self, const ef_fuzzy_weather *weather) {
    bool is_new = self->wind_count == 0;
    for (ef_band band = 0; band < EF_BAND_COUNT; band++) {
        is_new |= ef_band_of(weather->wind_m_s, band) != ef_band_of(self->weather.wind_m_s, band);
    }
    self->weather = *weather;
    self->weather.expert_share = self->share;
    self->weather.expert_fuels = self->fuels.items;
    self->weather.expert_fuel_count = self->fuels.count;
    if (is_new) {
        choose_winds(self, weather->wind_m_s);
    }
    return is_new;
}

void expert_ask(const expert *self, ef_context *context, size_t port) {
    char *names[INPUT_COUNT] = {"flammability", "vegetation_height", "upkeep", "slope", "wind"};
    Emberfed__InferenceRequest request = EMBERFED__INFERENCE_REQUEST__INIT;
    request.rules = self->rules;
    request.n_inputs = INPUT_COUNT;
    request.inputs = names;
    request.n_values = self->fuels.count * EF_SLOPE_CLASSES * INPUT_COUNT;
    request.values = ef_scratch(context, request.n_values * sizeof *request.values);
    for (size_t wind = 0; request.values != NULL && wind < self->wind_count; wind++) {
        for (size_t i = 0; i < self->fuels.count * EF_SLOPE_CLASSES; i++) {
            const expert_traits *traits = &self->traits.items[i / EF_SLOPE_CLASSES];
            const double row[INPUT_COUNT] = {traits->flammability, traits->height_m, traits->upkeep,
                                             (double)(i % EF_SLOPE_CLASSES * EF_SLOPE_CLASS_DEG),
                                             self->winds_m_s[wind] * KM_H_PER_M_S};
            memcpy(&request.values[i * INPUT_COUNT], row, sizeof row);
        }
        request.id = self->first_id + wind;
        ef_send_payload(context, port, 0, &request.base);
    }
}

static bool take_coefficient(expert *self, size_t row, double wind_m_s, double coefficient,
                             ef_error *error) {
    ef_expert_fuel *fuel = &self->fuels.items[row / EF_SLOPE_CLASSES];
    if (!(coefficient >= 0.0 && coefficient < INFINITY)) {
        return ef_bad_input(error,
                            "%s gives the coefficient %g for fuel %d on a slope of %zu degrees in "
                            "a wind of %g km/h; make the rules give 0 or more for every input",
                            self->rules, coefficient, fuel->fuel,
                            row % EF_SLOPE_CLASSES * EF_SLOPE_CLASS_DEG, wind_m_s * KM_H_PER_M_S);
    }
    double drive_m_s = coefficient * wind_m_s;
    ef_interval *drives = &fuel->drives_m_s[row % EF_SLOPE_CLASSES];
    drives->low = fmin(drives->low, drive_m_s);
    drives->high = fmax(drives->high, drive_m_s);
    if (wind_m_s >= self->weather.wind_m_s.core_low &&
        wind_m_s <= self->weather.wind_m_s.core_high) {
        drives->core_low = fmin(drives->core_low, drive_m_s);
        drives->core_high = fmax(drives->core_high, drive_m_s);
    }
    return true;
}

bool expert_take_answer(expert *self, ef_context *context, const ef_message *message) {
    ef_error *error = ef_context_error(context);
    const Emberfed__InferenceAnswer *answer =
        ef_read_payload(context, message, &emberfed__inference_answer__descriptor);
    if (answer == NULL) {
        return false;
    }
    uint64_t wind = answer->id - self->first_id;
    if (wind >= self->wind_count) {
        return true; /* it is for a wind that was replaced within the same instant */
    }
    size_t column = 0;
    while (column < answer->n_outputs && strcasecmp(answer->outputs[column], "coefficient") != 0) {
        column++;
    }
    size_t rows = self->fuels.count * EF_SLOPE_CLASSES;
    if (column == answer->n_outputs || answer->n_values != rows * answer->n_outputs) {
        return ef_bad_input(error,
                            "%s gives no coefficient for each case; name an output coefficient",
                            self->rules);
    }
    for (size_t row = 0; row < rows; row++) {
        if (!take_coefficient(self, row, self->winds_m_s[wind],
                              answer->values[row * answer->n_outputs + column], error)) {
            return false;
        }
    }
    self->awaited &= ~(1U << wind);
    return true;
}
