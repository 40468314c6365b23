/* A crew federate with scripted stand-ins around it for the coupling manager, the forest and the
 * FIS service. They answer in the same microsteps as the real ones. */
#ifndef TESTS_AGENTS_WORLD_H
#define TESTS_AGENTS_WORLD_H

#include "emberfed/kind.h"
#include "emberfed/memory.h"
#include "emberfed/simulator.h"
#include "fire.pb-c.h"
#include "inference.pb-c.h"
#include "tests/support/support.h"

enum {
    WORLD_CELLS = 100,
    WORLD_CREWS = 4
};

/* A message that a crew sent. */
typedef struct {
    ef_tag tag;
    ef_part crew;
    uint32_t cell; /* the one that the crew is coupled to once this has been handled */
    union {
        const Emberfed__Position *position;
        const Emberfed__FireFight *fight;
        const Emberfed__AgentReport *report;
        const Emberfed__InferenceRequest *request;
    };
} world_message;

typedef EF_LIST(world_message) world_log;

typedef struct {
    ef_tag tag;
    enum {
        WORLD_CHANGE,
        WORLD_QUERY,
        WORLD_ANSWER,
    } kind;
    uint32_t cell;
    Emberfed__Phase phase;
    double value; /* a flame length or an effort */
    ef_part crew;
    uint64_t id;
} world_event;

typedef struct {
    double answer_delay_s;
    double effort_per_flame_m; /* the stand-in's only rule */
    const char *answer_name;
    world_log positions;
    world_log fights;
    world_log reports;
    world_log requests;
    ef_error error;

    ef_grid grid;
    ef_model *model;
    ef_simulator *simulator;
    ef_tag now;
    Emberfed__CellState cells[WORLD_CELLS];
    uint32_t coupled[WORLD_CREWS];
    EF_LIST(world_event) agenda;
    ef_arena arena;
} world;

/* `members` are JSON members that replace the defaults: 10 by 10 cells of 30 m with (0, 0) at the
 * lower left, and one crew "alpha" at (15, 15) that goes east at 2 m/s, builds 0.1 m/s of line and
 * attacks for 100 s. A null removes one. If the crew refuses them, `simulator` is NULL. */
world *world_new(const char *members, uint64_t seed);
void world_free(world *self);

/* The cell takes this state, and sends it, at `tag`. */
void world_change(world *self, ef_tag tag, uint32_t cell, Emberfed__Phase phase, double flame_m);

bool world_try(world *self, double until_s);
void world_run(world *self, double until_s);

#endif
