/* The fronts of a fire, and the bands that are read from them.
 *
 * Fronts take different steps, so one that is slower everywhere can still be first by a little at
 * some cell. The bands are therefore the extremes of the fronts, which keeps them in order. */
#include "lib/fire/fire.h"

static bool give_own_front(ef_fire *self, size_t role, ef_error *error) {
    if (self->listed == NULL) {
        self->listed = ef_terrain_reserve(&self->terrain, sizeof *self->listed);
    }
    ef_front *copy = &self->fronts[self->front_count];
    copy->number = self->front_count++;
    if (self->listed == NULL) {
        return ef_out_of_memory(error);
    }
    if (!ef_front_open(copy, &self->terrain, &self->options, error) ||
        !ef_front_copy(copy, self->roles[role], error)) {
        return false;
    }
    self->roles[role] = copy;
    return true;
}

/* A front stays with its last role, so the working front stays the first. */
bool ef_fire_split(ef_fire *self, const double keys[EF_ROLE_COUNT], ef_error *error) {
    const ef_front *before[EF_ROLE_COUNT];
    for (size_t role = EF_ROLE_COUNT; role-- > 0;) {
        before[role] = self->roles[role];
        bool is_shared = false;
        size_t twin = role + 1;
        for (; twin < EF_ROLE_COUNT; twin++) {
            is_shared = is_shared || before[twin] == before[role];
            if (before[twin] == before[role] && keys[twin] == keys[role]) {
                break;
            }
        }
        if (twin < EF_ROLE_COUNT) {
            self->roles[role] = self->roles[twin];
        } else if (is_shared && !give_own_front(self, role, error)) {
            return false;
        }
    }
    return true;
}

ef_interval ef_fire_bands_s(const ef_fire *self, uint32_t place) {
    ef_interval bands_s = {.low = INFINITY, .high = 0.0};
    for (size_t i = 0; i < self->front_count; i++) {
        double arrival_s = ef_front_arrival_s(&self->fronts[i], place);
        bands_s.low = arrival_s < bands_s.low ? arrival_s : bands_s.low;
        bands_s.high = arrival_s > bands_s.high ? arrival_s : bands_s.high;
    }
    double start_s = ef_front_arrival_s(self->roles[EF_CORE_START], place);
    double end_s = ef_front_arrival_s(self->roles[EF_CORE_END], place);
    bands_s.core_low = start_s < end_s ? start_s : end_s;
    bands_s.core_high = start_s < end_s ? end_s : start_s;
    return bands_s;
}

bool ef_fire_is_fuzzy(const ef_fire *self) {
    return self->front_count > 1;
}

ef_interval ef_fire_arrival_s(const ef_fire *self, uint32_t cell) {
    return ef_fire_bands_s(self, ef_terrain_place(&self->terrain, cell));
}

static bool list_place(ef_fire *self, uint32_t cell) {
    uint32_t place = ef_terrain_place(&self->terrain, cell);
    ef_interval bands_s = ef_fire_bands_s(self, place);
    for (ef_band band = 0; band < EF_BAND_COUNT; band++) {
        if (ef_band_of(bands_s, band) < INFINITY && (self->listed[place] >> band & 1) == 0) {
            if (!EF_PUSH(self->news[band], cell)) {
                return false;
            }
            self->listed[place] |= (uint8_t)(1U << band);
            self->listed_counts[band]++;
        }
    }
    return true;
}

/* Work only holds fire back, so under the last weather a crossing that has no time never will. */
static bool has_died(ef_fire *self, size_t role) {
    ef_front *front = self->roles[role];
    return self->ignitions_left[role] == 0 && front->next_s == INFINITY &&
           (self->weather.is_last || !ef_front_has_crossings(front));
}

ef_standing ef_fire_standing(ef_fire *self) {
    ef_standing standing = {.idle_s = self->idle_s};
    for (size_t role = 0; role < EF_ROLE_COUNT; role++) {
        standing.living_fronts |= (uint32_t)(ef_fire_is_fuzzy(self) && !has_died(self, role))
                                  << role;
        standing.reached[role] = self->roles[role]->reached_count;
    }
    for (size_t band = 0; band < EF_BAND_COUNT; band++) {
        standing.listed[band] = self->listed_counts[band];
    }
    return standing;
}

void ef_standing_add(ef_standing *self, const ef_standing *other) {
    self->idle_s = fmax(self->idle_s, other->idle_s);
    self->living_fronts |= other->living_fronts;
    for (size_t role = 0; role < EF_ROLE_COUNT; role++) {
        self->reached[role] += other->reached[role];
    }
    for (size_t band = 0; band < EF_BAND_COUNT; band++) {
        self->listed[band] += other->listed[band];
    }
}

/* A band that waits for several fronts is also over once it has every cell of one that has died. */
static void look_for_deaths(ef_fire *self, const ef_standing *whole) {
    bool died[EF_ROLE_COUNT];
    bool all_died = whole->living_fronts == 0;
    bool ends_latest = false;
    bool ends_core = false;
    for (size_t role = 0; role < EF_ROLE_COUNT; role++) {
        died[role] = (whole->living_fronts >> role & 1) == 0;
        uint64_t count = whole->reached[role];
        ends_latest = ends_latest || (died[role] && count == whole->listed[EF_LATEST]);
        ends_core = ends_core || ((role == EF_CORE_START || role == EF_CORE_END) && died[role] &&
                                  count == whole->listed[EF_CORE_END]);
    }
    self->died_out[EF_EARLIEST] = all_died;
    self->died_out[EF_CORE_START] = died[EF_CORE_START] && died[EF_CORE_END];
    self->died_out[EF_CORE_END] = self->died_out[EF_CORE_START] || ends_core;
    self->died_out[EF_LATEST] = all_died || ends_latest;
}

bool ef_fire_list_bands(ef_fire *self, ef_error *error) {
    if (!ef_fire_is_fuzzy(self)) {
        return true;
    }
    for (size_t i = 0; i < self->front_count; i++) {
        const ef_front *front = &self->fronts[i];
        for (size_t j = 0; j < front->changes.count; j++) {
            if (j + EF_FETCH_AHEAD < front->changes.count) {
                ef_fire_fetch(self, front->changes.items[j + EF_FETCH_AHEAD]);
            }
            if (!list_place(self, front->changes.items[j])) {
                return ef_out_of_memory(error);
            }
        }
    }
    if (!ef_region_is_tile(&self->fronts->region)) {
        ef_standing whole = ef_fire_standing(self);
        look_for_deaths(self, &whole);
    }
    return ef_front_check(self->fronts, error);
}

void ef_fire_agree(ef_fire *self, const ef_standing *whole) {
    self->contained_s = whole->reached[EF_WORKING] > 0 ? whole->idle_s : INFINITY;
    if (ef_fire_is_fuzzy(self)) {
        look_for_deaths(self, whole);
    }
}

ef_band_news ef_fire_band_news(const ef_fire *self, ef_band band) {
    return (ef_band_news){{self->news[band].items, self->news[band].count}, self->died_out[band]};
}
