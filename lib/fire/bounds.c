#include "lib/fire/bounds.h"

#include "lib/fire/shape.h"

/* The midflame wind of the longest ellipse. Past it, more drive is faster in every direction. */
#define LONGEST_WIND_M_S 8.493

/* Covers what an extreme that lies between two samples can add. */
#define SAMPLING_MARGIN 1e-3

/* Past these, a rim bends too much: in heading to either side, and in the length of its drives. */
#define RIM_MOST_TURN_RAD 0.9
#define RIM_MOST_RATIO 6.0
#define RIM_LEAST_DRIVE 1e-9 /* whose square is still a float */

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

/* ---- Shapes ---- */

static void find_shapes(const ef_fuel_bed *bed, ef_cut drives, ef_shape ends[2]) {
    ef_four_shapes shapes = ef_shapes_at(bed, (ef_lanes){(float)drives.least, (float)drives.most});
    ends[0] = (ef_shape){drives.least, shapes.head[0], shapes.flank[0]};
    ends[1] = (ef_shape){drives.most, shapes.head[1], shapes.flank[1]};
}

/* Eccentricity grows as the root of a light wind, so the samples are closest there. */
static double sample_drive(const ef_fuel_bed *bed, int index) {
    double share = (index + 1.0) / EF_SHAPES;
    return ef_wind_factor(bed, LONGEST_WIND_M_S * share * share);
}

void ef_shapes_fill(ef_shapes *self, const ef_fuel_bed *bed) {
    for (int i = 0; i < EF_SHAPES; i += 2) {
        find_shapes(bed, (ef_cut){sample_drive(bed, i), sample_drive(bed, i + 1)}, &self->at[i]);
    }
}

/* The fires that a range of drives gives. */
typedef struct {
    ef_shape ends[2];
    ef_sector heading;     /* from north */
    double least_slowness; /* in any direction, of fires that `ends` leave out; or INFINITY */
} fire_range;

static const ef_shape *first_shape_from(const ef_shapes *shapes, double drive) {
    const ef_shape *first = shapes->at;
    for (size_t count = EF_SHAPES; count > 1; count -= count / 2) {
        first += first[count / 2].drive < drive ? count / 2 : 0;
    }
    return first + (first->drive < drive);
}

static ef_vector upslope_of(const ef_drivers *drivers) {
    return (ef_vector){drivers->incline.up_north, drivers->incline.up_east};
}

static void find_fires(fire_range *self, const ef_drivers *drivers, const ef_drives *drives) {
    const ef_bed_range *beds = drivers->beds;
    ef_cut length = drives->length;
    if (drivers->wind_limit) {
        length.least = lesser(length.least, beds->least.wind_limit_factor);
        length.most = lesser(length.most, beds->most.wind_limit_factor);
    }
    find_shapes(&beds->most, (ef_cut){length.least, greater(length.least, length.most)},
                self->ends);
    self->heading =
        (ef_sector){ef_turned(drives->heading.middle, upslope_of(drivers)), drives->heading.half};
    self->least_slowness = INFINITY;
}

/* `off` is 1 - cos a. Gives the least of `sign` times the slowness, times `sign` again. */
static double extreme_slowness(const ef_shapes *shapes, const fire_range *fires, double sign,
                               double off) {
    const ef_shape *ends = fires->ends;
    double extreme = lesser(sign * (ends[0].head + off * ends[0].flank),
                            sign * (ends[1].head + off * ends[1].flank));
    if (off > 0.0 && ends[0].drive < ends[1].drive) {
        for (const ef_shape *shape = first_shape_from(shapes, ends[0].drive);
             shape < shapes->at + EF_SHAPES && shape->drive < ends[1].drive; shape++) {
            extreme = lesser(extreme, sign * (shape->head + off * shape->flank));
        }
        extreme -= SAMPLING_MARGIN * fabs(extreme);
    }
    return lesser(sign * extreme, fires->least_slowness);
}

/* ---- Limits ---- */

static void aim(ef_limit *self, double sign, const ef_sector *heading, const ef_incline *incline) {
    double east = sign * heading->middle.right;
    double north = sign * heading->middle.ahead;
    double stretch = incline->secant - 1.0;
    double along_up = stretch * (east * incline->up_east + north * incline->up_north);
    double across_up = stretch * (north * incline->up_east - east * incline->up_north);
    self->along_east = (float)(east + along_up * incline->up_east);
    self->along_north = (float)(north + along_up * incline->up_north);
    self->across_east = (float)(north + across_up * incline->up_east);
    self->across_north = (float)(across_up * incline->up_north - east);
    self->half_cosine = (float)heading->half.ahead;
    self->half_sine = (float)heading->half.right;
    self->sign = (float)sign;
}

/* The chords meet where the lines of the weakest and the strongest drive cross. They are exact
 * unless a drive between those is more extreme. */
static void fit_chords(ef_limit *self, const ef_shapes *shapes, const fire_range *fires,
                       double scale_s, double head_s) {
    const ef_shape *ends = fires->ends;
    double widening = ends[1].flank - ends[0].flank;
    double gain = ends[0].head - ends[1].head;
    double knee = gain < 1.9 * widening ? greater(gain / widening, 1e-3) : 0.5;
    const double offs[] = {0.0, knee, 2.0};
    double from_s = head_s;
    for (int i = 0; i < 2; i++) {
        double to_s = scale_s * extreme_slowness(shapes, fires, self->sign, offs[i + 1]);
        double flank_s = (to_s - from_s) / (offs[i + 1] - offs[i]);
        self->pace_s[i] = (float)(self->sign * (from_s + (1.0 - offs[i]) * flank_s));
        self->lean_s[i] = (float)flank_s;
        from_s = to_s;
    }
}

/* Sets all but the rim, which has been settled. */
static void finish(ef_limit *self, const ef_drivers *drivers, const fire_range *fires, double sign,
                   double base_rate_m_s) {
    aim(self, sign, &fires->heading, &drivers->incline);
    bool spreads = base_rate_m_s > 0.0;
    double scale_s = spreads ? drivers->cell_m / base_rate_m_s : INFINITY;
    double head_s =
        spreads ? scale_s * extreme_slowness(drivers->shapes, fires, sign, 0.0) : INFINITY;
    for (int i = 0; i < 2; i++) {
        const ef_shape *end = &fires->ends[i];
        self->pace_s[i] = (float)(sign * head_s);
        self->lean_s[i] = 0.0F;
        self->eccentricity[i] = (float)(end->flank / (end->head + end->flank));
    }
    if (spreads && !self->has_rim) {
        fit_chords(self, drivers->shapes, fires, scale_s, head_s);
    }
}

ef_limit ef_limit_of_shape(const ef_drivers *drivers, double sign, double head_rate_m_s,
                           double length_to_width) {
    double eccentricity = sqrt(length_to_width * length_to_width - 1.0) / length_to_width;
    ef_shape shape = {0.0, 1.0, eccentricity / (1.0 - eccentricity)};
    fire_range fires = {{shape, shape}, drivers->downwind->sector, INFINITY};
    ef_limit limit = {.has_rim = false};
    finish(&limit, drivers, &fires, sign, head_rate_m_s);
    return limit;
}

/* Whether the fires along the rim change smoothly: the wind limit and the longest shape are kinks.
 */
static bool suits_rim(const ef_drivers *drivers, const ef_drives *drives) {
    double longest = drivers->shapes->at[EF_SHAPES - 1].drive;
    ef_cut length = drives->length;
    return length.least > RIM_LEAST_DRIVE && length.least < length.most &&
           drivers->downwind->half_rad < RIM_MOST_TURN_RAD &&
           drives->heading.half.ahead > cos(RIM_MOST_TURN_RAD) &&
           length.least * RIM_MOST_RATIO > length.most &&
           (length.most < longest || length.least > longest) &&
           !(drivers->wind_limit && length.most > drivers->beds->least.wind_limit_factor);
}

/* A bed that is nearly too damp to burn caps the slope's factor, which may turn the drive any way.
 * Such a fire is slow, so the fastest limit need only allow for its head rate all round. */
void ef_limits_of(const ef_drivers *drivers, ef_limit *fastest, ef_limit *slowest) {
    const ef_bed_range *beds = drivers->beds;
    double climb = ef_slope_factor(&beds->most, drivers->incline.tangent);
    bool is_capped = beds->least.most_slope_factor < climb;
    ef_downwind downwind = *drivers->downwind;
    downwind.sector.middle = ef_turned_back(downwind.sector.middle, upslope_of(drivers));
    ef_drives drives = ef_drives_of(climb, drivers->wind_factor, &downwind);
    fire_range fires;
    find_fires(&fires, drivers, &drives);
    bool tries_rim = climb > 0.0 && !is_capped && suits_rim(drivers, &drives);
    if (tries_rim) {
        ef_limits_fit_rim(drivers, climb, &downwind, fastest, slowest);
    }
    double most_drive = climb + drivers->wind_factor.most;
    if (fastest != NULL) {
        if (is_capped) {
            fires.least_slowness = beds->most.base_rate_m_s /
                                   (beds->rate_per_slope_cap_m_s * climb * (1.0 + most_drive));
        }
        fastest->has_rim = tries_rim && fastest->has_rim;
        finish(fastest, drivers, &fires, 1.0, beds->most.base_rate_m_s);
    }
    if (slowest != NULL) {
        if (is_capped) {
            find_fires(&fires, drivers, &(ef_drives){{0.0, most_drive}, EF_ALL_ROUND});
        }
        slowest->has_rim = tries_rim && slowest->has_rim;
        finish(slowest, drivers, &fires, -1.0, beds->least.base_rate_m_s);
    }
}
