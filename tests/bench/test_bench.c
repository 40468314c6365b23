/* That scripts/bench makes its table. No time is judged. */
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emberfed/files.h"
#include "tests/support/support.h"

#define BENCH(...)                                                                                 \
    test_wait(test_start((const char *const[]){test_source("scripts/bench"), "--tiny",             \
                                               "--no-build", __VA_ARGS__, NULL}))

static const char *real_build(void) {
    return test_format("%s/..", dirname((char *)test_program("emberfed")));
}

static void use_build(const char *folder) {
    require(setenv("EMBERFED_BUILD", folder, 1) == 0);
    require(setenv("EMBERFED_PEERS", test_folder(), 1) == 0);
}

static void add_program(const char *folder, const char *name, const char *commands) {
    require(chmod(test_write(folder, name, test_format("#!/bin/sh\n%s\n", commands)), 0700) == 0);
}

static const char *row_with(const char *table, const char *start) {
    assert_contains(table, start);
    const char *row = strstr(table, start);
    return test_format("%.*s", (int)strcspn(row, "\n"), row);
}

static const char *before(const char *table, const char *words) {
    assert_contains(table, words);
    return test_format("%.*s", (int)(strstr(table, words) - table), table);
}

static void every_kind_of_whole_run_gives_its_rows(void **state) {
    (void)state;
    use_build(real_build());
    test_result result = BENCH("uniform", "memory", "small-fire", "growth", "peers-uniform");
    assert_status(result, 0);
    assert_contains(result.out, "Measured by `scripts/bench --tiny` on ");
    const char *const judged[] = {"| A whole run on uniform ground |", "| That run, federated |",
                                  "| Memory, fuzzy", "| A small fire on a plain grid"};
    for (size_t i = 0; i < sizeof judged / sizeof *judged; i++) {
        const char *row = row_with(result.out, judged[i]);
        assert_true(strstr(row, "| met |") != NULL || strstr(row, "| **missed** |") != NULL);
    }
    assert_contains(row_with(result.out, "| A fire of 10000 cells"), "| at most 2 |");
    assert_contains(result.out, "| ForeFire |  |  | at least 10 | not measured | It is absent. |");

    /* The fire is meant to cover half of its grid. */
    const char *note = strrchr(before(result.out, " cells of 61 × 61"), '|');
    assert_near(strtod(note + 1, NULL), 61 * 61 / 2.0, 150.0);
    assert_contains(row_with(result.out, "| Memory, fuzzy"), "for each cell of the 41 × 41 grid");
}

static void only_the_fastest_peer_is_judged_against(void **state) {
    (void)state;
    use_build(real_build());
    const char *programs = test_format("%s/bin", getenv("EMBERFED_PEERS"));
    ef_error error = {0};
    assert_ok(ef_make_folder(programs, &error), error);
    add_program(programs, "python",
                "case $3 in grass) s=1e4;; pyretechnics) s=1e-6;; *) s=1e3;; esac\n"
                "[ -z \"$4\" ] || printf '{\"version\": \"0\", \"cells\": 800, \"cpu_s\": %s}' $s "
                ">\"$4/answer.json\"");
    test_result result = BENCH("peers-uniform");
    assert_status(result, 0);
    assert_contains(row_with(result.out, "| pyretechnics 0, the fastest measured |"),
                    "| at least 10 | **missed** |");
    assert_contains(row_with(result.out, "| GRASS 0 |"), " |  |  | On 41 × 41");
    assert_null(strstr(result.out, "| met |"));
}

static void a_case_that_fails_does_not_stop_the_others(void **state) {
    (void)state;
    const char *build = test_folder();
    const char *programs = test_format("%s/tests/bin", build);
    ef_error error = {0};
    assert_ok(ef_make_folder(programs, &error), error);
    require(symlink(test_format("%s/tests/bin/bench_markdown", real_build()),
                    test_format("%s/bench_markdown", programs)) == 0);
    add_program(programs, "bench_steps", "echo 'no ring today'; exit 3");
    add_program(
        programs, "bench_devstone",
        "echo '{\"case\": \"a|b\", \"ours\": 23456789, \"beside\": \"c\", \"theirs\": 12049,"
        " \"unit\": \"u\", \"ratio\": 0.5004, \"target\": \"t\", \"met\": false}'");
    use_build(build);
    test_result result = BENCH("devstone", "steps");
    assert_status(result, 1);
    assert_contains(result.err, "no ring today");
    assert_contains(result.out,
                    "| not measured | bench_steps failed, with status 3. |\n"
                    "| a\\|b | 23.5 million u | c | 12,000 | 0.5 | t | **missed** |  |\n");
}

static void an_unknown_case_is_refused_with_the_known_ones(void **state) {
    (void)state;
    test_result result = BENCH("unifrom");
    assert_status(result, 2);
    assert_contains(result.err, "unifrom: no such case");
    assert_contains(result.err, " uniform ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_whole_run_gives_its_rows),
        cmocka_unit_test(only_the_fastest_peer_is_judged_against),
        cmocka_unit_test(a_case_that_fails_does_not_stop_the_others),
        cmocka_unit_test(an_unknown_case_is_refused_with_the_known_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
