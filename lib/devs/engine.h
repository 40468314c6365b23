/* The simulator's state, shared by simulator.c, context.c and structure.c. */
#ifndef LIB_DEVS_ENGINE_H
#define LIB_DEVS_ENGINE_H

#include "lib/devs/schedule.h"

/* Which of a model's functions is running. */
typedef enum {
    EF_IN_OUTPUT,
    EF_IN_DELTA, /* delta_int or delta_con */
    EF_IN_DELTA_EXT,
    EF_IN_OTHER,
} ef_calling;

struct ef_context {
    ef_simulator *simulator;
    ef_model *model;
    ef_calling calling;
    bool resumed;
    ef_stamp stamp;
};

typedef struct {
    ef_change change; /* its text is in scratch memory */
    ef_model *executive;
} ef_asked_change;

struct ef_simulator {
    ef_model *top;
    ef_simulator_options options;
    ef_context context;
    ef_schedule schedule;
    ef_tag now;     /* the microstep in hand, or the last one */
    ef_tag soonest; /* the first that may still happen */
    bool output_given;
    ef_stamp last_stamp;
    ef_model_list imminent;
    ef_model_list receivers; /* those with a bag that are not imminent */
    EF_LIST(ef_message) outgoing;
    EF_LIST(ef_asked_change) changes;
    ef_arena scratch;
    ef_error error; /* once set, the simulation is over */
};

/* Carries a message from a port along every coupling, into bags and out of the top model. */
void ef_simulator_route(ef_simulator *self, const ef_model_port *port, ef_message *message);

/* Schedules the first events of a model that has just joined the tree. */
bool ef_simulator_admit(ef_simulator *self, ef_model *model);

/* Calls `finish` on the atomic models within `model`. */
bool ef_simulator_dismiss(ef_simulator *self, ef_model *model, const ef_ending *ending);

/* Applies the changes that executives asked for in this microstep. */
bool ef_simulator_restructure(ef_simulator *self);

#endif
