#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/files.h"
#include "emberfed/grid.h"
#include "emberfed/memory.h"
#include "emberfed/random.h"
#include "tests/support/support.h"

static void random_bits_are_splitmix64(void **state) {
    (void)state;
    ef_random random = {0};
    assert_true(ef_random_bits(&random) == UINT64_C(0xe220a8397b1dcdaf));
    assert_true(ef_random_bits(&random) == UINT64_C(0x6e789e6aa1b965f4));
}

static void streams_differ_by_seed_and_by_owner(void **state) {
    (void)state;
    uint64_t first = ef_random_stream(1, "alpha.1").state;
    assert_true(first == ef_random_stream(1, "alpha.1").state);
    assert_true(first != ef_random_stream(2, "alpha.1").state);
    assert_true(first != ef_random_stream(1, "alpha.2").state);
}

static void normal_draws_have_mean_0_and_variance_1(void **state) {
    (void)state;
    const int count = 100000;
    ef_random random = ef_random_stream(1, "normal");
    double sum = 0.0;
    double squares = 0.0;
    for (int i = 0; i < count; i++) {
        double value = ef_random_normal(&random);
        sum += value;
        squares += value * value;
    }
    assert_near(sum / count, 0.0, 0.02);
    assert_near(squares / count, 1.0, 0.02);
}

static void a_border_belongs_to_the_cell_east_or_north_of_it(void **state) {
    (void)state;
    const ef_grid grid = {.columns = 3, .rows = 2, .cell_m = 10.0, .west_m = 0.0, .north_m = 20.0};
    const struct {
        double x_m;
        double y_m;
        uint32_t cell;
    } cases[] = {{0, 0, 3}, {10, 10, 1}, {9.999, 9.999, 3}, {30, 20, 2}, {30, 0, 5}};
    uint32_t cell = 0;
    for (size_t i = 0; i < EF_COUNT(cases); i++) {
        assert_true(ef_grid_cell_at(&grid, cases[i].x_m, cases[i].y_m, &cell));
        assert_int_equal(cell, cases[i].cell);
    }
    assert_false(ef_grid_cell_at(&grid, 30.001, 5, &cell));
    assert_false(ef_grid_cell_at(&grid, NAN, 5, &cell));
}

static void an_arena_refuses_past_its_limit_until_it_is_reset(void **state) {
    (void)state;
    ef_arena arena = {.limit = 10000};
    assert_non_null(ef_arena_take(&arena, 6000));
    assert_null(ef_arena_take(&arena, 6000));
    ef_arena_reset(&arena);
    assert_non_null(ef_arena_take(&arena, 6000));
    ef_arena_free(&arena);
}

static void a_buffer_grows_to_hold_what_is_printed(void **state) {
    (void)state;
    ef_buffer buffer = {0};
    ef_buffer_print(&buffer, "%d", 12);
    ef_buffer_print(&buffer, "%1000s", "end");
    assert_int_equal(strlen(buffer.text), 1002);
    assert_string_equal(buffer.text + 999, "end");
    free(buffer.text);
}

static void a_failed_write_names_the_file(void **state) {
    (void)state;
    ef_error error = {0};
    assert_false(ef_write_file(test_format("%s/absent", test_folder()), "a.txt", "", 0, &error));
    assert_contains(error.message, "absent/a.txt: cannot write: No such file");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_bits_are_splitmix64),
        cmocka_unit_test(streams_differ_by_seed_and_by_owner),
        cmocka_unit_test(normal_draws_have_mean_0_and_variance_1),
        cmocka_unit_test(a_border_belongs_to_the_cell_east_or_north_of_it),
        cmocka_unit_test(an_arena_refuses_past_its_limit_until_it_is_reset),
        cmocka_unit_test(a_buffer_grows_to_hold_what_is_printed),
        cmocka_unit_test(a_failed_write_names_the_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
