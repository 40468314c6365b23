/* Scenarios for the tests, which are written to "ridge.cfg" in test_here(). */
#ifndef TESTS_SCENARIO_FIXTURE_H
#define TESTS_SCENARIO_FIXTURE_H

#include <jansson.h>

#include "emberfed/scenario.h"
#include "tests/support/support.h"

/* A line each. The grid spans x 0 to 300 and y 0 to 240. */
#define DURATION "duration = \"2 h\";\n"
#define GRID "landscape = { columns = 10; rows = 8; cell = 30; fuel = 1; };\n"
#define MOISTURE "moisture = { dead_1h = 3; dead_10h = 4; dead_100h = 5; herb = 70; woody = 80; };"
#define WEATHER "weather = { wind_speed = 5; wind_from = 270; " MOISTURE " };\n"
#define IGNITION "ignitions = ( { x = 45; y = 15; } );\n"
#define FIRE DURATION GRID WEATHER IGNITION

/* The present test's folder, and the teardown that every test needs. */
const char *test_here(void);
int test_scenario_teardown(void **state);
#define scenario_test(name) cmocka_unit_test_teardown(name, test_scenario_teardown)

/* Each takes the scenario's text, then overrides. A scenario lasts until the next is loaded. */
const ef_scenario *test_load_list(const char *const *words);
#define test_load(...) test_load_list((const char *const[]){__VA_ARGS__, NULL})

/* The message of a load that must fail as bad input. */
const char *test_refusal_list(const char *const *words);
#define test_refusal(...) test_refusal_list((const char *const[]){__VA_ARGS__, NULL})

size_t test_line_count(const char *text);

/* Of the scenario last loaded: a federate's settings, a member of them, and its couplings as
 * "a.out>b.in[1]" with a space after each. */
json_t *test_settings(const char *federate);
json_t *test_member(const char *federate, const char *key);
const char *test_couplings(void);

/* Compares with JSON text in which ' stands for ". Numbers may differ by a part in a million. */
void test_json_at(const char *file, int line, json_t *actual, const char *expected);
#define assert_json(actual, expected) test_json_at(__FILE__, __LINE__, actual, expected)

int test_agents(void);
int test_expansion(void);
int test_fuzzy(void);
int test_inputs(void);
int test_listed(void);
int test_overrides(void);
int test_places(void);
int test_plug_ins(void);
int test_schema(void);
int test_syntax(void);
int test_weather(void);

#endif
