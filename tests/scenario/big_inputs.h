/* Inputs of a chosen size, for the test of the limits and the benchmark of growth. Each function
 * writes its files to a new folder, and returns the scenario's path. */
#ifndef TESTS_SCENARIO_BIG_INPUTS_H
#define TESTS_SCENARIO_BIG_INPUTS_H

#include <stddef.h>

/* A weather table with a row a minute, of which the first day bears on the run. */
const char *big_weather(size_t rows);

/* The same, with a run that lasts through all of them. */
const char *big_run(size_t rows);

/* An entry for each. */
const char *big_agents(size_t count);
const char *big_ignitions(size_t count);

/* A crew's path. */
const char *big_path(size_t points);

/* Lists within lists. */
const char *big_nesting(size_t depth);

/* A fuel layer of about this many cells, as an ASCII grid. */
const char *big_grid(size_t cells);

#endif
