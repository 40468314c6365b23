/* Programs on the public library, in whole runs. The map is 1200 m square, in cells of 30 m. */
#include <signal.h>
#include <string.h>

#include "emberfed/memory.h"
#include "tests/federation/runs.h"

static const char *drill_command(const char *role) {
    return test_format("command = [\"%s\", \"%s\"];", test_program("../tests/bin/test-drill"),
                       role);
}

static const char *drill_scenario(const char *settings) {
    return run_scenario(
        test_format("agents = ( { name = \"hand\"; %s %s } );", drill_command("agent"), settings));
}

static test_result run_in(const char *folder, const char *scenario) {
    return test_emberfed("run", scenario, "--out", folder, "--in-process");
}

static size_t count_of(const char *text, const char *part) {
    size_t count = 0;
    for (text = strstr(text, part); text != NULL; text = strstr(text + 1, part)) {
        count++;
    }
    return count;
}

static void the_example_scout_puts_the_fire_out_on_any_layout(void **state) {
    (void)state;
    const char *scenario = test_source("configs/scout.cfg");
    const char *apart = run_folder();
    const char *together = run_folder();
    const char *alone = run_folder();
    assert_status(test_emberfed("run", scenario, "--out", apart), 0);
    assert_status(test_emberfed("run", scenario, "--out", together, "--in-process", "--lockstep"),
                  0);
    assert_status(
        test_emberfed("run", scenario, "--out", alone, "--in-process", "--set", "agents=()"), 0);
    assert_same_results(apart, together);
    require(run_number(apart, "contained_s") > 45 * 60);
    require(run_number(apart, "burned_cells") < run_number(alone, "burned_cells"));
}

/* In still air the fire takes over an hour to leave its first cell, where the guest enters. */
static void a_guest_joins_a_paced_run_puts_the_fire_out_leaves_and_joins_again(void **state) {
    (void)state;
    const char *scenario = test_write(
        test_folder(), "paced.cfg",
        "duration = \"24 h\"; landscape = { columns = 9; rows = 9; cell = 100; fuel = 9; };\n"
        "results = { step = 10; perimeter_step = 3600; };\n"
        "weather = { wind_speed = 0; wind_from = 0; }; ignitions = ( { x = 450; y = 450; } );\n"
        "agents = ( { name = \"guest\"; external = true; optional = true; shift = 10; } );\n");
    const char *folder = run_folder();
    test_process run =
        test_start_emberfed("run", scenario, "--out", folder, "--pace", "100", "--in-process");
    const char *guest[] = {test_program("emberfed-scout"), "guest", "--connect", run_endpoint(run),
                           NULL};
    run_await_status(folder, "\"running\"");
    assert_status(test_wait(test_start(guest)), 0);
    run_await_text(run.err_path, "guest left at ");
    assert_status(test_wait(test_start(guest)), 0);
    run_signal(run.pid, SIGINT);
    test_result result = test_wait(run);
    assert_status(result, 130);
    assert_int_equal(count_of(result.err, "guest joined at "), 2);
    const char *trace = test_emberfed("trace", folder).out;
    assert_int_equal(count_of(trace, "\"action\":\"ACTION_DIRECT\""), 1);
    assert_int_equal(run_number(folder, "burned_cells"), 1);
    require(run_number(folder, "contained_s") > 20);

    const char *alone = run_folder();
    assert_status(run_in(alone, scenario), 0);
    require(run_number(alone, "burned_cells") > 9);
}

/* A 3-4-5 triangle, and the 13 cells whose centres are within two cells of a centre. */
static void a_move_takes_its_length_over_its_speed(void **state) {
    (void)state;
    const char *folder = run_folder();
    test_result result =
        run_in(folder, drill_scenario("x = 105; y = 105; start = 7; script = \"mc\"; to_x = 195; "
                                      "to_y = 225; speed = 2; sight = 60;"));
    assert_status(result, 0);
    assert_contains(result.out, "hand sees 13 cells at 82 s");
    assert_int_equal(run_number(folder, "cell_crossings"), 3 + 4);
}

static void a_stop_ends_a_move_where_the_fire_is_seen(void **state) {
    (void)state;
    test_result result = run_in(run_folder(), drill_scenario("x = 300; y = 615; script = \"mc\"; "
                                                             "to_x = 900; to_y = 615; speed = 50; "
                                                             "wary = true;"));
    assert_status(result, 0);
    assert_contains(result.out, "hand sees 1 cells at 1.80002 s"); /* 1 mm past x = 390 */
}

/* With a day to do it, the fire burns all 20 columns to the west, and none beyond. */
static void a_line_or_a_drop_across_the_map_holds_the_fire(void **state) {
    (void)state;
    for (const char *letter = "ld"; *letter != '\0'; letter++) {
        const char *folder = run_folder();
        const char *scenario = drill_scenario(test_format(
            "x = 615; y = 0; to_x = 615; to_y = 1200; speed = 20; script = \"%c\";", *letter));
        assert_status(test_emberfed("run", scenario, "--out", folder, "--in-process", "--set",
                                    "duration=\"24 h\""),
                      0);
        assert_int_equal(run_number(folder, "burned_cells"), 20 * 40);
        assert_contains(test_read(test_format("%s/agents.geojson", folder), NULL),
                        *letter == 'l' ? "\"line\"" : "\"drop\"");
    }
}

static void line_counts_its_true_length_at_any_angle(void **state) {
    (void)state;
    const char *folder = run_folder();
    assert_status(run_in(folder, drill_scenario("x = 15; y = 885; to_x = 415; to_y = 1185; "
                                                "speed = 20; script = \"l\";")),
                  0);
    assert_near(run_number(folder, "line_m"), 500.0, 0.01);
}

static void line_in_legs_shorter_than_a_cell_counts_in_full(void **state) {
    (void)state;
    const char *folder = run_folder();
    assert_status(run_in(folder, drill_scenario("x = 15; y = 885; script = \"nnnnnnnnnn\";")), 0);
    assert_near(run_number(folder, "line_m"), 80.0, 0.01);
}

/* A heat of 2.5 is low to 0.75 and high to 0.25, so the rest is 0.75 * 100 + 0.25 * 200. */
static void an_agent_acts_on_the_answer_of_its_rules(void **state) {
    (void)state;
    const char *rules = test_write(
        test_folder(), "rest.fcl",
        "FUNCTION_BLOCK r\nVAR_INPUT heat : REAL; END_VAR\nVAR_OUTPUT rest : REAL; END_VAR\n"
        "FUZZIFY heat TERM low := (0, 1) (10, 0); TERM high := (0, 0) (10, 1); END_FUZZIFY\n"
        "DEFUZZIFY rest TERM brief := 100; TERM long := 200; METHOD : COGS; END_DEFUZZIFY\n"
        "RULEBLOCK all\nRULE 1 : IF heat IS low THEN rest IS brief;\n"
        "RULE 2 : IF heat IS high THEN rest IS long;\nEND_RULEBLOCK\nEND_FUNCTION_BLOCK\n");
    test_result result = run_in(
        run_folder(),
        drill_scenario(test_format("x = 5; y = 5; script = \"?wc\"; rules = \"%s\";", rules)));
    assert_status(result, 0);
    assert_contains(result.out, "hand sees 1 cells at 125 s");
}

static const char *heard_from(const char *role) {
    const char *folder = run_folder();
    const char *scenario = test_write(
        test_folder(), "orders.cfg",
        test_format("duration = 60; federates = ( { name = \"boss\"; executive = true; %s },\n"
                    "{ name = \"hand\"; %s settings = { x_m = 1; y_m = 1; grid = { columns = 1;\n"
                    "  rows = 1; cell_m = 30; west_m = 0; north_m = 30; }; }; } );\n",
                    drill_command("boss"), drill_command(role)));
    assert_status(run_in(folder, scenario), 0);
    assert_contains(test_emberfed("trace", folder).out, "[13.0,15.0,15.0,17.0]");
    return run_text(folder, "heard");
}

static void an_order_reaches_an_agent_whose_type_has_room_for_the_callback(void **state) {
    (void)state;
    assert_string_equal(heard_from("agent"), "hand: order 7 is 3 at 15 s");
    assert_string_equal(heard_from("older"), "hand: order 7 is 5 at 15 s");
    test_result result = test_wait(
        test_start((const char *[]){test_program("../tests/bin/test-drill"), "newer", NULL}));
    assert_status(result, 2);
    assert_contains(result.err, "needs a later libemberfed");
}

static void a_plug_in_needs_no_port_but_position(void **state) {
    (void)state;
    const char *folder = run_folder();
    test_result result =
        run_in(folder, run_scenario(test_format("agents = ( { name = \"eye\"; %s } );",
                                                drill_command("watcher"))));
    assert_status(result, 0);
    assert_contains(result.err, "eye: nothing is coupled to its port ffaction");
    assert_contains(test_read(test_format("%s/agents.geojson", folder), NULL), "watcher");
}

static void a_mistake_in_a_call_ends_the_run_with_its_cause(void **state) {
    (void)state;
    static const struct {
        const char *settings;
        int status;
        const char *cause;
    } cases[] = {
        {"", 2, "it has no position"},
        {"x = 1; y = 1; script = \"m\"; to_x = -1;", 2, "ef_agent_move: (-1, 0) is off the map"},
        {"x = 1; y = 1; script = \"l\"; speed = 0;", 2, "the speed is 0"},
        {"x = 1; y = 1; speed = \"2 m/s\";", 2, "its setting speed is not a number"},
        {"x = 1; y = 1; script = \"2\";", 2, "is a second action"},
        {"x = 1; y = 1; script = \"?\";", 2, "needs rules"},
        {"x = 1; y = 1; script = \"x\";", 1, "needs `optional = true`"},
        {"x = 1; y = 1; script = \"!\";", 1, "out of water"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        test_result result = run_in(run_folder(), drill_scenario(cases[i].settings));
        assert_status(result, cases[i].status);
        assert_contains(result.err, "hand: ");
        assert_contains(result.err, cases[i].cause);
    }
}

static void a_users_weather_model_burns_as_the_same_table_does(void **state) {
    (void)state;
    const char *table =
        test_write(test_folder(), "turn.csv", "time,wind_speed,wind_from\n0,3,270\n600,3,90\n");
    const char *scenario = run_scenario("");
    const char *own = test_format("weather={command=[\"%s\"]; speed=3; turn=600}",
                                  test_program("../tests/bin/test-breeze"));
    const char *tabled = test_format("weather={file=\"%s\"}", table);
    const char *folders[] = {run_folder(), run_folder()};
    const char *maps[2];
    size_t sizes[2];
    for (size_t i = 0; i < 2; i++) {
        assert_status(test_emberfed("run", scenario, "--out", folders[i], "--in-process", "--set",
                                    i == 0 ? own : tabled),
                      0);
        maps[i] = test_read(test_format("%s/arrival.tif", folders[i]), &sizes[i]);
    }
    assert_int_equal(sizes[0], sizes[1]);
    assert_memory_equal(maps[0], maps[1], sizes[0]);
    require(run_number(folders[0], "burned_cells") > 10);
    test_result result =
        test_emberfed("ensemble", scenario, "--members", "2", "--out", run_folder(), "--set", own);
    assert_status(result, 2);
    assert_contains(result.err, "weather is a plug-in");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_example_scout_puts_the_fire_out_on_any_layout),
        cmocka_unit_test(a_guest_joins_a_paced_run_puts_the_fire_out_leaves_and_joins_again),
        cmocka_unit_test(a_move_takes_its_length_over_its_speed),
        cmocka_unit_test(a_stop_ends_a_move_where_the_fire_is_seen),
        cmocka_unit_test(a_line_or_a_drop_across_the_map_holds_the_fire),
        cmocka_unit_test(line_counts_its_true_length_at_any_angle),
        cmocka_unit_test(line_in_legs_shorter_than_a_cell_counts_in_full),
        cmocka_unit_test(an_agent_acts_on_the_answer_of_its_rules),
        cmocka_unit_test(an_order_reaches_an_agent_whose_type_has_room_for_the_callback),
        cmocka_unit_test(a_plug_in_needs_no_port_but_position),
        cmocka_unit_test(a_mistake_in_a_call_ends_the_run_with_its_cause),
        cmocka_unit_test(a_users_weather_model_burns_as_the_same_table_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
