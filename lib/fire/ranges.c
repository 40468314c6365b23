/* The paces and head fires of a behaviour whose weather is not crisp. */
#include "lib/fire/behaviour.h"

enum {
    SUPPORT,
    CORE
};

static void renew_range(ef_behaviour *self, uint16_t fuel, size_t cut_count) {
    ef_kept_range *kept = &self->ranges[fuel];
    const ef_fuel_model *model = &self->terrain->models.items[fuel];
    ef_fuel_moisture moisture = ef_outlook_moisture(&self->outlook, model->number);
    for (size_t cut = 0; cut < cut_count; cut++) {
        ef_moisture driest = ef_moisture_corner(&moisture, cut);
        ef_moisture dampest = ef_moisture_corner(&moisture, 3 - cut);
        kept->beds[cut] = ef_bed_range_of(model, &driest, &dampest);
    }
    kept->wind_m_s.low = NAN;
    const ef_fuzzy_weather *weather = &self->outlook.weather;
    kept->expert = NULL;
    for (size_t i = 0; weather->expert_fuels != NULL && i < weather->expert_fuel_count; i++) {
        if (weather->expert_fuels[i].fuel == model->number) {
            kept->expert = &weather->expert_fuels[i];
        }
    }
    if (kept->epoch == 0) {
        ef_fuel_bed dry = ef_fuel_bed_at(model, &(ef_moisture){0});
        ef_shapes_fill(&kept->shapes, &dry);
    }
    kept->epoch = self->epoch;
}

static const ef_kept_range *range_of(ef_behaviour *self, uint16_t fuel, size_t cut_count) {
    ef_kept_range *kept = &self->ranges[fuel];
    if (kept->epoch != self->epoch) {
        renew_range(self, fuel, cut_count);
    }
    if (!ef_is_same_interval(kept->wind_m_s, self->air.speed_m_s)) {
        kept->wind_m_s = self->air.speed_m_s;
        for (size_t cut = 0; cut < cut_count; cut++) {
            const ef_fuel_bed *bed = &kept->beds[cut].most;
            ef_cut wind_m_s = ef_interval_cut(kept->wind_m_s, (double)cut);
            kept->open_wind_factors[cut] =
                (ef_cut){ef_wind_factor(bed, wind_m_s.least), ef_wind_factor(bed, wind_m_s.most)};
        }
    }
    return kept;
}

static ef_drivers drivers_of(const ef_behaviour *self, const ef_kept_range *range, size_t cut,
                             ef_incline incline, double shelter) {
    ef_cut open = range->open_wind_factors[cut];
    return (ef_drivers){
        .beds = &range->beds[cut],
        .shapes = &range->shapes,
        .wind_factor = {open.least * shelter, open.most * shelter},
        .downwind = &self->air.downwinds[cut],
        .incline = incline,
        .cell_m = self->terrain->grid.cell_m,
        .wind_limit = self->wind_limit,
    };
}

/* Expert spread has one shape, so only its head rate and its heading range. */
static void expert_limits(const ef_behaviour *self, const ef_kept_range *range, size_t cut,
                          const ef_ground *ground, const ef_drivers *drivers,
                          ef_limit *const *limits) {
    long slope = lroundf(ground->slope_deg / EF_SLOPE_CLASS_DEG);
    ef_interval drives =
        range->expert == NULL
            ? ef_crisp(0.0)
            : range->expert
                  ->drives_m_s[slope >= 0 && slope < EF_SLOPE_CLASSES ? slope
                                                                      : EF_SLOPE_CLASSES - 1];
    ef_cut drive = ef_interval_cut(drives, fmax((double)cut, self->outlook.alpha));
    ef_cut share = ef_interval_cut(self->outlook.weather.expert_share, (double)cut);
    const double rates_m_s[] = {
        drivers->beds->most.heat_kj_m2 > 0.0 ? share.most * drive.most : 0.0,
        drivers->beds->least.heat_kj_m2 > 0.0 ? share.least * drive.least : 0.0,
    };
    for (int i = 0; i < 2; i++) {
        if (limits[i] != NULL) {
            *limits[i] = ef_limit_of_shape(drivers, 1.0 - 2.0 * i, rates_m_s[i],
                                           self->expert_length_to_width);
        }
    }
}

static double heat_kj_m2(const ef_behaviour *self, const ef_kept_range *range) {
    const ef_bed_range *beds = range->beds;
    if (self->outlook.kind != EF_OUTLOOK_BLENDED) {
        return self->outlook.kind != EF_OUTLOOK_SLOWEST ? beds->most.heat_kj_m2
                                                        : beds->least.heat_kj_m2;
    }
    ef_interval heat = ef_interval_from_cuts(
        (ef_cut){beds[SUPPORT].least.heat_kj_m2, beds[SUPPORT].most.heat_kj_m2},
        (ef_cut){beds[CORE].least.heat_kj_m2, beds[CORE].most.heat_kj_m2});
    return ef_interval_defuzzify(heat, EF_DEFUZZIFY_EEM, self->quantile);
}

ef_pace ef_behaviour_ranged_pace(ef_behaviour *self, uint16_t fuel, const ef_ground *ground,
                                 ef_limit *limits) {
    ef_outlook_kind kind = self->outlook.kind;
    size_t cut_count = kind == EF_OUTLOOK_BLENDED ? 2 : 1;
    const ef_kept_range *range = range_of(self, fuel, cut_count);
    double shelter = ef_behaviour_wind_factor(self, fuel, ground);
    ef_incline incline = ef_behaviour_incline(self, ground);
    for (size_t cut = 0; cut < cut_count; cut++) {
        ef_drivers drivers = drivers_of(self, range, cut, incline, shelter);
        ef_limit *ends[] = {&limits[cut], NULL}; /* the fastest and the slowest */
        if (kind == EF_OUTLOOK_BLENDED) {
            ends[1] = &limits[EF_BLEND_LIMITS - 1 - cut];
        } else if (kind == EF_OUTLOOK_SLOWEST) {
            ends[0] = NULL;
            ends[1] = limits;
        }
        if (self->expert_length_to_width > 0.0) {
            expert_limits(self, range, cut, ground, &drivers, ends);
        } else if (cut == CORE && self->has_peak) {
            ef_limits_of(&drivers, ends[0], NULL);
            *ends[1] = *ends[0];
        } else {
            ef_limits_of(&drivers, ends[0], ends[1]);
        }
    }
    return (ef_pace){
        .limits = limits,
        .limit_count = self->limit_count,
        .quantile = self->quantile,
        .has_peak = self->has_peak,
        .rise_east = incline.tangent * incline.up_east,
        .rise_north = incline.tangent * incline.up_north,
        .heat_kj_m = heat_kj_m2(self, range) * self->terrain->grid.cell_m,
    };
}

/* The heading and the shape are those of the middle of the core. */
void ef_behaviour_range_head(ef_behaviour *self, uint16_t fuel, const ef_ground *ground,
                             ef_head_fire *head) {
    ef_limit limits[EF_BLEND_LIMITS];
    ef_pace pace = ef_behaviour_ranged_pace(self, fuel, ground, limits);
    double cells_per_s = 1.0 / ef_limit_head_s(limits);
    if (pace.limit_count == EF_BLEND_LIMITS) {
        ef_interval rate = ef_interval_from_cuts(
            (ef_cut){1.0 / ef_limit_head_s(&limits[3]), cells_per_s},
            (ef_cut){1.0 / ef_limit_head_s(&limits[2]), 1.0 / ef_limit_head_s(&limits[1])});
        cells_per_s = ef_interval_defuzzify(rate, EF_DEFUZZIFY_EEM, self->quantile);
    }
    if (self->expert_length_to_width > 0.0) {
        head->heading_deg = fmod(fmod(self->air.from_deg, 360.0) + 540.0, 360.0);
        head->length_to_width = self->expert_length_to_width;
    }
    head->rate_m_s = cells_per_s * self->terrain->grid.cell_m;
    head->intensity_kw_m = cells_per_s * pace.heat_kj_m;
    head->flame_m = ef_flame_m(head->intensity_kw_m);
}
