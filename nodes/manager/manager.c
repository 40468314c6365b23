/*   WATCHING --a plan is due--> forecast, plan --> ORDERING --> WATCHING
 *   WATCHING --an order is done, or a crew must be recalled--> its next order --> ORDERING
 *
 * A plan is due every `replan_s` while there is a fire and an agent, and sooner on news that the
 * forecast lacks. In between, a *review* finds work for those with none, by the last forecast. */
#include "nodes/manager/manager.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/payload.h"
#include "nodes/manager/lookout.h"
#include "nodes/manager/orders.h"

/* A plan follows its news by this long, so that it has all the batches and reports of that time. */
static const double DECISION_S = 1.0;

/* News brings no more than this many plans, and reviews, in the time between two regular ones. */
static const double MOST_PLANS = 3.0;
static const double MOST_REVIEWS = 6.0;

/* A forecast that starts afresh may trail the fire by this much with nothing amiss. */
static const double FORECAST_ERROR_S = 60.0;

/* No line is planned for this many regular plans where a crew could not go. */
static const double SHUNNED_PLANS = 2.0;

enum {
    CELLS,
    WEATHER,
    POSITION,
    REPORT,
    STATUS,
};

static const ef_port INPUTS[] = {
    [CELLS] = {"cells", "emberfed.CellBatch", false},
    [WEATHER] = {"weather", "emberfed.Weather", false},
    [POSITION] = {"position", "emberfed.Position", false},
    [REPORT] = {"report", "emberfed.AgentReport", false},
    [STATUS] = {"status", "emberfed.OrderStatus", false},
};

enum {
    ORDER,
    CLOSE_CALL,
};

static const ef_port OUTPUTS[] = {
    [ORDER] = {"order", "emberfed.Order", false},
    [CLOSE_CALL] = {"closeCall", "emberfed.CloseCall", false},
};

typedef struct {
    void (*policy)(board *plan);
    double margin_s;
    double horizon_s;
    double replan_s;
    int most_nodes;

    picture picture;
    bulletin weather;
    roster roster;
    sheet sheet; /* of the last plan */
    orders orders;
    lookout lookout;
    waypoint_list shunned; /* each until its time */

    double planned_s;
    double plan_due_s;
    double reviewed_s;
    double review_due_s;
    double end_s;
    char occasion[REASON_SIZE / 4]; /* the order that failed since the last plan, if one did */
} manager;

static void call_for_plan(manager *self, double now_s) {
    double due_s = fmax(now_s + DECISION_S, self->planned_s + self->replan_s / MOST_PLANS);
    self->plan_due_s = fmin(self->plan_due_s, due_s);
}

static void call_for_plan_at_once(manager *self, double now_s) {
    self->plan_due_s = fmin(self->plan_due_s, now_s + DECISION_S);
}

static void call_for_review(manager *self, double now_s) {
    double due_s = fmax(now_s + DECISION_S, self->reviewed_s + self->replan_s / MOST_REVIEWS);
    self->review_due_s = fmin(self->review_due_s, due_s);
}

/* ---- Plans ---- */

static bool forecast(manager *self, double now_s, ef_error *error) {
    EF_LIST(ef_point) held = {0};
    double horizon_s = fmin(now_s + self->horizon_s, self->end_s + self->margin_s + self->replan_s);
    sheet_request request = {now_s, horizon_s, self->margin_s, .escape_m_s = 100.0};
    bool ok = true;
    for (size_t i = 0; i < self->roster.units.count; i++) {
        const unit *crew = &self->roster.units.items[i];
        if (!crew->flies) {
            request.escape_m_s = fmin(request.escape_m_s, crew->speed_m_s);
            ok = ok && (!crew->entered || EF_PUSH(held, crew->at) || ef_out_of_memory(error));
        }
    }
    request.held = held.items;
    request.held_count = held.count;
    sheet_free(&self->sheet);
    ok = ok && sheet_forecast(&self->sheet, &self->picture, &self->weather, &request, error);
    free(held.items);
    size_t kept = 0;
    for (size_t i = 0; ok && i < self->shunned.count; i++) {
        waypoint place = self->shunned.items[i];
        uint32_t cell = sheet_at(&self->sheet, place.at);
        if (place.time_s > now_s && cell != SHEET_NOWHERE) {
            self->sheet.cells[cell].shunned = true;
            self->shunned.items[kept++] = place;
        }
    }
    self->shunned.count = kept;
    return ok;
}

static bool has_agents(const manager *self) {
    bool any = false;
    for (size_t i = 0; i < self->roster.units.count; i++) {
        any |= self->roster.units.items[i].entered;
    }
    return any;
}

static void give_work(manager *self, ef_context *context, bool reviews) {
    board plan = {&self->sheet,     &self->roster, NULL,   self->replan_s,
                  self->most_nodes, context,       reviews};
    self->sheet.now_s = self->reviewed_s = ef_now_s(context);
    board_open(&plan);
    if (!self->sheet.failed) {
        self->policy(&plan);
        orders_issue(&self->orders, &plan, &self->roster, self->occasion);
        lookout_check_orders(&self->lookout, &self->sheet, &self->roster, self->reviewed_s);
    }
    board_close(&plan);
    self->occasion[0] = '\0';
}

static void make_plan(manager *self, ef_context *context) {
    double now_s = ef_now_s(context);
    self->plan_due_s = self->review_due_s = INFINITY;
    if (self->picture.burning_count == 0 || self->weather.count == 0 || !has_agents(self)) {
        orders_stand_down(&self->orders, &self->roster, "the fire can no longer spread");
        return;
    }
    self->planned_s = now_s;
    self->plan_due_s = now_s + self->replan_s;
    self->picture.world.context = context;
    if (forecast(self, now_s, ef_context_error(context))) {
        lookout_check_forecast(&self->lookout, &self->sheet, &self->roster, now_s);
        give_work(self, context, false);
    }
    self->picture.world.context = NULL;
}

static void carry_on(manager *self, unit *crew, double now_s) {
    if (!orders_carry_on(&self->orders, &self->sheet, &self->roster,
                         (size_t)(crew - self->roster.units.items), now_s,
                         now_s + 2.0 * self->replan_s)) {
        call_for_review(self, now_s);
    }
    lookout_check_orders(&self->lookout, &self->sheet, &self->roster, now_s);
}

/* ---- News ---- */

static void take_failure(manager *self, unit *agent, const Emberfed__OrderStatus *status,
                         double now_s) {
    static const char *const CAUSES[] = {
        [EMBERFED__CAUSE__CAUSE_DEADLINE] = "ran out of time",
        [EMBERFED__CAUSE__CAUSE_FLAMES] = "met tall flames",
        [EMBERFED__CAUSE__CAUSE_NO_WAY] = "found no way",
        [EMBERFED__CAUSE__CAUSE_GAPS] = "left gaps",
    };
    size_t cause = (size_t)status->cause;
    snprintf(self->occasion, sizeof self->occasion,
             "new plan, as order %" PRIu64 " %s: ", status->id,
             cause < EF_COUNT(CAUSES) && CAUSES[cause] != NULL ? CAUSES[cause] : "was not done");
    call_for_review(self, now_s);
    if (status->cause == EMBERFED__CAUSE__CAUSE_GAPS) {
        unit_drop_pieces(agent, agent->ordered);
    } else if (status->cause != EMBERFED__CAUSE__CAUSE_DEADLINE) {
        for (size_t i = 0; i < agent->ordered; i++) {
            waypoint place = {agent->job.items[i].centre,
                              .time_s = now_s + SHUNNED_PLANS * self->replan_s};
            self->orders.failed |= !EF_PUSH(self->shunned, place);
        }
        call_for_plan(self, now_s);
        agent->job.count = 0;
    }
}

static void take_status(manager *self, unit *agent, const Emberfed__OrderStatus *status,
                        double now_s) {
    if (status->at != NULL) {
        agent->at = (ef_point){status->at->x_m, status->at->y_m};
    }
    if (status->progress == EMBERFED__PROGRESS__PROGRESS_READY && agent->order == 0) {
        if (!agent->flies && !agent->entered) {
            /* The last forecast may not cover its ground. */
            call_for_plan_at_once(self, now_s);
        } else if (agent->flies && self->planned_s == -INFINITY) {
            call_for_plan(self, now_s);
        } else if (agent->flies) {
            call_for_review(self, now_s);
        }
        agent->entered = agent->ready = true;
    }
    if (status->id == 0 || status->id != agent->order ||
        status->progress == EMBERFED__PROGRESS__PROGRESS_UNDER_WAY) {
        return;
    }
    if (status->progress == EMBERFED__PROGRESS__PROGRESS_DONE) {
        unit_drop_pieces(agent, agent->ordered);
    } else {
        take_failure(self, agent, status, now_s);
    }
    agent->order = agent->ordered = 0;
    agent->recall_s = INFINITY;
    /* A crew that has withdrawn stays where that took it until the next plan. */
    if (!agent->flies && !agent->withdraws) {
        carry_on(self, agent, now_s);
    }
}

static bool take_report(manager *self, unit *agent, const Emberfed__AgentReport *report,
                        double now_s, ef_error *error) {
    if (!picture_take_report(&self->picture, report, now_s, error)) {
        return false;
    }
    const picture_cell *cell =
        report->line != NULL ? picture_at(&self->picture, report->line->cell, error) : NULL;
    uint32_t drawn = cell != NULL && self->sheet.cells != NULL
                         ? sheet_of_map_cell(&self->sheet, report->line->cell)
                         : SHEET_NOWHERE;
    if (drawn != SHEET_NOWHERE && self->sheet.cells[drawn].kind == SHEET_FUEL) {
        self->sheet.cells[drawn].kind = SHEET_LINE;
    }
    if (agent != NULL && !agent->flies) {
        unit_take_report(agent, report, &self->picture.grid,
                         cell != NULL ? cell->ground.fuel : EF_FUEL_NODATA, now_s);
    }
    return true;
}

/* Whether fire has come where the last forecast had none, even in a cell beside. */
static bool is_unforeseen(const sheet *map, uint32_t map_cell, double arrival_s) {
    uint32_t cell = sheet_of_map_cell(map, map_cell);
    double first_s = cell != SHEET_NOWHERE ? map->cells[cell].arrival_s[EARLY] : INFINITY;
    for (int way = 0; cell != SHEET_NOWHERE && way < SHEET_WAYS; way++) {
        first_s = fmin(first_s, map->cells[sheet_beside(map, cell, way)].arrival_s[EARLY]);
    }
    return arrival_s + FORECAST_ERROR_S < first_s;
}

static bool take_batch(manager *self, const Emberfed__CellBatch *batch, double now_s,
                       ef_error *error) {
    if (!picture_take_batch(&self->picture, batch, error)) {
        return false;
    }
    for (size_t i = 0; self->sheet.cells != NULL && i < batch->n_cells; i++) {
        if (picture_is_alight(batch->phases.data[i]) &&
            is_unforeseen(&self->sheet, batch->cells[i], batch->arrival_s[i])) {
            call_for_plan_at_once(self, now_s);
            break;
        }
    }
    return !batch->closes ||
           lookout_check_fire(&self->lookout, &self->picture, &self->roster, error);
}

static bool take(manager *self, const ef_message *message, const void *payload, double now_s,
                 ef_error *error) {
    unit *agent = roster_sender(&self->roster, message);
    bool news = false;
    bool ok = true;
    if (message->port == CELLS) {
        bool burned = self->picture.burns;
        ok = take_batch(self, payload, now_s, error);
        news = burned != self->picture.burns;
    } else if (message->port == WEATHER) {
        ok = bulletin_observe(&self->weather, now_s, payload, &news, error);
    } else if (message->port == REPORT) {
        ok = take_report(self, agent, payload, now_s, error);
    } else if (agent != NULL && message->port == STATUS) {
        take_status(self, agent, payload, now_s);
    } else if (agent != NULL) {
        const Emberfed__Position *position = payload;
        lookout_follow(&self->lookout, &self->sheet, &self->picture.grid, &self->roster, agent,
                       (ef_point){position->x_m, position->y_m}, now_s);
    }
    if (news) {
        call_for_plan(self, now_s);
    }
    return ok;
}

/* ---- The DEVS functions ---- */

static void check_memory(const manager *self, ef_context *context) {
    if (self->sheet.failed || self->orders.failed || self->lookout.failed) {
        (void)ef_out_of_memory(ef_context_error(context));
    }
}

static ef_advance time_advance(const void *state) {
    const manager *self = state;
    if (self->orders.waiting.count > 0 || self->lookout.waiting.count > 0) {
        return ef_after(0.0);
    }
    double next_s = fmin(self->plan_due_s, self->review_due_s);
    for (size_t i = 0; i < self->roster.units.count; i++) {
        next_s = fmin(next_s, self->roster.units.items[i].recall_s);
    }
    return next_s < INFINITY ? ef_at(next_s) : ef_never();
}

static void output(const void *state, ef_context *context) {
    const manager *self = state;
    for (size_t i = 0; i < self->orders.waiting.count; i++) {
        const outgoing *each = &self->orders.waiting.items[i];
        ef_send_payload(context, ORDER, (ef_part)each->unit, &each->order->base);
    }
    lookout_send(&self->lookout, &self->roster, context, CLOSE_CALL);
}

static void delta_int(void *state, ef_context *context) {
    manager *self = state;
    double now_s = ef_now_s(context);
    orders_clear(&self->orders);
    self->lookout.waiting.count = 0;
    if (now_s >= self->plan_due_s) {
        make_plan(self, context);
    } else if (now_s >= self->review_due_s) {
        self->review_due_s = INFINITY;
        if (self->sheet.cells != NULL && self->picture.burning_count > 0) {
            give_work(self, context, true);
        }
    }
    for (size_t i = 0; i < self->roster.units.count; i++) {
        unit *crew = &self->roster.units.items[i];
        if (now_s >= crew->recall_s && self->sheet.cells != NULL) {
            crew->recall_s = INFINITY;
            carry_on(self, crew, now_s);
        }
    }
    check_memory(self, context);
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    static const ProtobufCMessageDescriptor *const TYPES[] = {
        [CELLS] = &emberfed__cell_batch__descriptor,
        [WEATHER] = &emberfed__weather__descriptor,
        [POSITION] = &emberfed__position__descriptor,
        [REPORT] = &emberfed__agent_report__descriptor,
        [STATUS] = &emberfed__order_status__descriptor,
    };
    (void)elapsed_s;
    ef_error *error = ef_context_error(context);
    for (const ef_message *message = bag->messages; message < bag->messages + bag->count;
         message++) {
        const void *payload = ef_read_payload(context, message, TYPES[message->port]);
        if (payload == NULL) {
            return;
        }
        if (!take(state, message, payload, ef_now_s(context), error)) {
            ef_error_prefix(error, "%s from %s", INPUTS[message->port].name, message->source);
            return;
        }
    }
    check_memory(state, context);
}

static void manager_free(void *state) {
    manager *self = state;
    picture_close(&self->picture);
    roster_close(&self->roster);
    sheet_free(&self->sheet);
    orders_free(&self->orders);
    lookout_free(&self->lookout);
    bulletin_free(&self->weather);
    free(self->shunned.items);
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
    .free = manager_free,
};

static bool configure(manager *self, const ef_setup *setup, ef_error *error) {
    const char *policy = NULL;
    if (!ef_settings_unpack(setup->settings, error, "{s:s, s:F, s:F, s:F, s:i}", "policy", &policy,
                            "margin_s", &self->margin_s, "horizon_s", &self->horizon_s, "replan_s",
                            &self->replan_s, "nodes", &self->most_nodes)) {
        return false;
    }
    if (strcmp(policy, "nearest") != 0 && strcmp(policy, "optimise") != 0) {
        return ef_bad_input(error, "policy: \"%s\" is unknown; use nearest or optimise", policy);
    }
    if (!(self->margin_s >= 0.0 && self->replan_s >= DECISION_S && self->most_nodes >= 1 &&
          self->horizon_s >= self->margin_s + 2.0 * self->replan_s)) {
        return ef_bad_input(error, "give a margin_s of 0 or more, replan_s and nodes of 1 or more, "
                                   "and a horizon_s of at least margin_s and twice replan_s");
    }
    self->policy = strcmp(policy, "nearest") == 0 ? plan_nearest : plan_optimise;
    self->planned_s = self->reviewed_s = -INFINITY;
    self->plan_due_s = self->review_due_s = INFINITY;
    self->end_s = setup->end_s;
    self->lookout = (lookout){self->margin_s, self->replan_s, .judged_s = -INFINITY};
    return picture_open(&self->picture, setup, error) && roster_open(&self->roster, setup, error) &&
           bulletin_read(&self->weather, setup, &self->picture.world.winds,
                         setup->end_s + self->horizon_s, error);
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    manager *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    if (!configure(self, setup, error)) {
        manager_free(self);
        return NULL;
    }
    return ef_atomic_new(setup->name, &TYPE, self, error);
}

const ef_kind manager_kind = {"manager", create};
