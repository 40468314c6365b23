/* The Parallel DEVS algorithm. The hierarchy serves only for routing: all atomic models share one
 * schedule. A microstep has two halves, and a host may wait between them for inputs from outside:
 *
 *   1. The imminent models give their output, in rank order, and messages are routed into bags.
 *   2. Inputs from outside are routed. Each imminent model makes its internal transition, or its
 *      confluent one if it has a bag; each other model with a bag makes its external transition.
 *      Then the structure changes that executives asked for are applied. */
#include "lib/devs/engine.h"

#include <stdlib.h>
#include <string.h>

#include "lib/devs/stamp.h"

/* For how many microsteps past the limit a loop is watched, to learn who is in it. */
enum {
    LOOP_WATCH = 64
};

/* In a list of models, the state of the one this far ahead is fetched early, and so is the runner
 * twice as far ahead. */
enum {
    FETCH_AHEAD = 8
};

static bool failed(const ef_simulator *self) {
    return self->error.status != EF_OK;
}

static bool pass_error(const ef_simulator *self, ef_error *error) {
    if (failed(self)) {
        *error = self->error;
        return false;
    }
    return true;
}

/* After a call into a model: false, with the model named, if it failed. */
static bool call_ended_well(ef_simulator *self, ef_rank rank) {
    if (failed(self)) {
        ef_model_blame(self->dossiers[rank].model, &self->error);
        return false;
    }
    return true;
}

static ef_context *enter(ef_simulator *self, ef_rank rank, ef_calling calling) {
    self->context.rank = rank;
    self->context.calling = calling;
    self->context.resumed = false;
    return &self->context;
}

static void set_now(ef_simulator *self, ef_tag now) {
    self->now = now;
    self->context.is_plain = false;
}

/* These three set the stamp of the event in hand. */
static void use_stamp(ef_simulator *self, const ef_stamp *stamp) {
    self->context.stamp = *stamp;
    self->context.is_plain = false;
}

static void use_plain_stamp(ef_simulator *self) {
    if (!self->context.is_plain) {
        self->context.stamp = ef_stamp_crisp(self->now.time_s);
        self->context.is_plain = true;
    }
}

static void use_own_stamp(ef_simulator *self, ef_rank rank) {
    if (self->runners[rank].next_is_plain) {
        use_plain_stamp(self);
    } else {
        use_stamp(self, &self->dossiers[rank].next_stamp);
    }
}

static ef_tag next_of(const ef_runner *runner) {
    return (ef_tag){runner->next_s, runner->next_microstep};
}

static inline ef_rank fetch(const ef_simulator *self, const ef_rank_list *ranks, size_t index) {
    if (index + 2 * (size_t)FETCH_AHEAD < ranks->count) {
        __builtin_prefetch(&self->runners[ranks->items[index + 2 * (size_t)FETCH_AHEAD]]);
        __builtin_prefetch(self->runners[ranks->items[index + FETCH_AHEAD]].state);
    }
    return ranks->items[index];
}

/* The stamp that any time advance leads to. */
static ef_stamp stamp_after(ef_simulator *self, const ef_advance *advance) {
    ef_stamp next = self->context.stamp;
    ef_interval seconds = advance->seconds;
    bool usable = seconds.low >= 0.0 && ef_interval_is_ordered(seconds);
    if (advance->absolute && seconds.low >= next.time_s) {
        next = ef_stamp_crisp(seconds.low);
    } else if (advance->absolute) {
        ef_fail(&self->error, "at %.17g s, asked for an event at %.17g s", next.time_s,
                seconds.low);
    } else if (usable && ef_interval_is_crisp(seconds)) {
        next.time_s += seconds.low;
        next.interval_s = ef_interval_add(next.interval_s, seconds);
    } else if (usable && isfinite(seconds.high)) {
        double scheduled_s =
            ef_interval_defuzzify(seconds, self->options.defuzzifier, self->options.confidence);
        next = ef_stamp_after_fuzzy(&next, seconds, scheduled_s);
    } else {
        ef_fail(&self->error,
                "at %g s, its time advance (%g, %g, %g, %g) is negative, unordered or not finite",
                next.time_s, seconds.low, seconds.core_low, seconds.core_high, seconds.high);
    }
    return next;
}

/* Returns the time of the next event. */
static double plan_any(ef_simulator *self, ef_rank rank, const ef_advance *advance) {
    ef_stamp next = stamp_after(self, advance);
    self->runners[rank].next_is_plain = ef_stamp_is_plain(&next, next.time_s);
    if (!self->runners[rank].next_is_plain) {
        self->dossiers[rank].next_stamp = next;
    }
    return next.time_s;
}

/* Whether its four numbers have the same bits, which is the quickest test for a crisp one. */
static inline bool is_one_number(const ef_interval *interval) {
    uint64_t bits[4];
    memcpy(bits, interval, sizeof bits);
    return ((bits[0] ^ bits[1]) | (bits[0] ^ bits[2]) | (bits[0] ^ bits[3])) == 0;
}

/* Asks a model for its time advance, from the event whose stamp is in the context. */
static inline void plan_next(ef_simulator *self, ef_runner *runner, ef_rank rank) {
    ef_advance advance = runner->type->time_advance(runner->state);
    double time_s = self->now.time_s + advance.seconds.low;
    runner->next_is_plain = true;
    if (!self->context.is_plain || advance.absolute || !is_one_number(&advance.seconds) ||
        !(advance.seconds.low >= 0.0)) {
        time_s = plan_any(self, rank, &advance);
    }
    bool is_later = time_s > self->soonest.time_s;
    runner->next_s = is_later ? time_s : self->soonest.time_s;
    runner->next_microstep = is_later ? 0 : self->soonest.microstep;
}

static bool start_atomic(ef_model *atomic, void *simulator) {
    ef_simulator *self = simulator;
    ef_runner *runner = &self->runners[atomic->rank];
    runner->last_s = self->now.time_s;
    use_plain_stamp(self);
    plan_next(self, runner, atomic->rank);
    if (!call_ended_well(self, atomic->rank)) {
        return false;
    }
    ef_schedule_put(&self->schedule, atomic->rank, next_of(runner));
    return true;
}

bool ef_simulator_admit(ef_simulator *self, ef_model *model) {
    return ef_simulator_enrol(self) ? ef_model_each_atomic(model, start_atomic, self)
                                    : ef_out_of_memory(&self->error);
}

ef_simulator *ef_simulator_new(ef_model *model, const ef_simulator_options *options,
                               ef_error *error) {
    if (model == NULL) {
        return NULL;
    }
    ef_simulator *self = calloc(1, sizeof *self);
    if (self == NULL) {
        ef_model_free(model);
        ef_out_of_memory(error);
        return NULL;
    }
    self->top = model;
    self->options = *options;
    self->context.simulator = self;
    self->now = options->start;
    self->soonest = options->start;
    self->last_stamp = ef_stamp_crisp(options->start.time_s);
    if (!ef_simulator_admit(self, model)) {
        *error = self->error;
        ef_simulator_free(self);
        return NULL;
    }
    ef_wiring_build(&self->wiring, model);
    return self;
}

void ef_simulator_free(ef_simulator *self) {
    if (self == NULL) {
        return;
    }
    ef_model_free(self->top);
    ef_schedule_free(&self->schedule);
    ef_arena_free(&self->scratch);
    ef_wiring_free(&self->wiring);
    free(self->runners);
    free(self->dossiers);
    free(self->deliveries.items);
    free(self->bag.items);
    free(self->imminent.items);
    free(self->imminent_now.items);
    free(self->receivers.items);
    free(self->outgoing.items);
    free(self->changes.items);
    free(self);
}

static ef_rank first_rank(const ef_simulator *self) {
    return self->output_given ? self->imminent.items[0] : ef_schedule_first(&self->schedule);
}

ef_tag ef_simulator_next(const ef_simulator *self) {
    ef_rank first = first_rank(self);
    return first == EF_NO_RANK ? EF_TAG_NEVER : next_of(&self->runners[first]);
}

ef_stamp ef_simulator_next_stamp(const ef_simulator *self) {
    ef_rank first = first_rank(self);
    return first == EF_NO_RANK || self->runners[first].next_is_plain
               ? ef_stamp_crisp(ef_simulator_next(self).time_s)
               : self->dossiers[first].next_stamp;
}

ef_stamp ef_simulator_last_stamp(const ef_simulator *self) {
    return self->last_stamp;
}

bool ef_simulator_output_given(const ef_simulator *self) {
    return self->output_given;
}

/* The first multiple of the period after a time. The quotient may round to either side. */
static double next_multiple_s(double time_s, double period_s) {
    double nearest = round(time_s / period_s);
    return nearest * period_s > time_s ? nearest * period_s : (nearest + 1.0) * period_s;
}

ef_tag ef_simulator_quiet_until(const ef_simulator *self) {
    const ef_model *top = self->top;
    ef_tag next = ef_simulator_next(self);
    double promise_s = -INFINITY;
    if (self->output_given) {
        next.microstep++;
        promise_s = top->period_s > 0.0 ? next_multiple_s(next.time_s, top->period_s) : promise_s;
    }
    if (top->type != NULL && top->type->quiet_until_s != NULL) {
        promise_s = fmax(promise_s, top->type->quiet_until_s(top->state));
    }
    return promise_s > next.time_s ? (ef_tag){promise_s, 0} : next;
}

static bool give_output(ef_simulator *self) {
    ef_schedule_take_imminent(&self->schedule, &self->imminent);
    if (self->imminent.count == 0) {
        return true;
    }
    set_now(self, next_of(&self->runners[self->imminent.items[0]]));
    self->output_given = true;
    for (size_t i = 0; i < self->imminent.count; i++) {
        self->imminent_now.items[self->imminent.items[i]] = true;
    }
    for (size_t i = 0; i < self->imminent.count; i++) {
        ef_rank rank = self->imminent.items[i];
        const ef_runner *runner = &self->runners[rank];
        if (runner->type->output != NULL) {
            use_own_stamp(self, rank);
            runner->type->output(runner->state, enter(self, rank, EF_IN_OUTPUT));
            if (!call_ended_well(self, rank)) {
                return false;
            }
        }
    }
    const ef_simulator_options *options = &self->options;
    for (size_t i = 0; options->on_output != NULL && i < self->outgoing.count; i++) {
        if (!options->on_output(options->host, &self->outgoing.items[i], &self->error)) {
            return false;
        }
    }
    self->outgoing.count = 0;
    return true;
}

bool ef_simulator_output(ef_simulator *self, ef_error *error) {
    if (!failed(self) && !self->output_given) {
        give_output(self);
    }
    return pass_error(self, error);
}

/* A bag, and whether all its stamps are plain. */
typedef struct {
    ef_bag bag;
    bool is_plain;
} opened_bag;

/* False if memory ran out. */
static bool open_bag(ef_simulator *self, ef_runner *runner, opened_bag *opened) {
    size_t count = runner->bag_count;
    if (!EF_RESERVE(self->bag, count)) {
        return ef_out_of_memory(&self->error);
    }
    *opened = (opened_bag){{self->bag.items, count}, true};
    runner->bag_count = 0;
    for (uint32_t index = runner->last_delivery; count > 0; count--) {
        const ef_delivery *delivery = &self->deliveries.items[index];
        const ef_message *whole = delivery->letter->whole;
        ef_delivery_open(delivery, self->now.time_s, &self->bag.items[count - 1]);
        if (whole != NULL && !ef_stamp_is_plain(&whole->stamp, self->now.time_s)) {
            opened->is_plain = false;
        }
        index = delivery->previous;
    }
    return true;
}

static void join_stamps(ef_context *context, const ef_bag *bag) {
    context->is_plain = false;
    for (size_t i = 0; i < bag->count; i++) {
        ef_stamp_join(&context->stamp, &bag->messages[i].stamp);
    }
}

static inline void join_bag(ef_simulator *self, const opened_bag *opened) {
    if (!self->context.is_plain || !opened->is_plain) {
        join_stamps(&self->context, &opened->bag);
    }
}

/* False if the model keeps the event that it had. */
static inline bool external_transition(ef_simulator *self, ef_runner *runner, ef_rank rank,
                                       const opened_bag *opened) {
    if (runner->type->delta_ext == NULL) {
        return false;
    }
    join_bag(self, opened);
    runner->type->delta_ext(runner->state, enter(self, rank, EF_IN_DELTA_EXT),
                            self->now.time_s - runner->last_s, &opened->bag);
    runner->last_s = self->now.time_s;
    if (failed(self) || self->context.resumed) {
        return false;
    }
    plan_next(self, runner, rank);
    return true;
}

static void imminent_transition(ef_simulator *self, ef_runner *runner, ef_rank rank,
                                const opened_bag *opened) {
    const ef_atomic_type *type = runner->type;
    bool own_confluent = opened->bag.count > 0 && type->delta_con != NULL;
    runner->last_s = self->now.time_s;
    if (own_confluent) {
        join_bag(self, opened);
        type->delta_con(runner->state, enter(self, rank, EF_IN_DELTA), &opened->bag);
    } else if (type->delta_int != NULL) {
        type->delta_int(runner->state, enter(self, rank, EF_IN_DELTA));
    }
    if (!failed(self)) {
        plan_next(self, runner, rank);
    }
    if (!failed(self) && opened->bag.count > 0 && !own_confluent) {
        external_transition(self, runner, rank, opened);
    }
}

static bool transition(ef_simulator *self, ef_rank rank) {
    ef_runner *runner = &self->runners[rank];
    opened_bag opened;
    if (!open_bag(self, runner, &opened)) {
        return false;
    }
    bool planned = true;
    if (self->imminent_now.items[rank]) {
        self->imminent_now.items[rank] = false;
        use_own_stamp(self, rank);
        imminent_transition(self, runner, rank, &opened);
    } else {
        if (opened.is_plain) {
            use_plain_stamp(self);
        } else {
            use_stamp(self, &opened.bag.messages[0].stamp);
            self->context.stamp.time_s = self->now.time_s;
        }
        planned = external_transition(self, runner, rank, &opened);
    }
    runner->looping = self->now.microstep >= EF_MICROSTEP_LIMIT;
    if (!call_ended_well(self, rank)) {
        return false;
    }
    if (planned) {
        ef_schedule_put(&self->schedule, rank, next_of(runner));
    }
    return true;
}

/* What the last stamp holds so far of the microstep's transitions, whose stamps it joins. */
typedef struct {
    bool has_any;
    bool has_plain;
} joined_stamps;

static bool transition_all(ef_simulator *self, const ef_rank_list *ranks, joined_stamps *joined) {
    for (size_t i = 0; i < ranks->count; i++) {
        if (!transition(self, fetch(self, ranks, i))) {
            return false;
        }
        if (joined->has_plain && self->context.is_plain) {
            continue;
        }
        if (joined->has_any) {
            ef_stamp_join(&self->last_stamp, &self->context.stamp);
        } else {
            self->last_stamp = self->context.stamp;
        }
        *joined = (joined_stamps){true, joined->has_plain || self->context.is_plain};
    }
    return true;
}

static bool fail_loop(ef_simulator *self) {
    ef_buffer names = {0};
    for (const ef_runner *runner = self->runners; runner < self->runners + self->runner_count;
         runner++) {
        if (runner->looping) {
            ef_buffer_print(&names, "%s%s", names.length > 0 ? ", " : "", runner->name);
        }
    }
    ef_fail(&self->error, "%s: a zero-delay loop at %g s: after %d microsteps, still active: %s",
            self->top->name, self->now.time_s, EF_MICROSTEP_LIMIT,
            names.text == NULL ? self->top->name : names.text);
    free(names.text);
    return false;
}

static bool take_inputs(ef_simulator *self, const ef_bag *inputs) {
    for (size_t i = 0; inputs != NULL && i < inputs->count; i++) {
        const ef_message *message = &inputs->messages[i];
        if (message->port >= self->top->inputs.count) {
            return ef_fail(&self->error, "%s: has no input %zu", self->top->name, message->port);
        }
        ef_simulator_route_input(self, message);
    }
    return !failed(self);
}

static bool step(ef_simulator *self, ef_tag tag, const ef_bag *inputs) {
    ef_tag next = ef_simulator_next(self);
    ef_tag earliest = self->output_given ? next : self->soonest;
    if (!isfinite(tag.time_s) || ef_tag_before(tag, earliest) || ef_tag_before(next, tag)) {
        return ef_fail(&self->error,
                       "%s: cannot step to (%.17g s, %u), outside (%.17g s, %u) to (%.17g s, %u)",
                       self->top->name, tag.time_s, tag.microstep, earliest.time_s,
                       earliest.microstep, next.time_s, next.microstep);
    }
    if (tag.microstep >= EF_MICROSTEP_LIMIT + LOOP_WATCH) {
        return fail_loop(self);
    }
    if (!self->output_given && ef_tag_equal(tag, next) && !give_output(self)) {
        return false;
    }
    set_now(self, tag);
    self->soonest = (ef_tag){tag.time_s, tag.microstep + 1};
    self->output_given = false;
    if (!take_inputs(self, inputs)) {
        return false;
    }
    joined_stamps joined = {0};
    if (!transition_all(self, &self->imminent, &joined) ||
        !transition_all(self, &self->receivers, &joined)) {
        return false;
    }
    self->imminent.count = 0;
    self->receivers.count = 0;
    self->deliveries.count = 0;
    if (self->changes.count > 0 && !ef_simulator_restructure(self)) {
        return false;
    }
    if (self->scratch.used > 0) {
        ef_arena_reset(&self->scratch);
        self->spare_size = 0;
    }
    return true;
}

bool ef_simulator_step(ef_simulator *self, ef_tag tag, const ef_bag *inputs, ef_error *error) {
    return (!failed(self) && step(self, tag, inputs)) || pass_error(self, error);
}

bool ef_simulator_run(ef_simulator *self, double until_s, ef_error *error) {
    while (!failed(self)) {
        ef_tag next = ef_simulator_next(self);
        if (isinf(next.time_s) || next.time_s > until_s) {
            break;
        }
        step(self, next, NULL);
    }
    return pass_error(self, error);
}

bool ef_simulator_set_coupled(ef_simulator *self, size_t port, ef_part part, bool coupled,
                              ef_error *error) {
    ef_model *top = self->top;
    if (!failed(self) && top->type != NULL && top->type->coupling_changed != NULL) {
        top->type->coupling_changed(top->state, enter(self, top->rank, EF_IN_OTHER), port, part,
                                    coupled);
        call_ended_well(self, top->rank);
    }
    return pass_error(self, error);
}

typedef struct {
    ef_simulator *simulator;
    const ef_ending *ending;
} farewell;

static bool finish_atomic(ef_model *atomic, void *data) {
    const farewell *self = data;
    if (atomic->type->finish == NULL || atomic->rank == EF_NO_RANK) {
        return true;
    }
    atomic->type->finish(atomic->state, enter(self->simulator, atomic->rank, EF_IN_OTHER),
                         self->ending);
    return call_ended_well(self->simulator, atomic->rank);
}

bool ef_simulator_dismiss(ef_simulator *self, ef_model *model, const ef_ending *ending) {
    return ef_model_each_atomic(model, finish_atomic, &(farewell){self, ending});
}

bool ef_simulator_finish(ef_simulator *self, const ef_ending *ending, ef_error *error) {
    /* A model that failed still gets to save what it has. */
    self->error.status = EF_OK;
    use_stamp(self, &self->last_stamp);
    return ef_simulator_dismiss(self, self->top, ending) || pass_error(self, error);
}
