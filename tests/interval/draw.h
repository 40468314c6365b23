/* Random intervals for property tests. */
#ifndef TESTS_INTERVAL_DRAW_H
#define TESTS_INTERVAL_DRAW_H

#include "emberfed/interval.h"
#include "emberfed/random.h"
#include "tests/support/support.h"

/* Within [least, most]; triangles, upright flanks and crisp numbers come often. */
ef_interval draw_interval(ef_random *random, double least, double most);

void assert_interval(ef_interval actual, ef_interval expected, double tolerance);

#endif
