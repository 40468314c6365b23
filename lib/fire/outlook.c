#include "lib/fire/outlook.h"

enum {
    MEMBER_COUNT = 11,
    MOISTURE_COUNT = 5,
};

typedef struct {
    ef_interval *at[MEMBER_COUNT];
} members;

static members members_of(ef_fuzzy_weather *weather) {
    ef_wind_grid *grid = &weather->wind_grid;
    return (members){{&weather->wind_m_s, &weather->wind_from_deg, &weather->dead_1h_percent,
                      &weather->dead_10h_percent, &weather->dead_100h_percent,
                      &weather->herb_percent, &weather->woody_percent, &weather->expert_share,
                      &grid->speed_share, &grid->speed_offset_m_s, &grid->turn_deg}};
}

static bool is_of_core(size_t role) {
    return role == EF_CORE_START || role == EF_CORE_END;
}

static ef_interval cut_for(ef_interval value, size_t role) {
    if (is_of_core(role)) {
        return (ef_interval){value.core_low, value.core_low, value.core_high, value.core_high};
    }
    return role == EF_WORKING ? value : (ef_interval){value.low, value.low, value.high, value.high};
}

/* Counts through the intervals of the listed moistures. */
static ef_interval listed(const ef_outlook *self, size_t index) {
    const ef_fuel_moisture *fuel = &self->weather.fuel_moistures[index / MOISTURE_COUNT];
    const ef_interval all[MOISTURE_COUNT] = {fuel->dead_1h_percent, fuel->dead_10h_percent,
                                             fuel->dead_100h_percent, fuel->herb_percent,
                                             fuel->woody_percent};
    return cut_for(all[index % MOISTURE_COUNT], self->role);
}

ef_outlook ef_outlook_of(const ef_fuzzy_weather *weather, size_t role) {
    static const ef_outlook_kind kinds[EF_ROLE_COUNT] = {
        [EF_EARLIEST] = EF_OUTLOOK_FASTEST, [EF_CORE_START] = EF_OUTLOOK_FASTEST,
        [EF_CORE_END] = EF_OUTLOOK_SLOWEST, [EF_LATEST] = EF_OUTLOOK_SLOWEST,
        [EF_WORKING] = EF_OUTLOOK_BLENDED,
    };
    ef_outlook outlook = {.weather = *weather, .role = role, .alpha = is_of_core(role)};
    members all = members_of(&outlook.weather);
    bool is_crisp = true;
    for (size_t i = 0; i < MEMBER_COUNT; i++) {
        *all.at[i] = cut_for(*all.at[i], role);
        is_crisp = is_crisp && ef_interval_is_crisp(*all.at[i]);
    }
    for (size_t i = 0; i < weather->fuel_moisture_count * MOISTURE_COUNT; i++) {
        is_crisp = is_crisp && ef_interval_is_crisp(listed(&outlook, i));
    }
    outlook.kind = is_crisp ? EF_OUTLOOK_CRISP : kinds[role];
    return outlook;
}

bool ef_outlook_equals(const ef_outlook *a, const ef_outlook *b) {
    ef_fuzzy_weather first = a->weather;
    ef_fuzzy_weather second = b->weather;
    bool same = a->kind == b->kind && first.wind_height == second.wind_height &&
                first.expert_fuels == second.expert_fuels &&
                first.fuel_moistures == second.fuel_moistures && a->winds == b->winds;
    for (size_t i = 0; i < MEMBER_COUNT; i++) {
        same = same && ef_is_same_interval(*members_of(&first).at[i], *members_of(&second).at[i]);
    }
    for (size_t i = 0; same && i < first.fuel_moisture_count * MOISTURE_COUNT; i++) {
        same = ef_is_same_interval(listed(a, i), listed(b, i));
    }
    return same;
}

ef_fuel_moisture ef_outlook_moisture(const ef_outlook *self, int32_t fuel) {
    const ef_fuzzy_weather *weather = &self->weather;
    for (size_t i = 0; i < weather->fuel_moisture_count; i++) {
        if (weather->fuel_moistures[i].fuel == fuel) {
            size_t at = i * MOISTURE_COUNT;
            return (ef_fuel_moisture){fuel,
                                      listed(self, at),
                                      listed(self, at + 1),
                                      listed(self, at + 2),
                                      listed(self, at + 3),
                                      listed(self, at + 4)};
        }
    }
    return (ef_fuel_moisture){fuel,
                              weather->dead_1h_percent,
                              weather->dead_10h_percent,
                              weather->dead_100h_percent,
                              weather->herb_percent,
                              weather->woody_percent};
}

ef_moisture ef_moisture_corner(const ef_fuel_moisture *moisture, size_t index) {
    ef_band number = (ef_band)index;
    return (ef_moisture){ef_band_of(moisture->dead_1h_percent, number),
                         ef_band_of(moisture->dead_10h_percent, number),
                         ef_band_of(moisture->dead_100h_percent, number),
                         ef_band_of(moisture->herb_percent, number),
                         ef_band_of(moisture->woody_percent, number)};
}

ef_moisture ef_moisture_middle(const ef_fuel_moisture *moisture) {
    return (ef_moisture){
        ef_core_middle(moisture->dead_1h_percent), ef_core_middle(moisture->dead_10h_percent),
        ef_core_middle(moisture->dead_100h_percent), ef_core_middle(moisture->herb_percent),
        ef_core_middle(moisture->woody_percent)};
}

ef_fuzzy_weather ef_weather_crisp(const ef_fire_weather *weather) {
    return (ef_fuzzy_weather){
        .wind_m_s = ef_crisp(weather->wind_m_s),
        .wind_from_deg = ef_crisp(weather->wind_from_deg),
        .wind_height = weather->wind_height,
        .dead_1h_percent = ef_crisp(weather->moisture.dead_1h_percent),
        .dead_10h_percent = ef_crisp(weather->moisture.dead_10h_percent),
        .dead_100h_percent = ef_crisp(weather->moisture.dead_100h_percent),
        .herb_percent = ef_crisp(weather->moisture.herb_percent),
        .woody_percent = ef_crisp(weather->moisture.woody_percent),
    };
}
