/* The inside of an ef_fire. */
#ifndef LIB_FIRE_FIRE_H
#define LIB_FIRE_FIRE_H

#include "lib/fire/agenda.h"
#include "lib/fire/front.h"

struct ef_fire {
    ef_terrain terrain;
    ef_front front;
    ef_agenda agenda;
    EF_LIST(ef_line) lines;
    size_t ignitions_left;
    double now_s;
    double next_s;
    double contained_s;
};

/* Sets up a cell's block, and gives its place. */
bool ef_fire_find(ef_fire *self, uint32_t cell, uint32_t *place, ef_error *error);

/* Carries out work or drying, at the front's present time. */
bool ef_fire_do(ef_fire *self, const ef_task *task, ef_error *error);

#endif
