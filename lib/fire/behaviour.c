#include "lib/fire/behaviour.h"

#include <stdlib.h>
#include <string.h>

#include "lib/fire/winds.h"

bool ef_behaviour_open(ef_behaviour *self, const ef_terrain *terrain,
                       const ef_fire_options *options) {
    self->terrain = terrain;
    self->wind_limit = options->wind_limit;
    self->quantile = 1.0 - options->confidence;
    self->expert_length_to_width = options->expert_length_to_width;
    self->epoch = 1;
    self->beds = calloc(terrain->models.count, sizeof *self->beds);
    for (size_t i = 0; i < EF_MEMO_SIZE; i++) {
        self->angles[i].cosine = 1.0;
    }
    return self->beds != NULL;
}

void ef_behaviour_close(ef_behaviour *self) {
    free(self->beds);
    free(self->ranges);
}

static void set_air(ef_behaviour *self, ef_interval speed_m_s, ef_interval from_deg) {
    ef_air *air = &self->air;
    self->is_air_last = false;
    air->speed_m_s = speed_m_s;
    air->middle_m_s = ef_core_middle(speed_m_s);
    air->from_deg = ef_core_middle(from_deg);
    air->downwind_east = -sin(air->from_deg * EF_RAD_PER_DEG);
    air->downwind_north = -cos(air->from_deg * EF_RAD_PER_DEG);
    for (int cut = 0; self->limit_count > 0 && cut < 2; cut++) {
        air->downwinds[cut] = ef_downwind_of(ef_interval_cut(from_deg, cut));
    }
}

static double speed_around_m_s(const ef_wind_grid *grid, double own_m_s, ef_band band) {
    double speed_m_s = own_m_s * (1.0 + ef_band_of(grid->speed_share, band)) +
                       ef_band_of(grid->speed_offset_m_s, band);
    return speed_m_s > 0.0 ? speed_m_s : 0.0;
}

static bool is_same_wind(ef_wind a, ef_wind b) {
    return a.speed_m_s == b.speed_m_s && a.from_deg == b.from_deg;
}

/* Makes the air that of a cell, where the wind has a grid. */
static void feel_wind(ef_behaviour *self, ef_spot spot) {
    if (self->outlook.winds == NULL) {
        return;
    }
    ef_wind wind = ef_winds_at(self->outlook.winds, spot);
    if (is_same_wind(wind, self->air.in_grid)) {
        return;
    }
    const ef_wind_grid *grid = &self->outlook.weather.wind_grid;
    ef_interval speed_m_s = {speed_around_m_s(grid, wind.speed_m_s, EF_EARLIEST),
                             speed_around_m_s(grid, wind.speed_m_s, EF_CORE_START),
                             speed_around_m_s(grid, wind.speed_m_s, EF_CORE_END),
                             speed_around_m_s(grid, wind.speed_m_s, EF_LATEST)};
    set_air(self, speed_m_s, ef_interval_add(ef_crisp(wind.from_deg), grid->turn_deg));
    self->air.in_grid = wind;
}

size_t ef_behaviour_limit_count(const ef_behaviour *self, const ef_outlook *outlook) {
    static const size_t limit_counts[] = {
        [EF_OUTLOOK_FASTEST] = 1, [EF_OUTLOOK_SLOWEST] = 1, [EF_OUTLOOK_BLENDED] = EF_BLEND_LIMITS};
    bool is_crisp_expert = outlook->kind == EF_OUTLOOK_CRISP && self->expert_length_to_width > 0.0;
    return is_crisp_expert ? 1 : limit_counts[outlook->kind];
}

bool ef_behaviour_set_outlook(ef_behaviour *self, const ef_outlook *outlook) {
    size_t count = ef_behaviour_limit_count(self, outlook);
    if (count > 0 && self->ranges == NULL) {
        self->ranges = calloc(self->terrain->models.count, sizeof *self->ranges);
        if (self->ranges == NULL) {
            return false;
        }
    }
    self->limit_count = count;
    self->outlook = *outlook;
    set_air(self, outlook->weather.wind_m_s, outlook->weather.wind_from_deg);
    self->air.in_grid.speed_m_s = NAN;
    self->has_peak = self->expert_length_to_width == 0.0 &&
                     ef_outlook_of(&outlook->weather, EF_CORE_START).kind == EF_OUTLOOK_CRISP;
    self->epoch++;
    return true;
}

static uint32_t mix(uint32_t seed, float value) {
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return (seed ^ bits ^ bits >> 15) * 0x9E3779B1U;
}

static ef_kept_angle angle_of(ef_behaviour *self, float degrees) {
    ef_kept_angle *kept = &self->angles[mix(0, degrees) >> (32 - EF_MEMO_BITS)];
    if (kept->degrees != degrees) {
        double radians = degrees * EF_RAD_PER_DEG;
        *kept = (ef_kept_angle){degrees, sin(radians), cos(radians)};
    }
    return *kept;
}

ef_incline ef_behaviour_incline(ef_behaviour *self, const ef_ground *ground) {
    ef_kept_angle slope = angle_of(self, ground->slope_deg);
    ef_kept_angle aspect = angle_of(self, ground->aspect_deg);
    double secant = 1.0 / slope.cosine;
    return (ef_incline){slope.sine * secant, secant, -aspect.sine, -aspect.cosine};
}

static const ef_fuel_bed *bed_of(ef_behaviour *self, uint16_t fuel) {
    ef_kept_bed *kept = &self->beds[fuel];
    if (kept->epoch != self->epoch) {
        const ef_fuel_model *model = &self->terrain->models.items[fuel];
        ef_fuel_moisture range = ef_outlook_moisture(&self->outlook, model->number);
        ef_moisture moisture = ef_moisture_middle(&range);
        kept->bed = ef_fuel_bed_at(model, &moisture);
        kept->epoch = self->epoch;
    }
    return &kept->bed;
}

static double midflame_share(const ef_behaviour *self, uint16_t fuel, const ef_ground *ground) {
    return ef_midflame_share(self->outlook.weather.wind_height,
                             self->terrain->models.items[fuel].depth_ft, ground->canopy_cover,
                             ground->canopy_height_m);
}

double ef_behaviour_wind_factor(ef_behaviour *self, uint16_t fuel, const ef_ground *ground) {
    uint32_t hash = mix(mix(fuel, ground->canopy_cover), ground->canopy_height_m);
    ef_kept_wind *kept = &self->winds[hash >> (32 - EF_MEMO_BITS)];
    if (kept->epoch != self->epoch || kept->fuel != fuel ||
        kept->canopy_cover != ground->canopy_cover ||
        kept->canopy_height_m != ground->canopy_height_m) {
        const ef_fuel_bed *bed = bed_of(self, fuel);
        double share = midflame_share(self, fuel, ground);
        double factor = self->limit_count > 0 ? pow(share, bed->wind_power)
                                              : ef_wind_factor(bed, self->air.middle_m_s * share);
        *kept = (ef_kept_wind){share, factor,     ground->canopy_cover, ground->canopy_height_m,
                               fuel,  self->epoch};
    }
    return self->outlook.winds == NULL || self->limit_count > 0
               ? kept->factor
               : ef_wind_factor(bed_of(self, fuel), self->air.middle_m_s * kept->share);
}

/* The ellipse lies on the slope, where a step's part up the slope is longer than on the map. */
static ef_pace pace_of(ef_behaviour *self, uint16_t fuel, const ef_ground *ground) {
    if (self->outlook.kind == EF_OUTLOOK_NONE) {
        return (ef_pace){.pace_s = INFINITY};
    }
    const ef_fuel_bed *bed = bed_of(self, fuel);
    ef_incline incline = ef_behaviour_incline(self, ground);
    double tangent = incline.tangent;
    double up_east = incline.up_east;
    double up_north = incline.up_north;
    double wind = ef_behaviour_wind_factor(self, fuel, ground);
    double climb = ef_slope_factor(bed, tangent);
    double east = wind * self->air.downwind_east + climb * up_east;
    double north = wind * self->air.downwind_north + climb * up_north;
    ef_ellipse ellipse = climb > 0.0 ? ef_flanks_ellipse(self->terrain->flanks[fuel], bed, east,
                                                         north, self->wind_limit)
                                     : ef_surface_ellipse(bed, east, north, self->wind_limit);
    double stretch = (incline.secant - 1.0) *
                     (ellipse.lean_east_s_m * up_east + ellipse.lean_north_s_m * up_north);
    double cell_m = self->terrain->grid.cell_m;
    return (ef_pace){
        .pace_s = ellipse.pace_s_m * cell_m,
        .lean_east_s = (ellipse.lean_east_s_m + stretch * up_east) * cell_m,
        .lean_north_s = (ellipse.lean_north_s_m + stretch * up_north) * cell_m,
        .rise_east = tangent * up_east,
        .rise_north = tangent * up_north,
        .heat_kj_m = bed->heat_kj_m2 * cell_m,
    };
}

__attribute__((flatten)) bool ef_behaviour_new_pace(ef_behaviour *self, ef_spot spot,
                                                    bool knows_last, ef_pace *pace,
                                                    ef_limit *limits) {
    const ef_ground *ground = ef_terrain_ground(self->terrain, spot);
    uint16_t fuel = self->terrain->blocks[spot.block]->fuels[spot.within];
    feel_wind(self, spot);
    if (knows_last && self->is_air_last && ef_ground_burns_alike(ground, &self->last_ground)) {
        return false;
    }
    self->last_ground = *ground;
    self->is_air_last = true;
    *pace = self->limit_count == 0 ? pace_of(self, fuel, ground)
                                   : ef_behaviour_ranged_pace(self, fuel, ground, limits);
    return true;
}

ef_head_fire ef_behaviour_head(ef_behaviour *self, uint32_t place) {
    if (self->outlook.kind == EF_OUTLOOK_NONE) {
        return (ef_head_fire){.length_to_width = 1.0};
    }
    ef_spot spot = ef_terrain_spot(self->terrain, place);
    const ef_ground *ground = ef_terrain_ground(self->terrain, spot);
    feel_wind(self, spot);
    uint16_t fuel = self->terrain->blocks[spot.block]->fuels[spot.within];
    ef_site site = {self->air.middle_m_s * midflame_share(self, fuel, ground), self->air.from_deg,
                    ground->slope_deg, ground->aspect_deg};
    ef_head_fire head = ef_surface_head(bed_of(self, fuel), &site, self->wind_limit);
    if (self->limit_count > 0) {
        ef_behaviour_range_head(self, fuel, ground, &head);
    }
    return head;
}
