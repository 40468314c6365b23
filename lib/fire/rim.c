/* On a slope, the drive's length and heading vary together, and a range of each by itself holds
 * fires that no weather gives. A step's time is extreme on the *rim* of the range of winds, and
 * along each of its four edges it is close to the parabola through the edge's ends and middle. The
 * miss is measured at the quarters, and the middle is moved to the safe side to cover it. */
#include "lib/fire/bounds.h"
#include "lib/fire/shape.h"

/* Over an edge from -1 to 1, a cubic miss is at most this many times what it is at a quarter, times
 * 1 - x^2. */
#define MISS_TO_MARGIN 2.7F
#define LEAST_MARGIN 0.003F
#define MOST_MARGIN 0.15F

enum {
    PARTS = 4 /* of an edge */
};

/* A point of each edge, in its own lane. Towards the unit vector u, a fire's slowness over its base
 * rate is `pace - lean . u`. Vectors are upslope, and to the right of that. */
typedef struct {
    ef_lanes pace;
    ef_lanes up;
    ef_lanes right;
} ellipses;

/* Going round the rim, the first quantity rises along the first edge, and the second along the
 * second. These give their values `part` steps along each edge. */
static ef_lanes first_at(const float *values, int part) {
    return (ef_lanes){values[part], values[PARTS], values[PARTS - part], values[0]};
}

static ef_lanes second_at(const float *values, int part) {
    return (ef_lanes){values[0], values[part], values[PARTS], values[PARTS - part]};
}

static void walk_rim(const ef_drivers *drivers, double climb, const ef_downwind *downwind,
                     ellipses points[PARTS + 1]) {
    float winds[PARTS + 1];
    float cosines[PARTS + 1];
    float sines[PARTS + 1];
    ef_cut roots = {sqrt(drivers->wind_factor.least), sqrt(drivers->wind_factor.most)};
    ef_vector heading = ef_turned_back(downwind->sector.middle, downwind->sector.half);
    for (int i = 0; i <= PARTS; i++) {
        double root = roots.least + (roots.most - roots.least) * ((double)i / PARTS);
        winds[i] = (float)(root * root);
        cosines[i] = (float)heading.ahead;
        sines[i] = (float)heading.right;
        heading = ef_turned(heading, downwind->quarter);
    }
#pragma GCC unroll 4
    for (int part = 0; part < PARTS; part++) {
        ef_lanes wind = second_at(winds, part);
        ef_lanes up = (float)climb + wind * first_at(cosines, part);
        ef_lanes right = wind * first_at(sines, part);
        ef_lanes drive = ef_lanes_root(up * up + right * right);
        ef_four_shapes shapes = ef_shapes_at(&drivers->beds->most, drive);
        ef_lanes lean = shapes.flank / drive;
        points[part] = (ellipses){shapes.head + shapes.flank, lean * up, lean * right};
    }
    points[PARTS] = (ellipses){ef_lanes_next(points->pace), ef_lanes_next(points->up),
                               ef_lanes_next(points->right)};
}

/* How far a parabola misses, as a share of the slowness. */
typedef struct {
    ef_lanes away; /* aside or behind */
    ef_lanes ahead;
} misses;

static inline misses miss_at(const ellipses *near, const ellipses *middle, const ellipses *far,
                             const ellipses *quarter) {
    ef_lanes pace = 0.375F * near->pace + 0.75F * middle->pace - 0.125F * far->pace - quarter->pace;
    ef_lanes up = 0.375F * near->up + 0.75F * middle->up - 0.125F * far->up - quarter->up;
    ef_lanes right =
        0.375F * near->right + 0.75F * middle->right - 0.125F * far->right - quarter->right;
    ef_lanes lean = ef_lanes_root(quarter->up * quarter->up + quarter->right * quarter->right);
    ef_lanes along = (up * quarter->up + right * quarter->right) / lean;
    ef_lanes across = (up * quarter->right - right * quarter->up) / lean;
    ef_lanes aside = (ef_lanes_abs(pace) + ef_lanes_abs(across)) / quarter->pace;
    ef_lanes behind = ef_lanes_abs(pace + along) / (quarter->pace + lean);
    return (misses){ef_lanes_greater(aside, behind),
                    ef_lanes_abs(pace - along) / (quarter->pace - lean)};
}

static ef_ellipses on_map(const ellipses *points, const ef_incline *incline, ef_lanes scale_s) {
    ef_lanes up_s = scale_s * points->up * (float)incline->secant;
    ef_lanes right_s = scale_s * points->right;
    float up_east = (float)incline->up_east;
    float up_north = (float)incline->up_north;
    return (ef_ellipses){scale_s * points->pace, up_s * up_east + right_s * up_north,
                         up_s * up_north - right_s * up_east};
}

static void fit(ef_limit *limit, const ef_drivers *drivers, const ellipses *points, ef_lanes miss,
                float sign, double base_rate_m_s) {
    ef_lanes margin = LEAST_MARGIN + MISS_TO_MARGIN * miss;
    ef_lane_mask fits = margin < MOST_MARGIN;
    limit->has_rim = base_rate_m_s > 0.0 && (fits[0] & fits[1] & fits[2] & fits[3]) != 0;
    if (limit->has_rim) {
        ef_lanes scale_s = ef_lanes_all(sign * (float)(drivers->cell_m / base_rate_m_s));
        limit->corners = on_map(points, &drivers->incline, scale_s);
        limit->middles =
            on_map(&points[PARTS / 2], &drivers->incline, scale_s * (1.0F - sign * margin));
    }
}

void ef_limits_fit_rim(const ef_drivers *drivers, double climb, const ef_downwind *downwind,
                       ef_limit *fastest, ef_limit *slowest) {
    ellipses points[PARTS + 1];
    walk_rim(drivers, climb, downwind, points);
    misses first = miss_at(&points[0], &points[2], &points[4], &points[1]);
    misses second = miss_at(&points[4], &points[2], &points[0], &points[3]);
    ef_lanes away = ef_lanes_greater(first.away, second.away);
    if (fastest != NULL) {
        ef_lanes any = ef_lanes_greater(away, ef_lanes_greater(first.ahead, second.ahead));
        fit(fastest, drivers, points, any, 1.0F, drivers->beds->most.base_rate_m_s);
    }
    if (slowest != NULL) { /* no step is at its slowest straight ahead */
        fit(slowest, drivers, points, away, -1.0F, drivers->beds->least.base_rate_m_s);
    }
}
