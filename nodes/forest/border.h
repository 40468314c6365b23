/* What a tile sends to the other tiles, and what it has from them. In a *round*, all of them send
 * in the same microstep. */
#ifndef NODES_FOREST_BORDER_H
#define NODES_FOREST_BORDER_H

#include "emberfed/devs.h"
#include "emberfed/tile.h"

/* One tile's word in a round, or the sum of several. */
typedef struct {
    double next_s;
    double lookahead_s;
    bool has_arrivals;
    bool has_changes; /* this and the next only in the last round before a batch */
    ef_standing standing;
} border_news;

typedef struct {
    double end_s;    /* of the run */
    bool is_busy;    /* it has changes for a batch, or an event to come */
    int busy_change; /* which the others have yet to hear of */
    int busy_others;
    const ef_arrival *arrivals;
    size_t arrival_count;
    bool has_standing;
    border_news news; /* its own until it is sent; then the others' are added */
} border;

/* Gathers what there is to send in the next microstep. */
bool border_write(border *self, ef_fire *fire, double lookahead_s, bool with_standing,
                  ef_error *error);

void border_send(const border *self, ef_context *context, size_t port);

/* Gives the fire another tile's arrivals, and adds its news. On failure the context has an error.
 */
bool border_take(border *self, ef_fire *fire, ef_context *context, const ef_message *message);

#endif
