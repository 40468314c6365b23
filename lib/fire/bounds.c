#include "lib/fire/bounds.h"

#include "emberfed/grid.h"

#define TURN_RAD (2.0 * EF_PI)

/* The midflame wind of the longest ellipse. Past it, more drive is faster in every direction. */
#define LONGEST_WIND_M_S 8.493

/* Covers what an extreme that lies between two samples can add. */
#define SAMPLING_MARGIN 1e-3

/* Past these, a rim bends too much: in heading to either side, and in the length of its drives. */
#define RIM_MOST_TURN_RAD 0.9
#define RIM_MOST_RATIO 6.0

/* Between these, a dynamic fuel's herb load turns from dead to live. */
#define CURED_PERCENT 30.0
#define GREEN_PERCENT 120.0
#define HERB_STEP_PERCENT 1.0

static double lesser(double a, double b) {
    return a < b ? a : b;
}

static double greater(double a, double b) {
    return a > b ? a : b;
}

static double clamp(double value, double least, double most) {
    return lesser(greater(value, least), most);
}

/* ---- Moisture ---- */

static void take_in(ef_bed_range *self, const ef_fuel_bed *bed) {
    ef_fuel_bed *least = &self->least;
    ef_fuel_bed *most = &self->most;
    least->base_rate_m_s = lesser(least->base_rate_m_s, bed->base_rate_m_s);
    least->heat_kj_m2 = lesser(least->heat_kj_m2, bed->heat_kj_m2);
    least->most_slope_factor = lesser(least->most_slope_factor, bed->most_slope_factor);
    least->wind_limit_factor = lesser(least->wind_limit_factor, bed->wind_limit_factor);
    most->base_rate_m_s = greater(most->base_rate_m_s, bed->base_rate_m_s);
    most->heat_kj_m2 = greater(most->heat_kj_m2, bed->heat_kj_m2);
    most->most_slope_factor = greater(most->most_slope_factor, bed->most_slope_factor);
    most->wind_limit_factor = greater(most->wind_limit_factor, bed->wind_limit_factor);
    if (bed->most_slope_factor > 0.0) {
        self->rate_per_slope_cap_m_s =
            greater(self->rate_per_slope_cap_m_s, bed->base_rate_m_s / bed->most_slope_factor);
    }
}

static void take_herb(ef_bed_range *self, const ef_fuel_model *model, ef_moisture moisture,
                      double herb_percent) {
    moisture.herb_percent = herb_percent;
    ef_fuel_bed bed = ef_fuel_bed_at(model, &moisture);
    take_in(self, &bed);
}

/* More water always weakens a bed, except that curing can work either way. */
ef_bed_range ef_bed_range_of(const ef_fuel_model *model, const ef_moisture *driest,
                             const ef_moisture *dampest) {
    ef_fuel_bed first = ef_fuel_bed_at(model, driest);
    ef_bed_range range = {first, first, 0.0};
    take_in(&range, &first);
    take_herb(&range, model, *dampest, dampest->herb_percent);
    double from = greater(driest->herb_percent, CURED_PERCENT - HERB_STEP_PERCENT);
    double to = lesser(dampest->herb_percent, GREEN_PERCENT + HERB_STEP_PERCENT);
    if (!model->dynamic || from >= to) {
        return range;
    }
    for (int step = (int)(from / HERB_STEP_PERCENT); (step - 1) * HERB_STEP_PERCENT < to; step++) {
        double herb_percent = clamp(step * HERB_STEP_PERCENT, from, to);
        take_herb(&range, model, *driest, herb_percent);
        take_herb(&range, model, *dampest, herb_percent);
    }
    return range;
}

/* ---- The drive ---- */

typedef struct {
    ef_cut length;
    ef_cut heading_rad; /* from upslope */
} drive_range;

static bool holds_angle(ef_cut range_rad, double angle_rad) {
    return angle_rad + TURN_RAD * ceil((range_rad.least - angle_rad) / TURN_RAD) <= range_rad.most;
}

static void widen(ef_cut *range, double value) {
    *range = (ef_cut){lesser(range->least, value), greater(range->most, value)};
}

static double drive_length(double climb, double wind, double cosine) {
    return sqrt(greater(climb * climb + wind * wind + 2.0 * climb * wind * cosine, 0.0));
}

/* More wind turns the drive steadily towards the wind. So its heading is extreme at a corner of
 * the range, or where a wind that is weaker than the slope blows at right angles to it. */
static ef_cut headings_rad(double climb, ef_cut wind, ef_cut turn_rad, const double *cosines) {
    if (holds_angle(turn_rad, EF_PI) && wind.least <= climb && climb <= wind.most) {
        return (ef_cut){-EF_PI, EF_PI};
    }
    const double turns_rad[] = {turn_rad.least, turn_rad.most};
    const double sines[] = {sin(turn_rad.least), sin(turn_rad.most)};
    ef_cut range = {INFINITY, -INFINITY};
    for (int corner = 0; corner < 4; corner++) {
        double factor = corner < 2 ? wind.least : wind.most;
        int end = corner % 2;
        double heading_rad = atan2(factor * sines[end], climb + factor * cosines[end]);
        double laps = factor > climb ? round((turns_rad[end] - heading_rad) / TURN_RAD) : 0.0;
        widen(&range, heading_rad + laps * TURN_RAD);
        if (factor < climb) {
            double off_rad = (2 * end - 1) * asin(factor / climb);
            if (holds_angle(turn_rad, off_rad + (2 * end - 1) * EF_PI / 2.0)) {
                widen(&range, off_rad);
            }
        }
    }
    return range;
}

/* `turn_rad` is from upslope to downwind, with its middle within half a turn. */
static drive_range drives_of(double climb, ef_cut wind, ef_cut turn_rad) {
    if (climb == 0.0) {
        return (drive_range){wind, turn_rad};
    }
    if (wind.least == wind.most && turn_rad.least == turn_rad.most) {
        double cosine = cos(turn_rad.least);
        double length = drive_length(climb, wind.least, cosine);
        double heading_rad = atan2(wind.least * sin(turn_rad.least), climb + wind.least * cosine);
        return (drive_range){{length, length}, {heading_rad, heading_rad}};
    }
    const double cosines[] = {cos(turn_rad.least), cos(turn_rad.most)};
    double most_cosine = holds_angle(turn_rad, 0.0) ? 1.0 : greater(cosines[0], cosines[1]);
    double least_cosine = holds_angle(turn_rad, EF_PI) ? -1.0 : lesser(cosines[0], cosines[1]);
    double weakest = clamp(-climb * least_cosine, wind.least, wind.most);
    return (drive_range){
        {drive_length(climb, weakest, least_cosine),
         greater(drive_length(climb, wind.least, most_cosine),
                 drive_length(climb, wind.most, most_cosine))},
        headings_rad(climb, wind, turn_rad, cosines),
    };
}

/* ---- Shapes ---- */

ef_shape ef_shape_at(const ef_fuel_bed *bed, double drive) {
    ef_fuel_bed unit = *bed;
    unit.base_rate_m_s = 1.0;
    return (ef_shape){drive, 1.0 / (1.0 + drive),
                      ef_surface_ellipse(&unit, drive, 0.0, false).lean_east_s_m};
}

/* Eccentricity grows as the root of a light wind, so the samples are closest there. */
void ef_shapes_fill(ef_shapes *self, const ef_fuel_bed *bed) {
    for (int i = 0; i < EF_SHAPES; i++) {
        double share = (i + 1.0) / EF_SHAPES;
        self->at[i] = ef_shape_at(bed, ef_wind_factor(bed, LONGEST_WIND_M_S * share * share));
    }
}

/* The fires that a range of drives gives. */
typedef struct {
    ef_shape ends[2];
    const ef_shape *inner;
    const ef_shape *inner_end;
    ef_cut heading_rad;
    double least_slowness; /* in any direction, of fires that `ends` leave out; or INFINITY */
} fire_range;

static const ef_shape *first_shape_from(const ef_shapes *shapes, double drive) {
    const ef_shape *first = shapes->at;
    for (size_t count = EF_SHAPES; count > 1; count -= count / 2) {
        first += first[count / 2].drive < drive ? count / 2 : 0;
    }
    return first + (first->drive < drive);
}

static fire_range fires_of(const ef_drivers *drivers, drive_range drives) {
    const ef_bed_range *beds = drivers->beds;
    if (drivers->wind_limit) {
        drives.length.least = lesser(drives.length.least, beds->least.wind_limit_factor);
        drives.length.most = lesser(drives.length.most, beds->most.wind_limit_factor);
    }
    fire_range fires = {
        .ends = {ef_shape_at(&beds->most, drives.length.least)},
        .inner = drivers->shapes->at,
        .heading_rad = {drives.heading_rad.least + drivers->upslope_rad,
                        drives.heading_rad.most + drivers->upslope_rad},
        .least_slowness = INFINITY,
    };
    if (drives.length.most <= drives.length.least) {
        fires.ends[1] = fires.ends[0];
        fires.inner_end = fires.inner;
        return fires;
    }
    fires.ends[1] = ef_shape_at(&beds->most, drives.length.most);
    fires.inner = first_shape_from(drivers->shapes, drives.length.least);
    fires.inner_end = first_shape_from(drivers->shapes, drives.length.most);
    return fires;
}

/* `off` is 1 - cos a. Gives the least of `sign` times the slowness, times `sign` again. */
static double extreme_slowness(const fire_range *fires, double sign, double off) {
    const ef_shape *ends = fires->ends;
    double extreme = lesser(sign * (ends[0].head + off * ends[0].flank),
                            sign * (ends[1].head + off * ends[1].flank));
    if (off > 0.0 && ends[0].drive < ends[1].drive) {
        for (const ef_shape *shape = fires->inner; shape < fires->inner_end; shape++) {
            extreme = lesser(extreme, sign * (shape->head + off * shape->flank));
        }
        extreme -= SAMPLING_MARGIN * fabs(extreme);
    }
    return lesser(sign * extreme, fires->least_slowness);
}

/* ---- Limits ---- */

static void aim(ef_limit *self, double sign, ef_cut heading_rad, const ef_incline *incline) {
    double middle_rad = (heading_rad.least + heading_rad.most) / 2.0;
    double half_rad = lesser((heading_rad.most - heading_rad.least) / 2.0, EF_PI);
    double east = sign * sin(middle_rad);
    double north = sign * cos(middle_rad);
    double stretch = incline->secant - 1.0;
    double along_up = stretch * (east * incline->up_east + north * incline->up_north);
    double across_up = stretch * (north * incline->up_east - east * incline->up_north);
    self->along_east = (float)(east + along_up * incline->up_east);
    self->along_north = (float)(north + along_up * incline->up_north);
    self->across_east = (float)(north + across_up * incline->up_east);
    self->across_north = (float)(across_up * incline->up_north - east);
    self->half_cosine = (float)cos(half_rad);
    self->half_sine = (float)sin(half_rad);
    self->sign = (float)sign;
}

/* The chords meet where the lines of the weakest and the strongest drive cross. They are exact
 * unless a drive between those is more extreme. */
static ef_limit limit_of(const ef_drivers *drivers, const fire_range *fires, double sign,
                         double base_rate_m_s) {
    ef_limit limit = {.pace_s = {(float)(sign * INFINITY), (float)(sign * INFINITY)}};
    aim(&limit, sign, fires->heading_rad, &drivers->incline);
    if (base_rate_m_s <= 0.0) {
        return limit;
    }
    const ef_shape *ends = fires->ends;
    double widening = ends[1].flank - ends[0].flank;
    double gain = ends[0].head - ends[1].head;
    double knee = gain < 1.9 * widening ? greater(gain / widening, 1e-3) : 0.5;
    const double offs[] = {0.0, knee, 2.0};
    double scale_s = drivers->cell_m / base_rate_m_s;
    double from_s = scale_s * extreme_slowness(fires, sign, 0.0);
    for (int i = 0; i < 2; i++) {
        double to_s = scale_s * extreme_slowness(fires, sign, offs[i + 1]);
        double flank_s = (to_s - from_s) / (offs[i + 1] - offs[i]);
        limit.pace_s[i] = (float)(sign * (from_s + (1.0 - offs[i]) * flank_s));
        limit.lean_s[i] = (float)flank_s;
        limit.eccentricity[i] = (float)(ends[i].flank / (ends[i].head + ends[i].flank));
        from_s = to_s;
    }
    return limit;
}

ef_limit ef_limit_of_shape(const ef_drivers *drivers, double sign, double head_rate_m_s,
                           double length_to_width) {
    double eccentricity = sqrt(length_to_width * length_to_width - 1.0) / length_to_width;
    ef_shape shape = {0.0, 1.0, eccentricity / (1.0 - eccentricity)};
    fire_range fires = {
        .ends = {shape, shape}, .heading_rad = drivers->downwind_rad, .least_slowness = INFINITY};
    return limit_of(drivers, &fires, sign, head_rate_m_s);
}

/* Whether the fires along the rim change smoothly: the wind limit and the longest shape are kinks.
 */
static bool suits_rim(const ef_drivers *drivers, drive_range drives) {
    double longest = drivers->shapes->at[EF_SHAPES - 1].drive;
    return drives.length.least < drives.length.most &&
           drives.heading_rad.most - drives.heading_rad.least < 2.0 * RIM_MOST_TURN_RAD &&
           drives.length.least * RIM_MOST_RATIO > drives.length.most &&
           (drives.length.most < longest || drives.length.least > longest) &&
           !(drivers->wind_limit && drives.length.most > drivers->beds->least.wind_limit_factor);
}

/* A bed that is nearly too damp to burn caps the slope's factor, which may turn the drive any way.
 * Such a fire is slow, so the fastest limit need only allow for its head rate all round. */
void ef_limits_of(const ef_drivers *drivers, ef_limit *fastest, ef_limit *slowest) {
    const ef_bed_range *beds = drivers->beds;
    double climb = ef_slope_factor(&beds->most, drivers->incline.tangent);
    bool is_capped = beds->least.most_slope_factor < climb;
    ef_cut downwind_rad = drivers->downwind_rad;
    double half_rad = lesser((downwind_rad.most - downwind_rad.least) / 2.0, EF_PI);
    double turn_rad = remainder(downwind_rad.least + half_rad - drivers->upslope_rad, TURN_RAD);
    ef_cut turns_rad = {turn_rad - half_rad, turn_rad + half_rad};
    drive_range drives = drives_of(climb, drivers->wind_factor, turns_rad);
    fire_range fires = fires_of(drivers, drives);
    double most_drive = climb + drivers->wind_factor.most;
    if (fastest != NULL) {
        if (is_capped) {
            fires.least_slowness = beds->most.base_rate_m_s /
                                   (beds->rate_per_slope_cap_m_s * climb * (1.0 + most_drive));
        }
        *fastest = limit_of(drivers, &fires, 1.0, beds->most.base_rate_m_s);
    }
    if (slowest != NULL) {
        if (is_capped) {
            fires = fires_of(drivers, (drive_range){{0.0, most_drive}, {-EF_PI, EF_PI}});
        }
        *slowest = limit_of(drivers, &fires, -1.0, beds->least.base_rate_m_s);
    }
    if (climb > 0.0 && !is_capped && half_rad < RIM_MOST_TURN_RAD && suits_rim(drivers, drives)) {
        ef_limits_fit_rim(drivers, climb, turns_rad, fastest, slowest);
    }
}
