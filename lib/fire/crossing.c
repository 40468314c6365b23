#include <float.h>

#include "lib/fire/front.h"

/* A crossing's progress as a straight line in time. A new one starts only where the speed changes,
 * so a step over like cells takes exactly the time of the whole step. */
typedef struct {
    double from_s;
    double from_share;
    double whole_s; /* what the whole step would take at this speed; INFINITY while it waits */
} stretch;

typedef struct {
    stretch stretch;
    double time_s;
    double share;
} progress;

/* Goes on at one speed to the share `end`. False if `until_s` comes first, or with it. */
static inline bool go(progress *self, double whole_s, double end, double until_s) {
    if (whole_s != self->stretch.whole_s) {
        self->stretch = (stretch){self->time_s, self->share, whole_s};
    }
    const stretch *line = &self->stretch;
    double end_s = line->from_s + (end - line->from_share) * whole_s;
    if (end_s < until_s) {
        self->time_s = end_s;
        self->share = end;
        return true;
    }
    if (whole_s < INFINITY) {
        double share = line->from_share + (until_s - line->from_s) / whole_s;
        self->share = share < end ? share : end;
    }
    self->time_s = until_s;
    return false;
}

/* Water takes what it holds off the fire's intensity, and slows the fire in proportion. */
static double wet_step_s(ef_front *front, const ef_step *step, uint32_t place, double holds_kw_m) {
    const ef_pace *pace = ef_front_pace(front, place);
    double intensity_kw_m = ef_step_intensity_kw_m(step, pace);
    double left_kw_m = intensity_kw_m - holds_kw_m;
    return left_kw_m > front->threshold_kw_m
               ? ef_step_time_s(step, pace) * (intensity_kw_m / left_kw_m)
               : INFINITY;
}

static bool go_through_work(ef_front *front, const ef_step *step, uint32_t place, progress *at,
                            double end, double until_s) {
    while (at->time_s < until_s) {
        ef_wetness wetness = ef_terrain_wetness(front->terrain, place, at->time_s);
        double whole_s = wet_step_s(front, step, place, wetness.holds_kw_m);
        if (go(at, whole_s, end, fmin(wetness.until_s, until_s))) {
            return true;
        }
    }
    return false;
}

/* The first time from `time_s` at which a cell would let a step move, or INFINITY. */
static double opens_s(ef_front *front, const ef_step *step, uint32_t place, double time_s) {
    if (!ef_front_has(front, place, EF_CELL_FUEL)) {
        return INFINITY;
    }
    if (!ef_front_has(front, place, EF_CELL_WORKED)) {
        bool moves = ef_front_step_s(front, step, ef_front_pace(front, place)) < INFINITY;
        return moves ? time_s : INFINITY;
    }
    for (double shut_s = ef_front_shut_s(front, place); time_s < shut_s;) {
        ef_wetness wetness = ef_terrain_wetness(front->terrain, place, time_s);
        if (wet_step_s(front, step, place, wetness.holds_kw_m) < INFINITY) {
            return time_s;
        }
        time_s = wetness.until_s;
    }
    return INFINITY;
}

/* Fire passes a corner when either cell beside it would carry the fire. */
static double corner_opens_s(ef_front *front, const ef_step *step, uint32_t source,
                             const ef_leg *leg, double time_s) {
    double first_s = opens_s(front, step, ef_place_at(source, leg->offset), time_s);
    return first_s == time_s
               ? time_s
               : fmin(first_s, opens_s(front, step, ef_place_at(source, leg->other), time_s));
}

static bool is_leg_shut(const ef_front *front, uint32_t source, const ef_leg *leg) {
    return ef_front_is_shut(front, ef_place_at(source, leg->offset)) &&
           (leg->other == 0 || ef_front_is_shut(front, ef_place_at(source, leg->other)));
}

/* Putting out a cell cancels its crossings to its neighbours, however far they have come. */
static bool is_cancelled(const ef_front *front, const ef_crossing *self) {
    return self->step < EF_RING && ef_front_is_shut(front, self->source);
}

double ef_crossing_follow(ef_front *front, ef_crossing *self, double from_s, double until_s) {
    if (is_cancelled(front, self)) {
        return EF_STOPPED;
    }
    const ef_step *step = &front->terrain->steps->all[self->step];
    const uint32_t source = self->source;
    progress at = {.time_s = from_s, .share = self->share};
    for (uint16_t i = self->leg; i < step->leg_count; i++) {
        const ef_leg *leg = &step->legs[i];
        uint32_t place = ef_place_at(source, leg->offset);
        unsigned flags = front->cells[place].flags & (EF_CELL_FUEL | EF_CELL_WORKED);
        bool passed = false;
        if (leg->other != 0) {
            double open_s = corner_opens_s(front, step, source, leg, at.time_s);
            if (open_s > at.time_s) {
                at = (progress){.time_s = open_s, .share = at.share};
            }
            passed = open_s < until_s;
        } else if (flags == EF_CELL_FUEL) {
            double whole_s = ef_front_step_s(front, step, ef_front_pace(front, place));
            passed = go(&at, whole_s, leg->end, until_s);
        } else if (flags != 0) {
            progress worked = at; /* a copy, so that `at` can stay in registers */
            passed = go_through_work(front, step, place, &worked, leg->end, until_s) &&
                     worked.time_s < ef_front_shut_s(front, place);
            at = worked;
        }
        if (!passed) {
            self->leg = i;
            self->share = at.share;
            return is_leg_shut(front, source, leg) ? EF_STOPPED : INFINITY;
        }
    }
    return at.time_s;
}

bool ef_crossing_settle(ef_front *front, ef_crossing *self, double from_s) {
    if (!ef_front_has(front, ef_front_target(front, self->source, self->step), EF_CELL_TARGET) ||
        ef_crossing_follow(front, self, from_s, front->now_s) == EF_STOPPED) {
        return false;
    }
    const ef_step *step = &front->terrain->steps->all[self->step];
    for (size_t i = self->leg; i < step->leg_count; i++) {
        if (is_leg_shut(front, self->source, &step->legs[i])) {
            return false;
        }
    }
    return true;
}

/* The functions below are compiled once for each number of limits that a pace can have. */
enum {
    NOT_BARE = EF_BLEND_LIMITS + 1
};

/* The time of a whole step in a cell, on a front with no threshold and this many limits a pace. */
__attribute__((always_inline)) static inline double bare_step_s(ef_front *front,
                                                                const ef_step *step, size_t number,
                                                                uint32_t place,
                                                                size_t limit_count) {
    const ef_pace *pace = ef_front_pace(front, place);
    if (limit_count == EF_BLEND_LIMITS) {
        return ef_behaviour_blended_s(&front->behaviour, front->cells[place].slot, number);
    }
    return limit_count == 0 ? ef_step_ellipse_s(step, pace)
                            : ef_limit_time_s(pace->limits, (float)step->east, (float)step->north);
}

/* What ef_crossing_follow() returns, to the last bit, for most crossings: those that meet no work,
 * no threshold and no corner that might hold them. False for any other. */
__attribute__((always_inline)) static inline bool
follow_bare(ef_front *front, const ef_crossing *self, double from_s, double until_s,
            size_t limit_count, double *arrival_s) {
    const ef_step *step = &front->terrain->steps->all[self->step];
    const ef_leg *end = step->legs + step->leg_count;
    progress at = {.time_s = from_s, .share = self->share};
    for (const ef_leg *leg = step->legs + self->leg; leg < end; leg++) {
        uint32_t place = ef_place_at(self->source, leg->offset);
        unsigned flags = front->cells[place].flags & (EF_CELL_FUEL | EF_CELL_WORKED);
        if (flags != EF_CELL_FUEL) {
            *arrival_s = EF_STOPPED;
            return flags == 0 && leg->other == 0;
        }
        double whole_s = bare_step_s(front, step, self->step, place, limit_count);
        if (leg->other != 0) {
            if (whole_s == INFINITY) {
                return false;
            }
        } else if (!go(&at, whole_s, leg->end, until_s)) {
            *arrival_s = INFINITY;
            return true;
        }
    }
    *arrival_s = at.time_s;
    return true;
}

__attribute__((always_inline)) static inline bool offer(ef_front *front, ef_crossing crossing,
                                                        double from_s, size_t limit_count) {
    uint32_t target = ef_front_target(front, crossing.source, crossing.step);
    double past_best_s = front->cells[target].time_s * (1.0 + DBL_EPSILON) + DBL_MIN;
    double arrival_s = INFINITY;
    if (limit_count == NOT_BARE ||
        !follow_bare(front, &crossing, from_s, past_best_s, limit_count, &arrival_s)) {
        ef_crossing moved = crossing; /* a copy, so that `crossing` can stay in registers */
        arrival_s = ef_crossing_follow(front, &moved, from_s, past_best_s);
    }
    if (arrival_s != EF_STOPPED && arrival_s < INFINITY) {
        ef_front_propose(front, target, crossing.step, arrival_s);
    }
    return arrival_s != EF_STOPPED;
}

static size_t bare_limit_count(const ef_front *front, uint32_t source) {
    bool is_bare = front->threshold_kw_m == 0.0 && !ef_front_is_shut(front, source);
    return is_bare ? front->behaviour.limit_count : NOT_BARE;
}

bool ef_crossing_offer(ef_front *front, ef_crossing crossing, double from_s) {
    switch (bare_limit_count(front, crossing.source)) {
    case 0:
        return offer(front, crossing, from_s, 0);
    case 1:
        return offer(front, crossing, from_s, 1);
    case EF_BLEND_LIMITS:
        return offer(front, crossing, from_s, EF_BLEND_LIMITS);
    default:
        return offer(front, crossing, from_s, NOT_BARE);
    }
}

__attribute__((always_inline)) static inline double
offer_fan(ef_front *front, uint32_t source, const ef_fan *fan, size_t limit_count) {
    double until_s = front->now_s;
    for (size_t i = 0; i < fan->count; i++) {
        ef_crossing crossing = {.source = source, .step = fan->steps[i]};
        if (offer(front, crossing, front->now_s, limit_count)) {
            double best_s = front->cells[ef_front_target(front, source, crossing.step)].time_s;
            until_s = best_s > until_s ? best_s : until_s;
        }
    }
    return until_s;
}

double ef_crossing_start_fan(ef_front *front, uint32_t source, ef_fan *fan) {
    size_t count = 0;
    for (size_t i = 0; i < fan->count; i++) {
        uint16_t step = fan->steps[i];
        fan->steps[count] = step;
        count += ef_front_has(front, ef_front_target(front, source, step), EF_CELL_TARGET);
    }
    fan->count = count;
    switch (bare_limit_count(front, source)) {
    case 0:
        return offer_fan(front, source, fan, 0);
    case 1:
        return offer_fan(front, source, fan, 1);
    case EF_BLEND_LIMITS:
        return offer_fan(front, source, fan, EF_BLEND_LIMITS);
    default:
        return offer_fan(front, source, fan, NOT_BARE);
    }
}
