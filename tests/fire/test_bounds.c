/* The limits of a cell's rates, against crisp weathers sampled densely from the same range. */
#include <math.h>
#include <stdlib.h>

#include "lib/fire/fire.h"
#include "lib/fire/shape.h"
#include "tests/fire/scene.h"

#define ROUNDING 2e-4

enum {
    CASES = 400,
    SAMPLES = 300,
    STEPS = 64, /* the shortest, which point all round */
};

typedef struct {
    scene scene;
    ef_fuzzy_weather weather;
    ef_random random;
    uint64_t seed;
} trial;

static double uniform(trial *self, double low, double high) {
    return ef_random_uniform(&self->random, low, high);
}

static bool one_in(trial *self, uint64_t count) {
    return ef_random_below(&self->random, count) == 0;
}

static ef_interval some_range(trial *self, double least, double most, double widest) {
    double low = one_in(self, 10) ? least : uniform(self, least, most);
    return ef_interval_between(low, one_in(self, 6) ? low : low + uniform(self, 0.0, widest));
}

/* Users give round numbers, so winds blow exactly up, down and across slopes, and all round. */
static void align(trial *self) {
    static const double widths_deg[] = {0.0, 1e-9, 90.0, 180.0, 270.0, 360.0 - 1e-9, 360.0};
    self->scene.everywhere.aspect_deg = 90.0F * (float)ef_random_below(&self->random, 4);
    double low_deg = 45.0 * (double)ef_random_below(&self->random, 8);
    double width_deg = widths_deg[ef_random_below(&self->random, EF_COUNT(widths_deg))];
    self->weather.wind_from_deg = ef_interval_between(low_deg, low_deg + width_deg);
}

/* `width` is 1 for ranges that reach from calm to gale, all round, and past extinction. */
static void start(trial *self, uint64_t seed, double width, bool is_aligned) {
    *self = (trial){.random = ef_random_stream(seed, "bounds"), .seed = seed};
    int32_t fuel = 0;
    while (ef_fuel_standard(fuel) == NULL) {
        fuel = (int32_t)ef_random_below(&self->random, 205);
    }
    self->scene = scene_flat(1, 1, 30.0, fuel);
    self->scene.options.wind_limit = !one_in(self, 4);
    ef_ground *ground = &self->scene.everywhere;
    ground->slope_deg = one_in(self, 4) ? 0.0F : (float)uniform(self, 0.0, 45.0);
    ground->aspect_deg = (float)uniform(self, 0.0, 360.0);
    ground->canopy_cover = one_in(self, 3) ? 0.5F : 0.0F;
    ground->canopy_height_m = 15.0F;
    ef_fuzzy_weather *weather = &self->weather;
    weather->wind_m_s = some_range(self, 0.0, 15.0, 20.0 * width);
    weather->wind_from_deg = some_range(self, 0.0, 360.0, 420.0 * width);
    weather->dead_1h_percent = some_range(self, 2.0, 9.0, 20.0 * width);
    weather->dead_10h_percent = some_range(self, 2.0, 10.0, 20.0 * width);
    weather->dead_100h_percent = some_range(self, 2.0, 12.0, 20.0 * width);
    weather->herb_percent = some_range(self, 20.0, 110.0, 120.0 * width);
    weather->woody_percent = some_range(self, 50.0, 130.0, 120.0 * width);
    if (is_aligned) {
        align(self);
    }
    scene_start_fuzzy(&self->scene, *weather);
    (void)scene_report(&self->scene, 0, 0);
}

static const ef_pace *pace_of(const scene *s, size_t role) {
    return ef_front_pace(s->fire->roles[role], ef_terrain_place(&s->fire->terrain, 0));
}

static void check_member(const trial *self, const scene *member, ef_cut *times_s) {
    const ef_steps *steps = member->fire->terrain.steps;
    const ef_pace *crisp = pace_of(member, EF_WORKING);
    const ef_pace *fast = pace_of(&self->scene, EF_EARLIEST);
    const ef_pace *slow = pace_of(&self->scene, EF_LATEST);
    for (size_t i = 0; i < STEPS; i++) {
        const ef_step *step = &steps->all[i];
        double time_s = ef_step_time_s(step, crisp);
        if (!(ef_step_time_s(step, fast) <= time_s * (1.0 + ROUNDING) &&
              time_s <= ef_step_time_s(step, slow) * (1.0 + ROUNDING))) {
            test_fail("seed %d, step %zu: %g s is not from %g to %g", (int)self->seed, i, time_s,
                      ef_step_time_s(step, fast), ef_step_time_s(step, slow));
        }
        times_s[i] = (ef_cut){fmin(times_s[i].least, time_s), fmax(times_s[i].most, time_s)};
    }
    require(slow->heat_kj_m <= crisp->heat_kj_m * (1.0 + ROUNDING));
    require(crisp->heat_kj_m <= fast->heat_kj_m * (1.0 + ROUNDING));
}

static void check_fans(const trial *self, const scene *member) {
    const ef_steps *steps = member->fire->terrain.steps;
    const ef_pace *paces[] = {pace_of(&self->scene, EF_LATEST), pace_of(member, EF_WORKING),
                              pace_of(&self->scene, EF_EARLIEST)};
    for (size_t inner = 0; inner < 2; inner++) {
        ef_fan fan;
        ef_steps_fan(steps, paces[inner], &fan);
        for (size_t i = 0; i < fan.count; i++) {
            if (!ef_steps_in_fan(steps, paces[inner + 1], fan.steps[i])) {
                test_fail("seed %d: step %d is only in fan %zu", (int)self->seed, fan.steps[i],
                          inner);
            }
        }
    }
}

/* Returns the geometric means of the limits' times over the samples' extremes. */
static ef_cut sample(double width, bool is_aligned) {
    ef_cut logs = {0.0, 0.0};
    size_t count = 0;
    for (uint64_t seed = 0; seed < (is_aligned ? CASES / 4 : CASES); seed++) {
        trial t;
        start(&t, seed, width, is_aligned);
        scene member = t.scene;
        member.fire = NULL;
        scene_start(&member, dry_wind(0.0, 0.0));
        (void)scene_report(&member, 0, 0);
        ef_cut times_s[STEPS];
        for (size_t i = 0; i < STEPS; i++) {
            times_s[i] = (ef_cut){INFINITY, 0.0};
        }
        for (int i = 0; i < SAMPLES; i++) {
            scene_weather(&member, 0.0,
                          draw_weather(&t.weather, i % 2 == 0 ? 0.85 : 0.4, &t.random));
            check_member(&t, &member, times_s);
            if (i % 10 == 0) {
                check_fans(&t, &member);
            }
        }
        for (size_t i = 0; i < STEPS && times_s[i].most < INFINITY; i++, count++) {
            const ef_step *step = &t.scene.fire->terrain.steps->all[i];
            logs.least +=
                log(ef_step_time_s(step, pace_of(&t.scene, EF_EARLIEST)) / times_s[i].least);
            logs.most += log(ef_step_time_s(step, pace_of(&t.scene, EF_LATEST)) / times_s[i].most);
        }
        scene_free(&member);
        scene_free(&t.scene);
    }
    ef_cut means = {exp(logs.least / (double)count), exp(logs.most / (double)count)};
    print_message("fastest %.3f and slowest %.3f of the samples' times\n", means.least, means.most);
    return means;
}

static void limits_hold_every_weather_of_a_usual_range_closely(void **state) {
    (void)state;
    ef_cut means = sample(0.15, false);
    assert_true(means.least > 0.95 && means.most < 1.05);
}

static void limits_hold_every_weather_of_a_very_wide_range(void **state) {
    (void)state;
    ef_cut means = sample(1.0, false);
    assert_true(means.least > 0.8 && means.most < 1.25);
}

static void limits_hold_winds_that_are_exactly_in_line_with_the_slope(void **state) {
    (void)state;
    ef_cut means = sample(0.15, true);
    assert_true(means.least > 0.8 && means.most < 1.25);
}

static void four_shapes_at_once_are_the_surface_fires_from_calm_to_storm(void **state) {
    (void)state;
    for (int32_t fuel = 0; fuel <= UINT8_MAX; fuel++) {
        if (ef_fuel_standard(fuel) == NULL) {
            continue;
        }
        ef_fuel_bed bed = ef_fuel_bed_at(ef_fuel_standard(fuel), &(ef_moisture){0});
        bed.base_rate_m_s = 1.0;
        for (int i = 0; i <= 400; i++) {
            double drive = ef_wind_factor(&bed, 100.0 * pow(i / 400.0, 4.0));
            ef_ellipse exact = ef_surface_ellipse(&bed, drive, 0.0, false);
            ef_four_shapes shapes = ef_shapes_at(&bed, ef_lanes_all((float)drive));
            assert_near(shapes.head[i % 4], 1.0 / (1.0 + drive), 1e-6 / (1.0 + drive));
            assert_near(shapes.flank[i % 4], exact.lean_east_s_m, 1e-5 * exact.pace_s_m);
        }
    }
}

static void fitted_ellipses_are_the_surface_fires_from_calm_to_storm(void **state) {
    (void)state;
    for (int32_t fuel = 0; fuel <= UINT8_MAX; fuel++) {
        const ef_fuel_model *model = ef_fuel_standard(fuel);
        if (model == NULL) {
            continue;
        }
        ef_flanks *flanks = ef_flanks_new(model);
        require(flanks != NULL);
        ef_fuel_bed bed = ef_fuel_bed_at(model, &(ef_moisture){5.0, 6.0, 7.0, 50.0, 80.0});
        for (int i = 0; i <= 3000; i++) {
            double drive = i == 0 ? 0.0 : exp2(i / 100.0 - 15.0);
            ef_ellipse exact = ef_surface_ellipse(&bed, 0.6 * drive, -0.8 * drive, i % 3 == 0);
            ef_ellipse fitted =
                ef_flanks_ellipse(flanks, &bed, 0.6 * drive, -0.8 * drive, i % 3 == 0);
            assert_near(fitted.pace_s_m, exact.pace_s_m, 1e-11 * exact.pace_s_m);
            assert_near(fitted.lean_east_s_m, exact.lean_east_s_m, 1e-11 * exact.pace_s_m);
            assert_near(fitted.lean_north_s_m, exact.lean_north_s_m, 1e-11 * exact.pace_s_m);
        }
        free(flanks);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(limits_hold_every_weather_of_a_usual_range_closely),
        cmocka_unit_test(limits_hold_every_weather_of_a_very_wide_range),
        cmocka_unit_test(limits_hold_winds_that_are_exactly_in_line_with_the_slope),
        cmocka_unit_test(four_shapes_at_once_are_the_surface_fires_from_calm_to_storm),
        cmocka_unit_test(fitted_ellipses_are_the_surface_fires_from_calm_to_storm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
