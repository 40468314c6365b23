/* The paper's example, through the programs. */
#include <jansson.h>
#include <math.h>
#include <string.h>

#include "tests/support/support.h"

/* Runs configs/hybrid.cfg with one override, and returns the lines of its trace. */
static json_t *trace_of(const char *override) {
    const char *out = test_format("%s/out", test_folder());
    test_result run = test_emberfed("run", test_source("configs/hybrid.cfg"), "--quiet", "--out",
                                    out, "--set", "duration=20 min", "--set", override);
    assert_status(run, 0);
    test_result trace = test_emberfed("trace", out);
    assert_status(trace, 0);
    json_t *lines = json_array();
    for (const char *line = trace.out; *line != '\0';) {
        size_t length = strcspn(line, "\n");
        require(json_array_append_new(lines, json_loadb(line, length, 0, NULL)) == 0);
        line += length + (line[length] == '\n' ? 1 : 0);
    }
    return lines;
}

static const char *text_in(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text == NULL ? "" : text;
}

static double number_in(const json_t *object, const char *key) {
    const json_t *number = json_object_get(object, key);
    require(json_is_number(number));
    return json_number_value(number);
}

static const json_t *value_of(const json_t *line) {
    return json_object_get(line, "value");
}

static bool is_from(const json_t *line, const char *port) {
    return strcmp(text_in(line, "port"), port) == 0 && strcmp(text_in(line, "to"), "recorder") != 0;
}

/* The next line after `*index` from this port. It must have the same time. */
static const json_t *next_from(const json_t *lines, size_t *index, const char *port) {
    double time_s = number_in(json_array_get(lines, *index), "time");
    const json_t *line = NULL;
    do {
        line = json_array_get(lines, ++*index);
        require(line != NULL && number_in(line, "time") == time_s);
    } while (!is_from(line, port));
    return line;
}

static const char *address_in(const json_t *change, const char *key) {
    const json_t *end = json_object_get(change, key);
    return test_format("%s.%s[%g]", text_in(end, "model"), text_in(end, "port"),
                       number_in(end, "part"));
}

static void assert_three_changes(const json_t *lines, size_t *index, const char *kind, int cell) {
    const char *expected[] = {
        test_format("%s forest.stateOut[%d] crew.cellState[0]", kind, cell),
        test_format("%s crew.ffAction[0] forest.inFireFight[%d]", kind, cell),
        test_format("%s coupling.query[0] forest.queryState[%d]", kind, cell),
    };
    for (size_t i = 0; i < 3; i++) {
        const json_t *change = value_of(next_from(lines, index, "structure"));
        assert_string_equal(test_format("%s %s %s", text_in(change, "change"),
                                        address_in(change, "from"), address_in(change, "to")),
                            expected[i]);
    }
}

static void assert_entry(const json_t *lines, size_t index, int left, int entered) {
    double microstep = number_in(json_array_get(lines, index), "microstep");
    if (left >= 0) {
        assert_three_changes(lines, &index, "remove_coupling", left);
    }
    assert_three_changes(lines, &index, "add_coupling", entered);
    const json_t *query = next_from(lines, &index, "query");
    assert_near(number_in(query, "to_part"), entered, 0.0);
    assert_near(number_in(query, "microstep"), microstep + 1, 0.0);
    const json_t *answer = next_from(lines, &index, "stateOut");
    assert_string_equal(text_in(answer, "to"), "crew");
    assert_near(number_in(value_of(answer), "cell"), entered, 0.0);
    assert_near(number_in(answer, "microstep"), microstep + 2, 0.0);
}

/* The cell of a position on the example's 30 by 30 cells of 15 m. */
static int cell_of(const json_t *position) {
    double column = fmin(floor(number_in(position, "x_m") / 15.0), 29.0);
    double row = fmax(ceil((450.0 - number_in(position, "y_m")) / 15.0) - 1.0, 0.0);
    return (int)(30.0 * row + column);
}

static void entering_a_cell_is_position_then_couplings_then_query_then_state(void **state) {
    (void)state;
    const char *methods[] = {"agents[0].movement=time", "agents[0].movement=event"};
    for (size_t method = 0; method < 2; method++) {
        json_t *lines = trace_of(methods[method]);
        int cell = -1;
        int entries = 0;
        for (size_t i = 0; i < json_array_size(lines); i++) {
            const json_t *line = json_array_get(lines, i);
            if (is_from(line, "position") && cell_of(value_of(line)) != cell) {
                assert_entry(lines, i, cell, cell_of(value_of(line)));
                cell = cell_of(value_of(line));
                entries++;
            }
        }
        require(entries > 15);
        json_decref(lines);
    }
}

static void the_crew_meets_the_fire_and_attacks_it_as_the_flames_require(void **state) {
    (void)state;
    json_t *lines = trace_of("seed=1");
    const json_t *cell = NULL;
    int direct = 0;
    int indirect = 0;
    double put_out_s = INFINITY;
    for (size_t i = 0; i < json_array_size(lines); i++) {
        const json_t *line = json_array_get(lines, i);
        if (is_from(line, "stateOut")) {
            cell = value_of(line);
            if (number_in(line, "time") == put_out_s) {
                assert_string_equal(text_in(cell, "phase"), "PHASE_BURNED");
            }
        } else if (is_from(line, "ffAction")) {
            assert_string_equal(text_in(cell, "phase"), "PHASE_BURNING");
            assert_near(number_in(line, "to_part"), number_in(cell, "cell"), 0.0);
            bool low = number_in(cell, "flame_m") < 2.4;
            assert_string_equal(text_in(value_of(line), "action"),
                                low ? "ACTION_DIRECT" : "ACTION_INDIRECT");
            ++*(low ? &direct : &indirect);
            put_out_s =
                low ? number_in(line, "time") + number_in(value_of(line), "duration_s") : INFINITY;
        }
    }
    require(direct > 0 && indirect > 0);
    json_decref(lines);
}

/* With memberships that are linear in the flame length, the effort is 1 + flame_length / 10. */
static const char LINEAR_RULES[] =
    "FUNCTION_BLOCK linear\n"
    "VAR_INPUT flame_length : REAL; END_VAR\n"
    "VAR_OUTPUT effort : REAL; END_VAR\n"
    "FUZZIFY flame_length TERM low := (0, 1) (10, 0); TERM high := (0, 0) (10, 1); END_FUZZIFY\n"
    "DEFUZZIFY effort TERM easy := 1; TERM hard := 2; METHOD : COGS; END_DEFUZZIFY\n"
    "RULEBLOCK work\n"
    "RULE 1 : IF flame_length IS low THEN effort IS easy;\n"
    "RULE 2 : IF flame_length IS high THEN effort IS hard;\n"
    "END_RULEBLOCK\n"
    "END_FUNCTION_BLOCK\n";

static void crews_with_rules_are_each_answered_by_the_fis_federate(void **state) {
    (void)state;
    json_t *lines = trace_of(
        test_format("agents[0]={ name = \"crew\"; count = 2; x = 7.5; y = 7.5; heading = 25; "
                    "speed = 2; attack_duration = 100; rules = \"%s\"; }",
                    test_write(test_folder(), "linear.fcl", LINEAR_RULES)));
    double flame_m[2] = {NAN, NAN};
    int answers[2] = {0};
    int attacks[2] = {0};
    for (size_t i = 0; i < json_array_size(lines); i++) {
        const json_t *line = json_array_get(lines, i);
        if (is_from(line, "stateOut")) {
            flame_m[number_in(line, "to_part") > 0] = number_in(value_of(line), "flame_m");
        } else if (is_from(line, "answer")) {
            assert_string_equal(text_in(line, "from"), "fis");
            answers[number_in(line, "to_part") > 0]++;
        } else if (is_from(line, "ffAction")) {
            int crew = number_in(line, "part") > 0;
            assert_int_equal(++attacks[crew], answers[crew]);
            assert_near(number_in(value_of(line), "duration_s"), 100.0 + 10.0 * flame_m[crew],
                        1e-9);
        }
    }
    require(attacks[0] > 0 && attacks[1] > 0);
    json_decref(lines);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(entering_a_cell_is_position_then_couplings_then_query_then_state),
        cmocka_unit_test(the_crew_meets_the_fire_and_attacks_it_as_the_flames_require),
        cmocka_unit_test(crews_with_rules_are_each_answered_by_the_fis_federate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
