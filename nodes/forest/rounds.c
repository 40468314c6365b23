#include "nodes/forest/rounds.h"

/* Leaves room for rounding in the times of crossings. */
#define WINDOW_SHARE 0.999

rounds rounds_at(double start_s, double end_s) {
    return (rounds){.border.end_s = end_s,
                    .began_s = -INFINITY,
                    .window_end_s = start_s,
                    .lookahead_s = INFINITY};
}

bool rounds_is_sending(const rounds *self) {
    return self->is_round || self->border.arrival_count > 0 || self->border.busy_change != 0;
}

void rounds_note_sent(rounds *self) {
    self->was_round = self->is_round;
    self->is_round = false;
    self->border.arrival_count = 0;
    self->border.busy_change = 0;
}

bool rounds_allow_weather(rounds *self, const forest_world *world, double now_s, ef_error *error) {
    if (!world->is_alone || self->is_caught_up) {
        self->is_caught_up = false;
        return true;
    }
    self->is_caught_up = self->is_round =
        ef_fire_run_before(world->fire, now_s, error) &&
        border_write(&self->border, world->fire, self->lookahead_s, false, error);
    return false;
}

/* No arrival that is still untold comes before `first_s`, so none can cause another in the window.
 */
static double window_end_s(const border_news *whole, double now_s) {
    double first_s = whole->has_arrivals ? now_s : whole->next_s;
    return fmax(first_s + WINDOW_SHARE * whole->lookahead_s, nextafter(now_s, INFINITY));
}

bool rounds_go_on(rounds *self, const forest_world *world, double now_s, bool is_batch_time,
                  bool *agreed, ef_error *error) {
    if (world->is_alone && self->has_new_weather &&
        !ef_fire_lookahead_s(world->fire, &self->lookahead_s, error)) {
        return false;
    }
    if (self->is_stirred || now_s != self->began_s) {
        self->began_s = now_s;
        self->left = is_batch_time ? 2 : world->is_alone;
    } else if (self->was_round && --self->left == 0) {
        self->window_end_s = window_end_s(&self->border.news, now_s);
        *agreed = is_batch_time;
    }
    self->is_stirred = self->has_new_weather = self->was_round = false;
    self->is_round = self->left > 0;
    if (*agreed) {
        const ef_standing *whole = &self->border.news.standing;
        ef_fire_agree(world->fire, whole);
        self->is_alive = whole->reached[EF_TILE_FRONTS - 1] > 0 && whole->idle_s == INFINITY;
        return true;
    }
    return border_write(&self->border, world->fire, self->lookahead_s,
                        is_batch_time && self->left == 1, error);
}

bool rounds_expect_batch(const rounds *self) {
    return self->is_alive || self->border.is_busy || self->border.busy_others > 0;
}

double rounds_next_s(const rounds *self, const forest_world *world) {
    if (world->is_alone) {
        return self->window_end_s;
    }
    return world->tile_count > 1 ? ef_fire_next_of_any_s(world->fire) : ef_fire_next_s(world->fire);
}
