/* One round of planning: the sheet, the units, and the work that each is to be given. */
#ifndef NODES_MANAGER_BOARD_H
#define NODES_MANAGER_BOARD_H

#include "nodes/manager/roster.h"
#include "nodes/manager/sheet.h"

/* Work is planned to end this long before it must, for what a forecast and a pace get wrong. */
#define BOARD_SLACK_S 120.0

/* A piece ends this many cells from its centre, so that the next cell is not touched. */
#define PIECE_TO_BORDER 0.499

/* One unit's part in a tactic: a crew's line, or an aircraft's drop. */
typedef struct {
    size_t unit;
    piece_list line;
    ef_point ends[2];
    double drop_s; /* when the first load falls */
} task;

/* Zeroed, it is empty. */
typedef struct {
    EF_LIST(task) tasks;
    bool in_hand; /* its tasks are the jobs that its crews have already */
    bool whole;   /* with what cannot burn, its line goes all the way round */
    char name[REASON_SIZE / 2];
} tactic;

typedef struct {
    ef_routes *routes; /* a crew's safe ways from where it is; several may share them */
    bool owns_routes;
    bool taken; /* it has its work in this plan */
    task task;
    bool in_hand;
    char purpose[REASON_SIZE];
} posting;

typedef struct {
    sheet *sheet;
    const roster *roster;
    posting *postings; /* one for each unit */
    double replan_s;
    int most_nodes;
    ef_context *context; /* to keep alive, or NULL */
    bool reviews;        /* the forecast is the last plan's, and crews keep their jobs */
} board;

/* Makes the postings. The board is closed even after a failure, which sets the sheet's `failed`. */
void board_open(board *self);
void board_close(board *self);

/* Whether a unit of this sort is there to be given work. */
bool board_is_free(const board *self, size_t index, bool flies);

/* Gives a unit a copy of a task, and marks its cells on the sheet. */
void board_post(board *self, size_t index, const task *work, bool in_hand, const char *purpose);

/* When a crew would end a piece that follows `last`, or with NULL is its first. */
double board_piece_s(const board *self, size_t crew, const piece *last, const piece *next);

/* When work in a cell must end: in time to leave it, and before one of the fronts. */
double board_due_s(const sheet *map, uint32_t cell, scenario front);

/* What is left of a crew's job, and can still be done safely. The caller frees its line. */
task board_job_in_hand(board *self, size_t crew);

/* An aircraft's drop across the fire's way at a cell, with the loads that it can bring before the
 * next plan. False if none fits on the map. */
bool board_drop_at(const board *self, size_t aircraft, uint32_t cell, task *drop);

/* When an aircraft could drop on a cell. */
double board_flight_s(const board *self, size_t aircraft, uint32_t cell);

/* Adds the sheet's cells that a drop wets. */
void board_drop_cells(const board *self, const task *drop, ef_cells *cells);

/* The time that a crew needs for a piece once it is there. */
double piece_work_s(const piece *self, const sheet *map, const unit *crew);

/* Whether a crew goes from one piece to the next without a walk. */
bool piece_joins(const piece *self, const piece *next, const sheet *map);

void tactic_free(tactic *self);

/* The policies. Each posts work for the units that are free. */
void plan_nearest(board *self);
void plan_optimise(board *self);

/* The end of `nearest`, for a policy that has units left: each goes to the nearest open edge. */
void post_to_nearest(board *self, const char *why);

/* Sets the crews that are still free to clear the fuel beside fire, inside the line too. */
void post_to_mop_up(board *self);

#endif
