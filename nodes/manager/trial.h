/* Tries work against one of the forecast's fronts, by a coarse forecast over eight neighbours.
 *
 * Each cell's step from the neighbour that brought the fire takes just the time that the forecast
 * gave it, so with no work the front is the forecast's. The other steps are the ways round. */
#ifndef NODES_MANAGER_TRIAL_H
#define NODES_MANAGER_TRIAL_H

#include "nodes/manager/board.h"

typedef struct {
    double cleared_s; /* when it is line; INFINITY if never */
    double wet_from_s;
    double wet_until_s;
    double holds_kw_m;
} trial_work;

/* It is closed even after a failure, which sets the sheet's `failed`. */
typedef struct {
    board *plan;
    float (*steps_s[SCENARIO_COUNT])[SHEET_WAYS]; /* out of each cell; INFINITY for none */
    trial_work *work;
    ef_cells worked;
    ef_cells burning;

    /* The last run. */
    double *arrival_s;
    uint32_t *source; /* the neighbour that brought the fire */
    ef_cells burned;  /* the fuel that it reached by the horizon, in order */
} trial;

void trial_open(trial *self, board *plan);
void trial_close(trial *self);

/* Sets the work to what has been posted, and to a tactic's too unless that is NULL. */
void trial_set(trial *self, const tactic *tried);

/* Returns the value that burns by the horizon. */
double trial_run(trial *self, scenario front);

#endif
