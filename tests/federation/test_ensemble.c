#include <errno.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "emberfed/files.h"
#include "emberfed/memory.h"
#include "tests/federation/maps.h"
#include "tests/federation/runs.h"

enum {
    MEMBERS = 5,
    PATIENCE_MS = 60000,
    FARM_CELL = 127 * 150 + 134,
};

/* The fire lies over the corner of four tiles. */
static const char *scenario(void) {
    return test_write(
        test_folder(), "grass.cfg",
        "duration = \"30 min\";\n"
        "landscape = { columns = 150; rows = 150; cell = 30; fuel = 1; };\n"
        "weather = { wind_speed = [0.5, 1, 2]; wind_from = 270; wind_height = \"midflame\";\n"
        "  moisture = { dead_1h = 6; dead_10h = 7; dead_100h = 8; herb = 60; woody = 90; }; };\n"
        "ignitions = ( { x = 3765; y = 675; } );\n"
        "places = ( { name = \"farm\"; x = 4035; y = 675; } );\n");
}

#define ensemble(folder, ...) test_emberfed("ensemble", scenario(), "--out", folder, __VA_ARGS__)

static void assert_same_maps(const char *first, const char *second) {
    static const char *const names[] = {"burn_probability.tif", "arrival_percentiles.tif",
                                        "members.csv", "summary.json"};
    for (size_t i = 0; i < EF_COUNT(names); i++) {
        size_t sizes[2];
        const char *a = test_read(test_format("%s/%s", first, names[i]), &sizes[0]);
        const char *b = test_read(test_format("%s/%s", second, names[i]), &sizes[1]);
        assert_int_equal(sizes[0], sizes[1]);
        assert_memory_equal(a, b, sizes[0]);
    }
}

/* The folder of a whole ensemble, which is run once. */
static const char *whole(void) {
    static const char *folder;
    if (folder == NULL) {
        folder = run_folder();
        test_result result = ensemble(folder, "--members", "5");
        assert_status(result, 0);
        assert_contains(result.out, "Fire reaches farm within 30 min in ");
    }
    return folder;
}

/* An ordinary run with the wind that members.csv gives for a member. */
static map rerun(int member) {
    const char *table = test_read(test_format("%s/members.csv", whole()), NULL);
    assert_contains(table, "member,burned_ha,weather.wind_speed\n");
    const char *row = strstr(table, test_format("\n%d,", member));
    require(row != NULL);
    char *rest = NULL;
    double burned_ha = strtod(row + strlen("\n1,"), &rest);
    const char *wind = test_format("weather.wind_speed=%.17g", strtod(rest + 1, NULL));
    const char *folder = run_folder();
    assert_status(test_emberfed("run", scenario(), "--in-process", "--out", folder, "--set", wind),
                  0);
    assert_near(run_number(folder, "burned_ha"), burned_ha, 1e-6);
    return map_read(folder, "arrival.tif", 1);
}

/* With five members, each percentile is one member's time, in order. */
static void the_maps_are_those_of_ordinary_runs_with_the_drawn_values(void **state) {
    (void)state;
    map runs[MEMBERS];
    for (int i = 0; i < MEMBERS; i++) {
        runs[i] = rerun(i + 1);
    }
    static const size_t ranks[] = {1, 2, 3, 4, 5};
    map probability = map_read(whole(), "burn_probability.tif", 1);
    map percentiles = map_read(whole(), "arrival_percentiles.tif", 5);
    size_t in_doubt = 0;
    for (size_t cell = 0; cell < probability.cell_count; cell++) {
        size_t burned = 0;
        for (size_t band = 0; band < EF_COUNT(ranks); band++) {
            size_t before = 0;
            size_t by = 0;
            for (size_t i = 0; i < MEMBERS; i++) {
                before += map_at(runs[i], 0, cell) < map_at(percentiles, band, cell);
                by += map_at(runs[i], 0, cell) <= map_at(percentiles, band, cell);
            }
            require(before < ranks[band] && by >= ranks[band]);
            burned += isfinite(map_at(runs[band], 0, cell)) ? 1 : 0;
        }
        require(map_at(probability, 0, cell) == (burned > 0 ? (float)burned / MEMBERS : INFINITY));
        in_doubt += burned > 0 && burned < MEMBERS;
    }
    require(in_doubt > 10 && map_at(probability, 0, FARM_CELL) < 1.0F);

    json_t *summary = json_load_file(test_format("%s/summary.json", whole()), 0, NULL);
    double share = 0.0;
    double first_s = 0.0;
    require(json_unpack(summary, "{s[{sFs[F]}]}", "places", "probability", &share, "arrival_s",
                        &first_s) == 0);
    assert_near(share, map_at(probability, 0, FARM_CELL), 1e-6);
    assert_near(first_s, map_at(percentiles, 0, FARM_CELL), 1e-3);
    json_decref(summary);
    for (size_t i = 0; i < MEMBERS; i++) {
        free(runs[i].values);
    }
    free(probability.values);
    free(percentiles.values);
}

static void members_run_apart_merge_to_the_same_files(void **state) {
    (void)state;
    const char *folder = run_folder();
    assert_status(ensemble(folder, "--members", "5", "--merge"), 2);
    assert_status(ensemble(folder, "--members", "900", "--member", "5"), 0);
    assert_status(ensemble(folder, "--members", "2", "--member", "1"), 0);
    test_result partial = ensemble(folder, "--members", "5", "--merge");
    assert_status(partial, 0);
    assert_contains(partial.err, "3 missing members: 2-4\n");
    assert_string_equal(run_text(folder, "status"), "partial");
    assert_near(run_number(folder, "members"), 2, 0);
    test_result rest = ensemble(folder, "--members", "5", "--jobs", "1");
    assert_contains(rest.out, "Ran 3 members, and found 2");
    assert_same_maps(whole(), folder);
    assert_contains(ensemble(folder, "--members", "4").err, "holds an earlier run's results");
}

static void damaged_members_and_those_of_another_scenario_never_count(void **state) {
    (void)state;
    const char *folder = run_folder();
    assert_status(ensemble(folder, "--members", "2"), 0);
    assert_status(ensemble(folder, "--members", "5", "--member", "3", "--set", "seed=2"), 0);
    test_result mixed = ensemble(folder, "--members", "5");
    assert_status(mixed, 2);
    assert_contains(mixed.err, "member 3 is of another scenario");

    require(truncate(test_format("%s/members/1.member", folder), 100) == 0);
    FILE *file = fopen(test_format("%s/members/2.member", folder), "r+be");
    require(file != NULL);
    require(fseek(file, -1, SEEK_END) == 0 && fputc(1, file) == 1 && fclose(file) == 0);
    test_result mended = ensemble(folder, "--members", "5", "--force");
    assert_contains(mended.err, "member 1 is damaged");
    assert_contains(mended.err, "member 2 is damaged");
    assert_contains(mended.out, "Ran 5 members");
    assert_same_maps(whole(), folder);
}

static void an_interrupt_leaves_no_process_and_no_half_member(void **state) {
    (void)state;
    const char *folder = run_folder();
    const char *endless = "agents=({ name = \"a\"; x = 5; y = 5; speed = 0.001; "
                          "movement = \"time\"; step = 0.001; })";
    const char *members = test_format("%s/members", folder);
    ef_error error = {0};
    assert_ok(ef_make_folder(members, &error), error);
    struct pollfd first_member = {.fd = inotify_init1(IN_CLOEXEC), .events = POLLIN};
    require(first_member.fd >= 0 && inotify_add_watch(first_member.fd, members, IN_CREATE) >= 0);
    test_process parent =
        test_start_emberfed("ensemble", scenario(), "--out", folder, "--members", "9", "--jobs",
                            "2", "--set", "duration=100 h", "--set", endless);
    require(poll(&first_member, 1, PATIENCE_MS) == 1);
    close(first_member.fd);
    const char *children =
        test_read(test_format("/proc/%d/task/%d/children", parent.pid, parent.pid), NULL);
    pid_t child = (pid_t)strtol(children, NULL, 10);
    require(child > 0);
    kill(parent.pid, SIGINT);
    assert_status(test_wait(parent), 130);
    require(kill(child, 0) != 0 && errno == ESRCH);
    assert_return_code(rmdir(members), errno);
}

static void wrong_options_are_bad_usage(void **state) {
    (void)state;
    const char *folder = run_folder();
    assert_contains(ensemble(folder, "--quiet").err, "--members is missing");
    assert_contains(ensemble(folder, "--members", "-3").err, "from 1 to 100000");
    test_result zero = ensemble(folder, "--members", "4", "--member", "0");
    assert_status(zero, 2);
    assert_contains(zero.err, "--member 0: give a whole number from 1 to 4");
    require(access(folder, F_OK) != 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_maps_are_those_of_ordinary_runs_with_the_drawn_values),
        cmocka_unit_test(members_run_apart_merge_to_the_same_files),
        cmocka_unit_test(damaged_members_and_those_of_another_scenario_never_count),
        cmocka_unit_test(an_interrupt_leaves_no_process_and_no_half_member),
        cmocka_unit_test(wrong_options_are_bad_usage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
