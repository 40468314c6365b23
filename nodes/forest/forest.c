/* Every transition brings the fire up to the present. What there is to tell of that is sent in the
 * next microstep, so an output holds everything up to and including its time. While the rules
 * of expert spread are being asked, the fire waits, so that weather still acts first. */
#include "nodes/forest/forest.h"

#include <stdlib.h>

#include "emberfed/memory.h"
#include "nodes/forest/rounds.h"
#include "nodes/forest/wire.h"
#include "nodes/forest/world.h"

/* For each metre of a cell. However rare the batches, a transition then runs a few dozen cells. */
#define DELAY_S_M 60.0

enum {
    WEATHER,
    IN_FIRE_FIGHT,
    QUERY_STATE,
    ANSWER,
    BORDER_IN
};
enum {
    CELLS,
    STATE_OUT,
    ASK,
    BORDER_OUT
};

static const ef_port inputs[] = {
    [WEATHER] = {"weather", "emberfed.Weather", false},
    [IN_FIRE_FIGHT] = {"inFireFight", "emberfed.FireFight", false},
    [QUERY_STATE] = {"queryState", "emberfed.Query", false},
    [ANSWER] = {"answer", "emberfed.InferenceAnswer", false},
    [BORDER_IN] = {"borderIn", "emberfed.Border", false},
};

static const ef_port outputs[] = {
    [CELLS] = {"cells", "emberfed.CellBatch", true},
    [STATE_OUT] = {"stateOut", "emberfed.CellState", false},
    [ASK] = {"ask", "emberfed.InferenceRequest", false},
    [BORDER_OUT] = {"borderOut", "emberfed.Border", false},
};

typedef struct {
    uint32_t cell;
    ef_cell_report report;
} notice;

/* With more cells coupled than this, it promises quiet only until its next event. */
enum {
    FEW_CELLS = 64
};

typedef struct {
    forest_world world;
    double end_s;
    double weather_due_s;    /* the start, until weather has come; then INFINITY */
    size_t couplings;        /* parts of stateOut that are coupled */
    uint32_t few[FEW_CELLS]; /* some of them, or all */
    size_t few_count;
    EF_LIST(notice) notices;  /* to send in the next microstep */
    bool sends_batch;         /* likewise */
    bool asks;                /* likewise */
    ef_fuzzy_weather weather; /* that waits for a round */
    double weather_s;         /* when weather last had to wait */
    bool has_new_weather;     /* which the fire has not got yet */
    bool told_containment;
    bool told_envelope_over;
    double batched_s;    /* the time of the last batch */
    double next_batch_s; /* INFINITY if there will be nothing to tell */
    double next_s;
    rounds rounds; /* if the world has them */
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

static bool has_envelope(const forest *self) {
    return ef_fire_is_fuzzy(self->world.fire) && !self->told_envelope_over;
}

/* A time has a second batch only if an input changed something after the first. */
static double next_batch_s(const forest *self, double now_s) {
    const ef_fire *fire = self->world.fire;
    bool has_news = ef_fire_changes(fire).count > 0 ||
                    (ef_fire_contained_s(fire) < INFINITY && !self->told_containment);
    if (!has_news && !has_envelope(self) && !ef_fire_is_alive(fire) &&
        ef_fire_next_s(fire) > self->end_s) {
        return INFINITY;
    }
    bool is_batched = !has_news && now_s == self->batched_s;
    return batch_time_s(self, is_batched ? nextafter(now_s, INFINITY) : now_s);
}

/* A forest that is left alone need not wake for each event, and its fire is much faster in one go.
 */
static double wake_s(const forest *self, double event_s) {
    double delay_s = self->world.is_unwatched ? DELAY_S_M * self->world.options.grid.cell_m : 0.0;
    return event_s <= self->end_s ? fmin(event_s + delay_s, self->next_batch_s)
                                  : self->next_batch_s;
}

static void schedule(forest *self, double now_s) {
    double event_s = ef_fire_next_s(self->world.fire);
    self->next_batch_s = next_batch_s(self, now_s);
    self->sends_batch = self->next_batch_s <= now_s;
    self->next_s = wake_s(self, event_s);
}

/* As next_batch_s() decides it, from the news of all tiles. */
static bool has_batch(const forest *self, double now_s) {
    const ef_fire *fire = self->world.fire;
    const border_news *whole = &self->rounds.border.news;
    bool is_contained = ef_fire_contained_s(fire) < INFINITY;
    bool goes_on = has_envelope(self) || self->rounds.is_alive || whole->next_s <= self->end_s;
    return whole->has_changes || (is_contained && !self->told_containment) ||
           (goes_on && now_s != self->batched_s);
}

static bool schedule_rounds(forest *self, double now_s, ef_error *error) {
    bool agreed = false;
    self->next_batch_s = batch_time_s(self, now_s);
    if (!rounds_go_on(&self->rounds, &self->world, now_s, self->next_batch_s == now_s, &agreed,
                      error)) {
        return false;
    }
    self->sends_batch = agreed && has_batch(self, now_s);
    if (!self->sends_batch && !rounds_is_sending(&self->rounds)) {
        bool goes_on = has_envelope(self) || rounds_expect_batch(&self->rounds);
        self->next_batch_s = goes_on ? batch_time_s(self, nextafter(now_s, INFINITY)) : INFINITY;
    }
    double event_s = rounds_next_s(&self->rounds, &self->world);
    self->next_s = wake_s(self, event_s);
    return true;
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
        if (ef_fire_owns(self->world.fire, changed.cells[i]) &&
            !EF_PUSH(self->notices, (notice){.cell = changed.cells[i]})) {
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
    if (!forest_read_weather(context, message, &self->world, &weather)) {
        return false;
    }
    self->weather_due_s = INFINITY;
    self->rounds.has_new_weather = true;
    if (self->world.expert.rules != NULL) {
        /* Every tile hears the answers, so only the first asks. */
        self->asks |= expert_take_weather(&self->world.expert, &weather) && self->world.tile == 0;
    } else if (self->world.is_alone) {
        self->weather = weather;
    } else {
        return ef_fire_set_fuzzy_weather(self->world.fire, ef_now_s(context), &weather,
                                         ef_context_error(context));
    }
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
    forest_world *world = &self->world;
    if (self->has_new_weather) {
        if (!rounds_allow_weather(&self->rounds, world, now_s, error)) {
            self->sends_batch = false;
            return false;
        }
        self->has_new_weather = false;
        const ef_fuzzy_weather *weather =
            world->expert.rules != NULL ? &world->expert.weather : &self->weather;
        if (!ef_fire_set_fuzzy_weather(world->fire, now_s, weather, error)) {
            return false;
        }
    }
    return ef_fire_run(world->fire, now_s, error);
}

static bool take(forest *self, ef_context *context, const ef_message *message) {
    ef_error *error = ef_context_error(context);
    if (message->port == BORDER_IN) {
        return border_take(&self->rounds.border, self->world.fire, context, message);
    }
    self->rounds.is_stirred |= message->port != QUERY_STATE;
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
    return !ef_fire_owns(self->world.fire, (uint32_t)message->part) ||
           EF_PUSH(self->notices, (notice){.cell = (uint32_t)message->part}) ||
           ef_out_of_memory(error);
}

/* Takes either the other tiles' messages, or the rest. */
static bool take_all(forest *self, ef_context *context, const ef_bag *bag, bool from_tiles) {
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *message = &bag->messages[i];
        if ((message->port == BORDER_IN) == from_tiles && !take(self, context, message)) {
            ef_error_prefix(ef_context_error(context), "%s from %s", inputs[message->port].name,
                            message->source);
            return false;
        }
    }
    return true;
}

/* ---- The model ---- */

/* Nothing of the present time has been run while the bag is taken, whatever its order. */
static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    forest *self = state;
    ef_error *error = ef_context_error(context);
    double now_s = ef_now_s(context);
    if (now_s > self->weather_due_s) {
        (void)ef_bad_input(error, "no weather came at %g s; have the weather send its first then",
                           self->weather_due_s);
        return;
    }
    self->world.context = context;
    bool ok = take_all(self, context, bag, true) && take_all(self, context, bag, false) &&
              catch_up(self, now_s, error) && write_notices(self, error);
    if (ok && self->world.has_rounds) {
        (void)schedule_rounds(self, now_s, error);
    } else if (ok) {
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
    rounds_note_sent(&self->rounds);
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
        forest_send_batches(context, CELLS, self->world.fire,
                            self->world.tile + 1 == self->world.tile_count);
    }
    if (self->world.tile_count > 1 && rounds_is_sending(&self->rounds)) {
        border_send(&self->rounds.border, context, BORDER_OUT);
    }
}

/* Unless left alone, it wakes for every event, since a cell may be coupled at any time. */
static ef_advance time_advance(const void *state) {
    const forest *self = state;
    if (self->asks || self->sends_batch || rounds_is_sending(&self->rounds) ||
        (self->notices.count > 0 && !is_waiting(self))) {
        return ef_after(0.0);
    }
    return self->next_s < INFINITY ? ef_at(self->next_s) : ef_never();
}

static double quiet_until_s(const void *state) {
    const forest *self = state;
    if (self->notices.count > 0 || is_waiting(self) || rounds_is_sending(&self->rounds)) {
        return -INFINITY;
    }
    double next_s = fmin(self->next_s, self->next_batch_s);
    if (self->world.tile_count > 1 || self->couplings > self->few_count ||
        (self->couplings > 0 && self->weather_due_s < INFINITY)) {
        return next_s;
    }
    double quiet_s = self->next_batch_s;
    for (size_t i = 0; i < self->few_count && quiet_s > next_s; i++) {
        quiet_s = fmin(quiet_s, ef_fire_unchanged_until_s(self->world.fire, self->few[i]));
    }
    return quiet_s;
}

static void note_few(forest *self, uint32_t cell, bool coupled) {
    if (coupled && self->few_count < FEW_CELLS) {
        self->few[self->few_count++] = cell;
    }
    for (size_t i = 0; !coupled && i < self->few_count; i++) {
        if (self->few[i] == cell) {
            self->few[i] = self->few[--self->few_count];
        }
    }
}

static void coupling_changed(void *state, ef_context *context, size_t port, ef_part part,
                             bool coupled) {
    forest *self = state;
    ef_error *error = ef_context_error(context);
    if (port != STATE_OUT) {
        return;
    }
    if (self->world.is_unwatched) {
        (void)ef_bad_input(error, "this forest was set up to be left alone, so nothing may be "
                                  "coupled to stateOut; unset alone");
        return;
    }
    self->couplings = coupled ? self->couplings + 1 : self->couplings - 1;
    if (part == EF_WHOLE) {
        ef_fire_watch_all(self->world.fire, coupled);
    } else if (!check_cell(self, part, error) ||
               (ef_fire_owns(self->world.fire, (uint32_t)part) &&
                !ef_fire_watch(self->world.fire, (uint32_t)part, coupled, error))) {
        ef_error_prefix(error, "a coupling from stateOut");
    } else {
        note_few(self, (uint32_t)part, coupled);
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
    self->weather_due_s = setup->start_s;
    self->batched_s = setup->start_s;
    schedule(self, setup->start_s);
    if (self->world.has_rounds) {
        self->rounds = rounds_at(setup->start_s, setup->end_s);
        self->sends_batch = false;
        self->next_s = self->next_batch_s = setup->start_s;
    }
    ef_model *model = ef_atomic_new(setup->name, &forest_type, self, error);
    const size_t unrelated[][2] = {{QUERY_STATE, CELLS},      {QUERY_STATE, ASK},
                                   {IN_FIRE_FIGHT, ASK},      {ANSWER, ASK},
                                   {QUERY_STATE, BORDER_OUT}, {BORDER_IN, ASK}};
    for (size_t i = 0; model != NULL && i < EF_COUNT(unrelated); i++) {
        if (!ef_model_set_delay(model, unrelated[i][0], unrelated[i][1], INFINITY, error)) {
            ef_model_free(model);
            return NULL;
        }
    }
    return model;
}

const ef_kind forest_kind = {"forest", forest_create};
