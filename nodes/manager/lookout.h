/* Watches where the crews really go, whatever their orders were, and tells of each close call: a
 * crew that was on ground within the margin of tall flames, or that had no way out in time. */
#ifndef NODES_MANAGER_LOOKOUT_H
#define NODES_MANAGER_LOOKOUT_H

#include "nodes/manager/roster.h"
#include "nodes/manager/sheet.h"

typedef struct {
    size_t unit;
    uint32_t cell; /* on the map */
    ef_point at;
    double from_s;
    double until_s;
} visit;

typedef struct {
    visit where;
    double lead_s;
    char detail[REASON_SIZE / 2];
} close_call;

/* It starts zeroed but for its three times. */
typedef struct {
    double margin_s;
    double repeat_s;       /* a crew's next call within this time counts only if it is closer */
    double judged_s;       /* fire that came before has been judged; -INFINITY at first */
    EF_LIST(visit) visits; /* that have ended, and that the fire may yet follow closely */
    EF_LIST(close_call) waiting;
    bool failed; /* memory ran out */
} lookout;

void lookout_free(lookout *self);

/* Moves a unit. A crew's stay in the cell that it leaves is judged by the forecast. */
void lookout_follow(lookout *self, const sheet *map, const ef_grid *grid, roster *units,
                    unit *agent, ef_point at, double now_s);

/* Judges where each crew is now by a forecast. */
void lookout_check_forecast(lookout *self, const sheet *map, roster *units, double now_s);

/* Tells of the crews that have been marked `cornered`, and clears the marks. */
void lookout_check_orders(lookout *self, const sheet *map, roster *units, double now_s);

/* Judges where the crews have been by the fire itself, once a batch has closed. */
bool lookout_check_fire(lookout *self, picture *seen, roster *units, ef_error *error);

void lookout_send(const lookout *self, const roster *units, ef_context *context, size_t port);

#endif
