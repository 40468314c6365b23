/* Any of the optimisers as a DEVS model. Each round is an internal transition.
 *
 *   WAITING --samples--> WORKING --last round--> ANNOUNCING --parameters, done--> WAITING */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "emberfed/files.h"
#include "emberfed/fis_edit.h"
#include "emberfed/payload.h"
#include "fis-service/tuning/kinds.h"
#include "fis-service/tuning/optimiser.h"
#include "fis-service/tuning/settling.h"
#include "inference.pb-c.h"
#include "tuning.pb-c.h"

enum {
    PARAMETERS,
    DONE
};

static const ef_port inputs[] = {{.name = "samples", .type = "emberfed.TuningSamples"}};

static const ef_port outputs[] = {
    [PARAMETERS] = {.name = "parameters", .type = "emberfed.InferenceParameters"},
    [DONE] = {.name = "done", .type = "emberfed.TuningDone"},
};

typedef struct {
    enum {
        WAITING,
        WORKING,
        ANNOUNCING
    } phase;
    json_t *settings;
    char *out_folder;
    const char *rules;
    ef_fis *fis;
    optimiser_options options;
    bool by_settling;
    double tolerance;
    double holdout_percent;
    double round_s;

    samples rows;
    samples judged;
    settling plant;
    optimiser *optimiser;
    size_t rounds_left;
    Emberfed__TuningDone done;
    char *tuned;
} optimiser_model;

static ef_advance time_advance(const void *state) {
    const optimiser_model *self = state;
    if (self->phase == WAITING) {
        return ef_never();
    }
    return ef_after(self->phase == WORKING ? self->round_s : 0);
}

static void output(const void *state, ef_context *context) {
    const optimiser_model *self = state;
    if (self->phase != ANNOUNCING) {
        return;
    }
    if (self->done.accepted) {
        Emberfed__InferenceParameters parameters = EMBERFED__INFERENCE_PARAMETERS__INIT;
        parameters.rules = (char *)self->rules;
        parameters.fcl = self->tuned;
        ef_send_payload(context, PARAMETERS, EF_WHOLE, &parameters.base);
    }
    ef_send_payload(context, DONE, EF_WHOLE, &self->done.base);
}

/* Rules are sent only if they score better than those in use, and are no slower in the trial that
 * was seen. */
static bool conclude(optimiser_model *self, ef_error *error) {
    ef_fis *best = optimiser_best(self->optimiser);
    self->done.score_before = optimiser_judge(self->optimiser, self->fis, &self->judged);
    self->done.score_after = optimiser_judge(self->optimiser, best, &self->judged);
    self->done.accepted = self->done.score_after < self->done.score_before;
    if (self->by_settling) {
        const settling *plant = &self->plant;
        self->done.accepted &= settling_steps(plant, best, plant->first_error) <=
                               settling_steps(plant, self->fis, plant->first_error);
    }
    self->tuned = ef_fis_write(best, NULL, error);
    self->phase = ANNOUNCING;
    return self->tuned != NULL;
}

static void delta_int(void *state, ef_context *context) {
    optimiser_model *self = state;
    ef_error *error = ef_context_error(context);
    if (self->phase == ANNOUNCING) {
        self->phase = WAITING;
    } else if (optimiser_step(self->optimiser, error) && --self->rounds_left == 0) {
        conclude(self, error);
    }
    ef_keep_alive(context);
}

static size_t find_name(const char *name, char *const *names, size_t count) {
    size_t at = 0;
    while (at < count && strcasecmp(names[at], name) != 0) {
        at++;
    }
    return at;
}

/* Where a column of the rows is in what the switch saw, or `width`. A response has the answers as
 * its outputs; a fit has what the requests carried under the outputs' names. */
static size_t place_of(const optimiser_model *self, const Emberfed__TuningSamples *seen,
                       size_t column, size_t width) {
    size_t given = ef_fis_input_count(self->fis);
    if (column >= given && self->by_settling) {
        return seen->n_inputs + find_name(ef_fis_output_name(self->fis, column - given),
                                          seen->outputs, seen->n_outputs);
    }
    size_t at = column < given
                    ? ef_fis_input_column(self->fis, column, (const char *const *)seen->inputs,
                                          seen->n_inputs)
                    : find_name(ef_fis_output_name(self->fis, column - given), seen->inputs,
                                seen->n_inputs);
    return at < seen->n_inputs ? at : width;
}

static bool take_rows(optimiser_model *self, const Emberfed__TuningSamples *seen, ef_error *error) {
    size_t width = seen->n_inputs + seen->n_outputs;
    samples *rows = &self->rows;
    if (!samples_make(rows, self->fis, width > 0 ? seen->n_values / width : 0, error)) {
        return false;
    }
    bool has_output = false;
    for (size_t column = 0; column < rows->inputs + rows->outputs; column++) {
        size_t place = place_of(self, seen, column, width);
        double absent = column < rows->inputs ? ef_fis_input_initial(self->fis, column) : NAN;
        if (place == width && column < rows->inputs && isnan(absent)) {
            return ef_bad_input(error,
                                "the samples lack the input %s; give the optimiser the "
                                "controller's rules",
                                ef_fis_input_name(self->fis, column));
        }
        has_output |= place < width && column >= rows->inputs;
        for (size_t row = 0; row < rows->count; row++) {
            samples_row(rows, row)[column] =
                place < width ? seen->values[row * width + place] : absent;
        }
    }
    return has_output ||
           ef_bad_input(error, "the samples have no column named after an output of the rules; for "
                               "a controller, set criterion = \"settling\"");
}

static bool begin(optimiser_model *self, ef_error *error) {
    samples training = {0};
    if (self->by_settling) {
        bool ok = settling_identify(&self->plant, &self->rows, self->tolerance, error) &&
                  settling_lessons(&self->plant, &self->rows, self->fis, &training, error);
        free(self->rows.values);
        self->rows = training;
        if (!ok) {
            return false;
        }
    } else if (!samples_split(&self->rows, self->holdout_percent / 100, self->options.seed,
                              &training, &self->judged, error)) {
        return false;
    }
    self->judged = self->judged.count > 0 ? self->judged : training;
    self->optimiser = optimiser_new(self->fis, &training, &self->options, error);
    return self->optimiser != NULL;
}

static void delta_ext(void *state, ef_context *context, double elapsed_s, const ef_bag *bag) {
    (void)elapsed_s;
    optimiser_model *self = state;
    ef_error *error = ef_context_error(context);
    if (self->optimiser != NULL || bag->count > 1) {
        ef_error_set(error, EF_BAD_INPUT,
                     "an optimiser takes samples once; give each switch its own");
        return;
    }
    const Emberfed__TuningSamples *seen =
        ef_read_payload(context, bag->messages, &emberfed__tuning_samples__descriptor);
    if (seen != NULL && take_rows(self, seen, error) && begin(self, error)) {
        self->rounds_left = optimiser_rounds(self->optimiser);
        self->phase = WORKING;
    }
}

static json_t *obstacles_of(optimiser_model *self, ef_error *error) {
    ef_buffer lines = {0};
    free(ef_fis_write(optimiser_best(self->optimiser), &lines, error));
    json_t *list = json_array();
    char *rest = lines.text;
    for (const char *line; rest != NULL && (line = strtok_r(NULL, "\n", &rest)) != NULL;) {
        json_array_append_new(list, json_string(line));
    }
    free(lines.text);
    return list;
}

static void finish(void *state, ef_context *context, const ef_ending *ending) {
    (void)ending;
    optimiser_model *self = state;
    ef_error *error = ef_context_error(context);
    if (self->tuned == NULL) {
        tuning_report(context, json_pack("{s{sb}}", "tuning", "finished", false));
    } else if (ef_make_folder(self->out_folder, error) &&
               ef_write_file(self->out_folder, "tuned.fcl", self->tuned, strlen(self->tuned),
                             error)) {
        tuning_report(context, json_pack("{s{sbsssssososbso}}", "tuning", "finished", true,
                                         "method", optimiser_method_name(self->optimiser),
                                         "criterion", self->by_settling ? "settling" : "fit",
                                         "score_before", tuning_number(self->done.score_before),
                                         "score_after", tuning_number(self->done.score_after),
                                         "accepted", self->done.accepted, "beyond_fuzzylite",
                                         obstacles_of(self, error)));
    }
}

static void model_free(void *state) {
    optimiser_model *self = state;
    optimiser_free(self->optimiser);
    ef_fis_free(self->fis);
    json_decref(self->settings);
    free(self->rows.values);
    free(self->out_folder);
    free(self->tuned);
    free(self);
}

static const ef_atomic_type type = {
    .inputs = inputs,
    .input_count = EF_COUNT(inputs),
    .outputs = outputs,
    .output_count = EF_COUNT(outputs),
    .time_advance = time_advance,
    .output = output,
    .delta_int = delta_int,
    .delta_ext = delta_ext,
    .finish = finish,
    .free = model_free,
};

static bool configure(optimiser_model *self, ef_error *error) {
    json_t *settings = self->settings;
    optimiser_options *options = &self->options;
    const char *criterion = NULL;
    double rounds = 0;
    double population = 0;
    if (!ef_settings_unpack(settings, error, "{sssFsFsFs?ss?ss?Fs?F}", "criterion", &criterion,
                            "tolerance", &self->tolerance, "holdout_percent",
                            &self->holdout_percent, "round_s", &self->round_s, "method",
                            &options->method, "parts", &options->parts, "rounds", &rounds,
                            "population", &population)) {
        return false;
    }
    self->by_settling = strcmp(criterion, "settling") == 0;
    options->rounds = (size_t)rounds;
    options->population = (size_t)population;
    options->strong = json_is_true(json_object_get(settings, "strong"));
    options->separate = json_is_true(json_object_get(settings, "separate"));
    options->linear = json_is_true(json_object_get(settings, "linear"));
    self->fis = tuning_rules(settings, &self->rules, error);
    if (self->by_settling) {
        options->score = settling_score;
        options->score_data = &self->plant; /* of no steps, until the samples come */
    }
    return self->fis != NULL && (!self->by_settling || settling_check(self->fis, error)) &&
           optimiser_check(self->fis, options, error);
}

static ef_model *create(const ef_setup *setup, ef_error *error) {
    optimiser_model *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)ef_out_of_memory(error);
        return NULL;
    }
    emberfed__tuning_done__init(&self->done);
    self->settings = json_incref(setup->settings);
    self->options.seed = setup->seed;
    self->out_folder = strdup(setup->out_folder);
    if (!(self->out_folder != NULL || ef_out_of_memory(error)) || !configure(self, error)) {
        model_free(self);
        return NULL;
    }
    return ef_atomic_new(setup->name, &type, self, error);
}

const ef_kind optimiser_kind = {"optimiser", create};
