/* Every transition brings the fire up to the present. What there is to tell of that is sent in the
 * next microstep, so an output holds everything up to and including its time. While the rules
 * of expert spread are being asked, the fire waits, so that weather still acts first. */
#include "nodes/forest/forest.h"

#include <stdlib.h>

#include "emberfed/memory.h"
#include "nodes/forest/wire.h"
#include "nodes/forest/world.h"

enum {
    WEATHER,
    IN_FIRE_FIGHT,
    QUERY_STATE,
    ANSWER
};
enum {
    CELLS,
    STATE_OUT,
    ASK
};

static const ef_port inputs[] = {
    [WEATHER] = {"weather", "emberfed.Weather", false},
    [IN_FIRE_FIGHT] = {"inFireFight", "emberfed.FireFight", false},
    [QUERY_STATE] = {"queryState", "emberfed.Query", false},
    [ANSWER] = {"answer", "emberfed.InferenceAnswer", false},
};

static const ef_port outputs[] = {
    [CELLS] = {"cells", "emberfed.CellBatch", true},
    [STATE_OUT] = {"stateOut", "emberfed.CellState", false},
    [ASK] = {"ask", "emberfed.InferenceRequest", false},
};

typedef struct {
    uint32_t cell;
    ef_cell_report report;
} notice;

typedef struct {
    forest_world world;
    double end_s;
    size_t couplings;        /* parts of stateOut that are coupled */
    EF_LIST(notice) notices; /* to send in the next microstep */
    bool sends_batch;        /* likewise */
    bool asks;               /* likewise */
    double weather_s;        /* when expert spread last got weather */
    bool has_new_weather;    /* which the fire has not got yet */
    bool told_containment;
    bool told_envelope_over;
    double batched_s;    /* the time of the last batch */
    double next_batch_s; /* INFINITY if there will be nothing to tell */
    double next_s;
} forest;

/* ---- Batches ---- */

/* The first time for a batch from `time_s` on. */
static double batch_time_s(const forest *self, double time_s) {
    if (time_s > self->end_s) {
        return INFINITY;
    }
    double batch_s = self->world.batch_s;
    double multiple = floor(time_s / batch_s);
    return fmin((multiple * batch_s < time_s ? multiple + 1.0 : multiple) * batch_s, self->end_s);
}

/* Whether every band had died out when they were last listed. */
static bool is_envelope_over(const ef_fire *fire) {
    return ef_fire_band_news(fire, EF_EARLIEST).died_out;
}

/* A time has a second batch only if an input changed something after the first. */
static double next_batch_s(const forest *self, double now_s) {
    const ef_fire *fire = self->world.fire;
    bool has_news = ef_fire_changes(fire).count > 0 ||
                    (ef_fire_contained_s(fire) < INFINITY && !self->told_containment);
    bool has_envelope = ef_fire_is_fuzzy(fire) && !self->told_envelope_over;
    if (!has_news && !has_envelope && !ef_fire_is_alive(fire) &&
        ef_fire_next_s(fire) > self->end_s) {
        return INFINITY;
    }
    bool is_batched = !has_news && now_s == self->batched_s;
    return batch_time_s(self, is_batched ? nextafter(now_s, INFINITY) : now_s);
}

static void schedule(forest *self, double now_s) {
    double event_s = ef_fire_next_s(self->world.fire);
    self->next_batch_s = next_batch_s(self, now_s);
    self->sends_batch = self->next_batch_s <= now_s;
    self->next_s = event_s <= self->end_s ? fmin(event_s, self->next_batch_s) : self->next_batch_s;
}

/* ---- Cells' states ---- */

static int by_cell(const void *first, const void *second) {
    uint32_t a = ((const notice *)first)->cell;
    uint32_t b = ((const notice *)second)->cell;
    return (a > b) - (a < b);
}

/* Leaves one notice for each cell that was asked for or changed, with its present state. */
static bool write_notices(forest *self, ef_error *error) {
    ef_cell_list changed = ef_fire_take_watched(self->world.fire);
    for (size_t i = 0; i < changed.count; i++) {
        if (!EF_PUSH(self->notices, (notice){.cell = changed.cells[i]})) {
            return ef_out_of_memory(error);
        }
    }
    if (self->notices.count == 0) {
        return true;
    }
    notice *notices = self->notices.items;
    qsort(notices, self->notices.count, sizeof *notices, by_cell);
    size_t count = 0;
    for (size_t i = 0; i < self->notices.count; i++) {
        if (count > 0 && notices[i].cell == notices[count - 1].cell) {
            continue;
        }
        notice *kept = &notices[count++];
        kept->cell = notices[i].cell;
        if (!ef_fire_report(self->world.fire, kept->cell, &kept->report, error)) {
            return false;
        }
    }
    self->notices.count = count;
    return true;
}

/* ---- Inputs ---- */

static bool check_cell(const forest *self, ef_part part, ef_error *error) {
    const ef_grid *grid = ef_landscape_grid(self->world.landscape);
    ef_part count = (ef_part)grid->columns * grid->rows;
    return (part >= 0 && part < count) ||
           ef_bad_input(error, "part %lld is not a cell; give a cell's number, from 0 to %lld",
                        (long long)part, (long long)count - 1);
}

static bool take_weather(forest *self, ef_context *context, const ef_message *message) {
    ef_fuzzy_weather weather;
    ef_keep_alive(context);
    if (!forest_read_weather(context, message, &weather)) {
        return false;
    }
    if (self->world.expert.rules == NULL) {
        return ef_fire_set_fuzzy_weather(self->world.fire, ef_now_s(context), &weather,
                                         ef_context_error(context));
    }
    self->asks |= expert_take_weather(&self->world.expert, &weather);
    self->has_new_weather = true;
    self->weather_s = ef_now_s(context);
    return true;
}

static bool is_waiting(const forest *self) {
    return self->world.expert.awaited != 0;
}

/* False on failure, and while the fire must wait. */
static bool catch_up(forest *self, double now_s, ef_error *error) {
    if (is_waiting(self)) {
        self->sends_batch = false;
        self->next_s = nextafter(self->weather_s, INFINITY);
        return now_s > self->weather_s &&
               ef_bad_input(error, "no answer came for expert spread; couple the ports ask and "
                                   "answer to a fis federate");
    }
    bool has_new_weather = self->has_new_weather;
    self->has_new_weather = false;
    return (!has_new_weather || ef_fire_set_fuzzy_weather(self->world.fire, now_s,
                                                          &self->world.expert.weather, error)) &&
           ef_fire_run(self->world.fire, now_s, error);
}

static bool take(forest *self, ef_context *context, const ef_message *message) {
    ef_error *error = ef_context_error(context);
    if (message->port == WEATHER) {
        return take_weather(self, context, message);
    }
    if (message->port == ANSWER) {
        return expert_take_answer(&self->world.expert, context, message);
    }
    if (!check_cell(self, message->part, error)) {
        return false;
    }
    if (message->port == IN_FIRE_FIGHT) {
        ef_work work;
        return forest_read_work(context, message, &work) &&
               ef_fire_plan_work(self->world.fire, &work, error);
    }
    return EF_PUSH(self->notices, (notice){.cell = (uint32_t)message->part}) ||
           ef_out_of_memory(error);
}

/* ---- The model ---- */

/* Nothing of the present time has been run while the bag is taken, whatever its order. */
static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    forest *self = state;
    ef_error *error = ef_context_error(context);
    double now_s = ef_now_s(context);
    self->world.context = context;
    bool ok = true;
    for (size_t i = 0; ok && i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        ok = take(self, context, message);
        if (!ok) {
            ef_error_prefix(error, "%s from %s", inputs[message->port].name, message->source);
        }
    }
    if (ok && catch_up(self, now_s, error) && write_notices(self, error)) {
        schedule(self, now_s);
        if (self->sends_batch) {
            (void)ef_fire_list_bands(self->world.fire, error);
        }
    }
    self->world.context = NULL;
}

/* The inputs come before the fire's own events of the same time. */
static void delta_con(void *state, ef_context *context, const ef_bag *bag) {
    forest *self = state;
    self->asks = false;
    if (!is_waiting(self)) {
        self->notices.count = 0;
    }
    if (self->sends_batch) {
        ef_fire_forget_changes(self->world.fire);
        self->told_containment = ef_fire_contained_s(self->world.fire) < INFINITY;
        self->told_envelope_over = is_envelope_over(self->world.fire);
        self->batched_s = ef_now_s(context);
    }
    delta_ext(state, context, 0.0, bag);
}

static void delta_int(void *state, ef_context *context) {
    delta_con(state, context, &(ef_bag){0});
}

static void output(const void *state, ef_context *context) {
    const forest *self = state;
    if (self->asks) {
        expert_ask(&self->world.expert, context, ASK);
    }
    for (size_t i = 0; !is_waiting(self) && i < self->notices.count; i++) {
        const notice *told = &self->notices.items[i];
        if (ef_fire_is_watched(self->world.fire, told->cell)) {
            forest_send_state(context, STATE_OUT, told->cell, &told->report);
        }
    }
    if (self->sends_batch) {
        forest_send_batches(context, CELLS, self->world.fire);
    }
}

/* It wakes for every event even with no cell coupled, since one may be coupled at any time. */
static ef_advance time_advance(const void *state) {
    const forest *self = state;
    if (self->asks || self->sends_batch || (self->notices.count > 0 && !is_waiting(self))) {
        return ef_after(0.0);
    }
    return self->next_s < INFINITY ? ef_at(self->next_s) : ef_never();
}

static double quiet_until_s(const void *state) {
    const forest *self = state;
    if (self->notices.count > 0 || is_waiting(self)) {
        return -INFINITY;
    }
    return self->couplings > 0 ? self->next_s : self->next_batch_s;
}

static void coupling_changed(void *state, ef_context *context, size_t port, ef_part part,
                             bool coupled) {
    forest *self = state;
    ef_error *error = ef_context_error(context);
    if (port != STATE_OUT) {
        return;
    }
    self->couplings = coupled ? self->couplings + 1 : self->couplings - 1;
    if (part == EF_WHOLE) {
        ef_fire_watch_all(self->world.fire, coupled);
    } else if (!check_cell(self, part, error) ||
               !ef_fire_watch(self->world.fire, (uint32_t)part, coupled, error)) {
        ef_error_prefix(error, "a coupling from stateOut");
    }
}

static void forest_free(void *state) {
    forest *self = state;
    forest_world_close(&self->world);
    free(self->notices.items);
    free(self);
}

static const ef_atomic_type forest_type = {
    .inputs = inputs,
    .input_count = EF_COUNT(inputs),
    .outputs = outputs,
    .output_count = EF_COUNT(outputs),
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .delta_ext = delta_ext,
    .delta_con = delta_con,
    .quiet_until_s = quiet_until_s,
    .coupling_changed = coupling_changed,
    .free = forest_free,
};

static ef_model *forest_create(const ef_setup *setup, ef_error *error) {
    forest *self = calloc(1, sizeof *self);
    if (self == NULL) {
        ef_out_of_memory(error);
        return NULL;
    }
    if (!forest_world_open(&self->world, setup, error)) {
        forest_free(self);
        return NULL;
    }
    self->end_s = setup->end_s;
    self->batched_s = setup->start_s;
    schedule(self, setup->start_s);
    ef_model *model = ef_atomic_new(setup->name, &forest_type, self, error);
    const size_t unrelated[][2] = {
        {QUERY_STATE, CELLS}, {QUERY_STATE, ASK}, {IN_FIRE_FIGHT, ASK}, {ANSWER, ASK}};
    for (size_t i = 0; model != NULL && i < EF_COUNT(unrelated); i++) {
        if (!ef_model_set_delay(model, unrelated[i][0], unrelated[i][1], INFINITY, error)) {
            ef_model_free(model);
            return NULL;
        }
    }
    return model;
}

const ef_kind forest_kind = {"forest", forest_create};
