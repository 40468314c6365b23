#include "lib/fire/outlook.h"

enum {
    MEMBER_COUNT = 8
};

typedef struct {
    ef_interval *at[MEMBER_COUNT];
} members;

static members members_of(ef_fuzzy_weather *weather) {
    return (members){{&weather->wind_m_s, &weather->wind_from_deg, &weather->dead_1h_percent,
                      &weather->dead_10h_percent, &weather->dead_100h_percent,
                      &weather->herb_percent, &weather->woody_percent, &weather->expert_share}};
}

ef_outlook ef_outlook_of(const ef_fuzzy_weather *weather, size_t role) {
    static const ef_outlook_kind kinds[EF_ROLE_COUNT] = {
        [EF_EARLIEST] = EF_OUTLOOK_FASTEST, [EF_CORE_START] = EF_OUTLOOK_FASTEST,
        [EF_CORE_END] = EF_OUTLOOK_SLOWEST, [EF_LATEST] = EF_OUTLOOK_SLOWEST,
        [EF_WORKING] = EF_OUTLOOK_BLENDED,
    };
    ef_outlook outlook = {EF_OUTLOOK_CRISP, *weather, role == EF_CORE_START || role == EF_CORE_END};
    members all = members_of(&outlook.weather);
    for (size_t i = 0; i < MEMBER_COUNT; i++) {
        ef_interval *member = all.at[i];
        if (outlook.alpha > 0.0) {
            member->low = member->core_low;
            member->high = member->core_high;
        } else if (role != EF_WORKING) {
            member->core_low = member->low;
            member->core_high = member->high;
        }
        if (!ef_interval_is_crisp(*member)) {
            outlook.kind = kinds[role];
        }
    }
    return outlook;
}

static bool is_same(ef_interval a, ef_interval b) {
    return a.low == b.low && a.core_low == b.core_low && a.core_high == b.core_high &&
           a.high == b.high;
}

bool ef_outlook_equals(const ef_outlook *a, const ef_outlook *b) {
    ef_fuzzy_weather first = a->weather;
    ef_fuzzy_weather second = b->weather;
    bool same = a->kind == b->kind && first.wind_height == second.wind_height &&
                first.expert_fuels == second.expert_fuels;
    for (size_t i = 0; i < MEMBER_COUNT; i++) {
        same = same && is_same(*members_of(&first).at[i], *members_of(&second).at[i]);
    }
    return same;
}

ef_fire_weather ef_weather_corner(const ef_fuzzy_weather *weather, size_t index) {
    ef_band number = (ef_band)index;
    return (ef_fire_weather){
        ef_band_of(weather->wind_m_s, number),
        ef_band_of(weather->wind_from_deg, number),
        weather->wind_height,
        {ef_band_of(weather->dead_1h_percent, number),
         ef_band_of(weather->dead_10h_percent, number),
         ef_band_of(weather->dead_100h_percent, number), ef_band_of(weather->herb_percent, number),
         ef_band_of(weather->woody_percent, number)},
    };
}

ef_fire_weather ef_weather_middle(const ef_fuzzy_weather *weather) {
    ef_fuzzy_weather middle = *weather;
    members all = members_of(&middle);
    for (size_t i = 0; i < MEMBER_COUNT; i++) {
        all.at[i]->low = all.at[i]->core_low + (all.at[i]->core_high - all.at[i]->core_low) / 2.0;
    }
    return ef_weather_corner(&middle, 0);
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
