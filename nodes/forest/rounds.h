/* When tiles speak to each other. All get the same weather and work, so all hold the same rounds.
 *
 * - Tiles that are left alone run for a window, which is shorter than every lookahead, and then
 * hold a round. They hold one more on each side of a change of weather.
 * - Other tiles wake for every event, and tell each arrival in the next microstep.
 * - Two rounds come before a batch: one for the arrivals, and one for the standings. A whole forest
 *   can wait for as long, so that its batches go in the same microstep. */
#ifndef NODES_FOREST_ROUNDS_H
#define NODES_FOREST_ROUNDS_H

#include "nodes/forest/border.h"
#include "nodes/forest/world.h"

typedef struct {
    border border;
    bool is_stirred;      /* the forest sets it for weather, answers and work */
    bool has_new_weather; /* likewise, for weather */
    bool is_round;        /* it sends in a round in the next microstep */
    bool was_round;       /* it just has */
    bool is_caught_up;    /* a round has been held for the weather that waits */
    bool is_alive;        /* the whole fire was, when the tiles last agreed */
    int left;             /* rounds still to end at this time */
    double began_s;       /* when rounds last began */
    double window_end_s;
    double lookahead_s;
} rounds;

rounds rounds_at(double start_s, double end_s);

/* Whether there is something for border_send() in the next microstep. */
bool rounds_is_sending(const rounds *self);

/* Call it in each internal transition. */
void rounds_note_sent(rounds *self);

/* False on failure, and if new weather must wait for a round. */
bool rounds_allow_weather(rounds *self, const forest_world *world, double now_s, ef_error *error);

/* Call it once the fire has run to the present. If it sets `agreed`, a batch may follow: the fire
 * knows how the whole stands, and the border has the news of all tiles. */
bool rounds_go_on(rounds *self, const forest_world *world, double now_s, bool is_batch_time,
                  bool *agreed, ef_error *error);

/* Whether the working front may have anything for the next batch, in any tile. */
bool rounds_expect_batch(const rounds *self);

/* When the forest must next wake, batches aside. */
double rounds_next_s(const rounds *self, const forest_world *world);

#endif
