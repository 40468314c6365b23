/* The crews and aircraft that take the manager's orders, as their reports show them. */
#ifndef NODES_MANAGER_ROSTER_H
#define NODES_MANAGER_ROSTER_H

#include "emberfed/tactics.h"
#include "fire.pb-c.h"

enum {
    REASON_SIZE = 320
};

/* Line through one cell, from border to border by way of its centre. */
typedef struct {
    ef_point entry;
    ef_point centre;
    ef_point exit;
    double done_s; /* as planned */
} piece;

typedef EF_LIST(piece) piece_list;

typedef struct {
    ef_point at;
    double time_s;
    bool turns; /* on a way: a straight line ends here */
} waypoint;

typedef EF_LIST(waypoint) waypoint_list;

typedef struct {
    char *name;
    const char *federate;
    ef_part part;
    bool flies;
    double speed_m_s; /* a crew's is the least that it may be */
    ef_line_rates rates;
    ef_drop drop;
    double reload_s; /* of the quickest kind */

    bool entered;
    ef_point at;
    double at_s;            /* when it was there */
    bool moves;             /* it may be anywhere in that cell since */
    bool ready;             /* an aircraft is loaded and has no order */
    double effort;          /* how much longer its line has been taking than its rates say */
    double working_since_s; /* on the cell in hand; NAN unless it builds line */

    /* For the lookout. */
    uint32_t cell;       /* on the map */
    bool cornered;       /* it has just been ordered out by a way that misses the margin */
    double cell_since_s; /* NAN until its first position */
    double called_s;     /* of its last close call */
    double called_lead_s;

    piece_list job; /* a crew's line that is still to be built */
    char purpose[REASON_SIZE];

    /* The order in hand. */
    uint64_t order; /* 0 for none */
    bool withdraws;
    double forecast_s; /* when the forecast behind its last order was made */
    size_t ordered;    /* how many of the job's first pieces it covers */
    waypoint_list
        way; /* from where it was, by each stride, to the first of them, until work starts */
    double deadline_s;
    double recall_s; /* a later forecast's deadline, if that is sooner; otherwise INFINITY */
} unit;

/* Zeroed, it is empty. It is closed even after a failure. */
typedef struct {
    json_t *given; /* owns the federates' names */
    EF_LIST(unit) units;
} roster;

/* Reads `agents` from the manager's settings. */
bool roster_open(roster *self, const ef_setup *setup, ef_error *error);
void roster_close(roster *self);

/* The unit that sent a message, or NULL if the manager does not command it. */
unit *roster_sender(const roster *self, const ef_message *message);

/* Follows a crew's work through its job, and learns its effort. `fuel` is that under the line. */
void unit_take_report(unit *self, const Emberfed__AgentReport *report, const ef_grid *map,
                      int32_t fuel, double now_s);

/* Removes a job's first pieces. */
void unit_drop_pieces(unit *self, size_t count);

double unit_line_s(const unit *self, int32_t fuel, double length_m);

#endif
