/* Small rule files for tests, with the inputs a and b and the output y. */
#ifndef TESTS_FUZZY_FCL_SUPPORT_H
#define TESTS_FUZZY_FCL_SUPPORT_H

#include "emberfed/fis.h"
#include "emberfed/memory.h"
#include "tests/support/support.h"

/* From 0 to 1, each input's term `up` has the input's own value for its degree. The three parts
 * stand on lines 2, 3 and 4, each from column 1. */
const char *fcl_text(const char *terms_of_a, const char *defuzzify, const char *rules);

/* These fail the test if the text does not read. */
ef_fis *fcl_parse(const char *text);

/* The first output of a fresh system. */
double fcl_answer(const char *text, double a, double b);

const char *fcl_warnings(const char *text);

/* The message of the bad input that the text must be. Its file is named t.fcl. */
const char *fcl_refusal(const char *text);

#endif
