/* The equations work in feet, pounds, minutes and Btu, with moistures as fractions. */
#include "emberfed/surface.h"

#include <math.h>
#include <stddef.h>

#include "emberfed/grid.h"
#include "emberfed/memory.h"
#include "lib/fire/shape.h"

#define M_PER_FT 0.3048
#define M_S_PER_FT_MIN (M_PER_FT / 60.0)
#define KW_M_PER_BTU_FT_S 3.46414
#define PARTICLE_LB_FT3 32.0
#define TOTAL_MINERALS 0.0555
#define EFFECTIVE_MINERALS 0.01
#define SAV_10H_PER_FT 109.0
#define SAV_100H_PER_FT 30.0
#define WIND_10M_PER_20FT 1.15

typedef struct {
    double load;
    double sav;
    double moisture;
} particle;

/* The dead or the live part of a bed. Sums "by area" are weighted by load times SAV. */
typedef struct {
    double load;
    double area;
    double sav_by_area;
    double heat_sink_by_area;
    double moisture;
    double net_load;
    double fine_load;
    double fine_water;
} category;

static int size_class(double sav) {
    static const double starts[] = {1200.0, 192.0, 96.0, 48.0, 16.0};
    int found = 0;
    for (size_t i = 0; i < EF_COUNT(starts); i++) {
        found += sav < starts[i];
    }
    return found;
}

static double area_of_class(const particle *particles, size_t count, double sav) {
    double area = 0.0;
    for (size_t i = 0; i < count; i++) {
        if (size_class(particles[i].sav) == size_class(sav)) {
            area += particles[i].load * particles[i].sav;
        }
    }
    return area;
}

static category sum_up(const particle *particles, size_t count, double fineness) {
    category sum = {0};
    for (size_t i = 0; i < count; i++) {
        particle p = particles[i];
        if (p.load <= 0.0) {
            continue;
        }
        double area = p.load * p.sav;
        double fine_load = p.load * exp(-fineness / p.sav);
        sum.load += p.load;
        sum.area += area;
        sum.sav_by_area += area * p.sav;
        sum.heat_sink_by_area += area * exp(-138.0 / p.sav) * (250.0 + 1116.0 * p.moisture);
        sum.moisture += area * p.moisture;
        sum.net_load += area_of_class(particles, count, p.sav) * p.load;
        sum.fine_load += fine_load;
        sum.fine_water += fine_load * p.moisture;
    }
    if (sum.area > 0.0) {
        sum.moisture /= sum.area;
        sum.net_load *= (1.0 - TOTAL_MINERALS) / sum.area;
    }
    return sum;
}

static double cured_share(const ef_fuel_model *model, double herb_moisture) {
    if (!model->dynamic || herb_moisture > 1.2) {
        return 0.0;
    }
    return herb_moisture < 0.3 ? 1.0 : 1.333 - 1.11 * herb_moisture;
}

static double damping(double moisture, double extinction) {
    double q = moisture / extinction;
    return q >= 1.0 ? 0.0 : fmax(0.0, 1.0 - 2.59 * q + 5.11 * q * q - 3.52 * q * q * q);
}

/* The heat that a square foot can give, in Btu. */
static double damped_heat(const ef_fuel_model *model, const category *dead, const category *live) {
    double dead_extinction = model->dead_extinction_percent / 100.0;
    double live_extinction = dead_extinction;
    if (live->fine_load > 0.0) {
        double dry_load = dead->fine_load - dead->fine_water / dead_extinction;
        live_extinction = fmax(dead_extinction, 2.9 * dry_load / live->fine_load - 0.226);
    }
    return 0.174 * pow(EFFECTIVE_MINERALS, -0.19) *
           (dead->net_load * model->heat_dead_btu_lb * damping(dead->moisture, dead_extinction) +
            live->net_load * model->heat_live_btu_lb * damping(live->moisture, live_extinction));
}

ef_fuel_bed ef_fuel_bed_at(const ef_fuel_model *model, const ef_moisture *moisture) {
    double cured = cured_share(model, moisture->herb_percent / 100.0) * model->load_herb_lb_ft2;
    const particle dead_particles[] = {
        {model->load_1h_lb_ft2, model->sav_1h_per_ft, moisture->dead_1h_percent / 100.0},
        {model->load_10h_lb_ft2, SAV_10H_PER_FT, moisture->dead_10h_percent / 100.0},
        {model->load_100h_lb_ft2, SAV_100H_PER_FT, moisture->dead_100h_percent / 100.0},
        {cured, model->sav_herb_per_ft, moisture->dead_1h_percent / 100.0},
    };
    const particle live_particles[] = {
        {model->load_herb_lb_ft2 - cured, model->sav_herb_per_ft, moisture->herb_percent / 100.0},
        {model->load_woody_lb_ft2, model->sav_woody_per_ft, moisture->woody_percent / 100.0},
    };
    category dead = sum_up(dead_particles, EF_COUNT(dead_particles), 138.0);
    category live = sum_up(live_particles, EF_COUNT(live_particles), 500.0);
    double area = dead.area + live.area;
    if (area <= 0.0) {
        return (ef_fuel_bed){.wind_scale = 1.0, .wind_power = 1.0};
    }

    double sav = (dead.sav_by_area + live.sav_by_area) / area;
    double density = (dead.load + live.load) / model->depth_ft;
    double packing = density / PARTICLE_LB_FT3;
    double relative_packing = packing / (3.348 * pow(sav, -0.8189));
    double a = 133.0 * pow(sav, -0.7913);
    double velocity = pow(sav, 1.5) / (495.0 + 0.0594 * pow(sav, 1.5)) * pow(relative_packing, a) *
                      exp(a * (1.0 - relative_packing));
    double reaction = velocity * damped_heat(model, &dead, &live);
    double flux = exp((0.792 + 0.681 * sqrt(sav)) * (packing + 0.1)) / (192.0 + 0.2595 * sav);
    double heat_sink = density * (dead.heat_sink_by_area + live.heat_sink_by_area) / area;
    double residence_min = 384.0 / sav;
    double wind_power = 0.02526 * pow(sav, 0.54);
    double wind_scale =
        7.47 * exp(-0.133 * pow(sav, 0.55)) * pow(relative_packing, -0.715 * exp(-0.000359 * sav));
    return (ef_fuel_bed){
        .base_rate_m_s = reaction * flux / heat_sink * M_S_PER_FT_MIN,
        .heat_kj_m2 = reaction * residence_min * KW_M_PER_BTU_FT_S / M_PER_FT,
        .wind_scale = wind_scale * pow(M_S_PER_FT_MIN, -wind_power),
        .wind_power = wind_power,
        .slope_scale = 5.275 * pow(packing, -0.3),
        .most_slope_factor = 0.9 * reaction,
        .wind_limit_m_s = 0.9 * reaction * M_S_PER_FT_MIN,
        .wind_limit_factor = wind_scale * pow(0.9 * reaction, wind_power),
    };
}

double ef_wind_factor(const ef_fuel_bed *bed, double midflame_m_s) {
    return bed->wind_scale * pow(midflame_m_s, bed->wind_power);
}

double ef_slope_factor(const ef_fuel_bed *bed, double tan_slope) {
    return fmin(bed->slope_scale * tan_slope * tan_slope, bed->most_slope_factor);
}

typedef struct {
    double rate_m_s;
    double length_to_width;
} head_run;

/* `factor` is the length of the wind and slope factors' sum. */
static head_run run_of(const ef_fuel_bed *bed, double factor, bool wind_limit) {
    bool limited = wind_limit && factor > bed->wind_limit_factor;
    double wind_m_s =
        limited ? bed->wind_limit_m_s : pow(factor / bed->wind_scale, 1.0 / bed->wind_power);
    double mph = wind_m_s / EF_M_S_PER_MPH;
    double ratio = EF_SHAPE_RISE * exp(EF_SHAPE_RISE_PER_MPH * mph) +
                   EF_SHAPE_FALL * exp(EF_SHAPE_FALL_PER_MPH * mph) - EF_SHAPE_OFFSET;
    return (head_run){bed->base_rate_m_s * (1.0 + (limited ? bed->wind_limit_factor : factor)),
                      fmax(1.0, fmin(ratio, EF_MOST_LENGTH_TO_WIDTH))};
}

ef_head_fire ef_surface_head(const ef_fuel_bed *bed, const ef_site *site, bool wind_limit) {
    double wind = ef_wind_factor(bed, site->midflame_m_s);
    double slope = ef_slope_factor(bed, tan(site->slope_deg * EF_RAD_PER_DEG));
    double turn_rad = (site->wind_from_deg - site->aspect_deg) * EF_RAD_PER_DEG;
    double upslope = slope + wind * cos(turn_rad);
    double across = wind * sin(turn_rad);
    double factor = hypot(upslope, across);
    double off_upslope_deg = factor > 0.0 ? atan2(across, upslope) / EF_RAD_PER_DEG : 0.0;
    double heading_deg = fmod(site->aspect_deg + 180.0 + off_upslope_deg, 360.0);
    head_run run = run_of(bed, factor, wind_limit);
    double intensity_kw_m = run.rate_m_s * bed->heat_kj_m2;
    return (ef_head_fire){
        .rate_m_s = run.rate_m_s,
        .heading_deg = fmod(heading_deg + 360.0, 360.0),
        .length_to_width = run.length_to_width,
        .intensity_kw_m = intensity_kw_m,
        .flame_m = ef_flame_m(intensity_kw_m),
    };
}

ef_ellipse ef_surface_ellipse(const ef_fuel_bed *bed, double east, double north, bool wind_limit) {
    if (bed->base_rate_m_s <= 0.0) {
        return (ef_ellipse){INFINITY, 0.0, 0.0};
    }
    double factor = sqrt(east * east + north * north);
    head_run run = run_of(bed, factor, wind_limit);
    double eccentricity =
        sqrt(run.length_to_width * run.length_to_width - 1.0) / run.length_to_width;
    double pace_s_m = 1.0 / (run.rate_m_s * (1.0 - eccentricity));
    double lean = factor > 0.0 ? pace_s_m * eccentricity / factor : 0.0;
    return (ef_ellipse){pace_s_m, lean * east, lean * north};
}

double ef_flame_m(double intensity_kw_m) {
    return 0.45 * M_PER_FT * pow(intensity_kw_m / KW_M_PER_BTU_FT_S, 0.46);
}

/* The logarithmic wind profile, from the top of the vegetation to 20 ft above it. */
static double wind_profile(double height_ft) {
    return log((20.0 + 0.36 * height_ft) / (0.13 * height_ft));
}

double ef_midflame_share(ef_wind_height height, double fuel_depth_ft, double canopy_cover,
                         double canopy_height_m) {
    if (height == EF_WIND_MIDFLAME) {
        return 1.0;
    }
    double crown_fill = canopy_cover * EF_PI / 12.0;
    double canopy_ft = canopy_height_m / M_PER_FT;
    double share = crown_fill < 0.05 || canopy_ft < 6.0
                       ? 1.83 / wind_profile(fuel_depth_ft)
                       : 0.555 / (sqrt(crown_fill * canopy_ft) * wind_profile(canopy_ft));
    return height == EF_WIND_10M ? share / WIND_10M_PER_20FT : share;
}
