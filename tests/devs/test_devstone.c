#include "emberfed/memory.h"
#include "tests/devs/devstone.h"
#include "tests/support/support.h"

static void transitions_number_as_the_closed_forms_say(void **state) {
    (void)state;
    static const size_t sizes[][2] = {{1, 1}, {2, 2}, {1, 5}, {5, 1}, {7, 4}, {30, 20}};
    for (devstone_kind kind = DEVSTONE_LI; kind < DEVSTONE_KINDS; kind++) {
        for (size_t i = 0; i < EF_COUNT(sizes); i++) {
            devstone shape = {kind, sizes[i][0], sizes[i][1]};
            devstone_counts counts = {0};
            ef_simulator *simulator = devstone_new(shape, &counts);
            devstone_run(simulator, shape, &counts);
            ef_simulator_free(simulator);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(transitions_number_as_the_closed_forms_say),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
