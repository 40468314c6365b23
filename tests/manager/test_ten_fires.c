/* The table of docs/manager.md. Under the sanitizers, only one of its fires. */
#include "tests/manager/fires.h"
#include "tests/support/support.h"

#ifdef __SANITIZE_ADDRESS__
static const int FIRST_FIRE = 1;
static const int FIRES = 1;
#else
static const int FIRST_FIRE = 0;
static const int FIRES = FIRE_COUNT;
#endif

static void optimise_saves_three_tenths_beats_nearest_and_has_no_crew_overrun(void **state) {
    (void)state;
    double unfought_ha = 0.0;
    double nearest_ha = 0.0;
    double optimise_ha = 0.0;
    for (int number = FIRST_FIRE; number < FIRST_FIRE + FIRES; number++) {
        fire_trial fire = fire_run(number);
        assert_near(fire.optimise.overrun, 0.0, 0.0);
        assert_near(fire.nearest.overrun, 0.0, 0.0);
        assert_near(fire.optimise.close_calls + fire.nearest.close_calls, 0.0, 0.0);
        unfought_ha += fire.unfought_ha;
        nearest_ha += fire.nearest.burned_ha;
        optimise_ha += fire.optimise.burned_ha;
    }
    assert_true(optimise_ha <= 0.7 * unfought_ha);
    assert_true(FIRES < FIRE_COUNT || optimise_ha < nearest_ha);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(optimise_saves_three_tenths_beats_nearest_and_has_no_crew_overrun),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
