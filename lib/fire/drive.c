#include "lib/fire/drive.h"

#include <math.h>

#include "emberfed/grid.h"

#define TURN_RAD (2.0 * EF_PI)

ef_downwind ef_downwind_of(ef_cut wind_from_deg) {
    double half_rad =
        fmin((wind_from_deg.most - wind_from_deg.least) / 2.0, 180.0) * EF_RAD_PER_DEG;
    double from_rad = wind_from_deg.least * EF_RAD_PER_DEG + half_rad;
    return (ef_downwind){{{-cos(from_rad), -sin(from_rad)}, {cos(half_rad), sin(half_rad)}},
                         {cos(half_rad / 2.0), sin(half_rad / 2.0)},
                         half_rad};
}

static double dot(ef_vector a, ef_vector b) {
    return a.ahead * b.ahead + a.right * b.right;
}

static ef_vector unit(ef_vector v) {
    double length = sqrt(dot(v, v));
    return length > 0.0 ? (ef_vector){v.ahead / length, v.right / length} : (ef_vector){1.0, 0.0};
}

static bool holds(const ef_sector *self, ef_vector heading) {
    return dot(self->middle, heading) >= self->half.ahead || self->half.ahead == -1.0;
}

/* It rises with the true heading, and is within 0.08 of it, which is enough to put two in order. */
static double rough_rad(ef_vector v) {
    double size = fabs(v.ahead) + fabs(v.right);
    return size > 0.0 ? copysign(EF_PI / 2.0 * (1.0 - v.ahead / size), v.right) : 0.0;
}

/* The drives that turn furthest each way. */
typedef struct {
    ef_cut rough_rad;
    ef_vector first;
    ef_vector last;
} extremes;

static void widen(extremes *self, ef_vector drive, double heading_rad) {
    if (heading_rad < self->rough_rad.least) {
        self->rough_rad.least = heading_rad;
        self->first = drive;
    }
    if (heading_rad > self->rough_rad.most) {
        self->rough_rad.most = heading_rad;
        self->last = drive;
    }
}

/* The ends' sum finds the middle of a narrow or nearly full sector, and their difference the rest.
 */
static ef_sector sector_of(const extremes *ends) {
    double span_rad = ends->rough_rad.most - ends->rough_rad.least;
    if (span_rad >= TURN_RAD) {
        return EF_ALL_ROUND;
    }
    ef_vector first = unit(ends->first);
    ef_vector last = unit(ends->last);
    double side = span_rad < EF_PI ? 1.0 : -1.0;
    ef_vector middle =
        unit(dot(first, last) > 0.0
                 ? (ef_vector){side * (first.ahead + last.ahead), side * (first.right + last.right)}
                 : (ef_vector){last.right - first.right, first.ahead - last.ahead});
    ef_vector half = ef_turned_back(last, middle);
    return (ef_sector){middle, {half.ahead, fabs(half.right)}};
}

static ef_vector drive_of(double climb, double wind, ef_vector downwind) {
    return (ef_vector){climb + wind * downwind.ahead, wind * downwind.right};
}

/* More wind turns the drive steadily towards the wind. So its heading is extreme at a corner of
 * the range, or where a wind that is weaker than the slope blows at right angles to it. */
static ef_sector headings_of(double climb, ef_cut wind, const ef_downwind *downwind,
                             const ef_vector *edges) {
    const ef_sector *sector = &downwind->sector;
    if (holds(sector, (ef_vector){-1.0, 0.0}) && wind.least <= climb && climb <= wind.most) {
        return EF_ALL_ROUND;
    }
    double middle_rad = rough_rad(sector->middle);
    extremes ends = {.rough_rad = {INFINITY, -INFINITY}};
    for (int corner = 0; corner < 4; corner++) {
        double factor = corner < 2 ? wind.least : wind.most;
        double side = corner % 2 == 0 ? -1.0 : 1.0;
        ef_vector drive = drive_of(climb, factor, edges[corner % 2]);
        double heading_rad = rough_rad(drive);
        double lag_rad = middle_rad + side * downwind->half_rad - heading_rad;
        bool laps = factor > climb && fabs(lag_rad) > EF_PI;
        widen(&ends, drive, heading_rad + (laps ? copysign(TURN_RAD, lag_rad) : 0.0));
        if (factor < climb) {
            double share = factor / climb;
            ef_vector square_on = {-share, side * sqrt(1.0 - share * share)};
            if (holds(sector, square_on)) {
                drive = drive_of(climb, factor, square_on);
                widen(&ends, drive, rough_rad(drive));
            }
        }
    }
    return sector_of(&ends);
}

static double drive_length(double climb, double wind, double cosine) {
    double square = climb * climb + wind * wind + 2.0 * climb * wind * cosine;
    return square > 0.0 ? sqrt(square) : 0.0;
}

ef_drives ef_drives_of(double climb, ef_cut wind, const ef_downwind *downwind) {
    const ef_sector *sector = &downwind->sector;
    if (climb == 0.0) {
        return (ef_drives){wind, *sector};
    }
    if (wind.least == wind.most && downwind->half_rad == 0.0) {
        double length = drive_length(climb, wind.least, sector->middle.ahead);
        return (ef_drives){{length, length},
                           {unit(drive_of(climb, wind.least, sector->middle)), sector->half}};
    }
    const ef_vector edges[] = {ef_turned_back(sector->middle, sector->half),
                               ef_turned(sector->middle, sector->half)};
    int nearer = edges[1].ahead > edges[0].ahead;
    double most_cosine = holds(sector, (ef_vector){1.0, 0.0}) ? 1.0 : edges[nearer].ahead;
    double least_cosine = holds(sector, (ef_vector){-1.0, 0.0}) ? -1.0 : edges[1 - nearer].ahead;
    double opposed = -climb * least_cosine;
    double weakest = opposed < wind.least ? wind.least : opposed;
    double strongest = wind.least + wind.most < -2.0 * climb * most_cosine ? wind.least : wind.most;
    return (ef_drives){
        {drive_length(climb, weakest < wind.most ? weakest : wind.most, least_cosine),
         drive_length(climb, strongest, most_cosine)},
        headings_of(climb, wind, downwind, edges),
    };
}
