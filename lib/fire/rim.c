/* On a slope, the drive's length and heading vary together, and a range of each by itself holds
 * fires that no weather gives. A step's time is extreme on the *rim* of the range of winds, and
 * along each of its four edges it is close to the parabola through the edge's ends and middle. The
 * miss is measured at the quarters, and the middle is moved to the safe side to cover it. */
#include "lib/fire/bounds.h"

/* Over an edge from -1 to 1, a cubic miss is at most this many times what it is at a quarter, times
 * 1 - x^2. */
#define MISS_TO_MARGIN 2.7
#define LEAST_MARGIN 0.003
#define MOST_MARGIN 0.15

enum {
    EDGES = 4,
    PARTS = 4, /* of an edge */
    POINTS = EDGES * PARTS,
};

/* Towards the unit vector u, a fire's slowness over its base rate is `pace - lean . u`. Vectors are
 * upslope, and to the right of that. */
typedef struct {
    double pace;
    double up;
    double right;
} ellipse;

static ellipse ellipse_of(const ef_drivers *drivers, double up, double right) {
    double drive = sqrt(up * up + right * right);
    ef_shape shape = ef_shape_at(&drivers->beds->most, drive);
    double lean = shape.flank / drive;
    return (ellipse){shape.head + shape.flank, lean * up, lean * right};
}

static void walk_rim(const ef_drivers *drivers, double climb, ef_cut turn_rad, ellipse *points) {
    static const int grid[POINTS][2] = {{0, 0}, {0, 1}, {0, 2}, {0, 3}, {0, 4}, {1, 4},
                                        {2, 4}, {3, 4}, {4, 4}, {4, 3}, {4, 2}, {4, 1},
                                        {4, 0}, {3, 0}, {2, 0}, {1, 0}};
    double winds[PARTS + 1];
    double cosines[PARTS + 1];
    double sines[PARTS + 1];
    ef_cut roots = {sqrt(drivers->wind_factor.least), sqrt(drivers->wind_factor.most)};
    for (int i = 0; i <= PARTS; i++) {
        double root = roots.least + (roots.most - roots.least) * i / PARTS;
        double angle_rad = turn_rad.least + (turn_rad.most - turn_rad.least) * i / PARTS;
        winds[i] = root * root;
        cosines[i] = cos(angle_rad);
        sines[i] = sin(angle_rad);
    }
    for (int i = 0; i < POINTS; i++) {
        double wind = winds[grid[i][0]];
        points[i] =
            ellipse_of(drivers, climb + wind * cosines[grid[i][1]], wind * sines[grid[i][1]]);
    }
}

/* How far the parabola misses a quarter, as a share of the slowness: aside or behind, and ahead. */
static ef_cut miss_at(const ellipse *near, const ellipse *middle, const ellipse *far,
                      const ellipse *quarter) {
    double pace = 0.375 * near->pace + 0.75 * middle->pace - 0.125 * far->pace - quarter->pace;
    double up = 0.375 * near->up + 0.75 * middle->up - 0.125 * far->up - quarter->up;
    double right = 0.375 * near->right + 0.75 * middle->right - 0.125 * far->right - quarter->right;
    double lean = sqrt(quarter->up * quarter->up + quarter->right * quarter->right);
    double along = (up * quarter->up + right * quarter->right) / lean;
    double across = (up * quarter->right - right * quarter->up) / lean;
    double aside = (fabs(pace) + fabs(across)) / quarter->pace;
    double behind = fabs(pace + along) / (quarter->pace + lean);
    double ahead = fabs(pace - along) / (quarter->pace - lean);
    double away = aside > behind ? aside : behind;
    return (ef_cut){away, ahead > away ? ahead : away};
}

static void put(ef_ellipses *self, int lane, const ellipse *point, const ef_incline *incline,
                double scale_s) {
    double up_s = scale_s * point->up * incline->secant;
    double right_s = scale_s * point->right;
    self->pace_s[lane] = (float)(scale_s * point->pace);
    self->lean_east_s[lane] = (float)(up_s * incline->up_east + right_s * incline->up_north);
    self->lean_north_s[lane] = (float)(up_s * incline->up_north - right_s * incline->up_east);
}

static void fit(ef_limit *limit, const ef_drivers *drivers, const ellipse *points,
                const ef_cut *misses, double base_rate_m_s) {
    double scale_s = limit->sign * drivers->cell_m / base_rate_m_s;
    limit->has_rim = base_rate_m_s > 0.0;
    for (size_t edge = 0; limit->has_rim && edge < EDGES; edge++) {
        /* No step is at its slowest straight ahead. */
        double miss = limit->sign > 0.0F ? misses[edge].most : misses[edge].least;
        double margin = LEAST_MARGIN + MISS_TO_MARGIN * miss;
        limit->has_rim = margin < MOST_MARGIN;
        put(&limit->corners, (int)edge, &points[edge * PARTS], &drivers->incline, scale_s);
        put(&limit->middles, (int)edge, &points[edge * PARTS + 2], &drivers->incline,
            scale_s * (1.0 - limit->sign * margin));
    }
}

void ef_limits_fit_rim(const ef_drivers *drivers, double climb, ef_cut turn_rad, ef_limit *fastest,
                       ef_limit *slowest) {
    ellipse points[POINTS];
    walk_rim(drivers, climb, turn_rad, points);
    ef_cut misses[EDGES];
    for (size_t edge = 0; edge < EDGES; edge++) {
        const ellipse *start = &points[edge * PARTS];
        const ellipse *end = &points[(edge + 1) * PARTS % POINTS];
        ef_cut first = miss_at(start, &start[2], end, &start[1]);
        ef_cut second = miss_at(end, &start[2], start, &start[3]);
        misses[edge] = (ef_cut){first.least > second.least ? first.least : second.least,
                                first.most > second.most ? first.most : second.most};
    }
    if (fastest != NULL) {
        fit(fastest, drivers, points, misses, drivers->beds->most.base_rate_m_s);
    }
    if (slowest != NULL) {
        fit(slowest, drivers, points, misses, drivers->beds->least.base_rate_m_s);
    }
}
