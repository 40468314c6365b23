/*   LOOKING --not burning--> [SETTING_OFF] --> MOVING --burning--> [STOPPING] --> HALTING
 *   LOOKING --burning, with rules--> [ASKING] --> AWAITING --answer--> [ATTACKING]
 *   LOOKING --burning--> [ATTACKING] --> WORKING --time is up--> LOOKING
 *   HALTING --halted--> LOOKING
 *   WORKING --overrun, or no longer--> [ALERTING] --> WORKING
 *
 * A phase in brackets sends its messages and takes no time. The crew decides only while it stands
 * and knows the state of the cell that it stands in, so its work cannot land on another cell. */
#include "agents/patrol.h"

#include <stdlib.h>
#include <string.h>

#include "agents/effort.h"
#include "agents/moving.h"
#include "agents/timing.h"
#include "emberfed/payload.h"
#include "emberfed/random.h"

enum {
    FIX,
    CELL_STATE,
    ANSWER
};

enum {
    COURSE,
    FF_ACTION,
    REPORT,
    ASK
};

static const ef_port INPUTS[] = {
    [FIX] = {"fix", MOVING_FIX_TYPE, false},
    [CELL_STATE] = {"cellState", "emberfed.CellState", false},
    [ANSWER] = {"answer", "emberfed.InferenceAnswer", false},
};
static const ef_port OUTPUTS[] = {
    [COURSE] = {"course", MOVING_COURSE_TYPE, false},
    [FF_ACTION] = {"ffAction", "emberfed.FireFight", false},
    [REPORT] = {"report", "emberfed.AgentReport", false},
    [ASK] = {"ask", "emberfed.InferenceRequest", false},
};

typedef enum {
    LOOKING,
    SETTING_OFF,
    MOVING,
    STOPPING,
    HALTING,
    ASKING,
    AWAITING,
    ATTACKING,
    WORKING,
    ALERTING,
} patrol_phase;

typedef struct {
    patrol_phase phase;
    char *agent;
    patrol_settings settings;
    ef_line_rates line_rates;
    ef_random random;
    ef_stamp own; /* of its last fix, or of the end of its attack */

    moving_fix fix;
    moving_course course; /* the one to set off on */
    bool knows_cell;
    Emberfed__CellState cell;

    effort_question question;
    double effort; /* the answer to it; 0 until that comes */

    Emberfed__FireFight attack;
    ef_stamp attack_ends;

    Emberfed__Activity activity;
    Emberfed__Activity reported_activity;
    bool reported_overrun;
} patrol;

static bool sees_fire(const patrol *self) {
    return self->knows_cell && (self->cell.phase == EMBERFED__PHASE__PHASE_BURNING ||
                                self->cell.phase == EMBERFED__PHASE__PHASE_BURNING_WET);
}

static bool is_overrun(const patrol *self) {
    return sees_fire(self) && self->cell.flame_m >= EF_FLAME_LIMIT_M;
}

static void draw_heading(patrol *self) {
    self->course.turns = true;
    self->course.heading_deg = ef_random_uniform(&self->random, 0.0, 360.0);
}

/* ---- Decisions ---- */

static void set_off(patrol *self) {
    self->phase = SETTING_OFF;
    self->activity = self->settings.speed.m_s > 0.0 ? EMBERFED__ACTIVITY__ACTIVITY_MOVING
                                                    : EMBERFED__ACTIVITY__ACTIVITY_WAITING;
}

static void ask(patrol *self) {
    self->phase = ASKING;
    self->activity = EMBERFED__ACTIVITY__ACTIVITY_WAITING;
    self->question.id++;
    self->question.cell = self->cell;
    self->effort = 0.0;
}

static void attack(patrol *self, double now_s, double effort) {
    const patrol_settings *settings = &self->settings;
    double drawn_s =
        ef_random_uniform(&self->random, settings->attack_min_s, settings->attack_max_s);
    /* However slight the effort, the clock must move, or a lasting fire would hold it for ever. */
    double duration_s = fmax(drawn_s * effort, nextafter(now_s, INFINITY) - now_s);
    bool direct = self->cell.flame_m < EF_FLAME_LIMIT_M;
    self->phase = ATTACKING;
    self->activity = direct ? EMBERFED__ACTIVITY__ACTIVITY_DIRECT_ATTACK
                            : EMBERFED__ACTIVITY__ACTIVITY_INDIRECT_ATTACK;
    self->attack.action =
        direct ? EMBERFED__ACTION__ACTION_DIRECT : EMBERFED__ACTION__ACTION_INDIRECT;
    self->attack.duration_s = duration_s;
    double line_m_s = ef_line_rate(&self->line_rates, (int32_t)self->cell.fuel).m_s;
    self->attack.line_m = direct ? 0.0 : duration_s * (line_m_s / effort);
    self->attack_ends = timing_after(&self->own, now_s, settings->attack_spread, duration_s);
}

static void decide(patrol *self, double now_s) {
    if (!self->knows_cell) {
        self->phase = LOOKING;
    } else if (!sees_fire(self)) {
        set_off(self);
    } else if (self->settings.rules == NULL) {
        attack(self, now_s, 1.0);
    } else if (self->phase != AWAITING || !effort_covers(&self->question, &self->cell)) {
        ask(self);
    } else if (self->effort > 0.0) {
        attack(self, now_s, self->effort);
    }
}

/* ---- Inputs ---- */

static void take_fix(patrol *self, const ef_message *message) {
    uint32_t left = self->fix.point.cell;
    memcpy(&self->fix, message->payload, sizeof self->fix);
    self->own = message->stamp;
    self->knows_cell = self->knows_cell && self->fix.point.cell == left;
}

static void take_cell_state(patrol *self, ef_context *context, const ef_message *message) {
    const Emberfed__CellState *cell =
        ef_read_payload(context, message, &emberfed__cell_state__descriptor);
    if (cell != NULL && cell->cell == self->fix.point.cell) {
        self->cell = *cell;
        self->cell.base = (ProtobufCMessage)PROTOBUF_C_MESSAGE_INIT(cell->base.descriptor);
        self->knows_cell = true;
    }
}

/* Fixes come first: a state in the same bag may be that of the cell that the crew just left. */
static void take(patrol *self, ef_context *context, const ef_bag *bag) {
    for (size_t i = 0; i < bag->count; i++) {
        if (bag->messages[i].port == FIX) {
            take_fix(self, &bag->messages[i]);
        }
    }
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        if (message->port == CELL_STATE) {
            take_cell_state(self, context, message);
        } else if (message->port == ANSWER && self->phase == AWAITING) {
            (void)effort_read(&self->question, context, message, &self->effort);
        }
    }
}

/* ---- The DEVS functions ---- */

static ef_advance time_advance(const void *state) {
    const patrol *self = state;
    switch (self->phase) {
    case LOOKING:
    case MOVING:
    case HALTING:
    case AWAITING:
        return ef_never();
    case WORKING:
        return ef_at(self->attack_ends.time_s);
    default:
        return ef_after(0.0);
    }
}

/* While it stops, it does not know where it is; the report then comes with its decision. */
static bool has_report(const patrol *self) {
    return self->phase != STOPPING && (self->activity != self->reported_activity ||
                                       is_overrun(self) != self->reported_overrun);
}

static void send_report(const patrol *self, ef_context *context) {
    Emberfed__AgentReport report = EMBERFED__AGENT_REPORT__INIT;
    report.agent = self->agent;
    report.activity = self->activity;
    report.x_m = self->fix.point.x_m;
    report.y_m = self->fix.point.y_m;
    report.overrun = is_overrun(self);
    ef_send_payload(context, REPORT, EF_WHOLE, &report.base);
}

static void send_course(ef_context *context, moving_course course) {
    ef_send(context, COURSE, EF_WHOLE, &course, sizeof course);
}

static void output(const void *state, ef_context *context) {
    const patrol *self = state;
    if (self->settings.fuzzy) {
        timing_restamp(self->phase == WORKING ? &self->attack_ends : &self->own, context);
    }
    switch (self->phase) {
    case SETTING_OFF:
        send_course(context, self->course);
        break;
    case STOPPING:
        send_course(context, (moving_course){.speed_m_s = 0.0});
        break;
    case ASKING:
        effort_ask(&self->question, context, ASK);
        break;
    case ATTACKING:
        ef_send_payload(context, FF_ACTION, EF_WHOLE, &self->attack.base);
        break;
    case WORKING:
        send_course(context, (moving_course){.speed_m_s = 0.0, .query = true});
        break;
    default:
        break;
    }
    if (has_report(self)) {
        send_report(self, context);
    }
}

static void delta_int(void *state, ef_context *context) {
    (void)context;
    patrol *self = state;
    if (has_report(self)) {
        self->reported_activity = self->activity;
        self->reported_overrun = is_overrun(self);
    }
    switch (self->phase) {
    case SETTING_OFF:
        self->phase = MOVING;
        self->course.turns = false;
        break;
    case STOPPING:
        self->phase = HALTING;
        break;
    case ASKING:
        self->phase = AWAITING;
        break;
    case ATTACKING:
    case ALERTING:
        self->phase = WORKING;
        break;
    case WORKING:
        self->phase = LOOKING;
        self->knows_cell = false;
        draw_heading(self);
        break;
    default:
        break;
    }
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    patrol *self = state;
    take(self, context, bag);
    switch (self->phase) {
    case MOVING:
        self->phase = sees_fire(self) ? STOPPING : MOVING;
        break;
    case WORKING:
        self->phase = has_report(self) ? ALERTING : WORKING;
        break;
    default:
        if (self->fix.halted) {
            decide(self, ef_now_s(context));
        }
        break;
    }
}

/* A state that comes just as the work ends was sent before the work took effect. */
static void delta_con(void *state, ef_context *context, const ef_bag *bag) {
    const patrol *self = state;
    bool work_ends = self->phase == WORKING;
    delta_int(state, context);
    if (!work_ends) {
        delta_ext(state, context, 0.0, bag);
    }
}

static void patrol_free(void *state) {
    patrol *self = state;
    free(self->agent);
    free(self->line_rates.by_fuel.items);
    free((char *)self->settings.rules);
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
    .delta_con = delta_con,
    .free = patrol_free,
};

ef_model *patrol_new(const char *agent, const patrol_settings *settings, uint64_t seed,
                     ef_error *error) {
    patrol *self = malloc(sizeof *self);
    char *name = strdup(agent);
    char *rules = settings->rules == NULL ? NULL : strdup(settings->rules);
    if (self == NULL || name == NULL || (rules == NULL && settings->rules != NULL)) {
        free(self);
        free(name);
        free(rules);
        (void)ef_out_of_memory(error);
        return NULL;
    }
    *self = (patrol){
        .phase = LOOKING,
        .agent = name,
        .settings = *settings,
        .random = ef_random_stream(seed, agent),
        .course = {settings->speed.m_s, settings->heading_deg, .turns = true,
                   .spread = settings->speed.spread},
        .question = {.agent = name, .rules = rules},
        .attack = EMBERFED__FIRE_FIGHT__INIT,
    };
    self->settings.rules = rules;
    self->attack.agent = name;
    if (!ef_line_rates_copy(&self->line_rates, settings->line_rates)) {
        patrol_free(self);
        (void)ef_out_of_memory(error);
        return NULL;
    }
    if (isnan(settings->heading_deg)) {
        draw_heading(self);
    }
    return ef_atomic_new("fighting", &TYPE, self, error);
}
