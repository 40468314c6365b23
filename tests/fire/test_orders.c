/* A fire is the same to the last bit, in whatever order and with whatever vectors it is worked out.
 */
#include <math.h>

#include "emberfed/memory.h"
#include "emberfed/tile.h"
#include "lib/fire/fire.h"
#include "tests/fire/scene.h"

enum {
    SPELLS = 4
};

typedef enum {
    IN_SWEEPS,
    EVENT_BY_EVENT,
    ON_NARROW_VECTORS,
} manner;

typedef struct {
    int32_t side;
    int32_t patch; /* the side of the squares of like ground */
    double doubt;
    double threshold_kw_m;
    double spell_s;
} trial;

static scene ground_of(const trial *self) {
    static const int32_t fuels[] = {GRASS, 3, CHAPARRAL, 2, 104, 145, 5, ROCK};
    scene s = scene_flat(self->side, self->side, 30.0, GRASS);
    s.options.confidence = 0.3;
    s.options.threshold_kw_m = self->threshold_kw_m;
    for (int32_t i = 0; self->patch < self->side && i < self->side * self->side; i++) {
        int32_t column = i % self->side;
        int32_t row = i / self->side;
        ef_random patch =
            ef_random_stream(scene_cell(&s, column / self->patch, row / self->patch), "patch");
        ef_ground *ground = scene_ground(&s, column, row);
        ground->fuel = row % 32 == 0 ? GRASS : fuels[ef_random_below(&patch, EF_COUNT(fuels))];
        ground->slope_deg = (float)ef_random_below(&patch, 30);
        ground->aspect_deg = (float)ef_random_below(&patch, 360);
    }
    return s;
}

/* The fires start on the borders of areas, and run into each other. */
static void burn(scene *s, const trial *self, manner how) {
    for (int spell = 0; spell < SPELLS; spell++) {
        ef_fire_weather crisp = dry_wind(spell == 1 ? 0.5 : 2.0 + spell, 200.0 + 50.0 * spell);
        ef_fuzzy_weather weather = ef_weather_crisp(&crisp);
        weather.wind_m_s = ef_interval_about(crisp.wind_m_s, self->doubt);
        weather.wind_from_deg.low -= 50.0 * self->doubt;
        weather.wind_from_deg.core_low -= spell == 2 ? 10.0 * self->doubt : 0.0;
        if (spell == 0) {
            scene_start_fuzzy(s, weather);
            s->fire->terrain.steps->is_wide &= how != ON_NARROW_VECTORS;
            scene_ignite(s, 31, 32, 0.0);
            scene_ignite(s, self->side / 2, self->side / 32 * 32 - 32, 100.0);
        } else {
            scene_fuzzy_weather(s, spell * self->spell_s, weather);
        }
        double end_s = spell + 1 < SPELLS ? (spell + 1) * self->spell_s : 1e7;
        while (how == EVENT_BY_EVENT && ef_fire_next_of_any_s(s->fire) < end_s) {
            scene_run(s, ef_fire_next_of_any_s(s->fire));
        }
    }
    scene_run(s, 1e7);
}

static void compare(trial self) {
    scene first = ground_of(&self);
    scene other = ground_of(&self);
    burn(&first, &self, IN_SWEEPS);
    assert_true(first.fire->fronts->sweep.areas.count > 1);
    for (manner how = EVENT_BY_EVENT; how <= ON_NARROW_VECTORS; how++) {
        burn(&other, &self, how);
        int32_t burned = 0;
        for (int32_t i = 0; i < self.side * self.side; i++) {
            ef_cell_report a = scene_report(&first, i % self.side, i / self.side);
            ef_cell_report b = scene_report(&other, i % self.side, i / self.side);
            assert_memory_equal(&a.arrival_s, &b.arrival_s, sizeof a.arrival_s);
            require(a.burn.arrival_s == b.burn.arrival_s && a.burn.phase == b.burn.phase &&
                    a.burn.intensity_kw_m == b.burn.intensity_kw_m &&
                    a.heading_deg == b.heading_deg && a.burn.validity == b.burn.validity &&
                    a.burn.fuzzy_steps == b.burn.fuzzy_steps);
            burned += a.burn.arrival_s < INFINITY;
        }
        assert_true(burned > self.side * self.side / 3);
        assert_true(ef_fire_contained_s(first.fire) == ef_fire_contained_s(other.fire));
    }
    scene_free(&first);
    scene_free(&other);
}

static void a_crisp_fire_is_the_same_in_any_order(void **state) {
    (void)state;
    compare((trial){.side = 170, .patch = 170, .spell_s = 1500.0});
    compare((trial){.side = 110, .patch = 1, .spell_s = 1500.0});
    compare((trial){.side = 100, .patch = 7, .threshold_kw_m = 60.0, .spell_s = 900.0});
}

static void a_fuzzy_fire_is_the_same_in_any_order(void **state) {
    (void)state;
    compare((trial){.side = 64, .patch = 2, .doubt = 0.2, .spell_s = 700.0});
    compare(
        (trial){.side = 64, .patch = 64, .doubt = 0.2, .threshold_kw_m = 30.0, .spell_s = 700.0});
}

static void a_cards_times_are_those_of_each_step_alone(void **state) {
    (void)state;
    trial self = {.side = 64, .patch = 1};
    scene s = ground_of(&self);
    ef_fire_weather crisp = dry_wind(0.0, 0.0);
    ef_fuzzy_weather weather = ef_weather_crisp(&crisp);
    weather.wind_m_s = (ef_interval){1.5, 1.9, 2.1, 3.0};
    weather.wind_from_deg = ef_interval_around(40.0, 15.0);
    weather.dead_1h_percent = ef_interval_around(11.0, 2.0);
    scene_start_fuzzy(&s, weather);
    for (int32_t column = 0; column < self.side; column++) {
        if (scene_phase(&s, column, 1) == EF_UNBURNABLE) {
            continue;
        }
        uint32_t place = ef_terrain_place(&s.fire->terrain, scene_cell(&s, column, 1));
        for (size_t role = 0; role < EF_ROLE_COUNT; role++) {
            const ef_card *card = ef_front_card(s.fire->roles[role], place);
            for (size_t i = 0; i < EF_SHORT_STEPS; i++) {
                const ef_step *step = &s.fire->terrain.steps->all[i];
                require(card->times_s[i] == ef_step_time_s(step, &card->pace));
                if (role == EF_WORKING) {
                    double rate = ef_interval_defuzzify(ef_step_rates(step, &card->pace),
                                                        EF_DEFUZZIFY_EEM, 0.7);
                    assert_near(1.0 / card->times_s[i], rate, 1e-6 * rate);
                }
            }
        }
    }
    scene_free(&s);
}

static void division_by_multiplying_is_exact(void **state) {
    (void)state;
    static const uint32_t divisors[] = {1, 2, 3, 100, 3076, 65537, 44739241, INT32_MAX};
    for (size_t i = 0; i < EF_COUNT(divisors); i++) {
        uint32_t last = UINT32_MAX / divisors[i] * divisors[i];
        const uint32_t numbers[] = {0, divisors[i] - 1, divisors[i], last - 1, last, UINT32_MAX};
        for (size_t j = 0; j < EF_COUNT(numbers); j++) {
            assert_int_equal(ef_divide(numbers[j], ef_divisor_of(divisors[i])),
                             numbers[j] / divisors[i]);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_crisp_fire_is_the_same_in_any_order),
        cmocka_unit_test(a_fuzzy_fire_is_the_same_in_any_order),
        cmocka_unit_test(a_cards_times_are_those_of_each_step_alone),
        cmocka_unit_test(division_by_multiplying_is_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
