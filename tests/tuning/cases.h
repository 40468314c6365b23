/* Rule files and rows to tune, and a check of the constraints that uses only degrees. */
#ifndef TESTS_TUNING_CASES_H
#define TESTS_TUNING_CASES_H

#include "emberfed/fis.h"
#include "tests/support/support.h"

/* Each has the inputs a and b, from 0 to 1, and the output y, from 0 to 2. */
extern const char sugeno_rules[];
extern const char mamdani_rules[];
extern const char curved_rules[];

double two_input_function(double a, double b);

/* That function at seeded places, as CSV. */
const char *two_input_table(size_t rows);

ef_fis *load_rules(const char *path);

/* Every variable's shapes, in the file's order, peak at 1 within its range, rise from left to right
 * and overlap. Straight ones have their corners in the range. If `strong`, they sum to 1. */
void assert_constraints(const ef_fis *fis, bool strong);

#endif
