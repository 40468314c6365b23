#include <locale.h>
#include <string.h>

#include "emberfed/files.h"
#include "emberfed/memory.h"
#include "tests/scenario/fixture.h"

/* A federate of an unknown kind gets its settings just as they were read. */
static json_t *read_settings(const char *text) {
    test_load(test_format(
        "duration = 1; federates = ({ name = \"a\"; kind = \"k\"; settings = {%s}; });", text));
    return test_settings("a");
}

static void arrays_may_mix_types_and_end_with_a_comma(void **state) {
    (void)state;
    assert_json(read_settings("a = [2.5, 3, \"4 m\",]; b = ({ c = 1, }, [], ); d : TRUE e = -.5e1"),
                "{'a': [2.5, 3, '4 m'], 'b': [{'c': 1}, []], 'd': true, 'e': -5}");
}

static void whole_numbers_do_not_wrap(void **state) {
    (void)state;
    assert_json(read_settings("a = 3000000000; b = 0xFFFFFFFF; c = 010; d = -5L;"),
                "{'a': 3000000000, 'b': 4294967295, 'c': 10, 'd': -5}");
    const ef_plan *plan = ef_scenario_plan(test_load(FIRE "seed = 9007199254740993;"));
    assert_true(plan->seed == 9007199254740993U);
    assert_contains(test_refusal(FIRE "seed = 99999999999999999999;"),
                    "ridge.cfg:5: seed: 99999999999999999999 is too large");
    assert_contains(test_refusal(FIRE "timeout = 1e999;"), "timeout: 1e999 is too large");
}

static void a_backslash_stays_a_backslash(void **state) {
    (void)state;
    json_t *settings = read_settings("a = \"C:\\new\\x41\"; b = \"a \\\"b\\\" # \\\\\" \"/*\";");
    assert_string_equal(json_string_value(json_object_get(settings, "a")), "C:\\new\\x41");
    assert_string_equal(json_string_value(json_object_get(settings, "b")), "a \"b\" # \\/*");
}

static void marks_line_ends_and_a_last_comment_do_no_harm(void **state) {
    (void)state;
    const ef_plan *plan = ef_scenario_plan(
        test_load("\xEF\xBB\xBF" FIRE "name\xC2\xA0= \"Crête\";\r\n/* a\r\nb */ seed = 7; // end"));
    assert_string_equal(plan->name, "Crête");
    assert_int_equal(plan->seed, 7);
}

static void broken_syntax_gets_its_line_and_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"/* a\n\nseed = 2;", "ridge.cfg:5: this comment is never closed"},
        {"/* a\n\n*/ name = \"a;\nstart = \"b\";", "ridge.cfg:7: name: this text is not closed"},
        {"forest = {\n neighbours = 8;", "the } that closes the bracket of line 5"},
        {"agents = ( {} {} );", "ridge.cfg:5: agents: found `{} );`; expected a comma"},
        {"timeout = 2 h;", "ridge.cfg:5: timeout: 2 h is not a plain number; write \"2 h\""},
        {"timeout = .;", "timeout: . is not a plain number"},
        {"confidence = 0,5;", "confidence: a number holds no comma"},
        {"name = “Ridge”;", "straight double quotes"},
        {"name = ;", "name: found `;`; expected a value"},
        {"seed 3;", "seed: found `3;`; expected = after the name"},
        {"\nduration = 5;", "ridge.cfg:6: duration: is set twice, first at"},
        {"};", "ridge.cfg:5: found `};`; expected a setting"},
        {"a = (((((((((((((((((((((((((((((((((", "nested more than 32 deep"},
    };
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_contains(test_refusal(test_format(FIRE "%s", cases[i][0])), cases[i][1]);
    }
}

static void an_include_is_found_beside_the_file_that_names_it(void **state) {
    (void)state;
    ef_error error = {0};
    const char *parts = test_format("%s/parts", test_here());
    assert_ok(ef_make_folder(parts, &error), error);
    test_write(parts, "a.cfg", "@include \"b.cfg\"");
    test_write(parts, "b.cfg", "\nseed = 9; # no newline");
    assert_int_equal(ef_scenario_plan(test_load(FIRE "@include \"parts/a.cfg\""))->seed, 9);
    assert_int_equal(ef_scenario_plan(test_load(FIRE "@include \"parts\\a.cfg\""))->seed, 9);

    test_write(parts, "b.cfg", "\nsead = 9;");
    const char *message = test_refusal("@include \"parts/a.cfg\"\n" FIRE "confidence = 2;");
    assert_contains(message, "parts/b.cfg:2: sead: unknown setting");
    assert_contains(message, "ridge.cfg:6: confidence:");
}

static void an_include_of_a_folder_or_of_itself_is_refused(void **state) {
    (void)state;
    assert_contains(test_refusal(FIRE "@include \".\""), "ridge.cfg:5: @include: ");
    assert_contains(test_refusal("@include \"ridge.cfg\""), "does one include itself?");
}

static void the_callers_locale_is_left_as_it_was(void **state) {
    (void)state;
    locale_t own = newlocale(LC_ALL_MASK, "C.UTF-8", (locale_t)0);
    require(own != (locale_t)0);
    uselocale(own);
    test_load(FIRE);
    locale_t after = uselocale(LC_GLOBAL_LOCALE);
    bool kept = after == own;
    freelocale(own);
    assert_true(kept);
}

static void a_missing_scenario_is_bad_input(void **state) {
    (void)state;
    ef_error error = {0};
    assert_null(ef_scenario_load(test_format("%s/none.cfg", test_here()), NULL, 0, &error));
    assert_int_equal(error.status, EF_BAD_INPUT);
    assert_contains(error.message, "none.cfg");
}

static void every_cut_of_a_scenario_is_read_or_refused_with_a_place(void **state) {
    (void)state;
    const char *whole = FIRE "/* c */ name = \"a\\\"b\"; forest = { tiles = [1, 1]; };";
    for (int length = 0; whole[length] != '\0'; length++) {
        const char *file = test_write(test_here(), "cut.cfg", test_format("%.*s", length, whole));
        ef_error error = {0};
        ef_scenario *scenario = ef_scenario_load(file, NULL, 0, &error);
        if (scenario == NULL) {
            assert_int_equal(error.status, EF_BAD_INPUT);
            assert_contains(error.message, "cut.cfg:");
        } else {
            assert_true((size_t)length >= strlen(FIRE) - strlen(";\n"));
        }
        ef_scenario_free(scenario);
    }
}

int test_syntax(void) {
    const struct CMUnitTest tests[] = {
        scenario_test(arrays_may_mix_types_and_end_with_a_comma),
        scenario_test(whole_numbers_do_not_wrap),
        scenario_test(a_backslash_stays_a_backslash),
        scenario_test(marks_line_ends_and_a_last_comment_do_no_harm),
        scenario_test(broken_syntax_gets_its_line_and_cause),
        scenario_test(an_include_is_found_beside_the_file_that_names_it),
        scenario_test(an_include_of_a_folder_or_of_itself_is_refused),
        scenario_test(the_callers_locale_is_left_as_it_was),
        scenario_test(a_missing_scenario_is_bad_input),
        scenario_test(every_cut_of_a_scenario_is_read_or_refused_with_a_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
