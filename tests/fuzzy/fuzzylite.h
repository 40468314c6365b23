/* Debian's fuzzylite, as a peer. */
#ifndef TESTS_FUZZY_FUZZYLITE_H
#define TESTS_FUZZY_FUZZYLITE_H

#include "tests/support/support.h"

/* Fails unless fuzzylite loads the file and answers as the engine does, within 0.002 of each
 * output's span, on seeded inputs. Without fuzzylite, skips the test or, in CI, fails it. */
void assert_fuzzylite_agrees(const char *path);

#endif
