/* Changes of weather: checking one, keeping it, and giving it to the fronts. */
#include <stdlib.h>
#include <string.h>

#include "lib/fire/checks.h"
#include "lib/fire/fire.h"
#include "lib/fire/winds.h"

#define MOST_DRIVE_M_S 1e6
#define MOST_MOISTURE_PERCENT 1000.0
#define MOST_SPEED_SHARE 100.0

static bool check_moisture(const ef_fuel_moisture *moisture, ef_error *error) {
    const double most = MOST_MOISTURE_PERCENT;
    return ef_check_interval("dead_1h_percent", moisture->dead_1h_percent, 0.0, most, error) &&
           ef_check_interval("dead_10h_percent", moisture->dead_10h_percent, 0.0, most, error) &&
           ef_check_interval("dead_100h_percent", moisture->dead_100h_percent, 0.0, most, error) &&
           ef_check_interval("herb_percent", moisture->herb_percent, 0.0, most, error) &&
           ef_check_interval("woody_percent", moisture->woody_percent, 0.0, most, error);
}

static bool check_weather(const ef_fuzzy_weather *weather, ef_error *error) {
    const ef_range height = {"wind_height", weather->wind_height, EF_WIND_20FT, EF_WIND_MIDFLAME};
    const ef_fuel_moisture moisture = {0,
                                       weather->dead_1h_percent,
                                       weather->dead_10h_percent,
                                       weather->dead_100h_percent,
                                       weather->herb_percent,
                                       weather->woody_percent};
    return ef_check_interval("wind_speed_m_s", weather->wind_m_s, 0.0, EF_MOST_WIND_M_S, error) &&
           ef_check_interval("wind_from_deg", weather->wind_from_deg, -EF_MOST_DEG, EF_MOST_DEG,
                             error) &&
           ef_check_ranges(&height, 1, error) && check_moisture(&moisture, error);
}

void ef_weather_store_close(ef_weather_store *self) {
    free(self->expert_fuels);
    free(self->fuel_moistures);
    ef_winds_free(self->winds);
}

static int by_fuel(const void *first, const void *second) {
    int32_t a = ((const ef_fuel_moisture *)first)->fuel;
    int32_t b = ((const ef_fuel_moisture *)second)->fuel;
    return (a > b) - (a < b);
}

static bool keep_fuel_moistures(ef_fire *self, ef_error *error) {
    const ef_fuel_moisture *given = self->weather.fuel_moistures;
    size_t count = self->weather.fuel_moisture_count;
    ef_fuel_moisture *kept = count > 0 ? calloc(count, sizeof *kept) : NULL;
    self->weather.fuel_moistures = self->stores->fuel_moistures = kept;
    if (kept == NULL) {
        return count == 0 || ef_out_of_memory(error);
    }
    memcpy(kept, given, count * sizeof *kept);
    qsort(kept, count, sizeof *kept, by_fuel);
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && kept[i].fuel == kept[i - 1].fuel) {
            return ef_bad_input(error, "fuel %d has two sets of moistures; give one", kept[i].fuel);
        }
        if (!check_moisture(&kept[i], error)) {
            ef_error_prefix(error, "fuel %d", kept[i].fuel);
            return false;
        }
    }
    return true;
}

/* What is not used is made crisp, so that it parts no fronts. */
static bool keep_wind_grid(ef_fire *self, ef_error *error) {
    ef_wind_grid *grid = &self->weather.wind_grid;
    if (grid->read == NULL) {
        *grid = (ef_wind_grid){0};
        return true;
    }
    if (self->options.expert_length_to_width > 0.0) {
        return ef_bad_input(error,
                            "expert spread takes one wind for the whole map; give no grid of "
                            "wind, or use Rothermel's spread");
    }
    self->weather.wind_m_s = self->weather.wind_from_deg = ef_crisp(0.0);
    self->stores->winds = ef_winds_new(&self->terrain, grid);
    return (self->stores->winds != NULL || ef_out_of_memory(error)) &&
           ef_check_interval("the share that is added to the grid's wind speed", grid->speed_share,
                             -1.0, MOST_SPEED_SHARE, error) &&
           ef_check_interval("the m/s that are added to the grid's wind speed",
                             grid->speed_offset_m_s, -EF_MOST_WIND_M_S, EF_MOST_WIND_M_S, error) &&
           ef_check_interval("the turn of the grid's wind", grid->turn_deg, -EF_MOST_DEG,
                             EF_MOST_DEG, error);
}

static bool keep_expert_fuels(ef_fire *self, ef_error *error) {
    ef_fuzzy_weather *weather = &self->weather;
    if (self->options.expert_length_to_width == 0.0) {
        weather->expert_share = ef_crisp(0.0);
        weather->expert_fuels = NULL;
        return true;
    }
    ef_expert_fuel *fuels = calloc(weather->expert_fuel_count + 1, sizeof *fuels);
    self->stores->expert_fuels = fuels;
    if (fuels == NULL) {
        return ef_out_of_memory(error);
    }
    bool ok = ef_check_interval("the share of the wind", weather->expert_share, 0.0, 1.0, error);
    for (size_t i = 0; ok && i < weather->expert_fuel_count; i++) {
        fuels[i] = weather->expert_fuels[i];
        for (size_t slope = 0; ok && slope < EF_SLOPE_CLASSES; slope++) {
            ok = ef_check_interval("the wind times the coefficient, in m/s",
                                   fuels[i].drives_m_s[slope], 0.0, MOST_DRIVE_M_S, error);
        }
    }
    weather->expert_fuels = fuels;
    return ok;
}

bool ef_fire_take_weather(ef_fire *self, double time_s, const ef_fuzzy_weather *weather,
                          ef_error *error) {
    if (self->weather.is_last) {
        return ef_bad_input(error, "the weather before this one was marked as the last; mark only "
                                   "weather that never changes again");
    }
    if (!check_weather(weather, error) || !ef_fire_run_before(self, time_s, error)) {
        return false;
    }
    self->weather = *weather;
    ef_weather_store_close(&self->stores[1]);
    self->stores[1] = self->stores[0];
    self->stores[0] = (ef_weather_store){0};
    return keep_expert_fuels(self, error) && keep_fuel_moistures(self, error) &&
           keep_wind_grid(self, error);
}

ef_outlook ef_fire_outlook(const ef_fire *self, size_t role) {
    ef_outlook outlook = ef_outlook_of(&self->weather, role);
    outlook.winds = self->stores->winds;
    return outlook;
}

bool ef_fire_apply_weather(ef_fire *self, ef_error *error) {
    ef_outlook outlooks[EF_ROLE_COUNT];
    double keys[EF_ROLE_COUNT];
    for (size_t role = 0; role < EF_ROLE_COUNT; role++) {
        outlooks[role] = ef_fire_outlook(self, role);
        size_t first = 0;
        while (!ef_outlook_equals(&outlooks[first], &outlooks[role])) {
            first++;
        }
        keys[role] = (double)first;
    }
    if (!ef_fire_split(self, keys, error)) {
        return false;
    }
    for (size_t role = 0; role < EF_ROLE_COUNT; role++) {
        ef_front *front = self->roles[role];
        if (!ef_outlook_equals(&outlooks[role], &front->behaviour.outlook)) {
            front->now_s = self->now_s;
            ef_front_set_weather(front, &outlooks[role]);
        }
    }
    /* A cell that burns in another tile may have started new steps into this one. */
    if (self->idle_s < self->contained_s && ef_front_has_crossings(self->fronts)) {
        self->idle_s = INFINITY;
    }
    return ef_fire_run_before(self, self->now_s, error);
}

bool ef_fire_set_fuzzy_weather(ef_fire *self, double time_s, const ef_fuzzy_weather *weather,
                               ef_error *error) {
    return ef_fire_take_weather(self, time_s, weather, error) && ef_fire_apply_weather(self, error);
}

bool ef_fire_set_weather(ef_fire *self, double time_s, const ef_fire_weather *weather,
                         ef_error *error) {
    ef_fuzzy_weather crisp = ef_weather_crisp(weather);
    return ef_fire_set_fuzzy_weather(self, time_s, &crisp, error);
}
