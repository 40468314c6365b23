/* What an agent can do. */
#include "agents/voice.h"
#include "lib/public/agent_state.h"

/* A step lands this far inside its cell, since a border belongs to only one of its two cells. */
static const double INSIDE_M = 0.001;

static bool may_act(ef_agent *self, const char *call) {
    return ef_host_require(&self->host, self->deciding,
                           "%s was called outside decide; call it there", call) &&
           ef_host_require(&self->host, self->phase == AGENT_IDLE,
                           "%s is a second action; begin one, and the next when decide is called "
                           "again",
                           call);
}

static bool is_positive(ef_agent *self, const char *call, const char *name, double value) {
    return ef_host_require(&self->host, isfinite(value) && value > 0.0,
                           "%s: %s is %g; give a finite number above 0", call, name, value);
}

static bool is_on_map(ef_agent *self, const char *call, ef_point point) {
    const ef_agent_map *map = &self->map;
    uint32_t cell = 0;
    return ef_host_require(
        &self->host, ef_grid_cell_at(&self->grid, point.x_m, point.y_m, &cell),
        "%s: (%.10g, %.10g) is off the map; keep x from %.10g to %.10g and y from %.10g to %.10g",
        call, point.x_m, point.y_m, map->west_m, map->east_m, map->south_m, map->north_m);
}

/* ---- Walks ---- */

/* hypot() differs between languages in its last digit. */
static double length_m(ef_point from, ef_point to) {
    double east_m = to.x_m - from.x_m;
    double north_m = to.y_m - from.y_m;
    return sqrt(east_m * east_m + north_m * north_m);
}

static double coming_share(const agent_walk *walk) {
    if (walk->coming == walk->pieces.count) {
        return 1.0;
    }
    const ef_piece *piece = &walk->pieces.items[walk->coming];
    return piece->from + fmin(INSIDE_M / walk->length_m, (piece->to - piece->from) / 2.0);
}

static void plan_step(ef_agent *self) {
    agent_walk *walk = &self->walk;
    do {
        walk->coming++;
    } while (walk->coming < walk->pieces.count &&
             !(walk->pieces.items[walk->coming].to > walk->pieces.items[walk->coming].from));
    self->next_s = walk->began_s + coming_share(walk) * walk->duration_s;
}

static void begin_walk(ef_agent *self, const char *call, ef_point to, double speed_m_s,
                       Emberfed__Activity activity, Emberfed__FireFight work) {
    if (!may_act(self, call) || !is_on_map(self, call, to) ||
        !is_positive(self, call, "the speed", speed_m_s)) {
        return;
    }
    agent_walk *walk = &self->walk;
    *walk = (agent_walk){.from = self->at,
                         .to = to,
                         .length_m = length_m(self->at, to),
                         .began_s = self->host.now_s,
                         .work = work,
                         .pieces = {walk->pieces.items, 0, walk->pieces.capacity}};
    walk->duration_s = walk->length_m / speed_m_s;
    ef_segment segment;
    (void)ef_segment_start(&segment, &self->grid, walk->from, to);
    for (ef_piece piece; ef_segment_next(&segment, &piece);) {
        if (!EF_PUSH(walk->pieces, piece)) {
            ef_host_fail(&self->host, "out of memory");
            return;
        }
    }
    self->phase = AGENT_WALKING;
    self->activity = activity;
    plan_step(self);
}

static void end_walk(ef_agent *self) {
    const agent_walk *walk = &self->walk;
    if (walk->work.action == EMBERFED__ACTION__ACTION_WET) {
        Emberfed__Stretch drop =
            voice_stretch(walk->from, self->at, length_m(walk->from, self->at));
        drop.width_m = self->grid.cell_m;
        drop.holds_kw_m = walk->work.holds_kw_m;
        drop.dries_s = walk->work.dries_s;
        ef_agent_send_report(self, NULL, &drop);
    }
    ef_agent_look(self);
}

/* The forest knows only which cells are cleared, and not the length of line in each. A cell is
 * cleared by its first piece, and the pieces that follow in it count too. */
static void report_line(ef_agent *self, const ef_piece *piece) {
    const agent_walk *walk = &self->walk;
    const ef_agent_cell *cell = ef_agent_find_cell(self, piece->cell);
    bool goes_on = self->has_lined && self->lined == piece->cell;
    if (piece->to > piece->from && cell != NULL &&
        (cell->phase == EF_AGENT_UNBURNED || cell->phase == EF_AGENT_UNBURNED_WET ||
         (goes_on && cell->phase == EF_AGENT_LINE))) {
        self->has_lined = true;
        self->lined = piece->cell;
        Emberfed__Stretch line = voice_stretch(ef_between(walk->from, walk->to, piece->from),
                                               ef_between(walk->from, walk->to, piece->to),
                                               (piece->to - piece->from) * walk->length_m);
        line.cell = piece->cell;
        ef_agent_send_report(self, &line, NULL);
    }
}

void ef_agent_step(ef_agent *self) {
    agent_walk *walk = &self->walk;
    for (; walk->passed < walk->coming; walk->passed++) {
        if (walk->work.action != EMBERFED__ACTION__ACTION_UNSPECIFIED) {
            outbox_add(&self->outbox, AGENT_WORK, walk->pieces.items[walk->passed].cell,
                       &walk->work.base);
        }
        if (walk->work.action == EMBERFED__ACTION__ACTION_LINE) {
            report_line(self, &walk->pieces.items[walk->passed]);
        }
    }
    self->at = ef_between(walk->from, walk->to, coming_share(walk));
    if (walk->coming == walk->pieces.count) {
        end_walk(self);
    } else {
        ef_agent_tell(self, false);
        plan_step(self);
    }
}

void ef_agent_halt(ef_agent *self) {
    const agent_walk *walk = &self->walk;
    double share =
        walk->duration_s > 0.0 ? (self->host.now_s - walk->began_s) / walk->duration_s : 1.0;
    self->at = ef_between(walk->from, walk->to, fmin(share, 1.0));
    end_walk(self);
}

/* ---- Public ---- */

static Emberfed__FireFight work_of(const ef_agent *self, Emberfed__Action action) {
    Emberfed__FireFight work = EMBERFED__FIRE_FIGHT__INIT;
    work.agent = self->host.name;
    work.action = action;
    return work;
}

void ef_agent_move(ef_agent *agent, double x_m, double y_m, double speed_m_s) {
    begin_walk(agent, __func__, (ef_point){x_m, y_m}, speed_m_s,
               EMBERFED__ACTIVITY__ACTIVITY_MOVING,
               work_of(agent, EMBERFED__ACTION__ACTION_UNSPECIFIED));
}

void ef_agent_build_line(ef_agent *agent, double x_m, double y_m, double rate_m_s) {
    begin_walk(agent, __func__, (ef_point){x_m, y_m}, rate_m_s,
               EMBERFED__ACTIVITY__ACTIVITY_BUILDING_LINE,
               work_of(agent, EMBERFED__ACTION__ACTION_LINE));
}

void ef_agent_drop(ef_agent *agent, double x_m, double y_m, double speed_m_s, double holds_kw_m,
                   double dries_s) {
    Emberfed__FireFight work = work_of(agent, EMBERFED__ACTION__ACTION_WET);
    work.holds_kw_m = holds_kw_m;
    work.dries_s = dries_s;
    if (is_positive(agent, __func__, "holds_kw_m", holds_kw_m) &&
        is_positive(agent, __func__, "dries_s", dries_s)) {
        begin_walk(agent, __func__, (ef_point){x_m, y_m}, speed_m_s,
                   EMBERFED__ACTIVITY__ACTIVITY_DROPPING, work);
    }
}

void ef_agent_attack(ef_agent *agent, double duration_s, double line_m) {
    bool direct = line_m == 0.0;
    if (!may_act(agent, __func__) || !is_positive(agent, __func__, "the duration", duration_s) ||
        !(direct || is_positive(agent, __func__, "line_m", line_m))) {
        return;
    }
    Emberfed__FireFight work = work_of(agent, direct ? EMBERFED__ACTION__ACTION_DIRECT
                                                     : EMBERFED__ACTION__ACTION_INDIRECT);
    work.duration_s = duration_s;
    work.line_m = line_m;
    outbox_add(&agent->outbox, AGENT_FF_ACTION, EF_WHOLE, &work.base);
    agent->phase = AGENT_ATTACKING;
    agent->activity = direct ? EMBERFED__ACTIVITY__ACTIVITY_DIRECT_ATTACK
                             : EMBERFED__ACTIVITY__ACTIVITY_INDIRECT_ATTACK;
    agent->next_s = agent->host.now_s + duration_s;
}

void ef_agent_wait(ef_agent *agent, double duration_s) {
    if (may_act(agent, __func__) &&
        ef_host_require(&agent->host, duration_s >= 0.0, "%s: the duration is %g; give 0 or more",
                        __func__, duration_s)) {
        agent->phase = AGENT_WAITING;
        agent->activity = EMBERFED__ACTIVITY__ACTIVITY_WAITING;
        agent->next_s = agent->host.now_s + duration_s;
    }
}

void ef_agent_ask(ef_agent *agent, const char *const *inputs, const double *values, size_t count) {
    const char *rules = ef_agent_text(agent, "rules", NULL);
    if (!may_act(agent, __func__) ||
        !ef_host_require(&agent->host, rules != NULL,
                         "%s needs rules; add rules = \"FILE.fcl\"; to its entry", __func__)) {
        return;
    }
    Emberfed__InferenceRequest request = EMBERFED__INFERENCE_REQUEST__INIT;
    request.id = ++agent->question;
    request.rules = (char *)rules;
    request.n_inputs = request.n_values = count;
    request.inputs = (char **)inputs;
    request.values = (double *)values;
    outbox_add(&agent->outbox, AGENT_ASK, EF_WHOLE, &request.base);
    agent->phase = AGENT_ASKING;
    agent->activity = EMBERFED__ACTIVITY__ACTIVITY_WAITING;
}

void ef_agent_leave(ef_agent *agent) {
    if (may_act(agent, __func__)) {
        agent->phase = AGENT_LEAVING;
        agent->next_s = agent->host.now_s;
    }
}

void ef_agent_place(ef_agent *agent, double x_m, double y_m) {
    if (ef_host_require(&agent->host, agent->phase == AGENT_STARTING,
                        "%s was called after start; move the agent instead", __func__) &&
        is_on_map(agent, __func__, (ef_point){x_m, y_m})) {
        agent->at = (ef_point){x_m, y_m};
    }
}

void ef_agent_stop(ef_agent *agent) {
    agent->stopping = true;
}

void ef_agent_fail(ef_agent *agent, const char *cause) {
    ef_host_fail(&agent->host, cause);
}
