/* In order of precedence, a crew withdraws, rests, carries out its order, or stands. */
#include "agents/conduct.h"

#include <stdlib.h>

#include "agents/outlook.h"

enum {
    MOST_SETBACKS = 5
};

/* How long it waits before it tries again what the fire prevented. */
static const double REST_S = 60.0;

/* The clock may stop this far to either side of a time. */
static const double ROUNDING_S = 1e-3;

static bool is_managed(const conduct *self) {
    return self->order.id != 0;
}

static bool is_at(const conduct *self, ef_point point) {
    return ef_distance_m(self->seen.at, point) <= 1e-3 * self->seen.grid.cell_m;
}

static uint32_t cell_at(const conduct *self, ef_point point) {
    uint32_t cell = self->seen.cell;
    (void)ef_grid_cell_at(&self->seen.grid, point.x_m, point.y_m, &cell);
    return cell;
}

static bool is_threatened(conduct *self, uint32_t cell, double until_s) {
    return outlook_at(&self->seen, cell).overrun_s < until_s + self->margin_s;
}

static bool is_exposed(conduct *self, uint32_t cell) {
    return outlook_beset_s(&self->seen, cell) < self->seen.now_s + self->margin_s;
}

static conduct_step giving_up(Emberfed__Cause cause, const char *what, ef_point where) {
    conduct_step step = {.kind = STEP_GIVE_UP};
    (void)mission_fail(&step.fault, cause, "%s (%.0f, %.0f)", what, where.x_m, where.y_m);
    return step;
}

/* ---- Safety ---- */

/* The order's way out of the crew's cell; NULL if it has none, or it is too late for it. */
static const mission_way_out *find_way_out(const conduct *self) {
    const mission *order = &self->order;
    const mission_way_out *found =
        order->task == EMBERFED__TASK__TASK_WITHDRAW && order->ways_out.count > 0
            ? order->ways_out.items
            : NULL;
    for (size_t i = 0; i < order->ways_out.count; i++) {
        const mission_way_out *way = &order->ways_out.items[i];
        if (cell_at(self, way->path.items[0]) == self->seen.cell) {
            found = way;
            break;
        }
    }
    return found != NULL && self->seen.now_s <= found->leave_s + ROUNDING_S ? found : NULL;
}

static void start_withdrawing(conduct *self) {
    const mission_way_out *way = find_way_out(self);
    self->withdraws = true;
    self->escape = self->order.escape;
    self->way_out.count = self->way_out_passed = 0;
    for (size_t i = 0; way != NULL && i < way->path.count; i++) {
        self->seen.failed |= !EF_PUSH(self->way_out, way->path.items[i]);
    }
}

/* Its sight cannot tell when the worst case comes to the fuel around it, so a crew whose ways are
 * checked for it does not leave ground where it is safe to cross that fuel. */
static bool shuns_fuel(const conduct *self) {
    const sight_cell *here = sight_find(&self->seen, self->seen.cell);
    return self->is_guided && here != NULL && here->flame_m < EF_FLAME_LIMIT_M &&
           (here->kind != SIGHT_FUEL || here->head_flame_m < EF_FLAME_LIMIT_M);
}

/* False once it is there. On its way out it allows itself less margin than for work. */
static bool withdraw(conduct *self, conduct_step *step) {
    step->kind = STEP_WITHDRAW;
    mission_path *way = &self->way_out;
    while (self->way_out_passed < way->count && is_at(self, way->items[self->way_out_passed])) {
        self->way_out_passed++;
    }
    if (way->count > 0) {
        size_t left = way->count - self->way_out_passed;
        if (left == 0 || travel_along(&self->way, way->items + self->way_out_passed, left,
                                      self->margin_s / 3.0, &step->leg)) {
            return left > 0;
        }
        way->count = 0;
        self->escape = MISSION_NOWHERE;
    }
    if (mission_is_place(self->escape) && !is_exposed(self, cell_at(self, self->escape))) {
        if (is_at(self, self->escape)) {
            return false;
        }
        if (travel_towards(&self->way, self->escape, self->margin_s / 3.0, &step->leg)) {
            return true;
        }
    }
    self->escape = MISSION_NOWHERE;
    return travel_to_refuge(&self->way, self->margin_s, shuns_fuel(self), &step->leg);
}

/* It wakes in time to leave, even if no cell in sight changes. A strip of line cannot burn, but is
 * no place to wait in beside tall flames. */
static conduct_step stand(conduct *self, double until_s) {
    double now_s = self->seen.now_s;
    double leave_s = outlook_beset_s(&self->seen, self->seen.cell) - self->margin_s;
    conduct_step step = {.kind = STEP_WITHDRAW};
    if (leave_s < now_s) {
        start_withdrawing(self);
        if (withdraw(self, &step)) {
            return step;
        }
        self->withdraws = false;
    }
    double duration_s = fmin(until_s - now_s, fmax(leave_s - now_s, REST_S / 4.0));
    return (conduct_step){STEP_STAND, .leg = {self->seen.at, duration_s}};
}

static conduct_step rest(conduct *self, double seconds) {
    self->rests_until_s = self->seen.now_s + seconds;
    return stand(self, self->rests_until_s);
}

/* Fire moves on, so a crew tries a few times. One with nobody to ask tells once, and keeps trying.
 */
static conduct_step set_back(conduct *self, Emberfed__Cause cause, const char *what, ef_point at) {
    if (++self->setbacks == MOST_SETBACKS) {
        return giving_up(cause, what, at);
    }
    return rest(self, self->setbacks < MOST_SETBACKS ? REST_S : REST_S * self->setbacks);
}

static conduct_step go(conduct *self, ef_point goal) {
    conduct_step step = {.kind = STEP_WALK};
    if (self->order.strict && self->order.task != EMBERFED__TASK__TASK_ATTACK) {
        return travel_along(&self->way, &goal, 1, self->margin_s, &step.leg)
                   ? step
                   : giving_up(EMBERFED__CAUSE__CAUSE_NO_WAY,
                               "water or tall flames bar the way that it was given to", goal);
    }
    if (travel_towards(&self->way, goal, self->margin_s, &step.leg)) {
        return step;
    }
    self->edge.anchored = false;
    return set_back(self, EMBERFED__CAUSE__CAUSE_NO_WAY, "water or fire bars every way to", goal);
}

/* ---- Line along a path ---- */

double conduct_job_s(const conduct *self, const job *work, double effort) {
    const sight_cell *cell = sight_find(&self->seen, work->cell);
    int32_t fuel = cell != NULL ? (int32_t)cell->fuel : EF_FUEL_NODATA;
    return effort * work->length_m / ef_line_rate(&self->rates, fuel).m_s;
}

static bool has_burned(const conduct *self, uint32_t cell) {
    sight_kind kind = sight_kind_of(&self->seen, cell);
    return kind == SIGHT_BURNING || kind == SIGHT_BURNED;
}

static conduct_step end_path(const conduct *self) {
    conduct_step step = {.kind = self->gaps_m > 0.0 ? STEP_GIVE_UP : STEP_DONE};
    if (step.kind == STEP_GIVE_UP) {
        (void)mission_fail(&step.fault, EMBERFED__CAUSE__CAUSE_GAPS,
                           "the fire was first to, or too near, %.0f m of the line",
                           ceil(self->gaps_m));
    }
    return step;
}

static conduct_step follow_path(conduct *self) {
    for (; self->next_job < self->jobs.count; self->next_job++) {
        const job *work = &self->jobs.items[self->next_job];
        sight_kind kind = sight_kind_of(&self->seen, work->cell);
        if (kind != SIGHT_FUEL && kind != SIGHT_UNKNOWN) {
            self->gaps_m += has_burned(self, work->cell) ? work->length_m : 0.0;
            continue;
        }
        double ends_s = self->seen.now_s + conduct_job_s(self, work, self->edge.effort);
        if (is_threatened(self, work->cell, ends_s)) {
            if (is_managed(self) || mission_is_place(self->order.escape)) {
                return giving_up(EMBERFED__CAUSE__CAUSE_FLAMES,
                                 "flames of 2.4 m or more are coming to", work->from);
            }
            self->gaps_m += work->length_m;
            continue;
        }
        for (; self->order.strict && self->jobs_walked < self->next_job; self->jobs_walked++) {
            const job *passed = &self->jobs.items[self->jobs_walked];
            ef_point end = job_inside(passed, &self->seen.grid, passed->to);
            if (!is_at(self, end)) {
                return go(self, end);
            }
        }
        ef_point start = job_inside(work, &self->seen.grid, work->from);
        if (!is_at(self, start)) {
            return go(self, start);
        }
        return (conduct_step){STEP_BUILD, .job = *work};
    }
    return end_path(self);
}

/* ---- Line round the fire ---- */

/* The nearest burning cell, seen now or before, whose fire is not enclosed. */
static bool find_open_fire(conduct *self, ef_point *place) {
    sight *seen = &self->seen;
    double nearest_m = INFINITY;
    for (size_t i = seen->burning.count; i-- > 0;) {
        uint32_t cell = seen->burning.items[i];
        double distance_m = sight_distance_m(seen, cell);
        if (distance_m < nearest_m && sight_is_open(seen, cell)) {
            nearest_m = distance_m;
            *place = ef_centre_of(&seen->grid, cell);
        }
    }
    return nearest_m < INFINITY;
}

static bool is_close(const conduct *self, ef_point point) {
    double spare_m = self->seen.radius_m - self->order.offset_m;
    return ef_distance_m(self->seen.at, point) <= self->order.offset_m + spare_m / 2.0;
}

/* The fire itself is no place to go to, so it makes for a point on the way there. */
static bool draw_near(conduct *self, ef_point goal, conduct_step *step) {
    double whole_m = ef_distance_m(self->seen.at, goal);
    double short_m = fmin(whole_m, (self->seen.radius_m + self->order.offset_m) / 4.0);
    *step = (conduct_step){.kind = STEP_WALK};
    return travel_towards(&self->way, goal, self->margin_s, &step->leg) ||
           (short_m < whole_m &&
            travel_towards(&self->way, ef_between(goal, self->seen.at, short_m / whole_m),
                           self->margin_s, &step->leg));
}

static conduct_step find_no_fire(conduct *self) {
    if (!is_managed(self)) {
        return stand(self, INFINITY);
    }
    return self->has_met_fire ? (conduct_step){.kind = STEP_DONE}
                              : giving_up(EMBERFED__CAUSE__CAUSE_NO_FIRE,
                                          "no fire that can spread is in sight of", self->seen.at);
}

/* True if it has anchored; otherwise `step` is what to do meanwhile. */
static bool seek_anchor(conduct *self, conduct_step *step) {
    mission_path *anchor = &self->order.path;
    if (anchor->count > 0) {
        ef_point near = anchor->items[0];
        bool far = ef_distance_m(self->seen.at, near) > 2.0 * self->seen.grid.cell_m;
        bool in_fire = has_burned(self, cell_at(self, near)) && is_close(self, near);
        if (far && !in_fire && draw_near(self, near, step)) {
            return false;
        }
        if (far && !sight_sees(&self->seen, cell_at(self, near)) && self->seen.near.count == 0) {
            *step = go(self, near);
            return false;
        }
        anchor->count = 0;
        if (edge_anchor(&self->edge, near)) {
            return true;
        }
    }
    ef_point fire = self->fire;
    if (!find_open_fire(self, &fire) && (!mission_is_place(fire) || is_close(self, fire))) {
        self->fire = MISSION_NOWHERE;
        *step = find_no_fire(self);
        return false;
    }
    if (!is_close(self, fire) && draw_near(self, fire, step)) {
        return false;
    }
    if (edge_anchor(&self->edge, self->seen.at)) {
        return true;
    }
    *step =
        set_back(self, EMBERFED__CAUSE__CAUSE_NO_WAY, "there is no safe way to the fire at", fire);
    return false;
}

static conduct_step follow_edge(conduct *self) {
    conduct_step step = {.kind = STEP_BUILD};
    bool was_anchored = self->edge.anchored;
    if (!was_anchored && !seek_anchor(self, &step)) {
        return step;
    }
    self->has_met_fire = true;
    self->fire = MISSION_NOWHERE;
    step = (conduct_step){.kind = STEP_BUILD};
    switch (edge_next(&self->edge, &step.job)) {
    case EDGE_JOB:
        if (sight_distance_m(&self->seen, step.job.cell) > 1.1 * self->seen.grid.cell_m) {
            return go(self, step.job.to);
        }
        return step;
    case EDGE_FAR:
        return go(self, step.job.to);
    default:
        return was_anchored ? follow_edge(self) : rest(self, REST_S);
    }
}

/* ---- Orders ---- */

static const ef_point *next_waypoint(const conduct *self) {
    const mission *order = &self->order;
    if (self->passed < order->via.count) {
        return &order->via.items[self->passed];
    }
    size_t index = self->passed - order->via.count;
    bool goes = order->task == EMBERFED__TASK__TASK_GO && index < order->path.count;
    return goes ? &order->path.items[index] : NULL;
}

static conduct_step carry_out(conduct *self) {
    for (const ef_point *point; (point = next_waypoint(self)) != NULL; self->passed++) {
        if (!is_at(self, *point)) {
            return go(self, *point);
        }
    }
    switch (self->order.task) {
    case EMBERFED__TASK__TASK_LINE:
        return follow_path(self);
    case EMBERFED__TASK__TASK_ATTACK:
        return follow_edge(self);
    case EMBERFED__TASK__TASK_WITHDRAW:
        if (mission_is_place(self->order.escape) && !is_at(self, self->order.escape)) {
            return giving_up(EMBERFED__CAUSE__CAUSE_NO_WAY,
                             "it took refuge, since water or fire bars the escape at",
                             self->order.escape);
        }
        return (conduct_step){.kind = STEP_DONE};
    case EMBERFED__TASK__TASK_GO:
        return (conduct_step){.kind = STEP_DONE};
    default:
        return stand(self, INFINITY);
    }
}

conduct_step conduct_next(conduct *self) {
    double now_s = self->seen.now_s;
    conduct_step step = {0};
    if (!self->withdraws && is_threatened(self, self->seen.cell, now_s)) {
        start_withdrawing(self);
        if (is_managed(self) || self->order.task == EMBERFED__TASK__TASK_LINE) {
            return giving_up(EMBERFED__CAUSE__CAUSE_FLAMES, "flames of 2.4 m or more are coming to",
                             self->seen.at);
        }
    }
    if (self->withdraws) {
        if (withdraw(self, &step)) {
            return step;
        }
        self->withdraws = false;
        if (!is_managed(self) && self->order.task != EMBERFED__TASK__TASK_UNSPECIFIED) {
            return rest(self, REST_S);
        }
    }
    return now_s + ROUNDING_S < self->rests_until_s ? stand(self, self->rests_until_s)
                                                    : carry_out(self);
}

bool conduct_doubts(conduct *self, const conduct_step *step, double ends_s) {
    uint32_t cell = step->job.cell;
    switch (step->kind) {
    case STEP_BUILD:
        return sight_kind_of(&self->seen, cell) == SIGHT_LINE ||
               is_threatened(self, cell, ends_s) ||
               is_threatened(self, self->seen.cell, self->seen.now_s);
    case STEP_WALK:
        return is_threatened(self, self->seen.cell, self->seen.now_s) ||
               is_threatened(self, cell_at(self, step->leg.to), self->seen.now_s);
    case STEP_STAND:
        return self->seen.now_s >= self->rests_until_s || is_exposed(self, self->seen.cell);
    default:
        return false;
    }
}

bool conduct_finish_job(conduct *self, const job *work) {
    self->setbacks = 0;
    if (self->order.task == EMBERFED__TASK__TASK_ATTACK) {
        edge_advance(&self->edge);
    } else if (has_burned(self, work->cell)) {
        return false;
    } else {
        self->jobs_walked = ++self->next_job;
    }
    self->order.done_m += work->length_m;
    return true;
}

bool conduct_begin(conduct *self, mission *order, size_t share, size_t shares) {
    mission_free(&self->order);
    self->order = *order;
    *order = (mission){0};
    self->is_guided = self->order.strict;
    self->passed = self->next_job = self->jobs_walked = self->jobs.count = 0;
    self->gaps_m = self->rests_until_s = 0.0;
    self->setbacks = 0;
    self->has_met_fire = self->withdraws = self->edge.anchored = false;
    self->edge.anticlockwise = self->order.anticlockwise;
    self->edge.offset_m = self->order.offset_m;
    if (self->order.task == EMBERFED__TASK__TASK_WITHDRAW) {
        start_withdrawing(self);
    }
    return self->order.task != EMBERFED__TASK__TASK_LINE ||
           job_list_along(&self->jobs, &self->seen.grid, &self->order.path, share, shares);
}

void conduct_end(conduct *self) {
    if (self->order.task != EMBERFED__TASK__TASK_WITHDRAW &&
        (mission_is_place(self->order.escape) || find_way_out(self) != NULL)) {
        start_withdrawing(self);
    }
    self->rests_until_s = 0.0;
    mission_free(&self->order);
}

void conduct_free(conduct *self) {
    sight_close(&self->seen);
    mission_free(&self->order);
    free(self->way.route.items);
    free(self->rates.by_fuel.items);
    free(self->jobs.items);
    free(self->way_out.items);
}
