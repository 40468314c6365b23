/* Ten seeded fires across the shared landscapes, each unfought and under both policies.
 * docs/manager.md gives the rule that draws them. */
#ifndef TESTS_MANAGER_FIRES_H
#define TESTS_MANAGER_FIRES_H

enum {
    FIRE_COUNT = 10
};

typedef struct {
    double burned_ha;
    double contained_s; /* NAN if it is not */
    double overrun;
    double close_calls; /* crews that had any */
} fire_outcome;

typedef struct {
    const char *landscape;
    const char *scenario;
    double line_m_min; /* of each crew */
    double unfought_ha;
    fire_outcome nearest;
    fire_outcome optimise;
} fire_trial;

fire_trial fire_run(int number);

#endif
