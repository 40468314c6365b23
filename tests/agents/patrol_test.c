/* Unless a test says otherwise, the crew starts in cell 90 and enters cell 91 at 7.5 s. */
#include <stdlib.h>

#include "tests/agents/world.h"

#define BURNING EMBERFED__PHASE__PHASE_BURNING
#define BURNED EMBERFED__PHASE__PHASE_BURNED
#define DIRECT EMBERFED__ACTION__ACTION_DIRECT
#define INDIRECT EMBERFED__ACTION__ACTION_INDIRECT

static const char RULES[] = "\"rules\": \"crew.fcl\"";
static const ef_tag START = {0.0, 0};

static world *with_fire_ahead(const char *members, double flame_m) {
    world *w = world_new(members, 1);
    world_change(w, START, 91, BURNING, flame_m);
    return w;
}

/* Each report as "TIME ACTIVITY", with "!" if the crew is overrun. */
static void assert_reports(const world *w, const char *expected) {
    static const char *const NAMES[] = {"?", "moving", "direct", "indirect", "waiting"};
    ef_buffer text = {0};
    for (size_t i = 0; i < w->reports.count; i++) {
        const world_message *sent = &w->reports.items[i];
        ef_buffer_print(&text, "%s%g %s%s", i > 0 ? ", " : "", sent->tag.time_s,
                        NAMES[sent->report->activity], sent->report->overrun ? "!" : "");
    }
    assert_string_equal(test_format("%s", text.text), expected);
    free(text.text);
}

static const Emberfed__FireFight *assert_fight(const world *w, size_t index, double time_s,
                                               uint32_t cell, Emberfed__Action action) {
    require(index < w->fights.count);
    const world_message *sent = &w->fights.items[index];
    assert_near(sent->tag.time_s, time_s, 1e-9);
    assert_int_equal(sent->cell, cell);
    assert_int_equal(sent->fight->action, action);
    return sent->fight;
}

static void low_flames_are_attacked_directly_and_once(void **state) {
    (void)state;
    world *w = with_fire_ahead("", nextafter(2.4, 0.0));
    world_run(w, 1000.0);
    assert_int_equal(w->fights.count, 1);
    const Emberfed__FireFight *fight = assert_fight(w, 0, 7.5, 91, DIRECT);
    assert_string_equal(fight->agent, "alpha");
    assert_near(fight->duration_s, 100.0, 0.0);
    assert_reports(w, "0 moving, 7.5 direct, 107.5 moving");
    assert_near(w->reports.items[1].report->x_m, 30.0, 0.0);
    assert_near(w->reports.items[1].report->y_m, 15.0, 0.0);
    world_free(w);
}

static void high_flames_are_attacked_indirectly_for_as_long_as_the_cell_burns(void **state) {
    (void)state;
    world *w = with_fire_ahead("", 2.4);
    world_change(w, (ef_tag){150.0, 0}, 91, BURNED, 2.4);
    world_run(w, 1000.0);
    assert_int_equal(w->fights.count, 2);
    assert_near(assert_fight(w, 0, 7.5, 91, INDIRECT)->line_m, 10.0, 1e-12);
    assert_fight(w, 1, 107.5, 91, INDIRECT);
    assert_reports(w, "0 moving, 7.5 indirect!, 150 indirect, 207.5 moving");
    world_free(w);
}

static void only_burning_cells_stop_a_crew(void **state) {
    (void)state;
    for (int phase = 0; phase <= EMBERFED__PHASE__PHASE_LINE; phase++) {
        world *w = world_new("", 1);
        world_change(w, START, 91, (Emberfed__Phase)phase, 3.0);
        world_run(w, 50.0);
        bool burns = phase == BURNING || phase == EMBERFED__PHASE__PHASE_BURNING_WET;
        assert_reports(w, burns ? "0 moving, 7.5 indirect!" : "0 moving");
        assert_int_equal(w->coupled[0], burns ? 91 : 93);
        world_free(w);
    }
}

static void a_crew_that_starts_in_fire_attacks_before_it_moves(void **state) {
    (void)state;
    world *w = with_fire_ahead("\"x_m\": 30, \"heading_deg\": 270, \"start_s\": 20", 1.0);
    world_run(w, 50.0);
    assert_fight(w, 0, 20.0, 91, DIRECT);
    assert_reports(w, "20 direct");
    world_free(w);
}

static void a_state_from_the_cell_just_left_is_ignored(void **state) {
    (void)state;
    world *w = world_new("", 1);
    world_change(w, (ef_tag){7.5, 0}, 90, BURNING, 3.0);
    world_run(w, 30.0);
    assert_int_equal(w->fights.count, 0);
    assert_int_equal(w->coupled[0], 92);
    assert_reports(w, "0 moving");
    world_free(w);
}

/* The crew starts on the west border of cell 91, facing out of it. */
static void work_never_lands_on_a_cell_that_does_not_burn(void **state) {
    (void)state;
    for (uint32_t microstep = 0; microstep < 10; microstep++) {
        world *w = world_new("\"x_m\": 30, \"heading_deg\": 270", 1);
        world_change(w, (ef_tag){0.0, microstep}, 91, BURNING, 1.0);
        world_run(w, 10.0);
        if (w->coupled[0] == 91) {
            assert_fight(w, 0, 0.0, 91, DIRECT);
            assert_reports(w, microstep <= 2 ? "0 direct" : "0 moving, 0 direct");
        } else {
            require(microstep > 2);
            assert_int_equal(w->fights.count, 0);
            world_run(w, 15.0);
            assert_near(w->positions.items[w->positions.count - 1].position->x_m, 0.0, 1e-9);
        }
        world_free(w);
    }
}

static void a_stepping_crew_that_has_left_the_burning_cell_keeps_its_course(void **state) {
    (void)state;
    world *w = world_new("\"movement\": \"time\", \"step_s\": 10", 1);
    world_change(w, (ef_tag){9.0, 0}, 90, BURNING, 1.0);
    world_run(w, 19.0);
    assert_int_equal(w->fights.count, 0);
    assert_int_equal(w->positions.count, 3);
    assert_near(w->positions.items[2].position->x_m, 53.0, 1e-9);
    assert_reports(w, "0 moving");
    world_free(w);
}

static void a_cell_that_goes_out_as_the_work_ends_is_not_attacked_again(void **state) {
    (void)state;
    for (uint32_t microstep = 0; microstep <= 3; microstep++) {
        world *w = with_fire_ahead("", 3.0);
        world_change(w, (ef_tag){107.5, 0}, 91, BURNING, 3.0);
        world_change(w, (ef_tag){107.5, microstep}, 91, BURNED, 3.0);
        world_run(w, 1000.0);
        assert_int_equal(w->fights.count, 1);
        assert_reports(w, "0 moving, 7.5 indirect!, 107.5 moving");
        world_free(w);
    }
}

static void flames_that_rise_during_an_attack_overrun_the_crew(void **state) {
    (void)state;
    world *w = with_fire_ahead("", 1.0);
    world_change(w, (ef_tag){50.0, 0}, 91, BURNING, 2.5);
    world_run(w, 1000.0);
    assert_int_equal(w->fights.count, 1);
    assert_reports(w, "0 moving, 7.5 direct, 50 direct!, 107.5 moving");
    world_free(w);
}

static void rules_scale_the_duration_and_the_line_rate(void **state) {
    (void)state;
    world *w = with_fire_ahead(RULES, 3.0);
    world_run(w, 50.0);
    assert_int_equal(w->requests.count, 1);
    const Emberfed__InferenceRequest *request = w->requests.items[0].request;
    assert_string_equal(request->rules, "crew.fcl");
    const char *names[] = {"flame_length", "slope", "fuel", "fuel_load"};
    const double values[] = {3.0, 12.0, 102.0, 2.5};
    assert_int_equal(request->n_inputs, EF_COUNT(names));
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        assert_string_equal(request->inputs[i], names[i]);
        assert_near(request->values[i], values[i], 0.0);
    }
    const Emberfed__FireFight *fight = assert_fight(w, 0, 7.5, 91, INDIRECT);
    assert_near(fight->duration_s, 300.0, 1e-12);
    assert_near(fight->line_m, 10.0, 1e-12);
    world_free(w);
}

static void an_answer_about_a_fire_that_went_out_starts_nothing(void **state) {
    (void)state;
    world *w = with_fire_ahead(RULES, 1.0);
    w->answer_delay_s = 10.0;
    world_change(w, (ef_tag){12.0, 0}, 91, BURNED, 1.0);
    world_run(w, 27.0);
    assert_int_equal(w->fights.count, 0);
    assert_int_equal(w->coupled[0], 92);
    assert_reports(w, "0 moving, 7.5 waiting, 12 moving");
    world_free(w);
}

static void a_crew_asks_again_only_if_the_flames_change_before_the_answer(void **state) {
    (void)state;
    world *w = with_fire_ahead(RULES, 1.0);
    w->answer_delay_s = 10.0;
    world_change(w, (ef_tag){9.0, 0}, 91, BURNING, 1.0);
    world_change(w, (ef_tag){12.0, 0}, 91, BURNING, 2.0);
    world_run(w, 50.0);
    assert_int_equal(w->requests.count, 2);
    assert_near(assert_fight(w, 0, 22.0, 91, DIRECT)->duration_s, 200.0, 1e-12);
    world_free(w);
}

static void an_answer_with_no_usable_effort_is_bad_input(void **state) {
    (void)state;
    const double efforts[] = {0.0, -1.0, NAN, INFINITY, 1.0};
    for (size_t i = 0; i < EF_COUNT(efforts); i++) {
        world *w = with_fire_ahead(RULES, 1.0);
        w->effort_per_flame_m = efforts[i];
        w->answer_name = efforts[i] == 1.0 ? "efort" : "effort";
        assert_false(world_try(w, 50.0));
        assert_int_equal(w->error.status, EF_BAD_INPUT);
        assert_contains(w->error.message, "alpha: the rules crew.fcl give");
        world_free(w);
    }
}

static void crews_in_one_cell_each_do_their_own_work(void **state) {
    (void)state;
    world *w = with_fire_ahead("\"count\": 3, \"attack_min_s\": null, \"attack_max_s\": null", 1.0);
    world_run(w, 1000.0);
    assert_int_equal(w->fights.count, 3);
    assert_int_equal(w->reports.count, 9);
    for (size_t i = 0; i < 3; i++) {
        assert_string_equal(assert_fight(w, i, 7.5, 91, DIRECT)->agent,
                            test_format("alpha.%d", (int)w->fights.items[i].crew + 1));
        const world_message *leaves = &w->reports.items[6 + i];
        assert_near(leaves->tag.time_s, 7.5 + w->fights.items[leaves->crew].fight->duration_s, 0.0);
        require(leaves->tag.time_s > leaves[-1].tag.time_s);
    }
    world_free(w);
}

static double first_crews_track_sum(int count, uint64_t seed) {
    world *w = world_new(test_format("\"count\": %d, \"heading_deg\": null", count), seed);
    world_run(w, 500.0);
    double sum_m = 0.0;
    for (size_t i = 0; i < w->positions.count; i++) {
        sum_m += w->positions.items[i].crew == 0 ? w->positions.items[i].position->x_m : 0.0;
    }
    world_free(w);
    return sum_m;
}

static void a_crews_track_depends_on_the_seed_and_not_on_other_crews(void **state) {
    (void)state;
    require(first_crews_track_sum(2, 1) == first_crews_track_sum(4, 1));
    require(first_crews_track_sum(2, 1) != first_crews_track_sum(2, 2));
}

static void durations_and_headings_after_an_attack_are_uniform(void **state) {
    (void)state;
    const int trials = 400;
    int quadrants[4] = {0};
    double sum_s = 0.0;
    for (int seed = 0; seed < trials; seed++) {
        world *w = world_new("\"attack_min_s\": null, \"attack_max_s\": null", (uint64_t)seed);
        world_change(w, START, 90, BURNING, 1.0);
        world_run(w, 200.0);
        double duration_s = assert_fight(w, 0, 0.0, 90, DIRECT)->duration_s;
        require(duration_s >= 60.0 && duration_s <= 180.0);
        sum_s += duration_s;
        const Emberfed__Position *next = w->positions.items[2].position;
        quadrants[(next->x_m > 15.0 ? 1 : 0) + (next->y_m > 15.0 ? 2 : 0)]++;
        world_free(w);
    }
    /* Four standard errors. */
    assert_near(sum_s / trials, 120.0, 7.0);
    for (size_t i = 0; i < EF_COUNT(quadrants); i++) {
        assert_in_range(quadrants[i], 65, 135);
    }
}

/* From border to border of burning cells, half of all new headings leave a cell at once. */
static void a_map_on_fire_holds_up_neither_the_clock_nor_the_crews(void **state) {
    (void)state;
    world *w = world_new("\"count\": 4, \"x_m\": 150, \"y_m\": 150", 1);
    for (uint32_t cell = 0; cell < WORLD_CELLS; cell++) {
        world_change(w, START, cell, BURNING, 1.0);
    }
    world_run(w, 30000.0);
    for (uint32_t cell = 0; cell < WORLD_CELLS; cell++) {
        assert_int_equal(w->cells[cell].phase, BURNED);
    }
    world_free(w);
}

static void bad_settings_are_named(void **state) {
    (void)state;
    const char *cases[][2] = {
        {"\"x_m\": 301", "alpha starts at (301, 15), off the map"},
        {"\"y_m\": null", "y_m"},
        {"\"count\": 0", "count"},
        {"\"count\": 4294967297", "count"},
        {"\"tactic\": \"dance\"", "tactic: \"dance\""},
        {"\"movement\": \"hop\"", "movement: \"hop\""},
        {"\"movement\": \"time\"", "step_s"},
        {"\"speed_m_s\": -1", "speed_m_s"},
        {"\"speed_m_s\": 1e300", "speed_m_s"},
        {"\"line_rate_m_s\": null", "line_rate_m_s"},
        {"\"attack_min_s\": 101", "attack_min_s"},
        {"\"attack_min_s\": 0, \"attack_max_s\": 0", "attack_max_s"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        world *w = world_new(cases[i][0], 1);
        assert_null(w->simulator);
        assert_int_equal(w->error.status, EF_BAD_INPUT);
        assert_contains(w->error.message, cases[i][1]);
        world_free(w);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(low_flames_are_attacked_directly_and_once),
        cmocka_unit_test(high_flames_are_attacked_indirectly_for_as_long_as_the_cell_burns),
        cmocka_unit_test(only_burning_cells_stop_a_crew),
        cmocka_unit_test(a_crew_that_starts_in_fire_attacks_before_it_moves),
        cmocka_unit_test(a_state_from_the_cell_just_left_is_ignored),
        cmocka_unit_test(work_never_lands_on_a_cell_that_does_not_burn),
        cmocka_unit_test(a_stepping_crew_that_has_left_the_burning_cell_keeps_its_course),
        cmocka_unit_test(a_cell_that_goes_out_as_the_work_ends_is_not_attacked_again),
        cmocka_unit_test(flames_that_rise_during_an_attack_overrun_the_crew),
        cmocka_unit_test(rules_scale_the_duration_and_the_line_rate),
        cmocka_unit_test(an_answer_about_a_fire_that_went_out_starts_nothing),
        cmocka_unit_test(a_crew_asks_again_only_if_the_flames_change_before_the_answer),
        cmocka_unit_test(an_answer_with_no_usable_effort_is_bad_input),
        cmocka_unit_test(crews_in_one_cell_each_do_their_own_work),
        cmocka_unit_test(a_crews_track_depends_on_the_seed_and_not_on_other_crews),
        cmocka_unit_test(durations_and_headings_after_an_attack_are_uniform),
        cmocka_unit_test(a_map_on_fire_holds_up_neither_the_clock_nor_the_crews),
        cmocka_unit_test(bad_settings_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
