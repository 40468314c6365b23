/*   AWAY --first fix--> LOOKING --its cell's state--> decide
 *   decide --> ON_LEG --the leg ends--> LOOKING
 *   decide --a job, with rules--> STILL --answer--> decide
 *   decide --nothing to do--> STILL --a cell changes--> decide
 *   ON_LEG --an order, the deadline, or a doubt--> halt, on a leg of no length
 *
 * Every duration is a leg of the moving part, even standing. The crew times its own work, and tells
 * the forest when a cell is finished, so work that it leaves has no effect. */
#include "agents/line_crew.h"

#include <stdlib.h>
#include <string.h>

#include "agents/conduct.h"
#include "agents/effort.h"
#include "agents/moving.h"
#include "agents/outlook.h"
#include "agents/timing.h"
#include "agents/voice.h"

static const double PROGRESS_STEP_M = 100.0;

/* The margin also holds the time to walk this many cells. */
static const double MARGIN_CELLS = 1.0;

enum {
    FIX,
    CELL_STATE,
    ANSWER,
    ORDER
};

enum {
    COURSE = VOICE_PORT_COUNT,
    ASK
};

static const ef_port INPUTS[] = {
    [FIX] = {"fix", MOVING_FIX_TYPE, false},
    [CELL_STATE] = {"cellState", "emberfed.CellState", false},
    [ANSWER] = {"answer", "emberfed.InferenceAnswer", false},
    [ORDER] = {"order", "emberfed.Order", false},
};
static const ef_port OUTPUTS[] = {
    VOICE_PORTS,
    [COURSE] = {"course", MOVING_COURSE_TYPE, false},
    [ASK] = {"ask", "emberfed.InferenceRequest", false},
};

typedef enum {
    AWAY,
    LOOKING,
    STILL,
    HALTING,
    ON_LEG,
} crew_phase;

typedef struct {
    crew_phase phase;
    voice voice;
    conduct conduct;
    ef_rate speed;
    bool managed;
    ef_stamp own;

    conduct_step step;
    uint64_t leg;
    double leg_began_s;
    double leg_ends_s;

    effort_question question;
    bool asks;     /* in the next microstep */
    double effort; /* the answer; 0 until it comes */

    bool told_ready;
    double tells_at_m; /* of line under this order */
} line_crew;

static void send_leg(line_crew *self, travel_leg leg, ef_interval spread) {
    moving_course course = {
        .spread = spread, .leg = ++self->leg, .to = leg.to, .duration_s = leg.duration_s};
    outbox_add_bytes(&self->voice.outbox, COURSE, &course, sizeof course);
    self->leg_began_s = self->conduct.seen.now_s;
    self->leg_ends_s = self->leg_began_s + leg.duration_s;
    self->phase = ON_LEG;
}

static void halt(line_crew *self) {
    moving_course course = {.query = true};
    outbox_add_bytes(&self->voice.outbox, COURSE, &course, sizeof course);
    self->phase = HALTING;
}

/* ---- Orders ---- */

static void end_order(line_crew *self, const mission_fault *fault) {
    voice_conclude(&self->voice, &self->conduct.order, fault);
    conduct_end(&self->conduct);
}

static bool check_order(const line_crew *self, const mission *order, mission_fault *fault) {
    const sight *seen = &self->conduct.seen;
    if (!voice_check_order(order, self->managed, self->phase != AWAY, fault) ||
        !mission_check(order, &seen->grid, false, seen->now_s, fault)) {
        return false;
    }
    double needed_m = ef_least_sight_m(seen->grid.cell_m, order->offset_m);
    return needed_m <= seen->radius_m ||
           mission_fail(fault, EMBERFED__CAUSE__CAUSE_BAD_ORDER,
                        "an offset of %g m needs a sight of %g m, and the crew's is %g m",
                        order->offset_m, needed_m, seen->radius_m);
}

/* True if the crew has a new order. */
static bool take_order(line_crew *self, const Emberfed__Order *wire) {
    mission order;
    mission_fault fault;
    bool *failed = &self->voice.outbox.failed;
    *failed |= !mission_from_order(&order, wire);
    bool taken = check_order(self, &order, &fault);
    voice_answer(&self->voice, &order, &self->conduct.order, taken ? NULL : &fault);
    if (taken) {
        *failed |= !conduct_begin(&self->conduct, &order, 0, 1);
        self->told_ready = false;
        self->tells_at_m = 0.0;
    }
    mission_free(&order);
    return taken;
}

/* ---- Work ---- */

/* False while it waits for the rules' answer. */
static bool learn_effort(line_crew *self, const sight_cell *cell) {
    if (self->question.rules == NULL) {
        return true;
    }
    Emberfed__CellState state = EMBERFED__CELL_STATE__INIT;
    state.flame_m = outlook_flame_m(&self->conduct.seen, self->step.job.cell);
    state.slope_deg = cell->slope_deg;
    state.fuel = cell->fuel;
    state.fuel_load_t_ha = cell->fuel_load_t_ha;
    if (self->question.id == 0 || !effort_covers(&self->question, &state)) {
        self->question.id++;
        self->question.cell = state;
        self->asks = true;
        self->effort = 0.0;
    }
    return self->effort > 0.0;
}

static void build(line_crew *self) {
    conduct *crew = &self->conduct;
    const job *work = &self->step.job;
    const sight_cell *cell = sight_find(&crew->seen, work->cell);
    if (cell == NULL || !learn_effort(self, cell)) {
        return;
    }
    if (crew->order.done_m >= self->tells_at_m) {
        voice_status(&self->voice, &crew->order, EMBERFED__PROGRESS__PROGRESS_UNDER_WAY);
        self->tells_at_m = crew->order.done_m + PROGRESS_STEP_M;
    }
    Emberfed__Activity attack = work->indirect ? EMBERFED__ACTIVITY__ACTIVITY_INDIRECT_ATTACK
                                               : EMBERFED__ACTIVITY__ACTIVITY_DIRECT_ATTACK;
    voice_act(&self->voice, crew->order.task == EMBERFED__TASK__TASK_ATTACK
                                ? attack
                                : EMBERFED__ACTIVITY__ACTIVITY_BUILDING_LINE);
    travel_leg leg = {job_inside(work, &crew->seen.grid, work->to),
                      conduct_job_s(crew, work, self->effort)};
    send_leg(self, leg, ef_line_rate(&crew->rates, (int32_t)cell->fuel).spread);
}

/* At the fire's edge, a cell that caught while the crew worked in it is put out. */
static void finish_job(line_crew *self) {
    const job *work = &self->step.job;
    if (!conduct_finish_job(&self->conduct, work)) {
        return;
    }
    Emberfed__FireFight fight = EMBERFED__FIRE_FIGHT__INIT;
    fight.agent = self->voice.agent;
    fight.action = sight_kind_of(&self->conduct.seen, work->cell) == SIGHT_BURNING
                       ? EMBERFED__ACTION__ACTION_DIRECT
                       : EMBERFED__ACTION__ACTION_LINE;
    outbox_add(&self->voice.outbox, VOICE_FF_ACTION, EF_WHOLE, &fight.base);
    Emberfed__Stretch line = voice_stretch(work->from, work->to, work->length_m);
    line.cell = work->cell;
    voice_report(&self->voice, &line, NULL, NULL);
}

/* ---- Decisions ---- */

static void stand(line_crew *self) {
    voice_act(&self->voice, EMBERFED__ACTIVITY__ACTIVITY_WAITING);
    if (self->managed && self->conduct.order.id == 0 && !self->told_ready) {
        voice_ready(&self->voice);
        self->told_ready = true;
    }
    if (self->step.leg.duration_s < INFINITY) {
        send_leg(self, self->step.leg, ef_crisp(1.0));
    }
}

static void decide(line_crew *self) {
    conduct *crew = &self->conduct;
    self->phase = STILL;
    self->step = conduct_next(crew);
    while (self->step.kind == STEP_DONE || self->step.kind == STEP_GIVE_UP) {
        const mission_fault *fault = self->step.kind == STEP_DONE ? NULL : &self->step.fault;
        if (!self->managed && fault != NULL && fault->cause == EMBERFED__CAUSE__CAUSE_NO_WAY) {
            voice_report(&self->voice, NULL, NULL, fault->detail);
        } else {
            end_order(self, fault);
        }
        self->step = conduct_next(crew);
    }
    if (self->step.kind == STEP_BUILD) {
        build(self);
    } else if (self->step.kind == STEP_STAND) {
        stand(self);
    } else {
        bool withdraws = self->step.kind == STEP_WITHDRAW;
        voice_act(&self->voice, withdraws ? EMBERFED__ACTIVITY__ACTIVITY_WITHDRAWING
                                          : EMBERFED__ACTIVITY__ACTIVITY_MOVING);
        self->told_ready = false;
        send_leg(self, self->step.leg, self->speed.spread);
    }
}

/* Its order has changed, so whatever it was doing is off. */
static void think_again(line_crew *self) {
    if (self->phase == ON_LEG || self->phase == STILL) {
        halt(self);
    }
}

/* ---- Inputs ---- */

static void take_fix(line_crew *self, const ef_message *message) {
    moving_fix fix;
    memcpy(&fix, message->payload, sizeof fix);
    self->own = message->stamp;
    self->voice.at = (ef_point){fix.point.x_m, fix.point.y_m};
    sight_move(&self->conduct.seen, self->voice.at, fix.point.cell);
    if (!fix.halted || fix.leg != (self->phase == ON_LEG ? self->leg : 0)) {
        return;
    }
    if (self->phase == ON_LEG && self->step.kind == STEP_BUILD) {
        finish_job(self);
    }
    self->phase = LOOKING;
}

/* True if it is the state of the crew's own cell. */
static bool take_state(line_crew *self, ef_context *context, const ef_message *message) {
    const Emberfed__CellState *state =
        ef_read_payload(context, message, &emberfed__cell_state__descriptor);
    if (state != NULL) {
        sight_learn(&self->conduct.seen, state);
    }
    return state != NULL && state->cell == self->conduct.seen.cell;
}

/* True if the crew has looked round since it halted. */
static bool take_news(line_crew *self, ef_context *context, const ef_bag *bag) {
    bool has_looked = false;
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        if (message->port == CELL_STATE) {
            has_looked |= take_state(self, context, message) && self->phase == LOOKING;
        } else if (message->port == ANSWER && self->question.rules != NULL &&
                   effort_read(&self->question, context, message, &self->effort)) {
            self->conduct.edge.effort = self->effort;
        }
    }
    for (size_t i = 0; i < bag->count; i++) {
        if (bag->messages[i].port == FIX) {
            take_fix(self, &bag->messages[i]);
        }
    }
    sight_look(&self->conduct.seen, ef_now_s(context));
    return has_looked;
}

static void take_orders(line_crew *self, ef_context *context, const ef_bag *bag) {
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        const Emberfed__Order *order =
            message->port == ORDER ? ef_read_payload(context, message, &emberfed__order__descriptor)
                                   : NULL;
        if (order != NULL && take_order(self, order)) {
            think_again(self);
        }
    }
}

/* ---- The DEVS functions ---- */

static ef_advance time_advance(const void *state) {
    const line_crew *self = state;
    if (self->asks || outbox_is_due(&self->voice.outbox)) {
        return ef_after(0.0);
    }
    double deadline_s = self->conduct.order.deadline_s;
    return deadline_s < INFINITY ? ef_at(deadline_s) : ef_never();
}

static void output(const void *state, ef_context *context) {
    const line_crew *self = state;
    timing_restamp(&self->own, context);
    outbox_send(&self->voice.outbox, context);
    if (self->asks) {
        effort_ask(&self->question, context, ASK);
    }
}

static void delta_int(void *state, ef_context *context) {
    line_crew *self = state;
    outbox_clear(&self->voice.outbox);
    self->asks = false;
    if (ef_now_s(context) >= self->conduct.order.deadline_s) {
        mission_fault fault;
        sight_look(&self->conduct.seen, ef_now_s(context));
        end_order(self, mission_expire(&self->conduct.order, &fault));
        think_again(self);
    }
}

/* A leg is never doubted at the time that it began, so no two decisions can chase each other. */
static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    line_crew *self = state;
    sight *seen = &self->conduct.seen;
    bool has_looked = take_news(self, context, bag);
    take_orders(self, context, bag);
    const sight_cell *here = self->phase != AWAY ? sight_find(seen, seen->cell) : NULL;
    voice_suffer(&self->voice,
                 here != NULL && here->kind == SIGHT_BURNING && here->flame_m >= EF_FLAME_LIMIT_M);
    if (has_looked || self->phase == STILL) {
        decide(self);
    } else if (self->phase == ON_LEG && ef_now_s(context) > self->leg_began_s &&
               conduct_doubts(&self->conduct, &self->step, self->leg_ends_s)) {
        halt(self);
    }
    self->voice.outbox.failed |= seen->failed;
}

static void crew_free(void *state) {
    line_crew *self = state;
    voice_close(&self->voice);
    conduct_free(&self->conduct);
    free((char *)self->question.rules);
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
    .free = crew_free,
};

bool line_crew_check(const line_crew_settings *settings, ef_error *error) {
    const mission *order = &settings->standing;
    mission_fault fault;
    if (order->task != EMBERFED__TASK__TASK_UNSPECIFIED &&
        !mission_check(order, &settings->grid, false, 0.0, &fault)) {
        return ef_bad_input(error, "%s", fault.detail);
    }
    double needed_m = ef_least_sight_m(settings->grid.cell_m, order->offset_m);
    if (settings->sight_m < needed_m || settings->sight_m > 1000.0 * settings->grid.cell_m) {
        return ef_bad_input(error, "sight_m: give %g m or more, and far under 1000 cells",
                            needed_m);
    }
    return settings->margin_s >= 0.0 || ef_bad_input(error, "margin_s: give 0 or more");
}

static bool open_conduct(conduct *crew, int index, const line_crew_settings *settings) {
    crew->margin_s =
        settings->margin_s + MARGIN_CELLS * settings->grid.cell_m / settings->speed.m_s;
    crew->fire = settings->fire;
    crew->way = (travel){.seen = &crew->seen, .speed_m_s = settings->speed.m_s};
    crew->edge = (edge){&crew->seen, &crew->rates, .effort = 1.0, .margin_s = crew->margin_s};
    mission order;
    bool ok = mission_copy(&order, &settings->standing);
    order.anticlockwise |= settings->turns_both_ways && index % 2 == 1;
    ok = ok && sight_open(&crew->seen, &settings->grid, settings->sight_m) &&
         ef_line_rates_copy(&crew->rates, settings->line_rates) &&
         conduct_begin(crew, &order, (size_t)index, (size_t)settings->count);
    mission_free(&order);
    return ok;
}

ef_model *line_crew_new(const char *agent, int index, const line_crew_settings *settings,
                        ef_error *error) {
    line_crew *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    self->speed = settings->speed;
    self->managed = settings->standing.task == EMBERFED__TASK__TASK_UNSPECIFIED;
    self->own = ef_stamp_crisp(0.0);
    self->effort = 1.0;
    self->question.rules = settings->rules != NULL ? strdup(settings->rules) : NULL;
    if (!voice_open(&self->voice, agent) || !open_conduct(&self->conduct, index, settings) ||
        (settings->rules != NULL && self->question.rules == NULL)) {
        crew_free(self);
        (void)ef_out_of_memory(error);
        return NULL;
    }
    self->question.agent = self->voice.agent;
    return ef_atomic_new("fighting", &TYPE, self, error);
}
