#include "tests/interval/draw.h"

ef_interval draw_interval(ef_random *random, double least, double most) {
    double ends[4] = {ef_random_uniform(random, least, most)};
    for (size_t i = 1; i < 4; i++) {
        bool same = ef_random_below(random, 4) == 0;
        ends[i] = same ? ends[i - 1] : ef_random_uniform(random, ends[i - 1], most);
    }
    return (ef_interval){ends[0], ends[1], ends[2], ends[3]};
}

void assert_interval(ef_interval actual, ef_interval expected, double tolerance) {
    assert_near(actual.low, expected.low, tolerance);
    assert_near(actual.core_low, expected.core_low, tolerance);
    assert_near(actual.core_high, expected.core_high, tolerance);
    assert_near(actual.high, expected.high, tolerance);
}
