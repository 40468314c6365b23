/* The fan's geometry, against many single paths. */
#include <math.h>

#include "emberfed/memory.h"
#include "emberfed/random.h"
#include "lib/zones/fan.h"
#include "tests/support/support.h"

enum {
    TRIALS = 60,
    STEPS = 150,
    CORNERS = 9,
};

typedef struct {
    const ef_polygon *zone;
    ef_cut distance;
    ef_cut shares[CORNERS]; /* of each edge */
} extremes;

static extremes none(const ef_polygon *zone) {
    extremes self = {zone, .distance = {INFINITY, -INFINITY}};
    for (size_t i = 0; i < CORNERS; i++) {
        self.shares[i] = self.distance;
    }
    return self;
}

static void note(extremes *self, size_t edge, double share, double distance) {
    ef_cut *shares = &self->shares[edge];
    *shares = (ef_cut){fmin(shares->least, share), fmax(shares->most, share)};
    self->distance =
        (ef_cut){fmin(self->distance.least, distance), fmax(self->distance.most, distance)};
}

static bool take(void *taker, const ef_bundle *bundle) {
    extremes *self = taker;
    for (size_t i = 0; i < 4; i++) {
        ef_segment path = bundle->paths[i / 2][i % 2];
        note(self, bundle->edge,
             ef_segment_share(ef_polygon_edge(self->zone, bundle->edge), path.to),
             ef_xy_distance(path.from, path.to));
    }
    return true;
}

static extremes sweep(const ef_polygon *zone, ef_segment source, ef_cut headings) {
    extremes found = none(zone);
    require(ef_fan_sweep(zone, source, headings, take, &found));
    return found;
}

/* One path from edge 0 of a zone that is wound anticlockwise: the nearest edge that it meets. */
static void cast(extremes *self, ef_xy start, double heading) {
    ef_xy way = {cos(heading), sin(heading)};
    if (ef_xy_cross(ef_segment_way(ef_polygon_edge(self->zone, 0)), way) <= 0.0) {
        return;
    }
    size_t nearest = 0;
    double least = INFINITY;
    double where = 0.0;
    for (size_t i = 1; i < CORNERS; i++) {
        ef_segment edge = ef_polygon_edge(self->zone, i);
        ef_xy offset = ef_xy_minus(edge.from, start);
        double turn = ef_xy_cross(way, ef_segment_way(edge));
        double distance = ef_xy_cross(offset, ef_segment_way(edge)) / turn;
        double share = ef_xy_cross(offset, way) / turn;
        if (distance > 0.0 && distance < least && share >= 0.0 && share <= 1.0) {
            nearest = i;
            least = distance;
            where = share;
        }
    }
    note(self, nearest, where, least);
}

static ef_polygon make(const double *numbers, size_t count) {
    ef_polygon zone;
    ef_error error = {0};
    assert_ok(ef_polygon_make(&zone, numbers, count, &error), error);
    return zone;
}

/* A ragged star, at map coordinates. */
static ef_polygon draw_zone(ef_random *random) {
    double numbers[2 * CORNERS];
    for (size_t i = 0; i < CORNERS; i++) {
        double angle = 2.0 * M_PI * ((double)i + ef_random_uniform(random, 0.0, 0.8)) / CORNERS;
        double radius = ef_random_uniform(random, 200.0, 1000.0);
        numbers[2 * i] = 5e5 + radius * cos(angle);
        numbers[2 * i + 1] = 5e6 + radius * sin(angle);
    }
    return make(numbers, EF_COUNT(numbers));
}

static void a_fan_holds_every_path_across_a_concave_zone_and_little_more(void **state) {
    (void)state;
    ef_random random = ef_random_stream(1, "fan");
    double excess = 0.0;
    for (int trial = 0; trial < TRIALS; trial++) {
        ef_polygon zone = draw_zone(&random);
        ef_segment entry = ef_polygon_edge(&zone, 0);
        double from = ef_random_uniform(&random, 0.01, 0.5);
        double to = trial % 5 == 0 ? from : ef_random_uniform(&random, 0.5, 0.99);
        ef_segment source = {ef_segment_at(entry, from), ef_segment_at(entry, to)};
        double first = atan2(entry.to.y - entry.from.y, entry.to.x - entry.from.x) +
                       ef_random_uniform(&random, 0.1, 2.5);
        double width = trial % 7 == 0 ? 0.0 : ef_random_uniform(&random, 0.0, 1.5);
        extremes found = sweep(&zone, source, (ef_cut){first, first + width});
        extremes seen = none(&zone);
        for (int i = 0; i <= STEPS; i++) {
            for (int j = 0; j <= STEPS; j++) {
                cast(&seen, ef_segment_at(source, (double)i / STEPS), first + width * j / STEPS);
            }
        }
        for (size_t i = 0; i < CORNERS; i++) {
            require(found.shares[i].least <= seen.shares[i].least + 1e-6);
            require(found.shares[i].most >= seen.shares[i].most - 1e-6);
        }
        double below = seen.distance.least - found.distance.least;
        double above = found.distance.most - seen.distance.most;
        require(below > -1e-4 && above > -1e-4);
        excess += (below + above) / seen.distance.most;
    }
    /* The single paths pass beside the corners, so they fall a little short of the extremes. */
    assert_near(excess / TRIALS, 0.0, 0.01);
}

static const double ELL[] = {0, 0, 200, 0, 200, 100, 100, 100, 100, 200, 0, 200};

static void a_path_goes_on_past_a_corner_that_it_grazes(void **state) {
    (void)state;
    ef_polygon zone = make(ELL, EF_COUNT(ELL));
    ef_segment start = {{150, 50}, {150, 50}};
    extremes found = sweep(&zone, start, (ef_cut){0.75 * M_PI, 0.75 * M_PI});
    assert_near(found.distance.least, 150.0 * M_SQRT2, 1e-6);
}

static void a_path_may_run_along_a_border_but_not_out_of_it(void **state) {
    (void)state;
    ef_polygon zone = make(ELL, EF_COUNT(ELL));
    ef_segment west = {{0, 20}, {0, 50}};
    extremes found = sweep(&zone, west, (ef_cut){M_PI_2, M_PI});
    assert_near(found.distance.least, 150.0, 1e-6);
    assert_near(found.distance.most, 180.0, 1e-6);
    require(isinf(sweep(&zone, west, (ef_cut){2.0, M_PI}).distance.least));
}

static void a_fan_in_every_direction_reaches_the_nearest_and_farthest_points(void **state) {
    (void)state;
    ef_polygon zone = make(ELL, EF_COUNT(ELL));
    extremes found = sweep(&zone, (ef_segment){{30, 40}, {30, 40}}, (ef_cut){1.0, 1.0 + 2 * M_PI});
    assert_near(found.distance.least, 30.0, 1e-6);
    assert_near(found.distance.most, hypot(170, 60), 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fan_holds_every_path_across_a_concave_zone_and_little_more),
        cmocka_unit_test(a_path_goes_on_past_a_corner_that_it_grazes),
        cmocka_unit_test(a_path_may_run_along_a_border_but_not_out_of_it),
        cmocka_unit_test(a_fan_in_every_direction_reaches_the_nearest_and_farthest_points),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
