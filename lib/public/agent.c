/* The atomic model that calls a user's agent. */
#include <stdlib.h>

#include "lib/public/agent_state.h"

enum {
    CELL_STATE,
    ANSWER,
    ORDER
};

static const ef_port INPUTS[] = {
    [CELL_STATE] = {"cellState", "emberfed.CellState", false},
    [ANSWER] = {"answer", "emberfed.InferenceAnswer", false},
    [ORDER] = {"order", "emberfed.Order", false},
};
static const ef_port OUTPUTS[] = {
    [AGENT_POSITION] = {"position", "emberfed.Position", false},
    [AGENT_FF_ACTION] = {"ffAction", "emberfed.FireFight", false},
    [AGENT_WORK] = {"work", "emberfed.FireFight", false},
    [AGENT_REPORT] = {"report", "emberfed.AgentReport", false},
    [AGENT_ASK] = {"ask", "emberfed.InferenceRequest", false},
    [AGENT_STATUS] = {"status", "emberfed.OrderStatus", false},
};

/* ---- Reports and statuses ---- */

void ef_agent_send_report(ef_agent *self, Emberfed__Stretch *line, Emberfed__Stretch *drop) {
    Emberfed__AgentReport report = EMBERFED__AGENT_REPORT__INIT;
    report.agent = self->host.name;
    report.activity = self->reported_activity;
    report.overrun = self->reported_overrun;
    report.x_m = self->at.x_m;
    report.y_m = self->at.y_m;
    report.line = line;
    report.drop = drop;
    outbox_add(&self->outbox, AGENT_REPORT, EF_WHOLE, &report.base);
}

static void report_changes(ef_agent *self) {
    const ef_agent_cell *own = ef_agent_own_cell(self);
    bool overrun = !self->flies && own != NULL && own->burning && own->flame_m >= EF_FLAME_LIMIT_M;
    if (self->activity != self->reported_activity || overrun != self->reported_overrun) {
        self->reported_activity = self->activity;
        self->reported_overrun = overrun;
        ef_agent_send_report(self, NULL, NULL);
    }
}

static void send_status(ef_agent *self, uint64_t id, ef_agent_progress progress,
                        Emberfed__Cause cause) {
    Emberfed__Point at = EMBERFED__POINT__INIT;
    at.x_m = self->at.x_m;
    at.y_m = self->at.y_m;
    Emberfed__OrderStatus status = EMBERFED__ORDER_STATUS__INIT;
    status.agent = self->host.name;
    status.id = id;
    status.progress = (Emberfed__Progress)progress;
    status.cause = cause;
    status.at = &at;
    outbox_add(&self->outbox, AGENT_STATUS, EF_WHOLE, &status.base);
}

void ef_agent_status(ef_agent *agent, uint64_t order_id, ef_agent_progress progress) {
    if (ef_host_require(&agent->host, progress >= EF_AGENT_READY && progress <= EF_AGENT_REFUSED,
                        "%s: %d is no ef_agent_progress", __func__, (int)progress)) {
        send_status(agent, order_id, progress, EMBERFED__CAUSE__CAUSE_NONE);
    }
}

/* ---- Inputs ---- */

static void take_answer(ef_agent *self, ef_context *context, const ef_message *message) {
    const ProtobufCMessageDescriptor *type = &emberfed__inference_answer__descriptor;
    const Emberfed__InferenceAnswer *answer = ef_read_payload(context, message, type);
    if (answer == NULL || self->phase != AGENT_ASKING || answer->id != self->question) {
        return;
    }
    ef_arena_reset(&self->answer_memory);
    self->answer = ef_unpack(&self->answer_memory, type, message->payload, message->size);
    if (self->answer == NULL) {
        ef_host_fail(&self->host, "out of memory");
    }
    self->phase = AGENT_IDLE;
}

/* The whole bag is stored before the user hears of any of it. */
static void take_news(ef_agent *self, ef_context *context, const ef_bag *bag) {
    uint32_t *seen = ef_scratch(context, bag->count * sizeof *seen);
    size_t count = 0;
    for (size_t i = 0; seen != NULL && i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        if (message->port == ANSWER) {
            take_answer(self, context, message);
        }
        const Emberfed__CellState *state =
            message->port == CELL_STATE
                ? ef_read_payload(context, message, &emberfed__cell_state__descriptor)
                : NULL;
        if (state != NULL && self->phase != AGENT_AWAY && ef_agent_see(self, state)) {
            seen[count++] = state->cell;
            if (state->cell == self->own && self->phase == AGENT_LOOKING && self->lag == 0) {
                self->phase = AGENT_IDLE;
            }
        }
    }
    for (size_t i = 0; self->type->cell != NULL && i < count; i++) {
        self->type->cell(self, self->host.state, ef_agent_find_cell(self, seen[i]));
    }
}

static const ef_agent_point *points_of(ef_context *context, Emberfed__Point *const *wire,
                                       size_t count) {
    ef_agent_point *points = ef_scratch(context, (count + 1) * sizeof *points);
    for (size_t i = 0; points != NULL && i < count; i++) {
        points[i] = (ef_agent_point){wire[i]->x_m, wire[i]->y_m};
    }
    return points;
}

static const ef_agent_way_out *ways_out_of(ef_context *context, const Emberfed__Order *order) {
    ef_agent_way_out *ways = ef_scratch(context, (order->n_ways_out + 1) * sizeof *ways);
    for (size_t i = 0; ways != NULL && i < order->n_ways_out; i++) {
        const Emberfed__WayOut *wire = order->ways_out[i];
        ways[i] = (ef_agent_way_out){points_of(context, wire->path, wire->n_path), wire->n_path,
                                     wire->leave_s == 0.0 ? INFINITY : wire->leave_s};
    }
    return ways;
}

static void take_order(ef_agent *self, ef_context *context, const ef_message *message) {
    const Emberfed__Order *wire = ef_read_payload(context, message, &emberfed__order__descriptor);
    if (wire == NULL) {
        return;
    }
    if (self->phase == AGENT_AWAY || self->type->order == NULL) {
        send_status(self, wire->id, EF_AGENT_REFUSED,
                    self->phase == AGENT_AWAY ? EMBERFED__CAUSE__CAUSE_NOT_STARTED
                                              : EMBERFED__CAUSE__CAUSE_BAD_ORDER);
        return;
    }
    ef_agent_order order = {
        .id = wire->id,
        .task = (ef_agent_task)wire->task,
        .anticlockwise = wire->anticlockwise,
        .path = points_of(context, wire->path, wire->n_path),
        .path_count = wire->n_path,
        .via = points_of(context, wire->via, wire->n_via),
        .via_count = wire->n_via,
        .escape = wire->escape != NULL ? points_of(context, &wire->escape, 1) : NULL,
        .offset_m = wire->offset_m,
        .deadline_s = wire->deadline_s == 0.0 ? INFINITY : wire->deadline_s,
        .reason = wire->reason,
        .strict = wire->strict,
        .ways_out = ways_out_of(context, wire),
        .way_out_count = wire->n_ways_out,
    };
    if (ef_context_error(context)->status == EF_OK) {
        self->type->order(self, self->host.state, &order);
    }
}

/* ---- The DEVS functions ---- */

static ef_advance time_advance(const void *state) {
    const ef_agent *self = state;
    if (outbox_is_due(&self->outbox) || self->lag > 0) {
        return ef_at(self->host.now_s);
    }
    return self->next_s < INFINITY ? ef_at(self->next_s) : ef_never();
}

static void output(const void *state, ef_context *context) {
    outbox_send(&((const ef_agent *)state)->outbox, context);
}

static void keep_time(ef_agent *self) {
    if (self->phase == AGENT_AWAY) {
        ef_agent_status(self, 0, EF_AGENT_READY);
    }
    if (self->phase == AGENT_WALKING) {
        ef_agent_step(self);
    } else {
        ef_agent_look(self);
    }
}

static void decide(ef_agent *self) {
    self->deciding = true;
    self->type->decide(self, self->host.state);
    self->deciding = false;
    if (self->phase == AGENT_IDLE) {
        self->activity = EMBERFED__ACTIVITY__ACTIVITY_WAITING;
    }
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    ef_agent *self = state;
    ef_error *error = ef_context_error(context);
    self->host.now_s = ef_now_s(context);
    self->lag -= self->lag > 0 ? 1 : 0;
    self->stopping = false;
    if (self->phase == AGENT_LEAVING) {
        self->next_s = INFINITY;
        ef_leave(context);
        return;
    }
    if (self->next_s <= self->host.now_s) {
        keep_time(self);
    }
    if (bag->count > 0) {
        take_news(self, context, bag);
    }
    for (size_t i = 0; i < bag->count; i++) {
        if (bag->messages[i].port == ORDER) {
            take_order(self, context, &bag->messages[i]);
        }
    }
    if (self->stopping && self->phase == AGENT_WALKING) {
        ef_agent_halt(self);
    } else if (self->stopping && self->phase == AGENT_WAITING) {
        ef_agent_look(self);
    }
    if (self->phase == AGENT_IDLE && bag->count > 0 && error->status == EF_OK) {
        decide(self);
    }
    report_changes(self);
    ef_host_is_sound(&self->host, error);
}

static void delta_con(void *state, ef_context *context, const ef_bag *bag) {
    outbox_clear(&((ef_agent *)state)->outbox);
    delta_ext(state, context, 0.0, bag);
}

static void delta_int(void *state, ef_context *context) {
    delta_con(state, context, &(ef_bag){0});
}

static void agent_free(void *state) {
    ef_agent *self = state;
    if (self->type->destroy != NULL && self->host.state != NULL) {
        self->type->destroy(self->host.state);
    }
    ef_host_close(&self->host);
    outbox_free(&self->outbox);
    ef_arena_free(&self->answer_memory);
    free(self->cells.items);
    free(self->walk.pieces.items);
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
    .free = agent_free,
};

static bool start(ef_agent *self, const ef_setup *setup, ef_error *error) {
    const ef_grid *grid = &self->grid;
    if (!ef_host_open(&self->host, setup, self->type->state_size, error) ||
        !ef_settings_grid(setup->settings, &self->grid, error)) {
        return false;
    }
    self->map = (ef_agent_map){.west_m = grid->west_m,
                               .east_m = grid->west_m + grid->columns * grid->cell_m,
                               .south_m = grid->north_m - grid->rows * grid->cell_m,
                               .north_m = grid->north_m,
                               .cell_m = grid->cell_m,
                               .columns = grid->columns,
                               .rows = grid->rows};
    self->flies = ef_agent_number(self, "flies", 0.0) != 0.0;
    self->at = (ef_point){ef_agent_number(self, "x_m", NAN), ef_agent_number(self, "y_m", NAN)};
    self->next_s = self->host.now_s = fmax(setup->start_s, ef_agent_number(self, "start_s", 0.0));
    if (self->type->start != NULL) {
        self->type->start(self, self->host.state);
    }
    ef_host_require(&self->host, self->type->decide != NULL,
                    "its ef_agent_type has no decide; give it one");
    ef_host_require(
        &self->host, !isnan(self->at.x_m),
        "it has no position; give x and y in its entry, or call ef_agent_place in start");
    ef_agent_place(self, self->at.x_m, self->at.y_m);
    self->phase = AGENT_AWAY;
    return ef_host_is_sound(&self->host, error);
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    ef_agent *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    self->type = ef_host_type(setup);
    if (!start(self, setup, error)) {
        agent_free(self);
        return NULL;
    }
    return ef_atomic_new(setup->name, &TYPE, self, error);
}

int ef_agent_main_sized(int argc, char **argv, const ef_agent_type *type, size_t type_size) {
    ef_agent_type ours = {0};
    return ef_host_take_type(&ours, sizeof ours, type, type_size)
               ? ef_host_main(argc, argv, create, &ours)
               : EF_BAD_INPUT;
}
