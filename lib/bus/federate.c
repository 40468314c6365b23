#include "lib/bus/federate.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/bus/reply.h"

/* A window is cut short after this much work, so that results flow and the run can be stopped. */
#define WINDOW_WALL_S 0.25
enum {
    WINDOW_BYTES = 1024 * 1024
};

struct ef_federate {
    ef_federate_options options;
    ef_setup setup; /* for its own model, and those that an executive within it adds */
    char *out_folder;
    ef_simulator *simulator;
    bool watches;
    EF_LIST(ef_lag) echoes;
    ef_moment horizon;
    ef_moment reached;
    EF_LIST(ef_message) bag;
    ef_reply reply;
    Emberfed__Bye bye;
    Emberfed__Leave leave;
    Emberfed__Failure failure;
    Emberfed__Hello hello;
    char host[HOST_NAME_MAX + 1];
    ef_error error;
};

ef_federate *ef_federate_new(const ef_federate_options *options) {
    ef_federate *self = calloc(1, sizeof *self);
    if (self != NULL) {
        self->options = *options;
        self->reached = EF_MOMENT_BEFORE_ALL;
    }
    return self;
}

void ef_federate_free(ef_federate *self) {
    if (self == NULL) {
        return;
    }
    ef_simulator_free(self->simulator);
    ef_reply_free(&self->reply);
    free(self->echoes.items);
    free(self->bag.items);
    free(self->out_folder);
    free(self);
}

const Emberfed__Frame *ef_federate_hello(ef_federate *self) {
    gethostname(self->host, sizeof self->host - 1);
    emberfed__hello__init(&self->hello);
    self->hello.name = (char *)self->options.name;
    self->hello.protocol = EF_PROTOCOL_VERSION;
    self->hello.host = self->host;
    self->hello.pid = getpid();
    ef_reply_begin(&self->reply);
    self->reply.frame.hello = &self->hello;
    return &self->reply.frame;
}

/* ---- The simulator's hooks ---- */

static bool on_output(void *host, const ef_message *message, ef_error *error) {
    (void)error;
    ef_federate *self = host;
    ef_reply_add_event(&self->reply, self->reached, message);
    ef_moment echo = ef_moment_after(self->reached, self->echoes.items[message->port]);
    self->horizon = ef_moment_min(self->horizon, echo);
    return true;
}

static bool is_own_name(const ef_federate *self, const char *name) {
    return name != NULL && strcmp(name, self->options.name) == 0;
}

/* The horizon and the echoes held for the old couplings. Under the new ones nothing can come back
 * within the next microstep, unless the change bears on this federate itself. */
static bool on_change(void *host, const ef_change *change, ef_error *error) {
    (void)error;
    ef_federate *self = host;
    ef_reply_add_change(&self->reply, self->reached, change);
    bool bears_on_self =
        self->watches || is_own_name(self, change->to.model) || is_own_name(self, change->name);
    self->horizon =
        ef_moment_min(self->horizon, ef_moment_later(self->reached, bears_on_self ? 1 : 3));
    return true;
}

static const ef_kind *find_kind(const ef_federate *self, const char *name) {
    for (size_t i = 0; i < self->options.kind_count; i++) {
        const char *own = self->options.kinds[i]->name;
        if (strcmp(own, name) == 0 || strcmp(own, EF_ANY_KIND) == 0) {
            return self->options.kinds[i];
        }
    }
    return NULL;
}

static ef_model *create(void *host, const ef_change *change, ef_error *error) {
    const ef_federate *self = host;
    const ef_kind *kind = find_kind(self, change->kind);
    if (kind == NULL) {
        ef_bad_input(error, "%s: this program has no model of kind %s", change->name, change->kind);
        return NULL;
    }
    ef_setup setup = self->setup;
    setup.kind = kind;
    setup.name = change->name;
    setup.start_s = fmax(setup.start_s, self->reached.time_s);
    bool has_settings = change->settings != NULL && change->settings[0] != '\0';
    setup.settings = json_loads(has_settings ? change->settings : "{}", 0, NULL);
    ef_model *model = NULL;
    if (json_is_object(setup.settings)) {
        model = kind->create(&setup, error);
    } else {
        ef_bad_input(error, "its settings are not a JSON object");
    }
    json_decref(setup.settings);
    if (model == NULL) {
        if (error->status == EF_OK) {
            ef_fail(error, "its model could not be made");
        }
        ef_error_prefix(error, "%s", change->name);
    }
    return model;
}

static bool on_report(void *host, const char *json, ef_error *error) {
    ef_federate *self = host;
    json_t *all = json_loads(self->bye.report[0] == '\0' ? "{}" : self->bye.report, 0, NULL);
    bool joined = json_object_update_new(all, json_loads(json, 0, NULL)) == 0;
    char *text = joined ? json_dumps(all, JSON_COMPACT) : NULL;
    char *kept = text == NULL ? NULL : ef_build_text(&self->reply.builder, text);
    free(text);
    json_decref(all);
    if (kept == NULL) {
        return ef_fail(error, "its report is not a JSON object");
    }
    self->bye.report = kept;
    return true;
}

static void on_keep_alive(void *host) {
    const ef_federate *self = host;
    if (self->options.on_keep_alive != NULL) {
        self->options.on_keep_alive(self->options.data);
    }
}

static void on_leave(void *host) {
    ef_federate *self = host;
    emberfed__leave__init(&self->leave);
    self->reply.frame.leave = &self->leave;
    self->horizon = self->reached;
}

/* ---- i, * and stop ---- */

static ef_moment next_half(const ef_federate *self) {
    ef_tag next = ef_simulator_next(self->simulator);
    return ef_simulator_output_given(self->simulator) ? ef_transition_half(next)
                                                      : ef_output_half(next);
}

static bool answer_done(ef_federate *self, Emberfed__Done *done) {
    ef_builder *builder = &self->reply.builder;
    ef_stamp next_stamp = ef_simulator_next_stamp(self->simulator);
    ef_stamp last_stamp = ef_simulator_last_stamp(self->simulator);
    done->next = ef_build_moment(builder, next_half(self));
    done->next_stamp = ef_build_stamp(builder, &next_stamp);
    Emberfed__Moment quiet_until = EMBERFED__MOMENT__INIT;
    quiet_until.time_s = ef_simulator_quiet_until(self->simulator).time_s;
    if (quiet_until.time_s > next_stamp.time_s) {
        done->quiet_until = EF_BUILD(builder, quiet_until);
    }
    done->reached = ef_build_moment(builder, self->reached);
    done->last_stamp = ef_build_stamp(builder, &last_stamp);
    return ef_reply_done(&self->reply, done) || ef_out_of_memory(&self->error);
}

static bool initialise(ef_federate *self, const Emberfed__Init *init) {
    if (self->out_folder != NULL || init->start == NULL) {
        return ef_fail(&self->error, "%s: got a second or malformed i", self->options.name);
    }
    const char *out_folder = self->options.out_folder;
    self->out_folder = strdup(out_folder != NULL ? out_folder : init->out_folder);
    if (self->out_folder == NULL) {
        return ef_out_of_memory(&self->error);
    }
    self->setup = (ef_setup){
        .seed = init->seed,
        .start_s = init->start->time_s,
        .end_s = init->end_s,
        .defuzzifier = (ef_defuzzifier)init->defuzzifier,
        .confidence = init->confidence,
        .out_folder = self->out_folder,
        .about = init->about[0] != '\0' ? init->about : NULL,
    };
    ef_change wanted = {.name = self->options.name, .kind = init->kind, .settings = init->settings};
    ef_model *model = create(self, &wanted, &self->error);
    self->setup.about = NULL; /* it lasts no longer than the frame */
    ef_simulator_options options = {
        .start = ef_moment_tag(ef_moment_from_wire(init->start)),
        .defuzzifier = self->setup.defuzzifier,
        .confidence = self->setup.confidence,
        .host = self,
        .on_output = on_output,
        .on_change = on_change,
        .create = create,
        .on_report = on_report,
        .on_keep_alive = on_keep_alive,
        .on_leave = on_leave,
    };
    self->simulator = ef_simulator_new(model, &options, &self->error);
    if (self->simulator == NULL) {
        return false;
    }
    self->watches = ef_model_watches_couplings(model);
    while (ef_model_output(model, self->echoes.count) != NULL) {
        if (!EF_PUSH(self->echoes, (ef_lag){0.0, 1})) {
            return ef_out_of_memory(&self->error);
        }
    }
    Emberfed__Done done = EMBERFED__DONE__INIT;
    ef_reply_declare(&self->reply, model, &done);
    return answer_done(self, &done);
}

static bool take_watches(ef_federate *self, const Emberfed__Inputs *inputs) {
    for (size_t i = 0; i < inputs->n_watches; i++) {
        const Emberfed__Watch *watch = inputs->watches[i];
        if (watch->port >= self->echoes.count) {
            return ef_fail(&self->error, "%s: has no output %u", self->options.name, watch->port);
        }
        if (!ef_simulator_set_coupled(self->simulator, watch->port, watch->part, watch->coupled,
                                      &self->error)) {
            return false;
        }
    }
    return true;
}

static bool take_bag(ef_federate *self, const Emberfed__Inputs *inputs, ef_moment at) {
    if (!EF_RESERVE(self->bag, inputs->n_bag)) {
        return ef_out_of_memory(&self->error);
    }
    for (size_t i = 0; i < inputs->n_bag; i++) {
        const Emberfed__Event *event = inputs->bag[i];
        self->bag.items[i] = (ef_message){
            .port = event->port,
            .part = event->part,
            .source = event->source,
            .source_part = event->source_part,
            .stamp = ef_stamp_from_wire(event->stamp, at.time_s),
            .payload = event->payload.data,
            .size = event->payload.len,
        };
    }
    ef_bag bag = {self->bag.items, inputs->n_bag};
    return ef_simulator_step(self->simulator, ef_moment_tag(at), &bag, &self->error);
}

static bool do_own_half(ef_federate *self, ef_moment at) {
    return ef_moment_is_transition(at)
               ? ef_simulator_step(self->simulator, ef_moment_tag(at), NULL, &self->error)
               : ef_simulator_output(self->simulator, &self->error);
}

/* Works through its own events and the given inputs in order, up to the horizon, which the hooks
 * bring nearer as it sends. */
static bool run_window(ef_federate *self, const Emberfed__Frame *frame) {
    const Emberfed__Grant *grant = frame->star;
    if (self->simulator == NULL ||
        (grant->n_echoes != 0 && grant->n_echoes != self->echoes.count)) {
        return ef_fail(&self->error, "%s: got an early or malformed *", self->options.name);
    }
    for (size_t i = 0; i < grant->n_echoes; i++) {
        self->echoes.items[i] = (ef_lag){grant->echoes[i]->seconds, grant->echoes[i]->halves};
    }
    self->horizon = ef_moment_from_wire(grant->horizon);
    double deadline_s = ef_wall_s() + WINDOW_WALL_S;
    Emberfed__Done done = EMBERFED__DONE__INIT;
    bool ok = true;
    bool tired = false;
    while (ok && !tired) {
        const Emberfed__Inputs *inputs = done.taken < frame->n_x ? frame->x[done.taken] : NULL;
        ef_moment given = inputs == NULL ? EF_MOMENT_NEVER : ef_moment_from_wire(inputs->at);
        ef_moment own = next_half(self);
        ef_moment at = ef_moment_min(own, given);
        if (!ef_moment_before(at, self->horizon)) {
            break;
        }
        self->reached = at;
        if (inputs == NULL || ef_moment_before(own, given)) {
            ok = do_own_half(self, at);
        } else {
            done.taken++;
            ok = ef_moment_is_transition(at) ? take_bag(self, inputs, at)
                                             : take_watches(self, inputs);
        }
        tired = ef_moment_is_transition(at) &&
                (self->reply.builder.arena.used > WINDOW_BYTES || ef_wall_s() > deadline_s);
    }
    return ok && answer_done(self, &done);
}

static bool finish(ef_federate *self, const Emberfed__Stop *stop) {
    ef_ending ending = {(ef_status)stop->status, stop->simulated_s, stop->summary};
    self->reply.frame.bye = &self->bye;
    return self->simulator == NULL || ef_simulator_finish(self->simulator, &ending, &self->error);
}

const Emberfed__Frame *ef_federate_handle(ef_federate *self, const Emberfed__Frame *frame) {
    if (frame->stop == NULL && frame->i == NULL && frame->star == NULL) {
        return NULL;
    }
    ef_reply_begin(&self->reply);
    emberfed__bye__init(&self->bye);
    self->error.status = EF_OK;
    bool ok = false;
    if (frame->stop != NULL) {
        ok = finish(self, frame->stop);
    } else if (frame->i != NULL) {
        ok = initialise(self, frame->i);
    } else {
        ok = run_window(self, frame);
    }
    if (!ok) {
        emberfed__frame__init(&self->reply.frame);
        emberfed__failure__init(&self->failure);
        self->failure.status = self->error.status;
        self->failure.cause = self->error.message;
        self->reply.frame.failure = &self->failure;
        self->reply.frame.bye = frame->stop != NULL ? &self->bye : NULL;
    }
    return &self->reply.frame;
}
