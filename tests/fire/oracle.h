/* The rules of docs/fire-model.md by brute force: every crossing is kept, and moved from border to
 * border. It shares only the head fire of surface.h with the engine. */
#ifndef TESTS_FIRE_ORACLE_H
#define TESTS_FIRE_ORACLE_H

#include "tests/fire/scene.h"

typedef struct oracle oracle;

/* It has no weather yet. `ground` must outlive it. */
oracle *oracle_new(scene *ground);
void oracle_free(oracle *self);

/* Runs what comes before `time_s`. The three below then act at that time. */
void oracle_run(oracle *self, double time_s);
void oracle_weather(oracle *self, ef_fire_weather weather);
void oracle_ignite(oracle *self, uint32_t cell);
void oracle_work(oracle *self, ef_work work); /* any but an indirect attack */

ef_burn oracle_burn(const oracle *self, uint32_t cell);

/* Whether some crossing could still ignite a cell. */
bool oracle_can_grow(const oracle *self);

#endif
