/* Keeps the steps and signals that it is sent, and writes them when the run ends. */
#include <stdlib.h>
#include <string.h>

#include "automaton.pb-c.h"
#include "emberfed/files.h"
#include "emberfed/payload.h"
#include "fis-service/models/log.h"
#include "fis-service/models/models.h"

enum {
    STEPS,
    SIGNAL
};

static const ef_port inputs[] = {
    [STEPS] = {"steps", STEPS_TYPE, false},
    [SIGNAL] = {"signal", SIGNAL_TYPE, false},
};

typedef struct {
    char *folder;
    char *table_name;
    char *plot_name;
    double end_s;
    step_log log;
} observer;

static ef_advance time_advance(const void *state) {
    (void)state;
    return ef_never();
}

static bool take_result(observer *self, const ef_message *message,
                        const Emberfed__RuleResult *result, ef_error *error) {
    step_entry entry = {message->stamp.time_s,
                        message->source,
                        result->function,
                        result->variable,
                        "",
                        result->value,
                        NAN,
                        true};
    bool ok = result->n_terms > 0 || step_log_add(&self->log, entry, error);
    for (size_t i = 0; ok && i < result->n_terms && i < result->n_possibilities; i++) {
        entry.term = result->terms[i];
        entry.value = NAN;
        entry.possibility = result->possibilities[i];
        entry.taken = (double)i == result->value;
        ok = step_log_add(&self->log, entry, error);
    }
    return ok;
}

static bool take(observer *self, ef_context *context, const ef_message *message) {
    ef_error *error = ef_context_error(context);
    if (message->port == SIGNAL) {
        const Emberfed__Signal *signal =
            ef_read_payload(context, message, &emberfed__signal__descriptor);
        return signal != NULL &&
               step_log_add(&self->log,
                            (step_entry){message->stamp.time_s, message->source, "signal", "event",
                                         signal->name, signal->value, signal->possibility, true},
                            error);
    }
    const Emberfed__RuleSteps *steps =
        ef_read_payload(context, message, &emberfed__rule_steps__descriptor);
    bool ok = steps != NULL;
    for (size_t i = 0; ok && i < steps->n_results; i++) {
        ok = take_result(self, message, steps->results[i], error);
    }
    return ok;
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    bool ok = true;
    for (size_t i = 0; ok && i < bag->count; i++) {
        ok = take(state, context, &bag->messages[i]);
    }
}

/* In a complete run, the last states hold to its end, even if nothing was left to happen. */
static void finish(void *state, ef_context *context, const ef_ending *ending) {
    const observer *self = state;
    ef_error *error = ef_context_error(context);
    ef_plot *plot = ef_plot_new("States, possibilities and events", 1);
    double end_s = ending->status == EF_OK ? self->end_s : ending->simulated_s;
    (void)(ef_make_folder(self->folder, error) &&
           step_log_write(&self->log, self->folder, self->table_name, error) &&
           step_log_plot(&self->log, end_s, plot, error) &&
           ef_plot_write(plot, self->folder, self->plot_name, error));
    ef_plot_free(plot);
}

static void observer_free(void *state) {
    observer *self = state;
    free(self->folder);
    free(self->table_name);
    free(self->plot_name);
    step_log_free(&self->log);
    free(self);
}

static const ef_atomic_type type = {
    .inputs = inputs,
    .input_count = EF_COUNT(inputs),
    .time_advance = time_advance,
    .delta_ext = delta_ext,
    .finish = finish,
    .free = observer_free,
};

static ef_model *create(const ef_setup *setup, ef_error *error) {
    observer *self = calloc(1, sizeof *self);
    if (self != NULL) {
        self->folder = strdup(setup->out_folder);
        self->table_name = ef_format("%s.csv", setup->name);
        self->plot_name = ef_format("%s.svg", setup->name);
        self->end_s = setup->end_s;
        if (self->folder != NULL && self->table_name != NULL && self->plot_name != NULL) {
            return ef_atomic_new(setup->name, &type, self, error);
        }
        observer_free(self);
    }
    (void)ef_out_of_memory(error);
    return NULL;
}

const ef_kind observer_kind = {"observer", create};
