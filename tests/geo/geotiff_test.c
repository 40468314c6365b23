/* Writing a raster where there is no room for it. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "emberfed/geotiff.h"
#include "tests/support/support.h"

static bool write_within(const char *path, rlim_t most_bytes, ef_error *error) {
    static float values[EF_TILE_CELLS];
    for (size_t i = 0; i < EF_TILE_CELLS; i++) {
        values[i] = (float)(i * i % 1009);
    }
    const ef_grid grid = {.columns = 2 * EF_TILE_SIDE, .rows = EF_TILE_SIDE, .cell_m = 30.0};
    const ef_raster_form form = {(const char *[]){"arrival"}, 1, "s", NULL, 0};
    struct rlimit usual;
    require(getrlimit(RLIMIT_FSIZE, &usual) == 0);
    require(setrlimit(RLIMIT_FSIZE, &(struct rlimit){most_bytes, usual.rlim_max}) == 0);
    ef_geotiff *file = ef_geotiff_new(path, &grid, "", &form, error);
    bool ok = file != NULL && ef_geotiff_put(file, 0, 0, 0, values, error) &&
              ef_geotiff_put(file, 0, 1, 0, values, error) && ef_geotiff_finish(file, error);
    ef_geotiff_free(file);
    require(setrlimit(RLIMIT_FSIZE, &usual) == 0);
    return ok;
}

static void wherever_the_room_ends_the_cause_is_named_and_no_file_is_left(void **state) {
    (void)state;
    require(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    const char *path = test_format("%s/arrival.tif", test_folder());
    ef_error error = {0};
    assert_ok(write_within(path, 1 << 20, &error), error);
    size_t size = 0;
    test_read(path, &size);
    require(remove(path) == 0);
    for (size_t step = 1; step < size; step *= 2) {
        const size_t rooms[] = {step, size - step};
        for (size_t i = 0; i < 2; i++) {
            error = (ef_error){0};
            assert_false(write_within(path, rooms[i], &error));
            assert_contains(error.message, "arrival.tif: cannot write");
            assert_contains(error.message, strerror(EFBIG));
            assert_int_not_equal(access(path, F_OK), 0);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wherever_the_room_ends_the_cause_is_named_and_no_file_is_left),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
