/*   AWAY --start--> IDLE --a drop to make--> FLYING --> DROPPING --> FLYING --> LOADING --> IDLE
 *
 * An order turns it at once while it is IDLE or FLYING. A drop or a loading is finished first. */
#include "agents/flying.h"

#include <stdlib.h>

#include "agents/voice.h"

/* The rest of a segment that is not worth another load. */
static const double SLACK_M = 0.5;

enum {
    POSITION = VOICE_PORT_COUNT
};

static const ef_port INPUTS[] = {{"order", "emberfed.Order", false}};
static const ef_port OUTPUTS[] = {
    VOICE_PORTS,
    [POSITION] = {"position", "emberfed.Position", false},
};

typedef enum {
    AWAY,
    IDLE,
    FLYING,
    DROPPING,
    LOADING,
} flying_phase;

typedef struct {
    flying_phase phase;
    flying_settings settings; /* with its own drops only */
    voice voice;
    size_t next_drop;
    mission order;
    size_t passed;  /* of the path of a GO */
    bool owns_drop; /* the drop under way is that of the order in hand */
    bool told_ready;

    /* The phase runs from `from` at the time of `began` to `to` at that of `ends`. */
    ef_point from;
    ef_point to;
    ef_interval spread;
    ef_stamp began;
    ef_stamp ends;
    double now_s;
} flying;

static void tell_position(flying *self) {
    Emberfed__Position position = EMBERFED__POSITION__INIT;
    position.agent = self->voice.agent;
    position.x_m = self->voice.at.x_m;
    position.y_m = self->voice.at.y_m;
    outbox_add(&self->voice.outbox, POSITION, EF_WHOLE, &position.base);
}

static void enter(flying *self, flying_phase phase, ef_point to, timing_duration duration) {
    static const Emberfed__Activity ACTIVITIES[] = {
        [IDLE] = EMBERFED__ACTIVITY__ACTIVITY_WAITING,
        [FLYING] = EMBERFED__ACTIVITY__ACTIVITY_MOVING,
        [DROPPING] = EMBERFED__ACTIVITY__ACTIVITY_DROPPING,
        [LOADING] = EMBERFED__ACTIVITY__ACTIVITY_RELOADING,
    };
    self->phase = phase;
    self->from = self->voice.at;
    self->to = to;
    self->spread = duration.spread;
    self->ends =
        duration.scheduled_s < INFINITY
            ? timing_after(&self->began, self->now_s, duration.spread, duration.scheduled_s)
            : ef_stamp_crisp(INFINITY);
    voice_act(&self->voice, ACTIVITIES[phase]);
}

static bool is_at(const flying *self, ef_point point) {
    return ef_distance_m(self->voice.at, point) == 0.0;
}

static void fly(flying *self, flying_phase phase, ef_point to) {
    ef_rate speed = self->settings.speed;
    enter(self, phase, to,
          (timing_duration){ef_distance_m(self->voice.at, to) / speed.m_s, speed.spread});
}

static void idle(flying *self, double until_s) {
    enter(self, IDLE, self->voice.at, (timing_duration){until_s - self->now_s, ef_crisp(1.0)});
    self->ends.time_s = until_s;
}

/* ---- Drops ---- */

static double whole_m(const mission *order) {
    return ef_distance_m(order->path.items[0], order->path.items[1]);
}

static ef_point along(const mission *order, double way_m) {
    return ef_between(order->path.items[0], order->path.items[1],
                      fmin(way_m / whole_m(order), 1.0));
}

static bool has_drop(const flying *self) {
    return self->order.task == EMBERFED__TASK__TASK_DROP;
}

static void wet(flying *self) {
    const ef_drop *drop = &self->settings.drop;
    Emberfed__FireFight fight = EMBERFED__FIRE_FIGHT__INIT;
    fight.agent = self->voice.agent;
    fight.action = EMBERFED__ACTION__ACTION_WET;
    fight.holds_kw_m = ef_drop_holds_kw_m(drop);
    fight.dries_s = drop->dries_s;
    ef_cells cells = {0};
    self->voice.outbox.failed |=
        !ef_drop_cells(&self->settings.grid, self->from, self->to, drop->width_m, &cells);
    for (size_t i = 0; i < cells.count; i++) {
        outbox_add(&self->voice.outbox, VOICE_FF_ACTION, cells.items[i], &fight.base);
    }
    free(cells.items);
    Emberfed__Stretch made =
        voice_stretch(self->from, self->to, ef_distance_m(self->from, self->to));
    made.width_m = drop->width_m;
    made.volume_l = drop->load_l;
    made.holds_kw_m = fight.holds_kw_m;
    made.dries_s = fight.dries_s;
    self->voice.loaded = false;
    voice_report(&self->voice, NULL, &made, NULL);
    if (self->owns_drop) {
        self->order.done_m += made.length_m;
        voice_status(&self->voice, &self->order, EMBERFED__PROGRESS__PROGRESS_UNDER_WAY);
    }
}

/* It loads where that has it back at work the soonest. */
static void load(flying *self) {
    const flying_settings *settings = &self->settings;
    ef_point work = has_drop(self) ? along(&self->order, self->order.done_m) : self->voice.at;
    ef_point best = settings->base;
    timing_duration best_stay = settings->reload;
    double best_s = INFINITY;
    for (size_t i = 0; i <= settings->water.count; i++) {
        ef_point place = i == 0 ? settings->base : settings->water.items[i - 1];
        timing_duration stay = i == 0 ? settings->reload : settings->refill;
        double way_m = ef_distance_m(self->voice.at, place) + ef_distance_m(place, work);
        double time_s = way_m / settings->speed.m_s + stay.scheduled_s;
        if (time_s < best_s) {
            best = place;
            best_stay = stay;
            best_s = time_s;
        }
    }
    if (is_at(self, best)) {
        enter(self, LOADING, best, best_stay);
    } else {
        fly(self, FLYING, best);
    }
}

/* ---- Decisions ---- */

static void end_order(flying *self, const mission_fault *fault) {
    voice_conclude(&self->voice, &self->order, fault);
    mission_free(&self->order);
    self->owns_drop = false;
}

/* The next point of an order that is only a flight; nowhere once it is there. */
static ef_point next_point(flying *self) {
    const mission *order = &self->order;
    if (order->task == EMBERFED__TASK__TASK_WITHDRAW) {
        ef_point home = mission_is_place(order->escape) ? order->escape : self->settings.base;
        return is_at(self, home) ? MISSION_NOWHERE : home;
    }
    while (self->passed < order->path.count && is_at(self, order->path.items[self->passed])) {
        self->passed++;
    }
    return self->passed < order->path.count ? order->path.items[self->passed] : MISSION_NOWHERE;
}

/* False if the order is done, or there is none. */
static bool carry_out(flying *self) {
    const mission *order = &self->order;
    if (order->task == EMBERFED__TASK__TASK_WAIT) {
        idle(self, INFINITY);
        return true;
    }
    ef_point next = MISSION_NOWHERE;
    if (!has_drop(self)) {
        next = next_point(self);
    } else if (order->done_m == 0.0 || order->done_m + SLACK_M < whole_m(order)) {
        next = along(order, order->done_m);
    }
    if (!mission_is_place(next)) {
        return false;
    }
    if (has_drop(self) && !self->voice.loaded) {
        load(self);
    } else if (is_at(self, next)) {
        self->owns_drop = true;
        fly(self, DROPPING, along(order, order->done_m + self->settings.drop.length_m));
    } else {
        fly(self, FLYING, next);
    }
    return true;
}

static void decide(flying *self) {
    if (carry_out(self)) {
        return;
    }
    end_order(self, NULL);
    const flying_drop *listed = self->next_drop < self->settings.drops.count
                                    ? &self->settings.drops.items[self->next_drop]
                                    : NULL;
    if (listed != NULL && listed->time_s <= self->now_s) {
        self->next_drop++;
        if (EF_PUSH(self->order.path, listed->ends[0]) &&
            EF_PUSH(self->order.path, listed->ends[1])) {
            self->order.task = EMBERFED__TASK__TASK_DROP;
            decide(self);
        } else {
            self->voice.outbox.failed = true;
        }
    } else if (!self->voice.loaded) {
        load(self);
    } else {
        idle(self, listed != NULL ? listed->time_s : INFINITY);
        if (self->settings.managed && !self->told_ready) {
            voice_ready(&self->voice);
            self->told_ready = true;
        }
    }
}

/* Its order has changed by something with the stamp `cause`. */
static void turn(flying *self, const ef_stamp *cause) {
    self->owns_drop = false;
    if (self->phase != IDLE && self->phase != FLYING) {
        return;
    }
    double gone_s = self->now_s - self->began.time_s;
    if (self->phase == FLYING && gone_s > 0.0) {
        double share = gone_s / (self->ends.time_s - self->began.time_s);
        self->voice.at = ef_between(self->from, self->to, share);
    }
    self->began = timing_after(&self->began, self->began.time_s, self->spread, gone_s);
    self->began.time_s = self->now_s;
    if (!ef_interval_is_crisp(cause->interval_s)) {
        self->began.interval_s = ef_interval_hull(self->began.interval_s, cause->interval_s);
    }
    tell_position(self);
    decide(self);
}

/* ---- The DEVS functions ---- */

static ef_advance time_advance(const void *state) {
    const flying *self = state;
    if (outbox_is_due(&self->voice.outbox)) {
        return ef_after(0.0);
    }
    double next_s = fmin(self->ends.time_s, self->order.deadline_s);
    return next_s < INFINITY ? ef_at(next_s) : ef_never();
}

static void output(const void *state, ef_context *context) {
    const flying *self = state;
    timing_restamp(&self->began, context);
    outbox_send(&self->voice.outbox, context);
}

static void delta_int(void *state, ef_context *context) {
    flying *self = state;
    outbox_clear(&self->voice.outbox);
    self->now_s = ef_now_s(context);
    if (self->now_s >= self->ends.time_s) {
        self->began = self->ends;
        self->voice.at = self->to;
        self->voice.loaded |= self->phase == LOADING;
        tell_position(self);
        if (self->phase == DROPPING) {
            wet(self);
        }
        decide(self);
    } else if (self->now_s >= self->order.deadline_s) {
        mission_fault fault;
        end_order(self, mission_expire(&self->order, &fault));
        turn(self, ef_now_stamp(context));
    }
}

static void take_order(flying *self, const Emberfed__Order *wire, const ef_stamp *stamp) {
    mission order;
    mission_fault fault;
    self->voice.outbox.failed |= !mission_from_order(&order, wire);
    bool taken = voice_check_order(&order, self->settings.managed, self->phase != AWAY, &fault) &&
                 mission_check(&order, &self->settings.grid, true, self->now_s, &fault);
    voice_answer(&self->voice, &order, &self->order, taken ? NULL : &fault);
    mission_free(taken ? &self->order : &order);
    if (taken) {
        self->order = order;
        self->passed = 0;
        self->told_ready = false;
        turn(self, stamp);
    }
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    flying *self = state;
    self->now_s = ef_now_s(context);
    for (size_t i = 0; i < bag->count; i++) {
        const Emberfed__Order *order =
            ef_read_payload(context, &bag->messages[i], &emberfed__order__descriptor);
        if (order != NULL) {
            take_order(self, order, &bag->messages[i].stamp);
        }
    }
}

static void flying_free(void *state) {
    flying *self = state;
    voice_close(&self->voice);
    mission_free(&self->order);
    free(self->settings.water.items);
    free(self->settings.drops.items);
    free(self);
}

static const ef_atomic_type TYPE = {
    .inputs = INPUTS,
    .input_count = EF_COUNT(INPUTS),
    .outputs = OUTPUTS,
    .output_count = EF_COUNT(OUTPUTS),
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .delta_ext = delta_ext,
    .free = flying_free,
};

static bool copy_settings(flying_settings *own, const flying_settings *settings, int index) {
    *own = *settings;
    own->water = (mission_path){0};
    own->drops.items = NULL;
    own->drops.count = own->drops.capacity = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < settings->water.count; i++) {
        ok = EF_PUSH(own->water, settings->water.items[i]);
    }
    for (size_t i = (size_t)index; ok && i < settings->drops.count; i += (size_t)settings->count) {
        ok = EF_PUSH(own->drops, settings->drops.items[i]);
    }
    return ok;
}

ef_model *flying_new(const char *agent, int index, const flying_settings *settings,
                     ef_error *error) {
    flying *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    if (!copy_settings(&self->settings, settings, index) || !voice_open(&self->voice, agent)) {
        flying_free(self);
        (void)ef_out_of_memory(error);
        return NULL;
    }
    mission_free(&self->order);
    self->voice.loaded = true;
    self->voice.at = self->to = settings->start;
    self->began = self->ends = ef_stamp_crisp(settings->start_s);
    return ef_atomic_new(agent, &TYPE, self, error);
}
