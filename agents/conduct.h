/* What a crew that builds line does next, from its order and what it sees. It sends nothing. */
#ifndef AGENTS_CONDUCT_H
#define AGENTS_CONDUCT_H

#include "agents/edge.h"
#include "agents/travel.h"

typedef enum {
    STEP_STAND, /* until something changes, or for `duration_s` if that is finite */
    STEP_WALK,
    STEP_WITHDRAW,
    STEP_BUILD,
    STEP_DONE,    /* the order is carried out */
    STEP_GIVE_UP, /* for `fault` */
} conduct_kind;

typedef struct {
    conduct_kind kind;
    travel_leg leg; /* but for STEP_BUILD, whose duration depends on the effort */
    job job;
    mission_fault fault;
} conduct_step;

typedef struct {
    sight seen;
    travel way;
    edge edge;
    ef_line_rates rates;
    double margin_s;
    ef_point fire; /* where it was reported; nowhere once the crew has looked */

    mission order;
    size_t passed; /* of the order's points to go by: `via`, and then the path of a GO */
    job_list jobs;
    size_t next_job;
    size_t jobs_walked; /* those that it has done or, under a strict order, walked through */
    double gaps_m;
    bool has_met_fire;
    int setbacks; /* in a row */

    bool withdraws;
    ef_point escape;      /* where it is making for, if it withdraws by a way of its own */
    mission_path way_out; /* empty unless it withdraws by one that it was given */
    size_t way_out_passed;
    bool is_guided; /* its last order was strict */
    double rests_until_s;
} conduct;

/* Takes over an order, of which it does one of `shares`. False if memory ran out. */
bool conduct_begin(conduct *self, mission *order, size_t share, size_t shares);

/* Drops the order, and takes its way out or makes for its escape. */
void conduct_end(conduct *self);

conduct_step conduct_next(conduct *self);

/* Whether a step under way, which ends at `ends_s`, should be thought over. */
bool conduct_doubts(conduct *self, const conduct_step *step, double ends_s);

/* The time to build a job with this effort. */
double conduct_job_s(const conduct *self, const job *work, double effort);

/* The job of the last step is finished. False if the fire has made it void. */
bool conduct_finish_job(conduct *self, const job *work);

void conduct_free(conduct *self);

#endif
