/* A user's DEVS functions behind those of an atomic model. */
#include "emberfed/model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "lib/public/host.h"

typedef enum {
    IN_START,
    IN_TIME_ADVANCE,
    IN_OUTPUT,
    IN_TRANSITION,
    IN_FINISH,
} place;

static const char *const PLACES[] = {"start", "time_advance", "output", "a transition", "finish"};

struct ef_devs {
    ef_host host;
    const ef_devs_type *type;
    ef_model *model;
    size_t input_count;
    size_t output_count;
    double end_s;
    char *out_folder;

    place place;
    ef_context *context; /* NULL in `start` */
    ef_advance advance;
    bool has_special_advance;
    EF_LIST(ef_devs_message) bag;
};

static bool is_in(ef_devs *self, place wanted, const char *call) {
    return ef_host_require(&self->host, self->place == wanted, "%s was called in %s; call it in %s",
                           call, PLACES[self->place], PLACES[wanted]);
}

/* ---- The DEVS functions ---- */

static void enter(ef_devs *self, place entered, ef_context *context) {
    self->place = entered;
    self->context = context;
    self->host.now_s = ef_now_s(context);
}

/* The user is asked straight after each transition, where a mistake can still be reported. */
static bool ask_advance(ef_devs *self, ef_error *error) {
    self->bag.count = 0;
    if (!ef_host_is_sound(&self->host, error)) {
        return false;
    }
    self->place = IN_TIME_ADVANCE;
    self->has_special_advance = false;
    double seconds = self->type->time_advance(self, self->host.state);
    if (!self->has_special_advance) {
        self->advance = ef_after(seconds);
    }
    return ef_host_is_sound(&self->host, error);
}

static ef_advance time_advance(const void *state) {
    return ((const ef_devs *)state)->advance;
}

static void output(const void *state, ef_context *context) {
    ef_devs *self = (ef_devs *)state;
    enter(self, IN_OUTPUT, context);
    if (self->type->output != NULL) {
        self->type->output(self, self->host.state);
    }
    ef_host_is_sound(&self->host, ef_context_error(context));
}

static bool take_bag(ef_devs *self, const ef_bag *bag) {
    if (!EF_RESERVE(self->bag, bag->count)) {
        ef_host_fail(&self->host, "out of memory");
        return false;
    }
    for (size_t i = 0; i < bag->count; i++) {
        const ef_message *given = &bag->messages[i];
        ef_interval sent_s = given->stamp.interval_s;
        self->bag.items[self->bag.count++] = (ef_devs_message){
            .port = given->port,
            .part = given->part,
            .source = given->source,
            .source_part = given->source_part,
            .payload = given->payload,
            .size = given->size,
            .interval_s = {sent_s.low, sent_s.core_low, sent_s.core_high, sent_s.high},
            .validity = given->stamp.validity,
        };
    }
    return true;
}

static void run_internal(ef_devs *self, ef_context *context) {
    enter(self, IN_TRANSITION, context);
    if (self->type->delta_int != NULL) {
        self->type->delta_int(self, self->host.state);
    }
}

static void delta_int(void *state, ef_context *context) {
    run_internal(state, context);
    ask_advance(state, ef_context_error(context));
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    ef_devs *self = state;
    enter(self, IN_TRANSITION, context);
    if (self->type->delta_ext != NULL && take_bag(self, bag)) {
        self->type->delta_ext(self, self->host.state, elapsed_s);
    }
    ask_advance(self, ef_context_error(context));
}

static void delta_con(void *state, ef_context *context, const ef_bag *bag) {
    ef_devs *self = state;
    if (self->type->delta_con == NULL) {
        run_internal(self, context);
        delta_ext(self, context, 0.0, bag);
        return;
    }
    enter(self, IN_TRANSITION, context);
    if (take_bag(self, bag)) {
        self->type->delta_con(self, self->host.state);
    }
    ask_advance(self, ef_context_error(context));
}

static void finish(void *state, ef_context *context, const ef_ending *ending) {
    ef_devs *self = state;
    if (self->type->finish != NULL && self->host.fault.status == EF_OK) {
        enter(self, IN_FINISH, context);
        self->host.now_s = ending->simulated_s;
        self->type->finish(self, self->host.state, ending->status == EF_OK);
        ef_host_is_sound(&self->host, ef_context_error(context));
    }
}

static void devs_free(void *state) {
    ef_devs *self = state;
    if (self->type->destroy != NULL && self->host.state != NULL) {
        self->type->destroy(self->host.state);
    }
    ef_host_close(&self->host);
    free(self->bag.items);
    free(self->out_folder);
    free(self);
}

static const ef_atomic_type TYPE = {
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .delta_ext = delta_ext,
    .delta_con = delta_con,
    .finish = finish,
    .free = devs_free,
};

static bool start(ef_devs *self, const ef_setup *setup, ef_error *error) {
    self->end_s = setup->end_s;
    self->out_folder = strdup(setup->out_folder != NULL ? setup->out_folder : "");
    if (self->out_folder == NULL) {
        return ef_out_of_memory(error);
    }
    if (!ef_host_open(&self->host, setup, self->type->state_size, error)) {
        return false;
    }
    if (self->type->time_advance == NULL) {
        return ef_bad_input(error, "its ef_devs_type has no time_advance; give it one");
    }
    /* The coordinator knows whether the scenario allows it. */
    ef_model_make_executive(self->model);
    if (self->type->start != NULL) {
        self->type->start(self, self->host.state);
    }
    return ask_advance(self, error);
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    ef_devs *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    self->type = ef_host_type(setup);
    ef_model *model = ef_atomic_new(setup->name, &TYPE, self, error);
    if (model == NULL) {
        return NULL;
    }
    self->model = model;
    if (!start(self, setup, error)) {
        ef_model_free(model);
        return NULL;
    }
    return model;
}

int ef_devs_main_sized(int argc, char **argv, const ef_devs_type *type, size_t type_size) {
    ef_devs_type ours = {0};
    return ef_host_take_type(&ours, sizeof ours, type, type_size)
               ? ef_host_main(argc, argv, create, &ours)
               : EF_BAD_INPUT;
}

/* ---- What a model can do ---- */

const char *ef_version(void) {
    return EMBERFED_VERSION;
}

static bool may_declare(ef_devs *self, const char *call) {
    return is_in(self, IN_START, call) && self->host.fault.status == EF_OK;
}

size_t ef_devs_add_input(ef_devs *model, const char *name, const char *type) {
    if (may_declare(model, __func__)) {
        ef_model_add_input(model->model, (ef_port){name, type, false}, &model->host.fault);
    }
    return model->input_count++;
}

size_t ef_devs_add_output(ef_devs *model, const char *name, const char *type) {
    if (may_declare(model, __func__)) {
        ef_model_add_output(model->model, (ef_port){name, type, false}, &model->host.fault);
    }
    return model->output_count++;
}

void ef_devs_promise_delay(ef_devs *model, size_t input, size_t output, double least_s) {
    if (may_declare(model, __func__)) {
        ef_model_set_delay(model->model, input, output, least_s, &model->host.fault);
    }
}

void ef_devs_promise_period(ef_devs *model, double period_s) {
    if (may_declare(model, __func__)) {
        ef_model_set_period(model->model, period_s, &model->host.fault);
    }
}

const char *ef_devs_name(const ef_devs *model) {
    return model->host.name;
}

double ef_devs_now_s(const ef_devs *model) {
    return model->host.now_s;
}

double ef_devs_end_s(const ef_devs *model) {
    return model->end_s;
}

const char *ef_devs_out_folder(const ef_devs *model) {
    return model->out_folder;
}

double ef_devs_number(ef_devs *model, const char *name, double fallback) {
    return ef_host_number(&model->host, name, fallback);
}

const char *ef_devs_text(ef_devs *model, const char *name, const char *fallback) {
    return ef_host_text(&model->host, name, fallback);
}

const char *ef_devs_settings_json(const ef_devs *model) {
    return model->host.settings_text;
}

double ef_devs_random(ef_devs *model, double low, double high) {
    return ef_random_uniform(&model->host.random, low, high);
}

void ef_devs_keep_alive(ef_devs *model) {
    if (model->context != NULL) {
        ef_keep_alive(model->context);
    }
}

void ef_devs_fail(ef_devs *model, const char *cause) {
    ef_host_fail(&model->host, cause);
}

double ef_devs_at(ef_devs *model, double time_s) {
    model->has_special_advance = is_in(model, IN_TIME_ADVANCE, __func__);
    model->advance = ef_at(time_s);
    return time_s - model->host.now_s;
}

double ef_devs_after_fuzzy(ef_devs *model, double low_s, double core_low_s, double core_high_s,
                           double high_s) {
    model->has_special_advance = is_in(model, IN_TIME_ADVANCE, __func__);
    model->advance = ef_after_fuzzy((ef_interval){low_s, core_low_s, core_high_s, high_s});
    return (core_low_s + core_high_s) / 2.0;
}

void ef_devs_send(ef_devs *model, size_t port, int64_t part, const void *payload, size_t size) {
    if (is_in(model, IN_OUTPUT, __func__)) {
        ef_send(model->context, port, part, payload, size);
    }
}

size_t ef_devs_message_count(const ef_devs *model) {
    return model->bag.count;
}

const ef_devs_message *ef_devs_get_message(const ef_devs *model, size_t index) {
    return index < model->bag.count ? &model->bag.items[index] : NULL;
}

void ef_devs_couple(ef_devs *model, const char *from, const char *output, int64_t from_part,
                    const char *to, const char *input, int64_t to_part) {
    if (is_in(model, IN_TRANSITION, __func__)) {
        ef_add_coupling(model->context, (ef_address){from, output, from_part},
                        (ef_address){to, input, to_part});
    }
}

void ef_devs_uncouple(ef_devs *model, const char *from, const char *output, int64_t from_part,
                      const char *to, const char *input, int64_t to_part) {
    if (is_in(model, IN_TRANSITION, __func__)) {
        ef_remove_coupling(model->context, (ef_address){from, output, from_part},
                           (ef_address){to, input, to_part});
    }
}

void ef_devs_add_federate(ef_devs *model, const char *name, const char *kind,
                          const char *settings_json) {
    if (is_in(model, IN_TRANSITION, __func__)) {
        ef_add_model(model->context, name, kind, settings_json);
    }
}

void ef_devs_remove_federate(ef_devs *model, const char *name) {
    if (is_in(model, IN_TRANSITION, __func__)) {
        ef_remove_model(model->context, name);
    }
}

void ef_devs_leave(ef_devs *model) {
    if (is_in(model, IN_TRANSITION, __func__)) {
        ef_leave(model->context);
    }
}

void ef_devs_report(ef_devs *model, const char *json) {
    if (is_in(model, IN_FINISH, __func__)) {
        ef_report(model->context, json);
    }
}
