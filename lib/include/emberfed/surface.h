/* Rothermel's surface fire model, as the US Forest Service's Behave computes it. */
#ifndef EMBERFED_SURFACE_H
#define EMBERFED_SURFACE_H

#include <stdbool.h>

#include "emberfed/fuel.h"

/* Of dry weight. None may be negative. */
typedef struct {
    double dead_1h_percent;
    double dead_10h_percent;
    double dead_100h_percent;
    double herb_percent;
    double woody_percent;
} ef_moisture;

/* A fuel model at one moisture: all that depends on neither wind nor slope. */
typedef struct {
    double base_rate_m_s; /* on flat ground in still air; 0 if it is too damp to burn */
    double heat_kj_m2;    /* of the flaming front; times a rate, it is the fireline intensity */
    double wind_scale;    /* the wind factor is wind_scale * (midflame wind in m/s)^wind_power */
    double wind_power;
    double slope_scale; /* the slope factor is slope_scale * tan(slope)^2 */
    double most_slope_factor;
    double wind_limit_m_s;
    double wind_limit_factor; /* the wind factor at that wind */
} ef_fuel_bed;

/* The wind and the ground where a fire burns. */
typedef struct {
    double midflame_m_s;
    double wind_from_deg;
    double slope_deg;  /* from 0, and under 90 */
    double aspect_deg; /* downhill */
} ef_site;

/* Fire behaviour at the head of a surface fire. Rates run along the ground. */
typedef struct {
    double rate_m_s;
    double heading_deg; /* where it runs to, in [0, 360); upslope if nothing drives it */
    double length_to_width;
    double intensity_kw_m;
    double flame_m;
} ef_head_fire;

/* A fire's shape: an ellipse with the ignition at its rear focus. Towards the unit vector u, the
 * fire's slowness in s/m is `pace_s_m - lean . u`, so a step v takes `pace_s_m |v| - lean . v`. */
typedef struct {
    double pace_s_m; /* at right angles to the heading; INFINITY if it cannot spread */
    double lean_east_s_m;
    double lean_north_s_m;
} ef_ellipse;

typedef enum {
    EF_WIND_20FT,
    EF_WIND_10M,
    EF_WIND_MIDFLAME,
} ef_wind_height;

/* `model` is a standard one, or has passed ef_fuel_check(). */
ef_fuel_bed ef_fuel_bed_at(const ef_fuel_model *model, const ef_moisture *moisture);

ef_head_fire ef_surface_head(const ef_fuel_bed *bed, const ef_site *site, bool wind_limit);

/* The same in pieces, for callers that share them between cells. The wind factor points downwind
 * and the slope factor upslope; `east` and `north` are the parts of their sum. */
double ef_wind_factor(const ef_fuel_bed *bed, double midflame_m_s);
double ef_slope_factor(const ef_fuel_bed *bed, double tan_slope);
ef_ellipse ef_surface_ellipse(const ef_fuel_bed *bed, double east, double north, bool wind_limit);

/* Byram's flame length for a fireline intensity. */
double ef_flame_m(double intensity_kw_m);

/* The midflame wind's share of a wind measured at `height`. `canopy_cover` is from 0 to 1. */
double ef_midflame_share(ef_wind_height height, double fuel_depth_ft, double canopy_cover,
                         double canopy_height_m);

#endif
