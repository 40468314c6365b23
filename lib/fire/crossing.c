#include <float.h>

#include "lib/fire/front.h"
#include "lib/fire/wide.h"

enum {
    FETCH_AHEAD = 16 /* crossings */
};

typedef struct {
    ef_stretch stretch;
    double time_s;
    double share;
} progress;

/* Goes on at one speed to the share `end`. False if `until_s` comes first, or with it. */
static inline bool go(progress *self, double whole_s, double end, double until_s) {
    if (whole_s != self->stretch.whole_s) {
        self->stretch = (ef_stretch){self->time_s, self->share, whole_s};
    }
    const ef_stretch *line = &self->stretch;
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

static double follow_anywhere(ef_front *front, ef_crossing *self, double from_s, double until_s) {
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

/* ---- The same, sooner, for most crossings ---- */

/* NAN for a cell that has no fuel, or has been worked on. */
EF_INLINE double bare_step_s(ef_front *front, const ef_step *step, size_t number, uint32_t place,
                             ef_timing kind) {
    if ((front->cells[place].flags & (EF_CELL_FUEL | EF_CELL_WORKED)) != EF_CELL_FUEL) {
        return NAN;
    }
    const ef_card *card = ef_front_card(front, place);
    if (kind == EF_BY_TABLES) {
        return card->times_s[number];
    }
    return kind == EF_BY_ELLIPSES ? ef_step_ellipse_s(step, &card->pace)
                                  : ef_front_step_s(front, step, &card->pace);
}

/* What follow_anywhere() gives, to the last bit; or NAN, if the crossing meets work, or a corner
 * that might hold it. */
EF_INLINE double follow_bare(ef_front *front, ef_crossing *self, double from_s, double until_s,
                             ef_timing kind) {
    const ef_step *step = &front->terrain->steps->all[self->step];
    const ef_leg *end = step->legs + step->leg_count;
    progress at = {.time_s = from_s, .share = self->share};
    for (const ef_leg *leg = step->legs + self->leg; leg < end; leg++) {
        uint32_t place = ef_place_at(self->source, leg->offset);
        double whole_s = bare_step_s(front, step, self->step, place, kind);
        if (leg->other != 0) {
            if (!(whole_s < INFINITY && at.time_s < until_s)) {
                return NAN;
            }
        } else if (isnan(whole_s)) {
            return ef_front_has(front, place, EF_CELL_FUEL) ? NAN : EF_STOPPED;
        } else if (!go(&at, whole_s, leg->end, until_s)) {
            self->leg = (uint16_t)(leg - step->legs);
            self->share = at.share;
            return INFINITY;
        }
    }
    return at.time_s;
}

EF_INLINE double follow(ef_front *front, ef_crossing *self, double from_s, double until_s) {
    double arrival_s = NAN;
    if (!ef_front_has(front, self->source, EF_CELL_WORKED)) {
        switch (ef_front_timing(front, self->step)) {
        case EF_BY_TABLES:
            arrival_s = follow_bare(front, self, from_s, until_s, EF_BY_TABLES);
            break;
        case EF_BY_ELLIPSES:
            arrival_s = follow_bare(front, self, from_s, until_s, EF_BY_ELLIPSES);
            break;
        default:
            arrival_s = follow_bare(front, self, from_s, until_s, EF_BY_PACES);
        }
    }
    if (isnan(arrival_s)) {
        ef_crossing moved = *self; /* a copy, so that `self` can stay in registers */
        arrival_s = follow_anywhere(front, &moved, from_s, until_s);
        *self = moved;
    }
    return arrival_s;
}

double ef_crossing_follow(ef_front *front, ef_crossing *self, double from_s, double until_s) {
    return follow(front, self, from_s, until_s);
}

EF_INLINE bool move_on(ef_front *front, ef_crossing *self, double from_s) {
    return ef_front_has(front, ef_front_target(front, self->source, self->step), EF_CELL_TARGET) &&
           follow(front, self, from_s, front->now_s) != EF_STOPPED;
}

bool ef_crossing_settle(ef_front *front, ef_crossing *self, double from_s) {
    if (!move_on(front, self, from_s)) {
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

size_t ef_crossings_move_on(ef_front *front, ef_crossing *crossings, size_t count, double from_s) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        ef_crossing crossing = crossings[i];
        if (move_on(front, &crossing, from_s)) {
            crossings[kept++] = crossing;
        }
    }
    return kept;
}

EF_INLINE bool offer(ef_front *front, ef_crossing crossing, double from_s) {
    uint32_t target = ef_front_target(front, crossing.source, crossing.step);
    double past_best_s = front->cells[target].time_s * (1.0 + DBL_EPSILON) + DBL_MIN;
    double arrival_s = follow(front, &crossing, from_s, past_best_s);
    if (arrival_s != EF_STOPPED && arrival_s < INFINITY) {
        ef_front_propose(front, target, crossing.step, arrival_s);
    }
    return arrival_s != EF_STOPPED;
}

bool ef_crossing_offer(ef_front *front, ef_crossing crossing, double from_s) {
    return offer(front, crossing, from_s);
}

size_t ef_crossings_offer(ef_front *front, ef_crossing *crossings, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (i + FETCH_AHEAD < count &&
            crossings[i + FETCH_AHEAD].source != crossings[i + FETCH_AHEAD - 1].source) {
            ef_front_fetch_around(front, crossings[i + FETCH_AHEAD].source);
        }
        crossings[kept] = crossings[i];
        kept += offer(front, crossings[i], front->now_s);
    }
    return kept;
}
