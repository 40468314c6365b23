/* The Parallel DEVS algorithm. The hierarchy serves only for routing: all atomic models share one
 * schedule. A microstep has two halves, and a host may wait between them for inputs from outside:
 *
 *   1. The imminent models give their output, in rank order, and messages are routed into bags.
 *   2. Inputs from outside are routed. Each imminent model makes its internal transition, or its
 *      confluent one if it has a bag; each other model with a bag makes its external transition.
 *      Then the structure changes that executives asked for are applied. */
#include "lib/devs/engine.h"

#include <stdlib.h>

#include "lib/devs/stamp.h"

/* For how many microsteps past the limit a loop is watched, to learn who is in it. */
enum {
    LOOP_WATCH = 64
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
static bool call_ended_well(ef_simulator *self, const ef_model *model) {
    if (failed(self)) {
        ef_model_blame(model, &self->error);
        return false;
    }
    return true;
}

static ef_context *enter(ef_simulator *self, ef_model *model, ef_calling calling) {
    self->context.model = model;
    self->context.calling = calling;
    self->context.resumed = false;
    return &self->context;
}

static void plan_crisp(ef_model *model, const ef_stamp *began, double lifespan_s) {
    model->next_stamp = *began;
    model->next_stamp.time_s += lifespan_s;
    model->next_stamp.interval_s = ef_interval_add(began->interval_s, ef_crisp(lifespan_s));
}

/* Asks a model for its time advance, from the event whose stamp is in the context. */
static void plan_next(ef_simulator *self, ef_model *model) {
    const ef_stamp *began = &self->context.stamp;
    ef_advance advance = model->type->time_advance(model->state);
    ef_interval seconds = advance.seconds;
    bool usable = seconds.low >= 0.0 && ef_interval_is_ordered(seconds);
    if (advance.absolute) {
        if (!(seconds.low >= began->time_s)) {
            ef_fail(&self->error, "at %.17g s, asked for an event at %.17g s", began->time_s,
                    seconds.low);
            return;
        }
        model->next_stamp = ef_stamp_crisp(seconds.low);
    } else if (usable && ef_interval_is_crisp(seconds)) {
        plan_crisp(model, began, seconds.low);
    } else if (usable && isfinite(seconds.high)) {
        double scheduled_s =
            ef_interval_defuzzify(seconds, self->options.defuzzifier, self->options.confidence);
        model->next_stamp = ef_stamp_after_fuzzy(began, seconds, scheduled_s);
    } else {
        ef_fail(&self->error,
                "at %g s, its time advance (%g, %g, %g, %g) is negative, unordered or not finite",
                began->time_s, seconds.low, seconds.core_low, seconds.core_high, seconds.high);
        return;
    }
    double time_s = model->next_stamp.time_s;
    model->next = time_s > self->soonest.time_s ? (ef_tag){time_s, 0} : self->soonest;
}

static bool count_and_rank(ef_model *atomic, void *count) {
    atomic->rank = (*(size_t *)count)++;
    return true;
}

static bool start_atomic(ef_model *atomic, void *simulator) {
    ef_simulator *self = simulator;
    atomic->last_s = self->soonest.time_s;
    self->context.stamp = ef_stamp_crisp(atomic->last_s);
    plan_next(self, atomic);
    if (!call_ended_well(self, atomic)) {
        return false;
    }
    ef_schedule_put(&self->schedule, atomic);
    return true;
}

bool ef_simulator_admit(ef_simulator *self, ef_model *model) {
    /* New ranks keep the order of the old ones, so the heap stays a heap. */
    size_t count = 0;
    ef_model_each_atomic(self->top, count_and_rank, &count);
    if (!ef_schedule_reserve(&self->schedule, count) || !EF_RESERVE(self->imminent, count) ||
        !EF_RESERVE(self->receivers, count)) {
        return ef_out_of_memory(&self->error);
    }
    return ef_model_each_atomic(model, start_atomic, self);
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
    return self;
}

void ef_simulator_free(ef_simulator *self) {
    if (self == NULL) {
        return;
    }
    ef_model_free(self->top);
    ef_schedule_free(&self->schedule);
    ef_arena_free(&self->scratch);
    free(self->imminent.items);
    free(self->receivers.items);
    free(self->outgoing.items);
    free(self->changes.items);
    free(self);
}

static const ef_model *first_model(const ef_simulator *self) {
    return self->output_given ? self->imminent.items[0] : ef_schedule_first(&self->schedule);
}

ef_tag ef_simulator_next(const ef_simulator *self) {
    const ef_model *first = first_model(self);
    return first == NULL ? EF_TAG_NEVER : first->next;
}

ef_stamp ef_simulator_next_stamp(const ef_simulator *self) {
    const ef_model *first = first_model(self);
    return first == NULL ? ef_stamp_crisp(INFINITY) : first->next_stamp;
}

ef_stamp ef_simulator_last_stamp(const ef_simulator *self) {
    return self->last_stamp;
}

bool ef_simulator_output_given(const ef_simulator *self) {
    return self->output_given;
}

ef_tag ef_simulator_quiet_until(const ef_simulator *self) {
    ef_tag next = ef_simulator_next(self);
    if (self->output_given) {
        next.microstep++;
    }
    const ef_atomic_type *type = self->top->type;
    if (type != NULL && type->quiet_until_s != NULL) {
        double promise_s = type->quiet_until_s(self->top->state);
        if (promise_s > next.time_s) {
            return (ef_tag){promise_s, 0};
        }
    }
    return next;
}

static bool give_output(ef_simulator *self) {
    ef_schedule_take_imminent(&self->schedule, &self->imminent);
    if (self->imminent.count == 0) {
        return true;
    }
    self->now = self->imminent.items[0]->next;
    self->output_given = true;
    for (size_t i = 0; i < self->imminent.count; i++) {
        self->imminent.items[i]->imminent = true;
    }
    for (size_t i = 0; i < self->imminent.count; i++) {
        ef_model *model = self->imminent.items[i];
        if (model->type->output != NULL) {
            self->context.stamp = model->next_stamp;
            model->type->output(model->state, enter(self, model, EF_IN_OUTPUT));
            if (!call_ended_well(self, model)) {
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

static void join_bag(ef_stamp *stamp, const ef_bag *bag) {
    for (size_t i = 0; i < bag->count; i++) {
        ef_stamp_join(stamp, &bag->messages[i].stamp);
    }
}

/* False if the model keeps the event that it had. */
static bool external_transition(ef_simulator *self, ef_model *model, const ef_bag *bag) {
    if (model->type->delta_ext == NULL) {
        return false;
    }
    join_bag(&self->context.stamp, bag);
    model->type->delta_ext(model->state, enter(self, model, EF_IN_DELTA_EXT),
                           self->now.time_s - model->last_s, bag);
    model->last_s = self->now.time_s;
    if (failed(self) || self->context.resumed) {
        return false;
    }
    plan_next(self, model);
    return true;
}

static void imminent_transition(ef_simulator *self, ef_model *model, const ef_bag *bag) {
    const ef_atomic_type *type = model->type;
    bool own_confluent = bag->count > 0 && type->delta_con != NULL;
    model->last_s = self->now.time_s;
    if (own_confluent) {
        join_bag(&self->context.stamp, bag);
        type->delta_con(model->state, enter(self, model, EF_IN_DELTA), bag);
    } else if (type->delta_int != NULL) {
        type->delta_int(model->state, enter(self, model, EF_IN_DELTA));
    }
    if (!failed(self)) {
        plan_next(self, model);
    }
    if (!failed(self) && bag->count > 0 && !own_confluent) {
        external_transition(self, model, bag);
    }
}

static bool transition(ef_simulator *self, ef_model *model) {
    ef_bag bag = {model->bag.items, model->bag.count};
    bool planned = true;
    if (model->imminent) {
        self->context.stamp = model->next_stamp;
        imminent_transition(self, model, &bag);
    } else {
        self->context.stamp = bag.messages[0].stamp;
        self->context.stamp.time_s = self->now.time_s;
        planned = external_transition(self, model, &bag);
    }
    model->imminent = false;
    model->bag.count = 0;
    model->looping = self->now.microstep >= EF_MICROSTEP_LIMIT;
    if (!call_ended_well(self, model)) {
        return false;
    }
    if (planned) {
        ef_schedule_put(&self->schedule, model);
    }
    return true;
}

/* `done` counts the microstep's transitions, whose stamps are joined as the last one. */
static bool transition_all(ef_simulator *self, ef_model_list *models, size_t *done) {
    for (size_t i = 0; i < models->count; i++) {
        if (!transition(self, models->items[i])) {
            return false;
        }
        if ((*done)++ == 0) {
            self->last_stamp = self->context.stamp;
        } else {
            ef_stamp_join(&self->last_stamp, &self->context.stamp);
        }
    }
    models->count = 0;
    return true;
}

static bool name_if_looping(ef_model *atomic, void *names) {
    ef_buffer *text = names;
    if (atomic->looping) {
        ef_buffer_print(text, "%s%s", text->length > 0 ? ", " : "", atomic->name);
    }
    return true;
}

static bool fail_loop(ef_simulator *self) {
    ef_buffer names = {0};
    ef_model_each_atomic(self->top, name_if_looping, &names);
    ef_fail(&self->error, "%s: a zero-delay loop at %g s: after %d microsteps, still active: %s",
            self->top->name, self->now.time_s, EF_MICROSTEP_LIMIT,
            names.text == NULL ? self->top->name : names.text);
    free(names.text);
    return false;
}

static bool take_inputs(ef_simulator *self, const ef_bag *inputs) {
    for (size_t i = 0; inputs != NULL && i < inputs->count; i++) {
        ef_message message = inputs->messages[i];
        if (message.port >= self->top->inputs.count) {
            return ef_fail(&self->error, "%s: has no input %zu", self->top->name, message.port);
        }
        ef_simulator_route(self, self->top->inputs.items[message.port], &message);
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
    self->now = tag;
    self->soonest = (ef_tag){tag.time_s, tag.microstep + 1};
    self->output_given = false;
    if (!take_inputs(self, inputs)) {
        return false;
    }
    size_t done = 0;
    if (!transition_all(self, &self->imminent, &done) ||
        !transition_all(self, &self->receivers, &done)) {
        return false;
    }
    if (self->changes.count > 0 && !ef_simulator_restructure(self)) {
        return false;
    }
    if (self->scratch.used > 0) {
        ef_arena_reset(&self->scratch);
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
        top->type->coupling_changed(top->state, enter(self, top, EF_IN_OTHER), port, part, coupled);
        call_ended_well(self, top);
    }
    return pass_error(self, error);
}

typedef struct {
    ef_simulator *simulator;
    const ef_ending *ending;
} farewell;

static bool finish_atomic(ef_model *atomic, void *data) {
    const farewell *self = data;
    if (atomic->type->finish != NULL) {
        atomic->type->finish(atomic->state, enter(self->simulator, atomic, EF_IN_OTHER),
                             self->ending);
    }
    return call_ended_well(self->simulator, atomic);
}

bool ef_simulator_dismiss(ef_simulator *self, ef_model *model, const ef_ending *ending) {
    return ef_model_each_atomic(model, finish_atomic, &(farewell){self, ending});
}

bool ef_simulator_finish(ef_simulator *self, const ef_ending *ending, ef_error *error) {
    /* A model that failed still gets to save what it has. */
    self->error.status = EF_OK;
    self->context.stamp = self->last_stamp;
    return ef_simulator_dismiss(self, self->top, ending) || pass_error(self, error);
}
