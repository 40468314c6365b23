/* Each transition is followed by a microstep in which the model tells what its rules concluded.
 * It then waits for the new state's lifespan. */
#include "emberfed/automaton.h"

#include <stdlib.h>
#include <string.h>

#include "automaton.pb-c.h"
#include "emberfed/payload.h"
#include "fis-service/models/models.h"

typedef struct {
    ef_automaton rules;
    double entered_s;
    double lifespan_s;
    Emberfed__Signal due; /* what lambda gives in this state; it has no name if nothing */
    size_t due_port;
    EF_LIST(Emberfed__RuleResult *) results; /* lambda's come last */
    size_t untold;                           /* how many come before those */
    ef_arena arena;
} automaton;

static Emberfed__RuleResult *add_result(automaton *self, const char *function, const char *variable,
                                        double value, size_t terms) {
    Emberfed__RuleResult *made = ef_arena_take(&self->arena, sizeof *made);
    if (made == NULL || !EF_PUSH(self->results, made)) {
        return NULL;
    }
    emberfed__rule_result__init(made);
    made->function = (char *)function;
    made->variable = (char *)variable;
    made->value = value;
    made->n_terms = made->n_possibilities = terms;
    made->terms = ef_arena_take(&self->arena, terms * sizeof *made->terms);
    made->possibilities = ef_arena_take(&self->arena, terms * sizeof *made->possibilities);
    return made->terms != NULL && made->possibilities != NULL ? made : NULL;
}

static bool note(automaton *self, ef_automaton_function function,
                 const ef_automaton_result *result) {
    const ef_fis *fis = self->rules.rules[function];
    size_t terms = 0;
    while (result->label != NULL && ef_fis_output_term(fis, result->output, terms) != NULL) {
        terms++;
    }
    Emberfed__RuleResult *made = add_result(self, ef_automaton_function_name(function),
                                            result->variable, result->value, terms);
    for (size_t i = 0; made != NULL && i < terms; i++) {
        made->terms[i] = (char *)ef_fis_output_term(fis, result->output, i);
        made->possibilities[i] = ef_fis_possibility(fis, result->output, i);
    }
    return made != NULL;
}

static bool apply(automaton *self, ef_automaton_function function, const ef_automaton_event *event,
                  ef_error *error) {
    ef_automaton_result results[EF_FIS_MAX_VARIABLES];
    size_t count = ef_automaton_apply(&self->rules, function, event, results);
    for (size_t i = 0; i < count; i++) {
        if (!note(self, function, &results[i])) {
            return ef_out_of_memory(error);
        }
    }
    return true;
}

static void plan_output(automaton *self) {
    emberfed__signal__init(&self->due);
    self->due.possibility = 1;
    self->due_port = 0;
    bool has_event = false;
    for (size_t i = self->untold; i < self->results.count; i++) {
        const Emberfed__RuleResult *result = self->results.items[i];
        if (result->n_terms > 0) {
            self->due_port = (size_t)result->value;
            self->due.possibility = result->possibilities[self->due_port];
        } else {
            self->due.value = result->value;
        }
        has_event |= result->n_terms > 0 || !ef_automaton_names_events(&self->rules);
    }
    self->due.name = has_event ? (char *)ef_automaton_output(&self->rules, self->due_port) : NULL;
}

/* ta and lambda depend only on the state, so both are worked out on entering it. */
static bool enter_state(automaton *self, double now_s, ef_error *error) {
    size_t before = self->results.count;
    if (!apply(self, EF_TA, NULL, error)) {
        return false;
    }
    self->entered_s = now_s;
    self->untold = self->results.count;
    self->lifespan_s = self->untold > before ? self->results.items[before]->value : INFINITY;
    if (self->lifespan_s < 0) {
        return ef_bad_input(error, "ta gave the lifespan %g s; its rules must not go below 0",
                            self->lifespan_s);
    }
    bool ok = apply(self, EF_LAMBDA, NULL, error);
    plan_output(self);
    return ok;
}

static ef_advance time_advance(const void *state) {
    const automaton *self = state;
    return ef_after(self->untold > 0 ? 0 : self->lifespan_s);
}

static void output(const void *state, ef_context *context) {
    const automaton *self = state;
    Emberfed__RuleSteps steps = EMBERFED__RULE_STEPS__INIT;
    steps.results = self->results.items;
    steps.n_results = self->untold > 0 ? self->untold : self->results.count;
    if (steps.n_results > 0) {
        ef_send_payload(context, 0, EF_WHOLE, &steps.base);
    }
    if (self->untold == 0 && self->due.name != NULL) {
        ef_send_payload(context, 1 + self->due_port, EF_WHOLE, &self->due.base);
    }
}

static void forget_results(automaton *self) {
    self->results.count = 0;
    self->untold = 0;
    ef_arena_reset(&self->arena);
}

static void delta_int(void *state, ef_context *context) {
    automaton *self = state;
    ef_error *error = ef_context_error(context);
    if (self->untold > 0) {
        self->results.count -= self->untold;
        memmove(self->results.items, self->results.items + self->untold,
                self->results.count * sizeof(Emberfed__RuleResult *));
        self->untold = 0;
        return;
    }
    forget_results(self);
    (void)(apply(self, EF_DELTA_INT, NULL, error) && enter_state(self, ef_now_s(context), error));
}

/* False if no rule answered the event, or on failure. */
static bool take_event(automaton *self, ef_context *context, const ef_message *message) {
    const Emberfed__Signal *signal =
        ef_read_payload(context, message, &emberfed__signal__descriptor);
    if (signal == NULL) {
        return false;
    }
    ef_automaton_event event = {ef_automaton_input(&self->rules, message->port), signal->value,
                                ef_now_s(context) - self->entered_s};
    ef_automaton_result results[EF_FIS_MAX_VARIABLES];
    size_t count = ef_automaton_apply(&self->rules, EF_DELTA_EXT, &event, results);
    if (count == 0) {
        return false;
    }
    self->results.count = self->untold;
    if (self->untold == 0) {
        forget_results(self);
    }
    ef_error *error = ef_context_error(context);
    for (size_t i = 0; i < count; i++) {
        if (!note(self, EF_DELTA_EXT, &results[i])) {
            return ef_out_of_memory(error);
        }
    }
    return enter_state(self, ef_now_s(context), error);
}

static bool take_events(automaton *self, ef_context *context, const ef_bag *bag) {
    bool changed = false;
    for (size_t i = 0; i < bag->count; i++) {
        changed |= take_event(self, context, &bag->messages[i]);
    }
    return changed;
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    if (!take_events(state, context, bag)) {
        ef_resume(context);
    }
}

static void delta_con(void *state, ef_context *context, const ef_bag *bag) {
    delta_int(state, context);
    take_events(state, context, bag);
}

static void automaton_free(void *state) {
    automaton *self = state;
    ef_automaton_free(&self->rules);
    free(self->results.items);
    ef_arena_free(&self->arena);
    free(self);
}

static const ef_port outputs[] = {{EF_STEPS_PORT, STEPS_TYPE, false}};

static const ef_atomic_type type = {
    .outputs = outputs,
    .output_count = EF_COUNT(outputs),
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .delta_ext = delta_ext,
    .delta_con = delta_con,
    .free = automaton_free,
};

static bool start(automaton *self, const ef_setup *setup, ef_error *error) {
    if (!ef_automaton_init(&self->rules, setup->settings, error)) {
        return false;
    }
    for (size_t i = 0; i < self->rules.state_count; i++) {
        const ef_state_variable *first = &self->rules.state[i];
        Emberfed__RuleResult *made =
            add_result(self, "start", first->name, first->value, first->label != NULL);
        if (made == NULL) {
            return ef_out_of_memory(error);
        }
        if (first->label != NULL) {
            made->terms[0] = (char *)first->label;
            made->possibilities[0] = 1;
        }
    }
    return enter_state(self, setup->start_s, error);
}

static bool add_ports(ef_model *model, const ef_automaton *rules, ef_error *error) {
    bool ok = true;
    ef_port port = {.type = SIGNAL_TYPE};
    for (size_t i = 0; ok && (port.name = ef_automaton_input(rules, i)) != NULL; i++) {
        ok = ef_model_add_input(model, port, error);
    }
    for (size_t i = 0; ok && (port.name = ef_automaton_output(rules, i)) != NULL; i++) {
        ok = ef_model_add_output(model, port, error);
    }
    return ok;
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    automaton *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    if (!start(self, setup, error)) {
        automaton_free(self);
        return NULL;
    }
    ef_model *model = ef_atomic_new(setup->name, &type, self, error);
    if (model != NULL && !add_ports(model, &self->rules, error)) {
        ef_model_free(model);
        return NULL;
    }
    return model;
}

const ef_kind automaton_kind = {"automaton", create};
