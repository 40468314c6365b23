/* The real landscapes, as scenes. Each skips the test where they are absent. */
#ifndef TESTS_FIRE_REAL_H
#define TESTS_FIRE_REAL_H

#include "tests/fire/scene.h"

const char *shared_landscape(const char *name);
scene read_landscape_file(const char *name);
scene read_worcester(void);

#endif
