#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/grid.h"
#include "emberfed/memory.h"
#include "emberfed/surface.h"
#include "tests/support/support.h"

/* Reads the line after the next line break. A field that is not a number reads as 0. */
static bool next_row(const char **text, double *fields, size_t count) {
    const char *at = strchr(*text, '\n');
    if (at == NULL || at[1] == '\0') {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        fields[i] = strtod(at + 1, NULL);
        at += 1 + strcspn(at + 1, ",\n");
    }
    *text = at;
    return true;
}

static void assert_close(double actual, double expected) {
    assert_near(actual, expected, 1e-4 * expected + 1e-9);
}

static size_t check_against_behave(const char *file, bool wind_limit) {
    const char *text = test_read(test_shared(file), NULL);
    size_t rows = 0;
    for (double row[15]; next_row(&text, row, EF_COUNT(row)); rows++) {
        const ef_fuel_model *model = ef_fuel_standard((int32_t)row[0]);
        require(model != NULL);
        ef_fuel_bed bed =
            ef_fuel_bed_at(model, &(ef_moisture){row[1], row[2], row[3], row[4], row[5]});
        ef_head_fire head =
            ef_surface_head(&bed, &(ef_site){row[6], row[7], row[8], row[9]}, wind_limit);
        assert_close(head.rate_m_s * 60.0, row[10]);
        assert_close(head.intensity_kw_m, row[12]);
        assert_close(head.flame_m, row[13]);
        assert_close(head.length_to_width, row[14]);
        if (row[10] > 0.0 && row[6] + row[8] > 0.0) {
            assert_near(remainder(head.heading_deg - row[11], 360.0), 0.0, 0.51);
        }
    }
    return rows;
}

static void head_fires_match_behave(void **state) {
    (void)state;
    assert_int_equal(check_against_behave("reference/behave-surface.csv", true), 640);
}

static void head_fires_match_behave_without_the_wind_limit(void **state) {
    (void)state;
    assert_int_equal(check_against_behave("reference/behave-surface-nolimit.csv", false), 116);
}

static void standard_fuels_have_the_published_figures(void **state) {
    (void)state;
    const char *text = test_read(test_shared("reference/fuel-models.csv"), NULL);
    size_t rows = 0;
    for (double row[16]; next_row(&text, row, EF_COUNT(row)); rows++) {
        const ef_fuel_model *model = ef_fuel_standard((int32_t)row[0]);
        require(model != NULL);
        const double members[] = {
            model->dynamic,          model->load_1h_lb_ft2,          model->load_10h_lb_ft2,
            model->load_100h_lb_ft2, model->load_herb_lb_ft2,        model->load_woody_lb_ft2,
            model->sav_1h_per_ft,    model->sav_herb_per_ft,         model->sav_woody_per_ft,
            model->depth_ft,         model->dead_extinction_percent, model->heat_dead_btu_lb,
            model->heat_live_btu_lb,
        };
        for (size_t i = 0; i < EF_COUNT(members); i++) {
            assert_near(members[i], row[3 + i], 1e-7);
        }
        ef_error error = {0};
        assert_ok(ef_fuel_check(model, &error), error);
    }
    assert_int_equal(rows, 53);
    assert_null(ef_fuel_standard(14));
    assert_null(ef_fuel_unburnable(1));
    assert_string_equal(ef_fuel_unburnable(98), "open water");
}

static void sheltering_matches_behave(void **state) {
    (void)state;
    assert_near(ef_midflame_share(EF_WIND_20FT, 1.0, 0.0, 0.0), 0.362104, 1e-6);
    assert_near(ef_midflame_share(EF_WIND_20FT, 6.0, 0.0, 0.0), 0.546799, 1e-6);
    assert_near(ef_midflame_share(EF_WIND_20FT, 1.0, 0.6, 60 * 0.3048), 0.107996, 1e-6);
    assert_near(ef_midflame_share(EF_WIND_20FT, 1.0, 0.19, 20.0), 0.362104, 1e-6);
    assert_near(ef_midflame_share(EF_WIND_20FT, 1.0, 0.6, 1.8), 0.362104, 1e-6);
    assert_near(ef_midflame_share(EF_WIND_10M, 1.0, 0.0, 0.0), 0.362104 / 1.15, 1e-6);
    assert_near(ef_midflame_share(EF_WIND_MIDFLAME, 1.0, 0.6, 20.0), 1.0, 0.0);
}

static void a_senseless_custom_fuel_is_refused_with_its_member_named(void **state) {
    (void)state;
    ef_fuel_model model = *ef_fuel_standard(1);
    model.depth_ft = 0.0;
    ef_error error = {0};
    assert_false(ef_fuel_check(&model, &error));
    assert_int_equal(error.status, EF_BAD_INPUT);
    assert_contains(error.message, "depth_ft is 0");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(head_fires_match_behave),
        cmocka_unit_test(head_fires_match_behave_without_the_wind_limit),
        cmocka_unit_test(standard_fuels_have_the_published_figures),
        cmocka_unit_test(sheltering_matches_behave),
        cmocka_unit_test(a_senseless_custom_fuel_is_refused_with_its_member_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
